"""Meshes as an input deck in the dialect of CalculiX."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from coolpanel.properties.buckling import POISSON
from coolpanel.properties.materials import Material
from coolpanel.verification.shells.mesh import Mesh, Z

MM, MPA, TONNE_PER_MM3 = 1e3, 1e-6, 1e-12
_LONGEST = 120  # bytes in a line; CalculiX reads 132


def comment(text: str) -> list[str]:
    """Any text as comment lines, so that none of it can be read as a keyword."""
    lines = ["** "]
    for letter in " ".join("".join(each if each.isprintable() else " " for each in text).split()):
        if len(lines[-1].encode()) > _LONGEST or (letter == " " and len(lines[-1]) > _LONGEST - 20):
            lines.append("** ")
        lines[-1] += letter if letter != " " or lines[-1] != "** " else ""
    return lines


def write(
    meshes: Sequence[Mesh],
    notes: Iterable[str] = (),
    static: bool = True,
    buckling: Mapping[float, int] = {},
    more_model: Iterable[str] = (),
    more_steps: Iterable[str] = (),
) -> str:
    """The bodies side by side, under a static step, and a buckling step for each {share of the load: modes}."""
    lines = [line for note in notes for line in comment(note)]
    lines += ["** Units: mm, N, MPa, tonne, K", "*HEADING", "coolpanel shell model"]
    bodies: list[_Body] = []
    nodes, elements, side = 1, 1, 0.0
    for mesh in meshes:
        width = np.ptp(np.array(mesh.points)[:, 1])
        label = label_of(mesh.name, [body.label for body in bodies])
        bodies.append(_Body(label, nodes, elements, side + width, mesh))
        nodes, elements = nodes + len(mesh.points), elements + sum(len(p.elements) for p in mesh.plates.values())
        side += 2 * width
        lines += bodies[-1].model()
    lines += more_model
    if static:
        lines += ["** The factored load", "*STEP", "*STATIC", *_loads(bodies, 1.0), "*NODE FILE", "U", "*EL FILE", "S"]
        lines += ["*END STEP"]
    for share, modes in buckling.items():
        lines += [f"** Buckling factors on {share:g} times the factored load", "*STEP", "*BUCKLE"]
        lines += [f"{modes}, 0.001, {max(4 * modes, 24)}", *_loads(bodies, share)]
        lines += ["*NODE FILE", "U"] * static + ["*END STEP"]
    return "\n".join([*lines, *more_steps]) + "\n"


def label_of(name: str, taken: Sequence[str]) -> str:
    """What leads the names of a body's sets. Two bodies' names may differ only in what a set's name cannot hold."""
    label = re.sub("[^A-Z0-9]", "_", name.upper())[-50:]
    return f"{label}_{len(taken)}" if label in taken else label


def poisson_ratio(material: Material) -> float:
    return material.poisson_ratio if "poisson_ratio" in material.curves else POISSON


def _loads(bodies: list["_Body"], share: float) -> list[str]:
    pressures = [
        f"{body.name(name)}, P, {-share * plate.pressure * MPA:.9g}"
        for body in bodies
        for name, plate in body.mesh.plates.items()
        if plate.pressure
    ]
    forces = [
        f"{body.first_node + node}, {Z}, {-share * force:.9g}"
        for body in bodies
        for node, force in body.mesh.forces.items()
    ]
    return (["*DLOAD", *pressures] if pressures else []) + (["*CLOAD", *forces] if forces else [])


@dataclass
class Placed:
    """A body of a deck, numbered on from those before it and moved aside from them."""

    label: str
    first_node: int
    first_element: int
    aside: float

    def name(self, part: str) -> str:
        return f"{self.label}_{part.upper()}"

    def nodes(self, title: str, points: ArrayLike) -> Iterator[str]:
        yield from comment(title)
        yield f"*NODE, NSET={self.name('nodes')}"
        for node, (x, y, z) in enumerate(MM * np.add(points, (0, self.aside, 0)), self.first_node):
            yield f"{node}, {x:.12g}, {y:.12g}, {z:.12g}"


@dataclass
class _Body(Placed):
    mesh: Mesh

    def model(self) -> Iterator[str]:
        mesh, first = self.mesh, self.first_node
        yield from self.nodes(f"{mesh.name}: {mesh.about}", mesh.points)
        yield from self._plates()
        for name, (nodes, freedoms) in mesh.supports.items():
            yield f"*NSET, NSET={self.name(name)}"
            yield from (str(first + node) for node in nodes)
            yield "*BOUNDARY"
            yield from (f"{self.name(name)}, {freedom}, {freedom}" for freedom in freedoms)
        if mesh.ties:
            yield "*EQUATION"
        for node, leader, freedom in mesh.ties:
            yield f"2\n{first + node}, {freedom}, 1.0, {first + leader}, {freedom}, -1.0"

    def _plates(self) -> Iterator[str]:
        number = self.first_element
        for part, plate in self.mesh.plates.items():
            name, material = self.name(part), plate.material
            yield f"*ELEMENT, TYPE=S8R, ELSET={name}"
            for element, nodes in enumerate(plate.elements, number):
                yield ", ".join(map(str, [element, *(self.first_node + node for node in nodes)]))
            number += len(plate.elements)
            modulus = float(material.elastic_modulus(plate.temperature)) * MPA
            poisson = poisson_ratio(material)
            yield from comment(f"Material: {material.name}, at {plate.temperature:.0f} K")
            yield f"*MATERIAL, NAME={name}\n*ELASTIC\n{modulus:.9g}, {poisson:.9g}, {plate.temperature:.6g}"
            yield f"*DENSITY\n{material.density * TONNE_PER_MM3:.9g}"
            yield f"*SHELL SECTION, ELSET={name}, MATERIAL={name}\n{plate.thickness * MM:.9g}"
