"""A source of loads in one file: a wall that faces a grey radiant heater."""

from scipy.constants import Stefan_Boltzmann

from coolpanel.api import HeatSource, Inputs, Outputs, Piece, Plan, Stations, field, keys, point


class Irradiation(Piece):
    """q = F σ T⁴"""

    variables = {
        "temperature": point("K", 2000.0, "temperature of the heater"),
        "view_factor": point("unitless", 0.5, "share of the wall's view that the heater fills"),
        "flux": field("W/m**2", 5e5, "flux that the wall absorbs"),
    }

    def equations(self, v: Inputs) -> Outputs:
        return {"flux": v.view_factor * Stefan_Boltzmann * v.temperature**4}


class RadiantHeater(HeatSource):
    temperature: float = keys.quantity("K", "the heater's temperature")
    view_factor: float = keys.quantity("", "the share of the wall's view that it fills", 1.0, most=1.0)

    def wire(self, plan: Plan, stations: Stations) -> None:
        plan.condition("heater", f"{__name__}:Irradiation", "load_source", {"flux": "gas_side_given_flux"})

    def rough_flux(self, wall_temperature: float) -> float:
        return self.view_factor * Stefan_Boltzmann * self.temperature**4
