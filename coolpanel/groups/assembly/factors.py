"""A model's Jacobian, ready to be solved: by substitution where that will do, and by a sparse LU for its cycles."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from coolpanel.numerics import KERNELS
from coolpanel.tape.compiling import compiled

_LEAST_PIVOT = 1e-7  # each is 1 less the gain of a loop, whatever its variables' units
_ON_THE_DIAGONAL = {"diag_pivot_thresh": 0.0, "relax": 1, "panel_size": 1, "options": {"SymmetricMode": True}}


class DiagonalLU:
    """A sparse LU that pivots on the diagonal, where each output stands in its own equation.

    Pivoting by size would compare pascals with metres, pick the rows of sums over all stations, and fill the factors.
    A part of a loop whose gain is 1 leaves only rounding error on the diagonal. That variable is then put last, where
    it meets the whole loop, and pivoting by size is kept for when that fails too.
    """

    _lu: Any = None
    _places: np.ndarray | None = None  # of each variable in the present factors, if that is not its own

    def __init__(self, order: np.ndarray | None = None) -> None:
        """`order` has each variable's place in the elimination."""
        self._order = order

    def factorise(self, matrix: sparse.coo_array) -> None:
        try:
            self._factorise(matrix)
        except RuntimeError:
            # It is singular, far from any solution. The derivatives without feedback still lead a search back.
            self._lu, self._places = splu(sparse.tril(matrix, format="csc"), "NATURAL", 0.0), None

    def _factorise(self, matrix: sparse.coo_array, may_reorder: bool = True) -> None:
        """The order of elimination takes longer to find than the factors do, so the first one found is kept."""
        self._places = places = self._order
        if places is None:
            self._lu = splu(matrix.tocsc(), "MMD_AT_PLUS_A", **_ON_THE_DIAGONAL)
            self._order = self._lu.perm_c.copy()
        else:
            ordered = sparse.csc_array((matrix.data, (places[matrix.row], places[matrix.col])), matrix.shape)
            self._lu = splu(ordered, "NATURAL", **_ON_THE_DIAGONAL)
        is_lost = abs(self._lu.U.diagonal()) < _LEAST_PIVOT
        is_lost[self._lu.perm_c[self._lu.perm_r != self._lu.perm_c]] = True  # a pivot of exactly 0 leaves the diagonal
        if is_lost.any() and may_reorder and self._order is not None:
            self._order = np.argsort(np.argsort(is_lost, kind="stable"))[self._order]
            self._factorise(matrix, may_reorder=False)
        elif is_lost.any():
            self._lu, self._places = splu(matrix.tocsc()), None

    def solved(self, right: np.ndarray, mode: str) -> np.ndarray:
        way = "N" if mode == "fwd" else "T"
        if self._places is None:
            return self._lu.solve(right, way)
        ordered = np.empty_like(right)
        ordered[self._places] = right
        return self._lu.solve(ordered, way)[self._places]


class Factors:
    """For matrices with the entries of this one. `explicit` is not needed.

    Its variables fall into blocks that each read only themselves and earlier ones. Most are blocks of one, and the rest
    are cycles: a loop's at one leg, or at one instant. These alone are factorised, by `numerics.elimination`. The whole
    matrix goes to a `DiagonalLU` only without Numba, or where no order of a cycle keeps its pivots.
    """

    def __init__(self, matrix: sparse.coo_array, explicit: object = None) -> None:
        self.rows, self.columns = matrix.row, matrix.col
        self._block = _blocks(matrix)
        self._bounds = np.r_[0, np.bincount(self._block).cumsum()].astype(np.uint32)
        self._kernels = compiled(KERNELS)
        self._spare: DiagonalLU | None = None
        self._room = np.empty(0)  # for the solutions, since fresh memory costs as much as solving does
        self.was_reordered = False  # until then, nothing here follows from any matrix's values
        self._arrange(_sparing_order(matrix, self._block))

    def _arrange(self, rank: np.ndarray) -> None:
        """Block by block, and within each by this rank."""
        self._place = place = np.empty(size := len(rank), np.int32)
        place[np.lexsort((rank, self._block))] = np.arange(size)
        if self._kernels:
            rows, columns = place[self.rows], place[self.columns]
            given = sparse.csr_array((np.ones(len(rows), bool), (rows, columns)), (size, size))
            indices = (each.astype(np.uint32) for each in (given.indptr, given.indices))
            self._pattern = starts, _, found = self._kernels.filled(self._bounds, *indices)
            numbered = sparse.csr_array((np.arange(len(found), dtype=np.uint32), found, starts), (size, size))
            self._entries, self._factors = numbered[rows, columns], np.empty(len(found))

    def fits(self, matrix: sparse.coo_array) -> bool:
        pairs = (matrix.row, self.rows), (matrix.col, self.columns)
        return all(given is own or np.array_equal(given, own) for given, own in pairs)

    def factorise(self, matrix: sparse.coo_array) -> None:
        self._spare = None
        if self._kernels:
            if not (is_lost := self._lost_pivots(matrix)).any():
                return
            self.was_reordered = True
            self._arrange(self._place + len(is_lost) * is_lost[self._place])  # see `DiagonalLU`
            if not self._lost_pivots(matrix).any():
                return
        self._spare = DiagonalLU(self._place)
        self._spare.factorise(matrix)

    def _lost_pivots(self, matrix: sparse.coo_array) -> np.ndarray:
        given = self._entries, np.ascontiguousarray(matrix.data, float)
        return self._kernels.factorise(self._bounds, self._pattern, self._factors, *given, _LEAST_PIVOT)

    def solve(self, right: np.ndarray, mode: str) -> None:
        """In place, for a right-hand side in each column."""
        everywhere = np.arange(len(right))
        right[:] = self.answers(everywhere, right, everywhere, mode)

    def answers(self, seeded: np.ndarray, seeds: np.ndarray, read: np.ndarray, mode: str) -> np.ndarray:
        """The rows `read` of the solution, for right-hand sides that are zero but for these rows."""
        size, count = len(self._place), seeds.shape[1]
        if self._spare:
            right = np.zeros((size, count))
            right[seeded] = seeds
            return self._spare.solved(right, mode)[read]
        if len(self._room) < size * count:
            self._room = np.empty(size * count)
        x, is_set = self._room[: size * count].reshape(size, count), np.zeros(size, bool)
        seeded, read = self._place[seeded], self._place[read]
        x[seeded], is_set[seeded] = seeds, True
        self._kernels.solve(self._bounds, self._pattern, self._factors, x, is_set, mode != "fwd")
        x[read[~is_set[read]]] = 0.0
        return x.take(read, axis=0)


def _blocks(matrix: sparse.coo_array) -> np.ndarray:
    """The number of each variable's block. SciPy numbers a cycle after all that it reads, but does not promise to."""
    _, block = connected_components(
        sparse.coo_array((np.ones(matrix.nnz), matrix.coords), matrix.shape), True, "strong"
    )
    return block * (block[matrix.col] <= block[matrix.row]).all()


def _sparing_order(matrix: sparse.coo_array, block: np.ndarray) -> np.ndarray:
    """A rank for each variable, in which the cycles fill in little: SuperLU's, for a stand-in that is not singular."""
    cyclic, rank = np.flatnonzero(np.bincount(block)[block] > 1), np.zeros(len(block), int)
    if len(cyclic):
        inner = (block[matrix.row] == block[matrix.col]) & (matrix.row != matrix.col)
        rank[cyclic] = np.arange(len(cyclic))
        places = rank[matrix.row[inner]], rank[matrix.col[inner]]
        reads = sparse.csc_array((np.ones(inner.sum()), places), 2 * cyclic.shape)
        dominant = reads + sparse.diags_array(1 + reads.sum(axis=1))
        rank[cyclic] = splu(dominant.tocsc(), "MMD_AT_PLUS_A", **_ON_THE_DIAGONAL).perm_c
    return rank
