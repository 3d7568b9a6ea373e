"""What a sensor reads: a field at one place along the wall, and for a thermocouple at one depth."""

from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from coolpanel.components.conduction.channels import SIZES, TEMPERATURES
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.storage.instants import WET
from coolpanel.components.storage.network import FACE_NODES
from coolpanel.components.variables import SHARED, Variable, field, length
from coolpanel.numerics.dual import Value, peak, take
from coolpanel.properties.stored_heat import FACE


def _share(x: Value) -> Value:
    return np.minimum(np.maximum(x, 0.0), 1.0)


class Reading(Piece):
    """A weighted sum over a few places. Each has its weight and its columns, of which the highest counts."""

    settings = {"quantity": "metal_temperature", "per": "station", "places": ((0.4, (1,)), (0.6, (2,)))}

    @cached_property
    def variables(self) -> dict[str, Variable]:  # type: ignore[override]
        kind = SHARED[self.quantity]
        return {
            "field": replace(kind, per=self.per),
            "reading": replace(kind, per=1, flat=True, desc=f"what a sensor reads: {kind.desc}"),
        }

    def equations(self, v: Inputs) -> Outputs:
        return {"reading": sum(weight * peak(take(v.field, list(columns))) for weight, columns in self.places)}


class BuriedTemperature(Piece):
    """The metal at a depth below the hot face, over a web. Below the webs it is that of their tip.

    It is linear through the face, but for the bow that stored heat adds. Each half of a web is a fin between known
    ends: θ = (θ₁ sinh m(L − x) + θ₂ sinh mx) / sinh mL.
    """

    settings = {"has_webs": True, "in_time": False}
    variables = {
        **SIZES,
        **TEMPERATURES,
        **WET,
        **{name: field("K", 700.0, "temperature of a node in the hot face") for name in FACE_NODES},
        "depth": length(3e-3, "depth of a thermocouple below the hot face"),
        "temperature": field("K", 700.0, "temperature of the metal at that depth"),
    }

    def equations(self, v: Inputs) -> Outputs:
        if self.has_webs:
            top, fall = v.over_web_temperature, v.over_web_temperature - v.root_temperature
        else:
            top, fall = v.mean_metal_temperature, v.heat_flux * v.face_thickness / v.face_conductivity
        within = _share(v.depth / v.face_thickness)
        found = top - within * fall
        if self.in_time:
            nodes, starts = [getattr(v, name) for name in FACE_NODES], np.cumsum((0.0, *FACE.gaps))
            for (upper, lower), start, gap in zip(pairwise(nodes), starts, FACE.gaps, strict=False):
                found = found + (lower - upper) * (_share((within - start) / gap) - within)
        return {"temperature": found + self._down_the_web(v) if self.has_webs else found}

    def _down_the_web(self, v: Inputs) -> Value:
        film = v.coolant_coefficient * (v.is_wet if self.in_time else 1.0) + 1e-3
        reach = v.height / 2 * np.sqrt(4 * film / (v.fin_conductivity * (v.web_thickness + v.tip)))
        rises = [x - v.coolant_temperature for x in (v.root_temperature, v.web_temperature, v.tip_temperature)]

        def weight(share: Value) -> Value:
            """sinh(share × reach) / sinh(reach), which does not overflow."""
            return np.exp((share - 1) * reach) * np.expm1(-2 * share * reach) / np.expm1(-2 * reach)

        change: Value = 0.0
        for half, (upper, lower) in enumerate(pairwise(rises)):
            share = _share(2 * (v.depth - v.face_thickness) / v.height - half)
            change = change + upper * (weight(1 - share) - 1) + lower * weight(share)
        return change


class GasFlux(Piece):
    """What a gauge in the surface reads. Less than this reaches the coolant of a nose, or of a wall that warms."""

    variables = {"flux": field("W/m**2", 1e6, "heat flux from the gas into the surface")}

    def equations(self, v: Inputs) -> Outputs:
        return {"flux": v.heating_source - v.heating_coefficient * v.mean_surface_temperature}


class PlateFlux(Piece):
    """From the gas into one face of a vascular plate."""

    variables = {
        "gas_coefficient": field("W/m**2/K", 10.0, "heat transfer coefficient of the gas"),
        "film_temperature": field("K", 370.0, "temperature of the gas or film over each strip"),
        "strip_temperature": field("K", 330.0, "mean temperature of each strip"),
        "flux": field("W/m**2", 400.0, "heat flux into one face"),
    }

    def equations(self, v: Inputs) -> Outputs:
        return {"flux": v.gas_coefficient * (v.film_temperature - v.strip_temperature)}
