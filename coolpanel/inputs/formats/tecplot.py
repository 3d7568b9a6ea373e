"""Tecplot's ASCII files: any number of zones, packed by point or by block."""

import math
import re
from itertools import accumulate, pairwise

from coolpanel.inputs.formats import MAX_ROWS, Page, Rows
from coolpanel.inputs.formats.numerals import plain
from coolpanel.inputs.units import trim

MAX_VALUES = 3_000_000

_VARIABLES = re.compile(r'^[ \t]*(?:TITLE[ \t]*=[ \t]*"[^"\n]*"[ \t,]*)?VARIABLES[ \t]*=', re.IGNORECASE | re.MULTILINE)
_RECORD = re.compile(r"^[ \t]*(ZONE|TITLE|FILETYPE|TEXT|GEOMETRY|DATASETAUXDATA|VARAUXDATA)\b", re.I | re.M)
_NUMBERS = re.compile(r"^[ \t]*[+-]?\.?\d", re.MULTILINE)
_SETTING = re.compile(r'(\w+)\s*=\s*("[^"]*"|\([^)]*\)|[^\s,]+)')

Zone = list[list[str]]  # its columns


def is_tecplot(text: str) -> bool:
    return bool(_VARIABLES.search(text))


def _head_and_body(record: str) -> tuple[str, str]:
    found = _NUMBERS.search(record, record.find("\n") + 1)
    return (record[: found.start()], record[found.start() :]) if found else (record, "")


def read(text: str) -> list[Page]:
    text = re.sub(r"(?m)^[ \t]*#.*", "", text)
    first, *records = _RECORD.split(_VARIABLES.split(text, maxsplit=1)[1])
    listed, body = _head_and_body(first)
    pattern = r"""["']([^"]*)["']""" if '"' in listed else r"'([^']*)'" if listed.strip().startswith("'") else None
    pattern = pattern or r"([^\s,\[(]+(?:\s*(?:\[[^\]]*\]|\([^)]*\)))?)"
    names = [trim(name) for name in re.findall(pattern, listed)]
    if not names:
        raise ValueError("VARIABLES names none")
    zones = [("", body)] if body else []
    zones += [
        _head_and_body(rest) for kind, rest in zip(records[::2], records[1::2], strict=True) if kind.upper() == "ZONE"
    ]
    pages: list[Page] = []
    read_so_far: list[Zone] = []
    for head, body in zones:
        settings = {key.upper(): value.strip('"') for key, value in _SETTING.findall(head)}
        try:
            room = MAX_VALUES - len(names) * sum(len(zone[0]) for zone in read_so_far)
            read_so_far.append(_columns(settings, body, len(names), read_so_far, room))
            points = _points(read_so_far[-1])
        except ValueError as error:
            raise ValueError(f"zone {len(pages) + 1}: {error}") from None
        pages.append(Page({0: names} | points, settings.get("T", "").strip(), counted="point"))
    return pages


def _values(body: str, room: int) -> list[str]:
    values: list[str] = []
    for word in body.replace(",", " ").split():
        times, _, value = word.rpartition("*")  # 3*0.5 is 0.5 three times
        repeats = int(times) if times.isdecimal() else 1
        if len(values) + repeats > room:
            raise ValueError(f"more than the limit of {MAX_VALUES} values")
        values += [plain(value)] * repeats
    return values


def _variables(listed: str, width: int) -> set[int]:
    """The indices that `1-2,4` stands for."""
    ranges = [(int(low), int(high or low)) for low, high in re.findall(r"(\d+)(?:\s*-\s*(\d+))?", listed)]
    return {i for i in range(width) if any(low <= i + 1 <= high for low, high in ranges)}


def _shared(written: str, earlier: list[Zone], width: int) -> dict[int, list[str]]:
    """The columns that VARSHARELIST = ([1-2,4]=1) takes from an earlier zone."""
    shared: dict[int, list[str]] = {}
    for listed, zone in re.findall(r"\[([^\]]*)\]\s*(?:=\s*(\d+))?", written):
        if not 0 < (number := int(zone or len(earlier))) <= len(earlier):
            raise ValueError("VARSHARELIST names a zone that does not come before it")
        shared |= {i: earlier[number - 1][i] for i in _variables(listed, width)}
    return shared


def _centred(settings: dict[str, str], width: int) -> set[int]:
    """The variables that have a value for each cell, and so one fewer than a line has points."""
    written = settings.get("VARLOCATION", "").upper()
    centred = _variables(",".join(re.findall(r"\[([^\]]*)\]\s*=\s*CELLCENTERED", written)), width)
    is_line = "I" in settings and settings.get("J", "1") == settings.get("K", "1") == "1"
    if ("CELLCENTERED" in written and not (centred and is_line)) or {"PASSIVEVARLIST", "D"} & set(settings):
        raise ValueError("it has cell-centred or passive variables. Write every variable at the nodes")
    return centred


def _columns(settings: dict[str, str], body: str, width: int, earlier: list[Zone], room: int) -> Zone:
    columns, centred = _shared(settings.get("VARSHARELIST", ""), earlier, width), _centred(settings, width)
    own, values = [i for i in range(width) if i not in columns], _values(body, room)
    packing = settings.get("DATAPACKING", settings.get("F", "")).upper()
    if not packing and len(_values(body.partition("\n")[0], room)) != len(own):
        raise ValueError("its first line is not one point. Add DATAPACKING=BLOCK or DATAPACKING=POINT to its header")
    nodes = settings.get("NODES", settings.get("N"))
    sizes = [nodes] if nodes else [settings[axis] for axis in "IJK" if axis in settings]
    if not all(size.isdecimal() for size in sizes):
        raise ValueError("its number of points is not a whole number")
    points = math.prod(map(int, sizes)) if sizes else len(values) // max(len(own), 1)
    if points > MAX_ROWS or points * width > room:
        raise ValueError(f"more than the limit of {MAX_ROWS} points or {MAX_VALUES} values")
    ends = list(accumulate((points - (i in centred) for i in own), initial=0))
    has_elements = bool(nodes) or packing.startswith("FE")  # which follow the nodes
    if len(values) < ends[-1] or (len(values) > ends[-1] and not has_elements):
        raise ValueError(f"it has {len(values)} values, but {points} points of {len(own)} variables need {ends[-1]}")
    for at, i in enumerate(own):
        columns[i] = values[ends[at] : ends[at + 1]] if packing.endswith("BLOCK") else values[at : ends[-1] : len(own)]
    if any(len(column) != points - (i in centred) for i, column in columns.items()):
        raise ValueError("its variables have not all the same number of points")
    return [columns[i] for i in range(width)]


def _points(zone: Zone) -> Rows:
    """Where some values belong to cells, the others are taken at the cells' centres too."""
    count = min(map(len, zone))
    level = [x if len(x) == count else [repr((float(a) + float(b)) / 2) for a, b in pairwise(x)] for x in zone]
    return {n: list(point) for n, point in enumerate(zip(*level, strict=True), 1)}
