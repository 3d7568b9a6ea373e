"""Calibration, against readings that were made with known factors."""

import json
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import coolpanel
from coolpanel.drivers.calibration.article import Article
from coolpanel.drivers.calibration.calibrate import Fit
from coolpanel.drivers.calibration.estimate import estimate
from coolpanel.drivers.calibration.rows import interpolated, rows_of
from coolpanel.drivers.uncertainty.as_built import AsBuilt
from coolpanel.inputs.case import from_document, read_document
from coolpanel.inputs.files.readings import Readings, read_readings
from tests.inputs.every_key import NOZZLE, small
from validation import ROOT

RIG = ROOT / "examples" / "rig"
GAS, WATER, FRICTION = "load.heat_transfer_coefficient", "coolant.heat_transfer_factor", "coolant.friction_factor"
TRUTH = {GAS: 1.15, WATER: 0.85, FRICTION: 1.3}
TRUE_VALUES = TRUTH | {GAS: "1035 W/m^2/K"}
POINTS = {
    "cycle.transient": False,
    "mission": [{"name": f"point {n}", "flow": f"{x} kg/s/m^2"} for n, x in enumerate((9, 12, 18), 1)],
}


def rig(settings=()):
    return from_document(read_document(RIG / "wall.toml")[0], POINTS | dict(settings))


def logged(case, path="log.csv", offsets=None, start=None):
    """What its sensors should read, in a file."""
    result = coolpanel.analyze(case, start=start)
    columns = {"time [s]": result.timeline.time} if "timeline" in result else {}
    for name, values in result.sensors.items():
        columns[f"{name} [{result.units[f'sensors.{name}']}]"] = np.add(values, (offsets or {}).get(name, 0))
    np.savetxt(path, np.transpose(list(columns.values())), delimiter=",", header=",".join(columns), comments="")
    return path


def values(found):
    return {key: factor.value for key, factor in found.factors.items()}


def test_the_command_finds_the_factors_and_its_case_reads_as_the_article_did(cli):
    Path("rig.toml").write_text(rig().text)
    arguments = ["calibrate", "rig.toml", "--data", logged(rig(TRUE_VALUES)), "--out", "fitted", "--fit", *TRUTH]
    found = json.loads(cli(*arguments, "--json").stdout)
    assert {key: x["value"] for key, x in found["factors"].items()} == pytest.approx(TRUTH, rel=1e-5)
    assert found["warnings"] == [] and np.abs(found["residuals"]["tc1"]).max() < 1e-3
    fitted, truth = coolpanel.open_run("fitted"), coolpanel.analyze(rig(TRUE_VALUES))
    for name, read in truth.sensors.items():
        assert fitted.result.sensors[name] == pytest.approx(read, rel=1e-6)
    assert "Calibration" in Path("fitted/report.html").read_text(encoding="utf-8")
    assert set(json.loads(cli("risk", "fitted", "--samples", 64, "--json").stdout)["scatter"]) == set(TRUTH)
    assert "already holds" in cli(*arguments, status=2).stderr


def test_the_fitted_case_scatters_as_the_fit_says():
    found = coolpanel.calibrate(rig(), logged(rig(TRUE_VALUES)), list(TRUTH))
    built = AsBuilt(found.case, 4)
    built.excesses(built.sizes_in(built.model.value), np.r_[np.zeros((1, 3)), np.eye(3)])
    numbers = np.array([built.model.value(built.inputs[key]).reshape(4, -1)[:, 0] for key in TRUTH])
    moves = numbers[:, 1:] / numbers[:, :1] - 1
    shares = np.array([x.deviation / x.value for x in found.factors.values()])
    correlations = np.array([list(row.values()) for row in found.correlations.values()])
    assert abs(correlations[0, 1]) > 0.3
    assert moves @ moves.T == pytest.approx(correlations * np.outer(shares, shares), rel=1e-4)


def test_the_intervals_cover_the_truth_as_often_as_they_claim():
    """150 tests of three factors. A share of 450 has a standard error near 0.025 at 68 %, and 0.012 at 95 %."""
    case, random = rig({"limits.hot_streak": False, "limits.flow_stability": False}), np.random.default_rng(0)
    article, scores, alarms = Article(case, list(TRUTH), {}), [], 0
    errors = np.array([sensor.deviation[0] for sensor in case.sensors.values()])
    for _ in range(150):
        truth = random.normal(0, 0.1, 3)
        noisy = random.normal(article.readings(truth), errors)
        readings = Readings(dict(zip(case.sensors, noisy.T, strict=True)), None, None, "")
        found = Fit(article, case.sensors, readings, rows_of(readings, case)).solve()
        deviations = np.exp(found.logarithms) * np.sqrt(np.diag(found.covariance(found.widening(False))))
        scores += list(abs(np.exp(found.logarithms) - np.exp(truth)) / deviations)
        alarms += not found.is_consistent
    assert np.mean(np.less(scores, 1)) == pytest.approx(0.683, abs=0.06)
    assert np.mean(np.less(scores, 1.96)) == pytest.approx(0.95, abs=0.03)
    assert alarms <= 2


@pytest.mark.parametrize(("persistence", "size"), [(0.0, 1.0), (0.9, 1.0), (0.0, 3.0)])
def test_they_still_cover_it_when_a_logs_noise_runs_together_or_is_understated(persistence, size):
    from scipy.signal import lfilter

    random, slope, scores = np.random.default_rng(1), np.linspace(5, 20, 600)[:, None], []
    for _ in range(300):
        noise = size * lfilter([np.sqrt(1 - persistence**2)], [1, -persistence], random.normal(size=700))[100:]
        bounds = np.array([-4.0]), np.array([4.0])
        found = estimate(lambda x, noise=noise: slope @ x - noise, lambda: slope, np.repeat([0, 1], 300), bounds)
        scores.append(abs(found.logarithms[0]) / np.sqrt(found.covariance(found.widening(True))[0, 0]))
    assert np.mean(np.less(scores, 1.96)) == pytest.approx(0.95, abs=0.04)


def test_the_derivatives_are_those_of_the_readings():
    article = Article(rig(), [*TRUTH, "channels.material.conductivity", "channels.height", "sensors.tc2.depth"], {})
    at, step = np.linspace(-0.1, 0.1, 6), 1e-4 * np.eye(6)
    differences = [(article.readings(at + x) - article.readings(at - x)) / 2e-4 for x in step]
    read = article.readings(at)[..., None]
    assert article.derivatives()[1] / read == pytest.approx(np.moveaxis(differences, 0, -1) / read, rel=1e-4, abs=1e-6)


def test_the_examples_log_gives_the_factors_that_made_it():
    found = coolpanel.calibrate(coolpanel.load(RIG / "wall.toml"), RIG / "log.csv", list(TRUTH), out="fitted")
    assert all(abs(x.value - TRUTH[key]) < 2 * x.deviation < 0.03 for key, x in found.factors.items())
    assert found.warnings == [] and len(found.times) == 32


def test_a_log_is_compared_between_the_instants_and_not_across_a_jump():
    instants = np.r_[0, np.geomspace(0.004, 5, 22), 5 + np.geomspace(0.004, 5, 22)]
    jumps, times = np.isin(np.arange(45), (0, 1, 23)), np.linspace(0.01, 10, 200)

    def exact(t):
        return np.where(t <= 5, 1 - np.exp(-t), 3 * np.exp(5 - t))

    assert interpolated(instants, jumps, times, exact(instants)) == pytest.approx(exact(times), abs=0.01)


def test_factors_that_stand_in_for_each_other_are_named():
    alone = {"mission": [{"name": "only"}], "sensors": {"tc": rig().document["sensors"]["tc1"]}}
    found = coolpanel.calibrate(rig(alone), logged(rig(alone | TRUE_VALUES)), [GAS, WATER])
    assert any(f"cannot tell {GAS} and {WATER} apart" in warning for warning in found.warnings)
    assert min(factor.deviation for factor in found.factors.values()) > 0.2
    assert abs(found.residuals.tc[0]) < 0.1


@pytest.mark.parametrize("faulty", [{"tc1": 25.0}, {"tc3": -12.0}, {"tc1": 25.0, "tc4": -30.0}])
def test_a_sensor_that_disagrees_is_named(faulty):
    more = {f"sensors.tc{n}": rig().document["sensors"]["tc1"] | {"position": f"{70 * n - 50} mm"} for n in (3, 4, 5)}
    found = coolpanel.calibrate(rig(more), logged(rig(more | TRUE_VALUES), offsets=faulty), list(TRUTH))
    named = [warning for warning in found.warnings if "disagrees with the rest" in warning]
    assert sorted(warning.split()[2] for warning in named) == list(faulty)
    assert all(f"{GAS} 1.15" in warning or f"{GAS} 1.14" in warning for warning in named)


def test_a_curve_a_profile_and_each_legs_own_value_are_all_written_into_the_case():
    def article(gas, conductivity):
        base = from_document(small("channel")).channels.material.curves["conductivity"]
        curve = [[f"{t} K", f"{conductivity * k} W/m/K"] for t, k in zip(base.temperatures, base.values, strict=True)]
        settings = {
            "load.heat_transfer_coefficient": [["0 m", f"{400 * gas} W/m^2/K"], ["0.5 m", f"{500 * gas} W/m^2/K"]],
            "coolant.flow": "2 kg/s/m^2",
            "mission": [{"name": "a.1"}, {"name": "b", "heat_transfer_coefficient": f"{50 * gas} Btu/h/ft^2/degR"}],
            "sensors": {name: x | {"error": "0.01 %"} for name, x in rig().document["sensors"].items()},
        }
        return from_document(
            small("channel"), settings | ({"channels.material.conductivity": curve} if conductivity != 1 else {})
        )

    truth = article(1.1, 0.8)
    found = coolpanel.calibrate(article(1, 1), logged(truth), [GAS, "channels.material.conductivity"])
    assert list(values(found).values()) == pytest.approx([1.1, 0.8], rel=1e-5)
    assert found.case.document["mission"][1]["heat_transfer_coefficient"].endswith(" Btu/h/ft^2/degR")
    assert coolpanel.analyze(found.case).sensors.tc1 == pytest.approx(coolpanel.analyze(truth).sensors.tc1)
    assert any("channels.height" in warning and "start value" in warning for warning in found.warnings)


def test_the_folder_is_of_the_sizes_that_were_fitted_though_their_starts_follow_the_load():
    case = from_document(small("channel"), {"sensors.tc1": rig().document["sensors"]["tc1"]})
    Path("log.csv").write_text("tc1 [K]\n900\n")
    coolpanel.calibrate(case, "log.csv", [GAS], out="fitted")
    assert coolpanel.open_run("fitted").result.sensors.tc1 == pytest.approx([900])


def test_an_engine_is_calibrated_at_the_sizes_of_a_run():
    sensors = {f"tc{x}": {"quantity": "metal_temperature", "position": f"0.{x} m", "error": "1 %"} for x in (2, 7, 9)}
    settings = {"walls.combustor": NOZZLE | {"from": "0 m", "to": "0.5 m"}, "walls.nozzle": NOZZLE, "sensors": sensors}
    case = from_document(small("engine"), settings)
    coolpanel.analyze(case.changed({"walls.nozzle.channels.height": "2 mm"}), "built")
    data = logged(case.changed({"duct.heating_factor": 1.2}), start="built")
    found = coolpanel.calibrate(case, data, ["duct.heating_factor"], start="built")
    assert values(found) == pytest.approx({"duct.heating_factor": 1.2}, rel=1e-5) and found.warnings == []


@pytest.mark.parametrize(
    "text",
    [
        "time [s],tc1 [K],tap [kPa]\n0,300,600\n1,,601\n2,310.5,602\n",
        "Rig 4, run 12\n\nZeit;tc1;spare;tap\ns;°C;V;bar\n0;26,85;1;6\n1;NaN;1;6,01\n2;37,35;1;6,02\n",
        "# t_ms\tTC1_degF\ttap, MPa\n0\t80.33\t0.6\n1000\tOPEN\t0.601\n2000\t99.23\t0.602\n",
        "time,tc1,tap\n0:00:00,300 K,600 kPa\n0:00:01,#N/A,601 kPa\n0:00:02,310.5 K,602 kPa\n",
        "workbook",
    ],
)
def test_a_log_is_read_in_any_of_the_usual_forms(text):
    Path("log").write_text(text, encoding="utf-8")
    if text == "workbook":
        book = openpyxl.Workbook()
        for row in (["time (s)", "tc1 (K)", "tap (kPa)"], [0, 300, 600], [1, None, 601], [2, 310.5, 602]):
            book.active.append(row)
        book.save("log")
    found = read_readings(Path("log"), {"tc1": "K", "tap": "Pa"})
    assert found.times == pytest.approx([0, 1, 2])
    assert found.values["tc1"] == pytest.approx([300, np.nan, 310.5], nan_ok=True)
    assert found.values["tap"] == pytest.approx([6e5, 6.01e5, 6.02e5])


def test_rows_may_name_their_legs_in_any_order():
    read = coolpanel.analyze(rig({WATER: 0.9})).sensors.tc1
    Path("log.csv").write_text(f"leg,tc1 [K]\npoint 3,{read[2]}\npoint 1,{read[0]}\npoint 3,{read[2]}\n")
    found = coolpanel.calibrate(rig(), "log.csv", WATER)
    assert values(found) == pytest.approx({WATER: 0.9}, rel=1e-5)
    assert any("sensors.tc2, sensors.water, sensors.tap: no readings" in warning for warning in found.warnings)


THREE = "tc1 [K]\n380\n370\n360\n"


@pytest.mark.parametrize(
    ("text", "fit", "words"),
    [
        ("tc1\n380\n370\n360\n", WATER, "'tc1' has no unit"),
        ("a [K],b [K]\n380,1\n370,2\n", WATER, "no column is headed by a sensor's name"),
        ("tc1 [K],tc1 [degC]\n380,107\n", WATER, "the columns 1, 2 are all 'tc1'"),
        ("tc1 [K]\n380\n370\n", WATER, "it has 2 rows, and this case has 3 steady legs"),
        ("time [s],tc1 [K]\n0,380\n1,370\n", WATER, "set cycle.transient = true"),
        ("tc1 [K]\n380\n-9999\n360\n", WATER, "line 3: tc1: '-9999' is not above absolute zero"),
        ("tc1 [MPa]\n380\n370\n360\n", WATER, "wrong for a temperature"),
        ("leg,tc1 [K]\npoint 7,380\n", WATER, "no leg 'point 7'"),
        ("", WATER, "--data log.csv"),
        (THREE, "coolant.heat_transfer_facter", "heat_transfer_factor"),
        (THREE, "channels.roughness", "it is zero"),
        (THREE, "coolant.orifice", "this size is free"),
        (THREE, "limits.inlet_pressure", "none of the readings feels this"),
        (THREE, f"{WATER},{WATER}", "moves this already"),
    ],
)
def test_bad_input_is_refused_in_words_and_leaves_nothing(text, fit, words, cli):
    Path("rig.toml").write_text(rig().text)
    Path("log.csv").write_text(text)
    assert words in cli("calibrate", "rig.toml", "--data", "log.csv", "--fit", fit, "--out", "out", status=2).stderr
    assert not Path("out").exists()


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([[GAS, WATER, 1.5]], "not a correlation"),
        ([[GAS, "load.duration", 0.5]], "is not in uncertainty.scatter"),
        ([[GAS, WATER, 0.5], [WATER, GAS, 0.4]], "paired twice"),
        ([[GAS, WATER, 0.9], [GAS, FRICTION, 0.9], [WATER, FRICTION, -0.9]], "contradict each other"),
    ],
)
def test_correlations_that_cannot_be_are_refused(rows, words):
    with pytest.raises(coolpanel.InputError, match=words):
        rig({"uncertainty.scatter": dict.fromkeys(TRUTH, "5 %"), "uncertainty.correlations": rows})
