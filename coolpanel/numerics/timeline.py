"""The instants at which a mission is solved in time, and the rule that steps from each to the next.

They follow from the loads alone, so that they are the same for every design and derivatives stay exact. A wall's time
constants are not known beforehand. So after each jump of the loads the steps grow geometrically, which follows every
time constant equally well. They grow more slowly while a front of temperature may be travelling along the coolant.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Self

import numpy as np

from coolpanel.numerics.schedule import Neighbours, Trajectory

START, FLIGHT, STOP, PURGE = range(4)
_BY_INSTANT = ("time", "place", "after_a_jump", "phase", "lit")

_TRAPEZOID = 0.8  # its share in the rule; the rest is BDF2, which ends the ringing of whatever is too quick to follow
_FIRST_STEP = 4e-3  # s; it follows a time constant of ten times this
# A step, over the time since the jump. At the first the rule errs by 0.7 % of an exponential. A front is steeper, and
# steepest in a purge, since a metal's specific heat falls away as it is chilled.
_GROWTH, _IN_A_FRONT, _IN_A_PURGE = 0.4, 0.2, 0.1
# J/m². A front passes when the flux that the coolant is to carry has brought what the wall holds, which lies between.
_HELD = (4e5, 1e7)
_REST = 3000.0  # s
_FEWEST = 20  # a load that varies is sampled at least so often, since heating is not linear in it
_AFTER_A_KINK = 0.02  # the load, as a share of its peak, by which the first step may leave the line that it was on


@dataclass(frozen=True, eq=False)
class Timeline:
    """Each array has an entry for each instant. The first instant is the start, and has no step."""

    time: np.ndarray  # s
    place: np.ndarray  # the number of its leg, plus the share of the way to the next between a trajectory's rows
    after_a_jump: np.ndarray  # then its step is backward Euler's, which needs nothing from before the jump
    phase: np.ndarray
    lit: np.ndarray  # how far the gas and the inlet have come from the temperature at rest, from 0 to 1
    trajectory: Trajectory | None = None  # if its legs are the rows of one

    @classmethod
    def of_legs(cls, durations: Sequence[float], fluxes: Sequence[float]) -> Self:
        """Each leg is constant, and starts with a jump. Its flux is about what its coolant carries, or 0 if dry."""
        timeline = cls._begun(0.0)
        for leg, (duration, flux) in enumerate(zip(durations, fluxes, strict=True)):
            flux = flux and max(flux, fluxes[max(leg - 1, 0)])
            timeline = timeline._then(_filling(duration, partial(_after_a_jump, duration, flux)), leg, FLIGHT)
        return timeline

    @classmethod
    def of_rows(cls, times: np.ndarray, fluxes: Sequence[float], loads: np.ndarray, coarseness: float = 1.0) -> Self:
        """Loads, as (kinds, rows), are linear between the rows. Two rows at one time are a jump."""
        spans, whole = np.diff(times), times[-1] - times[0]
        slopes = np.diff(loads / (abs(loads).max(axis=1, keepdims=True) + 1e-300)) / np.where(spans, spans, np.inf)
        kinks = abs(np.diff(slopes, prepend=0.0)).max(axis=0, initial=0.0)
        parts, jump, allowed = [cls._begun(times[0])], 0, np.inf

        def longest(row: int, elapsed: float) -> float:
            settling = _after_a_jump(whole, fluxes[jump], times[row] - times[jump] + elapsed)
            return min(settling, allowed + _GROWTH * elapsed, whole / _FEWEST)

        for row, (span, kink) in enumerate(zip(spans, kinks, strict=True)):
            if span:
                allowed = min(allowed, coarseness * _AFTER_A_KINK / (kink + 1e-300))
                steps = _filling(span, partial(longest, row))
                allowed, shares = min(allowed + _GROWTH * span, 2 * steps[-1]), np.r_[np.cumsum(steps)[:-1] / span, 1.0]
            else:
                jump, allowed, shares = row + 1, np.inf, np.ones(1)
            time, ones = times[row] * (1 - shares) + times[row + 1] * shares, np.ones(len(shares))
            parts.append(cls(time, row + shares, _first_if(jump >= row, len(time)), np.full(len(time), FLIGHT), ones))
        return cls._joined(parts)

    def with_ramps(self, start: float, stop: float, purged_flux: float | None = None) -> Self:
        """The first leg is led up to, and the last led down from, in these times.

        In a purge it ends at once, and the coolant that carried this flux runs on.
        """
        timeline = self
        if start:
            begun = replace(self._begun(self.time[0]), phase=np.array([START]))
            ramp = begun._then(_filling(start, partial(_in_a_ramp, start)), 0, START)
            ramp = replace(ramp, lit=(ramp.time - ramp.time[0]) / start)
            flight = {name: getattr(self, name)[1:] for name in _BY_INSTANT}
            flight["time"] = flight["time"] + start
            timeline = self._joined([ramp, type(self)(**flight)])
        if stop and purged_flux is not None:
            steps = _filling(stop, partial(_after_a_jump, stop, purged_flux, in_a_front=_IN_A_PURGE))
            timeline = timeline._then(steps, self.place[-1], PURGE)
        elif stop:
            timeline = timeline._then(_filling(stop, partial(_in_a_ramp, stop)), self.place[-1], STOP)
            left = (timeline.time[-1] - timeline.time) / stop
            timeline = replace(timeline, lit=np.where(timeline.phase == STOP, left, timeline.lit))
        return timeline

    def then_at_rest(self) -> Self:
        """After a stop, with the time in which the slowest of structures lags furthest."""
        if self.phase[-1] == FLIGHT:
            return self
        return self._then(_filling(_REST, lambda elapsed: 1.0 + _GROWTH * elapsed), self.place[-1], STOP)

    def refined(self, parts: int) -> Self:
        """With each step in so many equal ones."""
        ends, share = self.between(parts)
        time = self.time[ends] - (1 - share) * self.step[ends]
        place, lit = (self.sampled(x, parts) for x in (self.place, self.lit))
        is_first = np.diff(ends, prepend=-1) > 0
        return type(self)(time, place, self.after_a_jump[ends] & is_first, self.phase[ends], lit)

    def between(self, parts: int) -> tuple[np.ndarray, np.ndarray]:
        """For each instant of the refined timeline, the instant that ends its step, and the share of that step."""
        counts = np.where(self.step > 0, parts, 1)
        return np.repeat(np.arange(self.count), counts), np.concatenate([np.arange(1, n + 1) / n for n in counts])

    def sampled(self, values: np.ndarray, parts: int) -> np.ndarray:
        """Values by instant, along the first axis, at the refined instants. They jump at the start of a step."""
        ends, share = self.between(parts)
        left = np.where(self.after_a_jump[ends], 0.0, 1 - share).reshape(-1, *[1] * (values.ndim - 1))
        return values[ends] + left * (values[self.before[ends]] - values[ends])

    @classmethod
    def _begun(cls, time: float) -> Self:
        return cls(np.array([time], float), np.zeros(1), np.ones(1, bool), np.array([FLIGHT]), np.ones(1))

    @classmethod
    def _joined(cls, parts: Sequence[Self]) -> Self:
        time, place, jumps, phase, lit = (np.concatenate([getattr(x, name) for x in parts]) for name in _BY_INSTANT)
        return cls(time, place, jumps, phase, lit)

    def _then(self, steps: np.ndarray, place: float, phase: int) -> Self:
        ones = np.ones(len(steps))
        added = type(self)(
            self.time[-1] + np.cumsum(steps),
            place * ones,
            _first_if(True, len(steps)),
            np.full(len(steps), phase),
            ones,
        )
        return self._joined([self, added])

    @property
    def count(self) -> int:
        return len(self.time)

    @cached_property
    def step(self) -> np.ndarray:
        return np.diff(self.time, prepend=self.time[0])

    @cached_property
    def before(self) -> np.ndarray:
        return np.maximum(np.arange(self.count) - 1, 0)

    @cached_property
    def leg(self) -> np.ndarray:
        """The nearest, between a trajectory's rows."""
        return np.floor(self.place + 0.5).astype(int)

    @cached_property
    def neighbours(self) -> Neighbours:
        earlier = np.floor(self.place).astype(int)
        return earlier, np.ceil(self.place).astype(int), self.place - earlier

    def interpolated(self, by_leg: np.ndarray) -> np.ndarray:
        earlier, later, share = self.neighbours
        return by_leg[earlier] + share.reshape(-1, *[1] * (by_leg.ndim - 1)) * (by_leg[later] - by_leg[earlier])

    @cached_property
    def coefficients(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """(k, a, b) of the rule Δy = k Δy_before + Δt (a f + b f_before), for dy/dt = f. It is of second order."""
        last, is_smooth = self.step[self.before], ~self.after_a_jump
        ratio = is_smooth * self.step / np.where(last, last, np.inf)
        bdf2, past = (1 - _TRAPEZOID) * ratio / (1 + ratio), is_smooth * _TRAPEZOID / 2
        return ratio * bdf2 / (1 + bdf2), (1 - past) / (1 + bdf2), past / (1 + bdf2)

    @cached_property
    def own_share(self) -> np.ndarray:
        """Of its step, in a sum over time by the trapezoidal rule. The instant before a jump has no share of it."""
        return np.where(self.after_a_jump, 1.0, 0.5)


def _after_a_jump(whole: float, flux: float, elapsed: float, in_a_front: float = _IN_A_FRONT) -> float:
    """The longest step."""
    first = min(_FIRST_STEP, whole / 50)
    if not flux:
        return first + _GROWTH * elapsed
    begins, ends = (held / flux for held in _HELD)
    slowed = min(_GROWTH * elapsed, in_a_front * max(elapsed, begins))
    return first + slowed + (_GROWTH - in_a_front) * max(elapsed - ends, 0.0)


def _in_a_ramp(whole: float, elapsed: float) -> float:
    return min(whole / 200 + _GROWTH * elapsed, whole / 10)


def _filling(span: float, longest: Callable[[float], float]) -> np.ndarray:
    """Steps that fill a span, each about as long as is allowed after those before it."""
    steps = [elapsed := longest(0.0)]
    while elapsed < span * (1 - 1e-9):
        steps.append(longest(elapsed))
        elapsed += steps[-1]
    return np.array(steps) * (span / elapsed if span else 0.0)


def _first_if(is_so: bool, count: int) -> np.ndarray:
    return (np.arange(count) == 0) & is_so
