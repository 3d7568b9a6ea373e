"""In time, a trajectory's free flow is sized at a few rows and is linear between them."""

import json

import numpy as np
import pytest

import coolpanel
from coolpanel.groups.assembly.model import problem
from coolpanel.inputs.case import from_document
from tests.inputs.every_key import small

TIMES = np.r_[0, 1, 3, 4, 8, 9, 12, 17, 18, 20, 25, 30.0]
HEATING = np.array([2, 2, 2, 2, 2, 2, 2, 9, 2, 2, 2, 2]) * 100.0
WALL = {
    "concept": "channel",
    "panel": {"length": "0.3 m", "width": "0.2 m", "stations": 5},
    "load": {"recovery_temperature": "1500 K", "duration": "2.5 s"},
    "coolant": {"fluid": "helium", "inlet_temperature": "290 K", "outlet_pressure": "3 MPa"},
    "channels": {"material": "Inconel 625", "width": "1 mm", "height": "1 mm", "web_thickness": "1 mm"},
    "limits": {"rules": "steady", "metal_temperature": "700 K"},
    "cycle": {"transient": True, "flow_points": 4},
}
FLOWS = [f"mission.r{row}.flow" for row in range(len(TIMES))]


def flight(settings=(), times=TIMES):
    rows = [
        {"name": f"r{row}", "time": f"{time} s", "heat_transfer_coefficient": f"{heating} W/m^2/K"}
        for row, (time, heating) in enumerate(zip(times, HEATING, strict=True))
    ]
    return from_document(WALL | {"mission": rows}, {"channels.face_thickness": "0.5 mm"} | dict(settings))


def sized_rows(case):
    return [FLOWS.index(key) for scale in case.plan().sizes.values() for key in scale.keys if key in FLOWS]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    coolpanel.optimize(flight(), folder := tmp_path_factory.mktemp("scheduled"))
    return coolpanel.open_run(folder)


def test_the_flow_is_linear_in_time_between_its_points_and_every_row_has_it(run):
    result, knots = run.result, sized_rows(flight())
    assert result.status == "optimal" and len(knots) == 4 and {0, 7, 11} < set(knots)  # the ends, and the spike
    assert [key for key in result.design if key in FLOWS] == FLOWS
    flows = np.array([result.design[key] for key in FLOWS])
    assert flows == pytest.approx(np.interp(TIMES, TIMES[knots], flows[knots]))
    assert result.timeline.coolant_flow == pytest.approx(np.interp(result.timeline.time, TIMES, flows))
    assert result.mass.fuel == pytest.approx(np.trapezoid(flows, TIMES))


def test_the_rows_that_a_result_lists_give_that_result_when_they_are_fixed(run):
    fixed = {key: f"{run.result.design[key]!r} kg/s/m^2" for key in FLOWS}
    again = coolpanel.analyze(flight(fixed))
    assert again.timeline.peak_metal_temperature == pytest.approx(run.result.timeline.peak_metal_temperature)
    assert any(each.startswith("cycle.flow_points: given, but without effect") for each in again.warnings)


def test_a_row_that_differs_from_its_neighbours_is_a_point_and_so_are_they():
    two = {"cycle.flow_points": 2}
    assert sized_rows(flight(two)) == [0, 11]
    assert sized_rows(flight(two | {"coolant.flow": {"min": "0.01 kg/s/m^2", "max": "2 kg/s/m^2"}})) == [0, 11]
    for own in ("0 kg/s/m^2", "1 kg/s/m^2", {"min": "1 kg/s/m^2", "max": "2 kg/s/m^2"}):
        assert sized_rows(flight(two | {"mission.r4.flow": own})) == [0, 3, 4, 5, 11]
    assert sized_rows(flight(two, np.where(TIMES == 9, 8, TIMES))) == [0, 4, 5, 11]  # a jump
    assert sized_rows(flight({"cycle.flow_points": 12})) == list(range(12))


def test_the_derivatives_at_its_points_are_those_of_the_whole_flight():
    built = problem(flight({"cycle.start": "2 s"}), complex_step=True)
    built.run_model()
    found = built.check_totals(["total_mass", "metal_temperature_usage"], method="cs", out_stream=None)
    assert len(found) == 2 * 4
    for each in found.values():
        exact = each["J_fwd" if "J_fwd" in each else "J_rev"]
        assert exact == pytest.approx(each["J_fd"], rel=1e-6, abs=1e-9) and abs(exact).max() > 0


def test_an_analysis_says_when_it_cannot_keep_the_flows_of_an_earlier_run(run, tmp_path):
    coolpanel.analyze(flight({"cycle": {"transient": False}}), tmp_path / "steady")

    def said(earlier, settings=()):
        return [x for x in coolpanel.analyze(flight(settings), start=earlier).warnings if "rows' flows" in x]

    assert "Set it to 12 to keep them all" in said(tmp_path / "steady")[0]
    assert said(tmp_path / "steady", {"cycle.flow_points": 12}) == said(run.path) == []


def test_the_other_commands_take_a_scheduled_run(run, cli):
    scatter = 'uncertainty.scatter={"coolant.flow" = "5 %"}'
    risk = json.loads(cli("risk", run.path, "--set", scatter, "--samples", 64, "--json").stdout)
    assert 0.3 < risk["reliability"] < 0.7  # it is on its limit, and less flow is as likely as more
    assert all(abs(row["error"]) < 0.1 for row in json.loads(cli("verify", run.path, "--json").stdout)["comparison"])


def test_an_engines_flow_is_scheduled_too():
    rows = [{"name": f"r{n}", "time": f"{n} s", "duration": "0.8 s", "mach": 8 + n / 10} for n in range(5)]
    settings = {"mission": rows, "cycle": {"transient": True, "flow_points": 2}}
    engine = from_document(small("engine"), settings).without("coolant.mass_flow")
    result = coolpanel.analyze(engine)
    flows = [result.design[f"mission.r{n}.mass_flow"] for n in range(5)]
    assert [key for key in result.ranges if "mass_flow" in key] == ["mission.r0.mass_flow", "mission.r4.mass_flow"]
    assert flows == pytest.approx(np.linspace(flows[0], flows[-1], 5)) and flows[0] != flows[-1]
