"""Fluent's XY plots and CFD-Post's exports."""

import re
from dataclasses import replace

from coolpanel.inputs.formats import Page, Rows, delimited
from coolpanel.inputs.formats.numerals import with_decimal_points
from coolpanel.inputs.units import trim

_CURVE = re.compile(r'\s*\(\s*\(xy/key/label\s+"(.*)"\s*\)')
_SECTION = re.compile(r'\s*"?\[([A-Za-z ]+)\][\s,;"]*')


def is_fluent(lines: list[str]) -> bool:
    return any(map(_CURVE.match, lines))


def read_fluent(lines: list[str]) -> list[Page]:
    labels, pages = ["", ""], list[Page]()
    for n, line in enumerate(lines, 1):
        if line.lstrip().startswith("(labels"):
            labels = [trim(label) for label in re.findall(r'"([^"]*)"', line)]
        elif found := _CURVE.match(line):
            pages.append(Page({n: labels}, found[1], delimiter=" "))
        elif pages and not line.lstrip().startswith("(") and (cells := line.replace(")", " ").split()):
            pages[-1].rows[n] = cells
    return [replace(page, rows=with_decimal_points(page.rows, " ")) for page in pages]


def _section(line: str) -> str | None:
    return found[1].lower() if (found := _SECTION.fullmatch(line)) else None


def is_cfd_post(lines: list[str]) -> bool:
    return "data" in map(_section, lines)


def read_cfd_post(lines: list[str], decimal: str | None = None) -> list[Page]:
    """Each [Data] section under its [Name]. The others list the mesh's lines and faces."""
    section, name = "", ""
    found: list[tuple[str, list[int]]] = []
    for n, line in enumerate(lines, 1):
        if opened := _section(line):
            section = opened
            found += [(name, [])] * (section == "data")
        elif section == "name" and (text := line.strip(' ,;\t"')):
            name = text
        elif section == "data":
            found[-1][1].append(n)
    kept = {n for _, numbers in found for n in numbers}
    whole = delimited.read([line * (n in kept) for n, line in enumerate(lines, 1)], decimal)

    def rows(numbers: list[int]) -> Rows:
        return {n: whole.rows[n] for n in numbers if n in whole.rows}

    return [Page(rows(numbers), name, delimiter=whole.delimiter) for name, numbers in found]
