"""Rounded corners."""

import numpy as np
import pytest

from coolpanel.numerics.smooth import rounded_peak


def test_a_rounded_peak_is_exact_away_from_a_tie_and_has_no_kink_at_one():
    gaps = np.linspace(-0.1, 0.1, 401)
    rows = np.c_[800 + gaps, np.full(401, 700.0), np.full(401, 800.0)]
    found, derivative = (
        rounded_peak(rows, 0.05)[:, 0],
        rounded_peak(rows + np.array([1e-30j, 0, 0]), 0.05)[:, 0].imag / 1e-30,
    )
    assert found[abs(gaps) > 0.051] == pytest.approx(rows.max(axis=1)[abs(gaps) > 0.051], rel=1e-14)
    assert (found - rows.max(axis=1)).max() == pytest.approx(0.05 / 4)
    assert derivative == pytest.approx(np.gradient(found, gaps), abs=2e-3)


@pytest.mark.parametrize("count", [3, 5, 40])
def test_any_number_of_columns_may_tie_without_a_kink(count):
    rng = np.random.default_rng(count)
    along, direction = np.linspace(-0.1, 0.1, 2001), rng.normal(size=count)
    rows = 800 + rng.normal(0, 0.005, count) + along[:, None] * direction
    found, derivative = rounded_peak(rows, 0.05)[:, 0], rounded_peak(rows + 1e-30j * direction, 0.05)[:, 0].imag / 1e-30
    assert derivative[1:-1] == pytest.approx(np.gradient(found, along)[1:-1], abs=0.01)
    assert abs(np.diff(derivative)).max() < 0.1
    assert 0 <= (found - rows.max(axis=1)).min() <= (found - rows.max(axis=1)).max() < 0.05 / 2
