"""Rows of cells, from any file that holds tables. The kind of file is told by its content, never by its name."""

from collections.abc import Sequence
from pathlib import Path

from coolpanel.errors import fold, quote
from coolpanel.inputs.files.headings import heading
from coolpanel.inputs.formats import MAX_LONG_BYTES, MAX_LONG_ROWS, MAX_ROWS, Page, ansys, delimited, tecplot, workbook
from coolpanel.inputs.text import MAX_FILE_BYTES, as_text, read_bytes

__all__ = ["MAX_ROWS", "Sheet", "ask_for_part", "heading", "listed", "pick", "read_sheets"]


class Sheet(Page):
    """The rows that hold anything, by line number, with cells trimmed and decimal commas made points."""

    @classmethod
    def read(cls, path: Path, part: object = None) -> "Sheet":
        """The file's only sheet, or the one that `part` names."""
        sheets = read_sheets(path)
        names = [sheet.name for sheet in sheets]
        filled = [i for i, sheet in enumerate(sheets) if sheet.rows]
        if part is None and len(filled) > 1:
            raise ValueError(f"it has several sheets: {listed(names, filled)}")
        return sheets[next(iter(filled), 0) if part is None else pick(part, names)]


def read_sheets(path: Path, decimal: str | None = None, long: bool = False) -> list[Sheet]:
    """Raises ValueError with the cause. A `long` file may have a million rows, most of them left in `rest`."""
    data = read_bytes(path, MAX_LONG_BYTES if long else MAX_FILE_BYTES)
    pages = workbook.read(data, decimal) if workbook.is_workbook(data) else _of_text(as_text(data), decimal, long)
    return [Sheet(**vars(page)) for page in pages] or [Sheet({})]


def _of_text(text: str, decimal: str | None, long: bool) -> list[Page]:
    most = MAX_LONG_ROWS if long else MAX_ROWS
    if text.count("\n") >= most + 1000 * long:  # with room for a header
        raise ValueError(f"more than the limit of {most} rows")
    lines = text.split("\n")
    if len(lines) > MAX_ROWS:
        return [delimited.read_long(lines, decimal)]
    if tecplot.is_tecplot(text):
        return tecplot.read(text)
    if ansys.is_fluent(lines):
        return ansys.read_fluent(lines)
    if ansys.is_cfd_post(lines):
        return ansys.read_cfd_post(lines, decimal)
    return [(delimited.read_long if long else delimited.read)(lines, decimal)]


def listed(names: Sequence[str], among: Sequence[int] | None = None) -> str:
    """Parts or columns by number and name, for a message."""
    shown = [f"{i + 1} {quote(names[i]) if names[i] else ''}".strip() for i in among or range(len(names))]
    return ", ".join(shown[:20]) + (f" and {len(shown) - 20} more" if len(shown) > 20 else "")


def pick(part: object, names: Sequence[str]) -> int:
    """The index of the part with this name, or this number from 1. A curve in a sheet is named `sheet: curve`."""
    text = fold(str(part))
    found = [i for i, name in enumerate(names) if isinstance(part, str) and text == fold(name)]
    found = found or [i for i, name in enumerate(names) if isinstance(part, str) and text in fold(name).split(":")]
    if len(found) > 1:
        raise ValueError(f"several parts are named {quote(part)}: {listed(names, found)}. Give part as a number")
    if found:
        return found[0]
    if str(part).isdecimal() and 0 < int(str(part)) <= len(names):
        return int(str(part)) - 1
    raise ValueError(f"it has no part {quote(part)}. Its parts are {listed(names)}")


def ask_for_part(names: Sequence[str], among: Sequence[int]) -> ValueError:
    name = names[among[0]]
    example = f'"{name}"' if name and name.isprintable() and names.count(name) == 1 else among[0] + 1
    return ValueError(
        f"it holds {len(among)} zones, curves or sheets: {listed(names, among)}. Choose one, as in part = {example}"
    )
