"""Channels between two faces, with straight or tapered webs (after Valdevit et al. and Siva Karthik et al.)."""

from typing import NamedTuple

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


def passage(width: Value, height: Value, lean: Value) -> Outputs:
    """Of a trapezium of this mean width, each of whose sides leans by so much.

    Thick walls are at one temperature around the channel, so laminar flow is of type H1.
    """
    return {
        "passage_area": width * height,
        "hydraulic_diameter": 2 * width * height / (width + np.sqrt(height**2 + lean**2)),
        "poiseuille_number": ducts.rectangle_poiseuille(width, height),
        "laminar_nusselt": ducts.rectangle_nusselt_h1(width, height),
    }


class ChannelPassages(Piece):
    settings = {"material": library.grcop_84, "tapered": False}
    variables = SIZES | {"fit_usage": usage("the web's tip against the room for it")}

    def equations(self, v: Inputs) -> Outputs:
        pitch = v.width + v.web_thickness
        tip, outputs = v.web_thickness, {}
        if self.tapered:
            tip = at_most(v.web_tip_thickness, 0.9 * pitch, 0.05 * pitch)
            outputs["fit_usage"] = v.web_tip_thickness / (WIDEST_TIP * pitch)
        web = (v.web_thickness + tip) / 2
        outputs |= passage(pitch - web, v.height, web - tip)
        return outputs | {
            "tip": tip,
            "passage_pitch": pitch,
            "exchanger_mass": self.material.density * (2 * v.face_thickness + web * v.height / pitch),
        }

    def margins(self, v: Inputs) -> Margins:
        return {"fit_usage": Margin(demand=v.web_tip_thickness, units="m")} if self.tapered else {}


class Cell(NamedTuple):
    """One pitch of a flat wall, and the coolant's coefficient on each side of its channel."""

    width: Value
    web: Value
    tip: Value  # None for a straight web
    height: Value
    face: Value
    back: Value
    on_ceiling: Value
    on_web: Value
    on_floor: Value


class Response(NamedTuple):
    """A cell under a flux at its hot face's mid-plane."""

    flux: Value  # that the gas would give there at the coolant's temperature
    outer: Value  # its fall per kelvin
    rises: dict[str, Value]  # of each of `TEMPERATURES` above the coolant, per unit of that flux
    surface_rise: Value  # the same of the hot surface's mean
    taken: Value  # the share of it that reaches the coolant


class ChannelConduction(Piece):
    """The cold face is a fin on the web's tip, the web a fin on the hot face, and the hot face spreads heat sideways.

    Its mid-plane has two zones, over the web and over the channel. Each loses heat by its own conductance U and
    would settle at 1 / (U₀ + U) per unit of flux; they meet at one temperature with one sideways flow.
    """

    settings = {"tapered": False}
    variables = SIZES | TEMPERATURES

    def cell(self, v: Inputs) -> Cell:
        face, h = v.face_thickness, v.coolant_coefficient
        return Cell(v.width, v.web_thickness, v.tip if self.tapered else None, v.height, face, face, h, h, h)

    def response(self, v: Inputs, cell: Cell) -> Response:
        face, foot = cell.face, v.tip if cell.tip is None else cell.tip
        m = np.sqrt(cell.on_floor / (v.fin_conductivity * cell.back))
        floor = m * (v.passage_pitch - foot) / 2
        floor_length = 2 * np.tanh(floor) / m
        web = fin(cell.on_web, v.fin_conductivity, cell.height, cell.web, cell.tip, cell.on_floor * floor_length)

        half = face / (2 * v.face_conductivity)
        flux, outer = heating_at_metal(v, half)
        # From the mid-plane to the web, a column as wide as the web overstates the resistance, and free convergence
        # from the whole pitch understates it. The mean of the two is taken.
        share = cell.web / v.passage_pitch
        free = share * half - cell.web * np.log(np.sin(np.pi / 2 * share)) / (np.pi * v.face_conductivity)
        neck = (half + lesser(half, free)) / 2
        inner = 1 / (neck + cell.web / web.conductance), 1 / (half + 1 / cell.on_ceiling)
        widths = cell.web, cell.width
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

        def surface(rise: Value) -> Value:
            return rise + half * (1 - outer * rise)

        root = mean[0] * (1 - neck * inner[0])
        tip = root * web.tip
        rises = {
            "over_web": surface(centre[0]),
            "over_channel": surface(centre[1]),
            "root": root,
            "ceiling": centre[1] * (1 - half * inner[1]),
            "hot_face": hot,
            "web": root * web.middle,
            "tip": tip,
            "floor": tip * sech(floor),
            "cold_face": tip * (foot + floor_length) / v.passage_pitch,
        }
        return Response(flux, outer, rises, surface(hot), 1 - outer * hot)

    def tie(self, rise: Value) -> Value:
        """The difference within which two places share the highest temperature, so that it has no kink."""
        return 0.05

    def summed_up(self, v: Inputs, response: Response, rises: dict[str, Value], surface: Value, flux: Value) -> Outputs:
        """From the rises in kelvins, and the flux into the coolant."""
        found = {f"{name}_temperature": v.coolant_temperature + rise for name, rise in rises.items()}
        perimeter = 4 * v.passage_area / v.hydraulic_diameter
        tie = self.tie(surface)
        return found | {
            "heat_flux": flux,
            "wall_conductance": response.outer * response.taken,
            "metal_temperature": at_least(found["over_web_temperature"], found["over_channel_temperature"], tie),
            "mean_metal_temperature": v.coolant_temperature + surface,
            "wetted_temperature": at_least(found["root_temperature"], found["ceiling_temperature"], tie),
            "mean_wetted_temperature": v.coolant_temperature
            + flux * v.passage_pitch / (v.coolant_coefficient * perimeter),
            "face_temperature": found["hot_face_temperature"],
        }

    def equations(self, v: Inputs) -> Outputs:
        response = self.response(v, self.cell(v))
        flux, rises = response.flux, {name: response.flux * rise for name, rise in response.rises.items()}
        return self.summed_up(v, response, rises, flux * response.surface_rise, flux * response.taken)
