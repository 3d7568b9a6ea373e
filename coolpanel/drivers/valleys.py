"""Concepts with optima of several kinds, such as many slow passages and a few fast ones."""

from collections.abc import Callable

import numpy as np

from coolpanel.drivers.search import INFEASIBLE, Search, merit

_DISTINCT = 0.3  # per cent: a smaller gain is the same valley, searched more closely
_PATIENCE, _MOST_STARTS = 6, 20


def explore(search: Search, improve: Callable[[np.ndarray], object]) -> None:
    """Search again from each of the plan's valleys. If one is better there may be more, so go on at random."""

    def gains(design: np.ndarray) -> bool:
        before = merit(*search.best_rank)
        improve(design)
        return bool(merit(*search.best_rank) < min(before - _DISTINCT, INFEASIBLE))

    first, is_rugged = search.best, False
    for valley in search.model.plan.hints.valleys:
        search.stage, design = "in another valley,", first.copy()
        for name, share in valley.items():
            columns = search.columns(name)
            design[columns] = (search.lower + share * (search.upper - search.lower))[columns]
        if not np.allclose(design, first):
            is_rugged |= gains(design)
    if not is_rugged:
        return
    random, fruitless = np.random.default_rng([search.settings.seed, 1]), 0
    for design in random.uniform(search.lower, search.upper, (_MOST_STARTS, len(first))):
        if (fruitless := 0 if gains(design) else fruitless + 1) == _PATIENCE:
            return
