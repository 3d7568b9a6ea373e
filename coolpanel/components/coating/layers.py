"""Conduction through the layers between the gas and the metal."""

from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import field, length, mass
from coolpanel.numerics.dual import Value
from coolpanel.numerics.smooth import magnitude
from coolpanel.properties import library
from coolpanel.properties.materials import Material


class Coating(Piece):
    """R = t/k, with k at the layer's mean temperature, and T_surface = T_metal + q R."""

    settings = {"material": library.ysz}
    variables = {"thickness": length(2e-4, "thickness of the layer"), "mass": mass("the layer")}

    def layers(self, v: Inputs) -> list[tuple[Value, Material]]:
        return [(v.thickness, self.material)]

    def as_flat(self, v: Inputs, thickness: Value) -> tuple[Value, Value]:
        """The thicknesses of the flat layers that resist heat as much, and that weigh as much."""
        return thickness, thickness

    def equations(self, v: Inputs) -> Outputs:
        def surface(metal: Value, resistance: Value) -> Value:
            return (metal + resistance * v.heating_source) / (1 + resistance * v.heating_coefficient)

        resistance: Value = 0.0
        areal_mass: Value = 0.0
        for thickness, material in self.layers(v):
            (path, volume), inner = self.as_flat(v, thickness), surface(v.mean_metal_temperature, resistance)
            outer = surface(v.mean_metal_temperature, resistance + path / material.conductivity(inner))
            resistance = resistance + path / material.conductivity((inner + outer) / 2)
            areal_mass = areal_mass + material.density * volume
        return {
            "coating_resistance": resistance,
            "surface_temperature": surface(v.metal_temperature, resistance),
            "mean_surface_temperature": surface(v.mean_metal_temperature, resistance),
            "mass": areal_mass,
        }


class ShieldedInsulation(Coating):
    """Insulation under a thin metal shield that slides freely (NASA CR-1650, concept 2b)."""

    settings = Coating.settings | {"shield": library.cb_752}
    variables = Coating.variables | {"shield_thickness": length(2.5e-4, "thickness of the shield")}

    def layers(self, v: Inputs) -> list[tuple[Value, Material]]:
        return [*super().layers(v), (v.shield_thickness, self.shield)]


class CoatingStrain(Piece):
    """The strain forced on a thin coating where it meets the metal: |ε_metal(T) - ε_coating(T)|, from 293 K."""

    settings = {"material": library.ysz, "metal": library.hastelloy_x}
    variables = {"strain": field("unitless", 3e-3, "expansion mismatch between the coating and its metal")}

    def equations(self, v: Inputs) -> Outputs:
        interface = v.metal_temperature
        mismatch = self.metal.thermal_strain(interface) - self.material.thermal_strain(interface)
        return {"strain": magnitude(mismatch, 1e-5)}
