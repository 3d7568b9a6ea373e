"""The thermal solution in a few numbers."""

from coolpanel.components.coolant.march import heat_weights
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import field, point
from coolpanel.numerics.dual import Value, first, last, peak, total


class ThermalSummary(Piece):
    """True peaks, and the heat that leaves the gas, found from the surface temperature and not from the coolant.

    `leak` is the share of that heat which passes around this wall.
    """

    settings = {"leak": 0.0}
    variables = {
        "heat_from_gas": point("W/m**2", 1e6, "heat given up by the gas"),
        "peak_metal_temperature": point("K", 900.0, "hottest metal"),
        "peak_surface_temperature": point("K", 1000.0, "hottest surface"),
        "peak_wetted_temperature": point("K", 850.0, "hottest wetted wall"),
        "design_wall_temperature": point("K", 880.0, "design temperature of the hot face at the coolant outlet"),
        "core_pressure_drop": point("Pa", 1e6, "pressure lost along the passages"),
        "wall_difference": field("K", 150.0, "design temperature of the hot face above the coolant"),
        "distance": field("m", 0.3, "distance from the panel's upstream edge"),
    }

    def flux(self, v: Inputs) -> Value:
        return (v.heating_source - v.heating_coefficient * v.mean_surface_temperature) / (1 - self.leak)

    def strips(self, v: Inputs) -> Value:
        """The gas's heat between each station and the one before, per area of the whole wall."""
        flux, (upstream, downstream) = self.flux(v), heat_weights(self.stations, v)
        return upstream * self.stations.previous(flux) + downstream * flux

    def equations(self, v: Inputs) -> Outputs:
        return {
            "distance": self.stations.place * v.panel_length,
            "heat_from_gas": total(self.strips(v)),
            "peak_metal_temperature": peak(v.metal_temperature),
            "peak_surface_temperature": peak(v.surface_temperature),
            "peak_wetted_temperature": peak(v.wetted_temperature),
            "design_wall_temperature": last(v.face_temperature),
            "wall_difference": v.face_temperature - v.coolant_temperature,
            "core_pressure_drop": first(v.coolant_pressure) - last(v.coolant_pressure),
        }


class HeatLeak(Piece):
    """The heat that passes around a shingle and reaches the cold structure, as a given flux on its exchanger."""

    settings = {"leak": 0.1}
    variables = {"flux": field("W/m**2", 2e5, "heat flux on the cold structure")}

    def equations(self, v: Inputs) -> Outputs:
        return {"flux": v.heat_flux * self.leak / (1 - self.leak)}
