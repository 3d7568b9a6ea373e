"""What carries the gas pressure, as plain data in SI, so that a concept can supply it and a shell model can test it."""

from dataclasses import dataclass
from typing import TypeAlias

from coolpanel.groups.in_service import Passages, Temperatures
from coolpanel.properties.materials import Material


@dataclass(frozen=True, kw_only=True)
class Girder:
    """A simply supported I-beam under the pressure on its share of the panel."""

    name: str
    material: Material
    temperature: float
    pressure: float  # factored
    span: float
    spacing: float
    height: float  # between the mid-planes of its flanges
    flange_width: float
    flange_thickness: float
    web_thickness: float
    stiffener_thickness: float | None = None  # None for ends that are held in shape by ideal diaphragms
    carries: "Girder | None" = None  # cross beams, through which alone the load reaches it
    lag: Temperatures | None = None  # where its flanges differ most: in a start or a stop, or at this instant


@dataclass(frozen=True, kw_only=True)
class Core:
    """Two faces joined by webs, running on over a row of beams."""

    name: str
    material: Material
    temperature: float
    pressure: float  # factored
    height: float  # between the mid-planes of its faces
    web_spacing: float
    face_thickness: float
    web_thickness: float
    seat: Girder
    triangular: bool = False
    offset_length: float | None = None  # of the strips into which its webs are cut
    lag: Temperatures | None = None  # where its faces differ most, likewise
    passages: Passages | None = None


Member: TypeAlias = Girder | Core
