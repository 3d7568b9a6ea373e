"""The wiring of the one rule of life by which the cooled face of every marched concept is judged."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from scipy.constants import hour

from coolpanel.catalogue import built_in
from coolpanel.components.names import usage_of
from coolpanel.errors import match
from coolpanel.groups.plan import Plan
from coolpanel.notices import Notice
from coolpanel.properties.creep import REFERENCE_LIFE
from coolpanel.properties.materials import Material
from coolpanel.properties.provenance import caution
from coolpanel.properties.stand_ins import OF_A_FACE, with_stand_ins

if TYPE_CHECKING:
    from coolpanel.groups.parts.cooled import CooledPanel

_LOADS = {
    name: f"face_{name}"
    for name in ("mean_temperature", "mismatch", "excess", "share", "web_share", "steering", "forced_strain")
}


def may_yield(plan: Plan, face: Material) -> bool:
    return plan.rules.yielding_face and not face.brittle


def supersede(plan: Plan, case: "CooledPanel", slot: str, usage: str) -> str:
    """Set aside a step's elastic usage, and return its name for the primary stress to take. A plug-in keeps its own."""
    index, step = next(each for each in enumerate(plan.steps) if each[1].slot == slot)
    name = f"{step.prefix}_{usage}"
    if match(slot, case.components):
        plan.limit(name := f"{step.prefix}_primary_stress")
        return usage_of(name)
    plan.steps[index] = replace(step, rename={**step.rename, usage: f"elastic_{name}"})
    return name


def wire(
    plan: Plan,
    case: "CooledPanel",
    kind: str,
    prefix: str,
    face: Material,
    rename: Mapping[str, str],
    **options: object,
) -> None:
    """Add the face's loads, as the component `kind` finds them, and its fatigue and ratchet.

    Rules that leave these out make them warnings, of each leg by itself, unless the case gives their keys.
    """
    limits, is_usual = case.limits, plan.rules.yielding_face
    fatigue = "face_fatigue" if "fatigue_life" in plan.limits else "fatigue_life"  # beside a concept's own rule
    asked = {
        fatigue: is_usual or (limits.given("fatigue_life") and fatigue == "fatigue_life"),
        "ratchet": bool(limits.asked("ratchet", is_usual)),
    }
    can_advise = plan.rules.later_limits and "reduction_in_area" in face.curves
    if face.brittle or not (any(asked.values()) or can_advise):
        return
    own = {"stress_usage": "primary_stress_usage", **_LOADS, **rename}
    plan.add("stresses.face_loads", built_in(kind), prefix, own, material=face, **options)
    if not limits.fatigue_life:
        return
    if in_mission := plan.points > 1 and any(asked.values()):
        plan.add("stresses.flight_strains", built_in("FlightStrains"), "face", over_legs=True)
        plan.add("stresses.flight_strains_in_legs", built_in("InEveryLeg"), "face", over_legs=True)
    usages = {"fatigue_usage": usage_of(fatigue), "ratchet_usage": usage_of("ratchet")}
    settings = {"cycles": limits.fatigue_life, "ratchet": limits.ratchet, "in_mission": in_mission}
    face = with_stand_ins(face, OF_A_FACE)
    plan.add("stresses.face_life", built_in("FaceLife"), "face", usages, material=face, **settings)
    for name in [fatigue, "ratchet"][: 1 + bool(limits.ratchet)]:
        with plan.advising_unless(asked[name]):
            plan.limit(name)
    if any(asked.values()):
        plan.report(strain_range="face_strain_range", ratchet_strain="face_ratchet_strain")
        plan.notes.append(lambda: _note_long_service(limits.fatigue_life, sum(plan.constants["duration"]), limits.life))


def _note_long_service(cycles: float, flight: float, life: float | None) -> None:
    needed, allowed = cycles * flight, life or REFERENCE_LIFE
    text = (
        f"The {cycles:g} cycles of limits.fatigue_life last {needed / hour:.4g} h in all, but creep is checked for "
        f"{allowed / hour:.4g} h. Raise limits.life, or lower the cycles."
    )
    caution(Notice(text, subject="limits.life", needed=needed, allowed=allowed), needed > 1.001 * allowed)
