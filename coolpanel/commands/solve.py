"""`run` and `analyze`."""

from pathlib import Path

import typer

import coolpanel
from coolpanel.commands.options import CasePath, Force, From, Json, Out, Set, System, Units, app
from coolpanel.commands.terminal import explained, progress_line, say, show_all


def _solve(
    optimise: bool,
    path: Path,
    out: Path | None,
    settings: list[str] | None,
    as_json: bool,
    units: System | None,
    force: bool,
    start: Path | None,
) -> None:
    case = coolpanel.load(path, settings or [])
    design = coolpanel.open_run(start).design() if start else None
    from coolpanel.drivers.solve import solve
    from coolpanel.results.record import folder
    from coolpanel.results.tables import terminal
    from coolpanel.results.tables.display import Display

    with folder.chosen(out, f"{path.stem}_run") as out, progress_line() as progress:
        result = solve(case, optimise, out, design, progress, force, units)
    if as_json:
        print(result.to_json(), end="")
    else:
        show_all(terminal.terminal_summary(result, Display.of(result, units)))
    say(f"Wrote {out}; open {out / folder.REPORT} to review it.")
    raise typer.Exit(0 if result.within_limits else 1)


@app.command()
@explained()
def run(
    case: CasePath,
    out: Out = None,
    settings: Set = None,
    as_json: Json = False,
    units: Units = None,
    force: Force = False,
    start: From = None,
) -> None:
    """Optimise a case, and write its run folder."""
    _solve(True, case, out, settings, as_json, units, force, start)


@app.command()
@explained()
def analyze(
    case: CasePath,
    out: Out = None,
    settings: Set = None,
    as_json: Json = False,
    units: Units = None,
    force: Force = False,
    start: From = None,
) -> None:
    """Analyse one design, with free sizes at their start values."""
    _solve(False, case, out, settings, as_json, units, force, start)
