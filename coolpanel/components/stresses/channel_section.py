"""Stress at the critical points of a channel's section, in generalised plane strain with the panel held flat."""

from functools import reduce
from typing import NamedTuple

import numpy as np

from coolpanel.components.conduction.channels import SIZES, TEMPERATURES
from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import field, usage
from coolpanel.numerics.dual import Value
from coolpanel.numerics.smooth import greater
from coolpanel.properties import library
from coolpanel.properties.materials import Material

RESTRAINT = {
    "span_strain": field("unitless", 1e-3, "a cell's mean thermal strain, less that of the whole nose"),
    "ring_strain": field("unitless", 2e-4, "what the nose's curve adds to the mismatch of the two faces"),
}


def von_mises(x: Value, y: Value, z: Value, shear: Value = 0.0) -> Value:
    """One pascal is added, so that an unstressed point has a derivative."""
    return np.sqrt(((x - y) ** 2 + (y - z) ** 2 + (z - x) ** 2) / 2 + 3 * shear**2 + 1.0)


def from_gas(v: Inputs, web: Value) -> tuple[Value, Value]:
    """Bending stress in the faces and shear in the webs of a panel simply supported between beams."""
    depth, load = v.height + 2 * v.face_thickness, v.gas_pressure * v.span
    inertia = (depth**3 - (1 - web / v.passage_pitch) * v.height**3) / 12
    shear = load * v.passage_pitch / (2 * web * (v.height + v.face_thickness))
    return load * v.span * depth / (16 * inertia), shear


def held_parts(material: Material, v: Inputs) -> tuple[list[Value], list[Value], list[Value]]:
    """Of the hot face, the cold face and the web: their moduli, thermal strains, and stiffnesses along the flow."""
    web, face = (v.web_thickness + v.tip) / 2, v.passage_pitch * v.face_thickness
    web_mean = (v.web_thickness * v.root_temperature + 4 * web * v.web_temperature + v.tip * v.tip_temperature) / (
        6 * web
    )
    temperatures = v.hot_face_temperature, v.cold_face_temperature, web_mean
    moduli = [material.elastic_modulus(t) for t in temperatures]
    stiffness = [modulus * area for modulus, area in zip(moduli, (face, face, web * v.height), strict=True)]
    return moduli, [material.thermal_strain(t) for t in temperatures], stiffness


class Held(NamedTuple):
    """What the rest of the wall does to the hot face and the webs."""

    strain: Value  # along the flow
    membrane: Value  # the pressures' stress across the face
    thermal: Value  # the compression across it, from the mismatch with the back
    load: Value  # the pressure that bends it
    on_webs: Value  # their tension
    has_cold_face: bool = True  # of the same metal, with that membrane stress and the opposite thermal one


class ChannelStress(Piece):
    """x runs across the panel, y through it and z along the flow. P is the coolant's pressure.

    hot face:   σx = P (L / 2t + b) - E α (ΔT_panel ± ΔT_face) / (2 (1 - ν)), with b from clamped-beam bending
    cold face:  σx = P L / 2t + E α ΔT_panel / (2 (1 - ν))
    web:        σx = -P, σy = P (pitch - t_web) / t_web
    all:        σz = E (ε_mean - ε_point) + ν (σx + σy)

    On beams, the gas pressure adds bending to σz at mid-span, and shear to the web at the supports. The whole
    stress counts against yield; only the pressures' part counts toward creep rupture.
    """

    settings = {"material": library.grcop_84, "on_beams": False, "on_a_nose": False}
    variables = (
        SIZES
        | TEMPERATURES
        | RESTRAINT
        | {
            "section_stress": field("Pa", 1e8, "highest von Mises stress, without the panel's bending"),
            "stress": field("Pa", 1e8, "highest von Mises stress"),
            "stress_usage": usage("von Mises stress against yield and creep rupture", "station"),
        }
    )

    def restraint(self, v: Inputs) -> Held:
        pressure, web = v.coolant_pressure, (v.web_thickness + v.tip) / 2
        moduli, strains, stiffness = held_parts(self.material, v)
        # Each part pulls on the others by its own stiffness.
        mean_strain = sum(k * strain for k, strain in zip(stiffness, strains, strict=True)) / sum(stiffness)
        mismatch = strains[0] - strains[1]
        if self.on_a_nose:
            mean_strain, mismatch = mean_strain - v.span_strain, mismatch + v.ring_strain
        between_faces = moduli[0] * moduli[1] / (moduli[0] + moduli[1]) * mismatch / (1 - self.material.poisson_ratio)
        membrane = pressure * v.height / (2 * v.face_thickness)
        return Held(mean_strain, membrane, between_faces, pressure, pressure * (v.passage_pitch - web) / web)

    def equations(self, v: Inputs) -> Outputs:
        material, pressure, face, hot = self.material, v.coolant_pressure, v.face_thickness, v.hot_face_temperature
        (mean_strain, membrane, between_faces, load, on_webs, has_cold_face), poisson = (
            self.restraint(v),
            material.poisson_ratio,
        )
        per_kelvin = material.elastic_modulus(hot) * material.tangent_expansion(hot)
        through_face = per_kelvin * v.heat_flux * face / (2 * v.face_conductivity * (1 - poisson))
        clamped, (bending, shear) = load * (v.width / face) ** 2 / 4, self.from_gas(v, (v.web_thickness + v.tip) / 2)
        outer, wetted = -between_faces - through_face, -between_faces + through_face
        points = [  # temperature, σx of pressure, σx of heat, σy, σz of bending, shear
            (v.over_web_temperature, membrane - 2 * clamped, outer, 0.0, -bending, 0.0),
            (v.root_temperature, membrane + 2 * clamped, wetted, -pressure, -bending, 0.0),
            (v.over_channel_temperature, membrane + clamped, outer, 0.0, -bending, 0.0),
            (v.ceiling_temperature, membrane - clamped, wetted, -pressure, -bending, 0.0),
            *(
                (temperature, membrane, between_faces, through, bending, 0.0)
                for temperature in ((v.tip_temperature, v.floor_temperature) if has_cold_face else ())
                for through in (-pressure, 0.0)
            ),
            (v.web_temperature, -pressure, 0.0, on_webs, 0.0, shear),
        ]
        unbent, stresses, usages = [], [], []
        for temperature, across, thermal, through, bent, sheared in points:
            restraint = material.elastic_modulus(temperature) * (mean_strain - material.thermal_strain(temperature))
            along = restraint + poisson * (across + thermal + through)
            stress = von_mises(across + thermal, through, along)
            unbent.append(stress)
            if self.on_beams:
                stress = greater(stress, von_mises(across + thermal, through, along + bent, sheared))
            stresses.append(stress)
            usages.append(stress / material.yield_strength(temperature))
            if (rupture := material.rupture_strength(temperature)) is not None:
                usages.append(von_mises(across, through, poisson * (across + through) + bent, sheared) / rupture)
        return {
            "section_stress": reduce(np.maximum, unbent),
            "stress": reduce(np.maximum, stresses),
            "stress_usage": v.safety_factor * reduce(greater, usages),
        }

    def from_gas(self, v: Inputs, web: Value) -> tuple[Value, Value]:
        return from_gas(v, web) if self.on_beams else (0.0, 0.0)

    def margins(self, v: Inputs) -> Margins:
        return {"stress_usage": Margin(self.material, v.hot_face_temperature, v.safety_factor * v.stress)}
