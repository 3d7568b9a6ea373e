"""A model's points as legs and as instants. In a steady mission they are the legs."""

import numpy as np

from coolpanel.components.names import usage_of
from coolpanel.components.storage.network import BACK_NODES
from coolpanel.groups.assembly.model import Model
from coolpanel.plain_data import Json
from coolpanel.properties.trickle import MASS_TRICKLE, TRICKLE, is_dry

_IN_TIME = (
    "peak_metal_temperature",
    "peak_surface_temperature",
    "outlet_temperature",
    "heat_from_gas",
    "heat_to_coolant",
    "coolant_flow",
)
_TRICKLES = {"coolant_flow": TRICKLE, "coolant_mass_flow": MASS_TRICKLE}  # a wall's, and an engine's
_OF_A_FLOW = (*_TRICKLES, "cooling_equivalence_ratio", "core_pressure_drop", "exit_mach")
_LAST_NODES = (f"storage_{BACK_NODES[-1]}", "storage_web_1")  # of a lone wall with a back face, and of one without


def by_point(model: Model, variable: str) -> np.ndarray:
    """Its largest value at each."""
    return model.value(variable).real.reshape(model.plan.points, -1).max(axis=1)


def as_reported(model: Model, variable: str) -> np.ndarray:
    """The same, but for the trickle that stands in for a coolant that is shut off, and what that alone causes."""
    flows = _TRICKLES.keys() & model.plan.outputs.keys() if variable in _OF_A_FLOW else ()
    dry = np.any([is_dry(by_point(model, name), _TRICKLES[name]) for name in flows], axis=0)
    return np.where(dry, 0.0, by_point(model, variable))


def of_each_leg(model: Model) -> list[np.ndarray]:
    """Its points."""
    plan = model.plan
    legs = plan.timeline.leg if plan.timeline else np.arange(plan.legs)
    return np.split(np.arange(plan.points), np.searchsorted(legs, np.arange(1, plan.legs)))


def shown_for_each_leg(model: Model) -> list[int]:
    """The point whose profiles stand for it: that of its hottest metal."""
    if not model.plan.timeline:
        return list(range(model.plan.legs))
    hottest = np.nan_to_num(by_point(model, "peak_metal_temperature"))
    return [int(own[hottest[own].argmax()]) for own in of_each_leg(model)]


def when(model: Model, usage: np.ndarray) -> Json:
    """The leg of the highest of a usage at each point and, if it varies in time, the instant."""
    timeline, legs, point = model.plan.timeline, list(model.case.mission or []), int(usage.argmax())
    found: Json = {"leg": legs[timeline.leg[point] if timeline else point]} if legs else {}
    return found | ({"time": timeline.time[point]} if timeline and np.ptp(usage) > 1e-9 else {})


def history(model: Model) -> Json:
    """The result's `timeline`, if it has one."""
    if not (timeline := model.plan.timeline):
        return {}
    series = {"time": timeline.time, **{name: as_reported(model, name) for name in _IN_TIME}}
    if back := next((name for name in _LAST_NODES if name in model.variables), None):
        series["back_temperature"] = by_point(model, back)
    usages = [by_point(model, usage_of(name)) for name in model.plan.limits]
    series["worst_usage"] = np.max([np.zeros(timeline.count), *usages], axis=0)
    return {"timeline": {name: values.tolist() for name, values in series.items()}}
