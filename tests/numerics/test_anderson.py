"""Anderson's step, as NumPy runs it and compiled."""

import numpy as np
import pytest

from coolpanel.numerics import anderson, kernels

SIZE = 3
both = pytest.mark.parametrize("advance", [anderson.advance, kernels.advance], ids=["NumPy", "compiled"])


def iterate(advance, mapping, guess, passes, share=1.0):
    """The last iterates, and every pass's errors."""
    history = anderson.begun(guess, np.array([0, 1, SIZE]), np.full(SIZE, share), depth=4, growth=100.0)
    current, errors = guess.copy(), np.empty((passes, len(guess)))
    with np.errstate(all="ignore"):
        for number in range(passes):
            advance(history, np.arange(len(guess)), current, mapping(current), number + 1, errors[number])
    return current, errors


@both
@pytest.mark.parametrize("share", [1.0, 0.3])
def test_a_linear_map_that_diverges_by_itself_is_solved_in_a_few_passes_more_than_its_size(advance, share):
    """As GMRES would solve it."""
    matrix, solution = np.array([[-1.4, 0.2, 0.0], [0.3, 0.9, 0.1], [0.0, -0.4, 0.5]]), np.array([300.0, 20.0, 50.0])
    found, _ = iterate(advance, lambda x: solution + (x - solution) @ matrix.T, 1.02 * solution[None], SIZE + 3, share)
    np.testing.assert_allclose(found[0], solution, rtol=1e-9)


@both
def test_a_point_without_numbers_starts_again_once_and_disturbs_no_other(advance):
    guess = np.array([[0.5], [np.nan], [1.0]]) * np.ones(SIZE)
    found, errors = iterate(advance, np.cos, guess, 12)
    np.testing.assert_allclose(found[[0, 2]], 0.7390851332151607)  # Dottie's number
    assert np.isinf(errors[0, 1]) and np.isnan(errors[1:, 1]).all()
    np.testing.assert_array_equal(found[0], iterate(advance, np.cos, guess[:1], 12)[0][0])


@pytest.mark.parametrize("share", [1.0, 0.3])
@pytest.mark.parametrize("first", [1, anderson.PATIENCE - 5])
def test_both_take_the_same_steps_as_points_retire_stray_and_run_out_of_patience(share, first):
    random, size = np.random.default_rng(0), 12
    guess, bounds = random.uniform(1, 2, (5, size)), np.array([0, 5, size])
    histories = [anderson.begun(guess, bounds, np.full(size, share), depth=4, growth=3.0) for _ in range(2)]
    for passes in range(first, first + 12):
        points = np.arange(5) if passes < first + 4 else np.array([0, 2, 3])
        current = guess[points] + 0.01 * random.normal(size=(len(points), size))
        mapped = current + 0.01 * random.normal(size=current.shape) * np.where(points == passes % 7, 50, 1)[:, None]
        mapped[1, 3] = np.nan if passes - first in (6, 7) else mapped[1, 3]
        steps, errors = np.array([current, current]), np.empty((2, len(points)))
        with np.errstate(all="ignore"):
            for advance, *own in zip([anderson.advance, kernels.advance], histories, steps, errors, strict=True):
                advance(own[0], points, own[1], mapped, passes, own[2])
        np.testing.assert_allclose(*steps, rtol=1e-10)
        np.testing.assert_allclose(*errors, rtol=1e-12)
