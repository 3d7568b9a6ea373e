"""Keys of a flight condition that do less than their names suggest."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from coolpanel.errors import match
from coolpanel.inputs.sections.schema import Causes
from coolpanel.inputs.settings import FLOW_KEYS
from coolpanel.inputs.table import Table
from coolpanel.properties import cones
from coolpanel.properties.shocks import Stream

if TYPE_CHECKING:
    from coolpanel.inputs.case import Case

_SHAPES = ("turns", "cone")  # the keys of a freestream that give it a shock


def _own_legs(case: Any) -> Iterator[tuple[str, Any, Any]]:
    """Each leg that has a freestream: its prefix, its table as it was written, and the leg whole."""
    for (prefix, leg), own in zip(case.legs.items(), (case.mission or {}).values(), strict=False):
        if getattr(leg, "freestream", None):
            yield prefix, own, leg


def _others(prefixes: list[str]) -> str:
    return f" The same holds for {len(prefixes) - 1} more legs." * (len(prefixes) > 1)


def _detached(case: "Case", key: str) -> tuple[dict[str, str], int]:
    """Why each leg's shock is detached, and how many legs have this key, which is `turns` or `cone`."""
    streams = {prefix: leg.freestream for prefix, leg in case.legs.items() if getattr(leg, "freestream", None)}
    turned = {prefix: stream for prefix, stream in streams.items() if getattr(stream, key) and not any(stream.gaps())}
    if key == "cone" and turned:  # all at once, which takes little longer than one
        ahead = Stream(*np.array([stream.ahead for stream in turned.values()]).T)
        causes = cones.detachments(ahead, np.array([stream.cone for stream in turned.values()]))
    else:
        causes = [stream.detached for stream in turned.values()]
    return {prefix: cause for prefix, cause in zip(turned, causes, strict=True) if cause}, len(turned)


def detached_shocks(case: "Case") -> Causes:
    """A flight passes through speeds too low for its shocks. Turns or a cone that fit no leg are a mistake."""
    for key in _SHAPES:
        causes, turned = _detached(case, key)
        if causes and len(causes) == turned:
            yield next((f"{prefix}.freestream.{key}", cause) for prefix, cause in causes.items())


def misplaced_mach(case: "Case") -> Iterator[str]:
    """A leg's `mach` is only flutter's, so by itself it leaves the heating at the Mach number of [load]."""
    shared = getattr(getattr(case.load, "freestream", None), "mach", None)
    for prefix, own, leg in _own_legs(case):
        if getattr(own, "mach", None) and leg.freestream.mach == shared != own.mach:
            yield (
                f"{prefix}.mach: this is only flutter's Mach number, and the heating would stay at "
                f"load.freestream.mach, which is {shared:g}. For the flight's, write freestream.mach, in a leg or as a "
                "column's heading."
            )
            return


def doubts(case: "Case") -> Iterator[str]:
    shared = getattr(case.load, "freestream", None)
    for key in _SHAPES:
        if causes := _detached(case, key)[0]:
            prefix, cause = next(iter(causes.items()))
            yield (
                f"{prefix}.freestream.{key}: {cause}. The strongest attached shock stands in, or none in subsonic "
                f"flow, so the pressure there is low.{_others(list(causes))}"
            )
    if not shared:
        return
    if shared.mach and getattr(case.load, "mach", None) not in (None, shared.mach):
        yield f"load.mach: this is only flutter's. The heating follows load.freestream.mach, which is {shared.mach:g}."
    legs = list(_own_legs(case))
    given = [(prefix, leg.freestream.pressure) for prefix, own, leg in legs if own.pressure]
    if found := [prefix for prefix, pressure in given if pressure and pressure == shared.pressure]:
        cause = "this only loads the wall. The heating follows load.freestream.pressure."
        yield f"{found[0]}.pressure: {cause}{_others(found)}"
    for key in (*_SHAPES, "run_length", "boundary_layer", "heat_transfer_factor"):
        lost = [
            p
            for p, _, leg in legs
            if not leg.freestream.given(key) and getattr(leg.freestream, key) != getattr(shared, key)
        ]
        if lost:
            yield (
                f"load.freestream.{key}: not used in {lost[0]}, whose own freestream replaces the whole table. "
                f"Give it there too.{_others(lost)}"
            )


def is_shadowed(case: "Case", key: str) -> bool:
    """Whether every leg of the mission has its own value for a key, or is heated in a way that has no use for it."""
    written, _, rest = key.partition(".")
    table = getattr(case, match(written, case.keys()) or "", None)
    if not case.mission or not isinstance(table, Table) or not (name := match(rest.split(".")[0], table.keys())):
        return False
    for leg, whole in zip(case.mission.values(), case.legs.values(), strict=True):
        own = getattr(leg, match(written, leg.keys()) or "", None) or leg
        if own.keys().get(name) != table.keys()[name]:
            return False
        is_replaced = any(map(own.given, FLOW_KEYS if name in FLOW_KEYS else [name]))
        if not is_replaced and (written != "load" or getattr(whole, name) is not None):
            return False
    return True
