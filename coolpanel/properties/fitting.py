"""A fluid's table, fitted from CoolProp. Importing this takes seconds, so only a fit does."""

from dataclasses import dataclass
from typing import Any, Self

import CoolProp
import numpy as np
from scipy.interpolate import BPoly

from coolpanel.properties.splines import EnthalpyAxis, PropertySpline

_LEAST_PRESSURE, _MOST_PRESSURE = 1e4, 60e6


@dataclass(frozen=True)
class Extent:
    """What a table covers, and how finely."""

    temperatures: tuple[float, float]
    pressures: tuple[float, float]
    scale: float  # J/kg; nodes are evenly spaced in enthalpy up to about this, and ever wider beyond
    count: int = 320  # of nodes between the two temperatures
    isobars: int = 80
    beyond: tuple[int, int] = (0, 0)  # further nodes at the same spacing, colder and hotter
    focus: float | None = None  # the pressure around which isobars crowd; by default the critical one

    @classmethod
    def of(cls, name: str) -> Self:
        """From the freezing point to well past the hottest state that CoolProp vouches for, which a wall may reach."""
        fluid = Equation(name).fluid
        critical = fluid.T_critical()
        coldest, hottest = max(fluid.Tmin() + 0.5, 0.3 * critical), min(1.6 * fluid.Tmax(), 2000.0)
        highest = max(min(fluid.pmax(), _MOST_PRESSURE), 2 * fluid.p_critical())
        fluid.update(CoolProp.PT_INPUTS, _LEAST_PRESSURE, critical)
        hot = fluid.hmass()
        fluid.update(CoolProp.QT_INPUTS, 0, coldest)
        return cls((coldest, hottest), (_LEAST_PRESSURE, highest), (hot - fluid.hmass()) / 2, beyond=(12, 0))


class Equation:
    """CoolProp's equation of state, solved here for density and temperature.

    Its own solvers refuse a liquid below the melting line, where the corner of a table may lie.
    """

    def __init__(self, name: str) -> None:
        self.fluid = CoolProp.AbstractState("HEOS", name)
        self._single = CoolProp.AbstractState("HEOS", name)
        self._single.specify_phase(CoolProp.iphase_gas)  # with a density given, this only turns off the phase check

    def at(self, density: float, temperature: float) -> CoolProp.AbstractState:
        self._single.update(CoolProp.DmassT_INPUTS, density, temperature)
        return self._single

    def logs(self, density: float, temperature: float) -> np.ndarray:
        """Of the properties of a `State`; NaN for any that CoolProp cannot give there."""
        state, values = self.at(density, temperature), [temperature, density]
        for read in (state.cpmass, state.viscosity, state.conductivity, state.speed_sound):
            try:
                values.append(read())
            except ValueError:
                values.append(np.nan)
        return np.log([value if 0 < value < np.inf else np.nan for value in values])

    def solve(self, start: tuple[float, float], pressure: float, key: Any, value: float) -> tuple[float, float]:
        """The density and temperature, on the branch of `start`, at which CoolProp's output `key` has this value."""
        density, temperature = start
        for _ in range(100):
            state = self.at(density, temperature)
            (a, b), (c, d) = (
                (
                    density * state.first_partial_deriv(output, CoolProp.iDmass, CoolProp.iT),
                    temperature * state.first_partial_deriv(output, CoolProp.iT, CoolProp.iDmass),
                )
                for output in (CoolProp.iP, key)
            )
            short, lacking = pressure - state.p(), value - state.keyed_output(key)
            denser, hotter = (d * short - b * lacking) / (a * d - b * c), (a * lacking - c * short) / (a * d - b * c)
            size = max(abs(denser), abs(hotter))
            density, temperature = (
                x * (1 + step / max(1, 10 * size)) for x, step in [(density, denser), (temperature, hotter)]
            )
            if size < 1e-7:
                return density, temperature
        raise ValueError(f"its equation of state has no solution at {pressure:.3g} Pa near {start[1]:.0f} K")

    def gas(self, pressure: float, temperature: float) -> tuple[float, float]:
        ideal = pressure * self.fluid.molar_mass() / (self.fluid.gas_constant() * temperature)
        return self.solve((min(ideal, self.fluid.rhomass_critical()), temperature), pressure, CoolProp.iT, temperature)

    def coldest(self, pressure: float, temperature: float) -> tuple[float, float]:
        """The liquid, even where it would boil or freeze; above the critical temperature, the gas."""
        if temperature > self.fluid.T_critical():
            return self.gas(pressure, temperature)
        self.fluid.update(CoolProp.QT_INPUTS, 0, temperature)
        return self.solve((self.fluid.rhomass(), temperature), pressure, CoolProp.iT, temperature)

    def dome(self, pressure: float, coldest: float) -> list[tuple[float, float]]:
        """The saturated liquid and vapour. Where they are colder than the table, its coldest liquid and vapour."""
        self.fluid.update(CoolProp.QT_INPUTS, 0, coldest)
        if pressure < self.fluid.p():
            return [self.coldest(pressure, coldest), self.gas(pressure, coldest)]
        edges = []
        for quality in (0, 1):
            self.fluid.update(CoolProp.PQ_INPUTS, pressure, quality)
            edges.append((self.fluid.rhomass(), self.fluid.T()))
        return edges

    def enthalpy(self, point: tuple[float, float]) -> float:
        return self.at(*point).hmass()


def _branch(
    equation: Equation, start: tuple[float, float], pressure: float, enthalpies: np.ndarray, floor: float
) -> np.ndarray:
    """One phase along an isobar, walked from `start` through falling enthalpies until it is colder than `floor`."""
    rows, point = np.full((len(enthalpies), 6), np.nan), start
    for index in reversed(range(len(enthalpies))):
        point = equation.solve(point, pressure, CoolProp.iHmass, enthalpies[index])
        rows[index] = equation.logs(*point)
        if point[1] < floor:
            break
    return rows


def _bridge(equation: Equation, edges: list[tuple[float, float]], pressure: float, at: np.ndarray) -> np.ndarray:
    """Two-phase flow is outside the model, so a smooth bridge spans the dome: a kink would make the spline ring."""
    enthalpies = np.array([equation.enthalpy(edge) for edge in edges])
    values, steps = np.array([equation.logs(*edge) for edge in edges]), np.ptp(enthalpies) * np.array([-0.01, 0.01])
    outside = [
        equation.logs(*equation.solve(edge, pressure, CoolProp.iHmass, enthalpy))
        for edge, enthalpy in zip(edges, enthalpies + steps, strict=True)
    ]
    slopes = (outside - values) / steps[:, None]
    derivatives = np.nan_to_num(np.stack([values, slopes, 0 * slopes], axis=1))
    rows = BPoly.from_derivatives(enthalpies, derivatives)(at)
    rows[:, 0] = values[0, 0]
    return np.where(np.isnan(slopes).any(axis=0), np.nan, rows)


def _isobar(equation: Equation, enthalpies: np.ndarray, pressure: float, span: tuple[float, float]) -> np.ndarray:
    fluid, hot = equation.fluid, equation.gas(pressure, span[1])
    has_liquid = span[0] < fluid.T_critical()
    if has_liquid and pressure < fluid.p_critical():
        edges = equation.dome(pressure, span[0])
        liquid, mixed, vapour = np.split(enthalpies, np.searchsorted(enthalpies, [*map(equation.enthalpy, edges)]))
        rows = np.vstack(
            [
                _branch(equation, edges[0], pressure, liquid, 0.98 * span[0]),
                _bridge(equation, edges, pressure, mixed),
                _branch(equation, hot, pressure, vapour, 0.0),
            ]
        )
    else:
        rows = _branch(equation, hot, pressure, enthalpies, 0.98 * span[0])
    first = np.isfinite(rows[:, 0]).argmax()
    for column in rows[first:].T:  # CoolProp's estimates of transport fail in patches
        known = np.isfinite(column)
        if not known.any():
            raise ValueError(f"CoolProp gives no transport properties at {pressure:.3g} Pa")
        column[:] = np.interp(enthalpies[first:], enthalpies[first:][known], column[known])
    # Colder still, a liquid keeps its trends and a gas is ideal.
    edge, lacking = rows[first], enthalpies[:first] - enthalpies[first]
    if has_liquid:
        rows[:first] = edge + lacking[:, None] * (rows[first + 1] - edge) / (enthalpies[first + 1] - enthalpies[first])
    else:
        temperatures = np.maximum(np.exp(edge[0]) + lacking / np.exp(edge[2]), 0.1 * span[0])
        dilute = np.array([equation.logs(1e-4 / t, t) for t in (*temperatures, np.exp(edge[0]))])
        rows[:first] = edge + dilute[:-1] - dilute[-1]
    return rows


def _axis(equation: Equation, extent: Extent) -> EnthalpyAxis:
    (coldest, _), (lowest, highest) = extent.temperatures, extent.pressures
    if coldest > equation.fluid.T_critical():
        low, high = (equation.enthalpy(equation.gas(pressure, coldest)) for pressure in (lowest, highest))
        return EnthalpyAxis(low, max(high - low, 0.0) / highest, extent.scale)
    middle = 0.8 * equation.fluid.p_critical()
    low, high = (equation.enthalpy(equation.coldest(pressure, coldest)) for pressure in (middle, highest))
    volume = (high - low) / (highest - middle)
    return EnthalpyAxis(high - volume * highest, volume, extent.scale)


def _nodes(equation: Equation, extent: Extent) -> tuple[EnthalpyAxis, np.ndarray, np.ndarray]:
    """The axis of enthalpy, the nodes' scaled enthalpy on it, and the isobars' pressures."""
    focus = extent.focus or equation.fluid.p_critical()
    low, high = np.arcsinh(np.log(np.array(extent.pressures) / focus) / 0.4)
    pressures = focus * np.exp(0.4 * np.sinh(np.linspace(low, high, extent.isobars)))
    axis = _axis(equation, extent)
    hottest = equation.enthalpy(equation.gas(pressures[0], extent.temperatures[1]))
    spacing = axis.scaled_enthalpy(hottest, 0.0) / (extent.count - 1)
    return axis, spacing * np.arange(-extent.beyond[0], extent.count + extent.beyond[1]), pressures


def fit(name: str, extent: Extent) -> dict[str, np.ndarray]:
    """The arrays of a `TabulatedFluid`'s file. Raises ValueError where CoolProp cannot give them."""
    equation = Equation(name)
    fluid, span, critical = equation.fluid, extent.temperatures, equation.fluid.p_critical()
    axis, scaled_enthalpy, pressures = _nodes(equation, extent)
    logs = np.array([_isobar(equation, axis.enthalpy(scaled_enthalpy, p), p, span) for p in pressures])
    saturation = np.empty((3, 0))
    if span[0] < fluid.T_critical():
        fluid.update(CoolProp.QT_INPUTS, 0, span[0])
        dome = np.geomspace(max(pressures[0], 1.3 * fluid.p()), 0.98 * critical)
        saturation = np.array([[p, *map(equation.enthalpy, equation.dome(p, span[0]))] for p in dome]).T
    return PropertySpline.through(axis, scaled_enthalpy, pressures, logs).arrays | {
        "pressure_range": np.array([extent.pressures[0], min(extent.pressures[1], fluid.pmax())]),
        "critical_point": np.array([fluid.T_critical(), critical]),
        "saturation": saturation,
        **saturated(name, saturation[0]),
    }


def saturated(name: str, pressures: np.ndarray) -> dict[str, np.ndarray]:
    """What the laws of boiling need: both densities and the surface tension, if CoolProp has that."""
    fluid, rows = Equation(name).fluid, []
    try:
        for pressure in pressures:
            fluid.update(CoolProp.PQ_INPUTS, pressure, 0)
            vapour = fluid.saturated_vapor_keyed_output(CoolProp.iDmass)
            rows.append([fluid.rhomass(), vapour, fluid.surface_tension()])
    except ValueError:
        return {}
    is_sound = rows and np.min(rows) > 0
    return {"saturated": np.transpose(rows), "molar_mass": np.array(fluid.molar_mass())} if is_sound else {}


def misfits(name: str, extent: Extent, spline: PropertySpline) -> dict[str, np.ndarray]:
    """Further arrays for that file: the nodes, and the worst error in a property's logarithm midway between them."""
    equation = Equation(name)
    axis, scaled_enthalpy, pressures = _nodes(equation, extent)
    errors = []
    for pressure in np.sqrt(pressures[1:] * pressures[:-1]):
        enthalpies = axis.enthalpy((scaled_enthalpy[1:] + scaled_enthalpy[:-1]) / 2, pressure)
        logs = _isobar(equation, enthalpies, pressure, extent.temperatures)
        errors.append(np.abs(np.log(spline.properties(enthalpies, pressure)).T - logs).max(axis=1))
    return {"misfits": np.array(errors, np.float32), "warmth_nodes": scaled_enthalpy, "pressure_nodes": pressures}
