"""The solids of each concept."""

import numpy as np
from scipy.constants import inch

from coolpanel.groups.concept import Values
from coolpanel.groups.concepts.bonded import Bonded
from coolpanel.groups.concepts.channel import Channel
from coolpanel.groups.concepts.edge import Edge
from coolpanel.groups.concepts.integral import Integral
from coolpanel.groups.concepts.round_channel import RoundChannel
from coolpanel.groups.concepts.shingle import Shingle
from coolpanel.groups.concepts.tube_plate import TubePlate
from coolpanel.groups.concepts.vascular import Vascular
from coolpanel.groups.geometry import frames, noses, rings, walls
from coolpanel.groups.geometry.solids import Bore, Extent, Geometry, Solid, X, Y, geometry, rectangle
from coolpanel.groups.geometry.stack import Stack


def _structure(stack: Stack, case: Bonded | Shingle, temperature: str) -> None:
    frames.web_core(stack, case.structure, axis=Y if case.cross_beams else X)
    if case.cross_beams:
        frames.cross_beams(stack, case.cross_beams, temperature)
    frames.beams(stack, case.beams, temperature)


@geometry.register
def integral(case: Integral, values: Values, extent: Extent) -> Geometry:
    stack = Stack(case, values, extent)
    stack.below("back face", "exchanger", case.exchanger.material, stack["exchanger_face_thickness"])
    walls.exchanger(stack, case.exchanger)
    walls.cover(stack, case)
    frames.beams(stack, case.beams, "coolant_temperature")
    frames.manifolds(stack, case)
    frames.seals(stack, case)
    return stack.geometry


@geometry.register
def bonded(case: Bonded, values: Values, extent: Extent) -> Geometry:
    stack = Stack(case, values, extent)
    walls.exchanger(stack, case.exchanger)
    walls.cover(stack, case)
    _structure(stack, case, "coolant_temperature")
    frames.manifolds(stack, case)
    frames.seals(stack, case)
    return stack.geometry


@geometry.register
def shingle(case: Shingle, values: Values, extent: Extent) -> Geometry:
    stack = Stack(case, values, extent)
    walls.exchanger(stack, case.exchanger)
    walls.cover(stack, case)
    frames.web_core(stack, case.shingle.panel, "shingle")
    frames.shingle_spacers(stack, case.shingle.support_material)
    cold = stack.bottom
    walls.cold_exchanger(stack, case.cold_exchanger)
    _structure(stack, case, "cold_coolant_temperature")
    frames.manifolds(stack, case, margin=0.5 * inch)
    frames.manifolds(stack, case, "cold_manifolds", top=cold - 0.5 * inch)
    frames.seals(stack, case, 1.0 * inch, cold)
    return stack.geometry


@geometry.register
def channel(case: Channel, values: Values, extent: Extent) -> Geometry:
    stack = Stack(case, values, extent)
    walls.channels(stack, case.channels.material)
    walls.cover(stack, case)
    if case.beams:
        frames.beams(stack, case.beams, "channels_tip_temperature")
    if case.manifolds:
        frames.manifolds(stack, case)
    if case.seals:
        frames.seals(stack, case)
    return stack.geometry


@geometry.register
def round_channel(case: RoundChannel, values: Values, extent: Extent) -> Geometry:
    return rings.liner_and_jacket(case, values, extent)


@geometry.register
def edge(case: Edge, values: Values, extent: Extent) -> Geometry:
    return noses.half_round(case, values)


@geometry.register
def tube_plate(case: TubePlate, values: Values, extent: Extent) -> Geometry:
    stack = Stack(case, values, extent)
    walls.plate_on_tubes(stack, case.plate)
    walls.cover(stack, case)
    return stack.geometry


@geometry.register
def vascular(case: Vascular, values: Values, extent: Extent) -> Geometry:
    grid, material, thickness = case.grid, case.plate.material, values["plate_thickness"]
    length, width = float(case.panel.length), float(case.panel.width)
    y = width * (2 * grid.vessel + 1 + values["swing"]) / (2 * grid.vessels)
    paths = np.c_[grid.place * length, y, np.full_like(y, thickness / 2)].reshape(grid.vessels, -1, 3)
    outline = rectangle(0, 0, width, thickness)
    bores = [Bore(path[::-1], values["vessel_diameter"]) for path in paths]
    plate = Solid(
        "plate", "exchanger", material.name, material.density, [(0.0, outline), (length, outline)], bores=bores
    )
    return Geometry(length, width, [plate])
