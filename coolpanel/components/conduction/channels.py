"""Channels between two faces, with straight or tapered webs (after Valdevit et al. and Siva Karthik et al.)."""

import numpy as np

from coolpanel.components.conduction.wall import heating_at_metal
from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import field, length, usage
from coolpanel.numerics.dual import Value
from coolpanel.numerics.smooth import at_least, at_most, lesser, sech
from coolpanel.properties import ducts, library
from coolpanel.properties.fins import fin

SIZES = {
    "width": length(2e-3, "width of a channel at the hot face"),
    "height": length(5e-3, "height of a channel"),
    "face_thickness": length(1.5e-3, "thickness of each face"),
    "web_thickness": length(1.25e-3, "thickness of a web at the hot face"),
    "web_tip_thickness": length(1e-3, "thickness of a web at the cold face, as asked for"),
    "tip": length(1e-3, "thickness of a web at the cold face"),
}
TEMPERATURES = {
    f"{name}_temperature": field("K", typical, f"temperature of {place}")
    for name, typical, place in [
        ("over_web", 790.0, "the hot surface over a web"),
        ("over_channel", 800.0, "the hot surface at mid-span"),
        ("root", 740.0, "the web's root"),
        ("ceiling", 750.0, "the hot face's wetted side at mid-span"),
        ("hot_face", 770.0, "the hot face, on average"),
        ("web", 660.0, "the web at half height"),
        ("tip", 620.0, "the cold face at a web"),
        ("floor", 610.0, "the cold face at mid-span"),
        ("cold_face", 615.0, "the cold face, on average"),
    ]
}
WIDEST_TIP = 0.8  # of the pitch


class ChannelPassages(Piece):
    """Thick walls are at one temperature around the channel, so laminar flow is of type H1."""

    settings = {"material": library.grcop_84, "tapered": False}
    variables = SIZES | {"fit_usage": usage("the web's tip against the room for it")}

    def equations(self, v: Inputs) -> Outputs:
        pitch = v.width + v.web_thickness
        tip, outputs = v.web_thickness, {}
        if self.tapered:
            tip = at_most(v.web_tip_thickness, 0.9 * pitch, 0.05 * pitch)
            outputs["fit_usage"] = v.web_tip_thickness / (WIDEST_TIP * pitch)
        web = (v.web_thickness + tip) / 2
        width, side = pitch - web, np.sqrt(v.height**2 + (web - tip) ** 2)
        return outputs | {
            "tip": tip,
            "passage_pitch": pitch,
            "passage_area": width * v.height,
            "hydraulic_diameter": 2 * width * v.height / (width + side),
            "poiseuille_number": ducts.rectangle_poiseuille(width, v.height),
            "laminar_nusselt": ducts.rectangle_nusselt_h1(width, v.height),
            "exchanger_mass": self.material.density * (2 * v.face_thickness + web * v.height / pitch),
        }

    def margins(self, v: Inputs) -> Margins:
        return {"fit_usage": Margin(demand=v.web_tip_thickness, units="m")} if self.tapered else {}


class ChannelConduction(Piece):
    """The cold face is a fin on the web's tip, the web a fin on the hot face, and the hot face spreads heat sideways.

    Its mid-plane has two zones, over the web and over the channel. Each loses heat by its own conductance U and
    would settle at 1 / (U₀ + U) per unit of flux; they meet at one temperature with one sideways flow.
    """

    settings = {"tapered": False}
    variables = SIZES | TEMPERATURES

    def equations(self, v: Inputs) -> Outputs:
        h, face = v.coolant_coefficient, v.face_thickness
        m = np.sqrt(h / (v.fin_conductivity * face))
        floor = m * (v.passage_pitch - v.tip) / 2
        floor_length = 2 * np.tanh(floor) / m
        web = fin(h, v.fin_conductivity, v.height, v.web_thickness, v.tip if self.tapered else None, h * floor_length)

        half = face / (2 * v.face_conductivity)
        flux, outer = heating_at_metal(v, half)
        # From the mid-plane to the web, a column as wide as the web overstates the resistance, and free convergence
        # from the whole pitch understates it. The mean of the two is taken.
        share = v.web_thickness / v.passage_pitch
        free = share * half - v.web_thickness * np.log(np.sin(np.pi / 2 * share)) / (np.pi * v.face_conductivity)
        neck = (half + lesser(half, free)) / 2
        inner = 1 / (neck + v.web_thickness / web.conductance), 1 / (half + 1 / h)
        widths = v.web_thickness, v.width
        alone = [1 / (outer + each) for each in inner]
        reach = [
            width / (2 * np.sqrt(rise * v.face_conductivity * face)) for width, rise in zip(widths, alone, strict=True)
        ]
        spread = [np.tanh(x) / x for x in reach]
        pull = [width * share / rise for width, share, rise in zip(widths, spread, alone, strict=True)]
        junction = (pull[0] * alone[0] + pull[1] * alone[1]) / (pull[0] + pull[1])
        centre = [rise + (junction - rise) * sech(x) for rise, x in zip(alone, reach, strict=True)]
        mean = [rise + (junction - rise) * share for rise, share in zip(alone, spread, strict=True)]
        hot = (widths[0] * mean[0] + widths[1] * mean[1]) / v.passage_pitch

        def at(rise: Value) -> Value:
            return v.coolant_temperature + flux * rise

        def surface(rise: Value) -> Value:
            return at(rise + half * (1 - outer * rise))

        root = mean[0] * (1 - neck * inner[0])
        tip = root * web.tip
        found = {
            "over_web_temperature": surface(centre[0]),
            "over_channel_temperature": surface(centre[1]),
            "root_temperature": at(root),
            "ceiling_temperature": at(centre[1] * (1 - half * inner[1])),
            "hot_face_temperature": at(hot),
            "web_temperature": at(root * web.middle),
            "tip_temperature": at(tip),
            "floor_temperature": at(tip * sech(floor)),
            "cold_face_temperature": at(tip * (v.tip + floor_length) / v.passage_pitch),
        }
        taken, perimeter = 1 - outer * hot, 4 * v.passage_area / v.hydraulic_diameter
        return found | {
            "heat_flux": flux * taken,
            "wall_conductance": outer * taken,
            "metal_temperature": at_least(found["over_web_temperature"], found["over_channel_temperature"], 0.05),
            "mean_metal_temperature": surface(hot),
            "wetted_temperature": at_least(found["root_temperature"], found["ceiling_temperature"], 0.05),
            "mean_wetted_temperature": at(taken * v.passage_pitch / (h * perimeter)),
            "face_temperature": found["hot_face_temperature"],
        }
