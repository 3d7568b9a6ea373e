"""Without a compiled interpreter everything still runs, and says that it is slower."""

import json
import os
import subprocess
import sys

import pytest

import coolpanel
from validation import CASES

PLATE = CASES / "tube_plate.toml"
MISSING = "sys.modules['numba'] = None"
NO_CACHE = "from numba.core import caching; caching.CacheImpl._locator_classes = []"  # as if no folder could be written


@pytest.mark.parametrize(("fault", "cure"), [(MISSING, "Install numba"), (NO_CACHE, "Set NUMBA_CACHE_DIR")])
def test_a_run_without_the_interpreter_gives_the_same_design(fault, cure):
    program = f"import sys; {fault}; from coolpanel.commands.main import app; app()"
    done = subprocess.run([sys.executable, "-c", program, "run", PLATE, "--json"], capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("times slower"), cure in done.stderr) == (0, 1, True), done.stderr
    expected = coolpanel.optimize(coolpanel.load(PLATE)).objective.value
    assert json.loads(done.stdout)["objective"]["value"] == pytest.approx(expected, rel=1e-6)


def test_workers_may_compile_at_once_and_a_terminal_is_told(tmp_path):
    def started():
        program = "import sys; sys.stderr.isatty = lambda: True; from coolpanel.tape.compiling import interpreter as f;"
        command = [sys.executable, "-W", "error::RuntimeWarning", "-c", program + "assert f()"]
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        return subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True)

    def ended(process):
        return process.communicate()[1].count("Compiling"), process.returncode

    assert [*map(ended, [started(), started()])] in ([(1, 0), (1, 0)], [(1, 0), (0, 0)], [(0, 0), (1, 0)])
    assert ended(started()) == (0, 0)
