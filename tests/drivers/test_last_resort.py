"""Cases whose nearest design of least violation is outside the limits, from `benchmarks/load_cases.py`."""

import pytest

import coolpanel
from benchmarks.load_cases import draw


def test_a_design_that_needs_far_more_coolant_is_found():
    found = coolpanel.optimize(draw(1752))
    flooded = coolpanel.optimize(draw(1752).changed({"coolant.flow": {"min": "1 kg/s/m^2", "max": "2 kg/s/m^2"}}))
    assert found.status == "optimal"
    assert found.mass.total == pytest.approx(flooded.mass.total, rel=1e-4)


@pytest.mark.slow
def test_a_wall_with_two_steady_states_is_sized_for_the_one_that_a_fresh_analysis_finds(tmp_path):
    assert coolpanel.optimize(draw(507), tmp_path).within_limits
    assert coolpanel.analyze(draw(507), start=tmp_path).within_limits


@pytest.mark.slow
def test_a_vessel_that_misses_narrowly_is_routed_again_by_evolution():
    assert coolpanel.optimize(draw(286)).within_limits
