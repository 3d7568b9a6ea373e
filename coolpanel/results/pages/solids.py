"""A run's solids, and how their mass compares with the result's."""

from coolpanel.errors import InputError, quote
from coolpanel.groups.geometry import Extent, Geometry, geometry
from coolpanel.results.run import Panel, Run
from coolpanel.results.tables.display import MASS, number
from coolpanel.results.tables.listing import Listing

MOST_FACES, STRIP = 12_000, 24  # beyond so many faces CAD is slow, so a strip of so many passages stands for the panel


def describe(panel: Panel, extent: Extent) -> Geometry:
    """Raises InputError for a design that has no solids."""
    if not panel.is_finite:
        raise InputError("This run's last design has figures that are not finite, so it has no shape.")
    try:
        return geometry(panel.case, panel.values, extent)
    except (KeyError, AttributeError) as error:
        if not panel.case.components and panel.case.is_built_in:
            raise
        # A plug-in has replaced a piece or a table of a concept that has solids.
        raise InputError(
            f"concept: the solids of {quote(panel.case.concept)} need what this run lacks: {error}."
        ) from None


def solids(panel: Panel, whole: bool = False) -> Geometry:
    """The panel in its place, or a strip of it where its fins run to thousands."""
    described = describe(panel, Extent())
    if not whole and not described.is_round and described.faces > MOST_FACES:
        described = describe(panel, Extent(STRIP))
    described.solids = [solid.moved((panel.start, 0, 0)) for solid in described.solids]
    return described


def notes(panels: dict[str, Geometry], is_one_side: bool = True) -> list[str]:
    """Each once, with the walls that it concerns unless that is all of them."""
    is_flat_duct = is_one_side and "" not in panels and not any(each.is_round for each in panels.values())
    found = ["Each wall is one panel as wide as the duct, of those that line it."] * is_flat_duct
    for note in dict.fromkeys(note for each in panels.values() for note in each.notes):
        names = [name for name, each in panels.items() if note in each.notes]
        found.append(note if len(names) == len(panels) else f"{', '.join(names)}: {note}")
    return found + ["--whole gives the whole width."] * any(each.is_strip for each in panels.values())


def balance(run: Run, panels: dict[str, Geometry]) -> Listing:
    """Each part's mass per area as solids, as allowances with no shape, and in the result."""
    display, rows = run.display, []
    for name, described in panels.items():
        weighed = (run.result.walls[name] if name else run.result).mass.parts if run.result else {}
        found = [*(solid.part for solid in described.solids), *(part for part, _, _ in described.allowances)]
        for part in (part for part in dict.fromkeys([*weighed, *found]) if part in found or weighed[part]):
            allowed = {what: display.value(mass, MASS) for its, what, mass in described.allowances if its == part}
            masses = (display.value(x, MASS) for x in (weighed.get(part), described.mass(part)))
            rows.append(
                [
                    f"{name} {part}".strip(),
                    *(x and float(x) for x in (*masses, sum(allowed.values(), 0.0))),
                    "; ".join(f"{what} {number(mass)}" for what, mass in allowed.items()),
                ]
            )
    return Listing(f"Mass, {display.unit(MASS)}", ["part", "result", "solids", "no shape", "which is"], rows)
