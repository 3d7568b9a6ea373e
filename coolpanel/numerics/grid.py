"""A plate's grid of cells, and the stations of the vessels that run through it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from coolpanel.numerics.stations import Stations

_STATIONS_PER_STRIP = 12  # a vessel with derivatives up to 12 then has a station in every cell that it crosses
ZONES = 12  # stretches of each vessel, each with its own limits on bends and edge distance


def _cubic_weights(position: np.ndarray, cells: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The four cells around each position, mirrored at the edges; their B-spline weights; and those's derivatives."""
    centred = position[..., None] * cells - 0.5
    floor = np.floor(np.nan_to_num(centred.real))
    t = centred - floor
    s = 1 - t
    weights = np.concatenate([s**3, 4 - 6 * t**2 + 3 * t**3, 4 - 6 * s**2 + 3 * s**3, t**3], axis=-1) / 6
    derivatives = np.concatenate([-(s**2), 3 * t**2 - 4 * t, 4 * s - 3 * s**2, t**2], axis=-1) * cells / 2
    index = (floor.astype(int) + np.arange(-1, 3)) % (2 * cells)
    return np.minimum(index, 2 * cells - 1 - index), weights, derivatives


@dataclass(frozen=True, eq=False)
class Grid(Stations):
    """Cells are numbered across each strip, strip by strip along the gas flow.

    The stations are those of each vessel in turn, from the trailing edge to the leading one. Each but the first
    also stands for the segment that ends at it.
    """

    strips: int = 4
    across: int = 4
    vessels: int = 1

    @classmethod
    def of(cls, strips: int, across: int, vessels: int = 1) -> "Grid":
        return cls(np.tile(np.linspace(1, 0, _STATIONS_PER_STRIP * strips), vessels), 1, strips, across, vessels)

    @cached_property
    def counts(self) -> dict[str, int]:
        return {
            "station": self.count,
            "vessel": self.vessels,
            "zone": ZONES * self.vessels,
            "strip": self.strips,
            "cell": self.strips * self.across,
        }

    @cached_property
    def centres(self) -> Stations:
        """The middle of each strip, for what varies only along the gas flow."""
        return Stations((np.arange(self.strips) + 0.5) / self.strips)

    @cached_property
    def strip(self) -> np.ndarray:
        """Of each cell."""
        return np.repeat(np.arange(self.strips), self.across)

    @cached_property
    def vessel(self) -> np.ndarray:
        """Of each station."""
        return np.repeat(np.arange(self.vessels), self.count // self.vessels)

    @cached_property
    def is_first(self) -> np.ndarray:
        return 1.0 * (self.place == 1)

    @cached_property
    def inlets(self) -> np.ndarray:
        return np.flatnonzero(self.is_first)

    @cached_property
    def outlets(self) -> np.ndarray:
        return np.flatnonzero(self.is_last)

    @cached_property
    def before(self) -> np.ndarray:
        return np.arange(self.count) - (self.is_first == 0)

    @cached_property
    def after(self) -> np.ndarray:
        return np.arange(self.count) + (self.is_last == 0)

    @cached_property
    def neighbours(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """Each cell's two neighbours along the flow, and across it. At an adiabatic edge a cell is its own."""
        cells = np.pad(np.arange(self.strips * self.across).reshape(self.strips, self.across), 1, mode="edge")
        return [
            (cells[:-2, 1:-1].ravel(), cells[2:, 1:-1].ravel()),
            (cells[1:-1, :-2].ravel(), cells[1:-1, 2:].ravel()),
        ]

    def reach(self, points: int) -> tuple[np.ndarray, np.ndarray]:
        """The rows and columns of every weight that `footprint` can have, wherever the vessels lie."""
        strips, _, _ = _cubic_weights((self.place + self.place[self.before]) / 2, self.strips)
        segments, strip = np.unique(np.c_[np.arange(self.count).repeat(4), strips.ravel()], axis=0).T
        rows, columns = segments.repeat(self.across), (strip[:, None] * self.across + np.arange(self.across)).ravel()
        point = np.arange(points)[:, None]
        return (point * self.count + rows).ravel(), (point * self.counts["cell"] + columns).ravel()

    def footprint(self, offset: np.ndarray, slope: bool = False) -> sparse.csr_array:
        """The weight of each cell in each segment, whose midpoints lie at these shares of the width.

        Each row sums to 1, and is twice differentiable in the offset. With `slope`, it is that derivative.
        """
        strips, along, _ = _cubic_weights((self.place + self.place[self.before]) / 2, self.strips)
        rows, weights, derivatives = _cubic_weights(offset, self.across)
        cells, first_cell = (self.counts["cell"], np.arange(len(offset))[:, None, None, None] * self.counts["cell"])
        columns = first_cell + strips[..., None] * self.across + rows[..., None, :]
        values = along[..., None] * (derivatives if slope else weights)[..., None, :]
        starts = np.arange(0, values.size + 1, 16)
        return sparse.csr_array((values.ravel(), columns.ravel(), starts), (offset.size, len(offset) * cells))
