"""Which input of a model each number of its case is, and how it reaches the pieces that read it."""

from collections.abc import Container, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from coolpanel.components.binding import numbers_in
from coolpanel.components.case_inputs import CaseInput, Interpolation, Spread
from coolpanel.components.names import variable_name
from coolpanel.components.variables import Variable
from coolpanel.groups.concept import Concept
from coolpanel.groups.plan import Along, Plan
from coolpanel.inputs.keys import Profile, Size
from coolpanel.numerics.number import Number


def _key(entry: Any) -> str:
    """Of a leg's entry, which is a row of values or an `Along`."""
    return getattr((entry.values if isinstance(entry, Along) else entry)[0], "key", "")


def written_numbers(case: Concept) -> Iterator[tuple[Any, ...]]:
    """The values of each key that the case itself gives a number."""
    tables = [part for _, part in case.tables()] + [
        part for leg in (case.mission or {}).values() for _, part in leg.tables()
    ]
    for part in tables:
        for name in [name for name, _ in part if part.given(name) and name not in part.idle()]:
            value = getattr(part, name)
            if isinstance(value, Profile):
                yield value.values
            else:
                yield from ((each,) for each in numbers_in(value.start if isinstance(value, Size) else value))


class CaseInputs:
    """A number that a piece reads under its key's own name goes straight to it, and any other through `spread`.

    With `by_leg`, as in `coolpanel.problem`, the first kind has a value for each leg. Without it a number that is
    given once has one value, and where that will not do for the pieces they read it under the name `leg_NAME`.
    """

    def __init__(self, plan: Plan, designs: int, made: Container[str], by_leg: bool) -> None:
        self.plan, self.designs, self.made, self.by_leg = plan, designs, made, by_leg
        self.sources: dict[str, CaseInput] = {}  # by case key
        self.aliases: dict[str, str] = {}
        self.interpolations: dict[tuple[str, int], Interpolation] = {}
        self.sizes_used: set[str] = set()
        self._size_names = {key: name for name, scale in plan.sizes.items() if (key := self.whole_key(name))}
        self._taken: set[str] = set()

    def whole_key(self, name: str) -> str:
        """The one key of a size, if it has only one."""
        scale = self.plan.sizes[name]
        return scale.key or (scale.keys[0] if len(scale.keys) == 1 else "")

    def connect(self, given: Mapping[str, Variable], driven: Container[str], idle: list[tuple[Any, ...]]) -> Spread:
        """Find a source for each variable that no piece makes, except the sizes that a search drives."""
        points, copied, self._given = self.plan.points, {}, given
        self.sizes_used |= {name for name in given if name in self.plan.sizes}
        for name, variable in given.items():
            entries = self._entries(name, int(variable.per))
            key, is_alike = _key(entries[0]), len({_key(entry) for entry in entries}) == 1
            is_own = is_alike and variable_name(key) == name and not isinstance(entries[0], Along)
            if name in driven or (
                is_own and len(entries[0]) == variable.per and variable.flat and (self.by_leg or points == 1)
            ):
                if is_alike:
                    self.sources[key] = CaseInput(name, variable, np.array(entries[0], float), points)
            else:
                copied[name] = entries
        self._driven = driven
        rows = {name: [self._feed(entry, given[name]) for entry in entries] for name, entries in copied.items()}
        unused = [self._source(values) for values in idle if _key(values) and _key(values) not in self.sources]
        outputs = {self.aliases.get(n, n): (given[n], rows[n]) for n in rows}
        schedules = {self.aliases.get(name, name): each.schedule for name, each in self.plan.scheduled.items()}
        return Spread(self.designs, outputs, unused, self.plan.timeline, schedules)

    def _entries(self, name: str, columns: int) -> list[Any]:
        """For each leg, its row of values or its `Along`."""
        legs = self.plan.legs
        if scale := self.plan.sizes.get(name):
            if scale.key or (columns > 1 and len(scale.keys) == columns):
                return legs * [[Number(start, scale.key or name, scale.units) for start in scale.start]]
            starts = [
                [Number(s.start, s.key or key, scale.units)] for key, s in zip(scale.keys, scale.sizes, strict=True)
            ]
            return starts * (legs // len(starts))
        value = self.plan.constants[name]
        value = value() if callable(value) and not isinstance(value, list) else value
        if isinstance(value, Number | Along):
            value = legs * [value]
        if isinstance(value, list) and len(value) == legs:
            return [each if isinstance(each, Along) else [each] if np.ndim(each) == 0 else each for each in value]
        value = np.asarray(value, dtype=float)
        value = value if value.ndim == 2 else value.reshape(-1, 1)
        return list(np.broadcast_to(value, (legs, value.shape[1])))

    def _feed(self, entry: object, variable: Variable) -> CaseInput | np.ndarray:
        if not isinstance(entry, Along):
            return self._source(entry, variable) if _key(entry) else np.array(entry, float)
        if not _key(entry):
            return entry.at_stations()
        values = self._source(entry.values, variable)
        if len(entry.values) == 1:
            return values
        which = _key(entry), hash(entry.place.tobytes())
        if which not in self.interpolations:
            length = self._source([entry.length]) if _key([entry.length]) else entry.length
            name = self._free_name(f"{variable_name(_key(entry))}_along")
            positions = np.array(entry.positions)
            self.interpolations[which] = Interpolation(self.designs, values, positions, entry.place, length, name)
        return self.interpolations[which].result

    def _source(self, values: Any, reader: Variable | None = None) -> CaseInput:
        key = _key(values)
        if key not in self.sources:
            size, name, rows = self._size_names.get(key), variable_name(key), 1
            self.sizes_used |= {size} if size else set()
            if size and size in self._driven:
                name, rows = size, self.plan.points
            elif name in self._given and not self.by_leg and name not in self._taken:
                self.aliases[name] = f"leg_{name}"
                self._taken.add(name)
            else:
                name = self._free_name(name)
            variable = reader or Variable(values[0].units or "unitless", 1.0, key)
            self.sources[key] = CaseInput(
                name, replace(variable, per=len(values), flat=True), np.array(values, float), rows
            )
        return self.sources[key]

    def _free_name(self, name: str) -> str:
        while name in self._taken or name in self.made or name in self._given:
            name += "_given"
        self._taken.add(name)
        return name
