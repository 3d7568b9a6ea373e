"""The presets of `limits.rules`."""

import pytest

import coolpanel
from coolpanel.components.coolant.convection import DuctConvection
from coolpanel.groups.plan import Plan
from validation import case


def test_the_steady_rules_give_the_answer_of_release_0_2():
    found = coolpanel.optimize(case("combustor_wall", {"limits.rules": "steady"}))
    assert (found.status, found.rules, found.mass.total) == ("optimal", "steady", pytest.approx(114.077, abs=1e-3))


@pytest.mark.parametrize("rules", ["published", "full"])
def test_a_vanishing_roughness_changes_nothing(rules):
    smooth, rough = (
        coolpanel.analyze(case("methane_liner", {"limits.rules": rules, "channels.roughness": size})).outputs
        for size in ("0 m", "1e-12 m")
    )
    assert rough.peak_metal_temperature == pytest.approx(smooth.peak_metal_temperature, abs=0.01)


def test_the_flag_of_release_0_2_still_sets_them():
    assert DuctConvection(full_rules=True).options["fluids_hot_wall"] and not DuctConvection().full_rules
    plan = Plan(1, full_rules=False, loops=["thermal"])
    plan.switches.append("film_fraction")
    assert (plan.rules.name, plan.solver.loops, plan.hints.switches) == ("published", ["thermal"], ["film_fraction"])
