"""The base of every component: write the equations once, and their exact partials follow by the chain rule."""

from collections.abc import Container, Mapping
from dataclasses import replace
from functools import cached_property, partial
from itertools import accumulate
from types import SimpleNamespace
from typing import Any, TypeAlias

import numpy as np
from openmdao.jacobians.jacobian import Jacobian
from openmdao.vectors.vector import Vector
from scipy import sparse
from scipy.linalg import lapack
from scipy.sparse.linalg import spsolve

from coolpanel import om
from coolpanel.components.binding import Binder
from coolpanel.components.margins import Margins
from coolpanel.components.sparsity import JacobianBlock
from coolpanel.components.variables import SHARED, Variable
from coolpanel.inputs.sections.rules import Rules
from coolpanel.numerics.dual import Dual, SparsityEntry, Value, plain, take
from coolpanel.numerics.stations import Stations
from coolpanel.properties.provenance import auditing
from coolpanel.tape import primitives

Inputs: TypeAlias = Any
"""A piece's inputs as attributes, each of shape (points, 1) or (points, columns), or a lone number."""
Outputs: TypeAlias = dict[str, Value]


class Equations:
    """What explicit and implicit pieces share: finding their variables, and their Jacobian's sparsity."""

    variables: Mapping[str, Variable] = {}
    """This piece's own variables. Those that pieces share are in `variables.SHARED`."""

    settings: Mapping[str, Any] = {}
    """OpenMDAO options with their defaults, such as a material. Each is also an attribute."""

    ruled: tuple[str, ...] = ()
    """Those settings that a model takes from its `Rules`. The option `full_rules` sets them all at once."""

    once: tuple[str, ...] = ()
    """In a piece added `over_legs`, the variables that have one row for a whole design. The others have each leg's
    columns side by side."""

    sums_creep = True
    """Whether a usage that follows 1 / rupture strength is a stress, whose damage a mission may sum over its legs."""

    # What a model tells a piece before it is set up:
    binders: Mapping[str, Binder] = {}  # for each setting that follows inputs
    bound: Mapping[str, tuple[str, Variable]] = {}  # those inputs, each with its name, by its case key
    graded: frozenset[str] = frozenset()  # variables that are declared once a point, but here vary along the flow
    initial: Mapping[str, np.ndarray] = {}  # first guesses of outputs
    held: frozenset[str] = frozenset()  # outputs that the user has set, and that are left alone
    output_tags: Any = None
    untraceable = ""  # why its last tracing failed, if it did

    options: Any
    add_input: Any
    add_output: Any
    declare_partials: Any
    stations: Any
    default_stations: Stations = Stations.along(5)

    def initialize(self) -> None:
        self.options.declare("num_points", default=1, types=int, desc="designs or legs, treated independently")
        self.options.declare("over_legs", default=1, types=int, desc="legs that each point holds side by side")
        for name, default in {"stations": self.default_stations, **self.settings}.items():
            self.options.declare(name, default=default, recordable=False)
        if self.ruled:
            self.options.declare("full_rules", self.settings[self.ruled[0]], set_function=self._rule, recordable=False)

    def _rule(self, _: object, is_full: bool) -> bool:
        self.options.update(dict.fromkeys(self.ruled, is_full))
        return is_full

    def __getattr__(self, name: str) -> Any:
        if name == "stations" or name in self.settings or (name == "full_rules" and self.ruled):
            return self.options[name]
        raise AttributeError(f"{type(self).__name__} has no attribute or setting '{name}'")

    def equations(self, v: Inputs) -> Outputs:
        """The outputs by name. The piece's inputs are whatever this reads from `v`."""
        raise NotImplementedError

    def margins(self, v: Inputs) -> Margins:
        """What each usage stands for. It is asked once, of the final design, and `v` has the outputs too."""
        return {}

    def evaluate(self, v: Inputs, points: int) -> Outputs:
        """The outputs' values, for any number of points."""
        return self.equations(v)

    def _traced(self, v: Inputs) -> Outputs:
        return self.equations(v)

    def differentiated(self, v: Inputs) -> Outputs:
        """The outputs, or a balance's residuals, of variables that are `Dual`s."""
        return self._traced(self.bind(v))

    def variable(self, name: str) -> Variable:
        found = self.variables.get(name) or SHARED.get(name) or dict(self.bound.values()).get(name)
        if not found:
            raise LookupError(f"{type(self).__name__} uses '{name}', which is not among its variables")
        return replace(found, per="station", flat=False) if name in self.graded else found

    def rows(self, name: str) -> int:
        """Of a variable, in each point."""
        return 1 if name in self.once else self.options["over_legs"]

    def columns(self, name: str) -> int:
        per = self.variable(name).per
        return self.rows(name) * (per if isinstance(per, int) else self.stations.counts[per])

    def shape(self, name: str) -> tuple[int, ...]:
        points, rows, columns = self.options["num_points"], self.rows(name), self.columns(name)
        return (points * columns,) if self.variable(name).flat else (points * rows, columns // rows)

    def bind(self, v: Inputs) -> Inputs:
        """Give the settings that hold numbers of the case their present values."""
        for setting, binder in self.binders.items():
            vars(self)[setting] = binder(lambda number: getattr(v, self.bound[number.key][0]))
        return v

    @cached_property
    def interface(self) -> tuple[list[str], dict[str, dict[SparsityEntry, Value]]]:
        """The inputs, and what each output depends on, found by running the equations once."""
        read: dict[str, Dual] = {}
        piece = self

        class Tracer:
            def __getattr__(self, name: str) -> Dual:
                typical = np.full((1, piece.columns(name)), piece.variable(name).typical)
                return read.setdefault(name, Dual.seed(name, typical))

        with np.errstate(all="ignore"):
            outputs = self._traced(self.bind(Tracer()))
        if self.graded:
            self.graded |= {n for n, x in outputs.items() if self.columns(n) < np.size(plain(x)) == self.stations.count}
        return [name for name in read if name not in outputs], {
            name: value.derivatives if type(value) is Dual else {} for name, value in outputs.items()
        }

    def setup(self) -> None:
        vars(self).update({name: self.options[name] for name in ("stations", *self.settings)})  # for speed
        inputs, outputs = self.interface
        for name in [*inputs, *outputs]:
            variable, shape = self.variable(name), self.shape(name)
            value = self.initial[name].reshape(shape) if name in self.initial else variable.typical
            add = partial(self.add_output, tags=self.output_tags) if name in outputs else self.add_input
            add(name, value, shape=shape, units=variable.units, desc=variable.desc)
        self._points = self.options["num_points"]
        vars(self).pop("_layouts", None)
        self.blocks, columns = {}, {name: self.columns(name) for name in [*inputs, *outputs]}
        for output, taps in outputs.items():
            for name in dict.fromkeys(tap.name for tap in taps):
                block = JacobianBlock([tap for tap in taps if tap.name == name], columns[output], columns[name])
                self.declare_partials(output, name, **block.pattern(self._points))
                self.blocks[output, name] = block

    @cached_property
    def _layouts(self) -> list[dict[str, int | slice]]:
        """Where each input and each output lies in OpenMDAO's vector, which is quicker than asking it."""
        layouts = []
        for vector in self.get_nonlinear_vectors()[:2]:
            sizes = {name: value.size for name, value in vector.items()}
            ends = zip(sizes.items(), accumulate(sizes.values()), strict=True)
            layouts.append({name: end - 1 if size == 1 else slice(end - size, end) for (name, size), end in ends})
        return layouts

    def _read(self, *vectors: Vector, seed: Container[str] = ()) -> Inputs:
        """The inputs, and then a balance's outputs. Those in `seed` carry their derivatives."""
        points = self._points
        arrays: dict[str, Value] = {}
        for vector, layout in zip(vectors, self._layouts, strict=False):
            data = vector.asarray()
            arrays |= {n: data[at] if type(at) is int else data[at].reshape(points, -1) for n, at in layout.items()}
        if seed:
            arrays = {name: Dual.seed(name, array) if name in seed else array for name, array in arrays.items()}
        return self.bind(SimpleNamespace(**arrays))

    def _write(self, vector: Vector, results: Outputs) -> None:
        data = vector.asarray()
        for name, at in self._layouts[1].items():
            if name in self.held:
                continue
            if type(at) is int:
                data[at : at + 1] = results[name]
            else:
                data[at].reshape(self._points, -1)[:] = results[name]

    def write_partials(self, partials: Jacobian, *vectors: Vector, varied: Container[str] | None = None) -> None:
        """With respect to the variables that are `varied`, or to all."""
        varied = self._layouts[0] | self._layouts[1] if varied is None else varied
        results = self._traced(self._read(*vectors, seed=varied))
        for (output, name), block in self.blocks.items():
            if name in varied:
                partials[output, name] = (
                    0.0 if output in self.held else block.values(results[output].derivatives, self._points)
                )


def configure(
    component: om.ExplicitComponent | om.ImplicitComponent, offered: Mapping[str, object]
) -> dict[str, object]:
    """Set those of the offered options that a component has, and return them. `rules` gives its `ruled` settings."""
    options = dict(offered)
    if isinstance(rules := options.pop("rules", None), Rules):
        ruled = component.ruled if isinstance(component, Equations) else ()
        options = {"full_rules": rules.later_limits, **{name: getattr(rules, name) for name in ruled}, **options}
    accepted = {name: value for name, value in options.items() if name in component.options}
    component.options.update(accepted)
    return accepted


class Piece(Equations, om.ExplicitComponent):
    """An explicit component. Subclasses write `equations` in NumPy."""

    remembers = False
    """For a piece whose inputs seldom change: it keeps its last results."""
    _remembered: tuple[bytes, Outputs] = b"", {}

    def compute(self, inputs: Vector, outputs: Vector) -> None:
        if not self.remembers or auditing():
            self._write(outputs, self.equations(self._read(inputs)))
            return
        if (given := inputs.asarray().tobytes()) != self._remembered[0] or not given:
            self._remembered = given, {name: np.copy(x) for name, x in self.equations(self._read(inputs)).items()}
        self._write(outputs, self._remembered[1])

    def compute_partials(self, inputs: Vector, partials: Jacobian) -> None:
        self.write_partials(partials, inputs)


class Balance(Equations, om.ImplicitComponent):
    """An implicit component. Subclasses write `residuals`, by output, and `evaluate`, which makes them zero."""

    iterates = False
    """Whether `evaluate` only improves on the present outputs, which it then reads. It must lie in a loop."""

    resumes = False
    """Whether it reads them only as a first guess, and converges by itself."""

    @property
    def reads_its_outputs(self) -> bool:
        return self.iterates or self.resumes

    def apply_nonlinear(self, inputs: Vector, outputs: Vector, residuals: Vector) -> None:
        self._write(residuals, self.residuals(self._read(inputs, outputs)))

    def linearize(self, inputs: Vector, outputs: Vector, partials: Jacobian) -> None:
        self.write_partials(partials, inputs, outputs)

    def solve_nonlinear(self, inputs: Vector, outputs: Vector) -> None:
        v = self._read(inputs, outputs) if self.reads_its_outputs else self._read(inputs)
        self._write(outputs, self.evaluate(v, self.options["num_points"]))

    def residuals(self, v: Inputs) -> Outputs:
        raise NotImplementedError

    def _traced(self, v: Inputs) -> Outputs:
        return self.residuals(v)


class March(Balance):
    """A quantity carried from station to station: x = constant + Σ factor × x at other stations.

    `equations` returns {name: (constant, [(stations, factor), ...])}. Written as a residual, the march keeps a
    banded Jacobian, where a running sum would fill a triangle.
    """

    def residuals(self, v: Inputs) -> Outputs:
        residuals = {}
        for name, (constant, links) in self.equations(v).items():
            x = getattr(v, name)
            residuals[name] = x - constant - sum(factor * take(x, others) for others, factor in links)
        return residuals

    def evaluate(self, v: Inputs, points: int) -> Outputs:
        marches = self.equations(v).items()
        return {name: solve_march(constant, links, (points, self.columns(name))) for name, (constant, links) in marches}


def solve_march(constant: Value, links: list[tuple[np.ndarray, Value]], shape: tuple[int, int]) -> Value:
    """All points at once, as one long system. A single link is to the next or the previous station."""
    if len(links) == 1 and (trace := primitives.trace_of(constant, links[0][1])):
        others, factor = links[0]
        return primitives.march(trace, constant, factor, shape, backward=others[-1] == len(others) - 1)
    right = np.empty(shape, np.result_type(constant, *(factor for _, factor in links)))
    right[:] = constant
    # One point that overflows would spoil all that follow it in the system, so it is solved as zeros and marked.
    spoilt = ~np.isfinite(sum((factor for _, factor in links), right)).all(axis=1, keepdims=True)
    if any_spoilt := spoilt.any():
        right, links = np.where(spoilt, 0, right), [(others, np.where(spoilt, 0, x)) for others, x in links]
    if len(links) == 1:
        others, factor = links[0]
        band, factor = np.zeros((*shape, 2), right.dtype), np.zeros(shape) - factor
        if forward := others[-1] < len(others) - 1:
            band[:, :-1, 1] = factor[:, 1:]
        else:
            band[:, 1:, 0] = factor[:, :-1]
        triangular_solve = lapack.ztbtrs if np.iscomplexobj(right) else lapack.dtbtrs
        solution, _ = triangular_solve(band.reshape(-1, 2).T, right.ravel(), uplo="L" if forward else "U", diag="U")
    else:
        index, matrix = np.arange(right.size).reshape(shape), sparse.eye_array(right.size, format="csc")
        for others, factor in links:
            entries = np.broadcast_to(factor, shape).ravel(), (index.ravel(), index[:, others].ravel())
            matrix = matrix - sparse.csc_array(entries, matrix.shape)
        solution = spsolve(matrix, right.ravel())
    return np.where(spoilt, np.nan, solution.reshape(shape)) if any_spoilt else solution.reshape(shape)
