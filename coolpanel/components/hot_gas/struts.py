"""Between an engine's duct and its edges: their spans and areas, and the gas that a strut meets and cools.

An edge is named by the prefix of its variables, such as "walls_strut_".
"""

import numpy as np

from coolpanel.components.coolant.circuit import OverWalls
from coolpanel.components.hot_gas.duct import DUCT
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import length, point
from coolpanel.numerics.dual import Value, first, total

_STREAM = ("temperature", "pressure", "speed", "burnt", "unburnt")
_EXAMPLE = np.array([0.0, 0.25, 0.75, 0.0, 0.0])


def _there(field: Value, weights: np.ndarray) -> Value:
    return total(field * weights[None])


class EdgeSpan(Piece):
    """An edge crosses the duct: its width, or where it has `weights` on the stations, its height there.

    A round duct's lip runs round its entry, and a strut crosses its diameter.
    """

    settings = {"weights": _EXAMPLE, "is_round": False}
    variables = {
        "duct_local_diameter": DUCT["diameter"],
        "duct_local_height": DUCT["height"],
        "duct_width": DUCT["width"],
        "sweep": point("rad", 0.3, "sweep of the edge"),
        "span": length(0.1, "length of the edge"),
    }

    def equations(self, v: Inputs) -> Outputs:
        if self.weights is None:
            across = np.pi * first(v.duct_local_diameter) if self.is_round else v.duct_width
        else:
            across = _there(v.duct_local_diameter if self.is_round else v.duct_local_height, self.weights)
        return {"span": across / np.cos(v.sweep)}


class EdgeAreas(OverWalls):
    own = {
        "lined_area": point("m**2", 3.0, "area of the walls that line the duct"),
        "wetted_area": point("m**2", 3.0, "area of all the walls"),
    }

    def equations(self, v: Inputs) -> Outputs:
        areas = {
            f"{edge}area": getattr(v, f"{edge}panel_length") * getattr(v, f"{edge}panel_width") for edge in self.walls
        }
        return areas | {"wetted_area": v.lined_area + sum(areas.values())}


class StrutStream(Piece):
    """The duct's gas at the strut's place, by its `weights` on the stations."""

    settings = {"weights": _EXAMPLE}
    variables = {f"duct_{name}": DUCT[name] for name in _STREAM}
    variables |= {
        name: point(DUCT[name].units, DUCT[name].typical, f"{DUCT[name].desc}, at a strut") for name in _STREAM
    }

    def equations(self, v: Inputs) -> Outputs:
        return {name: _there(getattr(v, f"duct_{name}"), self.weights) for name in _STREAM}


class StrutLoss(OverWalls):
    """The gas loses each strut's heat too, in the strip behind it. `strips` has the station that ends each."""

    settings = OverWalls.settings | {"strips": (2, 3)}
    own = {"duct_lost_to_lining": DUCT["lost_heat"], "duct_lost_heat": DUCT["lost_heat"]}

    def equations(self, v: Inputs) -> Outputs:
        lost, station = v.duct_lost_to_lining, np.arange(self.stations.count)
        for strut, column in zip(self.walls, self.strips, strict=True):
            lost = lost + (station == column)[None] * getattr(v, f"{strut}area") * getattr(v, f"{strut}heat_from_duct")
        return {"duct_lost_heat": lost}
