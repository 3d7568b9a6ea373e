"""The kinds of key from which a concept writes its schema."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any

from coolpanel import plugins
from coolpanel.errors import match, quote, suggest
from coolpanel.inputs import units
from coolpanel.inputs.files import profiles, references
from coolpanel.inputs.files.profiles import read_reference
from coolpanel.inputs.table import BAD, REQUIRED, Key, KeyField, Reading, if_a_table
from coolpanel.numerics.number import Number

MAX_POINTS = 50  # at which a graded size is free

# Far beyond any panel: past these a value is a slip of the unit, and would only overflow.
_PLAUSIBLE = {"m": (1e-8, 1e3), "K": (1.0, 1e5), "Pa": (1e-3, 1e13), "W/m**2": (1e-6, 1e11), "1/s": (1e-12, 1e30)}


@dataclass(frozen=True)
class Size:
    """A size that the optimiser may choose between its bounds. It is fixed when they are equal."""

    lower: float
    upper: float
    start: float

    @property
    def key(self) -> str:
        """Of a fixed size, the case key that gave it."""
        return getattr(self.start, "key", "") if not self.is_free else ""

    @property
    def is_free(self) -> bool:
        return self.lower < self.upper


@dataclass(frozen=True)
class Graded(Size):
    """A size that varies along the gas flow, linearly between its points. As a `Size` it spans them all."""

    points: tuple[Size, ...]
    positions: tuple[float, ...] = ()  # from the upstream edge; left out, the points are spread evenly from end to end

    @classmethod
    def of(cls, points: Sequence[Size], positions: tuple[float, ...] = ()) -> "Graded":
        lower, upper = min(each.lower for each in points), max(each.upper for each in points)
        return cls(lower, upper, sum(each.start for each in points) / len(points), tuple(points), positions)

    @property
    def is_free(self) -> bool:
        return self.points[0].is_free


@dataclass(frozen=True)
class Options:
    """The alternatives of a key written as a list."""

    values: tuple[object, ...]


@dataclass(frozen=True)
class Profile:
    """A load against distance from the panel's upstream edge: linear between points, level beyond them."""

    positions: tuple[float, ...]
    values: tuple[float, ...]


def measure(
    raw: object,
    reading: Reading,
    unit: str,
    least: float | None = None,
    most: float = math.inf,
    difference: bool = False,
) -> float:
    """One quantity in SI. It must be positive, unless `least` says how low it may go."""
    value, written = units.to_si(raw, unit, difference)
    if unit not in ("", "s"):
        reading.units.append(written)
    if least is None and value <= 0:
        raise ValueError(f"{quote(raw)} must be {'above absolute zero' if unit == 'K' else 'positive'}")
    if least is not None and value < least:
        raise ValueError(f"{quote(raw)} must be at least {least:g} {unit}".strip())
    if value > most:
        raise ValueError(f"{quote(raw)} must be at most {most:g} {unit}".strip())
    smallest, largest = _PLAUSIBLE.get(unit, (1e-12, 1e12))
    if abs(value) > largest or (least is None and value < smallest):
        raise ValueError(f"{quote(raw)} is outside the range of {smallest:g} to {largest:g} {unit}; check its unit")
    return Number(value, ".".join(reading.path), unit)


def _kind(unit: str) -> str:
    return units.KINDS.get(unit, (f"a quantity in {unit}",))[0]


def quantity(unit: str, description: str, default: Any = REQUIRED, **bounds: Any) -> KeyField:
    json = {"type": "string" if unit else ["number", "string"]}
    return Key(description, default, _kind(unit), partial(measure, unit=unit, **bounds), unit, json=json).field()


def limit(unit: str, description: str, default: Any = True, **bounds: Any) -> KeyField:
    """A value, or false to lift the limit. True stands for the default that the description gives."""

    def read(raw: object, reading: Reading) -> float | bool:
        if raw is True and default is False:
            raise ValueError("this limit has no default: give its value")
        if isinstance(raw, bool) and (not raw or default is True):
            return raw
        return measure(default if raw is True else raw, reading, unit, **bounds)

    return Key(description, default, f"{_kind(unit)}, or false", read, unit).field()


def size(
    description: str,
    lower: object,
    start: object,
    upper: Any,
    unit: str = "m",
    optional: bool = False,
    graded: bool = False,
    **bounds: Any,
) -> KeyField:
    """Fixed, or free in a range; left out, it is free from `lower` to `upper`, or absent if optional.

    One that is `graded` may also vary along the flow.
    """
    default, read_level = (
        None if optional else {"min": lower, "max": upper},
        size_reader(lower, start, upper, unit, **bounds),
    )

    def read(raw: Any, reading: Reading) -> Size:
        points = match("points", raw) if isinstance(raw, dict) else None
        if (is_file := isinstance(raw, dict) and match("file", raw)) and graded:
            raw = read_reference(raw, reading, unit)
        if not graded and (points or is_file or (isinstance(raw, list) and raw and isinstance(raw[0], list))):
            raise ValueError("this size cannot vary along the flow: give one value, or { min, max }")
        if graded and isinstance(raw, list):
            positions, values = pairs(raw, reading, "m", unit, **bounds)
            return Graded.of([Size(value, value, value) for value in values], positions)
        if not points:
            return read_level(raw, reading)
        level = read_level({key: value for key, value in raw.items() if key != points}, reading)
        with reading.at("points"):
            return Graded.of(_whole_number(raw[points], 2, MAX_POINTS) * [level])
        return BAD

    form = "{ min, max, start, points }, { file } or [position, value] pairs" if graded else "or { min, max, start }"
    json = if_a_table(["min", "max", "start", *["points", *references.KEYS, *profiles.KEYS] * graded])
    return Key(description, default, f"{_kind(unit)}, {form}", read, unit, json=json).field()


def _whole_number(raw: object, least: int, most: int) -> int:
    number = units.to_si(raw, "")[0]
    if number != int(number) or not least <= number <= most:
        raise ValueError(f"{quote(raw)} is not a whole number from {least} to the limit of {most}")
    return int(number)


def size_reader(
    lower: object, start: object, upper: object, unit: str, **bounds: Any
) -> Callable[[object, Reading], Size]:
    usual = {"min": lower, "max": upper}

    def read(raw: object, reading: Reading) -> Size:
        if not isinstance(raw, dict):
            return Size(*3 * [measure(raw, reading, unit, **bounds)])
        written = reading.known(raw, ["min", "max", "start"])
        defaults = {"min": lower, "max": upper, "start": start}
        values = {name: units.to_si(value, unit)[0] for name, value in defaults.items()}
        for name, value in written.items():
            values[name] = BAD
            with reading.at(name):
                values[name] = measure(value, reading, unit, **bounds)
        low, high = values["min"], values["max"]
        if all(
            end in written and units.to_si(written[end], unit)[1].reciprocal for end in usual
        ):  # fins per inch run the other way
            low, high = sorted([low, high])
        if low > high:
            ends = usual | written
            raise ValueError(f"min ({ends['min']}) is above max ({ends['max']})")
        if "start" not in written and raw != usual:
            return Size(low, high, math.sqrt(low * high) if low > 0 else (low + high) / 2)
        if not low <= values["start"] <= high:
            raise ValueError(f"start ({written['start']}) lies outside min and max")
        return Size(low, high, values["start"])

    return read


def choosable(read_one: Callable[[object, Reading], object]) -> Callable[[object, Reading], object]:
    """Let a key be a list of alternatives, among which the optimiser chooses."""

    def read(raw: object, reading: Reading) -> Any:
        if not isinstance(raw, list):
            return read_one(raw, reading)
        if not 1 <= len(raw) <= 100:
            raise ValueError("a list of alternatives needs from 1 to 100 entries")
        values: list[object] = []
        for entry in raw:
            with reading.at():
                values.append(read_one(entry, reading))
        if len(values) < len(raw) or any(value is BAD for value in values):
            return BAD
        unique = [value for i, value in enumerate(values) if value not in values[:i]]
        return Options(tuple(unique)) if len(unique) > 1 else unique[0]

    return read


def named(description: str, *names: str, default: object = None, choose: bool = True) -> KeyField:
    """One of some names, by default the first."""

    def read(raw: object, reading: Reading) -> str:
        if found := match(str(raw), names):
            return found
        raise ValueError(f"unknown choice {quote(raw)}. {suggest(str(raw), names)}")

    form = " or ".join(f'"{name}"' for name in names)
    one = {"enum": list(names)}
    json, reader = ({"anyOf": [one, {"type": "array", "items": one}]}, choosable(read)) if choose else (one, read)
    return Key(description, default or names[0], form, reader, is_choice=choose, json=json).field()


def whole(description: str, default: object, least: int, most: int, choose: bool = False) -> KeyField:
    def read_one(raw: object, reading: Reading) -> int:
        return _whole_number(raw, least, most)

    def read(raw: object, reading: Reading) -> Any:
        if isinstance(raw, dict):
            ends = {"min": least, "max": most} | reading.known(raw, ["min", "max"])
            raw = list(range(read_one(ends["min"], reading), read_one(ends["max"], reading) + 1))
            if not raw:
                raise ValueError(f"min ({ends['min']}) is above max ({ends['max']})")
        return choosable(read_one)(raw, reading)

    return Key(
        description, default, f"a whole number from {least} to {most}", read if choose else read_one, is_choice=choose
    ).field()


def flag(description: str, default: bool = False) -> KeyField:
    def read(raw: object, reading: Reading) -> bool:
        if not isinstance(raw, bool):
            raise ValueError(f"expected true or false, not {quote(raw)}")
        return raw

    return Key(description, default, "true or false", read, json={"type": "boolean"}).field()


def text(description: str, default: object = REQUIRED) -> KeyField:
    def read(raw: object, reading: Reading) -> str:
        if isinstance(raw, dict | list) or len(str(raw)) > 1000:
            raise ValueError(f"expected text of at most 1000 characters, not {quote(raw)}")
        return str(raw)

    return Key(description, default, "text", read).field()


def plugin(kind: str, description: str, default: Any = REQUIRED) -> KeyField:
    """The name of something in the registry, which is not loaded until it is needed."""
    return Key(
        description, default, "a name from `coolpanel list`", lambda raw, _: plugins.find(kind, str(raw)).name
    ).field()


def pairs(raw: list[Any], reading: Reading, first: str, second: str, **bounds: Any) -> tuple[tuple[float, ...], ...]:
    """Two columns from a list of pairs, sorted by the first, in which no value may stand twice."""
    if len(raw) < 2 or not all(isinstance(row, list) and len(row) == 2 for row in raw):
        raise ValueError(f"expected two or more pairs of {_kind(first)} and {_kind(second)}")
    least = None if first == "K" else -1e3
    rows = [(measure(x, reading, first, least), measure(y, reading, second, **bounds)) for x, y in raw]
    xs, ys = zip(*sorted(rows), strict=True)
    if repeated := [a for a, b in pairwise(xs) if a == b]:
        raise ValueError(f"{repeated[0]:g} {first} stands twice. For a step, move one of them a little")
    return xs, ys


def profile(unit: str, description: str, level_as_number: bool = False, **bounds: Any) -> KeyField:
    """A load that may vary along the panel. One that does not is a `Profile` too, unless `level_as_number`."""

    def read(raw: object, reading: Reading) -> Profile | float:
        if isinstance(raw, dict):
            raw = read_reference(raw, reading, unit)
        if isinstance(raw, list):
            return Profile(*pairs(raw, reading, "m", unit, **bounds))
        level = measure(raw, reading, unit, **bounds)
        return level if level_as_number else Profile((0.0,), (level,))

    json = if_a_table([*references.KEYS, *profiles.KEYS])
    return Key(
        description, None, f"{_kind(unit)}, {{ file }} or [position, value] pairs", read, unit, json=json
    ).field()
