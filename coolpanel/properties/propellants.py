"""A chamber's gas: a fuel burnt with oxygen, or heated air, and its expansion in equilibrium through a throat.

The tables are cubic splines made by tools/fit_chambers.py.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from coolpanel.numerics.dual import Value, real
from coolpanel.properties.combustion import FUELS, UNLIT, Fuel, GasTable, Vapour, air
from coolpanel.properties.provenance import Source

EXPANSION = Source(
    "the chamber's expansion",
    "Cantera's isentrope in shifting equilibrium, from liquids at their boiling points or at 298 K, as a spline",
)
_AT_THE_THROAT = 1e-8  # of ln(A/A*), within which its root is rounded


@dataclass(frozen=True)
class WithOxygen(Fuel):
    """A fuel with pure oxygen in place of air. All of it has burnt."""

    @cached_property
    def vapour(self) -> Vapour:
        return air  # there is none of it

    @cached_property
    def _products(self) -> GasTable:
        return GasTable(f"{self.name}_oxygen_products")


class Expanded(NamedTuple):
    characteristic_velocity: Value  # c* = p₀ A* / ṁ
    total_temperature: Value
    pressure: Value
    temperature: Value
    speed: Value


@dataclass(frozen=True)
class Propellants:
    """What a chamber holds. Its `state` is the equivalence ratio of a fuel, or the temperature of air."""

    name: str
    products: Fuel

    @property
    def is_air(self) -> bool:
        return self.name == "air"

    @cached_property
    def _table(self) -> GasTable:
        """Against the logarithms of the state and of the chamber's pressure, and ±√ln(A/A*).

        The area has its least at the throat, so it is only against that root that the gas's state is smooth there.
        """
        return GasTable(f"{self.name}_expansion")

    @property
    def states(self) -> tuple[float, float]:
        """The least and the most that the table holds."""
        return float(np.exp(self._table.lowest[0])), float(np.exp(self._table.highest[0]))

    def expanded(self, state: Value, pressure: Value, area_ratio: Value, side: np.ndarray) -> Expanded:
        """`side` is -1 ahead of the throat, and 1 behind it."""
        table = self._table
        EXPANSION.check("temperature" if self.is_air else "equivalence ratio", state, *self.states, "K" * self.is_air)
        lowest, highest = np.exp([table.lowest[1], table.highest[1]]) / 1e6
        EXPANSION.check("pressure", real(pressure) / 1e6, lowest, highest, "MPa", where=real(pressure) > UNLIT)
        EXPANSION.check("expansion ratio", area_ratio, 0.0, round(np.exp(table.highest[2] ** 2)), where=side > 0)
        root = np.sqrt(np.maximum(np.log(area_ratio), 0.0) + _AT_THE_THROAT) - _AT_THE_THROAT**0.5
        logs = table.level(np.log(state), np.log(pressure), side * root)
        velocity, total, share, temperature, volume = map(np.exp, logs)  # the last is p₀ / (ρ c*²)
        return Expanded(velocity, total, share * pressure, temperature, velocity * volume / area_ratio)


HEATED_AIR = Propellants("air", FUELS["hydrogen"])
ROCKET_FUELS = {
    name: Propellants(name, WithOxygen(name, heat))
    for name, heat in (("hydrogen", 120e6), ("methane", 50e6), ("kerosene", 43e6), ("ethanol", 26.8e6))
}
