"""Local buckling of thin plates: σ_critical = K E (t/b)², with NASA CR-1650's coefficients (table 17)."""

from dataclasses import dataclass

import numpy as np

from coolpanel.numerics.dual import Value, real

FACE = 3.62  # in compression, simply supported on both edges
CLAMPED_FACE = 6.3  # the same, clamped on both; not the report's, but the classical 6.97 π² / (12 (1 - ν²))
WEB_BENDING = 21.7
WEB_SHEAR = 8.1  # clamped
FLANGE = 0.385  # in compression, one edge free
SHEAR_YIELD = 3**-0.5  # of the tensile yield, by von Mises
POISSON = 0.3  # as these coefficients take it


@dataclass(frozen=True)
class Shape:
    """How the webs between two faces are made."""

    triangular: bool = False  # a zigzag
    offset_length: float | None = None  # cut into strips this long
    tapered: bool = False  # of another thickness, `tip`, at the cold face
    clear_height: bool = False  # their height is given between the faces' surfaces, not their mid-planes


def usage(stress: Value, coefficient: float, modulus: Value, thickness: Value, width: Value) -> Value:
    return stress * (width / thickness) ** 2 / (coefficient * modulus)


def rigidity(modulus: Value, thickness: Value) -> Value:
    """A plate's bending stiffness per width, D."""
    return modulus * thickness**3 / (12 * (1 - POISSON**2))


def shear_modulus(modulus: Value) -> Value:
    return modulus / (2 * (1 + POISSON))


def sway(modulus: Value, height: Value, pitch: Value, web: Value, face: Value) -> Value:
    """The load per length on each of a row of upright webs at which all lean over, as the columns of a frame do."""
    return 1 / (height**2 / (np.pi**2 * rigidity(modulus, web)) + height * pitch / (24 * rigidity(modulus, face)))


def sandwich_ring(rigidity: Value, radius: Value, pitch: Value, depth: Value, faces: Value, webs: Value) -> Value:
    """The hoop compression, per length, that buckles a long ring of two faces: by bending at 3 D / R², or as its webs
    rack. `faces` is the sum of their E t³, and `webs` is a web's."""
    return 1 / (radius**2 / (3 * rigidity) + pitch**2 / faces + pitch * depth / webs)


def biaxial(along: Value, across: Value) -> Value:
    """The compression along a long, simply supported plate that is as near to buckling as these two together.

    It is the most of 4 w (σ_x (1 − w) + σ_y w) over the wave's length, on which w depends: σ_x² / (σ_x − σ_y) until
    σ_y is half of σ_x, and then 4 σ_y. Both must be positive. At its most it has no slope in w, which is so held.
    """
    wave = real(along) / np.maximum(2 * (real(along) - real(across)), real(along))
    return 4 * wave * (along * (1 - wave) + across * wave)
