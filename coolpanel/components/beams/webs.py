"""What a beam needs beyond the report's checks: a web that bears its load, stiffeners at its seats, and stiffness."""

from dataclasses import replace
from functools import reduce

import numpy as np
from scipy.constants import inch

from coolpanel.components.beams.i_beams import SIZES, stresses
from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.stresses.cells import norm
from coolpanel.components.stresses.crushing import BEARING_SPREAD
from coolpanel.components.variables import field, length, mass, usage
from coolpanel.numerics.dual import Value
from coolpanel.numerics.smooth import at_least, greater
from coolpanel.properties import buckling, library
from coolpanel.properties.materials import ROOM_TEMPERATURE
from coolpanel.properties.provenance import Source

EDGE_LOADING = Source(
    "crushing of a beam's web", "Basler's form, fitted to shell models; see docs/structure.md", "fitted"
)
THINNEST_STIFFENER = 0.010 * inch  # the report's least gauge for beams


def _web_usages(v: Inputs, modulus: Value) -> tuple[Value, Value]:
    """The shares of the web's buckling that are due to the load on its edge, and to bending."""
    EDGE_LOADING.check("span over depth", v.span / v.height, 1.5, np.inf)
    web, height = v.web_thickness, v.height
    fixity = v.flange_width * v.flange_thickness**3 / (height * web**3)
    coefficient = 2 + 3.5 * fixity / (fixity + 7.5) + 4 * (height / v.span) ** 2
    capacity = coefficient * np.pi**2 * buckling.rigidity(modulus, web) / height**2
    in_bending = buckling.usage(stresses(v)[0], buckling.WEB_BENDING, modulus, web, height)
    return 1.1 * v.safety_factor * v.gas_pressure * v.spacing / capacity, 0.54 * in_bending


class BeamTemperature(Piece):
    """No coolant touches a beam, so it is as hot as the panel above it but never taken to be colder than a room."""

    variables = {"design_temperature": field("K", 500.0, "temperature for which a beam there is designed")}

    def equations(self, v: Inputs) -> Outputs:
        return {"design_temperature": at_least(v.coolant_temperature, ROOM_TEMPERATURE, 5.0)}


class BeamWeb(Piece):
    """A web t_w thick and H deep, between flanges B by t_F, under the load p c on its top edge.

    β = B t_F³ / (H t_w³),  q = (2 + 3.5 β/(β + 7.5) + 4 (H/L)²) π² D/H²,  usage = 1.1 p c/q + 0.54 u_web
    Under the unfactored load the beam sags by 5 p c L⁴ / (384 E I) + p c L² / (8 G H t_w).
    """

    settings = {"material": library.inconel_718}
    variables = SIZES | {
        "web_crushing_usage": usage("buckling of the web under the load on its flange"),
        "warm_bending_usage": usage("bending stress against the strength of a beam that is not chilled"),
        "sag": field("m", 2e-3, "deflection of a beam there"),
    }

    def equations(self, v: Inputs) -> Outputs:
        hottest, web, height = self.stations.hottest(v.coolant_temperature), v.web_thickness, v.height
        pressed, bent = _web_usages(v, self.material.elastic_modulus(hottest))
        load, local = v.gas_pressure * v.spacing, self.material.elastic_modulus(v.coolant_temperature)
        inertia = height**2 / 2 * (v.flange_width * v.flange_thickness + height * web / 6)
        compliance = 5 * v.span**2 / (384 * local * inertia) + 1 / (8 * buckling.shear_modulus(local) * height * web)
        return {
            "web_crushing_usage": pressed + bent,
            "warm_bending_usage": stresses(v)[0] / self.material.warm_strength(hottest),
            "sag": load * v.span**2 * compliance,
        }

    def margins(self, v: Inputs) -> Margins:
        edge = Margin(
            self.material, v.coolant_temperature, v.safety_factor * v.gas_pressure * v.spacing / v.web_thickness
        )
        return {"web_crushing_usage": edge, "warm_bending_usage": replace(edge, demand=stresses(v)[0])}


class BeamCollapse(Piece):
    """A flange that yields no longer holds its web, so bending and crushing interact: (u_bending⁶ + u_crushing⁶)^⅙.

    Beams on both limits at once collapse at 0.90 to 0.96 of their load, in brick models with plasticity and flaws.
    """

    variables = {
        "bending_usage": usage("bending stress against yield and creep rupture"),
        "web_crushing_usage": BeamWeb.variables["web_crushing_usage"],
        "collapse_usage": usage("bending and the crushing of the web together"),
    }

    def equations(self, v: Inputs) -> Outputs:
        return {"collapse_usage": norm(6, v.bending_usage, v.web_crushing_usage)}


class Crossings(Piece):
    """A beam under cross beams s apart takes its load, and is held sideways, only where they cross it.

    buckling:  the web as in `BeamWeb`, with p c raised by [1 + (s/2H)⁴]^¼; and the top flange as a column s long,
               under M/H. The two usages are added as fourth powers.
    bearing:   p c s / t_w over the cross beam's flange and 3.25 (I_flange / t_w)^⅓, against strength
    """

    settings = {"material": library.inconel_718}
    variables = SIZES | {
        "cross_spacing": length(0.15, "distance between cross beams"),
        "cross_flange_width": length(0.01, "width of a cross beam's flange"),
        "crossing_buckling_usage": usage("buckling of the web under a cross beam, and of the flange between two"),
        "crossing_bearing_usage": usage("compression of the web under a cross beam against yield and creep rupture"),
    }

    def equations(self, v: Inputs) -> Outputs:
        hottest, width, flange = self.stations.hottest(v.coolant_temperature), v.flange_width, v.flange_thickness
        modulus, load = self.material.elastic_modulus(hottest), v.safety_factor * v.gas_pressure * v.spacing
        pressed, bent = _web_usages(v, modulus)
        web = pressed * norm(4, 1.0, v.cross_spacing / (2 * v.height)) + bent
        column = np.pi**2 * modulus * flange * width**3 / (12 * v.cross_spacing**2)
        bearing = v.cross_flange_width + BEARING_SPREAD * flange * (width / (12 * v.web_thickness)) ** (1 / 3)
        return {
            "crossing_buckling_usage": norm(4, web, load * v.span**2 / (8 * v.height * column)),
            "crossing_bearing_usage": load
            * v.cross_spacing
            / (v.web_thickness * bearing * self.material.strength(hottest)),
        }

    def margins(self, v: Inputs) -> Margins:
        bearing = Margin(self.material, v.coolant_temperature)
        return {"crossing_bearing_usage": bearing, "crossing_buckling_usage": replace(bearing, demand=stresses(v)[0])}


class Stiffeners(Piece):
    """A pair of plates at each end, as deep as the beam and as wide as its flanges, which take V = p c L/2 to the seat.

    t = max(V/(σ B), (V B / (1.54 E))^⅓, 12 V H² / (π² E B³)), for bearing, and buckling as outstands and as a column.
    """

    settings = {"material": library.inconel_718}
    variables = SIZES | {
        "stiffener_thickness": length(1.5e-3, "thickness of the end stiffeners"),
        "stiffener_mass": mass("end stiffeners"),
    }

    def equations(self, v: Inputs) -> Outputs:
        hottest, width = self.stations.hottest(v.coolant_temperature), v.flange_width
        modulus = self.material.elastic_modulus(hottest)
        reaction = v.safety_factor * v.gas_pressure * v.spacing * v.span / 2 + 1e-6  # finite logarithms when unloaded
        needs = (
            reaction / (self.material.strength(hottest) * width),
            (reaction * width / (4 * buckling.FLANGE * modulus)) ** (1 / 3),
            12 * reaction * v.height**2 / (np.pi**2 * modulus * width**3),
        )
        thickness = reduce(greater, needs, THINNEST_STIFFENER)
        plates = at_least(width - v.web_thickness, 0.0, 0.01 * width) * v.height * thickness
        return {
            "stiffener_thickness": thickness,
            "stiffener_mass": 2 * self.material.density * plates / (v.spacing * v.span),
        }
