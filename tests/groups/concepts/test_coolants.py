"""Whole designs with other coolants than the papers'."""

import pytest
from CoolProp.CoolProp import PropsSI

import coolpanel
from validation import case


def test_the_methane_liner_heats_its_fuel_as_coolprop_would():
    result = coolpanel.optimize(case("methane_liner"))
    assert result.status == "optimal"
    supplied = PropsSI("H", "T", 120, "P", result.outputs.inlet_pressure, "Methane")
    delivered = PropsSI("H", "T", result.outputs.outlet_temperature, "P", 8e6, "Methane")
    assert 1.8 * (delivered - supplied) == pytest.approx(0.25 * 0.4 * result.outputs.heat_from_gas, rel=0.005)


def test_a_search_that_starts_with_steam_ends_with_a_wall_at_the_boiling_point():
    flow = {"min": "0.1 kg/s/m^2", "max": "30 kg/s/m^2", "start": "0.4 kg/s/m^2"}
    result = coolpanel.optimize(case("water_rig", {"coolant.flow": flow}))
    assert result.status == "optimal"
    lowest, highest = (PropsSI("T", "P", p, "Q", 0, "Water") for p in (0.6e6, result.outputs.inlet_pressure))
    assert lowest - 0.5 < result.outputs.streak_peak_wetted_temperature < highest + 0.5
