"""Runs any tape, so that no case is ever compiled. See `instructions` for what each operation does.

Numba compiles this file when it is first imported, and keeps the result. Its cache does not see other files change,
so touch this one after any change to `Op` or to `lookups`.
"""

from typing import Any

import numpy as np
from numba import njit

from coolpanel.tape import lookups
from coolpanel.tape.instructions import Op
from coolpanel.tape.lookups import Array, Strided, inlined, inner, natural


@inlined
def _four(code: Array, line: int, at: int) -> tuple[Any, ...]:
    return (
        natural(code[line, at]),
        natural(code[line, at + 1]),
        natural(code[line, at + 2]),
        natural(code[line, at + 3]),
    )


@inlined
def _each(function: np.ufunc, m: Array, size: int, tracks: int, result: int, a: int, sa: int, b: int, sb: int) -> None:
    """With the strides out of its inner loops, the compiler can take several values at once."""
    if sa == sb:
        for i in range(size * tracks):
            m[result + i] = function(m[a + i], m[b + i])
    elif tracks > 1:
        for i in range(size):
            to, x, y = natural(result + i * tracks), natural(a + i * sa), natural(b + i * sb)
            for track in range(tracks):
                m[to + track] = function(m[x + track], m[y + track])
    elif sa:
        lone = m[b]
        for i in range(size):
            m[result + i] = function(m[a + i], lone)
    else:
        lone = m[a]
        for i in range(size):
            m[result + i] = function(lone, m[b + i])


@inner
def _function(op: int, x: float, y: float) -> float:
    """Those that take so long that choosing among them, for each element, costs nothing."""
    if op == Op.EXP:
        return np.exp(x)
    if op == Op.LOG:
        return np.log(x)
    if op == Op.POWER:
        return x**y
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


@inner
def _march(m: Array, size: int, result: Strided, run: int, backward: bool, constant: Strided, factor: Strided) -> None:
    (to, n), (a, sa), (b, sb) = result, constant, factor
    for start in range(0, size, run):
        x = 0.0
        for step in range(run):
            i = natural(start + (run - 1 - step if backward else step))
            x = m[a + i * sa] + (m[b + i * sb] * x if step else 0.0)
            m[to + i * n] = x


@inner
def _argmax(m: Array, start: int, stride: int, count: int) -> int:
    """The first of the largest, or of those that are NaN."""
    best = 0
    for i in range(count):
        if np.isnan(m[start + i * stride]):
            return i
        if m[start + i * stride] > m[start + best * stride]:
            best = i
    return best


@inlined
def _in_a_track(code: Array, line: int, m: Array, n: int, track: int) -> None:
    """An instruction that does not go element by element, or seldom comes, in one of `n` tracks."""
    op, size, to, first = _four(code, line, 0)
    second, a, sa, b = _four(code, line, 4)
    sb, c, sc, table = _four(code, line, 8)
    to, a, b, c = to + track, a + track, b + track, c + track
    if op == Op.TAKE:
        for i in range(size):
            m[to + i * n] = m[a + natural(m[b + i * sb]) * sa]
    elif op == Op.WHERE:
        for i in range(size):
            m[to + i * n] = m[b + i * sb] if m[a + i * sa] else m[c + i * sc]
    elif op <= Op.ARCSINH:
        for i in range(size):
            m[to + i * n] = _function(op, m[a + i * sa], m[b + i * sb])
    elif op == Op.JOIN:
        for i in range(size):
            m[to + i * n] = m[a + i * sa] if i < first else m[b + (i - first) * sb]
    elif op == Op.SUM:
        for i in range(size):
            total = 0.0
            for j in range(i * first, (i + 1) * first):
                total += m[a + j * sa]
            m[to + i * n] = total
    elif op == Op.ARGMAX:
        for i in range(size):
            m[to + i * n] = _argmax(m, a + i * first * sa, sa, first)
    elif op == Op.MARCH:
        _march(m, size, (to, n), first, second == 1, (a, sa), (b, sb))
    elif op == Op.SEARCH:
        for i in range(size):
            m[to + i * n] = lookups.count_below(m, table, first, m[a + i * sa], second == 1)
    elif op == Op.CUBIC:
        lookups.cubic(m, size, (to, n), table, first, second == 1, (a, sa))
    elif op == Op.SPLINE:
        lookups.spline(m, size, (to, n), table, first - 1, (a, sa), (b, sb), (c, sc))
    elif op == Op.ROOT:
        lookups.root(m, size, (to, n), table, (a, sa), (b, sb))
    elif op == Op.COPY:
        for i in range(size):
            m[to + i * n] = m[a + i * sa]
    elif op == Op.ASSIGN:
        for i in range(size):
            m[a + i * n] = m[b + i * sb]


def _run(
    code: Array, m: Array, tracks: int, points: Array, done: int, outputs: Array, inputs: Array, partials: Array
) -> int:
    """The whole tape, for so many points at a time as its memory, `m`, has tracks.

    At a CALL it returns the count of lines that are `done`, over all those turns, and is to be called again with that.
    At the end it returns 0.
    """
    vectors, n, line = (outputs, inputs, partials), natural(tracks), done % len(code)
    for start in range(done // len(code) * n, len(points), n):
        taken = min(n, len(points) - start)
        while line < len(code):
            op, size, result, first = _four(code, line, 0)
            second, a, sa, b = _four(code, line, 4)
            sb, c, _, _ = _four(code, line, 8)
            line += 1
            if op == Op.MULTIPLY:
                _each(np.multiply, m, size, n, result, a, sa, b, sb)
            elif op == Op.ADD:
                _each(np.add, m, size, n, result, a, sa, b, sb)
            elif op == Op.SUBTRACT:
                _each(np.subtract, m, size, n, result, a, sa, b, sb)
            elif op == Op.DIVIDE:
                _each(np.divide, m, size, n, result, a, sa, b, sb)
            elif op == Op.MAXIMUM:
                _each(np.maximum, m, size, n, result, a, sa, b, sb)
            elif op == Op.MINIMUM:
                _each(np.minimum, m, size, n, result, a, sa, b, sb)
            elif op == Op.GREATER:
                _each(np.greater, m, size, n, result, a, sa, b, sb)
            elif op == Op.AT_LEAST:
                _each(np.greater_equal, m, size, n, result, a, sa, b, sb)
            elif op == Op.EQUAL:
                _each(np.equal, m, size, n, result, a, sa, b, sb)
            elif op == Op.SQRT:
                for i in range(size * n):
                    m[result + i] = np.sqrt(m[a + i])
            elif op == Op.LOAD:
                vector = vectors[first]
                for track in range(n):  # a spare track works on a copy of the last point
                    row = natural(second + points[start + min(track, taken - 1)] * size)
                    for i in range(size):
                        m[result + track + i * n] = vector[row + i]
            elif op == Op.STORE:
                vector = vectors[first]
                for track in range(taken):
                    row = natural(second + points[start + track] * size)
                    for i in range(size):
                        vector[row + i] = m[a + track + i * sa]
            elif op == Op.ADD_TO:
                vector = vectors[first]
                for track in range(taken):
                    row = natural(second + points[start + track] * natural(m[c]))
                    for i in range(size):
                        vector[row + natural(m[b + i * sb])] += m[a + track + i * sa]
            elif op == Op.REPEAT:
                for track in range(n):
                    line = first if m[a + track] else line
            elif op == Op.CALL:
                return start // n * len(code) + line
            else:
                for track in range(n):
                    _in_a_track(code, line - 1, m, n, track)
        line = 0
    return 0


_SIGNATURE = "int64(uint32[:, ::1], float64[::1], int64, int64[::1], int64, float64[:], float64[:], float64[:])"
# Nothing here makes an array, and counting the references to the memory would double the time of a short instruction.
run = njit(_SIGNATURE, _nrt=False, cache=True, error_model="numpy")(_run)  # type: ignore[call-overload]
