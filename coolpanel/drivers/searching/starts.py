"""Where a search starts from, and for how long it goes on. Each start is drawn only when its turn comes."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np

from coolpanel.components.goals import usage
from coolpanel.drivers.searching.ranking import DISTINCT, INFEASIBLE, merit
from coolpanel.drivers.searching.search import Search

_NEARLY_OFF = 1e-3  # of a size's range
_SAME_KIND = 0.03  # likewise: a design that holds, and is this near to a valley's start, is in that valley
_MORE_FLOW = 4.0, 16.0
_NARROW_MISS = 1.05  # the worst usage
_SAME_MISS, _AGREED = 1e-3, 3  # when more starts than this miss by the same excess, it is the case that misses
# How many starts in a row may gain nothing, by what the best so far is.
_PATIENCE = {"failed": 20, "feasible": 16, "infeasible": 2, "optimal": 0, "one of several": 6}
_MOST_SOBOL, _MOST_RANDOM = 32, 20

Effort = Literal["full", "screened", "restored"]
"""A screened start is dropped if a rough search ends far behind the best, and a restored one if it stays infeasible."""


@dataclass(frozen=True)
class Start:
    label: str
    design: np.ndarray
    effort: Effort = "screened"
    without: np.ndarray | None = None  # the places of a part that is held at zero
    kind: np.ndarray | None = None  # the places that are held until the others have been roughly fitted to them
    is_last_hope: bool = False  # if it misses the limits too, it must come much nearer to replace the best


def switches(search: Search) -> Iterator[Start]:
    """The best design without each optional part and, if it lacks that, with all there can be.

    A size of exactly zero is a step in the mass, which derivatives cannot see.
    """
    for name, columns in search.switches.items():
        first, is_within_limits = search.best, search.best_rank.violation == 0
        yield Start(f"without {name}", np.where(columns, 0.0, first), without=columns)
        best = search.best if is_within_limits else first  # doing without may have led to another kind of design
        if not is_within_limits or (best[columns] < _NEARLY_OFF).all():
            yield Start(f"with {name}", np.where(columns, search.upper, best))


def _in_valleys(search: Search, valleys: Mapping[str, Mapping[str, float]]) -> Iterator[Start]:
    first = search.best
    for label, valley in valleys.items():
        design, kind = first.copy(), np.zeros(len(first), bool)
        for name, share in valley.items():
            columns = search.columns(name)
            kind |= columns
            design[columns] = (search.lower + share * (search.upper - search.lower))[columns]
        if search.best_rank.violation or (abs(design - first) > _SAME_KIND * (search.upper - search.lower)).any():
            yield Start(label, design, kind=kind if search.model.plan.hints.has_narrow_valleys else None)


def valleys(search: Search) -> Iterator[Start]:
    """The concept's own starting points for other local optima, such as many slow passages or a few fast ones."""
    return _in_valleys(search, {f"other kind {n}": each for n, each in enumerate(search.model.plan.hints.valleys, 1)})


def other_structures(search: Search) -> Iterator[Start]:
    """Each from the best so far, so one that an earlier start has come to is not tried.

    A part that the best does without stays off. Its mass would count against a structure that has no need of it.
    """
    for label, valley in search.model.plan.hints.other_structures.items():
        absent = search.absent_from(search.best) & (search.best_rank.violation == 0)
        for start in _in_valleys(search, {label: valley}):
            yield replace(start, without=absent) if absent.any() else start


def more_flow(search: Search) -> Iterator[Start]:
    """More coolant can do harm, by the pressure that it needs, until the flow turns turbulent."""
    first, flows = search.best, sum(map(search.columns, search.model.plan.hints.flows), np.zeros(len(search.best)))
    for times in _MORE_FLOW if flows.any() else ():
        if 0 < search.best_rank.violation < np.inf:
            yield Start(f"{times:g} times the flow", first + np.log(times) * flows, "restored", is_last_hope=True)


def _gained(search: Search, before: float) -> bool:
    return bool(merit(*search.rank_to_beat) < min(before - DISTINCT, INFEASIBLE))


def _patience(search: Search) -> int:
    """How many Sobol starts in a row may gain nothing."""
    best = search.incumbent
    if best is None or best.status == "failed":
        return _PATIENCE["failed"]
    if not search.model.plan.rules.further_starts or best.obstacle:
        return 0
    if any(each.is_near_a_jump and each.rank.objective < best.rank.objective - DISTINCT for each in search.attempts):
        return _PATIENCE["feasible"]
    is_narrow_miss = best.status == "infeasible" and usage(best.worst_excess) < _NARROW_MISS
    if is_narrow_miss and sum(abs(x.worst_excess - best.worst_excess) < _SAME_MISS for x in search.attempts) > _AGREED:
        return 0
    return _PATIENCE["feasible" if is_narrow_miss else best.status]


def _while_they_gain(search: Search, label: str, shares: np.ndarray, patience: Callable[[], int]) -> Iterator[Start]:
    fruitless = 0
    for number, design in enumerate(search.lower + shares * (search.upper - search.lower), 1):
        if fruitless >= patience():
            return
        before, has_none = merit(*search.rank_to_beat), not np.isfinite(search.best_rank.violation)
        yield Start(f"{label} {number}", design, "full" if has_none else "screened", is_last_hope=True)
        fruitless = 0 if _gained(search, before) else fruitless + 1


def at_random(search: Search) -> Iterator[Start]:
    """Where one other kind of design was better, there may be more."""
    shares = np.random.default_rng([search.settings.seed, 1]).random((_MOST_RANDOM, len(search.lower)))
    return _while_they_gain(search, "random", shares, lambda: _PATIENCE["one of several"])


def sobol(search: Search) -> Iterator[Start]:
    """While the best is short of optimal. The first is the middle of the ranges."""
    if _patience(search):
        from scipy.stats import qmc  # which is slow to load

        shares = qmc.Sobol(len(search.lower), rng=search.settings.seed).random(_MOST_SOBOL)
        shares[0] = 0.5
        yield from _while_they_gain(search, "Sobol", shares, partial(_patience, search))


def starts(search: Search) -> Iterator[Start]:
    """The case's extra starts come after those that follow from its first, so more of them can never end worse."""
    first, *others = search.starts()
    yield Start("the case's", first, "full")
    if not np.isfinite(search.best_rank.violation):
        yield from sobol(search)
    yield from switches(search)
    explored, goes_further = merit(*search.rank_to_beat), search.model.plan.rules.further_starts
    if goes_further:
        yield from valleys(search)
        was_infeasible = search.best_rank.violation > 0
        yield from more_flow(search)
        if was_infeasible and search.best_rank.violation == 0:
            yield from valleys(search)
        yield from at_random(search) if _gained(search, explored) else ()
        yield from other_structures(search)
        yield from sobol(search)
    yield from (Start(f"start {number}", design, "full") for number, design in enumerate(others, 2))
    if merit(*search.rank_to_beat) < explored - 0.01:
        yield from switches(search)


def _explore(
    source: Callable[[Search], Iterator[Start]], search: Search, improve: Callable[[np.ndarray], object]
) -> None:
    for start in source(search):
        with search.held(np.zeros(len(start.design), bool) if start.without is None else start.without, 0.0):
            improve(start.design)


explore_switches, explore_valleys = partial(_explore, switches), partial(_explore, valleys)
"""For a driver with a local solver of its own, which `improve` runs from a design."""
