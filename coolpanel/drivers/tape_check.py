"""Whether the tapes that guided a search or a sampling say what the components themselves do."""

import numpy as np

from coolpanel.drivers.searching.search import Designs

_SAME = 1e-6  # in the objective and in each excess, which are logarithms. The loops converge to 1e-10.
_MOST = 0.9  # of a batch. A few of its designs may lie where rounding decides which steady state a loop finds.


def disagreement(designs: Designs, work: str = "search") -> str | None:
    """A warning, if they do not at the designs that the components last analysed. The model is left as it was."""
    model, names = designs.model, ["objective", *designs.constraints]
    expected = designs.rows(names)
    if not (is_sound := model.converged & np.isfinite(expected).all(axis=1)).any():
        return None
    with designs.aside():
        model.forget_solution()  # as it did for the components; a warm start may stop short, or on another state
        designs.run()
        errors = np.nan_to_num(abs(designs.rows(names) - expected)[is_sound], nan=np.inf)
    error = errors[errors.max(axis=1).argsort()[int(_MOST * len(errors))]]
    if error.max() <= _SAME:
        return None
    where = ["the objective", *designs.limit_of_row][error.argmax()]
    return (
        f"The compiled tape and the components differ by {error.max():.1e} in {where}, so the {work} was done again "
        "without the tape. This result stands, but the difference is a bug in coolpanel or a plug-in: please report it."
    )
