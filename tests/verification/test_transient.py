"""Conduction in time against closed forms."""

import numpy as np
import pytest
from scipy.optimize import brentq

from coolpanel.verification import meshes
from coolpanel.verification.heat import Cooling, Heating, solve_heat
from coolpanel.verification.transient import Instant, Solid, step_heat

WIDTH, DEPTH, START = 1e-3, 4e-3, 300.0
STEEL, DRY = Solid(20.0, 4e6), Cooling(0.0, 0.0)
LUMP = Solid(1e7, 4e6)  # which conducts so well that it has one temperature


def slab(cells=8):
    triangles = meshes.triangulate(*np.meshgrid([0, WIDTH], np.linspace(-DEPTH, 0, cells + 1)))
    return meshes.join(triangles, wetted=lambda point: point[1] == -DEPTH)


def last(mesh, solids, heating, duration, steps, cooling=DRY):
    instants = [Instant(time, heating, cooling) for time in (0.0, duration)]
    return list(step_heat(mesh, solids, instants, START, steps))[-1]


def slab_error(cells, steps):
    """The root mean square, at a Biot number of 2 and a Fourier number of 0.1 (Carslaw and Jaeger's series)."""
    heat = last(slab(cells), {"metal": STEEL}, Heating(1e4 * 1300, 1e4), 0.1 * DEPTH**2 * 4e6 / 20, steps)
    roots = [brentq(lambda x: x * np.sin(x) - 2 * np.cos(x), n * np.pi, (n + 0.5) * np.pi) for n in range(12)]
    height = 1 + np.asarray(heat.basis.global_coordinates())[1] / DEPTH
    terms = (4 * np.sin(x) / (2 * x + np.sin(2 * x)) * np.exp(-0.1 * x**2) * np.cos(x * height) for x in roots)
    error = np.asarray(heat.basis.interpolate(heat.temperature)) - (1300 - 1000 * sum(terms))
    return np.sqrt(np.average(error**2, weights=heat.basis.dx))


def test_a_slab_meets_its_series_at_second_order_in_time():
    errors = [slab_error(48, steps) for steps in (8, 16, 32)]

    assert errors[-1] < 0.02
    assert -np.diff(np.log2(errors)) == pytest.approx(2, abs=0.1)


def test_a_slab_meets_its_series_at_third_order_in_space():
    assert -np.diff(np.log2([slab_error(cells, 300) for cells in (4, 8)])) == pytest.approx(3, abs=0.3)


def test_a_lump_under_a_ramp_of_the_gas_lags_it_by_its_time_constant():
    constant, times = 4e6 * DEPTH / 2000, np.linspace(0, 24, 7)
    instants = [Instant(time, Heating(2000 * (START + 50 * time), 2000), DRY) for time in times]
    exact = START + 50 * (times + constant * np.expm1(-times / constant))

    def error(parts):
        found = step_heat(slab(1), {"metal": LUMP}, instants, START, parts)
        return abs([each.temperature.mean() for each in found] - exact).max()

    assert error(4) < 0.15
    assert np.log2(error(2) / error(4)) == pytest.approx(2, abs=0.1)


def test_a_dry_lump_is_quenched_from_the_moment_of_the_jump():
    heated, idle, wet = Heating(1e6, 0), Heating(0, 0), Cooling(8000.0, 100.0)
    instants = [Instant(0, heated, DRY), Instant(8, heated, DRY), Instant(10, idle, wet, jump=True)]
    _, hot, quenched = step_heat(slab(1), {"metal": LUMP}, instants, START, 16)

    assert hot.temperature == pytest.approx(800, abs=0.01)
    assert quenched.temperature == pytest.approx(100 + 700 / np.e, abs=0.1)
    assert (hot.heat_out, quenched.heat_out) == pytest.approx((0, WIDTH * 8000 * 700 / np.e), rel=1e-3)


def test_a_specific_heat_that_rises_holds_the_heat_that_was_given():
    heat = last(slab(1), {"metal": Solid(1e7, lambda temperature: 1e4 * temperature)}, Heating(1e6, 0), 10, 40)

    assert heat.temperature == pytest.approx(np.sqrt(START**2 + 2 * 1e6 * 10 / (1e4 * DEPTH)), abs=0.1)


def test_conductivity_and_capacity_that_rise_together_follow_the_kirchhoff_transform():
    solid = Solid(lambda temperature: 20 * temperature / START, lambda temperature: 4e6 * temperature / START)
    heat = last(slab(), {"metal": solid}, Heating(2e6, 0), 2 * DEPTH**2 * 4e6 / 20, 40)

    # At a Fourier number of 2 only the parabola is left, in the integral of k dT.
    integral = 2e6 * DEPTH * (2 + (1 + heat.basis.doflocs[1] / DEPTH) ** 2 / 2 - 1 / 6)
    assert heat.temperature == pytest.approx(np.sqrt(START**2 + 2 * START * integral / 20), abs=0.2)


def test_a_coating_starts_as_a_body_without_end():
    mesh = meshes.covered(meshes.covered(slab(), "layer", 1e-3), "behind", -2e-3)
    heat = last(mesh, {"metal": STEEL, "layer": Solid(1.0, 3e6), "behind": STEEL}, Heating(1e6, 0), 0.03, 20)

    assert np.ptp(mesh.p[1]) == pytest.approx(DEPTH + 3e-3)
    assert heat.temperature.max() - START == pytest.approx(2e6 * np.sqrt(0.03 / (np.pi * 3e6)), rel=3e-3)


@pytest.mark.parametrize(
    ("kind", "sizes"),
    [
        ("channel", (4e-3, 3e-3, 6e-4, 1e-3, 6e-4)),
        ("plate_fin", (1.5e-3, 2e-3, 1e-4, 3e-4, 5e-4)),
        ("tube_plate", (0.04, 2e-3, 0.01, 0.01, 5e-3)),
    ],
)
def test_a_section_settles_to_the_steady_one_of_the_finer_mesh(kind, sizes):
    heating, cooling, make = Heating(500 * 1500, 500), Cooling(8000.0, 350.0), getattr(meshes, kind)
    conductivities = {"metal": 20.0} | ({"fin": 20.0} if kind == "plate_fin" else {})
    steady = solve_heat(make(*sizes, 3e-4, 1), conductivities | {"coating": 1.0}, heating, cooling)
    mesh = meshes.covered(make(*sizes, 0.0, 1, in_time=True), "layer", 3e-4)
    solids = dict.fromkeys(conductivities, STEEL) | {"layer": Solid(1.0, 3e6)}
    settled = last(mesh, solids, heating, 1e5, 4, cooling)

    assert settled.temperature.max() - 350 == pytest.approx(steady.temperature.max() - 350, rel=1e-3)
    assert (settled.heat_in, settled.heat_out) == pytest.approx((steady.heat_in, steady.heat_in), rel=1e-3)


def test_a_specific_heat_that_falls_to_zero_is_refused():
    with pytest.raises(ValueError, match="specific heat must be positive"):
        last(slab(1), {"metal": Solid(20.0, lambda temperature: 4e6 - 1e4 * temperature)}, Heating(1e6, 0), 10, 4)
