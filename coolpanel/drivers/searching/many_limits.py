"""Sequential quadratic programming in a trust region, for the many thousands of limits of a mission or a flight.

SLSQP's time goes with the number of limits, and neighbouring instants give it rows so nearly alike that its subproblem
loses all precision. Here each step meets every linearised limit, though the subproblem holds only those that it needs.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

_FIRST_RADIUS, _LARGEST_RADIUS, _LEAST_RADIUS = 1.0, 2.0, 1e-7
_FLATTEST = 1e-3  # the least curvature of the Hessian's estimate
_MOST_SOFTENING = 0.3  # of that estimate, in one step
_FIRMNESS = 1e6  # the most that the multipliers add up to, before a step settles for easing the violation
_MET = 1e-9  # a linearised limit is kept to this
_FURTHEST = 0.5  # beyond the limits that a step may lead, unless it comes from further
_STUCK = 0.95  # of the violation: where a step would leave more, a search for the least violation does better
_NEGLIGIBLE = 1e-7  # a gain that is not worth another step, however short of an optimum
_SLACK = 0.01  # a limit that has so much to spare is left out of the next round
_MOST_ROUNDS = 50  # of adding limits to one subproblem


class Step(NamedTuple):
    move: np.ndarray
    change: float  # of the objective, as the quadratic model has it
    violation: float  # the most by which it leaves a linearised limit broken
    falls_short: bool  # no step within the box meets them all
    rows: np.ndarray  # the limits that bind it
    multipliers: np.ndarray


def _least_distance(normals: np.ndarray, room: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The shortest z with normals @ z <= room, and its multipliers: Lawson and Hanson's dual, scaled to unit size."""
    lengths = np.linalg.norm(normals, axis=1) + 1e-300
    reach = max((-room / lengths).max(), 1e-12)
    system = -np.vstack([normals.T, room / reach]) / lengths
    target = np.eye(len(system))[-1]
    weights = nnls(system, target, maxiter=100 * len(room))[0]
    residual = system @ weights - target
    scale = reach / (residual @ residual + 1e-300)
    return scale * residual[:-1], scale * weights / lengths


def quadratic_step(
    hessian: np.ndarray, jacobian: np.ndarray, limits: np.ndarray, box: np.ndarray, rows: np.ndarray
) -> Step:
    """Within the box, starting from the limits in `rows`. The objective's gradient is the Jacobian's first row.

    One more unknown eases all the limits together, at so high a price that it stays near zero if it can.
    """
    curvatures, axes = np.linalg.eigh(hessian)
    shape = axes / np.sqrt(np.maximum(curvatures, _FLATTEST))  # from the unknowns, in which the model is a sphere
    newton, slopes = -shape @ (jacobian[0] @ shape), jacobian[1:]
    easing = np.sqrt(max(limits.max(), 0.0) / _FIRMNESS)
    sides, margins = np.c_[np.r_[-shape, shape], np.zeros(2 * len(shape))], np.r_[newton - box[0], box[1] - newton]
    width = -(-len(limits) // (2 * len(shape) + 50))
    for _ in range(_MOST_ROUNDS):
        normals = np.r_[np.c_[slopes[rows] @ shape, np.full(len(rows), -easing)], sides]
        found, multipliers = _least_distance(normals, np.r_[-limits[rows] - slopes[rows] @ newton, margins])
        move = np.clip(newton + shape @ found[:-1], *box)
        reached, held = limits + slopes @ move, rows
        # Neighbours are alike, so the worst of each run of them speaks for the rest.
        runs = np.pad(reached, (0, -len(limits) % width), constant_values=-np.inf).reshape(-1, width)
        worst = runs.argmax(axis=1) + width * np.arange(len(runs))
        eased = reached[held].max(initial=0.0)
        if not len(broken := worst[reached[worst] > eased + _MET]):
            break
        rows = np.union1d(held[reached[held] > eased - _SLACK], broken)
    binds = multipliers[: len(held)] > 0
    change, violation = (jacobian[0] + hessian @ move / 2) @ move, max(reached.max(), 0.0)
    falls_short = violation > 0.01 * limits.max() > _MET
    return Step(move, change, violation, falls_short, held[binds], multipliers[: len(held)][binds])


def _updated(hessian: np.ndarray, move: np.ndarray, change: np.ndarray) -> np.ndarray:
    """By BFGS, with Powell's damping, which keeps it positive definite.

    A sharp bend that one step crossed would shorten all later ones. So where a step meets under half the curvature
    assumed, the whole estimate is first scaled down, after Oren and Luenberger.
    """
    hessian = hessian * np.clip(2 * move @ change / (move @ hessian @ move), _MOST_SOFTENING, 1.0)
    expected = hessian @ move
    assumed, met = move @ expected, move @ change
    if met < 0.2 * assumed:
        change = expected + 0.8 * assumed / (assumed - met) * (change - expected)
    return hessian + np.outer(change, change) / (move @ change) - np.outer(expected, expected) / assumed


def minimise(
    values: Callable[[np.ndarray], np.ndarray],
    jacobian_at: Callable[[np.ndarray], np.ndarray],
    point: np.ndarray,
    bounds: np.ndarray,
    accuracy: float,
    iterations: int,
) -> tuple[np.ndarray, bool]:
    """The point at which it ends, and whether a further step would gain less than `accuracy`.

    A step is charged with what it would cost to meet the limits again, where they have curved away from it. One that
    cannot reach them is judged by the worst violation alone.
    """
    here, jacobian = values(point), jacobian_at(point)
    hessian, radius, rows = np.eye(len(point)), _FIRST_RADIUS, np.empty(0, int)
    for _ in range(iterations):
        violation, room = max(here[1:].max(), 0.0), (bounds - point[:, None]).T
        step = quadratic_step(hessian, jacobian, here[1:], np.clip(room, -radius, radius), rows)
        move, rows, length = step.move, step.rows, abs(step.move).max()
        foreseen = step.multipliers @ np.maximum(here[1 + rows], 0.0) - step.change
        if step.falls_short and step.violation > _STUCK * violation:
            break
        is_whole = length < 0.99 * radius and not step.falls_short
        if max(foreseen, violation / 100) < (accuracy if is_whole else _NEGLIGIBLE) or radius < _LEAST_RADIUS:
            return point, is_whole
        if not length:  # the bounds hold it just outside a limit
            break
        there = values(point + move)
        if step.falls_short:
            gain = (violation - there[1:].max()) / (violation - step.violation)
        else:
            curved = there - here - jacobian @ move
            wider = np.clip(room, -2 * radius, 2 * radius)
            plain = step if is_whole else quadratic_step(hessian, jacobian, here[1:], wider, rows)
            mended = quadratic_step(hessian, jacobian, (here + curved)[1:], wider, rows)
            loss = curved[0] + mended.change - plain.change - move @ hessian @ move / 2
            strays = mended.falls_short or there[1:].max() > max(violation, _FURTHEST)
            gain = 0.0 if strays else 1 - loss / max(foreseen, 1e-300)
        radius = min(max(radius, 2 * length), _LARGEST_RADIUS) if gain > 0.5 else radius if gain > 0.1 else length / 3
        if gain > 0:
            before = jacobian[0] + step.multipliers @ jacobian[1 + rows]
            point, here, jacobian = point + move, there, jacobian_at(point + move)
            if not step.falls_short:
                hessian = _updated(hessian, move, jacobian[0] + step.multipliers @ jacobian[1 + rows] - before)
    return point, False
