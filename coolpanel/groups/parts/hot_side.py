"""The wiring of a case's loads, and of the gas side that they drive."""

from collections.abc import Callable
from functools import partial
from itertools import zip_longest
from operator import attrgetter
from typing import Any

import numpy as np

from coolpanel.catalogue import built_in
from coolpanel.groups.plan import Along, Plan
from coolpanel.inputs.files.profiles import coverage
from coolpanel.inputs.keys import Profile
from coolpanel.inputs.sections.schema import Freestream, Load
from coolpanel.numerics.number import Computed, Number
from coolpanel.properties import boundary_layers
from coolpanel.properties.fluids import Fluid
from coolpanel.properties.provenance import caution

PROFILES = ("heat_flux", "heat_transfer_coefficient", "recovery_temperature", "pressure")


def profiles(legs: dict[str, Load], length: float) -> list[tuple[np.ndarray, Any]]:
    """Every load that varies along the panel, against the share of the length."""
    found = (getattr(leg, key, None) for leg in legs.values() for key in PROFILES)
    return [
        (np.array(each.positions) / length, each.values)
        for each in found
        if isinstance(each, Profile) and len(each.values) > 1
    ]


def along(profile: Profile | None, distance: np.ndarray) -> np.ndarray:
    return np.interp(distance, profile.positions, profile.values) if profile else np.zeros_like(distance)


def edge(leg: Load) -> boundary_layers.Edge:
    assert leg.freestream
    return boundary_layers.edge(*leg.freestream.edge, leg.freestream.boundary_layer != "laminar")


def recovery_temperature(leg: Load, distance: np.ndarray) -> np.ndarray:
    if getattr(leg, "freestream", None):
        return np.full_like(distance, edge(leg).recovery_temperature)
    return along(leg.recovery_temperature, distance)


def rough_flux(leg: Load, length: float, wall: float) -> float:
    """The mean flux on a wall at this temperature, well enough to choose a starting flow."""
    distance = np.linspace(0, length, 50)
    coefficient = 1.2 * edge(leg).mass_flux if leg.freestream else along(leg.heat_transfer_coefficient, distance)
    driving = np.maximum(recovery_temperature(leg, distance) - wall, 10.0)
    return float(np.mean(along(leg.heat_flux, distance) + coefficient * driving))


class AlongInEachLeg(list):
    """A constant that is an `Along`, a number or nothing in each leg. Called, it gives (legs, stations)."""

    def __init__(self, loads: list[Any], length: float, distance: np.ndarray) -> None:
        place = distance / length
        super().__init__(
            Along(x.positions, x.values, place, length) if isinstance(x, Profile) else _zero(x) for x in loads
        )
        self.count_of_stations = len(place)

    def __call__(self) -> np.ndarray:
        return np.array([x.at_stations() if isinstance(x, Along) else np.full(self.count_of_stations, x) for x in self])

    def __array__(self, *arguments: Any, **options: Any) -> np.ndarray:
        return self()


def add_loads(plan: Plan, legs: dict[str, Load], length: float, distance: np.ndarray) -> None:
    """The heating of each leg at these distances from the upstream edge."""
    given = add_given(plan, legs, length, distance)
    streams = [getattr(leg, "freestream", None) for leg in legs.values()]
    _add_freestream(plan, streams)
    if _is_blended(streams):
        _add_either(plan, "recovery_temperature", given, "edge_local_recovery", streams, along=True)
    else:
        _add_either(plan, "recovery_temperature", given, "edge_recovery", streams)


def add_given(plan: Plan, legs: dict[str, Load], length: float, distance: np.ndarray) -> AlongInEachLeg:
    """The flux and the coefficient of the legs that give them. Returns their recovery temperatures."""
    loads = list(legs.values())
    for name, key in (("given_flux", "heat_flux"), ("coefficient", "heat_transfer_coefficient")):
        plan.constants[f"gas_side_{name}"] = AlongInEachLeg(
            [getattr(leg, key, None) for leg in loads], length, distance
        )

    def note_coverage() -> None:
        varying = (getattr(leg, key, None) for leg in loads for key in PROFILES)
        for profile in dict.fromkeys(each for each in varying if isinstance(each, Profile)):
            for message in coverage(getattr(profile.values[0], "key", "a load"), profile.positions, length):
                caution(message)

    plan.notes.append(note_coverage)
    return AlongInEachLeg([leg.recovery_temperature for leg in loads], length, distance)


def add_pressure(plan: Plan, legs: dict[str, Load], length: float, computed: str = "gas_side_edge_pressure") -> None:
    """`gas_pressure`, and `local_gas_pressure`, which is the same unless it varies along the panel."""
    given = AlongInEachLeg([leg.pressure for leg in legs.values()], length, plan.stations.place * length)
    from_stream = [leg.pressure is None and leg.freestream for leg in legs.values()]
    if not any(isinstance(each, Along) for each in given):
        plan.aliases["local_gas_pressure"] = "gas_pressure"
        _add_either(plan, "gas_pressure", given, computed, from_stream)
        return
    plan.graded += ["local_gas_pressure", "given_local_gas_pressure"]
    _add_either(plan, "local_gas_pressure", given, computed, from_stream)
    plan.condition("peak_pressure", built_in("PeakPressure"))


def _add_either(
    plan: Plan, name: str, given: list[Any], computed: str, is_computed: list[Any], **options: bool
) -> None:
    if not any(is_computed):
        plan.constants[name] = given
        return
    plan.constants |= {f"given_{name}": given, f"{name}_is_computed": [float(bool(each)) for each in is_computed]}
    rename = {"given": f"given_{name}", "computed": computed, "result": name}
    plan.condition(f"choose_{name}", built_in("Either"), name, rename, like=name, **options)


def _is_blended(streams: list[Freestream | None]) -> bool:
    """Whether any leg needs more than a flat plate whose layer has one state."""
    return any(stream.cone or stream.boundary_layer == "natural" for stream in streams if stream)


def _each(streams: list[Freestream | None], value: Callable[[Freestream], object]) -> list[Any]:
    """A leg with no freestream works out another's, and does not use it."""
    stand_in = next(filter(None, streams))
    return [_zero(value(stream)) if stream else float(_zero(value(stand_in))) for stream in streams]


def _add_freestream(plan: Plan, streams: list[Freestream | None]) -> None:
    if not any(streams):
        plan.constants |= {"edge_mach": 0.0, "edge_dynamic_pressure": 0.0}
        return
    each, edge = partial(_each, streams), add_flight(plan, streams)
    plan.constants["gas_side_run_length"] = each(lambda stream: stream.run_length)
    plan.constants["gas_side_is_laminar"] = each(lambda stream: stream.boundary_layer == "laminar")
    if blended := _is_blended(streams):
        plan.constants["edge_is_natural"] = each(lambda stream: stream.boundary_layer == "natural")
        plan.constants["gas_side_is_cone"] = each(lambda stream: stream.cone is not None)
    edge |= {name: f"gas_side_edge_{name}" for name in ("enthalpy", "speed")}
    edge |= {name: f"gas_side_{name}" for name in ("is_laminar", "in_stream", "run_length", "intermittency")}
    plan.condition("edge", built_in("Edge"), rename=edge, blended=blended)


def add_flight(plan: Plan, streams: list[Freestream | None]) -> dict[str, str]:
    """The air behind any turns, or on a cone. Returns the variables of its `mach`, `temperature` and `pressure`."""
    each, stand_in = partial(_each, streams), next(filter(None, streams))
    plan.constants |= {
        "flight_mach": each(lambda stream: stream.mach),
        "gas_side_factor": each(lambda stream: stream.heat_transfer_factor),
        "gas_side_in_stream": [float(stream is not None) for stream in streams],
    }
    turns = max(len(stream.turns) for stream in streams if stream)
    if cone := any(stream.cone for stream in streams if stream):
        plan.constants["flight_half_angle"] = each(lambda stream: stream.cone)
    edge = {"mach": "flight_mach", "temperature": "flight_temperature", "pressure": "gas_side_edge_pressure"}
    ambient = {"temperature": "flight_temperature", "pressure": "flight_pressure"} if turns or cone else edge
    air = {key: each(attrgetter(key)) for key in ("temperature", "pressure")}
    if all(air["temperature"]):
        plan.constants |= {ambient[key]: values for key, values in air.items()}
    else:
        plan.constants |= {f"flight_given_{key}": values for key, values in air.items()}
        plan.constants["flight_altitude"] = each(lambda stream: stream.altitude)
        plan.condition("atmosphere", built_in("Ambient"), "flight", ambient)
    if turns or cone:
        for number, angles in enumerate(zip_longest(*((s or stand_in).turns for s in streams), fillvalue=0.0), 1):
            plan.constants[f"flight_turn_{number}"] = [
                x if s else float(x) for x, s in zip(angles, streams, strict=True)
            ]
        edge |= {"mach": "flight_edge_mach", "temperature": "flight_edge_temperature"}
        rename = {f"edge_{key}": name for key, name in edge.items()}
        plan.condition("shocks", built_in("Flight"), "flight", rename, turns=turns, by_altitude=False, cone=cone)
    return edge


def _zero(value: Any) -> Any:
    """0 for what is not given. A 0 that is given keeps its key."""
    return 0.0 if value is None else value


def heat_share(plan: Plan, exposure: float, leak: float) -> float:
    """The heat that a wall takes, over a flat wall's that takes it all."""
    if not isinstance(exposure, Number) and not isinstance(leak, Number):
        return exposure * (1 - leak)
    plan.condition("heat_share", built_in("HeatShare"), "", exposure=exposure, leak=leak)
    return Computed(exposure * (1 - leak), "heat_share", "")


def add_radiation(plan: Plan, loads: list[Load]) -> bool:
    """Returns whether any leg radiates."""
    plan.constants["gas_side_emissivity"] = [leg.emissivity for leg in loads]
    plan.constants["gas_side_surroundings_temperature"] = [leg.surroundings_temperature for leg in loads]
    return any(leg.emissivity or leg.given("emissivity") for leg in loads)


def add_gas_side(plan: Plan, path: str, loads: list[Load], share: float) -> None:
    radiates = add_radiation(plan, loads)
    layers = {leg.freestream and leg.freestream.boundary_layer for leg in loads}
    if layers == {None}:
        plan.add(path, radiates=radiates, share=share)
    else:
        plan.add(
            path,
            "eckert_gas_side",
            radiates=radiates,
            share=share,
            turbulent="turbulent" in layers,
            mixed=len(layers) > 1,
            blended=_is_blended([leg.freestream for leg in loads]),
        )


def add_gas_properties(plan: Plan, gas: Fluid, **options: Any) -> None:
    """What a film needs of the gas."""
    plan.condition("gas", built_in("GasProperties"), "", gas=gas, **options)


def add_mass_flux(plan: Plan, loads: list[Load]) -> None:
    given = [_zero(leg.gas_mass_flux) for leg in loads]
    _add_either(plan, "gas_mass_flux", given, "edge_mass_flux", [not flux for flux in given])
