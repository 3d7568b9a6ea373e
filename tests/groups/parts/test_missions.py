"""Legs that are cold, mild, unpowered or heated in another way."""

import pytest

import coolpanel
from coolpanel.drivers.searching.search import Designs
from coolpanel.groups.assembly import totals
from coolpanel.inputs.case import from_document
from tests.inputs.every_key import small
from validation import case

PUBLISHED = {"limits.rules": "published"}
STREAM = {"mach": 6, "temperature": "220 K", "pressure": "5 kPa"}


def second_leg(name, solve, **keys):
    """Of a mission whose first leg is the case itself, and must burn what that does."""
    result = solve(case(name, PUBLISHED | {"mission": [{"name": "a"}, {"name": "b", **keys}]}))
    assert result.status != "failed"
    assert result.legs[0].fuel == pytest.approx(solve(case(name, PUBLISHED)).mass.fuel, rel=1e-4)
    return result.legs[1]


def test_a_cold_leg_cools_the_fuel():
    leg = second_leg("tube_plate", coolpanel.optimize, recovery_temperature="250 K")
    assert leg.outputs.heat_from_gas == pytest.approx(-3500, abs=60)


def test_an_unpowered_leg_soaks_to_the_gas():
    leg = second_leg("tube_plate", coolpanel.optimize, recovery_temperature="400 K", flow_per_channel="0 g/s")
    assert (leg.fuel, leg.outputs.peak_metal_temperature) == pytest.approx((0, 400), abs=1e-3)


def test_a_leg_too_mild_for_the_outlet_temperature_needs_no_fuel():
    keys = {"heat_transfer_coefficient": "100 W/m^2/K", "recovery_temperature": "700 K"}
    leg = second_leg("cr1650_bonded", coolpanel.analyze, **keys)
    assert leg.fuel < 1e-3
    assert leg.outputs.peak_metal_temperature <= 700.01


@pytest.mark.parametrize("flow", [{"flow": "0.05 kg/s/m^2"}, {"mass_flow": f"{0.05 * 0.6096**2} kg/s"}])
def test_a_leg_may_give_its_own_flow(flow):
    assert second_leg("cr1650_bonded", coolpanel.analyze, heat_flux="10 Btu/s/ft^2", **flow).fuel == pytest.approx(30)


def test_each_leg_is_heated_as_it_would_be_alone():
    streams = [STREAM, STREAM | {"boundary_layer": "laminar"}, {"mach": 8, "altitude": "30 km", "turns": ["10 deg"]}]
    legs = [{"name": "flux"}, *({"name": f"s{n}", "freestream": each} for n, each in enumerate(streams))]
    together = coolpanel.analyze(case("cr1650_bonded", {"mission": legs})).legs
    alone = [coolpanel.analyze(case("cr1650_bonded", {"mission": [leg]})).outputs.heat_from_gas for leg in legs]
    assert [leg.outputs.heat_from_gas for leg in together] == pytest.approx(alone, rel=1e-5)
    assert alone[1] == pytest.approx(133e3, rel=0.01)


def test_an_altitude_stands_for_the_standard_atmosphere():
    def heat(**stream):
        load = {"freestream": {"mach": 6, **stream}, "duration": "60 s"}
        return coolpanel.analyze(case("cr1650_bonded", {"load": load})).outputs.heat_from_gas

    assert heat(altitude="30 km") == pytest.approx(heat(temperature="226.51 K", pressure="1197 Pa"), rel=1e-3)
    with pytest.raises(coolpanel.InputError, match=r"load.freestream.turns: .*detach"):
        heat(altitude="30 km", turns=["50 deg"])
    with pytest.raises(coolpanel.InputError, match=r"load.freestream.altitude: .*not both"):
        heat(altitude="30 km", pressure="1 kPa")


@pytest.mark.parametrize("concept", ["channel", "bonded"])
def test_legs_that_share_a_life_have_the_same_derivatives_when_solved_apart(concept, monkeypatch):
    legs = [{"name": f"leg {n}", "duration": "20 s", "emissivity": share} for n, share in enumerate((0.1, 0.9, 0.5))]
    mission = from_document(small(concept), {"mission": legs, "limits.life": "1000 h"})
    found = []
    for many in (100, 2):
        monkeypatch.setattr(totals, "_MANY_LEGS", many)
        designs = Designs(mission)
        designs.run()
        found.append(designs.gradients())
    assert designs.model._totals._joined.any()
    assert found[1] == pytest.approx(found[0], rel=1e-7, abs=1e-9)
