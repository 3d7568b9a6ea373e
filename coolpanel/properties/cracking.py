"""Fuel that cracks in one step, and its mixture with the products.

The conversion X is the cracked share of the mass. The mixture's enthalpy includes the heat that cracking took, so
energy is marched, mixed and burnt as any other coolant's is.
"""

from dataclasses import dataclass

import numpy as np

from coolpanel.numerics.dual import Value, possibly, real, varies
from coolpanel.numerics.iteration import iterated
from coolpanel.numerics.smooth import at_least, ramp
from coolpanel.properties import library
from coolpanel.properties.fluids import State, TabulatedFluid
from coolpanel.properties.provenance import Source, unaudited

KINETICS = Source(
    "the rate of cracking",
    "Ward, Ervin, Striebich and Zabarnick 2004, as Yu, Zhou, Qin and Bao quote it: one step for n-decane, taken for "
    "every kerosene, unless the case gives its own constants. We have no measurement of a cracking tube",
    "inferred",
)
MIXTURE = Source(
    "the cracking fuel's heat sink",
    "Ward's 18 products as one ideal gas with n-butane's transport, mixed with the fuel by mass. "
    "We have no measurement of a cracking tube to check it against",
    "unverified",
)
RATE, ACTIVATION_ENERGY = 1.6e15, 263.6e3  # 1/s and J/mol, Ward's
ENDOTHERM = 0.84e6  # J/kg, of Ward's products from 800 to 1000 K, by NASA's polynomials
MOLAR_MASS = 0.0588  # kg/mol, of those products
UNIVERSAL = 8.314462618  # J/(mol K)
ENTHALPY_SCALE = 1e6  # J/kg, for tolerances, since an enthalpy may pass through zero

_ONSET = 1e-6  # 1/s: a slower reaction is taken as none, so that a cool fuel is exactly the uncracked one
_DRIFT = 5e4  # J/kg: a fuel's table lies this far above its ideal gas only beyond 1300 K
_NOTICEABLE = 0.01  # of conversion
_LARGEST_STEP, _FLATTEST = 3e5, 1e-3  # of the fuel's enthalpy in J/kg, and of the mixture's against it


@dataclass(frozen=True)
class Cracking:
    """dX/dt = (1 - X) A exp(-E / RT), and h = (1 - X) h_fuel(T, p) + X (h_fuel,ideal(T) + endotherm)."""

    fuel: TabulatedFluid = library.decane
    rate: Value = RATE
    activation_energy: Value = ACTIVATION_ENERGY
    endotherm: Value = ENDOTHERM

    def rate_constant(self, temperature: Value) -> tuple[Value, Value]:
        """In 1/s, and its derivative in ln T."""
        exponent = self.activation_energy / (UNIVERSAL * temperature)
        arrhenius = self.rate * np.exp(-exponent)
        onset = np.minimum(np.maximum(real(arrhenius) / _ONSET - 1, 0.0), 1.0)
        return ramp(arrhenius - 1.5 * _ONSET, 0.5 * _ONSET), onset * real(arrhenius) * real(exponent)

    def _departure(self, uncracked: Value, temperature: Value) -> Value:
        """From the fuel's enthalpy to its ideal gas's."""
        assert self.fuel.ideal_gas
        return self.fuel.ideal_gas.enthalpy(temperature) - uncracked

    def heat_of_cracking(self, uncracked: Value, temperature: Value) -> Value:
        """From the fuel's enthalpy to the products'. Far beyond its table the fuel drifts from its ideal gas, and at
        last stops warming. The departure is held there, or no state would match a hotter mixture."""
        return self.endotherm + at_least(self._departure(uncracked, temperature), -2 * _DRIFT, _DRIFT)

    def products_specific_heat(self, temperature: Value) -> Value:
        assert self.fuel.ideal_gas
        return self.fuel.ideal_gas.specific_heat(temperature)

    @staticmethod
    def products_volume(temperature: Value, pressure: Value) -> Value:
        return UNIVERSAL / MOLAR_MASS * temperature / pressure

    def enthalpy(self, uncracked: Value, temperature: Value, conversion: Value) -> Value:
        """The mixture's, where the fuel that is left has this enthalpy and temperature."""
        return uncracked + conversion * self.heat_of_cracking(uncracked, temperature)

    def fuel_and_slopes(self, enthalpy: Value, pressure: Value) -> tuple[Value, Value, np.ndarray, np.ndarray]:
        """For Newton's method: the fuel's temperature and density, and their logarithms' derivatives in enthalpy."""
        temperature, density, *_ = self.fuel.spline.properties(enthalpy, pressure)
        slopes = self.fuel.spline.slopes(real(enthalpy), real(pressure))
        return temperature, density, slopes[..., 0], slopes[..., 1]

    def enthalpy_slope(self, uncracked: Value, temperature: Value, warming: Value, conversion: Value) -> Value:
        """Its derivative in the fuel's enthalpy, of which `warming` is that of ln T."""
        products = self.products_specific_heat(temperature) * temperature * warming
        free = np.minimum(np.maximum(1.5 + real(self._departure(uncracked, temperature)) / (2 * _DRIFT), 0.0), 1.0)
        return np.maximum(real(1 + conversion * free * (products - 1)), _FLATTEST)

    def mixed(self, fuel: State, pressure: Value, conversion: Value) -> State:
        """Volumes, compressibilities and the rest add by mass. The specific heat and the sound speed are frozen."""
        if _is_uncracked(conversion, fuel.temperature, pressure):
            return fuel
        temperature, left = fuel.temperature, 1 - conversion
        volume, specific_heat = self.products_volume(temperature, pressure), self.products_specific_heat(temperature)
        squeeze = volume / pressure * (1 - UNIVERSAL / MOLAR_MASS / specific_heat)  # -dv/dp along an isentrope
        whole = left / fuel.density + conversion * volume
        return State(
            temperature,
            1 / whole,
            left * fuel.specific_heat + conversion * specific_heat,
            left * fuel.viscosity + conversion * (2.1e-5 * (temperature / 900) ** 0.9),
            left * fuel.conductivity + conversion * (0.134 * (temperature / 900) ** 1.95),
            whole / np.sqrt(left / (fuel.density * fuel.sound_speed) ** 2 + conversion * squeeze),
        )

    def uncracked_enthalpy(self, enthalpy: Value, pressure: Value, conversion: Value) -> Value:
        """That of the fuel which is left in a mixture, by Newton's method."""
        if _is_uncracked(conversion, enthalpy, pressure, self.endotherm):
            return enthalpy
        target, at, cracked = real(enthalpy), real(pressure), real(conversion)

        def step(found: Value) -> tuple[Value, ...]:
            temperature, _, warming, _ = self.fuel_and_slopes(found, at)
            slope = self.enthalpy_slope(found, temperature, warming, cracked)
            lacking = target - real(self.enthalpy(found, temperature, cracked))
            better = stepped(found, lacking / slope, target)
            return abs(better - found) > 1e-11 * (abs(target) + ENTHALPY_SCALE), better, slope

        found, slope = iterated(step, [target - cracked * real(self.endotherm)], 50)
        if not varies(enthalpy, pressure, conversion, self.endotherm):
            return found
        with unaudited():
            temperature = self.fuel.state(found, pressure).temperature
        return found - (self.enthalpy(found, temperature, conversion) - enthalpy) / slope

    def cite(self, temperature: Value, pressure: Value, conversion: Value) -> None:
        """Ward's ranges are checked where the fuel has cracked enough to matter."""
        matters = real(conversion) > _NOTICEABLE
        KINETICS.check("temperature", temperature, 823.0, 873.0, "K", matters)
        KINETICS.check("pressure", pressure / 1e6, 3.45, 11.4, "MPa", matters)
        KINETICS.check("conversion", conversion, 0.0, 0.35, where=matters)
        MIXTURE.cite(matters)


def stepped(uncracked: Value, step: Value, enthalpy: Value) -> Value:
    """The fuel's enthalpy after a step of Newton's method, which is held short where the temperature is nearly level.

    A pass of the wall's loop may ask for a mixture with less `enthalpy` than its products have at 0 K. That stops at
    a floor, far below any fuel's table.
    """
    reach = _LARGEST_STEP + 0.3 * abs(real(uncracked))
    moved = uncracked + step / np.maximum(abs(real(step)) / reach, 1.0)
    return np.maximum(moved, np.minimum(real(enthalpy), 0.0) - ENTHALPY_SCALE)


def _is_uncracked(conversion: Value, *others: Value) -> bool:
    """Whether the products can be passed over. With derivatives they cannot, since even a zero has its place."""
    return not (varies(conversion, *others) or possibly(conversion))
