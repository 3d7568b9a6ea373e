"""What the pieces that join one instant to the next share. Each is added `over_legs`, so a point is a whole flight."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from coolpanel.components.piece import Equations, Inputs, March, Outputs, solve_march
from coolpanel.components.variables import SHARED, field, point
from coolpanel.numerics.dual import Value, real, take, where
from coolpanel.numerics.timeline import FLIGHT, Timeline

STEP = {"time_step": point("s", 0.5, "time since the instant before")}
REST = {"cycle_temperature": point("K", 293.0, "temperature of the whole wall before it starts")}
WET = {"is_wet": point("unitless", 1.0, "1 while the coolant flows, and 0 while the wall is dry")}
_EXAMPLE = Timeline(np.array([0, 1, 3, 4.0]), np.arange(4) / 3, np.arange(4) < 2, np.full(4, FLIGHT), np.ones(4))


class OverInstants(Equations):
    """Its columns are each instant's in turn."""

    settings: Any = {"timeline": _EXAMPLE}

    def rows(self, name: str) -> int:
        return 1 if name in self.once else self.timeline.count


class AtColumns:
    """Inputs, each taken at these columns, or at any that `which` gives for its name."""

    def __init__(self, v: Inputs, which: slice | Callable[[str], np.ndarray | None]) -> None:
        self.as_given, self._which = v, which

    def __getattr__(self, name: str) -> Value:
        value, columns = getattr(self.as_given, name), self._which(name) if callable(self._which) else self._which
        found = vars(self)[name] = value if columns is None else take(value, columns)
        return found


class OverInstantsAndStations(OverInstants):
    """Its equations see every input at each station of each instant."""

    def bind(self, v: Inputs) -> Inputs:
        return super().bind(AtColumns(v, self.columns_taken))

    def columns_taken(self, name: str) -> np.ndarray | None:
        """For each column, the one of this input to take. None if it has them all."""
        return self.instant if self.columns(name) == self.timeline.count else None

    @cached_property
    def instant(self) -> np.ndarray:
        """Of each column."""
        return np.repeat(np.arange(self.timeline.count), self.stations.count)

    @cached_property
    def is_first(self) -> np.ndarray:
        return 1.0 * (self.instant == 0)

    @cached_property
    def earlier(self) -> np.ndarray:
        """For each column, that of its station an instant before. The first instant has itself."""
        return np.arange(len(self.instant)) - self.stations.count * (self.instant > 0)


class Lag(OverInstantsAndStations, March):
    """A first-order lag, τ dy/dt = x - y. Each step is exact for an x that is linear across it."""

    variables = STEP | {
        "target": SHARED["coolant_temperature"],
        "time_constant": field("s", 2.0, "time in which the lagging part comes within 1/e of a step"),
        "start": REST["cycle_temperature"],
        "lagged": field("K", 450.0, "temperature of the part that lags"),
    }

    def lag(self, v: Inputs) -> tuple[Value, Value, Value]:
        """x, τ, and the value of y at the start."""
        return v.target, v.time_constant, v.start

    def equations(self, v: Inputs) -> Outputs:
        target, time_constant, start = self.lag(v)
        reach = v.time_step / time_constant
        is_short = real(reach) < 1e-4
        long = where(is_short, 1.0, reach)
        kept, mean = np.exp(-reach), where(is_short, 1 - reach / 2 + reach**2 / 6, -np.expm1(-long) / long)
        earlier = (mean - kept) * ~self.timeline.after_a_jump[self.instant]
        gain = (1 - kept - earlier) * target + earlier * take(target, self.earlier)
        return {"lagged": (gain + self.is_first * start, [(self.earlier, kept * (1 - self.is_first))])}

    def evaluate(self, v: Inputs, points: int) -> Outputs:
        """With time along the rows, it is a march like any other."""
        gain, [(_, kept)] = self.equations(v)["lagged"]
        shape, instants = (points, self.timeline.count, self.stations.count), self.timeline.count
        gain, kept = (
            np.broadcast_to(x, (points, len(self.instant))).reshape(shape).swapaxes(1, 2).reshape(-1, instants)
            for x in (gain, kept)
        )
        found = solve_march(gain, [(self.timeline.before, kept)], gain.shape)
        return {"lagged": found.reshape(points, -1, instants).swapaxes(1, 2).reshape(points, -1)}
