"""Cases on which a single start stalls, misses the limits or ends at a poor optimum; the log and the budget.

A file names the rules under which it does so, unless they are the full ones.
"""

from pathlib import Path

import numpy as np
import pytest

import coolpanel
from coolpanel.drivers.searching import local
from validation import case


def hard(name):
    return coolpanel.load(Path(__file__).parents[1] / "data" / "search" / f"{name}.toml")


def test_a_design_that_needs_far_more_coolant_is_found():
    found = coolpanel.optimize(hard("needs_more_coolant"))
    flooded = coolpanel.optimize(
        hard("needs_more_coolant").changed({"coolant.flow": {"min": "1 kg/s/m^2", "max": "2 kg/s/m^2"}})
    )
    assert found.status == "optimal"
    assert found.mass.total == pytest.approx(flooded.mass.total, rel=1e-4)


@pytest.mark.slow
def test_a_wall_with_two_steady_states_is_sized_for_the_one_that_a_fresh_analysis_finds(tmp_path):
    assert coolpanel.optimize(hard("two_steady_states"), tmp_path).within_limits
    assert coolpanel.analyze(hard("two_steady_states"), start=tmp_path).within_limits


@pytest.mark.slow
def test_a_vessel_that_misses_narrowly_is_routed_again():
    assert coolpanel.optimize(hard("narrow_vessel")).within_limits


def test_a_few_turbulent_tubes_are_found_from_a_laminar_start():
    design = hard("turbulent_tubes")
    found = coolpanel.optimize(design)
    laminar = coolpanel.optimize(design.changed({"plate.pitch": {"min": "20 mm", "max": "25 mm"}}))
    assert (found.status, laminar.status) == ("optimal", "optimal")
    assert found.design["plate.pitch"] > 0.05
    assert found.mass.total < 0.85 * laminar.mass.total


@pytest.mark.parametrize("name", ["few_narrow_tubes", "tubes_in_transition"])
def test_a_tube_plate_ends_no_heavier_than_at_any_fixed_pitch(name):
    design = hard(name).changed({"plate.tube_diameter": f"{hard(name).plate.tube_diameter.lower} m"})
    pitches = np.geomspace(design.plate.pitch.lower, design.plate.pitch.upper, 9)
    pinned = [coolpanel.optimize(design.changed({"plate.pitch": f"{x} m"})) for x in pitches]
    assert coolpanel.optimize(hard(name)).mass.total < 1.001 * min(x.mass.total for x in pinned if x.within_limits)


def test_close_thin_webs_are_found_from_stout_ones():
    found = coolpanel.optimize(hard("close_thin_webs"))
    others = [start.objective for start in found.starts if start.label != "thin webs"]
    assert found.status == "optimal" and found.mass.total < 0.99 * min(others)


def test_another_core_is_tried_without_the_film_that_the_best_design_lacks():
    design = hard("other_core_without_film")
    found, bare = coolpanel.optimize(design), coolpanel.optimize(design.changed({"film.fraction": 0.0}))
    assert found.mass.total == pytest.approx(bare.mass.total, rel=1e-4)
    assert found.mass.total < 0.995 * found.starts[1].objective


def test_a_film_is_tried_again_on_a_design_that_did_better_without_one():
    design = hard("film_from_a_bare_wall")
    found, filmed = coolpanel.optimize(design), coolpanel.optimize(design.changed({"film.fraction": 0.3}))
    first, bare = (start.objective for start in found.starts[:2])
    assert first > bare > 1.005 * found.mass.total
    assert found.mass.total < 1.0001 * filmed.mass.total


def test_a_first_step_into_a_runaway_wall_does_not_end_the_search():
    found = coolpanel.optimize(hard("runaway_chamber"))
    assert found.status == found.starts[0].status == "optimal"


def test_a_later_start_that_comes_to_a_known_optimum_is_not_finished(monkeypatch):
    design = hard("three_tied_stations")
    found = coolpanel.optimize(design)
    monkeypatch.setattr(local, "_BESIDE", 0.0)
    finished = coolpanel.optimize(design)
    assert found.mass.total == pytest.approx(finished.mass.total, rel=1e-5)
    assert sum(x.analyses for x in found.starts) < sum(x.analyses for x in finished.starts)


@pytest.mark.slow
def test_a_channel_ends_no_heavier_than_with_any_size_pinned_at_another_optimum():
    design = hard("thin_webs")
    pinned = coolpanel.optimize(design.changed({"channels.web_thickness": "0.4 mm"}))
    assert coolpanel.optimize(design).mass.total == pytest.approx(pinned.mass.total, rel=1e-3)


def test_deep_laminar_channels_are_found_from_small_turbulent_ones():
    found = coolpanel.optimize(hard("deep_channels"))
    small = coolpanel.optimize(hard("deep_channels").changed({"channels.height": "1 mm"}))
    assert found.design["channels.height"] > 5e-3
    assert found.mass.total < 0.85 * small.mass.total


def test_a_deep_core_is_found_from_a_shallow_one():
    found = coolpanel.optimize(hard("deep_core"))
    shallow = coolpanel.optimize(hard("deep_core").changed({"exchanger.fin_height": {"min": "1 mm", "max": "1.5 mm"}}))
    assert found.design["exchanger.fin_height"] > 3e-3
    assert found.mass.total < 0.97 * shallow.mass.total


@pytest.mark.parametrize(
    "name",
    ["tied_places", "tied_places_with_film", "tied_places_on_beams", "tied_places_across", "tied_places_in_a_cycle"],
)
def test_two_places_that_tie_for_the_in_plane_stress_do_not_stall_it(name):
    assert coolpanel.optimize(hard(name)).status == "optimal"


@pytest.mark.parametrize("name", ["stall", "endless", "three_tied_stations"])
def test_a_search_that_once_stalled_or_never_ended_is_optimal(name):
    assert coolpanel.optimize(hard(name)).status == "optimal"


@pytest.mark.parametrize(("name", "most"), [pytest.param("stall", 651, marks=pytest.mark.slow), ("endless", 804)])
def test_a_design_near_a_jump_to_a_hotter_state_gives_way_to_a_safe_one(name, most):
    found = coolpanel.optimize(hard(name).changed({"limits.rules": "steady"}))
    assert found.status == "optimal" and found.mass.total < most
    assert name == "stall" or "near a jump to another steady state" in found.warnings[0]


def test_each_start_is_logged(wall):
    labels = [start.label for start in wall.starts]
    assert labels[:2] == ["the case's", "without film.fraction"]
    after_a_miss = ["stout webs", "thin webs", "without film.fraction"]  # if the first missed the stout core
    assert labels[2:] in (["thin webs"], after_a_miss)
    best = min(start.objective for start in wall.starts if start.status == "optimal")
    assert best == pytest.approx(wall.mass.total, rel=1e-6)
    assert all(start.analyses > 0 for start in wall.starts)


@pytest.mark.parametrize("method", ["slsqp", "genetic"])
def test_a_search_that_spends_its_budget_ends_and_says_so(method):
    found = coolpanel.optimize(case("combustor_wall", {"optimizer.budget": 7, "optimizer.method": method}))
    assert 7 <= sum(start.analyses for start in found.starts) <= 7 + 6  # a start's best is analysed again
    assert found.notices[0] == {"kind": "stopped", "subject": "search", "cause": "budget"}
    assert "optimizer.budget" in found.warnings[0] and found.status != "optimal"
