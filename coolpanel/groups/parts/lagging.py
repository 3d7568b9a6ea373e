"""The wiring of a core's and a beam's temperatures through a flight in time, for the limits of a start and a stop."""

from collections.abc import Mapping
from typing import Any

from coolpanel.catalogue import built_in
from coolpanel.groups.plan import Plan
from coolpanel.inputs.sections.cycle import Cycle
from coolpanel.properties.stored_heat import BACK

_OF_A_LAG = {"time_step": "clock_time_step", "start": "cycle_temperature"}


def _nodes(plan: Plan) -> tuple[str, str]:
    """The near and the far face of the core behind the exchanger that is being wired."""
    storage = plan.name("coolant_temperature").replace("coolant_temperature", "storage")
    return f"{storage}_back_{len(BACK.gaps)}", f"{storage}_core"


def _wire_states(plan: Plan, path: str, name: str, parts: Mapping[str, str]) -> dict[str, str]:
    """Returns the renames by which a check reads these parts as its two states."""
    options: dict[str, Any] = {"timeline": plan.timeline, "over_legs": True, "parts": tuple(parts)}
    plan.add(f"{path}_furthest", built_in("FurthestLag"), name, parts, **options)
    plan.add(f"{path}_in_every_instant", built_in("AtEveryInstant"), name, **options)
    stops = {f"stop_{part}_temperature": f"{name}_stop_{part}" for part in parts}
    return stops | {f"start_{part}_temperature": variable for part, variable in parts.items()}


def wire_core(plan: Plan, path: str, name: str, **options: Any) -> dict[str, str]:
    front, back = _nodes(plan)
    parts = {"front": front, "back": back, "web": f"{name}_web_temperature"}
    rename = _OF_A_LAG | parts | {"lagged": parts["web"]}
    plan.add(path, built_in("CoreWebs"), name, rename, timeline=plan.timeline, over_legs=True, **options)
    return _wire_states(plan, path, name, parts)


def wire_beams(
    plan: Plan, cycle: Cycle, path: str, name: str, sizes: Mapping[str, str], **options: Any
) -> dict[str, str]:
    """A web's temperatures are taken to be as steep as after a step, unless the flight is one leg between two ramps."""
    wall = plan.name("coolant_temperature")
    ramp = min(cycle.start, cycle.stop) if plan.legs == 1 and all(cycle.ramps) and not cycle.purge else 0.0
    rename = {**sizes, **_OF_A_LAG, "front": wall, "back": _nodes(plan)[1]}
    plan.add(path, built_in("BeamInTime"), name, rename, ramp=ramp, **options)
    parts = {part: f"{name}_{part}_temperature" for part in ("top", "bottom")}
    for (part, lagged), target in zip(parts.items(), (wall, parts["top"]), strict=True):
        rename = _OF_A_LAG | {"target": target, "time_constant": f"{name}_{part}_time", "lagged": lagged}
        plan.add(f"{path}_of_{part}", built_in("Lag"), name, rename, timeline=plan.timeline, over_legs=True)
    exponents = {f"{state}_web_exponent": f"{name}_web_exponent" for state in ("start", "stop")}
    return _wire_states(plan, path, name, parts) | exponents
