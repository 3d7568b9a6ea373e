"""Fuel that cracks on an engine's circuit: from wall to wall, and into the combustor."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import coolpanel
from coolpanel.drivers.searching.search import Designs
from coolpanel.inputs.case import from_document
from coolpanel.properties.combustion import FUELS
from tests.groups.parts.test_cracking import by_wards_law
from tests.inputs.every_key import EVEN
from validation import values

CHANNELS = {"material": "Inconel 625", "width": "1.5 mm", "height": "3 mm", "web_thickness": "1 mm"}


def wall(start, end, **tables):
    liner = {"concept": "channel", "channels": CHANNELS, "coating": {"material": "YSZ"}, "panel": {"stations": 6}}
    return {"from": f"{start} m", "to": f"{end} m", **liner, **tables}


ENGINE = {
    "concept": "engine",
    "flight": {"mach": 7.5, "altitude": "28 km", "duration": "4 min"},
    "inlet": {"turns": ["6 deg", "7 deg", "13 deg"]},
    "duct": {"width": "0.25 m", "height": [["0 m", "0.05 m"], ["1.6 m", "0.11 m"]], "run_length": "1 m"},
    "combustion": {
        "fuel": "kerosene",
        "equivalence_ratio": 0.7,
        "injection": "0.3 m",
        "burnt": [["0.3 m", 0.0], ["1.6 m", 0.9]],
    },
    "coolant": {"fluid": "JP-7", "inlet_temperature": "600 K", "outlet_pressure": "4 MPa"},
    "walls": {"a": wall(0, 0.4, share=0.3), "b": wall(0.4, 1.0), "c": wall(1.0, 1.3), "d": wall(1.3, 1.6)},
}
CIRCUIT = EVEN | {"coolant.circuit": ["b", ["a", "c"], "d"]}


def heat_sink(v):
    """From the delivered temperature and conversion, by CoolProp."""
    states = (v["outlet_temperature"], 4e6), (v["outlet_temperature"], 1.0), (600, v["inlet_pressure"])
    fuel, vapour, supplied = (PropsSI("H", "T", t, "P", p, "n-Dodecane") for t, p in states)
    return (1 - v["conversion"]) * fuel + v["conversion"] * (vapour + 0.84e6) - supplied


@pytest.fixture(scope="module")
def solved():
    engine = from_document(ENGINE, CIRCUIT | {"coolant.outlet_temperature": "980 K", "walls.d.limits.rules": "steady"})
    v = values(engine)
    return v, {name: own for name, (_, own) in engine.panels(v).items()}


def test_the_conversion_carries_from_wall_to_wall_and_mixes_by_mass(solved):
    v, walls = solved
    a, b, c, d = (walls[name] for name in "abcd")
    assert (b["inlet_conversion"], a["inlet_conversion"], c["inlet_conversion"]) == (0, *2 * [b["outlet_conversion"]])
    assert abs(a["outlet_conversion"] - c["outlet_conversion"]) > 0.01
    assert d["inlet_conversion"] == pytest.approx(0.3 * a["outlet_conversion"] + 0.7 * c["outlet_conversion"])
    assert d["inlet_temperature"] == pytest.approx(d["coolant_temperature"][0], abs=0.1)
    for each in walls.values():
        assert each["outlet_conversion"] == pytest.approx(by_wards_law(each, start=each["inlet_conversion"]), abs=1e-5)
    assert v["conversion"] == d["outlet_conversion"] > 0.2
    assert v["outlet_temperature"] == pytest.approx(980)


def test_the_combustor_gets_back_the_heat_that_cracking_took(solved):
    v, fuel = solved[0], FUELS["kerosene"]
    assert v["heat_sink"] == pytest.approx(heat_sink(v), rel=5e-4)
    assert v["heat_load"] == pytest.approx(v["coolant_mass_flow"] * v["heat_sink"], rel=1e-8)
    state = (v[f"duct_{name}"][-1] for name in ("temperature", "pressure", "burnt", "unburnt"))
    leaving = (v["air_flow"] + v["fuel_flow"]) * (fuel.gas(*state).enthalpy + v["duct_speed"][-1] ** 2 / 2)
    entering = v["duct_entry_energy"] + v["fuel_flow"] * (v["inlet_enthalpy"] + v["fuel_datum"])
    dumped = max(v["coolant_mass_flow"] - v["fuel_flow"], 0) * heat_sink(v)
    assert abs(entering - leaving - dumped) < 5e-4 * v["heat_load"]


def test_in_time_with_a_dry_leg_and_a_hot_streak_it_settles_on_the_steady_engine():
    one = {"walls": {"a": wall(0, 1.6)}, "coolant.mass_flow": "0.55 kg/s", "coolant.orifice": 2}
    legs = [{"name": "dry", "duration": "2 s", "mass_flow": "0 kg/s", "equivalence_ratio": 0}, {"name": "burn"}]
    designs = Designs(from_document(ENGINE, one | {"cycle.transient": True, "mission": legs}))
    designs.run()
    value, steady = designs.model.value, values(from_document(ENGINE, one))
    settled = np.flatnonzero(value("clock_lit") == 1)[-1]
    assert designs.model.converged.all() and steady["conversion"] > 0.05
    assert not value("conversion")[value("coolant_mass_flow") < 1e-6].any()
    for name in ("conversion", "walls_a_streak_coolant_conversion"):
        assert value(name)[settled] == pytest.approx(steady[name], abs=1e-3)


def test_a_dry_leg_reports_no_flow():
    legs = [{"name": "dry", "duration": "2 s", "mass_flow": "0 kg/s", "equivalence_ratio": 0}, {"name": "burn"}]
    settings = {"walls": {"a": wall(0, 1.6)}, "coolant.mass_flow": "0.55 kg/s", "cycle.transient": True}
    dry, burn = coolpanel.analyze(from_document(ENGINE, EVEN | settings | {"mission": legs})).legs
    assert (dry.outputs.coolant_mass_flow, dry.outputs.coolant_flow, burn.outputs.coolant_mass_flow) == (0, 0, 0.55)


def test_the_derivative_in_the_endotherm_alone_passes_a_wall_that_is_fed_uncracked_fuel():
    def engine(endotherm):
        settings = {"walls": {"a": wall(0, 1.6)}, "coolant.mass_flow": "0.55 kg/s"}
        return from_document(ENGINE, EVEN | settings | {"coolant.cracking.endotherm": f"{endotherm} kJ/kg"})

    designs = Designs(engine(840))
    designs.run()
    found = designs.model.derivatives(["outlet_temperature"], [designs.model.numbers["coolant.cracking.endotherm"]])
    ahead, behind = (values(engine(endotherm))["outlet_temperature"] for endotherm in (841, 839))
    assert found.item() == pytest.approx((ahead - behind) / 2e3, rel=1e-4)
