"""A result in sentences, and as the whole page that the terminal and a notebook show."""

import math
from typing import Any

from rich.console import Group
from rich.text import Text

from coolpanel.errors import printable
from coolpanel.results.record.figures import Record, ResultRecord
from coolpanel.results.tables import engine, warnings
from coolpanel.results.tables.design import choices, design, masses, outputs, sensitivities, sensors
from coolpanel.results.tables.display import MASS, Display, beside, number, words
from coolpanel.results.tables.limits import conflicts, governing, instant, limits, margin_texts
from coolpanel.results.tables.listing import Listing, escaped

_MOST_CAUSES = 3
VERDICTS = {
    "optimal": "within every limit, and no nearby design is better",
    "feasible": "within every limit, but not shown to be optimal",
    "infeasible": "outside its limits",
    "failed": "the search or the analysis broke down; see the warnings",
}


def files(result: ResultRecord) -> list[str]:
    """What was read from each file."""
    return [each.text for each in result.get("files", [])]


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


def headline(result: ResultRecord, display: Display) -> str:
    mass, objective = result.mass, result.get("objective", {"name": "total_mass"})
    total = display.value(mass.total, MASS)
    parts = " + ".join(f"{name} {beside(display.value(mass[name], MASS), total)}" for name in ("panel", "fuel"))
    line = f"total mass {display.text(mass.total, MASS)} ({parts})"
    if result.get("area") and mass.total is not None:
        line += f"; {display.text(mass.total * result.area, 'kg')} in all"
    if result.get("conflicts"):
        return f"nearest design: {line}"
    is_chamber = "chamber_temperature" in result.outputs and objective["name"] != "cooling_equivalence_ratio"
    if (ratio := result.outputs.get("cooling_equivalence_ratio")) is not None and not is_chamber:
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
        *(view(result, display) for view in (conflicts, choices, masses, engine.legs, engine.walls)),
        *(view(result, display) for view in (design, outputs, sensors, limits)),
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
