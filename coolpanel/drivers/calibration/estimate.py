"""Least squares on the logarithms of the factors, and how well the readings settle them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares
from scipy.special import chdtrc

SIGNIFICANT = 1e-3  # the chance of a false alarm
# Readings that cannot settle every factor are joined by the belief that each is within a factor of e of one.
# It is dropped once no deviation is above this, and the fit is then plain least squares.
UNSETTLED = 0.45
_MOST_ANALYSES = 60


@dataclass(frozen=True)
class Estimate:
    """The residuals are the measured less the model, in errors, with each sensor's together and in order."""

    logarithms: np.ndarray
    residuals: np.ndarray
    jacobian: np.ndarray  # of the model
    sensors: np.ndarray  # the number of each residual's sensor
    prior: float  # the weight of the belief
    is_converged: bool = True

    def covariance(self, widening: float = 1.0) -> np.ndarray:
        information = self.jacobian.T @ self.jacobian / widening**2
        if self.prior or np.linalg.eigvalsh(information)[0] < 1:
            information = information + np.eye(len(information))
        return np.linalg.inv(information)

    @property
    def freedom(self) -> int:
        """The readings, less the factors that they settle."""
        return len(self.residuals) - round(np.trace(self.covariance() @ self.jacobian.T @ self.jacobian))

    @property
    def chi_square(self) -> float:
        return float(self.residuals @ self.residuals)

    def without(self, sensor: int) -> "Estimate":
        """What the other sensors would give, were the model linear."""
        rest = self.sensors != sensor
        jacobian, residuals = self.jacobian[rest], self.residuals[rest]
        information = jacobian.T @ jacobian + max(self.prior, 1e-6) * np.eye(len(self.logarithms))
        step = np.linalg.solve(information, jacobian.T @ residuals - self.prior * self.logarithms)
        return Estimate(self.logarithms + step, residuals - jacobian @ step, jacobian, self.sensors[rest], self.prior)

    def suspicions(self) -> dict[int, float]:
        """For each sensor, the chance that error alone would set it so far from the rest."""
        numbers, counts = np.unique(self.sensors, return_counts=True)
        falls = [max(self.chi_square - self.without(number).chi_square, 0.0) for number in numbers]
        return dict(zip(numbers.tolist(), len(numbers) * chdtrc(counts, falls), strict=True))

    @property
    def is_consistent(self) -> bool:
        """Whether the sensors' errors explain the residuals."""
        if self.freedom < 1:
            return True
        return min(chdtrc(self.freedom, self.chi_square), *self.suspicions().values()) > SIGNIFICANT

    def dissenters(self) -> tuple[list[int], "Estimate"]:
        """The fewest sensors, taken worst first, without which most agree; and what those then give."""
        found, rest = list[int](), self
        while not rest.is_consistent and len(found) < max((len(set(self.sensors)) - 1) // 2, 1):
            trials = {number: rest.without(number) for number in np.unique(rest.sensors).tolist()}
            if not (trials := {number: each for number, each in trials.items() if each.freedom >= 1}):
                break
            found.append(min(trials, key=lambda number: trials[number].chi_square - trials[number].freedom))
            rest = trials[found[-1]]
        if rest.is_consistent:
            return found, rest
        is_main_cause = found and (rest := self.without(found[0])).chi_square < self.chi_square / 10
        return (found[:1], rest) if is_main_cause else ([], self)

    @property
    def persistence(self) -> float:
        """The correlation of each residual with its sensor's next, if it is beyond chance."""
        pairs = self.sensors[1:] == self.sensors[:-1]
        found = (self.residuals[1:] * self.residuals[:-1])[pairs].sum() / (self.chi_square + 1e-300)
        return float(found) if found * np.sqrt(pairs.sum()) > 3 else 0.0

    def widening(self, is_a_log: bool) -> float:
        """The factor on the deviations for residuals that are too large (Birge's ratio), or that run together."""
        variance = 1.0 if self.is_consistent else max(self.chi_square / self.freedom, 1.0)
        if is_a_log and (persistence := self.persistence):
            alike = min(
                (1 + persistence) / (1 - persistence), np.bincount(self.sensors).max()
            )  # readings that count as one
            variance = max(variance, alike * self.chi_square / max(self.freedom, 1))
        return float(np.sqrt(variance))


def estimate(
    misfit: Callable[[np.ndarray], np.ndarray],
    jacobian: Callable[[], np.ndarray],
    sensors: np.ndarray,
    bounds: tuple[np.ndarray, np.ndarray],
) -> Estimate:
    """`misfit` gives the model less the measured, in errors, and `jacobian` the derivatives of the last."""

    def solved(start: np.ndarray, prior: float) -> Estimate:
        found = least_squares(
            lambda x: np.r_[misfit(x), prior * x],
            start,
            lambda x: np.vstack([jacobian(), prior * np.eye(len(x))]),
            bounds,
            ftol=1e-9,
            xtol=1e-7,
            max_nfev=_MOST_ANALYSES,
        )
        return Estimate(found.x, -found.fun[: len(sensors)], found.jac[: len(sensors)], sensors, prior, found.success)

    believed = solved(np.clip(np.zeros(len(bounds[0])), *bounds), 1.0)
    is_settled = np.diag(believed.covariance()).max() < UNSETTLED**2
    return solved(believed.logarithms, 0.0) if is_settled else believed
