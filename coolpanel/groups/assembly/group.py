"""From a concept's plan to a plain OpenMDAO group, whose inputs are the numbers of its case."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from coolpanel import notices, om
from coolpanel.components import goals
from coolpanel.components.binding import ScaledCurve
from coolpanel.components.names import excess_of, usage_of, variable_name
from coolpanel.components.piece import Piece
from coolpanel.components.variables import SHARED, Variable
from coolpanel.errors import InputError, match
from coolpanel.groups.assembly import adapter, loops
from coolpanel.groups.assembly.audit import audit
from coolpanel.groups.assembly.inputs import CaseInputs, written_numbers
from coolpanel.groups.assembly.lanes import with_lanes
from coolpanel.groups.assembly.members import make_members
from coolpanel.groups.assembly.ranges import Ranges
from coolpanel.groups.assembly.run_once import TapedRunOnce
from coolpanel.groups.assembly.signatures import Signer
from coolpanel.groups.concept import Concept
from coolpanel.groups.plan import MASSES, Limit
from coolpanel.numerics.number import Computed, Number

if TYPE_CHECKING:
    from coolpanel.inputs.case import Case

# Times each output's usual size. The loops converge to 1e-10 of each value, and OpenMDAO's solvers ask that much of the
# norm of thousands.
_RESIDUAL_SCALE = 1e3


class PanelGroup(om.Group):
    """The model of a case, for `designs` designs at once. Its points are each design's legs in turn.

    `factors` are keys such as "structure.material.yield_strength". Each gains an input that scales that curve.
    """

    by_leg = False  # see `CaseInputs`
    is_nested = True  # in a user's model, whose solvers and drivers know nothing of it

    def __init__(self, case: Concept, designs: int = 1, factors: Iterable[str] = ()) -> None:
        super().__init__()
        self.case = _with_factors(case.first_choice(), factors)
        self.plan = plan = self.case.plan()
        self.designs, self.points = designs, designs * plan.points
        self.objective = self.case.objective(plan)
        self.signer = signer = Signer()
        members = make_members(plan, self.case.components, designs, signer)
        self.members = members = with_lanes(members, plan, designs, signer)
        made = {name: variable for each in members for name, variable in each.known(each.outputs).items()}
        given = self._given(made)
        self.variables = made | given

        inputs = CaseInputs(plan, designs, made, self.by_leg)
        # A plug-in may have worked a number into its constants, and an input for it would then do nothing.
        self.spread = inputs.connect(
            given, self._driven(), list(written_numbers(self.case)) if self.case.is_built_in else []
        )
        self._aliases, self.sources = inputs.aliases, inputs.sources
        self._from_outside = {source.name for source in self.sources.values() if self.is_nested}
        self.variables |= {new: given[old] for old, new in inputs.aliases.items()}
        self.variables |= {each.name: each.variable for each in inputs.sources.values() if each.name not in given}
        self.sizes = {name: scale for name, scale in plan.sizes.items() if name in inputs.sizes_used}
        self.free = {name: scale for name, scale in self.sizes.items() if scale.is_free}

        self._goals: list[Piece] = []
        self._add_sources()
        self.groups: dict[str, om.Group] = {"": self}
        self.interpolations = list(inputs.interpolations.values())
        for interpolation in self.interpolations:
            self._group("profiles").add_subsystem(interpolation.result.name, interpolation, promotes=["*"])
        self.add_subsystem("case_inputs", self.spread, promotes=["*"])
        for member in members:
            member.names = {local: self.known_as(name) for local, name in member.names.items()}
            path, _, name = member.step.path.rpartition(".")
            self._group(path).add_subsystem(name, member.component, promotes=list(member.names.items()))
        self._add_goals()
        self.loops = [loops.Loop(self.groups[path], path, members, plan, designs) for path in plan.solver.loops]
        self.solvers = [loop.solver for loop in self.loops]
        for solver in self.solvers:
            solver.void = self._void
            solver.better_guess = self._better_guess
        self.linear_solver = loops.linear_solver(self, plan)
        self.run_once = TapedRunOnce(designs)
        if adapter.is_usable():
            self.nonlinear_solver = self.run_once
        if self.is_nested or not adapter.is_usable():
            self.keep_sparsity()
        if self.is_nested:
            self.spread.sources |= {source.name: source for source in self.sources.values()}
            self.spread.check = Ranges(self.case, self.sources)

    def keep_sparsity(self) -> None:
        """Before set-up: give every partial a fixed pattern, which OpenMDAO's assembled Jacobians need."""
        for component in [*self.interpolations, *(member.component for member in self.members)]:
            if hasattr(type(component), "keeps_sparsity"):
                component.keeps_sparsity = True

    def configure(self) -> None:
        """A squared pressure is 10¹³, so unscaled residuals could never meet a parent solver's tolerance."""
        for component in adapter.leaves(self) if self.is_nested else ():
            for name, known in component.get_io_metadata("output", ["val"]).items():
                component.set_output_solver_options(name, res_ref=_RESIDUAL_SCALE * max(abs(known["val"]).max(), 1.0))

    def warnings(self) -> list[str]:
        """Those that a result would have, for the state in which the last run left the group."""
        unsettled = [notices.NOT_CONVERGED] * (not self.converged.all())
        return [*unsettled, *self.case.warnings, *audit(self).warnings()]

    def setup(self) -> None:
        self.run_once.reset()
        for loop in self.loops:
            loop.reset()

    def add_sizing(self) -> None:
        """Declare the free sizes as design variables and the limits as constraints. The objective is the caller's."""
        for scale in self.free.values():
            whole = self.sources.get(scale.key)
            columns = (
                [(whole, slice(None))] if whole else [(self.sources.get(k), [i]) for i, k in enumerate(scale.keys)]
            )
            for source, taken in columns:
                lower, upper, start = (np.tile(x[taken], self.designs) for x in (scale.lower, scale.upper, scale.start))
                if source and (lower < upper).any():
                    # A step of one in the design variable is about as far as a size's logarithm would take it.
                    typical = np.where(lower > 0, start, np.where(upper > lower, upper - lower, 1.0))
                    self.add_design_var(source.name, lower=lower, upper=upper, ref=typical)
        self._add_constraints()

    @property
    def numbers(self) -> dict[str, str]:
        """The input for each number and size of the case, by its key."""
        return {key: source.name for key, source in self.sources.items()}

    def known_as(self, name: str) -> str:
        name = self.plan.aliases.get(name, name)
        return self._aliases.get(name, name)

    def value(self, name: str) -> np.ndarray:
        """A variable's own array, not a copy, without the cost of `get_val`."""
        name = self.known_as(name)
        return self.get_val(name) if name in self._from_outside else self.get_nonlinear_vectors()[1][name]

    def forget_solution(self) -> None:
        """Make the next analysis start from the first guesses."""
        for loop in self.loops:
            loop.forget()

    @property
    def converged(self) -> np.ndarray:
        """For each design, whether its loops converged in every leg."""
        settled = (loop.converged.reshape(self.designs, -1).all(axis=1) for loop in self.loops)
        return np.all([np.ones(self.designs, bool), *settled], axis=0)

    def bound_of(self, limit: Limit) -> str | float | None:
        """The variable that holds a limit's bound, or the bound itself if no input moves it."""
        return variable_name(limit.bound.key) if isinstance(limit.bound, Number) and limit.bound.key else limit.bound

    def _better_guess(self, name: str) -> np.ndarray | None:
        return self.value(other).real if (other := self.plan.solver.starts_from.get(name)) else None

    def _void(self) -> None:
        """The masses and usages would otherwise be those of the point before."""
        for name in [
            *MASSES,
            "objective",
            "objective_value",
            *map(usage_of, self.plan.limits),
            *map(excess_of, self.plan.limits),
        ]:
            self.value(name)[:] = np.nan

    def _given(self, made: dict[str, Variable]) -> dict[str, Variable]:
        """The variables that are read and that no piece makes."""
        plan, limits = self.plan, list((self.plan.limits | self.plan.advisories).values())
        given = {n: x for each in self.members for n, x in each.known(each.inputs).items() if n not in made}
        numbers = {name: number for member in self.members for name, number in member.numbers.items()}
        wanted = [name for limit in limits for name in limit.terms] + list(plan.outputs.values())
        for limit in limits:
            if isinstance(limit.bound, Computed):
                wanted.append(limit.bound.key)
            elif isinstance(limit.bound, Number) and isinstance(name := self.bound_of(limit), str):
                numbers[name] = limit.bound
                given.setdefault(name, Variable(limit.bound.units or "unitless", limit.bound, limit.bound.key))
        plan.constants |= {name: number for name, number in numbers.items() if name not in plan.constants}
        wanted = [plan.aliases.get(name, name) for name in wanted]
        for name in (name for name in wanted if name not in made and name not in given):
            if shared := plan.shared_name(name):
                given[name] = (
                    SHARED[shared] if SHARED[shared].per == 1 else replace(SHARED[shared], per=plan.stations.count)
                )
        self._check_complete([name for name in [*given, *wanted] if name not in made])
        return given

    def _check_complete(self, needed: list[str]) -> None:
        missing = [name for name in needed if name not in self.plan.sizes and name not in self.plan.constants]
        if not missing:
            return
        for slot, plugin in self.case.components.items():
            for member in (member for member in self.members if match(member.step.slot, [slot])):
                if unknown := [local for local in member.inputs if member.names[local] in missing]:
                    raise InputError(
                        f"components.{slot}: '{plugin}' reads {', '.join(unknown)}, which nothing in this model gives."
                    )
                own = {name: local for local, name in member.step.rename.items()}
                missing = [own.get(name, name) for name in missing]
        swaps = ", ".join(f"components.{slot} ('{plugin}')" for slot, plugin in self.case.components.items())
        culprit = swaps or f"concept ('{self.case.concept}')"
        raise InputError(f"{culprit}: lacks the output {', '.join(dict.fromkeys(missing))}, which the model needs.")

    def _driven(self) -> set[str]:
        """The sizes that the model itself makes from design variables."""
        return set()

    def _add_sources(self) -> None:
        for source in self.sources.values():
            self.set_input_defaults(source.name, source.initial(self.designs), units=source.variable.units)

    def _group(self, path: str) -> om.Group:
        if path not in self.groups:
            parent, _, name = path.rpartition(".")
            self.groups[path] = self._group(parent).add_subsystem(name, om.Group(), promotes=["*"])
        return self.groups[path]

    def _add_constraints(self) -> None:
        for name in self.plan.limits:
            self.add_constraint(excess_of(name), upper=0.0)

    def _add_goal(self, name: str, piece: Piece) -> None:
        self._goals.append(self.add_subsystem(name, piece, promotes=["*"]))

    def _add_goals(self) -> None:
        plan, declared, limits = self.plan, {}, {}
        for name, limit in (plan.limits | plan.advisories).items():
            terms, bound = [self.known_as(term) for term in limit.terms], self.bound_of(limit)
            bound = self.known_as(bound) if isinstance(bound, str) else bound
            usage = replace(self.variables[terms[0]], units="unitless", typical=0.5)
            declared[usage_of(name)] = replace(usage, desc=f"usage: {usage.desc}, over its limit")
            if name in plan.limits:
                declared[excess_of(name)] = replace(usage, desc=f"logarithm of the usage of {name}, held below 0")
            declared |= {term: self.variables[term] for term in [*terms, bound] if isinstance(term, str)}
            limits[name] = terms, bound
        if limits:
            options = {"num_points": self.points, "stations": plan.stations, "declared": declared, "limits": limits}
            self._add_goal("limits", goals.Limits(**options))
        peaks = {name: self.known_as(each) for name, each in plan.outputs.items() if name not in self.variables}
        if peaks:
            declared = {name: self.variables[name] for name in peaks.values()}
            declared |= {name: replace(declared[each], per=1, flat=True) for name, each in peaks.items()}
            self._add_goal("peaks", goals.Peaks(num_points=self.points, declared=declared, peaks=peaks))
        goal = self.known_as((plan.outputs | plan.objectives).get(self.objective, self.objective))
        worst_of = None if goal in MASSES else replace(self.variables[goal], per=plan.points)
        totals = goals.Totals(num_points=self.designs, legs=plan.points, objective=goal, worst_of=worst_of)
        totals.options["rounded"] = plan.rules.smooth_mass and plan.points > 1
        totals.options["in_time"] = plan.timeline is not None
        totals.options["penalties"] = tuple(plan.hints.penalties)
        self._add_goal("totals", totals)


def _with_factors(case: "Case", keys: Iterable[str]) -> Any:
    for key in keys:
        part, _, name = key.rpartition(".")
        material: Any = next((value for found, _, value in case.entries() if found == part), None)
        if name not in getattr(material, "curves", ()):
            raise InputError(f"{key}: this is not a property of a material in this case.")
        curve = material.curves[name]
        if not getattr(curve.values[0], "key", ""):  # which would make it an input already
            curves = {**material.curves, name: ScaledCurve(curve, Number(1.0, key))}
            case = case.replace(part, replace(material, curves=curves))
    return case
