"""`loads`."""

import json
from pathlib import Path
from typing import Annotated

import typer

import coolpanel
from coolpanel.commands.options import CasePath, Force, Json, Set, Units, app
from coolpanel.commands.terminal import explained, say, show_all
from coolpanel.errors import InputError

PLOT, DATA = "loads.png", "loads.json"
_PICTURES = (".png", ".svg", ".pdf")


@app.command()
@explained()
def loads(
    case: CasePath,
    wall_temperature: Annotated[
        str | None, typer.Option(metavar="T", help="The walls' temperature; by default duct.wall_temperature, 900 K.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="PATH", help="A folder, or a .png, .svg or .pdf file; by default a folder named after the case."
        ),
    ] = None,
    settings: Set = None,
    as_json: Json = False,
    units: Units = None,
    force: Force = False,
) -> None:
    """Print and plot the pressure and heating along an engine's duct. With --json, only --out draws the plot."""
    walls = [f"duct.wall_temperature={wall_temperature}"] if wall_temperature is not None else []
    try:
        engine = coolpanel.load(case, [*(settings or []), *walls])
    except InputError as error:
        if walls and any(mistake.key == "duct" and mistake.meant is not None for mistake in error.mistakes):
            engine = coolpanel.load(case, settings or [])
        else:
            flag = "--wall-temperature" if walls else "duct.wall_temperature"
            raise InputError(*(each.replace("duct.wall_temperature:", f"{flag}:") for each in error.mistakes)) from None
    from coolpanel.results.pages import loads as views
    from coolpanel.results.record import folder
    from coolpanel.results.tables.display import Display

    legs, display = engine.loads(), Display.of({"written_in": engine.units}, units)
    text = json.dumps(legs, indent=2) + "\n"
    if out and out.suffix.lower() in _PICTURES:
        if out.exists() and not force:
            raise InputError(f"--out {out}: already exists. Choose another name, or replace it with --force.")
        views.plot(legs, engine.title, display, out)
    elif out or not as_json:
        with folder.chosen(out, f"{case.stem}_loads") as place, folder.claimed(place, (PLOT, DATA), force):
            folder.write(place / DATA, text)
            views.plot(legs, engine.title, display, out := place / PLOT)
    if as_json:
        print(text, end="")
    else:
        for listing in (views.totals(legs, display), *(views.along(leg, display) for leg in legs)):
            show_all(listing, "")
    for warning in dict.fromkeys(warning for leg in legs for warning in leg["warnings"]):
        say(f"warning: {warning}")
    if out:
        say(f"Drew the loads in {out}.")
