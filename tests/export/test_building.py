"""Ducts, headers and meshes, read back by other libraries."""

import itertools
import json
import re
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import trimesh

import coolpanel
from coolpanel.inputs.case import from_document
from tests.export.test_step import DESIGNS
from tests.inputs.every_key import NOZZLE, small

GRADED = {"channels.width": [["0 m", "1.5 mm"], ["0.1 m", "2 mm"]], "channels.height": {"points": 3}}
NARROW = {"panel.length": "0.1 m", "panel.width": "30 mm"}
TWO_WALLS = {"walls.combustor.to": "0.5 m", "walls.nozzle": NOZZLE | {"coating": {"material": "YSZ"}}}


@pytest.fixture(scope="module")
def cad():
    return pytest.importorskip("build123d", reason="the cad extra is not installed")


def exported(cli, concept, settings, *options):
    result = coolpanel.analyze(from_document(small(concept), settings), "run")
    return result, json.loads(cli("export", "run", "--json", *options).stdout)


def watertight(path):
    mesh = trimesh.load(path)
    assert mesh.is_watertight and mesh.is_winding_consistent and mesh.volume > 0
    return mesh


def tunnels(mesh):
    return mesh.body_count - mesh.euler_number // 2


@pytest.mark.parametrize(
    "settings", [{}, GRADED, {"channels.shape": "trapezoidal", "coolant.direction": "counterflow"}]
)
def test_a_printed_liner_is_one_body_whose_channels_all_join_two_ports(settings, cli):
    """Each channel is one way through it. A leak would add one, and a blocked channel would take one away."""
    result, printed = exported(cli, "channel", NARROW | settings, "--out", "liner.stl")
    mesh, values, (panel,) = watertight("liner.stl"), coolpanel.open_run("run").leg(), printed["panels"]
    assert mesh.body_count == 1
    assert tunnels(mesh) == round(panel["width"] / values.get("mean_pitch", np.mean(values["passage_pitch"])))
    solids = {row["part"]: row["solids"] for row in printed["mass"]}
    mass = 1e-9 * mesh.volume * coolpanel.open_run("run").case.channels.material.density
    assert mass == pytest.approx(sum(solids.values()) * panel["length"] * panel["width"], rel=0.005)
    assert 0.9 < solids["exchanger"] / result.mass.parts.exchanger < 1


@pytest.mark.parametrize("helix", [{}, {"walls.combustor.channels.helix_angle": "25 deg"}])
def test_so_is_a_chambers_and_its_3mf_has_a_body_for_each_metal(helix, cli):
    exported(cli, "chamber", helix, "--out", "liner.stl")
    mesh = watertight("liner.stl")
    assert (mesh.body_count, tunnels(mesh)) == (1, 90 + 3)  # the bore, and the ring of each header
    cli("export", "run", "--out", "liner.3mf")
    model = ElementTree.fromstring(zipfile.ZipFile("liner.3mf").read("3D/3dmodel.model"))
    bodies = {}
    for body in model.iterfind(".//{*}object"):
        points, faces = (
            [list(x.attrib.values()) for x in body.iterfind(f".//{{*}}{tag}")] for tag in ("vertex", "triangle")
        )
        bodies[body.get("name")] = trimesh.Trimesh(np.array(points, float), np.array(faces, int))
    assert list(bodies) == ["combustor GRCop-42", "combustor Inconel 625"]
    assert all(body.is_volume for body in bodies.values())
    assert sum(body.volume for body in bodies.values()) == pytest.approx(mesh.volume, rel=1e-4)


@pytest.mark.parametrize("concept", ["integral", "shingle", "tube_plate", "vascular", "edge"])
def test_every_concepts_mesh_is_watertight(concept, cli):
    exported(cli, concept, DESIGNS.get(concept, {}), "--out", "wall.stl")
    assert watertight("wall.stl").body_count == 1


def test_the_3mf_consortiums_library_reads_the_3mf(cad, cli):
    exported(cli, "channel", NARROW | {"channels.material.name": '<"&>'}, "--out", "liner.3mf")
    cli("export", "run", "--out", "liner.stl")
    reader = cad.Mesher()
    (body,) = reader.read("liner.3mf")
    assert reader.meshes[0].IsManifoldAndOriented() and reader.meshes[0].GetName() == '<"&>'
    assert body.volume == pytest.approx(watertight("liner.stl").volume, rel=1e-4)


def overlap(solids):
    """The volume that any two share, over the least one's."""
    pairs = ((a, b) for a, b in itertools.combinations(solids, 2) if a.bounding_box().overlaps(b.bounding_box()))
    shared = (sum(x.volume for x in common.solids()) for a, b in pairs if (common := a.intersect(b)))
    return max(shared, default=0.0) / min(solid.volume for solid in solids)


def test_an_engine_is_one_closed_duct_whose_layers_touch_and_do_not_overlap(cad, cli):
    result, _ = exported(cli, "engine", TWO_WALLS, "--duct", "--out", "engine.step")
    solids = [cad.Solid(x.wrapped) for x in cad.import_step("engine.step").solids()]
    assert len(solids) == 5 + 4 and all(solid.is_valid for solid in solids) and overlap(solids) < 1e-6
    cli("export", "run", "--duct", "--out", "engine.stl")
    mesh = watertight("engine.stl")
    assert (mesh.body_count, tunnels(mesh)) == (1, 1)
    assert mesh.volume == pytest.approx(sum(solid.volume for solid in solids), rel=1e-3)
    at_entry = abs(mesh.vertices[mesh.vertices[:, 0] < 0.01, 1:]).min(axis=0)
    assert at_entry == pytest.approx([250, 30], abs=0.01)
    nozzle = [x for x in cad.import_step("engine.step").children[1].leaves if "Copper" in x.label.replace("_", " ")]
    shares = [
        float((re.search(r"([\d_.]+?)[ _]%", x.label) or [0, "100"])[1].strip("_").replace("_", ".")) for x in nozzle
    ]
    density = coolpanel.open_run("run").case.walls.nozzle.channels.material.density
    mass = 1e-11 * density * sum(x.volume * share for x, share in zip(nozzle, shares, strict=True))
    wall = result.walls.nozzle
    assert 1 < mass / (wall.mass.parts.exchanger * wall.outputs.area) < 1.04  # the corners add a little


def test_a_liners_step_has_headers_that_overlap_nothing(cad, cli):
    exported(cli, "channel", NARROW | {"panel.width": "12 mm"}, "--headers", "--out", "liner.step")
    cli("export", "run", "--out", "liner.stl")
    assembly = cad.import_step("liner.step")
    solids = [cad.Solid(x.wrapped) for x in assembly.solids()]
    assert sum("port" in x.label for x in assembly.leaves) == 2 and overlap(solids) < 1e-6
    assert sum(x.volume for x in solids) == pytest.approx(watertight("liner.stl").volume, rel=2e-3)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--duct", "--out", "x.stl"], "this needs an engine"),
        (["--headers", "--out", "x.stl"], "only a channel wall gains headers"),
        (["--duct", "--out", "x.inp"], "this is for solids"),
        (["--duct", "--whole", "--out", "x.stl"], "a duct is whole"),
    ],
)
def test_an_option_that_has_no_meaning_is_refused(options, words, cli):
    coolpanel.analyze(from_document(small("tube_plate")), "run")
    assert words in cli("export", "run", *options, status=2).stderr
    assert not Path(options[-1]).exists()
