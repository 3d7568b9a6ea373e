"""`coolpanel.group` and `coolpanel.problem` as an OpenMDAO user meets them."""

import re
from fnmatch import fnmatch
from functools import reduce
from operator import getitem

import numpy as np
import openmdao.api as om
import pytest

import coolpanel
from coolpanel.groups.assembly import adapter
from coolpanel.groups.assembly.linear import DiagonalSolver
from coolpanel.groups.assembly.model import Model
from coolpanel.inputs.case import from_document
from validation import CASES, ROOT, case

SMALL_GRID = {"plate.cells_along": 12, "plate.cells_across": 10}
FEW = {"panel.stations": 8}
STREAM = {"mach": 6, "altitude": "25 km", "turns": ["8 deg", "6 deg"], "run_length": "0.3 m"}
PEAKED = [["-0.1 m", "900 W/m^2/K"], ["0.7 m", "1400 W/m^2/K"]]
SHIPPED = {path.stem: (path.stem, {}) for path in CASES.glob("*.toml") if "hyshot" not in path.stem}
SHIPPED["kerosene_channels"] = "kerosene_channels", {"limits.safety_factor": 1.1}  # which may not fall below 1
SHIPPED["vascular_cfrp"] = "vascular_cfrp", SMALL_GRID
OTHERS = {
    "freestream": (
        "combustor_wall",
        FEW
        | {"load": {"freestream": STREAM, "emissivity": 0.7, "duration": "60 s"}, "exchanger.fins": "tubes"}
        | {"exchanger.tube_exposure": 1.1, "limits.life": "300 h"},
    ),
    "mission": (
        "cr1650_shingle",
        FEW
        | {"limits.rules": "full", "structure.material.density": "2800 kg/m^3"}
        | {
            "mission": [
                {"name": "a"},
                {"name": "b", "pressure": "1 MPa", "heat_flux": "1 MW/m^2", "mass_flow": "30 g/s"},
            ]
        },
    ),
    "supplied": (
        "combustor_wall",
        FEW
        | {"coolant.inlet_pressure": "5 MPa", "load.heat_transfer_coefficient": PEAKED}
        | {"load.pressure": [["-0.1 m", "300 kPa"], ["0.7 m", "700 kPa"]]}
        | {"exchanger.fin_height": [["-0.1 m", "1 mm"], ["0.7 m", "2 mm"]]},
    ),
}


def nested(design, **setup):
    problem = om.Problem(reports=False)
    problem.model.add_subsystem("wall", coolpanel.group(design))
    problem.setup(**setup)
    return problem


def written_numbers(node, path=()):
    """Each quantity in a case's document, with its path. A profile's values count as one."""
    if isinstance(node, dict):
        if not {"min", "max"} & set(node):
            for key, value in node.items():
                yield from written_numbers(value, (*path, key))
    elif path == ("mission",):
        for index, leg in enumerate(node):
            yield from written_numbers(leg, (*path, index))
    elif path[-1] == "turns":
        yield from ((*path, index) for index in range(len(node)))
    elif re.match(r"\[?\[?'?-?\d", str(node)) and path[0] != "optimizer":
        yield path


def scaled(document, factors):
    def times(value, factor):
        if isinstance(value, list):
            return [[position, times(each, factor)] for position, each in value]
        number, _, unit = str(value).partition(" ")
        offset = 273.15 * (unit == "degC")
        return f"{(float(number) + offset) * factor - offset:.17g} {unit}".strip()

    for path, factor in factors.items():
        node = reduce(getitem, path[:-1], document)
        node[path[-1]] = times(node[path[-1]], factor)
    return from_document(document)


def responses(problem, names):
    problem.run_model()
    return np.concatenate([problem.get_val(name).ravel() for name in names])


@pytest.mark.parametrize("name", SHIPPED | OTHERS)
def test_every_number_is_an_input_with_the_slopes_of_the_case_read_afresh(name, monkeypatch):
    design = case(*(SHIPPED | OTHERS)[name])
    problem, document = nested(design), design.document
    wall = problem.model.wall
    names = ["total_mass", *wall.plan.outputs, *(f"{limit}_usage" for limit in wall.plan.limits)]
    of = [f"wall.{each}" for each in dict.fromkeys(names) if each not in wall.numbers.values()]
    base, counts = responses(problem, of), {"stations", "cells_along", "cells_across", "ports", "count"}
    paths = [path for path in written_numbers(document) if path[-1] not in counts and path[0] != "uncertainty"]
    has_peak = name in ("water_rig", "graded_liner")  # a station moves with their length; see the next test
    fixed = ["panel.length"] if has_peak else getattr(design, "structural", ())
    if wall.plan.timeline:  # instants move with the loads and the durations, which have a test in tests/transient
        monkeypatch.setattr(type(wall.plan.timeline), "of_legs", lambda *_: wall.plan.timeline)
        fixed = [*fixed, "mission.*.duration"]
    floor = np.repeat(  # a dry wall's drop is the round-off of two pressures
        [1.0 if each == "wall.core_pressure_drop" else 1e-6 for each in of], [problem.get_val(x).size for x in of]
    )
    paths = [path for path in paths if not any(fnmatch(".".join(map(str, path)), pattern) for pattern in fixed)]

    def input_for(path):
        if path[0] == "mission":
            path = ("mission", document["mission"][path[1]]["name"], *path[2:])
        return "wall." + "_".join(str(key + 1) if isinstance(key, int) else key for key in path)

    totals = problem.compute_totals(of, [input_for(path) for path in paths], return_format="dict")
    slopes = np.array(
        [np.concatenate([totals[each][input_for(p)] @ problem.get_val(input_for(p)) for each in of]) for p in paths]
    )
    # All numbers move at once, each by a step of its own, so a wrong slope in any one shows.
    for steps in np.random.default_rng(0).uniform(0.5, 1.0, (2, len(paths))) * [[1], [-1]] ** np.arange(len(paths)):
        ends = []
        for sign in (1e-6, -1e-6):
            other = nested(scaled(design.document, dict(zip(paths, 1 + sign * steps, strict=True))))
            for size in wall.free:  # a free flow starts from an estimate, which is no number of the case
                for key in wall.sizes[size].keys:
                    if key in wall.numbers:
                        other.set_val(f"wall.{wall.numbers[key]}", problem.get_val(f"wall.{wall.numbers[key]}"))
            ends.append(responses(other, of))
        error = abs(steps @ slopes - (ends[0] - ends[1]) / 2e-6) / (abs(base) + abs(slopes).max(axis=0) + floor)
        assert error.max() < 5e-4, np.repeat(of, [problem.get_val(each).size for each in of])[error.argmax()]


def test_slopes_in_length_are_close_where_a_station_follows_a_profiles_peak():
    design, of = (
        case("water_rig", {"coolant.flow": "10 kg/s/m^2"}),
        ["wall.heat_from_gas", "wall.peak_metal_temperature"],
    )
    problem = nested(design)
    base = responses(problem, of)
    slopes = problem.compute_totals(of, "wall.panel_length", return_format="array").ravel() * design.panel.length
    longer, shorter = (
        responses(nested(scaled(design.document, {("panel", "length"): x})), of) for x in (1.00001, 0.99999)
    )
    assert slopes / base == pytest.approx((longer - shorter) / 2e-5 / base, abs=0.03)


def test_a_group_brings_no_optimisation_and_takes_connections_in_any_units():
    design = case("combustor_wall", FEW | {"mission": [{"name": "a"}, {"name": "b", "duration": "1 min"}]})
    problem = om.Problem(reports=False)
    problem.model.add_subsystem("engine", om.IndepVarComp("pressure", 50.0, units="psi"))
    wall = problem.model.add_subsystem("wall", coolpanel.group(design))
    problem.model.connect("engine.pressure", "wall.load_pressure")
    problem.setup()
    problem.set_val("wall.beams_spacing", 4.0, units="inch")
    problem.run_model()
    assert (problem.model.get_design_vars(), problem.model.get_responses()) == ({}, {})
    assert {problem.get_val(f"wall.{name}").size for name in wall.numbers.values()} == {1}
    result = coolpanel.analyze(design.changed({"load.pressure": "50 psi", "beams.spacing": "4 in"}))
    for name, value in (result.outputs | {f"{limit.name}_usage": limit.usage for limit in result.limits}).items():
        assert problem.get_val(f"wall.{name}").max() == pytest.approx(value, rel=1e-6)
    assert problem.get_val("wall.total_mass") == pytest.approx(result.mass.total)


@pytest.mark.parametrize(
    ("name", "value", "setting"),
    [
        ("beams_spacing", 0.08, {"beams.spacing": "0.08 m"}),
        ("gas_pressure", 3e5, {"load.pressure": "300 kPa"}),
        ("load_pressure", 3e5, {"load.pressure": "300 kPa"}),
        ("recovery_temperature", 2500.0, {"load.recovery_temperature": "2500 K"}),
        ("outlet_pressure", 2.5e6, {"coolant.outlet_pressure": "2.5 MPa"}),
    ],
)
def test_set_val_takes_effect_under_a_released_name_or_a_key(name, value, setting):
    fixed = FEW | {"coolant.flow": "0.15 kg/s/m^2"}
    problem = coolpanel.problem(case("combustor_wall", fixed))
    problem.set_val(name, value)
    problem.run_model()
    assert problem.get_val(name) == pytest.approx(value)
    for limit in coolpanel.analyze(case("combustor_wall", fixed | setting)).limits:
        assert problem.get_val(f"{limit.name}_usage").max() == pytest.approx(limit.usage, rel=1e-6)


def test_a_released_name_can_be_a_design_variable():
    problem = coolpanel.problem(case("cr1650_bonded", FEW))
    problem.model.add_design_var("gas_pressure", lower=1e5, upper=1e6)
    problem.driver = om.DOEDriver([[("gas_pressure", 2e5)]])
    problem.setup()
    problem.run_driver()
    assert problem.get_val("gas_pressure") == 2e5
    slope = problem.compute_totals("beams_shear_usage", "gas_pressure", return_format="array")
    assert slope[0] * 2e5 == pytest.approx(problem.get_val("beams_shear_usage"))


def test_a_nested_vascular_model_has_the_totals_of_one_alone():
    design = case("vascular_cfrp", SMALL_GRID)
    alone, inside = coolpanel.problem(design), nested(design, mode="rev")
    for problem in (alone, inside):
        problem.run_model()
    expected = alone.compute_totals("mean_temperature", "vessel_amplitude", return_format="array")
    assert inside.compute_totals(
        "wall.mean_temperature", "wall.vessel_amplitude", return_format="array"
    ) == pytest.approx(expected)


class Cost(om.ExplicitComponent):
    def setup(self):
        self.add_input("total_mass", units="lbm/ft**2")
        self.add_output("cost", ref=300.0, ref0=20.0, res_ref=7.0)
        self.declare_partials("cost", "total_mass")

    def compute_partials(self, inputs, partials):
        partials["cost", "total_mass"] = 3.0

    def compute(self, inputs, outputs):
        outputs["cost"] = 3 * inputs["total_mass"]


class MatrixFreeCost(Cost):
    def compute_jacvec_product(self, inputs, d_inputs, d_outputs, mode):
        if mode == "fwd":
            d_outputs["cost"] += 3 * d_inputs["total_mass"]
        else:
            d_inputs["total_mass"] += 3 * d_outputs["cost"]


@pytest.mark.parametrize("mode", ["fwd", "rev"])
@pytest.mark.parametrize("kind", [Cost, MatrixFreeCost])
def test_scaled_and_matrix_free_components_join_a_model_that_is_set_up_again(kind, mode):
    problem = om.Problem(Model(case("tube_plate", FEW)), reports=False)
    problem.model.add_subsystem("cost", kind(), promotes=["*"])
    problem.setup()
    problem.run_model()
    expected = problem.compute_totals("total_mass", "scaled_plate_pitch", return_format="array")
    problem.model.set_output_solver_options("thermal.heat_transfer.conduction.metal_temperature", ref=400.0)
    problem.setup(mode=mode)
    problem.run_model()
    found = problem.compute_totals("cost", "scaled_plate_pitch", return_format="array")
    assert isinstance(problem.model.linear_solver, DiagonalSolver)
    assert found == pytest.approx(3 * om.convert_units(expected, "kg/m**2", "lbm/ft**2"))


def test_the_solver_reports_and_raises_as_it_is_told(capsys):
    problem = coolpanel.problem(case("tube_plate", FEW))
    options = problem.model.thermal.nonlinear_solver.options
    options["iprint"] = 2
    problem.run_model()
    assert re.search(r"NLBGS 2 ;.*Converged in", capsys.readouterr().out, re.DOTALL)
    problem.model.forget_solution()
    options.update({"iprint": 0, "maxiter": 2})
    problem.run_model()
    assert "failed to converge" in capsys.readouterr().out
    assert not problem.model.converged.any()
    options["err_on_non_converge"] = True
    with pytest.raises(om.AnalysisError):
        problem.run_model()


@pytest.mark.parametrize(("passes", "success"), [(2, 0), (100, 1)])
def test_a_stock_sampler_records_whether_a_point_converged(passes, success):
    problem = coolpanel.problem(case("tube_plate", FEW))
    problem.model.thermal.nonlinear_solver.options["maxiter"] = passes
    problem.driver = om.DOEDriver(om.UniformGenerator(2, seed=0))
    problem.driver.add_recorder(om.SqliteRecorder("./doe.sql", record_viewer_data=False))
    problem.run_driver()
    problem.cleanup()
    recorded = om.CaseReader("doe.sql").get_cases("driver")
    assert [(each.success, np.isfinite(each["objective"][0])) for each in recorded] == 2 * [(success, success)]


@pytest.mark.parametrize(("iterations", "converged"), [(0, False), (30, True)])
def test_converged_follows_a_stock_newton_solver(iterations, converged):
    problem = coolpanel.problem(case("tube_plate", FEW))
    problem.model.thermal.nonlinear_solver = om.NewtonSolver(
        solve_subsystems=True, maxiter=iterations, rtol=1e-14, iprint=-1
    )
    problem.model.thermal.linear_solver = om.DirectSolver()
    problem.run_model()
    assert problem.model.converged.tolist() == [converged]


@pytest.mark.parametrize(("name", "settings"), [("combustor_wall", FEW), ("vascular_cfrp", SMALL_GRID)])
def test_the_stock_solvers_stand_in_when_a_private_name_is_gone(name, settings, monkeypatch):
    def solved():
        problem = coolpanel.problem(case(name, settings))
        problem.run_model()
        assert problem.model.converged.all()
        slopes = problem.model.derivatives(["objective"], [f"scaled_{size}" for size in problem.model.free])
        return type(problem.model.thermal.nonlinear_solver).__module__, np.r_[problem["objective"], slopes.ravel()]

    def gone(system):
        raise AttributeError("_subjacs_info")

    _, expected = solved()
    monkeypatch.setattr(adapter, "partials", gone)
    monkeypatch.setattr(adapter, "is_usable", adapter.is_usable.__wrapped__)
    with pytest.warns(RuntimeWarning, match="slower"):
        module, found = solved()
    assert module.startswith("openmdao")
    assert found == pytest.approx(expected, rel=1e-5, abs=1e-6)


def test_private_names_of_openmdao_are_only_in_the_adapter():
    private = re.compile(
        r"\._(system|outputs|inputs|d?residuals|doutputs|problem\w*|rec_mgr|transfer|gs_iter|var_\w+|subjacs\w*)\b"
    )
    files = [path for path in (ROOT / "coolpanel").rglob("*.py") if private.search(path.read_text(encoding="utf-8"))]
    assert [path.name for path in files] == ["adapter.py"]
