"""An engine's gas: air, a fuel's vapour, and their products in chemical equilibrium.

The tables are cubic splines made by tools/fit_combustion.py. Enthalpies include the heat of formation, so burning
shows as a change of composition at constant enthalpy.
"""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from coolpanel.numerics.dual import Value, possibly, real
from coolpanel.numerics.interpolation import interpolated
from coolpanel.properties.fluids import Fluid
from coolpanel.properties.provenance import Source

DATA = Path(__file__).parent / "data" / "combustion"
TRANSPORT_EXPONENT = 0.7  # the tables hold viscosity and conductivity over T to this power
COLDEST, HOTTEST = 200.0, 6000.0  # K; beyond them the specific heat is held
UNLIT = 1.0  # Pa, which stands for no gas at all, as in a chamber that is out

EQUILIBRIUM = Source(
    "the engine's gas",
    "Cantera's equilibrium of 12 species, from NASA TM-4513's polynomials and GRI-Mech 3.0's transport, as a spline",
)


class GasTable:
    """A spline of several quantities, level beyond its knots, and the numbers that were stored with it."""

    def __init__(self, name: str) -> None:
        from scipy.interpolate import NdBSpline

        with np.load(DATA / f"{name}.npz") as archive:
            arrays = {key: archive[key].astype(float) for key in archive}
        knots = tuple(arrays[key] for key in sorted(arrays) if key.startswith("knots"))
        self.numbers = {key: float(array) for key, array in arrays.items() if not array.ndim}
        self.spline = NdBSpline(knots, arrays["coefficients"], 3)
        self.enthalpies = NdBSpline(knots, arrays["coefficients"][..., :2], 3)
        self.lowest, self.highest = np.array([axis[[0, -1]] for axis in knots]).T

    def __call__(self, *axes: Value, whole: bool = True) -> list[Value]:
        """Every quantity, or only the enthalpy and the specific heat. The first axis is the temperature."""
        found = self.level(*axes, whole=whole)
        held = np.minimum(np.maximum(real(axes[0]), self.lowest[0]), self.highest[0])
        if possibly(is_beyond := held != real(axes[0])):
            found[0] = found[0] + found[1] * (axes[0] - held) * is_beyond
        return found

    def level(self, *axes: Value, whole: bool = True) -> list[Value]:
        return interpolated(self.spline if whole else self.enthalpies, *axes)


@dataclass(frozen=True)
class Vapour:
    """An ideal gas that does not react, whose specific heat varies with temperature."""

    name: str

    @cached_property
    def table(self) -> GasTable:
        """Enthalpy, specific heat, and the scaled viscosity and conductivity."""
        return GasTable(self.name)

    @property
    def constant(self) -> float:
        return self.table.numbers["constant"]

    def enthalpy(self, temperature: Value) -> Value:
        return self.table(temperature, whole=False)[0]

    def sound_speed(self, temperature: Value) -> Value:
        specific_heat = self.table(temperature, whole=False)[1]
        return np.sqrt(specific_heat / (specific_heat - self.constant) * self.constant * temperature)


class Gas(NamedTuple):
    enthalpy: Value
    constant: Value  # p / (ρ T)
    specific_heat: Value  # as the equilibrium shifts
    exponent: Value  # of an isentrope, likewise: a² = exponent × p / ρ
    oxygen: Value  # the mass fraction of O₂
    frozen_specific_heat: Value
    viscosity: Value
    prandtl: Value  # frozen


@dataclass(frozen=True)
class Fuel:
    """Air with fuel in it. `burnt` and `unburnt` are the equivalence ratios in equilibrium and as inert vapour."""

    name: str
    heat_of_combustion: float  # J/kg, the lower value; only to recognise the coolants that are this fuel

    @cached_property
    def vapour(self) -> Vapour:
        return Vapour(self.name)

    @cached_property
    def _products(self) -> GasTable:
        return GasTable(f"{self.name}_products")

    @property
    def stoichiometric(self) -> float:
        """The mass of fuel that burns a kilogram of air."""
        return self._products.numbers["stoichiometric"]

    @property
    def richest(self) -> float:
        return float(self._products.highest[2])

    def may_be(self, coolant: Fluid) -> bool:
        """Whether a coolant is this fuel, as far as its data tell."""
        heat = coolant.heat_of_combustion
        return heat is None or abs(heat / self.heat_of_combustion - 1) < 0.08

    def _parts(self, temperature: Value, pressure: Value, burnt: Value, unburnt: Value, whole: bool) -> tuple[Any, ...]:
        """The products at their partial pressure, the vapour, and its mass and the whole's per kilogram of air."""
        inert = self.stoichiometric * unburnt
        undissociated = air.constant + self._products.numbers["swelling"] * self.stoichiometric * burnt
        partial = np.log(pressure / (1 + inert * self.vapour.constant / undissociated))
        products, vapour = self._products(temperature, partial, burnt, whole=whole), self.vapour.table(temperature)
        return products, vapour, inert, 1 + inert + self.stoichiometric * burnt

    def enthalpy(self, temperature: Value, pressure: Value, burnt: Value, unburnt: Value) -> tuple[Value, Value]:
        """With its slope, the specific heat."""
        products, vapour, inert, mass = self._parts(temperature, pressure, burnt, unburnt, whole=False)
        return (products[0] + inert * vapour[0]) / mass, (products[1] + inert * vapour[1]) / mass

    def gas(self, temperature: Value, pressure: Value, burnt: Value, unburnt: Value) -> Gas:
        EQUILIBRIUM.check("temperature", temperature, 0.0, HOTTEST, "K")
        highest = round(np.exp(self._products.highest[1]) / 1e3)
        EQUILIBRIUM.check("pressure", real(pressure) / 1e3, 0.1, highest, "kPa", where=real(pressure) > UNLIT)
        EQUILIBRIUM.check("burnt equivalence ratio", burnt, 0.0, self.richest)
        products, vapour, inert, mass = self._parts(temperature, pressure, burnt, unburnt, whole=True)
        # `expansion` and `compression` are R ∂ln v/∂ln T and -R ∂ln v/∂ln p.
        enthalpy, specific_heat, expansion, compression, constant, oxygen, frozen, viscosity, conductivity = products
        added, warming = inert * self.vapour.constant, inert * vapour[1]
        whole, specific_heat, frozen = constant + added, specific_heat + warming, (frozen + warming) / mass
        share = added / whole  # of the moles
        weights = constant / ((mass - inert) * self.vapour.constant)  # the vapour's molar mass over the products'
        viscosity = _wilke(share, vapour[2], viscosity, weights)
        conductivity = _mathur(share, vapour[3], conductivity)
        return Gas(
            (enthalpy + inert * vapour[0]) / mass,
            whole / mass,
            specific_heat / mass,
            whole / (compression + added - (expansion + added) ** 2 / specific_heat),
            oxygen / mass,
            frozen,
            viscosity * temperature**TRANSPORT_EXPONENT,
            frozen * viscosity / conductivity,
        )


def _wilke(share: Value, one: Value, other: Value, weights: Value) -> Value:
    """The viscosity of two gases, from the first's mole fraction, and its molar mass over the second's."""
    rest, ratio = 1 - share, one / other
    hindrance = (1 + np.sqrt(ratio / np.sqrt(weights))) ** 2 / np.sqrt(8 + 8 * weights)
    return share * one / (share + rest * hindrance) + rest * other / (rest + share * hindrance * weights / ratio)


def _mathur(share: Value, one: Value, other: Value) -> Value:
    """Their conductivity: halfway between layers in parallel and layers in series."""
    return (other + share * (one - other) + one * other / (one + share * (other - one))) / 2


air = Vapour("air")
FUELS = {fuel.name: fuel for fuel in (Fuel("hydrogen", 120e6), Fuel("methane", 50e6), Fuel("kerosene", 43e6))}
