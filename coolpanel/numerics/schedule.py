"""A quantity that is set at a few of a trajectory's rows, and is linear in time between them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

Neighbours = tuple[np.ndarray, np.ndarray, np.ndarray]
"""For each place that is wanted: the rows on either side of it, and the second one's weight."""


@dataclass(frozen=True, eq=False)
class Schedule:
    times: np.ndarray  # of every row
    knots: np.ndarray  # the rows at which it is set, in order: among them the first, the last and both sides of a jump

    def neighbours(self, places: np.ndarray) -> Neighbours:
        """A place is the number of a row, plus the share of the way to the next."""
        knots, times = self.knots, self.times
        earlier, later = knots[knots.searchsorted(places, "right") - 1], knots[knots.searchsorted(places)]
        span = times[later] - times[earlier]
        elapsed = np.interp(places, np.arange(len(times)), times) - times[earlier]
        return earlier, later, np.where(span > 0, elapsed / np.where(span > 0, span, 1.0), places - earlier)

    def filled(self, values: np.ndarray) -> np.ndarray:
        """For every row, from the values that those at the knots have."""
        earlier, later, share = self.neighbours(np.arange(len(self.times)))
        return values[earlier] + share * (values[later] - values[earlier])


class Trajectory(NamedTuple):
    times: np.ndarray
    heating: np.ndarray  # at each row, in any unit
    most_knots: int

    def schedule(self, is_knot: np.ndarray, is_counted: np.ndarray) -> Schedule:
        """With these knots, and more until enough are counted. Each is the row that those before it serve worst:
        its heating lies furthest from their line, or its time furthest from theirs."""
        times, is_knot = self.times, is_knot.copy()
        jumps = np.flatnonzero(np.diff(times) == 0)
        is_knot[np.r_[0, -1, jumps, jumps + 1]] = True
        heating = self.heating / self.heating.max()
        while True:
            schedule = Schedule(times, np.flatnonzero(is_knot))
            if is_knot.all() or (is_knot & is_counted).sum() >= self.most_knots:
                return schedule
            earlier, later, _ = schedule.neighbours(np.arange(len(times)))
            gap = np.minimum(times - times[earlier], times[later] - times) / np.ptp(times)
            is_knot[(abs(heating - schedule.filled(heating)) + gap).argmax()] = True
