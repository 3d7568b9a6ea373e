"""One chamber in coolpanel and in `cusfbamboo`, with the same laws: `python -m benchmarks.chamber` prints both."""

import contextlib
import io
import warnings

import numpy as np

from coolpanel.properties.propellants import ROCKET_FUELS
from validation import case, values

COUNT, WIDTH, HEIGHT, FACE, CONDUCTIVITY, FLOW = 80, 1.2e-3, 3e-3, 1e-3, 330.0, 8.0
SETTINGS = {  # the shipped chamber at half its pressure, on water, for which both codes have Gnielinski's law
    "chamber.pressure": "3 MPa",
    "duct.heating_law": "bartz",
    "coolant": {
        "fluid": "water",
        "inlet_temperature": "300 K",
        "outlet_pressure": "10 MPa",
        "mass_flow": f"{FLOW} kg/s",
    },
    "walls.liner.panel.stations": 100,
    "walls.liner.channels": {
        "material": {"base": "GRCop-42", "conductivity": f"{CONDUCTIVITY} W/m/K"},
        "count": COUNT,
        "width": f"{WIDTH} m",
        "height": f"{HEIGHT} m",
        "face_thickness": f"{FACE} m",
        "jacket_thickness": "2 mm",
    },
}


def in_coolpanel() -> tuple[dict, dict[str, float]]:
    engine = case("rocket_chamber", SETTINGS)
    whole = values(engine)
    wall = engine.panels(whole)["liner"][1]
    throat = wall["wall_diameter"].argmin()
    return whole, {
        "gas flow, kg/s": whole["duct_mass_flow"][0],
        "gas's coefficient at the throat, kW/(m² K)": wall["gas_side_coefficient"][throat] / 1e3,
        "recovery temperature there, K": wall["recovery_temperature"][throat],
        "heat flux there, MW/m²": wall["heat_flux"][throat] / 1e6,
        "hot wall there, K": wall["mean_metal_temperature"][throat],
        "water's rise, K": whole["outlet_temperature"] - 300.0,
        "its drop along the channels, MPa": wall["core_pressure_drop"] / 1e6,
    }


def in_bamboo(ours: dict) -> list[float]:
    """Its gas is perfect, so it is given the chamber's frozen properties."""
    import cusfbamboo as bamboo
    from CoolProp.CoolProp import PropsSI

    hottest, x, radius = ours["duct_total_temperature"], ours["duct_position"], ours["duct_local_diameter"] / 2
    gas = ROCKET_FUELS["methane"].products.gas(hottest, 3e6, ours["duct_burnt"][0], 0.0)
    cp, viscosity, prandtl = (float(each) for each in (gas.frozen_specific_heat, gas.viscosity, gas.prandtl))
    names = {"Pr": "PRANDTL", "mu": "V", "k": "L", "cp": "C", "rho": "D"}
    water = {key: lambda T, p, name=name: PropsSI(name, "T", T, "P", p, "Water") for key, name in names.items()}
    jacket = bamboo.CoolingJacket(
        T_coolant_in=300.0,
        p_coolant_in=ours["walls_liner_coolant_pressure"][0],
        mdot_coolant=FLOW,
        channel_height=HEIGHT,
        coolant_transport=bamboo.TransportProperties(**water),
        blockage_ratio=lambda at: 1 - COUNT * WIDTH / (2 * np.pi * (np.interp(at, x, radius) + FACE + HEIGHT / 2)),
        number_of_channels=COUNT,
    )
    engine = bamboo.Engine(
        bamboo.PerfectGas(gamma=cp / (cp - float(gas.constant)), cp=cp),
        bamboo.ChamberConditions(3e6, hottest),
        bamboo.Geometry(x, radius),
        walls=bamboo.Wall(bamboo.Material(k=CONDUCTIVITY, E=1e11, alpha=1.7e-5, poisson=0.3), FACE),
        cooling_jacket=jacket,
        exhaust_transport=bamboo.TransportProperties(Pr=prandtl, mu=viscosity, k=cp * viscosity / prandtl),
    )
    with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
        found = engine.steady_heating_analysis(num_grid=381, counterflow=True)
    throat = abs(np.array(found["x"]) - x[radius.argmin()]).argmin()
    wall, recovery = found["T"][throat][-2:]
    flux, coolant, pressure = found["dQ_dA"][throat], found["T_coolant"], found["p_coolant"]
    figures = [engine.mdot, flux / (recovery - wall) / 1e3, recovery, flux / 1e6, wall]
    return [*figures, np.ptp(coolant), abs(pressure[0] - pressure[-1]) / 1e6]


if __name__ == "__main__":
    variables, figures = in_coolpanel()
    for (label, value), theirs in zip(figures.items(), in_bamboo(variables), strict=True):
        print(f"| {label} | {value:.4g} | {theirs:.4g} |")
