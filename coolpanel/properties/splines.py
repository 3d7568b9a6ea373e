"""A fluid's properties as one smooth surface over enthalpy and pressure."""

from collections.abc import Callable
from functools import cached_property
from math import factorial
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np

from coolpanel.numerics.dual import Value, chain, real, varies
from coolpanel.numerics.interpolation import VALUE, held, interpolated, spline_at
from coolpanel.tape import primitives

_FAR = np.array([0.1, 0.25, 0.5, 1.0, 2.0, 4.0, 7.0])  # outer nodes, beyond each end of an axis


class EnthalpyAxis(NamedTuple):
    """Warmth, asinh((h - datum - volume p) / scale), follows the coldest isotherm and is fine where it is dense."""

    datum: float
    volume: float
    scale: float

    def scaled_enthalpy(self, enthalpy: Value, pressure: Value) -> Value:
        return np.arcsinh((enthalpy - self.datum - self.volume * pressure) / self.scale)

    def enthalpy(self, warmth: Value, pressure: Value) -> Value:
        return self.datum + self.volume * pressure + self.scale * np.sinh(warmth)


class _Cells:
    """A bicubic spline as a polynomial in each cell. SciPy takes four times as long over many values and slopes."""

    def __init__(self, spline: Any) -> None:
        from scipy.interpolate import BSpline

        def taylor(knots: np.ndarray, coefficients: np.ndarray) -> np.ndarray:
            """Along the last axis, at the start of each cell. The powers and the cells become the first two."""
            curves, starts = BSpline(knots, np.moveaxis(coefficients, -1, 0), 3), np.unique(knots)[:-1]
            return np.array([curves(starts, order) / factorial(order) for order in range(4)])

        self.along, self.across = (np.unique(knots)[:-1] for knots in spline.t)
        cells = taylor(spline.t[0], taylor(spline.t[1], spline.c))
        self.cells = cells.transpose(2, 0, 1, 3).reshape(4, 4, -1).copy()

    def at(self, log_pressure: np.ndarray) -> Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]:
        """The value and its slope on these isobars, as a function of scaled enthalpy."""
        column = self.across[1:].searchsorted(log_pressure, "right")
        y = log_pressure - self.across[column]

        def curve(scaled_enthalpy: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            row = self.along[1:].searchsorted(scaled_enthalpy, "right")
            x, cell = scaled_enthalpy - self.along[row], self.cells.take(row * len(self.across) + column, axis=2)
            d, c, b, a = ((cell[3] * y + cell[2]) * y + cell[1]) * y + cell[0]
            return ((a * x + b) * x + c) * x + d, (3 * a * x + 2 * b) * x + c

        return curve


class PropertySpline:
    """A bicubic spline of the logarithm of each property, over scaled enthalpy and ln p.

    Outer knots continue each trend far beyond the data, so that it is finite everywhere.
    """

    def __init__(self, arrays: dict[str, np.ndarray]) -> None:
        self.arrays = arrays
        self.axis = EnthalpyAxis(*arrays["enthalpy_axis"])

    @classmethod
    def read(cls, path: Path) -> Self:
        with Path(path).open("rb") as file, np.load(file) as archive:
            return cls(dict(archive))

    @classmethod
    def through(cls, axis: EnthalpyAxis, warmth: np.ndarray, pressures: np.ndarray, logs: np.ndarray) -> Self:
        """The spline through the logarithms, which are given by pressure, scaled enthalpy and property."""
        from scipy.interpolate import make_interp_spline

        log_pressure, logs = _extended(np.log(pressures), logs)
        warmth, logs = _extended(warmth, logs.swapaxes(0, 1))
        along_pressure = make_interp_spline(log_pressure, logs.swapaxes(0, 1))
        along_warmth = make_interp_spline(warmth, along_pressure.c.swapaxes(0, 1))
        return cls(
            {
                "enthalpy_knots": along_warmth.t,
                "pressure_knots": along_pressure.t,
                "coefficients": along_warmth.c.astype(np.float32),
                "enthalpy_axis": np.array(axis),
                "lowest": np.array([warmth[0], log_pressure[0]]),
                "highest": np.array([warmth[-1], log_pressure[-1]]),
            }
        )

    @cached_property
    def _spline(self) -> Any:
        from scipy.interpolate import NdBSpline

        knots = self.arrays["enthalpy_knots"], self.arrays["pressure_knots"]
        return NdBSpline(knots, self.arrays["coefficients"].astype(float), 3)

    @cached_property
    def _temperature(self) -> Any:
        return type(self._spline)(self._spline.t, self._spline.c[..., 0].copy(), 3)

    @cached_property
    def _temperature_cells(self) -> _Cells:
        return _Cells(self._temperature)

    @cached_property
    def _isobars(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For first guesses: ln p halfway between the knots, and a rising ln T by scaled enthalpy on each isobar."""
        knots, log_pressure = (np.unique(knots) for knots in self._spline.t)
        scaled_enthalpy = np.unique(np.linspace(knots[:-1], knots[1:], 3))
        places = np.stack(np.meshgrid(scaled_enthalpy, log_pressure), axis=-1)
        return (
            (log_pressure[1:] + log_pressure[:-1]) / 2,
            np.maximum.accumulate(self._temperature(places), 1),
            scaled_enthalpy,
        )

    def properties(self, enthalpy: Value, pressure: Value) -> list[Value]:
        logs = interpolated(self._spline, self.axis.scaled_enthalpy(enthalpy, pressure), np.log(pressure))
        return [np.exp(each) for each in logs]

    def slopes(self, enthalpy: Value, pressure: Value) -> Value:
        """Of each property's logarithm with enthalpy, along a last axis, at real states."""
        scaled_enthalpy = self.axis.scaled_enthalpy(enthalpy, pressure)
        within = held(self._spline, (scaled_enthalpy, np.log(pressure)))
        stretch = (within[0] == scaled_enthalpy) / (self.axis.scale * np.cosh(scaled_enthalpy))
        return spline_at(self._spline, within, 0) * stretch[..., None]

    def misfit(self, enthalpy: np.ndarray, pressure: np.ndarray) -> np.ndarray:
        """The error in a property's logarithm in the cell of each state; zero for a table that does not carry it."""
        if "misfits" not in self.arrays:
            return np.zeros(())
        row = np.searchsorted(self.arrays["pressure_nodes"][1:-1], pressure)
        column = np.searchsorted(self.arrays["warmth_nodes"][1:-1], self.axis.scaled_enthalpy(enthalpy, pressure))
        return self.arrays["misfits"][row, column]

    def enthalpy(self, temperature: Value, pressure: Value) -> Value:
        """The spline's exact inverse."""
        log_temperature, log_pressure, spline = np.log(temperature), np.log(pressure), self._temperature
        target, (_, isobar) = real(log_temperature), held(spline, (0.0, real(log_pressure)))
        trace = primitives.trace_of(target, isobar)
        root = primitives.root_of(trace, spline, target, isobar) if trace else self._root(target, isobar)
        if varies(temperature, pressure):
            value, slope, by_pressure = (spline_at(spline, [root, isobar], along) for along in (VALUE, 0, 1))
            slope = np.maximum(slope, 1e-12)
            rise = (abs(value - target) <= 1e-7 * slope) / slope  # none beyond the table's ends
            root = chain(
                root, (log_temperature, rise), (log_pressure, -rise * by_pressure * (isobar == real(log_pressure)))
            )
        return self.axis.enthalpy(root, pressure)

    def _root(self, target: Value, log_pressure: Value) -> Value:
        """The scaled enthalpy at this ln T, by Newton's method inside a shrinking bracket."""
        between, isobars, scaled_enthalpy = self._isobars
        low, high = scaled_enthalpy[0], scaled_enthalpy[-1]
        guess = np.interp(target, isobars[np.searchsorted(between, np.mean(log_pressure))], scaled_enthalpy)
        root, curve = guess + 0.0 * log_pressure, self._temperature_cells.at(log_pressure)
        for _ in range(60):
            value, slope = curve(root)
            error, slope = value - target, np.maximum(slope, 1e-12)
            step = root - error / slope
            found = ~(np.abs(error) > 1e-7 * slope)  # this last step then squares the error
            if found.all():
                return step[()]
            low, high = np.where(error < 0, root, low), np.where(error > 0, root, high)
            root = np.where(found | ((low < step) & (step < high)), step, (low + high) / 2)
        return root[()]


def _extended(nodes: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Continue each trend linearly along the first axis."""
    far = _FAR[:, None, None]
    below = values[0] - far[::-1] * np.clip((values[1] - values[0]) / (nodes[1] - nodes[0]), -1.5, 1.5)
    above = values[-1] + far * np.clip((values[-1] - values[-2]) / (nodes[-1] - nodes[-2]), -1.5, 1.5)
    return np.r_[nodes[0] - _FAR[::-1], nodes, nodes[-1] + _FAR], np.concatenate([below, values, above])
