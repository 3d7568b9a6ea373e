"""The fast model beside finite elements, at a finished design's critical stations."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from coolpanel.errors import InputError, Unsolvable
from coolpanel.groups.concept import Section, Values
from coolpanel.plain_data import Json
from coolpanel.results.history import History
from coolpanel.results.record import folder
from coolpanel.results.result import Result
from coolpanel.results.run import Panel, Run
from coolpanel.results.tables.display import words
from coolpanel.results.tables.verification import buckling_listing as buckling_listing
from coolpanel.results.tables.verification import cycles_listing as cycles_listing
from coolpanel.results.tables.verification import listing as listing
from coolpanel.verification import in_time, life, nose, picture, sections
from coolpanel.verification.flight import Flight
from coolpanel.verification.shells import model as shells
from coolpanel.verification.stations import origin, reader, solve_section

UNSAFE = 0.05  # the share by which the fast model may be low without a warning

_PEAKS = {
    "peak_metal_temperature": "metal_temperature",
    "peak_surface_temperature": "surface_temperature",
    "peak_wetted_temperature": "wetted_temperature",
}
_HOOPS = {"liner_hoop_stress": "liner_hoop_stress", "elastic_jacket_stress": "jacket_hoop_stress"}


def _row(quantity: str, units: str, fast: float, exact: float, datum: float = 0.0) -> Json:
    error = (fast - exact) / abs(exact - datum) if abs(exact - datum) > 1e-6 else 0.0
    return {"quantity": quantity, "units": units, "fast": fast, "finite_element": exact, "error": error}


def compare(case: Any, legs: Sequence[Values]) -> tuple[list[Json], list[sections.Solution]]:
    """Heat at the hottest station of any leg, and stress at the most used. Temperature errors are of the rise."""
    if case.section(legs[0]).kind == "nose":
        legs = list(map(nose.as_a_whole, legs))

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
        rows += [
            _row(_HOOPS[name], "Pa", abs(at(f"channels_{name}")), abs(exact)) | {"distance": at("distance")}
            for name, exact in solutions[1].hoop_stresses.items()
        ]
    return rows, solutions


class _Checked(NamedTuple):
    """One wall."""

    name: str
    rows: list[Json]
    solutions: list[sections.Solution]
    traces: list[in_time.Trace]
    cycles: list[Json]
    doubts: list[str]  # of its cycles


def compare_in_time(flight: Flight) -> tuple[list[Json], list[sections.Solution], list[in_time.Trace]]:
    """The same for a wall that stores heat, with the history of its hottest station."""
    rows, field, traces = in_time.hottest(flight)
    section: Section = flight.case.section(flight.history.at(0))
    if not section.stress:
        return rows, [field], traces
    fast, stressed, place = in_time.most_stressed(flight, section)
    return [*rows, _row("peak_stress", "Pa", fast, max(stressed.stresses.values())) | place], [field, stressed], traces


def _check_wall(legs: Sequence[Panel], history: History | None) -> _Checked:
    wall = legs[0]
    flight = Flight(wall.case, history.wall(wall.name)) if history else None
    if not all(each.is_finite for each in ([flight.history] if flight else legs)):
        raise Unsolvable("some of its figures are not finite")
    if flight:
        rows, solutions, traces = compare_in_time(flight)
    else:
        (rows, solutions), traces = compare(wall.case, [leg.values for leg in legs]), []
    named = {"wall": wall.name} if wall.name else {}
    rows = [row | named | {"distance": row["distance"] + origin(wall)} for row in rows]
    return _Checked(wall.name, rows, solutions, traces, *life.check(legs, flight))


def _unsafe(wall: _Checked) -> list[str]:
    """In time, a temperature is judged at the instant where it is furthest below the finite elements'."""
    lowest = {row["quantity"]: (row["error"], row.get("time")) for row in wall.rows}
    lowest |= {x.quantity: (x.errors.min(), x.time[x.errors.argmin()]) for x in wall.traces if x.units == "K"}
    return [
        f"{_of(wall.name)}The fast model's {words(quantity)} is on the unsafe side by {-100 * error:.1f} %"
        f"{'' if time is None else f', at {time:.5g} s'}."
        for quantity, (error, time) in lowest.items()
        if error < -UNSAFE
    ]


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
            "`verify` takes channels, edges, plate-fin exchangers, tube plates, and panels on beams."
        )
    try:
        history = None if run.times is None else History.of(run)
        compared = [_check_wall(wall, history) for wall in sectioned]
    except Unsolvable as error:
        raise InputError(f"{run.path}: the finite elements cannot solve this design: {error}.") from None
    warnings = [warning for wall in compared for warning in _unsafe(wall)] + [
        f"{_of(wall[0].name)}Its passages have no section, so its temperatures are not checked."
        for wall in walls
        if not any(wall is each for each in sectioned)
    ]
    warnings += [_of(wall.name) + doubt for wall in compared for doubt in wall.doubts]
    buckling, doubts = shells.check(members)
    checked = Result(
        {
            "comparison": [row for wall in compared for row in wall.rows],
            "cycles": [row for wall in compared for row in wall.cycles],
            "buckling_factor": shells.least_factor(buckling),
            "buckling": buckling,
            "warnings": warnings + doubts,
        }
    )
    report, drawing = (run.path / name for name in folder.VERIFICATION)
    with folder.claimed(run.path):
        folder.write(report, checked.to_json())
        if compared:
            hottest = max(compared, key=lambda wall: wall.solutions[0].peak_metal_temperature)
            picture.draw(hottest.solutions, hottest.traces, run.display, drawing)
    return checked
