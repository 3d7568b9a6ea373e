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
