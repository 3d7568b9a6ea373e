"""Running CalculiX, and reading its buckling factors."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from coolpanel.verification.shells.mesh import Mesh
from coolpanel.verification.shells.writer import write

HOW_TO_GET = (
    "Install CalculiX so that `ccx` is on the PATH: `apt install calculix-ccx` on Debian or Ubuntu, "
    "or `conda install -c conda-forge calculix`. Or give its path in the variable COOLPANEL_CCX."
)
_NAMES = ("ccx", "ccx_static", "ccx_dynamic")  # the builds for Windows have the last two
_PATIENCE = 600  # s


def program() -> str | None:
    names = [os.environ["COOLPANEL_CCX"]] if os.environ.get("COOLPANEL_CCX") else _NAMES
    return next(filter(None, map(shutil.which, names)), None)


def is_installed() -> bool:
    return program() is not None


def run(deck: str) -> str:
    """What ccx prints to its .dat file. Raises RuntimeError, with the cause, if it fails."""
    with tempfile.TemporaryDirectory(prefix="coolpanel-") as folder:
        Path(folder, "model.inp").write_text(deck, encoding="utf-8")
        try:
            done = subprocess.run(
                [Path(program() or "ccx").absolute(), "-i", "model"],
                cwd=folder,
                capture_output=True,
                text=True,
                errors="replace",
                timeout=_PATIENCE,
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            raise RuntimeError(str(error)) from None
        printed = Path(folder, "model.dat")
        if (complaint := re.search(r"\*ERROR.*", done.stdout)) or done.returncode or not printed.is_file():
            raise RuntimeError(complaint[0].strip() if complaint else f"ccx gave no result (status {done.returncode})")
        return printed.read_text(errors="replace")


def factors(printed: str) -> list[float]:
    return [float(each) for each in re.findall(r"^ +\d+ +(-?\d\.\d+E[-+]\d+) *$", printed, re.MULTILINE)]


def buckling_factor(mesh: Mesh) -> float:
    """The least multiple of its load at which the body buckles.

    CalculiX finds the factors nearest to 1, and is blind to any below a half. So the load is scaled until the least
    factor is near 5.
    """
    share = 0.2
    for _ in range(8):
        found = [each for each in factors(run(write([mesh], static=False, buckling={share: 2}))) if each > 0]
        if not found:
            break
        if 2 < min(found) < 20:
            return share * min(found)
        share *= min(found) / 5
    raise RuntimeError("ccx found no buckling mode")
