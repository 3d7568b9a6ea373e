"""Conduction across a plate on tubes. x runs from midway between two tubes, and X is the block's edge."""

from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import numpy as np

from coolpanel.components.conduction.tube_blocks import SIZES, flux_across, heat_across
from coolpanel.components.conduction.wall import heating_at_metal
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import field
from coolpanel.numerics.dual import Value, last, real, where
from coolpanel.properties.provenance import Source

FIN_MODEL = Source(
    "tube-plate fin model", "a fin on shape factors for a bend and a row of tubes, checked by finite elements"
)
PUBLISHED = Source("tube-plate published model", "Hu, Zhong and Chen 2023, models MHF and MCHT, solved directly")
ACROSS = np.linspace(0, 1, 21)  # shares of the half pitch at which the surface profile is given

Quadratic = tuple[Value, Value, Value]
"""A flux c₀ + c₁ x + c₂ x²."""


def sag(q: Quadratic, x: Value) -> Value:
    """The flux integrated twice. Over k δ, it is the fall in temperature from 0 to x."""
    return x * x * (q[0] / 2 + x * (q[1] / 6 + x * q[2] / 12))


class Solution(NamedTuple):
    """Rises above the coolant, and the heat of half a pitch."""

    heat: Value
    root: Value
    mean: Value  # of the surface
    rise: Callable[[Value], Value]  # of the surface, at any x


class _AtOutlet:
    def __init__(self, v: Inputs) -> None:
        self._v = v

    def __getattr__(self, name: str) -> Value:
        return last(getattr(self._v, name))


class _PlateConduction(Piece):
    """`across` says that the flux is a given quadratic in x, and not the gas side's."""

    settings = {"across": False}
    variables = SIZES | {
        "surface_profile": field(
            "K", 400.0, "the metal's surface at the outlet, from midway between tubes to over one", len(ACROSS)
        )
    }

    def heated(self, v: Inputs, q: Quadratic) -> Solution:
        raise NotImplementedError

    def convected(self, v: Inputs, fall: Value) -> Solution:
        """Under the flux 1 - fall × rise."""
        raise NotImplementedError

    def solve(self, v: Inputs) -> tuple[Solution, Value, Value]:
        """A solution, the factor that scales it, and that factor's fall per kelvin of coolant."""
        if self.across:
            return self.heated(v, flux_across(v)), 1.0, 0.0
        flux, fall = heating_at_metal(v)
        return self.convected(v, fall), flux, fall

    def equations(self, v: Inputs) -> Outputs:
        (found, scale, fall), half, radius = self.solve(v), v.pitch / 2, v.hydraulic_diameter / 2
        # Under an even load the peak is midway between tubes.
        peak = reduce(np.maximum, (found.rise(share * half) for share in ACROSS[: None if self.across else 1]))
        # The tube's wall is hottest on top, where the heat comes from.
        lopsided = 2 * radius / (v.block * (v.fin_conductivity + v.coolant_coefficient * radius))
        around = found.heat / (np.pi * radius * v.coolant_coefficient)
        at_outlet, outlet_scale, _ = self.solve(_AtOutlet(v))
        rises = {"metal": peak, "face": peak, "mean_metal": found.mean, "root": found.root}
        rises |= {"wetted": around + found.heat * lopsided, "mean_wetted": around}
        return {f"{name}_temperature": v.coolant_temperature + scale * rise for name, rise in rises.items()} | {
            "heat_flux": scale * found.heat / half,
            "wall_conductance": fall * found.heat / half,
            "surface_profile": last(v.coolant_temperature) + outlet_scale * at_outlet.rise(ACROSS * half),
        }


class FinModel(_PlateConduction):
    """The plate is a fin. Its heat Q₁ turns a corner into the block, and Q₂ comes through the block's top:

    T_root = R₁₁ Q₁ + R₁₂ Q₂ and T_block = R₁₂ Q₁ + R₂₂ Q₂, from the shape factors of a right-angle bend and of a
    row of tubes. The surface is q δ / 3k hotter than the plate's mean.
    """

    def resistances(self, v: Inputs) -> tuple[Value, Value, Value]:
        FIN_MODEL.check("block size", np.maximum(real(v.block), real(v.block_height)) * 1e3, 0.0, 13.0, "mm")
        k, h, radius = v.fin_conductivity, v.coolant_coefficient, v.hydraulic_diameter / 2
        a = v.block / (2 * v.thickness)
        bend = 1 / a - 2 / np.pi * np.log(4 * a / (a**2 + 1)) + (a - 1 / a) * 2 / np.pi * np.arctan(1 / a)
        crowding = (np.pi * radius / v.block) ** 2 * (k - h * radius) / (k + h * radius)
        down = (
            v.block_height / v.block + (np.log(v.block / (2 * np.pi * radius)) + crowding / (1 - crowding / 3)) / np.pi
        )
        shared = down / k + 1 / (np.pi * radius * h)
        # In a squat block the corner's disturbance reaches the tube: the first cosine of the block's Green function.
        near = np.exp(-np.pi * v.block_height / v.block) * -np.expm1(-2 * np.pi / a) * a / (np.pi**2 * k)
        return shared + bend / k + 2 * near, shared + 1 / (2 * a * k) + near, shared + 1 / (a * k)

    def heated(self, v: Inputs, q: Quadratic) -> Solution:
        (r11, r12, r22), edge, k = self.resistances(v), (v.pitch - v.block) / 2, v.face_conductivity
        by_fin, whole = heat_across(q, edge), heat_across(q, v.pitch / 2)
        root, block = r11 * by_fin + r12 * (whole - by_fin), r12 * by_fin + r22 * (whole - by_fin)
        # A flux that rises over the block leaves its edge cooler: the first cosine again, averaged through the plate.
        tilt = (v.pitch / 2 - edge) * (q[1] + q[2] * (v.pitch / 2 + edge))
        root = root + tilt * v.block**2 / (np.pi**4 * k * v.thickness) * np.expm1(-2 * np.pi * v.thickness / v.block)

        def rise(x: Value) -> Value:
            on_fin = (
                root
                + (sag(q, edge) - sag(q, x)) / (k * v.thickness)
                + (q[0] + x * (q[1] + x * q[2])) * v.thickness / (3 * k)
            )
            return where(real(x) <= real(edge), on_fin, block)

        return Solution(whole, root, (rise(0.0) + 4 * rise(v.pitch / 4) + block) / 6, rise)

    def convected(self, v: Inputs, fall: Value) -> Solution:
        (r11, r12, r22), edge, top = self.resistances(v), (v.pitch - v.block) / 2, v.block / 2
        skin, stiffness = v.thickness / (3 * v.face_conductivity), v.face_conductivity * v.thickness
        felt = 1 / (1 + fall * skin)
        # A given flux has no fall, and then only the limit m → 0 matters. A parent's solver may step below that.
        m = np.sqrt(np.maximum(fall * felt / stiffness + 1e-6, 1e-7))
        reach = felt * np.tanh(m * edge) / m
        # Q₁ = reach (1 - fall T_root) and Q₂ = top (1 - fall T_block)
        a11, a12, a22 = 1 / reach + fall * r11, fall * r12, 1 / top + fall * r22
        by_fin, by_top = (a22 - a12) / (a11 * a22 - a12**2), (a11 - a12) / (a11 * a22 - a12**2)
        root, block = r11 * by_fin + r12 * by_top, r12 * by_fin + r22 * by_top
        at_root = by_fin / reach * felt

        def rise(x: Value) -> Value:
            # 1 - cosh(m x) / cosh(m X), in a form that neither overflows nor cancels
            near, far = (np.expm1(-m * np.maximum(edge + sign * x, 0.0)) for sign in (-1, 1))
            bulge = near * far / (1 + np.exp(-2 * m * edge))
            on_fin = root + at_root * (bulge / (m**2 * stiffness) + skin * (1 - bulge))
            return where(real(x) <= real(edge), on_fin, block)

        # 1 - tanh(y)/y over y², by its series where that would cancel
        y = m * edge
        mean_bulge = where(real(y) < 1e-2, 1 / 3 - 2 * y**2 / 15, (1 - np.tanh(y) / y) / y**2)
        fin_mean = root + at_root * (mean_bulge * edge**2 / stiffness + skin * (1 - mean_bulge * y**2))
        return Solution(by_fin + by_top, root, (fin_mean * edge + block * top) / (edge + top), rise)


class PublishedModel(_PlateConduction):
    """The paper's: T = T₁ + (F(X) - F(x)), with T₁ from one-dimensional conduction down the block.

    Under convection the flux is the quadratic that meets the surface at 0, W/4 and W/2. The paper iterates for it,
    which diverges for titanium; here the three equations are solved together.
    """

    def heated(self, v: Inputs, q: Quadratic) -> Solution:
        PUBLISHED.cite()
        half, edge = v.pitch / 2, (v.pitch - v.block) / 2
        down = (v.thickness + v.block_height / 2) / (v.fin_conductivity * v.block)
        root = 2 * heat_across(q, half) * (down + 1 / (np.pi * v.hydraulic_diameter * v.coolant_coefficient))

        def rise(x: Value) -> Value:
            return root + (sag(q, edge) - sag(q, x)) / (v.face_conductivity * v.thickness)

        return Solution(heat_across(q, half), root, (rise(0.0) + 4 * rise(half / 2) + rise(half)) / 6, rise)

    def convected(self, v: Inputs, fall: Value) -> Solution:
        half = v.pitch / 2
        powers = [(1.0, 0.0, 0.0), (0.0, 1 / half, 0.0), (0.0, 0.0, 1 / half**2)]
        rises = [self.heated(v, q).rise for q in powers]
        matrix = [[share**n + fall * rises[n](share * half) for n in range(3)] for share in (0.0, 0.5, 1.0)]
        cofactors = [
            [
                matrix[i - 2][n - 2] * matrix[i - 1][n - 1] - matrix[i - 2][n - 1] * matrix[i - 1][n - 2]
                for i in range(3)
            ]
            for n in range(3)
        ]
        determinant = sum(matrix[i][0] * cofactors[0][i] for i in range(3))
        c0, c1, c2 = (sum(cofactors[n]) / (determinant * half**n) for n in range(3))
        return self.heated(v, (c0, c1, c2))
