import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # before NumPy loads; the tests run side by side

import gc
import subprocess
import sys

import pytest
from typer.testing import CliRunner

import coolpanel
from coolpanel import plugins
from coolpanel.commands.main import app
from coolpanel.drivers.searching import repeated
from validation import case

gc.set_threshold(2_000_000)  # as the command does

LONG = ("test_tour.py", "test_every_key.py")  # whose tests take up to minutes each


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    """Each worker is given one stretch of the list. Begin each with long tests, so that none is left to end alone."""
    if workers := getattr(config, "workerinput", {}).get("workercount"):
        long = [item for item in items if item.path.name in LONG]
        items[:] = [item for item in items if item.path.name not in LONG]
        stretch = (len(items) + len(long)) // workers
        for worker in range(workers):
            items[worker * stretch : worker * stretch] = long[worker::workers]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def with_no_earlier_model():
    """A test may patch what a model is made of."""
    repeated._kept.clear()


@pytest.fixture(scope="session")
def cli():
    """The command, in this process. It must end with the given status, and with no traceback."""

    def invoke(*arguments, status=0):
        done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
        assert done.exit_code == status, done.output
        return done

    return invoke


@pytest.fixture
def plug(monkeypatch):
    """Put something in the place of a name in the registry."""
    load, stand_ins = plugins.load, {}
    monkeypatch.setattr(plugins, "load", lambda kind, name: stand_ins.get(name) or load(kind, name))
    return stand_ins.__setitem__


@pytest.fixture
def spawn():
    """The command, in a process of its own that is left running."""
    started = []

    def start(*arguments, **options):
        if "preexec_fn" in options:  # which limits the size of files, and would leave Python's own cut short
            options["env"] = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
        command = [sys.executable, "-m", "coolpanel", *map(str, arguments)]
        started.append(subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.communicate()


@pytest.fixture(scope="session")
def wall_run(tmp_path_factory):
    """The main job's run folder, to be read and not changed."""
    folder = tmp_path_factory.mktemp("wall")
    coolpanel.optimize(case("combustor_wall"), folder)
    return folder


@pytest.fixture(scope="session")
def wall(wall_run):
    return coolpanel.open_run(wall_run).result
