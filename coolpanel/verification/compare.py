"""The fast model beside finite elements, at a finished design's critical stations."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from coolpanel.errors import InputError, Unsolvable
from coolpanel.groups.concept import Section, Values
from coolpanel.plain_data import Json
from coolpanel.results.pages import plots
from coolpanel.results.record import folder
from coolpanel.results.result import Result
from coolpanel.results.run import Panel, Run
from coolpanel.results.tables.display import Display, words
from coolpanel.results.tables.listing import Listing
from coolpanel.verification import life, sections
from coolpanel.verification.shells import model as shells
from coolpanel.verification.stations import reader, solve_section

UNSAFE = 0.05  # the share by which the fast model may be low without a warning

_PEAKS = {
    "peak_metal_temperature": "metal_temperature",
    "peak_surface_temperature": "surface_temperature",
    "peak_wetted_temperature": "wetted_temperature",
}


def _row(quantity: str, units: str, fast: float, exact: float, datum: float = 0.0) -> Json:
    error = (fast - exact) / abs(exact - datum) if abs(exact - datum) > 1e-6 else 0.0
    return {"quantity": quantity, "units": units, "fast": fast, "finite_element": exact, "error": error}


def compare(case: Any, legs: Sequence[Values]) -> tuple[list[Json], list[sections.Solution]]:
    """Heat at the hottest station of any leg, and stress at the most used. Temperature errors are of the rise."""

    def worst(name: str) -> tuple[Values, int]:
        values = max(legs, key=lambda leg: np.max(leg[name]))
        return values, int(np.argmax(values[name]))

    values, station = worst("metal_temperature")
    at, solutions = reader(values, station), [solve_section(case, values, station)]
    rows = [
        _row(quantity, "K", at(name), getattr(solutions[0], quantity), at("coolant_temperature"))
        for quantity, name in _PEAKS.items()
        if name in values
    ]
    rows.append(_row("heat_flux", "W/m**2", at("heat_flux"), solutions[0].heat_flux))
    rows = [row | {"distance": at("distance")} for row in rows]
    section: Section = case.section(values)
    if section.stress:
        values, station = worst(section.stress[1])
        at = reader(values, station)
        solutions.append(solve_section(case, values, station, with_stress=True))
        rows.append(
            _row("peak_stress", "Pa", at(section.stress[0]), max(solutions[1].stresses.values()))
            | {"distance": at("distance")}
        )
    return rows, solutions


def _compare_wall(legs: Sequence[Panel]) -> tuple[list[Json], list[sections.Solution]]:
    wall = legs[0]
    if not all(leg.is_finite for leg in legs):
        raise Unsolvable("some of its figures are not finite")
    rows, solutions = compare(wall.case, [leg.values for leg in legs])
    named = {"wall": wall.name} if wall.name else {}
    return [row | named | {"distance": row["distance"] + wall.start} for row in rows], solutions


def _of(wall: str | None) -> str:
    return f"walls.{wall}: " if wall else ""


def verify(run: Run) -> Result:
    """Compare the section and buckle the structure. Write verify.json, and for a section verify.png, into the run."""
    legs = [run.panels(run.leg(index)) for index in range(len(run.case.legs))]
    walls, members = list(zip(*legs, strict=True)), shells.members(run)
    sectioned = [wall for wall in walls if wall[0].case.section(wall[0].values) is not None]
    if not sectioned and not members:
        raise InputError(
            f"{run.path}: this design has no section to check. "
            "`verify` takes channels, plate-fin exchangers, tube plates, and panels on beams."
        )
    try:
        compared = [_compare_wall(wall) for wall in sectioned]
        cycled = {wall[0].name: life.check(wall) for wall in sectioned}
    except Unsolvable as error:
        raise InputError(f"{run.path}: the finite elements cannot solve this design: {error}.") from None
    rows = [row for own, _ in compared for row in own]
    solutions = max(compared, key=lambda each: each[1][0].peak_metal_temperature)[1] if compared else []
    warnings = [
        f"{_of(row.get('wall'))}The fast model's {words(row['quantity'])} is on the unsafe side by "
        f"{-100 * row['error']:.1f} %."
        for row in rows
        if row["error"] < -UNSAFE
    ] + [
        f"{_of(wall[0].name)}Its passages have no section, so its temperatures are not checked."
        for wall in walls
        if not any(wall is each for each in sectioned)
    ]
    warnings += [_of(name) + doubt for name, (_, doubts) in cycled.items() for doubt in doubts]
    buckling, doubts = shells.check(members)
    checked = Result(
        {
            "comparison": rows,
            "cycles": [row for own, _ in cycled.values() for row in own],
            "buckling_factor": shells.least_factor(buckling),
            "buckling": buckling,
            "warnings": warnings + doubts,
        }
    )
    report, picture = (run.path / name for name in folder.VERIFICATION)
    with folder.claimed(run.path):
        folder.write(report, checked.to_json())
        if solutions:
            _draw(solutions, run.display, picture)
    return checked


def buckling_listing(checked: Result) -> Listing:
    rows = [[words(row.part), row.model, row.factor and f"{row.factor:.2f}"] for row in checked.buckling]
    return Listing("Shell model at the factored load (CalculiX)", ["part", "model", "buckling factor"], rows)


def cycles_listing(checked: Result, display: Display) -> Listing:
    rows = [
        [
            f"{row.get('wall', '')} {words(row.quantity)}".strip(),
            display.text(row.distance, "m"),
            *(f"{100 * strain:.3f} %" for strain in (row.fast, row.finite_element)),
        ]
        for row in checked.cycles
    ]
    return Listing("The cooled face, fired again and again (CalculiX)", ["each cycle", "at", "rule", "plastic"], rows)


def listing(checked: Result, display: Display) -> Listing:
    rows = [
        [
            f"{row.get('wall', '')} {words(row.quantity)}".strip(),
            display.text(row.distance, "m"),
            display.text(row.fast, row.units),
            display.text(row.finite_element, row.units),
            f"{100 * row.error:+.1f} %",
        ]
        for row in checked.comparison
    ]
    title = "Fast model and finite elements (temperature errors are of the rise above the coolant)"
    return Listing(title, ["quantity", "at", "fast", "finite elements", "error"], rows)


def _draw(solutions: list[sections.Solution], display: Display, path: Path) -> None:
    x, y = display.value(solutions[0].points, "m")
    # Each scale stops just past what is compared: a coating is far hotter, and the corners' stress is singular.
    fields: list[tuple] = [
        (solutions[0], solutions[0].temperature, solutions[0].peak_metal_temperature, "temperature", "K", "inferno")
    ]
    fields += [
        (each, each.von_mises, max(each.stresses.values()), "von Mises stress", "Pa", "viridis")
        for each in solutions[1:]
    ]
    width = float(np.clip(1.8 + 4.2 * np.ptp(x) / np.ptp(y), 3.2, 9))
    with plots.figure(width * len(fields), 5, layout="constrained") as picture:
        for axes, (solution, values, most, name, units, colours) in zip(
            np.atleast_1d(picture.subplots(1, len(fields))), fields, strict=True
        ):
            shown = display.value(values, units)
            levels = MaxNLocator(20).tick_values(shown.min(), display.value(most, units))
            contours = axes.tricontourf(
                *display.value(solution.points, "m"), solution.triangles, shown, levels, cmap=colours, extend="max"
            )
            axes.set(aspect="equal", xlabel=display.unit("m"), ylabel=display.unit("m"))
            picture.colorbar(contours, ax=axes, label=f"{name}, {display.unit(units)}")
        plots.save(picture, path)
