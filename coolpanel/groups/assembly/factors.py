"""A model's Jacobian, ready to be solved: by substitution where that will do, and by a sparse LU for the rest."""

from functools import cache, partial
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

_LEAST_PIVOT = 1e-7  # each is 1 less the gain of a loop, whatever its variables' units
_ON_THE_DIAGONAL = {"diag_pivot_thresh": 0.0, "relax": 1, "panel_size": 1, "options": {"SymmetricMode": True}}


class DiagonalLU:
    """A sparse LU that pivots on the diagonal, where each output stands in its own equation.

    Pivoting by size would compare pascals with metres, pick the rows of sums over all stations, and fill the factors.
    It is kept for a part of a loop whose gain is 1, which leaves only rounding error on the diagonal.
    """

    _lu: Any = None
    _order: np.ndarray | None = None  # each variable's place in the elimination
    _places: np.ndarray | None = None  # and in the present factors, if that is not its own

    def factorise(self, matrix: sparse.coo_array) -> None:
        try:
            self._factorise(matrix)
        except (
            RuntimeError
        ):  # singular, far from any solution: the derivatives without feedback still lead a search back
            self._lu, self._places = splu(sparse.tril(matrix, format="csc"), "NATURAL", 0.0), None

    def _factorise(self, matrix: sparse.coo_array) -> None:
        """The order of elimination takes longer to find than the factors do, so the first one found is kept."""
        self._places = places = self._order
        if places is None:
            self._lu = splu(matrix.tocsc(), "MMD_AT_PLUS_A", **_ON_THE_DIAGONAL)
            self._order = self._lu.perm_c.copy()
        else:
            ordered = sparse.csc_array((matrix.data, (places[matrix.row], places[matrix.col])), matrix.shape)
            self._lu = splu(ordered, "NATURAL", **_ON_THE_DIAGONAL)
        if abs(self._lu.U.diagonal()).min() < _LEAST_PIVOT:
            self._lu, self._places = splu(matrix.tocsc()), None

    def solved(self, right: np.ndarray, mode: str) -> np.ndarray:
        way = "N" if mode == "fwd" else "T"
        if self._places is None:
            return self._lu.solve(right, way)
        ordered = np.empty_like(right)
        ordered[self._places] = right
        return self._lu.solve(ordered, way)[self._places]


class Factors:
    """For matrices with the entries of this one, in which the `explicit` variables have -1 on the diagonal.

    Two thirds of a model's variables lie before its loops or after them. They fall into a few stages, each of which
    reads only earlier ones, and is one sparse product for all right-hand sides. The LU is left with the core.
    """

    def __init__(self, matrix: sparse.coo_array, explicit: np.ndarray) -> None:
        self.rows, self.columns, size = matrix.row, matrix.col, matrix.shape[0]
        is_diagonal = self.rows == self.columns
        plain = explicit & (np.bincount(self.rows[is_diagonal], minlength=size) == 1)
        reads = sparse.csr_array((1.0 * ~is_diagonal, (self.rows, self.columns)), matrix.shape)
        left = np.ones(size, bool)
        before, after = (_peeled(graph, left, plain) for graph in (reads, reads.T))
        self.core = np.flatnonzero(left)
        self.stages = [*before, self.core, *after[::-1]]
        is_inner, place = left[self.rows] & left[self.columns], np.cumsum(left) - 1
        self.inner, self.outer = np.flatnonzero(is_inner), np.flatnonzero(~is_inner & ~is_diagonal)
        self.inner_places = place[self.rows[self.inner]], place[self.columns[self.inner]]
        self.lu, self.size = DiagonalLU(), size
        self._blocks = cache(partial(_blocks, self.stages, self.rows, self.columns, self.outer, size))

    def fits(self, matrix: sparse.coo_array) -> bool:
        return np.array_equal(matrix.row, self.rows) and np.array_equal(matrix.col, self.columns)

    def factorise(self, matrix: sparse.coo_array) -> None:
        self.values, self._filled = matrix.data, set[str]()
        if len(self.core):
            self.lu.factorise(sparse.coo_array((self.values[self.inner], self.inner_places), 2 * self.core.shape))

    def solve(self, right: np.ndarray, mode: str) -> None:
        """In place, for a right-hand side in each column."""
        for stage, entries, block in self._blocks(mode):
            if mode not in self._filled:
                block.data[:] = self.values[entries]
            found = block @ right
            found -= right[stage]
            if stage is self.core and (felt := found.any(axis=0)).any():  # most sizes of a structure never reach it
                found[:, felt] = -self.lu.solved(found[:, felt], mode)
            right[stage] = found
        self._filled.add(mode)


def _peeled(reads: object, left: np.ndarray, plain: np.ndarray) -> list[np.ndarray]:
    """Take from what is `left` the plain variables that read none of it, again and again."""
    stages = []
    while len(stage := np.flatnonzero(left & plain & (reads @ left == 0))):
        stages.append(stage)
        left[stage] = False
    return stages


def _blocks(
    stages: list[np.ndarray], rows: np.ndarray, columns: np.ndarray, outer: np.ndarray, size: int, mode: str
) -> list[tuple[np.ndarray, np.ndarray, sparse.csr_array]]:
    """In the order of solution: each stage, the entries by which it reads the others, and a matrix to hold them."""
    rows, columns, stages = (rows, columns, stages) if mode == "fwd" else (columns, rows, stages[::-1])
    outer, blocks = outer[np.argsort(rows[outer], kind="stable")], []
    for stage in stages:
        entries = outer[np.isin(rows[outer], stage, kind="table")]
        starts = np.r_[np.searchsorted(rows[entries], stage), len(entries)]
        block = sparse.csr_array((np.zeros(len(entries)), columns[entries], starts), (len(stage), size))
        blocks.append((stage, entries, block))
    return blocks
