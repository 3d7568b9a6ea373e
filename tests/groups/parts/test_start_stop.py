"""A start and a stop in whole models: which rules hold them, what moves them, and what the user is told."""

import pytest

import coolpanel
from coolpanel.inputs.case import from_document
from coolpanel.results.tables.display import Display
from coolpanel.results.tables.terminal import terminal_lines
from coolpanel.testing import check_numbers
from tests.inputs.every_key import EVEN, small

STEADY = {"limits.rules": "steady"}
CORE = {"front_buckling", "back_buckling", "web_buckling", "shakedown", "lean", "fatigue"}
BEAMS = {"buckling", "shakedown", "fatigue"}
ON_BEAMS = {"beams": {}, "load.pressure": "50 kPa"}


def analysed(concept, settings):
    return coolpanel.analyze(from_document(small(concept), EVEN | settings))


def usages(result):
    return {limit.name: limit.usage for limit in result.limits}


def idle(result):
    return [key for notice in result.notices for key in notice.get("keys", [])]


@pytest.mark.parametrize(
    ("concept", "settings", "parts"),
    [
        (
            "bonded",
            {"cross_beams": {}, "exchanger.fins": "tubes"},
            {"structure": CORE, "cross_beams": BEAMS, "beams": BEAMS},
        ),
        ("shingle", {"structure.core": "triangular"}, {"shingle": CORE, "structure": CORE - {"lean"}, "beams": BEAMS}),
        ("integral", {"limits.fatigue_life": False}, {"beams": BEAMS - {"fatigue"}}),
        ("channel", ON_BEAMS, {"beams": BEAMS}),
        ("channel", {}, {}),
        ("engine", {}, {"walls_combustor_structure": CORE, "walls_combustor_beams": BEAMS}),
    ],
)
def test_every_structure_is_limited_in_the_even_wall_and_in_the_streak(concept, settings, parts):
    wanted = {f"{part}_cycle_{name}" for part, names in parts.items() for name in names}
    result = coolpanel.analyze(from_document(small(concept), settings))
    found = [limit for limit in result.limits if "_cycle_" in limit.name]
    assert sorted(limit.name.replace("streak_", "") for limit in found) == sorted(2 * [*wanted])
    assert all(limit.demand / limit.capacity == pytest.approx(limit.usage) and limit.material for limit in found)


def test_the_optimum_of_the_steady_rules_is_warned_of_and_fails_once_the_case_names_a_cycle():
    steady = coolpanel.optimize(from_document(small("bonded"), STEADY))
    warned = {notice.subject: notice.usage for notice in steady.notices if notice.kind == "broken"}
    assert not steady.cycle.is_limit and "structure_cycle_lean" not in usages(steady)
    sizes = {key: f"{x!r} {steady.units[key]}" for key, x in steady.design.items() if key in steady.ranges}
    asked = coolpanel.analyze(from_document(small("bonded"), STEADY | sizes | {"cycle.stop": "30 s"}))
    assert asked.status == "infeasible" and asked.cycle.is_limit
    assert usages(asked)["structure_cycle_lean"] == pytest.approx(warned["structure_cycle_lean"], rel=1e-4)


def test_a_quicker_cycle_is_harder_on_the_core_the_beams_and_the_hot_face():
    slow, usual, purged = (
        usages(analysed("bonded", {"cycle": cycle}))
        for cycle in ({"start": "10 h", "stop": "10 h"}, {}, {"start": "0 s", "purge": True})
    )
    for name in ("structure_cycle_back_buckling", "structure_cycle_lean", "beams_cycle_shakedown", "fatigue_life"):
        assert slow[name] < usual[name] < purged[name], name
    # With no lag, all that is left on the front face is what the steady check has.
    assert slow["structure_cycle_front_buckling"] == pytest.approx(slow["structure_thermal_buckling"], rel=0.1)


def test_a_chilled_structure_buckles_its_back_face_in_the_start_and_a_hot_one_in_the_stop():
    start, stop = (
        usages(analysed("shingle", {"cycle": {quick: "0 s", slow: "10 h"}}))
        for quick, slow in (("start", "stop"), ("stop", "start"))
    )
    assert start["structure_cycle_back_buckling"] > 10 * stop["structure_cycle_back_buckling"]
    assert stop["shingle_cycle_back_buckling"] > 2 * start["shingle_cycle_back_buckling"]


def test_the_cycles_numbers_are_inputs_of_the_model():
    cycle = {"temperature": "280 K", "start": "20 s", "purge": True}
    check_numbers(from_document(small("bonded"), EVEN | {"cycle": cycle}))


@pytest.mark.parametrize(
    ("concept", "cycle", "keys"),
    [
        ("tube_plate", {"purge": True, "start": "0 s"}, {"cycle.purge", "cycle.start"}),
        ("channel", {"temperature": "250 K"}, {"cycle.temperature"}),
        ("integral", {"purge": True, "stop": "0 s", "start": "5 s"}, {"cycle.stop"}),
    ],
)
def test_a_key_that_does_nothing_is_named(concept, cycle, keys):
    result = analysed(concept, {"cycle": cycle})
    assert {key for key in idle(result) if key.startswith("cycle.")} == keys
    assert ("cycle" in result) == (concept == "integral")


def test_a_material_without_thermal_data_gets_stand_ins_for_a_limit_and_no_warning_otherwise():
    own = {"beams.material": {"density": "8000 kg/m^3", "elastic_modulus": "200 GPa", "yield_strength": "900 MPa"}}
    full, steady = analysed("integral", own), analysed("integral", own | STEADY)
    assert {"conductivity", "specific_heat", "expansion"} <= {notice.get("lacks") for notice in full.notices}
    assert "beams_cycle_shakedown" in usages(full) and "cycle" not in steady


def test_each_view_says_which_cycle_was_assumed(cli, tmp_path):
    cycle = {"temperature": "250 K", "start": "45 s", "purge": True}
    result = coolpanel.analyze(from_document(small("integral"), EVEN | {"cycle": cycle}), tmp_path / "run")
    assert result.cycle == {
        "temperature": 250,
        "start": 45,
        "stop": 0,
        "purge": True,
        "transient": False,
        "is_limit": True,
    }
    line = "Cycle assumed: start in 45 s from 250 K, purge."
    cli("report", tmp_path / "run")
    assert line in (tmp_path / "run" / "report.html").read_text(encoding="utf-8")
    assert line in cli("show", tmp_path / "run").stdout
    assert line in [each.plain for each in terminal_lines(result, Display.of(result))]
