"""What `verify` found, as tables."""

from typing import Any

from coolpanel.results.record.figures import Record
from coolpanel.results.tables.display import Display, words
from coolpanel.results.tables.listing import Listing


def buckling_listing(checked: Record) -> Listing:
    rows = [[words(row.part), row.model, row.factor and f"{row.factor:.2f}"] for row in checked.get("buckling", [])]
    return Listing("Shell model at the factored load (CalculiX)", ["part", "model", "buckling factor"], rows)


def _place(row: Any, display: Display) -> str:
    return display.text(row.distance, "m") + (f", {row.time:.5g} s" if "time" in row else "")


def cycles_listing(checked: Record, display: Display) -> Listing:
    rows = [
        [
            f"{row.get('wall', '')} {words(row.quantity)}".strip(),
            _place(row, display),
            *(f"{100 * strain:.3f} %" for strain in (row.fast, row.finite_element)),
        ]
        for row in checked.get("cycles", [])
    ]
    return Listing("The cooled face, fired again and again (CalculiX)", ["each cycle", "at", "rule", "plastic"], rows)


def listing(checked: Record, display: Display) -> Listing:
    rows = [
        [
            f"{row.get('wall', '')} {words(row.quantity)}".strip(),
            _place(row, display),
            display.text(row.fast, row.units),
            display.text(row.finite_element, row.units),
            f"{100 * row.error:+.1f} %",
        ]
        for row in checked.comparison
    ]
    title = "Fast model and finite elements (temperature errors are of the rise above the coolant)"
    columns = ["quantity", "at", "fast", "finite elements", "error"]
    if any("time" in row for row in checked.comparison):
        title = "Fast model and finite elements in time (errors are of the whole rise, or of the largest flux)"
        columns.append("largest")
        for cells, row in zip(rows, checked.comparison, strict=True):
            cells.append(f"{100 * row.largest_error:+.1f} %" if "largest_error" in row else "")
    return Listing(title, columns, rows)


def tables(checked: Record, display: Display) -> list[Listing]:
    found = listing(checked, display), cycles_listing(checked, display), buckling_listing(checked)
    return [each for each in found if each.rows]
