"""Drawings as plain data, in metres, so that a concept can supply them and the report need not know it."""

from dataclasses import dataclass, field

import numpy as np

Point = tuple[float, float]


@dataclass
class Field:
    """Values on a grid of (y, x) that fills a rectangle from the origin."""

    name: str
    units: str
    values: np.ndarray
    extent: Point


@dataclass
class Graph:
    """Lines of one quantity against a distance, each by its label as (distances, values)."""

    name: str
    units: str
    distance: str  # what the distance is measured along
    lines: dict[str, tuple[np.ndarray, np.ndarray]]


@dataclass
class Drawing:
    title: str
    shapes: list[tuple[str, list[Point]]] = field(default_factory=list)
    """Polygons, drawn in order, each filled by its role: metal, structure, coating or coolant."""
    dimensions: list[tuple[str, Point, Point]] = field(default_factory=list)
    """A label and the two ends of a horizontal or vertical distance."""
    lines: list[list[Point]] = field(default_factory=list)
    background: Field | None = None
    labels: list[tuple[str, Point]] = field(default_factory=list)
    """Text, each centred on its point."""
    temperatures: list[tuple[float, list[Point]]] = field(default_factory=list)
    """Polygons that are filled by their temperature, over the others."""

    def box(self, role: str, x: float, y: float, width: float, height: float) -> None:
        self.shapes.append((role, [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]))

    def disc(self, role: str, x: float, y: float, diameter: float) -> None:
        outline = x + 1j * y + diameter / 2 * np.exp(1j * np.linspace(0, 2 * np.pi, 60))
        self.shapes.append((role, [(point.real, point.imag) for point in outline]))

    def across(self, label: str, x: float, y: float, width: float) -> None:
        self.dimensions.append((label, (x, y), (x + width, y)))

    def up(self, label: str, x: float, y: float, height: float) -> None:
        self.dimensions.append((label, (x, y), (x, y + height)))

    def cover(self, width: float, y: float, layers: list[tuple[str, str, float]]) -> None:
        """Stack layers of (label, role, thickness) on a surface, dimensioned on alternate sides."""
        for index, (label, role, thickness) in enumerate(layers):
            self.box(role, 0, y, width, thickness)
            self.up(label, width * (index % 2), y, thickness)
            y += thickness
