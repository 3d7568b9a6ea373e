"""What a user sees of a flight in time: its sizing, its result, its warnings and its refusals."""

import json
import re

import numpy as np
import pytest

import coolpanel
from coolpanel import InputError
from coolpanel.groups.assembly.model import problem
from coolpanel.inputs.case import from_document
from coolpanel.properties import library
from tests.inputs.every_key import EVEN, small
from tests.transient.walls import starter
from validation import CASES
from validation.in_time import CONVECTED, DENSITY, REST, SPECIFIC_HEAT, dry_plate, solved

BOOST = CASES / "boost_wall.toml"
STEADY = {"limits.rules": "steady"}
THIN = {"channels.face_thickness": "0.4 mm", "channels.web_thickness": "0.4 mm", "channels.height": "1 mm"}


def test_a_heat_sink_is_as_thick_as_its_lump_must_be():
    free = {"plate.thickness": {"min": "0.5 mm", "max": "20 mm"}, "limits.metal_temperature": "600 K"}
    case = dry_plate(1e-3, CONVECTED | {"duration": "10 s"}, free | {"plate.material.conductivity": "100 kW/m/K"})
    result = coolpanel.optimize(case)
    needed = 600 * 10 / (DENSITY * SPECIFIC_HEAT * np.log((1100 - REST) / 500))
    limit = next(each for each in result.limits if each.name == "metal_temperature")
    assert (result.status, result.design["plate.thickness"]) == ("optimal", pytest.approx(needed, rel=0.005))
    assert (limit.time, limit.usage, result.mass.fuel) == pytest.approx((10, 1, 0), abs=1e-5)


@pytest.fixture(scope="module")
def boost(tmp_path_factory):
    coolpanel.analyze(coolpanel.load(BOOST, THIN), folder := tmp_path_factory.mktemp("boost"))
    return coolpanel.open_run(folder)


def test_a_dry_boost_warms_the_wall_as_a_lump_would(boost):
    """This wall is thin enough for that. The steady model has it at the gas's 1050 K."""
    time, metal = np.linspace(0, 8, 8001), 250.0
    for _ in time[1:]:
        metal += (
            1e-3 * 600 * (1050 - metal) / (boost.result.mass.parts.exchanger * library.inconel_625.specific_heat(metal))
        )
    assert boost.result.legs[0].outputs.peak_metal_temperature == pytest.approx(metal, abs=15) and metal < 850


def test_a_legs_outputs_are_its_worst_and_its_fuel_is_its_own(boost):
    result, history = boost.result, {name: np.array(x) for name, x in boost.result.timeline.items()}
    is_dry = history["time"] <= 8 + 1e-9
    assert history["time"][[0, -1]] == pytest.approx([0, 248]) and (np.diff(history["time"]) > 0).all()
    for leg, own in zip(result.legs, (is_dry, ~is_dry), strict=True):
        assert leg.outputs.peak_metal_temperature == history["peak_metal_temperature"][own].max()
    assert [leg.fuel for leg in result.legs] == pytest.approx([0, 240 * result.design["mission.burn.flow"]], abs=1e-8)
    assert history["worst_usage"].max() == max(limit.usage for limit in result.limits)
    assert not history["heat_to_coolant"][is_dry].round(3).any() and not history["coolant_flow"][is_dry].any()
    assert [result.legs[0].outputs[name] for name in ("coolant_flow", "core_pressure_drop", "exit_mach")] == [0, 0, 0]
    for index, profile in enumerate(result.profiles):
        hottest = result.legs[index].outputs.peak_metal_temperature
        assert max(profile.metal_temperature) == hottest == boost.leg(index)["peak_metal_temperature"]


def test_fuel_cokes_on_the_wall_that_boost_has_heated_and_not_on_a_dry_one(boost):
    coking = boost.usages()["coking_temperature"]
    lit = np.searchsorted(boost.times, 8 + 1e-9)
    assert coking[:lit] == pytest.approx(310 / 728, abs=1e-3)
    assert 728 * coking[lit] == pytest.approx(boost.result.legs[0].outputs.peak_wetted_temperature, abs=10)


@pytest.mark.slow
def test_the_boost_wall_is_sized_as_it_is_written():
    result = coolpanel.optimize(coolpanel.load(BOOST))
    assert result.status == "optimal" and not [x for x in result.notices if x.subject == "cycle.refinement"]


def test_a_small_boost_wall_is_sized_to_its_coking_limit():
    small_one = {"panel.stations": 5, "channels.width": "1 mm", "channels.height": "1 mm", "limits.rules": "steady"}
    result = coolpanel.optimize(coolpanel.load(BOOST, small_one | {"channels.web_thickness": "2 mm"}))
    assert result.status == "optimal" and result.outputs.peak_wetted_temperature == pytest.approx(728, abs=0.1)


def test_creep_adds_up_over_the_time_that_the_wall_is_hot():
    """Robinson's sum, from the wall's own history and the rupture curve, is 1 for the stress over the usage."""
    settings = STEADY | {"load.duration": "20 s", "limits.life": "1000 h", "coolant.flow": "0 kg/s/m^2"}
    sizes = {"pitch": "20 mm", "block_width": "5 mm", "block_height": "5 mm", "tube_diameter": "3 mm"}
    heated = {"plate": {"material": "Hastelloy X", **sizes}, "load.heat_flux": "600 kW/m^2", "cycle.refinement": 3}
    case = starter("tube_plate", settings | heated)
    get, lives = solved(case), 3600 * np.geomspace(1e-2, 1e12, 300)
    usage, wetted = get("plate_hoop_creep_usage")[-1, -1], get("wetted_temperature")[:, -1]
    metal = case.plate.material
    stress = get("plate_hoop_usage")[-1, -1] * metal.for_life(get("life_in_leg")[-1, 0]).strength(wetted[-1]) / usage
    to_rupture = [
        np.interp(-stress, -metal.for_life(lives).rupture_strength(x), np.log(lives), right=np.inf) for x in wetted
    ]
    assert np.sum(get("duration")[:, 0] / 20 * 3.6e6 / np.exp(to_rupture)) == pytest.approx(1, abs=0.1)


def test_a_streak_that_has_settled_is_the_steady_streak():
    """Nodes that only other nodes heat are the streak's own too, right down to the beam's bottom flange."""
    models = [problem(starter("bonded", {"load.duration": "10 h", "cycle.transient": x})) for x in (False, True)]
    for each in models:
        each.run_model()
    steady, flown = (each.model.value for each in models)
    coolant = steady("streak_coolant_temperature")[0]
    assert coolant[-1] > steady("coolant_temperature")[0, -1] + 30
    for name, within in (("backing", 0.1), ("coolant", 0.1), ("beams_bottom", 10)):
        assert flown(f"streak_{name}_temperature")[-1] == pytest.approx(coolant, abs=within)
    for name in ("streak_metal_temperature", "streak_face_mismatch"):
        assert flown(name)[-1] == pytest.approx(steady(name)[0], rel=1e-4)


def test_the_estimate_of_a_start_and_a_stop_is_within_a_quarter_of_the_flight_in_time():
    settings = EVEN | {"cycle.start": "30 s", "cycle.stop": "30 s", "load.duration": "1 h"}
    estimated, flown = (coolpanel.analyze(starter("bonded", settings | {"cycle.transient": x})) for x in (False, True))
    estimates, real = ({each.name: each for each in result.limits} for result in (estimated, flown))
    for name in ("front_buckling", "back_buckling", "web_buckling", "shakedown", "lean", "fatigue"):
        assert 1 < estimates[f"structure_cycle_{name}"].usage / real[f"structure_cycle_{name}"].usage < 1.25
    assert real["structure_cycle_back_buckling"].usage > 0.3 and 20 < real["structure_cycle_lean"].time < 40
    assert (flown.cycle.start, flown.cycle.stop, flown.timeline.time[-1]) == pytest.approx((30, 30, 3660))


@pytest.mark.parametrize(
    ("concept", "ramp", "more"),
    [
        ("bonded", "120 s", {}),
        ("shingle", "30 s", {}),
        ("integral", "30 s", {}),
        ("channel", "1 s", {"beams": {}, "load.pressure": "100 kPa"}),
    ],
)
def test_so_it_is_for_beams_which_lag_furthest_after_the_stop(concept, ramp, more):
    settings = EVEN | more | {"cycle.start": ramp, "cycle.stop": ramp, "load.duration": "1 h"}
    results = (coolpanel.analyze(starter(concept, settings | {"cycle.transient": x})) for x in (False, True))
    estimates, real = ({each.name: each for each in result.limits} for result in results)
    for name in ("buckling", "shakedown", "fatigue"):
        assert 0.98 < estimates[f"beams_cycle_{name}"].usage / real[f"beams_cycle_{name}"].usage < 1.25
    if concept in ("integral", "channel"):
        assert real["beams_cycle_buckling"].time == pytest.approx(3600 + 2 * float(ramp[:-2]))


@pytest.mark.parametrize(("stop", "is_over"), [("1 s", False), ("60 s", True)])
def test_a_stop_that_is_quicker_than_the_wall_gives_a_warning(stop, is_over):
    result = coolpanel.analyze(starter("bonded", EVEN | {"cycle.stop": stop}))
    assert any("has yet to lag" in each for each in result.warnings) != is_over


def test_so_it_is_for_a_chilled_core_whose_pressure_outlasts_the_stop():
    settings = EVEN | {"cycle.start": "30 s", "cycle.stop": "30 s", "load.duration": "1 h"}
    results = (coolpanel.analyze(starter("shingle", settings | {"cycle.transient": x})) for x in (False, True))
    estimates, real = ({each.name: each.usage for each in result.limits} for result in results)
    for name in ("front_buckling", "back_buckling", "web_buckling", "shakedown", "lean", "fatigue"):
        assert 1 < estimates[f"structure_cycle_{name}"] / real[f"structure_cycle_{name}"] < 1.25


@pytest.mark.parametrize(("start", "inlet"), [("0 s", "56 K"), ("3 s", "56 K"), ("1 s", "150 K")])
def test_so_it_is_for_a_shingle_whose_coolant_first_chills_its_structure(start, inlet):
    settings = EVEN | {"cycle.start": start, "cycle.stop": "10 min", "coolant.inlet_temperature": inlet}
    results = (coolpanel.analyze(starter("shingle", settings | {"cycle.transient": x})) for x in (False, True))
    estimate, real = (next(x for x in each.limits if x.name == "shingle_cycle_front_buckling") for each in results)
    assert 1 < estimate.usage / real.usage < 1.25 and real.time < 5


def test_the_summary_the_margins_and_the_report_name_each_limits_instant(boost, cli):
    worst = max(boost.result.limits, key=lambda limit: limit.usage)
    assert "Followed in time for 248 s" in cli("show", boost.path).stdout
    assert boost.margins().rows[0][-1] == worst.time > 8
    assert f'data-column="when">{worst.time:.4g} s' in (boost.path / "report.html").read_text(encoding="utf-8")


def errors_of(case):
    return [each.peak for each in coolpanel.analyze(case).notices if each.subject == "cycle.refinement"]


def test_steps_that_are_too_long_for_a_wall_are_measured_and_named():
    """A foil settles within the first step."""
    foil = [
        dry_plate(
            3e-7,
            CONVECTED | {"duration": "1 s"},
            {"cycle.refinement": n, "plate.block_height": "0.02 um", "plate.tube_diameter": "0.01 um"},
        )
        for n in (1, 16)
    ]
    coarse = solved(foil[0])
    exact = 1100 - 800 * np.exp(-coarse("clock_time") * 600 / (coarse("exchanger_mass") * SPECIFIC_HEAT))
    error = abs(coarse("peak_metal_temperature") - exact).max() / 800
    assert errors_of(foil[0]) == [pytest.approx(error, rel=0.4)] and error > 0.1
    assert errors_of(dry_plate(1e-3, CONVECTED | {"duration": "30 s"})) == []


@pytest.mark.parametrize(
    ("settings", "what"),
    [({}, "dry part of the flight of 8 s"), ({"mission": [{"name": "a", "duration": "2 s"}]}, "flight of 2 s")],
)
def test_a_steady_model_of_a_short_flight_points_to_the_transient(settings, what):
    result = coolpanel.analyze(coolpanel.load(BOOST, settings | STEADY | {"cycle.transient": False}))
    (text,) = (each for each in result.warnings if "cycle.transient" in each)
    constant = float(re.search(r"of about (\S+) s", text)[1])
    dry = result.mass.parts.exchanger * library.inconel_625.specific_heat(680.0) / 600
    assert what in text and (constant == pytest.approx(dry, rel=0.05) if not settings else 1 < constant < dry)


def timed(*times):
    return {
        "mission": [
            {"name": f"n{n}", "duration": "1 s"} | ({"time": f"{t} s"} if t is not None else {})
            for n, t in enumerate(times)
        ]
    }


NO_HEAT = {"name": "felt", "density": "900 kg/m^3", "conductivity": "1 W/m/K", "max_temperature": "2000 K"}


@pytest.mark.parametrize(
    ("concept", "settings", "said"),
    [
        ("vascular", {}, "cycle.transient: not used: a vascular plate is solved only in a steady state"),
        ("channel", {"load.duration": "0 s"}, "load.duration: with cycle.transient the flight must last"),
        ("channel", timed(0, None), "mission.n1.time: missing"),
        ("channel", timed(0, 5, 3), "mission.n2.time: this is earlier"),
        ("channel", timed(4, 4), "mission.n1.time: the legs span no time"),
        (
            "channel",
            timed(*[None] * 130) | {"panel.stations": 25},
            "cycle.transient: .* instants of 25 stations are more",
        ),
        ("channel", {"coating.material": NO_HEAT}, "coating.material: 'felt' has no specific_heat"),
        ("channel", {"components.energy": "energy_march"}, "components.energy: with cycle.transient"),
        ("channel", {"cycle": {"refinement": 2}}, "cycle.refinement: not used"),
        ("engine", {"cycle.transient": False, "coolant.mass_flow": "0 kg/s"}, "coolant.mass_flow: must be above 0"),
        ("engine", {"walls.combustor.cycle.transient": True}, "walls.combustor.cycle: the engine gives this"),
    ],
)
def test_what_cannot_be_followed_in_time_is_refused_by_its_key(concept, settings, said):
    with pytest.raises(InputError, match=said):
        from_document(
            small(concept) | {"cycle": {"transient": True}} if "cycle" not in settings else small(concept) | settings,
            {k: x for k, x in settings.items() if k != "cycle"},
        )


def test_a_noisy_trajectory_takes_longer_steps_than_it_asks_for_to_fit():
    noise = np.random.default_rng(0).uniform(1000, 2000, 300)
    rows = [
        {
            "name": f"{n}",
            "time": f"{n} s",
            "duration": "1 s",
            "heat_transfer_coefficient": "400 W/m^2/K",
            "recovery_temperature": f"{x} K",
        }
        for n, x in enumerate(noise)
    ]
    few, many = (starter("channel", {"mission": rows, "panel.stations": n}).timeline().count for n in (5, 33))
    assert few > many and 33 * many <= 40_000


def test_a_run_in_time_carries_on_from_a_steady_one(cli):
    fixed = ["--set=panel.stations=5", "--set=limits.rules=steady"]
    cli(
        "analyze",
        BOOST,
        *fixed,
        "--set=cycle.transient=false",
        "--set=mission.burn.flow={start='2 kg/s/m^2'}",
        "--out",
        "a",
        status=1,
    )
    found = json.loads(cli("analyze", BOOST, *fixed, "--from", "a", "--out", "b", "--json", status=1).stdout)
    assert found["design"]["mission.burn.flow"] == pytest.approx(2)


def test_a_beam_that_is_followed_beyond_the_flight_goes_through_every_command(cli):
    settings = EVEN | {"cycle.stop": "5 s", "load.duration": "20 s", "uncertainty.scatter.load.pressure": "2 %"}
    result = coolpanel.analyze(starter("integral", settings), "run")
    run = coolpanel.open_run("run")
    assert result.timeline.time[-1] == pytest.approx(25)
    assert "beams_cycle_buckling" in cli("show", "run", "--margins").stdout
    assert 0 <= coolpanel.risk("run", samples=16).reliability <= 1
    assert json.loads(cli("verify", "run", "--json").stdout)["comparison"]
    cli("export", "run", "--out", "deck.inp")
    assert "*TEMPERATURE" in (run.path.parent / "deck.inp").read_text()
