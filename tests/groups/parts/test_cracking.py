"""Fuel that cracks along a lone panel: a tube that was computed apart, the rate law, and every other feature."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.constants import R
from scipy.integrate import cumulative_trapezoid

import coolpanel
from coolpanel import InputError
from coolpanel.components.coolant import circuit, convection, cracking, ends, flow, supplied
from coolpanel.drivers.searching.search import Designs
from coolpanel.inputs.case import from_document
from coolpanel.numerics.stations import Stations
from coolpanel.properties import library
from coolpanel.properties.cracking import Cracking
from coolpanel.testing import check_component, check_designs
from tests.inputs.every_key import EVEN, small
from validation import values

TUBE = {
    "concept": "channel",
    "panel": {"length": "1.5 m", "width": "0.1 m"},
    "load": {"heat_flux": "0.68 MW/m^2", "duration": "1 min"},
    "coolant": {
        "fluid": "n-decane",
        "inlet_temperature": "500 K",
        "outlet_pressure": "4 MPa",
        "flow_per_channel": "1.2 g/s",
    },
    "channels": {"material": "Inconel 625", "width": "1.5 mm", "height": "1.5 mm", "web_thickness": "1 mm"},
}
GAS = {"heat_transfer_coefficient": "400 W/m^2/K", "recovery_temperature": "2400 K", "gas_mass_flux": "300 kg/s/m^2"}
HOT = {
    "load": GAS | {"pressure": "100 kPa", "duration": "1 min"},
    "coolant": {"fluid": "JP-7", "inlet_temperature": "500 K", "outlet_pressure": "4 MPa", "flow": "0.3 kg/s/m^2"},
    "panel.stations": 12,
}


def tube(settings=None):
    return from_document(TUBE, EVEN | (settings or {}))


def by_wards_law(v, own="", temperature="coolant_temperature", start=0.0):
    """The conversion at the outlet, from the temperatures and the residence times that a model found."""
    static = v[own + temperature] - v[f"{own}kinetic_energy"] / v[f"{own}coolant_specific_heat"]
    per_length = 1.6e15 * np.exp(-263.6e3 / (R * static)) * v[f"{own}coolant_density"] / v[f"{own}mass_flux"]
    travelled = np.r_[0, np.cumsum(abs(np.diff(v["distance"])))]
    return 1 - (1 - start) * np.exp(-cumulative_trapezoid(per_length, travelled)[-1])


# From a separate program, on CoolProp's own equations with 400 steps. They test the code, and not the physics.
@pytest.mark.parametrize(
    ("cracks", "temperature", "conversion", "drop"),
    [
        (True, 992.6, 0.366, 34.6e3),
        ({"rate": "2.1e15 1/s"}, 986.4, 0.393, 35.0e3),
        ({"endotherm": "1.16 MJ/kg", "activation_energy": "63 kcal/mol"}, 980.4, 0.306, 33.6e3),
        (False, 1074.9, 0.0, 30.6e3),
    ],
)
def test_a_heated_tube(cracks, temperature, conversion, drop):
    v = values(tube({"coolant.cracking": cracks}))
    assert v["outlet_temperature"] == pytest.approx(temperature, abs=0.5)
    assert v["conversion"] == pytest.approx(conversion, abs=0.002)
    assert v["core_pressure_drop"] == pytest.approx(drop, rel=0.01)
    assert v["heat_sink"] == pytest.approx(1700 * 1.5 / 1.2e-3)


def test_a_given_outlet_temperature_finds_that_tubes_flow():
    v = values(tube({"coolant.outlet_temperature": "992.6 K"}))
    assert v["outlet_temperature"] == pytest.approx(992.6)
    assert v["coolant_flow"] * 2.5e-3 * 1.5 == pytest.approx(1.2e-3, rel=1e-3)


def test_a_given_supply_pressure_delivers_the_same_fuel():
    case = tube(
        {"coolant": {k: x for k, x in TUBE["coolant"].items() if "press" not in k} | {"inlet_pressure": "4.035 MPa"}}
    )
    v = values(case)
    assert (v["outlet_temperature"], v["conversion"]) == pytest.approx((992.6, 0.366), rel=2e-3)


@pytest.mark.parametrize(
    ("concept", "settings"),
    [
        ("channel", {"channels.height": [["0 m", "1 mm"], ["0.5 m", "5 mm"]], "film": {"fraction": 0.1}}),
        ("bonded", {"coolant.routing": "folded", "exchanger.fins": "plain", "coolant.flow": "0.4 kg/s/m^2"}),
        ("tube_plate", {"coolant.direction": "counterflow", "coolant.flow": "0.1 kg/s/m^2"}),
    ],
)
def test_each_passage_follows_the_rate_law_and_holds_its_heat(concept, settings):
    v = values(from_document(small(concept), HOT | EVEN | settings))
    law = by_wards_law(v, temperature="stream_temperature" if concept == "bonded" else "coolant_temperature")
    assert 0.05 < v["conversion"] < 0.99
    assert v["conversion"] == pytest.approx(law, rel=1e-4)
    cracked, delivered = v["conversion"], v["outlet_temperature"]
    fuel, vapour, supply = (
        PropsSI("H", "T", t, "P", p, "n-Dodecane")
        for t, p in ((delivered, 4e6), (delivered, 1.0), (500, v["inlet_pressure"]))
    )
    taken = (1 - cracked) * fuel + cracked * (vapour + 0.84e6) - supply
    assert v["heat_from_gas"] / v["coolant_flow"] == pytest.approx(taken, rel=1e-3)


def test_a_shingle_is_fed_what_has_cracked_in_the_cold_exchanger():
    v = values(from_document(small("shingle"), HOT | EVEN | {"coolant.inlet_temperature": "870 K"}))
    assert v["cold_outlet_conversion"] == pytest.approx(by_wards_law(v, "cold_"), rel=1e-4)
    assert (
        v["coolant_conversion"][0] == pytest.approx(v["cold_outlet_conversion"]) and v["coolant_conversion"][0] > 0.01
    )
    assert v["conversion"] == pytest.approx(by_wards_law(v, start=v["cold_outlet_conversion"]), rel=1e-4)


@pytest.fixture(scope="module")
def throttled():
    case = from_document(TUBE, {"coolant.orifice": 1.0, "limits.coking_temperature": "1000 K", "panel.stations": 12})
    return values(case), coolpanel.analyze(case)


def test_the_hot_streak_cracks_further(throttled):
    v, result = throttled
    assert result.outputs["streak_conversion"] == pytest.approx(by_wards_law(v, "streak_"), rel=1e-4)
    assert result.outputs["streak_conversion"] > result.outputs["conversion"] + 0.05


def test_the_result_says_what_cracking_and_a_raised_coking_limit_rest_on(throttled):
    result = throttled[1]
    sources = {each["subject"]: each for each in result["sources"]}
    assert "no measurement of a cracking tube" in sources["the cracking fuel's heat sink"]["reference"]
    assert sources["the coking limit of 1000 K"]["status"] == "unverified"
    warnings = "\n".join(result.warnings)
    assert "limits.coking_temperature is above n-decane's 728 K" in warnings
    assert "the rate of cracking is extrapolated: conversion" in warnings


def test_a_cool_fuel_gives_exactly_the_uncracked_result():
    cool = {"coolant.flow_per_channel": "7 g/s", "panel.stations": 8}
    on, off = (coolpanel.analyze(from_document(TUBE, cool | {"coolant.cracking": x})) for x in (True, False))
    assert on.outputs["outlet_temperature"] > 600
    assert dict(on.outputs) == pytest.approx(dict(off.outputs) | {"streak_conversion": 0.0}, rel=1e-12, abs=0)
    assert on.warnings == off.warnings


def test_earlier_rules_crack_only_when_asked():
    steady = {"limits.rules": "steady", "panel.stations": 12}
    usual, asked = (values(tube(steady | more)) for more in ({}, {"coolant.cracking": True}))
    assert "conversion" not in usual and usual["outlet_temperature"] == pytest.approx(1074.9, abs=0.5)
    assert asked["conversion"] == pytest.approx(0.366, abs=0.005)


def test_in_time_a_dry_leg_cracks_nothing_and_the_wall_settles_on_the_steady_tube():
    legs = [{"name": "dry", "duration": "4 s", "flow": "0 kg/s/m^2"}, {"name": "wet", "duration": "5 min"}]
    coarse = {"panel.stations": 7, "channels.face_thickness": "0.5 mm"}
    designs = Designs(tube(coarse | {"cycle": {"transient": True, "temperature": "600 K"}, "mission": legs}))
    designs.run()
    value, steady = designs.model.value, values(tube(coarse))
    is_dry, settled = value("coolant_flow") < 1e-8, value("clock_lit").size - 1 - value("clock_lit")[::-1].argmax()
    assert designs.model.converged.all() and value("peak_metal_temperature")[is_dry].max() > 900
    assert not value("conversion")[is_dry].any()
    assert value("conversion")[settled] == pytest.approx(steady["conversion"], rel=1e-3)


def test_the_trickle_that_stands_for_no_flow_does_not_crack():
    v = values(from_document(small("channel"), HOT | EVEN | {"coolant.flow": "0 kg/s/m^2"}))
    assert v["outlet_temperature"] > 2000 and v["conversion"] == 0


def test_the_loop_converges_from_a_cool_fuel_to_one_that_has_all_cracked():
    wide = {"coolant.flow": {"min": "0.002 kg/s/m^2", "max": "1 kg/s/m^2"}, "panel.stations": 7}
    assert check_designs(from_document(small("channel"), HOT | wide), count=8) == 1


def test_total_derivatives_in_the_constants_are_those_of_the_case_read_afresh():
    constants = {"rate": (1.6e15, "1/s"), "activation_energy": (263.6e3, "J/mol"), "endotherm": (0.84e6, "J/kg")}
    target = {"coolant.outlet_temperature": "980 K", "panel.stations": 7}
    designs = Designs(tube(target))
    designs.run()
    for name, (usual, unit) in constants.items():
        key = f"coolant.cracking.{name}"
        ahead, behind = (
            values(tube(target | {key: f"{usual * x!r} {unit}"}))["coolant_flow"] for x in (1.0001, 0.9999)
        )
        found = designs.model.derivatives(["coolant_flow"], [designs.model.numbers[key]]).item()
        assert found == pytest.approx((ahead - behind) / (2e-4 * usual), rel=1e-4)


CRACKS = {"cracking": Cracking(library.dodecane), "fluid": library.dodecane}
COOL_TO_HOT = {"total_enthalpy": (6e5, 2.6e6)}


@pytest.mark.parametrize(
    ("kind", "options", "ranges"),
    [
        (cracking.CrackingMarch, {}, COOL_TO_HOT | {"coolant_flow": (1e-2, 1)}),
        (cracking.CrackingMarch, {"stations": Stations.along(3, folded=True)}, COOL_TO_HOT),
        (cracking.CrackingMarch, {}, {"total_enthalpy": (1.5e6, 1.7e6), "coolant_flow": (2e-6, 1.5e-5)}),
        (cracking.CrackingMarch, {}, {"total_enthalpy": (6.8e5, 7.8e5), "inlet_conversion": (0, 0)}),
        (cracking.CrackingMarch, {}, {"total_enthalpy": (3.5e6, 7e6)}),
        (convection.CoolantState, CRACKS, {"uncracked_enthalpy": (1e5, 2e6)}),
        (ends.Outlet, CRACKS | {"ports": 1}, COOL_TO_HOT),
        (supplied.Delivery, CRACKS, COOL_TO_HOT),
        (flow.FlowForTemperature, {"cracking": Cracking()}, {}),
        (circuit.Junction, {"cracking": Cracking(), "stages": (("a_", "b_"), ("c_",))}, {}),
        (circuit.EndTemperature, CRACKS, {"inlet_enthalpy": (3e5, 2.6e6)}),
        (circuit.FlowForTarget, {"cracking": Cracking()}, {}),
    ],
)
def test_partials(kind, options, ranges):
    check_component(kind, ranges, **options)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (
            {"coolant.fluid": "methane", "coolant.cracking": True},
            "coolant.cracking: 'methane' has no model of cracking",
        ),
        ({"coolant.cracking.activation_energy": "63 kJ/mol"}, "activation_energy: .* would crack in .* at only 500 K"),
        ({"coolant.cracking": "yes"}, "coolant.cracking: expected true, false or a table"),
        ({"coolant.cracking.activation_energy": "263.6 J/mol"}, "coolant.cracking.activation_energy: .* at least"),
        ({"coolant.cracking": True, "components.outlet": "outlet"}, "components.outlet: with coolant.cracking"),
    ],
)
def test_what_cannot_crack_is_refused_in_words(settings, message):
    with pytest.raises(InputError, match=message):
        tube(settings)
