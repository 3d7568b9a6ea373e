"""Whole models: conservation, total derivatives, independence of points and convergence with the stations."""

import numpy as np
import openmdao.api as om
import pytest

import coolpanel
from benchmarks import robustness
from coolpanel.drivers.searching.search import Designs
from coolpanel.testing import check_case
from validation import case

CONVECTION = {
    "heat_transfer_coefficient": "600 W/m^2/K",
    "recovery_temperature": "2500 K",
    "gas_mass_flux": "500 kg/s/m^2",
    "pressure": "300 kPa",
    "duration": "60 s",
}
COVERED = {"load": CONVECTION, "coating.material": "YSZ", "film": {}}
FREESTREAM = {
    "freestream": {"mach": 3, "temperature": "900 K", "pressure": "100 kPa"},
    "emissivity": 0.8,
    "duration": "60 s",
}
SMALL_GRID = {"plate.cells_along": 12, "plate.cells_across": 10}
MODELS = {
    "wall": ("combustor_wall", {}),
    "mission": (
        "combustor_wall",
        {"mission": [{"name": "a"}, {"name": "b", "pressure": "300 kPa"}], "coolant.engine_flow": "0.05 kg/s/m^2"},
    ),
    "folded": (
        "combustor_wall",
        {"coolant.routing": "folded", "exchanger.fins": "plain", "exchanger.cladding": "GRCop-84"},
    ),
    "tubes": (
        "combustor_wall",
        {"exchanger.fins": "tubes", "structure.core": "triangular", "cross_beams": {}, "manifolds.ports": 2},
    ),
    "insulated": ("cr1650_bonded", {"load": FREESTREAM, "insulation": {}, "limits.in_plane_stress": True}),
    "integral": ("cr1650_integral", COVERED | {"load.dynamic_pressure": "96 kPa", "beams.sizing": "local"}),
    "shingle": ("cr1650_shingle", COVERED),
    "channel": (
        "kerosene_channels",
        COVERED
        | {"channels.shape": "trapezoidal", "coolant.fluid": "n-dodecane", "beams": {}, "manifolds": {}, "seals": {}},
    ),
    "tube_plate": (
        "tube_plate",
        COVERED
        | {
            "load.heat_transfer_coefficient": [["0 m", "50 W/m^2/K"], ["0.2 m", "150 W/m^2/K"], ["0.5 m", "80 W/m^2/K"]]
        },
    ),
    "sinusoid": (
        "vascular_cfrp",
        SMALL_GRID
        | {"vessel.diameter": {"min": "0.8 mm", "max": "1.2 mm"}, "optimizer.objective": "temperature_deviation"},
    ),
    "splines": (
        "vascular_cfrp",
        SMALL_GRID
        | {
            "vessel": {"path": "spline", "count": 2, "control_points": 5},
            "film.model": "mixing",
            "mission": [{"name": "a"}, {"name": "b", "recovery_temperature": "120 degC"}],
        },
    ),
}
each_model = pytest.mark.parametrize("name", MODELS)


def designs(name, count=1):
    built = Designs(case(*MODELS[name]), count)
    start = built.rows(built.variables)
    built.analyze(start + 0.05 * (built.upper - built.lower) * np.random.default_rng(3).uniform(-1, 1, start.shape))
    assert built.model.converged.all()
    return built


@each_model
def test_heat_from_the_gas_reaches_the_coolant(name):
    model = designs(name).model
    assert model.value("heat_from_gas") == pytest.approx(
        model.value("heat_to_coolant"), rel=1e-3 if name == "folded" else 1e-6
    )


@each_model
def test_totals_match_central_differences(name):
    built = designs(name)
    middle = np.clip(built.rows(built.variables)[0], built.lower + 1e-3, built.upper - 1e-3)
    built.analyze(middle)
    gradients = built.gradients()
    for direction in np.random.default_rng(4).uniform(-1, 1, (2, len(middle))):
        ends = []
        for sign in (1, -1):
            built.analyze(middle + sign * 1e-6 * direction)
            ends.append(built.rows(["objective", *built.constraints])[0])
        assert gradients @ direction == pytest.approx((ends[0] - ends[1]) / 2e-6, rel=1e-4, abs=1e-3)


@pytest.mark.parametrize("name", ["mission", "shingle", "splines"])
def test_designs_along_the_points_axis_are_independent(name):
    many, one = designs(name, 3), Designs(case(*MODELS[name]))
    for row, expected in zip(many.rows(many.variables), many.rows(["objective", *many.constraints]), strict=True):
        one.analyze(row)
        assert one.rows(["objective", *one.constraints])[0] == pytest.approx(expected, abs=1e-6)


def test_every_variable_is_described_and_every_partial_exact_in_a_whole_model():
    check_case(case("combustor_wall", {"panel.stations": 6}))


def test_complex_step_passes_through_the_loop():
    problem = coolpanel.problem(case("combustor_wall", {"panel.stations": 6}))
    problem.run_model()
    checked = problem.check_totals(
        ["objective"], ["scaled_coolant_flow", "scaled_film_fraction"], method="cs", out_stream=None
    )
    for pair in checked.values():
        assert pair.get("J_fwd", pair.get("J_rev")) == pytest.approx(pair["J_fd"], rel=1e-7)


def test_doubling_the_stations_hardly_moves_the_optimum(wall):
    assert coolpanel.optimize(case("combustor_wall", {"panel.stations": 50})).mass.total == pytest.approx(
        wall.mass.total, rel=0.002
    )


def test_the_film_is_the_only_feedback_between_disciplines():
    problem = coolpanel.problem(case("combustor_wall"))
    problem.final_setup()

    def discipline(variable):
        names = variable.split(".")
        return names[1] if names[0] == "thermal" else names[0]

    order = [
        discipline(system.pathname)
        for system in problem.model.system_iter(typ=om.ExplicitComponent | om.ImplicitComponent)
    ]
    pairs = {
        (discipline(source), discipline(target)) for target, source in problem.model._conn_global_abs_in2out.items()
    }
    assert {pair for pair in pairs if order.index(pair[0]) > order.index(pair[1])} == {
        ("heat_transfer", "film"),
        ("heat_transfer", "film_burning"),
        ("heat_transfer", "film_heat"),
    }


def test_a_flow_far_beyond_choking_still_has_finite_slopes():
    built = Designs(robustness.starter("tube_plate", robustness.REGIMES["tube_plate"]["choked"]))
    for design in np.random.default_rng(0).uniform(built.lower, built.upper, (250, len(built.lower)))[[116, 119, 138]]:
        built.analyze(design)
        assert np.isfinite(built.gradients()).all()


@pytest.mark.parametrize(
    ("concept", "regime"), [(concept, regime) for concept, regimes in robustness.REGIMES.items() for regime in regimes]
)
def test_random_designs_are_finite(concept, regime):
    assert robustness.random_designs(concept, regime, count=5) >= 0.6
