"""The staged solver against a dense one."""

import numpy as np
import pytest
from scipy import sparse

from coolpanel.groups.assembly.factors import Factors


def solved(factors, right, mode):
    factors.solve(solution := right.copy(), mode)
    return solution


@pytest.mark.parametrize("mode", ["fwd", "rev"])
@pytest.mark.parametrize("feedback", [0, 1, 12])
def test_a_shuffled_model_with_loops_and_repeated_entries(mode, feedback):
    random, size = np.random.default_rng(feedback), 60
    later, earlier = np.sort([random.choice(size, 2, replace=False) for _ in range(150)]).T[::-1]
    place, explicit = random.permutation(size), random.random(size) < (0.9 if feedback else 1.0)
    rows = np.r_[place[np.r_[later, later[:9], earlier[:feedback]]], np.arange(size)]
    columns = np.r_[place[np.r_[earlier, earlier[:9], later[:feedback]]], np.arange(size)]
    factors, right = None, random.normal(size=(size, 4)) * [1, 1, 0, 1]
    for _ in range(2):  # the second keeps the stages and the order of the first
        values = np.r_[random.normal(0, 0.5, len(rows) - size), np.where(explicit, -1.0, 3.0)]
        matrix = sparse.coo_array((values, (rows, columns)), (size, size))
        factors = factors or Factors(matrix, explicit)
        factors.factorise(matrix)
        dense = matrix.toarray() if mode == "fwd" else matrix.toarray().T
        np.testing.assert_allclose(solved(factors, right, mode), np.linalg.solve(dense, right), rtol=1e-9, atol=1e-12)
    assert len(factors.core) < size


def test_a_part_of_a_loop_whose_gain_is_one_leaves_no_error():
    dense = np.array([[-1.0, 49.0, 0.3], [1 / 49, -1.0, 0.7], [0.2, 0.9, -1.0]])
    for order in ([0, 1, 2], [2, 0, 1], [1, 2, 0]):
        matrix = sparse.coo_array(dense[order][:, order])
        factors = Factors(matrix, np.ones(3, bool))
        factors.factorise(matrix)
        np.testing.assert_allclose(solved(factors, np.eye(3), "fwd"), np.linalg.inv(matrix.toarray()), atol=1e-10)
