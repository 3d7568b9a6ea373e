"""An engine's own tables: its flight, its duct and its fuel."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np
from pydantic import model_validator

from coolpanel.errors import match
from coolpanel.inputs import keys
from coolpanel.inputs.keys import Profile, Size
from coolpanel.inputs.sections import flight, schema
from coolpanel.inputs.sections.schema import Causes
from coolpanel.inputs.table import BAD, REQUIRED, Key, KeyField, Reading, Table, Unreadable, rule, table
from coolpanel.properties.atmosphere import HIGHEST, atmosphere
from coolpanel.properties.combustion import FUELS, air
from coolpanel.properties.shocks import Stream, shock

_HEATING_FACTOR: Key = keys.profile(
    "", "a factor on the heating, for radiation and whatever else the model lacks", most=100.0
).json_schema_extra
_PEAK_PRESSURE_RATIO: Key = keys.profile(
    "", "a shock's peak over the mean pressure; it raises the walls' pressure and heating", least=1.0, most=100.0
).json_schema_extra


def require(*tables: Table) -> None:
    """Pass over the rule in hand if any key of these tables was a mistake."""
    if any(value is BAD for part in tables for _, value in part):
        raise Unreadable


def position(description: str, default: object = REQUIRED, least: float | None = -1e3) -> KeyField:
    """A place along the duct. It fixes the stations, so it is a plain number, and no input of the model."""

    def read(raw: object, reading: Reading) -> float:
        return float(keys.measure(raw, reading, "m", least))

    return Key(description, default, "a length", read, "m").field()


class Flight(Table):
    mach: float | None = keys.quantity("", "the flight's Mach number", None, least=1.0, most=25.0)
    altitude: float | None = flight.altitude(HIGHEST)
    duration: float | None = keys.quantity("s", "how long the coolant flows", None, least=0.0)

    def ambient(self) -> Stream:
        return Stream.at(self.mach, *atmosphere(self.altitude))


class Inlet(Table):
    turns: tuple[float, ...] = flight.turns()


class Entry(Table):
    temperature: float = keys.quantity("K", "the static temperature at the duct's entry")
    pressure: float = keys.quantity("Pa", "the static pressure there")
    velocity: float = keys.quantity("m/s", "the speed there", most=1e4)

    @rule
    def is_supersonic(self) -> Causes:
        if self.velocity <= (sound := air.sound_speed(self.temperature * 1.0)):
            yield "velocity", f"the duct's flow must be supersonic, and sound travels at {sound:.0f} m/s here"


class Duct(Table):
    width: float = keys.quantity("m", "the duct's width")
    height: Profile = keys.profile("m", "its height; the first and last positions are its ends")
    length: float | None = position("its length, where the height is one number", None, least=None)
    run_length: float = keys.quantity("m", "how far the boundary layer has run at the entry", "0.1 m")
    heating_factor: Profile = replace(_HEATING_FACTOR, default=1.0).field()
    peak_pressure_ratio: Profile = replace(_PEAK_PRESSURE_RATIO, default=1.0).field()
    wall_temperature: float = keys.quantity(
        "K", "the surface's temperature in `coolpanel loads`, and wherever no wall lines the duct", "900 K", most=6000.0
    )
    entry: Entry | None = table(Entry, "the air at the entry, in place of a flight and an inlet", None)

    @property
    def ends(self) -> tuple[float, float]:
        return (0.0, self.length) if self.length else (self.height.positions[0], self.height.positions[-1])

    def heights(self, start: float, end: float) -> tuple[float, float]:
        """The least and the most between two places."""
        places = np.clip([start, *self.height.positions, end], start, end)
        found = np.interp(places, self.height.positions, self.height.values)
        return float(found.min()), float(found.max())

    @rule
    def has_a_shape(self) -> Causes:
        if self.height is None:
            yield "height", 'missing. Give pairs of position and height, such as [["0 m", "6 cm"], ["2 m", "9 cm"]]'
        elif len(self.height.positions) == 1 and self.length is None:
            yield "length", "missing. Give it, or give the height as pairs of position and height"
        elif len(self.height.positions) > 1 and self.length is not None:
            yield "length", "this is computed from the positions in duct.height. Remove it"


class Combustion(Table):
    fuel: str = keys.named("what the engine burns", *FUELS, choose=False)
    equivalence_ratio: float | None = keys.quantity(
        "", "the fuel's flow over the stoichiometric one", None, least=0.0, most=10.0
    )
    fuel_temperature: float | None = keys.quantity(
        "K", "the vapour's temperature as injected; by default the fuel is the spent coolant", None, most=3000.0
    )
    injection: float | None = position("where the fuel enters", None)
    burnt: Profile | None = keys.profile("", "the share of the fuel that has burnt", least=0.0, most=1.0)


def mass_flow() -> KeyField:
    description = "the whole engine's flow of coolant; left out, it is free"
    return keys.size(description, "1e-2 g/s", "500 g/s", "1000 kg/s", "kg/s", optional=True, least=0.0)


class Condition(Flight, Combustion):
    """One leg. It may write its keys plainly, or under `flight`, `combustion` and `duct`."""

    mass_flow: Size | None = mass_flow()
    heating_factor: Profile | None = _HEATING_FACTOR.field()
    peak_pressure_ratio: Profile | None = _PEAK_PRESSURE_RATIO.field()

    @model_validator(mode="before")
    @classmethod
    def _flatten(cls, raw: object) -> Any:
        if not isinstance(raw, dict):
            return raw
        tables = ["flight", "combustion", "duct"]
        inner = [key for key, value in raw.items() if match(key, tables) and isinstance(value, dict)]
        return reduce(lambda flat, key: flat | raw[key], inner, {k: v for k, v in raw.items() if k not in inner})

    def over(self, *defaults: Table) -> "Condition":
        """This leg, with the tables' values wherever it gives none."""
        return self.model_copy(update={key: value for part in defaults for key, value in part if not self.given(key)})

    def entry(self, duct: Duct, turns: Sequence[float]) -> Stream:
        if duct.entry:
            return Stream(duct.entry.temperature, duct.entry.pressure, duct.entry.velocity)
        return reduce(shock, turns, self.ambient())

    def gaps(self) -> schema.Causes:
        """The engine checks its legs, since what they need depends on its other tables."""
        yield from ()
