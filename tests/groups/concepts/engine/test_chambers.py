"""A chamber's gas against Cantera, closed forms and the JPL nozzle, and its legs, flows and mistakes."""

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import brentq, minimize_scalar

import coolpanel
from coolpanel import InputError
from coolpanel.inputs.case import from_document
from coolpanel.properties.propellants import ROCKET_FUELS
from coolpanel.testing import check_case, check_designs
from tests.inputs.every_key import EVEN, small
from validation import case, chambers, measured, values

CONTOUR = [["0 mm", "100 mm"], ["100 mm", "100 mm"], ["150 mm", "50 mm"], ["300 mm", "150 mm"]]
THROAT = np.pi / 4 * 0.05**2
# Atoms of C, H and O, and the liquid's enthalpy in kJ/mol, as NASA's CEA has them for its reactants.
LIQUIDS = {
    "hydrogen": ((0, 2, 0), -9.012),
    "methane": ((1, 4, 0), -89.233),
    "kerosene": ((1, 1.95, 0), -24.718),
    "ethanol": ((2, 6, 1), -277.51),
}
LIQUID_OXYGEN = -12.979


def loads(chamber, **duct):
    (leg,) = from_document({"concept": "engine", "chamber": chamber, "duct": {"diameter": CONTOUR} | duct}).loads()
    return {name: np.array(x) if isinstance(x, list) else x for name, x in leg.items()}


def chamber(settings=()):
    return from_document(small("chamber"), EVEN | dict(settings))


@pytest.mark.parametrize(
    ("fuel", "ratio", "pressure"),
    [
        ("hydrogen", 6.0, 20e6),
        ("hydrogen", 3.3, 7e5),
        ("methane", 3.2, 6e6),
        ("kerosene", 2.45, 9e6),
        ("ethanol", 1.3, 2e6),
    ],
)
def test_the_chamber_and_its_nozzle_are_canteras_with_other_data(fuel, ratio, pressure):
    gas = pytest.importorskip("cantera").Solution("gri30.yaml")
    (carbon, hydrogen, oxygen), enthalpy = LIQUIDS[fuel]
    weight = 12.011 * carbon + 1.008 * hydrogen + 15.999 * oxygen
    moles = ratio * weight / 31.998
    total = 1e6 * (enthalpy + moles * LIQUID_OXYGEN) / (weight * (1 + ratio))

    def excess(temperature):
        gas.TPX = temperature, pressure, {"CO": carbon, "H2": hydrogen / 2, "O2": moles + (oxygen - carbon) / 2}
        gas.equilibrate("TP")
        return gas.h - total

    excess(hottest := brentq(excess, 1500, 4500))
    entropy = gas.s

    def mass_flux(share):
        gas.SP = entropy, share * pressure
        gas.equilibrate("SP")
        return gas.density * np.sqrt(2 * (total - gas.h))

    most = -minimize_scalar(lambda share: -mass_flux(share), bounds=(0.4, 0.7)).fun
    exit_share = brentq(lambda share: mass_flux(share) - most / 9, 1e-3, 0.3)
    leg = loads({"fuel": fuel, "mixture_ratio": ratio, "pressure": f"{pressure} Pa"})
    assert leg["chamber_temperature"] == pytest.approx(hottest, rel=0.003)
    assert leg["characteristic_velocity"] == pytest.approx(pressure / most, rel=0.003)
    assert [leg["air_flow"], leg["fuel_flow"]] == pytest.approx(
        np.array([ratio, 1]) * most * THROAT / (1 + ratio), 0.003
    )
    assert [leg["pressure"][-1], leg["gas_temperature"][-1]] == pytest.approx([exit_share * pressure, gas.T], rel=0.008)
    assert np.interp(0.15, leg["position"], leg["mach"]) == pytest.approx(1, abs=0.003)


def test_cool_air_is_a_perfect_gas():
    leg = loads({"temperature": "400 K", "pressure": "1 MPa"}, wall_temperature="300 K")
    mach, ratio = leg["mach"], np.interp(leg["position"], [0, 0.1, 0.15, 0.3], [2, 2, 1, 3]) ** 2
    rise = 1 + 0.2 * mach**2
    assert leg["air_flow"] == pytest.approx(0.04042 * 1e6 * THROAT / 20, rel=0.002)
    assert (rise / 1.2) ** 3 / mach == pytest.approx(ratio, rel=0.015)
    assert leg["gas_temperature"] == pytest.approx(400 / rise, rel=0.01)
    assert ((mach > 1) == (leg["position"] > 0.15))[abs(leg["position"] - 0.15) > 1e-6].all()
    assert leg["wetted_area"] == pytest.approx(
        np.pi * (0.01 + 0.075 * np.hypot(0.05, 0.025) + 0.1 * np.hypot(0.15, 0.05))
    )


def test_the_effective_length_is_ambroks_and_the_distance_in_a_cylinder():
    document = {"concept": "engine", "chamber": {"temperature": "900 K", "pressure": "2 MPa"}}
    path = from_document(document | {"duct": {"diameter": CONTOUR, "wall_temperature": "400 K"}}).gas_path
    v = path.solve(x := path.positions())
    growth, along = v.growth[0], np.r_[0, np.cumsum(np.hypot(np.diff(x), np.diff(v.diameter[0]) / 2))]
    assert v.distance[0, x <= 0.1] == pytest.approx(0.1 + x[x <= 0.1])
    assert v.distance[0] * growth == pytest.approx(0.1 * growth[0] + cumulative_trapezoid(growth, along, initial=0))
    assert np.interp(0.15, x, growth) / growth[0] == pytest.approx(2**0.75, rel=0.15)  # F goes with G r^1.25


def test_bartz_by_hand():
    arc = [
        [f"{x} mm", f"{50 + (x - 150) ** 2 / 25} mm"] for x in range(120, 181, 2)
    ]  # its radius of curvature is 25 mm
    leg = loads({"fuel": "methane", "mixture_ratio": 3.2, "pressure": "6 MPa"}, heating_law="bartz", diameter=arc)
    hottest = leg["chamber_temperature"]
    gas = ROCKET_FUELS["methane"].products.gas(hottest, 6e6, 3.989 / 3.2, 0.0)
    rise = 1 + (gas.exponent - 1) / 2
    sigma = (rise * 900 / (2 * hottest) + 0.5) ** -0.68 * rise**-0.12
    properties = gas.viscosity**0.2 * gas.frozen_specific_heat / gas.prandtl**0.6
    expected = 0.026 / 0.05**0.2 * properties * (6e6 / leg["characteristic_velocity"]) ** 0.8 * 2**0.1 * sigma
    assert leg["heat_transfer_coefficient"].max() == pytest.approx(expected, rel=0.004)


@pytest.mark.skipif(not measured.FOLDER.is_dir(), reason="the measurements are not in this repository")
def test_the_jpl_nozzle():
    for test in (271, 273):
        found = chambers.jpl(test)
        assert all(0.9 < found[zone] < 1.35 for zone in chambers.ZONES), found
        assert found["flow"] == pytest.approx(1, abs=0.03)
        assert chambers.jpl(test, "bartz")["throat"] > 1.6
    assert chambers.jpl(319)["warns"]


def test_an_overexpanded_nozzle_warns():
    fired = {"fuel": "ethanol", "mixture_ratio": 1.4, "pressure": "1 MPa"}
    assert any("would separate" in each for each in loads(fired)["warnings"])
    assert not any("would separate" in each for each in loads(fired, outside_pressure="0 Pa")["warnings"])


def test_the_coolant_is_all_of_the_fuel_unless_a_leg_says_otherwise():
    legs = [{"name": "full"}, {"name": "low", "chamber": {"pressure": "1 MPa"}}, {"name": "own", "mass_flow": "3 kg/s"}]
    result = coolpanel.analyze(chamber({"mission": legs}))
    full, low, own = (leg.outputs for leg in result.legs)
    assert [full.coolant_mass_flow, low.coolant_mass_flow] == pytest.approx([full.fuel_flow, low.fuel_flow])
    assert low.fuel_flow / full.fuel_flow == pytest.approx(0.5, rel=0.02)
    assert full.oxygen_flow == pytest.approx(3 * full.fuel_flow)
    assert result.mass.fuel * result.area == pytest.approx(20 * (3 - own.fuel_flow))
    assert {x.name: x.usage for x in result.limits}["injection_pressure_ratio"] == pytest.approx(1.15 * 2 / 8)


def test_water_is_free_and_all_of_it_is_charged():
    result = coolpanel.analyze(chamber({"coolant.fluid": "water", "coolant.inlet_temperature": "300 K"}))
    assert result.mass.fuel * result.area == pytest.approx(20 * result.design["coolant.mass_flow"])
    assert "injection_pressure_ratio" not in [limit.name for limit in result.limits]


def test_energy_closes_through_two_helical_walls():
    liner = small("chamber")["walls"]["combustor"]
    nozzle = liner | {"from": "0.1 m", "coolant": {"direction": "counterflow"}}
    walls = {"combustor": liner | {"to": "0.1 m"}, "nozzle": nozzle}
    engine = chamber(
        {"walls": walls, "walls.nozzle.channels.helix_angle": "40 deg", "coolant.circuit": ["nozzle", "combustor"]}
    )
    v, methane = values(engine), engine.coolant.fluid
    rise = methane.enthalpy(v["outlet_temperature"], 8e6) - methane.enthalpy(200.0, v["inlet_pressure"])
    assert v["heat_load"] == pytest.approx(v["fuel_flow"] * rise, rel=1e-8)
    assert v["heat_load"] == pytest.approx(
        v["duct_strip"][1:] @ (v["duct_flux"][1:] + v["duct_flux"][:-1]) / 2, rel=0.01
    )


def test_a_firing_settles_to_the_steady_state_and_soaks_back_when_it_is_out():
    steady = coolpanel.analyze(chamber())
    legs = [{"name": "burn", "duration": "5 s"}, {"name": "out", "pressure": "0 Pa", "duration": "2 s"}]
    result = coolpanel.analyze(chamber({"mission": legs, "cycle.transient": True}))
    metal, time = np.array(result.timeline.peak_metal_temperature), np.array(result.timeline.time)
    assert metal[time < 5 + 1e-9].max() == pytest.approx(steady.outputs.peak_metal_temperature, rel=0.002)
    assert 200 < metal[-1] < metal.max() - 30
    assert result.timeline.coolant_flow[-1] < 1e-4
    assert not [
        each for each in result.warnings if "pressure down to" in each or ("Re down to" in each and "plate" in each)
    ]


@pytest.mark.parametrize(
    "settings",
    [
        {"duct.heating_law": "bartz", "walls.combustor.channels.helix_angle": "20 deg", "walls.combustor.film": {}},
        {"chamber": {"temperature": "2500 K", "pressure": "2 MPa", "duration": "1 s"}},
    ],
)
def test_partials_and_derivatives_in_the_cases_numbers(settings):
    check_case(chamber(settings))


def test_any_design_is_finite():
    assert check_designs(case("rocket_chamber"), 12) > 0.9


def test_the_shipped_chamber_is_sized_as_it_is_written():
    result = coolpanel.optimize(case("rocket_chamber"))
    assert result.status == "optimal"
    assert result.outputs.thrust == pytest.approx(22e3, rel=0.05)
    assert 2.5 < result.mass.total * result.area < 5 and result.mass.fuel == 0


MISTAKES = {
    "flight.mach=5": "flight: not used, since .chamber. gives the gas",
    "chamber.temperature=900 K": "chamber.temperature: this is computed",
    "chamber.mixture_ratio=30": "chamber.mixture_ratio: the table for methane runs from 1.6 to 7.98",
    "chamber.pressure=0 Pa": "chamber.pressure: must be above 0 in a steady state",
    "chamber.fuel=hydrazine": "chamber.fuel: unknown choice",
    'chamber={pressure="1 MPa", duration="1 s"}': "chamber.fuel: missing",
    'chamber={fuel="methane", pressure="1 MPa", duration="1 s"}': "chamber.mixture_ratio: missing",
    'chamber={fuel="methane", mixture_ratio=3, pressure="1 MPa"}': "chamber.duration: missing",
    'chamber={temperature="100 K", pressure="1 MPa", duration="1 s"}': "chamber.temperature: the table of heated air",
    'duct={diameter="0.1 m", length="0.15 m"}': "duct.diameter: the least diameter is a chamber's throat",
    'duct={width="0.1 m", height="0.1 m", length="0.15 m"}': "duct.diameter: missing",
    'mission=[{name="a", equivalence_ratio=1}]': "mission.a.equivalence_ratio: not used",
    'mission=[{name="a"}, {name="b", fuel="kerosene"}]': "mission: its legs burn kerosene and methane",
    'walls.lip={concept="edge", at="cowl", edge={radius="5 mm"}, channels={material="Copper"}}': "has no cowl",
}


@pytest.mark.parametrize("setting", MISTAKES)
def test_a_mistake_names_its_key(setting):
    with pytest.raises(InputError, match=MISTAKES[setting]):
        from_document(small("chamber"), [setting])


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("duct.heating_law=bartz", "needs a throat"),
        ('mission=[{name="a", pressure="1 MPa"}]', "mission.a.pressure: not used"),
        ('mission=[{name="a", fuel="ethanol"}]', "mission.a.fuel: only a chamber burns ethanol"),
        ("duct.outside_pressure=1 atm", "duct.outside_pressure: not used"),
    ],
)
def test_a_scramjet_refuses_a_chambers_keys(setting, message):
    with pytest.raises(InputError, match=message):
        from_document(small("engine"), [setting])
