"""What each kind of cooled face is put through: its primary stress, and the thermal strains of `FaceLife`."""

from functools import reduce

from coolpanel.components.conduction import channels, round_tubes, tube_blocks
from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.stresses.channel_section import RESTRAINT, from_gas, von_mises
from coolpanel.components.stresses.containment import block_hoop, tube_hoop
from coolpanel.components.stresses.hot_strip import mean_strain
from coolpanel.components.variables import field, point, usage
from coolpanel.numerics.dual import Value
from coolpanel.numerics.smooth import greater, magnitude
from coolpanel.properties import library
from coolpanel.properties.face_life import Pressed

LOADS = {
    "mean_temperature": field("K", 770.0, "mean temperature of the cooled face"),
    "mismatch": field("unitless", 3e-3, "the face's mean thermal strain, less that of its backing"),
    "excess": field("unitless", 4e-4, "thermal strain of the hottest surface, beyond that mean"),
    "share": field("unitless", 0.6, "the share of the mismatch that the face takes while it is elastic"),
    "web_share": field("unitless", 0.3, "the webs' share of the pitch"),
    "steering": field("Pa", 3e7, "stress of the pressures, which steers plastic flow into a bulge"),
    "forced_strain": field("unitless", 5e-4, "strain forced on a bonded face as its panel bends, unfactored, and lags"),
}
LAG = {"lag_strain": field("unitless", 4e-3, "range of strain that a lagging panel forces on its exchanger")}
_PRIMARY = usage("primary stress in the cooled face against yield and creep rupture", "station")


class _Face(Piece):
    """A face is `bonded` to a stiff panel of that material, or else backed by its like.

    A panel that `lags` in a start and a stop forces that strain on it too.
    """

    settings = {"material": library.hastelloy_x, "bonded": None, "lags": False}

    def loads(self, v: Inputs, mean: Value, back: Value, pressed: Pressed, web_share: Value) -> Outputs:
        face, strain = self.material, self.material.thermal_strain(mean)
        if self.bonded:
            share, forced = 1.0, v.bending_strain / v.safety_factor + (v.lag_strain if self.lags else 0.0)
        else:
            share, forced = 1 / (1 + face.elastic_modulus(mean) / face.elastic_modulus(back)), 0.0
        return {
            "mean_temperature": mean,
            "mismatch": strain - (self.bonded or face).thermal_strain(back),
            "excess": magnitude(face.thermal_strain(v.metal_temperature) - strain, 1e-7),
            "share": share,
            "web_share": web_share,
            "steering": pressed.steering,
            "forced_strain": forced,
        }

    def margins(self, v: Inputs) -> Margins:
        return {name: Margin(self.material, v.mean_temperature) for name in self.variables if name.endswith("usage")}


class LinerFace(_Face):
    """The hot face of a channel, and each end of its webs. Over tapered webs the cold face has a span of its own.

    A strain that a nose forces on it one way counts as half as much both ways, as it does once the face yields.
    """

    settings = _Face.settings | {"on_beams": False, "tapered": False, "on_a_nose": False}
    variables = channels.SIZES | channels.TEMPERATURES | LOADS | RESTRAINT | {"stress_usage": _PRIMARY}

    def web_usage(self, v: Inputs, pitch: Value, thickness: Value, temperature: Value, shear: Value = 0.0) -> Value:
        """At one end of a web."""
        pressure = v.coolant_pressure
        tension = pressure * (pitch - thickness) / thickness
        return von_mises(-pressure, tension, (tension - pressure) / 2, shear) / self.material.strength(temperature)

    def equations(self, v: Inputs) -> Outputs:
        material, pressure, pitch = self.material, v.coolant_pressure, v.passage_pitch
        web = (v.web_thickness + v.tip) / 2
        bending, shear = from_gas(v, web) if self.on_beams else (0.0, 0.0)
        pressed = Pressed.over(pressure, v.width, v.height, v.face_thickness, bending)
        usages, ends = [pressed.usage(material, v.hot_face_temperature)], [(v.web_thickness, v.root_temperature)]
        if self.tapered:
            cold_face = Pressed.over(pressure, pitch - v.tip, v.height, v.face_thickness, bending)
            usages.append(cold_face.usage(material, v.cold_face_temperature))
            ends.append((v.tip, v.tip_temperature))
        usages += [self.web_usage(v, pitch, end, temperature, shear * web / end) for end, temperature in ends]
        loads = self.loads(v, v.hot_face_temperature, v.cold_face_temperature, pressed, v.web_thickness / pitch)
        if self.on_a_nose:
            loads["mismatch"] = loads["mismatch"] + (v.ring_strain + v.span_strain / loads["share"]) / 2
        return loads | {"stress_usage": v.safety_factor * reduce(greater, usages)}


class FinFace(_Face):
    """The hot face of a plate-fin exchanger. One that is `loaded` also carries the panel's bending."""

    settings = _Face.settings | {"loaded": False}
    variables = (
        LOADS
        | LAG
        | {
            "axial_stress": point("Pa", 1e8, "bending stress in the faces under the unfactored pressure"),
            "stress_usage": _PRIMARY,
            "loaded_usage": usage("the same with the panel's bending", "station"),
        }
    )

    def equations(self, v: Inputs) -> Outputs:
        face = v.exchanger_face_thickness
        mean = v.mean_metal_temperature - v.heat_flux * face / (2 * v.face_conductivity)
        pressed = Pressed.over(v.coolant_pressure, v.passage_width, v.passage_height, face)
        usages = {"stress_usage": v.safety_factor * pressed.usage(self.material, mean)}
        if self.loaded:
            pressed = pressed._replace(axial=v.axial_stress)
            usages["loaded_usage"] = v.safety_factor * pressed.usage(self.material, mean)
        return usages | self.loads(v, mean, v.coolant_temperature, pressed, v.fin_wall / v.passage_pitch)


class TubeFace(_Face):
    """The crown of a round tube. Its primary stress is the hoop's, which `TubeContainment` holds."""

    variables = LOADS | LAG | round_tubes.TUBE_SIZES

    def equations(self, v: Inputs) -> Outputs:
        crown = (v.metal_temperature + v.wetted_temperature) / 2
        return self.loads(v, crown, v.coolant_temperature, Pressed(tube_hoop(v)), 0.0)


class PlateFace(Piece):
    """A plate on tubes: its hottest strain beyond the section's mean, taken together with the hoop stress of a tube."""

    settings = {"material": library.al_2a12}
    variables = LOADS | tube_blocks.SIZES

    def equations(self, v: Inputs) -> Outputs:
        return {
            "mean_temperature": v.metal_temperature,
            "mismatch": self.material.thermal_strain(v.metal_temperature) - mean_strain(self.material, v),
            "share": 1.0,
            "steering": Pressed(block_hoop(v)).steering,
            **dict.fromkeys(("excess", "web_share", "forced_strain"), 0.0),
        }
