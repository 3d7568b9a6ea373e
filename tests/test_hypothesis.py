"""Seeded Hypothesis tests of units, the file readers and the dual numbers."""

import contextlib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy import constants

import coolpanel
from coolpanel.components.sparsity import JacobianBlock
from coolpanel.inputs import units
from coolpanel.inputs.files.profiles import read_profile
from coolpanel.numerics import dual
from coolpanel.numerics.dual import Dual

WALL = Path(__file__).parent / "data" / "faults" / "wall.toml"
seeded = settings(derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck))

LENGTHS = {"m": 1.0, "mm": 1e-3, "cm": 1e-2, "in": constants.inch, "ft": constants.foot}
POWERS = {"W": 1.0, "kW": 1e3, "MW": 1e6, "Btu/s": constants.Btu, "Btu/hr": constants.Btu / 3600}
DEGREES = {"K": 1.0, "°C": 1.0, "degC": 1.0, "Deg C": 1.0, "°F": 5 / 9, "degR": 5 / 9}
numbers = st.floats(1e-3, 1e6)


def one_of(options):
    return st.sampled_from(sorted(options))


@seeded
@given(numbers, one_of(POWERS), one_of(LENGTHS), one_of(DEGREES), one_of(["2", "^2", "**2", "²"]), one_of("/ -·*"))
def test_any_spelling_of_a_coefficient_has_its_size(number, power, length, degree, square, joint):
    found = units.to_si(f"{number!r} {power}/{length}{square}{joint}{degree}", "W/m**2/K")[0]
    assert found == pytest.approx(number * POWERS[power] / LENGTHS[length] ** 2 / DEGREES[degree], rel=1e-6)


@seeded
@given(st.floats(1, 5000), one_of(["Celsius", "Fahrenheit", "Rankine"]), one_of(["°{}", "deg{}", "deg {}", " °{} "]))
def test_temperatures_agree_with_scipy(number, scale, form):
    found = units.to_si(f"{number!r} {form.format(scale[0])}", "K")[0]
    assert found == pytest.approx(constants.convert_temperature(number, scale, "Kelvin"))


@settings(seeded, max_examples=500)
@given(st.text("0129.,e-+ ^*/()°²µmKWPasgCFdx%", max_size=14) | st.text(max_size=8), one_of(units.KINDS))
def test_any_text_is_a_finite_quantity_or_a_mistake(text, si):
    with contextlib.suppress(ValueError):
        assert np.isfinite(units.to_si(f"1{text}", si)[0])


@st.composite
def layouts(draw):
    """A function that writes a table in some dialect, with its columns in some order."""
    delimiter, comma = draw(
        one_of([(",", False), (";", True), ("\t", False), ("\t", True), ("  ", False), ("|", False)])
    )
    form, end = draw(one_of(["{:.9e}", "{:.9f}", "{:.9E}"])), draw(one_of(["\n", "\r\n", "\r"]))
    title, encoding = draw(one_of(["", "# run 7", "Results"])), draw(one_of(["utf-8", "utf-8-sig", "utf-16"]))
    order = draw(st.permutations(range(3)))

    def write(headings, rows):
        cells = [headings, *([form.format(x).replace(".", "," if comma else ".") for x in row] for row in rows)]
        lines = [title, *(delimiter.join(row[i] for i in order) for row in cells)]
        Path("table.txt").write_bytes(end.join(lines).encode(encoding))
        return Path("table.txt").resolve()

    return write


curves = st.lists(st.tuples(st.floats(0.01, 1), numbers), min_size=3, max_size=12).map(
    lambda steps: np.c_[np.cumsum([step for step, _ in steps]), [value for _, value in steps]]
)


@seeded
@given(layouts(), curves, one_of(LENGTHS), one_of(["tau_w [Pa]", "T [K]", "yplus [-]", "p [psig]"]))
def test_a_profile_reads_back_from_any_layout(write, curve, length, spare):
    path = write([f"x [{length}]", "q [kW/m2]", spare], np.c_[curve, curve[::-1, 1]])
    found = [[units.to_si(x, "m")[0], units.to_si(y, "W/m**2")[0]] for x, y in read_profile(path, "W/m**2")]
    assert found == pytest.approx(curve * [LENGTHS[length], 1e3], rel=1e-5)


@seeded
@given(layouts(), curves)
def test_a_trajectory_reads_back_from_any_layout(write, curve):
    path = write(["Time (min)", "Heating (W/m2)", "Thrust (lb)"], np.c_[curve, curve[::-1, 1]])
    mission = {"file": str(path), "columns": {"time": "Time", "heat_flux": "Heating (W/m2)"}}
    legs = coolpanel.load(WALL, {"mission": mission}).legs.values()
    assert [[leg.time, *leg.heat_flux.values] for leg in legs] == pytest.approx(curve * [60, 1], rel=1e-5)


CELLS = [
    "",
    "0",
    "1",
    "2.5",
    "1,5",
    "-3",
    "1e400",
    "nan",
    "x [m]",
    "q [W/m2]",
    "time [s]",
    "heat_flux",
    "T [K]",
    "s",
    '"',
    "#",
    "Total",
]


@settings(seeded, max_examples=300)
@given(
    st.lists(st.lists(one_of(CELLS), max_size=4), max_size=6),
    one_of(",;\t "),
    one_of(["load.heat_flux", "mission", "coolant.fluid"]),
)
def test_any_file_is_read_or_is_a_mistake_that_names_its_key(rows, delimiter, key):
    Path("table.txt").write_text("\n".join(map(delimiter.join, rows)))
    try:
        assert coolpanel.load(WALL, {key: {"file": str(Path("table.txt").resolve())}}).files_read[0]["key"] == key
    except coolpanel.InputError as error:
        assert str(error).startswith(key)


UNARY = [np.sqrt, np.tanh, np.arctan, lambda a: np.exp(-a), lambda a: np.log(1 + a), lambda a: a**1.7, lambda a: 2 / a]
UNARY += [lambda a: dual.take(a, np.array([2, 0, 0]))]
BINARY = [np.add, np.multiply, np.divide, np.maximum, np.minimum, lambda a, b: (1 + a) ** np.tanh(b)]
BINARY += [lambda a, b: 1 + (a - b) ** 2, lambda a, b: dual.where(dual.real(a) > 1, a, b)]
expressions = st.recursive(
    st.sampled_from([lambda v: v["x"], lambda v: v["y"] + 0 * v["x"]]),
    lambda inner: (
        st.builds(lambda f, a: lambda v: f(a(v)), st.sampled_from(UNARY), inner)
        | st.builds(lambda f, a, b: lambda v: f(a(v), b(v)), st.sampled_from(BINARY), inner, inner)
    ),
    max_leaves=6,
)


@settings(seeded, max_examples=300)
@given(expressions, st.sampled_from([np.sqrt, dual.total, dual.peak]), st.integers(0, 1000))
def test_dual_numbers_agree_with_a_complex_step(inner, last, seed):
    def expression(v):
        return last(inner(v))

    random = np.random.default_rng(seed)
    values = {"x": random.uniform(0.5, 2, (2, 3)), "y": random.uniform(0.5, 2, (2, 1))}
    steps = {name: random.normal(size=value.shape) for name, value in values.items()}
    found = expression({name: Dual.seed(name, value) for name, value in values.items()})
    exact = expression({name: value + 1e-30j * steps[name] for name, value in values.items()})
    moved = np.zeros(exact.size)
    for name in {tap.name for tap in found.derivatives}:
        block = JacobianBlock(
            [tap for tap in found.derivatives if tap.name == name], exact.shape[1], steps[name].shape[1]
        )
        where = {"rows": np.arange(exact.size), "cols": np.arange(exact.size)} | block.pattern(2)
        np.add.at(moved, where["rows"], block.values(found.derivatives, 2) * steps[name].ravel()[where["cols"]])
    assert dual.plain(found) == pytest.approx(exact.real)
    assert moved == pytest.approx(exact.imag.ravel() / 1e-30, rel=1e-7, abs=1e-9)
