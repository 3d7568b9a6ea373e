"""A load along the panel, from a file."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path

from coolpanel.errors import quote
from coolpanel.inputs import units
from coolpanel.inputs.files import axes, curves, headings, references
from coolpanel.inputs.files.columns import Column, DataTable, blocks
from coolpanel.inputs.files.sheets import Sheet, ask_for_part, pick
from coolpanel.inputs.table import Reading
from coolpanel.plain_data import Document, Json

KEYS = ("column", "position", "units", "position_units", "scale", "origin")
MUCH = 0.9  # to share less than this of a length is to miss much of it
_RADIAL = {"r", "y", "rad", "radius", "radii", "radial"}
_VALID = "vtkValidPointMask"  # ParaView's column, 0 where its line left the mesh


@dataclass(frozen=True)
class _Part:
    """One curve of a file, in the file's units."""

    name: str
    points: curves.Points = field(default_factory=dict)
    columns: tuple[Column, ...] = ()  # the position's and the value's
    units: tuple[str, ...] = ()
    dropped: int = 0
    error: ValueError | None = None  # why it cannot be read, which matters only if it is chosen


def read_reference(reference: Document, reading: Reading, unit: str) -> list[list[str]]:
    """The [position, value] pairs that `{ file = ... }` stands for, each written with its unit."""
    with references.opened(reference, reading, *KEYS) as (written, sheets):
        given = {key: units.trim(str(written[key])) for key in ("units", "position_units") if key in written}
        name = reading.path[-1] if reading.path else "value"
        wanted = axes.Wanted(name, unit, written.get("column"), written.get("position"), **given)
        scale, origin = _setting(written, "scale", ""), _setting(written, "origin", "m")
        part = _chosen(sheets, wanted, written.get("part"))
        if name == "diameter" and scale is None and _RADIAL & set(headings.words(part.columns[1].name)):
            raise ValueError(f"{part.columns[1]} seems to give radii. If so, add scale = 2, and if not, scale = 1")
        points = _points(part, wanted, scale, origin or 0.0)
    if curves.is_jagged(part.points):
        reading.warn(
            f"sorted by position, the values of {quote(written['file'])} leap up and down. Is it one curve? Check it"
        )
    if sheets[0].delimiter == "\t" and "decimal" not in written and _may_mark_thousands(part.columns):
        reading.warn(
            f'the points in {quote(written["file"])} are read as decimal marks. For thousands, give decimal = ","'
        )
    if part.dropped:
        reading.warn(f"{part.dropped} rows of {quote(written['file'])} are left out, since {_VALID} is 0 there")
    span = [units.conversion(part.units[0], "m")(points[end][0]) for end in (0, -1)]
    reading.note_file(written["file"], _description(part, points, written), span=span, origin=origin or 0.0)
    rows = [[f"{x!r} {part.units[0]}", f"{y!r} {part.units[1]}".strip()] for x, y in points]
    reading.files[id(reference)] = rows
    return rows


def read_profile(path: Path, si: str, column: str | None = None) -> list[list[str]]:
    """Rows of [position, value], each written with its unit. Raises ValueError with the line and the cause."""
    return read_reference({"file": path.name, "column": column or None}, Reading(path.parent), si)


def _may_mark_thousands(columns: Sequence[Column]) -> bool:
    dotted = [cell for column in columns for cell in column.cells.values() if "." in cell]
    return bool(dotted) and all(re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", cell) for cell in dotted)


def _setting(written: Document, key: str, si: str) -> float | None:
    try:
        return units.to_si(written[key], si)[0] if key in written else None
    except ValueError as error:
        raise ValueError(f"{key}: {error}") from None


def _chosen(sheets: list[Sheet], wanted: axes.Wanted, choice: object) -> _Part:
    found = [block for sheet in sheets for block in blocks(sheet)]
    parts = [part for block in found for part in _parts(block, wanted, choice is not None and len(found) == 1)]
    names = [part.name for part in parts]
    if len(parts) == 1 and parts[0].error:  # whatever curves it holds could not be told apart
        raise parts[0].error
    if choice is not None:
        indices = [pick(each, names) for each in (choice if isinstance(choice, list) and choice else [choice])]
    elif len(indices := [i for i, part in enumerate(parts) if not isinstance(part.error, axes.Absent)]) > 1:
        loads = [parts[i].columns[1].name for i in indices if parts[i].columns]
        other_way = f', or column = "{loads[0]}"' if len(set(loads)) == len(indices) else ""
        raise ValueError(f"{ask_for_part(names, indices)}{other_way}")
    chosen = [parts[i] for i in indices] or [max(parts, key=lambda part: "two rows" not in str(part.error))]
    for part in chosen:
        if part.error:
            raise ValueError(f"{quote(part.name)}: {part.error}" if part.name and len(parts) > 1 else part.error)
    if len({part.units for part in chosen}) > 1:
        raise ValueError("the parts that are to be joined have different units")
    name = " and ".join(quote(names[i]) if names[i] else str(i + 1) for i in indices) if len(parts) > 1 else ""
    points = dict(enumerate(point for part in chosen for point in part.points.values()))
    return replace(chosen[0], name=name, points=points)


def _parts(block: DataTable, wanted: axes.Wanted, by_label: bool) -> list[_Part]:
    try:
        if block.fault:
            raise ValueError(block.fault) if block.columns else axes.Absent(block.fault)
        value = axes.value_column(block.columns, wanted)
        position = axes.position_column(block.columns, value, wanted)
        written = _units(position, value, wanted)
        masks = [column.cells for column in block.columns if column.name == _VALID]
        invalid = {n for mask in masks for n, cell in mask.items() if cell == "0"}
        lines = [n for n, cell in value.cells.items() if (cell or position.cells[n]) and n not in invalid]
        x, y = (
            replace(column, cells={n: column.cells[n] for n in lines}).numbers(unit, si)
            for column, unit, si in zip((position, value), written, ("m", wanted.si), strict=True)
        )
        if len(lines) < 2:
            raise ValueError("needs at least two rows, each with a position and a value")
    except ValueError as error:
        return [_Part(block.name, error=error)]
    others = [column for column in block.columns if column is not value and column is not position]
    found = curves.split({n: (x[n], y[n]) for n in lines}, block.gaps, others, by_label)
    title = "" if block.name == found[0][0] else block.name
    return [
        _Part(": ".join(filter(None, (title, name))), points, (position, value), written, len(invalid))
        for name, points in found
    ]


def _unit(column: Column, si: str, given: str | None, key: str) -> str | None:
    stated = column.unit(si)
    if stated is None:  # say what is wrong with a unit of another kind, or with a gauge pressure
        for text in column.stated:
            if text not in headings.PLAIN and (headings.is_unit(text) or units.is_gauge(text)):
                try:
                    units.conversion(text, si)
                except ValueError as error:
                    raise ValueError(f"{column}: {error}") from None
    if given is None:
        return stated if si else stated or ""
    try:
        convert = units.conversion(given, si)
    except ValueError as error:
        raise ValueError(f"{key}: {error}") from None
    if stated and not column.multiplier and not convert.agrees_with(units.conversion(stated, si)):
        raise ValueError(f"{key} is {quote(given)}, but the file gives {column} in {quote(stated)}. Remove {key}")
    return given


def _units(position: Column, value: Column, wanted: axes.Wanted) -> tuple[str, str]:
    x = _unit(position, "m", wanted.position_units, "position_units") or ("m" if position.title == "m" else None)
    y = _unit(value, wanted.si, wanted.units, "units")
    if x is None or y is None:
        offer = next(iter(units.KINDS.get(wanted.si, ("", []))[1]), wanted.si)
        asks = [(value, f'units = "{offer}"')] * (y is None) + [(position, 'position_units = "m"')] * (x is None)
        raise ValueError(
            f"the file gives no known unit for {' or '.join(str(column) for column, _ in asks)}. "
            f"Say what it is in, as in {' and '.join(ask for _, ask in asks)}"
        )
    if position.multiplier and wanted.position_units is None:
        raise ValueError(
            f"{position} has a multiplier, which authors mean both ways. "
            'Give the unit of the numbers as they stand, as in position_units = "mm"'
        )
    return x, y


def _points(part: _Part, wanted: axes.Wanted, scale: float | None, origin: float) -> list[tuple[float, float]]:
    """Sorted, scaled, measured from the panel's edge, and with no row twice."""
    value, (x_unit, y_unit) = part.columns[1], part.units
    convert = units.conversion(y_unit, wanted.si)
    if scale == 0:
        raise ValueError("scale cannot be 0")
    if value.multiplier and scale in (None, -1) and y_unit == (value.unit(wanted.si) or y_unit):
        raise ValueError(
            f"{value} has the multiplier {quote(value.multiplier)}, which authors mean both ways. "
            f"Give the factor that turns its numbers into {y_unit or 'the values'}, as in scale = 1e6"
        )
    shift = origin / units.conversion(x_unit, "m").scale
    points = sorted(
        (float(f"{round(x - shift, 12):.12g}"), float(f"{y * (scale or 1):.12g}") + 0.0)
        for x, y in part.points.values()
    )
    if points[0][0] == points[-1][0] and len(points) > 2:
        raise ValueError(f"{part.columns[0]} does not vary, so it is not the position. Name that with position")
    for clash in curves.clashes(points):
        raise ValueError(
            f"the position {clash + shift:.9g} {x_unit} stands twice, with different values. For a step, move one of "
            "them a little; for a surface, take one line along it; for another column, give position"
        )
    if len(points := list(dict(points).items())) < 2:
        raise ValueError("needs at least two different positions")
    if convert(_mean(points)) < 0 and wanted.si != "K":
        raise ValueError(
            f"{value} is mostly negative{f' once scaled by {scale:g}' if scale else ''}. "
            f"If its sign is the other way, as for a flux into the gas, give scale = {-(scale or 1):g}"
        )
    return points


def _mean(points: list[tuple[float, float]]) -> float:
    area = sum((b[0] - a[0]) * (a[1] + b[1]) / 2 for a, b in pairwise(points))
    return area / (points[-1][0] - points[0][0])


def _description(part: _Part, points: list[tuple[float, float]], written: Document) -> str:
    position, value = (quote(column.name) if column.name else str(column) for column in part.columns)
    values, (x_unit, y_unit) = [y for _, y in points], part.units
    said = [f"part {part.name}"] * bool(part.name) + [
        f"{key} {written[key]}" for key in ("scale", "origin") if key in written
    ]
    return (
        f"{value} {min(values):.4g} to {f'{max(values):.4g} {y_unit}'.strip()}, mean {_mean(points):.4g}, along "
        f"{position} {points[0][0]:.4g} to {points[-1][0]:.4g} {x_unit} ({', '.join([f'{len(points)} points', *said])})"
    )


def coverage(key: str, positions: Sequence[float], length: float) -> Iterator[str]:
    """Warnings for a profile that misses part of the panel, and for a panel that misses much of the profile."""
    start, end = positions[0], positions[-1]
    if start == end:
        return
    shared, span = max(min(end, length) - max(start, 0.0), 0.0), f"from {start:.4g} to {end:.4g} m"
    if start > 1e-3 * length or end < 0.999 * length:
        much = f" It misses {100 * (1 - shared / length):.0f} % of the panel: check its origin and its units."
        yield f"{key} is extrapolated: it is given {span}, and held level beyond.{much * (shared < MUCH * length)}"
    if 0 < shared < MUCH * (end - start):
        yield (
            f"{key} is given {span}, and the panel, from 0 to {length:.4g} m, misses "
            f"{100 * (1 - shared / (end - start)):.0f} % of that: check its origin and its units."
        )


def off_panel(read_files: list[Json], length: float) -> Iterator[str]:
    """A mistake for each profile from a file that lies wholly off the panel."""
    for read in (read for read in read_files if "span" in read):
        start, end = read["span"]
        if start >= length * (1 - 1e-9) or end <= 0:
            yield (
                f"{read['key']}: {quote(read['file'])} runs from {start:.6g} to {end:.6g} m, wholly off the panel, "
                f"which runs from 0 to {length:.6g} m. Give the file's position of the panel's upstream edge, "
                f'as in origin = "{start + read["origin"]:.6g} m".'
            )
