"""Whether a case's fuel cracks, and the wiring of its conversion along one exchanger."""

from typing import Any

from coolpanel.catalogue import built_in
from coolpanel.errors import InputError, match
from coolpanel.groups.lane import STREAK
from coolpanel.groups.plan import Plan
from coolpanel.properties.cracking import Cracking
from coolpanel.properties.fluids import Fluid
from coolpanel.properties.provenance import Source, caution

_VARIABLES = ("coolant_conversion", "outlet_conversion", "uncracked_enthalpy", "outlet_uncracked_enthalpy")


def _is_asked(case: Any) -> bool:
    coolant = case.coolant
    return bool(coolant.cracking and coolant.fluid.can_crack and (case.rules.cracking or coolant.given("cracking")))


def _swapped(case: Any) -> str | None:
    """A piece of the case's own, where one must know of the products."""
    slots = ["coolant_state", "outlet", *["flow"] * bool(case.coolant.outlet_temperature)]
    return next((slot for slot in slots if match(slot, case.components)), None)


def of(case: Any) -> Cracking | None:
    """For a lone panel or an engine. None if its coolant does not crack."""
    if not _is_asked(case):
        return None
    if not (slot := _swapped(case)):
        return Cracking(case.coolant.fluid, **dict(iter(case.coolant.cracking)))
    if case.coolant.given("cracking"):
        raise InputError(f"components.{slot}: with coolant.cracking the built-in piece must mix in the products.")
    return None


def names(own: str) -> dict[str, str]:
    """`own` is the prefix of a second exchanger's variables."""
    return {name: own + name for name in _VARIABLES}


def add_march(plan: Plan, cracking: Cracking, path: str, rename: dict[str, str], is_fed: bool) -> None:
    """Before the coolant's state. Unless it `is_fed` by a larger plan, the fuel is supplied uncracked."""
    plan.add(f"{path}cracking", built_in("CrackingMarch"), "", rename, cracking=cracking)
    if not is_fed:
        plan.constants["inlet_conversion"] = 0.0
    for lane in plan.lanes:
        lane.common |= {"inlet_conversion", rename["outlet_conversion"], rename["outlet_uncracked_enthalpy"]}


def add_outputs(plan: Plan, case: Any) -> None:
    """Of a lone panel or a whole engine, whose fuel could crack."""
    coolant, cracks = case.coolant, of(case) is not None
    if not (coolant.fluid.can_crack and (case.rules.cracking or coolant.given("cracking"))):
        return
    plan.add("fuel_summary", built_in("HeatSink"), "", cracks=cracks)
    plan.report("conversion", "heat_sink")
    if cracks and (streak := plan.lane(STREAK)) and not plan.included:
        streak.wanted.append("outlet_conversion")
        plan.report(streak_conversion=streak.own("outlet_conversion"))
    message = f"The fuel is taken not to crack, since components.{_swapped(case)} knows nothing of its products."
    plan.notes.append(lambda: caution(message, _is_asked(case) and not cracks))


def note_raised_coking(plan: Plan, fluid: Fluid, limit: float | bool) -> None:
    """A fuel cracks only beneath a wall that is past its own coking limit, so say what a higher one rests on."""
    if not (fluid.can_crack and fluid.coking_limit) or limit is True or 0 < limit <= fluid.coking_limit:
        return
    own = f"{fluid.name}'s {fluid.coking_limit:g} K"
    subject = f"the coking limit of {limit:g} K" if limit else "a wall with no coking limit"
    grounds = (
        f"the case's own choice, in place of {own}. We found no measured limit for a wall that cracks its fuel. "
        "The fuel itself has been run to 973 K (Jiang, Liu and Zhang 2013), and deposits then limit a passage's life"
    )
    message = (
        f"limits.coking_temperature {'is above' if limit else 'lifts'} {own}, and no measured limit supports that. "
        "Coke is not modelled. Where fuel cracks it can grow by 0.1 mm in 20 minutes, so trust this wall for minutes."
    )
    plan.notes += [Source(subject, grounds, "unverified").cite, lambda: caution(message)]
