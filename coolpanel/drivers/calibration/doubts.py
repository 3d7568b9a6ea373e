"""What a calibration must say of itself, in sentences."""

from collections.abc import Iterator, Sequence

import numpy as np

from coolpanel.drivers.calibration.estimate import UNSETTLED, Estimate

_ALIKE = 0.95  # the multiple correlation of a factor with the others, from which the readings do not tell it apart
_VAGUE = 0.1  # a deviation above which that matters


def correlations_of(covariance: np.ndarray) -> np.ndarray:
    deviations = np.sqrt(np.diag(covariance))
    return np.clip(covariance / np.outer(deviations, deviations), -1.0, 1.0)


def of_factors(keys: Sequence[str], covariance: np.ndarray) -> Iterator[str]:
    """Factors that stand in for each other, and those that the readings hardly feel."""
    correlations, deviations = correlations_of(covariance), np.sqrt(np.diag(covariance))
    inflation = np.diag(np.linalg.inv(correlations))
    tied = np.flatnonzero(inflation > 1 / (1 - _ALIKE**2))
    if len(tied):
        others = abs(correlations - np.eye(len(keys)))
        tied = np.union1d(tied, others[tied].argmax(axis=1))
        strongest = correlations.flat[others.argmax()]
        known = "Only their joint effect is known" if deviations[tied].max() > _VAGUE else "Trust them only together"
        names = " and ".join(keys[each] for each in tied.tolist())
        yield (
            f"The readings cannot tell {names} apart: their correlation is "
            f"{strongest:+.3f}. {known}. Fit fewer, or add a sensor or a test point that feels one of them alone."
        )
    for each in np.setdiff1d(np.flatnonzero(deviations > UNSETTLED), tied):
        yield f"The readings hardly feel {keys[each]}, so its factor and its deviation are little more than a guess."


def of_sensors(fit: Estimate, names: Sequence[str], keys: Sequence[str]) -> Iterator[str]:
    """Sensors that disagree with the rest. They stay in the fit, since it may be the model that is wrong there."""
    found, rest = fit.dissenters()
    if not found and not fit.is_consistent:
        times = np.sqrt(fit.chi_square / fit.freedom)
        yield (
            f"The sensors disagree with the fitted model, by {times:.3g} times their errors, and no one of them is to "
            "blame. An error is too small, or the model lacks a factor."
        )
    factors = ", ".join(f"{key} {x:.4g}" for key, x in zip(keys, np.exp(rest.logarithms), strict=True))
    for number in found:
        own = fit.sensors == number
        apart = fit.residuals[own] - fit.jacobian[own] @ (rest.logarithms - fit.logarithms)
        rivals = [x for x in np.setdiff1d(fit.sensors, found) if len(found) == 1 and fit.without(x).is_consistent]
        instead = f" Leaving out {' or '.join(names[x] for x in rivals)} would do as well." * bool(rivals)
        yield (
            f"The sensor {names[number]} disagrees with the rest: it reads {'high' if apart.mean() > 0 else 'low'}, "
            f"by {np.sqrt(np.mean(apart**2)):.3g} times its error. It is still in the fit. Without it, the factors "
            f"would be about: {factors}.{instead}"
        )


def of_the_fit(
    fit: Estimate, keys: Sequence[str], bounds: tuple[np.ndarray, np.ndarray], widening: float
) -> Iterator[str]:
    if not fit.is_converged:
        yield "The fit did not converge, so its factors cannot be trusted."
    for each in np.flatnonzero((abs(fit.logarithms - np.array(bounds)) < 1e-4).any(axis=0)).tolist():
        yield f"The factor on {keys[each]} ended at the edge of its range, so the readings ask for what it cannot give."
    if widening > 1.05:
        yield f"The deviations are widened {widening:.3g} times, since the residuals are too large or run together."
    if fit.freedom < 1:
        yield "There are no more readings than factors, so nothing checks the fit."
