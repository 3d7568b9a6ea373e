"""SLSQP on many limits, of which it is shown few."""

import numpy as np
import pytest
from scipy.optimize import linprog

from coolpanel.drivers.searching import sqp


@pytest.mark.parametrize("seed", range(3))
def test_screened_limits_give_the_optimum_of_them_all(seed, monkeypatch):
    """The furthest point in one direction, within 5,000 planes around a ball."""
    random, shown, minimize, last = np.random.default_rng(seed), [], sqp.minimize, []
    planes, direction = random.normal(size=(5000, 6)), random.normal(size=6)
    planes /= np.linalg.norm(planes, axis=1, keepdims=True)

    def watched(*arguments, constraints, **options):
        shown.append(len(constraints["fun"](arguments[1])))
        return minimize(*arguments, constraints=constraints, **options)

    def values(point):
        last[:] = point
        return np.r_[direction @ point, planes @ point - 1]

    monkeypatch.setattr(sqp, "minimize", watched)
    bounds = np.full(6, -5.0), np.full(6, 5.0)
    assert sqp.minimise(values, lambda: np.vstack([direction, planes]), np.zeros(6), bounds, 1e-9, 100)
    assert shown[0] < 300
    assert last == pytest.approx(linprog(direction, planes, np.ones(5000), bounds=(-5, 5)).x, abs=1e-6)
