"""The page of a comparison, a sweep or a front."""

import os
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

import numpy as np

from coolpanel.errors import InputError, numbered
from coolpanel.inputs import units
from coolpanel.inputs.case import read_document
from coolpanel.plain_data import Json
from coolpanel.results.pages import svg, sweeps, templates
from coolpanel.results.record import folder
from coolpanel.results.result import Result
from coolpanel.results.run import Run
from coolpanel.results.tables.display import MASS, Display, number, words
from coolpanel.results.tables.listing import Listing
from coolpanel.results.tables.trade import Entry, Trade

MOST_SIDE_BY_SIDE = 9
_MOST_LISTED, _MOST_JUDGED, _MOST_LINES = 500, 24, 6
_OURS = b'<meta name="generator" content="coolpanel trade">'
_TOTAL = {"name": "total_mass", "units": MASS}
_FLOW = "kg/s/m**2"

Figures = list[tuple[str, bytes]]


def _bars(trade: Trade) -> Figures:
    masses = {x.name: {part: trade.display.value(mass, MASS) for part, mass in x.parts.items()} for x in trade.entries}
    return [("Mass by part", svg.stacked_bars(f"mass, {trade.display.unit(MASS)}", masses))]


def page(title: str, trade: Trade, figures: Sequence[tuple[str, bytes]] = (), **more: object) -> str:
    """Of many designs, only the best are set side by side."""
    best = {id(each) for each in trade.ranked[:MOST_SIDE_BY_SIDE]}
    shown = Trade([each for each in trade.entries if id(each) in best], trade.display) if best else None
    figures = [*figures, *(_bars(shown) if shown else [])]
    return templates.render("trade", title=title, trade=trade, shown=shown, figures=figures, **more)


def compare(paths: Sequence[Path], out: Path | None, system: str | None = None, force: bool = False) -> Trade:
    """Of run folders. `out` is the page to write."""
    if out and out.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"--out {out}: expected a name that ends in .html.")
    if out:
        folder.refuse_to_replace(out, force)
    if len(paths) < 2:
        raise InputError("compare: give two or more run folders.")
    runs, entries = [Run(path, system) for path in paths], []
    names = [run.path.resolve().name for run in runs]
    names = numbered(names if len(set(names)) == len(names) else map(str, paths))
    for name, run in zip(names, runs, strict=True):
        if run.result is None:
            raise InputError(f"{run.path}: this has no result.json. `coolpanel report` writes a missing one.")
        link = ""
        if out and (report := run.path / folder.REPORT).is_file() and report.resolve().anchor == out.resolve().anchor:
            link = quote(Path(os.path.relpath(report.resolve(), out.resolve().parent)).as_posix())
        entries.append(Entry(name, run.result, read_document(folder.case_in(run.path))[0], link))
    trade = Trade(entries, runs[0].display)
    if out:
        folder.write(out, page(" against ".join(names) if len(names) < 4 else f"{len(names)} designs", trade))
    return trade


def _write(out: Path, text: str) -> Path:
    """As report.html, unless a run's or the user's own has that name."""
    names = (folder.REPORT, *(f"report_{number}.html" for number in range(2, 1000)))
    path = next(x for name in names if not (x := out / name).exists() or _OURS in x.read_bytes()[:1000])
    folder.write(path, text)
    return path


def write_front(front: Sequence[Result], document: Json, display: Display, out: Path) -> Path:
    flows = [float(display.value(result.outputs.coolant_flow or np.nan, _FLOW)) for result in front]
    entries = [
        Entry(f"point {index}", Result(result | {"objective": _TOTAL | {"value": result.mass.total}}), document)
        for index, result in enumerate(front, 1)
    ]
    masses = {
        f"{x} mass": (flows, display.value(np.array([r.mass[x] for r in front], float), MASS))
        for x in ("panel", "total")
    }
    chart = svg.chart(f"coolant flow, {display.unit(_FLOW)}", f"mass, {display.unit(MASS)}", masses, dots=masses)
    note = "Each point is the lightest panel for its flow, with prices in panel mass. The least total wins."
    listed = sweeps.brief(
        [(each.name, {}, result) for each, result in zip(entries, front, strict=True)], display, "Points"
    )
    title = f"{front[0].title or front[0].concept}: panel mass against coolant flow"
    return _write(out, page(title, Trade(entries, display), [("The front", chart)], listed=listed, note=note))


def _label(case: str, values: Json, has_cases: bool) -> str:
    said = (f"{key.rpartition('.')[2]} {x}" if isinstance(x, int | float) else str(x) for key, x in values.items())
    return ", ".join([case] * (has_cases or not values) + list(said))[:80]


def _trends(solved: sweeps.Solved, trade: Trade, entries: Sequence[Entry | None]) -> Figures:
    """The objective against the first key whose values are numbers in one unit, with a line for each of the rest."""
    for key in solved[0][1]:
        try:
            split = [units.split(str(values[key])) for _, values, _ in solved]
        except (ValueError, KeyError):
            continue
        if len({unit for _, unit in split}) > 1 or len(set(split)) < 2:
            continue
        lines: dict[str, list[tuple[float, float]]] = {}
        for (case, values, result), (x, _), entry in zip(solved, split, entries, strict=True):
            y = (
                trade.display.value(trade.value(entry), trade.units, trade.goal)
                if entry and result.within_limits
                else np.nan
            )
            lines.setdefault(_label(case, {k: v for k, v in values.items() if k != key}, True), []).append((x, y))
        shown = {name: tuple(np.array(sorted(points), float).T) for name, points in list(lines.items())[:_MOST_LINES]}
        axes = (
            f"{key}, {split[0][1]}".rstrip(", "),
            f"{words(trade.goal)}, {trade.display.unit(trade.units, trade.goal)}",
        )
        more = f", for the first {_MOST_LINES} of {len(lines)} lines" * (len(lines) > _MOST_LINES)
        return [(f"The designs within their limits{more}", svg.chart(*axes, shown, dots=shown))]
    return []


def _verdicts(solved: sweeps.Solved, entries: Sequence[Entry | None], display: Display) -> Listing:
    """With several cases, why one wins at each point."""
    at: dict[str, list[Entry]] = {}
    for (case, values, _), entry in zip(solved, entries, strict=True):
        if entry and values:
            at.setdefault(_label("", values, False), []).append(Entry(case, entry.result, entry.document))
    rows = [[point, Trade(each, display).why()] for point, each in list(at.items())[:_MOST_JUDGED] if len(each) > 1]
    return Listing(
        "The best case at each point" + f": the first {_MOST_JUDGED}" * (len(at) > _MOST_JUDGED), ["point", "why"], rows
    )


def write_sweep(solved: sweeps.Solved, documents: Sequence[Json], display: Display, out: Path) -> Path:
    has_cases = len({case for case, _, _ in solved}) > 1
    names = numbered(_label(case, values, has_cases) for case, values, _ in solved)
    entries = [
        Entry(name, result, document) if "mass" in result else None
        for name, (_, _, result), document in zip(names, solved, documents, strict=True)
    ]
    trade = Trade(list(filter(None, entries)), display)
    more = f": the first {_MOST_LISTED} of {number(len(solved))}" * (len(solved) > _MOST_LISTED)
    listed = sweeps.brief(solved[:_MOST_LISTED], display, f"Points{more}")
    title = f"Sweep of {', '.join(dict.fromkeys(case for case, _, _ in solved))}"
    figures, verdicts = _trends(solved, trade, entries), _verdicts(solved, entries, display)
    return _write(out, page(title, trade, figures, listed=listed, verdicts=verdicts))
