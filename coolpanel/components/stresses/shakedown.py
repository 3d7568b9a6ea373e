"""Thermal stress that comes and goes with each flight."""

from dataclasses import replace

from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.stresses.cells import SIZES, Cells
from coolpanel.components.stresses.in_plane import ZONES, InPlaneStress
from coolpanel.components.variables import usage
from coolpanel.numerics.dual import Value
from coolpanel.properties import buckling, library
from coolpanel.properties.materials import ROOM_TEMPERATURE, Material


def elastic_range(material: Material, hot: Value) -> Value:
    """A metal may yield once, and then stays elastic over σ_y,hot + σ_y,room. A brittle material may not yield."""
    strength = material.yield_strength(hot)
    return strength if material.brittle else strength + material.yield_strength(ROOM_TEMPERATURE)


class Shakedown(Piece):
    """The peak in-plane stress against that range, at the panel's hottest."""

    settings = {"material": library.inconel_718}
    variables = {"usage": usage("in-plane thermal stress against the range in which the metal stays elastic")}

    def equations(self, v: Inputs) -> Outputs:
        return {"usage": v.in_plane_stress / elastic_range(self.material, self.stations.hottest(v.coolant_temperature))}

    def margins(self, v: Inputs) -> Margins:
        hottest = v.hottest if hasattr(v, "hottest") else v.coolant_temperature.max()
        return {"usage": Margin(self.material, hottest, capacity=elastic_range(self.material, hottest))}


class ZoneShakedown(Shakedown):
    """The same in each zone of the plate, so that the limit has no kink where its worst place moves."""

    variables = InPlaneStress.variables | {"usage": replace(Shakedown.variables["usage"], per=ZONES, flat=False)}

    def equations(self, v: Inputs) -> Outputs:
        return {"usage": v.modulus * v.zone_strain / elastic_range(self.material, v.hottest)}


class FacesInService(Piece):
    """The faces must not buckle under the unfactored pressure together with the peak in-plane stress."""

    settings = {"material": library.inconel_718, "webs": buckling.Shape()}
    variables = SIZES | {"thermal_buckling_usage": usage("buckling of a face under pressure and in-plane stress")}

    def equations(self, v: Inputs) -> Outputs:
        cells, modulus = (
            Cells(v, self.webs),
            self.material.elastic_modulus(self.stations.hottest(v.coolant_temperature)),
        )
        stress = cells.bending / v.safety_factor + v.in_plane_stress
        return {"thermal_buckling_usage": buckling.usage(stress, buckling.FACE, modulus, cells.face, cells.spacing)}

    def margins(self, v: Inputs) -> Margins:
        stress = Cells(v, self.webs).bending / v.safety_factor + v.in_plane_stress
        return {"thermal_buckling_usage": Margin(self.material, v.coolant_temperature, stress)}
