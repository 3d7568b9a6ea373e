"""Triangle meshes of the repeating cell of each cross-section.

x runs across the panel and y towards the gas, with y = 0 on the metal's hot side. Each mesh names its
boundaries "hot" and "wetted", and its subdomains "metal", "coating" and, where there is one, "fin".

Gradients are singular in re-entrant corners, so the spacing h of the grid lines grows with the distance d
from the nearest one. Between two edges of the geometry a length L apart,

    1/h = refine (1/(GROWTH (d + d_0)) + cells/L)

In time, heat enters through a thin skin, so the lines crowd towards the hot side too. Such a mesh is solved hundreds of
times, and has a larger d_0 at its corners, which moves its temperatures by about 0.01 % of the rise.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import cumulative_trapezoid
from skfem import MeshTri

Array = NDArray[np.float64]
Region = Callable[[Array], NDArray[np.bool_]]

GROWTH = 0.8
CORNER_FRACTION = 0.01  # d_0 over the thinnest feature that meets the corner
BLUNT_FRACTION = 0.25  # the same in time
SKIN_FRACTION = 0.05  # d_0 at a heated surface, over the thickness beneath it
TOLERANCE = 1e-12  # m: far above rounding error and far below any element
NEGLIGIBLE = 1e-9  # m: a thinner strip is left out, since its elements would spoil the solve


def _bluntness(in_time: bool) -> float:
    return BLUNT_FRACTION / CORNER_FRACTION if in_time else 1.0


def channel(
    width: float,
    height: float,
    face: float,
    web: float,
    web_tip: float,
    coating: float,
    refine: int,
    in_time: bool = False,
    columns: int | None = None,
    coarse: bool = False,
    back: float | None = None,
) -> MeshTri:
    """Half a pitch, from the middle of a web to the middle of the channel. Its `back` is by default like its face.

    One that is to be repeated is given its even `columns` of elements, and is as blunt at its corners as in time. One
    that is repeated very often may be `coarse`: not crowded at its corners at all.
    """
    half_pitch, roof, floor = (width + web) / 2, -face, -face - height
    # Finer than in the other sections, because the wetted wall can be hottest in the corner itself.
    feature = min(width, height, face, web, web_tip) / 2 * _bluntness(in_time or bool(columns))
    feature, rows = (np.inf, [2, 2, 2, 1]) if coarse else (feature, [6, 5, 6, 1])
    across = np.array([web, width]) / (web + width) * columns if columns else [4, 8]
    x, y = np.meshgrid(
        grid_lines([0, web / 2, half_pitch], [web / 2], feature, refine, cells=across),
        grid_lines(
            [floor - (back or face), floor, roof, 0, coating], [floor, roof], feature, refine, rows, in_time * face
        ),
    )
    # Slide each row of the grid sideways, so that one of its lines follows the tapered wall.
    taper = np.interp(y, [floor, roof], [(web_tip - web) / 2, 0])
    x = x + taper * np.interp(x, [0, web / 2, half_pitch], [0, 1, 0])

    def passage(point: Array) -> NDArray[np.bool_]:
        wall = np.interp(point[1], [floor, roof], [web_tip / 2, web / 2])
        return box(wall, half_pitch, floor, roof)(point)

    return join(triangulate(x, y, void=passage), wetted=passage)


def plate_fin(
    pitch: float,
    height: float,
    sheet: float,
    face: float,
    back: float,
    coating: float,
    refine: int,
    in_time: bool = False,
) -> MeshTri:
    """One pitch, from the middle of a passage under a crest to the middle of one over a crest."""
    left, right, roof, floor = (pitch - sheet) / 2, (pitch + sheet) / 2, -face, -face - height
    corners = [floor, floor + sheet, roof - sheet, roof]
    feature = min(sheet, left) * _bluntness(in_time)
    x, y = np.meshgrid(
        grid_lines([0, left, right, pitch], [left, right], feature, refine, cells=[2, 1, 2]),
        grid_lines([floor - back, *corners, 0, coating], corners, feature, refine, 1, in_time * face),
    )

    def passages(point: Array) -> NDArray[np.bool_]:
        return box(0, left, floor, roof - sheet)(point) | box(right, pitch, floor + sheet, roof)(point)

    return join(triangulate(x, y, void=passages), wetted=passages, fin=box(0, pitch, floor, roof))


def tube_plate(
    pitch: float,
    plate: float,
    width: float,
    height: float,
    diameter: float,
    coating: float,
    refine: int,
    in_time: bool = False,
) -> MeshTri:
    """Half a pitch, from midway between two tubes to the axis of one.

    A polar grid fills a nearly square core round the tube, and a rectangular grid fills the rest.
    """
    axis, level, bottom = pitch / 2, -plate - height / 2, -plate - height
    side = axis - width / 2 if pitch - width > NEGLIGIBLE else 0
    square = min(width, height)
    # The core takes in whatever is too thin to be worth a strip of its own.
    spare_x, spare_y = ((size - square) / 2 if size > 1.2 * square else 0 for size in (width, height))
    left, low, high = side + spare_x, bottom + spare_y, -plate - spare_y
    feature = min(plate, square) * _bluntness(in_time)
    x = grid_lines([0, side, left, axis], [side], feature, refine, cells=[10, 6, 28])
    y = grid_lines(
        [bottom, low, high, -plate, 0, coating], [-plate], feature, refine, [2, 24, 10, 1, 1], in_time * plate
    )

    def outside(point: Array) -> NDArray[np.bool_]:
        return box(0, side, bottom, -plate)(point) | box(left, axis, low, high)(point)

    across, down = x[x >= left], y[(low < y) & (y < high)][::-1]
    rim = np.concatenate([across[::-1] + 1j * high, left + 1j * down, across + 1j * low])
    rays = rim - complex(axis, level)
    directions = rays / abs(rays)
    # The tube is a polygon with the circle's perimeter, so its film resistance is exact.
    radius = np.pi * diameter / 2 / abs(np.diff(directions)).sum()
    inward = grid_lines([0, 1], [0], feature / square, refine, cells=3)[:, None]
    ring = rim + rays * ((radius / abs(rays)) ** inward - 1)

    def tube(point: Array) -> NDArray[np.bool_]:
        return np.hypot(point[0] - axis, point[1] - level) < radius

    triangles = [triangulate(*np.meshgrid(x, y), void=outside), triangulate(ring.real, ring.imag)]
    return join(np.concatenate(triangles, axis=-1), wetted=tube)


def covered(mesh: MeshTri, name: str, thickness: float, refine: int = 1) -> MeshTri:
    """With one more subdomain: a layer on the hot surface, or on the back if its thickness is negative."""
    x, y = mesh.p
    level, depth = y.max() if thickness > 0 else y.min(), abs(thickness)
    edge = np.flatnonzero(y == level)
    edge = edge[np.argsort(x[edge])]
    # From the side that is nearer to the gas.
    lines = grid_lines([0, depth], [0], depth * SKIN_FRACTION / CORNER_FRACTION, refine, cells=1)
    levels = level + (depth - lines[-2::-1] if thickness > 0 else -lines[1:])
    nodes = np.vstack([edge, len(x) + np.arange(len(levels) * len(edge)).reshape(len(levels), -1)])
    added = triangulate(nodes.astype(float), nodes.astype(float))[0].astype(int)  # of the nodes' numbers, in place of x
    points = np.hstack([mesh.p, np.reshape(np.meshgrid(x[edge], levels), (2, -1))])
    whole = MeshTri(points, np.ascontiguousarray(np.hstack([mesh.t, added])))
    rim, wetted = whole.boundary_facets(), mesh.facets[:, mesh.boundaries["wetted"]]
    sides = {
        "hot": rim[(points[1, whole.facets[:, rim]] == points[1].max()).all(axis=0)],
        "wetted": rim[np.isin([1, 1j] @ whole.facets[:, rim], [1, 1j] @ wetted)],
    }
    parts = mesh.subdomains | {name: np.arange(mesh.nelements, whole.nelements)}
    return whole.with_subdomains(parts).with_boundaries(sides)


def grid_lines(
    edges: Sequence[float],
    corners: Sequence[float],
    feature: float,
    refine: int,
    cells: int | Sequence[int] | Array,
    face: float = 0.0,
) -> Array:
    """Coordinates that include every edge and crowd towards the corners, with `cells` more in each gap.

    They also crowd towards 0, which is the hot side of any `face` of this thickness.
    """
    # The spacing is integrated on samples that themselves crowd towards both ends.
    fraction = (1 - np.cos(np.linspace(0, np.pi, 401))) / 2
    lines = [np.array(edges[:1], dtype=float)]
    for (start, stop), even in zip(pairwise(edges), np.broadcast_to(cells, len(edges) - 1), strict=True):
        if stop == start:
            continue
        samples = start + (stop - start) * fraction
        distance = abs(np.subtract.outer(samples, corners)).min(axis=1)
        density = 1 / (GROWTH * (distance + CORNER_FRACTION * feature)) + even / (stop - start)
        if face:
            density = np.maximum(density, 1 / (GROWTH * (abs(samples) + SKIN_FRACTION * face)))
        count = cumulative_trapezoid(density, samples, initial=0)
        steps = np.linspace(0, count[-1], refine * int(np.ceil(count[-1])) + 1)
        lines += [np.interp(steps[1:-1], count, samples), np.array([stop])]
    return np.concatenate(lines)


def box(left: float | Array, right: float, bottom: float, top: float) -> Region:
    """A rectangle, with its boundary."""
    return lambda point: (
        (left - TOLERANCE < point[0])
        & (point[0] < right + TOLERANCE)
        & (bottom - TOLERANCE < point[1])
        & (point[1] < top + TOLERANCE)
    )


def triangulate(x: Array, y: Array, void: Region | None = None) -> Array:
    """The vertices (2 x 3 x M) of two triangles in each cell of a structured grid, less those in the void."""
    grid = np.array([x, y])
    first, second, third, fourth = grid[:, :-1, :-1], grid[:, :-1, 1:], grid[:, 1:, 1:], grid[:, 1:, :-1]
    halves = [np.stack([first, middle, third], axis=1).reshape(2, 3, -1) for middle in (second, fourth)]
    vertices = np.concatenate(halves, axis=-1)
    return vertices if void is None else vertices[..., ~void(vertices.mean(axis=1))]


def join(vertices: Array, wetted: Region, fin: Region | None = None) -> MeshTri:
    """Connect triangles where their vertices coincide, and name the mesh's parts."""
    points, index = np.unique((vertices[0] + 1j * vertices[1]).ravel(), return_inverse=True)
    mesh = MeshTri(np.array([points.real, points.imag]), index.reshape(3, -1))
    centres, top = vertices.mean(axis=1), points.imag.max()
    parts = {"coating": centres[1] > 0} | ({"fin": fin(centres)} if fin else {})
    parts["metal"] = ~np.any(list(parts.values()), axis=0)
    mesh = mesh.with_subdomains({name: np.flatnonzero(inside) for name, inside in parts.items()})
    return mesh.with_boundaries({"hot": lambda point: point[1] == top, "wetted": wetted})
