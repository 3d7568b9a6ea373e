"""Flat finned manifolds across each end of the panel, and the pipes from their ports (NASA CR-1650, appendix F)."""

import numpy as np
from scipy.constants import inch

from coolpanel.components.conduction.plate_fin import sheet_thickness
from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.stresses.containment import containment_stresses
from coolpanel.components.variables import length, mass, usage
from coolpanel.numerics.dual import Value, real
from coolpanel.properties import ducts, library
from coolpanel.properties.materials import Material

PORT_AREA_PER_WIDTH = 0.10 * inch
FIN_PITCH = 0.10 * inch
_PORT_LOSS = 1.5  # velocity heads of the pipe: 0.5 to enter it, and 1 to reach its speed


def port_diameter(width: Value, ports: int) -> Value:
    return np.sqrt(4 / np.pi * PORT_AREA_PER_WIDTH * width / ports)


def manifold_drop(
    v: Inputs, height: Value, ports: int, density: Value, viscosity: Value, sound_speed: Value, collecting: bool
) -> Value:
    """The pressure lost on the longest path, given the state at its downstream end. Orifices even out the rest.

    Each port serves two headers, one port diameter wide, whose flow varies linearly along them. A header loses
    f l / (3 D) velocity heads to friction, and 2 more to collect its flow or 1 to divide it. The outlet's pipes
    run the length of the panel.
    """
    port = port_diameter(v.panel_width, ports)
    flow = v.coolant_flow * v.panel_length * v.panel_width / ports
    header_flux, diameter = flow / (2 * port * height), 2 * FIN_PITCH * height / (FIN_PITCH + height)
    friction = ducts.PlainDuct(header_flux * diameter / viscosity).friction(ducts.ROUND_POISEUILLE)
    heads = header_flux**2 * (friction * v.panel_width / (6 * ports * diameter) + (2 if collecting else 1))
    if collecting:
        pipe_flux = flow / (np.pi / 4 * port**2)
        friction = ducts.PlainDuct(pipe_flux * port / viscosity).friction(ducts.ROUND_POISEUILLE)
        heads = heads + pipe_flux**2 * (friction * v.panel_length / port + _PORT_LOSS)
    # Δp × mean density = heads / 2, where the density rises by Δp / a² toward the upstream end.
    return heads / (density + np.sqrt(density**2 + heads / sound_speed**2))


class Manifolds(Piece):
    """Strength and mass. Every part holds the supply pressure, at the temperature of its own coolant.

    A manifold is `margin` longer than its port is wide. A film's slot weighs as much as the outlet manifold;
    under the full rules a film of zero has none.
    """

    settings = {
        "material": library.hastelloy_x,
        "pipe_material": library.inconel_718,
        "ports": 1,
        "margin": 1.5 * inch,
        "has_slot": False,
        "optional_film": False,
    }
    ruled = ("optional_film",)
    variables = {
        **{
            f"{end}_{name}": variable
            for end in ("inlet", "outlet")
            for name, variable in {
                "fin_thickness": length(1.5e-4, f"fin thickness of the {end} manifold"),
                "face_thickness": length(3e-4, f"face thickness of the {end} manifold"),
                "fin_tension_usage": usage(f"tension in the {end} manifold's fins"),
                "face_bending_usage": usage(f"bending of the {end} manifold's faces"),
            }.items()
        },
        "pipe_wall": length(7.6e-4, "wall of the outlet pipes"),
        "pipe_hoop_usage": usage("hoop stress in the outlet pipes"),
        "mass": mass("manifolds and pipes"),
    }

    def equations(self, v: Inputs) -> Outputs:
        pressure, port = v.safety_factor * v.inlet_pressure, port_diameter(v.panel_width, self.ports)
        outputs: Outputs = {}
        metal: Value = 0.0
        slots = real(v.film_fraction) > 0 if self.has_slot and self.optional_film else self.has_slot
        for end, temperature, count in (("inlet", v.inlet_temperature, 1), ("outlet", v.outlet_temperature, 1 + slots)):
            fin, face = getattr(v, f"{end}_fin_thickness"), getattr(v, f"{end}_face_thickness")
            strength = self.material.warm_strength(temperature)
            fin_stress, face_stress = containment_stresses(pressure, FIN_PITCH - fin, fin, face)
            outputs |= {
                f"{end}_fin_tension_usage": fin_stress / strength,
                f"{end}_face_bending_usage": face_stress / strength,
            }
            metal = metal + count * (sheet_thickness(FIN_PITCH, getattr(v, f"manifolds_{end}_height"), fin) + 2 * face)
        hoop = pressure * port / (2 * v.pipe_wall)
        pipes = self.pipe_material.density * self.ports * np.pi * port * v.pipe_wall / v.panel_width
        return outputs | {
            "pipe_hoop_usage": hoop / self.pipe_material.warm_strength(v.outlet_temperature),
            "mass": self.material.density * metal * (self.margin + port) / v.panel_length + pipes,
        }

    def margins(self, v: Inputs) -> Margins:
        def part(material: Material, temperature: Value) -> Margin:
            return Margin(material, temperature, capacity=material.warm_strength(temperature))

        return {"pipe_hoop_usage": part(self.pipe_material, v.outlet_temperature)} | {
            f"{end}_{mode}_usage": part(self.material, getattr(v, f"{end}_temperature"))
            for end in ("inlet", "outlet")
            for mode in ("fin_tension", "face_bending")
        }
