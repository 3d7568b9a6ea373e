"""A guard on a group's inputs, which no reader of a case has seen."""

from collections.abc import Mapping
from functools import partial

import numpy as np
from openmdao.vectors.vector import Vector

from coolpanel import om
from coolpanel.components.case_inputs import CaseInput
from coolpanel.groups.concept import Concept
from coolpanel.inputs.ranges import allows, furthest
from coolpanel.inputs.sections.uncertainty import kind_of

_SLACK = 1e-5  # of a number's usual size: room for a finite difference or a rounded bound


class Ranges:
    """Called with a component's inputs, it raises AnalysisError for a value that a case file would be refused for."""

    def __init__(self, case: Concept, sources: Mapping[str, CaseInput]) -> None:
        self.case, self.sources = case, sources
        self._known: dict[str, tuple[float, float]] = {}

    def __call__(self, inputs: Vector) -> None:
        for key, source in self.sources.items():
            values = inputs[source.name].real
            if source.values.min() <= values.min() and values.max() <= source.values.max():
                continue
            least, most = self._known.get(key) or self._known.setdefault(key, self._range(key, source))
            slack = _SLACK * (abs(source.values).max() or abs(source.variable.typical))
            if (wrong := ~((least - slack <= values) & (values <= most + slack))).any():
                units = source.variable.units.replace("unitless", "")
                raise om.AnalysisError(
                    f"{source.name}: {values[wrong][0]:g} {units} is outside the range of {key}, "
                    f"which is {least:.3g} to {most:.3g}."
                )

    def _range(self, key: str, source: CaseInput) -> tuple[float, float]:
        is_allowed, given = partial(allows, kind_of(self.case, key)), float(source.values.max())
        if not is_allowed(given):  # its key takes more than a lone number
            return -np.inf, np.inf
        reach = abs(given) or abs(source.variable.typical) or 1.0
        least, most = (furthest(is_allowed, given, given + way * 1e9 * reach) for way in (-1, 1))
        return least * (abs(least) > 1e-8 * reach), most
