"""Installed outside the checkout, the package runs the main job."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from validation import ROOT

PIP = [sys.executable, "-m", "pip", "--quiet"]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation"]


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_main_job_runs_from_an_install(source, tmp_path, wall):
    if source == "wheel":
        subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", "dist", ROOT], check=True)
        (wanted,) = Path("dist").glob("*.whl")
    elif shutil.which("git") and (ROOT / ".git").exists():
        wanted = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("this is not a git checkout")
    subprocess.run([*PIP, "install", *OFFLINE, "--target", "site", wanted], check=True)
    program = "import coolpanel.cli as cli; assert 'site' in cli.Path(cli.__file__).parts; cli.main()"
    options = {"env": os.environ | {"PYTHONPATH": str(tmp_path / "site")}, "capture_output": True, "check": True}
    Path("wall.toml").write_bytes(
        subprocess.run([sys.executable, "-c", program, "new", "combustor_wall"], **options).stdout
    )
    done = subprocess.run([sys.executable, "-c", program, "run", "wall.toml", "--json"], **options)
    assert json.loads(done.stdout)["mass"]["total"] == pytest.approx(wall.mass.total, rel=1e-3)
