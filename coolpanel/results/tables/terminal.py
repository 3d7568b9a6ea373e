"""The summary that ends a run: what decides, on one screen, with the verdict where the eye lands last."""

import re
from collections.abc import Iterable

from rich.console import Group
from rich.text import Text

from coolpanel.results.record.figures import ResultRecord
from coolpanel.results.tables import design, engine, limits, summary, warnings
from coolpanel.results.tables.display import LEAST_CONVERSION, MASS, Display, number, words
from coolpanel.results.tables.listing import Listing
from coolpanel.results.tables.screen import GLUE, TextBlock, columns, fitted, paragraph, shortened

LINES = 37  # of 40, which leaves room to say where the run was written
_MARKS = {"at its least": "↓", "at its most": "↑"}
_MOST_LIMITS = 6
_MINOR_TABLES = ("manifolds", "seals")
_KEY_OUTPUTS = (
    "heat_load coolant_flow inlet_pressure outlet_temperature peak_metal_temperature peak_temperature".split()
)


def _listed(items: Iterable[str]) -> str:
    return ", ".join(item.replace(" ", GLUE) for item in items)


def _table(listing: Listing, share: int, most: int = 12) -> TextBlock:
    header, *rows = columns([listing.columns, *listing.texts()])
    header.stylize("dim")
    entries = [[row] for row in rows[:most]]
    return TextBlock(listing.title, entries, share, header=[header], omitted=len(rows) - len(entries))


def _masses(result: ResultRecord, display: Display) -> TextBlock:
    parts = sorted(((x, part) for part, x in result.mass.parts.items() if x), reverse=True)
    text = _listed(f"{part} {number(display.value(x, MASS))}" for x, part in parts)
    return TextBlock(f"Panel mass, {display.unit(MASS)}", [paragraph("  ", text)] if text else [], 3)


def _sizes(result: ResultRecord, display: Display) -> TextBlock:
    """A paragraph for each table of the case, with the minor parts last. A size for each leg is an output too."""
    length, tables, last = display.unit("m"), dict[str, list[str]](), ""
    for key in result.design:
        table, _, name = key.removeprefix("walls.").partition(".")
        if key in result.units and table != "mission" and not name.rpartition(".")[2].isdecimal():
            text = design.size(result, key, display).removesuffix(f" {length}")
            # As on a drawing, "web 0.2" is its thickness. A wall's sizes name their table once.
            inner, _, size = name.rpartition(".")
            label = words(f"{inner} " * (inner != last) + size.removesuffix("_thickness")).strip()
            last = inner
            tables.setdefault(table, []).append(f"{label} {text}{_MARKS.get(design.freedom(result, key), '')}")

    width = min(max(map(len, tables), default=0), 16)
    entries = [
        paragraph(f"  {shortened(words(table), width)}  ", _listed(tables[table]), 2 if "walls" in result else 3)
        for table in sorted(tables, key=lambda table: table.endswith(_MINOR_TABLES))
    ]
    return TextBlock(f"Sizes, {length} (↓ at its least, ↑ at its most)", entries, 10)


def _outputs(result: ResultRecord, display: Display) -> TextBlock:
    names = [name for name in _KEY_OUTPUTS if name in result.outputs]
    names += ["conversion"] * ((result.outputs.get("conversion") or 0.0) >= LEAST_CONVERSION)
    text = _listed(f"{words(name)} {display.text(result.outputs[name], result.units[name], name)}" for name in names)
    legs = len(result.get("legs", []))
    heading = f"Outputs, each at its most in {legs} legs" if legs > 1 else "Outputs"
    return TextBlock(heading, [paragraph("  ", text, 3)] if text else [], 3)


def _sensitivities(result: ResultRecord) -> TextBlock:
    text = _listed(f"{key} {x:+.2f} %" for key, x in design.sensitivities(result)[:3])
    return TextBlock("The optimum's change for 1 % more of", [paragraph("  ", text, 3)] if text else [], 3)


def _warnings(result: ResultRecord) -> TextBlock:
    """Without the valid ranges, which take most of an extrapolation's line."""
    entries = [
        paragraph("- ", re.sub(r" \(valid [^;]*\)", "", text), 3) for text in warnings.ranked(result.as_notices())
    ]
    return TextBlock("Warnings", entries, 9, "bold yellow")


def terminal_lines(result: ResultRecord, display: Display) -> list[Text]:
    figures = "; ".join(
        part.replace(" ", GLUE) for line in summary.closing(result, display) for part in line.split("; ")
    )
    closing = paragraph("", figures, 3, "bold")
    top = paragraph("", summary.title(result).plain, 1, "bold")
    for cause in summary.causes(result, display):
        top += paragraph("", cause, 3, "bold red")
    if result.get("walls") and not result.get("conflicts"):
        top += paragraph("", summary.headline(result, display).rpartition(" (")[0], 1, "bold")
    if modes := engine.modes(result):
        top += paragraph("", f"The duct's mode: {_listed(modes)}", 2)
    bottom = [line for text in summary.cycle(result, display) for line in paragraph("", text, 2)]
    bottom += [Text("`coolpanel show` has the rest.", "dim"), summary.verdict(result), *closing]
    conflicts = limits.conflicts(result, display)
    blocks = [
        TextBlock("Read from files", [paragraph("- ", text, 3) for text in summary.files(result)], 7),
        _table(design.choices(result, display), 4, 3),
        _table(design.walls(result, display), 10),
        _masses(result, display),
        _sizes(result, display),
        _outputs(result, display),
        _table(conflicts if conflicts.rows else limits.limits(result, display), 7, _MOST_LIMITS),
        _sensitivities(result),
        _warnings(result),
    ]
    return top + fitted(blocks, LINES - len(top) - len(bottom)) + bottom


def terminal_summary(result: ResultRecord, display: Display) -> Group:
    return Group(*terminal_lines(result, display))
