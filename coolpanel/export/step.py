"""A design's solids as a STEP assembly in millimetres, by build123d."""

import errno
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from importlib.util import find_spec
from itertools import product
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from coolpanel.errors import InputError, printable
from coolpanel.groups.geometry import Bore, Circle, Geometry, Solid
from coolpanel.groups.geometry.solids import Band, Frame

_MM = 1000.0
_MOST_SPLINE_POINTS = 180
_STRAIGHT = 0.01  # of its diameter: a bore that strays less is a cylinder, since a straight spline cannot be swept
_LONGEST_NAME, _LINE = 200, 68
_LAST_LINE = b"END-ISO-10303-21;"


def require() -> None:
    if find_spec("build123d") is None:
        raise InputError("A STEP file needs coolpanel[cad]. In coolpanel's checkout, run: pip install '.[cad]'")


def _wire(cad: Any, axis: int, place: float, outline: Any) -> Any:
    if isinstance(outline, Circle):
        plane = cad.Plane(tuple(_MM * np.insert(outline.centre, axis, place)), z_dir=tuple(np.eye(3)[axis]))
        return cad.Wire.make_circle(_MM * outline.diameter / 2, plane)
    if isinstance(outline, Band):
        sides = *outline.arcs(2), *outline.flanks()
        inner, outer, out, back = ((_MM * np.insert(side, axis, place, axis=1)).tolist() for side in sides)
        arc, line = cad.Edge.make_three_point_arc, cad.Edge.make_line
        return cad.Wire([arc(*inner), *map(line, out, out[1:]), arc(*outer), *map(line, back, back[1:])])
    return cad.Wire.make_polygon((_MM * np.insert(outline, axis, place, axis=1)).tolist())


def _hole(cad: ModuleType, bore: Bore) -> Any:
    """It runs on past both ends, so that it cuts cleanly through a face that it meets at a slant."""
    points = _MM * bore.path
    chord = (points[-1] - points[0]) / np.linalg.norm(points[-1] - points[0])
    if np.linalg.norm(np.cross(points - points[0], chord), axis=1).max() < _STRAIGHT * _MM * bore.diameter:
        points = points[[0, -1]]
    ways = np.array([points[1] - points[0], points[-1] - points[-2]])
    ways /= np.linalg.norm(ways, axis=1, keepdims=True)
    beyond = _MM * bore.diameter * ways / abs(ways[:, :1]).clip(0.05)
    start, end = points[0] - beyond[0], points[-1] + beyond[1]
    plane = cad.Plane(tuple(start), z_dir=tuple(ways[0]))
    if len(points) == 2:
        return cad.Solid.make_cylinder(_MM * bore.diameter / 2, np.linalg.norm(end - start), plane)
    kept = _MM * bore.thinned(_MOST_SPLINE_POINTS)
    spline = cad.Edge.make_spline(np.r_[[start], kept, [end]].tolist(), tangents=ways.tolist())
    return cad.Solid.sweep(cad.Face(cad.Wire.make_circle(_MM * bore.diameter / 2, plane)), spline)


def _loft(cad: ModuleType, solid: Solid) -> Any:
    """build123d's own would search for the corners to join, in a time that goes with the square of their number."""
    from OCP.BRepOffsetAPI import BRepOffsetAPI_ThruSections

    wires = [_wire(cad, solid.axis, *section) for section in solid.sections]
    builder = BRepOffsetAPI_ThruSections(isSolid=True, ruled=True)
    builder.CheckCompatibility(len({len(wire.edges()) for wire in wires}) > 1)  # where corners fall together
    for wire in wires:
        builder.AddWire(wire.wrapped)
    return cad.Solid(builder.Shape()).clean()


def _revolved(cad: ModuleType, solid: Solid) -> Any:
    bands: list[Any] = solid.sections
    profile = [(x, band.inner, 0) for x, band in bands] + [(x, band.outer, 0) for x, band in bands[::-1]]
    return cad.Solid.revolve(cad.Face(cad.Wire.make_polygon((_MM * np.array(profile)).tolist())), 360, cad.Axis.X)


def _shape(cad: ModuleType, solid: Solid) -> Any:
    (start, first), (end, last) = solid.sections[0], solid.sections[-1]
    if isinstance(first, Band) and first.is_whole:
        shape = _revolved(cad, solid)
    elif isinstance(first, Frame):
        frames: list[Any] = solid.sections
        outer: Any
        inner: Any
        outer, inner = ([(x, Frame.loop(getattr(each, side))) for x, each in frames] for side in ("outer", "inner"))
        shape = _loft(cad, replace(solid, sections=outer)).cut(_loft(cad, replace(solid, sections=inner)))
    elif len(solid.sections) == 2 and (first is last or np.array_equal(first, last)):
        face = cad.Face(_wire(cad, solid.axis, start, first))
        shape = cad.Solid.extrude(face, tuple(_MM * (end - start) * np.eye(3)[solid.axis]))
    else:
        shape = _loft(cad, solid)
    for bore in solid.bores:
        shape = shape.cut(_hole(cad, bore))
    return shape


def _text(name: str) -> str:
    """In ISO 10303-21's own escapes: Open CASCADE garbles other letters, and misreads some quotes and backslashes.

    It would also break an escape at the end of a line, so a name that has one is shortened to fit.
    """

    def escape(letters: re.Match[str]) -> str:
        return f"\\X2\\{letters[0].encode('utf-16-be').hex().upper()}\\X0\\"

    name = printable(name)[:_LONGEST_NAME]
    text = re.sub(r"(?:[^ -~]|['\\])+", escape, name)
    return text if text == name or len(text) <= _LINE else _text(name[:-1])


def _group(cad: ModuleType, name: str, children: list[object]) -> Any:
    return cad.Compound(label=_text(name), children=children)


def _parts(cad: ModuleType, geometry: Geometry) -> list[Any]:
    """The copies of a solid share one shape, so the file holds it once."""
    parts: dict[str, list[object]] = {}
    for solid in geometry.solids:
        shape = _shape(cad, solid)
        for shift, turn in product(solid.copies, np.degrees(solid.turns)):
            placed = cad.Solid(shape.solid().wrapped.Moved(cad.Location(tuple(_MM * shift), (turn, 0, 0)).wrapped))
            placed.label = _text(f"{solid.part}: {solid.name} ({solid.material})")
            parts.setdefault(solid.part, []).append(placed)
    return [_group(cad, part, children) for part, children in parts.items()]


def write(title: str, panels: Mapping[str, Geometry], path: Path) -> None:
    """One panel, with no name, or an engine's walls by theirs."""
    require()
    import build123d as cad

    children = []
    for name, geometry in panels.items():
        children += [_group(cad, name, _parts(cad, geometry))] if name else _parts(cad, geometry)
    path.touch()  # an unwritable place is then an OSError that names it
    is_curved = any(solid.bores or geometry.is_round for geometry in panels.values() for solid in geometry.solids)
    assembly = _group(cad, title, children)
    with suppress(RuntimeError):  # which gives no cause
        cad.export_step(assembly, path, write_pcurves=is_curved)  # flat faces are whole without
    _require_whole(path)


def _require_whole(path: Path) -> None:
    with path.open("r+b") as file:
        file.seek(max(path.stat().st_size - 100, 0))
        if _LAST_LINE not in file.read():
            file.write(bytes(100_000))  # a full disk now says so itself
            file.flush()
            raise OSError(errno.EIO, "Open CASCADE did not finish the file", str(path))
