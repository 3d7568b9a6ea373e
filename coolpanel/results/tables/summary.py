"""A result as the tables that the terminal, a notebook and the report all show."""

import math
from typing import Any

from rich.console import Group
from rich.text import Text

from coolpanel.errors import printable
from coolpanel.groups.lane import STREAK
from coolpanel.results.record.figures import Record, ResultRecord
from coolpanel.results.tables import warnings
from coolpanel.results.tables.display import Display, number, words
from coolpanel.results.tables.listing import Listing, escaped

BINDING = 0.999  # the usage from which a limit is said to bind
MASS = "kg/m**2"
MOST_LEGS_SIDE_BY_SIDE = 4
_MOST_CAUSES = 3
VERDICTS = {
    "optimal": "within every limit, and no nearby design is better",
    "feasible": "within every limit, but not shown to be optimal",
    "infeasible": "outside its limits",
    "failed": "the search or the analysis broke down; see the warnings",
}


def masses(result: ResultRecord, display: Display) -> Listing:
    mass = result.mass
    rows = [(part, value) for part, value in mass.parts.items() if value != 0]
    rows += [(name, mass[name]) for name in ("panel", "fuel", "total")]
    areas = {MASS: 1.0} | ({"kg": result.area} if result.get("area") else {})
    texts = [[name, *(number(display.value(x and x * area, unit)) for unit, area in areas.items())] for name, x in rows]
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


def files(result: ResultRecord) -> list[str]:
    """What was read from each file."""
    return [each.text for each in result.get("files", [])]


def binds(limit: Record) -> bool:
    """A design that is sized for a reliability keeps a margin on the limits that hold it, but they have a price."""
    return (limit.usage or 0) >= BINDING or (limit.price or 0) > 0


def by_usage(result: ResultRecord) -> list[Record]:
    """The broken limits first, then the binding ones by price, then the rest by usage."""
    return sorted(
        result.limits, key=lambda limit: (-max(round(limit.usage or 0, 3), binds(limit)), -(limit.price or 0))
    )


def governing(result: ResultRecord) -> list[Record]:
    """The same, with only the worse of each limit in the even wall and in the hot streak."""
    worse: dict[str, Record] = {}
    for limit in by_usage(result):
        worse.setdefault(limit.name.replace(f"{STREAK}_", ""), limit)
    return list(worse.values())


def price(result: ResultRecord, limit: Record, display: Display) -> str:
    units = result.get("objective", {}).get("units", MASS)
    return display.text(limit.price, units, "difference") if limit.price else ""


def bound(limit: Record, display: Display) -> str:
    return display.text(limit.bound, limit.units, limit.name) if "bound" in limit else ""


def instant(limit: Record, display: Display) -> str:
    return display.text(limit.time, "s") if "time" in limit else ""


def limits(result: ResultRecord, display: Display) -> Listing:
    """Those that bind or are broken, or else the nearest few."""
    ranked = governing(result)
    binding = [limit for limit in ranked if binds(limit)]
    legs, in_time = bool(result.get("legs")), "timeline" in result
    return Listing(
        "Limits that bind" if binding else "Nearest limits (none binds)",
        ["limit", "usage", "set at", "saved by 1 % more", *["set by leg"] * legs, *["when"] * in_time],
        [
            [
                limit.name,
                number(limit.usage),
                bound(limit, display),
                price(result, limit, display),
                *[limit.get("leg")] * legs,
                *[instant(limit, display)] * in_time,
            ]
            for limit in binding or ranked[:3]
        ],
    )


def conflicts(result: ResultRecord, display: Display) -> Listing:
    rows = [
        [each.name, f"{100 * each.move:.3g} %", display.text(each.to, each.units, each.name) if "to" in each else ""]
        for each in result.get("conflicts", [])
    ]
    return Listing("This design would hold if these limits all moved", ["limit", "by", "to"], rows)


def causes(result: ResultRecord, display: Display) -> list[str]:
    """Of an infeasible result: what does not close, and what stands in the way."""
    held_by = {each.name: each.get("held_by") for each in result.get("conflicts", [])}
    lines = []
    for limit in [each for each in governing(result) if each.name in held_by][:_MOST_CAUSES]:
        demand, capacity, material, temperature, position = margin_texts(limit, display)
        facts = [
            f"{demand} against {capacity}" if demand else f"its usage is {number(limit.usage, 3)}",
            material and f"in {material}" + f" at {temperature}" * (temperature not in ("", demand)),
            position and f"{position} along",
            limit.get("leg") and f"in the leg {limit.leg}",
            f"at {instant(limit, display)}" * ("time" in limit),
        ]
        obstacles = ", ".join(held_by[limit.name] or [])
        for wall in (name for name in result.get("walls", {}) if limit.name.startswith(f"walls_{name}_")):
            obstacles = obstacles.replace(f"walls_{wall}_", "").replace(f"walls.{wall}.", "")
        blocked = f" Held by {obstacles}." if obstacles else ""
        lines.append(f"{limit.name} does not close: {', '.join(filter(None, facts))}.{blocked}")
    return lines


def margin_texts(limit: Record, display: Display) -> list[str]:
    """Its demand, capacity, material, temperature and position, each empty where it has no meaning."""

    def text(key: str, units: str, name: str = "") -> str:
        return "" if limit.get(key) is None else display.text(limit[key], units, name)

    loads = (text(key, limit.get("units", ""), limit.name) for key in ("demand", "capacity"))
    return [*loads, limit.get("material", ""), text("temperature", "K"), text("position", "m")]


def margins(result: ResultRecord, display: Display) -> Listing:
    """Every limit, the least margin first, in numbers that a spreadsheet can use."""
    rows = []
    for limit in sorted(result.limits, key=lambda limit: -(limit.usage or 0)):
        units = limit.get("units", "")

        def shown(key: str, units: str, name: str = "", limit: Record = limit) -> float | None:
            return None if limit.get(key) is None else float(display.value(limit[key], units, name))

        margin = round(1 / limit.usage - 1, 6) + 0.0 if limit.usage else None
        loads = [shown(key, units, limit.name) for key in ("demand", "capacity")]
        where = [limit.get("material"), shown("temperature", "K"), shown("position", "m"), limit.get("leg")]
        where += [limit.get("time")] * ("timeline" in result)
        rows.append([limit.name, margin, *loads, display.unit(units, limit.name), *where])
    places = [f"temperature [{display.unit('K')}]", f"position [{display.unit('m')}]", "leg"]
    places += ["time [s]"] * ("timeline" in result)
    return Listing("Margins of safety", ["limit", "margin", "demand", "capacity", "units", "material", *places], rows)


def choices(result: ResultRecord, display: Display) -> Listing:
    tried = result.get("choices", [])
    keys = list(tried[0].options) if tried else []
    rows = [
        [
            *each.options.values(),
            each.status + (f", unchecked for want of {', '.join(each.unchecked)}" if each.get("unchecked") else ""),
            display.text(each.objective, result.objective.units, result.objective.name),
            "" if each.margin is None else f"{100 * each.margin:+.2f} %",
        ]
        for each in tried[:12]
    ]
    return Listing(f"The best of {len(tried)} combinations tried", [*keys, "status", "objective", "margin"], rows)


def headline(result: ResultRecord, display: Display) -> str:
    mass, objective = result.mass, result.get("objective", {"name": "total_mass"})
    parts = f"panel {number(display.value(mass.panel, MASS))} + fuel {number(display.value(mass.fuel, MASS))}"
    line = f"total mass {display.text(mass.total, MASS)} ({parts})"
    if result.get("area") and mass.total is not None:
        line += f"; {display.text(mass.total * result.area, 'kg')} in all"
    if result.get("conflicts"):
        return f"nearest design: {line}"
    if (ratio := result.outputs.get("cooling_equivalence_ratio")) is not None:
        line = f"cooling equivalence ratio {number(ratio, 3)}; {line}"
    if objective["name"] in ("total_mass", "cooling_equivalence_ratio"):
        return line
    return f"{words(objective.name)} {display.text(objective.value, objective.units, objective.name)}; {line}"


def cycle(result: ResultRecord, display: Display) -> list[str]:
    """The start and the stop that were assumed, if the wall has a structure that lags it, or its flight in time."""
    found = result.get("cycle")
    if times := result.get("timeline", {}).get("time"):
        ramps = {"start": found.start, "purge" if found.purge else "stop": found.stop} if found else {}
        said = [f"a {name} of {display.text(x, 's')}" if x else f"no {name} added" for name, x in ramps.items()]
        added = f", with {' and '.join(said)}" * bool(ramps)
        return [f"Followed in time for {display.text(times[-1] - times[0], 's')}, at {len(times)} instants{added}."]
    if not found:
        return []

    def change(name: str) -> str:
        return f"{name} in {display.text(found[name], 's')}" if found[name] else f"sudden {name}"

    ends = (
        f"{change('start')} from {display.text(found.temperature, 'K')}, {'purge' if found.purge else change('stop')}"
    )
    return [f"Cycle assumed{'' if found.is_limit else ', for warnings only'}: {ends}."]


def title(result: ResultRecord) -> Text:
    return Text(printable(result.get("title") or result.get("concept", "")), "bold")


def verdict(result: ResultRecord) -> Text:
    colour = "green" if result.within_limits else "red"
    return Text.assemble((printable(result.status), f"bold {colour}"), f": {VERDICTS.get(result.status, '')}")


def risk_headline(risk: Record) -> str:
    """With as many digits as the interval bears out."""
    least, most = risk.interval
    digits = min(max(3, 1 - math.floor(math.log10(max(most - least, 1e-9)))), 8)
    asked = f"; {risk.target:g} was asked for" if risk.get("target") else ""
    return f"reliability {risk.reliability:.{digits}f} (95 %: {least:.{digits}f} to {most:.{digits}f}){asked}"


def closing(result: ResultRecord, display: Display) -> list[str]:
    """The figures that go with the verdict."""
    return [headline(result, display), *([risk_headline(result.risk)] if result.get("risk") else [])]


def tables(result: ResultRecord, display: Display) -> list[Listing]:
    strongest = [[key, f"{x:+.3f}"] for key, x in sensitivities(result)[:10]]
    found = [
        *(view(result, display) for view in (conflicts, choices, masses, walls, design, outputs, limits)),
        Listing("The optimum is most sensitive to", ["key", "% for 1 % more"], strongest),
    ]
    return [listing for listing in found if listing.rows]


def whole(result: ResultRecord, display: Display) -> Group:
    """All of it, for the terminal."""
    parts: list[Any] = [title(result), *(Text(printable(line), "red") for line in causes(result, display))]
    parts += map(Text, cycle(result, display))
    for listing in tables(result, display):
        parts += [Text(), listing]
    notes = (("Read from files", "", files(result)), ("Warnings", "yellow", warnings.ranked(result.as_notices())))
    for heading, colour, lines in notes:
        if lines:
            parts += [Text(f"\n{heading}", f"bold {colour}"), *(Text(f" - {printable(line)}") for line in lines)]
    return Group(*parts, Text(), verdict(result), *(Text(printable(line)) for line in closing(result, display)))


def as_html(result: ResultRecord, display: Display) -> str:
    """All of it, for a notebook."""
    lines = (title(result).plain, verdict(result).plain, *causes(result, display), *closing(result, display))
    lines += tuple(cycle(result, display))
    notes = "".join(f"<li>{escaped(text)}</li>" for text in [*warnings.ranked(result.as_notices()), *files(result)])
    shown = "".join(listing._repr_html_() for listing in tables(result, display))
    return (
        f"<p><b>{'</b><br><b>'.join(map(escaped, lines))}</b></p><ul>{notes}</ul>"
        f'<div style="display: flex; flex-wrap: wrap; gap: 2em; align-items: start">{shown}</div>'
    )
