"""The record of what was done to some symbols. Work that is asked for twice is recorded once."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from math import prod
from typing import Any, NamedTuple, NoReturn

import numpy as np

from coolpanel.tape.instructions import Op
from coolpanel.tape.symbols import Shape, Symbol, Untraceable, numbered
from coolpanel.tape.tape import Node, Tape

OUTPUTS, INPUTS, PARTIALS = range(3)  # the vectors that a tape is run on

_common_shape = lru_cache(maxsize=4096)(np.broadcast_shapes)


class Place(NamedTuple):
    """Where a variable lies. Each point that a tape is run for has an equal share of it."""

    vector: int
    start: int
    size: int


class Trace:
    """For one of `points` alike, which never mix. A node holds all its symbol's values, or one that stands for all."""

    def __init__(self, points: int = 1) -> None:
        self.points = points
        self.nodes: list[Node] = []
        self.refusal = ""
        """Why the code being traced cannot be. It is kept here, since that code might catch the exception."""
        self._numbers: dict[Node, int] = {}
        self._held: dict[Place, int] = {}  # the node that each variable is known to equal
        self._lone: dict[float, Symbol] = {}
        self._spread: dict[tuple[int, Shape, Shape], int] = {}
        self._tables: dict[int, tuple[object, int]] = {}

    def refuse(self, reason: str) -> NoReturn:
        self.refusal = reason
        raise Untraceable(reason)

    def node(self, op: Op, size: int, operands: tuple[int, ...] = (), first: Any = 0, second: int = 0) -> int:
        node = op, size, operands, first, second
        number = self._numbers.setdefault(node, len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append(node)
        return number

    def symbol(self, value: Any) -> Symbol:
        """A number or an array becomes a constant."""
        if type(value) is Symbol:
            return value if value.trace is self else self.refuse("a value that was kept from an earlier trace")
        if isinstance(value, float | int):
            if value not in self._lone:
                self._lone[value] = Symbol(self, self._constant(value), ())
            return self._lone[value]
        return Symbol(self, self._constant(value), np.shape(value))

    def _constant(self, value: Any) -> int:
        values = np.asarray(value)
        if values.dtype.kind not in "biuf" or not values.size:
            self.refuse("an array that is empty or not real")
        data = values.astype(float).tobytes()
        data = data[:8] if data == data[:8] * values.size else data
        return self.node(Op.CONSTANT, len(data) // 8, (), data)

    def table(self, owner: object, values: Callable[[], np.ndarray]) -> int:
        """A large constant, which is made once for its owner."""
        if id(owner) not in self._tables:
            data = values().astype(float).tobytes()
            self._tables[id(owner)] = owner, self.node(Op.TABLE, len(data) // 8, (), data)
        return self._tables[id(owner)][1]

    def spread(self, x: Symbol, shape: Shape) -> int:
        """The node of a symbol that is broadcast to this shape."""
        if x.shape == shape or self.nodes[x.node][1] in (1, prod(shape)):
            return x.node
        if (key := (x.node, x.shape, shape)) not in self._spread:
            self._spread[key] = x.picked(np.broadcast_to(numbered(x.shape), shape)).node
        return self._spread[key]

    def aligned(self, values: Sequence[Any]) -> tuple[tuple[int, ...], int, Shape]:
        """The nodes of values that are broadcast together, their size and their shape."""
        symbols = [self.symbol(value) for value in values]
        shape = _common_shape(*[x.shape for x in symbols])
        operands = tuple([self.spread(x, shape) for x in symbols])
        return operands, max([self.nodes[number][1] for number in operands]), shape

    def apply(self, op: Op, *values: Any) -> Symbol:
        """An operation that goes element by element."""
        operands, size, shape = self.aligned(values)
        return Symbol(self, self.node(op, size, operands), shape)

    def combine(self, op: Op, a: Symbol, b: Symbol) -> Symbol:
        """The same for two symbols. Nine operations in ten come this way, so it is written for speed."""
        if a.shape == b.shape or not b.shape:
            shape, i, j = a.shape, a.node, b.node
        else:
            shape = _common_shape(a.shape, b.shape)
            i, j = self.spread(a, shape), self.spread(b, shape)
        nodes = self.nodes
        size = nodes[i][1]
        node = op, size if size > 1 else nodes[j][1], (i, j), 0, 0
        number = self._numbers.setdefault(node, len(nodes))
        if number == len(nodes):
            nodes.append(node)
        return Symbol(self, number, shape)

    def load(self, place: Place, rows: int) -> Symbol:
        size = place.size // self.points
        if place not in self._held:
            self._held[place] = self.node(Op.LOAD, size, (), place.vector, place.start)
        return Symbol(self, self._held[place], (rows, size // rows))

    def fitted(self, value: Any, place: Place, rows: int) -> int:
        """The node of a value that fills a variable, as `variable[:] = value` would."""
        x, shape = self.symbol(value), (rows, place.size // self.points // rows)
        if x.shape != shape and _common_shape(x.shape, shape)[-2:] != shape:
            self.refuse("an output of the wrong shape")
        return self.spread(x, shape)

    def store(self, place: Place, node: int) -> None:
        self._held[place] = node
        self.nodes.append((Op.STORE, place.size // self.points, (node,), place.vector, place.start))

    def add_to(self, place: Place, columns: np.ndarray, value: Any) -> None:
        """`np.add.at`, on each point's share of a variable."""
        row = self.symbol(place.size // self.points).node
        operands = self.spread(self.symbol(value), columns.shape), self._constant(columns), row
        self.nodes.append((Op.ADD_TO, columns.size, operands, place.vector, place.start))

    def tape(self) -> Tape:
        return Tape(self.nodes, self.points)


def copying(pairs: Sequence[tuple[Place, Place]], points: int) -> Tape:
    """A tape that copies the first variable of each pair to the second."""
    trace = Trace(points)
    for source, place in pairs:
        trace.store(place, trace.load(source, 1).node)
    return trace.tape()
