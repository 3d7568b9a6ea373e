"""Excel workbooks, through openpyxl."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import count
from typing import Any

from coolpanel.inputs.formats import MAX_ROWS, Page, Rows
from coolpanel.inputs.formats.numerals import is_number, with_decimal_points
from coolpanel.inputs.text import MAX_FILE_BYTES
from coolpanel.inputs.units import trim

MAX_CELLS = 3_000_000  # the empty ones before a far cell count, since they cost as much to pass
UNCALCULATED = "a formula with no saved value"

_NEVER_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](1|true)|calcCompleted=["'](0|false)""")
_MERGE = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_UNSHOWN = re.compile(r"[_*].|\[[^\]]*\]")  # in a number's format: padding, colours and conditions
_LITERAL = re.compile(rf'"[^"]*"|\\.|{_UNSHOWN.pattern}')

Cells = dict[int, list[str | float]]


class _TooLarge(ValueError):
    pass


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read(data: bytes, decimal: str | None = None) -> list[Page]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:  # zipfile never unpacks more than an entry declares
            if sum(entry.file_size for entry in archive.infolist()) > MAX_FILE_BYTES:
                raise _TooLarge(f"larger unpacked than the limit of {MAX_FILE_BYTES // 10**6} MB")
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that openpyxl drops
            sheets = _cells(data)
    except _TooLarge:
        raise
    except Exception:  # a damaged workbook raises whatever its XML leads to
        raise ValueError("not a workbook that can be read. Save it as .xlsx with no password, or as CSV") from None
    return [Page(_rows(cells, decimal), name, counted="row") for name, cells in sheets.items()]


def _cells(data: bytes) -> dict[str, Cells]:
    import openpyxl
    from openpyxl.reader.excel import ExcelReader

    reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True)
    reader.read()
    parts = {sheet.name: relation.target for sheet, relation in reader.parser.find_sheets()}
    # openpyxl reports fullCalcOnLoad even where it is absent, and gives no merged cells when it only reads.
    is_pending = bool(_NEVER_CALCULATED.search(reader.archive.read(reader.parser.workbook_part_name)))
    written = openpyxl.load_workbook(io.BytesIO(data), read_only=True)
    sheets: dict[str, Cells] = {}
    passed = 0
    for values, formulas in zip(reader.wb.worksheets, written.worksheets, strict=True):
        values.reset_dimensions()  # some programs declare them wrongly
        formulas.reset_dimensions()
        rows = sheets[values.title] = {}
        for n, row, typed in zip(count(1), values.iter_rows(), formulas.iter_rows()):
            if any(cell.value is not None for cell in typed):
                rows[n] = [_value(x, each.data_type == "f", is_pending) for x, each in zip(row, typed, strict=True)]
            passed += len(row) + 1
            if passed > MAX_CELLS or len(rows) > MAX_ROWS:
                raise _TooLarge(f"more than the limit of {MAX_ROWS} rows or {MAX_CELLS} cells")
        for n, column, value in _merged(rows, reader.archive.read(parts[values.title])):
            rows[n] += [""] * (column + 1 - len(rows[n]))
            rows[n][column] = value
    return sheets


def _merged(rows: Cells, sheet: bytes) -> Iterator[tuple[int, int, str | float]]:
    """The cells that show another's value: a number's, or the text beside one. A merged heading is left as it is."""
    from openpyxl.utils.cell import range_boundaries

    covered, last = 0, max(rows, default=0)
    for area in _MERGE.findall(sheet):
        left, top, right, bottom = range_boundaries(area.decode())
        value = rows[top][left - 1] if len(rows.get(top, ())) >= left else ""
        if not (_is_value(value) or (value and any(map(_is_value, rows[top])))):
            continue
        lines, columns = range(top, min(bottom, last) + 1), range(left - 1, right if _is_value(value) else left)
        if (covered := covered + len(lines) * len(columns)) > MAX_CELLS:
            raise _TooLarge(f"more than the limit of {MAX_CELLS} cells")
        yield from ((n, column, value) for n in lines if n in rows for column in columns)


def _is_value(cell: str | float) -> bool:
    return not isinstance(cell, str) or cell == UNCALCULATED or is_number(cell)


def _value(cell: Any, is_formula: bool, is_pending: bool) -> str | float:
    """A program that cannot calculate saves each formula as nothing, or as 0 with a request to calculate it."""
    value = cell.value
    if is_formula and ((value is None and cell.data_type == "n") or (is_pending and value == 0)):
        return UNCALCULATED
    if value is None:
        return ""
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds():.12g} s"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        scale = 100 if "%" in _LITERAL.sub("", cell.number_format) else 1
        return f"{scale * value:.12g} %" if "%" in _UNSHOWN.sub("", cell.number_format) else value
    return trim(" ".join(str(value).split()))


def _rows(cells: Cells, decimal: str | None) -> Rows:
    """Only numbers that were stored as text can be in doubt."""
    texts = {n: [cell if isinstance(cell, str) else "" for cell in row] for n, row in cells.items()}
    texts = with_decimal_points(texts, "", decimal)
    width = max(map(len, cells.values()), default=0)
    if width * len(cells) > MAX_CELLS:
        raise ValueError(f"more than the limit of {MAX_CELLS} cells")
    rows = {
        n: [text if isinstance(cell, str) else repr(cell) for cell, text in zip(row, texts[n], strict=True)]
        for n, row in cells.items()
    }
    return {n: row + [""] * (width - len(row)) for n, row in rows.items() if any(row)}
