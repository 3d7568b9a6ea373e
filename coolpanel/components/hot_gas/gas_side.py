"""The hot gas, as every wall sees it: heat flux = source - coefficient × surface temperature.

That one form holds a given flux, convection, and, linearised about the current surface, radiation and Eckert's
method.
"""

import numpy as np

from coolpanel.components.hot_gas.conditions import INTERMITTENCY
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import field, length, point
from coolpanel.numerics.dual import Value, possibly, real, where
from coolpanel.properties import boundary_layers
from coolpanel.properties.library import air

STEFAN_BOLTZMANN = 5.670374419e-8  # W/(m² K⁴)


class GasSide(Piece):
    """q = share × (q_given + h (T_aw - T) - ε σ (T⁴ - T_surroundings⁴))

    `share` is the heat that this wall takes over what a flat wall would.
    """

    settings = {"radiates": False, "share": 1.0}
    variables = {
        "given_flux": field("W/m**2", 1e5, "heat flux that does not depend on the wall's temperature"),
        "coefficient": field("W/m**2/K", 800.0, "heat transfer coefficient of the gas"),
        "emissivity": point("unitless", 0.8, "emissivity of the hot surface"),
        "surroundings_temperature": point("K", 250.0, "temperature to which the surface radiates"),
    }

    def convection(self, v: Inputs) -> tuple[Value, Value]:
        return v.given_flux + v.coefficient * v.adiabatic_temperature, v.coefficient

    def exposure(self, v: Inputs) -> Value:
        return self.share

    def equations(self, v: Inputs) -> Outputs:
        source, coefficient = self.convection(v)
        if self.radiates:
            surface, constant = v.mean_surface_temperature, v.emissivity * STEFAN_BOLTZMANN
            source = source + constant * (3 * surface**4 + v.surroundings_temperature**4)
            coefficient = coefficient + 4 * constant * surface**3
        share = self.exposure(v)
        return {"heating_source": share * source, "heating_coefficient": share * coefficient}


class EckertGasSide(GasSide):
    """A flat plate in air: q = ρ* u St* (h_aw - h_wall), with properties at Eckert's reference enthalpy

    h* = h_edge + 0.5 (h_wall - h_edge) + 0.22 (h_aw - h_edge)

    In a `mixed` mission each leg says whether its layer is laminar, and whether it has a freestream at all.
    A `blended` layer is as turbulent as each station's intermittency says, and each leg says whether it is on a cone.
    """

    settings = GasSide.settings | {"turbulent": True, "mixed": False, "blended": False}
    variables = GasSide.variables | {
        "edge_pressure": point("Pa", 5e4, "static pressure at the edge of the boundary layer"),
        "edge_enthalpy": point("J/kg", 7e5, "static enthalpy there"),
        "edge_speed": point("m/s", 1800.0, "speed there"),
        "run_length": length(0.1, "length of boundary layer ahead of the panel"),
        "factor": point("unitless", 1.0, "a factor on the heat transfer"),
        "is_laminar": point("unitless", 0.0, "1 in a leg whose boundary layer is laminar, and otherwise 0"),
        "is_cone": point("unitless", 1.0, "1 in a leg whose wall is a cone's, and otherwise 0"),
        "intermittency": INTERMITTENCY,
        "in_stream": point("unitless", 1.0, "1 in a leg that has a freestream, and otherwise 0"),
    }

    def convection(self, v: Inputs) -> tuple[Value, Value]:
        surface, driving = np.maximum(v.mean_surface_temperature, 20.0), v.adiabatic_temperature
        in_stream: Value = real(v.in_stream) > 0.5 if self.mixed else True
        if self.mixed:
            driving = where(in_stream, driving, surface)
        wall, adiabatic = air.enthalpy(surface, v.edge_pressure), air.enthalpy(driving, v.edge_pressure)
        reference = air.state(0.28 * v.edge_enthalpy + 0.5 * wall + 0.22 * adiabatic, v.edge_pressure)
        distance = v.run_length + self.stations.place * v.panel_length
        flow = reference, v.edge_speed, distance
        if self.blended:
            conductance = boundary_layers.blended_conductance(*flow, v.intermittency, real(v.is_cone) > 0.5, in_stream)
        else:
            conductance = boundary_layers.mass_conductance(*flow, self.turbulent)
            if self.mixed and possibly(is_laminar := real(v.is_laminar) > 0.5):
                conductance = where(is_laminar, boundary_layers.mass_conductance(*flow, False), conductance)
        coefficient = v.factor * conductance * reference.specific_heat
        source = v.factor * conductance * (adiabatic - wall) + coefficient * surface
        if not self.mixed:
            return source, coefficient
        given = super().convection(v)
        return where(in_stream, source, given[0]), where(in_stream, coefficient, given[1])
