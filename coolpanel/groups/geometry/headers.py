"""A channel liner that can be built and piped: with a header and its ports at each end.

The back of the wall stops short of each end, and a box closes over the gap. The webs run on through it and tie it.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from coolpanel.groups.concept import Values
from coolpanel.groups.geometry import rings, walls
from coolpanel.groups.geometry.solids import Band, Bore, Circle, Extent, Geometry, Outline, rectangle
from coolpanel.groups.geometry.stack import Stack
from coolpanel.properties.materials import Material

PART = "headers"
_VELOCITY_HEAD = 0.005  # in a port, over the pressure there
_DEEPER, _LONGEST = 1.25, 0.2  # a header's depth over its port's bore, and its most length over the wall's


@dataclass(frozen=True)
class _Header:
    name: str
    is_far: bool  # from the upstream edge
    ports: int
    bore: float
    length: float  # along the wall
    plate: float

    @property
    def depth(self) -> float:
        return _DEEPER * self.bore


def _sized(case: Any, values: Values, metal: Material, station: int) -> _Header:
    """Its plates are beams, clamped at both ends, under the factored supply pressure: t = l √(p / 2σ)."""

    def at(name: str) -> float:
        return float(np.ravel(values[name])[station])

    ports, length, height = case.manifolds.ports if case.manifolds else 1, case.panel.length, at("channels_height")
    flow = values["coolant_flow"] * length * values["panel_width"] / ports
    flux = np.sqrt(2 * _VELOCITY_HEAD * at("coolant_pressure") * at("coolant_density"))
    bore = min(max(np.sqrt(4 / np.pi * flow / flux), 2 * height), 0.5 * values["panel_width"] / ports)
    run = min(max(bore / 2, 2 * height), _LONGEST * length)
    load = case.limits.safety_factor * values["inlet_pressure"] / metal.warm_strength(at("coolant_temperature"))
    plate = max(max(_DEEPER * bore, run) * np.sqrt(load / 2), at("channels_face_thickness"))
    is_far = at("distance") > length / 2
    return _Header("outlet" if station else "inlet", is_far, ports, float(bore), run, min(plate, _LONGEST * length))


class _Builder:
    """Distances are inward from the header's own end of the wall."""

    def __init__(self, stack: Stack, header: _Header, metal: Material) -> None:
        self.stack, self.header, self.metal = stack, header, metal

    def _x(self, distances: Any) -> np.ndarray:
        return np.sort(self.stack.length - np.array(distances) if self.header.is_far else distances)

    def places(self, start: float, end: float) -> np.ndarray:
        """With the stations between, at which the wall's own solids bend."""
        (low, high), x = self._x([start, end]), self.stack.x
        return np.r_[low, x[(low + 1e-6 < x) & (x < high - 1e-6)], high]

    def at(self, size: Any, places: np.ndarray) -> np.ndarray:
        return np.interp(places, self.stack.x, size + 0 * self.stack.x)

    def add(
        self, name: str, span: tuple[float, float], outline: Callable[..., Outline], *sizes: Any, **more: Any
    ) -> None:
        places = self.places(*span)
        places = places if any(np.ndim(size) for size in sizes) else places[[0, -1]]
        rows = zip(places, *(self.at(size, places) for size in sizes), strict=True)
        sections = [(x, outline(*each)) for x, *each in rows]
        self.stack.add(f"{self.header.name} {name}", PART, self.metal, sections, **more)

    def end_plate(self, outline: Outline, centres: list[tuple[float, float]]) -> None:
        """With its ports, which run along the wall's axis."""
        bore, plate = self.header.bore, self.header.plate

        def hole(centre: tuple[float, float], span: tuple[float, float]) -> Bore:
            return Bore(np.array([(x, *centre) for x in self._x(span)]), bore)

        self.add("end plate", (-plate, 0), lambda: outline, bores=[hole(each, (-plate, 0)) for each in centres])
        span, outside = (-plate - 2 * bore, -plate), bore + min(2 * plate, 0.4 * bore)
        for centre in centres:
            self.add("port", span, lambda centre=centre: Circle(centre, outside), bores=[hole(centre, span)])


def _flat(build: _Builder) -> None:
    stack, header = build.stack, build.header
    plate, run, bottom = header.plate, header.length, -header.depth - header.plate
    left, width = stack.across(0.0), stack.width * stack.spread
    y, wide, top = (build.at(size, build.places(-plate, 0))[0] for size in (left, width, stack.top))
    centres = [(y + wide * (n + 0.5) / header.ports, -header.depth / 2) for n in range(header.ports)]
    build.end_plate(rectangle(y - plate, bottom, wide + 2 * plate, top - bottom), centres)
    build.add("lid", (0, run), rectangle, left, bottom, width, plate)
    build.add("wall", (run, run + plate), rectangle, left, bottom, width, -bottom)
    for side in (left - plate, left + width):
        build.add("side", (0, run + plate), rectangle, side, bottom, plate, stack.top - bottom)


def _round(build: _Builder) -> None:
    header, (inside, _, _, outside) = build.header, rings.radii(build.stack)
    plate, run = header.plate, header.length
    lid = build.at(outside, build.places(0, run + plate)).max() + header.depth
    angles, radius = 2 * np.pi * np.arange(header.ports) / header.ports, lid - header.depth / 2
    centres = [(radius * np.cos(angle), radius * np.sin(angle)) for angle in angles]
    build.end_plate(Band(build.at(inside, build.places(-plate, 0))[0], lid + plate), centres)
    build.add("lid", (0, run), Band, lid, lid + plate)
    build.add("wall", (run, run + plate), Band, outside, lid + plate)


def has_headers(case: Any) -> bool:
    return case.concept == "channel"


def liner(case: Any, values: Values) -> Geometry:
    """The wall alone, with no coating, beams or seals. `values` should have the highest flow and pressure."""
    stack, is_round = Stack(case, values, Extent()), "wall_diameter" in values
    if is_round:
        stack.geometry = rings.liner_and_jacket(case, values, Extent())
    else:
        walls.channels(stack, case.channels.material)
    metal, found = case.jacket if is_round else case.channels.material, stack.geometry
    headers = [_sized(case, values, metal, station) for station in (0, -1)]
    near, far = (each.length for each in sorted(headers, key=lambda each: each.is_far))
    found.allowances = []
    found.solids = [
        replace(x, sections=x.between(near, stack.length - far)) if x.name in ("cold face", "jacket") else x
        for x in found.solids
        if x.part != "coating"
    ]
    for header in headers:
        (_round if is_round else _flat)(_Builder(stack, header, metal))
    bores = " and ".join(f"{1e3 * each.bore:.3g} mm at the {each.name}" for each in headers)
    stack.note(
        f"The ports' bores are {bores}. The headers weigh {found.mass(PART) * found.length * found.width:.3g} kg. "
        "They are a first sizing, which the result neither weighs nor checks."
    )
    return found
