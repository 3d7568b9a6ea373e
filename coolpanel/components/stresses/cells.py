"""Two faces joined by webs, spanning between beams: a web core, a finned sandwich, or a liner's channels."""

from dataclasses import replace

import numpy as np

from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import field, length, point, usage
from coolpanel.numerics.dual import Value
from coolpanel.properties import buckling, library
from coolpanel.properties.buckling import Shape

SIZES = {
    "height": length(7.5e-3, "distance between the faces"),
    "web_spacing": length(6.5e-3, "distance between webs along a face"),
    "face_thickness": length(2.5e-4, "thickness of each face"),
    "web_thickness": length(1.3e-4, "thickness of a web"),
    "tip": length(1.3e-4, "thickness of a tapered web at the cold face"),
}


def norm(power: float, *usages: Value) -> Value:
    """Modes that interact. The floor keeps the derivative of an unloaded panel finite."""
    return sum((each**power for each in usages), 1e-12**power) ** (1 / power)


class Cells:
    """The section, and its stresses under the factored pressure when it is simply supported between beams."""

    def __init__(self, v: Inputs, shape: Shape) -> None:
        self.face, self.spacing = v.face_thickness, v.web_spacing
        self.web = np.minimum(v.web_thickness, v.tip) if shape.tapered else v.web_thickness
        self.height = v.height + self.face if shape.clear_height else v.height
        self.web_pitch, self.web_length = self.spacing, self.height
        if shape.triangular:
            self.web_pitch = self.spacing / 2
            self.web_length = np.sqrt(self.height**2 + self.web_pitch**2)
        self.core = self.web * self.web_length / self.web_pitch  # the webs' metal per plan area
        # Webs that are cut into strips carry shear, but no bending.
        self.modulus_of_section = self.height * (
            self.face if shape.offset_length is not None else self.face + self.core / 6
        )
        self.load = v.safety_factor * v.gas_pressure * v.span
        self.bending = self.load * v.span / (8 * self.modulus_of_section)
        self.shear = self.load * self.web_pitch / (2 * self.web * self.height)

    def face_buckling(self, modulus: Value, thermal: Value = 0.0) -> Value:
        return buckling.usage(self.bending + thermal, buckling.FACE, modulus, self.face, self.spacing)

    def web_buckling(self, modulus: Value) -> Value:
        return buckling.usage(self.bending, buckling.WEB_BENDING, modulus, self.web, self.web_length)

    def shear_buckling(self, modulus: Value) -> Value:
        return buckling.usage(self.shear, buckling.WEB_SHEAR, modulus, self.web, self.web_length)


class Bay(Piece):
    """Between beams, the panel sags under the unfactored pressure by δ = 5 p c⁴ / (384 E I) + p c² / (8 G A).

    Between two webs, a face under the gas collapses at three plastic hinges, when p w² / (4 t²) reaches its strength.
    An exchanger that is brazed to the face is given no share.
    Strips of web l long bend as well as shear. Their A falls by 1 + (G/E) (h/l)², and they hinge at 2 τ h/l.
    A brittle material has no hinges, and takes the elastic stresses.
    """

    settings = {"material": library.inconel_718, "webs": Shape()}
    variables = SIZES | {
        "sag": field("m", 1e-3, "deflection of the panel between its supports"),
        "mean_stiffness": point("N*m", 1e3, "bending stiffness of the panel per width, on average"),
        "face_collapse_usage": usage("bending of the face between two webs against yield and creep rupture", "station"),
        "strip_bending_usage": usage("bending of an offset fin's strips as they carry the shear", "station"),
        "buckling_usage": usage("buckling of the faces or the webs as the panel bends", "station"),
    }

    def equations(self, v: Inputs) -> Outputs:
        cells, temperature, outputs = Cells(v, self.webs), v.coolant_temperature, {}
        modulus, strength = self.material.elastic_modulus(temperature), self.material.strength(temperature)
        stiffness = modulus * cells.modulus_of_section * cells.height / 2
        area = cells.core * (cells.height / cells.web_length) ** 2
        if (strip := self.webs.offset_length) is not None:
            area = area / (1 + buckling.shear_modulus(1.0) * (cells.height / strip) ** 2)
            in_strip = (3 if self.material.brittle else 2) * cells.shear * v.height / strip
            outputs["strip_bending_usage"] = in_strip / strength
        compliance = 5 * v.span**2 / (384 * stiffness) + 1 / (8 * buckling.shear_modulus(modulus) * area)
        hinges = v.safety_factor * ((cells.spacing - cells.web) / cells.face) ** 2 / (2 if self.material.brittle else 4)
        modes = cells.face_buckling(modulus), cells.web_buckling(modulus), cells.shear_buckling(modulus)
        return outputs | {
            "sag": v.gas_pressure * v.span**2 * compliance,
            "mean_stiffness": self.stations.mean(stiffness * np.ones((1, self.stations.count))),
            "face_collapse_usage": v.gas_pressure * hinges / strength,
            "buckling_usage": norm(8, *modes),
        }

    def margins(self, v: Inputs) -> Margins:
        plain = Margin(self.material, v.coolant_temperature)
        bent = replace(plain, demand=Cells(v, self.webs).bending)
        return {"face_collapse_usage": plain, "strip_bending_usage": plain, "buckling_usage": bent}
