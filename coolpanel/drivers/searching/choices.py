"""The search over lists of alternatives: every combination when they are few, and evolution when they are many."""

import math
from collections.abc import Callable

import numpy as np
from scipy.optimize import differential_evolution

MOST_ENUMERATED = 32
_POPULATION, _GENERATIONS = 6, 3

Picks = tuple[int, ...]


def explore(counts: list[int], first: Picks, cost: Callable[[Picks], float], seed: int) -> None:
    """Call `cost`, which remembers its answers, on the combinations worth trying.

    Evolution ends with a search along one key at a time, so no single change improves the winner.
    """
    cost(first)
    if math.prod(counts) <= MOST_ENUMERATED:
        for picks in np.ndindex(*counts):
            cost(picks)
        return
    random = np.random.default_rng(seed)
    population = np.vstack([first, random.integers(0, counts, (_POPULATION - 1, len(counts)))])
    evolved = differential_evolution(
        lambda picks: cost(tuple(int(pick) for pick in picks)),
        [(0, count - 1) for count in counts],
        maxiter=_GENERATIONS,
        tol=0.0,
        init=population,
        integrality=[True] * len(counts),
        polish=False,
        rng=random,
    )
    best, before = tuple(int(pick) for pick in evolved.x), None
    while best != before:
        before = best
        for key, count in enumerate(counts):
            best = min([best, *((*best[:key], pick, *best[key + 1 :]) for pick in range(count))], key=cost)
