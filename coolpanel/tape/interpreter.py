"""Runs any tape, so that no case is ever compiled. See `instructions` for what each operation does.

Numba compiles this file when it is first imported, and keeps the result. Its cache does not see other files change,
so touch this one after any change to `Op`.
"""

from typing import Any

import numpy as np
from numba import njit

from coolpanel.tape.instructions import Op

Array = np.ndarray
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


@_inner
def _basis(m: Array, knots: int, count: int, x: float, derivative: bool) -> tuple[int, tuple[float, ...]]:
    """The first of the four cubic B-splines that reach x, and their values or derivatives, by de Boor's recurrence."""
    if count == 1:  # an axis that the table lacks
        return 0, (1.0, 0.0, 0.0, 0.0)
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
def _spline(m: Array, table: int, x: float, y: float, z: float, along: int, result: int) -> None:
    """A table is its coefficients' shape, as three axes and the quantities; each axis's knots; and the coefficients."""
    nx, ny, nz, quantities = int(m[table]), int(m[table + 1]), int(m[table + 2]), int(m[table + 3])
    i, wx = _basis(m, table + 4, nx, x, along == 0)
    j, wy = _basis(m, table + 8 + nx, ny, y, along == 1)
    k, wz = _basis(m, table + 12 + nx + ny, nz, z, along == 2)
    for q in range(quantities):
        m[result + q] = 0.0
    for di in range(4):
        for dj in range(min(ny, 4)):
            for dk in range(min(nz, 4)):
                weight = wx[di] * wy[dj] * wz[dk]
                at = table + 16 + nx + ny + nz + (((i + di) * ny + j + dj) * nz + k + dk) * quantities
                for q in range(quantities):
                    m[result + q] += weight * m[at + q]


@_inner
def _root(m: Array, table: int, target: float, y: float, result: int) -> None:
    """Of a table of one quantity that rises along its first axis: Newton's method inside a shrinking bracket."""
    low, high = m[table + 4], m[table + 7 + int(m[table])]
    x = (low + high) / 2
    for _ in range(60):
        _spline(m, table, x, y, 0.0, 0, result)
        slope = max(m[result], 1e-12)
        _spline(m, table, x, y, 0.0, -1, result)
        error = m[result] - target
        step = x - error / slope
        if not abs(error) > 1e-7 * slope:  # this last step then squares the error
            x = step
            break
        low, high = (x, high) if error < 0 else (low, x)
        x = step if low < step < high else (low + high) / 2
    m[result] = x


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
                quantities = int(m[d + 3])
                for i in range(size // quantities):
                    _spline(m, d, m[a + i * sa], m[b + i * sb], m[c + i * sc], first - 1, result + i * quantities)
            elif op == Op.ROOT:
                for i in range(size):
                    _root(m, d, m[a + i * sa], m[b + i * sb], result + i)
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
