"""From a flight condition to the air that reaches a panel or an engine's duct."""

from collections.abc import Mapping

from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import Variable, length, point
from coolpanel.properties import cones
from coolpanel.properties.atmosphere import atmosphere
from coolpanel.properties.shocks import Stream, shock


class Flight(Piece):
    """The standard atmosphere, or a given ambient state, then a weak oblique shock for each turn.

    The turns are the inputs turn_1, turn_2 and so on. There is no spillage and no loss to boundary layers.
    With `cone`, the edge is that of a sharp cone in the stream, at each point whose half-angle is above zero.
    """

    settings = {"turns": 0, "by_altitude": True, "cone": False}

    @property
    def variables(self) -> Mapping[str, Variable]:  # type: ignore[override]
        return {
            "mach": point("unitless", 8.0, "Mach number of the flight"),
            "altitude": length(3e4, "geometric altitude"),
            "temperature": point("K", 225.0, "static temperature ahead of the first shock"),
            "pressure": point("Pa", 1200.0, "static pressure there"),
            **{f"turn_{n}": point("rad", 0.1, f"turn of the flow at shock {n}") for n in range(1, self.turns + 1)},
            "half_angle": point("rad", 0.15, "half-angle of the cone, or 0 for none"),
            "edge_temperature": point("K", 900.0, "static temperature behind the last shock"),
            "edge_pressure": point("Pa", 5e4, "static pressure there"),
            "edge_speed": point("m/s", 2500.0, "speed there"),
            "edge_mach": point("unitless", 4.0, "Mach number there"),
        }

    def equations(self, v: Inputs) -> Outputs:
        stream = Stream.at(v.mach, *(atmosphere(v.altitude) if self.by_altitude else (v.temperature, v.pressure)))
        for number in range(1, self.turns + 1):
            stream = shock(stream, getattr(v, f"turn_{number}"))
        if self.cone:
            stream = cones.surface(stream, v.half_angle)
        return {f"edge_{name}": getattr(stream, name) for name in ("temperature", "pressure", "speed", "mach")}
