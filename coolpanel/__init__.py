"""Least-mass design of actively cooled panels, on OpenMDAO.

Each function imports what it needs when it is called, so that reading a case does not wait for OpenMDAO.
"""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from coolpanel import moved
from coolpanel.errors import InputError

if TYPE_CHECKING:
    import openmdao.api as om

    from coolpanel.groups.assembly.group import PanelGroup
    from coolpanel.groups.concept import Concept
    from coolpanel.inputs.settings import Settings
    from coolpanel.results.record.calibration import Calibration
    from coolpanel.results.record.figures import Record
    from coolpanel.results.result import Result
    from coolpanel.results.run import Run

__all__ = [
    "InputError",
    "analyze",
    "calibrate",
    "compare",
    "group",
    "load",
    "open_run",
    "optimize",
    "pareto",
    "problem",
    "risk",
]

moved.install()


def load(path: str | Path, settings: "Settings" = ()) -> "Concept":
    """Read a case file, changed by any settings such as {"load.pressure": "50 psi"}. Raises InputError."""
    from coolpanel.inputs import case

    return case.load(path, settings)


def optimize(
    case: "Concept",
    out: str | Path | None = None,
    start: str | Path | None = None,
    progress: Callable[[str], None] | None = None,
) -> "Result":
    """The best design. `out` is a run folder to write, and `start` an earlier run to begin from."""
    from coolpanel.drivers.solve import solve

    return solve(case, True, Path(out) if out else None, open_run(start).design() if start else None, progress)


def analyze(case: "Concept", out: str | Path | None = None, start: str | Path | None = None) -> "Result":
    """One design, with its free sizes at their start values, or the design of the run `start`."""
    from coolpanel.drivers.solve import solve

    return solve(case, False, Path(out) if out else None, open_run(start).design() if start else None)


def pareto(case: "Concept", count: int = 9) -> "list[Result]":
    """Designs along the front of panel mass against coolant flow."""
    from coolpanel.drivers.studies import pareto

    return pareto.pareto(case, count)


def group(case: "Concept", designs: int = 1) -> "PanelGroup":
    """A plain group for a model of your own, with each number of the case as an input. See its `add_sizing`.

    It holds so many independent `designs`, as the nodes of a dymos phase are.
    """
    from coolpanel.groups.assembly.group import PanelGroup

    if designs < 1:
        raise InputError(f"designs: {designs} must be at least 1.")
    return PanelGroup(case, designs)


def problem(case: "Concept", designs: int = 1) -> "om.Problem":
    """The set-up problem, ready for any OpenMDAO driver and for complex-step checks."""
    from coolpanel.groups.assembly import model

    return model.problem(case, designs, complex_step=designs == 1, keeps_sparsity=True)


def risk(
    run: str | Path, settings: "Settings" = (), samples: int = 10_000, progress: Callable[[str], None] | None = None
) -> "Record":
    """The chance that a run's design holds, under the scatter of its case and of any settings. Writes nothing."""
    from coolpanel.drivers.uncertainty.risk import assess_run

    return assess_run(open_run(run), settings, samples, progress)


def calibrate(
    case: "Concept",
    data: str | Path,
    fit: Sequence[str],
    out: str | Path | None = None,
    start: str | Path | None = None,
    progress: Callable[[str], None] | None = None,
) -> "Calibration":
    """A factor on each key of `fit`, from the readings in the file `data`. Its `case` has the values and their scatter.

    `start` is the run whose design was built, and `out` a run folder to write.
    """
    from coolpanel.drivers.calibration import calibrate as calibration

    design = open_run(start).design() if start else None
    if out:
        calibration.refuse_folder(Path(out), False)
    found = calibration.calibrate(case, Path(data), [fit] if isinstance(fit, str) else fit, design, progress)
    if out:
        calibration.publish(found, Path(out))
    return found


def compare(runs: Sequence[str | Path], out: str | Path | None = None) -> "Record":
    """Which of some run folders has the best design, and why. `out` is a page to write."""
    from coolpanel.results.pages import trade

    return trade.compare(list(map(Path, runs)), Path(out) if out else None).record()


def open_run(path: str | Path, units: str | None = None) -> "Run":
    """A run folder or a recorder file, to inspect."""
    from coolpanel.results.run import Run

    return Run(path, units)
