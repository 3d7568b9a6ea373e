"""Partials against complex step, and totals against differences, through dry and wet legs, ramps and rows."""

import numpy as np
import openmdao.api as om
import pytest

import coolpanel
from coolpanel.components.storage.balance import HeatStorage
from coolpanel.components.storage.instants import Lag
from coolpanel.components.storage.network import HeatPaths, Makeup
from coolpanel.components.storage.sections import FinSection, TubeSection
from coolpanel.drivers.searching.search import Designs
from coolpanel.numerics.stations import Stations
from coolpanel.properties import library
from coolpanel.properties.buckling import Shape
from coolpanel.testing import check_component, check_numbers
from tests.transient.walls import starter

WHOLE = Makeup(library.copper, library.inconel_718, library.grcop_84, library.ysz, library.cb_752, Shape(True))
DRY_THEN_WET = [{"name": "dry", "duration": "2 s", "flow": "0 kg/s/m^2"}, {"name": "wet", "duration": "6 s"}]
ROWS = [{"name": f"{t}", "time": f"{t} s", "duration": "5 s", "emissivity": t / 20} for t in (0, 10)]


@pytest.mark.parametrize(
    ("kind", "options", "ranges"),
    [
        (HeatPaths, {"makeup": WHOLE}, {"face_5": (30, 1200), "face_depth": (1e-4, 0.1)}),
        (HeatPaths, {"makeup": Makeup(back=None)}, {}),
        (HeatStorage, {"makeup": WHOLE, "stations": Stations.along(2)}, {"heating_source": (1e3, 1e7)}),
        (FinSection, {"cladding": library.copper, "behind": library.inconel_718, "triangular": True}, {}),
        (TubeSection, {"behind": library.inconel_718}, {}),
        (Lag, {}, {"time_step": (1e-6, 1e3)}),
    ],
)
def test_options_and_regimes(kind, options, ranges):
    for seed in range(2):
        check_component(kind, ranges, seed, **options)


def test_a_step_of_the_storage_solves_its_own_residuals():
    """With a flow too great to warm, it needs no loop but its own."""
    piece = HeatStorage(num_points=2, stations=Stations.along(3), makeup=WHOLE)
    problem = om.Problem(reports=False)
    problem.model.add_subsystem("wall", piece, promotes=["*"])
    problem.setup()
    problem["coolant_flow"], problem["inlet_enthalpy"] = 1e12, problem["state_enthalpy"].flat[0]
    problem["time_step"] = np.tile(piece.timeline.step, 2)
    for _ in range(12):
        problem.run_model()
    problem.model.run_apply_nonlinear()
    residuals = problem.model.get_nonlinear_vectors()[2]
    assert max(abs(residuals[name]).max() for name in WHOLE.names) < 1e-6 and np.ptp(problem["layer_0"]) > 100


def test_the_steps_are_the_same_without_numba(monkeypatch):
    def stepped():
        problem = om.Problem(reports=False)
        problem.model.add_subsystem("wall", piece := HeatStorage(stations=Stations.along(3)), promotes=["*"])
        problem.setup()
        problem["time_step"] = piece.timeline.step
        problem.run_model()
        return problem.model.get_nonlinear_vectors()[1].asarray()

    compiled = stepped()
    monkeypatch.setattr("coolpanel.components.storage.stepping.compiled", lambda module: None)
    assert stepped() == pytest.approx(compiled, rel=1e-11)


CASES = {
    "dry then wet": ("channel", {"mission": DRY_THEN_WET, "beams": {}, "load.pressure": "50 kPa"}),
    "ramps, folded": (
        "bonded",
        {
            "cycle.start": "5 s",
            "cycle.purge": True,
            "coolant.routing": "folded",
            "exchanger.fins": "plain",
            "load.duration": "1 s",
        },
    ),
    "rows": ("tube_plate", {"mission": ROWS}),
    "engine": (
        "engine",
        {"mission": [{"name": "dry", "duration": "0.2 s", "mass_flow": "0 kg/s"}, {"name": "wet", "duration": "1 s"}]},
    ),
}


@pytest.mark.parametrize(("concept", "settings"), CASES.values(), ids=CASES)
def test_totals_agree_with_differences(concept, settings):
    designs = Designs(starter(concept, settings))
    design = np.clip(designs.rows(designs.variables)[0], designs.lower + 0.05, designs.upper - 0.05)
    way = np.random.default_rng(0).uniform(-1, 1, len(design)) * (designs.lower < designs.upper)
    # The flow's stability is itself a difference, so it needs tight loops, and a step that crosses no knot of a table.
    for solver in designs.model.solvers:
        solver.options["rtol"] = 1e-12

    def at(step):
        designs.model.forget_solution()
        designs.analyze(design + step * way)
        assert designs.model.converged.all()
        return designs.rows(["objective", *designs.constraints])[0]

    differences = (at(1e-6) - at(-1e-6)) / 2e-6
    at(0)
    assert designs.gradients() @ way == pytest.approx(differences, rel=1e-3, abs=2e-4)


def test_every_number_of_the_case_moves_the_model_as_it_would_the_case():
    material = {"base": "Inconel 625", "specific_heat": "450 J/kg/K"}
    cycle = {"cycle.start": "5 s", "cycle.stop": "3 s", "cycle.temperature": "250 K", "load.duration": "0.1 s"}
    check_numbers(starter("channel", cycle | {"channels.material": material, "limits.rules": "steady"}))


def test_designs_side_by_side_do_not_mix_even_if_one_overflows():
    case = starter("channel", {"mission": DRY_THEN_WET, "limits.rules": "steady"})
    three, one = Designs(case, 3), Designs(case)
    designs = np.random.default_rng(1).uniform(one.lower, one.upper, (3, len(one.lower)))
    three.place(designs)
    three.model.value(three.model.numbers["coolant.inlet_temperature"]).reshape(3, -1)[1] = np.nan
    three.run()
    one.analyze(designs[2])
    assert list(three.model.converged) == [True, False, True]
    assert three.rows(three.constraints)[2] == pytest.approx(one.rows(one.constraints)[0], abs=1e-7)


def test_a_group_in_a_users_model_has_exact_totals():
    problem = om.Problem(reports=False)
    case = starter("channel", {"mission": DRY_THEN_WET, "limits.rules": "steady"})
    problem.model.add_subsystem("wall", coolpanel.group(case), promotes=["*"])
    problem.setup(force_alloc_complex=True)
    problem.run_model()
    found = problem.check_totals(
        ["peak_metal_temperature"], ["channels_face_thickness", "cycle_temperature"], method="cs", out_stream=None
    )
    for each in found.values():
        assert each["J_fwd"] == pytest.approx(each["J_fd"], rel=1e-6, abs=1e-6 * abs(each["J_fd"]).max())


def test_a_duration_has_the_slopes_of_the_case_read_afresh_where_its_leg_ends():
    """As an input it stretches its leg's steps evenly, so the instants within differ from those of the other case."""

    def flown(seconds):
        mission = [DRY_THEN_WET[0] | {"duration": f"{seconds} s"}, DRY_THEN_WET[1]]
        problem = om.Problem(coolpanel.group(starter("channel", {"mission": mission})), reports=False)
        problem.setup()
        problem.run_model()
        return problem

    problem, name = flown(2), "peak_metal_temperature"
    slopes = problem.compute_totals([name], ["mission_dry_duration"], return_format="array").ravel()
    differences = (flown(2.001)[name] - flown(1.999)[name]).ravel() / 0.002
    ends = [np.flatnonzero(problem["clock_is_wet"].ravel() == 0)[-1], -1]
    assert slopes[ends[0]] > 1 and slopes[ends] == pytest.approx(differences[ends], abs=0.01 * slopes[ends[0]])
