"""The hot gas on a round nose. Its fluxes are per area of the metal's hot side, which any coating lies outside."""

import numpy as np

from coolpanel.components.hot_gas.gas_side import GasSide
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import length, point
from coolpanel.numerics import abreast
from coolpanel.numerics.dual import Value, real, where
from coolpanel.properties import stagnation
from coolpanel.properties.combustion import air
from coolpanel.properties.shocks import Stream

NOSE = {
    "edge_radius": length(5e-3, "radius of the metal's hot side"),
    "outer_radius": length(5.2e-3, "radius of the surface that the gas touches"),
}
_IN_STREAM = {"in_stream": point("unitless", 1.0, "1 in a leg that has a freestream, and otherwise 0")}
_MIXTURE = {
    "burnt": point("unitless", 0.3, "equivalence ratio of the fuel in equilibrium with the air"),
    "unburnt": point("unitless", 0.2, "equivalence ratio of the inert fuel"),
}
_LINE = {
    "line_pressure": point("Pa", 1e5, "pressure on the stagnation line"),
    "line_recovery_enthalpy": point("J/kg", 4.5e6, "recovery enthalpy there, heat of formation included"),
    "line_conductance": point("kg/s/m**2", 1.5, "the bare nose's ρ u St there, were ρ μ the same at the wall"),
    "line_density_viscosity": point("kg**2/m**4/s", 1e-5, "ρ μ of the gas there"),
}
_ROUND_THE_NOSE = stagnation.distribution(abreast.ANGLES)


def _mixture(piece: Piece, v: Inputs) -> stagnation.Mixture:
    return stagnation.Mixture(piece.fuel, v.burnt, v.unburnt) if piece.fuel else stagnation.Mixture()


class NoseArc(Piece):
    """The wall is the half round, from shoulder to shoulder."""

    variables = NOSE

    def equations(self, v: Inputs) -> Outputs:
        return {"panel_width": np.pi * v.edge_radius}


class BowShock(Piece):
    """From the stream ahead to the gas on the stagnation line. With a `fuel` that stream is an engine's, at a speed."""

    settings = {"fuel": None}
    variables = NOSE | _IN_STREAM | _MIXTURE | _LINE
    variables |= {
        "mach": point("unitless", 8.0, "Mach number of the stream ahead"),
        "speed": point("m/s", 2500.0, "its speed"),
        "temperature": point("K", 400.0, "its static temperature"),
        "pressure": point("Pa", 2000.0, "its static pressure"),
        "edge_sweep": point("rad", 0.3, "sweep of the edge"),
    }

    def equations(self, v: Inputs) -> Outputs:
        stream = Stream(v.temperature, v.pressure, v.speed if self.fuel else v.mach * air.sound_speed(v.temperature))
        line = stagnation.attachment_line(
            stream, v.edge_radius, v.edge_sweep, _mixture(self, v), real(v.in_stream) > 0.5
        )
        return {f"line_{name}": value for name, value in line._asdict().items()}


class NoseGasSide(GasSide):
    """The stagnation line's heating, by Fay and Riddell or as it is `given`, falls round the nose by Lees's law.

    Where both are set, each leg says whether it has a stream. A coating makes the nose blunter and larger.
    """

    default_stations = abreast.EXAMPLE
    settings = {"radiates": False, "streamed": True, "given": False, "fuel": None}
    variables = GasSide.variables | NOSE | _IN_STREAM | _MIXTURE | _LINE
    variables |= {
        "factor": point("unitless", 1.0, "a factor on the stream's heat transfer"),
        "edge_heating_factor": point("unitless", 1.3, "a factor on Fay and Riddell's law"),
        "edge_shock_factor": point("unitless", 1.0, "a factor on all the heating, for a shock that strikes the edge"),
    }

    def _of_the_stream(self, v: Inputs) -> tuple[Value, Value]:
        line = stagnation.AttachmentLine(*(getattr(v, name) for name in _LINE))
        surface = np.maximum(v.mean_surface_temperature, 20.0)
        flux, fall = stagnation.heating(line, surface, _mixture(self, v))
        factor = v.factor * v.edge_heating_factor * np.sqrt(v.edge_radius / v.outer_radius)
        return factor * (flux + fall * surface), factor * fall

    def convection(self, v: Inputs) -> tuple[Value, Value]:
        stagnation.LEES.cite()
        found = self._of_the_stream(v) if self.streamed else super().convection(v)
        if self.streamed and self.given:
            in_stream, given = real(v.in_stream) > 0.5, super().convection(v)
            found = where(in_stream, found[0], given[0]), where(in_stream, found[1], given[1])
        share = v.edge_shock_factor * _ROUND_THE_NOSE[self.stations.sector]
        return share * found[0], share * found[1]

    def exposure(self, v: Inputs) -> Value:
        return v.outer_radius / v.edge_radius
