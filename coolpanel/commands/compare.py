"""`compare`."""

from pathlib import Path
from typing import Annotated

import typer

from coolpanel.commands.options import Json, Units, app
from coolpanel.commands.terminal import explained, say, show_all
from coolpanel.errors import printable


@app.command()
@explained()
def compare(
    paths: Annotated[list[Path], typer.Argument(metavar="RUN...", help="Two or more run folders.")],
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="The .html page to write.")] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the page if it exists.")] = False,
    as_json: Json = False,
    units: Units = None,
) -> None:
    """Set runs side by side, and say which design wins and why."""
    from coolpanel.results.pages import trade

    found = trade.compare(paths, out, units, force)
    if as_json:
        print(found.record().to_json(), end="")
    else:
        for listing in (found.masses(), found.binding(), found.inputs()):
            show_all(*[listing, ""] * bool(listing.rows))
        print(printable(found.why()))
    for caution in found.cautions():
        say(f"note: {caution}")
    if out:
        say(f"Wrote {out}.")
