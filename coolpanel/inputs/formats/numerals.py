"""Numbers as cells hold them: with either decimal mark, with thousands marked, or with Fortran's exponent."""

import re

from coolpanel.errors import quote
from coolpanel.inputs.formats import Rows

_NUMBER = re.compile(r"([+-]?(?:\d[\d.,]*(?<!,)|[.,]\d+))((?:[eE][+-]?\d+)?(?:\s*(?:[^\W\d_]|[%°])[^\[]*)?)")
_SPACED = re.compile(r"^[+-]?\d{1,3}([ '’]\d{3})+(?![\d/])")
_FORTRAN = re.compile(r"^([+-]?\d*\.\d*)[dD](?=[+-]?\d+$)")
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+(\{other}\d*)?") for mark, other in (",.", ".,")}
_OTHER = {",": ".", ".": ","}
ASK = 'Write no mark for thousands, or name the decimal mark in the file\'s reference: decimal = "." or ","'


def is_number(cell: str) -> bool:
    """With a unit after it or not."""
    return bool(_NUMBER.fullmatch(plain(cell)))


def plain(cell: str) -> str:
    if " " in cell or "'" in cell or "’" in cell:
        return _SPACED.sub(lambda found: re.sub("[ '’]", "", found[0]), cell)
    return _FORTRAN.sub(r"\1e", cell)


def _tells(digits: str, exponent: str) -> str | None:
    """The decimal mark that a number proves. 1,250 proves none."""
    marks = [character for character in digits if character in _OTHER]
    if not marks:
        return None
    if len(marks) > 1:
        return next((_OTHER[mark] for mark, grouped in _GROUPED.items() if grouped.fullmatch(digits)), None)
    return None if _GROUPED[marks[0]].fullmatch(digits) and not re.match(r"[eE][+-]?\d", exponent) else marks[0]


def decimal_mark(rows: Rows, delimiter: str) -> str | None:
    numbers = {n: [found for cell in row if (found := _NUMBER.fullmatch(cell))] for n, row in rows.items()}
    enough = min(2, max(map(len, numbers.values()), default=0))  # a number in a title says nothing of the data
    cells = [(n, found) for n, row in numbers.items() if len(row) >= enough for found in row]
    proofs = {mark: (n, found[0]) for n, found in reversed(cells) if (mark := _tells(found[1], found[2]))}
    if len(proofs) > 1:
        raise ValueError(
            f"line {proofs['.'][0]}: {quote(proofs['.'][1])} has a decimal point, but {quote(proofs[','][1])} in "
            f"line {proofs[','][0]} has a decimal comma. Use one decimal mark"
        )
    # A point is in doubt too between semicolons, or in a workbook's text: both come of a comma as the decimal mark.
    if not proofs and delimiter in (";", "") and (doubts := [(n, found[0]) for n, found in cells if "." in found[1]]):
        line, cell = doubts[0]
        raise ValueError(f"line {line}: the point in {quote(cell)} could mark thousands or decimals. {ASK}")
    return next(iter(proofs), None)


def with_decimal_points(rows: Rows, delimiter: str, decimal: str | None = None) -> Rows:
    """Where no cell tells what a comma marks, it stays, and is refused if that number is ever read."""
    rows = {n: [plain(cell) for cell in row] for n, row in rows.items()}
    if not (mark := decimal or decimal_mark(rows, delimiter)):
        return rows

    def rewrite(cell: str) -> str:
        if ("," not in cell and mark == ".") or not (found := _NUMBER.fullmatch(cell)):
            return cell
        if _GROUPED[_OTHER[mark]].fullmatch(found[1]):
            return found[1].replace(_OTHER[mark], "").replace(",", ".") + found[2]
        return found[1].replace(mark, ".") + found[2]

    return {n: [rewrite(cell) for cell in row] for n, row in rows.items()}
