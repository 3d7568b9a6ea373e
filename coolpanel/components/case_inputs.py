"""From the numbers of a case, each given once, to the values that each leg has at each station."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from openmdao.core.system import System
from openmdao.jacobians.jacobian import Jacobian
from openmdao.vectors.vector import Vector
from scipy import sparse

from coolpanel import om
from coolpanel.components.sparsity import on_pattern
from coolpanel.components.variables import Variable
from coolpanel.numerics.schedule import Schedule
from coolpanel.numerics.timeline import Timeline


class CaseInput(NamedTuple):
    """An input. Each design has one row of it, or a row for each leg."""

    name: str
    variable: Variable
    values: np.ndarray
    rows: int = 1

    def initial(self, designs: int) -> np.ndarray:
        return np.tile(self.values, designs * self.rows)

    def indices(self, designs: int, leg: int = 0) -> np.ndarray:
        """Where a leg's values lie, as (designs, columns)."""
        return np.arange(designs * self.rows * len(self.values)).reshape(designs, self.rows, -1)[:, leg % self.rows]

    def add_to(self, component: System, designs: int) -> None:
        component.add_input(self.name, self.initial(designs), units=self.variable.units, desc=self.variable.desc)


class Spread(om.ExplicitComponent):
    """Copies: each leg of each output takes an input, or else a constant row. `idle` inputs feed nothing.

    With a timeline the outputs have a row for each instant, which is that of its leg or lies between two. An output
    that has a schedule lies between two of its knots.
    """

    held: frozenset[str] = frozenset()  # as in a `Piece`
    output_tags: object = None
    check: Callable[[Vector], None] | None = None  # raises AnalysisError for inputs that no case could give

    def __init__(
        self,
        designs: int,
        outputs: Mapping[str, tuple[Variable, Sequence[CaseInput | np.ndarray]]],
        idle: Sequence[CaseInput] = (),
        timeline: Timeline | None = None,
        schedules: Mapping[str, Schedule] = {},
    ) -> None:
        super().__init__()
        self.designs, self.outputs, self.timeline, self.schedules = designs, outputs, timeline, schedules
        used = (leg for _, legs in outputs.values() for leg in legs if isinstance(leg, CaseInput))
        self.sources = {source.name: source for source in [*used, *idle]}

    def setup(self) -> None:
        starts = {}
        pool: list[float] = []  # every input and then every constant, end to end
        for name, source in self.sources.items():
            source.add_to(self, self.designs)
            starts[name] = len(pool)
            pool.extend(source.initial(self.designs))
        inputs, matrices = len(pool), {}
        for name, (variable, legs) in self.outputs.items():
            picks: np.ndarray = np.empty((self.designs, len(legs), int(variable.per)), int)
            for number, leg in enumerate(legs):
                if isinstance(leg, CaseInput):
                    picks[:, number] = starts[leg.name] + leg.indices(self.designs, number)
                else:
                    picks[:, number] = len(pool) + np.arange(len(leg))
                    pool.extend(leg)
            matrices[name] = self._matrix(picks, self.schedules.get(name))
        self._constants, values = np.array(pool[inputs:]), np.array(pool)
        for name, (variable, legs) in self.outputs.items():
            (weights := matrices[name]).resize(weights.shape[0], len(pool))
            value = (weights @ values).reshape(-1, *[] if variable.flat else [int(variable.per)])
            self.add_output(name, value, units=variable.units, desc=variable.desc, tags=self.output_tags)
            rows = np.repeat(np.arange(weights.shape[0]), np.diff(weights.indptr))
            for source in {leg.name: leg for leg in legs if isinstance(leg, CaseInput)}.values():
                columns = weights.indices - starts[source.name]
                own = (columns >= 0) & (columns < self.designs * source.rows * len(source.values))
                self.declare_partials(name, source.name, rows=rows[own], cols=columns[own], val=weights.data[own])
        self._weights = sparse.vstack([sparse.csr_array((0, len(pool))), *matrices.values()], format="csr")

    def _matrix(self, picks: np.ndarray, schedule: Schedule | None) -> sparse.csr_array:
        """From the pool to an output, given the place there of each design's value in each leg and column."""
        if self.timeline is None:
            return sparse.csr_array((np.ones(picks.size), picks.ravel(), np.arange(picks.size + 1)))
        earlier, later, share = schedule.neighbours(self.timeline.place) if schedule else self.timeline.neighbours
        columns = np.stack([picks[:, earlier], picks[:, later]], axis=-1)
        weights = np.broadcast_to(np.c_[1 - share, share][:, None], columns.shape)
        matrix = sparse.csr_array((weights.flatten(), columns.ravel(), np.arange(0, columns.size + 1, 2)))
        matrix.sum_duplicates()
        return matrix

    def compute(self, inputs: Vector, outputs: Vector) -> None:
        if self.check:
            self.check(inputs)
        held = {name: outputs[name].copy() for name in self.held}
        outputs.set_val(self._weights @ np.concatenate([inputs.asarray(), self._constants]))
        for name, values in held.items():
            outputs[name] = values


class Interpolation(om.ExplicitComponent):
    """A profile at the stations: linear between its points, and level beyond them.

    The stations lie at `place` times a length. When that is an input they move over the points, so the partials
    are a sparse matrix that is made afresh each time.
    """

    keeps_sparsity = False  # for OpenMDAO's own assembly: every station then depends on every point of its design
    _last: tuple[bytes, sparse.csr_matrix] = b"", sparse.csr_matrix(0)  # distances, which seldom move, and weights

    def __init__(
        self,
        designs: int,
        values: CaseInput,
        positions: np.ndarray,
        place: np.ndarray,
        length: CaseInput | float,
        name: str,
    ) -> None:
        super().__init__()
        self.designs, self.values, self.positions, self.place, self.length = designs, values, positions, place, length
        distance = place * (length.values[0] if isinstance(length, CaseInput) else length)
        self.result = CaseInput(name, values.variable, np.interp(distance, positions, values.values))
        self.sources = {each.name: each for each in (values, length) if isinstance(each, CaseInput)}

    def setup(self) -> None:
        variable, size = self.values.variable, self.designs * len(self.place)
        desc = f"{variable.desc}, at the stations"
        self.add_output(self.result.name, self.result.initial(self.designs), units=variable.units, desc=desc)
        for source in self.sources.values():
            source.add_to(self, self.designs)
        initial = {name: source.initial(self.designs) for name, source in self.sources.items()}
        if self.keeps_sparsity:
            columns = self.values.indices(self.designs).repeat(len(self.place), axis=0)
            self._pattern = np.arange(size).repeat(columns.shape[1]), columns.ravel()
            self.declare_partials(self.result.name, self.values.name, rows=self._pattern[0], cols=self._pattern[1])
        else:
            self.declare_partials(self.result.name, self.values.name, val=self._weights(initial).copy())
        if isinstance(self.length, CaseInput):
            columns = self.length.indices(self.designs).repeat(len(self.place))
            self.declare_partials(self.result.name, self.length.name, rows=np.arange(size), cols=columns)

    def _distance(self, inputs: Vector) -> np.ndarray:
        if isinstance(self.length, CaseInput):
            return inputs[self.length.name][self.length.indices(self.designs)] * self.place
        return np.tile(self.length * self.place, (self.designs, 1))

    def _weights(self, inputs: Vector) -> sparse.csr_matrix:
        distance = self._distance(inputs).real
        if distance.tobytes() != self._last[0]:
            self._last = distance.tobytes(), self._weights_at(distance)
        return self._last[1]

    def _weights_at(self, distance: np.ndarray) -> sparse.csr_matrix:
        count = len(self.positions)
        index = np.interp(distance, self.positions, np.arange(count))
        left = np.minimum(np.nan_to_num(index).astype(int), count - 2)
        weights = np.stack([left + 1 - index, index - left], axis=-1).ravel()
        columns = (self.values.indices(self.designs)[:, :1] + left)[..., None] + np.arange(2)
        shape = distance.size, self.values.indices(self.designs).size * self.values.rows
        return sparse.csr_matrix((weights, columns.ravel(), np.arange(0, weights.size + 1, 2)), shape)

    def _slopes(self, inputs: Vector) -> np.ndarray:
        """With distance. A station on one of the points takes the mean of the slopes on either side.

        On a peak or a trough it takes none, since in a panel of another length that station would be placed there too.
        """
        values, distance = inputs[self.values.name][self.values.indices(self.designs)].real, self._distance(inputs).real
        slopes = np.pad(np.diff(values) / np.diff(self.positions), ((0, 0), (1, 1)))
        sides = (self.positions.searchsorted(distance * (1 + nudge)) for nudge in (-1e-12, 1e-12))
        before, after = (np.take_along_axis(slopes, side, axis=1) for side in sides)
        return (before + after) / 2 * (before * after >= 0)

    def compute(self, inputs: Vector, outputs: Vector) -> None:
        outputs[self.result.name] = self._weights(inputs) @ inputs[self.values.name]
        if self.under_complex_step:
            outputs[self.result.name] += 1j * (self._distance(inputs).imag * self._slopes(inputs)).ravel()

    def compute_partials(self, inputs: Vector, partials: Jacobian) -> None:
        weights = self._weights(inputs)
        partials[self.result.name, self.values.name] = (
            on_pattern(weights, *self._pattern) if self.keeps_sparsity else weights
        )
        if isinstance(self.length, CaseInput):
            partials[self.result.name, self.length.name] = (self._slopes(inputs) * self.place).ravel()
