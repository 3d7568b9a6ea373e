"""From the circuit of a wall whose passages are all alike to that of a nose, whose sectors share two headers."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from coolpanel.catalogue import built_in
from coolpanel.groups.parts import uneven_flow
from coolpanel.groups.parts.circuit import WALL
from coolpanel.groups.plan import Plan, Step
from coolpanel.numerics.stations import Stations

OWN_FLOW = {"coolant_flow": "passage_flow"}
_OF_A_SECTOR = ("cracking", "coolant_state", "energy", "heat_storage")  # the steps that read a sector's own flow
_FASTEST = ("mass_flux", *(f"coolant_{name}" for name in ("density", "sound_speed", "viscosity", "pressure")))


def change(plan: Plan, slot: str, kind: str = "", rename: Mapping[str, str] = {}, **options: object) -> None:
    """Give the step in this slot, if there is one, another built-in component, or more renames and options."""
    for index, step in enumerate(plan.steps):
        if step.slot == slot:
            changed = replace(step, rename={**step.rename, **rename}, options={**step.options, **options})
            plan.steps[index] = replace(changed, component=built_in(kind)) if kind else changed


def _add_before(plan: Plan, slots: tuple[str, ...], name: str, kind: str, **options: object) -> None:
    index = next(index for index, step in enumerate(plan.steps) if step.slot in slots)
    plan.steps.insert(index, Step(f"{WALL}.{name}", built_in(kind), "", {}, options))


def share_headers(plan: Plan, cracks: bool) -> None:
    """After the circuit is wired. Each lane keeps the even wall's split, so it is the stagnation line that balances."""
    plan.graded.append("passage_flow")
    _add_before(plan, _OF_A_SECTOR, "passage_flow", "PassageFlow")
    for slot in _OF_A_SECTOR:
        change(plan, slot, rename=OWN_FLOW)
    change(plan, "energy", "AbreastMarch")

    _add_before(plan, ("passage_drop", "outlet"), "sector_drops", "SectorDrops")
    change(plan, "passage_drop", "StagnationDrop")
    change(plan, "entry", "BehindOrifices")
    has_orifice = uneven_flow.has_orifice(plan)
    plan.graded += ["entry_pressure"] * has_orifice
    plan.add(f"{WALL}.flow_split", built_in("FlowSplit"), "", {"orifice": "coolant_orifice"}, has_orifice=has_orifice)
    for lane in plan.lanes:
        lane.common.add("flow_shares")
    plan.limit("starving")
    plan.report("stagnation_flow_share")
    plan.least_is_worst.add("stagnation_flow_share")

    mixed = ("total_enthalpy", *["coolant_conversion"] * cracks)
    _add_before(plan, ("outlet",), "outlet_header", "OutletHeader", mixed=mixed, fastest=_FASTEST)
    headers = {name: f"header_{name}" for name in (*mixed, *_FASTEST)}
    change(plan, "outlet", rename=headers, stations=Stations(np.ones(1)))
