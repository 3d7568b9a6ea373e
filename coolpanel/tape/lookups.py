"""The part of the `interpreter` that reads curves and tables."""

import numpy as np
from numba import njit

Array = np.ndarray
Strided = tuple[int, int]  # an address in the memory, and the stride of the elements there
Weights = tuple[float, float, float, float]
# A division by zero gives inf or NaN, as in NumPy. A product and a sum may be one instruction.
inner = njit(error_model="numpy", fastmath={"contract"})
inlined = njit(error_model="numpy", inline="always")


@inner
def natural(number: float) -> int:
    """An integer that the compiler knows not to be negative, which spares every index made from it that test."""
    return np.int64(np.uint32(number))  # type: ignore[return-value]


@inner
def count_below(m: Array, start: int, count: int, x: float, or_at: bool) -> int:
    """By bisection. NaN lies above everything."""
    low, high = 0, count
    while low < high:
        middle = (low + high) // 2
        if x < m[start + middle] or (x == m[start + middle] and not or_at):
            high = middle
        else:
            low = middle + 1
    return low


@inner
def cubic(m: Array, size: int, result: Strided, curve: int, count: int, derivative: bool, places: Strided) -> None:
    """A curve is its pieces in turn: each one's start, and its coefficients from the highest power down."""
    at, last = curve, curve + 5 * (count - 1)
    for i in range(size):
        x = m[natural(places[0] + i * places[1])]
        while at > curve and x < m[natural(at)]:  # neighbours mostly lie on the same piece
            at -= 5
        while at < last and x >= m[natural(at + 5)]:
            at += 5
        at, to = natural(at), natural(result[0] + i * result[1])
        t = x - m[at]
        if derivative:
            m[to] = (3 * m[at + 1] * t + 2 * m[at + 2]) * t + m[at + 3]
        else:
            m[to] = ((m[at + 1] * t + m[at + 2]) * t + m[at + 3]) * t + m[at + 4]


@inlined
def _basis(m: Array, knots: int, count: int, x: float, derivative: bool, first: int) -> tuple[int, Weights]:
    """The first of the four cubic B-splines that reach x, and their values or derivatives, by de Boor's recurrence.

    `first` is a guess. That of a neighbour is mostly right.
    """
    if count == 1:  # an axis that the table lacks
        return 0, (1.0, 0.0, 0.0, 0.0)
    t = natural(knots + first)
    if not m[t + 3] <= x < m[t + 4]:
        first = count_below(m, knots + 4, count - 4, x, True)
    t = natural(knots + first)
    left1, left2, left3 = x - m[t + 3], x - m[t + 2], x - m[t + 1]
    right1, right2, right3 = m[t + 4] - x, m[t + 5] - x, m[t + 6] - x
    u, v = right1 / ((right1 + left1) * (right1 + left2)), left1 / ((right1 + left1) * (right2 + left1))
    p, q, r = right1 * u / (right1 + left3), (left2 * u + right2 * v) / (right2 + left2), left1 * v / (right3 + left1)
    if derivative:
        return first, (-3 * p, 3 * (p - q), 3 * (q - r), 3 * r)
    return first, (right1 * p, left3 * p + right2 * q, left2 * q + right3 * r, left1 * r)


@inner
def _line(m: Array, at: int, step: int, w: Weights) -> float:
    return w[0] * m[at] + w[1] * m[at + step] + w[2] * m[at + 2 * step] + w[3] * m[at + 3 * step]


@inlined
def _sheet(m: Array, at: int, step: int, w: Weights, across: int, v: Weights) -> float:
    """The weighted sum of four by four coefficients."""
    at, step, across = natural(at), natural(step), natural(across)
    near = w[0] * _line(m, at, across, v) + w[1] * _line(m, at + step, across, v)
    return near + w[2] * _line(m, at + 2 * step, across, v) + w[3] * _line(m, at + 3 * step, across, v)


@inner
def spline(m: Array, size: int, result: Strided, table: int, along: int, x: Strided, y: Strided, z: Strided) -> None:
    """A table is its coefficients' shape, as three axes and the quantities; each axis's knots; and the coefficients."""
    nx, ny, nz, quantities = int(m[table]), int(m[table + 1]), int(m[table + 2]), int(m[table + 3])
    step, across = ny * nz * quantities, nz * quantities * (ny > 1)
    i = j = k = 0
    for n in range(size // quantities):
        i, wx = _basis(m, table + 4, nx, m[x[0] + n * x[1]], along == 0, i)
        j, wy = _basis(m, table + 8 + nx, ny, m[y[0] + n * y[1]], along == 1, j)
        k, wz = _basis(m, table + 12 + nx + ny, nz, m[z[0] + n * z[1]], along == 2, k)
        at = table + 16 + nx + ny + nz + i * step + j * across + k * quantities
        for q in range(quantities):
            total = wz[0] * _sheet(m, at + q, step, wx, across, wy)
            for layer in range(1, min(nz, 4)):
                total += wz[layer] * _sheet(m, at + q + layer * quantities, step, wx, across, wy)
            m[natural(result[0] + (n * quantities + q) * result[1])] = total


@inner
def root(m: Array, size: int, result: Strided, table: int, targets: Strided, y: Strided) -> None:
    """Of a table of one quantity that rises along its first axis: Newton's method inside a shrinking bracket."""
    nx, ny = int(m[table]), int(m[table + 1])
    i, j, x = 0, 0, np.nan
    for n in range(size):
        j, wy = _basis(m, table + 8 + nx, ny, m[y[0] + n * y[1]], False, j)
        low, high, column = m[table + 4], m[table + 7 + nx], table + 17 + nx + ny + j
        for _ in range(60):
            x = x if low < x < high else (low + high) / 2  # the first is the neighbour's root
            i, values = _basis(m, table + 4, nx, x, False, i)
            i, slopes = _basis(m, table + 4, nx, x, True, i)
            error = _sheet(m, column + i * ny, ny, values, 1, wy) - m[targets[0] + n * targets[1]]
            slope = max(_sheet(m, column + i * ny, ny, slopes, 1, wy), 1e-12)
            low, high = (x, high) if error < 0 else (low, x)
            x -= error / slope
            if not abs(error) > 1e-7 * slope:  # that last step then squared the error
                break
        else:
            x = (low + high) / 2
        m[result[0] + n * result[1]] = x
