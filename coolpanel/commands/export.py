"""`export`."""

import json
from pathlib import Path
from typing import Annotated

import typer

import coolpanel
from coolpanel.commands.options import Json, RunPath, Units, app
from coolpanel.commands.terminal import explained, say, show_all
from coolpanel.errors import InputError

_STEP, _DECK = (".step", ".stp"), ".inp"
_MANY_FACES = 200_000


@app.command()
@explained()
def export(
    path: RunPath,
    out: Annotated[Path, typer.Option(metavar="FILE", help="A .step file for CAD, or an .inp deck for CalculiX.")],
    whole: Annotated[bool, typer.Option("--whole", help="The whole panel in STEP, however many its fins.")] = False,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
    as_json: Json = False,
    units: Units = None,
) -> None:
    """Write a run's design as named solids, or as a finite-element deck."""
    if out.suffix.lower() not in (*_STEP, _DECK):
        raise InputError(f"--out {out}: expected a name that ends in .step, for CAD, or in .inp, for CalculiX.")
    if out.is_dir() or (out.exists() and not force):
        raise InputError(f"--out {out}: this exists already. Choose another name, or replace a file with --force.")
    run = coolpanel.open_run(path, units or ("si" if as_json else None))
    from coolpanel.results.record import folder

    if out.suffix.lower() == _DECK:
        from coolpanel.export.deck import deck

        folder.write(out, deck(run))
    else:
        from coolpanel.export import step
        from coolpanel.results.pages.solids import balance, notes, solids

        step.require()
        panels = {panel.name: solids(panel, whole) for panel in run.panels()}
        if (faces := sum(each.faces for each in panels.values())) > _MANY_FACES:
            say(f"Writing {faces:,} faces, which may take minutes.")
        with folder.replacing(out) as scratch:
            step.write(run.case.title or run.case.concept, panels, scratch)
        masses = balance(run, panels)
        remarks = notes(panels)
        if as_json:
            plans = [{"name": name, "length": each.length, "width": each.width} for name, each in panels.items()]
            print(json.dumps({"panels": plans, "mass": masses.records(), "notes": remarks}, indent=2))
        else:
            show_all(masses)
        for remark in remarks:
            say(remark)
    if run.result is None or not run.result.within_limits:
        say("warning: this run has not shown its design to be within its limits.")
    say(f"Wrote {out}.")
