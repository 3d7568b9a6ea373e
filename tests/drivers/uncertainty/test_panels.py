"""Risk and reliability on real panels, against analysing each sample as a case of its own."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import norm, qmc

import coolpanel
from coolpanel.components.goals import usage
from coolpanel.drivers.searching.search import Designs
from coolpanel.drivers.uncertainty.as_built import AsBuilt
from validation import case

LEGS = [{"name": "cruise"}, {"name": "dash", "heat_flux": "2000 kW/m^2", "pressure": "600 kPa"}]


def worst_by_limit(built, excesses):
    return {name: usage(excesses[built.limit_of_row == name].max()) for name in built.model.plan.limits}


def test_a_sample_is_the_case_with_those_values_and_the_flow_as_designed():
    """The flow was set by an outlet temperature. A key of [load] also scatters in a leg that gives its own."""
    given = {"mission": LEGS, "load.heat_flux": "1500 kW/m^2", "structure.face_thickness": {"start": "1 mm"}}
    scatter = {
        "load.heat_flux": "10 %",
        "mission.dash.pressure": "50 kPa",
        "structure.face_thickness": "0.1 mm",
        "seals.material.density": "1 %",
        "beams.material.yield_strength": "5 %",
    }
    whole = case("cr1650_bonded", given | {"uncertainty.scatter": scatter})
    nominal, built = Designs(whole), AsBuilt(whole, 2)
    nominal.run()
    draws = np.array([[1.0, -2.0, -1.0, 1.0, -2.0], np.zeros(5)])
    drawn, undrawn = built.excesses(built.sizes_in(nominal.model.value), draws)
    assert undrawn == pytest.approx(nominal.rows(nominal.constraints)[0], abs=1e-6)

    flows = [f"{flow} kg/s/m^2" for flow in nominal.model.value("coolant_flow")]
    legs = [
        LEGS[0] | {"flow": flows[0]},
        LEGS[1] | {"flow": flows[1], "heat_flux": "2200 kW/m^2", "pressure": "500 kPa"},
    ]
    curve = whole.beams.material.curves["yield_strength"]
    assert len(curve.values) == 1
    moved = {
        "coolant.flow": flows[0],
        "mission": legs,
        "load.heat_flux": "1650 kW/m^2",
        "structure.face_thickness": "0.9 mm",
        "beams.material.yield_strength": f"{0.9 * curve.values[0]} Pa",
    }
    alone = coolpanel.analyze(case("cr1650_bonded", moved))
    assert worst_by_limit(built, drawn) == pytest.approx({each.name: each.usage for each in alone.limits}, rel=1e-6)


def test_the_slopes_of_a_sample_are_those_of_its_values():
    scatter = {"load.heat_transfer_coefficient": "10 %", "coolant.flow_per_channel": "5 %", "channels.height": "0.1 mm"}
    whole = case("kerosene_channels", {"uncertainty.scatter": scatter | {"channels.material.conductivity": "5 %"}})
    nominal, built, random = Designs(whole), AsBuilt(whole, 2), np.random.default_rng(0)
    nominal.run()
    sizes, draws = built.sizes_in(nominal.model.value), random.normal(size=(2, 4))
    built.excesses(sizes, draws)
    (by_size, by_draw), step, turn = built.derivatives(), 1e-5 * sizes * random.normal(size=len(sizes)), 1e-4 * draws[0]
    change = built.excesses(sizes + step, draws + turn) - built.excesses(sizes - step, draws - turn)
    assert change / 2 == pytest.approx(by_size @ step + by_draw @ turn, rel=1e-3, abs=1e-9)


@pytest.mark.slow
def test_plain_sampling_through_analyze_finds_the_reliability_that_was_asked_for():
    scatter = {"load.heat_transfer_coefficient": "10 %", "coolant.inlet_temperature": "10 K"}
    plate = case("tube_plate", {"uncertainty": {"reliability": 0.9, "scatter": scatter}})
    result = coolpanel.optimize(plate, "run")
    assert (result.status, result.risk.reliability) == ("optimal", pytest.approx(0.91, abs=0.01))

    def holds(heating, warmth):
        moved = {
            "load.heat_transfer_coefficient": f"{plate.load.heat_transfer_coefficient.values[0] * heating} W/m^2/K",
            "coolant.inlet_temperature": f"{plate.coolant.inlet_temperature + warmth} K",
        }
        return coolpanel.analyze(case("tube_plate", moved), start="run").within_limits

    draws = norm.ppf(qmc.Sobol(2, rng=7).random(64), [1.0, 0.0], [0.1, 10.0])
    assert 0.88 <= np.mean([holds(*draw) for draw in draws]) <= 0.94


def test_the_shipped_case_is_sized_and_a_larger_sample_agrees(wall):
    result = coolpanel.optimize(case("reliable_wall"), "run")
    least, most = coolpanel.risk("run", samples=4096).interval
    assert (result.status, result.risk.target) == ("optimal", 0.99)
    assert least < result.risk.reliability < most
    assert 0.99 <= result.risk.reliability < 0.993
    assert 1.05 < result.mass.total / wall.mass.total < 1.3


def test_the_command_takes_a_scatter_that_the_case_lacks(cli, wall_run):
    shutil.copytree(wall_run, "run")
    assert "nothing in its case scatters" in cli("risk", "run", status=2).stderr
    more = ("--set", "uncertainty.scatter.load.pressure=5 %", "--set", "uncertainty.scatter.load.duration=50 %")
    done = cli("risk", "run", *more, "--samples", 256, "--json")
    found = json.loads(done.stdout)
    # The optimum lies on limits that any more pressure breaks, and no limit knows the duration.
    assert found["reliability"] == pytest.approx(0.5, abs=0.01)
    assert found["causes"] == pytest.approx({"load.pressure": 1, "load.duration": 0}, abs=1e-3)
    assert "safety_factor of 1.5 still applies" in done.stderr
    assert json.loads(Path("run/risk.json").read_text()) == found
    assert "Reliability 0.50" in Path("run/report.html").read_text(encoding="utf-8")
    assert "plays no part" not in done.stderr
    unused = cli("risk", "run", "--set", "uncertainty.scatter.load.heat_flux=5 %", status=2)
    assert "uncertainty.scatter.load.heat_flux: this case gives it no value" in unused.stderr
