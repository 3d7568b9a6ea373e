"""Coolants, as functions of enthalpy and pressure: the coordinates in which even a critical fluid is smooth."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from coolpanel.numerics.dual import Value, real
from coolpanel.properties.provenance import Source, auditing, caution
from coolpanel.properties.saturation import Saturated, Saturation
from coolpanel.properties.splines import PropertySpline

_RAREFIED = 2e4  # Pa; a wind tunnel's air is thinner than this, and stays a gas
_MISFIT = 0.02
_BARELY_BOILING = 0.002  # as a quality: what interpolating the dome may err by


class State(NamedTuple):
    temperature: Value
    density: Value
    specific_heat: Value
    viscosity: Value
    conductivity: Value
    sound_speed: Value

    @property
    def prandtl(self) -> Value:
        return self.specific_heat * self.viscosity / self.conductivity


class DiluteVapour(NamedTuple):
    """A fuel's vapour at no pressure: cp = cold + rise × T² / (T² + knee²), which is positive at any temperature."""

    datum: float  # J/kg, on the scale of the fuel's table
    cold: float
    rise: float
    knee: float

    def specific_heat(self, temperature: Value) -> Value:
        return self.cold + self.rise / (1 + (self.knee / temperature) ** 2)

    def enthalpy(self, temperature: Value) -> Value:
        bend = self.rise * self.knee * np.arctan(temperature / self.knee)
        return self.datum + (self.cold + self.rise) * temperature - bend


class Fluid(ABC):
    source: Source
    is_gas: bool  # a hot wall lowers its turbulent heat transfer
    coking_temperature: float | None  # of the wetted wall, under the published rules

    coking_limit: float | None = None  # takes the place of `coking_temperature` under the full rules
    coking_source: Source | None = None  # of that limit, with the time at temperature that it assumes
    heat_of_combustion: float | None = None  # J/kg, the lower value; 0 if inert, and None if unknown
    oxygen_demand: float = 0.0  # kg of oxygen that burn 1 kg
    oxygen: float = 0.0  # the mass fraction of free oxygen in it
    embrittles: bool = False  # as hydrogen does some metals
    hot_wall: str | None = None  # "Hess and Kunz" or "Jackson": see `hot_walls`

    @property
    def name(self) -> str:
        return self.source.subject

    @property
    def can_crack(self) -> bool:
        return False

    @property
    def can_boil(self) -> bool:
        """Whether its boiling point is known, so that `boiling_usage` means something."""
        return False

    @property
    def can_burn_out(self) -> bool:
        """Whether both its saturated phases are known, so that it has `saturated`."""
        return False

    def saturated(self, pressure: Value) -> Saturated:
        raise NotImplementedError

    def boiling_usage(self, wall_temperature: Value, enthalpy: Value, pressure: Value) -> Value:
        """Above 1 where the wall is past saturation while the bulk holds liquid below its critical pressure."""
        return 0.0 * wall_temperature

    def boiled(self, enthalpy: Value, pressure: Value) -> Value:
        """The heat beyond the saturated liquid's, in latent heats, where that is known."""
        return 0.0

    def boiling_point(self, pressure: float) -> float | None:
        """None if that is unknown, or if it cannot boil at this pressure."""
        return None

    def liquid_share(self, enthalpy: Value, pressure: Value) -> Value:
        """1 where a wall past saturation would boil it, so that properties at the wall mean nothing; otherwise 0."""
        return 0.0

    @abstractmethod
    def state(self, enthalpy: Value, pressure: Value) -> State: ...

    @abstractmethod
    def enthalpy(self, temperature: Value, pressure: Value) -> Value: ...

    def at(self, temperature: Value, pressure: Value) -> State:
        return self.state(self.enthalpy(temperature, pressure), pressure)


@dataclass(frozen=True, kw_only=True)
class DescribedFluid(Fluid):
    """A fluid whose chemistry is given by keyword."""

    coking_limit: float | None = None
    coking_source: Source | None = None
    heat_of_combustion: float | None = None
    oxygen_demand: float = 0.0
    oxygen: float = 0.0
    embrittles: bool = False
    hot_wall: str | None = None


@dataclass(frozen=True, kw_only=True)
class Liquid(DescribedFluid):
    """A fluid of whose saturation line one point at most is known."""

    boiling_temperature: float | None = None  # at the lowest pressure in the passages

    @property
    def can_boil(self) -> bool:
        return self.boiling_temperature is not None

    def boiling_usage(self, wall_temperature: Value, enthalpy: Value, pressure: Value) -> Value:
        return wall_temperature / self.boiling_temperature if self.can_boil else 0.0 * wall_temperature

    def boiling_point(self, pressure: float) -> float | None:
        return self.boiling_temperature


@dataclass(frozen=True)
class ConstantFluid(Liquid):
    """An incompressible liquid with constant properties."""

    source: Source
    density: float
    specific_heat: float
    conductivity: float
    viscosity: float
    is_gas: bool = False
    coking_temperature: float | None = None

    def state(self, enthalpy: Value, pressure: Value) -> State:
        self.source.cite()
        if self.coking_temperature:
            self.source.check("temperature", enthalpy / self.specific_heat, 0.0, self.coking_temperature, "K")
        temperature = enthalpy / self.specific_heat
        return State(temperature, self.density, self.specific_heat, self.viscosity, self.conductivity, 1e9)

    def enthalpy(self, temperature: Value, pressure: Value) -> Value:
        return self.specific_heat * temperature


@dataclass(frozen=True)
class TabulatedFluid(DescribedFluid):
    """A real fluid, from a table that `coolpanel.properties.fitting` made."""

    source: Source
    path: Path
    coldest: float
    hottest: float
    is_gas: bool = False
    coking_temperature: float | None = None
    ideal_below: float = field(default=0.0, kw_only=True)  # the temperature under which it is an ideal gas
    ideal_gas: DiluteVapour | None = field(default=None, kw_only=True)  # of a fuel that can crack: see `cracking`

    @property
    def can_crack(self) -> bool:
        return self.ideal_gas is not None

    @cached_property
    def spline(self) -> PropertySpline:
        return PropertySpline.read(self.path)

    @cached_property
    def saturation(self) -> Saturation:
        pressures, liquid, vapour = self.spline.arrays["saturation"]
        boiling = self.spline.properties((liquid + vapour) / 2, pressures)[0]
        more = np.log(self.spline.arrays["saturated"]) if self.can_burn_out else []
        return Saturation(
            pressures, np.column_stack([boiling, liquid, vapour, *more]), self.spline.arrays["critical_point"]
        )

    @property
    def can_burn_out(self) -> bool:
        return self.can_boil and "saturated" in self.spline.arrays

    def saturated(self, pressure: Value) -> Saturated:
        return self.saturation.saturated(pressure, float(self.spline.arrays["molar_mass"]))

    @property
    def can_boil(self) -> bool:
        return bool(max(self.coldest, self.ideal_below) < self.spline.arrays["critical_point"][0])

    def boiling_usage(self, wall_temperature: Value, enthalpy: Value, pressure: Value) -> Value:
        if not self.can_boil:
            return 0.0 * wall_temperature
        return self.saturation.boiling_usage(wall_temperature, enthalpy, pressure)

    def boiled(self, enthalpy: Value, pressure: Value) -> Value:
        return self.saturation.boiled(enthalpy, pressure) if self.can_boil else 0.0

    def boiling_point(self, pressure: float) -> float | None:
        boils = self.can_boil and pressure < self.saturation.critical_pressure
        return float(self.saturation.temperature(pressure)) if boils else None

    def liquid_share(self, enthalpy: Value, pressure: Value) -> Value:
        return self.saturation.liquid_share(enthalpy, pressure) if self.can_boil else 0.0

    def state(self, enthalpy: Value, pressure: Value) -> State:
        state = State(*self.spline.properties(enthalpy, pressure))
        if auditing():
            self._audit(np.asarray(real(enthalpy)), real(pressure), real(state.temperature))
        return state

    def enthalpy(self, temperature: Value, pressure: Value) -> Value:
        return self.spline.enthalpy(temperature, pressure)

    def _audit(self, enthalpy: np.ndarray, pressure: np.ndarray, temperature: np.ndarray) -> None:
        arrays = self.spline.arrays
        self.source.check("temperature", temperature, self.coldest, self.hottest, "K")
        lowest, highest = arrays["pressure_range"] / 1e6
        self.source.check("pressure", pressure / 1e6, lowest, highest, "MPa")
        caution(
            f"{self.name} is taken as an ideal gas below {self.ideal_below:g} K, where it may condense.",
            (temperature < self.ideal_below) & (pressure > _RAREFIED),
        )
        critical_temperature, critical_pressure = arrays["critical_point"]
        caution(
            f"{self.name} passes near its critical point, where its table and the correlations are rough.",
            (abs(temperature / critical_temperature - 1) < 0.1) & (abs(pressure / critical_pressure - 1) < 0.3),
        )
        caution(
            f"{self.name} passes where its table is more than {100 * _MISFIT:g} % from CoolProp.",
            self.spline.misfit(enthalpy, pressure) > _MISFIT,
        )
        if self.can_boil:
            dome, *ends = arrays["saturation"]
            liquid, vapour = (np.interp(np.log(pressure), np.log(dome), each) for each in ends)
            caution(
                f"{self.name} boils: two-phase flow is outside the model.",
                (pressure < critical_pressure)
                & (enthalpy.max() > liquid + _BARELY_BOILING * (vapour - liquid))
                & (enthalpy.min() < vapour)
                & (temperature < critical_temperature),
            )
