"""An engine's own tables: its flight, its duct and its fuel, or its chamber."""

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
from coolpanel.properties.propellants import ROCKET_FUELS
from coolpanel.properties.shocks import Stream, shock

_HEATING_FACTOR: Key = keys.profile(
    "", "a factor on the heating, for radiation and whatever else the model lacks", most=100.0
).json_schema_extra
_PEAK_PRESSURE_RATIO: Key = keys.profile(
    "", "a shock's peak over the mean pressure; it raises the walls' pressure and heating", least=1.0, most=100.0
).json_schema_extra
_OUTSIDE_PRESSURE: Key = keys.quantity(
    "Pa", "the pressure outside a round duct, which may buckle it; by default 1 atm for a chamber", None, least=0.0
).json_schema_extra
_DURATION: Key = keys.quantity("s", "how long the coolant flows", None, least=0.0).json_schema_extra
_ANY_FUEL: Key = keys.named("what the engine burns", *ROCKET_FUELS, choose=False).json_schema_extra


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
    duration: float | None = _DURATION.field()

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
    width: float = keys.quantity("m", "the duct's width", None)
    height: Profile = keys.profile("m", "its height; the first and last positions are its ends")
    diameter: Profile | None = keys.profile("m", "in place of width and height, that of a round duct's hot metal")
    length: float | None = position("its length, where the height or the diameter is one number", None, least=None)
    run_length: float = keys.quantity("m", "how far the boundary layer has run at the entry", "0.1 m")
    heating_factor: Profile = replace(_HEATING_FACTOR, default=1.0).field()
    heating_law: str = keys.named("that of a chamber's wall", "reference enthalpy", "bartz", choose=False)
    outside_pressure: float | None = _OUTSIDE_PRESSURE.field()
    peak_pressure_ratio: Profile = replace(_PEAK_PRESSURE_RATIO, default=1.0).field()
    wall_temperature: float = keys.quantity(
        "K", "the surface's temperature in `coolpanel loads`, and wherever no wall lines the duct", "900 K", most=6000.0
    )
    entry: Entry | None = table(Entry, "the air at the entry, in place of a flight and an inlet", None)

    @property
    def is_round(self) -> bool:
        return self.diameter is not None

    @property
    def shape_key(self) -> str:
        return "diameter" if self.is_round else "height"

    @property
    def shape(self) -> Profile:
        """Its height, or its diameter."""
        return getattr(self, self.shape_key)

    @property
    def ends(self) -> tuple[float, float]:
        return (0.0, self.length) if self.length else (self.shape.positions[0], self.shape.positions[-1])

    def heights(self, start: float, end: float) -> tuple[float, float]:
        """The least and the most between two places, or those of its diameter."""
        _, found = self._outline(start, end)
        return float(found.min()), float(found.max())

    def girth(self, start: float, end: float) -> float:
        """A round duct's area between two places, over their distance."""
        places, diameters = self._outline(start, end)
        slants = np.hypot(np.diff(places), np.diff(diameters) / 2)
        return float(np.pi / 2 * (diameters[1:] + diameters[:-1]) @ slants / (end - start))

    def _outline(self, start: float, end: float) -> tuple[np.ndarray, np.ndarray]:
        places = np.clip([start, *self.shape.positions, end], start, end)
        return places, np.interp(places, self.shape.positions, self.shape.values)

    def idle(self) -> dict[str, str]:
        if self.is_round:
            return dict.fromkeys(("width", "height"), "duct.diameter makes the duct round")
        return {"outside_pressure": "only a round duct, with a diameter, is checked against it"}

    @rule
    def has_a_shape(self) -> Causes:
        if self.width is None and not self.is_round:
            yield "width", "missing. Give the duct's width and height, or for a round one its diameter"
        if self.shape is None:
            yield "height", 'missing. Give pairs of position and height, such as [["0 m", "6 cm"], ["2 m", "9 cm"]]'
        elif len(self.shape.positions) == 1 and self.length is None:
            yield "length", f"missing. Give it, or give the {self.shape_key} as pairs of position and {self.shape_key}"
        elif len(self.shape.positions) > 1 and self.length is not None:
            yield "length", f"this is computed from the positions in duct.{self.shape_key}. Remove it"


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


class Chamber(Table):
    pressure: float | None = keys.quantity("Pa", "the total pressure; 0 for a leg in which it is out", None, least=0.0)
    duration: float | None = _DURATION.field()
    fuel: str | None = replace(_ANY_FUEL, default=None).field()
    mixture_ratio: float | None = keys.quantity("", "the flow of oxygen over that of the fuel", None)
    temperature: float | None = keys.quantity("K", "in place of a fuel, the total temperature of heated air", None)


def mass_flow() -> KeyField:
    description = "the whole engine's flow of coolant; left out, it is free, or in a chamber its fuel's"
    return keys.size(description, "1e-2 g/s", "500 g/s", "1000 kg/s", "kg/s", optional=True, least=0.0)


class Condition(Flight, Combustion, Chamber):
    """One leg. It may write its keys plainly, or under `flight`, `combustion`, `chamber` and `duct`."""

    fuel: str = _ANY_FUEL.field()
    outside_pressure: float | None = _OUTSIDE_PRESSURE.field()
    mass_flow: Size | None = mass_flow()
    heating_factor: Profile | None = _HEATING_FACTOR.field()
    peak_pressure_ratio: Profile | None = _PEAK_PRESSURE_RATIO.field()

    @model_validator(mode="before")
    @classmethod
    def _flatten(cls, raw: object) -> Any:
        if not isinstance(raw, dict):
            return raw
        tables = ["flight", "combustion", "chamber", "duct"]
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
