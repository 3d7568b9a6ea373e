"""Several curves in one pair of columns, which sorted together would make a sawtooth."""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise

from coolpanel.inputs.files.columns import Column

Points = dict[int, tuple[float, float]]  # position and value, by the row's number
Curves = list[tuple[str, Points]]

SAME = 1e-4  # values at one position that differ by less than this share are one value, rounded twice
_RIPPLE = 5e-3  # of the largest value: a smaller step turns no curve
_MOST_CURVES = 200


def split(points: Points, gaps: dict[int, str], others: Iterable[Column], by_label: bool) -> Curves:
    """The curves among these rows. With `by_label`, stretches that only follow one another count if they have names."""
    marked: Curves = []
    for n, point in points.items():
        if n in gaps or not marked:
            marked.append((gaps.get(n, ""), {}))
        marked[-1][1][n] = point
    if len(marked) > 1 and all(len(curve) > 1 for _, curve in marked):
        is_repeated = len({frozenset(curve.values()) for _, curve in marked}) == 1
        is_named = all(name for name, _ in marked)
        is_meant = is_named or all(len(_runs(curve)) == 1 for _, curve in marked) or _differ(marked)
        if (is_meant and _overlap(marked) and not is_repeated) or (by_label and is_named):
            return marked
    for curves in (*(_by_column(points, column) for column in others), _runs(points)):
        if 1 < len(curves) <= _MOST_CURVES and _overlap(curves) and _differ(curves):
            return curves
    return [("", points)]


def _by_column(points: Points, column: Column) -> Curves:
    """A column such as a wall's name, or a coordinate across the flow, may tell the curves apart."""
    groups: dict[str, Points] = {}
    for n, point in points.items():
        groups.setdefault(column.cells[n], {})[n] = point
    return list(groups.items())


def _runs(points: Points) -> Curves:
    """The stretches in which the position moves one way."""
    rows = list(points.items())
    x, y = zip(*points.values(), strict=True)
    starts, heading = [0], 0.0
    for i in range(1, len(rows)):
        step = x[i] - x[i - 1]
        if step * heading >= 0:
            heading = step or heading
            continue
        comes_back = i > 1 and i + 1 < len(rows) and (x[i + 1] - x[i]) * step > 0  # along the other wall
        takes_turn = comes_back and (x[i - 1] == x[i - 2] or abs(y[i] - y[i - 1]) < abs(y[i - 1] - y[i - 2]))
        starts.append(i - takes_turn)
        heading = 0.0
    return [("", dict(rows[start:end])) for start, end in pairwise([*starts, len(rows)]) if start < end]


def _overlap(curves: Curves) -> bool:
    spans = sorted((min(curve.values())[0], max(curve.values())[0]) for _, curve in curves)
    return any(start < end for (_, end), (start, _) in pairwise(spans))


def clashes(points: Iterable[tuple[float, float]]) -> Iterator[float]:
    """Each position that has two values."""
    return (a[0] for a, b in pairwise(sorted(points)) if a[0] == b[0] and not math.isclose(a[1], b[1], rel_tol=SAME))


def _roughness(points: Iterable[tuple[float, float]], ripple: float) -> tuple[int, float]:
    """How often the sorted values turn, and how far they travel."""
    steps = [b[1] - a[1] for a, b in pairwise(sorted(points)) if abs(b[1] - a[1]) > ripple]
    return sum(a * b < 0 for a, b in pairwise(steps)), sum(map(abs, steps))


def _differ(curves: Curves) -> bool:
    """Samples of one curve, as from a solver's partitions, are no rougher together than apart."""
    together = [point for _, curve in curves for point in curve.values()]
    fewest = min(len(curve) for _, curve in curves)
    if fewest > 1 and list(clashes(together)):
        return not any(list(clashes(curve.values())) for _, curve in curves)
    ripple = _RIPPLE * max(abs(value) for _, value in together)
    turns, travel = _roughness(together, ripple)
    apart = [_roughness(curve.values(), ripple) for _, curve in curves]
    return fewest > 2 and (turns > 1.5 * sum(n for n, _ in apart) + 2 or travel > 2 * sum(far for _, far in apart))


def is_jagged(points: Points) -> bool:
    """The rows were out of order, and once sorted their values leap up and down."""
    values = [value for _, value in points.values()]
    turns, travel = _roughness(points.values(), _RIPPLE * max(map(abs, values)))
    return len(_runs(points)) > 1 and turns > max(3, len(points) / 4) and travel > 2.5 * (max(values) - min(values))
