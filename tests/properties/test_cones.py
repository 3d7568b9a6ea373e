"""Conical flow, against published tables and an integration of Taylor and Maccoll's own equation."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from coolpanel.components.hot_gas.flight import Flight
from coolpanel.properties import cones
from coolpanel.properties.combustion import air
from coolpanel.properties.cones import detachments, surface
from coolpanel.properties.provenance import audited
from coolpanel.properties.shocks import Stream
from coolpanel.testing import check_component

# Sims, NASA SP-3004, second-hand, for γ = 1.4: Mach number, half-angle, and the surface's p/p₁ and ρ/ρ₁.
SIMS = [
    (1.5, 2.5, 1.0194326, 1.0138422),
    (1.5, 25.0, 1.8977323, 1.5758355),
    (1.75, 27.5, 2.2773694, 1.7856077),
    (1.75, 30.0, 2.4878749, 1.8941358),
    (20.0, 2.5, 2.3107823, 1.8035356),
    (20.0, 30.0, 148.05417, 5.9729469),
]


@pytest.mark.parametrize(("mach", "degrees", "pressure", "density"), SIMS)
def test_a_cone_in_a_perfect_gas_is_that_of_the_tables(mach, degrees, pressure, density, monkeypatch):
    monkeypatch.setattr(cones, "_specific_heat", lambda temperature: 3.5 * air.constant + 0 * temperature)
    monkeypatch.setattr(cones, "_solved", {})
    found = surface(Stream(200.0, 1.0, mach * (1.4 * air.constant * 200) ** 0.5), np.radians(degrees))
    assert (found.pressure, found.pressure * 200 / found.temperature) == pytest.approx((pressure, density), rel=2e-4)


@pytest.mark.parametrize(("mach", "wave"), [(3, 20), (7, 11), (6, 40), (12, 30), (10, 55)])
def test_a_hot_cone_agrees_with_an_integration_in_canteras_air(mach, wave):
    gas, beta = pytest.importorskip("cantera").Solution("air.yaml"), np.radians(wave)
    gas.TP = 300.0, 1e3
    speed, density, enthalpy = mach * gas.sound_speed, gas.density, gas.h
    normal = speed * np.sin(beta)

    def mass_error(ratio):
        gas.HP = enthalpy + normal**2 * (1 - ratio**2) / 2, 1e3 + density * normal**2 * (1 - ratio)
        return gas.density * ratio - density

    def slopes(angle, velocity):
        radial, polar = velocity
        gas.HP = enthalpy + (speed**2 - radial**2 - polar**2) / 2, None
        squared = gas.sound_speed**2
        return polar, (radial * polar**2 - squared * (2 * radial + polar / np.tan(angle))) / (squared - polar**2)

    def on_the_cone(angle, velocity):
        return velocity[1]

    on_the_cone.terminal = True
    behind = [speed * np.cos(beta), -normal * brentq(mass_error, 0.1, 0.99)]
    entropy = gas.s
    path = solve_ivp(slopes, (beta, 0.01), behind, events=on_the_cone, rtol=1e-9, max_step=0.01)
    slopes(path.t[-1], path.y[:, -1])
    pressure = gas.P * np.exp((gas.s - entropy) / (gas.cp - gas.cv))
    assert surface(Stream(300.0, 1e3, speed), path.t[-1]) == pytest.approx((gas.T, pressure, path.y[0, -1]), rel=2e-3)


def test_the_most_slender_cone_follows_linear_theory():
    angle = np.radians(0.5)
    coefficient = (surface(Stream.at(2.0, 100.0, 1.0), angle).pressure - 1) / (0.7 * 2.0**2)
    assert coefficient == pytest.approx(angle**2 * (2 * np.log(2 / (angle * 3**0.5)) - 1), rel=0.01)


def test_a_detached_shock_names_the_widest_cone():
    streams = Stream.at(np.array([2.0, 2.0, 0.8]), np.full(3, 60.0), 1e3)
    attached, detached, subsonic = detachments(streams, np.radians([40.6, 40.8, 7]))
    assert attached is None and "half-angle is 40.6 deg" in detached and "too slow" in subsonic


@pytest.mark.parametrize("degrees", [0.5, 7, 30, 80])
def test_the_surface_is_continuous_from_rest(degrees):
    mach = np.linspace(0, 2, 2001)
    found = surface(Stream.at(mach, 250.0, 1.0), np.radians(degrees))
    assert np.isfinite(found).all() and (found.pressure[mach <= 1] == 1).all() and (found.pressure[mach > 1] > 1).all()
    assert abs(np.diff(np.log(found.pressure))).max() < 0.02
    assert abs(np.diff(found.mach)).max() < 0.02


def test_the_derivatives_are_those_of_the_values_whether_the_shock_is_attached_or_not():
    random = np.random.default_rng(0)
    given = np.exp(random.uniform(np.log([0.7, 210, 0.02]), np.log([12, 900, 1.2]), (40, 3))).T

    def found(mach, temperature, angle):
        return np.log(surface(Stream.at(mach, temperature, 1.0), angle))

    causes = [str(cause) for cause in detachments(Stream.at(*given[:2], 1.0), given[2])]
    assert all(any(regime in cause for cause in causes) for regime in ("None", "detached", "too slow"))
    for change in np.eye(3)[:, :, None] * given:
        differences = (found(*(given + 1e-5 * change)) - found(*(given - 1e-5 * change))) / 2e-5
        assert found(*(given + 1e-20j * change)).imag / 1e-20 == pytest.approx(differences, rel=1e-4, abs=1e-6)


@pytest.mark.parametrize(
    "ranges", [{"mach": (3, 15)}, {"mach": (0.8, 1.3)}, {"mach": (1.5, 3), "half_angle": (0.4, 1)}]
)
def test_the_flights_partials(ranges):
    check_component(Flight, ranges, cone=True)


def test_air_hot_enough_to_dissociate_is_a_warning():
    with audited() as audit:
        surface(Stream.at(20.0, 250.0, 1e3), np.radians(35))
    assert "conical flow is extrapolated" in audit.warnings()[0]
