"""Searches whose model fails in part of the design space, and searches that crash."""

import json

import numpy as np
import openmdao.api as om
import pytest

import coolpanel
from coolpanel import plugins
from coolpanel.components.piece import Piece
from coolpanel.drivers.methods import slsqp
from validation import CASES, case

RELEASED = {"limits.rules": "published", "film.oxygen": 0}
BAD_START = {"film.fraction": {"min": 0, "max": 0.24, "start": 0.02}}


def wall(settings=()):
    return case("combustor_wall", RELEASED | dict(settings))


def film(works, raises):
    """`mixing_film` where `works` says so, and NaN or an AnalysisError elsewhere."""

    class Film(plugins.load("components", "mixing_film")):
        def compute(self, inputs, outputs):
            Piece.compute(self, inputs, outputs)
            failing = ~works(inputs).ravel()
            if raises and failing.any():
                raise om.AnalysisError("outside the correlation")
            outputs["adiabatic_temperature"][failing] = np.nan

    return Film


def in_range(inputs):
    return (inputs["film_fraction"] >= 0.05) & (inputs["film_fraction"] <= 0.25)


@pytest.mark.parametrize("raises", [False, True], ids=["nan", "raises"])
def test_the_search_reaches_the_edge_of_a_failing_region(raises, plug):
    bounded = coolpanel.optimize(wall({"film.fraction": {"min": 0.05, "max": 0.25}}))
    plug("mixing_film", film(in_range, raises))
    result = coolpanel.optimize(wall())
    assert (result.status, result.mass.total) == ("feasible", pytest.approx(98.4, abs=0.05))
    assert result.mass.total == pytest.approx(bounded.mass.total, rel=1e-4)
    assert result.design["film.fraction"] == pytest.approx(0.25, abs=2e-4)
    assert any("toward more film.fraction" in warning for warning in result.warnings)


def test_an_edge_that_two_sizes_share_is_followed(plug):
    """The film fails above a flow, whatever share of the coolant that is. No single share does better."""
    most = 0.018
    plug("mixing_film", film(lambda v: v["film_fraction"] * v["coolant_flow"] <= most, raises=True))
    result = coolpanel.optimize(wall({"film.fraction": {"min": 0, "max": 0.3, "start": 0.02}}))
    share = result.design["film.fraction"]
    assert share * result.outputs.coolant_flow == pytest.approx(most, rel=2e-3)
    plug("mixing_film", None)
    limited = wall({"film.fraction": share, "limits.coolant_flow": f"{most / share} kg/s/m^2"})
    assert result.mass.total == pytest.approx(coolpanel.optimize(limited).mass.total, rel=1e-3)
    assert coolpanel.optimize(wall({"film.fraction": 1.02 * share})).outputs.coolant_flow * 1.02 * share > most


@pytest.mark.parametrize(("raises", "starts"), [(False, 1), (True, 3)], ids=["nan", "raises"])
def test_a_start_that_fails_is_replaced(raises, starts, plug):
    plug("mixing_film", film(in_range, raises))
    result = coolpanel.optimize(wall(BAD_START | {"optimizer.starts": starts}))
    assert (result.status, result.mass.total) == ("optimal", pytest.approx(98.7, abs=0.05))


def test_evolution_goes_on_when_a_design_raises(plug):
    plug("mixing_film", film(in_range, raises=True))
    result = coolpanel.optimize(wall({"optimizer": {"method": "genetic", "population": 10, "generations": 3}}))
    assert result.mass.total == pytest.approx(98.4, abs=0.05)


def test_a_model_that_fails_everywhere_says_why(plug):
    plug("mixing_film", film(lambda v: v["film_fraction"] < 0, raises=True))
    result = coolpanel.optimize(wall())
    assert result.status == "failed"
    assert "outside the correlation" in " ".join(result.warnings)


def crashing(search):
    slsqp.search(search)
    if search.case.picks.get("channels.shape", 1):
        raise RuntimeError("out of licences")


@pytest.mark.parametrize(
    ("command", "settings"),
    [("run", []), ("run", ["--set", "channels.shape=['rectangular', 'trapezoidal']"]), ("pareto", ["--count", 2])],
    ids=["run", "choices", "pareto"],
)
def test_a_search_that_crashed_exits_1_whatever_design_it_leaves(command, settings, plug, cli):
    plug("slsqp", crashing)
    found = json.loads(cli(command, CASES / "kerosene_channels.toml", *settings, "--json", status=1).stdout)
    last = found[-1] if command == "pareto" else found
    assert last["status"] == "failed"
    assert "RuntimeError: out of licences" in str(last["warnings"])
