"""`risk`."""

import json
from typing import Annotated

import typer

import coolpanel
from coolpanel.commands.options import Json, RunPath, Set, app
from coolpanel.commands.terminal import explained, progress_line, say, show_all


@app.command()
@explained()
def risk(
    path: RunPath,
    settings: Set = None,
    samples: Annotated[int, typer.Option(help="How many copies of the design to analyse.")] = 10_000,
    as_json: Json = False,
) -> None:
    """Find the chance that a run's design holds when its numbers scatter.

    The scatter is the case's [uncertainty.scatter], or is given as in --set 'uncertainty.scatter.load.pressure=5 %'.
    """
    from coolpanel.results.pages import report, risk_views
    from coolpanel.results.record import folder

    with progress_line() as progress:
        found = coolpanel.risk(path, settings or [], samples, progress)
    text = json.dumps(found, indent=2) + "\n"
    if as_json:
        print(text, end="")
    else:
        for listing in risk_views.tables(found):
            show_all(listing)
            print()
        print(risk_views.headline(found))
    for warning in found.warnings:
        say(f"note: {warning}")
    run = coolpanel.open_run(path)
    with folder.claimed(path):
        folder.write(path / folder.RISK, text)
        say(f"Wrote {path / folder.RISK}" + (f", and drew it in {report.write_report(run)}." if run.result else "."))
