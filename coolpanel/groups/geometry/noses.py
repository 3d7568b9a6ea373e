"""The solids of a leading edge."""

from collections.abc import Callable

import numpy as np

from coolpanel.groups.concept import Values
from coolpanel.groups.concepts.edge import Edge
from coolpanel.groups.geometry.solids import Extent, Geometry, X
from coolpanel.groups.geometry.stack import Stack
from coolpanel.groups.nose import CHORD, Nose, half_ring
from coolpanel.properties.materials import Material


def half_round(case: Edge, values: Values) -> Geometry:
    """A lone edge runs along x and faces +z, as a panel does. An engine's lies across the flow, and faces it."""
    stack, nose, axis = Stack(case, values, Extent()), Nose.of(values), case.source.span_axis
    stack.geometry = Geometry(stack.length, np.pi * nose.radius, gap=nose.radius * CHORD**2 / 8)
    stack.note(
        f"The model has {nose.count:.3g} channels. The {round(nose.whole().count)} that are drawn weigh as much."
    )

    def add(name: str, part: str, material: Material, outline: Callable[[Nose], np.ndarray]) -> None:
        def placed(height: float, tip: float, coating: float) -> np.ndarray:
            sizes = nose.width, height, nose.face_thickness, nose.web_thickness, tip
            across, ahead = outline(Nose(nose.radius, *sizes, max(coating, 1e-6)).whole()).T
            return np.c_[across, ahead] if axis == X else np.c_[nose.radius - ahead, across]

        graded = stack["channels_height"], stack["channels_tip"], stack["coating_thickness"] if case.coating else 0.0
        stack.add(name, part, material, stack.lofted(placed, *graded), axis=axis)

    add("cold face and webs", "exchanger", case.channels.material, Nose.comb)
    add("hot face", "exchanger", case.channels.material, lambda at: half_ring(at.radius, at.radii[0]))
    if case.coating and np.max(nose.coating) > 0:
        add("coating", "coating", case.coating.material, lambda at: half_ring(at.radius + at.coating, at.radius))
    return stack.geometry
