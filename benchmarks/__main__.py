"""Measure the speed, and write the first half of docs/performance.md from speed.md."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # before NumPy loads

from benchmarks import bamboo, page, release, speed

MEASURES = (
    bamboo.against_bamboo,
    release.against_release,
    speed.searches,
    speed.whole_run,
    speed.sweeps,
    speed.against_finite_differences,
    speed.tenfold,
    speed.vascular_gradient,
)

if __name__ == "__main__":
    found = {}
    for measure in MEASURES:
        found[measure.__name__] = measure()
        print(measure.__name__, found[measure.__name__], flush=True)
    page.write("speed.md", found)
