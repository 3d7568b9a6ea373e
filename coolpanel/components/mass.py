"""The mass roll-up, with fuel."""

import numpy as np

from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import mass, point
from coolpanel.numerics.smooth import ramp
from coolpanel.properties.trickle import is_dry


class Mass(Piece):
    """Panel mass is the sum of its parts. Fuel is flow × duration.

    Where the engine burns some flow anyway, only the film and what the engine cannot take are charged.
    """

    settings = {"parts": ("exchanger_mass",), "has_engine": False, "has_film": False}

    @property
    def variables(self) -> dict:  # type: ignore[override]
        return {name: mass(name.removesuffix("_mass").replace("_", " ")) for name in self.parts} | {
            "duration": point("s", 600.0, "how long the coolant flows"),
            "engine_flow": point("kg/s/m**2", 0.05, "flow per panel area that the engine burns anyway"),
            "leg_panel_mass": mass("all the panel's parts, as this leg needs them,"),
            "leg_fuel_mass": mass("the fuel charged to this leg"),
        }

    def equations(self, v: Inputs) -> Outputs:
        charged = v.coolant_flow * (1.0 - is_dry(v.coolant_flow))
        if self.has_engine:
            film = v.film_fraction * v.coolant_flow if self.has_film else 0.0
            rounding = np.maximum(0.002 * v.engine_flow, 1e-12)
            charged = film + ramp(v.coolant_flow - film - v.engine_flow, rounding)
        return {"leg_panel_mass": sum(getattr(v, name) for name in self.parts), "leg_fuel_mass": charged * v.duration}
