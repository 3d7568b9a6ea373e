"""`export`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import coolpanel
from coolpanel.commands.options import Json, RunPath, Units, app
from coolpanel.commands.terminal import explained, say, show_all
from coolpanel.errors import InputError

if TYPE_CHECKING:
    from coolpanel.results.run import Run

_STEP, _MESHES, _DECK = (".step", ".stp"), (".stl", ".3mf"), ".inp"
_MANY_FACES = 200_000


def _write_solids(run: "Run", out: Path, whole: bool, duct: bool, with_headers: bool, as_json: bool) -> None:
    from coolpanel.export import printing, shapes, step
    from coolpanel.results.pages.solids import balance, notes
    from coolpanel.results.record import folder

    if (kind := out.suffix.lower()) in _STEP:
        step.require()
    is_built = not duct and (with_headers or kind in _MESHES)
    walls = shapes.as_a_duct(run) if duct else (shapes.to_build if is_built else shapes.as_designed)(run, whole)
    if with_headers and not any(solid.part == "headers" for each in walls.values() for solid in each.solids):
        raise InputError("--headers: only a channel wall gains headers, and this run has none.")
    if (faces := sum(each.faces for each in walls.values())) > _MANY_FACES:
        say(f"Writing {faces:,} faces, which may take minutes.")
    with folder.replacing(out) as scratch:
        if kind in _STEP:
            step.write(run.case.title or run.case.concept, walls, scratch)
        else:
            (printing.write_stl if kind == ".stl" else printing.write_3mf)(walls, scratch)
    masses, remarks = balance(run, walls), notes(walls, is_one_side=not duct)
    if as_json:
        plans = [{"name": name, "length": each.length, "width": each.width} for name, each in walls.items()]
        print(json.dumps({"panels": plans, "mass": masses.records(), "notes": remarks}, indent=2))
    else:
        show_all(masses)
    for remark in remarks:
        say(remark)


@app.command()
@explained()
def export(
    path: RunPath,
    out: Annotated[
        Path, typer.Option(metavar="FILE", help="A .step file for CAD, .stl or .3mf to print, or an .inp deck.")
    ],
    whole: Annotated[bool, typer.Option("--whole", help="The whole panel, however many its fins.")] = False,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
    as_json: Json = False,
    units: Units = None,
    duct: Annotated[bool, typer.Option("--duct", help="An engine's walls as one closed duct.")] = False,
    headers: Annotated[bool, typer.Option("--headers", help="In STEP, a liner with its headers and ports.")] = False,
) -> None:
    """Write a run's design as named solids, as a mesh to print, or as a finite-element deck."""
    if out.suffix.lower() not in (*_STEP, *_MESHES, _DECK):
        raise InputError(
            f"--out {out}: expected a name that ends in .step, for CAD, in .stl or .3mf, to print, "
            "or in .inp, for CalculiX."
        )
    from coolpanel.results.record import folder

    folder.refuse_to_replace(out, force)
    if duct and (headers or whole):
        raise InputError("--duct: a duct is whole, and has no passages for headers. Leave out --whole and --headers.")
    if (duct or headers) and out.suffix.lower() == _DECK:
        raise InputError(
            f"--{'duct' if duct else 'headers'}: this is for solids, and a deck is of the structure alone."
        )
    run = coolpanel.open_run(path, units or ("si" if as_json else None))
    if out.suffix.lower() == _DECK:
        from coolpanel.export.deck import deck

        folder.write(out, deck(run))
    else:
        _write_solids(run, out, whole, duct, headers, as_json)
    if run.result is None or not run.result.within_limits:
        say("warning: this run has not shown its design to be within its limits.")
    say(f"Wrote {out}.")
