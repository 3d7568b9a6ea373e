"""Differential evolution, with each generation analysed in one model call."""

from functools import cache, partial
from itertools import chain
from typing import Any

import numpy as np
from openmdao.core.driver import Driver
from openmdao.recorders.recording_iteration_stack import Recording
from scipy.optimize import differential_evolution

from coolpanel.drivers.searching import backends, local, loop, starts
from coolpanel.drivers.searching.ranking import BEFORE_A_POLISH, INFEASIBLE, has_stalled, merit
from coolpanel.drivers.searching.search import Designs, Search
from coolpanel.errors import InputError
from coolpanel.groups.assembly.adapter import problem_of
from coolpanel.inputs.sections.schema import Optimizer

MAX_VALUES = 50_000_000  # of all variables in a whole generation
_ROUGH_TOLERANCE, _ROUGH_PASSES = 1e-4, 40


class GeneticDriver(Driver):
    """An OpenMDAO driver for a problem from `coolpanel.problem`, on SciPy's differential evolution.

    It builds the same model with a whole population along its points axis. The best design of each generation is
    analysed in the driver's own problem, and so reaches its recorders.
    """

    def __init__(self, **options: object) -> None:
        super().__init__()
        self.options.declare("population", default=100, types=int, lower=5)
        self.options.declare("generations", default=400, types=int, lower=1)
        self.options.declare("seed", default=0, types=int)
        self.options.declare("patience", default=40, types=int, desc="it ends when so many generations gain too little")
        self.options.declare("least_gain", default=0.01, desc="too little, in per cent of the objective")
        self.options.declare("rough", default=False, desc="converge loosely, and do not wait for the hardest designs")
        self.options.update(options)
        self.supports["optimization"] = self.supports["inequality_constraints"] = True

    def run(self) -> bool:
        model, size = problem_of(self).model, self.options["population"]
        population, alone = Designs(model.case, size), cache(lambda: Designs(model.case))
        for solver in population.model.solvers if self.options["rough"] else ():
            solver.options.update(
                {"rtol": _ROUGH_TOLERANCE} | ({} if model.plan.solver.damping else {"maxiter": _ROUGH_PASSES})
            )
        declared = model.get_design_vars()
        lower, upper = (
            np.concatenate([np.resize(declared[name][end], declared[name]["size"]) for name in population.variables])
            for end in ("lower", "upper")
        )
        random = np.random.default_rng(self.options["seed"])
        first = random.uniform(lower, upper, (size, len(lower)))
        first[0] = np.concatenate([model.value(name) for name in population.variables])

        def merits(designs: Designs, rows: np.ndarray) -> np.ndarray:
            designs.analyze(rows)
            if designs.error and designs is population:  # it does not say which of them is at fault
                return np.concatenate([merits(alone(), row) for row in rows])
            return merit(*designs.ranks())

        bests: list[float] = []

        def record(intermediate_result: Any) -> bool:
            """Says whether to stop."""
            best = intermediate_result.fun
            if best < merit(np.inf, np.inf):
                with Recording("Genetic", len(bests), self):
                    if best not in bests[-1:]:
                        for name, values in population.split(intermediate_result.x).items():
                            model.value(name)[:] = values
                        model.run_solve_nonlinear()
            bests.append(best)
            return has_stalled(bests, self.options["patience"], self.options["least_gain"])

        found = differential_evolution(
            lambda columns: merits(population, columns.T),
            np.c_[lower, upper],
            strategy="randtobest1bin",
            maxiter=self.options["generations"],
            mutation=(0.4, 0.9),
            recombination=0.9,
            tol=0.0,
            atol=1e-4,
            init=first,
            rng=random,
            callback=record,
            polish=False,
            updating="deferred",
            vectorized=True,
        )
        return bool(found.fun >= INFEASIBLE)


def require(design: Designs) -> None:
    """Raise InputError unless a whole generation of such designs fits the limit."""
    if design.model.case.optimizer.population > (most := MAX_VALUES // design.values_per_design):
        raise InputError(f"optimizer.population: for a model of this size, the limit is {most}.")


def evolution(settings: Optimizer, polished: bool = True) -> GeneticDriver:
    generations = min(settings.generations, max((settings.budget or 10**9) // settings.population - 1, 1))
    options = {"population": settings.population, "generations": generations, "seed": settings.seed}
    return GeneticDriver(**options, **(BEFORE_A_POLISH | {"rough": True} if polished else {}))


def search(search: Search) -> None:
    require(search)  # again, since each of a case's alternatives has its own size
    settings = search.settings
    driver = (
        backends.nsga2_driver(search) if settings.backend == "pyoptsparse" else evolution(settings, settings.polish)
    )

    def evolve(start: starts.Start) -> None:
        search.drive(driver, start.design)

    first = starts.Start("evolution", search.design, "full")
    if not settings.polish:
        loop.explore(search, chain([first], starts.switches(search)), evolve, is_local=False)
        return
    loop.explore(search, [first], evolve, is_local=False)
    polish = chain(
        [starts.Start("polish", search.best, "full")], starts.switches(search), starts.other_structures(search)
    )
    loop.explore(search, polish, partial(local.solve, search, local.gradient_drivers(search)))
