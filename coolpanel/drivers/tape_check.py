"""Whether the tapes that guided a search say what the components themselves do."""

import numpy as np

from coolpanel.drivers.searching.search import Search

_SAME = 1e-6  # in the objective and in each excess, which are logarithms. The loops converge to 1e-10.


def disagreement(search: Search) -> str | None:
    """A warning, if they do not at the design that the components last analysed. The model is left as it was."""
    model, names = search.model, ["objective", *search.constraints]
    if not (search.is_finite and model.converged.all()):
        return None
    expected = search.rows(names)[0]
    with search.aside():
        model.forget_solution()  # as it did for the components; a warm start may stop short, or on another state
        search.run()
        error = np.nan_to_num(abs(search.rows(names)[0] - expected), nan=np.inf)
    if error.max() <= _SAME:
        return None
    where = ["the objective", *search.limit_of_row][error.argmax()]
    return (
        f"The compiled tape and the components differ by {error.max():.1e} in {where}, so the search was done again "
        "without the tape. This result stands, but the difference is a bug in coolpanel or a plug-in: please report it."
    )
