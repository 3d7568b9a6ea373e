"""The [uncertainty] table: which numbers of a case scatter, by how much, and the reliability to size for."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, fields, is_dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from coolpanel.errors import fold, match, quote, suggest
from coolpanel.inputs import units
from coolpanel.inputs.keys import Profile, Size
from coolpanel.inputs.ranges import allows
from coolpanel.inputs.table import Key, Reading, Table
from coolpanel.numerics.number import Number
from coolpanel.plain_data import Document
from coolpanel.properties import materials
from coolpanel.properties.materials import Material

if TYPE_CHECKING:
    from coolpanel.inputs.case import Case

RELIABILITIES = 0.5, 0.9999
MAX_SCATTERED = 200
_ROUNDING = 1e-6  # of a correlation as it was written
_CEILINGS = {"poisson_ratio": 0.499, "reduction_in_area": 0.999}


class _Absent(ValueError):
    """A key that this case lacks, but that one of its alternatives may have."""


@dataclass(frozen=True)
class Scatter:
    """One normal variable."""

    key: str
    written: str
    deviation: float  # in SI, or as a share of the nominal value
    is_relative: bool
    keys: tuple[str, ...]  # all that it moves: its own, and the same key wherever a leg or a wall gives it
    is_property: bool = False  # of a material, whose whole curve it scales
    kind: Key | None = None
    most: float = math.inf  # of a property, as a factor on it

    def allows(self, value: float) -> bool:
        """Whether a case file could give this value."""
        return allows(self.kind, value)


def _flat(raw: Document, prefix: str = "") -> Iterator[tuple[str, object]]:
    for name, value in raw.items():
        yield from _flat(value, f"{prefix}{name}.") if isinstance(value, dict) else [(prefix + name, value)]


def _read_scatter(raw: object, reading: Reading) -> dict[str, str]:
    """Only the form is checked here, since a deviation's unit is that of a key elsewhere in the case."""
    if not isinstance(raw, dict):
        raise ValueError(f'expected a table with entries such as load.pressure = "5 %", not {quote(raw)}')
    if len(entries := list(_flat(raw))) > MAX_SCATTERED:
        raise ValueError(f"{len(entries)} keys are more than the limit of {MAX_SCATTERED}")
    written = {}
    for key, value in entries:
        with reading.at(key):
            if isinstance(value, bool) or not isinstance(value, int | float | str):
                raise ValueError(f'expected one standard deviation, such as "5 %" or "0.02 mm", not {quote(value)}')
            if units.split(str(value))[0] < 0:
                raise ValueError(f"a standard deviation cannot be negative, as {quote(value)} is")
            written[key] = str(value)  # a setting comes last, and takes the place of the file's own
    return written


def _read_reliability(raw: object, reading: Reading) -> float:
    least, most = RELIABILITIES
    if not least <= (value := units.to_si(raw, "")[0]) <= most + 1e-12:
        raise ValueError(f'{quote(raw)} is not a probability from {least} to {most}, such as 0.99 or "99 %"')
    return value


def _read_correlations(raw: object, reading: Reading) -> tuple[tuple[str, str, float], ...]:
    def is_entry(each: object) -> bool:
        return isinstance(each, list) and len(each) == 3 and all(isinstance(key, str) for key in each[:2])

    if not isinstance(raw, list) or not all(map(is_entry, raw)):
        raise ValueError('expected rows of two keys and a number, as in [["load.pressure", "load.heat_flux", 0.8]]')
    found = tuple((first, second, units.to_si(value, "")[0]) for first, second, value in raw)
    if wrong := [value for *_, value in found if abs(value) > 1]:
        raise ValueError(f"{wrong[0]:g} is not a correlation, from -1 to 1")
    return found


class Uncertainty(Table):
    reliability: float | None = Key(
        "the probability to size for, that all limits hold at once; without it, sizing is at the nominal values",
        None,
        f"a number from {RELIABILITIES[0]} to {RELIABILITIES[1]}",
        _read_reliability,
    ).field()
    scatter: dict[str, str] = Key(
        'one standard deviation of a normal distribution for each key, as in load.pressure = "5 %"',
        {},
        "a table of per cents or quantities",
        _read_scatter,
    ).field()
    correlations: tuple[tuple[str, str, float], ...] = Key(
        "how keys that scatter move together; without a row, two keys are independent",
        [],
        "rows of [key, key, a number from -1 to 1]",
        _read_correlations,
    ).field()

    def mistakes(self, case: "Case") -> Iterator[tuple[str, str]]:
        """A key and a cause for each entry that does not fit the rest of the case."""
        seen = set()
        for key, written in self.scatter.items():
            try:
                if (found := resolve(case, key, written).key) in seen:
                    raise ValueError("given twice")
                seen.add(found)
            except ValueError as error:
                if not (isinstance(error, _Absent) and case.picks):
                    yield f"uncertainty.scatter.{key}", str(error).rstrip(".")
        try:
            if self.correlations and len(seen) == len(self.scatter):
                self.correlation_matrix(case, [resolve(case, *each) for each in self.scatter.items()])
        except ValueError as error:
            yield "uncertainty.correlations", str(error)
        if self.reliability and not any(units.split(written)[0] for written in self.scatter.values()):
            yield "uncertainty.scatter", 'a reliability needs something that scatters, as in load.pressure = "5 %"'

    def correlation_matrix(self, case: Any, scatters: list[Scatter]) -> np.ndarray:
        """Between these scatters. Raises ValueError for rows that no distribution could have."""
        places = {each.key: index for index, each in enumerate(scatters)}
        matrix, pairs = np.eye(len(scatters)), set[frozenset[str]]()
        for *written, value in self.correlations:
            keys = [self._proper(case, str(key)) for key in written]
            if len(pair := frozenset(keys)) < 2 or pair in pairs:
                raise ValueError(f"{' and '.join(keys)} are paired {'twice' if len(pair) == 2 else 'alone'}")
            pairs.add(pair)
            if pair <= places.keys():
                first, second = (places[key] for key in keys)
                matrix[first, second] = matrix[second, first] = value
        if len(scatters) and np.linalg.eigvalsh(matrix)[0] < -_ROUNDING:
            raise ValueError("these contradict each other: no distribution has them all")
        return matrix

    def _proper(self, case: Any, key: str) -> str:
        if not (found := match(key, self.scatter)):
            raise ValueError(f"{quote(key)} is not in uncertainty.scatter. {suggest(key, self.scatter).rstrip('.')}")
        try:
            return resolve(case, found, self.scatter[found]).key
        except _Absent:
            return found

    def scatters(self, case: Any) -> list[Scatter]:
        """Those that play a part in a case whose alternatives are chosen."""
        found = []
        for key, written in self.scatter.items():
            try:
                found.append(resolve(case, key, written))
            except _Absent:
                continue
        return [each for each in found if each.deviation]


def _parts(node: Any) -> dict[str, Any]:
    if isinstance(node, Table):
        return {name: value for name, value in node if name not in ("optimizer", "uncertainty", "components")}
    if isinstance(node, Material):
        return {name: node.curves.get(name) for name in materials.UNITS}
    if isinstance(node, dict):
        return node
    if is_dataclass(node) and not isinstance(node, Size | Profile):  # a fluid, whose numbers a case may have given
        return {each.name: x for each in fields(node) if isinstance(x := getattr(node, each.name), Number)}
    return {}


def _walk(case: Table, key: str) -> tuple[list[str], Any, Any]:
    """A key's proper names, what holds it, and its value. A leg's name may have dots in it."""
    names: list[str] = []
    node, holder, rest = case, None, key.split(".")
    while rest:
        if node is None:
            raise _Absent(f"this case has no {'.'.join(names)}")
        if not (parts := _parts(node)):
            raise ValueError(f"{'.'.join(names)} has no number of that name")
        spans = [count for count in range(len(rest), 0, -1) if match(".".join(rest[:count]), parts)]
        if not spans:
            raise ValueError(f"unknown key. {suggest(rest[0], parts).removesuffix('?')}")
        names.append(match(".".join(rest[: spans[0]]), parts) or "")
        holder, node, rest = node, parts[names[-1]], rest[spans[0] :]
    return names, holder, node


def value_of(case: Table, key: str) -> Any:
    """What a case has read for a key. That of a material's property is its curve."""
    return _walk(case, key)[2]


def kind_of(case: Table, key: str) -> Key | None:
    """How the number under a key is read, if a table declares it. One of a list, such as a turn, has its list's."""
    try:
        names, holder, _ = _walk(case, re.sub(r"(?<=turns)\.\d+$", "", key))
    except ValueError:
        return None
    return holder.keys()[names[-1]] if isinstance(holder, Table) else None


def read_deviation(written: str, unit: str) -> tuple[float, bool]:
    """In SI or as a share of the value, and whether it is the second."""
    number, given = units.split(written)
    if fold(given) in ("%", "percent"):
        if number > 100:
            raise ValueError(f"{quote(written)} is more than the value itself")
        return number / 100, True
    if unit and not given:
        raise ValueError(f'{written} needs a unit: give a per cent, such as "5 %", or a quantity in {unit}')
    if units.conversion(given, unit, True).reciprocal:
        raise ValueError(f"give a per cent or a length, not {quote(written)}")
    return units.to_si(written, unit, difference=True)[0], False


def _in_legs(case: "Case", names: list[str]) -> Iterator[str]:
    """The key as each leg would give it: [load]'s keys stand in a leg bare, and others may keep their table."""
    table = getattr(case, names[0])
    for name, leg in (case.mission or {}).items() if isinstance(table, Table) and names[1] in table.keys() else ():  # noqa: SIM118
        if leg.keys().get(names[1]) == table.keys()[names[1]]:
            yield ".".join(["mission", name, *names[1:]])
        elif names[0] in type(leg).model_fields:
            yield ".".join(["mission", name, *names])


def _in_walls(case: "Case", key: str) -> Iterator[str]:
    """An engine's key of its coolant, cycle or limits holds for every wall, whether a wall repeats it or not."""
    if key.startswith(("coolant.", "cycle.", "limits.")):
        yield from (f"walls.{name}.{key}" for name in case.wall_names)


def resolve(case: "Case", key: str, written: str) -> Scatter:
    """Raises ValueError for a key that cannot scatter so."""
    try:
        names, holder, value = _walk(case, key)
    except _Absent:
        # A table such as load.freestream may stand in the legs alone.
        for leg in case.mission or ():
            try:
                names, holder, value = _walk(case, f"mission.{leg}.{key.removeprefix('load.')}")
            except ValueError:
                continue
            names = ["load"] * key.startswith("load.") + names[2:]
            break
        else:
            raise
    key = ".".join(names)
    if isinstance(holder, Material):
        if value is None:
            raise _Absent(f"{quote(holder.name)} has no {names[-1]}")
        deviation, is_relative = read_deviation(written, materials.UNITS[names[-1]])
        if not is_relative and len(value.values) > 1:
            raise ValueError('this varies with temperature, so give its scatter as a per cent, such as "4 %"')
        share, most = deviation / (1 if is_relative else value.values[0]), _CEILINGS.get(names[-1], math.inf)
        return Scatter(key, written, share, True, (key,), is_property=True, most=most / max(value.values))
    kind = holder.keys()[names[-1]] if isinstance(holder, Table) else None
    is_unset = kind and not kind.table and (value is None or isinstance(value, bool)) and (kind.unit or value is None)
    if not (isinstance(value, float | Size | Profile) or is_unset):
        offer = f" Add one of: {', '.join(list(parts)[:12])}" if (parts := _parts(value)) else ""
        raise ValueError(f"only a quantity can scatter.{offer}")
    if kind and names[-1] in holder.idle():
        raise _Absent(f"not used, since {holder.idle()[names[-1]]}")
    deviation, is_relative = read_deviation(written, kind.unit if kind else value.units)
    return Scatter(
        key, written, deviation, is_relative, (key, *_in_legs(case, names), *_in_walls(case, key)), kind=kind
    )
