"""Settings that hold numbers of the case, such as a material with a given strength, made to follow their inputs."""

import copy
from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any

from coolpanel.numerics.dual import Value
from coolpanel.numerics.number import Number
from coolpanel.properties.materials import Curve, Material

Binder = Callable[[Callable[[Number], Value]], Any]
"""Makes a setting again, given a way to read the present value of each number in it."""


@dataclass(frozen=True)
class ScaledCurve:
    """A material's curve times a factor."""

    curve: Any
    factor: Value

    def __call__(self, *arguments: Value) -> Value:
        return self.factor * self.curve(*arguments)

    @property
    def values(self) -> tuple[Value, ...]:
        return tuple(self.factor * value for value in self.curve.values)

    def __getattr__(self, name: str) -> Any:
        if name == "curve":  # while it is being copied
            raise AttributeError(name)
        return getattr(self.curve, name)


def binder(setting: Any) -> Binder | None:
    """None for a setting with no number of the case in it. A table against temperature is bound by one factor."""
    if isinstance(setting, Number):
        return (lambda read: read(setting)) if setting.key else None
    if isinstance(setting, Curve) and len(setting.values) > 1:
        factor = Number(1.0, getattr(setting.values[0], "key", ""))
        return (lambda read: ScaledCurve(setting, read(factor))) if factor.key else None
    if type(setting) is tuple and len(setting) == 1 and (inner := binder(setting[0])):
        return lambda read: (inner(read),)
    if type(setting) is dict:
        parts = setting
    elif is_dataclass(setting) and not isinstance(setting, type):
        parts = {each.name: getattr(setting, each.name) for each in fields(setting) if each.init}
    else:
        return None
    live = {name: found for name, part in parts.items() if (found := binder(part))}
    return (lambda read: _with(setting, {name: each(read) for name, each in live.items()})) if live else None


def _with(whole: Any, parts: dict[str, Any]) -> Any:
    if type(whole) is dict:
        return whole | parts
    if isinstance(whole, Material):
        return replace(whole, **parts)
    copied = copy.copy(whole)  # with its caches, such as a fluid's tables
    for name, part in parts.items():
        object.__setattr__(copied, name, part)
    return copied


def numbers_in(setting: object) -> list[Number]:
    return numbers_read_by(bind) if (bind := binder(setting)) else []


def numbers_read_by(bind: Binder) -> list[Number]:
    found: list[Number] = []

    def note(number: Number) -> Number:
        found.append(number)
        return number

    bind(note)
    return found
