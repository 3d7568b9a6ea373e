"""A fluid whose properties a user lists against temperature, at one pressure or at several."""

from dataclasses import dataclass
from typing import Any, Self, TypeAlias

import numpy as np

from coolpanel.numerics.dual import Value
from coolpanel.properties.fluids import Liquid, State
from coolpanel.properties.provenance import Source
from coolpanel.properties.splines import EnthalpyAxis, PropertySpline

Isobar: TypeAlias = dict[str, np.ndarray]
"""Columns by rising temperature, named as in a `State`. Enthalpy may be among them, and the speed of sound need not."""

_NODES = 400
_FASTEST_SOUND = 1500.0  # m/s: about a liquid's, where the table shows no compressibility


@dataclass(frozen=True)
class ListedFluid(Liquid):
    source: Source
    spline: PropertySpline
    temperatures: tuple[float, float]
    pressures: tuple[float, float] | None
    is_gas: bool = False
    coking_temperature: float | None = None

    @classmethod
    def of(cls, source: Source, isobars: dict[float, Isobar], **traits: Any) -> Self:
        """From isobars by rising pressure. A pressure of 0 stands for one that is not stated."""
        pressures, rows = np.array(list(isobars)), list(isobars.values())
        shared = max(each["temperature"][0] for each in rows), min(each["temperature"][-1] for each in rows)
        if shared[0] >= shared[1]:
            raise ValueError("its pressures have no range of temperature in common")
        temperature, density = rows[0]["temperature"], rows[0]["density"]
        is_gas = bool(-1.3 < np.log(density[-1] / density[-2]) / np.log(temperature[-1] / temperature[-2]) < -0.8)
        is_gas = is_gas and bool(density[-1] < 200)
        # Only a fluid that passes its pseudo-critical point loses much more density than an ideal gas would.
        swells = np.min(density * temperature) < density[0] * temperature[0] / 1.5
        traits.setdefault("hot_wall", "Jackson" if swells and "boiling_temperature" not in traits else None)
        spline = _spline(pressures, rows, datum=shared[is_gas])
        return cls(source, spline, shared, (pressures[0], pressures[-1]) if pressures[0] else None, is_gas, **traits)

    def state(self, enthalpy: Value, pressure: Value) -> State:
        state = State(*self.spline.properties(enthalpy, pressure))
        self.source.check("temperature", state.temperature, *self.temperatures, "K")
        if self.pressures:
            self.source.check("pressure", pressure / 1e6, self.pressures[0] / 1e6, self.pressures[1] / 1e6, "MPa")
        return state

    def enthalpy(self, temperature: Value, pressure: Value) -> Value:
        return self.spline.enthalpy(temperature, pressure)


def _refined(isobar: Isobar, datum: float) -> tuple[np.ndarray, np.ndarray]:
    """Enthalpy, and the properties' logarithms, at many temperatures. Enthalpy not listed is ∫ cp dT from `datum`."""
    from scipy.integrate import cumulative_trapezoid
    from scipy.interpolate import PchipInterpolator

    listed = isobar["temperature"]
    fine = np.union1d(listed, np.geomspace(listed[0], listed[-1], 10 * _NODES))
    columns = [isobar.get(name, np.full(len(listed), _FASTEST_SOUND)) for name in State._fields]
    logs = PchipInterpolator(np.log(listed), np.log(columns).T)(np.log(fine))
    if "enthalpy" in isobar:
        return PchipInterpolator(listed, isobar["enthalpy"])(fine), logs
    enthalpy = cumulative_trapezoid(np.exp(logs[:, 2]), fine, initial=0)
    return enthalpy - np.interp(datum, fine, enthalpy), logs


def _sampled(enthalpies: np.ndarray, known: np.ndarray, logs: np.ndarray) -> np.ndarray:
    """Beyond its own ends an isobar keeps its last specific heat, and its other properties stay level."""
    rows = np.transpose([np.interp(enthalpies, known, column) for column in logs.T])
    beyond = (enthalpies - np.clip(enthalpies, known[0], known[-1])) / np.exp(rows[:, 2] + rows[:, 0])
    rows[:, 0] += np.where(beyond > 0, np.log1p(np.maximum(beyond, 0)), beyond)
    return rows


def _spline(pressures: np.ndarray, isobars: list[Isobar], datum: float) -> PropertySpline:
    from scipy.interpolate import PchipInterpolator

    refined = [_refined(isobar, datum) for isobar in isobars]
    least, most = min(known[0] for known, _ in refined), max(known[-1] for known, _ in refined)
    axis = EnthalpyAxis(least, 0.0, (most - least) / 4)
    scaled_enthalpy = np.linspace(0, axis.scaled_enthalpy(most, 0.0), _NODES)
    enthalpies = axis.enthalpy(scaled_enthalpy, 0.0)
    logs = np.array([_sampled(enthalpies, *each) for each in refined])
    if len(pressures) == 1:
        return PropertySpline.through(axis, scaled_enthalpy, np.array([1e5, 1e7]), logs[[0, 0]])
    if "sound_speed" not in isobars[0]:  # 1/a² = ∂ρ/∂p + (∂ρ/∂h) / ρ, since dh = dp/ρ along an isentrope
        by_pressure, by_enthalpy = np.gradient(logs[..., 1], np.log(pressures), enthalpies)
        softness = by_pressure * np.exp(logs[..., 1]) / pressures[:, None] + by_enthalpy
        logs[..., 5] = -np.log(np.maximum(softness, _FASTEST_SOUND**-2)) / 2
    nodes = np.log(pressures)
    finer = np.unique(np.linspace(nodes[:-1], nodes[1:], 2 + 24 // len(nodes)))
    return PropertySpline.through(axis, scaled_enthalpy, np.exp(finer), PchipInterpolator(nodes, logs)(finer))
