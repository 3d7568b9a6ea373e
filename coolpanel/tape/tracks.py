"""A tape laid out to run several points side by side, and to leave its long exponentials and powers to NumPy.

Both serve the processor's vector units. An instruction on a few dozen values spends more time starting than working,
and Numba takes an exponential one value at a time, where NumPy takes several.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from math import prod
from typing import Any, NamedTuple

import numpy as np

from coolpanel.tape.compiling import interpreter
from coolpanel.tape.instructions import Op

_WORTH_A_PAUSE = 256  # values, on which NumPy gains the microsecond that it takes to call
_ADDRESSES, _STRIDES = [2, 5, 7, 9], [6, 8, 10]  # among an instruction's columns. Its table is shared by the tracks.


class Call(NamedTuple):
    """See `primitives.called`."""

    function: Callable[..., np.ndarray]
    shapes: Sequence[tuple[int, int]]
    operands: Sequence[tuple[int, bool]]  # each one's address and stride


class Tracks:
    def __init__(
        self, code: np.ndarray, calls: Mapping[int, Call], memory: np.ndarray, ends: tuple[int, int], tracks: int
    ) -> None:
        """All but the count of `tracks` are for one. `ends` are the addresses at which its tables and constants end."""
        self.code, self.tracks, (self._tables, self._constants) = code.copy(), tracks, ends
        self.memory = np.r_[memory[: self._tables], memory[self._tables :].repeat(tracks)] if tracks > 1 else memory
        self.code[:, _ADDRESSES] = self._address(code[:, _ADDRESSES])
        self.code[:, _STRIDES] *= tracks
        is_slow = (code[:, 0] >= Op.POWER) & (code[:, 0] <= Op.ARCSINH) & (code[:, 0] != Op.SQRT)
        lines = np.flatnonzero(is_slow & (code[:, 1] * tracks >= _WORTH_A_PAUSE))
        self.code[lines, 0] = Op.CALL
        self._calls = {line: self._by_numpy(*code[line, :9].tolist()) for line in lines.tolist()}
        self._calls |= {line: self._calling(call, *code[line, 1:3].tolist()) for line, call in calls.items()}

    def _address(self, in_one_track: Any) -> Any:
        return in_one_track + (np.maximum(in_one_track, self._tables) - self._tables) * (self.tracks - 1)

    def _values(self, size: int, address: int, stride: int = 1) -> np.ndarray:
        """A view of the memory, with a column for each track. A lone constant has no axes, which is quicker."""
        start = self._address(address)
        if not stride and address < self._constants:
            return self.memory[start : start + 1].reshape(())
        return self.memory[start : start + (size if stride else 1) * self.tracks].reshape(-1, self.tracks)

    def _by_numpy(self, op: int, size: int, result: int, *rest: int) -> Callable[[], object]:
        function = getattr(np, Op(op).name.lower())
        operands = self._values(size, *rest[2:4]), self._values(size, *rest[4:6])
        return partial(function, *operands[: function.nin], self._values(size, result))

    def _calling(self, call: Call, size: int, result: int) -> Callable[[], object]:
        """Once for all tracks, whose rows follow each other."""
        operands = [
            (np.broadcast_to(self._values(prod(shape), *place), (prod(shape), self.tracks)).T, shape[1])
            for place, shape in zip(call.operands, call.shapes, strict=True)
        ]
        found, function = self._values(size, result).T, call.function

        def run() -> None:
            found[:] = function(*[x.reshape(-1, columns) for x, columns in operands]).reshape(found.shape)

        return run

    def run(self, points: np.ndarray, outputs: np.ndarray, inputs: np.ndarray, partials: np.ndarray) -> None:
        run, code, memory, tracks = interpreter(), self.code, self.memory, self.tracks
        assert run
        if done := run(code, memory, tracks, points, 0, outputs, inputs, partials):
            with np.errstate(all="ignore"):
                while done:
                    self._calls[(done - 1) % len(code)]()
                    done = run(code, memory, tracks, points, done, outputs, inputs, partials)
