"""The `coolpanel` command, with the commands of every module beside this one."""

import atexit
import gc
import importlib
import os
import pkgutil
import sys

from coolpanel import commands
from coolpanel.commands.options import app

for _module in pkgutil.iter_modules(commands.__path__):
    importlib.import_module(f"{commands.__name__}.{_module.name}")


def main() -> None:
    # The matrices are small: more threads only wait for each other.
    for library in ("OPENBLAS", "OMP", "MKL"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    # Loading the libraries makes a million objects that live to the end; looking through them for garbage,
    # during the run and again at its exit, would take a sixth of the time.
    gc.set_threshold(2_000_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(errors="replace")  # type: ignore[union-attr]
    app()
