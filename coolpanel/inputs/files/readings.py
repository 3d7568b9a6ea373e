"""A test's readings: a column for each sensor, and a row for each leg or instant."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from coolpanel.errors import match, quote
from coolpanel.inputs import units
from coolpanel.inputs.files import headings, keyed, vocabulary
from coolpanel.inputs.files.columns import NO_NUMBER, Column
from coolpanel.inputs.files.keyed import Header, Keyed
from coolpanel.inputs.files.leg_columns import unit_of
from coolpanel.inputs.files.series import CLOCK, in_si, seconds_in
from coolpanel.inputs.files.sheets import listed, read_sheets
from coolpanel.inputs.formats.numerals import is_number
from coolpanel.inputs.formats.workbook import UNCALCULATED

TIME, LEG = "time", "leg"
_GAPS = ("-", "--", "—", "open", "ovr", "over")  # what loggers write for a channel that gave nothing


@dataclass(frozen=True)
class Readings:
    values: dict[str, np.ndarray]  # by sensor, in SI, with NaN for a gap
    times: np.ndarray | None
    legs: list[str] | None  # the name that each row gives
    text: str  # what was read, for the user to check


def _column(header: Header, name: str) -> Column | None:
    """One that bears the name alone comes before one that may be the name and a unit, as `tc_K` is."""
    found = [each for each in header.columns if match(name, [each.name, each.title])]
    found = found or [each for each in header.columns if each.is_called(name)]
    if len(found) > 1:
        raise ValueError(f"{header}: the columns {', '.join(str(each.number) for each in found)} are all {quote(name)}")
    return found[0] if found else None


def _columns(header: Header, sensors: Mapping[str, str]) -> dict[str, Column]:
    found = {name: column for name in sensors if (column := _column(header, name))}
    if not found:
        titles = listed([each.title for each in header.columns])
        raise ValueError(f"no column is headed by a sensor's name, such as '{next(iter(sensors))}'. It has {titles}")
    rest = [each for each in header.columns if each not in found.values()]
    clocks = [each for each in rest if vocabulary.names(each, TIME, "s")]
    time = _column(header, TIME) or (clocks[0] if len(clocks) == 1 else None)
    others = {TIME: time, LEG: _column(header, LEG) or _column(header, "name")}
    return found | {name: column for name, column in others.items() if column}


def _require_unit(table: Keyed, name: str, si: str) -> None:
    first = next(filter(None, table.cells[name]), "")
    is_bare = is_number(first) and not CLOCK.fullmatch(first) and "," not in first and not units.split(first)[1]
    if is_bare and table.units[name] in ("", *headings.PLAIN):
        raise ValueError(f"{table.columns[name]} has no unit. Head it as in '{name} [{si.replace('**', '^')}]'")


def _values(table: Keyed, name: str, si: str) -> np.ndarray:
    cells = table.cells[name]
    gaps = {each for each in set(cells) - {UNCALCULATED} if NO_NUMBER.fullmatch(each) or each.lower() in _GAPS}
    cells[:] = ["" if each in gaps else each for each in cells]
    _require_unit(table, name, si)
    values = in_si(table, name, si)
    if si != "W/m**2" and (wrong := np.flatnonzero(values <= 0)).size:
        cause = f"{quote(cells[wrong[0]])} is not above absolute zero. If it marks a gap, leave the cell empty"
        raise ValueError(f"{table.where(wrong[0])}: {name}: {cause}")
    return values


def read_readings(path: Path, sensors: Mapping[str, str], part: object = None, decimal: str | None = None) -> Readings:
    """`sensors` has each one's SI unit. Other columns are skipped. Raises ValueError with the cause."""

    def is_sensor(text: str) -> bool:
        return not is_number(text) and any(map(Column(0, text, {}).is_called, sensors))

    wanted = f"sensors' names, such as '{next(iter(sensors))}'"
    header = keyed.find_header(read_sheets(path, decimal, long=True), is_sensor, part, wanted)
    columns, kinds = _columns(header, sensors), {**sensors, TIME: "s", LEG: ""}
    stated = {name: unit_of(column, kinds[name]) for name, column in columns.items()}
    table = keyed.read_columns(header, columns, stated, strict=all(each.title for each in header.columns))
    values = {name: _values(table, name, si) for name, si in sensors.items() if name in columns}
    if not (values := {name: each for name, each in values.items() if np.isfinite(each).any()}):
        raise ValueError("it has no readings beneath its header")
    if TIME in columns:
        _require_unit(table, TIME, "s")
    times = seconds_in(table, TIME) if TIME in columns else None
    said = [
        f"{len(table.lines)} rows" + (f" from {times.min():.6g} to {times.max():.6g} s" if times is not None else "")
    ]
    said += [f"{name} {np.nanmin(x):.5g} to {np.nanmax(x):.5g} {sensors[name]}" for name, x in values.items()]
    return Readings(values, times, table.cells.get(LEG), "; ".join([*said, *table.left_out()]))
