"""Linear solvers for total derivatives, whose cost grows only in proportion to the size of the model."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, gmres, splu

from coolpanel import om
from coolpanel.groups.assembly import adapter
from coolpanel.groups.assembly.factors import Factors
from coolpanel.groups.assembly.jacobian import Assembly


class DiagonalSolver(adapter.LinearSolver):
    """A direct solver: substitution outside the cycles, and a sparse LU within each."""

    _factors: Factors | None = None
    _is_ready = False

    @cached_property
    def assembly(self) -> Assembly:
        return Assembly(adapter.system_of(self))

    def reset(self) -> None:
        self.__dict__.pop("assembly", None)
        self._factors = None
        self.factor()

    def begin_again(self) -> None:
        """As if it had never run, but with its tapes."""
        if self._factors and self._factors.was_reordered:
            self._factors = None
        self.factor()
        if "assembly" in vars(self):
            self.assembly.asked.clear()

    def factor(self) -> None:
        self._drop_factors()
        if "assembly" in vars(self):
            self.assembly.forget()

    def linearize(self, varied: np.ndarray, designs: int, wanted: np.ndarray) -> None:
        """See `Assembly.linearize`."""
        if self.assembly.linearize(varied, designs, wanted):
            self._drop_factors()

    def _drop_factors(self) -> None:
        self._is_ready = False

    def solve(self, mode: str, rel_systems: object = None) -> None:
        group = adapter.system_of(self)
        _, outputs, residuals = group.get_linear_vectors()
        self.prepare(mode)
        known, wanted = (residuals, outputs)[:: 1 if mode == "fwd" else -1]
        with adapter.in_physical_units(group, [outputs], [residuals]):
            wanted.asarray()[:] = self.solved(known.asarray().real, mode)

    def prepare(self, mode: str) -> None:
        if self._is_ready:
            return
        self.matrix = matrix = self.assembly.matrix(mode)
        if not (self._factors and self._factors.fits(matrix)):
            self._factors = Factors(matrix)
        self._factors.factorise(matrix)
        self._is_ready = True

    def solved(self, right: np.ndarray, mode: str, overwrite: bool = False) -> np.ndarray:
        """For one right-hand side, or for one in each column."""
        assert self._factors
        solution = np.array(right, float, order="C", copy=None if overwrite else True)
        self._factors.solve(solution.reshape(len(solution), -1), mode)
        return solution

    def answers(self, seeded: np.ndarray, seeds: np.ndarray, read: np.ndarray, mode: str) -> np.ndarray:
        """See `Factors.answers`."""
        assert self._factors
        return self._factors.answers(seeded, seeds, read, mode)


class _Block(NamedTuple):
    """One component's equations: its own outputs, what they read elsewhere, and the inverse of its own part."""

    own: slice
    reads: sparse.csr_array
    invert: Callable[[np.ndarray], np.ndarray]


def _sweep(blocks: list[_Block], right: np.ndarray, solution: np.ndarray) -> np.ndarray:
    for own, reads, invert in blocks:
        solution[own] = invert(right[own] - reads @ solution)
    return solution


class SweepSolver(DiagonalSolver):
    """Substitution, component by component, with GMRES on the sweeps through the one loop.

    A component may offer `inverse()`, a fast solver of its own symmetric block. OpenMDAO's block solvers do the same
    sums several times slower.
    """

    SOLVER = "LN: SCIPY"  # the N2 diagram fails on a name that it does not know

    def __init__(self, loop: str) -> None:
        super().__init__()
        self.loop = loop
        self._stages: dict[str, list[list[_Block]]] = {}

    def _drop_factors(self) -> None:
        self._stages = {}

    def prepare(self, mode: str) -> None:
        if mode not in self._stages:
            self._stages[mode] = self._blocks(mode)

    def _blocks(self, mode: str) -> list[list[_Block]]:
        """Those before the loop, within it and after it, in the order of solution."""
        assembly, matrix = self.assembly, self.assembly.matrix(mode)
        loop = f"{assembly.group.pathname}.{self.loop}.".lstrip(".")
        matrix = (matrix if mode == "fwd" else matrix.T).tocsr()
        stages: list[list[_Block]] = [[], [], []]
        for component in assembly.leaves:
            if not (ranges := [assembly.outputs.get_range(name) for name in adapter.names(component, "output")]):
                continue
            own = slice(min(ranges)[0], max(ranges)[1])
            reads, invert = matrix[own], np.negative
            if isinstance(component, om.ImplicitComponent):
                invert = component.inverse() if hasattr(component, "inverse") else splu(reads[:, own].tocsc()).solve
            reads.data[(reads.indices >= own.start) & (reads.indices < own.stop)] = 0.0
            reads.eliminate_zeros()
            stage = 1 if component.pathname.startswith(loop) else 2 * bool(stages[1])
            stages[stage].append(_Block(own, reads, invert))
        return stages if mode == "fwd" else [stage[::-1] for stage in stages[::-1]]

    def answers(self, seeded: np.ndarray, seeds: np.ndarray, read: np.ndarray, mode: str) -> np.ndarray:
        right = np.zeros((self.assembly.size, seeds.shape[1]))
        right[seeded] = seeds
        return self.solved(right, mode)[read]

    def solved(self, right: np.ndarray, mode: str, overwrite: bool = False) -> np.ndarray:
        if right.ndim == 2:
            return np.transpose([self.solved(column, mode) for column in right.T])
        first, loop, last = self._stages[mode]
        solution = _sweep(first, right, np.zeros(len(right)))
        # A limit on the geometry alone never reaches the loop.
        if any((right[own] - reads @ solution).any() for own, reads, _ in loop):
            once = _sweep(loop, right, solution.copy()) - solution
            scale = np.ones(len(right))  # so that GMRES weighs watts, kelvins and pascals alike
            probe = abs(once) + abs(_sweep(loop, 0 * right, once.copy()))
            for block in loop:
                scale[block.own] = probe[block.own].max() or 1.0
            operator = LinearOperator(
                2 * scale.shape, lambda x: x - _sweep(loop, 0 * right, x * scale) / scale, dtype=float
            )
            solution += scale * gmres(operator, once / scale, rtol=1e-10, restart=100, maxiter=2)[0]
        return _sweep(last, right, solution)
