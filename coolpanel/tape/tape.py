"""From a trace's nodes to instructions, and to a memory in which results take each other's places."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from math import ceil
from typing import Any, TypeAlias

import numpy as np

from coolpanel.tape.instructions import WIDTH, Op
from coolpanel.tape.lanes import Call, Lanes

Node: TypeAlias = tuple[Op, int, tuple[int, ...], Any, int]
"""An operation, its size, its operands by their numbers, and its two parameters. The first of a constant or a table
is its bytes, a REPEAT's is the last node before its loop, and a CALL's is its function and its operands' shapes."""

_WRITES = (Op.STORE, Op.ADD_TO, Op.ASSIGN, Op.REPEAT)
_READ_A_TABLE = frozenset({Op.SEARCH, Op.CUBIC, Op.SPLINE, Op.ROOT})
_NO_VECTOR = np.empty(0)
_IN_THE_CACHE = 1200  # values in an average instruction, over all its lanes. With more, their memory would not fit.
_LEAST_LANES, _MOST_LANES = 8, 64


def _needed(nodes: Sequence[Node]) -> tuple[list[int], dict[int, int]]:
    """The nodes to run, and the last that reads each. That is -1 for one that a later loop reads again and again."""
    needed, last_reader, loops = [], dict[int, int](), [-1]
    for number in reversed(range(len(nodes))):
        op, _, operands, first, _ = nodes[number]
        if number == loops[-1]:
            loops.pop()
        if op is Op.REPEAT:
            loops.append(first)
        if number in last_reader or op in _WRITES:
            needed.append(number)
            for operand in operands:
                last_reader[operand] = last_reader.get(operand, number) if operand > loops[-1] else -1
    return needed[::-1], last_reader


class Tape:
    """The nodes that write to a vector, and those that they need."""

    def __init__(self, nodes: Sequence[Node], points: int = 1) -> None:
        """It will be run for at most so many `points` at once."""
        needed, last_reader = _needed(nodes)
        places: dict[int, tuple[int, bool]] = {}  # each node's address and stride
        tables, constants = ([number for number in needed if nodes[number][0] is op] for op in (Op.TABLE, Op.CONSTANT))
        end = 0
        for number in tables + constants:
            places[number], last_reader[number] = (end, nodes[number][1] > 1), -1
            end += nodes[number][1]
        known = np.frombuffer(b"".join(nodes[number][3] for number in tables + constants))
        self._ends, self._points = (sum(nodes[number][1] for number in tables), end), points

        code: list[int] = []
        free: defaultdict[int, list[int]] = defaultdict(list)  # by size, the addresses that nothing will read again
        line_after: dict[int, int] = {}
        self._calls: dict[int, Call] = {}  # by their lines
        for number in needed:
            op, size, operands, first, second = nodes[number]
            if op >= Op.TABLE:
                continue
            if op in _WRITES:
                result = 0
            elif free[size]:
                result = free[size].pop()
            else:
                result, end = end, end + size
            places[number] = result, size > 1
            if op is Op.COPY:
                line_after[number] = len(code) // WIDTH + 1
            for operand in operands:
                if last_reader[operand] == number:
                    last_reader[operand] = -1
                    free[nodes[operand][1]].append(places[operand][0])
            table = 0
            if op in _READ_A_TABLE:
                table, operands = places[operands[-1]][0], operands[:-1]
            elif op is Op.CALL:
                self._calls[len(code) // WIDTH] = Call(*first, [places[each] for each in operands])
                first, operands = 0, ()
            code += op, size, result, line_after[first] if op is Op.REPEAT else first, second
            for operand in operands:
                code += places[operand]
            code += (0, 0) * (3 - len(operands)) + (table,)
        self.code = np.array(code, np.uint32).reshape(-1, WIDTH)
        self.memory = np.concatenate([known, np.zeros(end + 1 - len(known))])

    @cached_property
    def _alone(self) -> Lanes:
        return Lanes(self.code, self._calls, self.memory, self._ends, 1)

    @cached_property
    def _abreast(self) -> Lanes:
        """As many lanes as pay, or fewer if they share the points out more evenly."""
        most = min(int(_IN_THE_CACHE / self.code[:, 1].mean()), _MOST_LANES)
        if most < _LEAST_LANES:
            return self._alone
        lanes = _LEAST_LANES * ceil(self._points / ceil(self._points / most) / _LEAST_LANES)
        return Lanes(self.code, self._calls, self.memory, self._ends, lanes)

    def run(
        self, points: np.ndarray, outputs: np.ndarray, inputs: np.ndarray, partials: np.ndarray = _NO_VECTOR
    ) -> None:
        if len(points) >= _LEAST_LANES:
            spare = len(points) % (lanes := self._abreast.lanes)
            points, abreast = (points[-spare:], points[:-spare]) if 0 < spare < lanes / 3 else (points[:0], points)
            self._abreast.run(abreast, outputs, inputs, partials)
        self._alone.run(points, outputs, inputs, partials)
