"""Parallel passages: the hot streak, the stability of the flow, and the orifice."""

import numpy as np
import pytest

import coolpanel
from coolpanel.drivers.searching.search import Designs
from coolpanel.inputs.case import from_document
from coolpanel.testing import check_case
from tests.inputs.every_key import NOZZLE, small
from validation import case, values

OIL = {"density": "800 kg/m^3", "specific_heat": "2 kJ/kg/K", "conductivity": "0.1 W/m/K", "viscosity": "1e-3 Pa*s"}
SIZES = {"width": "2 mm", "height": "2 mm", "face_thickness": "1 mm", "web_thickness": "1 mm"}
MARCHED = ("bonded", "integral", "shingle", "channel", "tube_plate")


def liner(coolant, settings=(), load=None):
    document = {
        "concept": "channel",
        "panel": {"length": "0.5 m", "width": "0.3 m", "stations": 9},
        "load": (load or {"heat_flux": "200 kW/m^2"}) | {"duration": "1 min"},
        "coolant": {"inlet_temperature": "300 K", "outlet_pressure": "3 MPa"} | coolant,
        "channels": {"material": "Haynes 230", **SIZES},
    }
    return from_document(document, settings)


def outputs(*arguments, **options):
    return coolpanel.analyze(liner(*arguments, **options)).outputs


@pytest.mark.parametrize(("flow", "power"), [("1 kg/s/m^2", 1.0), ("100 kg/s/m^2", 1.79)])
def test_a_liquid_whose_properties_are_fixed_keeps_its_flow_and_has_the_power_of_its_friction_law(flow, power):
    """Poiseuille's drop follows the flow, and at Re = 75,000 a smooth pipe's follows its power of 1.79."""
    found = outputs({"fluid": OIL, "flow": flow})
    assert found.flow_stability == pytest.approx(power, abs=0.01)
    assert found.streak_flow_share == pytest.approx(1.0, abs=1e-6)
    rises = found.streak_outlet_temperature - 300, found.outlet_temperature - 300
    assert rises[0] - rises[1] == pytest.approx(0.05 * 200e3 / (float(flow.split()[0]) * 2e3), rel=0.02)


def test_a_gas_gains_enthalpy_by_the_first_order_rule():
    """1 + ε (2 - n) / S, where 2 - n is the stability of the same passage unheated."""
    helium, settings = (
        {"fluid": "helium", "flow": "0.2 kg/s/m^2", "outlet_pressure": "9 MPa"},
        {"limits.hot_streak": 0.01, "panel.length": "4 m"},
    )
    heated, cold = outputs(helium, settings), outputs(helium, settings, {"heat_flux": "1 W/m^2"})
    gain = (heated.streak_outlet_temperature - 300) / (heated.outlet_temperature - 300) - 1
    assert gain == pytest.approx(0.01 * cold.flow_stability / heated.flow_stability, rel=0.05)
    assert heated.flow_stability < cold.flow_stability - 0.2


@pytest.mark.parametrize("orifice", [0.0, 0.7])
def test_the_streak_is_a_panel_of_its_own_at_the_same_drop(orifice):
    def load(factor):
        return {"heat_transfer_coefficient": f"{300 * factor} W/m^2/K", "recovery_temperature": "2000 K"}

    methane = {"fluid": "methane", "inlet_temperature": "220 K", "outlet_pressure": "6 MPa", "orifice": orifice}
    even = coolpanel.analyze(liner(methane | {"flow": "0.5 kg/s/m^2"}, load=load(1)))
    share = even.outputs.streak_flow_share
    alone = coolpanel.analyze(liner(methane | {"flow": f"{0.5 * share!r} kg/s/m^2"}, load=load(1.05)))
    drop = even.outputs.core_pressure_drop
    assert alone.outputs.core_pressure_drop + orifice * drop * share**2 == pytest.approx((1 + orifice) * drop, rel=1e-5)
    assert even.profiles[0].streak_metal_temperature == pytest.approx(alone.profiles[0].metal_temperature, rel=1e-5)
    usages = [{limit.name: limit.usage for limit in each.limits} for each in (even, alone)]
    for name in ("channels_stress", "metal_temperature", "fatigue_life", "ratchet", "coking_temperature"):
        assert usages[0][f"streak_{name}"] == pytest.approx(usages[1][name], rel=1e-5)
    assert share < 0.995


def test_an_orifice_steadies_the_flow_and_the_supply_pays_for_it():
    helium = {"fluid": "helium", "flow": "0.1 kg/s/m^2"}
    bare, fitted = outputs(helium), outputs(helium | {"orifice": 0.5})
    assert fitted.flow_stability == pytest.approx((bare.flow_stability + 1) / 1.5, rel=1e-5)
    assert fitted.inlet_pressure - bare.inlet_pressure == pytest.approx(0.5 * bare.core_pressure_drop, rel=1e-4)
    assert bare.streak_flow_share < fitted.streak_flow_share < 1


def test_a_given_supply_pressure_pays_for_it_too():
    helium = {"fluid": "helium", "flow": "0.1 kg/s/m^2", "orifice": 0.5}
    back = outputs(helium)
    forward = outputs(helium, {"coolant.inlet_pressure": f"{back.inlet_pressure!r} Pa"})
    assert forward.outlet_pressure == pytest.approx(3e6, rel=1e-7)
    assert forward.streak_peak_metal_temperature == pytest.approx(back.streak_peak_metal_temperature, rel=1e-6)


LAMINAR = {"fluid": "parahydrogen", "inlet_temperature": "56 K", "flow": "0.015 kg/s/m^2"}


def test_a_laminar_gas_is_unstable_and_its_strip_starves():
    result = coolpanel.analyze(liner(LAMINAR))
    assert result.outputs.flow_stability < 0
    assert "flow_stability" in [each.name for each in result.conflicts]
    assert any("it starves" in each for each in result.warnings)


def test_the_search_gives_it_the_orifice_that_it_needs():
    found = coolpanel.optimize(liner(LAMINAR))
    assert found.status == "optimal" and found.design["coolant.orifice"] > 0.3
    assert found.outputs.flow_stability > 0.5 - 1e-5


def test_a_streak_still_needs_a_flow_that_balances_when_the_limit_on_stability_is_lifted():
    result = coolpanel.analyze(liner(LAMINAR, {"limits.flow_stability": False}))
    assert "strip_balance" in [each.name for each in result.conflicts]


def test_the_steady_rules_have_none_of_it_unless_the_case_asks():
    steady = {"limits.rules": "steady"}
    plain = coolpanel.analyze(liner(LAMINAR, steady))
    assert not [name for name in [*plain.outputs, *plain.design] if "streak" in name or "orifice" in name]
    asked = outputs(LAMINAR | {"orifice": 1}, steady | {"limits.hot_streak": "5 %"})
    assert asked.streak_peak_metal_temperature > asked.peak_metal_temperature


def test_the_strip_is_held_back_by_its_neighbours():
    metal = {"base": "Haynes 230", "elastic_modulus": "200 GPa", "expansion": "1e-5 1/K"}
    found = values(liner({"fluid": OIL, "flow": "1 kg/s/m^2"}, {"channels.material": metal}))
    hotter = np.max(found["streak_channels_web_temperature"] - found["channels_web_temperature"])
    assert found["streak_in_plane_stress"] - found["in_plane_stress"] == pytest.approx(2e6 * hotter, rel=3e-3)


def test_the_optimum_of_the_steady_rules_fails_in_a_streak(tmp_path):
    """A separate march of parallel lanes gives 56 K more, 0.96 of the flow, and a usage of 2.07."""
    steady = case("combustor_wall", {"limits.rules": "steady"})
    assert coolpanel.optimize(steady, tmp_path).mass.total == pytest.approx(114.077, abs=1e-3)
    found = coolpanel.analyze(case("combustor_wall"), start=tmp_path)
    assert found.outputs.streak_peak_metal_temperature - found.outputs.peak_metal_temperature == pytest.approx(
        56, abs=2
    )
    assert found.outputs.streak_flow_share == pytest.approx(0.96, abs=0.005)
    assert {x.name: x.usage for x in found.limits}["streak_structure_bending"] == pytest.approx(2.07, rel=0.1)
    assert not [each for each in found.warnings if "not as in the run" in each]


def test_a_dry_leg_has_a_streak_and_a_stable_flow():
    dry = {"name": "dry", "flow": "0 kg/s/m^2", "recovery_temperature": "600 K", "emissivity": 0.8}
    load = {"heat_transfer_coefficient": "100 W/m^2/K", "recovery_temperature": "1500 K"}
    result = coolpanel.analyze(
        liner({"fluid": "helium", "flow": "0.2 kg/s/m^2"}, {"mission": [{"name": "a"}, dry]}, load)
    )
    found = result.legs[1].outputs
    assert result.status != "failed" and found.flow_stability == pytest.approx(1.0, abs=0.01)
    assert found.streak_peak_metal_temperature > found.peak_metal_temperature + 1  # its radiation is not raised
    assert result.outputs.flow_stability == min(leg.outputs.flow_stability for leg in result.legs)


WHOLE = {concept: (concept, {}) for concept in MARCHED} | {
    "folded": (
        "integral",
        {
            "coolant.routing": "folded",
            "coolant.flow": "0.05 kg/s/m^2",
            "mission": [{"name": "a"}, {"name": "b", "heat_flux": "50 kW/m^2"}],
        },
    ),
    "supplied": ("shingle", {"coolant.inlet_pressure": "6 MPa", "coolant.orifice": 0.3}),
    "tubes": ("bonded", {"exchanger.fins": "tubes"}),
    "engine": ("engine", {"walls.combustor.to": "0.5 m", "walls.nozzle": NOZZLE | {"limits": {"hot_streak": False}}}),
}


@pytest.mark.parametrize("name", WHOLE)
def test_one_pass_solves_the_whole_model_and_every_wall_has_its_streak(name):
    """A copy that ran before what it reads would give other figures the second time."""
    concept, settings = WHOLE[name]
    built = Designs(from_document(small(concept), settings))
    built.run()
    first = built.rows(built.constraints).copy()
    built.run()
    assert built.rows(built.constraints) == pytest.approx(first, abs=1e-7)
    limits, own = built.model.plan.limits, "walls_combustor_" * (concept == "engine")
    assert {f"{own}streak_{each}" for each in ("metal_temperature", "fatigue_life", "ratchet")} <= limits.keys()
    assert "walls_nozzle_streak_metal_temperature" not in limits
    assert not [each for each in limits if "streak_" in each and each.endswith(("_fit", "inlet_pressure", "_drop"))]


@pytest.mark.parametrize("name", ["supplied", "folded"])
def test_its_derivatives(name):
    concept, settings = WHOLE[name]
    check_case(from_document(small(concept), settings))


def test_risk_sees_the_streak(tmp_path):
    design = liner({"fluid": OIL, "flow": "1 kg/s/m^2"}, {"uncertainty.scatter": {"load.heat_flux": "0.5 %"}})
    found = coolpanel.analyze(design).outputs
    between = (found.peak_metal_temperature + found.streak_peak_metal_temperature) / 2
    coolpanel.analyze(design.changed({"limits.metal_temperature": f"{between} K"}), tmp_path)
    chances = {each.name: each.probability for each in coolpanel.risk(tmp_path, samples=64).limits}
    assert (chances["streak_metal_temperature"], chances["metal_temperature"]) == (1, 0)
