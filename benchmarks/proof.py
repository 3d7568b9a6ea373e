"""`python -m benchmarks.proof`: a sweep of random load cases, and second opinions on what it finds.

Its arguments are the count of cases and the first seed. Seeds from 0 are for tuning, and those from `UNSEEN` on are
measured once. It resumes from `proof_sweep/` if it is interrupted.
"""

import json
import os
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from concurrent.futures import Executor, ProcessPoolExecutor
from pathlib import Path
from typing import Any

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # before NumPy loads

import coolpanel
from benchmarks import load_cases, page, robustness
from coolpanel.drivers.searching.ranking import TOLERANCE
from coolpanel.drivers.studies.sweep import Point, Sweep
from coolpanel.drivers.verdicts import crashes
from coolpanel.verification.shells import model as shells

CASES, RESTARTED, EVOLVED, BUCKLED, DESIGNS = 3000, 100, 50, 30, 240
UNSEEN = 500_000
FOLDER = Path("proof_sweep")


def with_more_starts(seed: int) -> float:
    result = coolpanel.optimize(load_cases.draw(seed).changed({"optimizer.starts": 33}))
    return result.objective.value if result.within_limits else float("inf")


def evolves(seed: int) -> bool:
    settings = {"optimizer.method": "genetic", "optimizer.seed": 101}
    return coolpanel.optimize(load_cases.draw(seed).changed(settings)).within_limits


def buckling_factor(seed: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        coolpanel.optimize(load_cases.draw(seed), folder)
        return shells.least_factor(shells.check(shells.members(coolpanel.open_run(folder)))[0])


def _each(pool: Executor, opinion: Callable[[int], Any], seeds: list[int]) -> dict[int, Any]:
    """Kept as they come, like the sweep's own points."""
    path = FOLDER / f"{opinion.__name__}.json"
    found = json.loads(path.read_text()) if path.exists() else {}
    for seed, answer in zip(left := [x for x in seeds if str(x) not in found], pool.map(opinion, left), strict=True):
        found[str(seed)] = answer
        path.write_text(json.dumps(found))
    return {seed: found[str(seed)] for seed in seeds}


def _document(seed: int) -> dict[str, Any]:
    return load_cases.draw(seed).document


def figures(pool: Executor, count: int = CASES, first: int = UNSEEN) -> dict[str, Any]:
    drawn = range(first, first + count)
    points = [Point("drawn", {"seed": n}, x) for n, x in enumerate(pool.map(_document, drawn, chunksize=20), first)]
    sweep = Sweep(points, FOLDER, lambda line: print(line, end="\r", flush=True))
    sweep.run()
    results = dict(zip(drawn, map(sweep.result, points), strict=True))
    concepts = {seed: point.document["concept"] for seed, point in zip(drawn, points, strict=True)}

    def seeds(status: str, wanted: Callable[[int], bool] = lambda seed: True) -> list[int]:
        return [seed for seed, result in results.items() if result.status == status and wanted(seed)]

    restarted = _each(pool, with_more_starts, seeds("optimal", lambda seed: concepts[seed] != "vascular")[-RESTARTED:])
    regimes = [(concept, regime) for concept, regimes in robustness.REGIMES.items() for regime in regimes]
    return {
        "count": count,
        "first": first,
        "is_unseen": first >= UNSEEN,
        "concepts": concepts,
        "unsettled": seeds("feasible") + seeds("failed"),
        "outcomes": {
            name: Counter(results[seed].status for seed in drawn if concepts[seed] == name)
            for name in set(concepts.values())
        },
        "totals": Counter(result.status for result in results.values()),
        "missions": sum("mission" in point.document for point in points),
        "in_time": sum("transient" in point.document.get("cycle", {}) for point in points),
        "crashes": sum(bool(crashes(r)) or "mass" not in r for r in results.values()),
        "over_budget": sum(any(x.figures.get("cause") == "budget" for x in r.as_notices()) for r in results.values()),
        "false_verdicts": sum(
            r.within_limits and max(x.usage for x in r.limits) > 1 + TOLERANCE for r in results.values()
        ),
        "gains": {seed: 1 - best / results[seed].objective.value for seed, best in restarted.items()},
        "factors": _each(
            pool, buckling_factor, seeds("optimal", lambda seed: results[seed].mass.parts.beams > 0)[:BUCKLED]
        ),
        "evolved": _each(pool, evolves, seeds("infeasible")[:EVOLVED]),
        "designs": dict(
            zip(
                regimes,
                pool.map(robustness.random_designs, *zip(*regimes, strict=True), len(regimes) * [DESIGNS // 4]),
                strict=True,
            )
        ),
        "drawn": DESIGNS,
        "regimes": robustness.REGIMES,
    }


if __name__ == "__main__":
    with ProcessPoolExecutor() as workers:
        page.write("proof.md", figures(workers, *map(int, sys.argv[1:])))
