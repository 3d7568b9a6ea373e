"""The shell model against closed forms, and the optima against the shell model."""

import json
import re
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import coolpanel
from coolpanel.components.beams.webs import BeamWeb
from coolpanel.components.stresses.crushing import Crushing
from coolpanel.errors import InputError
from coolpanel.export.deck import deck
from coolpanel.groups.load_path import Core, Girder
from coolpanel.properties import library
from coolpanel.properties.buckling import Shape
from coolpanel.verification.shells import calculix, cores, girders, model, writer
from coolpanel.verification.shells.mesh import Mesh, Plate, X, Y, Z
from validation import case

needs_ccx = pytest.mark.skipif(not calculix.is_installed(), reason="CalculiX's ccx is not installed")
METAL = library.inconel_718
LOADED = {"material": METAL, "temperature": 968.7, "pressure": 1.035e6}
# The combustor wall's optimum under the published rules.
BEAM = Girder(
    name="beams",
    span=0.61,
    spacing=0.133,
    height=0.121,
    flange_width=0.0363,
    flange_thickness=1.731e-3,
    web_thickness=1.578e-3,
    **LOADED,
)
CORE = Core(
    name="core", height=0.01349, web_spacing=8.17e-3, face_thickness=2.54e-4, web_thickness=1.8e-4, seat=BEAM, **LOADED
)


@needs_ccx
@pytest.mark.parametrize("factor", [0.02, 300.0])
def test_a_square_plate_buckles_at_bryans_load_however_far_that_is_from_its_own(factor):
    mesh, side = Mesh("plate", "", plates={"web": Plate(METAL, 300.0, 1e-3)}), 0.2
    mesh.extrude("web", np.linspace(0, side, 7), (0.0, 0.0), (0.0, side), 6)
    mesh.hold("edges", [node for at in (0.0, side) for node in mesh.find(x=at) + mesh.find(z=at)], Y)
    mesh.hold("foot", mesh.find(z=0.0), Z)
    mesh.hold("anchor", mesh.find(x=0.0, z=0.0), X)
    rigidity = METAL.elastic_modulus(300.0) * 1e-9 / (12 * (1 - METAL.poisson_ratio**2))
    mesh.press(mesh.find(z=side), 4 * np.pi**2 * rigidity / side / factor)
    assert calculix.buckling_factor(mesh) == pytest.approx(factor, rel=0.02)


@needs_ccx
def test_the_published_optimum_buckles_where_an_independent_shell_model_found():
    found = [calculix.buckling_factor(mesh) for mesh in (cores.crushing(CORE), girders.mesh_of(BEAM))]
    assert found == pytest.approx([0.41, 0.53], abs=0.012)


@needs_ccx
def test_a_lightly_bent_core_racks_as_a_frame_does():
    """With stiff faces, each web is a column that is clamped at both ends and free to sway."""
    short = replace(CORE, face_thickness=2e-3, seat=replace(BEAM, spacing=0.02, flange_width=0.016))
    rigidity = METAL.elastic_modulus(968.7) * short.web_thickness**3 / (12 * (1 - METAL.poisson_ratio**2))
    euler = np.pi**2 * rigidity / short.height**2 / (short.pressure * short.web_spacing)
    assert calculix.buckling_factor(cores.racking(short)) == pytest.approx(euler, rel=0.05)


@needs_ccx
@pytest.mark.parametrize(("triangular", "span"), [(False, 0.08), (True, 0.037)])
def test_the_fit_holds_for_thin_webs_on_a_stiff_narrow_flange(triangular, span):
    """Optimisers go to such shapes, where shear and crushing come together. On a shorter span, racking is first."""
    seat = replace(BEAM, spacing=span, flange_width=8.7e-3, flange_thickness=1.4e-3)
    sizes = {"height": 5.2e-3, "web_spacing": 2.6e-3, "face_thickness": 4.1e-4, "web_thickness": 1.2e-4}
    inputs = sizes | {f"seat_{name}": value for name, value in vars(seat).items()} | {"span": seat.spacing}
    state = {"gas_pressure": CORE.pressure, "safety_factor": 1.0, "coolant_temperature": CORE.temperature}
    usage = Crushing(webs=Shape(triangular)).equations(SimpleNamespace(**inputs, **state))["crushing_usage"]
    factor = calculix.buckling_factor(cores.crushing(replace(CORE, seat=seat, triangular=triangular, **sizes)))
    assert 1 < usage * factor < 1.5


@needs_ccx
def test_the_static_step_bends_a_beam_as_far_as_the_fast_model_says():
    text = writer.write([girders.mesh_of(BEAM)]).replace("*NODE FILE", "*NODE PRINT, NSET=BEAMS_NODES")
    lowest = min(float(line.split()[3]) for line in calculix.run(text).splitlines() if len(line.split()) == 4)
    inputs = SimpleNamespace(**vars(BEAM), gas_pressure=BEAM.pressure, safety_factor=1.0, coolant_temperature=968.7)
    assert -lowest / 1e3 == pytest.approx(BeamWeb().equations(inputs)["sag"], rel=0.03)


def test_cross_beams_load_a_beam_as_the_whole_pressure_bends_it():
    mesh = girders.mesh_of(replace(BEAM, carries=replace(BEAM, spacing=0.14, flange_width=1e-3)))
    arms = {node: min(mesh.points[node][0], BEAM.span - mesh.points[node][0]) / 2 for node in mesh.forces}
    moment = sum(force * arms[node] for node, force in mesh.forces.items())
    assert moment == pytest.approx(BEAM.pressure * BEAM.spacing * BEAM.span**2 / 8, rel=0.002)


@needs_ccx
def test_the_wall_is_confirmed_and_its_deck_runs_as_it_is(wall_run):
    run = coolpanel.open_run(wall_run)
    rows, warnings = model.check(model.members(run))
    assert warnings == []
    assert model.least_factor(rows) > model.LEAST_FACTOR
    assert min(calculix.factors(calculix.run(deck(run)))) == pytest.approx(model.least_factor(rows), rel=0.005)


@needs_ccx
def test_a_core_that_racking_sizes_has_little_to_spare():
    """With no lag, which would otherwise size it."""
    coolpanel.optimize(case("combustor_wall", {"cycle.start": "10 h", "cycle.stop": "10 h"}), "run")
    core = model.members(coolpanel.open_run("run"))[0]
    assert model.LEAST_FACTOR < calculix.buckling_factor(model.meshes(core)[1]) < 1.2


@needs_ccx
def test_verify_warns_of_a_weak_design_that_has_no_section(cli):
    weak = {"exchanger": {"material": "Hastelloy X", "fins": "tubes"}, "structure.core": "triangular"}
    coolpanel.analyze(case("cr1650_bonded", weak | {"beams.web_thickness": "0.8 mm"}), "run")
    checked = json.loads(cli("verify", "run", "--json").stdout)
    assert checked["buckling_factor"] == min(row["factor"] for row in checked["buckling"]) < 0.5
    assert [warning for warning in checked["warnings"] if "beams buckles" in warning]


@pytest.fixture(scope="module")
def titled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("titled")
    coolpanel.analyze(case("cr1650_integral", {"title": "Wall\n*INCLUDE, INPUT=x\r*STEP\u2028" + "é" * 300}), folder)
    return folder


def test_without_ccx_verify_says_how_to_get_it_and_does_the_rest(cli, titled, monkeypatch):
    monkeypatch.setenv("PATH", "")
    checked = json.loads(cli("verify", titled, "--json").stdout)
    assert checked["comparison"]
    assert checked["buckling_factor"] is None
    assert "calculix-ccx" in " ".join(checked["warnings"])


def test_a_failure_of_ccx_is_a_warning_and_no_factor(tmp_path, monkeypatch):
    (tmp_path / "ccx").write_text("#!/bin/sh\necho ' *ERROR in calinput: out of memory'\n")
    (tmp_path / "ccx").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    rows, warnings = model.check([BEAM])
    assert model.least_factor(rows) is None
    assert "out of memory" in warnings[0]


def test_a_title_stays_a_comment(titled):
    lines = deck(coolpanel.open_run(titled)).splitlines()
    assert all(line.startswith("** ") for line in lines if "INCLUDE" in line or "é" in line)
    assert "".join(lines).count("é") == 300
    assert max(len(line.encode()) for line in lines) <= 132


def test_bodies_keep_their_sets_apart_whatever_their_names():
    text = writer.write([girders.mesh_of(replace(BEAM, name=name)) for name in ("düse, 1", "dêse; 1")])
    assert len(set(re.findall(r"\*MATERIAL, NAME=([A-Z0-9_]+)\n", text))) == 4


def test_a_deck_has_its_materials_at_temperature_in_its_own_units():
    (modulus,) = set(re.findall(r"\*ELASTIC\n([\d.]+),", writer.write([girders.mesh_of(BEAM)])))
    assert float(modulus) * 1e6 == pytest.approx(METAL.elastic_modulus(968.7))


def test_a_liner_without_beams_has_no_deck():
    coolpanel.analyze(case("kerosene_channels"), "run")
    with pytest.raises(InputError, match="no shell model"):
        deck(coolpanel.open_run("run"))
