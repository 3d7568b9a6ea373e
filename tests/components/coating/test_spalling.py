"""The energy that a coating stores."""

from types import SimpleNamespace

import pytest
from scipy.integrate import quad

import coolpanel
from coolpanel.components.coating.spalling import Spalling
from coolpanel.properties.materials import Material
from coolpanel.testing import check_component
from validation import case


def material(**values):
    rows = {key: {"value": value, "source": "this test"} for key, value in values.items()}
    return Material.from_table({"name": "plain", "kind": "metal", **rows})


def energy(backing, metal, surface):
    alloy, ceramic = material(expansion=16e-6), material(expansion=10e-6, elastic_modulus=25e9, poisson_ratio=0.2)
    temperatures = {"metal_temperature": metal, "surface_temperature": surface}
    v = SimpleNamespace(thickness=3e-4, hot_backing=backing, cold_backing=backing, **temperatures)
    return Spalling(material=ceramic, metal=alloy, backing=alloy).equations(v)["energy_release_rate"]


def test_a_hot_coating_on_a_cold_structure():
    mean, _ = quad(lambda z: (16e-6 * (100 - 293) - 10e-6 * (400 + 800 * z - 293)) ** 2, 0, 1)
    assert energy(100.0, 400.0, 1200.0) == pytest.approx(25e9 * 3e-4 * 1.2 / 1.6 * mean)


def test_one_that_is_unstrained_when_hot_is_strained_by_cooling_down():
    unstrained = 293 + 700 * 10 / 16
    assert energy(unstrained, 993.0, 993.0) == pytest.approx(25e9 * 3e-4 * 1.2 / 1.6 * (6e-6 * 700) ** 2)


@pytest.mark.parametrize("seed", range(3))
def test_partials_hot_and_cooled(seed):
    check_component(Spalling, {"hot_backing": (60, 1000), "cold_backing": (60, 1000)}, seed)


def test_spalling_sizes_the_wall_and_says_what_it_rests_on(wall):
    assert next(each.demand for each in wall.limits if each.name == "streak_coating_toughness") == pytest.approx(
        150, rel=1e-4
    )
    assert any("coating toughness" in warning for warning in wall.warnings)


def test_a_coating_with_no_modulus_is_warned_of():
    plain = {"name": "slip", "density": "5000 kg/m^3", "conductivity": "1 W/m/K", "max_temperature": "1500 K"}
    result = coolpanel.analyze(case("combustor_wall", {"coating.material": plain, "limits.rules": "steady"}))
    assert "slip has no elastic_modulus, so spalling is not checked." in result.warnings
