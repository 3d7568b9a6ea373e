"""Supersonic flutter of a simply supported panel."""

import numpy as np

from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import length, point, usage
from coolpanel.properties.provenance import Source

PISTON_THEORY = Source(
    "panel flutter", "first-order piston theory, with Movchan's boundary for a simply supported plate"
)
FLUTTER_FACTOR = 1.5  # on dynamic pressure (NASA CR-1650, appendix E)
SLOWEST = 1.1  # the theory is singular at Mach 1, so a slower freestream is taken at this


class Flutter(Piece):
    """λ = 2 q a³ / (D √(M² - 1)) against λ_critical = (4π³/3) (10 - A) √((4 - A)/6), with A = -2 (a/b)².

    Flutter starts when two streamwise modes meet. Beams across the flow raise both alike, so only the panel's own
    bending and twisting stiffness counts, and a is its whole length. A closed sandwich twists as stiffly as it
    bends.
    """

    variables = {
        "length": length(0.6, "length that flutters"),
        "dynamic_pressure": point("Pa", 9.6e4, "dynamic pressure of the gas"),
        "mach": point("unitless", 3.0, "Mach number of the gas"),
        "usage": usage("dynamic pressure, times 1.5, over that at which the panel flutters"),
    }

    def equations(self, v: Inputs) -> Outputs:
        PISTON_THEORY.check("Mach", v.mach, 2**0.5, np.inf)
        twist = 2 * (v.length / v.panel_width) ** 2
        critical = 4 * np.pi**3 / 3 * (10 + twist) * np.sqrt((4 + twist) / 6)
        steepness = np.sqrt(np.maximum(v.mach**2 - 1, 1e-4))  # a duct may choke in the course of a search
        demand = 2 * v.dynamic_pressure * v.length**3 / (v.bending_stiffness * steepness)
        return {"usage": FLUTTER_FACTOR * demand / critical}

    def margins(self, v: Inputs) -> Margins:
        return {"usage": Margin(demand=FLUTTER_FACTOR * v.dynamic_pressure)}


class FlutterFlow(Piece):
    """The flow over the panel: what the case gives for flutter, or else the freestream's own."""

    variables = {
        "given_dynamic_pressure": point("Pa", 5e4, "dynamic pressure that the case gives, or 0"),
        "given_mach": point("unitless", 1.5, "Mach number that the case gives, or 0"),
        "follows_pressure": point("unitless", 1.0, "1 where the dynamic pressure is the freestream's, or else 0"),
        "follows_mach": point("unitless", 1.0, "1 where the Mach number is the freestream's, or else 0"),
    } | {name: Flutter.variables[name] for name in ("dynamic_pressure", "mach")}

    def equations(self, v: Inputs) -> Outputs:
        return {
            "dynamic_pressure": v.given_dynamic_pressure + v.follows_pressure * v.edge_dynamic_pressure,
            "mach": v.given_mach + v.follows_mach * np.maximum(v.edge_mach, SLOWEST),
        }
