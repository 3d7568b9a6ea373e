"""What a tape makes of NumPy code, against NumPy and SciPy themselves."""

import numpy as np
import pytest
from scipy.interpolate import NdBSpline, make_interp_spline
from scipy.optimize import brentq

from coolpanel.numerics.interpolation import spline_at
from coolpanel.numerics.iteration import iterated
from coolpanel.tape import primitives
from coolpanel.tape.instructions import Op
from coolpanel.tape.symbols import Untraceable
from coolpanel.tape.trace import INPUTS, OUTPUTS, Place, Trace

ROWS, COLUMNS, POINTS = 3, 4, 2
EDGES = np.array([0.4, 0.8, 1.3])


def traced(function, shapes=((ROWS, COLUMNS), (ROWS, 1)), count=POINTS):
    trace, start, symbols = Trace(count), 0, []
    for rows, columns in shapes:
        symbols.append(trace.load(Place(INPUTS, start, count * rows * columns), rows))
        start += count * rows * columns
    result = trace.symbol(function(*symbols))
    trace.store(Place(OUTPUTS, 0, count * result.size), result.node)
    return trace.tape(), result.shape


def taped(function, *arrays, points=None):
    """The function of each point's arrays. They run along the first axis."""
    tape, shape = traced(function, [each.shape[1:] for each in arrays], count := len(arrays[0]))
    found = np.full((count, *shape), -7.0)
    tape.run(np.array(points or range(count)), found.reshape(-1), np.concatenate(arrays, axis=None))
    return found


def drawn(seed=0):
    random = np.random.default_rng(seed)
    return random.uniform(0.1, 2, (POINTS, ROWS, COLUMNS)), random.uniform(0.1, 2, (POINTS, ROWS, 1))


def sorted_rows(x, y, others):
    lone, constant, row = others
    return np.c_[np.sort(x, axis=1) * y + lone, constant * row[:, 1:2]]


CODE = {
    "arithmetic": lambda x, y: (1 - x) * y / (2 + x) - 3 / y + -x * 1.0 + 0.0,
    "powers": lambda x, y: sum(x**n for n in (1, 2, 3, 4, 0.5, -0.5, -1, -4, 1.7)) + x**y + 2**y,
    "functions": lambda x, y: sum(getattr(np, op.name.lower())(x) * op for op in Op if Op.SQRT <= op <= Op.ARCSINH),
    "an array on the left": lambda x, y: np.arange(COLUMNS) - np.float64(2) / x + np.ones(COLUMNS) ** y,
    "corners": lambda x, y: abs(x - y) + np.maximum(x, 1) * np.minimum(0.7, y) + np.clip(x, 0.5, y + 0.5),
    "comparisons": lambda x, y: (x > y) + 2 * (x <= 1) + 4 * (y > 1) + 8 * (x == x[:, :1]) + 16 * (x != x[:1]),
    "logic": lambda x, y: np.where(((x > y) & (x < 1.5)) | ~(y >= 0.5), x, -y),
    "slices": lambda x, y: x[::-1, 1:3] * x[[0, 2, 1], -1:] + y[..., 0][:, None],
    "rearrangements": lambda x, y: np.roll(x.T, 1, axis=0).reshape(ROWS, -1) + np.tile(y, 2).repeat(2, axis=1),
    "sums": lambda x, y: x.sum(axis=0) + np.mean(x, axis=1, keepdims=True) + y.sum(),
    "a sum of one value": lambda x, y: np.broadcast_to(y[0, 0], (5,)).sum() + np.broadcast_to(y, x.shape).sum(axis=1),
    "extremes": lambda x, y: x.max(axis=0) - np.min(x, axis=1, keepdims=True) + x.argmax(axis=0) + x.max(),
    "joins": lambda x, y: np.concatenate([y, np.zeros((ROWS, 2)), x], axis=1) + np.stack([y, 2 * y])[1],
    "search": lambda x, y: np.searchsorted(EDGES, x) + np.searchsorted(EDGES, np.minimum(y, 0.8), "right"),
    "a call back": lambda x, y: (
        2 * primitives.called(sorted_rows, COLUMNS + 1, x=x + 1, y=y, others=[y[0, 0], 0.5, EDGES])
    ),
    "a constant": lambda x, y: np.full(3, 2.5),
}


@pytest.mark.parametrize("name", CODE)
def test_a_tape_does_what_numpy_does(name):
    x, y = drawn()
    assert taped(CODE[name], x, y) == pytest.approx(np.array([*map(CODE[name], x, y)]), rel=1e-14)


@pytest.mark.parametrize("name", ["arithmetic", "corners", "comparisons", "extremes", "search"])
def test_and_so_with_what_is_not_finite(name):
    x, y = drawn()
    x[0, 1, 2], x[1, 0, 0], y[1, 1, 0] = np.nan, np.inf, 0.0
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(taped(CODE[name], x, y), [*map(CODE[name], x, y)], rtol=1e-14)


def test_only_the_points_that_are_asked_for_are_run():
    x, y = drawn()
    found = taped(np.multiply, x, y, points=[1])
    assert (found[0] == -7).all() and (found[1] == x[1] * y[1]).all()


def test_a_tape_with_nothing_to_do_runs_for_any_number_of_points():
    tape, untouched = Trace(20).tape(), np.ones(3)
    tape.run(np.arange(20), untouched, untouched)
    assert not len(tape.code) and (untouched == 1).all()


def test_work_that_is_repeated_or_unused_leaves_no_instruction():
    def wasteful(x, y):
        np.exp(y)
        return np.log(x) + np.log(x)

    assert list(traced(wasteful)[0].code[:, 0]) == [Op.LOAD, Op.LOG, Op.ADD, Op.STORE]


def in_place(x, y):
    x[0] = 1.0


@pytest.mark.parametrize(
    "code",
    [
        lambda x, y: x if y[0, 0] > 1 else -x,
        lambda x, y: float(y[0, 0]),
        lambda x, y: np.asarray(x),
        lambda x, y: np.floor(x),
        lambda x, y: np.cumsum(x),
        lambda x, y: np.add(x, y, out=np.empty((ROWS, COLUMNS))),
        lambda x, y: x * np.array([1j]),
        lambda x, y: x + Trace().symbol(1.0),
        in_place,
    ],
)
def test_code_that_needs_values_is_refused(code):
    with pytest.raises(Untraceable):
        traced(code)


@pytest.mark.parametrize("backward", [False, True])
def test_a_march_solves_its_recurrence(backward):
    x, y = drawn()
    found = taped(lambda x, y: primitives.march(x.trace, x, y, x.shape, backward), x, y)
    before = np.roll(found, -1 if backward else 1, axis=2)
    before[..., -1 if backward else 0] = 0
    assert found == pytest.approx(x + y * before, rel=1e-14)


@pytest.mark.parametrize("most", [1, 3, 50])
def test_loops_run_until_they_settle_or_their_count_is_spent(most):
    def root(x):
        def step(guess):
            return abs(guess * guess - x) > 1e-9, (guess + x / guess) / 2

        return iterated(step, [x + 1], most)[0]

    def code(x, y):
        def step(a, b):
            return abs(a - b) > 1e-6, (a + b) / 2, root(a * b), a * outside

        outside = np.exp(y)
        return sum(iterated(step, [x, np.broadcast_to(y, x.shape)], most)) + root(2 * x) + np.exp(x)

    x, y = drawn()
    assert taped(code, x, y) == pytest.approx(np.array([*map(code, x, y)]), rel=1e-14)


def spline(coefficients):
    counts = coefficients.shape[:-1]
    return NdBSpline(tuple(make_interp_spline(np.geomspace(0.1, 2, n), np.zeros(n)).t for n in counts), coefficients, 3)


@pytest.mark.parametrize(("axes", "along"), [(axes, along) for axes in (1, 2, 3) for along in range(-1, axes)])
def test_a_spline_and_its_slopes_are_scipys(axes, along):
    table, (x, y) = spline(np.random.default_rng(1).normal(size=(*(7, 5, 4)[:axes], 2))), drawn()
    x[0, 0, :2] = 0.1, 2.0

    def code(x, y):
        return spline_at(table, [x, y, 0.7][:axes], along)

    assert taped(code, x, y) == pytest.approx(np.array([*map(code, x, y)]), rel=1e-11, abs=1e-12)


def test_a_root_is_brents():
    table, (x, y) = spline(np.random.default_rng(1).uniform(0.01, 1, (9, 5, 1)).cumsum(axis=0) ** 3), drawn()
    x, y = x + 1, np.broadcast_to(y, x.shape)
    roots = np.vectorize(lambda target, across: brentq(lambda at: table([at, across])[0] - target, 0.1, 2, xtol=1e-14))
    found = taped(lambda x, y: primitives.root_of(x.trace, table, x, y), x, y)
    assert found == pytest.approx(roots(x, y), rel=1e-10)


CURVE = np.r_[[EDGES], np.random.default_rng(2).normal(size=(4, len(EDGES)))]
TABLE = spline(np.random.default_rng(1).uniform(0.01, 1, (9, 5, 1)).cumsum(axis=0) ** 3)
PRIMITIVES = {
    "a march": lambda x, y: primitives.march(x.trace, x, y, x.shape, backward=True),
    "a curve": lambda x, y: primitives.cubic_at(x.trace, CURVE, x, derivative=False),
    "a spline": lambda x, y: spline_at(TABLE, [x, y[0, 0]], 1),
    "a root": lambda x, y: primitives.root_of(x.trace, TABLE, x + 1, y),
    "a loop": lambda x, y: iterated(lambda z: (abs(z * z - x) > 1e-14, (z + x / z) / 2), [np.exp(9 * y[0, 0]) + x], 99)[
        0
    ],
    "one value for each point": lambda x, y: x ** y[0, 0] + y[0, 0] ** x + np.exp(y[1, 0]) / x - y[2, 0],
}


@pytest.mark.parametrize("name", CODE | PRIMITIVES)
@pytest.mark.parametrize("count", [13, 100, 130])
def test_points_side_by_side_give_what_each_gives_alone(name, count):
    """With tracks to spare in the last turn, and with a few points left over."""
    random, code = np.random.default_rng(count), (CODE | PRIMITIVES)[name]
    x, y = random.uniform(0.1, 2, (count, ROWS, COLUMNS)), random.uniform(0.1, 2, (count, ROWS, 1))
    x[5, 1, 2] = np.nan
    alone = np.concatenate([taped(code, x[n : n + 7], y[n : n + 7]) for n in range(0, count, 7)])
    np.testing.assert_allclose(taped(code, x, y), alone, rtol=1e-12)
    alone[3] = -7
    np.testing.assert_allclose(taped(code, x, y, points=[n for n in range(count) if n != 3][::-1]), alone, rtol=1e-12)


@pytest.mark.parametrize("name", ["powers", "functions"])
def test_long_arrays_give_what_numpy_does_and_overflow_without_a_warning(name):
    random = np.random.default_rng(3)
    x, y = random.uniform(0.1, 2, (POINTS, ROWS, 400)), random.uniform(0.1, 2, (POINTS, ROWS, 1))
    x[0, 0, :2] = 1e300, -1.0
    with np.errstate(all="raise"):
        found = taped(CODE[name], x, y)
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(found, [*map(CODE[name], x, y)], rtol=1e-13)
