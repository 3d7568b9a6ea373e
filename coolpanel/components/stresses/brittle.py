"""A hot face that cannot yield, bonded to a cooler structure."""

from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.stresses.faces import LAG
from coolpanel.components.variables import usage
from coolpanel.numerics.smooth import magnitude
from coolpanel.properties import library


class BrittleFace(Piece):
    """σ = E (|ε_face - ε_structure| / (1 - ν) + ε_bending), against the allowable.

    These are the strains that tire a metal face. A brittle one must carry them elastically, the mismatch in both
    directions of its plane. A structure that `lags` in a start and a stop adds that strain too.
    """

    settings = {"material": library.c_sic, "structure": library.inconel_718, "lags": False}
    variables = LAG | {"usage": usage("stress in a brittle hot face against its allowable", "station")}

    def equations(self, v: Inputs) -> Outputs:
        face, hot = self.material, v.face_temperature
        mismatch = magnitude(face.thermal_strain(hot) - self.structure.thermal_strain(v.coolant_temperature), 1e-6)
        strain = mismatch / (1 - face.poisson_ratio) + v.bending_strain + (v.lag_strain if self.lags else 0.0)
        return {"usage": face.elastic_modulus(hot) * strain / face.yield_strength(hot)}

    def margins(self, v: Inputs) -> Margins:
        return {"usage": Margin(self.material, v.face_temperature)}
