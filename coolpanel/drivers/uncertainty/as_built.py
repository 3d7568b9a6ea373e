"""Many copies of one finished design, each with its own draw of the numbers that scatter."""

from functools import cached_property

import numpy as np

from coolpanel.drivers.uncertainty.varied import Varied
from coolpanel.errors import InputError
from coolpanel.groups.concept import Concept
from coolpanel.inputs.sections.uncertainty import Scatter

_NOISE = 1e-6  # in an excess: the flow's stability is a difference, and magnifies what the loops leave unconverged
_SETS_THE_FLOW = "coolant.outlet_temperature"


def _with_flow_as_a_size(case: Concept) -> Concept:
    """A flow that was designed to give an outlet temperature does not follow the heat once the panel is built.

    In time it varies from instant to instant, which takes a controller, and that would follow the heat.
    """
    if getattr(getattr(case, "coolant", None), "outlet_temperature", None) is None or case.timeline():
        return case
    return case.without(_SETS_THE_FLOW).choose(case.picks.values())


class AsBuilt(Varied):
    """A draw is a row of independent standard normal variables, one for each of `scatters`."""

    def __init__(self, case: Concept, count: int) -> None:
        self.case = case
        super().__init__(_with_flow_as_a_size(case), count, case.uncertainty.scatters(case) if case.uncertainty else [])
        if refused := [each.key for each in self.idle if not each.is_property and not case.picks]:
            raise InputError(*(f"uncertainty.scatter.{key}: {self._why_idle(key)}." for key in refused))
        self._mixing = np.eye(len(self.scatters))
        if case.uncertainty and case.uncertainty.correlations:
            # The symmetric root leaves each variable of a draw as like its own scatter as it can be.
            variances, axes = np.linalg.eigh(case.uncertainty.correlation_matrix(case, self.scatters))
            self._mixing = axes * np.sqrt(np.maximum(variances, 0.0)) @ axes.T
            self._relative, self._absolute = self._mixing @ self._relative, self._mixing @ self._absolute
        failures = {name for name, limit in self.model.plan.limits.items() if not limit.is_proportion}
        self.is_failure = np.isin(self.limit_of_row, list(failures))
        """For each excess, whether to break it is to fail. A rule of proportion only guides the drawing."""

    def _why_idle(self, key: str) -> str:
        if key == _SETS_THE_FLOW:
            return "it only sets the flow, which stays as designed. Scatter coolant.flow instead"
        return "this case gives it no value that its model reads, so there is nothing to scatter"

    def excesses(self, sizes: np.ndarray, draws: np.ndarray) -> np.ndarray:
        """A row for each draw. `sound` then says which converged."""
        self.run_draws(sizes, draws)
        found = self.rows(self.constraints)
        self.sound = self.model.converged & np.isfinite(found).all(axis=1)
        if self.error and self.count > 1:  # it does not say which of them is at fault
            for index, draw in enumerate(draws):
                (found[index],), (self.sound[index],) = self._alone.excesses(sizes, draw[None]), self._alone.sound
        return found

    def unfelt(self, sizes: np.ndarray) -> list[Scatter]:
        """The scatters that move no limit, three deviations either way."""
        count = len(self.scatters)
        draws = np.r_[np.zeros((1, count)), 3 * np.eye(count), -3 * np.eye(count)] @ np.linalg.pinv(self._mixing)
        padded = np.resize(draws, (-(-len(draws) // self.count), self.count, count))
        found = np.concatenate([self.excesses(sizes, batch).copy() for batch in padded])[: len(draws)]
        is_same = np.isclose(found[1:], found[0], rtol=0, atol=_NOISE).all(axis=1).reshape(2, count).all(axis=0)
        return [each for each, same in zip(self.scatters, is_same, strict=True) if same]

    @cached_property
    def _alone(self) -> "AsBuilt":
        return AsBuilt(self.case, 1)

    def derivatives(self) -> tuple[np.ndarray, np.ndarray]:
        """Of the last excesses, as (draws, rows, columns): in the sizes as designed, and in the draw."""
        return self.derivatives_of(self.constraints)
