"""Sizes that vary along the flow."""

import numpy as np

from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import SHARED, Variable, field, length, mass, point
from coolpanel.numerics.dual import take, total
from coolpanel.numerics.smooth import magnitude

_THINNEST = 2e-5  # m; a coating may be graded down to nothing
_PER_AREA = ("heat_flux", "wall_conductance", "heating_source", "heating_coefficient")


class Slope(Piece):
    """How fast a size changes from each station to the next."""

    variables = {
        "size": field("m", 3e-3, "a size that varies along the flow"),
        "slope": field("unitless", 0.01, "its change per length of panel"),
    }

    def equations(self, v: Inputs) -> Outputs:
        step = self.stations.step_ahead * self.stations.passes
        per_step = (step > 1e-9) / np.maximum(step, 1e-9)
        return {"slope": magnitude((self.stations.next(v.size) - v.size) * per_step / v.panel_length, 1e-3)}


class Roughness(Piece):
    """∫ (d ln size / dx)² dx along a panel of length 1, through the points at which a graded size is free."""

    settings = {"count": 5}

    @property
    def variables(self) -> dict:  # type: ignore[override]
        return {
            "points": Variable("m", 2e-3, "a graded size at each of its points", self.count),
            "roughness": point("unitless", 0.5, "how much that size wanders"),
        }

    def equations(self, v: Inputs) -> Outputs:
        before, after = take(v.points, slice(-1)), take(v.points, slice(1, None))
        return {"roughness": (self.count - 1) * total((2 * (after - before) / (after + before + _THINNEST)) ** 2)}


class MeanMass(Piece):
    """A part's mass per area of the whole wall."""

    settings = {"varying_width": False}
    variables = {"along": field("kg/m**2", 5.0, "mass of a part per area at each station"), "mean": mass("that part")}

    def equations(self, v: Inputs) -> Outputs:
        return {"mean": self.stations.mean(v.along * v.width_share if self.varying_width else v.along)}


class MeanPitch(Piece):
    """The channels are as many all along, so where their pitch varies the wall's width does, as in a nozzle."""

    variables = {"mean_pitch": length(3e-3, "mean distance between passages")}

    def equations(self, v: Inputs) -> Outputs:
        return {"mean_pitch": self.stations.mean(v.passage_pitch)}


class WidthShare(Piece):
    variables = MeanPitch.variables | {
        "widest": field("unitless", 1.0, "the pitch over its mean"),
        "narrowest": field("unitless", 1.0, "the mean pitch over the pitch"),
    }

    def equations(self, v: Inputs) -> Outputs:
        share = v.passage_pitch / v.mean_pitch
        return {"width_share": share, "widest": share, "narrowest": 1 / share}


class HeatOnMeanWidth(Piece):
    """A channel takes the heat of its own pitch. This gives that per area of a wall of the mean width."""

    variables = {f"spread_{name}": SHARED[name] for name in _PER_AREA}

    def equations(self, v: Inputs) -> Outputs:
        return {f"spread_{name}": getattr(v, name) * v.width_share for name in _PER_AREA}
