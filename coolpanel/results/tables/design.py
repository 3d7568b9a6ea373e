"""A result's masses, sizes and outputs, as tables."""

import math
from typing import Any

from coolpanel.results.record.figures import ResultRecord
from coolpanel.results.tables.display import MASS, Display, beside, number, words
from coolpanel.results.tables.limits import by_usage
from coolpanel.results.tables.listing import Listing

MOST_LEGS_SIDE_BY_SIDE = 4


def masses(result: ResultRecord, display: Display) -> Listing:
    mass = result.mass
    rows = [(part, value) for part, value in mass.parts.items() if value != 0]
    rows += [(name, mass[name]) for name in ("panel", "fuel", "total")]
    areas = {MASS: 1.0} | ({"kg": result.area} if result.get("area") else {})

    def shown(value: float | None, unit: str) -> str:
        return beside(*(display.value(x and x * areas[unit], unit) for x in (value, mass.total)))

    texts = [[name, *(shown(x, unit) for unit in areas)] for name, x in rows]
    return Listing("Mass", ["part", *map(display.unit, areas)], texts)


def is_graded(value: object) -> bool:
    """A size that varies along the panel is a list of [position, value]."""
    return isinstance(value, list)


def freedom(result: ResultRecord, key: str) -> str:
    value = result.design[key]
    if isinstance(value, str) or key not in result.units:
        return ""
    if key not in result.get("ranges", {}):
        return "fixed"
    sizes = [size for _, size in value] if is_graded(value) else [value]
    for word, end in zip(("at its least", "at its most"), result.ranges[key], strict=True):
        held = [math.isclose(size or 0, end, rel_tol=1e-3, abs_tol=1e-9) for size in sizes]
        if any(held):
            return word if all(held) else f"partly {word}"
    return "free"


def span(values: list[Any], units: str, display: Display, name: str = "") -> str:
    """The least and the most of several values."""
    known = [value for value in values if value is not None] or [None]
    least, most = number(display.value(min(known), units, name)), display.text(max(known), units, name)
    return most if most.split()[0] == least else f"{least} to {most}"


def size(result: ResultRecord, key: str, display: Display) -> str:
    value, units = result.design[key], result.units.get(key, "")
    return span([each for _, each in value], units, display) if is_graded(value) else display.text(value, units, key)


def sizes_by_leg(result: ResultRecord) -> dict[str, list[str]]:
    """The keys of each size that a long mission has for every leg, by one pattern that stands for them."""
    found: dict[str, list[str]] = {}
    if len(result.get("legs", [])) > MOST_LEGS_SIDE_BY_SIDE:
        for key in (key for key in result.design if key.startswith("mission.")):
            found.setdefault(f"mission.*.{key.rpartition('.')[2]}", []).append(key)
    return found


def design(result: ResultRecord, display: Display) -> Listing:
    by_leg = sizes_by_leg(result)
    rows = [
        [pattern, span([result.design[key] for key in keys], result.units[keys[0]], display, pattern), "by leg"]
        for pattern, keys in by_leg.items()
    ]
    rows += [
        [key, size(result, key, display), freedom(result, key)]
        for key in result.design
        if not (by_leg and key.startswith("mission."))
    ]
    return Listing("Design", ["key", "value", ""], rows)


def designs(result: ResultRecord, display: Display) -> list[Listing]:
    """The design, with a table of its own for each of an engine's walls."""
    every, prefixes = design(result, display), [f"walls.{name}." for name in result.get("walls", {})]
    own = [row for row in every.rows if not row[0].startswith(tuple(prefixes))]
    return [Listing(every.title, every.columns, own)] + [
        Listing(
            f"Design of {prefix[:-1]}",
            every.columns,
            [[key.removeprefix(prefix), *rest] for key, *rest in every.rows if key.startswith(prefix)],
        )
        for prefix in prefixes
    ]


def outputs(result: ResultRecord, display: Display) -> Listing:
    """A column for each leg, or for a long mission the range over its legs."""
    legs = result.get("legs") or [{"name": "value", "outputs": result.outputs}]
    figures = [
        (name, result.units.get(name, ""), [leg["outputs"].get(name, whole) for leg in legs])
        for name, whole in result.outputs.items()
    ]
    if result.get("legs"):
        figures.append(("fuel", MASS, [leg["fuel"] for leg in legs]))
    if len(legs) <= MOST_LEGS_SIDE_BY_SIDE:
        rows = [[words(name), *(display.text(x, units, name) for x in each)] for name, units, each in figures]
        return Listing("Outputs", ["output", *(leg["name"] for leg in legs)], rows)
    rows = [
        [words(name), span(each, units, display, name), legs[each.index(max(each, key=lambda x: x or 0))]["name"]]
        for name, units, each in figures
    ]
    return Listing("Outputs", ["output", f"over {len(legs)} legs", "most in leg"], rows)


def sensors(result: ResultRecord, display: Display) -> Listing:
    """What each should read: its range, over several legs or instants."""
    found = result.get("sensors", {}).items()
    rows = [[name, span(values, result.units[f"sensors.{name}"], display)] for name, values in found]
    return Listing("Sensors", ["sensor", "should read"], rows)


def walls(result: ResultRecord, display: Display) -> Listing:
    """An engine's walls, each with its own mass per area and the limit that it is nearest."""
    rows = []
    for name, wall in result.get("walls", {}).items():
        nearest = [(limit.name, number(limit.usage)) for limit in by_usage(wall)] or [("", "")]
        whole = wall.mass.panel and wall.mass.panel * wall.outputs.area
        rows.append(
            [name, number(display.value(wall.mass.panel, MASS)), number(display.value(whole, "kg")), *nearest[0]]
        )
    return Listing("Walls", ["wall", display.unit(MASS), display.unit("kg"), "costliest limit", "usage"], rows)


def sensitivities(result: ResultRecord) -> list[tuple[str, float]]:
    """Each number of the case that moves the optimum, the strongest first."""
    found = (result.get("sensitivities") or {}).items()
    return sorted(((key, x) for key, x in found if x and abs(x) >= 5e-4), key=lambda entry: -abs(entry[1]))


def choices(result: ResultRecord, display: Display) -> Listing:
    tried = result.get("choices", [])
    keys = list(tried[0].options) if tried else []
    rows = [
        [
            *(display.text(x, name=key) if isinstance(x, str) else x for key, x in each.options.items()),
            each.status + (f", unchecked for want of {', '.join(each.unchecked)}" if each.get("unchecked") else ""),
            display.text(each.objective, result.objective.units, result.objective.name),
            "" if each.margin is None else f"{100 * each.margin:+.2f} %",
        ]
        for each in tried[:12]
    ]
    return Listing(f"The best of {len(tried)} combinations tried", [*keys, "status", "objective", "margin"], rows)
