"""Whether a design is a least one, and what each limit costs, from the Karush-Kuhn-Tucker conditions."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares, nnls

from coolpanel.components.goals import OBJECTIVE_SCALE, USAGE_OFFSET
from coolpanel.drivers.searching.ranking import ALLOWED_EXCESS
from coolpanel.drivers.searching.search import ACTIVE, Search
from coolpanel.drivers.searching.sqp import minimise

# Of the scaled objective's derivative: with mass, a size 1 % different then gains two parts in a million.
_STATIONARY = 0.02
_GIVE = 1e-3  # of a broken limit, so that the designs which break it no further are more than a point


@dataclass(frozen=True)
class Optimality:
    residual: float  # the steepest derivative of the objective that no active limit or bound accounts for
    multipliers: np.ndarray  # for each excess: the share of the objective saved per share more of that limit

    @property
    def holds(self) -> bool:
        return self.residual < _STATIONARY


def optimality(search: Search) -> Optimality:
    """At the design last analysed. The multipliers are found here, and owe nothing to the optimiser's."""
    free = (search.lower < search.upper) & ~search.switched_off
    if not free.any():
        return Optimality(0.0, np.zeros(len(search.excesses)))
    gradients = np.vstack([search.gradients(), search.edges[search.on_edges, :-1]])[:, free]
    excesses = np.r_[search.excesses, np.zeros(search.on_edges.sum())]
    found = stationarity(gradients, excesses, search.design[free], search.lower[free], search.upper[free])
    return Optimality(found.residual, found.multipliers[: len(search.excesses)])


def stationarity(
    gradients: np.ndarray, excesses: np.ndarray, design: np.ndarray, lower: np.ndarray, upper: np.ndarray
) -> Optimality:
    """From the derivatives of the objective, in the first row, and of each excess."""
    multipliers, active, identity = np.zeros(len(excesses)), excesses > -ACTIVE, np.eye(len(design))
    at_lower, at_upper = design < lower + ACTIVE, design > upper - ACTIVE
    normals = np.vstack([gradients[1:][active], -identity[at_lower], identity[at_upper], np.zeros(len(design))]).T
    if not (np.isfinite(normals).all() and np.isfinite(gradients[0]).all()):
        return Optimality(np.inf, multipliers)
    weights, _ = nnls(normals, -gradients[0], maxiter=100 * normals.shape[1])
    multipliers[active] = weights[: active.sum()] / (OBJECTIVE_SCALE * (1 + USAGE_OFFSET))
    return Optimality(abs(gradients[0] + normals @ weights).max(), multipliers)


def least_violation(search: Search, design: np.ndarray) -> None:
    """Search from a design for the least sum of squared excesses, which is zero if any design exists."""
    free = search.lower < search.upper
    if not free.any():
        return
    margin = 1e-3  # aiming just inside the limits gets there in a few steps, where aiming at them never arrives

    def violations(values: np.ndarray) -> np.ndarray:
        design[free] = values
        search.analyze(design)
        return np.nan_to_num(np.maximum(search.excesses + margin, 0), nan=10.0, posinf=10.0)

    def derivatives(values: np.ndarray) -> np.ndarray:
        if not np.array_equal(values, search.design[free]):
            violations(values)
        return np.nan_to_num(search.gradients()[1:, free]) * (search.excesses > -margin)[:, None]

    def stop_when_feasible(values: np.ndarray) -> None:
        if search.rank.violation == 0:
            raise StopIteration

    design, bounds = np.clip(design, search.lower, search.upper), (search.lower[free], search.upper[free])
    fit = least_squares(
        violations, design[free], derivatives, bounds, ftol=1e-5, max_nfev=60, callback=stop_when_feasible
    )
    violations(fit.x)


def lighten(search: Search) -> None:
    """Make the least-violating design a sensible one: the best that breaks no limit by noticeably more."""
    search.analyze(search.best)
    allowed = np.where(search.excesses > ALLOWED_EXCESS, search.excesses + _GIVE, 0.0)
    lightest = (search.rank.objective, search.design)

    def values(design: np.ndarray) -> np.ndarray:
        nonlocal lightest
        search.analyze(design)
        if (search.excesses < allowed + ALLOWED_EXCESS).all() and search.rank.objective < lightest[0]:
            lightest = search.rank.objective, search.design
        return np.r_[search.objective, search.excesses - allowed]

    with search.held(search.switched_off, 0.0):
        minimise(values, search.gradients, search.design, (search.lower, search.upper), 1e-3, 40)
    if search.best_rank.violation > 0:
        search.best = lightest[1]
