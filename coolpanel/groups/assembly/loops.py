"""The solvers that a model is given: ours, or OpenMDAO's own where ours do not fit its release."""

from typing import Any

import numpy as np

from coolpanel import om
from coolpanel.components.piece import Balance, Piece
from coolpanel.components.variables import Variable
from coolpanel.groups.assembly import adapter
from coolpanel.groups.assembly.linear import DiagonalSolver
from coolpanel.groups.assembly.members import Subsystem
from coolpanel.groups.assembly.nonlinear import AndersonSolver
from coolpanel.groups.plan import Plan

_SETTLED = 1e-6  # the largest residual, over its variable, that counts as converged under another solver


class Loop:
    """A group with feedback. A user may give it another solver."""

    def __init__(self, group: om.Group, path: str, members: list[Subsystem], plan: Plan, designs: int) -> None:
        self.group, self.points = group, designs if plan.timeline else designs * plan.legs  # that converge apart
        members = [member for member in members if member.step.path.startswith(f"{path}.")]
        self.guesses: dict[str, np.ndarray] = {}
        read: dict[str, Variable] = {}
        for member in members:
            read |= member.known(member.outputs) if getattr(member.component, "iterates", False) else {}
            feedback = {local: name for local, name in member.promoted(member.outputs).items() if name in read}
            for local, name in feedback.items():
                variable = member.outputs[local]
                guess = plan.solver.guesses.get(plan.solver.starts_from.get(name, name), variable.typical)
                guess = np.asarray(guess() if callable(guess) else guess, dtype=float)
                legs = np.broadcast_to(
                    guess if guess.ndim == 2 else guess.reshape(-1, 1), (plan.legs, int(variable.per))
                )
                self.guesses[name] = np.tile(plan.timeline.interpolated(legs) if plan.timeline else legs, (designs, 1))
            if isinstance(member.component, Piece | Balance):
                member.component.initial = {local: self.guesses[name] for local, name in feedback.items()}
            read |= member.known(member.inputs)
        made = {name: variable for member in members for name, variable in member.known(member.outputs).items()}
        # OpenMDAO must run the loop if it holds any other kind of component, or has units to convert.
        is_direct = all(
            getattr(type(member.component), "compute", None) is Piece.compute or isinstance(member.component, Balance)
            for member in members
        ) and all(x.units == (made.get(n) or read[n]).units for m in members for n, x in m.known(m.inputs).items())
        pieces = [(m.component, m.promoted(m.inputs), m.promoted(m.outputs)) for m in members if is_direct]
        self.solver: Any
        if adapter.is_usable():
            self.solver = AndersonSolver(list(self.guesses), self.guesses, self.points, pieces, plan.solver.damping)
            self.solver.in_time = plan.timeline is not None
        else:
            stock = {"maxiter": 2000, "atol": 0.0, "rtol": 1e-13, "iprint": -1, **_relaxation(plan)}
            self.solver = om.NonlinearBlockGS(reraise_child_analysiserror=True, stall_limit=5, stall_tol=0.0, **stock)
        group.nonlinear_solver = self.solver

    @property
    def is_ours(self) -> bool:
        return isinstance(self.group.nonlinear_solver, AndersonSolver)

    def reset(self) -> None:
        if self.is_ours:
            self.group.nonlinear_solver.reset()

    def begin_again(self, guesses: dict[str, np.ndarray]) -> None:
        self.guesses = guesses
        self.solver.begin_again(guesses)

    def forget(self) -> None:
        if self.is_ours:
            self.group.nonlinear_solver.converged[:] = False
            return
        outputs = self.group.get_nonlinear_vectors()[1]
        for name, guess in self.guesses.items():
            outputs[name] = guess.reshape(outputs[name].shape)

    @property
    def converged(self) -> np.ndarray:
        """For each point."""
        if self.is_ours:
            return self.group.nonlinear_solver.converged
        self.group.run_apply_nonlinear()
        _, outputs, residuals = self.group.get_nonlinear_vectors()
        sizes = [
            [abs(each[name]).reshape(self.points, -1).max(axis=1) for each in (residuals, outputs)] for name in outputs
        ]
        return np.all([error <= _SETTLED * size for error, size in sizes], axis=0)


def _relaxation(plan: Plan) -> dict[str, object]:
    share = min(plan.solver.damping.values(), default=1.0)
    return {"use_aitken": share < 1} | {f"aitken_{name}_factor": share for name in ("initial", "min", "max")}


def linear_solver(model: om.Group, plan: Plan) -> Any:
    if not adapter.is_usable():
        return om.DirectSolver(assemble_jac=True)
    return (plan.solver.linear_solver or DiagonalSolver)()
