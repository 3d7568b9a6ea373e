"""All that coolpanel uses of OpenMDAO beyond its public interface. Look here first after an upgrade.

`is_usable` tries each of these on a small model. If any fails, models take OpenMDAO's own solvers, which are slower.
"""

import warnings
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

from openmdao.core.component import Component
from openmdao.core.driver import Driver
from openmdao.core.system import System
from openmdao.solvers.solver import LinearSolver as StockLinearSolver
from openmdao.solvers.solver import Solver
from openmdao.utils import reports_system

from coolpanel import om

_SAMPLERS = ("DOEDriver", "AnalysisDriver", "SimpleGA", "DifferentialEvolution")


class LinearSolver(StockLinearSolver):
    """A solver of a whole group at once. Subclasses write `reset`, `factor` and `solve`."""

    SOLVER = "LN: Direct"

    def use_relevance(self) -> bool:
        return False

    def _linearize_children(self) -> bool:
        return False

    def reset(self) -> None:
        """Forget the model, which is being set up again."""

    def factor(self) -> None:
        """Take in the partials that were just found."""

    def _setup_solvers(self, *arguments: object) -> None:
        super()._setup_solvers(*arguments)
        self.reset()

    def _linearize(self) -> None:
        self.factor()


class QuietProblem(om.Problem):
    """One without reports. OpenMDAO would still load them, and pyplot with them; a later problem that has them does."""

    def __init__(self, *arguments: object, **options: object) -> None:
        were_loaded, reports_system._plugins_loaded = getattr(reports_system, "_plugins_loaded", False), True
        try:
            super().__init__(*arguments, reports=False, group_by_pre_opt_post=False, **options)
        finally:
            reports_system._plugins_loaded = were_loaded


class _NoRelevance(dict):
    """In place of a model's cache of relevance, it answers every request with one that is switched off."""

    def __init__(self, model: om.Group) -> None:
        self.model = model

    def __contains__(self, key: object) -> bool:
        return True

    def __missing__(self, key: object) -> Any:
        from openmdao.utils.relevance import Relevance

        return Relevance(self.model, {}, {}, {})


def set_up_without_relevance(problem: om.Problem) -> None:
    """`final_setup`, but for OpenMDAO's table of what links each size to each limit, which grows as the model cubed.

    Nor does it take the plain names in `declare_partials` for patterns.
    """
    shared = problem.model._problem_meta
    kept, shared["relevance_cache"] = shared["relevance_cache"], _NoRelevance(problem.model)
    components = list(problem.model.system_iter(typ=Component))
    for each in components:
        each._matching_key_iter = partial(_declared_pairs, each)
    try:
        problem.final_setup()
    finally:
        shared["relevance_cache"] = kept
        for each in components:
            del each._matching_key_iter


def _declared_pairs(component: Any, of: object, wrt: object, *arguments: object, **options: object) -> Any:
    """OpenMDAO takes every name in `declare_partials` for a pattern, and matches it against all the others."""
    if of in component._var_rel_names["output"] and wrt in component._var_rel_names["input"]:
        return iter([(f"{component.pathname}.{of}", f"{component.pathname}.{wrt}")])
    return type(component)._matching_key_iter(component, of, wrt, *arguments, **options)


def find_relevance(model: om.Group) -> None:
    """Make good that omission, for OpenMDAO's own drivers."""
    from openmdao.utils.relevance import get_relevance

    if (present := model._problem_meta.get("relevance")) and present.empty:
        responses = model._check_alias_overlaps(model.get_responses(get_sizes=False, use_prom_ivc=True))
        model._problem_meta["relevance"] = get_relevance(model, responses, model.get_design_vars(get_sizes=False))


def system_of(solver: Solver) -> Any:
    return solver._system()


def problem_of(driver: Any) -> om.Problem:
    return driver._problem()


def in_physical_units(system: System, outputs: list[Any], residuals: list[Any] | None = None) -> Any:
    """A context in which these vectors are free of any `ref` scaling."""
    return system._unscaled_context(outputs=outputs, residuals=residuals or [])


def run_subsystems(solver: Solver) -> None:
    solver._gs_iter()


def run(system: System) -> None:
    """As its group would, once its inputs are in place."""
    system._solve_nonlinear()


def subsystems(group: System) -> list[System]:
    """In running order."""
    return list(group._subsystems_myproc)


def is_scaled(group: System) -> bool:
    """Whether its outputs are not in physical units while it is being solved."""
    return bool(group._has_output_scaling or group._has_output_adder)


def connections(group: System) -> tuple[dict[str, str], set[str]]:
    """Of the inputs that a group feeds itself: the source of each that is a plain copy, and the names of the rest."""
    inputs, outputs = (group._var_abs2meta[side] for side in ("input", "output"))
    copied, converted = {}, set(group._var_allprocs_discrete["input"])
    sources = group._problem_meta["model_ref"]()._conn_global_abs_in2out
    for name, taken in inputs.items():
        if made := outputs.get(source := sources[name]):
            if all(taken[key] == made[key] for key in ("units", "size")) and not taken["src_inds_list"]:
                copied[name] = source
            else:
                converted.add(name)
    return copied, converted


def transfer(groups: list[Any], vector: str = "nonlinear") -> None:
    """Bring each input up to date with the output to which one of these groups connects it."""
    for group in groups:
        group._transfer(vector, "fwd")


def leaves(system: System) -> Iterator[System]:
    """What has partials of its own: each component, and each group that approximates its totals."""
    if not isinstance(system, om.Group) or system._owns_approx_jac:
        yield system
        return
    for subsystem in system.system_iter(recurse=False):
        yield from leaves(subsystem)


def names(system: System, side: str) -> list[str]:
    """The absolute names of its inputs or outputs."""
    return list(system._var_abs2meta[side])


def partials(system: System) -> dict[tuple[str, str], dict[str, Any]]:
    """By absolute names. Each has its present `val`, and its `rows` and `cols` or `diagonal` if it is sparse."""
    return system._subjacs_info


def sparsity_probe(system: System) -> Any:
    """A random generator while OpenMDAO is looking for the sparsity of the totals, and otherwise None."""
    return system._problem_meta["coloring_randgen"]


def is_recorded(solver: Solver) -> bool:
    """Whether a recorder waits on this solver, or on anything within its group."""
    within = system_of(solver).system_iter()
    return solver._rec_mgr.has_recorders() or any(
        each._rec_mgr.has_recorders() or (each.nonlinear_solver and each.nonlinear_solver._rec_mgr.has_recorders())
        for each in within
    )


def is_being_sampled(system: System) -> bool:
    """Whether the driver is one that marks a point as failed, and goes on, when it gets an `AnalysisError`."""
    return any(name.startswith(_SAMPLERS) for name, _ in system._recording_iter.stack)


def record_success(driver: Driver, succeeded: Callable[[], bool]) -> None:
    """Most of OpenMDAO's drivers record every iteration as a success, even one that raised `AnalysisError`."""

    def metadata(name: str) -> dict[str, object]:
        found = type(driver)._get_recorder_metadata(driver, name)
        return found if succeeded() else found | {"success": 0, "msg": "The analysis did not converge."}

    driver._get_recorder_metadata = metadata


@cache
def is_usable() -> bool:
    try:
        _try_everything()
    except Exception as error:  # there is no telling how a later release differs
        message = f"coolpanel's fast solvers do not fit this OpenMDAO ({error!r}), so it uses OpenMDAO's slower ones."
        warnings.warn(message, RuntimeWarning, stacklevel=2)
        return False
    return True


def _try_everything() -> None:
    problem = QuietProblem()
    model, source = problem.model, problem.model.add_subsystem("source", om.IndepVarComp("x"))
    target = model.add_subsystem("target", om.ExplicitComponent())
    target.add_input("x")
    target.add_output("y")
    target.declare_partials("y", "x")
    model.connect("source.x", "target.x")
    problem.setup(check=False)
    set_up_without_relevance(problem)
    find_relevance(model)
    assert StockLinearSolver._linearize and StockLinearSolver._setup_solvers and problem.driver._get_recorder_metadata
    assert system_of(model.nonlinear_solver) is model and source in list(leaves(model))
    with in_physical_units(model, [model.get_nonlinear_vectors()[1]]):
        assert model.get_nonlinear_vectors()[1].get_range(names(source, "output")[0]) == (0, 1)
    assert om.NonlinearBlockGS._gs_iter and ("target.y", "target.x") in partials(target)
    assert callable(StockLinearSolver._linearize_children) and not is_recorded(model.nonlinear_solver)
    assert problem_of(problem.driver) is problem
    transfer([model])
    run(source)
    assert source in subsystems(model) and not is_scaled(model)
    assert connections(model) == ({"target.x": "source.x"}, set())
    assert not sparsity_probe(model) and not is_being_sampled(model)
