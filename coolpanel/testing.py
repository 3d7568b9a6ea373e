"""The checks that coolpanel's own components pass, for the tests of a plug-in. Each raises AssertionError."""

import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import openmdao.api as om
from scipy import sparse

from coolpanel.components.names import usage_of
from coolpanel.components.piece import Equations
from coolpanel.drivers.searching.search import Designs
from coolpanel.groups.assembly.inputs import written_numbers
from coolpanel.groups.assembly.members import interface
from coolpanel.groups.assembly.model import problem
from coolpanel.groups.concept import Concept
from coolpanel.inputs.ranges import allows
from coolpanel.inputs.sections.uncertainty import kind_of

if TYPE_CHECKING:
    from openmdao.core.system import System

TOLERANCE = 1e-8
_POINTS, _STEP = 3, 1e-5


def _require(condition: Any, message: str) -> None:
    if not np.all(condition):
        raise AssertionError(message)


def _alone(kind: type, points: int, options: Mapping[str, object], inputs: Mapping[str, np.ndarray]) -> om.Problem:
    alone = om.Problem(reports=False)
    alone.model.add_subsystem(kind.__name__, kind(num_points=points, **options), promotes=["*"])
    alone.setup(force_alloc_complex=True)
    for name, values in inputs.items():
        alone.set_val(name, values.reshape(alone.get_val(name).shape))
    alone.run_model()
    return alone


def check_variables(component: "System") -> None:
    """Every variable of a component that is set up has units and a description."""
    for name, meta in component.get_io_metadata(metadata_keys=["units", "desc"]).items():
        _require(meta["units"] is not None, f'{component.name}: {name} has no units; a plain number is "unitless"')
        _require(bool(meta["desc"]), f"{component.name}: {name} has no description")


def check_partials(analysed: om.Problem) -> None:
    """Every partial agrees with a complex step, where a problem was last run.

    Each error is weighed by its input, against the largest such term of the same output.
    """
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", om.DerivativesWarning)  # of declared partials that happen to be zero here
        found = analysed.check_partials(method="cs", out_stream=None)
    for path, pairs in found.items():
        errors: dict[tuple[str, str], float] = {}
        scales: dict[str, float] = {}
        for (of, wrt), pair in pairs.items():
            _require("uncovered_nz" not in pair, f"{path}: d({of})/d({wrt}) has terms outside its declared sparsity")
            exact, given = (_dense(pair[key]) if key in pair else 0.0 for key in ("J_fd", "J_fwd"))
            weight = abs(analysed.get_val(f"{path}.{wrt}")).max() or 1.0
            errors[of, wrt] = np.max(abs(given - exact) * weight)
            scales[of] = max(scales.get(of, 0.0), np.max(abs(exact) * weight))
        for (of, wrt), error in errors.items():
            floor = 1e-6 * abs(analysed.get_val(f"{path}.{of}")).max()
            message = f"{path}: d({of})/d({wrt}) differs from complex step by {error:.3g}, in terms of {scales[of]:.3g}"
            _require(error <= TOLERANCE * (scales[of] + floor), message)


def _dense(matrix: sparse.sparray) -> Any:
    matrix = matrix[0] if isinstance(matrix, list) else matrix
    return matrix.toarray() if sparse.issparse(matrix) else np.asarray(matrix)


def check_component(
    kind: type, ranges: Mapping[str, tuple[float, float]] | None = None, seed: int = 0, **options: object
) -> None:
    """Units, finiteness, independence of points and partials, at seeded random inputs.

    Each input is drawn within 30 % of its default, or from its range here, in logarithms. Give ranges that cross
    each change of regime. `options` go to the component.
    """
    random, ranges = np.random.default_rng(seed), ranges or {}
    variables, outputs = interface(component := kind(num_points=_POINTS, **options))
    _require(set(ranges) <= set(variables), f"{kind.__name__} has no input {', '.join(set(ranges) - set(variables))}")
    inputs = {}
    for name, variable in variables.items():
        low, high = ranges.get(name, (variable.typical / 1.3, variable.typical * 1.3))
        columns = int(variable.per) * (component.rows(name) if isinstance(component, Equations) else 1)
        inputs[name] = low * (high / low if low else 1.0) ** random.random((_POINTS, columns))
    together = _alone(kind, _POINTS, options, inputs)
    check_variables(getattr(together.model, kind.__name__))
    for name in outputs:
        _require(np.isfinite(together.get_val(name)), f"{kind.__name__}: {name} is not finite")
    for point in range(_POINTS):
        single = _alone(kind, 1, options, {name: values[point] for name, values in inputs.items()})
        for name in outputs:
            batched, alone = together.get_val(name).reshape(_POINTS, -1)[point], single.get_val(name).ravel()
            _require(
                abs(batched - alone) <= 1e-9 * abs(alone).max(), f"{kind.__name__}: {name} depends on other points"
            )
    check_partials(together)


def check_designs(case: Concept, count: int = 20, seed: int = 0) -> float:
    """Random designs inside a case's bounds give finite outputs and derivatives. Returns the share that converged."""
    designs, converged = Designs(case), 0
    for design in np.random.default_rng(seed).uniform(designs.lower, designs.upper, (count, len(designs.lower))):
        designs.analyze(design)
        complaint = f"is not finite at the scaled design {design}"
        for name in designs.model.variables:
            _require(np.isfinite(designs.model.value(name)), f"{name} {complaint}")
        _require(np.isfinite(designs.gradients()), f"a derivative {complaint}")
        converged += designs.model.converged[0]
    return converged / count


def check_case(case: Concept) -> None:
    """Units and partials of every component in a case's model, at its starting design, and `check_numbers`."""
    built = problem(case, complex_step=True)
    built.run_model()
    for component in built.model.system_iter(typ=om.ExplicitComponent | om.ImplicitComponent):
        if component.name != "_auto_ivc":
            check_variables(component)
    check_partials(built)
    check_numbers(case)


def _can_move(case: Concept, number: float) -> bool:
    """By a setting, either way."""
    key = getattr(number, "key", "")
    kind = kind_of(case, key) if number and ".turns." not in key else None
    return bool(kind) and all(allows(kind, number * (1 + step)) for step in (_STEP, -_STEP))


def check_numbers(case: Concept) -> None:
    """The model's derivatives in the case's numbers agree with those of the case read afresh with other numbers.

    They differ where `wire` does arithmetic on a number, which then no longer follows its input.
    """
    designs = Designs(case := case.first_choice())
    designs.run()
    model, plan, start = designs.model, designs.model.plan, designs.rows(designs.variables)
    reported = ["total_mass", *plan.outputs.values(), *map(usage_of, plan.limits)]
    usual, lone = designs.rows(reported)[0], [values[0] for values in written_numbers(case) if len(values) == 1]
    numbers = {x.key: x for x in lone if _can_move(case, x)}
    factors = dict(zip(numbers, np.random.default_rng(0).uniform(0.5, 1, len(numbers)), strict=True))

    def afresh(keys: list[str], step: float) -> Designs:
        moved = {key: f"{numbers[key] * (1 + step * factors[key])!r} {numbers[key].units}" for key in keys}
        other = Designs(case.changed(moved).choose(case.picks.values()))
        other.analyze(start)
        return other

    def agree(keys: list[str]) -> bool:
        ahead, behind = afresh(keys, _STEP), afresh(keys, -_STEP)
        if not np.allclose(ahead.model.plan.stations.place, plan.stations.place, rtol=0, atol=1e-3 * _STEP):
            return len(keys) == 1  # it places the stations, which no input moves
        inputs = {key: model.numbers[key] for key in keys if key in model.numbers}
        found = sum(
            model.derivatives(reported, [name])[0].sum(axis=1) * numbers[key] * factors[key]
            for key, name in inputs.items()
        )
        exact = (ahead.rows(reported)[0] - behind.rows(reported)[0]) / (2 * _STEP)
        return bool((abs(found - exact) <= 2e-3 * (abs(exact) + abs(usual)) + 1e-6).all())

    if not agree(list(numbers)):
        wrong = [key for key in numbers if not agree([key])]
        _require(not wrong, f"{', '.join(wrong)}: the model's derivatives are not those of the case read afresh")
