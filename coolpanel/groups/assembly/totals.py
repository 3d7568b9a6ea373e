"""Total derivatives straight from a model's linear solver, which is several times quicker than `compute_totals`."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from coolpanel.components.names import scaled
from coolpanel.groups.assembly import adapter
from coolpanel.groups.assembly.linear import DiagonalSolver

if TYPE_CHECKING:
    from coolpanel.groups.assembly.model import Model

# Right-hand sides are each as long as the model. So many are solved at once, or more if they hold no more values than
# this, and memory does not go with the square of the model's size.
_AT_ONCE, _VALUES_AT_ONCE = 32, 2_000_000
_MANY_LEGS = 12  # from so many, it pays to solve the legs apart even though some pieces then join them


@dataclass
class Tangent:
    """How what feeds back in the loops follows some inputs, each by its place in the vector of outputs."""

    inputs: np.ndarray
    last: np.ndarray  # their values at the last analysis
    feedback: np.ndarray
    derivatives: np.ndarray

    def follow(self, values: np.ndarray) -> float:
        """Start the loops from a first-order step. Returns the most that an input has moved."""
        moved, reach = values[self.inputs] - self.last, abs(values[self.feedback]) / 2
        values[self.feedback] += np.clip(self.derivatives @ moved, -reach, reach)
        self.last = values[self.inputs]
        return float(abs(moved).max(initial=0.0))


class TotalDerivatives:
    """Of a `Model` that is set up, at the designs last analysed. Designs never mix, so one seed serves them all."""

    def __init__(self, model: "Model") -> None:
        self.model = model
        self.tangent: Tangent | None = None
        self._places: dict[tuple[str, ...], np.ndarray] = {}
        self._joined: np.ndarray | None = None
        self._joining = np.empty(0), np.empty(0, int)  # the Jacobian's rows, and its entries in those of the `_joined`

    def derivatives(self, of: Sequence[str], wrt: Sequence[str]) -> np.ndarray:
        mode, rows, columns = self.model.plan.solver.derivative_mode, self.places(of), self.places(wrt)
        owners = self._owners(wrt)
        groups = np.cumsum(owners <= 0) - 1  # nor do legs mix, so one seed serves each leg's own flow too
        read = [*of, *(self._feedback if self.model.designs == 1 else ())]
        self._linearize(columns, self.places(read))
        if mode == "rev" or (mode == "auto" and rows.shape[1] <= groups.max(initial=-1)):
            return self._solved(rows, np.arange(rows.shape[1]), "rev", columns).swapaxes(1, 2)
        if (owners >= 0).any():
            found = self._by_leg(columns, groups, owners, read)
        else:
            found = self._solved(columns, groups, "fwd", self.places(read))
        found, feedback = np.split(found, [rows.shape[1]], axis=1)
        if (owners >= 0).any() and (is_total := self._legs(of) < 0).any():
            totals = self._solved(rows[:, is_total], np.arange(is_total.sum()), "rev", columns)
            found[:, is_total] = totals.swapaxes(1, 2)
        if self.model.designs == 1 and np.isfinite(found).all():
            fed = self.places(read)[0, rows.shape[1] :]
            self.tangent = Tangent(columns[0], self._values.asarray()[columns[0]], fed, feedback[0])
        return found

    def weighted_derivatives(self, of: Sequence[str], weights: np.ndarray, wrt: Sequence[str]) -> list[np.ndarray]:
        seeded = self.places(of)
        self._linearize(self.places(wrt), seeded)
        found = self._solved(seeded, np.zeros(seeded.shape[1], int), "rev", np.arange(len(self._values)), weights)
        return [found[self.places([name]), 0] for name in wrt]

    def anticipate(self, of: Sequence[str], wrt: Sequence[str]) -> None:
        """Find the partials of all of these in all of those at once, for some derivatives that are to follow."""
        self._linearize(self.places(wrt), self.places([*of, *self._feedback]))

    def places(self, names: Sequence[str]) -> np.ndarray:
        """Where each design's values lie in the vector of outputs."""
        if (key := tuple(names)) not in self._places:
            model = self.model
            spans = (np.arange(*self._values.get_range(model.get_source(model.known_as(name)))) for name in names)
            rows = (span.reshape(model.designs, -1) for span in spans)
            self._places[key] = np.hstack([np.empty((model.designs, 0), int), *rows])
        return self._places[key]

    @property
    def _values(self) -> Any:
        return self.model.get_nonlinear_vectors()[1]

    @property
    def _feedback(self) -> list[str]:
        return [name for loop in self.model.loops for name in loop.guesses]

    def _owners(self, names: Sequence[str]) -> np.ndarray:
        """For each column of these inputs, the one leg that feels it, or -1."""
        model, legs = self.model, self.model.plan.legs
        own = [scaled(name) for name, scale in model.free.items() if len(scale.keys) == legs and not scale.key]
        are_apart = legs > 1 and self._are_apart(own)
        found = (np.arange(legs) if are_apart and x in own else np.full(self.places([x]).shape[1], -1) for x in names)
        return np.concatenate([np.empty(0, int), *found])

    def _are_apart(self, own: Sequence[str]) -> bool:
        """Whether pieces join the legs' own sizes only after the loops, if at all. What they then move is `_joined`."""
        model, solver = self.model, self.model.linear_solver
        if not (joining := [each.component for each in model.members if each.step.options.get("over_legs")]):
            return True
        if model.plan.legs < _MANY_LEGS or model.plan.timeline or model.designs > 1:
            return False
        if not isinstance(solver, DiagonalSolver):
            return False
        assembly = solver.assembly
        if self._joined is None:
            made = np.concatenate([assembly.span(name) for each in joining for name in adapter.names(each, "output")])
            self._joined = assembly.following(made[assembly.following(self.places(own))[made]])
        feedback = self.places(self._feedback)
        return bool(assembly.explicit[self._joined].all() and not self._joined[feedback].any())

    def _by_leg(self, columns: np.ndarray, groups: np.ndarray, owners: np.ndarray, read: Sequence[str]) -> np.ndarray:
        """Forward derivatives, from one seed for a size in all the legs. Each leg's rows then take their own share."""
        places, legs, joined = self.places(read), self._legs(read), self._joined
        found = self._solved(columns, groups, "fwd", places).take(groups, axis=-1)
        found *= (owners < 0) | (legs[:, None] == owners)
        if joined is not None and (is_joined := joined[places[0]]).any():
            found[0][np.ix_(is_joined, owners >= 0)] = self._across_legs(columns, groups, owners, places[0, is_joined])
        return found

    def _across_legs(self, columns: np.ndarray, groups: np.ndarray, owners: np.ndarray, read: np.ndarray) -> np.ndarray:
        """How some of the `_joined` outputs follow the sizes that each belong to one leg."""
        joined, legs, is_own = self._joined, self.model.plan.legs, owners >= 0
        assert joined is not None
        matrix, numbers = self.model.linear_solver.matrix, np.cumsum(joined) - 1
        if self._joining[0] is not matrix.row:
            self._joining = matrix.row, np.flatnonzero(joined[matrix.row])
        own = self._joining[1][matrix.data[self._joining[1]] != 0]
        entries = matrix.data[own], (numbers[matrix.row[own]], matrix.col[own])
        equations = sparse.csr_array(entries, (joined.sum(), len(joined)))
        within = equations[:, joined] + sparse.eye_array(joined.sum())  # which leaves how each follows the others
        sources = np.flatnonzero(np.bincount(equations.indices, minlength=len(joined)) * ~joined)
        own_groups, group = np.unique(groups[is_own], return_inverse=True)
        moves = self._solved(columns[:, is_own], group, "fwd", sources)
        leg = self._leg_of_place[sources]
        places = (
            (leg[:, None] + legs * np.arange(len(own_groups))).ravel(),
            np.arange(0, moves.size + 1, len(own_groups)),
        )
        step = equations[:, sources] @ sparse.csr_array((moves.ravel(), *places), (len(leg), is_own.sum()))
        moved = step[numbers[read]].toarray()
        while (step := within @ step).nnz:
            moved += step[numbers[read]].toarray()
        return moved

    @cached_property
    def _leg_of_place(self) -> np.ndarray:
        legs = self.model.plan.legs
        return np.concatenate([np.arange(each.size) * legs // each.size for each in self._values.values()])

    def _legs(self, names: Sequence[str]) -> np.ndarray:
        """For each row of these outputs, its leg, or -1 for one of the whole mission."""
        legs, sizes = self.model.plan.legs, (self.places([name]).shape[1] for name in names)
        found = (np.arange(size) * legs // size if size >= legs else np.full(size, -1) for size in sizes)
        return np.concatenate([np.empty(0, int), *found])

    def _linearize(self, varied: np.ndarray, wanted: np.ndarray) -> None:
        if isinstance(solver := self.model.linear_solver, DiagonalSolver):
            solver.linearize(varied, self.model.designs, wanted)
        else:
            self.model.run_linearize()

    def _solved(
        self, places: np.ndarray, groups: np.ndarray, mode: str, read: np.ndarray, weights: Any = 1.0
    ) -> np.ndarray:
        """The linear model's answer, where it is `read`, to seeds at these places: a column for each group of them."""
        count, weights = groups.max(initial=-1) + 1, np.broadcast_to(weights, places.shape)
        found, at_once = [], max(_AT_ONCE, _VALUES_AT_ONCE // len(self._values))
        for first in range(0, count, at_once):
            now = (first <= groups) & (groups < first + at_once)
            seeded, row = np.unique(places[:, now], return_inverse=True)
            seeds = np.zeros((len(seeded), min(at_once, count - first)))
            np.subtract.at(seeds, (row.reshape(len(places), -1), groups[now] - first), weights[:, now])
            found.append(self._answers(seeded, seeds, read, mode))
        return found[0] if len(found) == 1 else np.concatenate([np.empty((*read.shape, 0)), *found], axis=-1)

    def _answers(self, seeded: np.ndarray, seeds: np.ndarray, read: np.ndarray, mode: str) -> np.ndarray:
        if isinstance(solver := self.model.linear_solver, DiagonalSolver):
            solver.prepare(mode)
            return solver.answers(seeded, seeds, read, mode)
        vectors, answers = self.model.get_linear_vectors(), []
        wanted, known = vectors[1:][:: 1 if mode == "fwd" else -1]
        for seed in seeds.T:
            for vector in vectors:
                vector.set_val(0.0)
            known.asarray()[seeded] = seed
            self.model.run_solve_linear(mode)
            answers.append(wanted.asarray().real[read])
        return np.stack(answers, axis=-1)
