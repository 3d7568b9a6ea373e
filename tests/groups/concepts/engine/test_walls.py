"""Walls on one circuit: the conservation laws, a lone panel's answer, and derivatives."""

import re

import numpy as np
import openmdao.api as om
import pytest

import coolpanel
from benchmarks.speed import chain_of_walls
from coolpanel.drivers.searching.search import Designs
from coolpanel.inputs.case import from_document
from coolpanel.properties.combustion import FUELS
from coolpanel.properties.library import parahydrogen
from coolpanel.testing import check_designs
from validation import case, values

HASTELLOY = {"material": "Hastelloy X"}
GRADED = [["0 m", "0.1 mm"], ["0.3 m", "0.2 mm"]]
BURNS_ITS_COOLANT = {
    "combustion": {"equivalence_ratio": 1.0, "injection": "0.7 m", "burnt": [["0.7 m", 0.0], ["1.4 m", 0.9]]}
}


def wall(start, end, concept, **tables):
    return {"from": f"{start} m", "to": f"{end} m", "concept": concept, "panel": {"stations": 7}, **tables}


# One of each marched concept, with every kind of flow, and a stretch that no wall lines.
MIXED = BURNS_ITS_COOLANT | {
    "walls": {
        "a": wall(0, 0.3, "tube_plate", plate=HASTELLOY | {"pitch": "20 mm"}),
        "b": wall(0.3, 0.6, "shingle", exchanger=HASTELLOY, coolant={"direction": "counterflow"}),
        "c": wall(0.6, 1.2, "bonded", exchanger=HASTELLOY | {"fins": "tubes"}, coating={"material": "YSZ"}),
        "d": wall(1.2, 1.6, "integral", exchanger=HASTELLOY | {"fins": "plain"}, coolant={"routing": "folded"}),
        "e": wall(1.8, 2.1, "channel", channels=HASTELLOY, coating={"material": "YSZ", "thickness": GRADED}),
    },
    "coolant.circuit": ["b", ["c", "a", "d"], "e"],
    "limits": {},
}
SMALL = {f"walls.{name}.panel.stations": 6 for name in ("isolator", "combustor", "nozzle")}


@pytest.mark.parametrize("flow", [0.4, 0.9], ids=["less coolant than fuel", "more"])
def test_energy_closes_over_the_whole_engine(flow):
    v, fuel = values(case("scramjet_engine", MIXED | {"coolant.mass_flow": f"{flow} kg/s"})), FUELS["hydrogen"]
    state = (v[f"duct_{name}"][-1] for name in ("temperature", "pressure", "burnt", "unburnt"))
    leaving = (v["air_flow"] + v["fuel_flow"]) * (fuel.gas(*state).enthalpy + v["duct_speed"][-1] ** 2 / 2)
    supplied = parahydrogen.enthalpy(56.0, v["inlet_pressure"])
    warmed = parahydrogen.enthalpy(v["outlet_temperature"], 3e6) - supplied
    entering = v["duct_entry_energy"] + v["fuel_flow"] * (supplied + v["fuel_datum"])
    is_bare = (v["duct_position"] > 1.6 + 1e-9) & (v["duct_position"] < 1.8 + 1e-9)
    elsewhere = v["duct_lost_heat"][is_bare].sum() + max(flow - v["fuel_flow"], 0) * warmed
    assert v["heat_load"] == pytest.approx(flow * warmed, rel=1e-8)
    assert abs(entering - leaving - elsewhere) < 1e-8 * v["heat_load"]


def test_enthalpy_and_pressure_carry_from_wall_to_wall():
    engine = case("scramjet_engine", SMALL | {"walls.isolator.share": 0.3, "coolant.mass_flow": "0.7 kg/s"})
    v = values(engine)
    first, *parallel = (engine.panels(v)[name][1] for name in ("combustor", "isolator", "nozzle"))
    assert first["inlet_temperature"] == pytest.approx(56, rel=1e-8)
    assert [each["coolant_flow"] * each["area"] for each in parallel] == pytest.approx([0.21, 0.49])
    assert [each["inlet_enthalpy"] for each in parallel] == pytest.approx(2 * [first["outlet_enthalpy"]])
    assert [each["outlet_pressure"] for each in parallel] == [3e6, 3e6]
    assert first["outlet_pressure"] == pytest.approx(max(each["inlet_pressure"] for each in parallel), rel=1e-8)
    assert v["wetted_area"] == pytest.approx(2 * (0.6 * 2.1 + 0.06 * 0.6 + 0.075 * 0.9 + 0.125 * 0.6))
    assert v["duct_surface_temperature"][6:12] == pytest.approx(first["mean_surface_temperature"])
    charged = (0.7 - v["fuel_flow"]) * 600 / v["wetted_area"]
    assert v["leg_fuel_mass"] == pytest.approx(charged)
    weighed = sum(each["area"] * each["leg_panel_mass"] for each in (first, *parallel))
    assert v["leg_panel_mass"] == pytest.approx(weighed / v["wetted_area"])


def test_an_engine_with_one_wall_is_that_panel_under_the_same_loads():
    tables = {"exchanger": HASTELLOY, "coating": {"material": "YSZ"}}
    one = {"walls": {"only": {"from": "0.6 m", "to": "1.5 m", "concept": "bonded", **tables}}}
    engine = case("scramjet_engine", one | {"coolant.circuit": ["only"], "coolant.mass_flow": "0.3 kg/s"})
    engine = engine.changed({"limits.deflection": "2 mm"})  # whose default follows the duct
    engine = engine.changed({"duct.peak_pressure_ratio": [["0 m", 1], ["2.1 m", 3.1]]})
    result, (_, v) = coolpanel.analyze(engine), engine.panels(whole := values(engine))["only"]

    assert v["local_gas_pressure"][-1] == pytest.approx(
        2.5 * np.interp(1.5, whole["duct_position"], whole["duct_pressure"])
    )

    def along(name, unit):
        return [[f"{x:.17g} m", f"{y:.17g} {unit}"] for x, y in zip(v["distance"], v[name], strict=True)]

    load = {
        "heat_transfer_coefficient": along("gas_side_coefficient", "W/m^2/K"),
        "recovery_temperature": along("recovery_temperature", "K"),
        "pressure": along("local_gas_pressure", "Pa"),
        "dynamic_pressure": f"{v['edge_dynamic_pressure']:.17g} Pa",
        "mach": v["edge_mach"],
        "duration": "10 min",
    }
    coolant = {key: engine.document["coolant"][key] for key in ("fluid", "inlet_temperature", "outlet_pressure")}
    document = {"concept": "bonded", "panel": {"length": "0.9 m", "width": "0.6 m"}, "load": load, **tables}
    document |= {"coolant": coolant | {"flow": f"{0.3 / v['area']:.17g} kg/s/m^2"}, "limits": engine.document["limits"]}
    lone, wall = coolpanel.analyze(from_document(document)), result.walls["only"]
    assert result.mass.panel == pytest.approx(lone.mass.panel, rel=1e-8)
    assert {name: wall.outputs[name] for name in lone.outputs} == pytest.approx(dict(lone.outputs), rel=1e-8)
    assert {x.name: x.usage for x in wall.limits} == pytest.approx({x.name: x.usage for x in lone.limits}, rel=1e-7)
    assert any("No wall lines 1.2 m" in warning for warning in result.warnings)


def test_a_film_leaves_the_circuit_and_is_charged():
    filmed = {"walls.combustor.film.fraction": 0.1, "coolant.mass_flow": "0.5 kg/s"}
    v = values(case("scramjet_engine", SMALL | filmed))
    assert v["walls_isolator_coolant_mass_flow"] + v["walls_nozzle_coolant_mass_flow"] == pytest.approx(0.45)
    assert v["leg_fuel_mass"] == pytest.approx(0.05 * 600 / v["wetted_area"])
    assert v["walls_combustor_film_oxygen"] == pytest.approx(0.2314 / (1 + v["fuel_flow"] / v["air_flow"]), rel=2e-3)


def test_an_outlet_temperature_sets_the_flow():
    v = values(case("scramjet_engine", SMALL | {"coolant.outlet_temperature": "800 K"}))
    assert v["outlet_temperature"] == pytest.approx(800, rel=1e-8)


def test_each_leg_of_a_mission_is_the_engine_at_that_condition():
    changes = {"flight.mach": 8, "flight.altitude": "30 km", "combustion.equivalence_ratio": 0.6}
    legs = [{"name": "fast"}, {"name": "slow", "mach": 8, "flight": {"altitude": "30 km"}, "equivalence_ratio": 0.6}]
    fixed = SMALL | {"coolant.mass_flow": "0.6 kg/s"}
    whole = coolpanel.analyze(case("scramjet_engine", fixed | {"mission": legs}))
    alone = [coolpanel.analyze(case("scramjet_engine", fixed | each)) for each in ({}, changes)]
    for leg, lone in zip(whole.legs, alone, strict=True):
        assert dict(leg.outputs) == pytest.approx(dict(lone.outputs), rel=1e-8)
    assert whole.mass.fuel == pytest.approx(sum(each.mass.fuel for each in alone))
    heaviest = sum(w.outputs.area * max(x.walls[name].mass.panel for x in alone) for name, w in whole.walls.items())
    assert whole.mass.panel == pytest.approx(heaviest / whole.outputs.wetted_area, rel=1e-6)


def test_as_a_group_its_derivatives_are_those_of_its_case():
    settings = SMALL | BURNS_ITS_COOLANT | {"coolant.mass_flow": "0.7 kg/s", "duct.heating_factor": 1.1}
    problem = om.Problem(coolpanel.group(case("scramjet_engine", settings)), reports=False)
    problem.setup()
    problem.run_model()
    outputs = ["leg_panel_mass", "leg_fuel_mass", "heat_load", "cooling_equivalence_ratio", "inlet_pressure"]
    moved = {
        "flight.mach": ("flight_mach", 10.0, ""),
        "flight.altitude": ("flight_altitude", 33e3, "m"),
        "duct.width": ("duct_width", 0.6, "m"),
        "duct.heating_factor": ("duct_heating_factor", 1.1, ""),
        "combustion.equivalence_ratio": ("combustion_equivalence_ratio", 1.0, ""),
        "coolant.outlet_pressure": ("coolant_outlet_pressure", 3e6, "Pa"),
    }
    slopes = problem.compute_totals(outputs, [name for name, _, _ in moved.values()], return_format="array")
    # All at once, each by another share, so that no error can hide.
    steps = np.array([value for _, value, _ in moved.values()]) * 1e-5 * np.arange(1, len(moved) + 1)
    ends = []
    for sign in (1, -1):
        new = {
            key: f"{x + sign * dx:.17g} {unit}" for (key, (_, x, unit)), dx in zip(moved.items(), steps, strict=True)
        }
        found = values(case("scramjet_engine", settings | new))
        ends.append([found[name] for name in outputs])
    assert slopes @ steps == pytest.approx(np.subtract(*ends) / 2, rel=1e-4)


def test_random_designs_are_finite():
    assert check_designs(case("scramjet_engine", SMALL | BURNS_ITS_COOLANT), count=6) >= 0.8


def test_a_chain_of_walls_takes_about_one_more_pass_for_each(capsys):
    def passes(count):
        built = Designs(chain_of_walls(count))
        built.model.solvers[0].options["iprint"] = 1
        built.run()
        return int(re.search(r"Converged in (\d+)", capsys.readouterr().out)[1])

    assert passes(8) <= passes(1) + 12
