"""STEP files, read back: each part's volume times its density is its mass."""

import json
import re
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import coolpanel
from benchmarks.robustness import starter
from coolpanel import plugins
from coolpanel.export import step
from coolpanel.groups.concepts.tube_plate import TubePlate
from coolpanel.groups.geometry import Extent, geometry
from coolpanel.results.tables.display import Display
from coolpanel.results.tables.terminal import glance
from validation import case

SMALL = {"panel.length": "0.1 m", "panel.width": "0.07 m", "beams.spacing": "28 mm", "beams.flange_width": "20 mm"}
DESIGNS = {
    "integral": SMALL,
    "bonded": SMALL | {"panel.width": "0.2 m", "coating.material": "YSZ", "coolant.direction": "counterflow"},
    "shingle": SMALL | {"exchanger.fins": "plain", "structure.core": "triangular"},
    "channel": SMALL | {"channels.shape": "trapezoidal", "load.pressure": "2 bar", "seals": {}, "manifolds": {}},
    "tube_plate": {"plate.pitch": "70 mm"},
    "vascular": {"vessel.count": 2, "vessel.diameter": "1.4 mm", "plate.cells_along": 12, "plate.cells_across": 12},
}


@pytest.fixture(scope="module")
def cad():
    return pytest.importorskip("build123d", reason="the cad extra is not installed")


def plain(label):
    """Before release 0.14, build123d reads these signs in a name as underscores."""
    return re.sub(r"[\s.()]", "_", label)


def weighed(assembly, area):
    """Mass per area by part, from the solids' own volumes and names."""
    masses = Counter()
    for solid in assembly.leaves:
        part, material = re.fullmatch(r"(\w+):.*?__(.*)_", plain(solid.label)).groups()
        masses[part] += (
            1e-9 * solid.volume * plugins.load("materials", re.sub(r"(\d)_(\d)Sn", r"\1.\2Sn", material)).density / area
        )
    return masses


def exported(cli, *options):
    printed = json.loads(cli("export", "run", "--out", "run.step", "--json", *options).stdout)
    return printed, {row["part"]: row["no shape"] for row in printed["mass"]}


@pytest.mark.parametrize("concept", DESIGNS)
def test_each_parts_solids_weigh_what_the_result_says(concept, cad, cli):
    design = starter(concept).changed(DESIGNS[concept])
    result = coolpanel.analyze(design, "run")
    printed, allowed = exported(cli)
    (plan,), assembly = printed["panels"], cad.import_step("run.step")
    masses = weighed(assembly, plan["length"] * plan["width"])
    for part, mass in result.mass.parts.items():
        assert masses[part] + allowed.get(part, 0) == pytest.approx(mass, rel=0.01), part
    is_strip = any("strip" in note for note in printed["notes"])
    assert is_strip == (concept == "bonded")
    assert is_strip or {part for part, mass in allowed.items() if mass} <= {"exchanger", "clips"}
    assert max(solid.bounding_box().size.X for solid in assembly.leaves[-20:]) == pytest.approx(
        1000 * design.panel.length, rel=1e-3
    )


@pytest.mark.parametrize(
    "settings",
    [
        {"cross_beams.sizing": "local", "beams.sizing": "local", "exchanger.fins": "tubes", "insulation": {}},
        {"exchanger.fins": "plain", "exchanger.cladding": "Copper", "coolant.routing": "folded", "manifolds.ports": 3},
        {"beams.sizing": "uniform", "mission": [{"name": p, "pressure": p} for p in ("1 bar", "4 bar", "2 bar")]},
    ],
    ids=["tubes", "clad", "mission"],
)
def test_other_constructions_have_their_mass_and_the_designs_own_beam(settings):
    result = coolpanel.analyze(starter("bonded").changed(settings), "run")
    (panel,) = coolpanel.open_run("run").panels()
    for extent in (Extent(), Extent(24)):
        described = geometry(panel.case, panel.values, extent)
        for part, mass in result.mass.parts.items():
            allowed = sum(each for its, _, each in described.allowances if its == part)
            assert described.mass(part) + allowed == pytest.approx(mass, rel=0.005), part
    widths = [np.ptp(solid.rings[..., 0]) for solid in described.solids if solid.name == "beam"]
    assert max(widths) == pytest.approx(result.design["beams.flange_width"])


def test_a_graded_size_is_lofted(cad, cli):
    graded = {"exchanger.fin_height": [["0 m", "3 mm"], ["0.04 m", "1 mm"], ["0.1 m", "2 mm"]], "panel.width": "0.03 m"}
    graded |= {"coating": {"material": "YSZ", "thickness": [["0 m", "0.4 mm"], ["0.1 m", "0.1 mm"]]}}
    result = coolpanel.analyze(starter("integral").changed(SMALL | graded), "run")
    printed, allowed = exported(cli)
    assembly = cad.import_step("run.step")
    masses = weighed(assembly, 0.1 * printed["panels"][0]["width"])
    for part in ("exchanger", "coating"):
        assert masses[part] + allowed[part] == pytest.approx(result.mass.parts[part], rel=0.01)
    fins = next(solid for solid in assembly.leaves if plain(solid.label).startswith("exchanger:_fins"))
    for x, height in ((0, 3), (40, 1), (100, 2)):
        assert max(corner.Z for corner in fins.vertices() if abs(corner.X - x) < 1e-3) == pytest.approx(height)
    page = Path("run/report.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("Sizes along the panel", "Exchanger fin height", "at the hottest metal"))


def test_channels_whose_pitch_varies_fan_out(cad, cli):
    graded = {"channels.width": [["0 m", "5 mm"], ["0.5 m", "2 mm"]], "channels.web_thickness": "1 mm"}
    graded |= {"channels.height": [["0 m", "2 mm"], ["0.5 m", "6 mm"]], "panel.width": "45 mm"}
    result = coolpanel.analyze(starter("channel").changed(graded), "run")
    exported(cli)
    assembly = cad.import_step("run.step")
    masses = weighed(assembly, 0.5 * 0.045)
    for part in ("exchanger", "coating"):
        assert masses[part] == pytest.approx(result.mass.parts[part], rel=0.01)
    widest = assembly.bounding_box().size.Y
    assert widest == pytest.approx(10 * (5 + 1), rel=1e-3)


def test_an_engine_is_its_walls_along_the_duct(cad, cli):
    plain = {
        f"walls.{name}.exchanger.{key}": x
        for name in ("isolator", "combustor", "nozzle")
        for key, x in (("fins", "plain"), ("fin_pitch", "2.5 mm"))
    }
    result = coolpanel.analyze(case("scramjet_engine", plain | {"duct.width": "0.04 m"}), "run")
    printed, allowed = exported(cli)
    for wall, plan in zip(cad.import_step("run.step").children, printed["panels"], strict=True):
        own, masses = result.walls[wall.label], weighed(wall, plan["length"] * plan["width"])
        for part, mass in own.mass.parts.items():
            assert masses[part] + allowed[f"{wall.label} {part}"] == pytest.approx(mass, rel=0.01), part
        box = next(solid for solid in wall.leaves if solid.label.startswith("coating")).bounding_box()
        assert [own["from"], own.to] == pytest.approx([box.min.X / 1000, box.max.X / 1000], abs=1e-6)
    assert glance(type(result)(result | {"conflicts": []}), Display())[1].plain.startswith("cooling equivalence ratio")
    assert "The duct, from the side" in Path("run/report.html").read_text(encoding="utf-8")


def test_a_title_stays_text_and_a_file_is_replaced_only_when_asked(cad, cli):
    title = "A');#9=\\X2\\é\nENDSEC;"
    coolpanel.analyze(case("tube_plate", {"title": title}), "run")
    Path("run.step").write_text("mine")
    assert "--force" in cli("export", "run", "--out", "run.step", status=2).stderr
    assert Path("run.step").read_text() == "mine"
    cli("export", "run", "--out", "run.step", "--force")
    assembly = cad.import_step("run.step")
    assert plain(assembly.label) == plain(title)
    assert all(solid.is_valid for solid in assembly.leaves)
    assert "cannot write" in cli("export", "run", "--out", "nowhere/run.step", status=2).stderr


def test_what_cannot_be_exported_gets_a_message(cli, wall_run, monkeypatch):
    assert ".step" in cli("export", wall_run, "--out", "panel.igs", status=2).stderr
    monkeypatch.setitem(sys.modules, "build123d", None)
    assert "coolpanel[cad]" in cli("export", wall_run, "--out", "panel.step", status=2).stderr
    assert list(Path().iterdir()) == []


def test_a_concept_without_solids_still_gets_its_report(cli, monkeypatch):
    registered = geometry.dispatch(TubePlate)
    geometry.register(TubePlate, geometry.dispatch(object))
    monkeypatch.setattr(step, "require", lambda: None)
    try:
        coolpanel.analyze(starter("tube_plate"), "run")
        assert "describes no solids" in Path("run/report.html").read_text(encoding="utf-8")
        assert "describes no solids" in cli("export", "run", "--out", "run.step", status=2).stderr
    finally:
        geometry.register(TubePlate, registered)


def test_the_other_ending_gives_the_deck(cli, wall_run):
    cli("export", wall_run, "--out", "wall.INP")
    assert "*BUCKLE" in Path("wall.INP").read_text(encoding="utf-8")
