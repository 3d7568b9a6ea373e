"""SciPy's SLSQP on whole vectors of limits, stepping back from any point at which the model fails."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from scipy.optimize import minimize

_MOST_FAILURES = 4  # after these the search is creeping toward an edge that it cannot cross
_LONG_LINE, _MOST_LONG_LINES = 6, 3  # trials in one line search; so many such show that SLSQP has lost its way
_PENALTY = 1e4  # added to the objective of a failed point, so that the line search shortens its step
_ROUNDING = 1e-5  # as the tolerance on a limit
_ROWS_PER_VARIABLE, _FEWEST_SCREENED = 8, 2000


class _Blocked(Exception):
    pass


class _Screen:
    """The few limits that SLSQP is shown, out of a mission's many thousands. Its time goes with their number.

    It knows a limit only by its place, and remembers nothing of one that did not bind. So the limits that bound its
    last step keep their places, and the other places go to whichever limits now look likeliest to bind.
    """

    def __init__(self, count: int) -> None:
        self.rows, self.kept = np.full(count, -1), np.zeros(count, bool)
        self._from: Any = None

    def stepping_from(self, point: np.ndarray, limits: np.ndarray, slopes: np.ndarray) -> None:
        self._from = point, limits[self.rows], slopes[self.rows]
        # For each variable and each way that it can move, the limit that it would meet first.
        rates = slopes / np.maximum(-limits, 1e-3)[:, None]
        self._guards = np.r_[rates.argmax(axis=0), rates.argmin(axis=0)]

    def choose(self, point: np.ndarray, limits: np.ndarray) -> None:
        if self._from:  # the first point of a line search is the whole step
            start, before, derivatives = self._from
            self.kept, self._from = (self.rows >= 0) & (before + derivatives @ (point - start) > -1e-6), None
        priority = limits.copy()
        priority[self._guards], priority[self.rows[self.kept]] = 1e9, np.inf
        wanted = np.argpartition(-priority, len(self.rows))[: len(self.rows)]
        self.rows[~np.isin(self.rows, wanted)] = np.setdiff1d(wanted, self.rows)


class _Evaluations:
    """SLSQP asks for the objective and the limits apart, and the model gives both at once."""

    def __init__(self, values: Callable[[np.ndarray], np.ndarray], slopes: Callable[[], np.ndarray]) -> None:
        self._values, self._slopes = values, slopes
        self.point: Any = None
        self.found: Any = None
        self.sound: Any = None  # the last values that were finite
        self.matrix: Any = None
        self.failures = self.trials = self.long_lines = 0
        self.screen: _Screen | None = None
        self.slack: object = 0.0

    def begin(self, point: np.ndarray) -> None:
        """A limit that nothing free can move may sit a rounding error over, and SLSQP would then take no step."""
        limits = self.values(point)[1:]
        if (is_just_over := (limits > 0) & (limits < _ROUNDING)).any():
            self.slack = limits * (is_just_over & (abs(self.derivatives(point)[1:]).max(axis=1) < _ROUNDING))
        count = _ROWS_PER_VARIABLE * len(point) + 200
        if len(limits) > max(2 * count, _FEWEST_SCREENED):
            self.screen = _Screen(count)
            self.screen.stepping_from(point, limits, self.derivatives(point)[1:])
            self.screen.choose(point, limits)

    def limits(self, point: np.ndarray) -> np.ndarray:
        limits = self.values(point)[1:] - self.slack
        return limits[self.screen.rows] if self.screen else limits

    def limit_slopes(self, point: np.ndarray) -> np.ndarray:
        derivatives = self.derivatives(point)[1:]
        if not self.screen:
            return derivatives
        self.screen.stepping_from(self.point, self.found[1:], derivatives)
        return derivatives[self.screen.rows]

    def values(self, point: np.ndarray) -> np.ndarray:
        if not np.array_equal(point, self.point):
            self.point, self.matrix, self.found = point.copy(), None, self._values(point)
            self.trials += 1
            if np.isfinite(self.found).all():
                self.sound = self.found
                if self.screen:
                    self.screen.choose(point, self.found[1:])
            elif self.sound is None or (failures := self.failures + 1) == _MOST_FAILURES:
                raise _Blocked
            else:
                self.failures, self.found = failures, np.r_[self.sound[0] + _PENALTY, self.sound[1:]]
        return self.found

    def derivatives(self, point: np.ndarray) -> np.ndarray:
        if self.values(point) is not self.sound:
            raise _Blocked
        if self.matrix is None:
            self.trials, self.long_lines = 0, self.long_lines + (self.trials >= _LONG_LINE)
            if self.long_lines == _MOST_LONG_LINES:
                raise _Blocked
            self.matrix = self._slopes()
        if not np.isfinite(self.matrix).all():
            raise _Blocked
        return self.matrix


def minimise(
    values: Callable[[np.ndarray], np.ndarray],
    slopes: Callable[[], np.ndarray],
    start: np.ndarray,
    bounds: tuple[np.ndarray, np.ndarray],
    accuracy: float,
    iterations: int,
) -> bool:
    """Minimise the first of `values`, with the rest at or below zero. Says whether SLSQP thinks it has.

    `slopes` gives their Jacobian at the point last evaluated. That point is also where the search ended.
    """
    point, free = np.clip(start, *bounds), bounds[0] < bounds[1]
    if not free.any():
        return bool(np.isfinite(values(point)).all())

    def whole(moving: np.ndarray) -> np.ndarray:
        point[free] = moving
        return values(np.clip(point, *bounds))

    model = _Evaluations(whole, slopes if free.all() else lambda: slopes()[:, free])
    with suppress(_Blocked):
        model.begin(point[free])
        found = minimize(
            lambda x: model.values(x)[0],
            point[free],
            jac=lambda x: model.derivatives(x)[0].copy(),
            bounds=np.transpose(bounds)[free],
            constraints={"type": "ineq", "fun": lambda x: -model.limits(x), "jac": lambda x: -model.limit_slopes(x)},
            method="SLSQP",
            options={"maxiter": iterations, "ftol": accuracy},
        )
        if np.isfinite(found.x).all():
            model.values(found.x)
        return bool(found.success)
    return False
