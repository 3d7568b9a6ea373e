"""Views of a sweep: a short table for the terminal, and the map of the best case."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from coolpanel.errors import printable
from coolpanel.plain_data import Json
from coolpanel.results.result import Result
from coolpanel.results.tables.display import Display
from coolpanel.results.tables.listing import Listing

Solved = Sequence[tuple[str, Json, Result]]
"""Each point's case name, varied values and result."""


def _varied(solved: Solved) -> list[str]:
    return list(dict.fromkeys(key for _, values, _ in solved for key in values))


def warnings_cell(result: Result) -> str:
    """A result's warnings, as one cell of a table."""
    return " | ".join(result.warnings)


def commonest_warnings(results: Sequence[Result], most: int = 8) -> Listing:
    """For the terminal. Warnings that differ only in their figures count as one, shown by its first."""
    kinds: dict[str, dict[int, str]] = {}
    for number, result in enumerate(results):
        for warning in result.warnings:
            kinds.setdefault(re.sub(r"\d[\d.e+-]*", "", warning), {}).setdefault(number, warning)
    ranked = sorted(kinds.values(), key=len, reverse=True)
    title = f"The commonest {most} of {len(ranked)} kinds of warning" if len(ranked) > most else "Warnings"
    return Listing(title, ["points", "such as"], [[len(kind), next(iter(kind.values()))] for kind in ranked[:most]])


def brief(solved: Solved, display: Display, title: str = "Sweep") -> Listing:
    keys, rows = _varied(solved), []
    for case, values, result in solved:
        figures = (
            [result.mass.total, result.mass.panel, result.outputs.get("coolant_flow")]
            if "mass" in result
            else [None] * 3
        )
        shown = [
            x and float(display.value(x, unit))
            for x, unit in zip(figures, ("kg/m**2", "kg/m**2", "kg/s/m**2"), strict=True)
        ]
        rows.append([case, *map(values.get, keys), result.status, *shown])
    mass, flow = display.unit("kg/m**2"), display.unit("kg/s/m**2")
    return Listing(title, ["case", *keys, "status", f"total, {mass}", f"panel, {mass}", f"flow, {flow}"], rows)


def draw_map(solved: Solved, display: Display, path: Path) -> bool:
    """With several cases and two varied keys, map the case with the least objective. Says whether it did."""
    from coolpanel.results.pages import plots

    keys, cases = _varied(solved), list(dict.fromkeys(case for case, _, _ in solved))
    goals = [result.objective for _, _, result in solved if result.within_limits]
    if len(keys) != 2 or len(cases) < 2 or not goals:
        return False
    common = len({goal.name for goal in goals}) == 1
    name, units = (goals[0].name, goals[0].units) if common else ("total_mass", "kg/m**2")
    labels = [list(dict.fromkeys(printable(values.get(key, "")) for _, values, _ in solved)) for key in keys]
    table = np.full((len(cases), *map(len, labels)), np.nan)
    for case, values, result in solved:
        if result.within_limits:
            cell = (texts.index(printable(values.get(key, ""))) for key, texts in zip(keys, labels, strict=True))
            table[(cases.index(case), *cell)] = display.value(
                result.objective.value if common else result.mass.total, units, name
            )
    plots.winners(keys, labels, list(map(printable, cases)), table, f"Least {name}, {display.unit(units, name)}", path)
    return True
