"""Ways to run a group's components once through."""

from collections.abc import Iterable, Sequence
from math import gcd
from typing import Any

import numpy as np
from openmdao.solvers.solver import Solver

from coolpanel.groups.assembly import adapter
from coolpanel.groups.assembly.stage import Pieces
from coolpanel.groups.assembly.wiring import Wiring
from coolpanel.tape.trace import Place, copying

Wired = tuple[Any, dict[str, str], dict[str, str]]
"""A piece, and the promoted name of each of its inputs and outputs."""


class Passes:
    """Through OpenMDAO, which can run any component."""

    is_taped = False

    def __init__(self, solver: Solver) -> None:
        self.solver, self.group = solver, adapter.system_of(solver)
        self.outputs = self.group.get_nonlinear_vectors()[1]
        self.views = [self.outputs[name].reshape(solver.points, -1) for name in solver.feedback]

    def start(self) -> np.ndarray:
        """The variables that feed back, side by side."""
        with adapter.in_physical_units(self.group, [self.outputs]):
            return np.concatenate(self.views, axis=1)

    def run(self, feedback: list[np.ndarray]) -> np.ndarray:
        """From these blocks of columns, which side by side are as `start` gives them."""
        parts = np.split(np.concatenate(feedback, axis=1), np.cumsum([x.shape[1] for x in self.views])[:-1], axis=1)
        with adapter.in_physical_units(self.group, [self.outputs]):
            for view, values in zip(self.views, parts, strict=True):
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
    """Runs the pieces from tapes, or calls their equations on plain arrays. It can leave out settled points."""

    def __init__(self, solver: Solver, is_taped: bool = False) -> None:
        self.solver, self.group, self.is_taped = solver, adapter.system_of(solver), is_taped
        self.wiring = wiring = Wiring(self.group)
        self.points = np.arange(solver.points)
        self.designs = np.arange(gcd(solver.points, *(piece.options["num_points"] for piece, _, _ in solver.pieces)))
        counts = map(len, (self.designs, self.points, self.designs))  # outside the cycles a piece may join the legs
        self.before, self.within, self.after = (
            Pieces(wiring, [piece for piece, _, _ in stage], count, is_taped)
            for stage, count in zip(_stages(solver.pieces, solver.feedback), counts, strict=True)
        )
        made = {outputs[x]: at for piece, _, outputs in solver.pieces for x, at in wiring.writes(piece).items()}
        self.feedback = np.hstack([_indices(made[name]).reshape(solver.points, -1) for name in solver.feedback])
        self.copies = [pair for piece, _, _ in solver.pieces for pair in wiring.copies(piece)]
        self._refresh = copying(self.copies, len(self.designs)) if is_taped else None

    def start(self) -> np.ndarray:
        self.active, self._fed, self._values = self.points, self.feedback, self.wiring.arrays[0]
        self.before.run(self.designs)
        return self._values.take(self._fed)

    def run(self, feedback: list[np.ndarray]) -> np.ndarray:
        self._values[self._fed] = feedback[0] if len(feedback) == 1 else np.concatenate(feedback, axis=1)
        self.within.run(self.active)
        return self._values.take(self._fed)

    def retire(self, settled: np.ndarray) -> bool:
        self.active, self._fed = self.active[~settled], self._fed[~settled]
        return True

    def finish(self) -> None:
        self.after.run(self.designs)
        outputs, inputs = self.wiring.arrays
        if self._refresh:
            self._refresh.run(self.designs, outputs, inputs)
            return
        for (_, source, size), (_, start, _) in self.copies:
            inputs[start : start + size] = outputs[source : source + size]


def _indices(place: Place) -> np.ndarray:
    return np.arange(place.start, place.start + place.size)
