"""Passages against pressures that the papers do not set against them."""

from functools import reduce

from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.stresses.containment import containment_stresses
from coolpanel.components.variables import length, usage
from coolpanel.numerics.smooth import greater, ramp
from coolpanel.properties import buckling, library


class Collapse(Piece):
    """The factored gas pressure, less the coolant's, bends the hot face inward, and crushes the webs or racks them."""

    settings = {"material": library.hastelloy_x}
    variables = {
        "width": length(1.2e-3, "clear width of a passage"),
        "height": length(1.5e-3, "clear height of a passage"),
        "face_thickness": length(2.5e-4, "thickness of the hot face"),
        "web_thickness": length(1e-4, "thickness of a web or a fin"),
        "collapse_usage": usage("gas pressure beyond the coolant's against what the passages bear", "station"),
    }

    def equations(self, v: Inputs) -> Outputs:
        inward = ramp(v.safety_factor * v.gas_pressure - v.coolant_pressure, 0.01 * v.coolant_pressure)
        modulus, web = self.material.elastic_modulus(v.wetted_temperature), v.web_thickness
        per_pascal = (
            0.5 * (v.width / v.face_thickness) ** 2 / self.material.strength(v.face_temperature),
            v.passage_pitch / (web * self.material.strength(v.wetted_temperature)),
            v.passage_pitch / buckling.sway(modulus, v.height, v.passage_pitch, web, v.face_thickness),
        )
        return {"collapse_usage": inward * reduce(greater, per_pascal)}

    def margins(self, v: Inputs) -> Margins:
        inward = v.safety_factor * v.gas_pressure - v.coolant_pressure
        return {"collapse_usage": Margin(self.material, v.face_temperature, inward.clip(min=0.0))}


class BackFace(Piece):
    """A panel's face is also the back of the passages that are brazed to it, and bends between their fins."""

    settings = {"material": library.inconel_718}
    variables = {
        "face_thickness": length(2.5e-4, "thickness of the panel's face"),
        "back_face_usage": usage("bending of the passages' back against yield and creep rupture", "station"),
    }

    def equations(self, v: Inputs) -> Outputs:
        _, bending = containment_stresses(v.safety_factor * v.coolant_pressure, v.passage_width, 1.0, v.face_thickness)
        return {"back_face_usage": bending / self.material.strength(v.coolant_temperature)}

    def margins(self, v: Inputs) -> Margins:
        return {"back_face_usage": Margin(self.material, v.coolant_temperature)}
