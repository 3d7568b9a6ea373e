"""A search that takes over the model of an earlier one, where their cases differ only in their numbers."""

from typing import Any, NamedTuple

import numpy as np

from coolpanel import om
from coolpanel.drivers.searching.search import Search
from coolpanel.groups.assembly import adapter
from coolpanel.groups.assembly.members import forget_interfaces
from coolpanel.groups.assembly.model import Model, finally_set_up, set_up
from coolpanel.groups.concept import Concept

_MOST_KEPT, _LARGEST_KEPT = 2, 300_000  # models, and the values of each


class _SetUp(NamedTuple):
    problem: om.Problem
    outputs: np.ndarray  # before it first ran


_kept: dict[bytes, _SetUp] = {}


class RepeatedSearch(Search):
    """It saves OpenMDAO's set-up and the tracing, which are most of a small search, and gives the very same result."""

    def _set_up(self, case: Concept, count: int, **options: Any) -> om.Problem:
        model = Model(case, count)
        self._signature = model.signature() if adapter.is_usable() else None
        if self._signature and (earlier := _kept.pop(self._signature, None)):
            self._as_set_up = earlier
            _outputs(earlier.problem)[:] = earlier.outputs
            earlier.problem.model.become(model)
        else:
            problem = finally_set_up(set_up(model, **options))
            self._as_set_up = _SetUp(problem, _outputs(problem).copy())
        return self._as_set_up.problem

    def put_by(self) -> None:
        """Leave the model to a later search. This one may not be used again."""
        if self._signature and self.values_per_design <= _LARGEST_KEPT:
            self.model.watchers = []
            _kept[self._signature] = self._as_set_up
            for signature in list(_kept)[:-_MOST_KEPT]:
                _kept.pop(signature, None)


def forget() -> None:
    """Drop all that is kept of earlier models."""
    _kept.clear()
    forget_interfaces()


def _outputs(problem: om.Problem) -> np.ndarray:
    return problem.model.get_nonlinear_vectors()[1].asarray()
