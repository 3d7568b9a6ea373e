"""The cracking fuel and its products, against CoolProp and Ward's table."""

import csv
import re
from pathlib import Path

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.constants import R

from coolpanel.properties import cracking, library
from coolpanel.properties.cracking import Cracking

# Ward, Ervin, Striebich and Zabarnick, J. Propulsion and Power 20 (2004), as Yu, Zhou, Qin and Bao quote them.
PRODUCTS = Path(__file__).parents[1] / "data" / "ward_decane_products.csv"


@pytest.mark.parametrize(("fluid", "name"), [(library.decane, "n-Decane"), (library.jp_7, "n-Dodecane")])
def test_the_fuels_ideal_gas_is_coolprops(fluid, name):
    temperatures = np.linspace(400, 1300, 19)
    enthalpy, specific_heat = (PropsSI(key, "T", temperatures, "D", 1e-6, name) for key in "HC")
    assert fluid.ideal_gas.enthalpy(temperatures) == pytest.approx(enthalpy, abs=1500)
    assert fluid.ideal_gas.specific_heat(temperatures) == pytest.approx(specific_heat, rel=0.02)


@pytest.mark.parametrize(("fluid", "name"), [(library.decane, "n-Decane"), (library.jp_7, "n-Dodecane")])
def test_the_fuels_table_follows_coolprop_as_far_as_it_cracks(fluid, name):
    for pressure in (2e6, 4e6, 10e6):
        state = fluid.at(1100.0, pressure)
        found = state.density, state.specific_heat, state.viscosity, state.conductivity
        assert found == pytest.approx([PropsSI(key, "T", 1100, "P", pressure, name) for key in "DCVL"], rel=0.025)


def test_the_products_are_an_ideal_gas_of_wards_species_with_butanes_transport():
    rows = list(csv.DictReader(PRODUCTS.read_text(encoding="utf-8").splitlines()))
    moles = np.array([float(row["mol_per_mol_cracked"]) for row in rows])
    atoms = [re.fullmatch(r"(C?)(\d*)H(\d+)", row["species"]).groups() for row in rows]
    masses = np.array([12.011e-3 * int(count or len(carbon)) + 1.008e-3 * int(h) for carbon, count, h in atoms])
    constant = R * moles.sum() / (moles @ masses)
    state = Cracking().mixed(library.decane.at(900.0, 4e6), 4e6, 1.0)
    assert state.density == pytest.approx(4e6 / (constant * 900), rel=2e-3)
    assert state.sound_speed**2 == pytest.approx(constant * 900 / (1 - constant / state.specific_heat), rel=2e-3)
    butane = [PropsSI(key, "T", 900, "P", 1e4, "n-Butane") for key in "VL"]
    assert (state.viscosity, state.conductivity) == pytest.approx(butane, rel=0.02)


def test_a_mixture_finds_its_temperature_as_a_liquid_near_the_critical_point_and_beyond_the_table():
    temperature, pressure, conversion = np.meshgrid([320, 600, 665, 700, 950, 1300], [1e6, 2e6, 8e6], [0.01, 0.5, 1])
    fuel = Cracking(library.dodecane)
    products = library.dodecane.ideal_gas.enthalpy(temperature) + cracking.ENDOTHERM
    enthalpy = (1 - conversion) * library.dodecane.enthalpy(1.0 * temperature, pressure) + conversion * products
    found = library.dodecane.state(fuel.uncracked_enthalpy(enthalpy, pressure, conversion), pressure)
    assert found.temperature == pytest.approx(temperature, rel=1e-8)


def test_fuel_that_has_all_cracked_has_a_state_however_hot_it_is():
    fuel, enthalpy = Cracking(library.dodecane), np.geomspace(3e6, 1e11, 20)
    uncracked = fuel.uncracked_enthalpy(enthalpy, 4e6, 1.0)
    assert enthalpy - uncracked == pytest.approx(np.full(20, cracking.ENDOTHERM), rel=0.13)
