"""The webs of a panel where they cross a beam, which takes a whole bay's load through them."""

from dataclasses import replace

import numpy as np

from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.stresses.cells import SIZES, Cells, norm
from coolpanel.components.variables import length, usage
from coolpanel.numerics.dual import real
from coolpanel.numerics.smooth import lesser
from coolpanel.properties import buckling, library
from coolpanel.properties.provenance import Source

PATCH_LOADING = Source("crushing of a core over a beam", "fitted to shell models; see docs/structure.md", "fitted")
BEARING_SPREAD = 3.25  # a beam on an elastic half-plane bears as if evenly over this many of its own lengths
_NOTABLE = 0.5  # a usage below which an error of the fit cannot matter


class Crushing(Piece):
    """Webs t thick, h long and b apart, between faces t_f thick, bear on a flange B wide with P = p c b each.

    crushing:  ε = (t_f/t)³ h/b,  ℓ = min((D_flange b / (E t))^⅓, 0.6 h, 0.25 B)
               R = (1 + 2.2 ε/(ε + 5.5)) (1 + 9 ℓ/h) π² D/h, with 6 for the 9 in a zigzag, whose b is per web
               usage = [(P/R)⁴ + (0.85 u_face)⁴ + (0.8 u_web)⁴ + u_shear⁴]^¼, with the bay's own buckling usages
    bearing:   P/t over the beam's web and 3.25 (D_flange b / (E t))^⅓, but no more than B, against strength
    racking:   upright webs all lean one way, as the columns of a frame do, at u = p b (h²/(π² D) + h b/(24 D_face))
               usage = [u⁶ + (0.9 crushing)⁶]^⅙
    """

    settings = {"material": library.inconel_718, "seat_material": library.inconel_718, "webs": buckling.Shape()}
    variables = SIZES | {
        "seat_flange_width": length(0.03, "width of the flange under the panel"),
        "seat_flange_thickness": length(1.8e-3, "thickness of that flange"),
        "seat_web_thickness": length(1.3e-3, "thickness of the web under that flange"),
        "crushing_usage": usage("buckling of the webs over a beam", "station"),
        "bearing_usage": usage("compression of the webs over a beam against yield and creep rupture", "station"),
        "racking_usage": usage("sideways buckling of the whole core", "station"),
    }

    def equations(self, v: Inputs) -> Outputs:
        cells, temperature = Cells(v, self.webs), v.coolant_temperature
        web, long, pitch = cells.web, cells.web_length, cells.web_pitch
        modulus = self.material.elastic_modulus(temperature)
        column = modulus * (1 if self.webs.offset_length is None else 1 - buckling.POISSON**2)  # a strip is no plate
        rigidity, force = buckling.rigidity(column, web), cells.load * pitch * long / cells.height

        flange = buckling.rigidity(self.seat_material.elastic_modulus(temperature), v.seat_flange_thickness)
        spread = (flange * pitch / (modulus * web)) ** (1 / 3)
        patch = lesser(lesser(spread, 0.6 * long), 0.25 * v.seat_flange_width)
        fixity = (v.face_thickness / web) ** 3 * long / v.web_spacing
        widening = 1 + (6 if self.webs.triangular else 9) * patch / long
        capacity = (1 + 2.2 * fixity / (fixity + 5.5)) * widening * np.pi**2 * rigidity / long
        bearing = lesser(v.seat_web_thickness + BEARING_SPREAD * spread, v.seat_flange_width)
        others = 0.85 * cells.face_buckling(modulus), 0.8 * cells.web_buckling(modulus), cells.shear_buckling(modulus)
        crushing = norm(4, force / capacity, *others)
        matters = real(force / capacity) > _NOTABLE
        PATCH_LOADING.check("web spacing over height", cells.spacing / cells.height, 0.3, 3.0, where=matters)
        PATCH_LOADING.check("span over height", v.span / cells.height, 3.0, 60.0, where=matters)
        outputs = {
            "crushing_usage": crushing,
            "bearing_usage": force / (web * bearing * self.material.strength(temperature)),
        }
        if not self.webs.triangular:
            leaning = force / (v.span * buckling.sway(column, long, pitch, web, cells.face))
            outputs["racking_usage"] = norm(6, leaning, 0.9 * crushing)
        return outputs

    def margins(self, v: Inputs) -> Margins:
        """Buckling is given as the factored pressure on the panel, and that which the core would take."""
        bearing = Margin(self.material, v.coolant_temperature)
        pressed = replace(bearing, demand=v.safety_factor * v.gas_pressure)
        return {"bearing_usage": bearing, "crushing_usage": pressed, "racking_usage": pressed}
