"""From a trace's nodes to instructions, and to a memory in which results take each other's places."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from math import ceil
from operator import itemgetter
from typing import Any, TypeAlias

import numpy as np

from coolpanel.tape.instructions import Op
from coolpanel.tape.tracks import Call, Tracks

Node: TypeAlias = tuple[Op, int, tuple[int, ...], Any, int]
"""An operation, its size, its operands by their numbers, and its two parameters. The first of a constant or a table
is its bytes, a REPEAT's is the last node before its loop, and a CALL's is its function and its operands' shapes."""

_WRITES = frozenset({Op.STORE, Op.ADD_TO, Op.ASSIGN, Op.REPEAT})
_APART = frozenset({Op.CALL, Op.REPEAT, Op.SEARCH, Op.CUBIC, Op.SPLINE, Op.ROOT})  # the last four read a table
_NO_VECTOR = np.empty(0)
_IN_THE_CACHE = 1200  # values in an average instruction, over all its tracks. With more, their memory would not fit.
_LEAST_TRACKS, _MOST_TRACKS = 8, 64


def _last_readers(nodes: Sequence[Node]) -> list[int]:
    """For each node, the last that reads it: 0 if it need not be run, and -1 if its place must never be given up."""
    readers, loops, repeat = [0] * len(nodes), [-1], Op.REPEAT
    for number in reversed(range(len(nodes))):
        op, _, operands, first, _ = nodes[number]
        if number == loops[-1]:
            loops.pop()
        if op in _WRITES:
            readers[number] = -1
            loops += [first] * (op is repeat)
        elif not readers[number]:
            continue
        for operand in operands:
            if operand <= loops[-1]:  # a loop reads it again and again
                readers[operand] = -1
            elif not readers[operand]:
                readers[operand] = number
    return readers


def _addresses(nodes: Sequence[Node], known: list[int], run: list[int], readers: list[int]) -> tuple[np.ndarray, int]:
    """Where each node's values lie, those `known` first, and the size of the whole memory."""
    addresses, end = [0] * len(nodes), 0
    for number in known:
        addresses[number], readers[number], end = end, -1, end + nodes[number][1]
    free: defaultdict[int, list[int]] = defaultdict(list)  # by size, the addresses that nothing will read again
    for number in run:
        op, size, operands, _, _ = nodes[number]
        if op in _WRITES:
            pass
        elif spare := free[size]:
            addresses[number] = spare.pop()
        else:
            addresses[number], end = end, end + size
        for operand in operands:
            if readers[operand] == number:
                readers[operand] = -1
                free[nodes[operand][1]].append(addresses[operand])
    return np.array([*addresses, 0]), end


class Tape:
    """The nodes that write to a vector, and those that they need."""

    def __init__(self, nodes: Sequence[Node], points: int = 1) -> None:
        """It will be run for at most so many `points` at once."""
        readers = _last_readers(nodes)
        ops, sizes = (np.fromiter(map(itemgetter(at), [*nodes, (0, 0)]), int) for at in (0, 1))  # and one for no node
        needed = np.flatnonzero(readers)
        tables, constants = (needed[ops[needed] == op].tolist() for op in (Op.TABLE, Op.CONSTANT))
        run = needed[ops[needed] < Op.TABLE].tolist()
        addresses, end = _addresses(nodes, tables + constants, run, readers)
        known = np.frombuffer(b"".join(nodes[number][3] for number in tables + constants))
        self.memory = np.concatenate([known, np.zeros(end + 1 - len(known))])
        self._ends, self._points = (int(sizes[tables].sum()), len(known)), points

        self._calls: dict[int, Call] = {}  # by their lines
        rows: list[int] = []  # of each instruction: its two parameters, its three operands and its table
        for line, number in enumerate(run):
            op, _, operands, first, second = nodes[number]
            if op not in _APART:
                rows += (first, second, *operands, -1, -1, -1, -1)[:6]
            elif op is Op.CALL:
                places = [(int(addresses[each]), bool(sizes[each] > 1)) for each in operands]
                self._calls[line] = Call(first[0], first[1], places)
                rows += 0, 0, -1, -1, -1, -1
            elif op is Op.REPEAT:
                rows += bisect_right(run, first), 0, *operands, -1, -1, -1
            else:
                rows += *(first, second, *operands[:-1], -1, -1)[:5], operands[-1]
        first, second, a, b, c, table = np.array(rows, int).reshape(-1, 6).T
        read = [part for each in (a, b, c) for part in (addresses[each], sizes[each] > 1)]
        columns = ops[run], sizes[run], addresses[run], first, second, *read, addresses[table]
        self.code = np.stack(columns, axis=1).astype(np.uint32)

    @cached_property
    def _alone(self) -> Tracks:
        return Tracks(self.code, self._calls, self.memory, self._ends, 1)

    @cached_property
    def _abreast(self) -> Tracks:
        """As many tracks as pay, or fewer if they share the points out more evenly."""
        most = min(_IN_THE_CACHE * len(self.code) // max(int(self.code[:, 1].sum()), 1), _MOST_TRACKS)
        if most < _LEAST_TRACKS:
            return self._alone
        tracks = _LEAST_TRACKS * ceil(self._points / ceil(self._points / most) / _LEAST_TRACKS)
        return Tracks(self.code, self._calls, self.memory, self._ends, tracks)

    def run(
        self, points: np.ndarray, outputs: np.ndarray, inputs: np.ndarray, partials: np.ndarray = _NO_VECTOR
    ) -> None:
        if len(points) >= _LEAST_TRACKS:
            spare = len(points) % (tracks := self._abreast.tracks)
            points, abreast = (points[-spare:], points[:-spare]) if 0 < spare < tracks / 3 else (points[:0], points)
            self._abreast.run(abreast, outputs, inputs, partials)
        if len(points):
            self._alone.run(points, outputs, inputs, partials)
