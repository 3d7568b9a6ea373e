"""`calibrate`."""

from pathlib import Path
from typing import Annotated

import typer

import coolpanel
from coolpanel.commands.options import CasePath, Force, Json, Out, Set, Units, app
from coolpanel.commands.terminal import explained, progress_line, say, show_all


@app.command(context_settings={"allow_extra_args": True})
@explained()
def calibrate(
    context: typer.Context,
    path: CasePath,
    data: Annotated[Path, typer.Option(metavar="FILE", help="The readings: a column for each of the case's sensors.")],
    fit: Annotated[list[str], typer.Option(metavar="KEY...", help="The keys on which to fit a factor.")],
    out: Out = None,
    start: Annotated[Path | None, typer.Option("--from", metavar="RUN", help="The run whose design was built.")] = None,
    part: Annotated[str | None, typer.Option(metavar="SHEET", help="The sheet of the readings, if several.")] = None,
    decimal: Annotated[str | None, typer.Option(metavar="MARK", help="Their decimal mark, if it is in doubt.")] = None,
    settings: Set = None,
    as_json: Json = False,
    units: Units = None,
    force: Force = False,
) -> None:
    """Fit factors on a case's keys to a test's readings, and write the corrected case with its scatter."""
    case = coolpanel.load(path, settings or [])
    design = coolpanel.open_run(start).design() if start else None
    keys = [key.strip() for each in (*fit, *context.args) for key in each.split(",") if key.strip()]
    from coolpanel.drivers.calibration import calibrate as calibration
    from coolpanel.results.pages import calibration_views
    from coolpanel.results.record import folder
    from coolpanel.results.tables.display import Display

    with folder.chosen(out, f"{path.stem}_calibrated") as out, progress_line() as progress:
        calibration.refuse_folder(out, force)
        found = calibration.calibrate(case, data, keys, design, progress, part, decimal)
        calibration.publish(found, out, force, units)
    say(found.data)
    if as_json:
        print(found.to_json(), end="")
    else:
        for listing in calibration_views.tables(found, Display.of({"written_in": case.units}, units)):
            show_all(listing, "")
        print(calibration_views.headline(found))
    for warning in found.warnings:
        say(f"warning: {warning}")
    say(f"Wrote the fitted case, {folder.case_in(out)}; open {out / folder.REPORT} to review it.")
