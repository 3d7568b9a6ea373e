"""What a nose adds to the stresses of its channels: it is a ring, and it is far hotter in front than at its sides."""

import numpy as np

from coolpanel.components.conduction.channels import SIZES, TEMPERATURES
from coolpanel.components.conduction.nose import radii
from coolpanel.components.hot_gas.stagnation import NOSE
from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.stresses.channel_section import RESTRAINT, held_parts
from coolpanel.components.variables import usage
from coolpanel.numerics import abreast
from coolpanel.properties import buckling, library
from coolpanel.properties.stagnation import pressure_round

_SWING = (1 - pressure_round(np.pi / 2)) / 2  # of the pressure about its mean, as a share of its peak


class NoseRestraint(Piece):
    """The edge is held straight and round by what it is fixed to, and is free to grow.

    Along the span every sector has one strain, the mean of them all. Round the ring the faces are also pushed apart,
    or held together, by the growth of the webs between them.
    """

    default_stations = abreast.EXAMPLE
    settings = {"material": library.grcop_84}
    variables = SIZES | TEMPERATURES | NOSE | RESTRAINT

    def equations(self, v: Inputs) -> Outputs:
        roof, floor, inside = radii(v.edge_radius, v.face_thickness, v.height)
        outer, inner = v.edge_radius + roof, floor + inside
        _, (hot, cold, web), stiffness = held_parts(self.material, v)
        force = sum(k * strain for k, strain in zip(stiffness, (hot, cold, web), strict=True))
        return {
            "span_strain": force / sum(stiffness) - self.stations.around(force) / self.stations.around(sum(stiffness)),
            "ring_strain": (outer - inner) / (outer + inner) * (hot + cold - 2 * web),
        }


class NoseShell(Piece):
    """The gas's factored pressure on the nose as a ring of two faces.

    Its peak compresses the ring by p R, which may buckle it at 3 D / R² or rack its webs. Its swing round the nose, as
    cos 2θ, bends the ring by R² / 3 times as much.
    """

    settings = {"material": library.grcop_84}
    variables = SIZES | TEMPERATURES | NOSE
    variables |= {
        "shell_stress_usage": usage("the gas's stress in the nose against yield and creep rupture", "station"),
        "shell_buckling_usage": usage("the gas's pressure against that which buckles the nose", "station"),
    }

    def equations(self, v: Inputs) -> Outputs:
        face, radius, depth = v.face_thickness, v.edge_radius, v.height + v.face_thickness
        load, modulus = v.safety_factor * v.gas_pressure * radius, self.material.elastic_modulus(v.hot_face_temperature)
        stress = load / face * (0.5 + _SWING * radius / (3 * depth))
        rigidity, faces, webs = modulus * face * depth**2 / 2, 2 * modulus * face**3, modulus * v.tip**3
        return {
            "shell_stress_usage": stress / self.material.strength(v.hot_face_temperature),
            "shell_buckling_usage": load
            / buckling.sandwich_ring(rigidity, radius, v.passage_pitch, depth, faces, webs),
        }

    def margins(self, v: Inputs) -> Margins:
        pressed = Margin(self.material, v.hot_face_temperature, v.safety_factor * v.gas_pressure)
        return {"shell_stress_usage": Margin(self.material, v.hot_face_temperature), "shell_buckling_usage": pressed}
