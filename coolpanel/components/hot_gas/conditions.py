"""What follows from a case's loads alone, before any wall is solved."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import SHARED, Variable, field, length, point
from coolpanel.numerics.dual import Value, peak, real, where
from coolpanel.properties import boundary_layers, library
from coolpanel.properties.atmosphere import atmosphere

ATMOSPHERE = 101325.0  # Pa; the gas is nearly ideal, so its pressure hardly matters to a film
IS_LAMINAR = point("unitless", 0.0, "1 in a leg whose boundary layer is laminar, and otherwise 0")
INTERMITTENCY = field("unitless", 0.5, "how turbulent the boundary layer is: 0 if laminar, and 1 if fully turbulent")


class Either(Piece):
    """A variable `like` a shared one, that some legs of a mission give and the others compute.

    What they compute is one number for each leg, unless it varies `along` the panel.
    """

    settings = {"like": "gas_pressure", "along": False}

    @property
    def variables(self) -> Mapping[str, Variable]:  # type: ignore[override]
        like = SHARED[self.like]
        return {
            "given": like,
            "computed": like if self.along else replace(like, per=1, flat=True),
            "is_computed": point("unitless", 0.0, "1 in a leg that computes it, and otherwise 0"),
            "result": like,
        }

    def equations(self, v: Inputs) -> Outputs:
        return {"result": v.given + (real(v.is_computed) > 0.5) * (v.computed - v.given)}


class Ambient(Piece):
    """The standard atmosphere, in each leg that gives no temperature and pressure of its own."""

    variables = {
        "altitude": length(3e4, "geometric altitude"),
        "given_temperature": point("K", 225.0, "static temperature of the air, or 0 to take the atmosphere's"),
        "given_pressure": point("Pa", 1200.0, "its static pressure"),
        "temperature": point("K", 225.0, "static temperature of the air"),
        "pressure": point("Pa", 1200.0, "static pressure of the air"),
    }

    def equations(self, v: Inputs) -> Outputs:
        (temperature, pressure), is_given = atmosphere(v.altitude), real(v.given_temperature) > 0
        return {
            "temperature": where(is_given, v.given_temperature, temperature),
            "pressure": where(is_given, v.given_pressure, pressure),
        }


class Edge(Piece):
    """The air outside the boundary layer, and its recovery temperature.

    A `blended` layer has an intermittency and a recovery temperature at each station, in place of one for the leg.
    """

    settings = {"blended": False}
    variables = {
        "mach": point("unitless", 3.0, "Mach number outside the boundary layer"),
        "temperature": point("K", 700.0, "static temperature there"),
        "pressure": point("Pa", 5e4, "static pressure there"),
        "is_laminar": IS_LAMINAR,
        "in_stream": point("unitless", 1.0, "1 in a leg that has a freestream, and otherwise 0"),
        "enthalpy": point("J/kg", 7e5, "static enthalpy outside the boundary layer"),
        "speed": point("m/s", 1800.0, "speed there"),
        "mass_flux": SHARED["gas_mass_flux"],
        "recovery": point("K", 1700.0, "recovery temperature of the freestream"),
        "is_natural": point("unitless", 1.0, "1 in a leg whose layer turns turbulent by itself, and otherwise 0"),
        "run_length": length(0.1, "length of boundary layer ahead of the panel"),
        "intermittency": INTERMITTENCY,
        "local_recovery": SHARED["recovery_temperature"],
    }

    def equations(self, v: Inputs) -> Outputs:
        is_laminar, in_stream = real(v.is_laminar) > 0.5, real(v.in_stream) > 0.5
        edge = boundary_layers.edge(v.mach, v.temperature, v.pressure, self.blended or not np.all(is_laminar))
        recovery = edge.recovery_temperature
        if self.blended:
            share, laminar = self._intermittency(v, edge.mass_flux), self._laminar_recovery(v)
            layer = {"intermittency": share, "local_recovery": laminar + share * (recovery - laminar)}
        elif np.any(is_laminar) and not np.all(is_laminar):
            layer = {"recovery": where(is_laminar, self._laminar_recovery(v), recovery)}
        else:
            layer = {"recovery": recovery}
        return {
            "enthalpy": edge.enthalpy,
            "speed": edge.speed,
            "mass_flux": edge.mass_flux,
            **layer,
            "edge_mach": in_stream * v.mach,
            "edge_dynamic_pressure": in_stream * edge.mass_flux * edge.speed / 2,
        }

    def _laminar_recovery(self, v: Inputs) -> Value:
        return boundary_layers.edge(v.mach, v.temperature, v.pressure, False).recovery_temperature

    def _intermittency(self, v: Inputs, mass_flux: Value) -> Value:
        distance = v.run_length + self.stations.place * v.panel_length
        reynolds = mass_flux * distance / library.air.at(v.temperature, v.pressure).viscosity
        boundary_layers.TRANSITION.cite(is_natural := real(v.is_natural) > 0.5)
        return where(is_natural, boundary_layers.intermittency(reynolds, v.mach), 1.0 - (real(v.is_laminar) > 0.5))


class PeakPressure(Piece):
    """A structure is the same all along the panel, so it is sized for the highest pressure on it."""

    def equations(self, v: Inputs) -> Outputs:
        return {"gas_pressure": peak(v.local_gas_pressure)}


class HeatShare(Piece):
    """The heat that a wall takes, over a flat wall's that takes it all."""

    settings = {"exposure": 1.0, "leak": 0.0}
    variables = {"heat_share": point("unitless", 1.0, "heat that the wall takes, over a flat wall's")}

    def equations(self, v: Inputs) -> Outputs:
        return {"heat_share": self.exposure * (1 - self.leak)}


class GasProperties(Piece):
    """What a film needs of the gas, at its highest recovery temperature. `by_speed` adds its mass flux."""

    settings = {"gas": library.air, "by_speed": False}
    variables = {"gas_velocity": point("m/s", 400.0, "speed of the gas")}

    def equations(self, v: Inputs) -> Outputs:
        hottest = peak(v.recovery_temperature)
        state = self.gas.at(hottest, ATMOSPHERE)
        outputs = {
            "gas_specific_heat": state.specific_heat,
            "gas_viscosity": state.viscosity,
            "gas_prandtl": state.prandtl,
        }
        if self.by_speed:
            outputs["gas_mass_flux"] = self.gas.at(hottest, v.outlet_pressure).density * v.gas_velocity
        return outputs
