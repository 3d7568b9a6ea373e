"""Whether a design is a least one, and what each limit costs, from the Karush-Kuhn-Tucker conditions."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares, nnls

from coolpanel.components.goals import OBJECTIVE_SCALE, USAGE_OFFSET
from coolpanel.drivers.searching.ranking import ALLOWED_EXCESS, NEAR_TIE, TOLERANCE
from coolpanel.drivers.searching.search import ACTIVE, Search
from coolpanel.drivers.searching.sqp import minimise
from coolpanel.groups.lane import STREAK

# Of the scaled objective's derivative: with mass, a size 1 % different then gains two parts in a million.
_STATIONARY = 0.02
_FIRM, _NEAR = 100.0, 0.02
_MOST_OBSTACLES, _LEAST_GAIN = 4, 0.005  # of a broken limit's usage, per share more of what is in its way
_GIVE = 1e-3  # of a broken limit, so that the designs which break it no further are more than a point
_MARGIN = 1e-3  # aiming so far inside the limits gets there in a few steps, where aiming at them is slow to arrive


@dataclass(frozen=True)
class Optimality:
    residual: float  # the steepest derivative of the objective that no active limit or bound accounts for
    multipliers: np.ndarray  # for each excess: the share of the objective saved per share more of that limit

    @property
    def holds(self) -> bool:
        return self.residual < _STATIONARY

    @property
    def tie(self) -> float:
        """Twice what a design could gain on this one by using up the tolerance of each limit, or a little at least."""
        return max(NEAR_TIE, 2 * OBJECTIVE_SCALE * TOLERANCE * self.multipliers.sum())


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


def least_violation(search: Search, design: np.ndarray, firm: np.ndarray | bool = False) -> None:
    """Search from a design for the least sum of squared excesses, which is zero if any design exists.

    The excesses that are `firm` weigh so much that it keeps within them, if it can.
    """
    if not (search.lower < search.upper).any():
        return
    _aim_inside(search, design, firm, _MARGIN)
    if search.rank.violation > 0 and search.excesses.max() < _MARGIN:  # limits that pinch leave no room inside
        _aim_inside(search, search.design, firm, 0.0)


def _aim_inside(search: Search, design: np.ndarray, firm: np.ndarray | bool, margin: float) -> None:
    free = search.lower < search.upper
    margins, weights = np.where(firm, 2 * margin, margin), np.where(firm, _FIRM, 1.0)

    def violations(values: np.ndarray) -> np.ndarray:
        design[free] = values
        search.analyze(design)
        return weights * np.nan_to_num(np.maximum(search.excesses + margins, 0), nan=10.0, posinf=10.0)

    def derivatives(values: np.ndarray) -> np.ndarray:
        if not np.array_equal(values, search.design[free]):
            violations(values)
        return np.nan_to_num(search.gradients()[1:, free]) * (weights * (search.excesses > -margins))[:, None]

    def stop_when_feasible(values: np.ndarray) -> None:
        if search.rank.violation == 0:
            raise StopIteration

    design, bounds = np.clip(design, search.lower, search.upper), (search.lower[free], search.upper[free])
    gtol = 1e-8 if margin else 1e-14
    fit = least_squares(
        violations, design[free], derivatives, bounds, ftol=1e-5, gtol=gtol, max_nfev=60, callback=stop_when_feasible
    )
    violations(fit.x)


def _keep_within_the_supply(search: Search) -> None:
    """A search trades a little of the wall's excess for any amount of pumping, which would hide the wall's own."""
    limits, nearest = search.model.plan.limits, search.design
    is_supply, broken = np.array([limits[name].is_supply for name in search.limit_of_row]), search.excesses > 0
    if (search.excesses[is_supply] > _NEAR).any() and (broken & ~is_supply).any():
        with search.held(search.switched_off, 0.0):
            least_violation(search, nearest, is_supply)
        search.model.forget_solution()
        search.analyze(search.design)
        if not np.isfinite(search.rank.violation):
            search.analyze(nearest)


def obstacles(search: Search, limit: str) -> list[str]:
    """The other limits and the bounds that most keep a broken limit from closing, at the design last analysed."""
    names, excesses, design = search.limit_of_row, search.excesses, search.design
    free, gradients = (search.lower < search.upper) & ~search.switched_off, search.gradients()[1:]
    alike = np.char.replace(names, f"{STREAK}_", "") == limit.replace(f"{STREAK}_", "")
    others, identity = (excesses > -_NEAR) & ~alike, np.eye(len(design))
    ends = {"least": (design < search.lower + _NEAR) & free, "most": (design > search.upper - _NEAR) & free}
    labels = [*names[others], *(f"{key} at its {end}" for end, at in ends.items() for key in np.array(search.keys)[at])]
    normals = np.vstack([gradients[others], -identity[ends["least"]], identity[ends["most"]]])[:, free].T
    if not (normals.size and np.isfinite(gradients).all()):
        return []
    worst = np.where(names == limit, excesses, -np.inf).argmax()
    weights, _ = nnls(normals, -gradients[worst, free], maxiter=100 * len(labels))
    gains = {label: weights[np.array(labels) == label].sum() for label in dict.fromkeys(labels)}
    ranked = sorted(gains, key=gains.__getitem__, reverse=True)[:_MOST_OBSTACLES]
    return [str(label) for label in ranked if gains[label] > max(_LEAST_GAIN, 0.1 * gains[ranked[0]])]


def lighten(search: Search) -> None:
    """Make the least-violating design a sensible one: the best that breaks no limit by noticeably more."""
    search.analyze(search.best)
    if search.model.plan.rules.supply_first:
        _keep_within_the_supply(search)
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
