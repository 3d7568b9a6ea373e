"""The solvers' inner loops, compiled. `tape.compiling.compiled` loads this module, if there is a Numba."""

from functools import partial

import numpy as np
from numba import njit, typeof

from coolpanel.numerics import anderson, elimination

_compiled = partial(njit, cache=True, error_model="numpy")
_INDICES = "uint32[::1]"  # unsigned, which spares each a test for being negative
_ROW, _ROWS, _FLAGS = "float64[::1]", "float64[:, ::1]", "boolean[::1]"
_PATTERN = f"UniTuple({_INDICES}, 3)"

filled = _compiled(f"({_INDICES}, {_INDICES}, {_INDICES})")(elimination.filled)
factorise = _compiled(f"({_INDICES}, {_PATTERN}, {_ROW}, {_INDICES}, {_ROW}, float64)")(elimination.factorise)
solve = _compiled(f"({_INDICES}, {_PATTERN}, {_ROW}, {_ROWS}, {_FLAGS}, boolean)")(elimination.solve)

_history = anderson.begun(np.ones((2, 2)), np.ones(2, np.int64), np.ones(2), 2, 1.0)
_arguments = _history, np.ones(2, np.int64), _history.guess, _history.guess, 1, _history.error
# Sums that may be taken in any order can be taken several terms at once.
advance = _compiled(tuple(map(typeof, _arguments)), fastmath={"reassoc"})(anderson.advance_in_loops)
