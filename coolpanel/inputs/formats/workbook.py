"""Excel workbooks, through openpyxl."""

import datetime
import io
import warnings
import zipfile
from itertools import count
from typing import Any

from coolpanel.inputs.formats import MAX_ROWS, Page, Rows
from coolpanel.inputs.formats.numerals import with_decimal_points
from coolpanel.inputs.text import MAX_FILE_BYTES
from coolpanel.inputs.units import trim

MAX_CELLS = 3_000_000  # the empty ones before a far cell count, since they cost as much to pass
UNCALCULATED = "a formula with no saved value"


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


def _cells(data: bytes) -> dict[str, dict[int, list[str | float]]]:
    import openpyxl

    books = [openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=saved) for saved in (True, False)]
    sheets: dict[str, dict[int, list[str | float]]] = {}
    passed = 0
    for values, formulas in zip(*(book.worksheets for book in books), strict=True):
        values.reset_dimensions()  # some programs declare them wrongly
        formulas.reset_dimensions()
        rows = sheets[values.title] = {}
        for n, row, written in zip(count(1), values.iter_rows(), formulas.iter_rows(values_only=True)):
            if any(cell is not None for cell in written):
                rows[n] = [_value(cell, formula) for cell, formula in zip(row, written, strict=True)]
            passed += len(row) + 1
            if passed > MAX_CELLS or len(rows) > MAX_ROWS:
                raise _TooLarge(f"more than the limit of {MAX_ROWS} rows or {MAX_CELLS} cells")
    return sheets


def _value(cell: Any, formula: object) -> str | float:
    value = cell.value
    if value is None:
        return UNCALCULATED if formula is not None and cell.data_type == "n" else ""
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds():.12g} s"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return f"{100 * value:.12g} %" if "%" in cell.number_format else value
    return trim(" ".join(str(value).split()))


def _rows(cells: dict[int, list[str | float]], decimal: str | None) -> Rows:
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
