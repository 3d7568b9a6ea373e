"""Channels that run along a round nose. Fluxes and masses are per area of its hot side."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from coolpanel.components.conduction.channels import (
    SIZES,
    WIDEST_TIP,
    Cell,
    ChannelConduction,
    ChannelPassages,
    passage,
)
from coolpanel.components.conduction.summary import ThermalSummary
from coolpanel.components.hot_gas.stagnation import NOSE
from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.storage.instants import WET
from coolpanel.components.variables import field, length, point, usage
from coolpanel.numerics import abreast
from coolpanel.numerics.dual import Value, peak, real, take, varies
from coolpanel.numerics.smooth import at_most, magnitude, sech
from coolpanel.properties.provenance import caution

_TOO_FEW = (
    f"Fewer than {abreast.FEWEST} channels lie round the nose, and its model is not checked for so few. "
    "`coolpanel verify` shows how far it errs."
)
ROOF_PITCH = {"roof_pitch": length(1.5e-3, "a channel and a web, at the hot face's wetted side")}
SPREADING = {
    f"{name}_spreading": field("W/m**2/K", 2e4, f"conductance along {where}, from a sector to the next")
    for name, where in (("face", "the hot face"), ("back", "the cold face"))
}


def radii(radius: Value, face: Value, height: Value) -> tuple[Value, Value, Value]:
    """Of the channels' roof and floor, and of the inside. A section that is far too deep is squeezed into the nose."""
    depth = 2 * face + height
    squeezed = at_most(depth, 0.9 * radius, 0.05 * radius) / depth
    return radius - squeezed * face, radius - squeezed * (face + height), radius - squeezed * depth


class NosePassages(Piece):
    """A web is as thick at its tip as at its root unless it is `tapered`, so a channel narrows toward the axis."""

    settings = ChannelPassages.settings
    variables = SIZES | NOSE | ROOF_PITCH
    variables |= {
        "fit_usage": usage("the web's tip against the room for it"),
        "depth_usage": usage("the section's depth against the room in the nose"),
        "count_usage": usage("the fewest channels that the model holds for, over those round the nose"),
        "passage_count": point("unitless", 9.0, "channels round the nose"),
    }

    def equations(self, v: Inputs) -> Outputs:
        radius, pitch = v.edge_radius, v.width + v.web_thickness
        roof, floor, inside = radii(radius, v.face_thickness, v.height)
        count = np.pi * roof / pitch
        caution(_TOO_FEW, real(count) < 0.999 * abreast.FEWEST)
        asked, room = v.web_tip_thickness if self.tapered else v.web_thickness, pitch * floor / roof
        tip = at_most(asked, 0.9 * room, 0.05 * room)
        faces, webs = (
            radius**2 - roof**2 + floor**2 - inside**2,
            (v.web_thickness + tip) * (roof - floor) * roof / pitch,
        )
        return passage((v.width + room - tip) / 2, v.height, (v.width - room + tip) / 2) | {
            "tip": tip,
            "roof_pitch": pitch,
            "passage_pitch": pitch * radius / roof,
            "passage_count": count,
            "count_usage": abreast.FEWEST / count,
            "fit_usage": asked / (WIDEST_TIP * room),
            "depth_usage": (2 * v.face_thickness + v.height) / (abreast.DEEPEST * radius),
            "exchanger_mass": self.material.density * (faces + webs) / (2 * radius),
        }

    def margins(self, v: Inputs) -> Margins:
        return {
            "fit_usage": Margin(demand=v.web_tip_thickness if self.tapered else v.web_thickness, units="m"),
            "depth_usage": Margin(demand=2 * v.face_thickness + v.height, units="m"),
        }


def unrolled(v: Inputs) -> Cell:
    """The map y = R ln r makes a ring a flat wall, in which conduction keeps its form. The webs widen inward, and
    each film is weakened by its radius."""
    radius, h = v.edge_radius, v.coolant_coefficient
    roof, floor, inside = radii(radius, v.face_thickness, v.height)
    face, height, back = (radius * np.log(a / b) for a, b in ((radius, roof), (roof, floor), (floor, inside)))
    widths = v.width * radius / roof, v.web_thickness * radius / roof, v.tip * radius / floor
    return Cell(*widths, height, face, back, h * roof / radius, h * (roof - floor) / height, h * floor / radius)


class _Pair(NamedTuple):
    """A symmetric matrix over the hot face and the cold one."""

    hot: Value
    across: Value
    cold: Value

    def inverse(self) -> "_Pair":
        determinant = self.hot * self.cold - self.across**2
        return _Pair(self.cold / determinant, -self.across / determinant, self.hot / determinant)

    def times(self, hot: Value, cold: Value) -> tuple[Value, Value]:
        return self.hot * hot + self.across * cold, self.across * hot + self.cold * cold


def _shared(stations: abreast.Abreast, own: _Pair, alone: Sequence[Value], along: Sequence[Value]) -> Sequence[Value]:
    """The flux that each face gains from its neighbours, through its conductance `along` to the next sector.

    Both would be at the temperatures `alone`, and gain `own` times their rise above those. Each place along the span is
    one small system. It is solved in plain numbers, and a Newton step from there carries the derivatives.
    """
    count, points = abreast.SECTORS, len(real(alone[0]))
    links = [[(g + take(g, side)) / 2 for side in stations.neighbours] for g in along]

    def by_place(x: Value) -> np.ndarray:
        return real(x).reshape(points, count, -1).swapaxes(1, 2)

    def lacking(rises: Sequence[Value]) -> list[Value]:
        temperatures, held = [a + b for a, b in zip(alone, rises, strict=True)], own.times(*rises)
        return [
            sum(g * (take(t, side) - t) for g, side in zip(links[face], stations.neighbours, strict=True)) - held[face]
            for face, t in enumerate(temperatures)
        ]

    matrix, sector = np.zeros((points, stations.run, 2, count, 2, count)), np.arange(count)
    for (row, column), entry in zip(np.ndindex(2, 2), (own.hot, own.across, own.across, own.cold), strict=True):
        matrix[:, :, row, :, column][..., sector, sector] = by_place(entry)
    for face, side in np.ndindex(2, 2):
        block, link = matrix[:, :, face, :, face], by_place(links[face][side])
        block[..., sector, sector] += link
        block[..., sector, stations.sector[stations.neighbours[side][:: stations.run]]] -= link
    square = matrix.reshape(points, -1, 2 * count, 2 * count)
    is_sound = np.isfinite(square).all(axis=(2, 3), keepdims=True)  # one design that overflows must not stop the rest
    inverse = np.linalg.inv(np.where(is_sound, square, np.eye(2 * count))).reshape(matrix.shape)
    gaps = np.stack([by_place(x) for x in lacking((0.0, 0.0))], axis=2)
    rises = list(np.einsum("pxfsgt,pxgt->fpsx", inverse, gaps).reshape(2, points, -1))
    if varies(*own, *alone, *along):
        left = [[stations.level_with(n, x) for n in range(count)] for x in lacking(rises)]
        weights = inverse.transpose(2, 4, 5, 0, 3, 1).reshape(2, 2, count, points, -1)
        rises = [rises[f] + sum(weights[f, g, n] * left[g][n] for g, n in np.ndindex(2, count)) for f in (0, 1)]
    return own.times(*rises)


class NoseConduction(ChannelConduction):
    """A channel's cell, unrolled. Each face also `spreads` heat from sector to sector; in time its nodes do that.

    By reciprocity, what the cold face gains warms the hot one as a share of it would if gained there. Beyond that it
    warms the cold face through the web and the floor, as if the hot face were held.
    """

    default_stations = abreast.EXAMPLE
    settings = {"spreads": True}
    variables = ChannelConduction.variables | NOSE | SPREADING | {"clock_is_wet": WET["is_wet"]}

    def tie(self, rise: Value) -> Value:
        """A search ends where the face is as hot over a web as over a channel. This adds at most 0.1 % of the rise."""
        return 0.004 * magnitude(rise, 1e-3)

    def equations(self, v: Inputs) -> Outputs:
        response, reach = self.response(v, cell := unrolled(v)), abreast.SPACING * v.edge_radius
        along = v.face_conductivity * cell.face / reach**2, v.fin_conductivity * cell.back / reach**2
        hot, across, web = response.rises["hot_face"], response.rises["cold_face"], (cell.web + cell.tip) / 2
        slender = cell.height * np.sqrt(2 * cell.on_web / (v.fin_conductivity * web))
        through = v.fin_conductivity * web * slender / (cell.height * np.tanh(slender))
        held = v.passage_pitch / (through + cell.on_floor * (v.passage_pitch - cell.tip))
        gained, beneath = 0.0, 0.0
        if self.spreads:
            own = _Pair(hot, across, held + across**2 / hot).inverse()
            alone = [v.coolant_temperature + response.flux * rise for rise in (hot, across)]
            gained, beneath = _shared(self.stations, own, alone, along)
        added = gained + beneath * across / hot
        flux, shield = response.flux + added, added * cell.face / (2 * v.face_conductivity)
        rises = {name: flux * rise for name, rise in response.rises.items()}
        rises |= {name: rises[name] - shield for name in ("over_web", "over_channel")}
        rises |= {name: rises[name] + held * beneath for name in ("tip", "floor", "cold_face")}
        rises["web"] = rises["web"] + held * beneath * sech(slender / 2) / 2
        cooling = flux * response.taken + beneath * (1 - across / hot)
        exchange = sum(g / (1 + 0.7 * g * r) for g, r in zip(along, (hot, held), strict=True))
        return self.summed_up(v, response, rises, flux * response.surface_rise - shield, cooling) | {
            "face_spreading": along[0],
            "back_spreading": along[1],
            "exchange_conductance": exchange if self.spreads else exchange * v.clock_is_wet,
        }


class NoseSummary(ThermalSummary):
    """The stagnation line's flux is the most anywhere along the span, into the surface that the gas touches."""

    default_stations = abreast.EXAMPLE
    variables = ThermalSummary.variables | NOSE
    variables |= {"stagnation_heat_flux": point("W/m**2", 1e7, "net heat flux on the stagnation line")}

    def strips(self, v: Inputs) -> Value:
        return self.stations.area_share * super().strips(v)

    def equations(self, v: Inputs) -> Outputs:
        flux = self.stations.within(0, self.flux(v) * v.edge_radius / v.outer_radius)
        return super().equations(v) | {"stagnation_heat_flux": peak(flux)}
