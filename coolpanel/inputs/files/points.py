"""The points of a sweep: every combination of some values, or the rows of a file."""

import itertools
import math
import re
from pathlib import Path

from coolpanel.errors import InputError, quote
from coolpanel.inputs.files.keyed import keyed_rows
from coolpanel.inputs.files.sheets import read_sheets
from coolpanel.inputs.settings import parse_value, split_setting

MAX_POINTS = 10_000
_KEY = re.compile(r"[A-Za-z][\w -]*(\.[A-Za-z][\w -]*)+|title")


def _values(option: str, text: str) -> list[object]:
    """Split at commas, except those inside a TOML string, list or table."""
    as_toml = parse_value(f"[{text}]")
    if isinstance(as_toml, list):
        return as_toml
    if re.search(r"(^|,)\s*\d{1,3},\d{3}\s*[^\d\s,.]", text):
        raise InputError(
            f"--vary {quote(option)}: a comma separates values, so it cannot mark thousands. Give each value its unit."
        )
    return [parse_value(value) for value in re.split(r",(?![^{\[]*[}\]])", text) if value.strip()]


def combinations(options: list[str]) -> list[dict[str, object]]:
    """From options such as 'load.pressure=50 psi,100 psi'."""
    varied: dict[str, list[object]] = {}
    for option in options:
        key, text = split_setting(option, "--vary")
        if key in varied:
            raise InputError(f"--vary {key}: given twice.")
        varied[key] = _values(option, text)
        if not varied[key]:
            raise InputError(f"--vary {key}: has no values.")
    if (count := math.prod(map(len, varied.values()))) > MAX_POINTS:
        raise InputError(f"--vary: {count} points are more than the limit of {MAX_POINTS}.")
    return [dict(zip(varied, values, strict=True)) for values in itertools.product(*varied.values())]


def read_points(path: Path) -> list[dict[str, object]]:
    """A header of case keys, each with a unit in brackets or not, and a point in each row."""
    try:
        points = list(keyed_rows(read_sheets(path), _KEY.fullmatch).values())
        if not 0 < len(points) <= MAX_POINTS:
            raise ValueError(f"it has {len(points)} points, where the limit is 1 to {MAX_POINTS}")
    except ValueError as error:
        raise InputError(f"--points {path}: {error}.") from None
    return points
