"""A round wall's section, normal to its channels, as plain data for its drawing and its finite elements.

The gas is below it, about the origin, and an angle is measured from +y.
"""

from dataclasses import asdict, dataclass
from typing import Any, Self

import numpy as np

from coolpanel.groups.concept import Values
from coolpanel.groups.drawing import Drawing
from coolpanel.groups.nose import arc

_DRAWN = 3  # pitches


@dataclass(frozen=True)
class Sector:
    """Any of its sizes may be a row along the wall."""

    radius: Any  # of the hot side's curvature, which in a cone is r sec α
    pitch: Any  # there
    width: Any
    floor_width: Any
    height: Any
    face_thickness: Any
    jacket_thickness: Any
    coating: Any = 0.0

    @classmethod
    def of(cls, values: Values) -> Self:
        return cls(
            values["wall_diameter"] / 2 * values["secant"],
            values["passage_pitch"],
            values["roof_pitch"] - values["channels_web_thickness"],
            values["floor_pitch"] - values["channels_tip"],
            *(values[f"channels_{name}"] for name in ("height", "face_thickness", "jacket_thickness")),
            coating=values.get("coating_thickness", 0.0),  # type: ignore[misc]
        )

    @property
    def sizes(self) -> dict[str, Any]:
        """Of the metal."""
        return {name: size for name, size in asdict(self).items() if name != "coating"}

    @property
    def radii(self) -> tuple[float, float, float]:
        """Of the channels' roof and floor, and of the outside."""
        roof = self.radius + self.face_thickness
        return roof, roof + self.height, roof + self.height + self.jacket_thickness

    @property
    def angle(self) -> float:
        """Of one pitch."""
        return self.pitch / self.radius

    def drawing(self) -> Drawing:
        (roof, floor, outside), reach = self.radii, min(_DRAWN * self.angle / 2, np.pi)

        def band(inner: float, outer: float) -> np.ndarray:
            return np.r_[arc(inner, -reach, reach, 24), arc(outer, reach, -reach, 24)]

        top, bottom = self.width / (2 * roof), self.floor_width / (2 * floor)
        shapes = [("coating", band(self.radius - self.coating, self.radius))] * bool(self.coating)
        shapes += [("metal", band(self.radius, floor)), ("structure", band(floor, outside))]
        for middle in self.angle * (np.arange(_DRAWN) - (_DRAWN - 1) / 2):
            sides = arc(roof, middle - top, middle + top, 6), arc(floor, middle + bottom, middle - bottom, 6)
            shapes.append(("coolant", np.concatenate(sides)))
        drawing = Drawing("Channels and jacket, with the gas below")
        drawing.shapes += [(role, [(x, y) for x, y in outline]) for role, outline in shapes]
        drawing.across("width", -self.width / 2, roof, self.width)
        drawing.across("web", self.width / 2, floor, self.angle * roof - self.width)
        drawing.up("height", self.width / 2, roof, self.height)
        drawing.up("face", -self.width / 2, self.radius, self.face_thickness)
        drawing.up("jacket", -self.width / 2, floor, self.jacket_thickness)
        if self.coating:
            drawing.up("coating", self.width / 2, self.radius - self.coating, self.coating)
        return drawing
