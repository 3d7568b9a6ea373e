"""What the report draws, read from its SVG."""

import base64
import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import coolpanel
from coolpanel.results.pages import svg
from validation import case

SVG = "{http://www.w3.org/2000/svg}"


def figures(folder):
    page = Path(folder, "report.html").read_text(encoding="utf-8")
    return {caption: base64.b64decode(data) for caption, data in re.findall(r'alt="(.*?)" src=".*?,(.*?)"', page)}


def read_off(picture, line=0):
    """A line's points, by the ticks' labels, as a reader with a ruler would find them."""
    root, ticks = ElementTree.fromstring(picture), {"middle": [], "end": []}
    for text in root.iter(f"{SVG}text"):
        if re.fullmatch(r"[-+.e\d]+", text.text or "") and text.get("text-anchor") in ticks:
            x, y = map(float, re.findall(r"[\d.]+", text.get("transform")))
            ticks[text.get("text-anchor")].append((x if text.get("text-anchor") == "middle" else y, float(text.text)))
    lines = [each for each in root.iter(f"{SVG}polyline") if each.get("stroke-width") == "2"]
    points = np.array(lines[line].get("points").split(), float).reshape(-1, 2)
    return [np.polyval(np.polyfit(*np.transpose(each), 1), x) for each, x in zip(ticks.values(), points.T, strict=True)]


@pytest.mark.parametrize("scale", [1e-7, 1.0, -3e8])
def test_a_chart_reads_back_as_its_data(scale):
    x, y = np.array([0.0, 3.0, 9.5, 10.0, 11.0]), scale * np.array([2.0, 5.0, 3.0, np.nan, 4.0])
    across, up = read_off(svg.chart("<x>", "y & z", {"": (x, y)}))
    assert across == pytest.approx([0, 3, 9.5], abs=0.01)
    assert up / scale == pytest.approx([2, 5, 3], abs=0.01)


@pytest.mark.parametrize("y", [[0.0, 0.0], [7.0, 7.0], [np.nan, np.inf]])
def test_a_chart_of_a_constant_or_of_nothing_is_still_a_picture(y):
    assert b"nan" not in ElementTree.tostring(ElementTree.fromstring(svg.chart("x", "y", {"": ([0, 1], y)})))


def test_usage_along_the_panel_peaks_at_the_limits_usage(wall_run, wall):
    usages = {limit.name.replace("_", " "): limit.usage for limit in wall.limits}
    picture = next(picture for caption, picture in figures(wall_run).items() if caption.startswith("Usage"))
    labels = [text.text for text in ElementTree.fromstring(picture).iter(f"{SVG}text") if text.text in usages]
    assert labels
    for line, label in enumerate(labels):
        assert read_off(picture, line)[1].max() == pytest.approx(usages[label], abs=0.005)


def test_a_long_mission_is_plotted_against_time_and_only_its_worst_legs_along_the_panel():
    legs = [{"name": str(i), "duration": f"{i} s", "heat_flux": f"{10 + i} kW/m^2"} for i in range(1, 31)]
    result = coolpanel.analyze(case("tube_plate", {"mission": legs}), "run")
    drawn = figures("run")
    times, flows = read_off(drawn["Coolant flow"])
    assert times[-3:] == pytest.approx([435, 435, 465], abs=0.5)
    assert flows[::2] == pytest.approx([leg.outputs.coolant_flow for leg in result.legs], rel=0.01)
    assert {"Peak temperature", "Worst usage, of the limits that vary", "Temperature: leg 30"} < set(drawn)
    assert sum(caption.startswith("Temperature") for caption in drawn) <= 2


def test_the_report_ranks_the_sensitivities_and_gains_the_risk(cli):
    result = coolpanel.optimize(case("tube_plate"), "run")
    (picture,) = (picture for caption, picture in figures("run").items() if "move the optimum" in caption)
    strongest = max(result.sensitivities, key=lambda key: abs(result.sensitivities[key]))
    labels = [text.text for text in ElementTree.fromstring(picture).iter(f"{SVG}text") if ": " in text.text]
    assert labels[0] == f"{strongest}: {result.sensitivities[strongest]:.3g}"
    assert "Reliability" not in Path("run/report.html").read_text(encoding="utf-8")
    cli("risk", "run", "--set", "uncertainty.scatter.load.heat_transfer_coefficient=5 %")
    assert "Reliability 0." in Path("run/report.html").read_text(encoding="utf-8")
    assert any("chance of breaking" in caption for caption in figures("run"))


def lines_of(picture):
    return [each for each in ElementTree.fromstring(picture).iter(f"{SVG}polyline") if each.get("stroke-width") == "2"]


def test_every_plots_peak_is_its_tables_in_a_wall_that_fails():
    legs = [{"name": "a brief boost", "duration": "1 s", "heat_flux": "25 MW/m^2"}, {"name": "cruise"}]
    height = [["0 m", "2 mm"], ["0.3 m", "8 mm"], ["0.4 m", "2 mm"]]
    settings = {"mission": legs, "channels.height": height, "coolant.flow": "20 kg/s/m^2"}
    settings["coolant.inlet_temperature"] = "293 K"  # so that it is plotted in kelvin
    result = coolpanel.analyze(case("water_rig", settings), "run")
    drawn, usages = figures("run"), {limit.name.replace("_", " "): limit.usage for limit in result.limits}

    def peak(caption):
        return max(read_off(drawn[caption], line)[1].max() for line in range(len(lines_of(drawn[caption]))))

    page = Path("run/report.html").read_text(encoding="utf-8")
    pictures = [base64.b64decode(data) for data in re.findall(r'alt="Usage.*?" src=".*?,(.*?)"', page)]
    plotted = {
        label: read_off(picture, line)[1].max()
        for picture in pictures
        for line, label in enumerate(
            x.text for x in ElementTree.fromstring(picture).iter(f"{SVG}text") if x.text in usages
        )
    }
    assert max(plotted.values()) > 3
    assert plotted == pytest.approx({label: usages[label] for label in plotted}, abs=0.003 * max(plotted.values()))
    assert peak("Worst usage, of the limits that vary") == pytest.approx(max(usages.values()), rel=0.005)
    assert peak("Peak temperature") == pytest.approx(result.outputs.peak_surface_temperature, rel=0.005)
    assert peak("Temperature: a brief boost") == pytest.approx(result.outputs.peak_metal_temperature, rel=0.005)
    assert peak("Coolant flow") == pytest.approx(result.outputs.coolant_flow, rel=0.005)
    assert b"a brief boost" in drawn["Coolant flow"] and b"cruise" in drawn["Coolant flow"]
    worst = max((limit for limit in result.limits if "position" in limit), key=lambda limit: limit.usage)
    assert f"drawn where it fails, {1e3 * worst.position:.4g} mm" in page


def test_a_line_that_would_hide_another_is_dashed():
    x = np.linspace(0, 1, 5)
    lines = {"a": (x, x), "apart": (x, 2 - x), "b": (x[::-1], x[::-1] + 1e-3), "c": (x, x)}
    dashes = [line.get("stroke-dasharray") for line in lines_of(svg.chart("x", "y", lines))]
    assert dashes[:2] == ["none", "none"] and len(set(dashes[1:])) == 3


def test_the_risk_curve_leaves_out_limits_that_sit_at_one(wall_run):
    found = coolpanel.risk(wall_run, {"uncertainty.scatter.coating.material.elastic_modulus": "10 %"}, 64)
    whole, moved = (np.array(found[name])[:, 1] for name in ("worst_usage", "worst_moved_usage"))
    assert whole.min() > 0.999 and moved.min() < 0.95
