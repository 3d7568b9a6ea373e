"""Cases with optima of several kinds, from `benchmarks/load_cases.py`."""

import pytest

import coolpanel
from benchmarks.load_cases import draw


def test_a_few_turbulent_tubes_are_found_from_a_laminar_start():
    design = draw(3114)
    found = coolpanel.optimize(design)
    laminar = coolpanel.optimize(design.changed({"plate.pitch": {"min": "20 mm", "max": "25 mm"}}))
    assert (found.status, laminar.status) == ("optimal", "optimal")
    assert found.design["plate.pitch"] > 0.05
    assert found.mass.total < 0.85 * laminar.mass.total


@pytest.mark.slow
def test_a_channel_ends_no_heavier_than_with_any_size_pinned_in_another_valley():
    design = draw(3020)
    pinned = coolpanel.optimize(design.changed({"channels.web_thickness": "0.4 mm"}))
    assert coolpanel.optimize(design).mass.total == pytest.approx(pinned.mass.total, rel=1e-3)


def test_deep_laminar_channels_are_found_from_small_turbulent_ones():
    found = coolpanel.optimize(draw(1962))
    small = coolpanel.optimize(draw(1962).changed({"channels.height": "1 mm"}))
    assert found.design["channels.height"] > 5e-3
    assert found.mass.total < 0.85 * small.mass.total


def test_a_deep_core_is_found_from_a_shallow_one():
    found = coolpanel.optimize(draw(7))
    shallow = coolpanel.optimize(draw(7).changed({"exchanger.fin_height": {"min": "1 mm", "max": "1.5 mm"}}))
    assert found.design["exchanger.fin_height"] > 3e-3
    assert found.mass.total < 0.97 * shallow.mass.total
