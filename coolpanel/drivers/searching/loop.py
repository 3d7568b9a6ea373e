"""One loop over all the starts of a search. It keeps the best, skips what it has visited, and spends one budget."""

from collections.abc import Callable, Iterable
from contextlib import nullcontext, suppress

import numpy as np

from coolpanel.drivers.searching import local
from coolpanel.drivers.searching.edges import is_near_a_jump
from coolpanel.drivers.searching.optimality import optimality
from coolpanel.drivers.searching.ranking import NEAR_TIE, Attempt, Rank
from coolpanel.drivers.searching.search import BudgetSpent, Search
from coolpanel.drivers.searching.starts import Start

# Analyses for each free size, counting two more. The median search takes 5 in all, and one in a hundred takes 70.
_FOR_A_SEARCH, _FOR_A_START = 300, 50
_MUCH_NEARER = 0.5  # of the violation: a last hope that still misses is seldom worth its far heavier design

Solver = Callable[[Start], object]


def _share_of_a_start(search: Search) -> int:
    return max(_FOR_A_START * (len(search.lower) + 2), 2 * search.settings.iterations)


def budget(search: Search) -> int:
    usual = _FOR_A_SEARCH * (len(search.lower) + 2) + _share_of_a_start(search) * (search.settings.starts - 1)
    return search.settings.budget or usual


def _judged(search: Search, label: str) -> Attempt:
    """The best of this start. One that could be the best of all is analysed as the final design will be, from cold."""
    design, rank, is_optimal = search.best, search.best_rank, search.best is search.preferred
    value, worst, may_jump, tie = search.best_value, search.best_excess, False, NEAR_TIE
    if np.isfinite(rank.violation) and Rank(rank.violation, rank.objective - NEAR_TIE) < search.rank_to_beat:
        search.model.forget_solution()
        search.analyze(design)
        rank, worst = search.rank, search.excesses.max(initial=-np.inf)
        check = None if rank.violation else optimality(search)
        is_optimal, tie = (check.holds, check.tie) if check else (False, tie)
        may_jump = rank.violation == 0 and not (is_optimal or search.obstacle) and is_near_a_jump(search)
    status = "failed" if not np.isfinite(rank.violation) else "infeasible" if rank.violation else "feasible"
    return Attempt(
        label, "optimal" if is_optimal else status, design, rank, value, worst, search.obstacle, may_jump, tie
    )


def _is_better(attempt: Attempt, best: Attempt | None, is_last_hope: bool) -> bool:
    if best is None:
        return True
    if is_last_hope and attempt.rank.violation > 0:
        return attempt.rank.violation < _MUCH_NEARER * best.rank.violation
    return attempt.standing < best.standing


def _attempt(search: Search, start: Start, solver: Solver, most: float) -> Attempt:
    def solved(solve: Callable[[], object]) -> tuple[bool, Attempt]:
        search.forget_best()
        held = nullcontext() if start.without is None else search.held(start.without, 0.0)
        with held, suppress(BudgetSpent), search.within_budget(most):
            solve()
        search.edges = search.edges[:0]
        return search.best_rank.violation == 0, _judged(search, start.label)

    was_feasible, found = solved(lambda: solver(start))
    if was_feasible and found.rank.violation > 0:
        # Near the pseudo-critical point a wall can have two steady states, and this start stayed on the cooler one.
        search.model.warm_starts = False
        again = Start(start.label, found.design, "restored", start.without)
        try:
            _, found = solved(lambda: local.solve(search, local.gradient_drivers(search), again))
        finally:
            search.model.warm_starts = True
    return found


def explore(search: Search, starts: Iterable[Start], solver: Solver, is_local: bool = True) -> None:
    """Leaves the best design in `search.best`. A crash ends only its own start, and is raised after the case's others.

    A solver that is not local, such as an evolution, is held only to a budget that the case gives.
    """
    whole = search.settings.budget or (search.analyses + budget(search) if is_local else np.inf)
    visited: list[np.ndarray] = []
    crash: Exception | None = None
    for start in starts:
        if search.analyses >= whole:
            break
        if (crash and start.effort != "full") or any(
            np.allclose(start.design, each) for each in visited if start.without is None
        ):
            continue
        before, search.stage, search.obstacle = search.analyses, f"{start.label}:", ""
        try:
            found = _attempt(
                search, start, solver, min(whole, before + _share_of_a_start(search)) if is_local else whole
            )
            found.analyses = search.analyses - before
            search.attempts.append(found)
            visited += [start.design, found.design]
            search.incumbent = found if _is_better(found, search.incumbent, start.is_last_hope) else search.incumbent
            search.forget_best()
        except (ArithmeticError, ValueError, RuntimeError) as error:
            crash = crash or error
        finally:  # an interrupted start may have come to a better design
            if (best := search.incumbent) and best.standing <= search.best_rank:
                search.best, search.best_rank, search.obstacle = best.design, best.rank, best.obstacle
    search.is_budget_spent = search.analyses >= whole
    if crash:
        raise crash


def run(driver: Callable[[Search], None], search: Search) -> None:
    """Run a driver. The built-in ones call `explore` themselves, and a plug-in's whole search is one start."""
    if driver.__module__.startswith("coolpanel."):
        driver(search)
    else:
        explore(
            search, [Start(search.settings.method, search.design, "full")], lambda _: driver(search), is_local=False
        )
