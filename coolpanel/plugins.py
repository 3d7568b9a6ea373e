"""The registry of concepts, components and the other `KINDS`: entry points, loaded when named.

The built-in components are in `catalogue`. The rest are declared in pyproject.toml, exactly as a plug-in's are.
"""

import tomllib
from functools import cache
from importlib.metadata import Distribution, EntryPoint, entry_points
from pathlib import Path
from typing import Any

from coolpanel.catalogue import REGISTERED
from coolpanel.errors import fold, match, quote, respelt, suggest

KINDS = ("concepts", "components", "materials", "fluids", "drivers", "load_sources")


class PluginError(ValueError):
    """A name that nothing provides, or a plug-in that cannot be loaded."""


_installed = cache(entry_points)


@cache
def _name_of(distribution: Distribution) -> str:
    return distribution.name


def package(point: EntryPoint) -> str:
    return (
        _name_of(point.dist) if point.dist else "coolpanel" if point.module.startswith("coolpanel.") else point.module
    )


def built_in(kind: str) -> dict[str, EntryPoint]:
    """Coolpanel's own names of one kind, whatever else is installed."""
    if kind == "components":
        return {name: EntryPoint(name, place, "coolpanel.components") for name, place in REGISTERED.items()}
    points = _installed().select(group=f"coolpanel.{kind}")
    return {point.name: point for point in points if package(point) == "coolpanel"}


@cache
def _reserved(kind: str) -> set[str]:
    names = tomllib.loads(Path(__file__).with_name("reserved.toml").read_text(encoding="utf-8"))
    return {fold(name) for name in names.get(kind, ())}


@cache
def available(kind: str) -> dict[str, EntryPoint]:
    """Every name of one kind.

    A plug-in cannot take a name that release 0.1 had. It keeps any other, so that a name which coolpanel gains later
    does not move the plug-in's results.
    """
    own = {fold(name): point for name, point in built_in(kind).items()}
    points = sorted(_installed().select(group=f"coolpanel.{kind}"), key=package)
    others: dict[str, EntryPoint] = {}
    for point in points:
        if package(point) != "coolpanel" and fold(point.name) not in _reserved(kind):
            others.setdefault(fold(point.name), point)
    return {point.name: point for point in (own | others).values()}


def find(kind: str, name: str) -> EntryPoint:
    points = available(kind)
    if found := name if name in points else match(name, points):
        return points[found]
    is_substance = kind in ("materials", "fluids")
    offer = (
        respelt(name, points).strip() or "`coolpanel list` names them all." if is_substance else suggest(name, points)
    )
    raise PluginError(f"unknown {kind[:-1]} {quote(name)}. {offer}")


@cache
def load(kind: str, name: str) -> Any:
    point = find(kind, name)
    try:
        return point.load()
    except (Exception, SystemExit) as error:  # anything at all can go wrong in other people's code
        raise PluginError(
            f"the {kind[:-1]} '{point.name}' from {package(point)} failed to load: {type(error).__name__}: {error}"
        ) from error


def fault(kind: str, name: str) -> str:
    """Why a plug-in from another package cannot be loaded, or nothing if it can."""
    try:
        if package(find(kind, name)) != "coolpanel":
            load(kind, name)
    except PluginError as error:
        return str(error)
    return ""
