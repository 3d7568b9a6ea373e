"""The slices as more bodies in a deck, and the step that heats them and presses on their passages."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from coolpanel.properties.materials import REFERENCE_TEMPERATURE, Material
from coolpanel.properties.stand_ins import OF_A_STRUCTURE, with_stand_ins
from coolpanel.verification.shells.bricks import Slice
from coolpanel.verification.shells.mesh import Mesh, X, Y, Z
from coolpanel.verification.shells.writer import MPA, TONNE_PER_MM3, Placed, comment, label_of, poisson_ratio

_TABLE_STEP = 20.0  # K, between the rows of a material's tables


def write(slices: Sequence[Slice], beside: Sequence[Mesh] = ()) -> tuple[list[str], list[str]]:
    """The lines of the model and those of the step. Nodes and elements are numbered on from the shells'."""
    nodes = 1 + sum(len(mesh.points) for mesh in beside)
    elements = 1 + sum(len(plate.elements) for mesh in beside for plate in mesh.plates.values())
    bodies: list[_Body] = []
    side = 0.0
    for each in slices:
        side -= 2 * np.array(each.points)[:, 1].max()
        bodies.append(_Body(label_of(each.name, [body.label for body in bodies]), nodes, elements, side, each))
        nodes, elements = nodes + len(each.points), elements + sum(len(part.elements) for part in each.parts.values())
    unheated = f"ALL_NODES, {REFERENCE_TEMPERATURE:g}"
    model = [line for body in bodies for line in body.model()]
    model += ["*NSET, NSET=ALL_NODES, GENERATE", f"1, {nodes - 1}", "*INITIAL CONDITIONS, TYPE=TEMPERATURE", unheated]
    step = ["** In service: the slices' temperatures and their coolant's pressure, unfactored", "*STEP", "*STATIC"]
    step += ["*TEMPERATURE", unheated, *(line for body in bodies for line in body.temperatures())]
    step += ["*DLOAD, OP=NEW", *(line for body in bodies for line in body.pressures())]
    step += ["*CLOAD, OP=NEW", *(body.thrust() for body in bodies if body.slice.flow_area)]
    return model, [*step, "*NODE FILE", "U, NT", "*EL FILE", "S", "*END STEP"]


@dataclass
class _Body(Placed):
    slice: Slice

    def model(self) -> Iterator[str]:
        body, first, number = self.slice, self.first_node, self.first_element
        yield from self.nodes(f"{body.name}: {body.about}", body.points)
        for name, part in body.parts.items():
            yield f"*ELEMENT, TYPE=C3D20, ELSET={self.name(name)}"
            for element, nodes in enumerate(part.elements, number):
                entries = [str(each) for each in (element, *(first + node for node in nodes))]
                yield ", ".join(entries[:11]) + ",\n" + ", ".join(entries[11:])  # a line holds 16 at most
            number += len(part.elements)
            yield from _material(self.name(name), part.material, np.take(body.temperatures, part.elements))
        held = {"end": (body.find("x", 0.0), X), "mirror": (body.find("y", 0.0), Y)}
        for name, (nodes, freedom) in (held | {"anchors": (list(body.anchors.values()), Z)}).items():
            yield f"*NSET, NSET={self.name(name)}"
            yield from (str(first + node) for node in nodes)
            yield f"*BOUNDARY\n{self.name(name)}, {freedom}, {freedom}"
        yield "*EQUATION"
        for freedom, terms in self._planes():
            yield str(len(terms))
            yield ", ".join(f"{first + node}, {freedom}, {weight:.12g}" for node, weight in terms.items())

    def _far_end(self) -> list[int]:
        """From the lowest node to the highest."""
        return sorted(self.slice.find("x", self.slice.length), key=lambda node: self.slice.points[node][2])

    def _planes(self) -> Iterator[tuple[int, dict[int, float]]]:
        """The equations that keep the far end and the far side plane, each as its weights by node."""
        body, (low, *others, high) = self.slice, self._far_end()
        bottom, top = body.points[low][2], body.points[high][2]
        for node in others if body.bows else [*others, high]:
            share = round((body.points[node][2] - bottom) / (top - bottom), 12) if body.bows else 0.0
            yield X, {each: x for each, x in ((node, 1.0), (low, share - 1), (high, -share)) if x}
        for node in body.far_side[1:]:
            yield Y, {node: 1.0, body.far_side[0]: -1.0}

    def temperatures(self) -> Iterator[str]:
        return (f"{node}, {each:.9g}" for node, each in enumerate(self.slice.temperatures, self.first_node))

    def pressures(self) -> Iterator[str]:
        number = self.first_element
        for part in self.slice.parts.values():
            yield from (f"{number + index}, P{face}, {self.slice.pressure * MPA:.9g}" for index, face in part.wetted)
            number += len(part.elements)

    def thrust(self) -> str:
        return f"{self.first_node + self._far_end()[0]}, {X}, {self.slice.pressure * self.slice.flow_area:.9g}"


def _material(name: str, material: Material, temperatures: np.ndarray) -> Iterator[str]:
    """Its expansion is the mean from the reference temperature, which is how CalculiX takes it too."""
    least, most = min(temperatures.min(), REFERENCE_TEMPERATURE), max(temperatures.max(), REFERENCE_TEMPERATURE + 1)
    rows = np.linspace(least, most, 1 + int(np.ceil((most - least) / _TABLE_STEP)))
    stand_in = "" if "expansion" in material.curves else ". It has no expansion, so a cautious one stands in"
    expansion = with_stand_ins(material, OF_A_STRUCTURE).expansion
    yield from comment(f"Material: {material.name}{stand_in}")
    yield f"*MATERIAL, NAME={name}\n*ELASTIC"
    yield from (f"{material.elastic_modulus(t) * MPA:.9g}, {poisson_ratio(material):.9g}, {t:.9g}" for t in rows)
    yield f"*EXPANSION, ZERO={REFERENCE_TEMPERATURE:g}"
    yield from (f"{expansion(t):.9g}, {t:.9g}" for t in rows)
    yield f"*DENSITY\n{material.density * TONNE_PER_MM3:.9g}"
    yield f"*SOLID SECTION, ELSET={name}, MATERIAL={name}"
