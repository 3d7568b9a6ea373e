"""The edge of a region in which the model fails, found from outside it and given to the search as one more limit."""

from collections.abc import Callable

import numpy as np

from coolpanel.drivers.searching.search import Search

_GAP = 2e-4  # in scaled sizes, between the edge and the point from which it is surveyed
_REACH = 0.05  # a size that can move this far from that point plays no part in the edge
_TOWARD_A_JUMP = (0.003, 0.01, 0.03, 0.06, 0.1)  # steps in scaled sizes
_JUMP = 0.04  # of a limit, beyond what its derivatives foretell
_HALVINGS = 7  # of the logarithm of a size's distance to the edge


def _works(search: Search, design: np.ndarray) -> bool:
    search.analyze(design)
    return search.is_finite


def _last_that_works(works: Callable[[float], bool], good: float, bad: float, halvings: int) -> float:
    for _ in range(halvings):
        middle = (good + bad) / 2
        good, bad = (middle, bad) if works(middle) else (good, middle)
    return good


def _distance(search: Search, base: np.ndarray, axis: np.ndarray) -> float:
    """How far one size can move, up or down, before the model fails."""
    for way in (axis, -axis):
        can_move = not np.array_equal(np.clip(base + _GAP * way, search.lower, search.upper), base)
        if can_move and not _works(search, base + _REACH * way):
            ends = np.log([_GAP / 100, _REACH])
            found = _last_that_works(lambda x, way=way: _works(search, base + np.exp(x) * way), *ends, _HALVINGS)  # type: ignore[misc, call-arg]
            return way.sum() * np.exp(found)
    return np.inf


def cutting_plane(search: Search, sound: np.ndarray, failed: np.ndarray) -> np.ndarray:
    """Add to `search.edges` the plane that parts two designs, and return a design just on its sound side.

    The plane passes through the points at which each size, moved alone, makes the model fail. Where one size is to
    blame, it is a new bound on that size.
    """
    length = max(float(np.linalg.norm(failed - sound)), _GAP)
    way, halvings = (failed - sound) / length, int(np.ceil(np.log2(length / _GAP)))
    reached = _last_that_works(lambda x: _works(search, sound + x * way), 0.0, length, halvings)
    base = np.clip(sound + (reached - _GAP) * way, search.lower, search.upper)
    if not _works(search, base):
        base = sound + reached * way
    normal = np.array([1 / _distance(search, base, axis) for axis in np.eye(len(base))])
    if not normal.any():
        normal = way / _GAP
    search.edges = np.vstack([search.edges, np.r_[normal, -normal @ base - 0.5] / np.linalg.norm(normal)])
    blamed = [
        f"{'more' if normal[index] > 0 else 'less'} {search.keys[index]}"
        for index in np.argsort(-abs(normal))[:3]
        if abs(normal[index]) > 0.1 * abs(normal).max()
    ]
    search.obstacle = (
        f"The search stopped at the edge of a region where the model fails ({search.failure}), which lies toward "
        f"{', '.join(blamed)}. A better design may lie beyond it."
    )
    return base


def is_near_a_jump(search: Search) -> bool:
    """Whether the design last analysed would jump to another steady state on its way to a better objective.

    Near its coolant's pseudo-critical point a wall can have a cool state and a hot one, which no derivative sees.
    """
    design, excesses, gradients = search.design, search.excesses, search.gradients()
    downhill = -gradients[0] * np.where(gradients[0] > 0, design > search.lower, design < search.upper)
    way = downhill / max(abs(downhill).max(), 1e-30)
    for step in _TOWARD_A_JUMP:
        if (foretold := excesses + step * gradients[1:] @ way).max(initial=0.0) > _JUMP:
            break  # a limit is in the way
        search.model.forget_solution()
        search.analyze(design + step * way)
        if search.is_finite and (search.excesses - foretold)[search.excesses > 0].max(initial=0.0) > _JUMP:
            return True
    return False
