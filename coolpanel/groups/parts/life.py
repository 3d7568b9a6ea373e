"""`limits.life`: the time at load that creep rupture must allow, applied to a plan that is already wired."""

import pkgutil
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from scipy.constants import hour

from coolpanel import plugins
from coolpanel.catalogue import built_in
from coolpanel.components.names import usage_of
from coolpanel.errors import match
from coolpanel.groups.plan import Limit, Plan, Step
from coolpanel.numerics.number import Computed
from coolpanel.properties.creep import REFERENCE_LIFE
from coolpanel.properties.materials import Material
from coolpanel.properties.provenance import caution

_IN_LEG = "life_in_leg"


def wire_life(plan: Plan, life: float | None, swapped: Collection[str] = ()) -> None:
    """Give every material this life. In a mission the legs share it, and their creep damage is summed.

    A step with no limit to sum, such as one that is `swapped` for a plug-in, must last the whole life in each leg,
    which is on the safe side. With no life given, each leg is held to 100 hours by itself. In time the instants
    share the life, which is then 100 hours by default.
    """
    if any("yield_strength" in each.curves for step in plan.steps for each in _materials(step).values()):
        plan.notes.append(lambda: _note_short_life(sum(plan.constants["duration"]), life or REFERENCE_LIFE))
    life = life or (REFERENCE_LIFE if plan.timeline else None)
    if life is None:
        return
    steps = [_for_life(step, life) for step in plan.steps]
    plan.steps = []
    summed = {
        index: limits
        for index, step in enumerate(steps)
        if plan.points > 1 and not match(step.slot, swapped) and (limits := _creep_limits(plan, step, life))
    }
    if summed:
        plan.add("life.mission_time", built_in("MissionTime"), "", over_legs=True)
        plan.add("life.life_in_leg", built_in("LifeInLeg"), "", over_legs=True, life=life, in_time=bool(plan.timeline))
    in_leg = Computed(life, _IN_LEG, "s")
    plan.steps += [_for_life(step, in_leg) if index in summed else step for index, step in enumerate(steps)]
    for index, limits in summed.items():
        _sum_damage(plan, steps[index], limits, life)


def _note_short_life(flight: float, life: float) -> None:
    caution(
        f"Creep is checked for {life / hour:.4g} h at load, but one flight lasts {flight / hour:.4g} h. "
        "Set limits.life to the time of all the flights together.",
        flight > 1.001 * life,
    )


def _materials(step: Step) -> dict[str, Material]:
    if step.outer is not str:  # it came with an included plan, such as an engine's wall, which has its own life
        return {}
    return {name: setting for name, setting in step.options.items() if isinstance(setting, Material)}


def _for_life(step: Step, life: float) -> Step:
    return replace(step, options={**step.options, **{n: each.for_life(life) for n, each in _materials(step).items()}})


def _settings(plan: Plan, step: Step, life: float) -> dict[str, Any]:
    """Of the `LegDamage` that stands beside a step."""
    name = step.component
    kind = pkgutil.resolve_name(name) if ":" in name else plugins.load("components", name)
    return {
        "beside": kind,
        "given": {"rules": plan.rules, **step.options},
        "life": life,
        "in_time": bool(plan.timeline),
    }


def _creep_limits(plan: Plan, step: Step, life: float) -> dict[str, tuple[str, int | str]]:
    """The step's usages that are a stress over rupture strength, each with its limit's name and its columns."""
    if not any("rupture_strength" in each.curves for each in _materials(step).values()):
        return {}
    from coolpanel.components.stresses.creep import LegDamage, Piece

    settings = _settings(plan, step, life)
    if not issubclass(settings["beside"], Piece) or not settings["beside"].sums_creep or step.options.get("over_legs"):
        return {}
    damage, found = LegDamage(stations=plan.stations, **settings), {}
    limited = {term: (name, limit) for name, limit in (plan.limits | plan.advisories).items() for term in limit.terms}
    for local, power in damage.powers().items():
        variable = step.rename.get(local, f"{step.prefix}_{local}" if step.prefix else local)
        if variable in limited and abs(power) > 1e-9:
            name, limit = limited[variable]
            if abs(power - 1) > 1e-3 or limit.terms != (usage_of(name),):
                return {}
            found[local] = name, damage.piece.variable(local).per
    return found


def _sum_damage(plan: Plan, step: Step, limits: dict[str, tuple[str, int | str]], life: float) -> None:
    rename = {**step.rename, _IN_LEG: _IN_LEG, "share_of_leg": "share_of_leg"}
    for local, (name, _) in limits.items():
        rename |= {f"{local}_{part}": f"{name}_creep_{part}" for part in ("log_usage", "exponent")}
    path = f"creep.{step.path.replace('.', '_')}"
    plan.add(
        f"{path}_damage", built_in("LegDamage"), step.prefix, rename, usages=(*limits,), **_settings(plan, step, life)
    )
    for name, per in limits.values():
        plan.add(f"creep.{name}_sum", built_in("DamageSum"), f"{name}_creep", over_legs=True, per=per)
        plan.add(f"creep.{name}_creep", built_in("AtMissionEnd"), over_legs=True, per=per)
        with plan.advising_unless(name not in plan.advisories):
            plan.limits[f"{name}_creep"] = Limit((usage_of(f"{name}_creep"),), None, is_summed=True, like=name)
