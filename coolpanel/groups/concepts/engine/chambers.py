"""The rules of [chamber], which takes the place of a flight, an inlet and a combustion."""

from typing import Any

from coolpanel.groups.concepts.engine.tables import Chamber, Combustion, Flight
from coolpanel.inputs.sections.schema import Causes
from coolpanel.properties.combustion import FUELS
from coolpanel.properties.propellants import HEATED_AIR, ROCKET_FUELS

_OF_A_SCRAMJET = [
    key for table in (Flight, Combustion) for key in table.model_fields if key not in Chamber.model_fields
]
_OF_A_CHAMBER = ("pressure", "mixture_ratio", "temperature")
_LEAST_CONTRACTION = 1.001  # of the diameter


def _own_keys(case: Any, names: Any) -> list[str]:
    return [f"mission.{leg}.{name}" for leg, own in (case.mission or {}).items() for name in names if own.given(name)]


def unknown_fuels(case: Any) -> Causes:
    for key, leg in case.each_leg_key() if case.chamber is None else ():
        if leg.fuel not in FUELS:
            yield key("fuel"), f"only a chamber burns {leg.fuel}. Choose from: {', '.join(FUELS)}"


def mistakes(case: Any) -> Causes:
    for key in _own_keys(case, ["outside_pressure"] * (not case.duct.is_round)):
        yield key, "not used, since only a round duct, with a diameter, is checked against it"
    if case.chamber is None:
        yield from unknown_fuels(case)
        yield from ((key, "not used, since the case has no [chamber]") for key in _own_keys(case, _OF_A_CHAMBER))
        if case.duct.heating_law == "bartz":
            yield "duct.heating_law", "Bartz's law needs a throat, and so a [chamber]"
        return
    given = [*filter(case.given, ("flight", "inlet", "combustion")), *["duct.entry"] * case.duct.given("entry")]
    for key in [*given, *_own_keys(case, _OF_A_SCRAMJET)]:
        yield key, "not used, since [chamber] gives the gas. Keep one of them"
    if not case.duct.is_round:
        yield "duct.diameter", "missing. A chamber is round: give pairs of position and diameter, or { file }"
    elif max(diameters := case.duct.diameter.values) < _LEAST_CONTRACTION * min(diameters):
        yield "duct.diameter", "the least diameter is a chamber's throat, but this one is the same all along"
    for key, leg in case.each_leg_key():
        yield from ((key(name), cause) for name, cause in _of_a_leg(leg, getattr(case, "cycle", None)))


def _of_a_leg(leg: Any, cycle: Any) -> Causes:
    if leg.pressure is None:
        yield "pressure", 'missing. Give the chamber\'s total pressure, such as "6 MPa"'
    elif not leg.pressure and not (cycle and cycle.transient):
        yield "pressure", "must be above 0 in a steady state. For a leg that is out, set cycle.transient = true"
    if leg.fuel is None and leg.mixture_ratio is not None:
        yield "fuel", f"missing. It goes with mixture_ratio. Choose from: {', '.join(ROCKET_FUELS)}"
    elif leg.fuel is None and leg.temperature is None:
        yield "fuel", "missing. Give a fuel and its mixture_ratio, or the temperature of heated air"
    elif leg.fuel is None:
        if not _is_within(leg.temperature, *(ends := HEATED_AIR.states)):
            yield "temperature", f"the table of heated air runs from {ends[0]:.0f} to {ends[1]:.0f} K"
    elif leg.temperature is not None:
        yield "temperature", "this is computed from the fuel and its mixture_ratio. Keep one of them"
    elif leg.mixture_ratio is None:
        yield "mixture_ratio", "missing. Give the flow of oxygen over that of the fuel"
    else:
        propellants = ROCKET_FUELS[leg.fuel]
        most, least = (1 / (propellants.products.stoichiometric * ratio) for ratio in propellants.states)
        if not _is_within(leg.mixture_ratio, least, most):
            yield "mixture_ratio", f"the table for {leg.fuel} runs from {least:.3g} to {most:.3g}"


def _is_within(value: float, least: float, most: float) -> bool:
    """As the message rounds them."""
    return 0.995 * least <= value <= 1.005 * most
