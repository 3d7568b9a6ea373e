"""The wiring of a core's and a beam's temperatures through a flight in time, for the limits of a start and a stop."""

from collections.abc import Mapping
from typing import Any

from coolpanel.catalogue import built_in
from coolpanel.groups.plan import Plan
from coolpanel.properties.stored_heat import BACK

_CLOCK = {"time_step": "clock_time_step", "cycle_temperature": "cycle_temperature"}


def _nodes(plan: Plan) -> tuple[str, str]:
    """The near and the far face of the core behind the exchanger that is being wired."""
    storage = plan.name("coolant_temperature").replace("coolant_temperature", "storage")
    return f"{storage}_back_{len(BACK.gaps)}", f"{storage}_core"


def wire_core(plan: Plan, path: str, name: str, **options: Any) -> dict[str, str]:
    """Returns the renames by which a check reads the core's parts as its two states."""
    front, back = _nodes(plan)
    parts = {"front": front, "back": back, "web": f"{name}_web_temperature"}
    rename, in_time = _CLOCK | parts | {"start": "cycle_temperature", "lagged": parts["web"]}, _in_time(plan)
    plan.add(path, built_in("CoreWebs"), name, rename, **in_time, **options)
    plan.add(f"{path}_furthest", built_in("FurthestLag"), name, parts, **in_time)
    plan.add(f"{path}_in_every_instant", built_in("AtEveryInstant"), name, **in_time)
    stops = {f"stop_{part}_temperature": f"{name}_stop_{part}" for part in parts}
    return stops | {f"start_{part}_temperature": variable for part, variable in parts.items()}


def wire_beams(plan: Plan, path: str, name: str, sizes: Mapping[str, str], **options: Any) -> None:
    rename = {**sizes, **_CLOCK, "front": plan.name("coolant_temperature"), "back": _nodes(plan)[1]}
    plan.add(path, built_in("BeamInTime"), name, rename, **_in_time(plan), **options)
    plan.add(f"{path}_strains", built_in("BeamStrains"), name, material=options["material"], **_in_time(plan))
    plan.add(f"{path}_in_every_instant", built_in("BeamStates"), name, **_in_time(plan))


def _in_time(plan: Plan) -> dict[str, Any]:
    return {"timeline": plan.timeline, "over_legs": True}
