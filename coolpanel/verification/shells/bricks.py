"""A slice of a long member, one twenty-node brick thick. x runs along the member, y across it and z up, in SI."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field

import numpy as np

from coolpanel.properties.materials import Material

BELOW, RIGHT, ABOVE, LEFT = 3, 4, 5, 6  # a brick's faces, as CalculiX numbers them
_NEAR = 1e-9  # m
_CORNERS, _MIDDLES = [(0, 0), (1, 0), (1, 1), (0, 1)], [(0.5, 0), (1, 0.5), (0.5, 1), (0, 0.5)]
# A brick's nodes in CalculiX's order, as shares of its length and of its two sides.
_NODES = [
    (x, u, v)
    for x, ring in ((0, _CORNERS), (1, _CORNERS), (0, _MIDDLES), (1, _MIDDLES), (0.5, _CORNERS))
    for u, v in ring
]


@dataclass
class Part:
    material: Material
    elements: list[list[int]] = field(default_factory=list)
    wetted: list[tuple[int, int]] = field(default_factory=list)
    """An element's index, and its face that the coolant presses on."""


@dataclass
class Slice:
    """Its two ends stay plane, and are free to move apart. Its side at y = 0 is a plane of symmetry.

    Its pieces need not touch: they share its growth, as the layers of one wall do. Nodes are counted from 0.
    """

    name: str
    about: str
    length: float
    bows: bool = False  # its ends may turn, as a beam's do; or else it is held flat
    pressure: float = 0.0
    flow_area: float = 0.0  # on which that pressure pulls it lengthwise, through the manifolds
    points: list[np.ndarray] = field(default_factory=list)
    temperatures: list[float] = field(default_factory=list)
    parts: dict[str, Part] = field(default_factory=dict)
    anchors: dict[str, int] = field(default_factory=dict)
    """A node of each piece, to hold it up."""
    far_side: list[int] = field(default_factory=list)
    """The nodes that meet the rest of the wall, and so move across together."""
    _known: dict[tuple, int] = field(default_factory=dict)

    def block(
        self,
        part: str,
        material: Material,
        place: Callable[[float, float], tuple[float, float, float]],
        counts: tuple[int, int],
        wetted: Collection[int] = (),
        piece: str = "",
    ) -> None:
        """`place` maps the unit square to (y, z, temperature), and keeps its sense of turning."""
        own, (across, up) = self.parts.setdefault(part, Part(material)), counts
        for i, j in np.ndindex(counts):
            outside = {BELOW: j == 0, RIGHT: i == across - 1, ABOVE: j == up - 1, LEFT: i == 0}
            own.wetted += [(len(own.elements), face) for face in wetted if outside[face]]
            nodes = [self._node(piece, x * self.length, *place((i + u) / across, (j + v) / up)) for x, u, v in _NODES]
            own.elements.append(nodes)
            self.anchors.setdefault(piece, nodes[0])

    def _node(self, piece: str, x: float, y: float, z: float, temperature: float) -> int:
        key = (piece, *(round(each / _NEAR + 0.1234) for each in (x, y, z)))  # the offset avoids ties
        if key not in self._known:
            self._known[key] = len(self.points)
            self.points.append(np.array([x, y, z]))
            self.temperatures.append(temperature)
        return self._known[key]

    def find(self, axis: str, at: float) -> list[int]:
        return np.flatnonzero(abs(np.array(self.points)[:, "xyz".index(axis)] - at) < _NEAR).tolist()
