"""Channels in the wall of a round duct, closed by a jacket. Fluxes and masses are per area of its hot side.

Depths are normal to the wall, so in a cone a layer y deep reaches y sec α further from the axis. Widths are normal to
the channels, so a helix at β to the wall's meridian narrows their pitch by cos β.
"""

import numpy as np

from coolpanel.components.conduction.channels import SIZES, WIDEST_TIP, Cell, ChannelConduction, Response, passage
from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import SHARED, field, length, mass, point, usage
from coolpanel.numerics.dual import Value
from coolpanel.numerics.smooth import at_most
from coolpanel.properties import library

ROUND = SIZES | {
    "wall_diameter": length(0.1, "diameter of the liner's hot side"),
    "secant": point("unitless", 1.1, "length of wall per length of axis"),
    "helix_angle": point("rad", 0.3, "angle of the channels to the wall's meridian"),
    "jacket_thickness": length(1.5e-3, "thickness of the jacket"),
    "roof_pitch": length(3.4e-3, "a channel and a web, at the hot face's wetted side"),
    "floor_pitch": length(3.7e-3, "a channel and a web, at the jacket"),
    "path_ratio": point("unitless", 1.2, "length of channel per length of axis"),
    "swept_pitch": length(3.6e-3, "area of hot wall that a channel cools, per length of axis"),
    "swept_area": point("m**2", 1.2e-5, "volume of a channel per length of axis"),
}


def radii(v: Inputs) -> tuple[Value, Value, Value, Value]:
    """Of the hot side, the channels' roof and floor, and the outside."""
    roof = v.wall_diameter / 2 + v.secant * v.face_thickness
    floor = roof + v.secant * v.height
    return v.wall_diameter / 2, roof, floor, floor + v.secant * v.jacket_thickness


def masses(v: Inputs, liner: Value, jacket: Value, webs: Value) -> tuple[Value, Value, Value]:
    """Of the hot face, the webs and the jacket, from two densities and the share of the pitch that the webs fill."""
    inside, roof, floor, outside = radii(v)
    face, back = v.face_thickness * (inside + roof), v.jacket_thickness * (floor + outside)
    return liner * face / (2 * inside), liner * webs * v.height, jacket * back / (2 * inside)


class Contour(Piece):
    """A station takes the mean slope of the strips beside it, so the trapezoidal rule gives a cone's area exactly."""

    variables = {
        name: field(x.units, x.typical, x.desc) for name, x in ROUND.items() if name in ("wall_diameter", "secant")
    }

    def equations(self, v: Inputs) -> Outputs:
        stations = self.stations
        rise = (v.wall_diameter - stations.previous(v.wall_diameter)) / (2 * v.panel_length)
        slant = np.sqrt(stations.step**2 + rise**2 + 1e-40)
        return {
            "secant": (slant + (1 - stations.is_last) * stations.next(slant)) / (stations.step + stations.step_ahead)
        }


class RoundPassages(Piece):
    """The channels are as many all along, so one of the width and the web is `derived` from what the other leaves.

    That one has the `least` and the `most` of its range as limits. A channel is as wide at its floor as at its roof,
    as a milled one is, unless its webs are `tapered`.
    """

    settings = {
        "material": library.grcop_42,
        "jacket": library.inconel_625,
        "count": 80,
        "is_helical": True,
        "tapered": False,
        "derived": "web_thickness",
        "least": 4e-4,
        "most": 5e-3,
    }
    variables = ROUND | {
        "passage_count": point("unitless", 80.0, "channels round the wall"),
        "jacket_mass": mass("the jacket"),
        "room_usage": usage("a channel and a web at their narrowest, against their pitch"),
        "slack_usage": usage("the pitch, against a channel and a web at their widest"),
        "fit_usage": usage("the web's tip against the room for it"),
    }

    def given(self, v: Inputs) -> Value:
        return v.width if self.derived == "web_thickness" else v.web_thickness

    def equations(self, v: Inputs) -> Outputs:
        cosine, given = np.cos(v.helix_angle) if self.is_helical else 1.0, self.given(v)
        pitch, roof, floor = (2 * np.pi * cosine / self.count * radius for radius in radii(v)[:3])
        kept = at_most(given, 0.98 * roof, 0.01 * roof)
        width, web = (kept, roof - kept) if self.derived == "web_thickness" else (roof - kept, kept)
        tip, outputs = floor - width, {"slack_usage": roof / (given + self.most)} if self.most else {}
        if self.tapered:
            tip = at_most(v.web_tip_thickness, 0.9 * floor, 0.05 * floor)
            outputs["fit_usage"] = v.web_tip_thickness / (WIDEST_TIP * floor)
        outputs |= passage((width + floor - tip) / 2, v.height, (floor - tip - width) / 2)
        face, webs, jacket = masses(v, self.material.density, self.jacket.density, (web + tip) / (2 * pitch))
        return outputs | {
            self.derived: roof - kept,
            "tip": tip,
            "passage_pitch": pitch,
            "roof_pitch": roof,
            "floor_pitch": floor,
            "path_ratio": v.secant / cosine,
            "swept_pitch": pitch * v.secant / cosine,
            "swept_area": outputs["passage_area"] * v.secant / cosine,
            "passage_count": float(self.count),
            "room_usage": (given + self.least) / roof,
            "exchanger_mass": face + webs,
            "jacket_mass": jacket,
        }

    def margins(self, v: Inputs) -> Margins:
        return {"room_usage": Margin(demand=self.given(v) + self.least, units="m")}


class Unrolled(Piece):
    """The whole wall, as a flat one would have it."""

    variables = ROUND | {"path_length": length(0.7, "length of a channel")}

    def equations(self, v: Inputs) -> Outputs:
        return {
            "path_length": v.panel_length * self.stations.mean(v.path_ratio),
            "panel_width": np.pi * self.stations.mean(v.wall_diameter * v.secant),
        }


class AlongTheAxis(Piece):
    """The coolant is marched along the axis, and runs further than that."""

    variables = ROUND | {"path_gradient": SHARED["pressure_gradient"]}

    def equations(self, v: Inputs) -> Outputs:
        return {"pressure_gradient": v.path_gradient * v.path_ratio}


def unrolled(v: Inputs) -> Cell:
    """Shrunk at each depth to the pitch of the hot side, which leaves conduction as it is and strengthens each film."""
    roof, floor, h = v.roof_pitch / v.passage_pitch, v.floor_pitch / v.passage_pitch, v.coolant_coefficient
    web, middle = at_most(v.web_thickness / roof, 0.98 * v.passage_pitch, 0.01 * v.passage_pitch), (roof + floor) / 2
    depths = v.height / middle, 2 * v.face_thickness / (1 + roof), v.jacket_thickness / floor
    return Cell(v.passage_pitch - web, web, v.tip / floor, *depths, h * roof, h * middle, h * floor)


class RoundConduction(ChannelConduction):
    """The jacket is the fin on each web's tip, with its own conductivity.

    A jacket of steel on webs of copper is far from a thin fin, so a third of its own resistance is added to its film's.
    """

    settings = {"jacket": library.inconel_625}
    variables = ChannelConduction.variables | ROUND

    def cell(self, v: Inputs) -> Cell:
        cell, conductivity = unrolled(v), self.jacket.conductivity(v.coolant_temperature)
        film = 1 / (1 / cell.on_floor + cell.back / (3 * conductivity))
        return cell._replace(back=cell.back * conductivity / v.fin_conductivity, on_floor=film)

    def response(self, v: Inputs, cell: Cell) -> Response:
        """With an adiabatic back, the jacket's mean temperature is that of its inner side, which is cooled."""
        found = super().response(v, cell)
        beneath_web = found.rises["tip"] * cell.tip / v.passage_pitch
        wetted = cell.on_floor * v.passage_pitch / (v.coolant_coefficient * v.floor_pitch)
        found.rises["cold_face"] = beneath_web + wetted * (found.rises["cold_face"] - beneath_web)
        return found
