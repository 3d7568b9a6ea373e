"""A design's solids, joined into watertight meshes in millimetres by Manifold."""

from collections.abc import Collection, Iterable
from itertools import product
from typing import NamedTuple

import numpy as np
from manifold3d import Manifold, Mesh64, OpType, triangulate

from coolpanel.groups.geometry import Bore, Circle, Geometry, Solid
from coolpanel.groups.geometry.solids import Band, Frame, Outline, corners

_MM = 1000.0
# Solids that only touch would not join. Each grows by this share of the whole's reach, which single precision resolves.
_OVERLAP = 4e-7
_SAG = 1e-5  # m: the most by which a ring's polygon falls short of its circle
_MOST_PATH_POINTS = 400


class Triangles(NamedTuple):
    points: np.ndarray  # in single precision, and all different
    corners: np.ndarray  # three numbers of points in each row, anticlockwise from outside


def _anticlockwise(polygon: np.ndarray) -> bool:
    u, v = polygon.T
    return bool(u @ np.roll(v, -1) > v @ np.roll(u, -1))


def _grown(polygon: np.ndarray, by: float) -> np.ndarray:
    """To the right of its sides, with mitred corners."""
    sides = np.roll(polygon, -1, axis=0) - polygon
    normals = sides[:, ::-1] * [1, -1] / np.linalg.norm(sides, axis=1, keepdims=True).clip(1e-12)
    before = np.roll(normals, 1, axis=0)
    return polygon + by * (normals + before) / (1 + (normals * before).sum(axis=1, keepdims=True)).clip(0.2)


def _loops(outline: Outline, sides: int, sunk: float) -> list[np.ndarray]:
    """Its boundary and any hole's. A web between two rings is `sunk` into each, past the corners of their polygons."""
    if isinstance(outline, Frame):
        return [outline.loop(outline.outer), outline.loop(outline.inner)[::-1]]
    if isinstance(outline, Band) and outline.is_whole:
        inner, outer = outline.arcs(sides)
        return [outer[:0:-1], inner[:0:-1]]
    if isinstance(outline, Band):
        outline = outline._replace(inner=outline.inner - sunk, outer=outline.outer + sunk)
    return [corners(outline)]


def _skinned(rings: np.ndarray, first: list[np.ndarray], last: list[np.ndarray]) -> Manifold:
    """Through rings of (section, corner, coordinate), whose two ends have these loops."""
    sizes = [len(loop) for loop in first]
    following = np.concatenate([np.roll(own, -1) for own in np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1])])
    numbers = np.arange(rings[..., 0].size).reshape(rings.shape[:2])
    a, b, c, d = numbers[:-1], numbers[:-1, following], numbers[1:, following], numbers[1:]
    skin = np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)
    faces = np.r_[triangulate(first)[:, ::-1], skin, triangulate(last) + numbers[-1, 0]]
    points = _MM * rings.reshape(-1, 3)
    if np.linalg.det(points[faces] - points.mean(axis=0)).sum() < 0:
        faces = faces[:, ::-1]
    return Manifold(Mesh64(np.ascontiguousarray(points), np.ascontiguousarray(faces, np.uint64)))


def _hole(bore: Bore) -> Manifold:
    """It runs on past both ends, so that it cuts cleanly through a face that it meets at a slant."""
    path = bore.thinned(_MOST_PATH_POINTS)
    ways = np.gradient(path, axis=0)
    ways /= np.linalg.norm(ways, axis=1, keepdims=True)
    beyond = bore.diameter * ways[[0, -1]] / abs(ways[[0, -1], :1]).clip(0.05)
    path, ways = np.r_[path[:1] - beyond[:1], path, path[-1:] + beyond[1:]], np.r_[ways[:1], ways, ways[-1:]]
    circle = corners(Circle((0, 0), bore.diameter))
    rings = path[:, None] + circle[:, :1] * np.cross([0, 0, 1], ways)[:, None] + circle[:, 1:] * [0, 0, 1]
    return _skinned(rings, [circle], [circle])


def _shape(solid: Solid, overlap: float, sides: int) -> Manifold:
    bands = [each for _, each in solid.sections if isinstance(each, Band)]
    twist = abs(np.diff([each.middle for each in bands])).max(initial=0.0)
    sunk = 2 * _SAG + max((each.outer for each in bands), default=0.0) * twist**2 / 6
    sections = [_loops(outline, sides, sunk) for _, outline in solid.sections]
    way = 1 if _anticlockwise(sections[0][0]) else -1
    sections = [[_grown(loop[::way], overlap) for loop in loops] for loops in sections]
    places = np.array([place for place, _ in solid.sections])
    places[[0, -1]] += -overlap, overlap
    rings = np.array([np.insert(np.vstack(x), solid.axis, at, axis=1) for at, x in zip(places, sections, strict=True)])
    return Manifold.batch_boolean(
        [_skinned(rings, sections[0], sections[-1]), *map(_hole, solid.bores)], OpType.Subtract
    )


class Joiner:
    """For the solids of one design, any of which it joins into a body."""

    def __init__(self, walls: Collection[Geometry]) -> None:
        self.solids = solids = [solid for wall in walls for solid in wall.solids]
        reach = max(abs(each.rings).max() + abs(each.copies).max() for each in solids)
        self.overlap = max(_OVERLAP * reach, *(wall.gap for wall in walls))
        radii = [x.outer for each in solids for _, x in each.sections if isinstance(x, Band)]
        self.sides = int(np.pi * np.sqrt(max(radii, default=0.0) / (2 * _SAG))) + 24

    def joined(self, solids: Iterable[Solid]) -> Manifold:
        placed = []
        for solid in solids:
            shape = _shape(solid, self.overlap, self.sides)
            for shift, turn in product(solid.copies, np.degrees(solid.turns)):
                placed.append(shape.rotate((turn, 0, 0)).translate(tuple(_MM * shift)))
        return Manifold.batch_boolean(placed, OpType.Add)

    def triangles(self, body: Manifold) -> Triangles:
        """A reader of STL joins triangles by their points' coordinates, so no two points may round to one."""
        mesh = body.as_original().simplify(_MM * self.overlap / 4).to_mesh64()
        points = np.array(mesh.vert_properties[:, :3], np.float32) + np.float32(0)
        while len(repeated := np.setdiff1d(np.arange(len(points)), np.unique(points, axis=0, return_index=True)[1])):
            points[repeated] += np.float32(_MM * self.overlap)
        return Triangles(points, np.asarray(mesh.tri_verts, int))
