"""The load-bearing sandwich panel, simply supported between beams (NASA CR-1650, appendix E)."""

from coolpanel.components.margins import Margins, in_bending_and_shear
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.stresses.cells import SIZES, Cells
from coolpanel.components.variables import length, mass, point, usage
from coolpanel.numerics.dual import Value
from coolpanel.numerics.smooth import greater
from coolpanel.properties import buckling, library
from coolpanel.properties.materials import Material

_FACE_STRAIN = 1.1  # the exchanger's hot face lies beyond the panel's own, and strains this much more


class WebCore(Piece):
    """Two faces on upright webs, or on a zigzag of sloping ones.

    m = p c²/8 and σ = m / z, with z = t_f h + t_core h / 6, where t_core is the webs' metal per plan area.
    The panel is as hot as the hottest coolant. With `charged`, in-plane thermal stress is taken from the yield
    strength, and with `restrains_face`, so is the pull of a hot face that has yielded (appendix F, concept 3).
    """

    settings = {"material": library.inconel_718, "triangular": False, "charged": False, "restrains_face": None}
    variables = SIZES | {
        "hot_face_thickness": length(2.5e-4, "thickness of the exchanger's hot face"),
        "temperature": point("K", 880.0, "design temperature of the panel"),
        "bending_usage": usage("bending stress against yield and creep rupture"),
        "shear_usage": usage("shear stress in the webs"),
        "face_buckling_usage": usage("buckling of the compressed face"),
        "web_buckling_usage": usage("buckling of the webs in bending"),
        "shear_buckling_usage": usage("buckling of the webs in shear"),
        "mass": mass("the load-bearing panel"),
    }

    def equations(self, v: Inputs) -> Outputs:
        cells = Cells(v, buckling.Shape(self.triangular))
        temperature = self.stations.hottest(v.coolant_temperature)
        modulus, strength = self.material.elastic_modulus(temperature), self.material.strength(temperature)
        thermal: Value = v.in_plane_stress if self.charged else 0.0
        face_buckling = cells.face_buckling(modulus, thermal)
        if self.restrains_face:
            face_force = self.restrains_face.yield_strength(temperature) * v.hot_face_thickness
            thermal = thermal + face_force / (2 * v.face_thickness)
        return {
            "temperature": temperature,
            "bending_usage": combined_usage(self.material, cells.bending, thermal, temperature),
            "shear_usage": cells.shear / (buckling.SHEAR_YIELD * strength),
            "face_buckling_usage": face_buckling,
            "web_buckling_usage": cells.web_buckling(modulus),
            "shear_buckling_usage": cells.shear_buckling(modulus),
            "bending_strain": _FACE_STRAIN * cells.bending / modulus,
            "bending_stiffness": modulus * cells.modulus_of_section * v.height / 2,
            "mass": self.material.density * (2 * v.face_thickness + cells.core),
        }

    def margins(self, v: Inputs) -> Margins:
        cells = Cells(v, buckling.Shape(self.triangular))
        return in_bending_and_shear(self.material, v.coolant_temperature, cells.bending, cells.shear)


def combined_usage(material: Material, stress: Value, thermal: Value, temperature: Value) -> Value:
    """Thermal stress adds against yield, but creep relaxes it, so it does not count toward rupture (appendix F)."""
    stress = stress + 1.0  # one pascal keeps the logarithms of an unloaded panel finite
    yielding, rupture = (
        (stress + thermal) / material.yield_strength(temperature),
        material.rupture_strength(temperature),
    )
    return yielding if rupture is None else greater(yielding, stress / rupture)
