"""`compare`, and the pages of a sweep and a front."""

import json
from pathlib import Path

import pytest

import coolpanel
from tests.results.test_report import figures, read_off
from validation import CASES, case

PLATE = CASES / "tube_plate.toml"


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("runs")
    for name, limit in (("cool", 450), ("hot", 500), ("hopeless", 301)):
        coolpanel.optimize(case("tube_plate", {"limits.metal_temperature": f"{limit} K"}), folder / name)
    return folder


def test_the_sentence_is_made_from_the_figures(runs, cli):
    found = json.loads(cli("compare", runs / "cool", runs / "hot", "--out", "trade.html", "--json").stdout)
    cool, hot = (coolpanel.open_run(runs / name).result for name in ("cool", "hot"))
    saved = {"exchanger": cool.mass.panel - hot.mass.panel, "fuel": cool.mass.fuel - hot.mass.fuel}
    part, costliest = max(saved, key=saved.get), max(cool.limits, key=lambda limit: limit.price)
    assert found["winner"] == "hot" and [each["name"] for each in found["designs"]] == ["hot", "cool"]
    for words in (
        f"{cool.mass.total - hot.mass.total:.4g} kg/m²",
        f"saves {saved[part]:.4g} kg/m² in {part}",
        f"cool is held most by {costliest.name}, at {costliest.price:.4g} kg/m²",
        "limits.metal_temperature (500 K against 450 K)",
    ):
        assert words in found["why"]
    assert found["why"] in Path("trade.html").read_text(encoding="utf-8")


def test_a_design_that_breaks_a_limit_never_wins_and_equals_tie(runs):
    found = coolpanel.compare([runs / "hopeless", runs / "cool"], "trade.html")
    assert found.winner == "cool" and "hopeless breaks" in found.why and "metal_temperature" in found.why
    assert "broken: " in Path("trade.html").read_text(encoding="utf-8")
    assert coolpanel.compare(2 * [runs / "hopeless"]).winner is None
    assert " tie, " in coolpanel.compare(2 * [runs / "cool"]).why


def test_a_warning_is_listed_only_if_some_design_lacks_it(runs):
    from coolpanel.results.pages.trade import compare

    trade = compare([runs / "cool", runs / "cool"], None)
    assert trade.entries[0].result.warnings and trade.own_warnings().rows == []
    trade.entries[1].result = trade.entries[1].result.warned("Only this one leaks.")
    assert trade.own_warnings().rows == [[trade.entries[1].name, "Only this one leaks."]]


def test_a_run_of_an_earlier_release_compares_with_a_word_on_its_rules(runs):
    earlier = next((Path(__file__).parents[1] / "data" / "format_1").rglob("result.json")).parent
    assert any("same rules" in text for text in coolpanel.compare([earlier, runs / "cool"], "trade.html").cautions)


def test_nothing_is_replaced_unasked(runs, cli):
    Path("trade.html").write_text("mine")
    assert "exists already" in cli("compare", runs / "cool", runs / "hot", "--out", "trade.html", status=2).stderr
    assert "two or more" in cli("compare", runs / "cool", status=2).stderr
    assert "no such run" in cli("compare", runs / "cool", "absent", status=2).stderr
    Path("sweep").mkdir()
    Path("sweep/report.html").write_text("mine")
    for _ in range(2):
        cli("sweep", PLATE, "--vary", "load.duration=30 s", "--workers", 1, "--out", "sweep")
    assert Path("trade.html").read_text() == Path("sweep/report.html").read_text() == "mine"
    assert sorted(path.name for path in Path("sweep").glob("*.html")) == ["report.html", "report_2.html"]


def test_a_sweep_and_a_front_plot_their_tables(cli):
    vary = "limits.metal_temperature=450 K,-1 K,500 K"
    rows = json.loads(cli("sweep", PLATE, "--vary", vary, "--workers", 1, "--out", "sweep", "--json").stdout)
    assert "500 K wins" in Path("sweep/report.html").read_text(encoding="utf-8")
    limits, masses = read_off(figures("sweep")["The designs within their limits"])
    assert limits == pytest.approx([450, 500], abs=0.5)
    assert masses == pytest.approx([rows[0]["total_mass"], rows[2]["total_mass"]], rel=2e-3)
    rows = json.loads(cli("pareto", PLATE, "--count", 3, "--out", "front", "--json").stdout)
    assert read_off(figures("front")["The front"])[1] == pytest.approx([row["panel_mass"] for row in rows], rel=0.02)
    lightest = min(range(len(rows)), key=lambda index: rows[index]["total_mass"])
    assert f"point {lightest + 1} " in Path("front/report.html").read_text(encoding="utf-8").partition("<p>")[2][:20]
