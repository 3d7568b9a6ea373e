"""The wiring of the coolant's flow, which each leg may give in its own way or leave free."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from coolpanel.catalogue import built_in
from coolpanel.components.names import variable_name
from coolpanel.groups.parts.grading import has_varying_width
from coolpanel.groups.parts.schedule import FULLY_LIT, has_ramps
from coolpanel.groups.plan import Plan, Scale, Scheduled
from coolpanel.inputs.keys import Size
from coolpanel.inputs.sections import schema
from coolpanel.numerics.number import Number

if TYPE_CHECKING:
    from coolpanel.groups.parts.cooled import CooledPanel
    from coolpanel.inputs.sections.schema import Load

WAYS = ("flow", "flow_per_channel", "mass_flow")
_RANGE = 30.0  # a free flow may be this many times more or less than its first estimate


@dataclass(frozen=True)
class _AboutAnEstimate(Size):
    """A free flow whose range the case did not ask for."""


def free_about(estimate: float) -> Size:
    return _AboutAnEstimate(estimate / _RANGE, estimate * _RANGE, estimate)


def _given(leg: "Load", coolant: schema.Coolant) -> tuple[str, Size] | None:
    found = ((way, getattr(part, way, None)) for part in (leg, coolant) for way in WAYS)
    return next(((way, size) for way, size in found if size is not None), None)


def wet_legs(case: "CooledPanel") -> list[bool]:
    flows = (_given(leg, case.coolant) for leg in case.legs.values())
    return [flow is None or flow[1].upper > 0 for flow in flows]


def add_flow(plan: Plan, case: "CooledPanel", estimate: np.ndarray, pitch: str) -> None:
    """All but what a given outlet temperature needs inside the loop, which is `add_flow_for_temperature`."""
    coolant, flows = case.coolant, [_given(leg, case.coolant) for leg in case.legs.values()]
    usual = next((flow[0] for flow in flows if flow), "flow")
    for way in WAYS:
        plan.sizes.pop(f"coolant_{way}", None)
    if coolant.outlet_temperature is None:
        per_area = {"flow": 1.0, "mass_flow": case.panel.length * case.panel.width}.get(usual)
        free = list(map(free_about, per_area * estimate)) if per_area else len(flows) * [Size(1e-6, 1.0, 1e-3)]
        flows = [flow or (usual, size) for flow, size in zip(flows, free, strict=True)]
    prefixes = [prefix if case.mission else "coolant" for prefix in case.legs]
    sizes = {f"{prefix}.{flow[0]}": flow[1] for prefix, flow in zip(prefixes, flows, strict=True) if flow}
    ways, units = {flow[0] for flow in flows if flow}, {way: schema.Flow.keys()[way].unit for way in WAYS}
    if not ways:
        return
    if all(flows) and ways == {usual} and is_one_size(plan, sizes):
        plan.sizes[f"coolant_{usual}"] = Scale(sizes, units[usual])
        plan.hints.flows.append(f"coolant_{usual}")
        if usual == "flow_per_channel":
            plan.add("flow", "flow_from_channels", "coolant", {"passage_pitch": pitch})
        elif usual == "mass_flow":
            plan.constants["coolant_is_given"] = 1.0
            plan.add("flow", built_in("GivenFlow"), "coolant", ways=(usual,))
        return
    for way in ways:
        add_by_leg(plan, way, {key: sizes.get(key) for key in (f"{prefix}.{way}" for prefix in prefixes)}, units[way])
    plan.constants["asked_is_given"] = [float(bool(flow)) for flow in flows]
    rename = {"passage_pitch": pitch} | ({} if all(flows) else {"coolant_flow": "flow_given"})
    plan.add("given_flow", built_in("GivenFlow"), "asked", rename, ways=tuple(way for way in WAYS if way in ways))


def is_one_size(plan: Plan, sizes: Mapping[str, Size]) -> bool:
    """Whether the legs' flows can be the rows of one variable: none is zero, and each leg is one point."""
    return all(size.lower > 0 for size in sizes.values()) and not (plan.timeline and len(sizes) > 1)


def _at_knots(plan: Plan, name: str, sizes: Mapping[str, Size | None], units: str) -> Mapping[str, Size | None]:
    """In time, a trajectory's free flow is sized at a few rows. Free in all, it would pulse from row to row across the
    transition to turbulence, as no valve does, and each row would cost a solve of the whole flight."""
    if not (plan.timeline and plan.timeline.trajectory):
        return sizes
    ranges = [None if isinstance(size, _AboutAnEstimate) else size for size in sizes.values()]
    is_free = np.array([bool(size and size.is_free) for size in sizes.values()])
    changes = ~(is_free[:-1] & is_free[1:] & [before == after for before, after in pairwise(ranges)])
    schedule = plan.timeline.trajectory.schedule(np.r_[True, changes] | np.r_[changes, True], is_free)
    if len(schedule.knots) < len(sizes):
        plan.scheduled[name] = Scheduled(schedule, tuple(sizes), units)
    return {key: size if row in schedule.knots else None for row, (key, size) in enumerate(sizes.items())}


def add_by_leg(plan: Plan, way: str, sizes: Mapping[str, Size | None], units: str) -> None:
    """Give `asked_WAY`, from a size of its own in each leg that has one, and otherwise 0."""
    plan.constants[f"asked_{way}"] = entries = []
    for key, size in _at_knots(plan, f"asked_{way}", sizes, units).items():
        if size:
            name = f"asked_{variable_name(key)}"
            while name in plan.sizes:  # two legs' names may differ only in their punctuation
                name += "_"
            plan.sizes[name] = Scale({key: size}, units)
            plan.hints.flows.append(name)
        entries.append(Number(size.start, size.key or key, units) if size else 0.0)


def add_flow_for_temperature(plan: Plan, case: "CooledPanel", group: str, leak: float = 0.0) -> None:
    given = [_given(leg, case.coolant) for leg in case.legs.values()]
    if case.coolant.outlet_temperature is None or all(given):
        return
    path = f"{group if case.coolant.inlet_pressure else 'conditions'}.target"
    target = {"target_temperature": "coolant_outlet_temperature"}
    plan.add(path, built_in("TargetEnthalpy"), "flow", target, fluid=case.coolant.fluid)
    rename = {"heat_to_coolant": add_heat_offered(plan, f"{group}.heat_offered", leak)} if plan.timeline else {}
    rename |= {name: name for name in ("coolant_outlet_temperature", "outlet_conversion")}
    plan.add(f"{group}.flow", "flow_for_temperature", rename=rename, mixed=any(given), cracking=case.supply.cracking)


def add_heat_offered(plan: Plan, path: str, leak: float) -> str:
    """A wall that is still warming passes on less than it takes, and no flow would give its outlet temperature. So in
    time the flow is that which would carry off all of the gas's heat."""
    lit = FULLY_LIT if has_ramps(plan) else {}
    plan.add(path, built_in("GasHeat"), "", lit, leak=leak, varying_width=has_varying_width(plan))
    return "heat_offered"
