"""Simply supported I-beams under the panel, and the clips that hold it to them (NASA CR-1650, E and F)."""

from scipy.constants import inch

from coolpanel.components.margins import Margin, Margins, in_bending_and_shear
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import length, mass, point, usage
from coolpanel.numerics.dual import Value
from coolpanel.numerics.smooth import at_least, ramp
from coolpanel.properties import buckling, library

CLIP_THICKNESS, CLIP_MARGIN, BOLT_SHARE = 0.010 * inch, 2.0 * inch, 0.25
HOT_END_THRESHOLD = 1600 / 1.8  # K; above it the report sizes only the hottest beams for their temperature

SIZES = {
    "span": length(0.6, "span of a beam"),
    "spacing": length(0.12, "distance between beams"),
    "height": length(0.085, "depth of a beam"),
    "flange_width": length(0.03, "width of a flange"),
    "flange_thickness": length(1.8e-3, "thickness of a flange"),
    "web_thickness": length(1.3e-3, "thickness of the web"),
}


def stresses(v: Inputs) -> tuple[Value, Value]:
    """Bending at mid-span and shear at the ends, under the factored pressure."""
    flange, web = v.flange_width * v.flange_thickness, v.height * v.web_thickness
    load = v.safety_factor * v.gas_pressure * v.spacing * v.span
    return load * v.span / (8 * v.height * (flange + web / 6)), load / (2 * web)


def clip_mass(density: float, flange_width: Value, spacing: Value) -> Value:
    """A continuous clip two inches wider than the flange, and its bolts."""
    return (1 + BOLT_SHARE) * density * CLIP_THICKNESS * (CLIP_MARGIN + flange_width) / spacing


class Beams(Piece):
    """M = p c a² / 8 and σ = M / Z, with Z = t_F b_F h + t_w h² / 6. Each beam is as hot as the coolant above it.

    The sizes are those of the hottest beam. A cooler one keeps its usages if its area shrinks as E^(-1/6) σ^(-1/2)
    (equation 21). `sizing` says for what temperature the cooler ones are sized: "uniform", that of the hottest;
    "report", their own but not below 1600 °R; "local", their own.
    """

    settings = {"material": library.inconel_718, "clip_material": library.inconel_718, "sizing": "report"}
    variables = SIZES | {
        "least_flange_ratio": point("unitless", 0.3, "least flange width over depth, for lateral stability"),
        "temperature": point("K", 880.0, "temperature of the hottest beam"),
        "bending_usage": usage("bending stress against yield and creep rupture"),
        "shear_usage": usage("shear stress in the web"),
        "flange_buckling_usage": usage("buckling of the compressed flange"),
        "web_buckling_usage": usage("buckling of the web in bending"),
        "shear_buckling_usage": usage("buckling of the web in shear"),
        "flange_ratio_usage": usage("least flange width over the flange's width"),
        "mass": mass("beams"),
        "clip_mass": mass("clips and bolts"),
    }

    def equations(self, v: Inputs) -> Outputs:
        flange, web = v.flange_width * v.flange_thickness, v.height * v.web_thickness
        bending, shear = stresses(v)
        temperature = self.stations.hottest(v.coolant_temperature)
        modulus, strength = self.material.elastic_modulus(temperature), self.material.strength(temperature)
        return {
            "temperature": temperature,
            "bending_usage": bending / strength,
            "shear_usage": shear / (buckling.SHEAR_YIELD * strength),
            "flange_buckling_usage": buckling.usage(
                bending, buckling.FLANGE, modulus, v.flange_thickness, v.flange_width / 2
            ),
            "web_buckling_usage": buckling.usage(bending, buckling.WEB_BENDING, modulus, v.web_thickness, v.height),
            "shear_buckling_usage": buckling.usage(shear, buckling.WEB_SHEAR, modulus, v.web_thickness, v.height),
            "flange_ratio_usage": v.least_flange_ratio * v.height / v.flange_width,
            "mass": self.material.density * (2 * flange + web) / v.spacing * self.mean_area(v, temperature),
            "clip_mass": clip_mass(self.clip_material.density, v.flange_width, v.spacing),
        }

    def margins(self, v: Inputs) -> Margins:
        narrowest = {"flange_ratio_usage": Margin(capacity=v.flange_width, units="m")}
        return in_bending_and_shear(self.material, v.coolant_temperature, *stresses(v)) | narrowest

    def mean_area(self, v: Inputs, hottest: Value) -> Value:
        """The mean beam's area over the hottest's. Each stands at the warm end of its bay, half a bay on."""
        if self.sizing == "uniform":
            return 1.0

        def area(temperature: Value) -> Value:
            return self.material.elastic_modulus(temperature) ** (-1 / 6) * self.material.strength(temperature) ** -0.5

        hot_share = v.spacing / (v.spacing + 2 * v.panel_length)
        if self.sizing == "local":
            return hot_share + (1 - hot_share) * self.stations.mean(area(v.coolant_temperature)) / area(hottest)
        # Rounded from the threshold upward, so that at 1600 °R all the beams are alike.
        floor = hottest - ramp(hottest - HOT_END_THRESHOLD - 10, 10.0)
        above = area(at_least(v.coolant_temperature, HOT_END_THRESHOLD + 10, 10.0)) - area(HOT_END_THRESHOLD + 10)
        return hot_share + (1 - hot_share) * (area(floor) + self.stations.mean(above)) / area(hottest)
