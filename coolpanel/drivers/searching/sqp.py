"""SciPy's SLSQP on whole vectors of limits, stepping back from any point at which the model fails."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from scipy.optimize import minimize

from coolpanel.drivers.searching import many_limits

_MOST_FAILURES = 4  # after these the search is creeping toward an edge that it cannot cross
_LONG_LINE, _MOST_LONG_LINES = 6, 3  # trials in one line search; so many such show that SLSQP has lost its way
_PENALTY = 1e4  # added to the objective of a failed point, so that the line search shortens its step
_ROUNDING = 1e-5  # as the tolerance on a limit
_MANY_LIMITS = 2000


class _Blocked(Exception):
    pass


class _Evaluations:
    """SLSQP asks for the objective and the limits apart, and the model gives both at once."""

    def __init__(self, values: Callable[[np.ndarray], np.ndarray], slopes: Callable[[], np.ndarray]) -> None:
        self._values, self._slopes = values, slopes
        self.point: Any = None
        self.found: Any = None
        self.sound: Any = None  # the last values that were finite
        self.matrix: Any = None
        self.failures = self.trials = self.long_lines = 0
        self.slack: object = 0.0

    def begin(self, point: np.ndarray) -> None:
        """A limit that nothing free can move may sit a rounding error over, and SLSQP would then take no step."""
        limits = self.values(point)[1:]
        if (is_just_over := (limits > 0) & (limits < _ROUNDING)).any():
            self.slack = limits * (is_just_over & (abs(self.derivatives(point)[1:]).max(axis=1) < _ROUNDING))

    def limits(self, point: np.ndarray) -> np.ndarray:
        return self.values(point)[1:] - self.slack

    def values(self, point: np.ndarray) -> np.ndarray:
        if not np.array_equal(point, self.point):
            self.point, self.matrix, self.found = point.copy(), None, self._values(point)
            self.trials += 1
            if np.isfinite(self.found).all():
                self.sound = self.found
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


def _by_slsqp(model: _Evaluations, bounds: np.ndarray, accuracy: float, iterations: int) -> tuple[np.ndarray, bool]:
    found = minimize(
        lambda x: model.values(x)[0],
        model.point,
        jac=lambda x: model.derivatives(x)[0].copy(),
        bounds=bounds,
        constraints={"type": "ineq", "fun": lambda x: -model.limits(x), "jac": lambda x: -model.derivatives(x)[1:]},
        method="SLSQP",
        options={"maxiter": iterations, "ftol": accuracy},
    )
    return found.x, bool(found.success)


def _in_a_trust_region(
    model: _Evaluations, bounds: np.ndarray, accuracy: float, iterations: int
) -> tuple[np.ndarray, bool]:
    def values(point: np.ndarray) -> np.ndarray:
        return np.r_[model.values(point)[0], model.limits(point)]

    return many_limits.minimise(values, model.derivatives, model.point, bounds, accuracy, iterations)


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
        solve = _in_a_trust_region if len(model.found) > _MANY_LIMITS else _by_slsqp
        ended, has_arrived = solve(model, np.transpose(bounds)[free], accuracy, iterations)
        if np.isfinite(ended).all():
            model.values(ended)
        return has_arrived
    return False
