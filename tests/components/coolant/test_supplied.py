"""The coolant from a given supply pressure, its dynamic head, and boiling."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import coolpanel
from coolpanel.components.coolant import boiling, flow, supplied
from coolpanel.properties import library
from coolpanel.testing import check_component
from validation import case, values

FEW = {"panel.stations": 10}
DODECANE = FEW | {"coolant.fluid": "n-dodecane", "limits.rules": "full"}


def usages(result):
    return {limit.name: limit.usage for limit in result.limits}


@pytest.mark.parametrize(
    ("name", "settings"), [("combustor_wall", FEW), ("cr1650_shingle", FEW), ("kerosene_channels", DODECANE)]
)
def test_either_pressure_gives_the_same_wall(name, settings):
    delivered = case(name, settings)
    first = coolpanel.analyze(delivered)
    fixed = {key: f"{first.design[key]} kg/s/m^2" for key in ("coolant.flow",) if key in first.design}
    second = coolpanel.analyze(
        delivered.changed(fixed | {"coolant.inlet_pressure": f"{first.outputs.inlet_pressure} Pa"})
    )
    lost = first.outputs.inlet_pressure - delivered.coolant.outlet_pressure
    assert second.outputs.outlet_pressure == pytest.approx(delivered.coolant.outlet_pressure, abs=0.02 * lost)
    assert second.outputs.peak_metal_temperature == pytest.approx(first.outputs.peak_metal_temperature, rel=1e-4)


@pytest.mark.parametrize("fluid", ["parahydrogen", "n-dodecane"])
def test_a_flow_that_the_supply_cannot_drive_is_a_broken_limit(fluid):
    def choking(flow):
        settings = {"coolant.fluid": fluid, "coolant.inlet_pressure": "2 MPa", "coolant.flow_per_channel": flow}
        result = coolpanel.analyze(case("kerosene_channels", FEW | settings | {"limits.exit_mach": False}))
        assert result.status != "failed"
        return usages(result)["choking"]

    assert choking("3 g/s") < 1 < choking("40 g/s" if fluid == "parahydrogen" else "400 g/s")


def test_the_supply_gives_the_flow_its_dynamic_head():
    found = values(case("kerosene_channels", DODECANE))
    speed = found["mass_flux"] / found["coolant_density"][0]
    head = found["inlet_pressure"] - found["coolant_pressure"][0]
    assert head == pytest.approx(found["coolant_density"][0] * speed**2 / 2)


def test_the_whole_panels_flow():
    result = coolpanel.analyze(case("kerosene_channels", FEW | {"coolant.mass_flow": "0.4 kg/s"}))
    assert result.mass.fuel * 0.7 * 0.772 == pytest.approx(0.4 * 30)


def test_the_search_holds_the_wall_at_the_boiling_point():
    settings = {"coolant.outlet_pressure": "1 MPa", "coolant.flow_per_channel": {"min": "1 g/s", "max": "60 g/s"}}
    result = coolpanel.optimize(case("kerosene_channels", DODECANE | settings))
    assert result.status == "optimal"
    boiling_point = PropsSI("T", "P", 1e6, "Q", 0, "n-Dodecane")
    assert result.outputs.streak_peak_wetted_temperature == pytest.approx(boiling_point, abs=3)


def test_a_liquid_of_unknown_boiling_point_is_warned_of():
    liquid = {
        "density": "800 kg/m^3",
        "specific_heat": "2500 J/kg/K",
        "conductivity": "0.1 W/m/K",
        "viscosity": "0.3 cP",
    }
    settings = DODECANE | {"coolant.fluid": liquid}
    assert any("boiling" in each for each in coolpanel.analyze(case("kerosene_channels", settings)).warnings)
    result = coolpanel.analyze(
        case("kerosene_channels", DODECANE | {"coolant.fluid": liquid | {"boiling_temperature": "500 K"}})
    )
    assert usages(result)["boiling"] == pytest.approx(result.outputs.peak_wetted_temperature / 500)


@pytest.mark.parametrize(
    ("kind", "options", "ranges"),
    [
        (supplied.Supply, {"ports": 1, "full_rules": True}, {}),
        (supplied.DownstreamMarch, {}, {}),
        (supplied.Choking, {}, {"marched_squared": (1e9, 1e13), "mass_flux": (10, 3000)}),
        (supplied.Delivery, {"ports": 1}, {"coolant_flow": (0.01, 3)}),
        (boiling.Boiling, {"fluid": library.dodecane}, {"total_enthalpy": (1e4, 1e6), "coolant_pressure": (5e5, 3e6)}),
        (flow.GivenFlow, {}, {}),
        (flow.TargetEnthalpy, {}, {}),
        (flow.FlowForTemperature, {"mixed": True}, {}),
    ],
)
def test_partials(kind, options, ranges):
    for seed in range(2):
        check_component(kind, ranges, seed, **options)


def test_profiles_run_along_the_gas_flow(wall):
    (profile,) = wall.profiles
    assert profile.position[0] == 0 and (np.diff(profile.position) > 0).all()
    assert (np.diff(profile.coolant_pressure) > 0).all()  # in counterflow
    assert np.trapezoid(profile.heat_flux, profile.position) / 0.61 == pytest.approx(
        wall.outputs.heat_from_gas, rel=1e-3
    )
    assert max(profile.metal_temperature) == wall.outputs.peak_metal_temperature
