"""An earlier design, taken into a case that may since have changed."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from coolpanel.components.names import choice_variable
from coolpanel.errors import match
from coolpanel.groups.plan import Plan, Scale
from coolpanel.inputs.case import Case, labels

Design = Mapping[str, Any]
"""Sizes and choices by their case keys, as in a result, and a recorder's variables by their names."""


def sizes_for(name: str, scale: Scale, design: Design) -> np.ndarray:
    """With NaN for each that the design lacks. Keys come first, since legs and points may have changed."""
    if name.endswith("coolant_orifice") and name not in design and scale.keys[0] not in design:
        return np.zeros(1)  # a design from rules that have no orifice
    whole = np.asarray(design.get(scale.key, np.nan), float)
    if scale.positions and np.isfinite(whole).all():
        return np.interp(scale.positions, *whole.T) if whole.ndim == 2 else np.full(len(scale.keys), whole)
    by_key = np.array([x if np.ndim(x := design.get(key, np.nan)) == 0 else np.nan for key in scale.keys], float)
    variable = np.ravel(design.get(name, np.nan)).astype(float)
    by_leg = len(scale.keys) > 1 and np.isfinite(by_key).any()  # then the run had other legs
    fits = (
        variable.size % len(scale.keys) == 0
        and (variable.reshape(-1, len(scale.keys)) == variable[: len(scale.keys)]).all()
    )
    is_usable = (fits or np.ptp(variable) == 0) and not by_leg
    return np.where(np.isnan(by_key) & is_usable, np.resize(variable, len(scale.keys)), by_key)


def rescheduled(plan: Plan, earlier: Design, design: Design) -> list[str]:
    """A warning, if the earlier design's flow was not linear between the rows at which this case takes it."""
    rows = (key for each in plan.scheduled.values() for key in each.between_knots(design))
    if not (moved := [key for key in rows if key in earlier and not np.isclose(earlier[key], design[key], atol=0)]):
        return []
    cause = "as in the run that this starts from, since the flow is linear between a few rows"
    return [f"cycle.flow_points: {len(moved)} rows' flows are not {cause}. Set it to {plan.legs} to keep them all."]


def picks_for(case: Case, design: Design) -> tuple[tuple[int, ...], list[str]]:
    """The case's alternatives that the design took, by name or else by number, and the keys that lack them."""
    usual, picks, missed = case.first_choice().picks, [], []
    for key, options in case.choices().items():
        names = list(map(str, labels(options)))
        if key in design:
            pick = names.index(found) if (found := match(str(design[key]), names)) else None
        else:
            pick = int(design[choice_variable(key)][0]) % len(names) if choice_variable(key) in design else None
        picks.append(usual[key] if pick is None else pick)
        missed += [key] * (pick is None)
    if any(case.choose(picks).contradictions()):
        return tuple(usual.values()), [
            key for key, pick in zip(usual, picks, strict=True) if pick != usual[key]
        ] + missed
    return tuple(picks), missed
