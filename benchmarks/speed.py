"""Speed, as ratios of things timed side by side. Each time is the least of several repeats, taken in turn."""

import os
import subprocess
import sys
import tempfile
import tracemalloc
import warnings
from functools import partial
from typing import Any

import numpy as np
import openmdao.api as om

import coolpanel
from benchmarks.timing import analysis_time, seconds
from coolpanel.components.piece import Balance, Piece
from coolpanel.drivers.searching import repeated
from coolpanel.drivers.searching.search import Designs
from coolpanel.groups.assembly.model import Model
from coolpanel.inputs.case import from_document
from coolpanel.inputs.manual import toml
from validation import CASES, case


class _Differenced(Model):
    """With every component's partials found by forward differences, in place of its own."""

    def configure(self) -> None:
        for piece in self.system_iter(typ=Piece | Balance):
            piece.blocks = {}
            piece.linearize = piece.compute_partials = lambda *arguments: None
            for pair in list(piece._declared_partials_patterns):
                del piece._declared_partials_patterns[pair]
                piece.declare_partials(*pair, method="fd", step_calc="rel_avg", step=1e-7)


def against_finite_differences() -> dict[str, tuple[float, float]]:
    """The time and the final mass of the same driver on the combustor wall, for each way of finding derivatives."""

    def optimise(way: str) -> tuple[float, float]:
        wall = case("combustor_wall", {"limits.rules": "steady"})  # which has one optimum
        problem = om.Problem((_Differenced if way == "partials" else Model)(wall), reports=False)
        if way in ("forward", "central"):
            problem.model.approx_totals("fd", step=1e-6, form=way)
        problem.driver = om.ScipyOptimizeDriver(optimizer="SLSQP", tol=1e-6, disp=False, singular_jac_behavior="ignore")
        problem.setup()
        with warnings.catch_warnings(action="ignore"):
            problem.final_setup()
            return seconds(problem.run_driver, 1), problem.get_val("total_mass")[0]

    return {way: optimise(way) for way in ("analytic", "partials", "central", "forward")}


def legs(count: int) -> dict:
    """A flight whose heating and pressure rise to those of the combustor wall."""
    shares = np.linspace(1, 0.4, count)[::-1].tolist()
    keys = [{"pressure": f"{690 * x} kPa", "heat_transfer_coefficient": f"{1140 * x} W/m^2/K"} for x in shares]
    return {"mission": [{"name": f"leg {n}", "duration": f"{600 / count} s", **each} for n, each in enumerate(keys)]}


def searches() -> dict[str, float]:
    """The combustor wall's optimisation and its risk, in process."""

    def afresh(each: Any) -> None:
        repeated.forget()
        coolpanel.optimize(each)

    works: dict[str, Any] = {"slsqp": partial(afresh, case("combustor_wall"))}
    with tempfile.TemporaryDirectory() as folder:
        coolpanel.optimize(reliable := case("reliable_wall"), folder)
        works |= {"reliable": partial(afresh, reliable), "risk": partial(coolpanel.risk, folder)}
        times = [[seconds(work, 1) for work in works.values()] for _ in range(2)]
    return dict(zip(works, np.min(times, axis=0), strict=True))


def _commands(commands: dict[str, list[str]], repeats: int) -> dict[str, float]:
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}  # an installed package has its bytecode

    def once(words: list[str]) -> float:
        with tempfile.TemporaryDirectory() as folder:
            run = partial(subprocess.run, [sys.executable, *words], cwd=folder, capture_output=True, env=environment)
            return seconds(run, 1)

    return dict(zip(commands, np.min([[*map(once, commands.values())] for _ in range(repeats)], axis=0), strict=True))


def whole_run() -> dict[str, float]:
    """The longest are timed once. The import is timed again before each, since every ratio rests on it."""

    def run(name: str) -> list[str]:
        return ["-m", "coolpanel", "run", str(CASES / f"{name}.toml")]

    wall = run("combustor_wall")
    commands = {
        "import": ["-c", "import openmdao.api"],
        "steady": [*wall, "--set", "limits.rules=steady"],
        "run": wall,
        "rocket_chamber": run("rocket_chamber"),
        "help": ["-m", "coolpanel", "--help"],
        "mistake": [*wall, "--set", "panel.lenght=1 m"],
    }
    long = {
        "legs": [*wall, "--set", f"mission={toml(legs(30)['mission'])}", "--set", "film.oxygen=0.232"],
        "genetic": [*wall, "--set", "optimizer.method=genetic"],
    } | {name: run(name) for name in ("scramjet_engine", "boost_wall", "dual_mode_engine")}
    for name in ("legs", "boost_wall"):
        long[f"{name}_analysed"] = ["analyze" if word == "run" else word for word in long[name]]
    found = _commands(commands, 3)
    for name, words in long.items():
        timed = _commands({"import": commands["import"], name: words}, 1)
        found |= timed | {"import": min(found["import"], timed["import"])}
    return found


def sweeps() -> dict[int, dict[str, float]]:
    """100 points of the tube plate, by the number of workers: the time, and the processor time that it took."""
    durations = ",".join(f"{30 + n} s" for n in range(100))
    sweep = ["-m", "coolpanel", "sweep", str(CASES / "tube_plate.toml"), "--vary", f"load.duration={durations}"]

    def measure(workers: int) -> dict[str, float]:
        before = sum(os.times()[2:4])
        return _commands({"time": [*sweep, "--workers", str(workers)]}, 1) | {"work": sum(os.times()[2:4]) - before}

    return {workers: measure(workers) for workers in (1, 2)}


def chain_of_walls(count: int) -> Any:
    """The shared engine, with its duct divided among so many like walls in series."""
    document = case("scramjet_engine").document
    ends, wall = np.linspace(0, 2.1, count + 1).tolist(), document["walls"]["combustor"]
    document["walls"] = {f"w{n}": wall | {"from": f"{ends[n]} m", "to": f"{ends[n + 1]} m"} for n in range(count)}
    document["coolant"]["circuit"] = list(document["walls"])
    return from_document(document)


def _samples(counts: tuple[int, int]) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        coolpanel.optimize(case("combustor_wall"), folder)
        works = [partial(coolpanel.risk, folder, {"uncertainty.scatter.load.pressure": "5 %"}, n) for n in counts]
        times, memory = [seconds(work, 1) for work in works], []
        for work in works:
            tracemalloc.start()
            work()
            memory.append(tracemalloc.get_traced_memory()[1])
            tracemalloc.stop()
    return times[1] / times[0], memory[1] / memory[0]


def _in_turn(models: list[Designs]) -> np.ndarray:
    """For each model, the times of an analysis and of a full gradient."""
    return np.min([[(analysis_time(each, 2), seconds(each.gradients, 2)) for each in models] for _ in range(4)], axis=0)


def _growth(*cases: Any) -> tuple[float, float]:
    """Between two cases: in the time of an analysis and a gradient, and in the peak memory from the set-up on."""
    models, memory = [], []
    for each in cases:
        tracemalloc.start()
        models.append(Designs(each))
        models[-1].model.run_solve_nonlinear()
        models[-1].gradients()
        memory.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    small, large = _in_turn(models).sum(axis=1)
    return large / small, memory[1] / memory[0]


def tenfold() -> dict[str, tuple[float, float]]:
    """The growth in time and in memory with ten times as many of each."""
    pairs = {
        "stations, from 50": ("combustor_wall", {"panel.stations": 50}, {"panel.stations": 500}),
        "legs, from 2": ("combustor_wall", legs(2), legs(20)),
        "instants, from 62": ("boost_wall", {"panel.stations": 5}, {"panel.stations": 5, "cycle.refinement": 10}),
        "cells, from 60 by 60": ("vascular_cfrp", {}, {"plate.cells_along": 190, "plate.cells_across": 190}),
    }
    found = {name: _growth(case(file, small), case(file, large)) for name, (file, small, large) in pairs.items()}
    return found | {
        "walls, from 1": _growth(chain_of_walls(1), chain_of_walls(10)),
        "samples, from 1,000": _samples((1000, 10_000)),
    }


def vascular_gradient() -> dict[int, np.ndarray]:
    """The times of an analysis, and of the gradient of the objective and every limit, by control points."""
    counts = 6, 24, 96, 200
    cases = [case("vascular_cfrp", {"vessel.path": "spline", "vessel.control_points": count}) for count in counts]
    return dict(zip(counts, _in_turn([Designs(each) for each in cases]), strict=True))
