"""A cooled face that is fired again and again, in CalculiX: perfectly plastic, in generalised plane strain.

Half a pitch is one layer of quadratic bricks. It is held flat and is free to grow, the coolant's pressure stays on, and
the temperature goes between the hot field and the coolant's, or a second field. Strains are linearised through the
face.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from coolpanel.properties.materials import REFERENCE_TEMPERATURE, Material
from coolpanel.verification.meshes import Array
from coolpanel.verification.shells import calculix

Field = Callable[[Array, Array], Array]  # temperature, at x and y

CYCLES = 6
_UNDER_WEB, _ACROSS_CHANNEL = (0.0, 0.6, 1.0), (0.15, 0.5, 1.0)  # the edges of the elements, as shares
_FACE_LAYERS, _WEB_LAYERS = 3, 2
# A brick's nodes on a grid of half elements, in CalculiX's order: corners, the sides of two faces, and those between.
_CORNERS, _SIDES = ((0, 0), (2, 0), (2, 2), (0, 2)), ((1, 0), (2, 1), (1, 2), (0, 1))
_NODES = [
    (*xy, z) for ring, levels in ((_CORNERS, (0, 2)), (_SIDES, (0, 2)), (_CORNERS, (1,))) for z in levels for xy in ring
]


@dataclass(frozen=True)
class Cell:
    """x runs from the middle of a web to the middle of a channel, and y is 0 on the hot surface."""

    width: float
    height: float
    face_thickness: float
    web_thickness: float
    web_tip_thickness: float
    back_thickness: float


@dataclass(frozen=True)
class Strains:
    """Of the last cycle, where each is greatest in the hot face."""

    strain_range: float
    ratchet_strain: float


def _halved(edges: Array) -> Array:
    return np.interp(np.arange(2 * len(edges) - 1) / 2, np.arange(len(edges)), edges)


class _Mesh:
    def __init__(self, cell: Cell) -> None:
        web, half = cell.web_thickness / 2, (cell.width + cell.web_thickness) / 2
        roof, floor = -cell.face_thickness, -cell.face_thickness - cell.height
        x = _halved(np.r_[web * np.array(_UNDER_WEB), web + (half - web) * np.array(_ACROSS_CHANNEL)])
        layers = np.linspace(floor, roof, _WEB_LAYERS + 1), np.linspace(roof, 0, _FACE_LAYERS + 1)[1:]
        y = _halved(np.concatenate([[floor - cell.back_thickness], *layers]))
        columns, rows, webs = len(x) // 2, len(y) // 2, len(_UNDER_WEB) - 1
        self.depth, self.last = cell.face_thickness, len(x) - 1
        self.cells = [(i, j) for i, j in product(range(columns), range(rows)) if i < webs or not 0 < j <= _WEB_LAYERS]
        self.bricks = [[(2 * i + a, 2 * j + b, c) for a, b, c in _NODES] for i, j in self.cells]
        self.numbers = {node: n for n, node in enumerate(sorted({node for b in self.bricks for node in b}), 1)}
        i, j, k = np.transpose(list(self.numbers))
        taper = np.interp(y[j], [floor, roof], [cell.web_tip_thickness / 2 - web, 0])
        self.points = np.c_[x[i] + taper * np.interp(x[i], [0, web, half], [0, 1, 0]), y[j], k * self.depth / 2]
        # The side of each brick that the coolant wets, by CalculiX's number for it.
        self.wetted = {
            n: side
            for n, (i, j) in enumerate(self.cells, 1)
            for side, is_wet in (
                (3, i >= webs and j == _WEB_LAYERS + 1),
                (5, i >= webs and j == 0),
                (4, i == webs - 1 and 0 < j <= _WEB_LAYERS),
            )
            if is_wet
        }

    def nodes(self, axis: int, index: int) -> list[int]:
        return [number for node, number in self.numbers.items() if node[axis] == index]


def _material(name: str, material: Material, temperatures: Array, yields: bool) -> list[str]:
    def table(value: Callable[[Array], Array], form: str) -> list[str]:
        values = np.broadcast_to(value(temperatures), temperatures.shape)
        return [f"{x:.8g}, {form}{t:.8g}" for x, t in zip(values, temperatures, strict=True)]

    return [
        f"*MATERIAL, NAME={name}",
        "*ELASTIC",
        *table(material.elastic_modulus, f"{material.poisson_ratio:.8g}, "),
        f"*EXPANSION, ZERO={REFERENCE_TEMPERATURE}",
        *table(material.expansion, ""),
        *(["*PLASTIC", *table(material.strength, "0, ")] if yields else []),
        f"*SOLID SECTION, ELSET={name}, MATERIAL={name}",
    ]


def _deck(
    mesh: _Mesh,
    materials: tuple[Material, Material | None],
    hot: Array,
    cold: float,
    load: tuple[float, float],
    other: Array | None,
    spans: Sequence[float],
) -> str:
    pressure, membrane_force = load
    lines = ["*NODE, NSET=ALL", *(f"{n}, {x:.10g}, {y:.10g}, {z:.10g}" for n, (x, y, z) in enumerate(mesh.points, 1))]
    for name, is_back in (("BACK", True), ("METAL", False)):
        lines.append(f"*ELEMENT, TYPE=C3D20R, ELSET={name}")
        for number, (brick, (_, row)) in enumerate(zip(mesh.bricks, mesh.cells, strict=True), 1):
            nodes = [str(mesh.numbers[node]) for node in brick]
            lines += [f"{number}, {', '.join(nodes[:15])},", ", ".join(nodes[15:])] * ((row == 0) == is_back)
    every = np.r_[cold, hot, [] if other is None else other]
    temperatures = np.linspace(every.min() - 1, every.max() + 1, 16)
    lines += _material("METAL", materials[0], temperatures, True)
    lines += _material("BACK", materials[1] or materials[0], temperatures, materials[1] is None)
    right, front = mesh.nodes(0, mesh.last), mesh.nodes(2, 2)
    lines += ["*BOUNDARY", *(f"{n}, 1" for n in mesh.nodes(0, 0)), *(f"{n}, 3" for n in mesh.nodes(2, 0)), "1, 2"]
    lines += ["*EQUATION"]
    for (leader, *others), axis in ((right, 1), (front, 3)):
        lines += [f"2\n{node}, {axis}, 1, {leader}, {axis}, -1" for node in others]
    lines += ["*INITIAL CONDITIONS, TYPE=TEMPERATURE", f"ALL, {cold:.8g}", "*STEP", "*STATIC", "1, 1", "*DLOAD"]
    lines += [f"{number}, P{side}, {pressure:.8g}" for number, side in mesh.wetted.items()]
    lines += ["*CLOAD", f"{right[0]}, 1, {membrane_force * mesh.depth:.8g}", "*EL PRINT, ELSET=METAL, FREQUENCY=999"]
    lines += ["S, E", "*END STEP"]
    fields = [
        [f"ALL, {cold:.8g}"] if x is None else [f"{n}, {t:.8g}" for n, t in enumerate(x, 1)] for x in (hot, other)
    ]
    for field, span in zip(fields, spans, strict=False):
        field += ["*BOUNDARY", f"{front[0]}, 3, 3, {span * mesh.depth:.8g}"]
    for field in CYCLES * fields:
        lines += ["*STEP, INC=300", "*STATIC", "0.25, 1, 1e-4, 0.25", "*TEMPERATURE", *field, "*END STEP"]
    return "\n".join(lines) + "\n"


def _equivalent(tensor: Array) -> Array:
    """Von Mises's stress, of the components xx, yy, zz, xy, xz and yz along the last axis."""
    normal, shear = tensor[..., :3], tensor[..., 3:]
    return np.sqrt(((normal - np.roll(normal, 1, axis=-1)) ** 2).sum(axis=-1) / 2 + 3 * (shear**2).sum(axis=-1))


def _on_the_faces(mesh: _Mesh, printed: str, quantity: str) -> Array:
    """As (steps, columns of points, 2, components): fitted by a line through the hot face, at its wet and hot sides."""
    blocks = re.findall(rf"{quantity} \(elem.*\n\s*\n((?: +\d.*\n)+)", printed)
    if len(blocks) < 2 * CYCLES:
        raise RuntimeError("ccx did not finish its cycles")
    steps = np.array([np.array(block.split(), float).reshape(-1, 8, 8) for block in blocks[-3:]])
    place = {mesh.cells[int(number) - 1]: index for index, number in enumerate(steps[0, :, 0, 0])}
    columns, rows = sorted({i for i, _ in place}), range(_WEB_LAYERS + 1, _WEB_LAYERS + 1 + _FACE_LAYERS)
    face = steps[:, [[place[i, j] for j in rows] for i in columns], :4, 2:].reshape(3, len(columns), -1, 2, 6)
    heights = (np.arange(_FACE_LAYERS)[:, None] + 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)).ravel() / _FACE_LAYERS
    to_sides = np.vander([0.0, 1.0]) @ np.linalg.pinv(np.vander(heights, 2))
    return np.einsum("sh,tchpk->tcpsk", to_sides, face).reshape(3, -1, 2, 6)


def cycle(
    cell: Cell,
    material: Material,
    temperature: Field,
    cold: float,
    pressure: float,
    bonded: Material | None = None,
    reversal: Field | None = None,
    spans: Sequence[float] = (),
) -> Strains:
    """`temperature` gives the hot field at x and y. A back that is `bonded` is of that material, and stays elastic.

    With a `reversal`, such as a quench's field, each cycle returns to that and not to `cold`. With `spans` it is
    not free to grow along the flow, but has those two strains there, from when it was cold.
    Raises RuntimeError, with the cause, if CalculiX fails.
    """
    mesh = _Mesh(cell)
    hot = temperature(*mesh.points.T[:2])
    other = reversal(*mesh.points.T[:2]) if reversal else None
    load = pressure, pressure * cell.height
    printed = calculix.run(_deck(mesh, (material, bonded), hot, cold, load, other, spans))
    strain, stress = (_on_the_faces(mesh, printed, quantity) for quantity in ("strains", "stresses"))
    # The range is the plastic strain's and the stress's over the modulus, as a test in tension would have it.
    elastic = _equivalent(stress[1] - stress[2]) / material.elastic_modulus((hot.max() + cold) / 2)
    swing = (
        2 / 3 * _equivalent(strain[1] - (strain[0] + strain[2]) / 2) + (1 - 2 * material.poisson_ratio) / 3 * elastic
    )
    return Strains(float(swing.max()), float(2 / 3 * _equivalent(strain[2] - strain[0]).max()))
