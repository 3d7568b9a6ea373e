"""Banded systems, as Python runs them and compiled, against SciPy."""

import numpy as np
import pytest
from scipy.sparse import dia_array

from coolpanel.numerics import banded, stepping_kernels


@pytest.mark.parametrize("solve", [banded.solve, stepping_kernels.solve], ids=["Python", "compiled"])
@pytest.mark.parametrize("width", [1, 4])
def test_each_system_is_solved_and_one_without_numbers_spoils_no_other(solve, width):
    random, rows, offsets = np.random.default_rng(width), 9, np.arange(-width, width + 1)
    bands, right = random.uniform(-1, 1, (2, rows, len(offsets), 3)), random.normal(size=(2, rows, 3))
    bands[:, :, width] += 2 * width
    bands[1, 4, width, 2] = np.nan
    found = right.copy()
    solve(bands.copy(), found)
    for now, system in [(0, 0), (0, 2), (1, 1)]:
        matrix = dia_array((bands[now, :, :, system].T, -offsets), (rows, rows)).T
        assert matrix @ found[now, :, system] == pytest.approx(right[now, :, system], rel=1e-12)
    assert np.isnan(found[1, :, 2]).all()
