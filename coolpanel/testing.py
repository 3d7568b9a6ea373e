"""The checks that coolpanel's own components pass, for the tests of a plug-in. Each raises AssertionError."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import openmdao.api as om
from scipy import sparse

from coolpanel.drivers.searching.search import Designs
from coolpanel.groups.assembly.members import interface
from coolpanel.groups.assembly.model import problem
from coolpanel.groups.concept import Concept

TOLERANCE = 1e-8
_POINTS = 3


def _require(condition: Any, message: str) -> None:
    if not np.all(condition):
        raise AssertionError(message)


def _alone(kind: type, points: int, options: Mapping[str, Any], inputs: Mapping[str, np.ndarray]) -> om.Problem:
    alone = om.Problem(reports=False)
    alone.model.add_subsystem(kind.__name__, kind(num_points=points, **options), promotes=["*"])
    alone.setup(force_alloc_complex=True)
    for name, values in inputs.items():
        alone.set_val(name, values.reshape(alone.get_val(name).shape))
    alone.run_model()
    return alone


def check_variables(component: Any) -> None:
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


def _dense(matrix: Any) -> Any:
    matrix = matrix[0] if isinstance(matrix, list) else matrix
    return matrix.toarray() if sparse.issparse(matrix) else np.asarray(matrix)


def check_component(
    kind: type, ranges: Mapping[str, tuple[float, float]] | None = None, seed: int = 0, **options: Any
) -> None:
    """Units, finiteness, independence of points and partials, at seeded random inputs.

    Each input is drawn within 30 % of its default, or from its range here, in logarithms. Give ranges that cross
    each change of regime. `options` go to the component.
    """
    random, ranges = np.random.default_rng(seed), ranges or {}
    variables, outputs = interface(kind(num_points=_POINTS, **options))
    _require(set(ranges) <= set(variables), f"{kind.__name__} has no input {', '.join(set(ranges) - set(variables))}")
    inputs = {}
    for name, variable in variables.items():
        low, high = ranges.get(name, (variable.typical / 1.3, variable.typical * 1.3))
        inputs[name] = low * (high / low if low else 1.0) ** random.random((_POINTS, int(variable.per)))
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
    """Units and partials of every component in a case's model, at its starting design."""
    built = problem(case, complex_step=True)
    built.run_model()
    for component in built.model.system_iter(typ=om.ExplicitComponent | om.ImplicitComponent):
        if component.name != "_auto_ivc":
            check_variables(component)
    check_partials(built)
