"""A leading edge's section as plain data, for its drawing, its solids and its finite elements.

The nose points along +y, and an angle is measured from there.
"""

from dataclasses import asdict, dataclass, replace
from itertools import pairwise, zip_longest
from typing import Any, Self

import numpy as np

from coolpanel.groups.concept import Values
from coolpanel.groups.drawing import Drawing

AROUND = "around_"  # leads the name of a variable in every sector, where a view has only the stagnation line's
CHORD = np.pi / 96  # the widest angle that one straight side of an outline spans


def arc(radius: float, start: float, end: float, sides: int | None = None) -> np.ndarray:
    angles = np.linspace(start, end, 1 + (sides or int(np.ceil(abs(end - start) / CHORD))))
    return radius * np.c_[np.sin(angles), np.cos(angles)]


def half_ring(outer: float, inner: float) -> np.ndarray:
    return np.r_[arc(outer, -np.pi / 2, np.pi / 2), arc(inner, np.pi / 2, -np.pi / 2)]


@dataclass(frozen=True)
class Nose:
    """Any of its sizes may be a row along the span, if that is graded."""

    radius: Any
    width: Any
    height: Any
    face_thickness: Any
    web_thickness: Any
    web_tip_thickness: Any
    coating: Any = 0.0

    @classmethod
    def of(cls, values: Values) -> Self:
        sizes = (values[f"channels_{name}"] for name in ("width", "height", "face_thickness", "web_thickness", "tip"))
        return replace(cls(values["edge_radius"], *sizes), coating=values.get("coating_thickness", 0.0))

    @property
    def sizes(self) -> dict[str, Any]:
        """Of the metal."""
        return {name: size for name, size in asdict(self).items() if name != "coating"}

    @property
    def radii(self) -> tuple[float, float, float]:
        """Of the channels' roof and floor, and of the inside."""
        roof = self.radius - self.face_thickness
        return roof, roof - self.height, roof - self.height - self.face_thickness

    @property
    def count(self) -> float:
        """Of its channels, which the model does not hold to a whole number."""
        return float(np.mean(np.pi * self.radii[0] / (self.width + self.web_thickness)))

    def whole(self) -> Self:
        """With the nearest whole number of channels. They and their webs are scaled alike, which keeps the mass."""
        scale = self.count / max(round(self.count), 1)
        return replace(self, **{n: scale * getattr(self, n) for n in ("width", "web_thickness", "web_tip_thickness")})

    @property
    def web_angles(self) -> np.ndarray:
        """Of a `whole` nose, from shoulder to shoulder. Each of those has half a web."""
        return np.linspace(-np.pi / 2, np.pi / 2, round(self.count) + 1)

    def channels(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """The roof and the floor of each. All have as many corners, whatever their height."""
        (roof, floor, _), webs = self.radii, self.web_angles
        root, tip = self.web_thickness / (2 * roof), self.web_tip_thickness / (2 * floor)
        sides = int(np.ceil((webs[1] - webs[0]) / CHORD))
        return [(arc(roof, a + root, b - root, sides), arc(floor, a + tip, b - tip, sides)) for a, b in pairwise(webs)]

    def comb(self) -> np.ndarray:
        """The outline of the cold face with its webs."""
        (roof, _, inside), outline = self.radii, []
        half = self.web_thickness / (2 * roof)
        for web, (_, floor) in zip_longest(self.web_angles, self.channels(), fillvalue=((), np.empty((0, 2)))):
            outline += [arc(roof, max(web - half, -np.pi / 2), min(web + half, np.pi / 2)), floor]
        return np.concatenate([*outline, arc(inside, np.pi / 2, -np.pi / 2)])

    def drawing(self) -> Drawing:
        whole, (roof, floor, inside), radius = self.whole(), self.radii, self.radius
        drawing = Drawing(f"The nose, drawn with {round(whole.count)} of its {self.count:.3g} channels")
        shapes = [("coating", half_ring(radius + self.coating, radius))] * bool(self.coating)
        shapes.append(("metal", half_ring(radius, max(inside, 0.0))))
        shapes += [("coolant", np.r_[top, bottom[::-1]]) for top, bottom in whole.channels() if floor > 0]
        drawing.shapes += [(role, [(x, y) for x, y in outline]) for role, outline in shapes]
        drawing.across("radius", 0, 0, radius)
        drawing.across("height", -roof, 0, self.height)
        drawing.across("width", -self.width / 2, radius + self.coating, self.width)
        drawing.up("face", -radius - self.coating, roof, self.face_thickness)
        if self.coating:
            drawing.up("coating", radius + self.coating, radius, self.coating)
        return drawing
