"""An engine's wall as a closed duct: each of its layers is one solid, which goes all the way round."""

from typing import Any

import numpy as np

from coolpanel.groups.geometry.solids import Band, Frame, Geometry, Outline, Solid, X, Y, Z

LAYERS = ("coating", "exchanger", "structure")
_FILLED = 0.995  # of its layer: the share from which a layer is plain metal


def _extent(solid: Solid, x: np.ndarray, is_round: bool) -> np.ndarray:
    """Its nearest and furthest depth behind the gas at each x, from some datum."""
    rings = solid.rings
    depths = np.hypot(rings[..., Y], rings[..., Z]) if is_round else -rings[..., Z]
    ends = np.array([depths.min(axis=1), depths.max(axis=1)])
    if not solid.is_lengthwise:
        return ends[:, :1] + 0 * x
    return np.array([np.interp(x, rings[:, 0, X], each) for each in ends])


def _outline(duct: Any, height: float, inner: np.ndarray, outer: np.ndarray) -> Outline:
    """`inner` and `outer` are each how far the sides and the roof stand from the gas."""
    if duct.is_round:
        return Band(height / 2 + inner[1], height / 2 + outer[1])
    clear = np.array([duct.width, height]) / 2
    return Frame(tuple(clear + inner), tuple(clear + outer))


def closed(wall: Geometry, duct: Any, start: float) -> Geometry:
    """From the solids of a wall that begins at `start` along the duct. Its gas side has the duct's own sizes.

    A layer of fins or webs is filled, and has their mean density.
    """
    layers: dict[str, list[Solid]] = {}
    for solid in (each for each in wall.solids if each.part in LAYERS):
        layers.setdefault(solid.layer, []).append(solid)
    bends = [x for each in wall.solids if each.is_lengthwise for x, _ in each.sections]
    x = np.unique(
        np.clip([0.0, wall.length, *bends, *(np.array(duct.shape.positions) - start)], 0, wall.length).round(7)
    )
    heights = np.interp(start + x, duct.shape.positions, duct.shape.values)
    secants = np.hypot(1, np.diff(heights) / np.diff(x) / 2)
    slant = np.ones(len(x)) if duct.is_round else (np.r_[secants[0], secants] + np.r_[secants, secants[-1]]) / 2
    extents = {name: _extent(own[-1], x, duct.is_round) for name, own in layers.items()}
    girth = (
        duct.girth(start, start + wall.length) if duct.is_round else 2 * np.trapezoid(duct.width + heights, x) / x[-1]
    )
    found, depth = Geometry(wall.length, girth, is_round=duct.is_round), np.zeros((len(x), 2))
    for name in sorted(extents, key=lambda name: extents[name].mean()):
        first, (near, far) = layers[name][0], extents[name]
        across = np.pi * (near + far) if duct.is_round else wall.width
        density = sum(each.mass for each in layers[name]) / np.trapezoid(across * (far - near), x)
        inner, depth = depth, depth + (far - near)[:, None] * np.c_[np.ones(len(x)), slant]
        sections = [(start + at, _outline(duct, h, a, b)) for at, h, a, b in zip(x, heights, inner, depth, strict=True)]
        share = density / first.density
        material = first.material if share > _FILLED else f"{100 * share:.3g} % {first.material}"
        found.solids.append(
            Solid(
                name if share > _FILLED else f"layer of {name.removesuffix('s')}s",
                first.part,
                material,
                density,
                sections,
            )
        )
    outside = dict.fromkeys(each.part for each in wall.solids if each.part not in LAYERS)
    found.allowances = [*wall.allowances, *((part, "not in the duct", wall.mass(part)) for part in outside)]
    found.notes = ["Each layer of fins or webs is one solid, named by the share of it that is metal."]
    return found
