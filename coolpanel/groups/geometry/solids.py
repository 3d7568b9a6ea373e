"""Prisms and lofts, in metres. x runs along the gas flow, y across it, and z toward the gas."""

from dataclasses import dataclass, field, replace
from functools import singledispatch
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from coolpanel.errors import InputError, quote
from coolpanel.groups.concept import Values

if TYPE_CHECKING:
    from coolpanel.inputs.case import Case

X, Y, Z = range(3)


class Circle(NamedTuple):
    centre: tuple[float, float]
    diameter: float


class Band(NamedTuple):
    """Part of a ring about the axis, with the angle that it spans at each radius and that of its middle."""

    inner: float
    outer: float
    inner_angle: float = 2 * np.pi
    outer_angle: float = 2 * np.pi
    middle: float = 0.0
    sides: int = 120  # that stand for each arc in a polygon
    steps: int = 1  # and for each flank, between which its width changes evenly

    @property
    def is_whole(self) -> bool:
        return self.inner_angle == 2 * np.pi

    def arcs(self, sides: int) -> tuple[np.ndarray, np.ndarray]:
        """Points along the inner arc, and back along the outer."""
        shares = np.linspace(-0.5, 0.5, sides + 1)
        inner, outer = self.middle + shares * self.inner_angle, self.middle - shares * self.outer_angle
        return _polar(self.inner, inner), _polar(self.outer, outer)

    def flanks(self) -> tuple[np.ndarray, np.ndarray]:
        """Points from the inner arc's end to the outer's start, and from the outer's end back."""
        radii = np.linspace(self.inner, self.outer, self.steps + 1)
        half = np.linspace(self.inner * self.inner_angle, self.outer * self.outer_angle, self.steps + 1) / (2 * radii)
        return _polar(radii, self.middle + half), _polar(radii, self.middle - half)[::-1]


def _polar(radius: Any, angles: np.ndarray) -> np.ndarray:
    return np.c_[radius * np.cos(angles), radius * np.sin(angles)]


class Frame(NamedTuple):
    """What lies between two rectangles about the axis, each given by half its width and half its height."""

    inner: tuple[float, ...]
    outer: tuple[float, ...]

    @staticmethod
    def loop(half: tuple[float, ...]) -> np.ndarray:
        return np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * half


class Bore(NamedTuple):
    """A round hole along a path of points (x, y, z), from one face of its solid to another."""

    path: np.ndarray
    diameter: float

    def thinned(self, most: int) -> np.ndarray:
        """At most so many points of its path, evenly spread from the first to the last."""
        return self.path[np.linspace(0, len(self.path) - 1, min(len(self.path), most)).round().astype(int)]


Outline = np.ndarray | Circle | Band | Frame
"""A polygon's corners in rows, a circle, a band or a frame, in the two coordinates that are not its solid's axis."""


def rectangle(left: float, bottom: float, width: float, height: float) -> np.ndarray:
    return np.array([(left, bottom), (left + width, bottom), (left + width, bottom + height), (left, bottom + height)])


def along(axis: int, places: Any) -> np.ndarray:
    """The shifts (x, y, z) to these places along one axis."""
    return np.outer(places, np.eye(3)[axis])


def corners(outline: Outline) -> np.ndarray:
    """A circle becomes a polygon of the same area."""
    if isinstance(outline, Band):
        (inner, outer), (out, back) = outline.arcs(outline.sides), outline.flanks()
        return np.concatenate([inner, out[1:-1], outer, back[1:-1]])
    if isinstance(outline, Frame):
        return np.r_[outline.loop(outline.outer)[[0, 1, 2, 3, 0]], outline.loop(outline.inner)[[0, 3, 2, 1, 0]]]
    if not isinstance(outline, Circle):
        return outline
    step = 2 * np.pi / 20
    angles, radius = step * np.arange(20), outline.diameter / 2 * np.sqrt(step / np.sin(step))
    return outline.centre + radius * np.c_[np.cos(angles), np.sin(angles)]


def area(polygon: np.ndarray) -> float:
    u, v = polygon.T
    return float(abs(u @ np.roll(v, 1) - v @ np.roll(u, 1)) / 2)


@dataclass(frozen=True)
class Solid:
    """Outlines at rising places along an axis, joined corner to corner by straight lines."""

    name: str
    part: str  # of the result's mass
    material: str
    density: float
    sections: list[tuple[float, Outline]]
    axis: int = X
    copies: np.ndarray = field(default_factory=lambda: np.zeros((1, 3)))  # the shift of each
    bores: list[Bore] = field(default_factory=list)
    turns: tuple[float, ...] = (0.0,)  # each copy stands again at each of these angles about the x axis

    @property
    def layer(self) -> str:
        """A member and its share on the edge are of one layer."""
        return self.name.partition(",")[0]

    @property
    def is_lengthwise(self) -> bool:
        """Whether it runs along the flow in one piece."""
        return self.axis == X and not self.copies[:, X].any()

    @property
    def rings(self) -> np.ndarray:
        """The corners in space, as (section, corner, coordinate)."""
        return np.array([np.insert(corners(outline), self.axis, place, axis=1) for place, outline in self.sections])

    @property
    def faces(self) -> int:
        return len(self.copies) * len(self.turns) * (len(self.sections) - 1) * len(corners(self.sections[0][1]))

    @property
    def volume(self) -> float:
        """Of one copy. The area is quadratic between two sections, so Simpson's rule is exact."""
        places, polygons = [place for place, _ in self.sections], [corners(each) for _, each in self.sections]
        spans = zip(np.diff(places), polygons, polygons[1:], strict=False)
        whole = sum(length * (area(a) + 4 * area((a + b) / 2) + area(b)) / 6 for length, a, b in spans)
        lengths = [(np.linalg.norm(np.diff(path, axis=0), axis=1).sum(), bore) for path, bore in self.bores]
        return float(whole - sum(np.pi / 4 * bore**2 * length for length, bore in lengths))

    @property
    def mass(self) -> float:
        """Of all the copies."""
        return self.density * self.volume * len(self.copies) * len(self.turns)

    def between(self, start: float, end: float) -> list[tuple[float, Outline]]:
        """Its sections from one place to another along its axis, if they are polygons or whole rings."""
        places = np.array([place for place, _ in self.sections])

        def at(place: float) -> Outline:
            later = int(np.clip(places.searchsorted(place), 1, len(places) - 1))
            (x0, a), (x1, b) = self.sections[later - 1 : later + 1]
            mixed = np.asarray(a) + (place - x0) / (x1 - x0) * (np.asarray(b) - np.asarray(a))
            return a._replace(inner=mixed[0], outer=mixed[1]) if isinstance(a, Band) else mixed

        return [(x, at(x)) for x in (start, *places[(start + 1e-9 < places) & (places < end - 1e-9)], end)]

    def moved(self, shift: object) -> "Solid":
        return replace(self, copies=self.copies + shift)


@dataclass
class Geometry:
    """A panel, or a strip of its whole length."""

    length: float
    width: float
    solids: list[Solid] = field(default_factory=list)
    allowances: list[tuple[str, str, float]] = field(default_factory=list)
    """What is weighed but is not among the solids: its part, what it is, and its mass per area."""
    notes: list[str] = field(default_factory=list)
    """What a reader of the solids should know."""
    is_strip: bool = False
    is_round: bool = False  # about the x axis. Its width is then its area over its length.
    gap: float = 0.0  # the most by which its polygons part where two solids touch along a curve

    @property
    def faces(self) -> int:
        return sum(solid.faces for solid in self.solids)

    def mass(self, part: str) -> float:
        """Of a part's solids, per area."""
        return sum(solid.mass for solid in self.solids if solid.part == part) / (self.length * self.width)


@dataclass(frozen=True)
class Extent:
    """How much of a panel to describe."""

    passages: int | None = None  # the most across it; by default all
    offsets: bool = True  # whether offset fins come strip by strip, or as if they were plain


@singledispatch
def geometry(case: "Case", values: Values, extent: Extent) -> Geometry:
    """The solids of a design. A concept gives its own with `@geometry.register`."""
    raise InputError(
        f"concept: {quote(case.concept)} describes no solids. Its plug-in can register them with "
        "coolpanel.groups.geometry.geometry.register."
    )
