"""The columns of a keyed table as arrays in SI."""

import re
from contextlib import suppress

import numpy as np

from coolpanel.inputs import units
from coolpanel.inputs.files import headings
from coolpanel.inputs.files.keyed import Keyed

CLOCK = re.compile(r"(\d+):(\d\d):(\d\d(?:\.\d+)?)")


def in_si(table: Keyed, key: str, si: str) -> np.ndarray:
    """A whole column, with NaN for an empty cell."""
    unit = "" if table.units[key] in headings.PLAIN else table.units[key]
    with suppress(ValueError):  # plain numbers, as nearly all are, convert at once
        convert, numbers = units.conversion(unit, si), np.array(table.cells[key], float)
        if np.isfinite(numbers).all() and not convert.reciprocal:
            return numbers * convert.scale + convert.offset
    found = {"": np.nan}
    for index, cell in enumerate(table.cells[key]):
        try:
            if cell not in found:
                found[cell] = _cell_in_si(cell, key, unit, si)
        except ValueError as error:
            raise ValueError(f"{table.where(index)}: {key}: {error}") from None
    return np.array([found[cell] for cell in table.cells[key]])


def _cell_in_si(cell: str, key: str, unit: str, si: str) -> float:
    if si == "s" and (clock := CLOCK.fullmatch(cell)):
        return 3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3])
    if (own := units.split(cell)[1]) or unit or not si:
        return units.to_si(cell if own else f"{cell} {unit}", si)[0]
    raise ValueError(f"{cell} needs a unit. Head the column as in '{key} [{si}]', or write that as its key in columns")


def seconds_in(table: Keyed, key: str) -> np.ndarray:
    if np.isnan(seconds := in_si(table, key, "s")).any():
        raise ValueError(f"{table.where(int(np.isnan(seconds).argmax()))}: {key}: the cell is empty")
    return seconds
