"""A group's partials as one sparse matrix."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from copy import copy
from functools import cached_property, partial
from itertools import chain, compress, product
from typing import Any, NamedTuple

import numpy as np
from openmdao.core.system import System
from scipy import sparse

from coolpanel import om
from coolpanel.components.piece import Balance, Piece
from coolpanel.groups.assembly import adapter
from coolpanel.groups.assembly.stage import may_tape
from coolpanel.groups.assembly.taped_partials import TapedPartials
from coolpanel.groups.assembly.wiring import Wiring, collecting_no_garbage

_Work = tuple[TapedPartials | None, list[Callable[[], None]]]


class _Found(NamedTuple):
    """Which partials were asked for, and at which state."""

    varied: np.ndarray
    wanted: np.ndarray | None
    is_taped: bool
    state: np.ndarray

    def serves(self, asked: "_Found") -> bool:
        def holds(places: np.ndarray | None, others: np.ndarray | None) -> bool:
            return places is None or places is others or (others is not None and bool(np.isin(others, places).all()))

        is_alike = self.is_taped == asked.is_taped and np.array_equal(self.state, asked.state)
        return is_alike and holds(self.varied, asked.varied) and holds(self.wanted, asked.wanted)


class Assembly:
    """A group's partials as one matrix of residuals by outputs, in physical units.

    OpenMDAO's own assembly takes as long as finding the partials does, and needs each to keep its sparsity.
    """

    def __init__(self, group: System) -> None:
        self.group, self.fixed, self.moving = group, [], []
        self.inputs, self.outputs, _ = group.get_nonlinear_vectors()
        self.size, self.leaves = len(self.outputs), list(adapter.leaves(group))
        self.taped: TapedPartials | None = None  # what it fills takes the place of those components' own partials
        self._work: dict[object, _Work] = {}
        self.asked: Counter[tuple[bytes, bytes]] = Counter()
        self._at_hand: _Found | None = None
        self._starts: dict[tuple[str, str], int] = {}  # of each fixed block, among the nonzeros
        self._owners: list[System | None] = []  # likewise their components. The last block is the diagonal.
        count = 0
        self.sources, self.factors = _connections(group)
        self.matrix_free = [leaf for leaf in self.leaves if leaf.matrix_free and not isinstance(leaf, om.Group)]
        places, explicit = [(np.empty(0), np.empty(0, int), np.empty(0, int))], np.zeros(self.size, bool)
        for leaf in self.leaves:
            is_explicit = not isinstance(leaf, om.ImplicitComponent)
            own = {name: self.span(name) for name in adapter.names(leaf, "output")}
            for span in own.values():
                explicit[span] = is_explicit
            for (of, wrt), entry in adapter.partials(leaf).items() if leaf not in self.matrix_free else ():
                factors, columns = (np.ones(len(own[wrt])), own[wrt]) if wrt in own else self.connected(wrt)
                if (is_explicit and wrt in own) or not factors.any():
                    continue
                if sparse.issparse(entry["val"]):
                    self.moving.append((entry, factors, own[of], columns))
                    continue
                if entry.get("diagonal"):
                    row = column = np.arange(len(own[of]))
                elif entry.get("rows") is not None:
                    row, column = entry["rows"], entry["cols"]
                else:
                    row, column = np.indices(entry["val"].shape).reshape(2, -1)
                self.fixed.append(entry if np.ndim(entry["val"]) else {"val": np.full(len(row), entry["val"])})
                places.append((factors[column], own[of][row], columns[column]))
                self._starts[of, wrt], count = count, count + len(row)
                self._owners.append(leaf)
        self.fixed.append({"val": np.full(explicit.sum(), -1.0)})
        places.append((np.ones(explicit.sum()), np.flatnonzero(explicit), np.flatnonzero(explicit)))
        self._owners.append(None)
        self.explicit = explicit
        self.scales, rows, columns = map(np.concatenate, zip(*places, strict=True))
        self._fixed = sparse.coo_array(
            (self.scales, (rows.astype(np.int32), columns.astype(np.int32))), 2 * (self.size,)
        )
        self.rows, self.columns = self._fixed.coords
        self._converts = bool((self.scales != 1).any())  # any units

    def span(self, output: str) -> np.ndarray:
        return np.arange(*self.outputs.get_range(output))

    def connected(self, name: str) -> tuple[np.ndarray, np.ndarray]:
        """For each entry of an input, its factor on the output that feeds it, and that output's place."""
        span = slice(*self.inputs.get_range(name))
        return self.factors[span], self.sources[span]

    def linearize(self, varied: np.ndarray, designs: int = 1, wanted: np.ndarray | None = None) -> bool:
        """Find only the partials by which the outputs at the `varied` places move those `wanted`, or any.

        False if they are at hand already.
        """
        places = varied.tobytes(), b"" if wanted is None else wanted.tobytes()
        is_taped = may_tape(self.asked[places]) and not self.group.under_complex_step
        self.asked[places] += 1
        state = self.outputs.asarray()
        if self._at_hand and self._at_hand.serves(_Found(varied, wanted, is_taped, state)):
            return False
        self.forget()
        if (which := (places, is_taped)) not in self._work:
            taped = TapedPartials(Wiring(self.group), designs, self._starts, len(self.rows)) if is_taped else None
            with collecting_no_garbage():
                self._work[which] = self._prepared(dict(self._reached_from(varied, wanted, taped)), taped)
        self.taped, work = self._work[which]
        for each in work:
            each()
        self._at_hand = _Found(varied, wanted, is_taped, state.copy())
        return True

    def forget(self) -> None:
        """The components' own partials are to count, or the state has changed unseen."""
        self.taped = self._at_hand = None

    @cached_property
    def _links(self) -> tuple[dict[str, int], np.ndarray, sparse.csr_array]:
        """The variables as a graph: each one's number, that of each place among the outputs, and what each moves."""
        sides = [[name for leaf in self.leaves for name in adapter.names(leaf, side)] for side in ("output", "input")]
        numbers = {name: number for number, name in enumerate(chain(*sides))}
        at_output, at_input = np.zeros(self.size, int), np.zeros(len(self.inputs), int)
        for owners, vector, names in zip((at_output, at_input), (self.outputs, self.inputs), sides, strict=True):
            for name in names:
                owners[slice(*vector.get_range(name))] = numbers[name]
        pairs = [(numbers[wrt], numbers[of]) for leaf in self.leaves for of, wrt in _dependences(leaf)]
        movers, moved = np.array(pairs, int).reshape(-1, 2).T
        is_fed = self.factors != 0
        links = np.r_[movers, at_output[self.sources[is_fed]]], np.r_[moved, at_input[is_fed]]
        return numbers, at_output, sparse.csr_array((np.ones(len(links[0])), links), (len(numbers), len(numbers)))

    def _moved_by(self, varied: np.ndarray, backward: bool = False) -> set[str]:
        """The inputs and outputs that follow the outputs at these places, or else that these follow."""
        numbers, at_output, links = self._links
        moves, links = np.zeros(len(numbers), bool), links if backward else links.T
        moves[at_output[varied]] = True
        while (found := (links @ moves > 0) & ~moves).any():
            moves |= found
        return set(compress(numbers, moves))

    def following(self, varied: np.ndarray) -> np.ndarray:
        """For each place among the outputs, whether its variable follows those at these places, or is one of them."""
        numbers, at_output, _ = self._links
        moved = self._moved_by(varied)
        return np.array([name in moved for name in numbers])[at_output]

    def _reached_from(
        self, varied: np.ndarray, wanted: np.ndarray | None, taped: TapedPartials | None
    ) -> Iterator[tuple[System, Callable[[], None]]]:
        """Each component that the tape, if there is one, does not take, and how to find its partials."""
        moved = self._moved_by(varied)
        needed = self._links[0].keys() if wanted is None else self._moved_by(wanted, backward=True)
        reached = {
            leaf: names.union(adapter.names(leaf, "output"))
            for leaf in self.leaves
            if (names := moved.intersection(adapter.names(leaf, "input")))
        }
        for leaf in self.leaves:
            is_implicit = isinstance(leaf, om.ImplicitComponent)
            if not is_implicit and (leaf not in reached or needed.isdisjoint(adapter.names(leaf, "output"))):
                continue
            own = Balance.linearize if is_implicit else Piece.compute_partials
            if getattr(getattr(leaf, own.__name__, None), "__func__", None) is not own:
                yield leaf, leaf.run_linearize
            else:
                vectors = leaf.get_nonlinear_vectors()[: 1 + is_implicit]
                local = {name.rpartition(".")[2] for name in reached.get(leaf) or adapter.names(leaf, "output")}
                if not (taped and taped.add(leaf, local, None if is_implicit else needed)):
                    yield leaf, partial(leaf.write_partials, _Values(leaf), *vectors, varied=local)

    def _prepared(self, calls: dict[System, Callable[[], None]], taped: TapedPartials | None) -> _Work:
        """The tape's values then take in those components' blocks. All that neither reaches is zero."""
        if not taped:
            return None, [*calls.values()]
        taped.close()
        is_called = [owner is None or owner in calls for owner in self._owners]
        places = np.flatnonzero(np.repeat(is_called, [np.size(entry["val"]) for entry in self.fixed]))
        entries = list(compress(self.fixed, is_called))

        def take_in() -> None:
            taped.values[places] = np.concatenate([entry["val"] for entry in entries], axis=None).real

        return taped, [*calls.values(), taped.run, take_in]

    def matrix(self, mode: str) -> sparse.coo_array:
        if self.taped:
            values = self.taped.values
        else:
            values = np.concatenate([entry["val"] for entry in self.fixed], axis=None).real
        if random := adapter.sparsity_probe(self.group):  # then no declared term may vanish
            values = np.where(values, values, 1e-6 * (1 + random.random(len(values))))
        matrix = copy(self._fixed)  # which is quicker than having SciPy check its places again
        matrix.data = self.scales * values if self._converts else values
        blocks = [(matrix.data, self.rows, self.columns)]
        for entry, factors, rows, columns in self.moving:
            block = entry["val"].tocoo()
            blocks.append((factors[block.col] * block.data.real, rows[block.row], columns[block.col]))
        for component in self.matrix_free:
            rows = np.concatenate([self.span(name) for name in adapter.names(component, "output")])
            read = [*map(self.connected, adapter.names(component, "input")), (np.ones(len(rows)), rows)]
            (factors, columns), block = map(np.concatenate, zip(*read, strict=True)), _probed(component, mode)
            blocks.append((factors[block.col] * block.data, rows[block.row], columns[block.col]))
        if len(blocks) == 1:
            return matrix
        values, rows, columns = map(np.concatenate, zip(*blocks, strict=True))
        return sparse.coo_array((values, (rows, columns)), (self.size, self.size))


def _dependences(leaf: System) -> Iterable[tuple[str, str]]:
    """Each output with each variable that it may follow. Only a component's declared partials rule any out."""
    if isinstance(leaf, om.ExplicitComponent) and not leaf.matrix_free:
        return adapter.partials(leaf)
    outputs = adapter.names(leaf, "output")
    return product(outputs, [*adapter.names(leaf, "input"), *outputs])


class _Values:
    """Takes a piece's partials straight into their arrays."""

    def __init__(self, piece: System) -> None:
        found = adapter.partials(piece).items()
        self.partials = {(of.rpartition(".")[2], wrt.rpartition(".")[2]): each for (of, wrt), each in found}

    def __setitem__(self, pair: tuple[str, str], values: np.ndarray) -> None:
        self.partials[pair]["val"].reshape(-1)[:] = values


@contextmanager
def _borrowed(system: Any) -> Iterator[Any]:
    """A system's vectors of derivatives, which are put back as they were."""
    vectors = system.get_linear_vectors()
    saved = [vector.asarray(copy=True) for vector in vectors]
    yield vectors
    for vector, values in zip(vectors, saved, strict=True):
        vector.set_val(values)


def _connections(group: System) -> tuple[np.ndarray, np.ndarray]:
    """Which output feeds each entry of the inputs, and by what factor; 0 if it is fed from outside the group.

    They are found by sending numbers down the connections, which takes in units and `src_indices` alike.
    """
    groups, arrived = list(group.system_iter(include_self=True, typ=om.Group)), []
    with _borrowed(group) as (inputs, outputs, _):
        for sent in (1.0, np.arange(len(outputs))):
            inputs.set_val(0.0)
            with adapter.in_physical_units(group, [outputs]):
                outputs.set_val(sent)
            adapter.transfer(groups, "linear")
            arrived.append(inputs.asarray(copy=True).real)
    factors, places = arrived
    return np.rint(places / np.where(factors, factors, 1.0)).astype(int), factors


def _probed(component: System, mode: str) -> sparse.coo_array:
    """The partials of a matrix-free component, with respect to its inputs and then its outputs."""
    inputs, outputs, _ = component.get_nonlinear_vectors()
    with _borrowed(component) as vectors, adapter.in_physical_units(component, [outputs]):
        d_inputs, d_outputs, d_residuals = vectors
        seeded, read = ([d_inputs, d_outputs], [d_residuals])[:: 1 if mode == "fwd" else -1]
        lines = []
        for vector, index in [(each, index) for each in seeded for index in range(len(each))]:
            for each in vectors:
                each.set_val(0.0)
            vector.asarray()[index] = 1.0
            if isinstance(component, om.ImplicitComponent):
                component.apply_linear(inputs, outputs, *vectors, mode)
            else:
                component.compute_jacvec_product(inputs, d_inputs, d_residuals, mode)
            lines.append(np.concatenate([each.asarray().real for each in read]))
    return sparse.coo_array(np.transpose(lines) if mode == "fwd" else np.array(lines))
