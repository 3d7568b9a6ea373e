"""A plate-fin exchanger that is also the load-bearing panel (NASA CR-1650, appendix F, concept 1)."""

from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.stresses.web_core import combined_usage
from coolpanel.components.variables import point, usage
from coolpanel.numerics.dual import Value, peak, real
from coolpanel.numerics.smooth import magnitude
from coolpanel.properties import buckling, library
from coolpanel.properties.materials import ROOM_TEMPERATURE
from coolpanel.properties.provenance import caution


class Sandwich(Piece):
    """Bending between beams, σ = p c² / (8 z), and the thermal stress of a panel held flat, E Δε / (2 (1 - ν)).

    Thermal stress is taken from the allowable at every station. With `elastic` that is the report's rule,
    σ + σ_thermal ≤ σ_y. Otherwise the face may yield once, and must then stay elastic from cold to hot:
    σ/σ_y + σ_thermal/(σ_y + σ_y at room temperature) ≤ 1, a line inside Bree's shakedown region.
    Offset fins are cut through, so they carry shear but add nothing to z. A face that `may_cycle` is judged elsewhere.
    """

    settings = {"material": library.waspaloy, "offset": False, "charged": False, "elastic": False, "may_cycle": False}
    variables = {
        "bending_usage": usage("bending and thermal stress against yield and creep rupture", "station"),
        "axial_stress": point("Pa", 1e8, "bending stress in the faces under the unfactored pressure"),
        "shear_usage": usage("shear stress in the fins"),
        "face_buckling_usage": usage("buckling of the hot face"),
        "web_buckling_usage": usage("buckling of the fins in bending"),
        "shear_buckling_usage": usage("buckling of the fins in shear"),
    }

    def equations(self, v: Inputs) -> Outputs:
        material, face, fin = self.material, v.exchanger_face_thickness, v.exchanger_fin_thickness
        height, web = v.exchanger_fin_height + face, v.passage_height
        inertia = face * height**2 / 2
        if not self.offset:
            inertia = inertia + fin * web**2 / 4 + fin * web**3 / (12 * v.passage_pitch)
        load = v.safety_factor * v.gas_pressure * v.span
        bending = load * v.span * height / (16 * inertia)
        shear = load * v.passage_pitch / (2 * fin * height)

        hot = v.face_temperature
        mismatch = magnitude(material.thermal_strain(hot) - material.thermal_strain(v.coolant_temperature), 1e-6)
        thermal = material.elastic_modulus(hot) * mismatch / (2 * (1 - material.poisson_ratio))
        if self.charged:
            thermal = thermal + v.in_plane_stress
        counted, hot_yield = thermal, material.yield_strength(hot)
        if not (self.elastic or material.brittle):
            counted = thermal * hot_yield / (hot_yield + material.yield_strength(ROOM_TEMPERATURE))
            caution(
                "The hot face yields in its first cycle, and then shakes down. limits.first_yield = true forbids that.",
                not self.may_cycle and real(bending / v.safety_factor + thermal) > real(hot_yield),
            )
        worst = (lambda field: field) if self.graded else peak  # sizes that vary are checked at every station
        modulus, fin_temperature = material.elastic_modulus(worst(hot)), worst(v.wetted_temperature)
        return {
            "bending_usage": combined_usage(material, bending, counted, hot),
            "axial_stress": bending / v.safety_factor,
            "shear_usage": shear / (buckling.SHEAR_YIELD * material.strength(fin_temperature)),
            "face_buckling_usage": buckling.usage(
                bending + worst(thermal), buckling.FACE, modulus, face, v.passage_pitch
            ),
            "web_buckling_usage": buckling.usage(bending, buckling.WEB_BENDING, modulus, fin, web),
            "shear_buckling_usage": buckling.usage(shear, buckling.WEB_SHEAR, modulus, fin, web),
            "bending_stiffness": self.stations.mean(modulus * inertia) if self.graded else modulus * inertia,
        }

    def margins(self, v: Inputs) -> Margins:
        material, hot, bending = self.material, v.face_temperature, v.safety_factor * v.axial_stress
        modulus, fin = material.elastic_modulus(hot if self.graded else hot.max()), v.exchanger_fin_thickness

        def buckles(factor: float, thickness: Value, width: Value) -> Margin:
            return Margin(material, hot, capacity=1 / buckling.usage(1.0, factor, modulus, thickness, width))

        fins = v.wetted_temperature
        return {
            "bending_usage": Margin(material, hot, bending),
            "shear_usage": Margin(material, fins, capacity=buckling.SHEAR_YIELD * material.strength(fins)),
            "face_buckling_usage": buckles(buckling.FACE, v.exchanger_face_thickness, v.passage_pitch),
            "web_buckling_usage": buckles(buckling.WEB_BENDING, fin, v.passage_height),
            "shear_buckling_usage": buckles(buckling.WEB_SHEAR, fin, v.passage_height),
        }
