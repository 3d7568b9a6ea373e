"""Anderson's acceleration of a fixed-point iteration, for many points that never mix."""

from typing import NamedTuple

import numpy as np

PATIENCE = 60  # passes before a point that is still far off starts again from its guess, with damping
_FAR_OFF = 1e-4
_RIDGE, _TINY = 1e-9, 1e-30  # which keep the least squares regular where passes are alike, or missing


class History(NamedTuple):
    """Each point's last few passes, from which its next iterate is the mix with the least residual."""

    images: np.ndarray  # how they changed from pass to pass, as (points, depth, size)
    changes: np.ndarray  # likewise the residuals, over the `scale`
    gram: np.ndarray  # the products of those changes with each other, which only `advance_in_loops` keeps up
    image: np.ndarray  # of the last pass, as (points, size)
    change: np.ndarray
    scale: np.ndarray
    error: np.ndarray  # zero makes the next pass the first of a new history, and infinity says that the last was lost
    guess: np.ndarray
    bounds: np.ndarray  # of the variables that lie side by side in a point. Each is measured against its largest value.
    shares: np.ndarray  # of its change that each value takes in a pass
    growth: float  # of the error, at which a history is dropped


def begun(guess: np.ndarray, bounds: np.ndarray, shares: np.ndarray, depth: int, growth: float) -> History:
    points, size = guess.shape
    past, last = np.zeros((2, points, depth, size)), np.ones((3, points, size))
    gram, error = np.zeros((points, depth, depth)), np.zeros(points)
    return History(past[0], past[1], gram, last[0], last[1], last[2], error, guess.copy(), bounds, shares, growth)


def advance(
    history: History, points: np.ndarray, current: np.ndarray, mapped: np.ndarray, passes: int, errors: np.ndarray
) -> None:
    """A pass has `mapped` these points' `current` iterates. Find their `errors`, and put the next in their place.

    The error is infinite where a point gives no numbers, and NaN if it gives none from its guess either.
    """
    h, change, before = history, mapped - current, history.error[points]
    scale = (np.maximum.reduceat(abs(mapped), h.bounds[:-1], axis=1) + _TINY).repeat(np.diff(h.bounds), axis=1)
    error = abs(change / scale).max(axis=1)
    is_lost = ~np.isfinite(error)
    errors[:] = np.where(is_lost, np.where(np.isinf(before), np.nan, np.inf), error)
    begins_again = is_lost | ((passes == PATIENCE) & (error > _FAR_OFF))
    h.error[points] = np.where(is_lost, np.inf, np.where(begins_again, 0.0, error))

    depth, own = h.gram.shape[1], slice(None) if len(points) == len(h.error) else points
    image, change = mapped - (1 - h.shares) * change, h.shares * change
    h.images[own, passes % depth] = image - h.image[own]
    h.changes[own, passes % depth] = (change - h.change[own]) / h.scale[own]
    h.image[own], h.change[own] = image, change
    # Far from the solution, old passes say little about the next one.
    if (forgets := ~((error < h.growth * np.minimum(before, 0.1)) & np.isfinite(before))).any():
        h.images[points[forgets]] = h.changes[points[forgets]] = 0.0
        h.scale[points[forgets]] = scale[forgets]

    images, changes, scale = h.images[own, : passes + 1], h.changes[own, : passes + 1], h.scale[own]
    gram, wanted = changes @ changes.mT, changes @ (change / scale)[..., None]
    is_spoilt, unit = ~np.isfinite(gram.sum(axis=(1, 2)) + wanted.sum(axis=(1, 2))), np.eye(gram.shape[1])
    gram[is_spoilt], wanted[is_spoilt] = unit, 0.0
    weights = np.linalg.solve(gram + unit * (_RIDGE * gram + _TINY), wanted).mT
    step = (weights @ images)[:, 0]
    if passes > PATIENCE:  # a point that is still unsettled is likely to be swinging, so damp it
        step += 0.5 * (change - (weights @ changes)[:, 0] * scale)
    reach = abs(image) / 2  # so that no pressure or temperature changes sign
    current[:] = np.where(begins_again[:, None], h.guess[own], image - np.minimum(np.maximum(step, -reach), reach))


def advance_in_loops(
    history: History, points: np.ndarray, current: np.ndarray, mapped: np.ndarray, passes: int, errors: np.ndarray
) -> None:
    """The same, to be compiled as a `kernel`."""
    images, changes, gram, image, change, scale, last_error, guess, bounds, shares, growth = history
    depth, size = images.shape[1:]
    newest, known = np.uint32(passes % depth), min(passes + 1, depth)
    largest, system, step = np.empty(len(bounds) - 1), np.empty((known, known + 1)), np.empty(size)
    for row in range(len(points)):
        p, error, total = np.uint32(points[row]), 0.0, 0.0
        for variable in range(len(largest)):
            value = moved = 0.0
            for i in range(np.uint32(bounds[variable]), np.uint32(bounds[variable + 1])):
                value, moved = max(value, abs(mapped[row, i])), max(moved, abs(mapped[row, i] - current[row, i]))
                total += mapped[row, i] - current[row, i]  # since `max` passes over NaN
            largest[variable] = value + _TINY
            error = max(error, moved / largest[variable])
        before, is_lost = last_error[p], not np.isfinite(error + total)
        errors[row] = error if not is_lost else np.nan if np.isinf(before) else np.inf
        if is_lost or (passes == PATIENCE and error > _FAR_OFF):
            current[row], last_error[p] = guess[p], np.inf if is_lost else 0.0
            continue

        last_error[p] = error
        for i in range(size):
            step[i] = mapped[row, i] - current[row, i]
        for i in range(size):
            now = mapped[row, i] - (1 - shares[i]) * step[i]
            images[p, newest, i], image[p, i] = now - image[p, i], now
        for i in range(size):
            now = shares[i] * step[i]
            changes[p, newest, i], change[p, i] = (now - change[p, i]) / scale[p, i], now
        if not (error < growth * min(before, 0.1) and np.isfinite(before)):
            images[p, :known], changes[p, :known], gram[p] = 0.0, 0.0, 0.0
            for variable in range(len(largest)):
                scale[p, bounds[variable] : bounds[variable + 1]] = largest[variable]

        for i in range(size):
            step[i] = change[p, i] / scale[p, i]
        for k in range(known):
            product = wanted = 0.0
            for i in range(size):
                product += changes[p, k, i] * changes[p, newest, i]
                wanted += changes[p, k, i] * step[i]
            gram[p, k, newest], gram[p, newest, k], system[k, known] = product, product, wanted
        for k in range(known):
            for j in range(known):
                system[k, j] = gram[p, k, j] + (j == k) * (_RIDGE * gram[p, k, j] + _TINY)
        for k in range(known):  # Gauss and Jordan's elimination, which needs no pivoting here
            for j in range(known):
                multiple = (j != k) * system[j, k] / system[k, k]
                for column in range(k + 1, known + 1):
                    system[j, column] -= multiple * system[k, column]

        damping, is_sound = 0.5 * (passes > PATIENCE), np.isfinite(system.sum())
        for i in range(size):
            step[i] = damping * change[p, i]
        for k in range(known if is_sound else 0):
            weight = system[k, known] / system[k, k]
            for i in range(size):
                step[i] += weight * (images[p, k, i] - damping * changes[p, k, i] * scale[p, i])
        for i in range(size):
            reach = abs(image[p, i]) / 2
            current[row, i] = image[p, i] - min(max(step[i], -reach), reach)
