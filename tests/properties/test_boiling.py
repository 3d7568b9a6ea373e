"""Burnout and nucleate boiling against CoolProp, `ht` and measured tubes; and the liquids that CoolProp lists."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import coolpanel
from coolpanel import InputError
from coolpanel.components.coolant.boiling import Burnout, NucleateBoiling
from coolpanel.properties import library, nucleate
from coolpanel.testing import check_case, check_component
from validation import case, chambers, measured

needs_measurements = pytest.mark.skipif(not measured.FOLDER.is_dir(), reason="they are not in this repository")


def saturated(name, pressure, fluid="Water"):
    return [PropsSI(name, "P", pressure, "Q", quality, fluid) for quality in (0, 1)]


@pytest.mark.parametrize(("fluid", "name"), [(library.water, "Water"), (library.methane, "Methane")])
@pytest.mark.parametrize("reduced", [0.03, 0.3, 0.8])
def test_hall_and_mudawar_on_coolprops_own_properties(fluid, name, reduced):
    pressure = reduced * PropsSI("pcrit", name)
    (liquid, vapour), latent = saturated("D", pressure, name), np.diff(saturated("H", pressure, name))[0]
    weber, ratio = 5e3**2 * 3e-3 / (liquid * saturated("I", pressure, name)[0]), liquid / vapour
    expected = 5e3 * latent * 0.0722 * weber**-0.312 * ratio**-0.644 * (1 + 0.9 * ratio**0.724 * 0.1)
    assert nucleate.critical_flux(fluid.saturated(pressure), 5e3, 3e-3, -0.1) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("superheat", [-20.0, 5.0, 30.0])
def test_the_relief_inverts_liu_and_winterton(superheat):
    ht, boiling = pytest.importorskip("ht"), library.water.saturated(1e6)
    rise = boiling.temperature + superheat - 330
    flux = 2e4 * rise
    for _ in range(200):
        pool = ht.Cooper(P=1e6, Pc=22.064e6, MW=18.015, q=flux) / (1 + 0.055 * 3e4**0.16)
        flux = np.hypot(2e4 * rise, pool * max(superheat, 0))
    assert flux / 2e4 - nucleate.relief(boiling, flux, 2e4, 3e4, 330.0) == pytest.approx(rise, abs=0.02)


@needs_measurements
def test_the_default_margin_covers_the_tubes():
    ratios = chambers.tubes()
    assert len(ratios) == 1892 and abs(ratios - 1).mean() < 0.2 and (ratios < 1.4).mean() > 0.985


@needs_measurements
def test_ciras_methane_block():
    found = chambers.cira()
    assert found["ours"] == pytest.approx(found["measured"], abs=20)


@needs_measurements
def test_ciras_block_settles_two_factors_but_not_its_thermocouples_depth_too():
    two, three = (chambers.cira_calibrated(*keys) for keys in chambers.CIRA_FITS)
    assert all(0.8 < factor.value < 1.2 and factor.deviation < 0.05 for factor in two["factors"].values())
    assert "cannot tell coolant.heat_transfer_factor and channels.face_thickness apart" in three["warnings"][0]


@pytest.mark.parametrize("seed", range(2))
def test_one_coefficient_against_finite_elements_that_boil_point_by_point(seed):
    found = chambers.random_boiling(seed)
    assert 0.93 < found["metal"] < 1.35 and 0.8 < found["flux"] < 1.4


@pytest.mark.parametrize("seed", range(3))
def test_partials_across_the_onset(seed):
    liquid = {"coolant_temperature": (300, 480), "wetted_temperature": (400, 600), "heat_flux": (1e5, 1e7)}
    check_component(NucleateBoiling, liquid | {"state_enthalpy": (2e5, 1.5e6), "coolant_pressure": (1e6, 2.3e7)}, seed)
    check_component(Burnout, liquid | {"total_enthalpy": (2e5, 1.5e6)}, seed)
    del liquid["heat_flux"]
    check_component(Burnout, liquid | {"total_enthalpy": (2e5, 1.5e6)}, seed, may_boil=False)


def test_a_rig_that_may_boil_needs_less_water_and_ends_on_burnout():
    held, boiling = (coolpanel.optimize(case("water_rig", {"limits.boiling": x})) for x in (True, False))
    usages = {limit.name: limit.usage for limit in boiling.limits}
    assert boiling.status == "optimal" and boiling.outputs.coolant_flow < 0.85 * held.outputs.coolant_flow
    assert max(usages["streak_critical_heat_flux"], usages["streak_subcooling"]) == pytest.approx(1, abs=1e-4)
    assert 0 < boiling.outputs.peak_wetted_temperature - saturated("T", 6e5)[0] < 40
    assert not any("two-phase" in each for each in boiling.warnings)


def test_the_steady_rules_neither_limit_nor_credit_unless_asked():
    settings = {"limits.rules": "steady", "limits.boiling": False, "coolant.flow": "4.5 kg/s/m^2"}
    plain, asked = (coolpanel.analyze(case("water_rig", settings | x)) for x in ({}, {"limits.critical_heat_flux": 2}))
    assert ["critical_heat_flux" in [limit.name for limit in x.limits] for x in (plain, asked)] == [False, True]
    assert asked.outputs.peak_metal_temperature < plain.outputs.peak_metal_temperature - 20


def test_a_boiling_wall_in_time_settles_to_the_steady_one():
    settings = {"limits.boiling": False, "coolant.flow": "5 kg/s/m^2", "panel.stations": 7, "limits.hot_streak": False}
    check_case(steady := case("water_rig", settings))
    settled = coolpanel.analyze(steady.changed({"cycle.transient": True})).timeline.peak_metal_temperature[-1]
    assert settled == pytest.approx(coolpanel.analyze(steady).outputs.peak_metal_temperature, abs=0.1)


def fluid(name):
    return case("water_rig", {"coolant.fluid": name}).coolant.fluid


@pytest.mark.parametrize(
    ("spelling", "name"),
    [
        ("30 % ethylene glycol", "MEG-30%"),
        ("water/propylene glycol 45%", "MPG-45%"),
        ("INCOMP::MEG[0.5]", "MEG-50%"),
        ("APG-30%", "APG-30%"),
        ("Therminol 66", "T66"),
        ("DowQ", "DowQ"),
    ],
)
def test_an_incompressible_is_coolprops(spelling, name):
    state = fluid(spelling).at(330.0, 1e6)
    ours = state.density, state.specific_heat, state.viscosity, state.conductivity
    assert ours == pytest.approx([PropsSI(x, "T", 330, "P", 1e6, f"INCOMP::{name}") for x in "DCVL"], rel=0.003)


def test_a_glycol_boils_as_water_does_and_an_oil_by_its_own_line():
    assert fluid("MEG-30%").boiling_point(6e5) == pytest.approx(saturated("T", 6e5)[0], abs=0.5)
    assert fluid("T66").boiling_point(101325) == pytest.approx(632, abs=2)  # its maker gives 359 °C
    result = coolpanel.analyze(case("water_rig", {"coolant.fluid": "MEG-30%", "limits.boiling": False}))
    assert any("Burnout is not checked" in each for each in result.warnings)


@pytest.mark.parametrize(
    ("spelling", "cause"),
    [
        ("ethylene glycol", "give the share"),
        ("MEG-80%", "from 0 to 60 % by mass"),
        ("glycol", "A solution is written as in"),
        ("T66-10%", "is a pure liquid"),
        ("NaK", "liquid metal"),
    ],
)
def test_a_liquid_that_cannot_be_had_is_refused(spelling, cause):
    with pytest.raises(InputError, match=rf"coolant\.fluid: .*{cause}"):
        fluid(spelling)
