"""The [vessel] table of a vascular panel: its bore and its path."""

import math
from typing import Any

from coolpanel.errors import quote
from coolpanel.groups.plan import Plan, Scale
from coolpanel.inputs import keys
from coolpanel.inputs.keys import Size
from coolpanel.inputs.sections.schema import Causes
from coolpanel.inputs.table import BAD, Key, KeyField, Reading, Table, rule

_REACH = 1.5  # a control point may lie beyond its lane, since a B-spline passes inside its points
_FIRST_CYCLES, _FIRST_SWING = 2.25, 0.7  # of the wave from which a spline starts
_read_swing = keys.size_reader(-_REACH, 0.0, _REACH, "", least=-10.0, most=10.0)


def _read_route(raw: object, reading: Reading) -> dict[int, Size]:
    if not isinstance(raw, dict | list):
        raise ValueError(f"expected a list of control points, or a table of them by number, not {quote(raw)}")
    route: dict[Any, Any] = {}
    for number, swing in raw.items() if isinstance(raw, dict) else enumerate(raw, 1):
        with reading.at(str(number)):
            if not str(number).isdecimal() or len(str(number)) > 6:
                raise ValueError("a control point goes by its number, from 1")
            route[int(number)] = BAD
            route[int(number)] = _read_swing(swing, reading)
    return route


def _cycles(description: str, start: float) -> KeyField:
    return keys.size(f"the sinusoid's cycles {description}", 0.0, start, 12.0, "", least=0.0, most=100.0)


class Vessel(Table):
    diameter: Size = keys.size("a vessel's bore", "0.5 mm", "1 mm", "1.5 mm")
    count: int = keys.whole("vessels side by side, each in its own lane", 1, 1, 12, choose=True)
    path: str = keys.named("the paper's sinusoid, alike in every lane, or a spline for each", "sinusoid", "spline")
    amplitude: Size = keys.size(
        "the sinusoid's scale, over half a lane's width", 0.0, 0.6, 1.0, "", least=0.0, most=10.0
    )
    a: Size = keys.size("the weight of its growing wave against its fading one", 0.5, 1.0, 2.0, "")
    b: Size = _cycles("that grow toward the trailing edge", 0.0)
    c: Size = _cycles("that fade from the leading edge", 0.0)
    d: Size = _cycles("of steady height", 2.25)
    control_points: int = keys.whole("a spline's control points for each vessel", 24, 4, 200)
    route: dict[int, Size] | None = Key(
        "each control point's offset over half a lane's width, from the leading edge, vessel by vessel",
        None,
        "a list of sizes, or a table of them by number; those left out are free",
        _read_route,
    ).field()

    def idle(self) -> dict[str, str]:
        if self.path == "spline":
            return dict.fromkeys(("amplitude", *"abcd"), "the path is a spline")
        return dict.fromkeys(("control_points", "route"), "the path is a sinusoid")

    @rule
    def route_fits(self) -> Causes:
        most = self.count * self.control_points
        if self.path == "spline" and (beyond := [number for number in self.route or {} if not 1 <= number <= most]):
            yield (f"route.{beyond[0]}", f"the control points run from 1 to {most}, which is count × control_points")

    def wire(self, plan: Plan) -> None:
        plan.add("path.route", f"{self.path}_path", "", control_points=self.control_points)
        if self.path == "spline":
            sizes = {}
            for number in range(1, self.count * self.control_points + 1):
                place = ((number - 1) % self.control_points - 1) / (self.control_points - 3)
                free = Size(-_REACH, _REACH, _FIRST_SWING * math.sin(2 * math.pi * _FIRST_CYCLES * place))
                sizes[f"vessel.route.{number}"] = (self.route or {}).get(number, free)
            plan.sizes["vessel_route"] = Scale(sizes, "", "vessel.route")
