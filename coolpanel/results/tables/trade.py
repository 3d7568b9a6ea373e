"""Several designs side by side: their figures as tables, and a sentence on why the best is best."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from coolpanel.inputs.manual import toml
from coolpanel.plain_data import Document
from coolpanel.results.record.figures import Record, ResultRecord
from coolpanel.results.tables import design, limits, warnings
from coolpanel.results.tables.display import MASS, Display, beside, number, words
from coolpanel.results.tables.listing import Listing

_TIE = 1e-3  # of the objective
_WORTH_NAMING = 0.1  # of the largest difference in a part's mass
_MOST_NAMED, _MOST_ROWS, _LONGEST_VALUE = 3, 60, 60


def _flat(value: Any, key: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(value, list) and key == "mission" and all(isinstance(leg, dict) for leg in value):
        value = {
            str(leg.get("name", n)): {k: x for k, x in leg.items() if k != "name"} for n, leg in enumerate(value, 1)
        }
    if isinstance(value, dict) and value:
        for name, each in value.items():
            yield from _flat(each, f"{key}.{name}" if key else name)
    elif key and key != "title":
        yield key, "given" if value == {} else value if isinstance(value, str) else toml(value)


@dataclass
class Entry:
    """One design of a trade."""

    name: str
    result: ResultRecord
    document: Document  # of its case
    link: str = ""  # to its own report

    @cached_property
    def inputs(self) -> dict[str, str]:
        return dict(_flat(self.document))

    @property
    def parts(self) -> dict[str, float]:
        return {name: x or 0.0 for name, x in (self.result.mass.parts | {"fuel": self.result.mass.fuel}).items()}

    @property
    def binding(self) -> dict[str, Record]:
        """The broken ones first, and then the costliest."""
        return {limit.name: limit for limit in limits.by_usage(self.result) if limits.binds(limit)}


def _short(text: str) -> str:
    return text if len(text) <= _LONGEST_VALUE else f"{text[: _LONGEST_VALUE - 1]}…"


def _listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


class Trade:
    """They are ranked by the objective that they share, or else by total mass. One that breaks a limit comes last."""

    def __init__(self, entries: Sequence[Entry], display: Display) -> None:
        self.entries, self.display = list(entries), display
        goals = [each.result.get("objective") for each in entries]
        self.is_shared = all(goals) and len({goal.name for goal in goals if goal}) == 1
        first = goals[0] if self.is_shared else None
        self.goal: str = first.name if first else "total_mass"
        self.units: str = first.units if first else MASS
        self.ranked = sorted(entries, key=self._rank)

    def value(self, entry: Entry) -> float | None:
        return entry.result.objective.value if self.is_shared else entry.result.mass.total

    def _rank(self, entry: Entry) -> tuple[int, float]:
        if entry.result.within_limits and (value := self.value(entry)) is not None:
            return 0, value
        return 1 + (entry.result.status == "failed"), max((x.usage or 0 for x in entry.result.limits), default=0)

    @property
    def winner(self) -> str | None:
        return self.ranked[0].name if self.ranked and not self._rank(self.ranked[0])[0] else None

    def shown(self, value: float | None, is_difference: bool = False) -> str:
        return self.display.text(value, self.units, "difference" if is_difference else self.goal)

    def _flaw(self, entry: Entry) -> str:
        broken = [x for x in limits.governing(entry.result) if (x.usage or 0) > limits.BROKEN][:_MOST_NAMED]
        if entry.result.status == "failed" or not broken:
            return f"{entry.name} is {entry.result.status}"
        return f"{entry.name} breaks {_listed([f'{x.name} (usage {x.usage:.3g})' for x in broken])}"

    def why(self) -> str:
        """Why the best design beats the next."""
        if not self.ranked:
            return "No design wins, since none was found."
        best, *rest = self.ranked
        if not self.winner:
            return f"No design wins, since none is within its limits. The nearest, {self._flaw(best)}."
        figure = f"{words(self.goal)} of {self.shown(self.value(best))}"
        if not rest or self._rank(rest[0])[0]:
            flaw = f": {self._flaw(rest[0])}" if rest else ""
            return f"{best.name} wins, with a {figure}, as the only design within its limits{flaw}."
        least, other = (self._rank(each)[1] for each in (best, rest[0]))
        if other - least <= _TIE * abs(other):
            return f"{best.name} and {rest[0].name} tie, within {100 * _TIE:g} %, at a {figure}."
        lead = f"{self.shown(other - least, True)} ({100 * (other - least) / abs(other or least):.3g} %)"
        said = [f"{best.name} wins, with a {figure}, {lead} less than {rest[0].name}"]
        said[0] += f": {parts}" if (parts := self._by_parts(best, rest[0])) else ""
        return ". ".join([*said, *self._by_limits(best, rest[0]), *self._by_inputs(best, rest[0])]) + "."

    def _by_parts(self, best: Entry, other: Entry) -> str:
        counted = [
            x
            for x in best.parts | other.parts
            if self.goal in ("total_mass", f"{'fuel' if x == 'fuel' else 'panel'}_mass")
        ]
        saved = {x: other.parts.get(x, 0.0) - best.parts.get(x, 0.0) for x in counted}
        ranked = sorted(saved, key=lambda x: -abs(saved[x]))
        named = [x for x in ranked if abs(saved[x]) > _WORTH_NAMING * abs(saved[ranked[0]])]
        clauses = []
        for verb, sign in (("saves", 1), ("gives back", -1)):
            own = [f"{self.display.text(abs(saved[x]), MASS)} in {x}" for x in named if sign * saved[x] > 0]
            clauses += [f"{verb} {_listed(own[:_MOST_NAMED])}"] * bool(own)
        return f"it {', and '.join(clauses)}" if clauses else ""

    def _by_limits(self, best: Entry, other: Entry) -> Iterator[str]:
        def costliest(entry: Entry) -> Record | None:
            return max((x for x in entry.binding.values() if x.price), key=lambda x: x.price, default=None)

        if theirs := costliest(other):
            price, ours = limits.price(other.result, theirs, self.display), best.binding.get(theirs.name)
            here = f"which does not bind {best.name}"
            if ours:
                here = f"against {limits.price(best.result, ours, self.display) or 'nothing'} for {best.name}"
            yield f"{other.name} is held most by {theirs.name}, at {price} for each per cent of it, {here}"

    def _by_inputs(self, best: Entry, other: Entry) -> Iterator[str]:
        keys = [key for key in best.inputs | other.inputs if best.inputs.get(key) != other.inputs.get(key)]
        if len(keys) > _MOST_NAMED:
            yield f"They differ in {', '.join(keys[:_MOST_NAMED])} and {len(keys) - _MOST_NAMED} more inputs"
        elif keys:
            pairs = ([_short(each.inputs.get(key, "left out")) for each in (best, other)] for key in keys)
            yield "They differ in " + _listed([f"{k} ({a} against {b})" for k, (a, b) in zip(keys, pairs, strict=True)])

    def cautions(self) -> list[str]:
        """What makes the comparison less than fair."""
        results = [each.result for each in self.entries]
        areas = [result.area for result in results if result.get("area")]
        statuses = {result.status for result in results}
        found = {
            "Their objectives differ, so they are ranked by total mass.": bool(results) and not self.is_shared,
            "They are not all under the same rules, so one may be lighter for being checked less.": (
                len({result.get("rules") for result in results}) > 1
            ),
            "Their areas differ, and masses are compared per area.": bool(areas) and max(areas) > 1.01 * min(areas),
            "A feasible design is not shown to be optimal, so it might be made better.": "feasible" in statuses,
        }
        return [text for text, holds in found.items() if holds]

    def _table(self, title: str, first: str, rows: list[list[str]]) -> Listing:
        more = f": the first {_MOST_ROWS} of {len(rows)}" * (len(rows) > _MOST_ROWS)
        return Listing(title + more, [first, *(each.name for each in self.entries)], rows[:_MOST_ROWS])

    def _differing(self, title: str, cells: list[dict[str, str]], absent: str = "") -> Listing:
        rows = [[key, *(each.get(key, absent) for each in cells)] for key in dict.fromkeys(k for x in cells for k in x)]
        return self._table(title, "key", [[key, *map(_short, row)] for key, *row in rows if len(set(row)) > 1])

    def masses(self) -> Listing:
        entries, shown = self.entries, self.display.value

        def row(name: str, masses: list[float | None]) -> list[str]:
            return [
                name,
                *(
                    beside(shown(x, MASS), shown(e.result.mass.total, MASS))
                    for x, e in zip(masses, entries, strict=True)
                ),
            ]

        parts = dict.fromkeys(x for each in entries for x, mass in each.result.mass.parts.items() if mass)
        rows = [row(part, [each.parts.get(part, 0.0) for each in entries]) for part in parts]
        rows += [row(name, [each.result.mass[name] for each in entries]) for name in ("panel", "fuel", "total")]
        if all(each.result.get("area") and each.result.mass.total for each in entries):
            rows.append(["in all", *(self.display.text(x.result.mass.total * x.result.area, "kg") for x in entries)])
        rows.append(["status", *(each.result.status for each in entries)])
        return self._table(f"Mass, {self.display.unit(MASS)}", "part", rows)

    def binding(self) -> Listing:
        def cell(entry: Entry, name: str) -> str:
            if (limit := next((x for x in entry.result.limits if x.name == name), None)) is None:
                return ""
            if (limit.usage or 0) > limits.BROKEN:
                return f"broken: {number(limit.usage, 3)}"
            if limits.binds(limit):
                return limits.price(entry.result, limit, self.display) or "binds"
            return f"({number(limit.usage, 2)})"

        weight: dict[str, tuple[bool, float]] = {}
        for name, limit in (item for each in self.entries for item in each.binding.items()):
            weight[name] = max(weight.get(name, (False, 0.0)), ((limit.usage or 0) > limits.BROKEN, limit.price or 0.0))
        names = sorted(weight, key=weight.__getitem__, reverse=True)
        return self._table("Limits that bind", "limit", [[x, *(cell(each, x) for each in self.entries)] for x in names])

    def inputs(self) -> Listing:
        return self._differing("Inputs that differ", [each.inputs for each in self.entries], "left out")

    def sizes(self) -> Listing:
        cells = [{key: size for key, size, _ in design.design(each.result, self.display).rows} for each in self.entries]
        return self._differing("Sizes that differ", cells)

    def own_warnings(self) -> Listing:
        """Those that differ only in their figures count as one."""
        kinds: dict[str, dict[str, str]] = {}
        for entry in self.entries:
            for text in warnings.ranked(entry.result.as_notices()):
                kinds.setdefault(re.sub(r"(?<![\w-])\d[\d.e+-]*", "", text), {}).setdefault(entry.name, text)
        some = sorted((kind for kind in kinds.values() if len(kind) < len(self.entries)), key=len)
        rows = [[", ".join(kind), next(iter(kind.values()))] for kind in some]
        return Listing("Warnings that not all of them have", ["design", "warning"], rows)

    def tables(self) -> list[Listing]:
        return [self.masses(), self.binding(), self.inputs(), self.sizes(), self.own_warnings()]

    def record(self) -> ResultRecord:
        """In SI, best first."""
        designs = [
            {
                "name": each.name,
                "status": each.result.status,
                "objective": self.value(each),
                "mass": each.result.mass,
                "binding": {name: {"usage": x.usage, "price": x.price} for name, x in each.binding.items()},
            }
            for each in self.ranked
        ]
        return ResultRecord(
            {
                "winner": self.winner,
                "why": self.why(),
                "objective": self.goal,
                "designs": designs,
                "cautions": self.cautions(),
            }
        )
