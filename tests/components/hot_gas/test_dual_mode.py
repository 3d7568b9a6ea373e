"""The dual-mode duct against the exact flows of a perfect gas, and its partials."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import brentq

from coolpanel.components.hot_gas import dual_mode, duct
from coolpanel.numerics.stations import Stations
from coolpanel.properties import shock_trains
from coolpanel.properties.combustion import Gas
from coolpanel.testing import check_component

GAMMA, CONSTANT, HEAT = 1.4, 287.0, 1004.5
MACH, TEMPERATURE, PRESSURE, SIDE = 2.5, 600.0, 5e4, 0.1
PLACES = np.linspace(0, 2, 201)
TOTAL = HEAT * TEMPERATURE * (1 + (GAMMA - 1) / 2 * MACH**2)


class PerfectGas:
    stoichiometric = 0.03

    def gas(self, temperature, pressure, burnt, unburnt):
        return Gas(HEAT * temperature, CONSTANT, HEAT, GAMMA, 0.0, HEAT, 3e-5, 0.7)


def flow(heat, widening):
    """Without friction: a metre of isolator, then a metre that widens and adds heat, both evenly."""
    ones, burner = np.ones((1, len(PLACES))), np.maximum(PLACES - 1, 0)
    v = SimpleNamespace(width=SIDE, run_length=0.1, wall_temperature=900.0, ahead=np.maximum(1 - PLACES, 0) * ones)
    v.position, v.height = PLACES * ones, SIDE * (1 + widening * burner) * ones
    v.entry_temperature, v.entry_pressure = TEMPERATURE, PRESSURE
    v.entry_speed = MACH * np.sqrt(GAMMA * CONSTANT * TEMPERATURE)
    v.equivalence_ratio = v.injected = v.burnt_share = v.fuel_enthalpy = v.shear = v.flux = 0.0
    v.temperature, v.pressure, v.speed = TEMPERATURE * ones, PRESSURE * ones, v.entry_speed * ones
    v.reference_temperature = v.recovery_temperature = ones
    v.state_plateau = np.array([[PRESSURE]])

    def run(kind, **options):
        vars(v).update(kind(stations=Stations(PLACES), **options).evaluate(v, 1))

    run(duct.Intake, fuel=PerfectGas(), frozen=False)
    run(dual_mode.Isolator, fuel=PerfectGas())
    v.lost_heat = -heat * v.mass_flow * np.diff(burner, prepend=0)
    for _ in range(30):
        run(duct.GasState, fuel=PerfectGas())
        for kind in (duct.DuctMarch, dual_mode.Plateau, dual_mode.CoreFlow, dual_mode.Unstart):
            run(kind)
    return v


def test_a_separated_burner_has_heiser_and_pratts_pressure():
    """At one pressure P the walls push with P ΔA, so the speed is the same all along, and the exit's area fixes P."""
    heat, widening = 0.5 * TOTAL, 0.1
    v = flow(heat, widening)
    mass_flux = v.air_flow / SIDE**2

    def excess_area(pressure):
        speed = v.entry_speed - (pressure - PRESSURE) / mass_flux
        return mass_flux * CONSTANT * (TOTAL + heat - speed**2 / 2) / (HEAT * pressure * speed) - 1 - widening

    assert v.least_mach > 1
    assert v.pressure[0, 100:190] == pytest.approx(brentq(excess_area, PRESSURE, 4.2 * PRESSURE), rel=0.015)


def test_a_subsonic_burner_passes_mach_1_at_its_throat_and_stays_below_a_normal_shock():
    v = flow(1.3 * TOTAL, 0.5)
    assert v.mach[0, 150] < 0.9
    assert v.mach[0, -1] == pytest.approx(1, abs=0.04)
    assert v.shock_pressure == pytest.approx(7.125 * PRESSURE)  # from NACA Report 1135's table
    assert v.pressure.max() < v.shock_pressure
    assert v.passed[0, -1] > 0.3


def test_more_heat_than_rayleigh_allows_unstarts_a_straight_burner():
    most = TOTAL * ((1 + GAMMA * MACH**2) ** 2 / (2 * (GAMMA + 1) * MACH**2 * (1 + (GAMMA - 1) / 2 * MACH**2)) - 1)
    below, above, far = (flow(share * most, 0.0).unstart_usage for share in (0.99, 1.01, 1.3))
    assert below < 1 < above < far


def test_the_rise_along_a_train_is_the_inverse_of_its_length():
    along = np.linspace(0, 1, 5)
    assert shock_trains.length(2.5 * shock_trains.share_of_rise(2.5, along)) == pytest.approx(
        along * (50 * 2.5 + 170 * 2.5**2)
    )


MODES = {"energy": (4e7, 2e8), "separation_pressure": (8e4, 1.6e5), "ahead": (1e-3, 1.0)}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("kind", "ranges"),
    [
        (dual_mode.Isolator, {"entry_speed": (700, 3000), "height": (0.1, 2.0)}),
        (dual_mode.Plateau, MODES),
        (dual_mode.CoreFlow, MODES | {"plateau": (6e4, 1e6)}),
        (dual_mode.Unstart, {"plateau": (6e4, 6e5), "ahead": (1e-3, 1.0)}),
    ],
)
def test_partials(kind, ranges, seed):
    check_component(kind, ranges, seed)
