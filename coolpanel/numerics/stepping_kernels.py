"""`banded`, compiled. It is apart from the other `kernels` since only a flight in time need load it."""

import numpy as np
from numba import njit, typeof
from numba.extending import register_jitable

from coolpanel.numerics import banded

for _called in (banded.factorise, banded.substitute):
    register_jitable(error_model="numpy")(_called)

solve, step_through = (njit(cache=True, error_model="numpy")(each) for each in (banded.solve, banded.step_through))

# Real numbers are compiled for here, where a terminal is told of it. A complex step compiles its own when it comes.
_bands, _nodes, _stations, _indices = np.ones((2, 2, 2, 2)), np.ones((2, 2, 2)), np.ones((2, 2)), np.arange(2)
_store, _march = banded.Store(_bands, *[_nodes] * 5), banded.March(_bands, *[_stations] * 4, *[_indices] * 3)
solve.compile((typeof(_bands), typeof(_nodes)))
step_through.compile(tuple(map(typeof, (_store, _march, _stations, _nodes, _nodes, _stations, _stations))))
