"""The values that a case file could give a key, for numbers that reach a model by another way."""

from collections.abc import Callable
from pathlib import Path

from coolpanel.inputs.table import Key, Reading


def allows(kind: Key | None, value: float) -> bool:
    """A number with no key of its own, such as a material's property, need only be positive."""
    if kind is None:
        return value > 0
    reading = Reading(Path())
    with reading.at():
        kind.read(f"{float(value)!r} {kind.unit}", reading)
    return not reading.mistakes


def furthest(is_allowed: Callable[[float], bool], good: float, far: float) -> float:
    """By bisection, from a value that is allowed."""
    if is_allowed(far):
        return far
    for _ in range(60):
        middle = (good + far) / 2
        good, far = (middle, far) if is_allowed(middle) else (good, middle)
    return good
