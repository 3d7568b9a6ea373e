"""Sliding seals around the panel's edges."""

from scipy.constants import inch

from coolpanel.components.margins import Margin, Margins
from coolpanel.components.names import usage_of
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import length, mass, usage
from coolpanel.numerics.dual import Value, first
from coolpanel.properties import library

_EDGES = {"hot_end": "at the hot end", "side": "along the sides, on average", "cold_end": "at the cold end"}


class Seals(Piece):
    """Strips simply supported across their loaded width a: σ = 3/4 p (a/t)² (NASA CR-1650, appendix F).

    Each is as hot as the structure beside it, and the side strips taper to suit. Neighbours share each strip.
    """

    settings = {"material": library.hastelloy_x, "width": 1.3 * inch, "loaded_width": 1.0 * inch}
    variables = {
        **{f"{edge}_thickness": length(1.2e-3, f"seal thickness {place}") for edge, place in _EDGES.items()},
        **{usage_of(edge): usage(f"bending of the seal {place}") for edge, place in _EDGES.items()},
        "mass": mass("seals"),
    }

    def load(self, v: Inputs) -> Value:
        """A strip's stress times the square of its thickness."""
        return 0.75 * v.safety_factor * v.gas_pressure * self.loaded_width**2

    def equations(self, v: Inputs) -> Outputs:
        weakness = self.material.warm_strength(v.coolant_temperature) ** -0.5
        hot_end = self.material.warm_strength(self.stations.hottest(v.coolant_temperature)) ** -0.5
        load = self.load(v)
        ends = (v.hot_end_thickness + v.cold_end_thickness) / (2 * v.panel_length)
        return {
            "hot_end_usage": load * (hot_end / v.hot_end_thickness) ** 2,
            "side_usage": load * (self.stations.mean(weakness) / v.side_thickness) ** 2,
            "cold_end_usage": load * (first(weakness) / v.cold_end_thickness) ** 2,
            "mass": self.material.density * self.width * (ends + v.side_thickness / v.panel_width),
        }

    def margins(self, v: Inputs) -> Margins:
        along = v.coolant_temperature
        temperatures = {"hot_end": along, "side": self.stations.mean(along), "cold_end": first(along)}
        return {
            usage_of(edge): Margin(self.material, temperature, self.load(v) / getattr(v, f"{edge}_thickness") ** 2)
            for edge, temperature in temperatures.items()
        }
