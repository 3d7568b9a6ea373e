"""Tables whose columns are case keys: a sweep's points, and a mission's legs."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain, takewhile
from typing import Any

from coolpanel.errors import fold, quote
from coolpanel.inputs.files import headings
from coolpanel.inputs.files.columns import Column
from coolpanel.inputs.files.headings import heading
from coolpanel.inputs.files.sheets import Sheet, listed, pick
from coolpanel.inputs.formats.delimited import split_rest
from coolpanel.inputs.formats.numerals import is_number, with_decimal_points
from coolpanel.inputs.formats.workbook import UNCALCULATED
from coolpanel.inputs.settings import parse_value

IsKey = Callable[[str], object]
_HAS_UNIT = re.compile(r".*[^\d.]$|.*\s.*")
_REMARKS = re.compile(r"(?i)(remark|note|comment|description|bemerkung(en)?|kommentar|commentaire)s?")
_SUM = re.compile(r"(?i)(grand |sub-? ?)?(total|sum|summe|gesamt|overall|σ|∑)s?( time| duration)?\s*:?")
_MEAN = re.compile(r"(?i)(mean|average|avg)\.?\s*:?")
_EXTREME = re.compile(r"(?i)(min|max)(imum)?\.?\s*:?")
_NOT_PLAIN = re.compile(r"\d[,dD' ][\d+-]")  # a decimal comma, Fortran's exponent or a mark for thousands
_CASE_KEYS = "case keys, such as 'load.pressure [psi]'"
_HEADER_WITHIN = 500  # rows from the top


@dataclass(frozen=True)
class Header:
    sheet: Sheet
    columns: list[Column]  # without their cells
    end: int  # the number of its last row

    def __str__(self) -> str:
        return f"{self.sheet.counted} {self.end}"


@dataclass(frozen=True)
class Keyed:
    """The cells of each key's column."""

    header: Header
    columns: Mapping[str, Column]
    units: Mapping[str, str]
    lines: list[int] = field(default_factory=list)
    cells: dict[str, list[str]] = field(default_factory=dict)
    totals: list[int] = field(default_factory=list)  # the lines that sum up the others, and are left out

    def where(self, index: int) -> str:
        return f"{self.header.sheet.counted} {self.lines[index]}"

    def value(self, key: str, index: int) -> Any:
        cell, unit = self.cells[key][index], self.units[key]
        return parse_value(cell if unit in ("", *headings.PLAIN) or _HAS_UNIT.match(cell) else f"{cell} {unit}")

    def row(self, index: int) -> dict[str, object]:
        """An empty cell gives no value."""
        return {key: self.value(key, index) for key, cells in self.cells.items() if cells[index]}

    def left_out(self) -> list[str]:
        taken = {column.number for column in self.columns.values()}
        spare = [str(column) for column in self.header.columns if column.number not in taken and column.title]
        more = f" and {len(spare) - 20} more" * (len(spare) > 20)
        totals = f"{self.header.sheet.counted} {', '.join(map(str, self.totals[:20]))} skipped as a total"
        return [f"skipped {', '.join(spare[:20])}{more}"] * bool(spare) + [totals] * bool(self.totals)


def _line_of_keys(sheet: Sheet, is_key: IsKey) -> int | None:
    for rows in (sheet.rows, sheet.comments):
        top = list(rows.items())[:_HEADER_WITHIN]
        counts = {n: sum(bool(cell and (is_key(heading(cell)[0]) or is_key(cell))) for cell in row) for n, row in top}
        if any(counts.values()):
            return max(counts, key=counts.__getitem__)
    return None


def _is_data(row: list[str]) -> bool:
    return sum(map(is_number, row)) > max(1, sum(map(bool, row)) / 3)


def _line_above_numbers(sheet: Sheet) -> int | None:
    """That of the last row of names before the numbers, or the line before them if they have no names."""
    first = next((n for n, row in sheet.rows.items() if _is_data(row)), None)
    if first is None:
        return None
    width = sum(map(bool, sheet.rows[first]))
    above = {n: row for n, row in (sheet.rows | sheet.comments).items() if n < first and 2 * len(row) > max(width, 2)}
    names = [n for n, row in above.items() if not _are_units(row, [("", "")] * len(row))]
    return max(names or above, default=first - 1)


def find_header(sheets: list[Sheet], is_key: IsKey, part: object = None, wanted: str = _CASE_KEYS) -> Header:
    """The row with the most keys, which `wanted` describes. Where no row has any, the one above the numbers."""
    names = [sheet.name for sheet in sheets]
    among = range(len(sheets)) if part is None else [pick(part, names)]
    starts = {i: n for i in among if (n := _line_of_keys(sheets[i], is_key)) is not None}
    starts = starts or {i: n for i in among if (n := _line_above_numbers(sheets[i])) is not None}
    if not starts:
        raise ValueError(f"no row is a header of {wanted}")
    if len(starts) > 1:
        choice = "give a mission part = N" if wanted == _CASE_KEYS else "choose with --part"
        found = f"{wanted.partition(',')[0]}: {listed(names, list(starts))}"
        raise ValueError(f"several sheets have {found}. Keep one, or {choice}")
    ((index, end),) = starts.items()
    sheet = sheets[index]
    following = [n for n in sheet.rows if n > end][:2]
    titles = (sheet.rows | sheet.comments).get(end) or [""] * len(sheet.rows[following[0]])
    beneath = [""] * len(titles)
    if len(following) > 1 and _are_units(sheet.rows[following[0]], list(map(heading, titles))):
        end, beneath = following[0], sheet.rows[following[0]] + beneath
    columns = [
        Column(i + 1, title, {}, beneath=(unit,) * bool(unit), counted=sheet.counted)
        for i, (title, unit) in enumerate(zip(titles, beneath, strict=False))
    ]
    return Header(sheet, columns, end)


def _are_units(row: list[str], columns: list[tuple[str, str]]) -> bool:
    """A row of units, none of which gainsays the header's. A few of a simulator's may be unknown."""
    filled = [(cell, unit) for cell, (_, unit) in zip(row, columns, strict=False) if cell]
    known = [(cell, unit) for cell, unit in filled if headings.is_unit(cell)]
    agree = all(cell == "-" or unit in ("", cell, heading(cell)[1]) for cell, unit in known)
    has_numbers = any(is_number(cell) for cell, _ in filled)
    return agree and not has_numbers and (len(known) == len(filled) or len(known) >= max(2, len(filled) / 2))


def stated_unit(column: Column) -> str:
    """What stands in the brackets of its heading, or beneath it."""
    return heading(column.title)[1] or next((heading(text)[1] or text for text in column.beneath), "")


def is_remarks(column: Column) -> bool:
    return bool(_REMARKS.fullmatch(column.name))


def key_columns(header: Header, is_key: IsKey) -> dict[str, Column]:
    found = [column for column in header.columns if column.name and is_key(column.name)]
    if len({fold(column.name) for column in found}) < len(found):
        raise ValueError(f"{header} names a key twice")
    return {column.name: column for column in found}


def _body(header: Header) -> Iterator[tuple[int, list[str]]]:
    """The rows beneath the header. Some programs repeat it on every page."""
    sheet = header.sheet
    again = [[column.title for column in header.columns], sheet.rows.get(header.end)]
    rows = chain(sheet.rows.items(), split_rest(sheet))
    return ((n, row) for n, row in rows if n > header.end and row not in again)


def _label(row: list[str]) -> str:
    return next(filter(None, row))


def _totals(labels: Mapping[int, str], lines: list[int]) -> list[int]:
    """Sums anywhere, and statistics at the foot. A leg may well be called Max, so that alone marks nothing."""
    foot = list(takewhile(labels.__contains__, reversed(lines)))
    is_summary = not all(_EXTREME.fullmatch(labels[n]) for n in foot)
    return [n for n, label in labels.items() if _SUM.fullmatch(label) or (is_summary and n in foot)]


def read_columns(header: Header, columns: Mapping[str, Column], units: Mapping[str, str], strict: bool = True) -> Keyed:
    """The cells of these columns. If `strict`, a value under no heading is refused."""
    sheet, width, places = header.sheet, len(header.columns), [column.number - 1 for column in columns.values()]
    untitled = [i for i, column in enumerate(header.columns) if strict and not column.title]
    rows, labels = {}, {}
    for n, row in _body(header):
        if not row[0][:1].isdigit() and any(each.fullmatch(_label(row)) for each in (_SUM, _MEAN, _EXTREME)):
            labels[n] = _label(row)
        if len(row) != width or untitled:
            if sheet.delimiter == " " and len(row) < width and n not in labels:
                raise ValueError(f"{sheet.counted} {n} lacks a cell, and spaces do not show which")
            row = row + [""] * (width - len(row))
            if any(row[width:]) or any(row[i] for i in untitled):
                raise ValueError(f"{sheet.counted} {n} has a value under no key; are its decimals marked by commas?")
        rows[n] = [row[i] for i in places]
    for n in (totals := _totals(labels, list(rows))):
        del rows[n]
    lines, cells = list(rows), {key: [row[i] for row in rows.values()] for i, key in enumerate(columns)}
    head = sum(n not in sheet.rest for n in lines)
    for column in cells.values():
        if sheet.decimal == "," or _NOT_PLAIN.search("\n".join(column[head:])):
            rest = {n: [cell] for n, cell in zip(lines[head:], column[head:], strict=True)}
            column[head:] = [cell for (cell,) in with_decimal_points(rest, sheet.delimiter, sheet.decimal).values()]
        if UNCALCULATED in column:
            line = lines[column.index(UNCALCULATED)]
            raise ValueError(f"{sheet.counted} {line} has {UNCALCULATED}. Open the workbook and save it again")
    return Keyed(header, columns, units, lines, cells, totals)


def keyed_table(sheets: list[Sheet], is_key: IsKey, part: object = None) -> Keyed:
    """A table that its keys head."""
    header = find_header(sheets, is_key, part)
    if not (columns := key_columns(header, is_key)):
        raise ValueError(f"no row is a header of {_CASE_KEYS}")
    if others := [column.name or column.title for column in header.columns if column.title and not is_key(column.name)]:
        raise ValueError(f"{header}: the column {quote(others[0])} is not a case key; remove it")
    return read_columns(header, columns, {key: stated_unit(column) for key, column in columns.items()})


def keyed_rows(sheets: list[Sheet], is_key: IsKey, part: object = None) -> dict[str, dict[str, object]]:
    """Each row's values by key, under words that say where it is."""
    table = keyed_table(sheets, is_key, part)
    return {table.where(index): table.row(index) for index in range(len(table.lines))}
