"""A model's tapes against its components."""

import numpy as np
import openmdao.api as om
import pytest

import coolpanel
from coolpanel.components.piece import Piece
from coolpanel.drivers.searching.search import Designs
from coolpanel.groups.assembly.stage import untaped
from coolpanel.numerics.dual import real
from coolpanel.tape.tape import Tape
from validation import CASES, case

SHIPPED = sorted(path.stem for path in CASES.glob("*.toml") if path.stem != "hyshot_duct")  # which has no walls
SMALL = {"boost_wall": {"panel.stations": 5}, "vascular_cfrp": {"plate.cells_along": 24, "plate.cells_across": 24}}
WALL = {"panel.stations": 5, "limits.rules": "steady"}


def solved(designs, with_slopes):
    """From the loops' first guesses: every variable by name, and the derivatives."""
    model = designs.model
    model.forget_solution()
    designs.run()
    assert model.converged.all()
    found = {name: value.copy() for name, value in model.get_nonlinear_vectors()[1].items()}
    return found | ({"derivatives": designs.gradients()} if with_slopes else {})


def assert_same(designs, with_slopes=True):
    with untaped():
        expected = solved(designs, with_slopes)
    for name, found in solved(designs, with_slopes).items():
        assert abs(found - expected[name]).max(initial=0) <= 1e-7 * abs(expected[name]).max(initial=0) + 1e-7, name


def traced(design):
    designs = Designs(design)
    for _ in range(4):
        designs.run()
        designs.gradients()
    return designs


@pytest.mark.parametrize("name", SHIPPED)
def test_they_agree_at_random_designs_and_once_every_input_has_changed(name):
    designs, random = traced(case(name, SMALL.get(name))), np.random.default_rng(0)
    model, start = designs.model, designs.rows(designs.variables)[0]
    assert model.linear_solver.assembly.taped
    assert model.run_once.stage and len(model.run_once.stage.called) < 0.3 * len(model.members) + 5
    for reach in (0.3, 0.1):
        designs.place(start + reach * (random.uniform(designs.lower, designs.upper) - start))
        assert_same(designs)
    for number in set(model.numbers.values()) - set(model.free):  # each by its own step, so any stale one shows
        model.value(number)[:] *= 1 - random.uniform(0.002, 0.01)
    assert_same(designs)


def test_an_output_that_is_set_after_the_tracing_keeps_its_value():
    designs = traced(case("combustor_wall", WALL))
    designs.problem.set_val("gas_pressure", 4e5)
    for _ in range(4):
        assert_same(designs)
    assert (designs.problem.get_val("gas_pressure") == 4e5).all()


def test_a_users_own_problem_runs_from_tapes_too(monkeypatch):
    problem, runs, run = om.Problem(reports=False), [], Tape.run
    problem.model.add_subsystem("wall", coolpanel.group(case("combustor_wall", WALL)))
    problem.setup()
    for _ in range(3):
        problem.run_model()
    problem.set_val("wall.load_pressure", 500, "kPa")
    monkeypatch.setattr(Tape, "run", lambda *arguments: runs.append(run(*arguments)))
    problem.run_model()
    expected = coolpanel.analyze(case("combustor_wall", WALL | {"load.pressure": "500 kPa"}))
    usage = next(each.usage for each in expected.limits if each.name == "beams_bending")
    assert runs and problem.get_val("wall.beams_bending_usage").max() == pytest.approx(usage, rel=1e-8)


class Film(Piece):
    def equations(self, v):
        return {"adiabatic_temperature": v.recovery_temperature + self.share(v) * (v.outlet_temperature - 2800.0)}

    def share(self, v):
        return 0.3


class Branching(Film):
    def share(self, v):
        return 0.3 if np.all(real(v.outlet_temperature) > -1e9) else 0.0


class Forgiving(Film):
    def share(self, v):
        try:
            return Branching.share(self, v)
        except TypeError:
            return 0.0


class TwoFaced(Film):
    def share(self, v):
        return 0.35 if type(real(v.outlet_temperature)).__name__ == "Symbol" else 0.3


@pytest.mark.parametrize("film", [Branching, Forgiving, TwoFaced])
def test_a_plug_in_that_cannot_be_traced_or_is_traced_wrongly_gives_the_same_optimum(plug, film):
    def sized(kind):
        plug("mixing_film", kind)
        return coolpanel.optimize(case("combustor_wall", WALL | {"components.film": "mixing_film"}))

    found, expected = sized(film), sized(Film)
    assert (found.status, found.objective.value) == ("optimal", pytest.approx(expected.objective.value, rel=1e-6))
    assert ("done again without the tape" in found.warnings[0]) == (film is TwoFaced)


def test_samples_from_a_tape_that_is_wrong_are_drawn_again(plug):
    settings = WALL | {"components.film": "mixing_film", "uncertainty.scatter.load.pressure": "5 %"}
    plug("mixing_film", Film)
    coolpanel.optimize(case("combustor_wall", settings), "run")
    expected = coolpanel.risk("run", samples=256)
    plug("mixing_film", TwoFaced)
    found = coolpanel.risk("run", samples=256)
    assert "sampling was done again without the tape" in found.warnings[0]
    assert found.warnings[1:] == expected.warnings
    np.testing.assert_allclose(found.worst_usage, expected.worst_usage, rtol=1e-6)
