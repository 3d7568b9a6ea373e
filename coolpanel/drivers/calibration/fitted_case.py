"""A case with a calibration's values, scatter and correlations written into it."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import combinations
from typing import Any

import numpy as np

from coolpanel.errors import match
from coolpanel.groups.concept import Concept
from coolpanel.inputs import units
from coolpanel.inputs.keys import Graded, Profile, Size
from coolpanel.inputs.sections.uncertainty import resolve, value_of
from coolpanel.plain_data import Document
from coolpanel.properties import materials
from coolpanel.properties.materials import Curve


def _as_written(document: Any, key: str) -> object:
    for name in key.split("."):
        if isinstance(document, list):
            document = next((leg for leg in document if isinstance(leg, dict) and str(leg.get("name")) == name), None)
        else:
            document = document.get(match(name, document)) if isinstance(document, dict) else None
    return document


def _quantity(value: float, si: str, written: object = None) -> str | float:
    """In the unit that the case used, if it gave one."""
    if not si:
        return float(f"{value:.9g}")
    with suppress(ValueError):
        if (unit := units.split(str(written))[1]) and not (to_si := units.conversion(unit, si)).reciprocal:
            return f"{(value - to_si.offset) / to_si.scale:.9g} {unit}"
    return f"{value:.9g} {si.replace('**', '^')}"


def _scaled(value: Any, factor: float, written: object) -> object:
    """As a case file gives it."""
    if isinstance(value, Curve):
        places, values, along, si = value.temperatures, value.values, "K", materials.UNITS[value.key]
    else:
        places, along = getattr(value, "positions", ()), "m"
        if isinstance(value, Graded):
            values = tuple(each.start for each in value.points)
        else:
            values = (
                value.values if isinstance(value, Profile) else (value.start if isinstance(value, Size) else value,)
            )
        si = getattr(values[0], "units", "")
    if len(values) == 1 or not places:
        return _quantity(factor * values[0], si, written)
    return [[_quantity(x, along), _quantity(factor * y, si)] for x, y in zip(places, values, strict=True)]


def fitted_values(case: Concept, factors: Mapping[str, float]) -> Document:
    """The settings that put a factor on each key, in a case whose alternatives are chosen."""
    document = case.document
    # A property is that of the material which was tested, so that material is no longer a choice.
    settings: Document = {key: case.chosen[key] for key in case.picks if any(x.startswith(f"{key}.") for x in factors)}
    return settings | {key: _scaled(value_of(case, key), x, _as_written(document, key)) for key, x in factors.items()}


def with_scatter(
    case: Concept, keys: Sequence[str], shares: np.ndarray, correlations: np.ndarray
) -> tuple[Concept, list[str]]:
    """The case with this scatter, and the keys whose earlier scatter that replaces."""
    chosen, earlier = case.first_choice(), case.uncertainty.scatter if case.uncertainty else {}
    replaced = []
    for key, written in earlier.items():
        with suppress(ValueError):  # of another alternative
            replaced += [key] * (resolve(chosen, key, written).key in keys)
    rows = [list(x) for x in case.uncertainty.correlations] if case.uncertainty else []
    rows = [row for row in rows if not any(match(str(key), replaced) for key in row[:2])]
    rows += [[keys[i], keys[j], float(f"{correlations[i, j]:.9f}")] for i, j in combinations(range(len(keys)), 2)]
    scatter = {key: written for key, written in earlier.items() if key not in replaced}
    scatter |= {key: f"{min(100 * share, 100):.6g} %" for key, share in zip(keys, shares, strict=True)}
    settings: Document = {"uncertainty.scatter": {}} | {f"uncertainty.scatter.{key}": x for key, x in scatter.items()}
    if rows or (case.uncertainty and case.uncertainty.correlations):
        settings["uncertainty.correlations"] = rows
    return case.changed(settings), replaced
