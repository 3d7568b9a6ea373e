"""What is tried before a case is called infeasible, since the design of least violation is only a local one."""

from collections.abc import Callable

import numpy as np

from coolpanel.components.goals import usage
from coolpanel.drivers import genetic, slsqp
from coolpanel.drivers.optimality import least_violation, lighten
from coolpanel.drivers.search import Search
from coolpanel.groups.parts.flow import WAYS

_FLOODS = 4.0, 16.0  # times the flow
_NARROW = 1.05  # the worst usage of a miss that is worth an evolution
_NEARER = 0.5  # of the violation, for a design that still misses to take the place of the first
_MOST_VALUES = 3_000_000  # in one of its generations, which then takes about a second


def run(driver: Callable[[Search], None], search: Search) -> None:
    """Run a driver, and again if there is reason to think that it ended outside the limits needlessly."""
    start = search.design
    driver(search)
    if driver is slsqp.search and search.model.plan.rules.further_starts and _misses(search):
        first = search.best, search.best_rank
        _flood(search)
        if _misses(search):
            _evolve(search, start)
        if search.best_rank.violation == 0:
            search.place(search.best)
            driver(search)
        elif search.best_rank.violation > _NEARER * first[1].violation:  # not worth a far heavier design
            search.best, search.best_rank = first
    if search.best_rank.violation == 0 and not _holds_from_cold(search):
        search.stage, search.model.warm_starts = "from cold starts,", False
        search.forget_best()
        with search.switched_on():  # not the whole search again: such a wall takes hundreds of passes to analyse
            least_violation(search, search.best)
        _flood(search)
        lighten(search)


def _misses(search: Search) -> bool:
    return bool(0 < search.best_rank.violation < np.inf)


def _flood(search: Search) -> None:
    """More coolant can do harm, by the pressure that it needs, until the flow turns turbulent."""
    flows = np.array([key.rpartition(".")[2] in WAYS for key in search.keys])
    for design in [search.best + np.log(times) * flows for times in _FLOODS]:
        if flows.any() and _misses(search):
            search.stage = "with more coolant,"
            with search.switched_on():
                least_violation(search, design)


def _evolve(search: Search, start: np.ndarray) -> None:
    """After a narrow miss, search as `method = "genetic"` would. The best so far would draw all to its own valley."""
    search.analyze(search.best)
    if usage(search.excesses.max()) > _NARROW or search.settings.population * search.values_per_design > _MOST_VALUES:
        return
    search.stage = "evolving,"
    search.drive(genetic.evolution(search.settings), start)
    slsqp.descend(search, slsqp.gradient_drivers(search), search.design)


def _holds_from_cold(search: Search) -> bool:
    """A wall near the pseudo-critical point can have two steady states, and a search may stay on the cooler one."""
    search.model.forget_solution()
    search.analyze(search.best)
    return search.rank.violation == 0
