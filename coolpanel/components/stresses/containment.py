"""Each kind of passage against the pressure of its coolant."""

from coolpanel.components.conduction.round_tubes import TUBE_SIZES
from coolpanel.components.conduction.tube_blocks import SIZES
from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import usage
from coolpanel.numerics.dual import Value
from coolpanel.numerics.smooth import lesser
from coolpanel.properties import library

BRAZED_JOINT_EFFICIENCY = 0.5  # tested over theoretical strength of fins (NASA CR-1650, equation 33)


def containment_stresses(pressure: Value, width: Value, fin: Value, face: Value) -> tuple[Value, Value]:
    """Tension in the fins and bending in the faces (NASA CR-1650, equations 33 and 34)."""
    return pressure * width / fin / BRAZED_JOINT_EFFICIENCY, 0.5 * pressure * (width / face) ** 2


def tube_hoop(v: Inputs) -> Value:
    return v.coolant_pressure * (v.hydraulic_diameter + v.tube_wall) / (2 * v.tube_wall)


def block_hoop(v: Inputs) -> Value:
    ratio = (v.hydraulic_diameter / lesser(v.block, v.block_height)) ** 2
    return v.coolant_pressure * (1 + ratio) / (1 - ratio)


class FinContainment(Piece):
    """The coolant's pressure against the lower of yield and 100-hour rupture. Cladding carries no load."""

    settings = {"material": library.hastelloy_x}
    variables = {
        "fin_tension_usage": usage("tension in the fins against yield and creep rupture", "station"),
        "face_bending_usage": usage("bending of the hot face against yield and creep rupture", "station"),
    }

    def equations(self, v: Inputs) -> Outputs:
        fin, face = containment_stresses(
            v.safety_factor * v.coolant_pressure, v.passage_width, v.exchanger_fin_thickness, v.exchanger_face_thickness
        )
        return {
            "fin_tension_usage": fin / self.material.strength(v.wetted_temperature),
            "face_bending_usage": face / self.material.strength(v.face_temperature),
        }

    def margins(self, v: Inputs) -> Margins:
        return {
            "fin_tension_usage": Margin(self.material, v.wetted_temperature),
            "face_bending_usage": Margin(self.material, v.face_temperature),
        }


class TubeContainment(Piece):
    """Hoop stress, p d / (2 t) on the mean diameter, against the lower of yield and 100-hour rupture."""

    settings = {"material": library.hastelloy_x}
    variables = {
        "tube_wall": TUBE_SIZES["tube_wall"],
        "tube_hoop_usage": usage("hoop stress against yield and creep rupture", "station"),
    }

    def equations(self, v: Inputs) -> Outputs:
        return {"tube_hoop_usage": v.safety_factor * tube_hoop(v) / self.material.strength(v.face_temperature)}

    def margins(self, v: Inputs) -> Margins:
        return {"tube_hoop_usage": Margin(self.material, v.face_temperature)}


class PlateContainment(Piece):
    """Lamé's hoop stress in the largest round tube that the block holds, against yield and creep rupture."""

    settings = {"material": library.al_2a12}
    variables = SIZES | {"hoop_usage": usage("hoop stress around the tube", "station")}

    def equations(self, v: Inputs) -> Outputs:
        return {"hoop_usage": v.safety_factor * block_hoop(v) / self.material.strength(v.wetted_temperature)}

    def margins(self, v: Inputs) -> Margins:
        return {"hoop_usage": Margin(self.material, v.wetted_temperature)}
