"""`pareto` and `sweep`."""

from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import coolpanel
from coolpanel.commands.options import CasePath, Force, Json, Out, Set, Units, app
from coolpanel.commands.terminal import explained, progress_line, say, show_all
from coolpanel.errors import InputError

if TYPE_CHECKING:
    from coolpanel.results.result import Result
    from coolpanel.results.tables.listing import Listing


def _show_with_warnings(table: "Listing", results: list["Result"]) -> None:
    from coolpanel.results.pages.sweeps import commonest_warnings

    show_all(table)
    if (warnings := commonest_warnings(results)).rows:
        show_all("", warnings)


@app.command()
@explained()
def pareto(
    path: CasePath,
    out: Out = None,
    settings: Set = None,
    as_json: Json = False,
    units: Units = None,
    force: Force = False,
    count: Annotated[int, typer.Option(min=2, max=200, help="The most designs on the front.")] = 9,
) -> None:
    """Find the front of panel mass against coolant flow."""
    case = coolpanel.load(path, settings or [])
    from coolpanel.drivers.studies import pareto
    from coolpanel.results.pages import plots, sweeps, trade
    from coolpanel.results.record import folder
    from coolpanel.results.tables import terminal
    from coolpanel.results.tables.display import Display

    for key in pareto.with_free_flow(case)[1]:
        say(f"{key} is left out, so that the flow can vary.")
    if case.optimizer.given("objective"):
        say("optimizer.objective is left out: a front is of panel mass against coolant flow.")
    if out and (out / folder.RECORDER).exists():
        raise InputError(f"--out {out}: this holds a run, whose case a front would replace. Choose another folder.")
    files = ("front.csv", "front.png", folder.CASE)
    with (
        folder.chosen(out, f"{path.stem}_pareto") as out,
        folder.claimed(out, files, force),
        progress_line() as progress,
    ):
        front = pareto.pareto(case, count, progress)
        table, display = pareto.front_table(front), Display.of(front[0], units)
        kept = folder.place_for_case(out, case.text, case.path, ("front.csv",))
        plots.front(table, display, out / "front.png")
        folder.write(out / "front.csv", table.to_csv())
        page = trade.write_front(front, case.document, display, out)
        if not (kept.exists() and case.path and kept.samefile(case.path)):
            folder.write(kept, case.text)
    if as_json:
        print(table.to_json(), end="")
    elif front[0].within_limits:
        _show_with_warnings(sweeps.brief([(path.stem, {}, result) for result in front], display, "Pareto front"), front)
    else:
        show_all(terminal.terminal_summary(front[0], display))
    say(f"Wrote front.csv, front.png and {page.name} in {out}.")
    raise typer.Exit(0 if all(result.within_limits for result in front) else 1)


@app.command()
@explained()
def sweep(
    cases: Annotated[list[Path], typer.Argument(metavar="CASE...", help="One or more case files.")],
    vary: Annotated[
        list[str] | None, typer.Option(metavar="KEY=A,B,C", help="A key and its values. Repeatable.")
    ] = None,
    points: Annotated[
        Path | None, typer.Option(metavar="FILE.csv", help="List the points instead: a key in each column.")
    ] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    workers: Annotated[
        int | None, typer.Option(min=1, max=1024, help="Local processes; by default one for each core.")
    ] = None,
    out: Out = None,
    settings: Set = None,
    as_json: Json = False,
    units: Units = None,
    force: Force = False,
) -> None:
    """Optimise each case at each combination of values. The same command resumes an interrupted sweep."""
    from coolpanel.drivers.studies.sweep import MAP, TABLE, Sweep, plan_points
    from coolpanel.drivers.verdicts import crashes
    from coolpanel.inputs.files.points import combinations, read_points
    from coolpanel.results.pages import sweeps, trade
    from coolpanel.results.tables.display import Display

    if vary and points:
        raise InputError("--points: give the points in a file or with --vary, not both.")
    rows = read_points(points) if points else combinations(vary or [])
    if points:
        say(f"{len(rows)} points from {points.name}, with columns for {', '.join(dict.fromkeys(chain(*rows)))}.")
    planned = plan_points(cases, rows, settings or [])
    out = out or Path(f"{cases[0].stem}_sweep")
    with progress_line() as progress:
        job = Sweep(planned, out, progress)
        table = job.run(scheduler, workers, force)
    solved = [(point.case, point.values, job.result(point)) for point in planned]
    results = [result for _, _, result in solved]
    display = Display.of(next((result for result in results if "mass" in result), None), units)
    if not (has_map := sweeps.draw_map(solved, display, out / MAP)) and force:
        (out / MAP).unlink(missing_ok=True)  # that of the sweep which this one replaced
    page = trade.write_sweep(solved, [point.document for point in planned], display, out)
    if as_json:
        print(table.to_json(), end="")
    else:
        _show_with_warnings(sweeps.brief(solved, display), results)
    failed = sum(result.status == "failed" for result in results)
    files = f"{TABLE}{f', {MAP}' * has_map} and {page.name}"
    say(f"Wrote {files} in {out}.{f' {failed} failed: see the note column.' * bool(failed)}")
    raise typer.Exit(0 if any(result.within_limits for result in results) and not any(map(crashes, results)) else 1)
