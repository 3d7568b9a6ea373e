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
from coolpanel.components.variables import field, length, point, usage
from coolpanel.numerics import abreast
from coolpanel.numerics.dual import Value, peak, real, take
from coolpanel.numerics.smooth import at_most, sech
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


def _shared(stations: abreast.Abreast, own: _Pair, alone: Sequence[Value], along: Sequence[Value]) -> list[Value]:
    """The flux that each face gains from its neighbours, through its conductance `along` to the next sector.

    Both would be at the temperatures `alone`, and gain `own` times their rise above those. Block elimination runs from
    the shoulder in, and back out.
    """
    sectors, last = range(abreast.SECTORS), abreast.SECTORS - 1
    links = [[(stations.within(n, x) + stations.within(n + 1, x)) / 2 for x in along] for n in sectors[:-1]]
    free = [[stations.within(n, x) for x in alone] for n in sectors]
    flows = [[g * (b - a) for g, a, b in zip(links[n], *free[n : n + 2], strict=True)] for n in sectors[:-1]]
    owns = [_Pair(*(stations.within(n, x) for x in own)) for n in sectors]
    inverses, loads = dict[int, _Pair](), dict[int, list[Value]]()
    for n in reversed(sectors):
        (hot, across, cold), load = owns[n], [0.0, 0.0]
        if n > 0:
            hot, cold, load = hot + links[n - 1][0], cold + links[n - 1][1], [-flow for flow in flows[n - 1]]
        if n < last:
            (g, k), beyond, sides = links[n], inverses[n + 1], 2 if n == 0 else 1  # the first has its mirror image too
            hot, cold = hot + sides * g * (1 - g * beyond.hot), cold + sides * k * (1 - k * beyond.cold)
            across, pulled = across - sides * g * k * beyond.across, beyond.times(*loads[n + 1])
            load = [load[i] + sides * (flows[n][i] + links[n][i] * pulled[i]) for i in (0, 1)]
        inverses[n], loads[n] = _Pair(hot, across, cold).inverse(), load
    rises = [inverses[0].times(*loads[0])]
    for n in sectors[1:]:
        rises.append(inverses[n].times(*(loads[n][i] + links[n - 1][i] * rises[-1][i] for i in (0, 1))))
    gained, place = [owns[n].times(*rises[n]) for n in sectors], np.arange(stations.count) % stations.run
    return [sum((stations.sector == n) * take(gained[n][i], place) for n in sectors) for i in (0, 1)]


class NoseConduction(ChannelConduction):
    """A channel's cell, unrolled. Each face also `spreads` heat from sector to sector; in time its nodes do that.

    By reciprocity, what the cold face gains warms the hot one as a share of it would if gained there. Beyond that it
    warms the cold face through the web and the floor, as if the hot face were held.
    """

    default_stations = abreast.EXAMPLE
    settings = {"spreads": True}
    variables = ChannelConduction.variables | NOSE | SPREADING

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
        return self.summed_up(v, response, rises, flux * response.surface_rise - shield, cooling) | {
            "face_spreading": along[0],
            "back_spreading": along[1],
            "exchange_conductance": sum(g / (1 + 0.7 * g * r) for g, r in zip(along, (hot, held), strict=True)),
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
