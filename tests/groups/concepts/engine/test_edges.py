"""A cowl's lip and a strut on an engine's circuit."""

import numpy as np
import pytest

import coolpanel
from coolpanel import InputError
from coolpanel.inputs.case import from_document
from validation import case, values

LINER = {"concept": "channel", "channels": {"material": "GRCop-84"}, "panel": {"stations": 5}}
SMALL = {
    "walls.isolator": LINER | {"from": "0 m", "to": "0.5 m"},
    "walls.combustor": LINER | {"from": "0.5 m", "to": "1.4 m"},
    "walls.lip.panel.stations": 5,
    "walls.strut.panel.stations": 5,
    "coolant.mass_flow": "0.3 kg/s",
    "limits.hot_streak": False,
    "limits.flow_stability": False,
}


def engine(settings=None):
    return case("strut_engine", SMALL | (settings or {}))


@pytest.fixture(scope="module")
def found():
    return values(engine())


def heat(found, wall):
    return found[f"walls_{wall}_area"] * found[f"walls_{wall}_heat_to_coolant"]


def test_the_coolant_has_every_walls_heat_and_the_gas_has_lost_all_but_the_lips(found):
    taken = found["coolant_mass_flow"] * (found["outlet_enthalpy"] - found["inlet_enthalpy"])
    assert taken == pytest.approx(found["heat_load"], rel=1e-6)
    given = found["duct_entry_energy"] + found["fuel_flow"] * found["fuel_enthalpy"] - found["duct_energy"][-1]
    assert given == pytest.approx(taken - heat(found, "lip"), rel=1e-6)
    assert heat(found, "strut") > 1e-3 * given


def test_each_edge_crosses_the_duct(found):
    assert found["walls_lip_area"] == pytest.approx(np.pi * 4e-3 * 0.5)
    assert found["walls_strut_area"] == pytest.approx(np.pi * 3e-3 * 0.06 / np.cos(np.radians(30)))
    walls = ("lip", "strut", "isolator", "combustor")
    assert found["wetted_area"] == pytest.approx(sum(found[f"walls_{name}_area"] for name in walls))


def test_the_lip_is_a_lone_edge_behind_the_ramps(found):
    lone = {
        "concept": "edge",
        "panel": {"length": "0.5 m", "stations": 5},
        "edge": {"radius": "4 mm"},
        "load": {"freestream": {"mach": 8, "altitude": "30 km", "turns": ["6 deg", "7 deg"]}, "duration": "1 s"},
        "coolant": {
            "fluid": "parahydrogen",
            "inlet_temperature": f"{found['walls_lip_inlet_temperature']!r} K",
            "outlet_pressure": f"{found['walls_lip_outlet_pressure']!r} Pa",
            "mass_flow": f"{found['walls_lip_coolant_mass_flow']!r} kg/s",
        },
        "channels": {"material": "GRCop-84"},
        "limits": {"hot_streak": False, "flow_stability": False},
    }
    alone = values(from_document(lone))
    for name in ("stagnation_heat_flux", "peak_metal_temperature", "inlet_pressure"):
        assert found[f"walls_lip_{name}"] == pytest.approx(alone[name], rel=1e-4)


def test_a_strut_meets_the_gas_at_its_place(found):
    for name in ("temperature", "pressure", "speed"):
        there = np.interp(0.45, found["duct_position"], found[f"duct_{name}"])
        assert found[f"walls_strut_gas_side_{name}"] == pytest.approx(there)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"walls.strut.at": "2 m"}, "walls.strut.at: 2 m is not within the duct"),
        ({"walls.lip.at": "nose"}, 'walls.lip.at: expected "cowl", or a place'),
        ({"walls.lip.from": "0 m"}, "walls.lip.from: unknown key"),
        ({"walls.isolator.at": "0 m"}, "walls.isolator.at: unknown key"),
        ({"walls.lip.edge.radius": "1 mm"}, "walls.lip.edge.radius: the two faces"),
    ],
)
def test_mistakes(settings, words):
    with pytest.raises(InputError, match=words):
        engine(settings)


@pytest.mark.slow
def test_the_shipped_case(cli):
    result = coolpanel.optimize(case("strut_engine"), "run")
    assert result.status == "optimal" and (result.walls.lip.at, result.walls.strut.at) == ("cowl", 0.45)
    assert "walls.lip" not in (said := cli("verify", "run").stderr) and "walls.strut" not in said
