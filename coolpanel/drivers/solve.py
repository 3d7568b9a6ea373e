"""From a case to a result, and to a run folder if one is asked for."""

import sqlite3
from collections.abc import Mapping
from contextlib import ExitStack, nullcontext
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from threadpoolctl import ThreadpoolController

from coolpanel import notices, plugins
from coolpanel.drivers.idle import idle_inputs, idle_settings
from coolpanel.drivers.methods import genetic
from coolpanel.drivers.searching import backends, choices, loop
from coolpanel.drivers.searching.optimality import Optimality, lighten, obstacles, optimality
from coolpanel.drivers.searching.ranking import Rank, merit
from coolpanel.drivers.searching.repeated import RepeatedSearch
from coolpanel.drivers.searching.restart import picks_for, rescheduled
from coolpanel.drivers.searching.search import FINAL, Designs, Progress, Search
from coolpanel.drivers.sensitivities import sensitivities
from coolpanel.drivers.tape_check import disagreement
from coolpanel.drivers.verdicts import CRASHED, crashed, crashes
from coolpanel.errors import InputError
from coolpanel.groups.assembly.model import problem
from coolpanel.groups.assembly.stage import taped_at_once, untaped
from coolpanel.groups.assembly.wiring import collecting_garbage_seldom
from coolpanel.groups.concept import Concept
from coolpanel.plain_data import Json
from coolpanel.results.collect import collect
from coolpanel.results.pages.n2 import copy_model, write_n2
from coolpanel.results.pages.report import write_report
from coolpanel.results.record import folder
from coolpanel.results.result import Result
from coolpanel.results.run import Run

if TYPE_CHECKING:
    from coolpanel.drivers.uncertainty.as_built import AsBuilt
    from coolpanel.drivers.uncertainty.reliability import Sized

INTERRUPTED = notices.stopped(
    "The search was interrupted. `coolpanel run --from` carries on from this design.", "interrupt"
)
_USUAL_POPULATION, _MOST_EXPLAINED = 100, 8
# Added to the merit of a choice, in which 1 is a per cent. A stand-in loses a tie, and what is unchecked comes last.
_FOR_A_STAND_IN, _FOR_NO_CHECK = 0.1, 1e4
_FEW_SIZES = 3  # whose search may end before it has repaid its tracing
_TRIAL = ".trial.sql"
_libraries = cache(ThreadpoolController)  # finding them takes as long as a small search's final check


@dataclass
class _Outcome:
    search: Search
    result: Result
    merit: float
    tape_warning: str | None = None


@dataclass
class _Job:
    case: Concept
    optimise: bool
    out: Path | None
    start: Mapping[str, object]
    progress: Progress | None
    points: "AsBuilt | None" = None  # for the reliability of the first combination of alternatives
    tried: dict[choices.Picks, tuple[float, Result | None]] = field(default_factory=dict)
    best: _Outcome | None = None
    interrupted: bool = False
    missed: list[str] = field(default_factory=list)  # the free sizes that `start` did not give

    def cost(self, picks: choices.Picks) -> float:
        """Solve one combination of alternatives. The run folder's recorder is always that of the best so far."""
        case = self.case.choose(picks)
        if picks not in self.tried and (self.interrupted or any(case.contradictions())):
            self.tried[picks] = 1e30, None
        if picks not in self.tried:
            recorder = self.out and self.out / (_TRIAL if self.best else folder.RECORDER)
            outcome = self._solve(case, recorder)
            if warning := outcome.tape_warning:
                with untaped():
                    outcome = self._solve(case, recorder)
                outcome.result = outcome.result.warned(warning, first=True)
            self.tried[picks] = outcome.merit, outcome.result
            if self.best is None or outcome.merit < self.best.merit:
                self.best = outcome
                if recorder:
                    recorder.replace(recorder.with_name(folder.RECORDER))
        return self.tried[picks][0]

    def _solve(self, case: Concept, recorder: Path | None) -> _Outcome:
        progress, label = self.progress, f"combination {len(self.tried) + 1}, " if case.picks else ""
        kind = Search if recorder or not _is_plain(case, self.optimise) else RepeatedSearch
        search = kind(case, recorder, progress and (lambda line: progress(label + line)), with_model=False)
        try:
            self.missed = search.start_from(self.start)
            warnings, sized = self._search(search) if self.optimise else ([], None)
            searched = self.optimise and not warnings
            with untaped():
                outcome = _finish(search, searched, warnings, sized)
            if searched and search.variables and outcome.result.status != "failed":
                outcome.tape_warning = disagreement(search)
            return outcome
        finally:
            search.close()

    def _search(self, search: Search) -> "tuple[list[str], Sized | None]":
        """Gives the reason if it stopped early, and what it made of any reliability that the case asks for."""
        try:
            if search.variables:
                with taped_at_once() if len(search.lower) > _FEW_SIZES else nullcontext():
                    loop.run(plugins.load("drivers", search.settings.method), search)
            if 0 < search.best_rank.violation < np.inf:
                lighten(search)
            elif _wants_reliability(search.case):
                from coolpanel.drivers.uncertainty import reliability  # SciPy's statistics are slow to load

                is_built = self.points and self.points.case.picks == search.case.picks
                return [], reliability.size(search, self.points if is_built else None)
        except KeyboardInterrupt:
            self.interrupted = True
            return [INTERRUPTED], None
        except (InputError, OSError, sqlite3.Error):
            raise
        except Exception as error:  # a plug-in or a singular matrix: the run still gets its result and its report
            return [crashed(CRASHED, error)], None
        return [], None


def _is_plain(case: Concept, optimise: bool) -> bool:
    """Whether nothing but our own local search will touch its model."""
    settings = case.optimizer
    return not optimise or (settings.method == "slsqp" and settings.backend != "pyoptsparse")


def _wants_reliability(case: Concept) -> bool:
    return bool(case.uncertainty and case.uncertainty.reliability)


def _finish(search: Search, searched: bool, warnings: list[str], sized: "Sized | None" = None) -> _Outcome:
    """Analyse the best design again from a cold start, and give it the status that it earns."""
    stopped = bool(warnings)
    search.model.forget_solution()
    try:
        search.record(search.best, FINAL)
        if search.error:
            raise search.error
        rank = search.rank
        check, added = _judge(search, sized) if searched and rank.violation == 0 else (None, {})
    except (OSError, sqlite3.Error):
        raise
    except Exception as error:  # as above
        warnings.append(crashed("The analysis stopped on an error", error))
        return _Outcome(search, collect(search.model, "failed", None, warnings, audit=False), 1e29)
    if not np.isfinite(rank.violation):
        status = "failed"
        warnings.append(notices.NOT_CONVERGED)
    elif any(notices.Notice.of(warning).figures.get("cause") == "crash" for warning in warnings):
        status = "failed"
    elif rank.violation > 0 or (stopped and _wants_reliability(search.case)):
        status = "failed" if stopped else "infeasible"
    elif sized and sized.shortfall:
        status, rank = "infeasible", Rank(sized.shortfall**2 * 1e-6, rank.objective)
    else:
        status = "optimal" if check and check.holds else "feasible"
    if search.obstacle and status != "optimal":
        warnings.append(notices.stopped(search.obstacle, "edge"))
    warnings += _jump_warnings(search)
    if search.is_budget_spent:
        text = f"The search stopped at its budget of {loop.budget(search)} analyses. Raise optimizer.budget to go on."
        warnings.append(notices.stopped(text, "budget"))
    added["starts"] = [attempt.record() for attempt in search.attempts]
    multipliers = check.multipliers if check and check.holds else None
    result = collect(search.model, status, multipliers, warnings + (sized.warnings if sized else []))
    for conflict in result.conflicts[:_MOST_EXPLAINED] if searched else ():
        conflict["held_by"] = obstacles(search, conflict.name)
    if status != "failed":
        result = result.warned(*idle_inputs(search))
    return _Outcome(search, Result(result | added), float(merit(*rank)) + _handicap(search.case, result))


def _gaps(case: Concept, result: Result) -> list[notices.Notice]:
    """What the alternatives that a case took lack, where its rules allow for that."""
    taken = {getattr(value, "name", None) for key, _, value in case.entries() if key in case.picks}
    found = [each for each in result.as_notices() if "lacks" in each.figures and each.subject in taken]
    return found if case.rules.cautious_data else []


def _handicap(case: Concept, result: Result) -> float:
    gaps = _gaps(case, result) if result.within_limits else []
    return max((_FOR_A_STAND_IN if "stand_in" in each.figures else _FOR_NO_CHECK for each in gaps), default=0.0)


def _jump_warnings(search: Search) -> list[str]:
    best, near = search.incumbent, "near a jump to another steady state, in which the wall breaks its limits"
    if best and best.is_near_a_jump:
        return [notices.stopped(f"The search stopped {near}. Give this design more coolant.", "edge")]
    lighter = [each.objective for each in search.attempts if best and each.is_near_a_jump and each.rank < best.rank]
    return [f"A design of {min(lighter):.4g} was passed over, since it lies {near}."] if lighter else []


def _judge(search: Search, sized: "Sized | None") -> tuple[Optimality | None, Json]:
    """Whether the design last analysed is a least one, and the keys that this adds to its result."""
    if sized:
        return sized.check, {"risk": sized.risk} | ({"sensitivities": sized.sensitivities} if sized.check else {})
    search.model.anticipate_derivatives()
    check = optimality(search)
    return check, {"sensitivities": sensitivities(search, check.multipliers)} if check.holds else {}


def _runners_up(job: _Job) -> list[Json]:
    ranked = [(picks, x) for picks, (_, x) in sorted(job.tried.items(), key=lambda entry: entry[1][0]) if x]
    winner = ranked[0][1].objective.value
    return [
        {
            "options": {key: result.design.get(key) for key in job.case.choices()},
            "status": result.status,
            "objective": result.objective.value,
            "margin": result.objective.value / winner - 1 if result.within_limits and winner else None,
            "unchecked": [
                x.figures["lacks"] for x in _gaps(job.case.choose(picks), result) if "stand_in" not in x.figures
            ],
        }
        for picks, result in ranked
    ]


def _preflight(case: Concept, optimise: bool, force: bool) -> "AsBuilt | None":
    """Refuse a plug-in, a driver or a backend that cannot run, before anything is written or replaced.

    Returns the model that it built to try a reliability's scatters, which the search needs too.
    """
    case.plan()
    if case.components or not case.is_built_in:
        problem(case)
    if not optimise:
        return None
    try:
        plugins.load("drivers", case.optimizer.method)
    except plugins.PluginError as error:
        raise InputError(f"optimizer.method: {error}") from None
    points = None
    if _wants_reliability(case):
        from coolpanel.drivers.uncertainty.reliability import points_for

        points = points_for(case.first_choice())
    if case.optimizer.backend == "pyoptsparse":
        backends.require(case.optimizer)
    # A model built only to be measured is worth its time where there is a run to lose, or a likely refusal.
    if case.optimizer.method == "genetic" and (force or case.optimizer.population * len(case.legs) > _USUAL_POPULATION):
        genetic.require(Designs(case))
    return points


def solve(
    case: Concept,
    optimise: bool,
    out: Path | None = None,
    start: Mapping[str, object] | None = None,
    progress: Progress | None = None,
    force: bool = False,
    units: str | None = None,
    added: Json | None = None,
) -> Result:
    """Optimise or analyse a case. If it is interrupted, the folder is finished before KeyboardInterrupt goes on.

    `added` are further keys for its result.
    """
    points = _preflight(case, optimise, force)
    with ExitStack() as stack:
        stack.enter_context(_libraries().limit(limits=1, user_api="blas"))  # on arrays so small, threads only wait
        stack.enter_context(collecting_garbage_seldom())
        place = out and stack.enter_context(folder.new_run(out, case.text, case.path, force))
        job = _Job(case, optimise, place, start or {}, progress, points)
        if place:
            stack.callback((place / _TRIAL).unlink, missing_ok=True)
        result = Result(_result(job) | (added or {}))
        assert job.best
        if place:
            publish(place, job.best.search, result, units)
            copy_model(place / folder.N2, place / folder.RECORDER)
        if job.interrupted:
            raise KeyboardInterrupt
    if isinstance(job.best.search, RepeatedSearch) and result.status != "failed":
        job.best.search.put_by()
    return result


def _result(job: _Job) -> Result:
    case, (first, missed) = job.case, picks_for(job.case, job.start)
    try:
        if job.optimise and (counts := [len(options) for options in case.choices().values()]):
            choices.explore(counts, first, job.cost, case.optimizer.seed)
        job.cost(first)
    except KeyboardInterrupt:
        if job.best is None:
            raise
        job.interrupted = True
    assert job.best
    result = job.best.result.warned(*idle_settings(case, job.optimise))
    if job.start and not job.optimise and (missed := missed + job.missed):
        cause = "not as in the run that this starts from, which lacks it, or has it outside this case's range"
        result = result.warned(f"{', '.join(missed[:12])}: {cause}.", first=True)
    if not job.optimise:
        result = result.warned(*rescheduled(job.best.search.model.plan, job.start, result.design), first=True)
    if job.interrupted and INTERRUPTED not in result.warnings:
        result = result.warned(INTERRUPTED, first=True)
        result["status"] = "feasible" if result.within_limits else "failed"
    if job.optimise and case.choices():
        result = Result(result | {"choices": _runners_up(job)})
        if lost := [line for _, other in job.tried.values() if other for line in crashes(other)]:
            result = Result(result | {"status": "failed"}).warned(*lost, first=True)
    return result


def publish(out: Path, search: Search, result: Result, units: str | None) -> None:
    folder.write(out / folder.RESULT, result.to_json())
    write_n2(search.problem, out / folder.N2)
    run = Run(out, units)
    run.case = search.case
    write_report(run)


def republish(run: Run, units: str | None) -> Path:
    """Write the report again. A run that was killed first gets a result and an N2, from its last design."""
    case = run.case
    with folder.claimed(run.path):
        if run.result is None or not (run.path / folder.N2).exists():
            search = Search(case)
            search.start_from(run.design())
            publish(run.path, search, run.result or _finish(search, False, [INTERRUPTED]).result, units)
            search.close()
        else:
            write_report(run)
    return run.path / folder.REPORT
