"""A case's group as a whole optimisation: with its numbers as sources, its design variables and its objective."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coolpanel import om
from coolpanel.components import goals
from coolpanel.components.names import choice_variable, excess_of, scaled, usage_of
from coolpanel.components.piece import Piece
from coolpanel.components.variables import Variable
from coolpanel.groups.assembly import adapter
from coolpanel.groups.assembly.group import PanelGroup
from coolpanel.groups.assembly.linear import DiagonalSolver
from coolpanel.groups.assembly.totals import TotalDerivatives
from coolpanel.groups.concept import Concept
from coolpanel.groups.plan import MASSES
from coolpanel.inputs.sections.rules import EDITION

# OpenMDAO judges the mode by counting solves, but a plan that asks for one knows that they differ in cost.
warnings.filterwarnings("ignore", "Inefficient choice of derivative mode")


# While a search strides, its loops need converge only to this times the stride squared. Its last steps, and every
# analysis from a cold start, have the solver's whole tolerance.
_ROUGHEST = 1e-4


class Model(PanelGroup):
    """Each free size follows a design variable, `scaled_NAME`. Without `sized`, it is a number like any other.

    What follows from the numbers alone, such as `gas_pressure`, may be set too. It then keeps that value.
    """

    by_leg, is_nested = True, False
    warm_starts = True  # each analysis begins from the one before

    def __init__(self, case: Concept, designs: int = 1, factors: Iterable[str] = (), sized: bool = True) -> None:
        self.sized = sized
        super().__init__(case, designs, factors)
        self.watchers: list[Callable[[], None]] = []
        self._settable: dict[str, tuple[Any, str]] = {name: (self.spread, name) for name in self.spread.outputs}
        for member in self.members:
            if isinstance(member.component, Piece) and member.step.is_condition:
                self._settable |= {member.names[local]: (member.component, local) for local in member.outputs}
        for component, _ in self._settable.values():
            component.output_tags = ["openmdao:allow_desvar"]
        self._add_constraints()
        self.add_objective("objective", index=0 if designs > 1 else None)

    def setup(self) -> None:
        super().setup()
        self._totals = TotalDerivatives(self)

    def run_solve_nonlinear(self) -> None:
        """Every driver analyses a design through here, so this is where a search is watched."""
        stride = 0.0
        if not self.warm_starts:
            self.forget_solution()
        elif self._totals.tangent and self.converged.all() and not self.under_complex_step:
            stride = self._totals.tangent.follow(self.get_nonlinear_vectors()[1].asarray())
        for loop in (loop for loop in self.loops if loop.is_ours):
            loop.group.nonlinear_solver.enough = min(_ROUGHEST * stride**2, _ROUGHEST / 10)
        super().run_solve_nonlinear()
        for watcher in self.watchers:
            watcher()

    def set_val(self, name: str, val: ArrayLike, units: str | None = None, indices: object = None) -> None:
        own = name.removeprefix("design.")
        if self.sized and own in self.free and np.size(val) == len(self.free[own].keys) < self.get_val(own).size:
            val = np.resize(val, self.get_val(own).shape)
        super().set_val(name, val, units, indices)
        self._hold(name)
        if self.sized and (scale := self.free.get(own)):
            sizes = self.get_val(own).reshape(self.designs, -1)[:, : len(scale.keys)]
            if (sizes <= 0)[:, scale.logarithmic].any():
                raise ValueError(f"{name} must be positive")
            super().set_val(scaled(own), scale.scaled(sizes).ravel())

    def add_design_var(self, name: str, *arguments: object, **options: object) -> None:
        super().add_design_var(name, *arguments, **options)
        self._hold(name)

    def rows(self, names: Sequence[str]) -> np.ndarray:
        """A copy of these variables, side by side in a row for each design."""
        return self.get_nonlinear_vectors()[1].asarray()[self._totals.places(names)]

    def set_rows(self, names: Sequence[str], rows: np.ndarray) -> None:
        self.get_nonlinear_vectors()[1].asarray()[self._totals.places(names)] = rows

    def derivatives(self, of: Sequence[str], wrt: Sequence[str]) -> np.ndarray:
        """Total derivatives at the designs last analysed, as (designs, rows, columns), for the cost of one design."""
        return self._totals.derivatives(of, wrt)

    def weighted_derivatives(self, of: Sequence[str], weights: np.ndarray, wrt: Sequence[str]) -> list[np.ndarray]:
        """Those of each design's weighted sum of outputs, as (designs, columns) for each input: one adjoint solve."""
        return self._totals.weighted_derivatives(of, weights, wrt)

    def anticipate_derivatives(self) -> None:
        """Of the objective and all that is `reported`, in every number and size, at the designs last analysed."""
        of = ["objective", *map(excess_of, self.plan.limits), *self.reported]
        self._totals.anticipate(of, [*self.numbers.values(), *map(scaled, self.free)])

    @property
    def reported(self) -> list[str]:
        """The variables behind a result's masses, outputs and limits."""
        return [*MASSES, *self.plan.outputs.values(), *map(usage_of, self.plan.limits)]

    def signature(self) -> bytes | None:
        """Two models have the same if they differ only in their inputs, their bounds and their first guesses."""
        if not (self.case.is_built_in and all(member.signature for member in self.members)):
            return None
        goals = [dict(each.options.items()) for each in self._goals]
        profiles = [(x.values, x.positions, x.place, x.length, x.result) for x in self.interpolations]
        members = [(x.signature, x.step.path, x.step.is_condition, str(x.names)) for x in self.members]
        spread = self.spread.outputs, self.spread.sources, self.spread.timeline, self.spread.schedules
        solver, shapes = self.plan.solver, {name: np.shape(value) for name, value in self.first_values.items()}
        solvers = solver.loops, solver.damping, solver.derivative_mode, solver.linear_solver
        return self.signer.of((goals, profiles, members, spread, shapes, solvers, self._aliases))

    def become(self, other: "Model") -> None:
        """Take the case of a model with the same signature, and forget all of an earlier search but its tapes."""
        for name in ("case", "plan", "objective", "variables", "sources", "sizes", "free", "first_values"):
            setattr(self, name, getattr(other, name))
        self.members = [
            replace(new, component=old.component) for new, old in zip(other.members, self.members, strict=True)
        ]
        for name, value in self.first_values.items():
            self.value(name)[:] = value
        for name, scale in self.free.items():
            self.set_design_var_options(scaled(name), lower=scale.scaled(scale.lower), upper=scale.scaled(scale.upper))
        for loop, others in zip(self.loops, other.loops, strict=True):
            loop.begin_again(others.guesses)
        self.watchers, self.warm_starts, self._totals = [], True, TotalDerivatives(self)
        self.run_once.begin_again()
        self.linear_solver.begin_again()

    def _hold(self, name: str) -> None:
        found = getattr(self, "_settable", {}).get(name.removeprefix("inputs."))
        if found and found[1] not in found[0].held:
            found[0].held |= {found[1]}
            self._forget_tapes()

    def _forget_tapes(self) -> None:
        self.run_once.reset()
        for loop in (loop for loop in self.loops if loop.is_ours):
            loop.group.nonlinear_solver.direct.clear()
        if isinstance(self.linear_solver, DiagonalSolver):
            self.linear_solver.reset()

    def _driven(self) -> set[str]:
        return {name for name, scale in self.plan.sizes.items() if scale.is_free and self.sized}

    def _add_sources(self) -> None:
        inputs, driven = self.add_subsystem("inputs", om.IndepVarComp(), promotes=["*"]), self._driven()
        self.first_values: dict[str, Any] = {}

        def add(name: str, value: Any, **options: str) -> None:
            inputs.add_output(name, self.first_values.setdefault(name, value), **options)

        for key, pick in self.case.picks.items():
            description = f"which of the case's alternatives for {key} is taken, counted from 0"
            add(choice_variable(key), float(pick), units="unitless", desc=description)
        meaning = "0 under the published rules, and 1 under any others"
        add("full_rules", float(self.plan.rules.later_limits), units="unitless", desc=meaning)
        add("rules_edition", EDITION, units="unitless", desc="which set of presets the rules are from")
        for source in self.sources.values():
            if source.name not in driven:
                variable = source.variable
                add(source.name, source.initial(self.designs), units=variable.units, desc=variable.desc)
        if not self.sized:
            self.free = {}
        declared, initial = {}, {}
        for name, scale in self.free.items():
            lower, upper, start = (
                np.tile(scale.scaled(x), self.designs) for x in (scale.lower, scale.upper, scale.start)
            )
            meaning = f"{'logarithm' if scale.logarithmic.all() else 'share of the range'} of {name}, in SI"
            add(scaled(name), start, units="unitless", desc=meaning)
            self.add_design_var(scaled(name), lower=lower, upper=upper)
            declared[scaled(name)] = Variable("unitless", 0.0, meaning, len(scale.keys))
            declared[name] = replace(self.variables[name], per=self.plan.points * int(self.variables[name].per))
            initial[name] = np.resize(scale.start, self.designs * int(declared[name].per))
        if self.free:
            sizes = goals.Sizes(num_points=self.designs, declared=declared, scales=self.free)
            sizes.initial = initial
            self._add_goal("design", sizes)


class _Problem(adapter.QuietProblem):
    def run_driver(self, *arguments: object, **options: object) -> Any:
        if adapter.is_usable():
            model = self.model
            adapter.find_relevance(model)
            adapter.record_success(self.driver, lambda: model.converged.all())
        return super().run_driver(*arguments, **options)


def problem(
    case: Concept,
    designs: int = 1,
    complex_step: bool = False,
    factors: Iterable[str] = (),
    sized: bool = True,
    keeps_sparsity: bool = False,
    **options: object,
) -> om.Problem:
    """The set-up problem, with its free sizes at their start values. `options` are those of `om.Problem`."""
    model = Model(case, designs, factors, sized)
    if keeps_sparsity:
        model.keep_sparsity()
    return set_up(model, complex_step, **options)


def finally_set_up(built: om.Problem) -> om.Problem:
    """For our own solvers and drivers."""
    if adapter.is_usable():
        adapter.set_up_without_relevance(built)
    else:
        built.final_setup()
    return built


def set_up(model: Model, complex_step: bool = False, **options: object) -> om.Problem:
    built = _Problem(model, **options)
    built.setup(force_alloc_complex=complex_step, check=False, mode=model.plan.solver.derivative_mode)
    return built
