"""The local solver: from one start to the nearest optimum, restoring feasibility if it must."""

import numpy as np
from openmdao.core.driver import Driver

from coolpanel.drivers.searching import backends, edges
from coolpanel.drivers.searching.optimality import least_violation, optimality
from coolpanel.drivers.searching.ranking import DISTINCT, merit
from coolpanel.drivers.searching.search import Search, SearchDriver
from coolpanel.drivers.searching.sqp import minimise
from coolpanel.drivers.searching.starts import Start

_ACCURACIES = (1e-6, 1e-9)  # of the scaled objective: in a first attempt, and in any later one
_ATTEMPTS = 4
_SAME = 1e-3  # in scaled sizes: a search that is brought back this near to its start would only go round again
_STRAYED = 10.0  # times the least violation of this start
_SETTLINGS, _FIRST_REACH = 8, 0.1
_MOST_EDGES = 12
_ROUGH, _HOPELESS = 0.2, 1.5  # per cent: a search that is this rough, and ends this far behind, is not finished
_BESIDE = 0.5  # in every scaled size
_LEAST_GAIN = 0.01  # per cent


class SlsqpDriver(SearchDriver):
    """SciPy's SLSQP as an OpenMDAO driver. Unlike the stock one, it steps back from a design that fails."""

    def __init__(self, search: Search, accuracy: float) -> None:
        super().__init__(search)
        self.accuracy = accuracy

    def run(self) -> bool:
        search = self.search

        def values(design: np.ndarray) -> np.ndarray:
            search.record(design, "SLSQP")
            return np.r_[search.objective, search.excesses, search.edges @ np.r_[design, 1.0]]

        def derivatives() -> np.ndarray:
            found = search.gradients()
            return np.vstack([found, search.edges[:, :-1]]) if len(search.edges) else found

        bounds = search.lower, search.upper
        return not minimise(values, derivatives, search.design, bounds, self.accuracy, search.settings.iterations)


def gradient_drivers(search: Search) -> list[Driver]:
    if search.settings.backend == "pyoptsparse":
        return [backends.gradient_driver(search, accuracy) for accuracy in _ACCURACIES]
    return [SlsqpDriver(search, accuracy) for accuracy in _ACCURACIES]


def _restore(search: Search, start: np.ndarray) -> None:
    """Search for the least violation from where the optimiser ended, unless it strayed far from the limits.

    It may then have left the wall in a runaway state too, so the search goes back to the nearest design, from cold.
    """
    if search.rank.violation > _STRAYED * search.best_rank.violation > 0:
        search.model.forget_solution()
        least_violation(search, search.best)
    else:
        least_violation(search, search.design if np.isfinite(search.rank.violation) else start)


def _converge(search: Search, drivers: list[Driver], design: np.ndarray) -> None:
    """Run the driver until its design is shown to be optimal, it makes no more progress, or the model fails.

    SLSQP can stall on a stale Hessian, and a fresh start cures that. It says little about a case with no
    solution, so a design that ends outside the limits goes to a search for the least violation.
    """
    for attempt in range(_ATTEMPTS):
        search.drive(drivers[min(attempt, 1)], design)
        ended = search.design
        if not search.is_finite:
            return
        if search.rank.violation > 0:
            _restore(search, design)
            if search.rank.violation > 0 or (attempt and np.allclose(search.design, design, rtol=0, atol=_SAME)):
                return
        elif (check := optimality(search)).holds:
            search.prefer(check.tie)
            return
        elif attempt and np.allclose(ended, design, rtol=0, atol=1e-9):
            return
        design = search.design


def descend(search: Search, drivers: list[Driver], design: np.ndarray) -> None:
    """Find the nearest optimum. If a region in which the model fails is in the way, go on along its edge."""
    search.last_sound = None
    with search.switched_on():
        _converge(search, drivers, design)
        _follow_edges(search)


def _follow_edges(search: Search) -> None:
    own, reached = [SlsqpDriver(search, accuracy) for accuracy in _ACCURACIES], np.inf
    for _ in range(_MOST_EDGES):
        if search.last_sound is None:
            break
        if not search.is_finite:
            design = edges.cutting_plane(search, search.last_sound, search.last_failed)
        elif search.on_edges.any() and (now := merit(*search.rank)) < reached - _LEAST_GAIN:
            # An edge may curve away from its plane, so it is found afresh until that gains nothing.
            design, reached, search.edges = search.design, now, search.edges[:0]
        else:
            break
        _converge(search, own, design)
    search.edges = search.edges[:0]


def _is_promising(search: Search) -> bool:
    """Whether a rough search has ended neither far behind the best, nor beside an optimum that is known already."""
    best = min(search.best_rank, search.rank_to_beat)
    return (best.violation > 0 or search.objective < best.objective + _HOPELESS) and not any(
        abs(search.objective - known.rank.objective) < DISTINCT and abs(search.design - known.design).max() < _BESIDE
        for known in search.attempts
        if known.status == "optimal"
    )


def challenge(search: Search, drivers: list[Driver], design: np.ndarray) -> None:
    """Descend from a design, unless a rough search shows that it leads to nothing better than the best."""
    with search.switched_on():
        arrived = search.drive(SlsqpDriver(search, _ROUGH), design)
        if is_outside := not arrived and 0 < search.rank.violation < np.inf:
            _restore(search, design)
    if is_outside:
        if search.rank.violation == 0:
            descend(search, drivers, search.design)
    elif not arrived:
        descend(search, drivers, design)
    elif _is_promising(search):
        descend(search, drivers, search.design)


def _fitted(search: Search, design: np.ndarray, kind: np.ndarray) -> np.ndarray:
    """The other sizes, roughly fitted to those that make a kind of design."""
    with search.switched_on(), search.held(kind, design):
        search.drive(SlsqpDriver(search, _ROUGH), design)
    return search.best if np.isfinite(search.best_rank.violation) else design


def settle(search: Search, drivers: list[Driver]) -> None:
    """If the best design is one that the optimiser only passed through, go on from it within move limits."""
    if search.best is search.preferred or search.obstacle:
        return
    reach = _FIRST_REACH
    for _ in range(_SETTLINGS):
        start, before = search.best, search.best_rank.objective
        search.analyze(start)
        if search.rank.violation > 0 or optimality(search).holds or edges.is_near_a_jump(search):
            return
        with search.near(start, reach):
            descend(search, drivers, start)
        reach *= 1.5 if search.best_rank.objective < before - _LEAST_GAIN else 0.2


def solve(search: Search, drivers: list[Driver], start: Start) -> None:
    design = start.design if start.kind is None else _fitted(search, start.design, start.kind)
    if start.effort == "restored":
        with search.switched_on():
            least_violation(search, design)
        if search.rank.violation == 0:
            descend(search, drivers, search.design)
    elif start.effort == "screened":
        challenge(search, drivers, design)
    else:
        descend(search, drivers, design)
    if search.best_rank < search.rank_to_beat:
        settle(search, drivers)
