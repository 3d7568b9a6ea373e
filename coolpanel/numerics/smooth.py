"""Corners rounded by a parabola: exact away from the corner, with a continuous derivative through it."""

import numpy as np

from coolpanel.numerics.dual import Value, chain, compact, real, total, varies
from coolpanel.numerics.iteration import iterated


def _ramp(x: Value, width: Value) -> tuple[Value, Value]:
    """Its value and its derivative, of real numbers."""
    slope = 0.5 + x / (2 * width)
    if not isinstance(slope, float):
        slope = np.minimum(np.maximum(slope, 0.0), 1.0)
        return width * slope * slope + np.maximum(x - width, 0.0), slope
    return (
        (np.float64(x), 1.0) if slope >= 1 else (np.float64(0.0), 0.0) if slope <= 0 else (width * slope * slope, slope)
    )


def ramp(x: Value, width: Value) -> Value:
    """max(x, 0), rounded where |x| < width."""
    if not varies(x, width):
        return _ramp(x, width)[0]
    value, slope = _ramp(real(x), real(width))
    return chain(value, (x, slope), (width, slope * (1 - slope)))


def at_least(x: Value, floor: Value, width: Value) -> Value:
    return floor + ramp(x - floor, width)


def at_most(x: Value, ceiling: Value, width: Value) -> Value:
    return x - ramp(x - ceiling, width)


def lesser(a: Value, b: Value) -> Value:
    """The lesser of two positive values, rounded where they are within 2 %, and then at most 0.5 % low."""
    first, second = real(a), real(b)
    rise, share = _ramp(np.log(first / second), 0.02)
    value = first * np.exp(-rise)
    return chain(value, (a, value * (1 - share) / first), (b, value * share / second)) if varies(a, b) else value


def greater(a: Value, b: Value) -> Value:
    return a * b / lesser(a, b)


def magnitude(x: Value, width: float) -> Value:
    """|x|, rounded where it is below `width`, and so never zero."""
    return 2 * ramp(x, width) - x


def rounded_peak(x: Value, width: float) -> Value:
    """The largest column, rounded where others are within `width` of it.

    It is then high by at most a quarter of that for two columns, and by under half for any number. Each column's share
    is its height above a level, which is set so that the shares sum to one: sparsemax (Martins and Astudillo, 2016).
    """
    values = real(x)
    if np.shape(values)[-1:] in ((), (1,)):
        return x
    top, rise, shares = peak_shares(values, width)
    return total((x - compact(top)) * shares) + compact(top + rise)


def peak_shares(values: Value, width: float) -> tuple[Value, Value, Value]:
    """Of real values: the largest, what its rounding adds to their weighted mean, and the weights."""
    top = values.max(axis=1, keepdims=True)
    heights = (values - top) / width

    def raised(level: Value) -> tuple[Value, Value, Value]:
        shares = np.maximum(heights - level, 0.0)
        spare = shares.sum(axis=1, keepdims=True) - 1
        return spare > 1e-12, level + spare / (shares > 0).sum(axis=1, keepdims=True), shares

    with np.errstate(invalid="ignore"):  # a design that failed has no shares
        _, shares = iterated(raised, [0 * top - 1], values.shape[1])
    return top, width / 2 * (1 - (shares * shares).sum(axis=1, keepdims=True)), shares


def soft_peak(x: Value, power: float, groups: int = 1) -> Value:
    """The p-norm of positive columns, or of each equal run of them: smooth, and never below their largest."""
    largest = real(x).reshape(len(real(x)), groups, -1).max(axis=2)
    spread = np.repeat(largest, real(x).shape[1] // groups, axis=1)
    return largest * total(np.exp(power * np.log(x / spread)), groups) ** (1 / power)


def soft_weights(x: Value, width: float, groups: int) -> Value:
    """For each equal run of columns: 1 at its largest, and falling by e for each `width` below that."""
    values = real(x).reshape(len(real(x)), groups, -1)
    return np.exp((x - values.max(axis=2).repeat(values.shape[2], axis=1)) / width)


def soft_most(x: Value, width: float, groups: int) -> Value:
    """The largest of each equal run of columns, shared among those that are within `width` of it."""
    if np.shape(real(x))[-1:] in ((), (groups,)):
        return x
    weights = soft_weights(x, width, groups)
    return total(weights * x, groups) / total(weights, groups)


def sech(x: Value) -> Value:
    """1 / cosh(x) for x ≥ 0, without overflow."""
    decay = np.exp(-x)
    return 2 * decay / (1 + decay * decay)
