"""Every limit's demand and capacity, masses in kilograms, and what an infeasible result says first."""

import csv

import pytest

import coolpanel
from coolpanel.inputs.case import from_document
from coolpanel.properties import library
from tests.inputs.every_key import NOZZLE, small
from validation import ROOT

LEGS = {"mission": [{"name": "climb", "pressure": "30 kPa"}, {"name": "cruise"}], "limits.life": "500 h"}
DESIGNS = [
    ("bonded", LEGS | {"cross_beams": {}, "load.dynamic_pressure": "50 kPa"}),
    ("integral", {"exchanger.fins": "offset"}),
    ("shingle", {"exchanger.fins": "tubes"}),
    ("channel", {"beams": {}, "load.pressure": "50 kPa", "channels.shape": "trapezoidal", "coolant.fluid": "water"}),
    ("tube_plate", {}),
    ("engine", {"walls.combustor.to": "0.5 m", "walls.nozzle": NOZZLE}),
]


@pytest.mark.parametrize(("concept", "settings"), DESIGNS, ids=[concept for concept, _ in DESIGNS])
def test_every_limit_has_a_demand_and_a_capacity_that_give_its_usage(concept, settings):
    for limit in coolpanel.analyze(from_document(small(concept), settings)).limits:
        is_supercritical = limit.name.endswith("boiling") and concept != "channel"
        if limit.usage > 0 and limit.name != "thermal_choking" and not is_supercritical:
            assert limit.margin == pytest.approx(1 / limit.usage - 1), limit.name
            assert limit.demand / limit.capacity == pytest.approx(limit.usage) or "stability" in limit.name, limit.name
            is_stress = limit.units == "Pa" and "pressure" not in limit.name and "flutter" not in limit.name
            assert not is_stress or (limit.material and limit.temperature > 0), limit.name


def test_a_beams_margin_is_its_bending_stress_against_its_metals_strength(wall):
    (limit,) = [each for each in wall.limits if each.name == "streak_beams_bending"]
    spacing, height, width, flange, web = (
        wall.design[f"beams.{size}"]
        for size in ("spacing", "height", "flange_width", "flange_thickness", "web_thickness")
    )
    moment, modulus = 1.5 * 690e3 * spacing * 0.61**2 / 8, width * flange * height + web * height**2 / 6
    hottest = max(wall.profiles[0].streak_coolant_temperature)
    assert (limit.material, limit.demand) == ("Inconel 718", pytest.approx(moment / modulus))
    assert limit.temperature == pytest.approx(hottest)
    assert limit.capacity == pytest.approx(library.inconel_718.strength(hottest), rel=1e-3)
    assert limit.position == wall.profiles[0].position[wall.profiles[0].streak_coolant_temperature.index(hottest)]


def test_show_lists_them_all_and_writes_them_for_a_spreadsheet(cli, wall_run, wall):
    rows = list(csv.DictReader(cli("show", wall_run, "--margins", "--csv", "-").stdout.splitlines()))
    assert {row["limit"] for row in rows} == {limit.name for limit in wall.limits}
    margins = [float(row["margin"]) for row in rows if row["margin"]]
    assert margins == sorted(margins) and margins[0] == pytest.approx(0, abs=1e-4)
    (metal,) = [row for row in rows if row["limit"] == "metal_temperature"]
    assert (float(metal["capacity"]), metal["units"], metal["material"]) == (1110, "K", "Hastelloy X")
    assert "choose one" in cli("show", wall_run, "--margins", "--history", status=2).stderr
    assert "need a run's result.json" in cli("show", wall_run / "cases.sql", "--margins", status=2).stderr


def test_masses_are_in_kilograms_too(cli, wall_run, wall):
    assert wall.area == pytest.approx(0.61**2)
    whole = f"{wall.mass.total * 0.61**2:.4g} kg"
    assert whole in cli("show", wall_run).stdout
    assert whole in (wall_run / "report.html").read_text(encoding="utf-8")


def test_the_report_plots_the_streak_beside_the_even_wall(wall_run):
    assert "the hot streak beside the even wall" in (wall_run / "report.html").read_text(encoding="utf-8")


def test_an_engine_that_cannot_be_cooled_leads_with_its_walls_and_not_with_its_pump(cli):
    lines = cli("run", ROOT / "tests" / "data" / "search" / "kerosene_engine.toml", "--out", "run", status=1).stdout
    conflicts = coolpanel.open_run("run").result.conflicts
    assert "does not close" in lines.splitlines()[1] and "cooling equivalence ratio" not in lines
    assert "fatigue_life" in conflicts[0]["name"] and "ratchet does not close" in lines.partition("Walls")[0]
    assert not [each for each in conflicts if "inlet_pressure" in each["name"]]
    assert any("inlet_pressure" in label for each in conflicts for label in each.get("held_by", []))
