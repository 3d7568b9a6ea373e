"""A loop that runs until it has converged, in a form that a tape can hold."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from coolpanel.numerics.dual import Value
from coolpanel.tape import primitives


def iterated(step: Callable[..., Sequence[Any]], start: Sequence[Value], most: int) -> Sequence[Any]:
    """`step` takes the state. It returns where that has yet to settle, the next state, and whatever else it likes.

    This returns all but the first of those, from the last step. No part of the state may outgrow its first shape.
    """
    if trace := primitives.trace_of(*start):
        return primitives.repeat(trace, step, start, most)
    found = start
    for _ in range(most):
        unsettled, *found = step(*found[: len(start)])
        if not np.any(unsettled):
            break
    return found
