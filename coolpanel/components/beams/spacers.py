"""The light beams that hold a shingle off the cold structure (NASA CR-1650, appendix F)."""

import numpy as np

from coolpanel.components.beams.i_beams import clip_mass
from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import mass, usage
from coolpanel.properties import buckling, library
from coolpanel.properties.sections import SPACER

FLANGE_WIDTH, HEIGHT, WEB_THICKNESS = SPACER["flange_width"], SPACER["height"], SPACER["web_thickness"]
AREA = 2 * FLANGE_WIDTH * SPACER["flange_thickness"] + HEIGHT * WEB_THICKNESS


class Spacers(Piece):
    """The report's fixed section, which rests on the cold structure, and a set of clips on each flange."""

    settings = {"material": library.inconel_718, "cold_material": library.al_6061_t6}
    variables = {"mass": mass("spacer beams"), "clip_mass": mass("the clips on both their flanges")}

    def equations(self, v: Inputs) -> Outputs:
        return {
            "mass": self.material.density * AREA / v.span,
            "clip_mass": clip_mass(self.material.density + self.cold_material.density, FLANGE_WIDTH, v.span),
        }


class SpacerWeb(Piece):
    """A spacer's web is a wide column under p c, whose ends may turn or else sway: π² D / H²."""

    settings = {"material": library.inconel_718}
    variables = {"web_buckling_usage": usage("buckling of a spacer's web under the shingle")}

    def equations(self, v: Inputs) -> Outputs:
        rigidity = buckling.rigidity(
            self.material.elastic_modulus(self.stations.hottest(v.coolant_temperature)), WEB_THICKNESS
        )
        return {"web_buckling_usage": v.safety_factor * v.gas_pressure * v.span * HEIGHT**2 / (np.pi**2 * rigidity)}

    def margins(self, v: Inputs) -> Margins:
        stress = v.safety_factor * v.gas_pressure * v.span / WEB_THICKNESS
        return {"web_buckling_usage": Margin(self.material, v.coolant_temperature, stress)}
