"""From a case's legs and its [cycle] to the instants at which it is solved, and the wiring of their clock."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from coolpanel.catalogue import built_in
from coolpanel.errors import InputError
from coolpanel.groups.plan import Plan
from coolpanel.inputs.sections.cycle import Cycle
from coolpanel.numerics.schedule import Trajectory
from coolpanel.numerics.timeline import FLIGHT, Timeline
from coolpanel.properties.provenance import caution

MAX_STATIONS_IN_ALL_INSTANTS = 40_000
FULLY_LIT = {f"heating_{name}": f"lit_{name}" for name in ("source", "coefficient")}  # the heating before its ramp
_LEAST_FLUX = 1.0  # W/m², so that only a dry leg has none
_COARSENESS = (1.0, 2.0, 4.0, 8.0, np.inf)  # tried in turn on a noisy trajectory; the result says what that costs


def timeline_of(
    cycle: Cycle,
    legs: Mapping[str, Any],
    loads: Callable[[], Sequence[Sequence[float]]],
    wet: Sequence[bool],
    stations: int,
) -> Timeline | None:
    """`loads` gives a few measures of each leg's heating, whose corners a trajectory's steps must follow.

    The first is roughly its heat flux.
    """
    if not cycle.transient:
        return None
    measures = np.array([*loads(), wet], float)
    fluxes = list(np.maximum(measures[0], _LEAST_FLUX) * wet)
    if (times := _times(legs)) is None:
        if not any(durations := [float(leg.duration) for leg in legs.values()]):
            raise InputError(f"{next(iter(legs))}.duration: with cycle.transient the flight must last some time.")
        candidates: Any = [Timeline.of_legs(durations, fluxes)]
    else:
        candidates = (Timeline.of_rows(times, fluxes, measures, coarseness) for coarseness in _COARSENESS)
    trajectory = None if times is None else Trajectory(times, np.maximum(measures[0], _LEAST_FLUX), cycle.flow_points)
    for candidate in candidates:
        timeline = candidate.with_ramps(*cycle.ramps, fluxes[-1] if cycle.purge else None).refined(cycle.refinement)
        if timeline.count * stations <= MAX_STATIONS_IN_ALL_INSTANTS:
            return replace(timeline, trajectory=trajectory)
    advice = "Use fewer stations" + ", or give the legs as a trajectory of instants" * (times is None and len(legs) > 1)
    raise InputError(
        f"cycle.{'refinement' if cycle.refinement > 1 else 'transient'}: {timeline.count} instants of {stations} "
        f"stations are more than the limit of {MAX_STATIONS_IN_ALL_INSTANTS} in all. {advice}."
    )


def _times(legs: Mapping[str, Any]) -> np.ndarray | None:
    """Of a trajectory's rows."""
    times = {prefix: getattr(leg, "time", None) for prefix, leg in legs.items()}
    if all(time is None for time in times.values()):
        return None
    if missing := [prefix for prefix, time in times.items() if time is None]:
        raise InputError(f"{missing[0]}.time: missing. With cycle.transient every leg has a time, or none has.")
    found = np.array(list(times.values()), float)
    if (goes_back := np.diff(found) < 0).any():
        raise InputError(f"{list(times)[goes_back.argmax() + 1]}.time: this is earlier than the leg before it.")
    if found[0] == found[-1]:
        raise InputError(f"{list(times)[-1]}.time: the legs span no time. Leave it out for a leg that is constant.")
    return found


def add_clock(plan: Plan, wet: Sequence[bool]) -> None:
    """Give `duration`, which is now each instant's, and the `clock_` variables."""
    assert plan.timeline
    plan.constants["clock_leg_duration"] = durations = plan.constants["duration"]
    rename = {name: name for name in ("duration", "cycle_start", "cycle_stop")}
    options = {"timeline": plan.timeline, "nominal": np.array(durations, float), "wet": np.array(wet, float)}
    plan.condition("clock", built_in("Clock"), None, rename, over_legs=True, **options)
    flown = plan.timeline.step[plan.timeline.phase == FLIGHT].sum()
    text = f"The legs' durations add up to {sum(durations):.6g} s, but their times span {flown:.6g} s, which is used."
    plan.notes.append(lambda: caution(text, not np.isclose(sum(durations), flown, rtol=1e-3)))


def has_ramps(plan: Plan) -> bool:
    return bool(plan.timeline and (plan.timeline.phase != FLIGHT).any())


def from_the_clock(*names: str) -> dict[str, str]:
    return {name: f"clock_{name}" for name in names} | {"cycle_temperature": "cycle_temperature"}


def add_inlet_temperature(plan: Plan, temperature: float) -> None:
    if not has_ramps(plan):
        plan.constants["inlet_temperature"] = temperature
        return
    plan.constants["supply_temperature"] = temperature
    plan.condition("inlet_ramp", built_in("InletRamp"), "", from_the_clock("lit"))
