"""Anderson's acceleration of a fixed-point iteration, for many points that never mix. It also runs as a `kernel`."""

from typing import NamedTuple

import numpy as np

PATIENCE = 60  # passes before a point that is still far off starts again from its guess, with damping
_FAR_OFF = 1e-4


class History(NamedTuple):
    """Each point's last few passes, from which its next iterate is the mix with the least residual."""

    images: np.ndarray  # how they changed from pass to pass, as (points, depth, size)
    changes: np.ndarray  # likewise the residuals, over the `scale`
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
    (images, changes), (image, change, scale) = np.zeros((2, points, depth, size)), np.ones((3, points, size))
    return History(images, changes, image, change, scale, np.zeros(points), guess.copy(), bounds, shares, growth)


def advance(
    history: History, points: np.ndarray, current: np.ndarray, mapped: np.ndarray, passes: int, errors: np.ndarray
) -> None:
    """A pass has `mapped` these points' `current` iterates. Find their `errors`, and put the next in their place.

    The error is infinite where a point gives no numbers, and NaN if it gives none from its guess either.
    """
    newest, known = passes % history.images.shape[1], min(passes + 1, history.images.shape[1])
    for row in range(len(points)):
        point, change, scale = points[row], mapped[row] - current[row], np.empty(current.shape[1])
        for variable in range(len(history.bounds) - 1):
            own = slice(history.bounds[variable], history.bounds[variable + 1])
            scale[own] = np.abs(mapped[row, own]).max() + 1e-30
        errors[row] = error = np.abs(change / scale).max()
        if not np.isfinite(error):
            errors[row] = np.nan if np.isinf(history.error[point]) else np.inf
        if not np.isfinite(error) or (passes == PATIENCE and error > _FAR_OFF):
            current[row], history.error[point] = history.guess[point], 0.0 if np.isfinite(error) else np.inf
            continue

        image, change = mapped[row] - (1 - history.shares) * change, history.shares * change
        images, changes, before = history.images[point, :known], history.changes[point, :known], history.error[point]
        if error < min(history.growth * before, history.growth / 10) and np.isfinite(before):
            images[newest] = image - history.image[point]
            changes[newest] = (change - history.change[point]) / history.scale[point]
        else:  # far from the solution, old passes say little about the next one
            images[:], changes[:], history.scale[point] = 0.0, 0.0, scale
        history.image[point], history.change[point], history.error[point] = image, change, error

        gram, wanted = changes @ changes.T, changes @ (change / history.scale[point])
        for each in range(known):
            gram[each, each] += 1e-9 * gram[each, each] + 1e-30
        weights = np.linalg.solve(gram, wanted) if np.isfinite(gram.sum() + wanted.sum()) else np.zeros(known)
        step = weights @ images
        if passes > PATIENCE:  # a point that is still unsettled is likely to be swinging, so damp it
            step += 0.5 * (change - weights @ changes * history.scale[point])
        reach = np.abs(image) / 2  # so that no pressure or temperature changes sign
        current[row] = image - np.minimum(np.maximum(step, -reach), reach)
