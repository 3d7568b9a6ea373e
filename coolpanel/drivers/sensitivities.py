"""How the optimum moves with each number of its case: the derivative of the Lagrangian, with the design held still."""

from collections.abc import Mapping, Sequence

import numpy as np

from coolpanel.components.goals import OBJECTIVE_SCALE, USAGE_OFFSET
from coolpanel.drivers.searching.search import ACTIVE, Designs, Search

_NEGLIGIBLE = 1e-9


def lagrange_weights(multipliers: np.ndarray) -> np.ndarray:
    """From an `Optimality`'s multipliers, what each excess weighs against the objective's logarithm."""
    return multipliers * (1 + USAGE_OFFSET)


def lagrangian_derivatives(
    designs: Designs, of: Sequence[str], weights: np.ndarray, moves: Mapping[str, np.ndarray] = {}
) -> tuple[dict[str, float], np.ndarray]:
    """Of a weighted sum over all the designs: in the logarithm of each number, and in the first's scaled sizes.

    `moves` gives an input's own derivative in that logarithm, where that is not simply its value.
    """
    model = designs.model
    sized = {key for scale in model.free.values() for key in (scale.key, *scale.keys)}
    numbers = {key: name for key, name in model.numbers.items() if key not in sized and name not in model.free}
    derivatives = model.weighted_derivatives(of, weights, [*numbers.values(), *designs.variables])
    in_numbers = {
        key: float((slope * moves.get(key, model.value(name).reshape(slope.shape))).sum())
        for (key, name), slope in zip(numbers.items(), derivatives, strict=False)
    }
    return in_numbers, np.concatenate([[], *(slope[0] for slope in derivatives[len(numbers) :])])


def in_bounds(search: Search, slopes: np.ndarray) -> dict[str, float]:
    """From the Lagrangian's derivatives in the scaled sizes, those in the logarithm of each bound that holds one."""
    found: dict[str, float] = {}
    design = iter(zip(search.design, search.lower, search.upper, slopes, strict=True))
    for scale in search.model.free.values():
        for key, is_logarithm, (scaled, lower, upper, slope) in zip(
            scale.keys, scale.logarithmic, design, strict=False
        ):
            bound = lower if slope > 0 else upper
            if abs(scaled - bound) < ACTIVE and (is_logarithm or bound):
                name = (scale.key or key) + ("" if lower == upper else ".min" if slope > 0 else ".max")
                found[name] = found.get(name, 0.0) + slope * (1.0 if is_logarithm else scaled)
    return found


def ranked(*parts: Mapping[str, float]) -> dict[str, float]:
    """The sum of the parts, largest first."""
    total = {key: sum(part.get(key, 0.0) for part in parts) for key in dict.fromkeys(k for each in parts for k in each)}
    finite = {key: x if abs(x) > _NEGLIGIBLE else 0.0 for key, x in total.items() if np.isfinite(x)}
    return dict(sorted(finite.items(), key=lambda item: -abs(item[1])))


def sensitivities(search: Search, multipliers: np.ndarray) -> dict[str, float]:
    """At the design last analysed: the per cent by which the objective moves for one per cent more of each number."""
    of, weights = ["objective", *search.constraints], np.r_[1 / OBJECTIVE_SCALE, lagrange_weights(multipliers)]
    in_numbers, in_sizes = lagrangian_derivatives(search, of, weights[None])
    return ranked(in_numbers, in_bounds(search, in_sizes))
