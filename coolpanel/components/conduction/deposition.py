"""Between a vessel and the plate's grid. The same weights sample and deposit, so no heat is lost.

The cells that a segment touches move with the path, so these partials are sparse matrices made afresh each time.
OpenMDAO's own assembly needs a pattern that stays, so for it they are spread over all the cells within reach.
"""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from openmdao.vectors.vector import Vector
from scipy import sparse

from coolpanel.components.grid_variables import VascularPiece
from coolpanel.components.piece import Inputs, Outputs
from coolpanel.components.sparsity import on_pattern

if TYPE_CHECKING:
    from openmdao.jacobians.jacobian import Jacobian


class _Transfer(VascularPiece):
    source: str
    result: str
    keeps_sparsity = False
    _last: tuple[np.ndarray, sparse.sparray] | None = None

    @cached_property
    def interface(self) -> tuple[list[str], dict[str, Any]]:
        return [self.source, "segment_offset"], {self.result: {}}

    def setup(self) -> None:
        super().setup()
        self._patterns = self.patterns(*self.stations.reach(self._points)) if self.keeps_sparsity else {}
        for name in self.interface[0]:
            if name in self._patterns:
                self.declare_partials(self.result, name, rows=self._patterns[name][0], cols=self._patterns[name][1])
            else:
                shape = (np.prod(self.shape(self.result)), np.prod(self.shape(name)))
                self.declare_partials(self.result, name, val=sparse.eye(*shape, format="csr"))

    def patterns(self, segments: np.ndarray, cells: np.ndarray) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        raise NotImplementedError

    def oriented(self, footprint: sparse.csr_array) -> sparse.sparray:
        return footprint

    def weights(self, offset: np.ndarray) -> sparse.sparray:
        """Kept, since a path stands still while its loop converges."""
        if self._last is None or self._last[0].dtype != offset.dtype or not np.array_equal(self._last[0], offset):
            self._last = offset.copy(), self.oriented(self.stations.footprint(offset))
        return self._last[1]

    def equations(self, v: Inputs) -> Outputs:
        source = getattr(v, self.source)
        return {self.result: (self.weights(v.segment_offset) @ source.ravel()).reshape(len(source), -1)}

    def by_offset(self, slopes: sparse.csr_array, source: np.ndarray) -> sparse.sparray:
        raise NotImplementedError

    def compute_partials(self, inputs: Vector, partials: "Jacobian") -> None:
        offset, source = inputs["segment_offset"].real, inputs[self.source].real.ravel()
        by_offset = self.by_offset(self.stations.footprint(offset, slope=True), source)
        for name, matrix in ((self.source, self.weights(offset)), ("segment_offset", by_offset)):
            merged = sparse.csr_matrix(matrix, copy=True)
            merged.sum_duplicates()  # of the cells that are mirrored at an edge
            partials[self.result, name] = on_pattern(merged, *self._patterns[name]) if self._patterns else merged


class Sampling(_Transfer):
    """The plate's temperature at each segment: S T, where S holds tensor cubic B-spline weights."""

    source, result = "plate_temperature", "segment_temperature"

    def patterns(self, segments: np.ndarray, cells: np.ndarray) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        return {self.source: (segments, cells), "segment_offset": (np.unique(segments), np.unique(segments))}

    def by_offset(self, slopes: sparse.csr_array, source: np.ndarray) -> sparse.sparray:
        return sparse.diags_array(slopes @ source)


class Deposition(_Transfer):
    """The segments' heat, taken from the cells around them: Sᵀ q."""

    source, result = "segment_heat", "vessel_sink"

    def patterns(self, segments: np.ndarray, cells: np.ndarray) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        return dict.fromkeys(self.interface[0], (cells, segments))

    def oriented(self, footprint: sparse.csr_array) -> sparse.sparray:
        return footprint.T

    def by_offset(self, slopes: sparse.csr_array, source: np.ndarray) -> sparse.sparray:
        slopes.data *= np.repeat(source, np.diff(slopes.indptr))
        return slopes.T
