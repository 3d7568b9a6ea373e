"""A mission's legs, from the rows of a file."""

from contextlib import suppress
from typing import Any

import numpy as np

from coolpanel.errors import match
from coolpanel.inputs import units
from coolpanel.inputs.files import leg_columns, references, thinning
from coolpanel.inputs.files.keyed import Keyed
from coolpanel.inputs.files.series import CLOCK, in_si, seconds_in
from coolpanel.inputs.table import Key, Reading, Table
from coolpanel.plain_data import Document

_OR_DURATIONS = "If these are lengths of time, head them 'duration'"
_OF_THE_LEG = ("name", "time", "duration")  # and not of its loads
_ROUNDING = 1e-7  # of the whole flight: a step back in time that is only an error of rounding

Row = Document  # values by their keys
Rows = dict[str, Row]  # under words that say where each is


def read_legs(
    reference: object, reading: Reading, leg: type[Table], most: int, fit: int = 0
) -> list[dict[str, object]]:
    """The [[mission]] tables that `{ file = ... }` stands for. More instants than `fit`, or `most`, are thinned."""
    assert reading.root
    case, document = reading.root
    homes, kinds = leg_columns.homes(case, leg), leg_columns.flat_keys(leg)
    with references.opened(reference, reading, "columns", long=True) as (written, sheets):
        table = leg_columns.read(sheets, written, homes, leg)
        given = [key for key in ("duration", "time") if any(table.cells.get(key, ()))]
        if not table.lines or (given == ["duration"] and len(table.lines) > most):
            raise ValueError(f"it has {len(table.lines)} legs, where the limit is 1 to {most}")
        if len(given) != 1:
            raise ValueError("it needs a column 'duration [s]' or, if its rows are instants, 'time [s]', and not both")
        rows, timing = _legs(table) if given == ["duration"] else _instants(table, kinds, fit or most, reading)
    if table.totals:
        reading.warn(f"{table.left_out()[-1]} of the other rows")
    for path, cells in table.cells.items():
        if path not in _OF_THE_LEG and not all(cells) and (given == ["time"] or not any(cells)):
            reading.warn(f"{table.columns[path]} is empty in {cells.count('')} rows, where the case's own value stands")
    _add_names(rows)
    said = [_said(table, path, kinds[path], rows) for path in table.columns]
    reading.note_file(written["file"], "; ".join([timing, *filter(None, said), *table.left_out()]))
    shared = {path: _at(document, name) for name, path in homes.items() if name != path and "." in path}
    legs = reading.files[id(reference)] = [_nested(row, shared) for row in rows]
    return legs


def _legs(table: Keyed) -> tuple[list[Row], str]:
    rows, seconds = [table.row(index) for index in range(len(table.lines))], seconds_in(table, "duration")
    for row, duration in zip(rows, seconds, strict=True):
        if CLOCK.match(str(row["duration"])):
            row["duration"] = f"{duration:.12g} s"
    return rows, f"{len(rows)} legs, {seconds.sum():.6g} s in all"


def _instants(table: Keyed, kinds: dict[str, Key], most: int, reading: Reading) -> tuple[list[Row], str]:
    """Each instant gets half of the time to either neighbour, which is the trapezoid rule."""
    times = seconds_in(table, "time")
    if (goes_back := np.diff(times) < -_ROUNDING * np.ptp(times)).any():
        at = int(goes_back.argmax())
        cause = f"the time goes back, from {times[at]:g} to {times[at + 1]:g} s"
        raise ValueError(f"{table.where(at + 1)}: {cause}. {_OR_DURATIONS}")
    if times[0] == times[-1]:
        raise ValueError(f"its instants span no time. {_OR_DURATIONS}")
    times, kept = np.maximum.accumulate(times), list(range(len(times)))
    said = f"{len(times)} instants from {times[0]:.6g} to {times[-1]:.6g} s"
    if len(times) > most:
        times = thinning.spread(times)
        kept, error = _thinned(table, kinds, times, most)
        thinned = f"thinned to {len(kept)}, which keep every load within {max(1.0, 100 * error):.3g} %"
        said += f", {thinned}"
        advice = ". No more fit: smooth the file, or use fewer stations" * (error > thinning.TOLERANCE)
        reading.warn(f"its {len(times)} instants are {thinned}{advice}")
    rows, times = [table.row(index) for index in kept], times[kept]
    ends = np.r_[times[0], times, times[-1]]
    for row, time, duration in zip(rows, times, (ends[2:] - ends[:-2]) / 2, strict=True):
        row |= {"time": f"{time:.12g} s", "duration": f"{duration:.12g} s"}
    return rows, said


def _thinned(table: Keyed, kinds: dict[str, Key], times: np.ndarray, most: int) -> tuple[list[int], float]:
    """Both rows are kept at each change of a word, such as a phase's name, and at each end of a run of empty cells."""
    columns, changes = {}, np.zeros(len(times) - 1, bool)
    for key in (key for key in table.columns if key != "time" and any(table.cells[key])):
        if kinds[key].unit or kinds[key].form.startswith(units.KINDS[""][0]):
            states = np.isnan(values := in_si(table, key, kinds[key].unit))
            columns[key] = np.interp(times, times[~states], values[~states])
        else:
            states = np.array(table.cells[key], object)
        if 2 * (changes | (states[1:] != states[:-1])).sum() < most / 2:
            changes |= states[1:] != states[:-1]
        elif key != "name":
            how = "has too many gaps" if key in columns else "changes too often"
            raise ValueError(f"{table.columns[key]} {how} for its {len(times)} instants to be thinned to {most}")
    before = np.flatnonzero(changes)
    return thinning.thin(times, columns, {*before.tolist(), *(before + 1).tolist()}, most)


def _add_names(rows: list[Row]) -> None:
    """A row's number, after the name of its phase if several rows share that."""
    names = [str(row.get("name", "")) for row in rows]
    for number, (row, name) in enumerate(zip(rows, names, strict=True), 1):
        row["name"] = name if name and names.count(name) == 1 else f"{name} {number}".strip()


def _said(table: Keyed, path: str, kind: Key, rows: list[Row]) -> str:
    """The column that gave a key, unless the key heads it, and its least and greatest values as they were written."""
    column = table.columns[path]
    source = "" if match(column.name.rpartition(".")[2], [path.rpartition(".")[2]]) else f" from {column}"
    if path in _OF_THE_LEG:
        return source and path + source
    values = [row[path] for row in rows if path in row]
    empty = f" (empty in {len(rows) - len(values)} rows)" * (len(values) < len(rows))
    with suppress(ValueError, IndexError):  # a name has no range, and a bad value is reported with its leg
        values.sort(key=lambda value: units.to_si(value, kind.unit)[0])
        return f"{path} {' to '.join(dict.fromkeys(map(str, (values[0], values[-1]))))}{source}{empty}"
    return path + source + empty


def _at(document: object, dotted: str) -> Any:
    for name in dotted.split("."):
        document = document.get(match(name, document)) if isinstance(document, dict) else None
    return document


def _nested(row: dict[str, object], shared: dict[str, object]) -> Document:
    """A leg's inner table replaces the case's whole, so it takes from that the keys for which the row has no value."""
    tables = {path.rpartition(".")[0] for path in row}
    kept = {path: value for path, value in shared.items() if value is not None and path.rpartition(".")[0] in tables}
    leg: Document = {"name": row["name"]}
    for path, value in (kept | row).items():
        *outer, name = path.split(".")
        here = leg
        for table in outer:
            here = here.setdefault(table, {})
        here[name] = value
    return leg
