"""Sequential quadratic programming in a trust region, for the many thousands of limits of a mission or a flight.

SLSQP's time goes with the number of limits, and neighbouring instants give it rows so nearly alike that its subproblem
loses all precision. Here each step meets every linearised limit, though the subproblem holds only those that it needs.
"""

from collections.abc import Callable
from typing import NamedTuple

import daqp
import numpy as np

_FIRST_RADIUS, _LARGEST_RADIUS, _LEAST_RADIUS = 1.0, 2.0, 1e-7
_FLATTEST = 1e-3  # the least curvature of the Hessian's estimate
_MOST_SOFTENING = 0.3  # of that estimate, in one step
_FIRMNESS = 1e6  # the most that the multipliers add up to, before a step settles for easing the violation
_MET = 1e-9  # a linearised limit is kept to this
_FURTHEST = 0.5  # beyond the limits that a step may lead, unless it comes from further
_STUCK = 0.95  # of the violation: where a step would leave more, a search for the least violation does better
_NEGLIGIBLE = 1e-7  # a gain that is not worth another step, however short of an optimum
_ROUNDING = 1e-12  # a move that is no move
_MOST_ROUNDS = 50  # of adding limits to one subproblem


class Step(NamedTuple):
    move: np.ndarray
    change: float  # of the objective, as the quadratic model has it
    violation: float  # the most by which it leaves a linearised limit broken
    falls_short: bool  # no step within the box meets them all
    rows: np.ndarray  # the limits that bind it
    multipliers: np.ndarray
    sides: np.ndarray  # the multipliers of the box, which are negative at its lower ends


class Subproblem:
    """The quadratic model at one point. The objective's gradient is the Jacobian's first row.

    In its own unknowns the model is a sphere. One more eases all the limits together, at so high a price that it stays
    near zero if it can.
    """

    def __init__(self, hessian: np.ndarray, jacobian: np.ndarray) -> None:
        curvatures, axes = np.linalg.eigh(hessian)
        self.hessian, self.gradient, self.slopes = hessian, jacobian[0], jacobian[1:]
        self.shape = axes / np.sqrt(np.maximum(curvatures, _FLATTEST))  # from those unknowns to a move
        self.newton = -self.shape @ (self.gradient @ self.shape)

    def step(self, limits: np.ndarray, box: np.ndarray, like: Step | None = None) -> Step:
        """Within the box. What bound a `like` step is tried first."""
        count, easing = len(self.shape), np.sqrt(max(limits.max(), 0.0) / _FIRMNESS)
        rows, prices = (like.rows, np.r_[like.sides, like.multipliers]) if like else (np.empty(0, int), np.zeros(count))
        width = -(-len(limits) // (2 * count + 50))
        runs = np.full((-(-len(limits) // width), width), -np.inf)
        reached = runs.reshape(-1)[: len(limits)]
        for _ in range(_MOST_ROUNDS):
            held, (move, found) = rows, self._held_to(rows, limits[rows], easing, box, prices)
            reached[:] = limits + self.slopes @ move
            # Neighbours are alike, so the worst of each run of them speaks for the rest.
            worst, eased = runs.argmax(axis=1) + width * np.arange(len(runs)), reached[held].max(initial=0.0)
            if not len(broken := worst[reached[worst] > eased + _MET]):
                break
            rows, prices = np.concatenate([held, broken]), np.concatenate([found, np.zeros(len(broken))])
        change, violation = (self.gradient + self.hessian @ move / 2) @ move, max(reached.max(), 0.0)
        falls_short, binds = violation > 0.01 * limits.max() > _MET, found[count:] > 0
        return Step(move, change, violation, falls_short, held[binds], found[count:][binds], found[:count])

    def _held_to(
        self, rows: np.ndarray, limits: np.ndarray, easing: float, box: np.ndarray, prices: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The move that keeps these limits alone, and the multipliers of the box and of them, by DAQP."""
        count, slopes = len(self.shape), self.slopes[rows]
        normals = np.zeros((count + len(rows), count + 1))
        normals[:count, :-1], normals[count:, :-1], normals[count:, -1] = self.shape, slopes @ self.shape, -easing
        lengths = np.linalg.norm(normals, axis=1) + 1e-300
        upper = np.concatenate([box[1] - self.newton, -limits - slopes @ self.newton]) / lengths
        lower = np.concatenate([(box[0] - self.newton) / lengths[:count], np.full(len(rows), -np.inf)])
        sphere = np.eye(count + 1), np.zeros(count + 1)
        options = {"dual_start": prices * lengths, "primal_tol": _MET / 100}
        found, _, flag, details = daqp.solve(*sphere, normals / lengths[:, None], upper, lower, **options)
        if flag < 0:  # as far as rounding lets it tell, no move keeps them
            return np.zeros(count), np.zeros(len(upper))
        return np.clip(self.newton + self.shape @ found[:-1], *box), details["lam"] / lengths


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
    hessian, radius, step = np.eye(len(point)), _FIRST_RADIUS, None
    model = Subproblem(hessian, jacobian)
    for _ in range(iterations):
        violation, room = max(here[1:].max(), 0.0), (bounds - point[:, None]).T
        step = model.step(here[1:], np.clip(room, -radius, radius), step)
        move, rows, length = step.move, step.rows, abs(step.move).max()
        foreseen = step.multipliers @ np.maximum(here[1 + rows], 0.0) - step.change
        if step.falls_short and step.violation > _STUCK * violation:
            break
        is_whole = length < 0.99 * radius and not step.falls_short
        if max(foreseen, violation / 100) < (accuracy if is_whole else _NEGLIGIBLE) or radius < _LEAST_RADIUS:
            return point, is_whole
        if length < _ROUNDING:  # the bounds hold it just outside a limit
            break
        there = values(point + move)
        if step.falls_short:
            gain = (violation - there[1:].max()) / (violation - step.violation)
        else:
            curved = there - here - jacobian @ move
            wider = np.clip(room, -2 * radius, 2 * radius)
            plain = step if is_whole else model.step(here[1:], wider, step)
            mended = model.step((here + curved)[1:], wider, plain)
            loss = curved[0] + mended.change - plain.change - move @ hessian @ move / 2
            strays = mended.falls_short or there[1:].max() > max(violation, _FURTHEST)
            gain = 0.0 if strays else 1 - loss / max(foreseen, 1e-300)
        radius = min(max(radius, 2 * length), _LARGEST_RADIUS) if gain > 0.5 else radius if gain > 0.1 else length / 3
        if gain > 0:
            before = jacobian[0] + step.multipliers @ jacobian[1 + rows]
            point, here, jacobian = point + move, there, jacobian_at(point + move)
            if not step.falls_short:
                hessian = _updated(hessian, move, jacobian[0] + step.multipliers @ jacobian[1 + rows] - before)
            model = Subproblem(hessian, jacobian)
        elif not step.falls_short:  # a step that is refused has still shown the curvature along it
            missed = 2 * (curved[0] + step.multipliers @ curved[1 + rows]) - move @ hessian @ move
            if 0 < missed < np.inf:
                hessian = hessian + missed * np.outer(move, move) / (move @ move) ** 2
                model = Subproblem(hessian, jacobian)
    return point, False
