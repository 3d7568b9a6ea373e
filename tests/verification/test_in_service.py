"""The deck's step in service: its slices against closed forms, and its loads against the run that gave them."""

import re
import zipfile
from dataclasses import replace

import numpy as np
import pytest

import coolpanel
from coolpanel.export.deck import deck, in_service
from coolpanel.groups.in_service import HEIGHTS, Passages, Temperatures
from coolpanel.groups.load_path import Core, Girder
from coolpanel.inputs.case import from_document
from coolpanel.properties import library
from coolpanel.results.history import History
from coolpanel.verification.shells import calculix, cores, model, service_step, slices, writer
from validation import ROOT, case

needs_ccx = pytest.mark.skipif(not calculix.is_installed(), reason="CalculiX's ccx is not installed")
METAL, HOT, COLD, PRESSURE = library.inconel_718, 900.0, 400.0, 5e6
ALONG, ACROSS, UP = range(3)
LOADED = {"material": METAL, "temperature": HOT, "pressure": 1e6}
BEAM = Girder(
    name="beam",
    span=0.6,
    spacing=0.05,
    height=0.1,
    flange_width=0.03,
    flange_thickness=2e-3,
    web_thickness=1e-3,
    **LOADED,
)
CORE = Core(name="core", height=5e-3, web_spacing=4e-3, face_thickness=4e-4, web_thickness=2e-4, seat=BEAM, **LOADED)
EVEN = Temperatures((HOT, HOT), HOT)
FINS = Passages(
    kind="own",
    material=METAL,
    temperatures=EVEN,
    pressure=0.0,
    pitch=2e-3,
    height=3e-3,
    face_thickness=5e-4,
    web_thickness=4e-4,
    tip_thickness=4e-4,
)
TUBES = replace(FINS, kind="brazed tubes", pitch=3e-3, face_thickness=2e-4)


def solve(*bodies):
    """In Pa: for each part, its six stresses at each point of each element. In m: each body's displacements."""
    lines, step = service_step.write(bodies)
    parts = [f"{body.name}_{part}".upper() for body in bodies for part in body.parts]
    asked = [f"*EL PRINT, ELSET={part}\nS" for part in parts] + ["*NODE PRINT, NSET=ALL_NODES\nU"]
    printed = calculix.run("\n".join([*lines, *step[:-1], *asked, step[-1], ""]))
    tables = {
        name: np.loadtxt(rows.splitlines())
        for name, rows in re.findall(r"for set (\w+) .*\n\n((?: +\d.*\n)+)", printed)
    }
    return {part.lower(): 1e6 * tables[part][:, 2:].reshape(-1, 27, 6) for part in parts}, tables["ALL_NODES"][
        :, 1:
    ] / 1e3


@needs_ccx
def test_at_an_even_temperature_every_slice_grows_freely_and_has_no_stress():
    kinds = FINS, replace(FINS, kind="brazed fins", tip_thickness=2e-4), TUBES
    bodies = [slices.of_passages(replace(CORE, name=f"p{i}"), each) for i, each in enumerate(kinds)]
    dry = BEAM, replace(CORE, passages=TUBES), replace(CORE, name="zigzag", triangular=True, passages=kinds[1])
    bodies += map(slices.of_structure, dry)
    stresses, moved = solve(*bodies)
    assert max(abs(each).max() for each in stresses.values()) < 1e3
    points = np.vstack([body.points for body in bodies])
    assert moved[:, :2] == pytest.approx(METAL.thermal_strain(HOT) * points[:, :2], rel=1e-4, abs=1e-12)


@needs_ccx
def test_two_faces_that_are_held_flat_share_their_mismatch_by_their_stiffness():
    heat = Temperatures((COLD, HOT), HOT)
    stresses, _ = solve(slices.of_structure(replace(CORE, web_thickness=2e-6, lag=heat)))
    mismatch = METAL.thermal_strain(HOT) - METAL.thermal_strain(COLD)
    expected = mismatch / (1 - METAL.poisson_ratio) / sum(1 / METAL.elastic_modulus(each) for each in (HOT, COLD))
    for face, sign in (("hot", -1), ("cold", 1)):
        found = stresses[f"core_slice_{face}_face"][-1].mean(axis=0)[[ALONG, ACROSS]]
        assert found == pytest.approx(sign * expected, rel=0.005)


@needs_ccx
def test_a_beam_bows_and_keeps_only_the_strain_that_is_not_linear_in_its_height():
    body = slices.of_structure(replace(BEAM, lag=Temperatures(tuple(COLD + (HOT - COLD) * HEIGHTS**4), HOT)))
    stresses, _ = solve(body)
    z = np.linspace(-2e-3, 0.1, 10201)
    heat = COLD + (HOT - COLD) * np.clip(z / 0.098, 0, 1) ** 4
    stiffness = METAL.elastic_modulus(heat) * np.where((z < 0) | (z > 0.098), BEAM.flange_width, BEAM.web_thickness)
    plane = np.polyval(np.polyfit(z, METAL.thermal_strain(heat), 1, w=np.sqrt(stiffness)), z)
    expected = METAL.elastic_modulus(heat) * (plane - METAL.thermal_strain(heat))
    assert stresses["beam_slice_web"][..., ALONG].max() == pytest.approx(expected.max(), rel=0.01)
    assert stresses["beam_slice_top_flange"][-2:, :, ALONG].mean() == pytest.approx(expected[-200:].mean(), rel=0.02)


@needs_ccx
def test_the_coolant_pulls_on_webs_faces_and_tubes_as_statics_says():
    pressed = [replace(each, pressure=PRESSURE) for each in (FINS, TUBES)]
    stresses, _ = solve(*(slices.of_passages(replace(CORE, name=n), x) for n, x in zip("ft", pressed, strict=True)))
    webs = stresses["f_passages_webs"].reshape(3, -1, 27, 6)
    assert webs[:, 6, :, UP].mean(axis=1) == pytest.approx(PRESSURE * (2e-3 - 4e-4) / 4e-4, rel=0.002)
    gauss = np.einsum("i,j,k->ijk", *[np.array([5, 8, 5]) / 18] * 3).ravel()
    faces = sum((stresses[f"f_passages_{face}_face"][2:14, :, ACROSS] @ gauss).mean() for face in ("hot", "cold"))
    assert faces == pytest.approx(PRESSURE * FINS.height / FINS.face_thickness, rel=0.002)
    hoop = stresses["t_passages_tube"][..., [ACROSS, UP]].sum(axis=-1)  # Lamé's hoop plus radial stress is even
    assert hoop == pytest.approx(2 * PRESSURE * 1.3**2 / (1.5**2 - 1.3**2), rel=0.01)


@needs_ccx
def test_the_step_in_service_moves_neither_the_static_step_nor_the_buckling_factors():
    mesh = cores.crushing(CORE)
    lines, step = service_step.write([slices.of_passages(CORE, replace(FINS, pressure=PRESSURE))], [mesh])
    decks = (
        writer.write([mesh], buckling={1.0: 2}, **more) for more in ({}, {"more_model": lines, "more_steps": step})
    )
    alone, both = (calculix.run(x.replace("*NODE FILE", "*NODE PRINT, NSET=CORE_NODES", 1)) for x in decks)
    assert calculix.factors(both)[0] == pytest.approx(calculix.factors(alone)[0], rel=1e-4)
    first, second = (np.loadtxt(x.splitlines()[3 : 3 + len(mesh.points)]) for x in (alone, both))
    assert second == pytest.approx(first, rel=1e-5, abs=1e-9)


def temperatures(body, part):
    return np.take(body.temperatures, body.parts[part].elements)


def bodies_of(run):
    return {body.name: body for history in model.histories(run) for body in in_service(run, history)}


def test_a_brazed_wall_has_its_exchanger_when_steady_and_its_structure_as_it_lags_most(wall_run):
    run = coolpanel.open_run(wall_run)
    bodies, values = bodies_of(run), model.in_streak(run.point(0))
    fins, station = bodies["structure_passages"], np.argmax(values["face_temperature"] - values["coolant_temperature"])
    assert temperatures(fins, "hot_face").max() == pytest.approx(values["mean_metal_temperature"][station])
    assert temperatures(fins, "cold_face") == pytest.approx(values["coolant_temperature"][station])
    assert fins.pressure == values["coolant_pressure"][station]
    for name, parts, ends in (
        ("structure", ("hot_face", "cold_face"), ("front", "back")),
        ("beams", ("top_flange", "bottom_flange"), ("top", "bottom")),
    ):
        lags = [np.subtract(*(values[f"{name}_{x}_{end}_temperature"] for end in ends)) for x in ("start", "stop")]
        found = np.subtract(*(temperatures(bodies[f"{name}_slice"], part).mean() for part in parts))
        assert found == pytest.approx(max(np.ravel(lags), key=abs))


def test_a_liner_has_the_mean_temperatures_of_the_runs_faces_and_no_dry_core():
    coolpanel.analyze(case("kerosene_channels", {"panel.stations": 5, "beams": {}, "load.pressure": "2 bar"}), "run")
    run = coolpanel.open_run("run")
    bodies, values = bodies_of(run), model.in_streak(run.point(0))
    assert list(bodies) == ["channels_passages", "beams_slice"]
    hot, cold = (values[f"channels_{face}_face_temperature"] for face in ("hot", "cold"))
    found = [temperatures(bodies["channels_passages"], face).mean() for face in ("hot_face", "cold_face")]
    assert found == pytest.approx([each[np.argmax(hot - cold)] for each in (hot, cold)])


@pytest.fixture(scope="module")
def flight(tmp_path_factory):
    """A wall that is chilled for a moment, and then warms dry while the gas pressure rises and falls."""
    folder = tmp_path_factory.mktemp("flight")
    flown = {
        "concept": "bonded",
        "panel": {"length": "0.3 m", "width": "0.3 m", "stations": 5},
        "load": {"recovery_temperature": "2000 K", "heat_transfer_coefficient": "100 W/m^2/K"},
        "coolant": {"fluid": "hydrogen", "inlet_temperature": "60 K", "outlet_pressure": "3 MPa"},
        "exchanger": {"material": "Hastelloy X", "fins": "plain"},
        "cycle": {"transient": True},
        "mission": [
            {
                "name": f"row{time}",
                "time": f"{time} s",
                "duration": "3 s",
                "pressure": f"{pressure} kPa",
                "flow": f"{flow} kg/s/m^2",
            }
            for time, pressure, flow in ((0, 20, 0.05), (1, 20, 0), (3, 80, 0), (6, 20, 0))
        ],
    }
    coolpanel.analyze(from_document(flown), folder)
    return coolpanel.open_run(folder)


def test_in_time_a_member_is_at_its_greatest_pressure_though_the_metal_is_hotter_later(flight):
    assert (
        flight.leg(-1)["peak_metal_temperature"]
        > flight.point(np.abs(flight.times - 3).argmin())["peak_metal_temperature"]
    )
    assert [member.pressure for member in model.members(flight)] == pytest.approx(
        [80e3 * flight.point(0)["safety_factor"]] * 2
    )


def test_in_time_a_structure_is_as_hot_as_the_back_of_its_wall(flight):
    values = model.in_streak(flight.point(flight.points - 1))
    assert values["backing_temperature"].max() > values["coolant_temperature"].max() + 20
    core, beam = (history[-1] for history in model.histories(flight))
    assert beam.temperature == pytest.approx(values["backing_temperature"].max(), abs=0.1)
    assert core.temperature in values["backing_temperature"]


def test_in_time_passages_start_even_however_cold_their_coolant(flight):
    assert flight.point(0)["backing_temperature"].min() < 290
    assert model.histories(flight)[0][0].passages.temperatures.back == pytest.approx(293, abs=0.1)


def test_in_time_passages_are_at_the_instant_when_their_faces_differ_most(flight):
    history = History.of(flight).in_streak()
    across = abs(history.values["face_temperature"] - history.back_temperature)
    assert f"at {flight.times[across.max(axis=1).argmax()]:.5g} s" in bodies_of(flight)["structure_passages"].about


def test_in_time_a_core_and_its_beams_are_as_they_lag_most(flight):
    bodies, values = bodies_of(flight), model.in_streak(flight.recorder.values())
    for name, parts, ends in (
        ("structure", ("hot_face", "cold_face"), ("storage_back_2", "storage_core")),
        ("beams", ("top_flange", "bottom_flange"), ("beams_top_temperature", "beams_bottom_temperature")),
    ):
        worst = np.argmax(values[ends[0]] - values[ends[1]])
        for part, end in zip(parts, ends, strict=True):
            assert temperatures(bodies[f"{name}_slice"], part) == pytest.approx(values[end].ravel()[worst])


@pytest.mark.parametrize(
    ("release", "name", "passages"),
    [("0_1", "cr1650_integral", 1), ("0_1", "cr1650_shingle", 2), ("0_2", "scramjet_engine", 3)],
)
def test_a_run_of_an_earlier_release_has_each_of_its_exchangers_in_its_deck(release, name, passages):
    with zipfile.ZipFile(ROOT / "tests" / "data" / f"release_{release}" / "runs.zip") as runs:
        runs.extractall(members=[member for member in runs.namelist() if member.startswith(f"{name}/")])
    assert len(set(re.findall(r"MATERIAL=(\w+)_PASSAGES_HOT_FACE", deck(coolpanel.open_run(name))))) == passages
