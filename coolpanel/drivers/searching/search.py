"""One case's problem, as a driver sees it: a vector of scaled sizes, an objective and limits."""

import contextlib
import io
import tempfile
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from openmdao.core.driver import Driver
from openmdao.recorders.recording_iteration_stack import Recording

from coolpanel import om
from coolpanel.components.goals import excess, usage
from coolpanel.components.names import excess_of, points_of, scaled
from coolpanel.drivers.searching.ranking import NEAR_TIE, Attempt, Rank, rank
from coolpanel.drivers.searching.restart import sizes_for
from coolpanel.groups.assembly.model import Model, finally_set_up, problem
from coolpanel.groups.concept import Concept
from coolpanel.results.record.writing import QuickRecorder

_VALUES_RECORDED = 20_000  # for each analysis, on average; each takes 20 bytes
_JUST_ON = 1e-6  # of a size's range
ACTIVE = 2e-4  # a limit or a bound this close, in logarithms, may hold the design

FINAL = "final"  # the name under which the design that a run ends on is recorded, whatever became of it

Progress = Callable[[str], None]


class BudgetSpent(Exception):
    """Raised from within an analysis, to end whichever optimiser asked for it."""


class Designs:
    """A problem for one design or for many, with each design's variables in a row."""

    def __init__(self, case: Concept, count: int = 1, **options: Any) -> None:
        self.problem = self._set_up(case, count, **options)
        self.model: Model = self.problem.model
        self.variables = [scaled(name) for name in self.model.free]
        self.constraints = [excess_of(name) for name in self.model.plan.limits]
        scales = self.model.free.values()
        self.lower = np.concatenate([[], *(scale.scaled(scale.lower) for scale in scales)])
        self.upper = np.concatenate([[], *(scale.scaled(scale.upper) for scale in scales)])
        self.keys = [key for scale in scales for key in scale.keys]
        self.error: om.AnalysisError | None = None
        """What a component raised in the last analysis. Every design then has NaN for its objective and limits."""
        self._splits = np.cumsum([len(scale.keys) for scale in scales])[:-1]

    def _set_up(self, case: Concept, count: int, **options: Any) -> om.Problem:
        return finally_set_up(problem(case, count, **options))

    def rows(self, names: list[str]) -> np.ndarray:
        return self.model.rows(names)

    @cached_property
    def limit_of_row(self) -> np.ndarray:
        """The name of each excess's limit."""
        widths = [self.model.value(name).size // self.model.designs for name in self.constraints]
        return np.repeat(list(self.model.plan.limits), widths)

    def split(self, rows: np.ndarray) -> dict[str, np.ndarray]:
        """Rows of designs as the model's design variables."""
        rows = np.clip(np.atleast_2d(rows), self.lower, self.upper)
        return {
            name: part.ravel() for name, part in zip(self.variables, np.split(rows, self._splits, axis=1), strict=False)
        }

    def place(self, rows: np.ndarray) -> None:
        self.model.set_rows(self.variables, np.minimum(np.maximum(rows, self.lower), self.upper))

    def take_sizes(self, sizes: Mapping[str, object]) -> list[str]:
        """Set these sizes, by case key or variable name, where the case leaves them free.

        Returns the keys of those that are not there, or that lie outside their ranges.
        """
        missed = []
        for name, scale in self.model.free.items():
            given = sizes_for(name, scale, sizes)
            size = np.clip(np.where(np.isfinite(given), given, scale.start), scale.lower, scale.upper)
            self.model.value(scaled(name))[:] = scale.scaled(size)
            missed += [scale.key or scale.keys[i] for i in np.flatnonzero(~np.isclose(size, given, atol=0))]
        return list(dict.fromkeys(missed))

    def analyze(self, rows: np.ndarray) -> None:
        self.place(rows)
        self.run()

    def run(self) -> None:
        try:
            self.error = None
            self.model.run_solve_nonlinear()
        except om.AnalysisError as error:
            self._fail(error)

    def _fail(self, error: om.AnalysisError) -> None:
        self.error = error
        self.model.forget_solution()
        for name in ("objective", *self.constraints):
            self.model.value(name)[:] = np.nan

    @contextlib.contextmanager
    def aside(self) -> Iterator[None]:
        """Nothing watches the analyses within the block, and the model's values are put back after it."""
        model = self.model
        inputs, outputs = (vector.asarray() for vector in model.get_nonlinear_vectors()[:2])
        kept, watchers, model.watchers = (inputs.copy(), outputs.copy()), model.watchers, []
        try:
            with np.errstate(all="ignore"):
                yield
        finally:
            inputs[:], outputs[:], model.watchers = *kept, watchers

    @property
    def values_per_design(self) -> int:
        """Of all the model's variables, which is the measure of its memory."""
        return len(self.model.get_nonlinear_vectors()[1]) // self.model.designs

    def gradients(self) -> np.ndarray:
        """Of the objective, in the first row, and of each excess, at the design last analysed."""
        return self.model.derivatives(["objective", *self.constraints], self.variables)[0]

    def ranks(self) -> tuple[np.ndarray, np.ndarray]:
        return rank(self.model.value("objective"), self.rows(self.constraints), self.model.converged)


class SearchDriver(Driver):
    """A driver that takes all it needs from a `Search`, so that OpenMDAO need not be set up again for each run."""

    def __init__(self, search: "Search") -> None:
        super().__init__()
        self.search = search


class Search(Designs):
    """What a driver plug-in is given. The run ends on the best design that was analysed, whatever the driver says."""

    def __init__(
        self, case: Concept, recorder: Path | None = None, progress: Progress | None = None, with_model: bool = True
    ) -> None:
        """`with_model`, the recorder begins with what OpenMDAO needs to draw an N2 diagram."""
        self._scratch = tempfile.TemporaryDirectory()  # for whatever files a driver writes
        super().__init__(case, work_dir=self._scratch.name)
        self.case, self.settings = self.model.case, case.optimizer
        self.random = np.random.default_rng(self.settings.seed)
        self.best, self.best_rank = self.design, Rank(np.inf, np.inf)
        self.preferred: np.ndarray | None = None
        self.analyses, self.stage = 0, ""
        self.last_sound: np.ndarray | None = None
        self.last_failed, self.failure = self.design, ""
        self.edges = np.empty((0, len(self.lower) + 1))
        """Planes that cut off where the model fails: each row, times the design and a 1, stays at or below 0."""
        self.obstacle = ""
        """The warning to give if the search ends short of an optimum, because it met such an edge."""
        self.attempts: list[Attempt] = []
        self.incumbent: Attempt | None = None
        """The best of them. `best` is the best design of the start in hand, and between starts the incumbent's."""
        self.best_value, self.best_excess, self.is_budget_spent, self._most_analyses = np.nan, np.inf, False, np.inf
        self._progress, self._runs = progress, 0
        self._recorded: list[object] = []
        self._offered, self._stride = 0, 1 + self.values_per_design // _VALUES_RECORDED
        self._recorder = recorder and QuickRecorder(str(recorder.resolve()), record_viewer_data=with_model)
        self.model.watchers.append(self._watch)
        self._attached: object = None

    @property
    def design(self) -> np.ndarray:
        return self.rows(self.variables)[0]

    @property
    def rank_to_beat(self) -> Rank:
        return self.incumbent.standing if self.incumbent else Rank(np.inf, np.inf)

    @contextlib.contextmanager
    def within_budget(self, most: float) -> Iterator[None]:
        """Inside the block, the analysis that brings the count to this raises BudgetSpent."""
        outer, self._most_analyses = self._most_analyses, most
        try:
            yield
        finally:
            self._most_analyses = outer

    @property
    def objective(self) -> float:
        return self.model.value("objective")[0]

    @property
    def is_finite(self) -> bool:
        """Whether the last analysis gave numbers. Those of a loop that has not quite converged still guide a search."""
        return bool(np.isfinite(self.objective) and np.isfinite(self.excesses).all())

    @property
    def on_edges(self) -> np.ndarray:
        return self.edges @ np.r_[self.design, 1.0] > -ACTIVE

    @property
    def switches(self) -> dict[str, np.ndarray]:
        """For each size whose part vanishes when it is zero, and that may be zero, its places in a design."""
        free = self.model.free
        wanted = [name for name in self.model.plan.hints.switches if name in free]
        return {free[name].keys[0]: self.columns(name) for name in wanted if not free[name].lower.any()}

    def columns(self, name: str) -> np.ndarray:
        """A size's places in a design: none if it is fixed, and several if it is graded or differs by leg."""
        free = self.model.free
        return np.repeat([each in (name, points_of(name)) for each in free], [len(x.keys) for x in free.values()])

    @property
    def switched_off(self) -> np.ndarray:
        """The places in the design last analysed of the parts that it does without."""
        return self.absent_from(self.design)

    def absent_from(self, design: np.ndarray) -> np.ndarray:
        absent = [columns for columns in self.switches.values() if not design[columns].any()]
        return np.any([np.zeros(len(self.lower), bool), *absent], axis=0)

    def held(self, columns: np.ndarray, value: float | np.ndarray) -> contextlib.AbstractContextManager[None]:
        """Fix some places of the design, for every driver that runs inside the block."""
        return self._within(np.where(columns, value, self.lower), np.where(columns, value, self.upper))

    def switched_on(self) -> contextlib.AbstractContextManager[None]:
        """Keep each switch that is not held just above zero, where a step in the mass would mislead a line search."""
        columns = np.any([np.zeros(len(self.lower), bool), *self.switches.values()], axis=0)
        return self._within(np.where(columns, np.minimum(_JUST_ON, self.upper), self.lower), self.upper)

    def near(self, design: np.ndarray, reach: float) -> contextlib.AbstractContextManager[None]:
        """Keep every driver within this reach of a design, and without the parts that it lacks."""
        reaches = np.where(self.switched_off, 0.0, reach)
        return self._within(np.maximum(self.lower, design - reaches), np.minimum(self.upper, design + reaches))

    @contextlib.contextmanager
    def _within(self, lower: np.ndarray, upper: np.ndarray) -> Iterator[None]:
        bounds = self.lower, self.upper
        self._bound(lower, upper)
        try:
            yield
        finally:
            self._bound(*bounds)

    def _bound(self, lower: np.ndarray, upper: np.ndarray) -> None:
        if np.array_equal([lower, upper], [self.lower, self.upper]):
            return
        self.lower, self.upper = lower, upper
        for (name, least), most in zip(self.split(lower).items(), self.split(upper).values(), strict=True):
            self.model.set_design_var_options(name, lower=least, upper=most)

    @property
    def excesses(self) -> np.ndarray:
        return self.rows(self.constraints)[0]

    @property
    def rank(self) -> Rank:
        violation, objective = self.ranks()
        return Rank(violation[0], objective[0])

    def start_from(self, sizes: Mapping[str, object]) -> list[str]:
        """`take_sizes`, as the design from which to begin."""
        missed = self.take_sizes(sizes)
        self.best = self.design
        return missed

    def starts(self) -> Iterator[np.ndarray]:
        """The present design, and then as many seeded random ones as `optimizer.starts` asks for."""
        yield self.design
        yield from self.random.uniform(self.lower, self.upper, (self.settings.starts - 1, len(self.lower)))

    def record(self, design: np.ndarray, name: str) -> None:
        """Analyse one design, and keep it in the recorder. Of a large model, only every few are kept."""
        self._begin_recording(self.problem.driver)
        self.analyze(design)
        self._offered += 1
        if self._recorder and (name == FINAL or (self.is_finite and (self._offered - 1) % self._stride == 0)):
            # Waiting for the disk took as long as a small search. A run that is killed still loses nothing.
            self._recorder.connection.execute(f"PRAGMA synchronous = {'FULL' if name == FINAL else 'OFF'}")
            with Recording(name, self.analyses, self.problem.driver):
                pass

    def forget_best(self) -> None:
        self.best_rank, self.preferred = Rank(np.inf, np.inf), None

    def prefer(self, tie: float = NEAR_TIE) -> None:
        """Keep the design last analysed, unless another is better by more than the limits' tolerance could make it."""
        violation, objective = self.rank
        if Rank(violation, objective - tie) <= self.best_rank:
            self.best, self.best_rank = (self.design, min(self.best_rank, Rank(violation, objective - tie / 2)))
            self.preferred, self.best_value = self.best, self.model.value("objective_value")[0]

    def drive(self, driver: Driver, design: np.ndarray) -> bool:
        """Run an OpenMDAO driver from a design, recording each of its iterations. Says whether it claims success."""
        if isinstance(driver, SearchDriver):
            self._begin_recording(driver)
            self.place(design)
            return not driver.run()
        if driver is not self._attached:
            self._attach(driver)
        self.place(design)
        self._runs += 1
        with contextlib.redirect_stdout(io.StringIO()):  # drivers print their own opinion of the result
            try:
                return self.problem.run_driver(case_prefix=f"run{self._runs}" if self._runs > 1 else None).success
            except om.AnalysisError as error:
                self._fail(error)
                return False

    def _begin_recording(self, driver: Driver) -> None:
        if self._recorder and self._attached is None:
            self._attach(driver)
            self.problem.final_setup()

    def _attach(self, driver: Driver) -> None:
        self.problem.driver = self._attached = driver
        if self._recorder and driver not in self._recorded:
            self._recorded.append(driver)
            driver.add_recorder(self._recorder)
            driver.recording_options.update({"includes": ["*"], "record_inputs": False})

    def close(self) -> None:
        self._scratch.cleanup()
        if self._recorder and self._recorder.connection:
            self._recorder.connection.close()  # `shutdown` also collects garbage, which committed cases do not need

    def _fail(self, error: om.AnalysisError) -> None:
        super()._fail(error)
        self.analyses, self.last_failed, self.failure = self.analyses + 1, self.design, str(error)

    def _watch(self) -> None:
        self.analyses += 1
        if self.is_finite:
            self.last_sound = self.design
        elif np.isfinite(self.design).all():
            self.last_failed, self.failure = self.design, "it gives no numbers"
        value, worst = self.model.value("objective_value")[0], self.excesses.max(initial=excess(0.0))
        if (found := self.rank) <= self.best_rank:
            self.best, self.best_rank, self.best_value, self.best_excess = self.design, found, value, worst
        if self._progress:
            self.report(f"analysis {self.analyses}: {self.model.objective} {value:.5g}, worst limit {usage(worst):.3f}")
        if self.analyses >= self._most_analyses:
            raise BudgetSpent

    def report(self, line: str) -> None:
        if self._progress:
            self._progress(f"{self.stage} {line}".strip())
