"""The report's cutaways: a design's solids, peeled back layer by layer, as the meshes that cutaway.js draws."""

from dataclasses import replace

import numpy as np

from coolpanel.groups.geometry import Bore, Circle, Extent, Geometry, Solid, X, Y, Z, along
from coolpanel.groups.geometry.ducts import LAYERS
from coolpanel.groups.geometry.solids import corners
from coolpanel.plain_data import Json
from coolpanel.results.pages.solids import describe
from coolpanel.results.run import Panel

COLOURS = {
    "coating": "#e6b85c",
    "exchanger": "#d9825b",
    "structure": "#9aa7b4",
    "beams": "#5f7f9e",
    "manifolds": "#6fae8e",
    "seals": "#a08cc0",
    "coolant": "#5fc4f0",
}
_PEELED = 0.62  # the share of the length from which the outermost layer is gone
_PASSAGES, _CLOSE_PASSAGES, _MOST_FACES = 1000, (10, 32), 20_000
_MOST_PATH_POINTS = 200
_SLENDER = 10  # the length over the width, beyond which the whole is too thin to show its layers
_STEPS = 20_000  # to which the longest side is rounded


def _between(solid: Solid, start: float, end: float) -> Solid:
    """What lies between two places along the flow. A solid that does not run the whole way is kept or dropped."""
    rings = solid.rings
    low, high = rings[..., X].min(), rings[..., X].max()
    if not solid.is_lengthwise:
        middles = solid.copies[:, X] + (low + high) / 2
        return replace(solid, copies=solid.copies[(start <= middles) & (middles <= end)])
    polygons = replace(solid, sections=[(x, corners(outline)) for x, outline in solid.sections])
    return replace(solid, sections=polygons.between(max(start, low), min(end, high)))


def _coolant(bore: Bore, start: float, end: float) -> np.ndarray:
    """The rings of what fills a bore, which stands out of the solid where that is peeled back."""
    path = bore.thinned(_MOST_PATH_POINTS)
    if len(path) == 2:  # a straight one need only show its tip
        path = np.c_[[max(start - end / 16, 0), end], path[:, 1:]]
    heading = np.gradient(path, axis=0)
    sideways = np.cross([0, 0, 1], heading / np.linalg.norm(heading, axis=1, keepdims=True).clip(1e-12))
    u, v = corners(Circle((0, 0), bore.diameter))[::2].T
    return path[:, None] + u[:, None] * sideways[:, None] + np.outer(v, [0, 0, 1])


def _turned(rings: np.ndarray, angle: float) -> np.ndarray:
    cosine, sine = np.cos(angle), np.sin(angle)
    return rings @ np.array([[1, 0, 0], [0, cosine, sine], [0, -sine, cosine]])


def _peeled(solids: list[Solid], end: float, is_round: bool = False) -> list[tuple[str, np.ndarray, np.ndarray]]:
    """Each mesh as its part, its rings and its copies' shifts. A round wall is peeled from the outside."""

    def height(corners: np.ndarray) -> float:
        return (np.hypot(corners[:, Y], corners[:, Z]) if is_round else corners[:, Z]).mean()

    heights = {solid.layer: height(solid.rings[0]) for solid in solids if solid.part in LAYERS}
    names = sorted(heights, key=heights.__getitem__)
    # The lowest layer stays whole, unless there is something in it or beneath it to see.
    hides = any(solid.bores or solid.part == "beams" for solid in solids)
    starts = np.linspace(0, _PEELED * end, len(names) + hides)[int(hides) :]
    start_of = dict(zip(names, starts, strict=True))
    meshes = []
    for solid in solids:
        start = start_of.get(solid.layer)
        shown = solid if start is None else _between(solid, start, end)
        meshes += (
            [(solid.part, _turned(shown.rings, x), shown.copies) for x in solid.turns] if len(shown.copies) else []
        )
        if start is not None:
            meshes += [("coolant", _coolant(bore, start, end), solid.copies) for bore in solid.bores]
    return meshes


def _scene(caption: str, meshes: list[tuple[str, np.ndarray, np.ndarray]], size: tuple[float, float]) -> Json:
    """In whole numbers about the middle, which keeps the page small."""
    low = np.min([rings.min(axis=(0, 1)) + copies.min(axis=0) for _, rings, copies in meshes], axis=0)
    high = np.max([rings.max(axis=(0, 1)) + copies.max(axis=0) for _, rings, copies in meshes], axis=0)
    scale = _STEPS / (high - low).max()

    def rounded(points: np.ndarray) -> list[object]:
        return np.rint(scale * points).astype(int).tolist()

    return {
        "caption": caption,
        "size": size,
        "legend": {part: COLOURS.get(part, "#8793a0") for part, _, _ in meshes},
        "half": rounded((high - low) / 2),
        "meshes": [
            {
                "part": part,
                "rings": rounded((rings - (low + high) / 2).reshape(len(rings), -1)),
                "copies": rounded(copies),
            }
            for part, rings, copies in meshes
        ],
    }


def _overview(panel: Panel, passages: int) -> Geometry:
    described = describe(panel, Extent(passages, offsets=False))
    if described.faces <= _MOST_FACES:
        return described
    return describe(panel, Extent(passages * _MOST_FACES // described.faces + 1, offsets=False))


def _close_up(panel: Panel, whole: Geometry) -> list[Json]:
    """A corner that is wide enough for its depth, if the panel is much larger. What lies deeper still is left out."""
    least, most = _CLOSE_PASSAGES
    strip = describe(panel, Extent(least))
    depth = -min((solid.rings[..., Z].min() for solid in strip.solids if solid.part in LAYERS), default=0.0)
    strip = describe(panel, Extent(int(np.clip(2 * least * depth / strip.width, least, most))))
    is_slender = strip.length > _SLENDER * strip.width and all(solid.axis == X for solid in strip.solids)
    if strip.width > whole.width / 4 and not is_slender:
        return []
    end = min(1.3 * strip.width, strip.length)
    layers = [solid for solid in strip.solids if solid.part in LAYERS and len(_between(solid, 0, end).copies)]
    layers = [solid for solid in layers if solid.rings[..., Z].min() > -0.7 * strip.width]
    caption = f"{panel.name or 'Its layers'}, close up"
    return [_scene(caption, _peeled(layers, end), (end, strip.width))] if layers else []


def scenes(panels: list[Panel]) -> list[Json]:
    """All the panels in their places, then each one's layers close up. Raises InputError if they have no solids."""
    meshes, close_ups, reach, is_strip = [], [], (0.0, 0.0), False
    for panel in panels:
        whole = _overview(panel, _PASSAGES)
        peeled = _peeled(whole.solids, whole.length, whole.is_round)
        meshes += [(part, x, copies + along(X, [panel.start])) for part, x, copies in peeled]
        across = np.ptp(whole.solids[-1].rings[..., Y]) if whole.is_round else whole.width
        reach = panel.start + whole.length - panels[0].start, max(reach[1], across)
        is_strip |= whole.is_strip
        close_ups += [] if whole.is_round else _close_up(panel, whole)
    caption = "The walls along the duct" if panels[0].name else "The panel"
    return [_scene(f"A strip of {caption.lower()}" if is_strip else caption, meshes, reach), *close_ups]
