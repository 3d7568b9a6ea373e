"""The local solver on thousands of limits, of which its subproblem holds few."""

import numpy as np
import pytest
from scipy.optimize import linprog, minimize

from coolpanel.drivers.searching import many_limits, sqp

BOUNDS = np.full(6, -5.0), np.full(6, 5.0)


def solved(values, jacobian, start, bounds=BOUNDS):
    """Whether it arrived, and every point that it tried."""
    tried = []

    def watched(point):
        tried.append(point.copy())
        return values(point)

    return sqp.minimise(watched, lambda: jacobian(tried[-1]), np.array(start, float), bounds, 1e-9, 100), tried


@pytest.mark.parametrize("seed", range(3))
def test_a_few_of_the_limits_give_the_optimum_of_them_all(seed, monkeypatch):
    """The furthest point in one direction, within 5,000 planes around a ball."""
    random, shown, solve = np.random.default_rng(seed), [], many_limits.daqp.solve
    planes, direction = random.normal(size=(5000, 6)), random.normal(size=6)
    planes /= np.linalg.norm(planes, axis=1, keepdims=True)

    def watched(hessian, gradient, normals, *sides, **options):
        shown.append(len(normals))
        return solve(hessian, gradient, normals, *sides, **options)

    monkeypatch.setattr(many_limits.daqp, "solve", watched)
    arrived, tried = solved(
        lambda x: np.r_[direction @ x, planes @ x - 1], lambda x: np.vstack([direction, planes]), np.zeros(6)
    )
    assert arrived and max(shown) < 300
    assert tried[-1] == pytest.approx(linprog(direction, planes, np.ones(5000), bounds=(-5, 5)).x, abs=1e-6)


def test_a_step_is_that_of_the_whole_quadratic_problem():
    random = np.random.default_rng(0)
    root, jacobian, limits = random.normal(size=(6, 6)), random.normal(size=(301, 6)), -random.random(300)
    hessian, box = root @ root.T + 0.1 * np.eye(6), np.array([[-0.01] * 6, [1.0] * 6])
    step = many_limits.Subproblem(hessian, jacobian).step(limits, box)
    whole = minimize(
        lambda x: jacobian[0] @ x + x @ hessian @ x / 2,
        np.zeros(6),
        bounds=box.T,
        constraints={"type": "ineq", "fun": lambda x: -limits - jacobian[1:] @ x},
        method="SLSQP",
        tol=1e-14,
    )
    assert step.move == pytest.approx(whole.x, abs=1e-7) and step.change == pytest.approx(whole.fun, abs=1e-9)
    inside = step.move > box[0] + 1e-9
    balance = jacobian[0] + hessian @ step.move + step.multipliers @ jacobian[1 + step.rows]
    assert len(step.rows) and balance[inside] == pytest.approx(0, abs=1e-8)


def balls(radius):
    """The least x + y within 3,000 nearly coincident balls, whose centres run from x = -1 to 1."""
    centres = np.outer(np.linspace(-1, 1, 3000), np.eye(6)[0])
    goal = 100 * np.r_[0.1, 1, 0, 0, 0, 0]
    return (
        lambda x: np.r_[goal @ x, ((x - centres) ** 2).sum(axis=1) / radius**2 - 1],
        lambda x: np.vstack([goal, 2 * (x - centres) / radius**2]),
    )


@pytest.mark.parametrize("start", [np.zeros(6), np.full(6, 4.0), [-5, 5, 0, 1, -2, 3]])
def test_curved_limits_are_met_from_inside_and_from_far_outside(start):
    """The two outermost balls meet in a circle of radius √(r² − 1)."""
    arrived, tried = solved(*balls(2.0), start)
    assert arrived and len(tried) < 60
    assert tried[-1] == pytest.approx([0, -np.sqrt(3), 0, 0, 0, 0], abs=1e-4)


def test_it_arrives_although_its_steps_are_refused_for_a_curvature_that_it_has_not_met():
    """The balls curve in four directions in which the first steps hardly move."""
    starts = np.random.default_rng(0).uniform(3, 5, (12, 6))
    assert all(arrived and len(tried) < 30 for arrived, tried in (solved(*balls(2.0), start) for start in starts))


def test_limits_that_no_point_meets_end_it_near_the_least_violation():
    values, jacobian = balls(0.5)
    arrived, tried = solved(values, jacobian, np.full(6, 2.0))
    assert not arrived and len(tried) < 60
    assert values(tried[-1])[1:].max() == pytest.approx(values(np.zeros(6))[1:].max(), rel=0.1)


def test_it_steps_back_from_a_point_at_which_the_model_fails():
    values, jacobian = balls(2.0)
    arrived, tried = solved(lambda x: values(x) * (np.nan if x[1] < -1.8 else 1), jacobian, np.zeros(6))
    assert min(x[1] for x in tried) < -1.8
    assert arrived and tried[-1][1] == pytest.approx(-np.sqrt(3), abs=1e-5)


@pytest.mark.parametrize("slope", [0.3, 7.0, 100 / 3])
@pytest.mark.parametrize("start", [0.0, 1e-14])
def test_it_takes_no_step_that_is_only_rounding(slope, start):
    """Its bound holds it, and a limit that it hardly moves is just broken."""
    limits, jacobian = np.r_[5e-8, np.full(3000, -1.0)], np.r_[slope, 1e-3, np.zeros(3000)][:, None]
    tried = []

    def values(point):
        tried.append(point)
        return np.r_[slope * point, limits]

    many_limits.minimise(values, lambda _: jacobian, np.array([start]), np.array([[0.0, 1.0]]), 1e-9, 100)
    assert len(tried) == 1
