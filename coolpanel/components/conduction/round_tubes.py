"""Round tubes, side by side and brazed to the structure, in place of a plate-fin exchanger (concept 2c)."""

import numpy as np

from coolpanel.components.conduction.wall import heating_at_metal
from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import length, usage
from coolpanel.numerics.dual import Value
from coolpanel.numerics.smooth import at_most, sech
from coolpanel.properties import ducts, library

THICKEST_WALL = 0.4  # of the outside diameter

TUBE_SIZES = {"tube_diameter": length(1.3e-3, "outside diameter of a tube"), "tube_wall": length(2.5e-4, "its wall")}


def round_passage(bore: Value, pitch: Value) -> Outputs:
    return {
        "passage_pitch": pitch,
        "passage_area": np.pi / 4 * bore**2,
        "hydraulic_diameter": bore,
        "poiseuille_number": ducts.ROUND_POISEUILLE,
        "laminar_nusselt": ducts.ROUND_NUSSELT,
    }


class TubePassages(Piece):
    settings = {"material": library.hastelloy_x, "braze": 0.0}
    variables = TUBE_SIZES | {"fit_usage": usage("the tube's wall against the room for it")}

    def equations(self, v: Inputs) -> Outputs:
        room = THICKEST_WALL * v.tube_diameter
        wall = at_most(v.tube_wall, 1.1 * room, 0.1 * room)
        metal = np.pi * (v.tube_diameter - wall) * wall / v.tube_diameter
        return round_passage(v.tube_diameter - 2 * wall, v.tube_diameter) | {
            "exchanger_mass": self.material.density * metal + self.braze,
            "fit_usage": v.tube_wall / room,
        }

    def margins(self, v: Inputs) -> Margins:
        return {"fit_usage": Margin(demand=v.tube_wall, units="m")}


class TubeConduction(Piece):
    """The wall is a ring-shaped fin, heated evenly on its upper half and cooled all round.

    With a the quarter circumference and θ₀ the rise that the upper half alone would need, the crown is
    θ₀ (1 - sech(m a)/2) above the coolant, and the heated half θ₀ (1 - tanh(m a)/(2 m a)) on average.
    """

    variables = TUBE_SIZES

    def equations(self, v: Inputs) -> Outputs:
        bore, outside = v.hydraulic_diameter, v.tube_diameter
        quarter = np.pi * (bore + outside) / 8
        wetted_share = 2 * bore / (bore + outside)
        ma = quarter * np.sqrt(v.coolant_coefficient * wetted_share / (v.face_conductivity * v.tube_wall))
        alone = outside / (v.coolant_coefficient * np.pi * bore / 2)
        through = outside * np.log(outside / bore) / (np.pi * v.face_conductivity)
        mean = alone * (1 - np.tanh(ma) / (2 * ma)) + through
        flux, fall = heating_at_metal(v, mean)
        wetted = v.coolant_temperature + flux * alone * (1 - sech(ma) / 2)
        return {
            "heat_flux": flux,
            "wall_conductance": fall,
            "wetted_temperature": wetted,
            "mean_wetted_temperature": v.coolant_temperature + flux * alone / 2,
            "face_temperature": wetted + 2 / 3 * flux * through,
            "metal_temperature": wetted + flux * through,
            "mean_metal_temperature": v.coolant_temperature + flux * mean,
        }
