"""A fluid's saturation line, and how near a heated wall is to boiling it."""

from typing import NamedTuple

import numpy as np

from coolpanel.numerics.dual import Value, chain, possibly, real, varies
from coolpanel.numerics.interpolation import piecewise_cubic
from coolpanel.numerics.smooth import at_least, at_most, ramp

_STEEPNESS = 10.0  # so that a wall's temperature, and not the bulk's state, steers a design that boils


def both(a: Value, b: Value) -> Value:
    """Positive exactly where a and b both are. Unlike the lesser of them, it rises with each, so it has no plateau."""
    return a + b - np.sqrt(a * a + b * b + 1e-8)


class Saturated(NamedTuple):
    temperature: Value
    liquid_enthalpy: Value
    latent_heat: Value
    liquid_density: Value
    vapour_density: Value
    surface_tension: Value
    reduced_pressure: Value
    molar_mass: float


class Saturation:
    """From the boiling temperature and both phases' enthalpies at rising pressures, and the critical point.

    For `saturated`, the rows go on with the logarithms of both densities and of the surface tension.
    """

    def __init__(self, pressures: np.ndarray, rows: np.ndarray, critical_point: np.ndarray) -> None:
        from scipy.interpolate import PchipInterpolator

        self.critical_temperature, self.critical_pressure = critical_point
        self.latent_heat = np.max(rows[:, 2] - rows[:, 1])
        reduced = np.log(np.r_[pressures / self.critical_pressure, 1.0])
        rows = np.vstack([rows, [self.critical_temperature, *rows[-1, 1:]]])
        curves = PchipInterpolator(reduced, np.c_[self.critical_temperature / rows[:, 0], rows[:, 1:]])
        self._pieces = [np.vstack([reduced[:-1], each]) for each in np.moveaxis(curves.c, -1, 0)]
        self._lowest = reduced[0]
        self._slopes = curves(reduced[[0, -3]], 1)[:, 0]

    def _curve(self, index: int, reduced: Value) -> Value:
        held = at_most(at_least(reduced, self._lowest, 1e-3), 0.0, 1e-3)
        value, slope = piecewise_cubic(self._pieces[index], real(held), varies(held))
        return chain(value, (held, slope))

    def temperature(self, pressure: Value) -> Value:
        """The boiling point. Above the critical pressure the line runs on, as the pseudo-critical temperature."""
        reduced = np.log(pressure / self.critical_pressure)
        if not possibly(real(reduced) <= 1e-3):  # past the line's end and its rounded corner
            return self.critical_temperature * (1 - self._slopes[1] * reduced)
        below = self._curve(0, reduced) - self._slopes[0] * ramp(self._lowest - reduced, 1e-3)
        return self.critical_temperature * (1 / below - self._slopes[1] * ramp(reduced, 1e-3))

    def saturated(self, pressure: Value, molar_mass: float) -> Saturated:
        """Just below the critical pressure the properties stop changing, so that they are finite above it."""
        reduced = pressure / self.critical_pressure
        liquid, vapour, *logs = (self._curve(index, np.log(reduced)) for index in range(1, 6))
        densities_and_tension = map(np.exp, logs)
        return Saturated(
            self.temperature(pressure), liquid, vapour - liquid, *densities_and_tension, reduced, molar_mass
        )  # type: ignore[call-arg]

    def boiling_usage(self, wall_temperature: Value, enthalpy: Value, pressure: Value) -> Value:
        """About the wall's temperature over the boiling point, fading to nothing as the bulk ceases to hold liquid."""
        reduced = np.log(pressure / self.critical_pressure)
        wetness = (self._curve(2, reduced) - enthalpy) / self.latent_heat
        holds_liquid = np.arcsinh(_STEEPNESS * both(wetness, -reduced))
        superheat = np.log(np.maximum(wall_temperature, 1.0) / self.temperature(pressure))
        return np.exp(both(superheat, holds_liquid))

    def boiled(self, enthalpy: Value, pressure: Value) -> Value:
        """The heat beyond the saturated liquid's, in latent heats. It is 0 until the bulk itself boils."""
        liquid = self._curve(1, np.log(pressure / self.critical_pressure))
        return ramp((enthalpy - liquid) / self.latent_heat - 0.01, 0.01)

    def liquid_share(self, enthalpy: Value, pressure: Value) -> Value:
        """1 for a liquid that can boil, falling smoothly to 0 across the dome and just below the critical pressure."""
        if not possibly(real(pressure) <= self.critical_pressure):
            if not varies(enthalpy, pressure):
                return 0.0
            return chain(0.0 * (real(enthalpy) + real(pressure)), (enthalpy, 0.0), (pressure, 0.0))  # for the sparsity
        reduced = np.log(pressure / self.critical_pressure)
        liquid, vapour = self._curve(1, reduced), self._curve(2, reduced)
        return _step((vapour - enthalpy) / (vapour - liquid)) * _step(-reduced / 0.05)


def _step(x: Value) -> Value:
    held = np.minimum(np.maximum(x, 0.0), 1.0)
    return held * held * (3 - 2 * held)
