"""Plug-ins: the example package installed for real, broken ones, and the checks offered to their authors."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import openmdao.api as om
import pytest

from benchmarks.robustness import CONCEPTS
from coolpanel.testing import check_component
from validation import CASES, ROOT

WALL, EXAMPLE = CASES / "combustor_wall.toml", ROOT / "examples" / "plugin"
RUN_EXAMPLE = """
import json, sys
import coolpanel
from coolpanel.inputs.case import from_document
from coolpanel.testing import check_component
from coolpanel_example.film import EntrainingFilm
from coolpanel_example.tube_wall import TubeWall

check_component(EntrainingFilm)
wall, for_wall, for_tubes = sys.argv[1], json.loads(sys.argv[2]), json.loads(sys.argv[3])
cases = [
    coolpanel.load(wall, for_wall | {"components.film": "entraining_film"}),
    from_document({"concept": "tube_wall", **TubeWall.starter}, for_tubes),
]
print(json.dumps([json.loads(coolpanel.optimize(case).to_json()) for case in cases]))
"""
OTHER_NAMES = """
[coolpanel.components]
lost = nowhere:Film
mute = others:Mute
plain = others:PlainFilm
rankine = others:RankineFilm
[coolpanel.materials]
YSZ = coolpanel.properties.library:waspaloy
Ti64 = coolpanel.properties.library:waspaloy
[coolpanel.fluids]
air = coolpanel.properties.library:hydrogen
Methane = coolpanel.properties.library:air
[coolpanel.concepts]
engine = coolpanel.groups.concepts.bonded:Bonded
"""
OTHERS = '''
import openmdao.api as om
from coolpanel.components.piece import Piece

class Mute(Piece):
    def equations(self, v):
        return {"film_effectiveness": 0 * v.recovery_temperature}

class PlainFilm(om.ExplicitComponent):
    """A fixed effectiveness, with no help from coolpanel."""
    scale = "K"
    def initialize(self):
        self.options.declare("num_points", default=1)
        self.options.declare("stations", default=None, recordable=False)
    def setup(self):
        shape = self.options["num_points"], self.options["stations"].count
        self.add_input("recovery_temperature", shape=shape, units=self.scale)
        self.add_input("outlet_temperature", shape=shape[0], units=self.scale)
        self.add_output("adiabatic_temperature", shape=shape, units=self.scale)
        self.declare_partials("*", "*", method="fd")
    def compute(self, inputs, outputs):
        gas, film = inputs["recovery_temperature"], inputs["outlet_temperature"][:, None]
        outputs["adiabatic_temperature"] = 0.8 * gas + 0.2 * film

class RankineFilm(PlainFilm):
    scale = "degR"
'''


def install(site, package):
    """Returns a function that runs Python with this package installed."""
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-index", "--no-build-isolation"]
    subprocess.run([*pip, "--target", site, package], check=True)

    def run(*arguments, status=0):
        done = subprocess.run(
            [sys.executable, *arguments], env=os.environ | {"PYTHONPATH": str(site)}, capture_output=True, text=True
        )
        assert (done.returncode, "Traceback" in done.stderr) == (status, False), done.stderr
        return done

    return run


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The example plug-in, and a second package of rougher ones."""
    site = tmp_path_factory.mktemp("site")
    (site / "others.py").write_text(OTHERS)
    (info := site / "others-1.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: others\nVersion: 1\n")
    (info / "entry_points.txt").write_text(OTHER_NAMES)
    return install(site, EXAMPLE)


def test_the_example_adds_a_component_a_material_and_a_concept(installed, wall):
    film, tubes = json.loads(installed("-c", RUN_EXAMPLE, WALL, "{}", "{}").stdout)
    assert (film["status"], tubes["status"]) == ("optimal", "optimal")
    assert film["mass"]["total"] > 1.02 * wall.mass.total
    assert tubes["design"]["tubes.material"] == "Stainless 316"
    assert "[tubes]" in installed("-m", "coolpanel", "new", "tube_wall").stdout
    assert any("Unverified data" in each and "Stainless 316 density" in each for each in tubes["warnings"])


def test_the_example_imports_only_the_api():
    sources = "".join(path.read_text(encoding="utf-8") for path in EXAMPLE.glob("*/*.py"))
    assert set(re.findall(r"(?:from|import) (coolpanel\b\S*)", sources)) == {"coolpanel.api"}


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    """The example as release 0.1 had it."""
    return install(tmp_path_factory.mktemp("released"), ROOT / "tests" / "data" / "release_0_1" / "plugin")


def test_the_released_example_gives_its_released_answers(released):
    published = {"limits.rules": "published"}
    settings = json.dumps(published | {"film.oxygen": 0}), json.dumps(published)
    film, tubes = json.loads(released("-c", RUN_EXAMPLE, WALL, *settings).stdout)
    assert [film["mass"]["total"], tubes["mass"]["total"]] == pytest.approx([100.876, 31.392], rel=1e-4)  # from 0.1


def test_the_released_example_works_under_the_full_rules_and_with_a_life(released):
    life = {"limits.life": "1000 h", "mission": [{"name": "climb"}, {"name": "cruise", "duration": "5 min"}]}
    film, tubes = json.loads(released("-c", RUN_EXAMPLE, WALL, "{}", json.dumps(life)).stdout)
    assert [(each["status"], each["rules"]) for each in (film, tubes)] == 2 * [("optimal", "full")]
    assert any("Stainless 316 has no rupture_strength" in each for each in tubes["warnings"])


def test_a_plug_in_keeps_a_name_unless_release_0_1_had_it(installed):
    listed = json.loads(installed("-m", "coolpanel", "list", "--json").stdout)
    packages = {(row["kind"], row["name"]): row["package"] for row in listed}
    assert packages["material", "Stainless 316"] == "coolpanel-example"
    assert [packages[each] for each in (("fluid", "Methane"), ("concept", "engine"))] == ["others", "others"]
    assert [packages[each] for each in (("material", "YSZ"), ("fluid", "air"))] == ["coolpanel", "coolpanel"]
    assert ("fluid", "methane") not in packages
    script = f"""import coolpanel
case = coolpanel.load({str(WALL)!r}, {{"seals.material": "Ti64", "coolant.fluid": "methane"}})
print(case.seals.material.name, case.coolant.fluid is coolpanel.properties.library.air)"""
    assert installed("-c", script).stdout.strip() == "Waspaloy True"


def test_a_plain_openmdao_component_will_do(installed):
    result = json.loads(installed("-m", "coolpanel", "run", WALL, "--set", "components.film=plain", "--json").stdout)
    assert result["status"] == "optimal"
    assert result["outputs"]["heat_from_gas"] == pytest.approx(result["outputs"]["heat_to_coolant"])


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("lost", "No module named 'nowhere'"),
        ("rankine", "is in degR, and must be in K"),
        ("mute", "lacks the output adiabatic_temperature"),
    ],
)
def test_a_broken_plug_in_is_named(installed, name, cause):
    message = installed("-m", "coolpanel", "run", WALL, "--set", f"components.film={name}", status=2).stderr
    assert all(words in message for words in ("components.film", name, cause))
    assert list(Path().iterdir()) == []


def test_list_gives_each_package_and_error(installed):
    rows = {row["name"]: row for row in json.loads(installed("-m", "coolpanel", "list", "--json").stdout)}
    assert [rows[name]["package"] for name in ("bonded", "tube_wall")] == ["coolpanel", "coolpanel-example"]
    assert [name for name, row in rows.items() if row["error"]] == ["lost"]


@pytest.mark.parametrize("concept", CONCEPTS)
def test_a_starter_case_runs(concept, cli):
    Path("new.toml").write_text(cli("new", concept).stdout, encoding="utf-8")
    assert json.loads(cli("run", "new.toml", "--json").stdout)["status"] == "optimal"


class Square(om.ExplicitComponent):
    def initialize(self):
        self.options.declare("num_points")
        self.options.declare("fault", default=None)

    def setup(self):
        self.add_input("x", shape=self.options["num_points"], units="m", desc="a side")
        self.add_output(
            "y",
            shape=self.options["num_points"],
            units=None if self.options["fault"] == "no units" else "m**2",
            desc="its square",
        )
        self.declare_partials("y", "x", diagonal=True)

    def compute(self, inputs, outputs):
        extra = {"other points": np.ptp(inputs["x"].real), "not finite": np.inf}.get(self.options["fault"], 0)
        outputs["y"] = inputs["x"] ** 2 + extra

    def compute_partials(self, inputs, partials):
        partials["y", "x"] = inputs["x"] * (2.000001 if self.options["fault"] == "complex step" else 2)


@pytest.mark.parametrize("fault", ["no units", "other points", "not finite", "complex step"])
def test_each_check_can_fail(fault):
    check_component(Square)
    with pytest.raises(AssertionError, match=fault):
        check_component(Square, fault=fault)


def test_a_type_checker_sees_through_the_api():
    api = pytest.importorskip("mypy.api")
    Path("mine.py").write_text("from coolpanel.api import Plan, length\nlength('1 mm', 'a size')\nPlan(1).limt('x')\n")
    report = api.run(["mine.py", "--follow-imports=silent", "--ignore-missing-imports"])[0]
    assert 'incompatible type "str"; expected "float"' in report and 'no attribute "limt"' in report
