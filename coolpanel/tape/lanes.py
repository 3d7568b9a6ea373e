"""A tape laid out to run several points side by side, and to leave its long exponentials and powers to NumPy.

Both serve the processor's vector units. An instruction on a few dozen values spends more time starting than working,
and Numba takes an exponential one value at a time, where NumPy takes several.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from coolpanel.tape.compiling import interpreter
from coolpanel.tape.instructions import Op

_WORTH_A_PAUSE = 256  # values, on which NumPy gains the microsecond that it takes to call
_ADDRESSES, _STRIDES = [2, 5, 7, 9], [6, 8, 10]  # among an instruction's columns. Its table is shared by the lanes.


class Lanes:
    def __init__(self, code: np.ndarray, memory: np.ndarray, tables: int, constants: int, lanes: int) -> None:
        """The code and the memory are for one lane. Its `tables` end at the first address, and its `constants` next."""
        self.code, self.lanes, self._constants = code.copy(), lanes, tables + (constants - tables) * lanes
        self.memory = np.r_[memory[:tables], memory[tables:].repeat(lanes)] if lanes > 1 else memory
        self.code[:, _ADDRESSES] += (np.maximum(code[:, _ADDRESSES], tables) - tables) * (lanes - 1)
        self.code[:, _STRIDES] *= lanes
        is_slow = (code[:, 0] >= Op.POWER) & (code[:, 0] <= Op.ARCSINH) & (code[:, 0] != Op.SQRT)
        lines = np.flatnonzero(is_slow & (code[:, 1] * lanes >= _WORTH_A_PAUSE))
        self._calls = {line: self._call(*self.code[line].tolist()) for line in lines.tolist()}
        self.code[lines, 0] = Op.PAUSE

    def _call(self, op: int, size: int, result: int, *rest: int) -> Callable[[], object]:
        def values(address: int, stride: int) -> np.ndarray:
            if not stride and address < self._constants:
                return self.memory[address : address + 1].reshape(())
            return self.memory[address : address + (size if stride else 1) * self.lanes].reshape(-1, self.lanes)

        function, operands = getattr(np, Op(op).name.lower()), (values(*rest[2:4]), values(*rest[4:6]))
        return partial(function, *operands[: function.nin], values(result, 1))

    def run(self, points: np.ndarray, outputs: np.ndarray, inputs: np.ndarray, partials: np.ndarray) -> None:
        run, code, memory, lanes = interpreter(), self.code, self.memory, self.lanes
        assert run
        if done := run(code, memory, lanes, points, 0, outputs, inputs, partials):
            with np.errstate(all="ignore"):
                while done:
                    self._calls[(done - 1) % len(code)]()
                    done = run(code, memory, lanes, points, done, outputs, inputs, partials)
