"""Runs any tape, so that no case is ever compiled. See `instructions` for what each operation does.

Numba compiles this file when it is first imported, and keeps the result. Its cache does not see other files change,
so touch this one after any change to `Op`.
"""

from typing import Any

import numpy as np
from numba import njit

from coolpanel.tape.instructions import Op

Array = np.ndarray
Weights = tuple[float, float, float, float]
_inner = njit(error_model="numpy")  # a division by zero gives inf or NaN, as in NumPy
_inlined = njit(error_model="numpy", inline="always")


@_inlined
def _four(code: Array, line: int, at: int) -> tuple[Any, ...]:
    """The code is unsigned, which spares every index a test for being negative. Sums of mixed kinds would be floats."""
    return (
        np.int64(code[line, at]),
        np.int64(code[line, at + 1]),
        np.int64(code[line, at + 2]),
        np.int64(code[line, at + 3]),
    )


@_inlined
def _each(function: np.ufunc, m: Array, size: int, result: int, a: int, sa: int, b: int, sb: int) -> None:
    """With the strides out of its loops, the compiler can take several elements at once."""
    if sa and sb:
        for i in range(size):
            m[result + i] = function(m[a + i], m[b + i])
    elif sa:
        lone = m[b]
        for i in range(size):
            m[result + i] = function(m[a + i], lone)
    else:
        lone = m[a]
        for i in range(size):
            m[result + i] = function(lone, m[b + i * sb])


@_inner
def _function(op: int, x: float, y: float) -> float:
    """Those that take so long that choosing among them, for each element, costs nothing."""
    if op == Op.EXP:
        return np.exp(x)
    if op == Op.LOG:
        return np.log(x)
    if op == Op.POWER:
        return x**y
    if op == Op.EQUAL:
        return 1.0 * (x == y)
    if op == Op.TANH:
        return np.tanh(x)
    if op == Op.EXPM1:
        return np.expm1(x)
    if op == Op.LOG1P:
        return np.log1p(x)
    if op == Op.SIN:
        return np.sin(x)
    if op == Op.COS:
        return np.cos(x)
    if op == Op.ARCTAN:
        return np.arctan(x)
    if op == Op.SINH:
        return np.sinh(x)
    if op == Op.COSH:
        return np.cosh(x)
    return np.arcsinh(x)


@_inner
def _count_below(m: Array, start: int, count: int, x: float, or_at: bool) -> int:
    """By bisection. NaN lies above everything."""
    low, high = 0, count
    while low < high:
        middle = (low + high) // 2
        if x < m[start + middle] or (x == m[start + middle] and not or_at):
            high = middle
        else:
            low = middle + 1
    return low


@_inner
def _cubic(m: Array, size: int, result: int, a: int, curve: int, count: int, derivative: bool) -> None:
    """A curve is its pieces in turn: each one's start, and its coefficients from the highest power down."""
    at, last = curve, curve + 5 * (count - 1)
    for i in range(size):
        x = m[a + i]
        while at > curve and x < m[at]:  # neighbours mostly lie on the same piece
            at -= 5
        while at < last and x >= m[at + 5]:
            at += 5
        t = x - m[at]
        if derivative:
            m[result + i] = (3 * m[at + 1] * t + 2 * m[at + 2]) * t + m[at + 3]
        else:
            m[result + i] = ((m[at + 1] * t + m[at + 2]) * t + m[at + 3]) * t + m[at + 4]


@_inlined
def _basis(m: Array, knots: int, count: int, x: float, derivative: bool, first: int) -> tuple[int, Weights]:
    """The first of the four cubic B-splines that reach x, and their values or derivatives, by de Boor's recurrence.

    `first` is a guess. That of a neighbour is mostly right.
    """
    if count == 1:  # an axis that the table lacks
        return 0, (1.0, 0.0, 0.0, 0.0)
    if not m[knots + first + 3] <= x < m[knots + first + 4]:
        first = _count_below(m, knots + 4, count - 4, x, True)
    t = knots + first + 3
    left1, left2, left3 = x - m[t], x - m[t - 1], x - m[t - 2]
    right1, right2, right3 = m[t + 1] - x, m[t + 2] - x, m[t + 3] - x
    u, v = right1 / ((right1 + left1) * (right1 + left2)), left1 / ((right1 + left1) * (right2 + left1))
    p, q, r = right1 * u / (right1 + left3), (left2 * u + right2 * v) / (right2 + left2), left1 * v / (right3 + left1)
    if derivative:
        return first, (-3 * p, 3 * (p - q), 3 * (q - r), 3 * r)
    return first, (right1 * p, left3 * p + right2 * q, left2 * q + right3 * r, left1 * r)


@_inner
def _line(m: Array, at: int, step: int, w: Weights) -> float:
    return w[0] * m[at] + w[1] * m[at + step] + w[2] * m[at + 2 * step] + w[3] * m[at + 3 * step]


@_inner
def _sheet(m: Array, at: int, step: int, w: Weights, across: int, v: Weights) -> float:
    """The weighted sum of four by four coefficients."""
    near = w[0] * _line(m, at, across, v) + w[1] * _line(m, at + step, across, v)
    return near + w[2] * _line(m, at + 2 * step, across, v) + w[3] * _line(m, at + 3 * step, across, v)


@_inner
def _spline(m: Array, size: int, result: int, table: int, along: int, axes: tuple[int, ...]) -> None:
    """A table is its coefficients' shape, as three axes and the quantities; each axis's knots; and the coefficients."""
    a, sa, b, sb, c, sc = axes
    nx, ny, nz, quantities = int(m[table]), int(m[table + 1]), int(m[table + 2]), int(m[table + 3])
    step, across = ny * nz * quantities, nz * quantities * (ny > 1)
    i = j = k = 0
    for n in range(size // quantities):
        i, wx = _basis(m, table + 4, nx, m[a + n * sa], along == 0, i)
        j, wy = _basis(m, table + 8 + nx, ny, m[b + n * sb], along == 1, j)
        k, wz = _basis(m, table + 12 + nx + ny, nz, m[c + n * sc], along == 2, k)
        at = table + 16 + nx + ny + nz + i * step + j * across + k * quantities
        for q in range(quantities):
            total = 0.0
            for layer in range(min(nz, 4)):
                total += wz[layer] * _sheet(m, at + q + layer * quantities, step, wx, across, wy)
            m[result + n * quantities + q] = total


@_inner
def _root(m: Array, size: int, result: int, table: int, a: int, sa: int, b: int, sb: int) -> None:
    """Of a table of one quantity that rises along its first axis: Newton's method inside a shrinking bracket."""
    nx, ny = int(m[table]), int(m[table + 1])
    i, j, x = 0, 0, np.nan
    for n in range(size):
        j, wy = _basis(m, table + 8 + nx, ny, m[b + n * sb], False, j)
        low, high, column = m[table + 4], m[table + 7 + nx], table + 17 + nx + ny + j
        for _ in range(60):
            x = x if low < x < high else (low + high) / 2  # the first is the neighbour's root
            i, values = _basis(m, table + 4, nx, x, False, i)
            i, slopes = _basis(m, table + 4, nx, x, True, i)
            error = _sheet(m, column + i * ny, ny, values, 1, wy) - m[a + n * sa]
            slope = max(_sheet(m, column + i * ny, ny, slopes, 1, wy), 1e-12)
            low, high = (x, high) if error < 0 else (low, x)
            x -= error / slope
            if not abs(error) > 1e-7 * slope:  # that last step then squared the error
                break
        else:
            x = (low + high) / 2
        m[result + n] = x


@_inner
def _march(m: Array, size: int, result: int, run: int, backward: bool, a: int, sa: int, b: int, sb: int) -> None:
    for start in range(0, size, run):
        x = 0.0
        for step in range(run):
            i = start + (run - 1 - step if backward else step)
            x = m[a + i * sa] + (m[b + i * sb] * x if step else 0.0)
            m[result + i] = x


@_inner
def _argmax(m: Array, start: int, stride: int, count: int) -> int:
    """The first of the largest, or of those that are NaN."""
    best = 0
    for i in range(count):
        if np.isnan(m[start + i * stride]):
            return i
        if m[start + i * stride] > m[start + best * stride]:
            best = i
    return best


def _run(code: Array, m: Array, points: Array, outputs: Array, inputs: Array, partials: Array) -> None:
    """The whole tape, for each of these points in turn. `m` is its memory."""
    vectors = outputs, inputs, partials
    for point in points:
        line = 0
        while line < len(code):
            op, size, result, first = _four(code, line, 0)
            second, a, sa, b = _four(code, line, 4)
            sb, c, sc, d = _four(code, line, 8)
            line += 1
            if op == Op.MULTIPLY:
                _each(np.multiply, m, size, result, a, sa, b, sb)
            elif op == Op.ADD:
                _each(np.add, m, size, result, a, sa, b, sb)
            elif op == Op.SUBTRACT:
                _each(np.subtract, m, size, result, a, sa, b, sb)
            elif op == Op.DIVIDE:
                _each(np.divide, m, size, result, a, sa, b, sb)
            elif op == Op.MAXIMUM:
                _each(np.maximum, m, size, result, a, sa, b, sb)
            elif op == Op.MINIMUM:
                _each(np.minimum, m, size, result, a, sa, b, sb)
            elif op == Op.GREATER:
                _each(np.greater, m, size, result, a, sa, b, sb)
            elif op == Op.AT_LEAST:
                _each(np.greater_equal, m, size, result, a, sa, b, sb)
            elif op == Op.SQRT:
                for i in range(size):
                    m[result + i] = np.sqrt(m[a + i])
            elif op == Op.WHERE:
                for i in range(size):
                    m[result + i] = m[b + i * sb] if m[a + i * sa] else m[c + i * sc]
            elif op <= Op.ARCSINH:
                for i in range(size):
                    m[result + i] = _function(op, m[a + i * sa], m[b + i * sb])
            elif op == Op.LOAD:
                vector = vectors[first]
                for i in range(size):
                    m[result + i] = vector[second + point * size + i]
            elif op == Op.STORE:
                vector = vectors[first]
                for i in range(size):
                    vector[second + point * size + i] = m[a + i * sa]
            elif op == Op.ADD_TO:
                vector = vectors[first]
                for i in range(size):
                    vector[second + point * int(m[c]) + int(m[b + i * sb])] += m[a + i * sa]
            elif op == Op.TAKE:
                for i in range(size):
                    m[result + i] = m[a + int(m[b + i * sb]) * sa]
            elif op == Op.JOIN:
                for i in range(size):
                    m[result + i] = m[a + i * sa] if i < first else m[b + (i - first) * sb]
            elif op == Op.SUM:
                for i in range(size):
                    total = 0.0
                    for j in range(i * first, (i + 1) * first):
                        total += m[a + j * sa]
                    m[result + i] = total
            elif op == Op.ARGMAX:
                for i in range(size):
                    m[result + i] = _argmax(m, a + i * first * sa, sa, first)
            elif op == Op.MARCH:
                _march(m, size, result, first, second == 1, a, sa, b, sb)
            elif op == Op.SEARCH:
                for i in range(size):
                    m[result + i] = _count_below(m, b, first, m[a + i * sa], second == 1)
            elif op == Op.CUBIC:
                _cubic(m, size, result, a, b, first, second == 1)
            elif op == Op.SPLINE:
                _spline(m, size, result, d, first - 1, (a, sa, b, sb, c, sc))
            elif op == Op.ROOT:
                _root(m, size, result, d, a, sa, b, sb)
            elif op == Op.COPY:
                for i in range(size):
                    m[result + i] = m[a + i * sa]
            elif op == Op.ASSIGN:
                for i in range(size):
                    m[a + i] = m[b + i * sb]
            elif op == Op.REPEAT and m[a]:
                line = first


_SIGNATURE = "void(uint32[:, ::1], float64[::1], int64[::1], float64[:], float64[:], float64[:])"
run = njit(_SIGNATURE, cache=True, error_model="numpy")(_run)
