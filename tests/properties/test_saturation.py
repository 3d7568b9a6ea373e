"""The boiling limit against CoolProp's saturation line."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from coolpanel.numerics.dual import Dual
from coolpanel.properties import library

BOILERS = [
    (library.dodecane, "n-Dodecane"),
    (library.parahydrogen, "ParaHydrogen"),
    (library.water, "Water"),
    (library.methane, "Methane"),
    (library.carbon_dioxide, "CO2"),
]


def line(name, key, pressure, quality=0):
    return PropsSI(key, "P", pressure, "Q", quality, name)


@pytest.mark.parametrize(("fluid", "name"), BOILERS)
def test_the_limit_is_met_where_the_wall_reaches_saturation(fluid, name):
    pressure = PropsSI("Pcrit", name) * np.linspace(0.15, 0.97, 20)
    boiling = line(name, "T", pressure)
    for enthalpy in (PropsSI("H", "T", 0.97 * boiling, "P", pressure, name), line(name, "H", pressure, 0.8)):
        assert (fluid.boiling_usage(0.998 * boiling, enthalpy, pressure) < 1).all()
        assert (fluid.boiling_usage(1.002 * boiling, enthalpy, pressure) > 1).all()


@pytest.mark.parametrize(("fluid", "name"), BOILERS)
def test_a_vapour_and_a_supercritical_fluid_do_not_boil(fluid, name):
    critical, hot = PropsSI("Pcrit", name), 1200.0
    vapour = PropsSI("H", "T", 1.2 * line(name, "T", critical / 2), "P", critical / 2, name)
    assert fluid.boiling_usage(hot, vapour, critical / 2) < 0.6
    assert fluid.boiling_usage(hot, line(name, "H", critical / 4), 1.1 * critical) < 0.6


def test_a_cooler_wall_always_helps_a_design_that_boils():
    """Just below the critical pressure, where the lesser of the margins would not depend on the wall."""
    usage = library.dodecane.boiling_usage(Dual.seed("wall", np.array([[700.0, 900.0, 1200.0]])), 0.0, 1.75e6)
    assert (usage.value > 1).all()
    assert (next(iter(usage.derivatives.values())) > 1e-5).all()


@pytest.mark.parametrize("moved", range(3))
def test_slopes_match_differences_on_every_side_of_the_dome(moved):
    random = np.random.default_rng(3)
    point = [random.uniform(300, 900, 200), random.uniform(-3e5, 1.2e6, 200), np.geomspace(1e3, 1e8, 200)]

    def usage(step):
        return library.dodecane.boiling_usage(*(x * (1 + step * (i == moved)) for i, x in enumerate(point)))

    assert usage(1e-30j).imag * 1e30 == pytest.approx((usage(1e-6) - usage(-1e-6)) / 2e-6, rel=1e-4, abs=1e-7)


def test_air_and_a_liquid_of_unknown_boiling_point_make_no_claim():
    assert not library.air.can_boil
    assert not library.jp7.can_boil
