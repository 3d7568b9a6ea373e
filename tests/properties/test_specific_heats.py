"""The library's specific heats, against tables and laws from which they were not made."""

import numpy as np
import pytest
from scipy.constants import R

from coolpanel import plugins
from coolpanel.properties.provenance import audited

# Incropera et al., Fundamentals of Heat and Mass Transfer, table A.1, for the metal or its base: J/(kg K) by K.
NIOBIUM = {100: 188, 200: 249, 300: 265, 600: 283, 1000: 301, 1500: 324}
TITANIUM = {100: 300, 200: 465, 300: 522, 600: 591, 1000: 675}
COPPER = {100: 252, 200: 356, 300: 385, 600: 417, 1000: 451}
TABLES = [
    ("Copper", COPPER, 0.005),
    ("GRCop-84", COPPER, 0.02),
    ("Al 6061-T6", {100: 482, 200: 798, 300: 903, 400: 949, 600: 1033}, 0.015),
    ("Stainless 316", {300: 468, 400: 504, 600: 550, 800: 576, 1000: 602}, 0.05),
    ("Ti-6Al-4V", TITANIUM, 0.05),
    ("C-103", NIOBIUM, 0.04),
    ("Cb-752", NIOBIUM, 0.06),
    ("Inconel X-750", {116.5: 306}, 0.15),  # its data sheet's coldest point, where ours is a stand-in
]
# The mean mass of an atom, in g/mol, from each nominal composition. Epoxy fails far below the classical limit.
ATOMS = {
    "Al 2A12": 27.7, "Al 6061-T6": 27.0, "Copper": 63.5, "CuCrZr": 63.4, "GRCop-42": 63.7, "GRCop-84": 63.8,
    "NARloy-Z": 64.4, "Stainless 316": 56.2, "Hastelloy X": 58.9, "Haynes 188": 63.2, "Haynes 230": 63.6,
    "Inconel 625": 59.9, "Inconel 718": 57.9, "Inconel X-750": 56.6, "Waspaloy": 56.7, "Ti TA15": 46.2,
    "Ti-5Al-2.5Sn": 46.8, "Ti-6Al-4V": 45.9, "C-103": 96.6, "Cb-752": 97.7, "YSZ": 40.9, "La2Ce2O7": 60.9,
    "La2Zr2O7": 52.0, "C/SiC": 15.8,
}  # fmt: skip


@pytest.mark.parametrize(("name", "table", "tolerance"), TABLES)
def test_it_follows_a_published_table(name, table, tolerance):
    found = plugins.load("materials", name).specific_heat(np.array(list(table), float))
    assert found == pytest.approx(list(table.values()), rel=tolerance)


def test_the_spline_follows_nists_copper_between_its_points_at_the_steep_cold_end():
    temperature = np.linspace(20, 100, 161)
    fit = [-0.3797, 3.54322, -12.7328, 21.9661, -18.996, 8.61013, -0.15973, -1.91844]
    found = plugins.load("materials", "Copper").specific_heat(temperature)
    assert found == pytest.approx(10 ** np.polyval(fit, np.log10(temperature)), rel=0.02)


@pytest.mark.parametrize("name", ATOMS)
def test_a_hot_solid_is_near_dulong_and_petits_limit(name):
    """Above it by its expansion and its electrons. Stiff, light atoms reach it only when hotter."""
    material = plugins.load("materials", name)
    found = material.specific_heat({"metal": 500.0, "coating": 800.0, "composite": 1500.0}[material.kind])
    assert 0.93 < found * ATOMS[name] / 1e3 / (3 * R) < 1.2


@pytest.mark.parametrize("name", plugins.built_in("materials"))
def test_it_rises_from_20_k_to_the_materials_limit_within_its_data(name):
    material = plugins.load("materials", name)
    with audited() as audit:
        found = material.specific_heat(np.geomspace(20, material.max_temperature, 200))
    assert not any("extrapolated" in warning for warning in audit.warnings())
    assert np.diff(found).min() > 0 and found[0] < found[-1] / 20
