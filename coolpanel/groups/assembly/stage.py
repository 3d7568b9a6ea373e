"""Systems that run once through, in order: from tapes where they can be traced, and as they are where they cannot."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from functools import partial
from math import inf
from types import SimpleNamespace
from typing import Any

import numpy as np
from openmdao.core.system import System

from coolpanel import om
from coolpanel.components.piece import Balance, Piece
from coolpanel.groups.assembly import adapter
from coolpanel.groups.assembly.wiring import Wiring, collecting_no_garbage, traced
from coolpanel.numerics.dual import compact
from coolpanel.properties.provenance import auditing
from coolpanel.tape.compiling import interpreter
from coolpanel.tape.trace import Place, Trace

Step = Callable[[np.ndarray, np.ndarray, np.ndarray], None]
"""It is given the points to run, and a group's outputs and inputs."""

_FIRST_RUNS = 3  # without a tape, which by then have cost about as much as tracing will
_MANY_POINTS = 100  # for which even one analysis repays its tracing
_first_runs: ContextVar[float] = ContextVar("first runs", default=_FIRST_RUNS)


@contextmanager
def _taped_after(runs: float) -> Iterator[None]:
    token = _first_runs.set(runs)
    try:
        yield
    finally:
        _first_runs.reset(token)


def untaped() -> AbstractContextManager[None]:
    """Within the block, the components themselves do all the work."""
    return _taped_after(inf)


def taped_at_once() -> AbstractContextManager[None]:
    """For a block that is sure to repay its tracing, unless it lies in one that is `untaped`."""
    return _taped_after(inf if _first_runs.get() == inf else 0)


def may_tape(runs: int, points: int = 1) -> bool:
    """For work of so many points that has been done `runs` times before."""
    pays = runs + _FIRST_RUNS * (points >= _MANY_POINTS) >= _first_runs.get()
    return pays and not auditing() and interpreter() is not None


def is_plain(system: System) -> bool:
    """Whether it is a piece that does no more than its equations say."""
    own = (Piece.compute, Balance.solve_nonlinear)
    return any(getattr(getattr(system, each.__name__, None), "__func__", None) is each for each in own)


class Stage:
    """A subclass says how to `call` a system that has no tape."""

    @collecting_no_garbage()
    def __init__(self, wiring: Wiring, systems: Sequence[System], points: int, is_taped: bool = True) -> None:
        self.wiring, self.steps = wiring, list[Step]()
        self.called: list[System] = []
        self._trace = Trace(points)
        for system in systems:
            if not (is_taped and self._add(system)):
                self.called.append(system)
                call = self.call(system)
                self._cut()
                self.steps.append(call)
        self.close()
        self._cut()

    def call(self, system: System) -> Step:
        raise NotImplementedError

    def close(self) -> None:
        """Add to the last tape."""

    def run(self, points: np.ndarray) -> None:
        outputs, inputs = self.wiring.arrays
        for step in self.steps:
            step(points, outputs, inputs)

    def _cut(self) -> None:
        if self._trace.nodes and len((tape := self._trace.tape()).code):
            self.steps.append(tape.run)
        self._trace = Trace(self._trace.points)

    def _add(self, piece: Any) -> bool:
        if not is_plain(piece) or self.wiring.needs_conversion(piece):
            return False
        trace, writes = self._trace, _writes(self.wiring, piece)

        def results(v: SimpleNamespace, rows: int) -> dict[Place, int]:
            found = piece.evaluate(piece.bind(v), rows)
            return {place: trace.fitted(found[name], place, rows) for name, place in writes.items()}

        if (found := traced(piece, trace, _reads(self.wiring, piece), results)) is None:
            return False
        for place, node in found.items():
            trace.store(place, node)
        return True


def _reads(wiring: Wiring, piece: Any) -> dict[str, Place]:
    reads_its_own = isinstance(piece, Balance) and piece.reads_its_outputs
    return wiring.reads(piece) | (wiring.writes(piece) if reads_its_own else {})


def _writes(wiring: Wiring, piece: Any) -> dict[str, Place]:
    return {name: place for name, place in wiring.writes(piece).items() if name not in piece.held}


class Pieces(Stage):
    """Of a loop. One without a tape has its equations called directly, for the points that are asked for."""

    def call(self, system: Any) -> Step:
        arrays, count = self.wiring.arrays, self._trace.points
        reads, writes = (
            {
                name: arrays[vector][start : start + size].reshape(count, -1)
                for name, (vector, start, size) in each.items()
            }
            for each in (_reads(self.wiring, system), _writes(self.wiring, system))
        )
        # In time a point is a flight, and a piece's may be an instant.
        per_point = system.options["num_points"] // count

        def step(points: np.ndarray, *_: np.ndarray) -> None:
            rows, which = len(points) * per_point, slice(None) if len(points) == count else points
            v = SimpleNamespace(**{name: compact(x[which].reshape(rows, -1).copy()) for name, x in reads.items()})
            for name, value in system.evaluate(system.bind(v), rows).items():
                if (x := writes.get(name)) is None:
                    continue
                if per_point > 1:
                    value = np.broadcast_to(value, (rows, x.shape[1] // per_point)).reshape(len(points), -1)
                x[which] = value

        return step


class Subsystems(Stage):
    """Of a whole model. One without a tape, such as a loop, is run by OpenMDAO. Every input ends up to date."""

    def __init__(self, wiring: Wiring, systems: Sequence[System], points: int) -> None:
        self._systems = systems
        super().__init__(wiring, systems, points)

    def call(self, system: System) -> Step:
        if not self.wiring.needs_conversion(system) and self._copy_inputs(system):
            return lambda *_: adapter.run(system)
        groups = self.wiring.group.system_iter(include_self=True, typ=om.Group)
        parents = [each for each in groups if system.pathname.startswith(f"{each.pathname}.".lstrip("."))]
        return partial(_run_after_transfer, parents, system)

    def close(self) -> None:
        for system in set(self._systems).difference(self.called):
            self._copy_inputs(system)

    def _copy_inputs(self, system: System) -> bool:
        """False if they do not divide among the points, as those of a user's own component need not."""
        trace, copies = self._trace, self.wiring.copies(system)
        if any(source.size % trace.points for source, _ in copies):
            return False
        for source, place in copies:
            trace.store(place, trace.load(source, 1).node)
        return True


def _run_after_transfer(parents: list[System], system: System, *_: np.ndarray) -> None:
    adapter.transfer(parents)
    adapter.run(system)
