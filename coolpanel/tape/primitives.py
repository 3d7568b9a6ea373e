"""What a tape has one instruction for, where NumPy code would call SciPy or iterate."""

from collections.abc import Callable, Sequence
from itertools import islice
from math import prod
from typing import Any

import numpy as np

from coolpanel.tape.instructions import Op
from coolpanel.tape.symbols import Shape, Symbol, numbered
from coolpanel.tape.trace import Trace


def trace_of(*values: object) -> Trace | None:
    """None if no value is a symbol."""
    for value in values:
        if type(value) is Symbol:
            return value.trace
    return None


def march(trace: Trace, constant: Any, factor: Any, shape: Shape, backward: bool) -> Symbol:
    """Along each row, x = constant + factor × the x before it, or the one after it."""
    operands = tuple(trace.spread(trace.symbol(each), shape) for each in (constant, factor))
    return Symbol(trace, trace.node(Op.MARCH, prod(shape), operands, shape[-1], backward), shape)


def repeat(trace: Trace, step: Callable[..., Sequence[Any]], start: Sequence[Any], most: int) -> list[Any]:
    """See `numerics.iteration.iterated`. The copies that the loop changes are never merged with anything."""

    def copied(x: Symbol) -> Symbol:
        trace.nodes.append((Op.COPY, x.size, (x.node,), 0, 0))
        return Symbol(trace, len(trace.nodes) - 1, x.shape)

    left, *state = changed = [copied(each) for each in [*map(trace.symbol, (most, *start))]]
    unsettled, *found = step(*state)
    again = (trace.symbol(unsettled).sum() > 0) & (left > 1)
    news = [trace.spread(trace.symbol(new), old.shape) for old, new in zip(changed, (left - 1, *found), strict=False)]
    trace.nodes += [(Op.ASSIGN, old.size, (old.node, new), 0, 0) for old, new in zip(changed, news, strict=True)]
    trace.nodes.append((Op.REPEAT, 1, (again.node,), changed[-1].node, 0))
    return found


def called(function: Callable[..., np.ndarray], columns: int, **given: Any) -> Any:
    """A function that cannot be traced, which a tape then calls back, so that the code around it still can be.

    Each argument is a value or a list of them, and it gets every value as (points, its own columns). It returns so
    many `columns`. Its points must never mix.
    """
    counts = {name: len(x) if isinstance(x, list) else None for name, x in given.items()}
    values = [value for x in given.values() for value in (x if isinstance(x, list) else [x])]

    def by_name(*arrays: np.ndarray) -> np.ndarray:
        left = iter(arrays)
        return function(**{name: next(left) if n is None else [*islice(left, n)] for name, n in counts.items()})

    rows = max(np.shape(x)[0] if np.ndim(x) == 2 else 1 for x in values)
    shapes = tuple((rows, np.shape(x)[-1] if np.ndim(x) else 1) for x in values)
    if not (trace := trace_of(*values)):
        return by_name(*map(np.broadcast_to, values, shapes))
    operands = tuple(trace.spread(trace.symbol(x), shape) for x, shape in zip(values, shapes, strict=True))
    return Symbol(trace, trace.node(Op.CALL, rows * columns, operands, (by_name, shapes)), (rows, columns))


def cubic_at(trace: Trace, pieces: np.ndarray, x: Symbol, derivative: bool) -> Symbol:
    """See `numerics.interpolation.piecewise_cubic`."""
    operands = x.node, trace.table(pieces, pieces.T.ravel)
    return Symbol(trace, trace.node(Op.CUBIC, trace.nodes[x.node][1], operands, pieces.shape[1], derivative), x.shape)


def _table(trace: Trace, spline: Any) -> int:
    def laid_out() -> np.ndarray:
        axes = len(spline.t)
        shape = [*spline.c.shape[:axes], *[1] * (3 - axes), prod(spline.c.shape[axes:])]
        return np.concatenate([shape, *spline.t, np.zeros(5 * (3 - axes)), spline.c.ravel()])

    return trace.table(spline, laid_out)


def spline_at(trace: Trace, spline: Any, axes: list[Any], along: int) -> Symbol:
    """A cubic `NdBSpline` of up to three axes, or its derivative `along` one of them."""
    operands, size, shape = trace.aligned([*axes, 0.0, 0.0][:3])
    quantities = spline.c.shape[len(axes) :]
    node = trace.node(Op.SPLINE, size * prod(quantities), (*operands, _table(trace, spline)), along + 1)
    if size == prod(shape):
        return Symbol(trace, node, (*shape, *quantities))
    return Symbol(trace, node, quantities).picked(np.broadcast_to(numbered(quantities), (*shape, *quantities)))


def root_of(trace: Trace, spline: Any, target: Any, across: Any) -> Symbol:
    """Where a bicubic `NdBSpline`, which rises along its first axis, meets a target."""
    operands, size, shape = trace.aligned([target, across, 0.0])
    return Symbol(trace, trace.node(Op.ROOT, size, (*operands, _table(trace, spline))), shape)
