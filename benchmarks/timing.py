"""Each time is the least of several repeats."""

import time
from collections.abc import Callable

from coolpanel.drivers.searching.search import Designs


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def analysis_time(designs: Designs, repeats: int = 15) -> float:
    """From the solver's first guesses, with no help from an earlier solution."""

    def cold() -> None:
        designs.model.forget_solution()
        designs.model.run_solve_nonlinear()

    return seconds(cold, repeats)
