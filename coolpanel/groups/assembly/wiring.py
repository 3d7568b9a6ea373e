"""Where each variable of a set-up group lies in OpenMDAO's vectors, for tapes to read and write them there."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any

import numpy as np
from openmdao.core.system import System

from coolpanel.groups.assembly import adapter
from coolpanel.tape.trace import INPUTS, OUTPUTS, Place, Trace


class Wiring:
    def __init__(self, group: System) -> None:
        inputs, outputs, _ = group.get_nonlinear_vectors()
        self.group, self._vectors = group, {OUTPUTS: outputs, INPUTS: inputs}
        self._copied, self._converted = adapter.connections(group)

    @property
    def arrays(self) -> tuple[np.ndarray, np.ndarray]:
        """The outputs and the inputs."""
        return self._vectors[OUTPUTS].asarray(), self._vectors[INPUTS].asarray()

    def place(self, vector: int, name: str) -> Place:
        start, stop = self._vectors[vector].get_range(name)
        return Place(vector, start, stop - start)

    def writes(self, component: System) -> dict[str, Place]:
        """Its outputs, by its own names."""
        return {name.rpartition(".")[2]: self.place(OUTPUTS, name) for name in adapter.names(component, "output")}

    def reads(self, component: System) -> dict[str, Place]:
        """Its inputs likewise. Each is read at its source, if it is a plain copy of an output of the group."""
        return {
            name.rpartition(".")[2]: (
                self.place(OUTPUTS, self._copied[name]) if name in self._copied else self.place(INPUTS, name)
            )
            for name in adapter.names(component, "input")
        }

    def copies(self, system: System) -> list[tuple[Place, Place]]:
        """Each of its inputs that is such a copy, after its source."""
        inputs = (name for name in adapter.names(system, "input") if name in self._copied)
        return [(self.place(OUTPUTS, self._copied[name]), self.place(INPUTS, name)) for name in inputs]

    def needs_conversion(self, system: System) -> bool:
        """Whether only OpenMDAO can bring it its inputs, as when their units differ from their sources'."""
        return not self._converted.isdisjoint(adapter.names(system, "input"))


@contextmanager
def collecting_garbage_seldom() -> Iterator[None]:
    """Setting a model up makes many objects, and little garbage."""
    usual = gc.get_threshold()
    gc.set_threshold(max(usual[0], 300_000) if usual[0] else 0)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


@contextmanager
def collecting_no_garbage() -> Iterator[None]:
    """A trace is many small objects and no cycles. Looking through them again and again would double its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def traced(piece: Any, trace: Trace, places: dict[str, Place], record: Callable[[Any, int], Any]) -> Any:
    """What `record` makes of symbols for these variables and of the piece's count of points. None if it cannot."""
    rows, kept = piece.options["num_points"] // trace.points, vars(piece).copy()
    try:
        with np.errstate(all="ignore"):
            found = record(SimpleNamespace(**{name: trace.load(place, rows) for name, place in places.items()}), rows)
    except Exception as error:  # the piece is then run as it is, which shows any fault that it really has
        trace.refusal = trace.refusal or repr(error)
    finally:
        vars(piece).clear()  # of the symbols in its bound settings
        vars(piece).update(kept)
    piece.untraceable, trace.refusal = trace.refusal, ""
    return None if piece.untraceable else found
