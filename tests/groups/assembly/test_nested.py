"""The group under OpenMDAO's stock solvers, at their default tolerances."""

from pathlib import Path

import numpy as np
import openmdao.api as om
import pytest

import coolpanel
from coolpanel import plugins
from coolpanel.groups.assembly import adapter
from coolpanel.inputs.case import from_document
from tests.inputs.every_key import small

pytestmark = pytest.mark.filterwarnings("ignore:The top level group has a nonlinear solver")

WALL = Path(__file__).parents[2] / "data" / "faults" / "wall.toml"
SOLVERS = {
    "newton": lambda: om.NewtonSolver(solve_subsystems=True, err_on_non_converge=True, iprint=-1),
    "broyden": lambda: om.BroydenSolver(err_on_non_converge=True, iprint=-1),
}


def nested(case, **options):
    problem = om.Problem(reports=False)
    return problem, problem.model.add_subsystem("wall", coolpanel.group(case, **options))


def trimmed(case, solver, varied, units, start, held, target):
    problem, _ = nested(case)
    balance = om.BalanceComp("x", val=start, units=units, eq_units="K", rhs_val=target, lower=start / 12)
    problem.model.add_subsystem("trim", balance)
    problem.model.connect("trim.x", f"wall.{varied}")
    problem.model.connect(f"wall.{held}", "trim.lhs:x")
    problem.model.nonlinear_solver, problem.model.linear_solver = SOLVERS[solver](), om.DirectSolver()
    problem.setup()
    problem.run_model()
    return problem


def test_newton_finds_the_flow_for_a_temperature():
    problem = trimmed(coolpanel.load(WALL), "newton", "coolant_mass_flow", "kg/s", 0.6, "peak_metal_temperature", 365.0)
    assert problem["trim.x"] == pytest.approx(0.4287, abs=1e-4)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("concept", sorted(plugins.built_in("concepts")))
def test_a_stock_solver_finds_the_inlet_temperature_that_a_case_was_given(concept, solver):
    case = from_document(small(concept))
    result, inlet = coolpanel.analyze(case), case.coolant.inlet_temperature
    arguments = "coolant_inlet_temperature", "K", 1.03 * inlet, "outlet_temperature", result.outputs.outlet_temperature
    assert trimmed(case, solver, *arguments)["trim.x"] == pytest.approx(inlet, rel=1e-6)


def test_a_profile_has_its_values_before_the_first_run():
    """Broyden's first step is from these, and a residual is scaled by them."""
    profile = [["0 m", "20 kW/m^2"], ["1 m", "60 kW/m^2"]]
    problem, wall = nested(from_document(small("tube_plate"), {"load.heat_flux": profile}), designs=2)
    problem.setup()
    problem.final_setup()
    (name,) = (f"{each.pathname}.{each.result.name}" for each in wall.interpolations)
    before = problem[name].copy()
    problem.run_model()
    assert before == pytest.approx(problem[name]) and before.min() >= 20e3


@pytest.mark.parametrize(
    ("concept", "settings", "moved", "varied"),
    [
        ("vascular", {}, {"vessel_amplitude": 0.9}, ["vessel_amplitude", "vessel_diameter"]),
        (
            "tube_plate",
            {"load.heat_flux": [[f"{x / 10} m", f"{20 + x**2} kW/m^2"] for x in range(9)]},
            {"panel_length": 0.77},
            ["load_heat_flux", "panel_length"],
        ),
    ],
)
def test_partials_that_move_over_a_grid_are_right_when_a_parent_assembles_them(concept, settings, moved, varied):
    problem, _ = nested(from_document(small(concept), settings), designs=2)
    problem.model.linear_solver = om.DirectSolver(assemble_jac=True)
    problem.setup(force_alloc_complex=True)
    of, wrt = ["wall.outlet_temperature"], [f"wall.{name}" for name in varied]
    problem.run_model()
    problem.compute_totals(of, wrt)
    for name, value in moved.items():
        problem[f"wall.{name}"][1] = value
    problem.run_model()
    for pair in problem.check_totals(of, wrt, method="cs", out_stream=None).values():
        found = pair.get("J_fwd", pair.get("J_rev"))
        assert found == pytest.approx(pair["J_fd"], abs=1e-6 * abs(found).max())


def test_designs_are_independent_points():
    case = coolpanel.load(WALL)
    problem, _ = nested(case, designs=3)
    problem.setup()
    problem["wall.load_heat_flux"] = fluxes = [0.5e6, 1e6, 2e6]
    problem.run_model()
    alone = [coolpanel.analyze(case.changed({"load.heat_flux": f"{flux} W/m^2"})) for flux in fluxes]
    assert problem["wall.peak_metal_temperature"] == pytest.approx([x.outputs.peak_metal_temperature for x in alone])


@pytest.mark.parametrize("designs", [1, 3])
def test_the_group_warns_as_a_result_does(designs):
    problem, wall = nested(coolpanel.load(WALL), designs=designs)
    problem.setup()
    problem.run_model()
    assert not any("water is extrapolated" in warning for warning in wall.warnings())
    problem["wall.coolant_inlet_temperature"][-1] = 230.0
    problem.run_model()
    cold = coolpanel.analyze(coolpanel.load(WALL, {"coolant.inlet_temperature": "230 K"})).warnings
    assert any("water is extrapolated" in warning for warning in cold) and wall.warnings() == cold


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("coolant_mass_flow", -0.1),
        ("load_duration", -1),
        ("channels_width", -1e-3),
        ("limits_safety_factor", 11),
        ("load_heat_flux", np.nan),
    ],
)
def test_a_value_that_no_case_could_give_is_an_analysis_error(name, value):
    problem, _ = nested(coolpanel.load(WALL))
    problem.setup()
    usual, problem[f"wall.{name}"] = problem[f"wall.{name}"].copy(), value
    with pytest.raises(om.AnalysisError, match=name):
        problem.run_model()
    problem[f"wall.{name}"] = usual
    problem.run_model()
    assert np.isfinite(problem["wall.total_mass"])


@pytest.mark.parametrize("on", ["solver", "component"])
def test_a_recorder_inside_the_loop_sees_every_pass(on):
    problem, wall = nested(coolpanel.load(WALL))
    problem.setup()
    recorded = wall.thermal.nonlinear_solver if on == "solver" else wall.thermal.heat_transfer.gas_side
    recorded.add_recorder(om.SqliteRecorder(Path("passes.sql").resolve()))
    problem.run_model()
    problem.cleanup()
    cases = om.CaseReader("passes.sql").get_cases()
    name = next(name for name in cases[0].outputs if name.endswith("heating_source"))
    assert len(cases) > 3 and cases[-1][name] == pytest.approx(problem["wall.heating_source"])


@pytest.mark.parametrize(
    ("owner", "name"), [(adapter.StockLinearSolver, "_linearize_children"), (adapter, "problem_of")]
)
def test_each_private_name_of_openmdao_is_probed(owner, name, monkeypatch):
    monkeypatch.setattr(owner, name, None)
    with pytest.warns(RuntimeWarning, match="do not fit this OpenMDAO"):
        assert not adapter.is_usable.__wrapped__()
