"""A model's Jacobian, ready to be solved: by substitution where that will do, and by a sparse LU for the rest."""

from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

_LEAST_PIVOT = 1e-7  # each is 1 less the gain of a loop, whatever its variables' units
_ON_THE_DIAGONAL = {"diag_pivot_thresh": 0.0, "relax": 1, "panel_size": 1, "options": {"SymmetricMode": True}}


class DiagonalLU:
    """A sparse LU that pivots on the diagonal, where each output stands in its own equation.

    Pivoting by size would compare pascals with metres, pick the rows of sums over all stations, and fill the factors.
    A part of a loop whose gain is 1 leaves only rounding error on the diagonal. That variable is then put last, where
    it meets the whole loop, and pivoting by size is kept for when that fails too.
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


class _Core(NamedTuple):
    """Variables that are solved together."""

    lu: DiagonalLU
    entries: np.ndarray  # of the matrix, that lie within it
    places: tuple[np.ndarray, np.ndarray]  # their rows and columns there
    size: int


class Factors:
    """For matrices with the entries of this one, in which the `explicit` variables have -1 on the diagonal.

    Two thirds of a model's variables lie before its loops or after them. They fall into a few stages, each of which
    reads only earlier ones, and is one sparse product for all right-hand sides. The LU is left with the core.
    A core that is `in_time` falls into stages too, since no instant reads a later one. One LU would fill them all in.
    """

    def __init__(self, matrix: sparse.coo_array, explicit: np.ndarray, in_time: bool = False) -> None:
        self.rows, self.columns, size = matrix.row, matrix.col, matrix.shape[0]
        is_diagonal = self.rows == self.columns
        plain = explicit & (np.bincount(self.rows[is_diagonal], minlength=size) == 1)
        reads = sparse.csr_array((1.0 * ~is_diagonal, (self.rows, self.columns)), matrix.shape)
        left = np.ones(size, bool)
        before, after = (_peeled(graph, left, plain) for graph in (reads, reads.T))
        self.core = np.flatnonzero(left)
        cores = _in_turn(reads, self.core) if in_time else [self.core] * bool(left.any())
        self.stages = [*before, *cores, *after[::-1]]
        stage, place = np.empty((2, size), int)
        for number, own in enumerate(self.stages):
            stage[own], place[own] = number, np.arange(len(own))
        is_inner = stage[self.rows] == stage[self.columns]
        inner = _grouped(np.flatnonzero(is_inner & left[self.rows]), stage[self.rows], len(self.stages))
        self.cores = {
            number: _Core(
                DiagonalLU(), own, (place[self.rows[own]], place[self.columns[own]]), len(self.stages[number])
            )
            for number, own in enumerate(inner)
            if len(own)
        }
        self._blocks = cache(partial(_blocks, self.stages, stage, self.rows, self.columns, np.flatnonzero(~is_inner)))

    def fits(self, matrix: sparse.coo_array) -> bool:
        return np.array_equal(matrix.row, self.rows) and np.array_equal(matrix.col, self.columns)

    def factorise(self, matrix: sparse.coo_array) -> None:
        self.values, self._filled = matrix.data, set[str]()
        for lu, entries, places, size in self.cores.values():
            lu.factorise(sparse.coo_array((self.values[entries], places), (size, size)))

    def solve(self, right: np.ndarray, mode: str) -> None:
        """In place, for a right-hand side in each column."""
        for number, entries, block in self._blocks(mode):
            if mode not in self._filled:
                block.data[:] = self.values[entries]
            found = block @ right
            found -= right[self.stages[number]]
            if number in self.cores and (felt := found.any(axis=0)).any():  # most sizes of a structure never reach it
                found[:, felt] = -self.cores[number].lu.solved(found[:, felt], mode)
            right[self.stages[number]] = found
        self._filled.add(mode)


def _grouped(items: np.ndarray, group: np.ndarray, count: int) -> list[np.ndarray]:
    """The items of each group, in their order. `group` has an entry for everything that could be an item."""
    items = items[np.argsort(group[items], kind="stable")]
    return np.split(items, np.searchsorted(group[items], np.arange(1, count)))


def _in_turn(reads: sparse.csr_array, core: np.ndarray) -> list[np.ndarray]:
    """The core in stages that each read only themselves and earlier ones, by Kahn's sort of its cycles."""
    within = reads[core][:, core].tocoo()
    count, cycle = connected_components(within, connection="strong")
    apart = cycle[within.row] != cycle[within.col]
    readers = sparse.csr_array(
        (np.ones(apart.sum()), (cycle[within.col[apart]], cycle[within.row[apart]])), (count, count)
    )
    waiting, turn = np.bincount(readers.indices, minlength=count), np.zeros(count, int)
    ready, turns = np.flatnonzero(waiting == 0), 0
    while len(ready):
        turn[ready], turns = turns, turns + 1
        reached, times = np.unique(readers[ready].indices, return_counts=True)
        waiting[reached] -= times
        ready = reached[waiting[reached] == 0]
    return [core[own] for own in _grouped(np.arange(len(core)), turn[cycle], turns)]


def _peeled(reads: object, left: np.ndarray, plain: np.ndarray) -> list[np.ndarray]:
    """Take from what is `left` the plain variables that read none of it, again and again."""
    stages = []
    while len(stage := np.flatnonzero(left & plain & (reads @ left == 0))):
        stages.append(stage)
        left[stage] = False
    return stages


def _blocks(
    stages: list[np.ndarray], stage: np.ndarray, rows: np.ndarray, columns: np.ndarray, outer: np.ndarray, mode: str
) -> list[tuple[int, np.ndarray, sparse.csr_array]]:
    """In the order of solution: each stage, the entries by which it reads the others, and a matrix to hold them."""
    rows, columns = (rows, columns) if mode == "fwd" else (columns, rows)
    blocks = []
    for number, entries in enumerate(_grouped(outer[np.argsort(rows[outer], kind="stable")], stage[rows], len(stages))):
        starts = np.r_[np.searchsorted(rows[entries], stages[number]), len(entries)]
        block = sparse.csr_array((np.zeros(len(entries)), columns[entries], starts), (len(stages[number]), len(stage)))
        blocks.append((number, entries, block))
    return blocks if mode == "fwd" else blocks[::-1]
