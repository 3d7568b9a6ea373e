"""Low-cycle fatigue of a hot face that is bonded to a cooler structure (NASA CR-1650, appendix E)."""

import numpy as np

from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.stresses.faces import LAG
from coolpanel.components.variables import point, usage
from coolpanel.numerics.smooth import ramp
from coolpanel.properties import library
from coolpanel.properties.provenance import Source

COFFIN_MANSON = Source("hot-face fatigue life", "Coffin and Manson, as in NASA CR-1650, appendix E")
LIFE_FACTOR = 10.0  # the report's, on cycles


class Fatigue(Piece):
    """N = 2 C² / (ε₁² + ε₂²), with C = 0.8 (-ln(1 - RA))^(3/4).

    The face takes all of its mismatch with the structure, and the structure's bending strain. Of that total,
    ε₁ = ε - 2σ_y/E is plastic on the way up, and ε₂ = ε - σ_y/E on the way down, once creep has relaxed it.
    A structure that `lags` in a start and a stop adds that strain too.
    """

    settings = {"material": library.hastelloy_x, "structure": library.inconel_718, "lags": False}
    variables = LAG | {
        "cycles": point("unitless", 300.0, "thermal cycles that the hot face must survive"),
        "usage": usage("cycles needed, times ten, over cycles to failure", "station"),
    }

    def equations(self, v: Inputs) -> Outputs:
        COFFIN_MANSON.cite()
        face, hot = self.material, v.face_temperature
        strain = face.thermal_strain(hot) - self.structure.thermal_strain(v.coolant_temperature) + v.bending_strain
        strain = strain + v.lag_strain if self.lags else strain
        elastic = face.yield_strength(hot) / face.elastic_modulus(hot)
        plastic_squared = ramp(strain - 2 * elastic, 1e-5) ** 2 + ramp(strain - elastic, 1e-5) ** 2
        ductility = 0.8 * (-np.log(1 - np.minimum(face.reduction_in_area(hot), 0.999))) ** 0.75
        return {"usage": LIFE_FACTOR * v.cycles * plastic_squared / (2 * ductility**2)}

    def margins(self, v: Inputs) -> Margins:
        return {"usage": Margin(self.material, v.face_temperature, LIFE_FACTOR * v.cycles, units="")}
