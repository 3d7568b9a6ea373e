"""What a usage stands for, as a stress report has it. A piece's `margins` gives one for each of its usages."""

from dataclasses import dataclass
from typing import TypeAlias

from coolpanel.numerics.dual import Value
from coolpanel.properties.materials import Material


@dataclass(frozen=True)
class Margin:
    """Either of `demand` and `capacity` follows from the other and the usage, and so may be left out.

    With neither, the capacity is the material's strength. A usage that has one column takes the highest temperature.
    """

    material: Material | None = None
    temperature: Value = None
    demand: Value = None
    capacity: Value = None
    units: str = "Pa"


Margins: TypeAlias = dict[str, Margin]


def in_bending_and_shear(material: Material, temperature: Value, bending: Value, shear: Value) -> Margins:
    """Of a panel or a beam, under the names that both give their usages."""
    bent, sheared = Margin(material, temperature, bending), Margin(material, temperature, shear)
    modes = ("bending", "face_buckling", "flange_buckling", "web_buckling")
    return {f"{mode}_usage": bent for mode in modes} | {"shear_usage": sheared, "shear_buckling_usage": sheared}
