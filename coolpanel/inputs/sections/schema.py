"""The tables that every concept shares."""

from collections.abc import Iterator
from functools import lru_cache, reduce
from typing import Any

from coolpanel import plugins
from coolpanel.errors import quote
from coolpanel.inputs import keys
from coolpanel.inputs.keys import Profile, Size
from coolpanel.inputs.sections import coolants, flight, substances
from coolpanel.inputs.sections.cracking import Cracking, read_cracking
from coolpanel.inputs.sections.rules import PRESETS
from coolpanel.inputs.settings import FLOW_KEYS
from coolpanel.inputs.table import BAD, Key, KeyField, Reading, Table, if_a_table, rule, table
from coolpanel.properties import cones
from coolpanel.properties.atmosphere import atmosphere
from coolpanel.properties.fluids import Fluid
from coolpanel.properties.materials import Material
from coolpanel.properties.shocks import Stream, detachment, shock

Causes = Iterator[tuple[str, str]]

MAX_STATIONS = 2000


class Panel(Table):
    length: float = keys.quantity("m", "the length along the gas flow")
    width: float = keys.quantity("m", "the width, which any beams span")


class MarchedPanel(Panel):
    stations: int = keys.whole("stations along the coolant's path", 25, 5, MAX_STATIONS)


class Freestream(Table):
    mach: float = keys.quantity("", "the Mach number of the air, ahead of any turns", None, least=0.0, most=40.0)
    temperature: float | None = keys.quantity("K", "its static temperature", None)
    pressure: float | None = keys.quantity("Pa", "its static pressure", None)
    altitude: float | None = flight.altitude()
    turns: tuple[float, ...] = flight.turns()
    cone: float | None = flight.cone()
    run_length: float = keys.quantity("m", "how far the boundary layer has run at the upstream edge", "0.1 m")
    boundary_layer: str = keys.named(
        "its state; a natural one turns turbulent where its Reynolds number is high enough",
        "turbulent",
        "laminar",
        "natural",
        choose=False,
    )
    heat_transfer_factor: float = keys.quantity("", "a factor on its heat transfer", 1.0)

    @property
    def ambient(self) -> Any:
        """The temperature and pressure ahead of any turns."""
        return (self.temperature, self.pressure) if self.altitude is None else _atmosphere(float(self.altitude))

    @property
    def ahead(self) -> Stream:
        """The stream that meets the first turn, or the cone."""
        return _stream(self.mach, *self.ambient)

    @property
    def edge(self) -> tuple[float, float, float]:
        """The Mach number, temperature and pressure behind the turns, or on the cone."""
        if not self.turns and not self.cone:
            temperature, pressure = self.ambient
            return self.mach, temperature, pressure
        return _edge(self.ahead, self.turns, self.cone)

    @property
    def detached(self) -> str | None:
        """Why its turns cannot each have an attached shock, if they cannot."""
        return _detached(self.mach, self.altitude, self.temperature, self.turns) if any(self.turns) else None

    def gaps(self) -> Causes:
        if self.mach is None:
            yield "mach", "missing. Give the Mach number of the air, ahead of any turns"
        elif self.altitude is not None and (self.temperature or self.pressure):
            yield "altitude", "give this, or temperature and pressure, but not both"
        elif missing := [
            key for key in ("temperature", "pressure") if self.altitude is None and not getattr(self, key)
        ]:
            yield missing[0], "missing. Give the air's temperature and pressure, or else its altitude"
        if self.cone and any(self.turns):
            yield "cone", "give this or turns, but not both: a flare, or a cone behind a ramp, is not modelled"


# A case is checked several times, and may have a thousand legs.
_remembered = lru_cache(maxsize=4096)
_atmosphere, _stream = _remembered(atmosphere), _remembered(Stream.at)


@_remembered
def _edge(ahead: Stream, turns: tuple[float, ...], cone: float | None) -> tuple[float, float, float]:
    stream = cones.surface(ahead, cone) if cone else reduce(shock, turns, ahead)
    return stream.mach, stream.temperature, stream.pressure


@_remembered
def _detached(mach: float, altitude: float | None, temperature: float | None, turns: tuple[float, ...]) -> str | None:
    return detachment(Stream.at(mach, temperature or atmosphere(altitude)[0], 1.0), turns)


class Condition(Table):
    """One flight condition. Any of its keys may be left to the legs of a mission, so `gaps` checks each leg."""

    heat_transfer_coefficient: Profile | None = keys.profile("W/m**2/K", "the gas side's coefficient")
    recovery_temperature: Profile | None = keys.profile("K", "the temperature that drives that coefficient")
    duration: float | None = keys.quantity("s", "how long the coolant flows", None, least=0.0)

    @classmethod
    def ways_of_heating(cls) -> list[tuple[str, ...]]:
        return [("heat_transfer_coefficient", "recovery_temperature")]

    def heating(self) -> list[tuple[str, ...]]:
        return [way for way in self.ways_of_heating() if any(getattr(self, key) is not None for key in way)]

    def gaps(self) -> Causes:
        """What is missing or doubled once this is a whole leg."""
        given = [next(key for key in way if getattr(self, key) is not None) for way in self.heating()]
        if len(given) > 1:
            yield given[0], f"{' and '.join(given)} heat the panel in two ways at once. Keep one"
        elif not given:
            ways = "; ".join(" with ".join(way) for way in self.ways_of_heating())
            yield self.ways_of_heating()[0][0], f"nothing heats the panel. Give one of: {ways}"
        else:
            for key in self.heating()[0]:
                if getattr(self, key) is None:
                    yield key, f"missing. It goes with {given[0]}"
        yield from self.gaps_in_time()

    def gaps_in_time(self) -> Causes:
        if self.duration is None:
            yield "duration", 'missing. Give how long the coolant flows, such as "10 min"'

    def during(self, leg: "Condition") -> "Condition":
        """The leg, with this table's values wherever it gives none. Its way of heating replaces another."""
        replaced = {key for way in self.heating() if leg.heating() and way not in leg.heating() for key in way}
        inherited = {key: value for key, value in self if key not in replaced and not leg.given(key)}
        return leg.model_copy(update=inherited)


class Load(Condition):
    heat_flux: Profile | None = keys.profile(
        "W/m**2", "a heat flux that the wall's temperature does not change", least=0.0
    )
    freestream: Freestream | None = table(Freestream, "air flowing past, for Eckert's reference enthalpy", None)
    emissivity: float = keys.quantity("", "the hot surface's emissivity; 0 for no radiation", 0.0, least=0.0, most=1.0)
    surroundings_temperature: float = keys.quantity("K", "what the surface radiates to", "0 K", least=0.0)
    pressure: float | Profile | None = keys.profile(
        "Pa", "the gas pressure on the panel; by default the freestream's", level_as_number=True, least=0.0
    )
    gas_mass_flux: float | None = keys.quantity("kg/s/m**2", "density times speed of the gas, for a film", None)

    @property
    def gas_pressure(self) -> float | None:
        """The highest on the panel."""
        if isinstance(self.pressure, Profile):
            return max(self.pressure.values)
        return self.freestream.edge[2] if self.pressure is None and self.freestream else self.pressure

    def gaps(self) -> Causes:
        yield from super().gaps()
        if self.freestream:
            yield from ((f"freestream.{key}", cause) for key, cause in self.freestream.gaps())

    @classmethod
    def ways_of_heating(cls) -> list[tuple[str, ...]]:
        return [("heat_flux",), *super().ways_of_heating(), ("freestream",)]


class Flow(Table):
    flow: Size | None = keys.size(
        "the flow per panel area",
        "1e-5 kg/s/m^2",
        "0.1 kg/s/m^2",
        "100 kg/s/m^2",
        "kg/s/m**2",
        optional=True,
        least=0.0,
    )
    flow_per_channel: Size | None = keys.size(
        "the flow in one passage", "1e-3 g/s", "1 g/s", "1 kg/s", "kg/s", optional=True, least=0.0
    )
    mass_flow: Size | None = keys.size(
        "the flow of the whole panel", "1e-2 g/s", "100 g/s", "100 kg/s", "kg/s", optional=True, least=0.0
    )
    engine_flow: float | None = keys.quantity(
        "kg/s/m**2", "the flow per panel area that the engine burns anyway, which is not charged", None, least=0.0
    )

    @rule
    def one_flow(self) -> Causes:
        given = [key for key in FLOW_KEYS if getattr(self, key, None) is not None]
        if len(given) > 1:
            yield given[1], f"this is computed from {given[0]}, which is given too. Keep one of them"


class Supply(Table):
    fluid: Fluid = coolants.fluid("the coolant")
    inlet_temperature: float = keys.quantity("K", "the coolant's temperature as supplied")
    outlet_pressure: float = keys.quantity("Pa", "the pressure at which the coolant is delivered")
    heat_transfer_coefficient: float | None = keys.quantity(
        "W/m**2/K", "a measured value, to replace the correlation", None
    )
    heat_transfer_factor: float = keys.quantity("", "a factor on the coolant's heat transfer", 1.0)
    friction_factor: float = keys.quantity("", "a factor on its friction in the passages", 1.0)


class MarchedSupply(Supply):
    cracking: Cracking | bool = Key(
        "whether a kerosene or an alkane cracks; a default of the full rules",
        True,
        "true, false or { rate, activation_energy, endotherm }",
        read_cracking,
        json=if_a_table(Cracking.keys()),
    ).field()

    @rule
    def only_a_kerosene_cracks(self) -> Causes:
        if self.given("cracking") and self.cracking and not self.fluid.can_crack:
            fuels = "JP-7, RP-1, Jet A, n-decane and n-dodecane"
            yield "cracking", f"{quote(self.fluid.name)} has no model of cracking; only {fuels} do. Remove this key"


def orifice() -> KeyField:
    meaning = "an inlet orifice's drop, as a share of the passages'; under the full rules it is free if left out"
    return keys.size(meaning, 0.0, 0.0, 2.0, "", optional=True, least=0.0, most=100.0)


class Coolant(Flow, MarchedSupply):
    outlet_pressure: float = keys.quantity("Pa", "the pressure at which the coolant is delivered", None)
    inlet_pressure: float | None = keys.quantity("Pa", "the supply pressure, in place of outlet_pressure", None)
    outlet_temperature: float | None = keys.quantity(
        "K", "fixes the flow; with no flow key either, the flow is free", None
    )
    direction: str = keys.named("the coolant's direction relative to the gas", "parallel", "counterflow")
    orifice: Size | None = orifice()

    def idle(self) -> dict[str, str]:
        return {} if self.inlet_pressure is None else {"outlet_pressure": "it is computed from coolant.inlet_pressure"}

    @property
    def pressure(self) -> float:
        """At whichever end it is given."""
        return self.inlet_pressure or self.outlet_pressure

    @rule
    def has_a_pressure(self) -> Causes:
        if self.pressure is None:
            yield (
                "outlet_pressure",
                'missing. Give the pressure at which the coolant is delivered, such as "2 MPa", or inlet_pressure',
            )

    @rule
    def warms(self) -> Causes:
        if self.outlet_temperature is not None and self.outlet_temperature <= self.inlet_temperature:
            yield (
                "outlet_temperature",
                (
                    f"the outlet ({self.outlet_temperature:.5g} K) must be warmer than "
                    f"coolant.inlet_temperature ({self.inlet_temperature:.5g} K)"
                ),
            )


class Coating(Table):
    material: Material = substances.material("the coating's material", substances.THERMAL)
    thickness: Size = keys.size("its thickness", "0.05 mm", "0.2 mm", "0.5 mm", least=0.0, graded=True)


def free_oxygen() -> KeyField:
    meaning = "the mass fraction of free oxygen in that gas, which burns a film of fuel; by default the gas's own"
    return keys.quantity("", meaning, None, least=0.0, most=1.0)


class Film(Table):
    fraction: Size = keys.size(
        "the share of the spent coolant that feeds the film", 0.0, 0.1, 0.3, "", least=0.0, most=1.0
    )
    gas: Fluid = coolants.fluid("the hot gas, for its specific heat, viscosity and Prandtl number", "air")
    oxygen: float | None = free_oxygen()


class Optimizer(Table):
    method: str = keys.plugin("drivers", "the driver", "slsqp")
    backend: str = keys.named("whose optimiser the driver runs", "scipy", "pyoptsparse", choose=False)
    algorithm: str | None = keys.text("pyOptSparse's gradient optimiser: SLSQP by default, IPOPT or SNOPT", None)
    objective: str = keys.text("total_mass, panel_mass or an output's name", "total_mass")
    starts: int = keys.whole("starting points: the case's own, then seeded random ones", 1, 1, 1000)
    seed: int = keys.whole("the seed of everything random", 0, 0, 2**32 - 1)
    budget: int | None = keys.whole(
        "the most analyses of a search; by default it follows the free sizes", None, 1, 10**9
    )
    iterations: int = keys.whole("the most iterations of a gradient search", 200, 1, 100_000)
    population: int = keys.whole("designs in each generation of the genetic driver", 100, 8, 10_000)
    generations: int = keys.whole("the most generations", 400, 1, 100_000)
    polish: bool = keys.flag("finish a genetic search with SLSQP", True)

    def idle(self) -> dict[str, str]:
        return {"algorithm": 'it needs backend = "pyoptsparse"'} if self.backend == "scipy" else {}


class Limits(Table):
    rules: str = keys.named(
        "every check, those of release 0.2, or those of the papers, with a warning for any other that is broken",
        *PRESETS,
        choose=False,
    )
    metal_temperature: float | bool = keys.limit("K", "the hottest metal; by default its max_temperature")
    coolant_flow: float | bool = keys.limit("kg/s/m**2", "the most flow per panel area", False)

    def asked(self, name: str, is_usual: bool) -> float | bool:
        """A limit that only some rules have by default. One that the case gives holds under any."""
        return getattr(self, name) if is_usual or self.given(name) else False


def components() -> KeyField:
    def read(raw: object, reading: Reading) -> dict[str, str]:
        if not isinstance(raw, dict):
            raise ValueError(f"expected a table, [components], not {quote(raw)}")
        swaps = dict.fromkeys(raw, BAD)
        for slot, name in raw.items():
            with reading.at(slot):
                swaps[slot] = plugins.find("components", str(name)).name
        return swaps

    return Key('pieces to swap, as in film = "my_film"', {}, "a table", read).field()
