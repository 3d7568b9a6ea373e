"""Gradient search, the status that it earns, prices, missions and choices."""

import itertools

import numpy as np
import openmdao.api as om
import pytest

import coolpanel
from benchmarks import robustness
from coolpanel.drivers.searching import choices
from validation import case


def test_the_main_job_is_optimal(wall):
    assert wall.status == "optimal"
    assert max(limit.usage for limit in wall.limits) == pytest.approx(1, abs=1e-5)
    assert all(wall.mass.parts.values())


@pytest.mark.parametrize("seed", range(3))
def test_random_starts_agree(seed, wall):
    assert robustness.from_random_start(seed) == pytest.approx(wall.mass.total, rel=0.005)


@pytest.mark.parametrize("seed", range(12))
def test_random_load_cases_end_with_a_verdict(seed):
    assert robustness.outcome(seed) in ("optimal", "infeasible")


def test_a_search_that_is_cut_short_is_not_called_optimal():
    settings = {"film.fraction": 0.3, "panel.stations": 6, "limits.rules": "published"}
    short = coolpanel.optimize(case("combustor_wall", settings | {"optimizer.iterations": 1, "optimizer.budget": 60}))
    whole = coolpanel.optimize(case("combustor_wall", settings))
    assert (short.status, whole.status) == ("feasible", "optimal")
    assert short.mass.total > 1.001 * whole.mass.total


def test_a_design_can_be_pinned_again(wall):
    pinned = {key: f"{value!r} {wall.units[key]}" if key in wall.units else value for key, value in wall.design.items()}
    again = coolpanel.analyze(case("combustor_wall", pinned))
    assert (again.status, again.mass.total) == ("feasible", pytest.approx(wall.mass.total))


@pytest.mark.parametrize(
    ("name", "limit", "bound"),
    [("combustor_wall", "coating_toughness", "{} J/m^2"), ("tube_plate", "metal_temperature", "{} K")],
)
def test_a_price_matches_optimising_again(name, limit, bound):
    result = coolpanel.optimize(case(name))
    entries = [each for each in result.limits if each.name in (limit, f"streak_{limit}")]
    eased = coolpanel.optimize(case(name, {f"limits.{limit}": bound.format(1.01 * entries[0].bound)}))
    assert sum(each.price for each in entries) == pytest.approx(result.mass.total - eased.mass.total, rel=0.2)
    assert all(each.price == 0 for each in result.limits if each.usage < 0.99)


def test_with_no_design_the_conflict_is_named_and_moving_it_helps():
    result = coolpanel.optimize(case("cr1650_bonded", {"limits.inlet_pressure": "300 psi"}))
    assert (result.status, [conflict.name for conflict in result.conflicts]) == ("infeasible", ["inlet_pressure"])
    assert result.mass.panel < 35
    for factor, status in ((1.002, "optimal"), (0.99, "infeasible")):
        assert (
            coolpanel.optimize(
                case("cr1650_bonded", {"limits.inlet_pressure": f"{factor * result.conflicts[0].to} Pa"})
            ).status
            == status
        )


def test_two_half_legs_are_one_leg(wall):
    halves = coolpanel.optimize(
        case("combustor_wall", {"mission": [{"name": name, "duration": "5 min"} for name in "ab"]})
    )
    assert (halves.status, halves.mass.total) == ("optimal", pytest.approx(wall.mass.total, rel=1e-5))


def test_each_leg_has_its_own_flow_and_sets_its_own_limits():
    legs = [
        {"name": "dash", "duration": "1 min", "pressure": "900 kPa"},
        {"name": "cruise", "heat_transfer_coefficient": "500 W/m^2/K", "pressure": "200 kPa"},
    ]
    result = coolpanel.optimize(case("combustor_wall", {"mission": legs}))
    dash, cruise = (leg.outputs.coolant_flow for leg in result.legs)
    assert (result.status, result.mass.fuel) == ("optimal", pytest.approx(60 * dash + 600 * cruise))
    assert dash > 1.5 * cruise
    assert {limit.name: limit.leg for limit in result.limits}["beams_shear_buckling"] == "dash"


def test_the_engines_own_flow_is_free():
    result = coolpanel.analyze(
        case(
            "combustor_wall",
            {"coolant.engine_flow": "0.05 kg/s/m^2", "coolant.flow": "0.2 kg/s/m^2", "film.fraction": 0.1},
        )
    )
    assert result.mass.fuel == pytest.approx(600 * (0.02 + (0.18 - 0.05)))


def test_a_choice_is_the_best_of_its_options():
    options = {"channels.material": ["Cb-752", "GRCop-84"], "channels.shape": ["rectangular", "trapezoidal"]}
    chosen = coolpanel.optimize(case("kerosene_channels", options))
    singly = [
        coolpanel.optimize(case("kerosene_channels", dict(zip(options, picks, strict=True))))
        for picks in itertools.product(*options.values())
    ]
    masses = sorted(result.mass.total for result in singly if result.within_limits)
    assert chosen.mass.total == pytest.approx(masses[0])
    assert chosen.choices[1].margin == pytest.approx(masses[1] / masses[0] - 1, abs=1e-6)


def test_many_choices_are_evolved_to_the_best():
    costs, tried = np.random.default_rng(0).random((4, 6)), {}
    choices.explore([6] * 4, (0, 0, 0, 0), lambda picks: tried.setdefault(picks, costs[range(4), picks].sum()), seed=0)
    assert min(tried, key=tried.get) == tuple(costs.argmin(axis=1))
    assert len(tried) < 100


@pytest.mark.filterwarnings("ignore:.*is deprecated")
def test_openmdaos_own_drivers_run_the_problem():
    best = coolpanel.optimize(case("kerosene_channels")).mass.total
    drivers = (
        om.ScipyOptimizeDriver(optimizer="SLSQP", disp=False),
        om.DifferentialEvolutionDriver(max_gen=12, pop_size=14, penalty_parameter=1e3),
    )
    for driver, tolerance in zip(drivers, (1e-4, 0.06), strict=True):
        problem = coolpanel.problem(case("kerosene_channels"))
        problem.driver, driver._randomstate = driver, 1
        problem.run_driver()
        assert problem.get_val("total_mass")[0] == pytest.approx(best, rel=tolerance)
