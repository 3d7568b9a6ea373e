"""The solver by blocks against a dense one."""

import numpy as np
import pytest
from scipy import sparse

from coolpanel.groups.assembly import factors as module
from coolpanel.groups.assembly.factors import Factors


@pytest.fixture(params=["compiled", "without Numba"])
def is_compiled(request, monkeypatch):
    if request.param != "compiled":
        monkeypatch.setattr(module, "compiled", lambda name: None)
    return request.param == "compiled"


def solved(factors, right, mode):
    factors.solve(solution := right.copy(), mode)
    return solution


@pytest.mark.parametrize("mode", ["fwd", "rev"])
@pytest.mark.parametrize("feedback", [0, 1, 12])
def test_a_shuffled_model_with_loops_and_repeated_entries(mode, feedback, is_compiled):
    random, size = np.random.default_rng(feedback), 60
    later, earlier = np.sort([random.choice(size, 2, replace=False) for _ in range(150)]).T[::-1]
    place, explicit = random.permutation(size), random.random(size) < (0.9 if feedback else 1.0)
    rows = np.r_[place[np.r_[later, later[:9], earlier[:feedback]]], np.arange(size)]
    columns = np.r_[place[np.r_[earlier, earlier[:9], later[:feedback]]], np.arange(size)]
    factors, right = None, random.normal(size=(size, 4)) * [1, 1, 0, 1]
    for _ in range(2):  # the second keeps the pattern and the order of the first
        values = np.r_[random.normal(0, 0.5, len(rows) - size), np.where(explicit, -1.0, 3.0)]
        matrix = sparse.coo_array((values, (rows, columns)), (size, size))
        factors = factors or Factors(matrix, explicit)
        factors.factorise(matrix)
        dense = matrix.toarray() if mode == "fwd" else matrix.toarray().T
        np.testing.assert_allclose(solved(factors, right, mode), np.linalg.solve(dense, right), rtol=1e-9, atol=1e-12)
        seeded, read = np.array([7, 3]), np.array([[5, 59, 0], [3, 3, 11]])
        expected = np.linalg.inv(dense)[:, seeded] @ right[:2]
        np.testing.assert_allclose(factors.answers(seeded, right[:2], read, mode), expected[read], atol=1e-11)
    assert (factors._spare is None) == is_compiled
    assert len(factors._bounds) > (2 if feedback else size)  # SciPy's cycles came in order


def test_a_part_of_a_loop_whose_gain_is_one_leaves_no_error(is_compiled):
    dense = np.array([[-1.0, 49.0, 0.3], [1 / 49, -1.0, 0.7], [0.2, 0.9, -1.0]])
    for order in ([0, 1, 2], [2, 0, 1], [1, 2, 0]):
        matrix = sparse.coo_array(dense[order][:, order])
        factors = Factors(matrix, np.ones(3, bool))
        factors.factorise(matrix)
        np.testing.assert_allclose(solved(factors, np.eye(3), "fwd"), np.linalg.inv(matrix.toarray()), atol=1e-10)
        assert (factors._spare is None) == is_compiled


@pytest.mark.parametrize("mode", ["fwd", "rev"])
def test_two_balances_that_each_settle_the_others_variable_are_pivoted(mode, is_compiled):
    dense = np.array([[-1.0, 0, 0, 0], [2.0, 0, 3.0, 0], [0, 5.0, 0, 0], [0, 1.0, 1.0, -1.0]])
    factors = Factors(matrix := sparse.coo_array(dense))
    factors.factorise(matrix)
    expected = np.linalg.inv(dense if mode == "fwd" else dense.T)
    np.testing.assert_allclose(solved(factors, np.eye(4), mode), expected, atol=1e-12)


def test_a_design_without_numbers_leaves_those_beside_it_alone():
    good = np.array([[-1.0, 0.5], [0.4, -1.0]])
    factors = Factors(matrix := sparse.block_diag([good * np.nan, good], format="coo"))
    factors.factorise(matrix)
    np.testing.assert_allclose(solved(factors, np.ones((4, 1)), "fwd")[2:, 0], np.linalg.solve(good, np.ones(2)))
