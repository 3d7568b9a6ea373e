"""The summary that ends a run, its warnings, and the views for a notebook."""

import sys
from importlib.metadata import version

import pytest
from rich.console import Console

import coolpanel
from coolpanel.results.result import Result
from coolpanel.results.tables import design, terminal, warnings
from coolpanel.results.tables.display import Display
from validation import CASES


def on_a_terminal(view):
    console = Console(width=80)
    with console.capture() as captured:
        console.print(view)
    return captured.get().splitlines()


def crowded(wall):
    """Everything at once, with names too long for any screen."""
    long = "燃焼器 very long name " * 30
    legs = [{"name": f"{long}{i}", "fuel": 1.0, "outputs": wall.outputs} for i in range(200)]
    flows = {f"mission.{leg['name']}.flow": 0.1 + i / 1000 for i, leg in enumerate(legs)}
    option = {"options": dict.fromkeys("abcdefghij", long), "status": "optimal", "objective": 1.0, "margin": 0.0}
    return Result(
        wall
        | {"title": long, "legs": legs, "choices": [option] * 40, "files": [{"text": long}] * 20}
        | {"design": wall.design | flows | {"exchanger.fin_height": [[0.0, 0.001], [0.6, 0.002]]}}
        | {"units": wall.units | dict.fromkeys(flows, "kg/s/m**2")}
        | {"limits": [limit | {"leg": long} for limit in wall.limits]}
        | {"warnings": [*(f"{long}{i}" for i in range(50)), "The search was interrupted."]}
        | {"sensitivities": {long: 0.5, "load.pressure": -0.9, "panel.width": 0.01, "load.duration": 0.6}}
    )


def test_a_run_prints_one_screen_that_ends_with_the_verdict_and_the_mass(cli):
    lines = cli("run", CASES / "cr1650_shingle.toml", "--out", "run").stdout.splitlines()
    assert len(lines) <= 38
    assert max(map(len, lines)) <= 80
    assert lines[-2].startswith("optimal")
    assert lines[-1].startswith("total mass")
    whole = cli("show", "run").stdout
    assert all(key in whole for key in coolpanel.open_run("run").result.design)


def test_the_main_case_keeps_what_decides(wall):
    shown = "\n".join(on_a_terminal(terminal.terminal_summary(wall, Display())))
    costliest = max(wall.limits, key=lambda limit: limit.price)
    wanted = [*(f"{part} {x:.4g}" for part, x in wall.mass.parts.items() if x), costliest.name]
    assert all(words in shown for words in [*wanted, f"spacing {1000 * wall.design['beams.spacing']:.4g}"])


def test_any_result_fits_the_screen(wall):
    lines = on_a_terminal(terminal.terminal_summary(crowded(wall), Display()))
    assert len(lines) <= 38
    assert lines[-1].startswith("total mass")
    assert "- The search was interrupted." in lines
    assert any(line.startswith("  load.pressure -0.90 %, load.duration +0.60 %") for line in lines)


def test_a_long_mission_and_a_graded_size_show_as_ranges(wall):
    result = crowded(wall)
    rows = {key: value for key, value, _ in design.design(result, Display()).rows}
    assert (rows["mission.*.flow"], rows["exchanger.fin_height"]) == ("0.1 to 0.299 kg/s/m²", "1 to 2 mm")
    assert len(rows) < len(wall.design) + 2
    assert design.outputs(result, Display()).columns == ["output", "over 200 legs", "most in leg"]
    assert result.figures()["exchanger.fin_height at 0.6 m"] == (0.002, "m")


def test_warnings_with_one_cause_are_joined_and_the_gravest_comes_first():
    assert warnings.ranked(
        [
            "Unverified data: JP-7.",
            "offset fins is extrapolated: Re up to 12000 (valid 120 to 10000).",
            "Ti 64 elastic modulus is extrapolated: temperature down to 20 K (valid 200 to 700 K).",
            "The published rules leave out crushing, which this design breaks: its usage is 2.4.",
            "offset fins is extrapolated: width/height up to 2 (valid 0.134 to 0.997).",
            "Copper has no rupture_strength, so creep is not checked.",
            "Ti 64 rupture strength is extrapolated: temperature up to 800 K (valid up to 700 K).",
            "The published rules leave out spalling, which this design breaks: its usage is 11.",
            "GRCop-84 has no rupture_strength, so creep is not checked.",
            *(f"walls.{name}: The coolant is near choking." for name in ("isolator", "nozzle")),
            "The coking limit of 975 K is unverified.",
            "The search stopped on an error: LinAlgError",
        ]
    ) == [
        "The search stopped on an error: LinAlgError",
        "This design breaks checks that the published rules leave out. Their usage: spalling 11, crushing 2.4.",
        "Copper and GRCop-84 have no rupture_strength, so creep is not checked.",
        "walls.isolator, walls.nozzle: The coolant is near choking.",
        "Ti 64 is extrapolated: elastic modulus down to 20 K (valid 200 to 700 K); "
        "rupture strength up to 800 K (valid up to 700 K).",
        "offset fins is extrapolated: width/height up to 2 (valid 0.134 to 0.997); "
        "Re up to 12000 (valid 120 to 10000).",
        "Unverified data: JP-7, the coking limit of 975 K.",
    ]


def test_a_notebook_gets_tables_in_which_text_stays_text(wall, wall_run):
    page = Result(wall | {"title": "<script>$x$"})._repr_html_()
    assert "&lt;script&gt;<span>$</span>x" in page
    assert "beams.spacing</td>" in page
    assert "<table>" in coolpanel.open_run(wall_run / "cases.sql")._repr_html_()


def test_results_and_views_convert_to_pandas(wall, wall_run):
    pandas = pytest.importorskip("pandas")
    both = pandas.concat([wall.to_pandas(), wall.to_pandas()])
    assert both["mass.total"].sum() == pytest.approx(2 * wall.mass.total)
    assert coolpanel.open_run(wall_run).history().to_pandas()["worst usage"].iloc[-1] == pytest.approx(1, abs=1e-4)


def test_without_pandas_the_message_says_what_to_install(wall, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        wall.to_pandas()


def test_version(cli):
    assert cli("--version").stdout == f"coolpanel {version('coolpanel')}\n"
