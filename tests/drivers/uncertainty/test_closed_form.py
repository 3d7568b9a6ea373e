"""Risk and reliability on two ties, each under a load of its own, whose answers are known in closed form."""

import json
from importlib.metadata import EntryPoint
from pathlib import Path

import numpy as np
import openmdao.api as om
import pytest
from scipy.optimize import minimize_scalar
from scipy.stats import norm

import coolpanel
from coolpanel import plugins
from coolpanel.components.piece import Piece
from coolpanel.components.variables import length, mass, point, usage
from coolpanel.drivers.searching.optimality import Optimality
from coolpanel.drivers.uncertainty import reliability
from coolpanel.groups.concept import Concept
from coolpanel.inputs import keys
from coolpanel.inputs.case import from_document
from coolpanel.inputs.table import Table, table

DENSITIES = 9000.0, 1000.0


class Ties(Piece):
    """Each holds while it is as thick as its load. The first is the heavier."""

    variables = {
        **{name: length(0.01, name) for name in ("first", "second", "first_load", "second_load")},
        **{f"{name}_usage": usage(name) for name in ("first", "second", "ratio")},
        "ratio": point("unitless", 9.0, "ratio"),
        "mass": mass("ties"),
    }

    def equations(self, v):
        return {
            "first_usage": v.first_load / v.first,
            "second_usage": v.second_load / v.second,
            "ratio_usage": v.first_load / v.second_load / v.ratio,
            "mass": DENSITIES[0] * v.first + DENSITIES[1] * v.second,
        }


class TiesTable(Table):
    first: keys.Size = keys.size("first", "1 mm", "20 mm", "100 mm")
    second: keys.Size = keys.size("second", "1 mm", "20 mm", "100 mm")
    first_load: float = keys.quantity("m", "first load", "10 mm")
    second_load: float = keys.quantity("m", "second load", "10 mm")
    ratio: float = keys.quantity("", "a rule of proportion between the loads", 1.0)


class TwoTies(Concept):
    ties: TiesTable = table(TiesTable, "ties", {})

    def wire(self, plan):
        plan.add("ties", f"{__name__}:Ties")
        plan.usages("ties", "first", "second", "ratio")
        plan.proportions("ties_ratio")
        plan.constants["coolant_flow"] = 0.0
        plan.parts["structure"].append("ties_mass")
        plan.roll_up()


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    point = EntryPoint("ties", f"{__name__}:TwoTies", "coolpanel.concepts")
    monkeypatch.setitem(plugins.available("concepts"), "ties", point)


def ties(settings=(), **scatter):
    load = {"heat_transfer_coefficient": "1 W/m^2/K", "recovery_temperature": "300 K", "duration": "1 s"}
    document = {"concept": "ties", "panel": {"length": "1 m", "width": "1 m"}, "load": load}
    return from_document(document | {"uncertainty": {"scatter": {"ties": scatter}}}, settings)


def held(first, second):
    """The reliability of two thicknesses in mm, under loads of 10 ± 1 mm and 10 ± 2 mm."""
    return norm.cdf(first, 10, 1) * norm.cdf(second, 10, 2)


def lightest(wanted):
    def weight(first):
        return DENSITIES[0] * first + DENSITIES[1] * norm.ppf(wanted / norm.cdf(first, 10, 1), 10, 2)

    return minimize_scalar(weight, bounds=(norm.ppf(wanted, 10, 1) + 1e-6, 16)).fun / 1000


BOTH = {"first_load": "10 %", "second_load": "2 mm"}
FIXED = {"ties.first": "12 mm", "ties.second": "12 mm"}


def test_the_risk_of_a_design_is_that_of_the_closed_form():
    coolpanel.analyze(ties(FIXED, **BOTH), "run")
    risk = coolpanel.risk("run")
    first, second = norm.sf(2), norm.sf(1)
    assert risk.reliability == pytest.approx(held(12, 12), abs=1e-3)
    half = 1.96 * np.sqrt(held(12, 12) * (1 - held(12, 12)) / 10_000)
    assert risk.interval == pytest.approx([risk.reliability - half, risk.reliability + half], abs=2e-4)
    # The rule of proportion breaks in half the samples, and is no failure.
    assert {each.name: each.probability for each in risk.limits} == pytest.approx(
        {"ties_second": second, "ties_first": first}, abs=5e-4
    )
    assert risk.causes["ties.second_load"] == pytest.approx(second / (first + second), abs=0.02)
    assert sum(risk.causes.values()) == pytest.approx(1)
    assert coolpanel.risk("run") == risk != coolpanel.risk("run", {"optimizer.seed": 1})


def test_a_free_size_scatters_about_its_design_and_past_its_bounds():
    coolpanel.analyze(ties({"ties.first": {"min": "1 mm", "max": "11 mm", "start": "11 mm"}}, first="0.5 mm"), "run")
    risk = coolpanel.risk("run", samples=4096)
    assert (risk.reliability, len(risk.warnings)) == (pytest.approx(norm.cdf(2), abs=5e-4), 0)


def test_a_draw_outside_the_physical_range_is_moved_to_its_edge():
    coolpanel.analyze(ties(FIXED, first="100 %"), "run")
    risk = coolpanel.risk("run", samples=4096)
    assert (risk.reliability, risk.not_converged) == (pytest.approx(norm.cdf(2 / 12), abs=1e-3), 0)
    assert int(risk.warnings[0].split()[0]) == pytest.approx(4096 * norm.cdf(-0.999), abs=2)


@pytest.mark.parametrize("raises", [False, True], ids=["nan", "raises"])
def test_a_sample_that_cannot_be_analysed_is_a_failure(raises, monkeypatch):
    def compute(self, inputs, outputs):
        Piece.compute(self, inputs, outputs)
        if (failing := inputs["first_load"] < 0.009).any() and raises:
            raise om.AnalysisError("too slack")
        outputs["first_usage"][failing] = np.nan

    monkeypatch.setattr(Ties, "compute", compute)
    coolpanel.analyze(ties(first_load="10 %", second_load="1 %"), "run")
    risk = coolpanel.risk("run", samples=256)
    assert (1 - risk.reliability, risk.not_converged) == pytest.approx([norm.cdf(-1)] * 2, abs=5e-3)
    assert risk.causes["ties.first_load"] > 0.99
    assert "did not converge" in risk.warnings[0]


@pytest.mark.parametrize("wanted", [0.5, 0.9, 0.99, 0.999, 0.9999])
def test_sizing_finds_the_lightest_design_with_the_reliability(wanted):
    result = coolpanel.optimize(ties({"uncertainty.reliability": wanted}, **BOTH))
    true = held(1000 * result.design["ties.first"], 1000 * result.design["ties.second"])
    assert result.status == "optimal"
    assert 0.75 < (1 - true) / (1 - wanted) < 1
    assert result.risk.interval[0] < true < result.risk.interval[1]
    assert result.mass.total == pytest.approx(lightest(true), rel=2e-4)


def test_one_radius_for_both_ties_would_be_heavier():
    """So the test above can tell whether the chance of failing is shared out by price."""
    radius = norm.ppf(np.sqrt(0.9))
    assert (DENSITIES[0] * (10 + radius) + DENSITIES[1] * (10 + 2 * radius)) / 1000 > 1.005 * lightest(0.9)


def test_the_sensitivities_of_a_reliable_design_are_those_of_its_points_of_failure():
    """The first load's scatter grows with it, and the second's does not."""
    result = coolpanel.optimize(ties({"uncertainty.reliability": 0.99}, **BOTH))
    shares = DENSITIES[0] * result.design["ties.first"], DENSITIES[1] * 0.01
    found = [result.sensitivities[f"ties.{name}_load"] for name in ("first", "second")]
    assert found == pytest.approx(np.divide(shares, result.mass.total), rel=1e-2)


def test_a_reliability_out_of_reach_says_what_is_reached_and_why(cli):
    Path("case.toml").write_text(ties({"uncertainty.reliability": 0.99, "ties.second.max": "12 mm"}, **BOTH).text)
    result = json.loads(cli("run", "case.toml", "--json", status=1).stdout)
    assert (result["status"], result["risk"]["reliability"]) == ("infeasible", pytest.approx(norm.cdf(1), abs=0.01))
    assert "This one reaches 0.8" in result["warnings"][0]
    assert "to blame is that of ties.second_load (9" in result["warnings"][0]


@pytest.mark.parametrize(("wanted", "status"), [(0.8, "optimal"), (0.85, "infeasible")])
def test_a_design_with_nothing_free_is_judged_by_sampling(wanted, status):
    result = coolpanel.optimize(ties(FIXED | {"uncertainty.reliability": wanted}, **BOTH))
    assert (result.status, result.risk.reliability) == (status, pytest.approx(held(12, 12), abs=5e-3))


def test_a_search_that_stalls_does_not_sample_one_design_again(monkeypatch):
    sampled, sample = [], reliability.sample
    monkeypatch.setattr(reliability, "sample", lambda *arguments: sampled.append(1) or sample(*arguments))
    monkeypatch.setattr(reliability, "stationarity", lambda _, rows, *rest: Optimality(1.0, 0 * rows))
    result = coolpanel.optimize(ties({"uncertainty.reliability": 0.99, "ties.second.min": "30 mm"}, second_load="1 %"))
    assert (result.status, result.risk.reliability, len(sampled)) == ("feasible", 1, 1)


def test_scatter_that_costs_nothing_leaves_the_nominal_optimum():
    result = coolpanel.optimize(ties({"uncertainty.reliability": 0.99, "ties.second.min": "30 mm"}, second_load="1 %"))
    assert (result.status, result.mass.total, result.risk.reliability) == ("optimal", pytest.approx(120), 1)
