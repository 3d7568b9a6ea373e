"""`show`, `report` and `n2`."""

from pathlib import Path
from typing import Annotated

import typer

import coolpanel
from coolpanel.commands.options import CasePath, Force, Json, Out, RunPath, Set, Units, app
from coolpanel.commands.terminal import explained, say, show_all
from coolpanel.errors import InputError


@app.command()
@explained()
def show(
    path: Annotated[Path, typer.Argument(metavar="RUN", help="A run folder or a recorder file.")],
    history: Annotated[
        bool, typer.Option("--history", help="The objective and the worst limit at each iteration.")
    ] = False,
    var: Annotated[
        list[str] | None,
        typer.Option(metavar="PATTERN", help="Variables by name or pattern, such as '*temperature'. Repeatable."),
    ] = None,
    iteration: Annotated[int | None, typer.Option(help="The iteration to read, from 0; by default the last.")] = None,
    diff: Annotated[Path | None, typer.Option(metavar="RUN", help="What differs in another run.")] = None,
    csv: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the table to a new CSV file, or with - print it.")
    ] = None,
    as_json: Json = False,
    units: Units = None,
    margins: Annotated[bool, typer.Option("--margins", help="Every limit's demand, capacity and margin.")] = False,
) -> None:
    """Inspect a run: its whole result, margins, history, variables, or difference from another."""
    from coolpanel.results.record import folder
    from coolpanel.results.result import Result
    from coolpanel.results.tables import summary

    opened, wants_variables = (
        coolpanel.open_run(path, units or ("si" if as_json else None)),
        var or iteration is not None,
    )
    if sum(map(bool, (history, wants_variables, diff, margins))) > 1:
        raise InputError("show: choose one of --margins, --history, --var and --diff.")
    view: object
    if history:
        view = opened.history()
    elif margins:
        view = opened.margins()
    elif wants_variables:
        whole = bool(csv or as_json or (var and not any("*" in pattern for pattern in var)))
        view = opened.variables(*var or [], iteration=-1 if iteration is None else iteration, every_value=whole)
    elif diff:
        view = opened.difference(coolpanel.open_run(diff))
    else:
        view = opened.overview() if csv or opened.result is None else opened.result
    if csv and str(csv) != "-":
        if csv.exists():
            raise InputError(f"--csv {csv}: this file exists already. Choose another name.")
        folder.write(csv, view.to_csv())
    elif csv or as_json:
        print(view.to_csv() if csv else view.to_json(), end="")
    else:
        show_all(summary.whole(view, opened.display) if isinstance(view, Result) else view)


@app.command()
@explained()
def report(path: RunPath, units: Units = None) -> None:
    """Write a run's report again."""
    opened = coolpanel.open_run(path, units)
    opened.case  # noqa: B018  (any mistake in the folder shows before OpenMDAO loads)
    from coolpanel.drivers.solve import republish

    say(f"Wrote {republish(opened, units)}.")


@app.command()
@explained()
def n2(path: CasePath, out: Out = None, settings: Set = None, force: Force = False) -> None:
    """Write a case's N2 diagram, without running it."""
    case = coolpanel.load(path, settings or [])
    from coolpanel.results.pages.n2 import write_n2
    from coolpanel.results.record import folder

    built = coolpanel.problem(case)
    built.final_setup()
    with folder.chosen(out, f"{path.stem}_n2") as out, folder.claimed(out, (folder.N2,), force):
        write_n2(built, out / folder.N2)
    say(f"Wrote {out / folder.N2}.")
