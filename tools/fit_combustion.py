"""Fit the tables of air, the fuels' vapours and their equilibrium products, from Cantera.

Run it from the repository's root: python tools/fit_combustion.py
"""

import cantera as ct
import numpy as np
from CoolProp.CoolProp import PropsSI
from scipy.interpolate import make_interp_spline

from coolpanel.properties.combustion import DATA, TRANSPORT_EXPONENT

AIR = {"N2": 0.78084, "O2": 0.20946, "Ar": 0.00934, "CO2": 0.00036}  # by moles
# No hydrocarbon and no soot: neither has time to form again at a cold wall.
PRODUCTS = ["N2", "O2", "Ar", "H2O", "CO2", "CO", "H2", "OH", "NO", "H", "O", "N"]
FUELS = {"hydrogen": ("H2", 6.0), "methane": ("CH4", 2.5), "kerosene": ("Jet-A(g)", 2.5)}  # and the richest mixture

TEMPERATURES = np.r_[200:1000:160, 1000:2000:200, 2000:4000:125, 4000:6001:250].astype(float)
PRESSURES = np.geomspace(1e2, 1e7, 9)
# Crowded about 1, where cold products turn from spare oxygen to spare fuel.
RATIOS = np.array([0, 0.02, 0.06, 0.15, 0.3, 0.5, 0.7, 0.84, 0.92, 0.96, 0.985, 1])
RATIOS = np.r_[RATIOS, 1.015, 1.04, 1.08, 1.16, 1.3, 1.55, 2, 2.5, 3.25, 4.5, 6]
_STEP = 1e-4  # of the differences that give the equilibrium's slopes

_THERMO = {species.name: species for species in ct.Species.list_from_file("nasa_gas.yaml")}
_TRANSPORT = {species.name.upper(): species.transport for species in ct.Species.list_from_file("gri30.yaml")}


def _kerosene_transport() -> ct.GasTransportData:
    """Lennard-Jones constants from n-dodecane's critical point, by Chung's rules."""
    volume, temperature = 1e6 / PropsSI("rhomolar_critical", "Dodecane"), PropsSI("Tcrit", "Dodecane")
    data = ct.GasTransportData()
    data.set_customary_units("nonlinear", 0.809 * volume ** (1 / 3), temperature / 1.2593)
    return data


def solution(names: list[str]) -> ct.Solution:
    """NASA's thermodynamic polynomials, with GRI-Mech's collision constants."""
    for name in names:
        _THERMO[name].transport = _TRANSPORT.get(name.upper()) or _kerosene_transport()
    return ct.Solution(thermo="ideal-gas", species=[_THERMO[n] for n in names], transport_model="mixture-averaged")


def _transport(gas: ct.Solution) -> list[float]:
    return [value / gas.T**TRANSPORT_EXPONENT for value in (gas.viscosity, gas.thermal_conductivity)]


def fit_spline(axes: list[np.ndarray], values: np.ndarray, dtype: type) -> dict[str, np.ndarray]:
    table = {}
    for index, axis in enumerate(axes):
        spline = make_interp_spline(axis, values, axis=index)
        table[f"knots_{index}"], values = spline.t, np.moveaxis(spline.c, 0, index)
    return table | {"coefficients": values.astype(dtype)}


def fit_vapour(name: str, moles: dict[str, float]) -> None:
    gas, rows = solution(list(moles)), []
    temperatures = np.r_[200:1000:50, 1000:3000:100, 3000:6001:250].astype(float)
    for temperature in temperatures:
        gas.TPX = temperature, ct.one_atm, moles
        rows.append([gas.enthalpy_mass, gas.cp_mass, *_transport(gas)])
    constant = ct.gas_constant / gas.mean_molecular_weight
    np.savez_compressed(DATA / f"{name}.npz", constant=constant, **fit_spline([temperatures], np.array(rows), float))


def _products(gas: ct.Solution, mixture: np.ndarray, mass: float, temperature: float, pressure: float) -> list[float]:
    """One row of the table. What adds up is per kilogram of air, and so linear in the fuel until it dissociates."""

    def settle(warmer: float, denser: float) -> np.ndarray:
        gas.TPY = temperature * np.exp(warmer), pressure * np.exp(denser), mixture
        gas.equilibrate("TP")
        return mass * np.array([gas.enthalpy_mass, ct.gas_constant / gas.mean_molecular_weight])

    by_temperature = (settle(_STEP, 0) - settle(-_STEP, 0)) / (2 * _STEP)
    by_pressure = (settle(0, _STEP) - settle(0, -_STEP)) / (2 * _STEP)
    enthalpy, constant = settle(0, 0)
    slopes = [by_temperature[0] / temperature, constant + by_temperature[1], constant - by_pressure[1]]
    return [enthalpy, *slopes, constant, mass * gas["O2"].Y[0], mass * gas.cp_mass, *_transport(gas)]


def reactants(gas: ct.Solution, fuel: str, oxidiser: dict[str, float]) -> tuple[np.ndarray, np.ndarray, float]:
    """The oxidiser and the fuel as masses of the products' species, and the fuel that burns a kilogram of oxidiser.

    Each carbon of the fuel takes half an O₂ to be CO, so the fuel's O₂ may be negative.
    """
    atoms, moles = _THERMO[fuel].composition, np.zeros(gas.n_species)
    hydrogen, carbon, oxygen = (atoms.get(element, 0) for element in "HCO")
    for species, count in (("H2", hydrogen / 2), ("CO", carbon), ("O2", (oxygen - carbon) / 2)):
        moles[gas.species_index(species)] = count
    gas.TPX = 300.0, ct.one_atm, oxidiser
    weight = moles @ gas.molecular_weights
    demand = (hydrogen / 4 + carbon - oxygen / 2) * _THERMO["O2"].molecular_weight / weight
    return gas.Y, moles * gas.molecular_weights / weight, gas["O2"].Y[0] / demand


def fit_products(
    name: str,
    fuel: str,
    ratios: np.ndarray,
    oxidiser: dict[str, float] = AIR,
    species: list[str] = PRODUCTS,
    pressures: np.ndarray = PRESSURES,
) -> None:
    air, added, stoichiometric = reactants(gas := solution(species), fuel, oxidiser)
    values = np.array(
        [
            [[_products(gas, air + f * added, 1 + f, t, p) for f in stoichiometric * ratios] for p in pressures]
            for t in TEMPERATURES
        ]
    )
    table = fit_spline([TEMPERATURES, np.log(pressures), ratios], values, np.float32)
    swelling = (values[0, -1, ratios == 1, 4].item() - values[0, -1, 0, 4]) / stoichiometric
    np.savez_compressed(DATA / f"{name}_products.npz", stoichiometric=stoichiometric, swelling=swelling, **table)


if __name__ == "__main__":
    fit_vapour("air", AIR)
    for fuel_name, (formula, richest_ratio) in FUELS.items():
        fit_vapour(fuel_name, {formula: 1.0})
        fit_products(fuel_name, formula, RATIOS[richest_ratio >= RATIOS])
