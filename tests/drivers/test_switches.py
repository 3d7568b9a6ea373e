"""Film or no film, where a case has an optimum of each kind."""

import pytest

import coolpanel
from validation import case

IN_AIR = {"film.oxygen": 0.232, "structure.web_spacing": "0.05 in"}  # or the core has two optima of its own
SHORT = {"method": "genetic", "population": 10, "generations": 3}


@pytest.fixture(scope="module")
def bare():
    return coolpanel.optimize(case("combustor_wall", IN_AIR | {"film.fraction": 0.0}))


@pytest.mark.parametrize("optimizer", [{}, SHORT], ids=["slsqp", "genetic"])
def test_a_film_that_burns_is_left_out(optimizer, bare):
    start = {"film.fraction": {"min": 0, "max": 0.3, "start": 0.3}, "optimizer": optimizer}
    result = coolpanel.optimize(case("combustor_wall", IN_AIR | start))
    assert (result.status, result.design["film.fraction"]) == ("optimal", 0)
    assert result.mass.total == pytest.approx(bare.mass.total, rel=1e-5)


def test_a_film_that_pays_is_found_from_a_start_without_one(wall):
    result = coolpanel.optimize(case("combustor_wall", {"film.fraction": {"min": 0, "max": 0.3, "start": 0}}))
    assert (result.status, result.mass.total) == ("optimal", pytest.approx(wall.mass.total, rel=1e-5))
