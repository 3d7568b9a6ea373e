"""A test article: one design, whose sensors follow a factor on each of some keys."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from coolpanel.components.names import scaled
from coolpanel.drivers.uncertainty.varied import Varied
from coolpanel.errors import InputError
from coolpanel.groups.concept import Concept
from coolpanel.inputs.sections.uncertainty import Scatter, resolve

WIDEST = 100.0  # the most that a factor may be, or its reciprocal


def _scatters(case: Concept, keys: Sequence[str]) -> list[Scatter]:
    """Of 100 % each, so that a draw is the factor less one."""
    found, mistakes = list[Scatter](), []
    for key in keys:
        try:
            found.append(resolve(case, key, "100 %"))
        except ValueError as error:
            mistakes.append(f"--fit {key}: {str(error).replace('scatter', 'be fitted').rstrip('.')}.")
    for index, each in enumerate(found):
        if same := [other.key for other in found[:index] if set(other.keys) & set(each.keys)]:
            mistakes.append(f"--fit {each.key}: the factor on {same[0]} moves this already.")
    if mistakes:
        raise InputError(*mistakes)
    return found


class Article(Varied):
    """`design` gives the sizes that the case leaves free. Its variables are the logarithms of the factors."""

    def __init__(self, case: Concept, keys: Sequence[str], design: Mapping[str, Any]) -> None:
        super().__init__(case, 1, _scatters(case, keys))
        self.fitted = [each.key for each in self.scatters]
        if mistakes := [f"--fit {key}: {why}." for key, why in zip(self.fitted, map(self._fault, self.moves)) if why]:  # noqa: B905
            raise InputError(*mistakes)
        self.missed = self.take_sizes(design)
        """The free sizes that `design` did not give."""
        free = self.model.free
        self.sizes = {name: scale.size(self.model.value(scaled(name))).copy() for name, scale in free.items()}
        self._sizes = self.sizes_in(self.sizes.__getitem__)
        self._sensed = [self.model.plan.sensors[name] for name in case.sensors or ()]

    def _fault(self, moved: np.ndarray) -> str:
        if moved[: len(self.keys)].any():
            return "this size is free, so no factor on it could be kept. Give it the value that it was built to"
        if not moved.any():
            return "this case gives it no value that its model reads. Give it a first guess"
        return "" if self.typical[moved].any() else "it is zero, so a factor does nothing. Give it a first guess"

    def bounds(self) -> tuple[np.ndarray, np.ndarray]:
        """As far as a case file could give each key."""
        ranges = []
        for moved in self.moves & (self.typical != 0):
            ends = np.sort([self.least[moved] / self.typical[moved], self.most[moved] / self.typical[moved]], axis=0)
            ranges.append((max(ends[0].max(), 1 / WIDEST), min(ends[1].min(), WIDEST)))
        lower, upper = np.log(ranges).T
        return lower + 1e-9, upper - 1e-9

    def readings(self, logarithms: np.ndarray) -> np.ndarray:
        """As (points, sensors), with NaN where the model has no answer."""
        self._multipliers = np.exp(logarithms)
        self.run_draws(self._sizes, self._multipliers[None] - 1)
        found = self.rows(self._sensed).reshape(len(self._sensed), -1).T
        if self.error or not (self.model.converged.all() and np.isfinite(found).all()):
            self.model.forget_solution()
            return np.full(found.shape, np.nan)
        return found

    def derivatives(self) -> tuple[np.ndarray, np.ndarray]:
        """Of the last readings, as (points, sensors, variables): in the free sizes' logarithms, and in the factors'."""
        by_size, by_draw = (each[0] for each in self.derivatives_of(self._sensed))
        shape = len(self._sensed), self.model.plan.points
        by_size, by_factor = (
            x.reshape(*shape, x.shape[-1]) for x in (by_size * self._sizes, by_draw * self._multipliers)
        )
        return by_size.swapaxes(0, 1), by_factor.swapaxes(0, 1)
