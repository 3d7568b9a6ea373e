"""What lies between the gas and the structure: passages, faces and coatings."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from coolpanel.groups.geometry.solids import Bore, Circle, X, Y, along, rectangle
from coolpanel.groups.geometry.stack import Stack, repeats
from coolpanel.properties.materials import Material

if TYPE_CHECKING:
    from coolpanel.groups.parts.cooled import CooledPanel
    from coolpanel.groups.parts.exchanger import FinExchanger


def folded_sheet(width: float, pitch: float, height: float, thickness: float, phase: float = 0.5) -> np.ndarray:
    """A square wave, with a fin at `phase` of each pitch. What is left over of a pitch has its share of a fin."""
    ends, share = repeats(width, pitch)
    fins, halves = ends + (share + phase - 1) * pitch, np.full(len(ends), thickness / 2)
    if share:
        fins, halves = np.r_[share * phase * pitch, fins], np.r_[share * thickness / 2, halves]
    rising = np.arange(len(fins)) % 2 == 0

    def surface(side: int) -> np.ndarray:
        across = np.r_[0, np.repeat(fins - side * np.where(rising, halves, -halves), 2), width]
        raised = np.repeat(np.r_[False, rising], 2)
        return np.c_[across, raised * (height - thickness) + (side > 0) * thickness]

    return np.r_[surface(-1), surface(1)[::-1]]


def fins(stack: Stack, exchanger: Any, bottom: Any, own: str = "") -> None:
    pitch, height = stack[f"{own}exchanger_fin_pitch"], stack[f"{own}exchanger_fin_height"]
    wall = float(np.mean(stack[f"{own}fin_wall"]))
    name, solids = f"{own}fins".replace("_", " "), stack.geometry.solids
    first = len(solids)

    def sheet(z: float, height: float, phase: float = 0.5) -> np.ndarray:
        return folded_sheet(stack.width, pitch, height, wall, phase) + np.array([0, z])

    if exchanger.fins == "offset" and stack.extent.offsets and not np.ndim(bottom + height):
        rows = max(round(stack.length / exchanger.offset_length), 1)
        strip, shift = stack.length / rows, min(0.25, 0.49 * (1 - wall / pitch))  # half a pitch apart, if they fit
        for row, phase in enumerate((0.5 - shift, 0.5 + shift)):
            ends: Any = [(x, sheet(bottom, height, phase)) for x in (0.0, strip)]
            stack.add(name, "exchanger", exchanger.material, ends, copies=along(X, strip * np.arange(row, rows, 2)))
    else:
        stack.add(name, "exchanger", exchanger.material, stack.lofted(sheet, bottom, height))
        if exchanger.fins == "offset":
            stack.note("The offset fins are drawn as plain ones, which have the same section and mass.")
    if cladding := exchanger.cladding:
        core, metal = stack[f"{own}exchanger_fin_thickness"], exchanger.material
        share = core / (core + 2 * stack[f"{own}exchanger_cladding_thickness"])
        density = float(share * metal.density + (1 - share) * cladding.density)
        clad = f"{metal.name} clad with {cladding.name}"
        solids[first:] = [replace(solid, material=clad, density=density) for solid in solids[first:]]


def exchanger(stack: Stack, table: "FinExchanger") -> None:
    """Fins under a hot face, or round tubes."""
    stack.allow("exchanger", "braze", table.braze)
    if table.fins != "tubes":
        fins(stack, table, stack.top)
        stack.top = stack.top + stack["exchanger_fin_height"]
        stack.above("hot face", "exchanger", table.material, stack["exchanger_face_thickness"])
        return
    diameter = stack["exchanger_tube_diameter"]
    centre = (diameter / 2, stack.top + diameter / 2)
    _bored(stack, "tube", table.material, Circle(centre, diameter), centre)
    stack.top += diameter


def cold_exchanger(stack: Stack, table: "FinExchanger") -> None:
    stack.allow("exchanger", "braze of the cold exchanger", table.braze)
    stack.below("cold exchanger's face", "exchanger", table.material, stack["cold_exchanger_face_thickness"])
    stack.bottom = stack.bottom - stack["cold_exchanger_fin_height"]
    fins(stack, table, stack.bottom, "cold_")


def _bored(stack: Stack, name: str, material: Material, outline: Any, centre: tuple[float, float]) -> None:
    """One for each passage, with a round hole from end to end."""
    bore = Bore(np.array([(0, *centre), (stack.length, *centre)]), stack["hydraulic_diameter"])
    copies = along(Y, stack.pitch * np.arange(stack.passages))
    stack.add(name, "exchanger", material, [(0.0, outline), (stack.length, outline)], copies=copies, bores=[bore])


def plate_on_tubes(stack: Stack, plate: Any) -> None:
    width, height = stack["plate_block"], stack["plate_block_height"]
    block = rectangle((stack.pitch - width) / 2, 0, width, height)
    _bored(stack, "tube block", plate.material, block, (stack.pitch / 2, height / 2))
    stack.top = height
    stack.above("plate", "exchanger", plate.material, stack["plate_thickness"])


def channels(stack: Stack, metal: Any) -> None:
    """Webs between two faces, with half a web on each edge so that every channel is closed."""
    face, height = stack["channels_face_thickness"], stack["channels_height"]
    stack.above("cold face", "exchanger", metal, face)
    sizes = stack.top, height, stack["channels_web_thickness"], stack["channels_tip"]

    def web(left: float, right: float, y: float, z: float, height: float, root: float, tip: float) -> np.ndarray:
        return np.c_[
            y + np.array([left * tip, right * tip, right * root, left * root]), z + height * np.array([0, 0, 1, 1])
        ]

    for y, sides in ((0.0, (0.0, 0.5)), (stack.width, (-0.5, 0.0))):
        stack.add("web, edge share", "exchanger", metal, stack.lofted(web, *sides, stack.across(y), *sizes))
    inner = stack.pitch * np.arange(1, stack.passages)
    for alike in inner[:, None] if np.ndim(stack.spread) else [inner] * bool(inner.size):  # fanned webs all differ
        sections = stack.lofted(web, -0.5, 0.5, stack.across(alike[0]), *sizes)
        stack.add("web", "exchanger", metal, sections, copies=along(Y, alike - alike[0]))
    stack.top = stack.top + height
    stack.above("hot face", "exchanger", metal, face)


def cover(stack: Stack, case: "CooledPanel") -> None:
    if insulation := getattr(case, "insulation", None):
        stack.above("insulation", "coating", insulation.material, stack["insulation_thickness"])
        stack.above("shield", "coating", insulation.shield_material, stack["insulation_shield_thickness"])
    elif case.coating:
        stack.above("coating", "coating", case.coating.material, stack["coating_thickness"])
