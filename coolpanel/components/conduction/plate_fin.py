"""A folded sheet brazed between two faces: its passages and its conduction."""

import numpy as np

from coolpanel.components.conduction.wall import heating_at_metal
from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import usage
from coolpanel.numerics.dual import Value
from coolpanel.numerics.smooth import at_most, greater, sech
from coolpanel.properties import ducts, library

THICKEST_FIN = 0.8  # of the pitch or the height


def sheet_thickness(pitch: Value, height: Value, thickness: Value) -> Value:
    """The folded sheet's metal per plan area (NASA CR-1650, equation 32)."""
    return thickness * (1 + (height - thickness) / pitch)


class FinPassages(Piece):
    """Each passage is (pitch - t) by (height - t). Thin fins conduct poorly, so laminar flow is of type H2."""

    settings = {"material": library.hastelloy_x, "cladding": None, "faces": 1, "braze": 0.0}
    variables = {"fit_usage": usage("fin thickness against the room for it")}

    def equations(self, v: Inputs) -> Outputs:
        pitch, fin_height, core = v.exchanger_fin_pitch, v.exchanger_fin_height, v.exchanger_fin_thickness
        whole, density = core, self.material.density
        if self.cladding:
            whole = core + 2 * v.exchanger_cladding_thickness
            density = self.cladding.density + (density - self.cladding.density) * core / whole
        # A fin too thick for its room shows as a broken limit, and its passage stays open.
        room = THICKEST_FIN * np.minimum(pitch, fin_height)
        wall = at_most(whole, 1.1 * room, 0.1 * room)
        width, height = pitch - wall, fin_height - wall
        faces = self.faces * self.material.density * v.exchanger_face_thickness
        return {
            "fin_wall": wall,
            "passage_width": width,
            "passage_height": height,
            "passage_pitch": pitch,
            "passage_area": width * height,
            "hydraulic_diameter": 2 * width * height / (width + height),
            "poiseuille_number": ducts.rectangle_poiseuille(width, height),
            "laminar_nusselt": ducts.rectangle_nusselt_h2(width, height),
            "exchanger_mass": density * sheet_thickness(pitch, fin_height, wall) + faces + self.braze,
            "fit_usage": whole / room,
        }

    def margins(self, v: Inputs) -> Margins:
        return {"fit_usage": Margin(demand=v.fin_wall, units="m")}


class FinConduction(Piece):
    """Through the hot face, then to the coolant directly and by a fin of length L = height + width/2.

    G = h w + k t m tanh(m L) for each pitch, with m = √(2h / (k t)). The design temperature of the face lies two
    thirds of the way through it (NASA CR-1650, appendix B). The report takes the face as even; its peaks here are not.
    The sheet roofs every other passage. With `hot_crests` the bare face between is as hot as the face on that roof.
    """

    settings = {"hot_crests": False}
    ruled = ("hot_crests",)

    def equations(self, v: Inputs) -> Outputs:
        fin = v.fin_conductivity * v.fin_wall
        m = np.sqrt(2 * v.coolant_coefficient / fin)
        fin_length = v.passage_height + v.passage_width / 2
        by_fin = fin * m * np.tanh(m * fin_length)
        film = v.passage_pitch / (v.coolant_coefficient * v.passage_width + by_fin)
        face = v.exchanger_face_thickness / v.face_conductivity
        flux, fall = heating_at_metal(v, film + face)
        rise = flux * self.midway(v, by_fin)
        hottest = v.coolant_temperature + rise
        crest = rise * v.coolant_coefficient * v.fin_wall / v.fin_conductivity
        around = 2 * (v.passage_width + v.passage_height) * v.coolant_coefficient
        return {
            "heat_flux": flux,
            "wall_conductance": fall,
            "wetted_temperature": hottest + crest if self.hot_crests else hottest,
            "mean_wetted_temperature": v.coolant_temperature + flux * v.passage_pitch / around,
            "face_temperature": v.coolant_temperature + flux * (film + 2 / 3 * face),
            "metal_temperature": hottest + crest + flux * face,
            "mean_metal_temperature": v.coolant_temperature + flux * (film + face),
        }

    def midway(self, v: Inputs, by_fin: Value) -> Value:
        """The wetted face's rise per flux, midway between fins. The face is itself a fin, which would settle at 1/h."""
        reach = (
            v.passage_width / 2 * np.sqrt(v.coolant_coefficient / (v.face_conductivity * v.exchanger_face_thickness))
        )
        feeding = v.passage_width * np.tanh(reach) / reach
        root = (feeding + v.fin_wall) / (by_fin + v.coolant_coefficient * feeding)
        # A fin that is thick or feeble is hotter at its root than the face is midway.
        return greater(root, 1 / v.coolant_coefficient + (root - 1 / v.coolant_coefficient) * sech(reach))
