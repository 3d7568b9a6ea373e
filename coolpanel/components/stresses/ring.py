"""A round wall as two rings, the liner and its jacket, which its webs join. The jacket holds the hot liner's growth."""

from functools import reduce
from typing import NamedTuple

import numpy as np

from coolpanel.components.conduction.channels import TEMPERATURES
from coolpanel.components.conduction.round_wall import ROUND, radii
from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.stresses.channel_section import ChannelStress, Held, held_parts, von_mises
from coolpanel.components.stresses.faces import LinerFace
from coolpanel.components.variables import field, point, usage
from coolpanel.numerics.dual import Value
from coolpanel.numerics.smooth import at_least, greater, magnitude, ramp
from coolpanel.properties import buckling, library
from coolpanel.properties.face_life import Pressed
from coolpanel.properties.materials import Material

_MOST_IN_YIELD = 2 / np.sqrt(3)  # of the yield strength, that one stress of two can reach
_ROOT = 1 / np.pi  # of its thickness: the depth to which a web stretches with the face that it stands on
_NECK = 0.25  # the channels' share of the pitch, below which the rule of life falls short of plastic sections
_KNOCKDOWN = 0.2  # on the classical axial load of a cylinder, for its imperfections; a round figure

RING = (
    ROUND
    | TEMPERATURES
    | {
        "axial_force": field("N", 1e4, "tension along the duct"),
        "outside_pressure": point("Pa", 1e5, "pressure outside the duct"),
        "jacket_hoop_stress": field("Pa", 3e8, "hoop stress in the jacket, from the pressures and the liner's growth"),
        "jacket_stress": field("Pa", 3e8, "von Mises stress of the same, with that along the axis"),
    }
)
_METALS = {"material": library.grcop_42, "jacket": library.inconel_625}


class Forces(NamedTuple):
    """In a ring, per length of wall."""

    hoop: Value
    axial: Value


def loads(v: Inputs) -> Forces:
    """Of the pressures on a cone: N_θ = p r sec α, with the coolant's push on the cut through a channel."""
    hoop = v.gas_pressure * v.wall_diameter / 2 * v.secant + v.coolant_pressure * v.height
    return Forces(hoop, v.axial_force * v.secant / (np.pi * v.wall_diameter))


class Rings:
    """Both are elastic membranes, with one strain along the axis. The webs carry only that, and grow between them."""

    def __init__(self, liner: Material, jacket: Material, v: Inputs) -> None:
        inside, roof, floor, outside = radii(v)
        moduli, (hot, _, web), stiffness = held_parts(liner, v)
        self.free = hot, jacket.thermal_strain(v.cold_face_temperature), web
        self.stiffness = (
            moduli[0] * v.face_thickness,
            jacket.elastic_modulus(v.cold_face_temperature) * v.jacket_thickness,
        )
        self.poisson, self.webs = (liner.poisson_ratio, jacket.poisson_ratio), stiffness[2] / v.passage_pitch
        self.girths = (inside + roof) / (2 * inside), (floor + outside) / (2 * inside)
        ends = (v.web_thickness, v.roof_pitch), (v.tip, v.floor_pitch)
        self.softness = []  # round the ring, over that of the bare face
        for (thickness, pitch), own in zip(ends, self.stiffness, strict=True):
            helping = moduli[2] * v.height / 2 * np.tanh(2 * _ROOT * thickness / v.height)
            self.softness.append(1 - thickness / pitch * helping / (own + helping))

    def _matrix(self, ring: int) -> tuple[Value, Value, Value]:
        """From a ring's strains to its forces: round it, across, and along it."""
        softness, poisson = self.softness[ring], self.poisson[ring]
        stiffness = self.stiffness[ring] / (softness * (1 - softness * poisson**2))
        return stiffness, softness * poisson * stiffness, softness * stiffness

    def strains(self, load: Forces, is_hot: bool) -> tuple[Value, Value]:
        """The liner's, round it and along it."""
        hot, cold, web = self.free if is_hot else (0.0, 0.0, 0.0)
        (a, b), liner, jacket = self.girths, self._matrix(0), self._matrix(1)
        slack = cold - (1 - a / b) * web
        hoop = load.hoop + (liner[0] + liner[1]) * hot + jacket[0] * slack + jacket[1] * cold
        axial = load.axial + a * (liner[1] + liner[2]) * hot + b * (jacket[1] * slack + jacket[2] * cold)
        axial = axial + self.webs * web
        round_round, round_along = liner[0] + a / b * jacket[0], liner[1] + jacket[1]
        along_round, along_along = a * round_along, a * liner[2] + b * jacket[2] + self.webs
        determinant = round_round * along_along - round_along * along_round
        return (
            (hoop * along_along - axial * round_along) / determinant,
            (axial * round_round - hoop * along_round) / determinant,
        )

    def in_liner(self, load: Forces, is_hot: bool) -> tuple[Forces, Value]:
        """The hot face's forces, and its strain along the axis."""
        (hoop, axial), (round_it, across, along) = self.strains(load, is_hot), self._matrix(0)
        hoop, held = hoop - self.free[0] * is_hot, axial - self.free[0] * is_hot
        return Forces(round_it * hoop + across * held, across * hoop + along * held), axial


class RoundStress(ChannelStress):
    """The elastic liner. The gas takes part of the coolant's pressure off its face."""

    settings = ChannelStress.settings | _METALS
    variables = ChannelStress.variables | RING
    variables |= {
        "liner_hoop_stress": field("Pa", -3e8, "mean hoop stress in the hot face, if it stayed elastic"),
        "elastic_jacket_stress": field("Pa", 4e8, "hoop stress in the jacket, if the liner stayed elastic"),
    }

    def equations(self, v: Inputs) -> Outputs:
        load = loads(v)
        hoop = Rings(self.material, self.jacket, v).in_liner(load, True)[0].hoop
        return super().equations(v) | {
            "liner_hoop_stress": hoop / v.face_thickness,
            "elastic_jacket_stress": (load.hoop - hoop) / v.jacket_thickness,
        }

    def restraint(self, v: Inputs) -> Held:
        rings = Rings(self.material, self.jacket, v)
        (pressed, stretch), (heated, growth) = rings.in_liner(loads(v), False), rings.in_liner(Forces(0.0, 0.0), True)
        membrane, thermal = pressed.hoop / v.face_thickness, -heated.hoop / v.face_thickness
        on_webs = v.coolant_pressure * v.width / v.web_thickness
        return Held(stretch + growth, membrane, thermal, v.coolant_pressure - v.gas_pressure, on_webs, False)


class RoundFace(LinerFace):
    """The liner's hot face. Its hoop stress from the gas is not primary, since the jacket can carry all of that.

    It spans its channel under the coolant's pressure less the gas's when it is hot, and under the whole of the
    coolant's before the gas comes. Between wide webs it is a neck, in which the whole pitch's strain gathers.
    """

    settings = LinerFace.settings | _METALS
    variables = LinerFace.variables | RING

    def equations(self, v: Inputs) -> Outputs:
        material, pressure, rings = self.material, v.coolant_pressure, Rings(self.material, self.jacket, v)
        share, (hot, cold, web) = rings.stiffness[1] / sum(rings.stiffness), rings.free
        sizes = v.width, 2 * (1 - share) * v.height, v.face_thickness
        chilled, net = Pressed.over(pressure, *sizes), magnitude(pressure - v.gas_pressure, 0.01 * pressure)
        pressed = Pressed.over(net, *sizes)._replace(membrane=chilled.membrane)
        usages = [
            pressed.usage(material, v.hot_face_temperature),
            chilled.von_mises() / material.yield_strength(v.coolant_temperature),
            self.web_usage(v, v.roof_pitch, v.web_thickness, v.root_temperature),
            self.web_usage(v, v.floor_pitch, v.tip, v.tip_temperature),
        ]
        # The ratchet was fitted with half of the coolant's push in the face, whatever its backing.
        steering = pressed._replace(membrane=Pressed.over(pressure, v.width, v.height, v.face_thickness).membrane)
        found = self.loads(v, v.hot_face_temperature, v.cold_face_temperature, steering, v.web_thickness / v.roof_pitch)
        # The webs' growth adds to the mismatch round the ring alone, so it counts by half.
        mismatch = hot - cold + (web - cold) * (rings.girths[1] / rings.girths[0] - 1) / 2
        # The pressures stretch the face before the heat comes. They widen its range only where they outdo the heat.
        stretch = loads(v).hoop / sum(rings.stiffness)
        return found | {
            "mismatch": mismatch * at_least(_NECK / (1 - found["web_share"]), 1.0, 0.1),
            "share": share,
            "forced_strain": ramp(stretch - share * mismatch, 2e-5),
            "stress_usage": v.safety_factor * reduce(greater, usages),
        }


class Jacket(Piece):
    """It must carry the factored pressures alone, since a liner that yields sheds them, and span each channel.

    It must also stay elastic under the pressures and the liner's push together, or the wall would grow at each firing.
    That push is the elastic one, or all that the hot face and the webs can give before they yield.
    """

    settings = _METALS
    variables = RING | {
        "jacket_strength_usage": usage(
            "the pressures' stress in the jacket against yield and creep rupture", "station"
        ),
        "jacket_yield_usage": usage("its stress with the liner's push, against yield", "station"),
    }

    def pushed(self, v: Inputs, rings: Rings, load: Forces) -> Forces:
        """What is left for the jacket."""
        liner, (face, stretch) = self.material, rings.in_liner(load, True)
        most = _MOST_IN_YIELD * liner.yield_strength(v.hot_face_temperature) * v.face_thickness
        of_webs = liner.yield_strength(v.web_temperature) * rings.webs / liner.elastic_modulus(v.web_temperature)
        forces = (face.hoop, most), (face.axial, most), (rings.webs * (stretch - rings.free[2]), of_webs)
        hoop, axial, webs = (at_least(force, -limit, 0.05 * limit) for force, limit in forces)
        return Forces(load.hoop - hoop, (load.axial - rings.girths[0] * axial - webs) / rings.girths[1])

    def equations(self, v: Inputs) -> Outputs:
        rings, load, thickness = Rings(self.material, self.jacket, v), loads(v), v.jacket_thickness
        span = Pressed.over(v.coolant_pressure, v.floor_pitch - v.tip, 0.0, thickness)
        # Tension along the axis would lower the von Mises stress, but another mounting might take it away.
        ways = (span._replace(membrane=load.hoop / thickness, axial=x) for x in (0.0, -load.axial / thickness))
        primary = reduce(greater, (each.usage(self.jacket, v.cold_face_temperature) for each in ways))
        hoop, axial = (force / thickness for force in self.pushed(v, rings, load))
        stress = von_mises(hoop, 0.0, axial)
        return {
            "jacket_hoop_stress": hoop,
            "jacket_stress": stress,
            "jacket_strength_usage": v.safety_factor * primary,
            "jacket_yield_usage": stress / self.jacket.yield_strength(v.cold_face_temperature),
        }

    def margins(self, v: Inputs) -> Margins:
        return {
            "jacket_strength_usage": Margin(self.jacket, v.cold_face_temperature),
            "jacket_yield_usage": Margin(self.jacket, v.cold_face_temperature, v.jacket_stress),
        }


class RingBuckling(Piece):
    """Under the factored pressure outside, less the gas's, with any compression along the axis.

    Each station counts as a long cylinder, which is cautious for a short cone or one with a stiff rim.
    """

    settings = _METALS
    variables = RING | {"buckling_usage": usage("the pressure outside and the thrust, against buckling", "station")}

    def inward(self, v: Inputs) -> Value:
        return v.safety_factor * ramp(v.outside_pressure - v.gas_pressure, 100.0)

    def equations(self, v: Inputs) -> Outputs:
        liner, jacket = Rings(self.material, self.jacket, v).stiffness
        radius, depth = radii(v)[3] * v.secant, v.height + (v.face_thickness + v.jacket_thickness) / 2
        faces = liner * v.face_thickness**2 + jacket * v.jacket_thickness**2
        webs = self.material.elastic_modulus(v.web_temperature) * (v.web_thickness * v.tip) ** 1.5
        rigidity = depth**2 / (1 / liner + 1 / jacket)
        ring = buckling.sandwich_ring(rigidity, radius, v.floor_pitch, depth, faces, webs)
        column = _KNOCKDOWN * 2 * np.sqrt(rigidity * (liner + jacket)) / radius
        return {
            "buckling_usage": self.inward(v) * radius / ring + v.safety_factor * ramp(-loads(v).axial, 1.0) / column
        }

    def margins(self, v: Inputs) -> Margins:
        return {"buckling_usage": Margin(self.jacket, v.cold_face_temperature)}
