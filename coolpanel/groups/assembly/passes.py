"""Ways to run a group's components once through."""

from collections.abc import Iterable, Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np
from openmdao.solvers.solver import Solver

from coolpanel import om
from coolpanel.groups.assembly import adapter
from coolpanel.numerics.dual import compact

Wired = tuple[Any, dict[str, str], dict[str, str]]
"""A piece, and the promoted name of each of its inputs and outputs."""


class Passes:
    """Through OpenMDAO, which can run any component."""

    def __init__(self, solver: Solver) -> None:
        self.solver, self.group = solver, adapter.system_of(solver)
        self.outputs = self.group.get_nonlinear_vectors()[1]
        self.views = [self.outputs[name].reshape(solver.points, -1) for name in solver.feedback]

    def start(self) -> np.ndarray:
        """The variables that feed back, side by side."""
        with adapter.in_physical_units(self.group, [self.outputs]):
            return np.concatenate(self.views, axis=1)

    def run(self, feedback: list[np.ndarray]) -> np.ndarray:
        with adapter.in_physical_units(self.group, [self.outputs]):
            for view, values in zip(self.views, feedback, strict=True):
                view[:] = values
        adapter.run_subsystems(self.solver)
        return Passes.start(self)

    def retire(self, settled: np.ndarray) -> bool:
        """Leave these points out of later passes, if that can be done."""
        return False

    def finish(self) -> None:
        pass


def _stages(pieces: Sequence[Wired], feedback: Iterable[str]) -> tuple[list[Wired], list[Wired], list[Wired]]:
    """The pieces that feedback does not reach, those that lie on its cycles, and those that only follow from it."""
    reached, needed, stages = set(feedback), set(feedback), []
    for _, inputs, outputs in pieces:
        stages.append(0 if reached.isdisjoint([*inputs.values(), *outputs.values()]) else 2)
        reached.update(outputs.values() if stages[-1] else ())
    for number, (_, inputs, outputs) in reversed(list(enumerate(pieces))):
        if stages[number] and not needed.isdisjoint(outputs.values()):
            stages[number] = 1
            needed.update(inputs.values())
    before, within, after = ([p for p, s in zip(pieces, stages, strict=True) if s == stage] for stage in range(3))
    return before, within, after


class DirectPasses(Passes):
    """Calls the pieces' equations on plain arrays: twice as fast, and able to leave out settled points."""

    def __init__(self, solver: Solver) -> None:
        super().__init__(solver)
        self.before, self.within, self.after = _stages(solver.pieces, solver.feedback)
        self.groups = list(self.group.system_iter(include_self=True, typ=om.Group))
        self.whole: dict[str, np.ndarray] = {}  # each variable's own array: its output, if that is in the group
        for side in (0, 1):
            for piece, *names in solver.pieces:
                self.whole |= {names[side][local]: x for local, x in piece.get_nonlinear_vectors()[side].items()}
        made = [name for _, _, outputs in self.within for name in outputs.values()]
        self.results = {name: self.whole[name].reshape(solver.points, -1) for name in made}
        self.given = {name for _, inputs, _ in self.within for name in inputs.values()} - set(made)
        # In time, a point of the solver is a whole flight. So it is of some pieces, and of the others an instant is.
        self.within = [
            (piece, inputs | outputs if getattr(piece, "iterates", False) else inputs, outputs)
            for piece, inputs, outputs in self.within
        ]
        self.rows = [piece.options["num_points"] // solver.points for piece, _, _ in self.within]

    def _once(self, pieces: list[Wired]) -> None:
        for piece, inputs, outputs in pieces:
            points = piece.options["num_points"]
            v = SimpleNamespace(**{n: compact(self.whole[name].reshape(points, -1)) for n, name in inputs.items()})
            for local, value in piece.evaluate(piece.bind(v), points).items():
                if local not in piece.held:
                    self.whole[outputs[local]].reshape(points, -1)[:] = value

    def start(self) -> np.ndarray:
        self.active = np.arange(self.solver.points)
        with adapter.in_physical_units(self.group, [self.outputs]):
            self._once(self.before)
            self.arrays = {n: compact(self.whole[n].reshape(self.solver.points, -1).copy()) for n in self.given}
        return super().start()

    def run(self, feedback: list[np.ndarray]) -> np.ndarray:
        arrays, count = self.arrays, len(self.active)
        arrays.update(zip(self.solver.feedback, map(compact, feedback), strict=True))
        for (piece, inputs, outputs), rows in zip(self.within, self.rows, strict=True):
            read = {local: arrays[name] for local, name in inputs.items()}
            v = SimpleNamespace(**read if rows == 1 else {n: x.reshape(count * rows, -1) for n, x in read.items()})
            for local, value in piece.evaluate(piece.bind(v), count * rows).items():
                shape = count * rows, self.results[outputs[local]].shape[1] // rows
                is_whole = getattr(value, "shape", None) == (() if shape == (1, 1) else shape)
                value = value if is_whole else compact(np.full(shape, value))
                arrays[outputs[local]] = value if rows == 1 else value.reshape(count, -1)
        return np.concatenate([arrays[name].reshape(count, -1) for name in self.solver.feedback], axis=1)

    def retire(self, settled: np.ndarray) -> bool:
        with adapter.in_physical_units(self.group, [self.outputs]):
            for name, view in self.results.items():
                view[self.active[settled]] = self.arrays.pop(name)[settled]
        self.active = self.active[~settled]
        self.arrays = {name: compact(array[~settled]) for name, array in self.arrays.items()}
        return True

    def finish(self) -> None:
        with adapter.in_physical_units(self.group, [self.outputs]):
            for name, view in self.results.items():
                view[self.active] = self.arrays[name]
            self._once(self.after)
        adapter.transfer(self.groups)
