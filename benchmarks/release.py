"""This checkout against release 0.2, each in a process of its own. The release is taken from the git history."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np

from validation import ROOT

COMMIT = "a46c135"
# It runs under both, so it uses only released names. Its arguments are the folder of cases, and their settings.
_PROGRAM = """
import json, sys, timeit
import numpy as np
import coolpanel
from coolpanel.drivers.search import Designs

def case(name):
    return coolpanel.load(f"{sys.argv[1]}/{name}.toml", json.loads(sys.argv[2]))

def least(work, repeats):
    return min(timeit.repeat(work, number=1, repeat=repeats))

def optimise(each):
    if repeated := sys.modules.get("coolpanel.drivers.searching.repeated"):
        repeated.forget()
    coolpanel.optimize(each)

def analyse():
    batch.model.forget_solution()
    batch.model.run_solve_nonlinear()

batch = Designs(case("combustor_wall"), 1000)
batch.place(np.random.default_rng(0).uniform(batch.lower, batch.upper, (1000, len(batch.lower))))
times = [least(lambda: optimise(each), 2) for each in map(case, ("graded_liner", "scramjet_engine"))]
print(json.dumps([*times, least(analyse, 3) / 1000]))
"""


def against_release() -> dict[str, np.ndarray]:
    """The release's time and ours, on the release's own cases and under its rules."""
    with tempfile.TemporaryDirectory() as folder:
        source, site = Path(folder, "source"), Path(folder, "site")
        archive = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, capture_output=True, check=True).stdout
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extraction_filter = getattr(tarfile, "data_filter", None)  # which early releases of 3.11 lack
            files.extractall(source)
        subprocess.run([sys.executable, "-m", "pip", "install", "-q", "--no-deps", "-t", site, source], check=True)

        def times(package: Path, settings: dict[str, str]) -> list[float]:
            command = [sys.executable, "-c", _PROGRAM, source / "cases", json.dumps(settings)]
            environment = os.environ | {"PYTHONPATH": str(package)}
            return json.loads(subprocess.check_output(command, cwd=folder, env=environment))

        found = np.min([(times(site, {}), times(ROOT, {"limits.rules": "steady"})) for _ in range(2)], axis=0)
    return dict(zip(("liner", "engine", "batch"), found.T, strict=True))
