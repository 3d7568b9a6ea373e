"""Fit the tables of a chamber's products and of their expansion, from Cantera.

Run it from the repository's root: python -m tools.fit_chambers
"""

import cantera as ct
import numpy as np
from CoolProp.CoolProp import PropsSI
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq, minimize_scalar

from coolpanel.properties.combustion import DATA
from tools.fit_combustion import AIR, PRODUCTS, RATIOS, fit_products, fit_spline, reactants, solution

SPECIES = ["O2", "H2O", "CO2", "CO", "H2", "OH", "H", "O", "HO2", "H2O2", "HCO"]
OXYGEN, ROOM = {"O2": 1.0}, 298.15
# Each fuel's formula, CoolProp's name for it, and its richest mixture. Soot would form in a richer hydrocarbon.
FUELS = {
    "hydrogen": ("H2", "ParaHydrogen", 6.0),
    "methane": ("CH4", "Methane", 2.5),
    "kerosene": ("Jet-A(g)", None, 2.5),
    "ethanol": ("C2H5OH", "Ethanol", 2.5),
}
LEANEST = 0.5
PRESSURES = np.geomspace(1e2, 5e7, 10)
CHAMBER_PRESSURES = np.geomspace(2e4, 5e7, 7)
AIR_TEMPERATURES = np.r_[300, 400, 550, 750, 1000, 1300, 1650, 2000:6001:250].astype(float)
ROOTS = np.r_[-2.4:-1:0.2, -1:1:0.125, 1:2.51:0.1]  # ±√ln(A/A*)
_FROZEN_BELOW = 400.0  # K, under which Cantera finds no equilibrium


def liquid_enthalpy(formula: str, name: str | None) -> float:
    """With its heat of formation: at its normal boiling point, or in a room if that is colder."""
    if name is None:
        liquid = next(x for x in ct.Species.list_from_file("nasa_condensed.yaml") if x.name == "Jet-A(L)")
        return liquid.thermo.h(ROOM) / liquid.molecular_weight
    (vapour := solution([formula])).TP = ROOM, ct.one_atm
    stored = min(PropsSI("T", "P", ct.one_atm, "Q", 0, name), ROOM)
    return vapour.enthalpy_mass + PropsSI("H", "T", stored, "Q", 0, name) - PropsSI("H", "T", ROOM, "P", 10.0, name)


def expansion(gas: ct.Solution) -> np.ndarray:
    """From a chamber in this state, the logarithms that `Propellants.expanded` reads, at each of `ROOTS`."""
    entropy, total, hottest, pressure = gas.entropy_mass, gas.enthalpy_mass, gas.T, gas.P
    drops, rows = np.r_[np.geomspace(1e-6, 0.2, 24), np.arange(0.25, 1, 0.05), np.arange(1, 12.1, 0.25)], []
    for drop in drops:  # of ln p
        gas.SP = entropy, pressure * np.exp(-drop)
        if gas.T > _FROZEN_BELOW:
            gas.equilibrate("SP", rtol=1e-12)
        rows.append([gas.density * np.sqrt(2 * (total - gas.enthalpy_mass)), gas.T, gas.density])
    logs = CubicSpline(np.log(drops), np.log(rows))
    throat = minimize_scalar(lambda x: -logs(x)[0], bounds=(-1.5, 0.0), options={"xatol": 1e-10}).x
    fine = throat + np.r_[np.linspace(np.log(drops[0]) - throat, 0, 200), np.linspace(0, 2.48 - throat, 200)[1:]]
    roots = np.sign(fine - throat) * np.sqrt(np.maximum(logs(throat)[0] - logs(fine)[:, 0], 0.0))
    at = CubicSpline(roots, fine)(ROOTS)
    velocity, (_, temperature, density) = np.log(pressure) - logs(throat)[0], logs(at).T
    whole = np.full_like(at, velocity), np.full_like(at, np.log(hottest))
    return np.c_[*whole, -np.exp(at), temperature, np.log(pressure) - density - 2 * velocity]


def _write(name: str, states: np.ndarray, values: list[list[np.ndarray]]) -> None:
    table = fit_spline([np.log(states), np.log(CHAMBER_PRESSURES), ROOTS], np.array(values), np.float32)
    np.savez_compressed(DATA / f"{name}_expansion.npz", **table)


def fit_rocket(name: str, formula: str, liquid: str | None, richest: float) -> None:
    ratios = RATIOS[(RATIOS >= LEANEST) & (richest >= RATIOS)]
    fit_products(f"{name}_oxygen", formula, ratios, OXYGEN, SPECIES, PRESSURES)
    oxygen, fuel, stoichiometric = reactants(gas := solution(SPECIES), formula, OXYGEN)
    enthalpies = liquid_enthalpy("O2", "Oxygen"), liquid_enthalpy(formula, liquid)

    def fired(share: float, pressure: float) -> np.ndarray:
        def excess(temperature: float) -> float:
            gas.TPY = temperature, pressure, oxygen + share * fuel
            gas.equilibrate("TP", rtol=1e-12)
            return gas.enthalpy_mass - (enthalpies[0] + share * enthalpies[1]) / (1 + share)

        excess(brentq(excess, 600.0, 5000.0))
        return expansion(gas)

    states = np.geomspace(LEANEST, richest, 25)
    _write(name, states, [[fired(stoichiometric * ratio, p) for p in CHAMBER_PRESSURES] for ratio in states])


def fit_air() -> None:
    gas = solution(PRODUCTS)

    def heated(temperature: float, pressure: float) -> np.ndarray:
        gas.TPX = temperature, pressure, AIR
        gas.equilibrate("TP", rtol=1e-12)
        return expansion(gas)

    _write("air", AIR_TEMPERATURES, [[heated(t, p) for p in CHAMBER_PRESSURES] for t in AIR_TEMPERATURES])


if __name__ == "__main__":
    fit_air()
    for fuel_name, settings in FUELS.items():
        fit_rocket(fuel_name, *settings)
