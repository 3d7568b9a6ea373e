"""`verify` and the report, of runs that were followed in time."""

import json
from dataclasses import replace

import numpy as np
import pytest

import coolpanel
from coolpanel.inputs.case import from_document
from coolpanel.results.history import History
from coolpanel.verification import compare, cyclic, in_time, life
from coolpanel.verification.flight import Flight
from coolpanel.verification.layup import lay_up
from coolpanel.verification.shells import calculix
from coolpanel.verification.stations import solve_section
from tests.results.test_report import figures, read_off
from validation import case

PANEL = {"length": "0.3 m", "width": "0.3 m", "stations": 5}
DRY, WET = "0 kg/s/m^2", "4 kg/s/m^2"
METAL = {"name": "plain", "density": "8000 kg/m^3", "conductivity": "300 W/m/K", "specific_heat": "500 J/kg/K"}
CHANNELS = {"width": "2 mm", "height": "3 mm", "face_thickness": "1 mm", "web_thickness": "1 mm"}


def analysed(factory, document):
    folder = factory.mktemp("in_time")
    coolpanel.analyze(from_document(document), folder)
    return coolpanel.open_run(folder)


@pytest.fixture(scope="module")
def quenched(tmp_path_factory):
    """A wall that is hottest while it is dry, where a steady solve would have it as hot as the gas."""
    chill = {"heat_transfer_coefficient": "3000 W/m^2/K", "recovery_temperature": "500 K"}
    document = {
        "concept": "channel",
        "panel": PANEL,
        "load": {"heat_transfer_coefficient": "600 W/m^2/K", "recovery_temperature": "1400 K"},
        "cycle": {"transient": True, "purge": True, "stop": "10 s"},
        "coolant": {"fluid": "n-dodecane", "inlet_temperature": "300 K", "outlet_pressure": "5 MPa"},
        "channels": CHANNELS | {"material": "Inconel 625"},
        "mission": [
            {"name": "<boost> & co", "duration": "20 s", "flow": DRY},
            {"name": "burn", "duration": "300 s", "flow": WET} | chill,
        ],
    }
    return analysed(tmp_path_factory, document)


@pytest.fixture(scope="module")
def flight(quenched):
    return Flight(quenched.case, History.of(quenched))


@pytest.fixture(scope="module")
def plate(tmp_path_factory):
    """Dry, under a flux that rises and falls along a trajectory: 1 MJ/m² in all."""
    rows = zip((0, 4, 10), (0, 200, 0), strict=True)
    document = case("tube_plate").document | {
        "panel": PANEL,
        "load": {},
        "cycle": {"transient": True},
        "mission": [
            {"name": f"at {t}", "time": f"{t} s", "duration": "1 s", "heat_flux": f"{q} kW/m^2", "flow": DRY}
            for t, q in rows
        ],
    }
    document["plate"] |= {"material": METAL, "pitch": "12 mm"}
    del document["coolant"]["flow_per_channel"]
    return analysed(tmp_path_factory, document)


def mean(heat):
    return np.average(np.asarray(heat.basis.interpolate(heat.temperature)), weights=heat.basis.dx)


def test_verify_compares_the_hottest_instant_and_the_whole_history(quenched, cli, monkeypatch):
    monkeypatch.setattr(calculix, "is_installed", lambda: False)
    shown = cli("verify", quenched.path).output
    checked = json.loads((quenched.path / "verify.json").read_text())
    rows = {row["quantity"]: row for row in checked["comparison"]}

    metal = rows["peak_metal_temperature"]
    assert metal["fast"] == pytest.approx(quenched.result.outputs.peak_metal_temperature, abs=0.5)
    assert metal["time"] == pytest.approx(20, abs=0.5)
    assert metal["finite_element"] < 1100
    assert rows["peak_wetted_temperature"]["finite_element"] < metal["finite_element"]
    for name in ("peak_metal_temperature", "back_temperature"):
        assert 0 < abs(rows[name]["error"]) <= abs(rows[name]["largest_error"]) < 0.04
    assert abs(rows["peak_stress"]["error"]) < 0.1
    assert not [warning for warning in checked["warnings"] if "peak metal" in warning]
    assert "largest" in shown
    assert (quenched.path / "verify.png").stat().st_size > 10_000


def test_a_settled_instant_has_the_steady_section(quenched, flight):
    instant = int(np.flatnonzero(flight.history.series("clock_has_gas"))[-1])
    steady = solve_section(quenched.case, quenched.point(instant), 4)

    assert flight.at(instant, 4).temperature.max() == pytest.approx(steady.peak_metal_temperature, abs=0.5)


def test_a_fast_model_that_is_too_cool_away_from_the_peak_is_warned_of(quenched, monkeypatch):
    history = History.of(quenched)
    lowered = history.values["metal_temperature"] - 100 * (history.values["clock_time"] == 320)
    monkeypatch.setattr(
        History, "of", lambda _: replace(history, values=history.values | {"metal_temperature": lowered})
    )
    monkeypatch.setattr(calculix, "is_installed", lambda: False)

    [warning] = [each for each in compare.verify(quenched).warnings if "peak metal" in each]
    assert "on the unsafe side" in warning
    assert warning.endswith("at 320 s.")


def test_the_face_is_cycled_between_its_heating_and_its_quench(quenched, flight, monkeypatch):
    given = []
    monkeypatch.setattr(calculix, "is_installed", lambda: True)
    monkeypatch.setattr(cyclic, "cycle", lambda *each: given.append(each) or cyclic.Strains(1e-3, 0.0))
    rows, _ = life.check(quenched.panels(), flight)

    [(_, _, first, *_, second)] = given
    across = [np.subtract(*field(np.zeros(2), np.array([-5e-4, -4.5e-3]))) for field in (first, second)]
    assert across[0] * across[1] < 0
    assert rows[0]["time"] in quenched.times


@pytest.mark.skipif(not calculix.is_installed(), reason="needs ccx")
def test_an_elastic_face_that_is_reversed_has_twice_the_range(quenched):
    def field(rise):
        return lambda _, y: 400 + rise * (y + 2.5e-3) / 4e-3

    cell, metal = cyclic.Cell(2e-3, 3e-3, 1e-3, 1e-3, 1e-3, 1e-3), quenched.case.channels.material
    one, both = (cyclic.cycle(cell, metal, field(40), 400, 0.0, reversal=x).strain_range for x in (None, field(-40)))
    assert both == pytest.approx(2 * one, rel=0.03)


def test_a_dry_plate_holds_all_the_heat_of_its_trajectory(plate):
    heat = Flight(plate.case, History.of(plate)).at(plate.points - 1, 2)

    depth = 2e-3 + (0.01**2 - np.pi * 2.5e-3**2) / 0.012
    assert mean(heat) - 293 == pytest.approx(1e6 / (8000 * 500 * depth), rel=1e-3)


def test_a_bonded_wall_is_laid_up_with_all_of_its_mass():
    settings = {"cycle.transient": True, "panel.stations": 5, "cycle.start": "5 s", "load.duration": "10 s"}
    design = case("combustor_wall", settings)
    problem = coolpanel.problem(design)
    problem.run_model()
    count = problem.get_val("clock_time").size
    values = {name: problem.get_val(name) for name in problem.model.variables}
    history = History({name: x.reshape(count, -1) for name, x in values.items() if x.size % count == 0})
    own = {name: x.ravel()[0] for name, x in values.items()} | history.at(0)
    mesh, solids = lay_up(design, own, 0)

    areas = abs(np.linalg.det(np.diff(mesh.p.T[mesh.t.T], axis=1))) / 2
    capacity = np.zeros(mesh.nelements)
    for name, solid in solids.items():
        capacity[mesh.subdomains[name]] = solid.capacity(np.array([400.0]))
    parts = ("exchanger", "structure", "coating")
    weighed = sum(own[f"{name}_mass"] * getattr(design, name).material.specific_heat(400.0) for name in parts)
    assert areas @ capacity / np.ptp(mesh.p[0]) == pytest.approx(weighed, rel=0.01)


def test_an_engine_is_checked_and_drawn_wall_by_wall(tmp_path_factory, monkeypatch):
    monkeypatch.setattr(calculix, "is_installed", lambda: False)
    document = case("scramjet_engine").document | {"cycle": {"transient": True, "start": "2 s"}}
    document["flight"]["duration"] = "0.1 s"
    wall = {"concept": "channel", "channels": CHANNELS | {"material": "GRCop-84"}, "panel": {"stations": 5}}
    document["walls"] = {"fore": wall | {"from": "0 m", "to": "1 m"}, "aft": wall | {"from": "1 m", "to": "2.1 m"}}
    document["coolant"]["circuit"] = ["aft", "fore"]
    run = analysed(tmp_path_factory, document)
    rows = {row.wall: row for row in compare.verify(run).comparison if row.quantity == "peak_metal_temperature"}

    for name, own in run.result.walls.items():
        assert rows[name].fast == pytest.approx(own.outputs.peak_metal_temperature, abs=0.5)
        assert own["from"] <= rows[name].distance <= own["to"]
        assert abs(rows[name].largest_error) < 0.06
    assert b">back<" in figures(run.path)["Temperature: the highest anywhere on the wall"]


def test_the_report_plots_the_timeline_with_its_legs(quenched, flight):
    drawn, timeline = figures(quenched.path), quenched.result.timeline
    whole = drawn["Temperature: the highest anywhere on the wall"]

    times, metal = read_off(whole, -1)
    assert times == pytest.approx(timeline.time, abs=0.3)
    assert metal == pytest.approx(timeline.peak_metal_temperature, abs=1)
    assert read_off(whole, -2)[0].min() == pytest.approx(20, abs=0.3)  # nothing leaves a dry wall
    back = next(each for each in in_time.traces(flight, 4) if each.quantity == "back_temperature")
    assert read_off(whole, 0)[1].max() == pytest.approx(back.finite_element.max(), abs=25)
    assert all(name in whole for name in (b">&lt;boost&gt; &amp; co, dry<", b">burn<", b">purge<"))
    assert read_off(drawn["Temperature: the stop, close up"], -1)[0][[0, -1]] == pytest.approx([320, 330], abs=0.05)
    assert read_off(drawn["Coolant flow"])[1][[0, -1]] == pytest.approx([0, 4], abs=0.02)
    assert "Heat flux: &lt;boost&gt; &amp; co, at 20 s, its hottest instant" in drawn


def test_the_report_marks_the_instant_of_the_worst_limit(quenched):
    picture = figures(quenched.path)["Worst usage, of the limits that vary"]
    worst = max((limit for limit in quenched.result.limits if "time" in limit), key=lambda limit: limit.usage)

    assert f"1: {worst.name.replace('_', ' ')}, at {worst.time:.4g} s".encode() in picture
    assert read_off(picture)[1].max() == pytest.approx(worst.usage, abs=0.01)


def test_the_rows_of_a_trajectory_are_not_legs_in_the_report(plate):
    heat = figures(plate.path)["Heat"]

    assert b">dry<" in heat
    assert b"at 4" not in heat
    assert np.trapezoid(*read_off(heat, -1)[::-1]) == pytest.approx(1000, rel=0.01)
