"""Which walls and keys suit a round duct, and which a rectangular one, and the drawing of a round duct's walls."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from coolpanel import plugins
from coolpanel.errors import quote
from coolpanel.groups.concept import Values
from coolpanel.groups.concepts.channel import Channel
from coolpanel.groups.concepts.engine.tables import Duct
from coolpanel.groups.concepts.engine.walls import prefix
from coolpanel.groups.concepts.round_channel import OF_A_ROUND_WALL
from coolpanel.groups.drawing import Drawing
from coolpanel.inputs.sections.schema import Causes

_DEPTH = 0.07  # of the duct's length: about that to which the deepest wall is enlarged


def mistakes(duct: Duct, linings: Mapping[str, Any]) -> Causes:
    for name, wall in linings.items():
        if plugins.load("concepts", wall.concept) is not Channel:
            if duct.is_round:
                yield f"walls.{name}.concept", f'{quote(wall.concept)} is a flat panel. A round duct takes "channel"'
        elif duct.is_round:
            for key in filter(wall.given, ("beams", "seals")):
                yield f"walls.{name}.{key}", "not used, since a round wall carries the gas in hoop. Remove it"
        else:
            for key in filter(wall.channels.given, OF_A_ROUND_WALL):
                yield f"walls.{name}.channels.{key}", "not used, since the duct is not round. Give duct.diameter"


def in_section(linings: Mapping[str, Any], values: Values) -> Drawing:
    """The hot face, the coolant and the jacket, each in the colour of its temperature."""
    layers = {"face_thickness": "metal", "height": "coolant", "jacket_thickness": "channels_cold_face"}
    x, radius = values["duct_position"], values["duct_local_diameter"] / 2

    def depths(own: str) -> np.ndarray:
        sizes = (values[f"{own}channels_{name}"] * values[f"{own}secant"] for name in layers)
        return np.cumsum([0 * values[f"{own}secant"], *sizes], axis=0)

    times = max(round(_DEPTH * np.ptp(x) / max(depths(prefix(name)).max() for name in linings)), 1)
    drawing = Drawing("The liner, its coolant and its jacket" + f", drawn {times} times as thick" * (times > 1))
    drawing.shapes.append(("#f3f5f7", [*zip(x, radius, strict=True), *zip(x[::-1], -radius[::-1], strict=True)]))
    for name, wall in linings.items():
        own = prefix(name)
        places, edges = wall.ends[0] + values[f"{own}distance"], values[f"{own}wall_diameter"] / 2 + times * depths(own)
        for inner, outer, what in zip(edges, edges[1:], layers.values(), strict=False):
            temperature = values[f"{own}{what}_temperature"]
            for a, side in np.ndindex(len(places) - 1, 2):
                corners = zip(places[[a, a + 1, a + 1, a]], [*inner[a : a + 2], outer[a + 1], outer[a]], strict=True)
                outline = [(place, (-1) ** side * y) for place, y in corners]
                drawing.temperatures.append((max(temperature[a : a + 2]), outline))
    return drawing
