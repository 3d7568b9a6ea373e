"""Splines and tables, for any kind of value."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from coolpanel.numerics.dual import Value, chain, real, varies
from coolpanel.tape import primitives

VALUE = -1  # in place of an axis along which to take the derivative


def looked_up(table: np.ndarray, index: Value) -> Any:
    """The table's columns at these indices, which may follow from a piece's inputs."""
    if trace := primitives.trace_of(index):
        return [trace.symbol(row).picked(index) for row in table]
    return table.take(index, axis=1)


def piecewise_cubic(pieces: np.ndarray, x: Value, with_slope: bool) -> tuple[Value, Value]:
    """Its value at a real x, and its derivative or 0. On short arrays, calling SciPy costs more than this sum.

    `pieces` has a column for each: its start, and its coefficients from the highest power down.
    """
    if trace := primitives.trace_of(x):
        value = primitives.cubic_at(trace, pieces, x, derivative=False)
        return value, primitives.cubic_at(trace, pieces, x, derivative=True) if with_slope else 0.0
    start, a, b, c, d = looked_up(pieces, np.searchsorted(pieces[0, 1:], x, "right"))
    t = x - start
    return ((a * t + b) * t + c) * t + d, (3 * a * t + 2 * b) * t + c if with_slope else 0.0


def held(spline: Any, axes: Sequence[Value]) -> list[Value]:
    """Real places, moved to the nearest within a spline's knots."""
    return [np.minimum(np.maximum(x, knots[0]), knots[-1]) for x, knots in zip(axes, spline.t, strict=True)]


def spline_at(spline: Any, axes: list[Value], along: int = VALUE) -> Value:
    """A cubic `NdBSpline` at real places, or its derivative `along` one axis."""
    if trace := primitives.trace_of(*axes):
        return primitives.spline_at(trace, spline, axes, along)
    place = np.empty((*np.broadcast(*axes).shape, len(axes)))
    for number, axis in enumerate(axes):
        place[..., number] = axis
    return spline(place) if along == VALUE else spline(place, nu=[int(n == along) for n in range(len(axes))])


def interpolated(spline: Any, *axes: Value) -> list[Value]:
    """Each quantity of a cubic `NdBSpline`, which is level beyond its knots."""
    reals = [real(axis) for axis in axes]
    within = held(spline, reals)
    values = spline_at(spline, within)
    found = [values[..., i] for i in range(values.shape[-1])]
    slopes = [
        (axis, spline_at(spline, within, along) * (within[along] == reals[along])[..., None])
        for along, axis in enumerate(axes)
        if varies(axis)
    ]
    if not slopes:
        return found
    return [chain(x, *((axis, slope[..., i]) for axis, slope in slopes)) for i, x in enumerate(found)]
