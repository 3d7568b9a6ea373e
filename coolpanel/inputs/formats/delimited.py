"""Text whose cells are parted by commas, semicolons, tabs, bars or spaces."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from coolpanel.inputs.formats import Page, Rows
from coolpanel.inputs.formats.numerals import decimal_mark, is_number, plain, with_decimal_points
from coolpanel.inputs.units import trim

_SPREADSHEET_ERROR = r"(?:REF!|N/A|VALUE!|DIV/0!|NUM!|NAME\?|NULL!|SPILL!|NV|WERT!|BEZUG!|ZAHL!|##+\s*[,;\t|]\s*\d)"
_COMMENT = re.compile(rf"\s*(?:#(?!{_SPREADSHEET_ERROR})#*|%+(?!\s*[,;\t|])|//|!)")
_RULE = re.compile(r"[\s#%|+:]*[-=_*]{3}[-=_*\s|+:]*|```\w*")
_WORD = re.compile(r'"[^"]*"|(?:[^\s\[(]|\[[^\]]*\]|\([^)]*\))+(?:\s+(?:\[[^\]]*\]|\([^)]*\)))?|\S+')
_HEAD = 2000  # lines, which show how a long file is laid out


def _is_content(line: str) -> bool:
    return bool(line.strip()) and not (_COMMENT.match(line) or _RULE.fullmatch(line))


def read_long(lines: list[str], decimal: str | None = None) -> Page:
    """Only the head is read with every care, since a million lines would take minutes. See `split_rest`."""
    body = enumerate(lines[_HEAD:], _HEAD + 1)
    rest = {n: line for n, line in body if line[:1].isdigit() or _is_content(line)}
    return replace(read(lines[:_HEAD], decimal), rest=rest)


def split_rest(page: Page) -> Iterator[tuple[int, list[str]]]:
    """The cells of each line that `read_long` left, with their decimal marks as they were written."""
    delimiter, sample = page.delimiter, list(page.rows.values())[-100:]
    is_packed = delimiter == "\t" and all(map(all, sample))
    for n, line in page.rest.items():
        if '"' in line or "#" in line or not line.isascii():
            cells = _split(line, delimiter)
        else:
            cells = line.split() if delimiter == " " else list(map(str.strip, line.split(delimiter)))
        if is_packed and len(cells) > len(sample[-1]):
            cells = [cell for cell in cells if cell]
        if any(cells):
            yield n, cells


def read(lines: list[str], decimal: str | None = None) -> Page:
    filled = {n: line for n, line in enumerate(_unbroken(lines), 1) if line.strip() and not _RULE.fullmatch(line)}
    marks = {n: found.end() for n, line in filled.items() if (found := _COMMENT.match(line))}
    delimiter = _delimiter([line for n, line in filled.items() if n not in marks])
    rows: Rows = {}
    comments: Rows = {}
    width, numbers = 0, ""
    for n, line in reversed(filled.items()):  # a header is split to fit the numbers beneath it
        cells = _split(line[marks.get(n, 0) :], delimiter)
        if n not in marks and sum(map(is_number, cells)) > max(1, len(cells) / 2 - 1):
            width, numbers = len(cells), line
        elif delimiter == " " or (n in marks and len(cells) != width):
            text = line[marks.get(n, 0) :].strip()
            ways = [*_ways_to_split(text)]
            if delimiter == " " and (aligned := _aligned(line[marks.get(n, 0) :].rjust(len(line)), numbers)):
                ways.insert(0 if len(line) == len(numbers) and width > 2 else len(ways), aligned)
            cells = next((way for way in ways if len(way) == width), [trim(text)])
        if any(cells):
            (comments if n in marks else rows)[n] = cells
    rows = dict(reversed(rows.items()))
    if delimiter == "\t":
        rows = _without_padding(rows)
    decimal = decimal or decimal_mark({n: list(map(plain, row)) for n, row in rows.items()}, delimiter)
    comments = dict(reversed(comments.items()))
    return Page(with_decimal_points(rows, delimiter, decimal), "", comments, delimiter, decimal=decimal)


def _unbroken(lines: list[str]) -> list[str]:
    """A cell in quotes may run over a few lines, as a spreadsheet's heading does. Every line keeps its number."""
    lines = list(lines)
    for i, line in enumerate(lines):
        if line.count('"') % 2 and re.search(r'(^|[,;\t])"[^"]*$', line) and not _COMMENT.match(line):
            ends = (j for j in range(i + 1, min(i + 30, len(lines))) if " ".join(lines[i : j + 1]).count('"') % 2 == 0)
            if (end := next(ends, None)) and re.match(r'[^"]*"([,;\t]|$)', lines[end]):
                lines[i : end + 1] = [""] * (end - i) + [" ".join(lines[i : end + 1])]
    return lines


def _vote(line: str) -> str:
    bare = re.sub(r'"[^"]*"', "0", line)
    if found := next((mark for mark in ";|" if mark in bare), None):
        return found
    if "\t" in bare.strip() and not re.search(r",\s*\t", bare):
        return "\t"
    numbers = [is_number(word) and word[-1] in "0123456789." for word in bare.split()]
    return (
        " "
        if sum(numbers) > 1 and (all(numbers) or "," not in bare)
        else "\t"
        if "\t" in bare and "," not in bare
        else ","
    )


def _delimiter(lines: list[str]) -> str:
    """Titles and notes may hold any punctuation, so the lines with numbers decide."""
    sample = lines[:: len(lines) // 500 + 1]
    numeric = [line for line in sample if re.search(r'(^|[,;\t|])\s*"?[+-]?[.,]?\d', line)]
    votes = Counter(map(_vote, reversed(numeric if len(numeric) > 1 else sample)))
    if votes[" "] and votes["\t"]:  # both pad the same columns
        return " "
    return votes.most_common(1)[0][0] if votes else ","


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return [trim(word.strip('"')) for word in re.findall(r'"[^"]*"|\S+', line.partition(" # ")[0])]
    try:
        return [trim(cell) for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])]
    except csv.Error as error:
        raise ValueError(f"not readable as CSV: {error}") from None


def _ways_to_split(header: str) -> Iterator[list[str]]:
    """A name may hold spaces, so the surest marks of its end come first."""
    header = header[:5000]
    for gap in (r"\s*\t\s*", r"\s*;\s*", r"\s{2,}(?![\s\[(])", r"(?<=[\])])[\s,]+(?![\s\[(])", r"\s*,\s*"):
        yield [trim(name.strip('",')) for name in re.split(gap, header)]
    yield [trim(word.strip('"')) for word in _WORD.findall(header)]
    yield [trim(word) for word in header.split()]


def _aligned(header: str, numbers: str) -> list[str]:
    """The header cut where each number beneath it ends, if that cuts no word and parts no name from its unit."""
    ends = [found.end() for found in re.finditer(r"\S+", numbers)]
    cells = [trim(header[start:end]) for start, end in pairwise([0, *ends])]
    cuts_a_word = any(re.fullmatch(r"\S\S", header[end - 1 : end + 1]) for end in ends)
    parts_a_unit = any(re.match(r"[\[(].*[\])]\s*\S", cell) for cell in cells)
    return [] if cuts_a_word or parts_a_unit or header[max(ends, default=0) :].strip() else cells


def _without_padding(rows: Rows) -> Rows:
    """Tabs typed to line the columns up leave rows of many widths, which are all as full."""
    packed = {n: [cell for cell in row if cell] for n, row in rows.items()}
    table = [n for n, row in packed.items() if len(row) > 1]
    is_padded = len({len(packed[n]) for n in table}) == 1 and any(any(rows[n][len(rows[table[0]]) :]) for n in table)
    return packed if is_padded else rows
