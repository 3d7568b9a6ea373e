"""A plate between cool tubes, which hold back its growth along them."""

from coolpanel.components.conduction.tube_blocks import SIZES
from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.stresses.shakedown import elastic_range
from coolpanel.components.variables import usage
from coolpanel.numerics.dual import Value
from coolpanel.numerics.smooth import magnitude
from coolpanel.properties import buckling, library
from coolpanel.properties.materials import Material


def mean_strain(material: Material, v: Inputs) -> Value:
    plate, block = v.pitch * v.thickness, v.block * v.block_height - v.passage_area
    strains = material.thermal_strain(v.mean_metal_temperature), material.thermal_strain(v.wetted_temperature)
    return (plate * strains[0] + block * strains[1]) / (plate + block)


class HotStrip(Piece):
    """σ = E (ε_hottest - ε_mean), with the mean taken over the plate and a block that is as cool as its tube.

    The strip between two blocks is clamped by them, and is taken to have its highest stress all across.
    """

    settings = {"material": library.al_2a12}
    variables = SIZES | {
        "thermal_buckling_usage": usage("buckling of the plate between its blocks as it grows", "station"),
        "shakedown_usage": usage("thermal stress against the range in which the metal stays elastic", "station"),
    }

    def equations(self, v: Inputs) -> Outputs:
        material, hottest = self.material, v.metal_temperature
        strain = magnitude(material.thermal_strain(hottest) - mean_strain(material, v), 1e-6)
        outputs = {
            "thermal_buckling_usage": buckling.usage(strain, buckling.CLAMPED_FACE, 1.0, v.thickness, v.pitch - v.block)
        }
        if "yield_strength" in material.curves:
            outputs["shakedown_usage"] = material.elastic_modulus(hottest) * strain / elastic_range(material, hottest)
        return outputs

    def margins(self, v: Inputs) -> Margins:
        material, hottest = self.material, v.metal_temperature
        stress = material.elastic_modulus(hottest) * abs(material.thermal_strain(hottest) - mean_strain(material, v))
        return dict.fromkeys(("thermal_buckling_usage", "shakedown_usage"), Margin(material, hottest, stress))
