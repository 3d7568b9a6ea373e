"""A leading edge alone: its heating, its passages, its section, its solids, and time."""

import cantera as ct
import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

import coolpanel
from coolpanel import InputError
from coolpanel.components.conduction.nose import NoseConduction, NosePassages
from coolpanel.components.coolant.abreast import FlowSplit
from coolpanel.components.hot_gas.stagnation import BowShock, NoseGasSide
from coolpanel.components.stresses.channel_section import ChannelStress
from coolpanel.components.stresses.faces import LinerFace
from coolpanel.groups.geometry import Extent, geometry
from coolpanel.inputs.case import from_document
from coolpanel.numerics.abreast import SECTORS, SHARES
from coolpanel.properties import stagnation
from coolpanel.properties.combustion import FUELS
from coolpanel.properties.shocks import Stream
from coolpanel.testing import check_component
from tools.fit_combustion import AIR, PRODUCTS, solution
from validation import case, edges, in_time, measured, values

EVEN = {"limits.hot_streak": False, "limits.flow_stability": False}
SMALL = {"panel.stations": 5, "panel.length": "0.3 m", "coolant.flow": "1 kg/s/m^2"}
NICKEL = {"channels.material": "Haynes 230"}
IN_AIR = stagnation.Mixture()
needs_data = pytest.mark.skipif(not measured.FOLDER.is_dir(), reason="the measured data are not at hand")


def edge(settings=None):
    return case("cowl_edge", SMALL | EVEN | (settings or {}))


def by_sector(row):
    return row.reshape(SECTORS, -1)


@pytest.fixture(scope="module")
def nickel():
    return values(edge(NICKEL | {"coolant.orifice": 0.5, "limits.hot_streak": "5 %", "panel.stations": 9}))


@pytest.mark.parametrize("mach", [3, 10, 14])
def test_the_gas_on_the_stagnation_line_is_canteras(mach):
    """Its own normal shock and isentropic compression, in equilibrium."""
    stream, gas = Stream.at(mach, 230.0, 800.0), solution(PRODUCTS)
    gas.TPX = stream.temperature, stream.pressure, AIR
    density, enthalpy, speed = gas.density, gas.enthalpy_mass, float(stream.speed)

    def settle(name, first, pressure):
        setattr(gas, name, (first, pressure))
        gas.equilibrate(name)
        return gas

    gas.TP = 3000, ct.one_atm
    gas.equilibrate("TP")
    ratio = 0.15
    for _ in range(20):
        pressure = stream.pressure + density * speed**2 * (1 - ratio)
        ratio = density / settle("HP", enthalpy + speed**2 * (1 - ratio**2) / 2, pressure).density
    entropy, total = gas.entropy_mass, enthalpy + speed**2 / 2
    pitot = brentq(lambda p: settle("SP", entropy, p).enthalpy_mass - total, pressure, 1.3 * pressure)
    line = stagnation.attachment_line(stream, 5e-3, 0.0, IN_AIR)
    assert line.pressure == pytest.approx(pitot, rel=5e-3)
    assert line.density_viscosity == pytest.approx(gas.density * gas.viscosity, rel=0.01)


def flux(mach, temperature, pressure, radius, sweep=0.0):
    line = stagnation.attachment_line(Stream.at(mach, temperature, pressure), radius, np.radians(sweep), IN_AIR)
    return stagnation.heating(line, np.float64(300.0), IN_AIR)[0]


def test_its_flux_is_near_sutton_and_gravess():
    """Theirs is a sphere's, which takes 0.763 / 0.57 of a cylinder's."""
    speed, density = Stream.at(12, 230.0, 800.0).speed, 800 / (287.05 * 230)
    assert flux(12, 230.0, 800.0, 5e-3) == pytest.approx(
        1.7415e-4 * (density / 5e-3) ** 0.5 * speed**3 * 0.747, rel=0.1
    )


def test_sweep_cuts_the_flux_as_the_prototypes_did():
    fluxes = np.array([flux(6.47, 241.5, 648.1, 0.0381, sweep) for sweep in (0, 30, 45, 60, 70)])
    assert fluxes[1:] / fluxes[0] == pytest.approx([0.81, 0.61, 0.39, 0.25], abs=0.012)


def test_a_slow_stream_has_hiemenzs_heating():
    """Nu = 1.14 Re^0.5 Pr^0.4 on the diameter, with air's properties at 300 K from Incropera."""
    line = stagnation.attachment_line(stream := Stream.at(0.1, 300.0, 1e5), 5e-3, 0.0, IN_AIR)
    reynolds = 1.1614 * stream.speed * 0.01 / 184.6e-7
    coefficient = stagnation.heating(line, np.float64(300.0), IN_AIR)[1]
    assert coefficient == pytest.approx(1.14 * reynolds**0.5 * 0.707**0.4 * 0.0263 / 0.01, rel=0.02)


@pytest.fixture(scope="module")
def cylinder():
    return edges.wieting(1.3)


def test_wietings_cylinder(cylinder):
    assert cylinder.pressure == pytest.approx(edges.PRESSURE, rel=0.015)
    assert cylinder.flux == pytest.approx(edges.FLUX, rel=0.03)


@needs_data
def test_the_measurements_round_a_nose(cylinder):
    assert 0.95 < edges.rises(cylinder).min() < edges.rises(cylinder).max() < 1.2
    assert np.sqrt(np.mean(edges.kemp() ** 2)) < 0.07


def test_the_sectors_take_the_heat_of_the_whole_half_round():
    found = values(edge({"load": {"heat_flux": "4 MW/m^2", "duration": "1 s"}, "edge.shock_factor": 2}))
    mean = quad(lambda angle: stagnation.distribution(np.array(angle)), 0, np.pi / 2)[0] / (np.pi / 2)
    assert found["stagnation_heat_flux"] == pytest.approx(8e6)
    assert found["heat_to_coolant"] == pytest.approx(8e6 * mean, rel=2e-3)


def test_the_stagnation_line_takes_most_heat_and_least_flow_at_the_same_drop(nickel):
    flows, pressures = by_sector(nickel["passage_flow"])[:, 0], by_sector(nickel["coolant_pressure"])
    assert SHARES @ flows == pytest.approx(1.0) and (np.diff(flows) > 0).all() and flows[0] < 0.9
    assert (np.diff(by_sector(nickel["heat_flux"]).mean(axis=1)) < 0).all()
    orifices = nickel["orifice_drop"] * (flows / flows[0]) ** 2
    assert pressures[:, 0] + orifices == pytest.approx(pressures[0, 0] + orifices[0], rel=1e-7)
    assert nickel["streak_coolant_pressure"][0] + orifices[0] * nickel["streak_flow_share"] ** 2 == pytest.approx(
        pressures[0, 0] + orifices[0], rel=1e-7
    )


def test_the_mixed_coolant_has_the_gass_heat(nickel):
    assert nickel["heat_to_coolant"] == pytest.approx(nickel["heat_from_gas"], rel=1e-5)
    outlets = by_sector(nickel["coolant_temperature"])[:, -1]
    assert outlets[-1] < nickel["outlet_temperature"] < outlets[0]


def test_a_given_supply_pressure_gives_the_same_design(nickel):
    settings = NICKEL | {"coolant.orifice": 0.5, "panel.stations": 9}
    supplied = edge(settings).document
    supplied["coolant"].pop("outlet_pressure")
    found = values(from_document(supplied, {"coolant.inlet_pressure": f"{nickel['inlet_pressure']!r} Pa"}))
    assert found["outlet_pressure"] == pytest.approx(5e6, rel=1e-4)
    assert found["flow_shares"] == pytest.approx(nickel["flow_shares"], rel=1e-4)


@pytest.mark.parametrize("seed", [0, 2])
def test_its_section_against_finite_elements(seed):
    """Coated copper, which spreads most of its heat, and bare nickel, which spreads none."""
    errors = edges.random_section(seed)
    assert abs(errors["peak_metal_temperature"]) < 0.06 and abs(errors["heat_flux"]) < 0.01
    assert -0.05 < errors["peak_stress"] < 0.35


def test_a_wall_that_has_settled_is_the_steady_one():
    settings = {"load.duration": "20 s", "coating.material": "YSZ", "coating.thickness": "0.05 mm"}
    steady, get = values(edge(settings)), in_time.solved(edge(settings | {"cycle.transient": True}))
    rise = steady["peak_metal_temperature"] - 45
    assert get("metal_temperature")[-1] == pytest.approx(steady["metal_temperature"], abs=0.01 * rise)
    assert get("outlet_temperature")[-1] == pytest.approx(steady["outlet_temperature"], rel=1e-3)


def test_its_solids_weigh_what_the_model_does():
    graded = {"channels.height": [["0 m", "1 mm"], ["0.3 m", "1.5 mm"]], "channels.shape": "trapezoidal"}
    design = edge(graded | {"coating.material": "YSZ"})
    found = values(design)
    solids = geometry(*design.panels(found)[""], Extent())
    assert (solids.length, solids.width) == pytest.approx((0.3, np.pi * 5e-3))
    for part in ("exchanger", "coating"):
        assert solids.mass(part) == pytest.approx(found[f"{part}_mass"], rel=2e-3)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"edge.radius": "1 mm"}, "edge.radius: the two faces and the channels are at least 1.3 mm deep"),
        ({"edge.sweep": "85 deg"}, "edge.sweep: 85 deg is more than the limit of 80 deg"),
        ({"panel.width": "1 m"}, "panel.width: unknown key"),
        ({"film": {}}, "film: this concept does not use such a table"),
        ({"channels.width": {"points": 3}}, "channels.width: this size cannot vary"),
    ],
)
def test_mistakes(settings, words):
    with pytest.raises(InputError, match=words):
        edge(settings)


@pytest.mark.parametrize(
    ("kind", "options", "ranges"),
    [
        (BowShock, {}, {"mach": (0.3, 2)}),
        (BowShock, {"fuel": FUELS["hydrogen"]}, {"temperature": (900, 2800), "speed": (400, 3000)}),
        (NoseGasSide, {"given": True, "radiates": True, "fuel": FUELS["kerosene"]}, {"in_stream": (0.2, 1)}),
        (NosePassages, {"tapered": True}, {"height": (5e-4, 4e-3), "face_thickness": (3e-4, 8e-4)}),
        (NoseConduction, {}, {"height": (5e-4, 2e-3), "face_thickness": (3e-4, 8e-4), "fin_conductivity": (15, 350)}),
        (FlowSplit, {"has_orifice": False}, {"passage_flow": (0.01, 0.04)}),
        (ChannelStress, {"on_a_nose": True}, {}),
        (LinerFace, {"on_a_nose": True}, {}),
    ],
)
def test_partials_in_each_regime(kind, options, ranges):
    check_component(kind, ranges, **options)


@pytest.mark.slow
def test_the_shipped_case(cli):
    result = coolpanel.optimize(case("cowl_edge"), "run")
    assert result.status == "optimal" and result.outputs.streak_peak_metal_temperature == pytest.approx(973, abs=0.1)
    assert "warning" not in cli("verify", "run").stderr
