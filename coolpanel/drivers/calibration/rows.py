"""Which leg or instant of a case each row of a test's readings belongs to."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from scipy.interpolate import make_interp_spline

from coolpanel.errors import match, quote, suggest
from coolpanel.groups.concept import Concept
from coolpanel.inputs.files.readings import Readings


@dataclass(frozen=True)
class Rows:
    kept: np.ndarray  # their numbers in the file, from 0
    sampled: Callable[[np.ndarray], np.ndarray]  # from an array by the model's points to one by these rows
    times: np.ndarray | None = None
    legs: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def interpolated(instants: np.ndarray, after_a_jump: np.ndarray, times: np.ndarray, values: np.ndarray) -> np.ndarray:
    """By a cubic spline between the jumps of the loads, since the steps grow long, and linearly across each jump."""
    later = np.clip(np.searchsorted(instants, times), 1, len(instants) - 1)
    step = instants[later] - instants[later - 1]
    share = ((times - instants[later - 1]) / np.where(step, step, np.inf)).reshape(-1, *[1] * (values.ndim - 1))
    found = values[later - 1] + share * (values[later] - values[later - 1])
    for own in np.split(np.arange(len(instants)), np.flatnonzero(after_a_jump)):
        if len(own) > 3 and (within := (own[0] < later) & (later <= own[-1])).any():
            found[within] = make_interp_spline(instants[own], values[own], check_finite=False)(times[within])
    return found


def _in_time(instants: np.ndarray, after_a_jump: np.ndarray, times: np.ndarray) -> Rows:
    slack, flown = 1e-6 * np.ptp(instants), f"the case's {instants[0]:.6g} to {instants[-1]:.6g} s"
    kept = np.flatnonzero((instants[0] - slack <= times) & (times <= instants[-1] + slack))
    if not len(kept):
        raise ValueError(f"its times, {times.min():.6g} to {times.max():.6g} s, are all outside {flown}")
    kept = kept[np.argsort(times[kept], kind="stable")]
    left_out = [f"{len(times) - len(kept)} rows of readings lie outside {flown}, and are left out."]
    sampled = partial(interpolated, instants, after_a_jump, np.clip(times[kept], instants[0], instants[-1]))
    return Rows(kept, sampled, times[kept], warnings=left_out * (len(kept) < len(times)))


def _named(names: list[str], legs: list[str]) -> list[int]:
    found = [name if name in legs else match(name, legs) for name in names]
    if None in found:
        unknown = names[found.index(None)]
        raise ValueError(f"the mission has no leg {quote(unknown)}. {suggest(unknown, legs).rstrip('.')}")
    return [legs.index(name) for name in found if name is not None]


def rows_of(readings: Readings, case: Concept) -> Rows:
    """Raises ValueError where they do not say which each is."""
    count, legs = len(next(iter(readings.values.values()))), list(case.mission or [""])
    if timeline := case.timeline():
        if readings.times is None:
            raise ValueError("this case is followed in time, so its readings need a column 'time [s]'")
        return _in_time(timeline.time, timeline.after_a_jump, readings.times)
    instants = np.array([getattr(leg, "time", None) for leg in case.legs.values()], float)
    if readings.legs and case.mission:
        numbers = _named(readings.legs, legs)
    elif readings.times is not None and len(legs) > 1 and (np.diff(instants) >= 0).all():
        return _in_time(instants, np.ones(len(legs), bool), readings.times)
    elif count == len(legs):
        numbers = list(range(count))
    else:
        advice = "Give a row for each [[mission]] leg, or name each row's leg in a column 'leg'"
        advice = advice if readings.times is None else "To follow a log in time, set cycle.transient = true"
        raise ValueError(
            f"it has {count} rows, and this case has {len(legs)} steady leg{'s' * (len(legs) > 1)}. {advice}"
        )
    return Rows(np.arange(count), lambda values: values[numbers], legs=[legs[number] for number in numbers])
