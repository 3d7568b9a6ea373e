"""Which solids of a run each kind of file gets."""

from dataclasses import replace

import numpy as np

from coolpanel.errors import InputError
from coolpanel.groups.geometry import Extent, Geometry, Y, along, ducts, headers
from coolpanel.results.pages.solids import STRIP, describe, solids
from coolpanel.results.run import Run

_ADDED_LATER = ("coating", "manifolds", "seals")

Walls = dict[str, Geometry]
"""By their names. A lone panel has none."""


def as_designed(run: Run, whole: bool) -> Walls:
    return {panel.name: solids(panel, whole) for panel in run.panels()}


def as_a_duct(run: Run) -> Walls:
    if not (linings := getattr(run.case, "linings", None)):
        raise InputError("--duct: this needs an engine whose walls line its duct. Leave it out, for this run's solids.")
    duct, panels = run.case.duct, [panel for panel in run.panels() if panel.name in linings]
    extent = Extent(None if duct.is_round else STRIP, offsets=False)
    found = {panel.name: ducts.closed(describe(panel, extent), duct, panel.start) for panel in panels}
    bare = duct.ends[1] - duct.ends[0] - sum(each.length for each in found.values())
    edges = [name for name in run.case.wall_names if name not in linings]
    for each in found.values():
        each.notes += [f"No wall lines {bare:.3g} m of the duct, which is left open."] * (bare > 1e-6)
        each.notes += [f"The edges are left out: {', '.join(edges)}."] * bool(edges)
    return found


def to_build(run: Run, whole: bool) -> Walls:
    """Each wall without its coating, and a channel liner with its headers. An engine's lie side by side."""
    found, reached = Walls(), 0.0
    for panel, most in zip(run.panels(), run.panels(run.envelope()), strict=True):
        shape = solids(replace(panel, start=0.0), whole)
        parts = dict.fromkeys(each.part for each in shape.solids)
        if headers.has_headers(panel.case):
            shape = headers.liner(panel.case, most.values)
        else:
            shape.notes.append("Only a channel wall gains headers, so these passages are open at both ends.")
            shape.solids = [each for each in shape.solids if each.part not in _ADDED_LATER]
        if lacking := [part for part in parts if all(each.part != part for each in shape.solids)]:
            shape.notes.append(f"Left out, to be added to the printed wall: {', '.join(lacking)}.")
        across = np.concatenate([x.rings[..., Y].ravel()[:, None] + x.copies[:, Y] for x in shape.solids], axis=None)
        shift = along(Y, [reached - across.min() if found else 0.0])
        shape.solids, reached = (
            [x.moved(shift) for x in shape.solids],
            across.max() + shift[0, Y] + 0.1 * np.ptp(across),
        )
        found[panel.name] = shape
    return found
