"""Imports point one way, and the quick paths load no heavy library."""

import ast
import subprocess
import sys

import openmdao.api
import pytest

from coolpanel import moved, om
from validation import CASES, ROOT

LAYERS = [
    "moved",
    "errors",
    "plain_data",
    "notices",
    "catalogue",
    "plugins",
    "tape",
    "numerics",
    "properties",
    "inputs",
    "om",
    "components",
    "groups",
    "results",
    "drivers",
    "verification",
    "export",
    "testing",
    "commands",
]


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and not node.level:
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def modules(layer):
    package = ROOT / "coolpanel"
    return [*package.glob(f"{layer}.py"), *package.glob(f"{layer}/**/*.py")]


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_those_beneath_it(layer):
    above = tuple(f"coolpanel.{name}" for name in LAYERS[LAYERS.index(layer) + 1 :])
    if LAYERS.index(layer) < LAYERS.index("om"):
        above += ("openmdao",)
    assert modules(layer)
    assert [(path.name, name) for path in modules(layer) for name in imported(path) if name.startswith(above)] == []


def test_drivers_and_views_know_no_concept():
    concepts = "coolpanel.groups.concepts"
    names = [name for layer in ("drivers", "results") for path in modules(layer) for name in imported(path)]
    assert [name for name in names if name.startswith(concepts)] == []


@pytest.mark.parametrize(
    "arguments",
    [
        ["--help"],
        ["run", CASES / "combustor_wall.toml", "--set", "panel.lenght=1 m"],
        ["run", CASES / "vascular_cfrp.toml", "--set", "optimizer.objective=mean"],
        ["sweep", CASES / "tube_plate.toml", "--vary", "plate.pich=1 mm,2 mm"],
    ],
    ids=["help", "key", "objective", "sweep"],
)
def test_help_and_mistakes_come_without_openmdao(arguments):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "coolpanel", *arguments], capture_output=True, text=True
    )
    assert done.returncode == (0 if arguments == ["--help"] else 2)
    assert "typer" in done.stderr
    assert "openmdao" not in done.stderr


def test_a_run_comes_without_pyplot(tmp_path):
    run = ["-m", "coolpanel", "analyze", CASES / "combustor_wall.toml", "--out", tmp_path / "run"]
    done = subprocess.run([sys.executable, "-X", "importtime", *run], capture_output=True, text=True)
    assert (tmp_path / "run" / "report.html").exists()
    assert "pyplot" not in done.stderr


def test_our_part_of_openmdao_is_its_public_interface():
    assert [name for name in om.__all__ if getattr(om, name) is not getattr(openmdao.api, name)] == []


def test_a_users_own_problem_still_has_openmdaos_reports(tmp_path):
    program = (
        f"import coolpanel, openmdao.api as om; coolpanel.problem(coolpanel.load({str(CASES / 'tube_plate.toml')!r}));"
        "problem = om.Problem(name='own', reports='inputs'); problem.model.add_subsystem('sum', om.ExecComp('y = x'));"
        "problem.setup(); problem.run_model()"
    )
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)
    assert (tmp_path / "own_out" / "reports" / "inputs.html").exists()


@pytest.mark.parametrize(
    ("package", "parts"),
    [
        ("results", ["record", "tables", "result", "run", "pages"]),
        ("drivers", ["searching", "methods", "solve", "studies"]),
    ],
)
def test_within_a_package_too(package, parts):
    for index, part in enumerate(parts):
        above = tuple(f"coolpanel.{package}.{name}." for name in parts[index + 1 :])
        paths = modules(f"{package}/{part}")
        assert paths and [name for path in paths for name in imported(path) if name.startswith(above)] == []


def test_the_package_imports_nothing_by_an_old_path():
    old = tuple(f"coolpanel.{name}." for name in moved.MOVED if not modules(name.replace(".", "/")))
    assert [name for path in modules("*") for name in imported(path) if f"{name}.".startswith(old)] == []
