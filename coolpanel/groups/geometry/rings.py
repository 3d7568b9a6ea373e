"""The solids of a round wall, about the x axis."""

import numpy as np

from coolpanel.groups.concept import Values
from coolpanel.groups.concepts.round_channel import RoundChannel
from coolpanel.groups.geometry.solids import Band, Extent, Geometry
from coolpanel.groups.geometry.stack import Stack

_TWIST = np.radians(3)  # the most from one section of a web to the next, and along one side of its polygon
_TWIST_TO_DRAW, _SIDES_TO_DRAW = np.radians(12), 40


def radii(stack: Stack) -> np.ndarray:
    """At each `x`: those of the liner's inside, the channels' roofs and floors, and the jacket's outside."""
    depths = (stack[f"channels_{name}"] for name in ("face_thickness", "height", "jacket_thickness"))
    inside = stack["wall_diameter"] / 2 + 0 * stack.x
    return np.cumsum([inside, *(stack["secant"] * depth + 0 * inside for depth in depths)], axis=0)


def liner_and_jacket(case: RoundChannel, values: Values, extent: Extent) -> Geometry:
    """A hot face, its webs and a jacket. With no `offsets` they are only to be drawn, and are coarser."""
    stack, count = Stack(case, values, Extent()), round(values["channels_passage_count"])
    stack.geometry = Geometry(stack.length, float(values["panel_width"]), is_round=True)
    (inside, roof, floor, outside), secant = radii(stack), stack["secant"]

    def ring(inner: float, outer: float) -> Band:
        return Band(inner, outer) if extent.offsets else Band(inner, outer, sides=_SIDES_TO_DRAW)

    if case.coating and np.max(coating := stack["coating_thickness"]) > 0:
        surface = inside - secant * np.maximum(coating, 1e-6)
        stack.add("coating", "coating", case.coating.material, stack.lofted(ring, surface, inside))
    stack.add("liner", "exchanger", case.channels.material, stack.lofted(ring, inside, roof))

    pitch, shares = 2 * np.pi / count, (("channels_web_thickness", "roof_pitch"), ("channels_tip", "floor_pitch"))
    slants = np.hypot(np.diff(stack.x), np.diff(inside)) * 2 / (inside[1:] + inside[:-1])
    twist = np.r_[0.0, np.cumsum(slants)] * np.tan(values.get("channels_helix_angle", 0.0))
    step = _TWIST if extent.offsets else _TWIST_TO_DRAW
    parts = np.maximum(np.ceil(np.diff(twist) / step), 1).astype(int)
    places = np.concatenate(
        [stack.x[:1], *map(lambda a, b, n: np.linspace(a, b, n + 1)[1:], stack.x, stack.x[1:], parts)]
    )
    rows = roof, floor, *(pitch * stack[web] / stack[whole] + 0 * roof for web, whole in shares), twist
    webs = zip(places, *(np.interp(places, stack.x, row) for row in rows), strict=True)
    fineness = {"sides": int(np.ceil(pitch / step)), "steps": int(abs(rows[2] - rows[3]).max() / (2 * step)) + 1}
    sections = [(x, Band(*sizes, **fineness)) for x, *sizes in webs]
    turns = tuple(pitch * np.arange(min(count, extent.passages or count)))
    stack.add("web", "exchanger", case.channels.material, sections, turns=turns)  # type: ignore[arg-type]
    stack.add("jacket", "structure", case.jacket, stack.lofted(ring, floor, outside))
    if len(turns) < count:
        stack.geometry.is_strip = True
    if case.manifolds:
        stack.allow("manifolds", "manifolds and pipes", values["manifolds_mass"])
    return stack.geometry
