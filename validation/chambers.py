"""Round walls and boiling: against the JPL nozzle, CIRA's block, 1,892 tubes, and finite elements."""

from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace
from typing import Any

import numpy as np

import coolpanel
from coolpanel.components.conduction.channels import ChannelConduction, ChannelPassages
from coolpanel.components.coolant.boiling import Burnout, NucleateBoiling
from coolpanel.components.piece import configure
from coolpanel.inputs.case import from_document
from coolpanel.properties import nucleate
from coolpanel.properties.library import water
from coolpanel.verification import heat, meshes
from coolpanel.verification.compare import compare
from validation import case, values
from validation.measured import columns

LAWS = ("reference enthalpy", "bartz")
JPL_TESTS = (271, 273, 318, 319)
_INLET_RADIUS = 0.0643  # m
ZONES = {"inlet": (0.0, 0.06), "throat": (0.08, 0.101), "beyond": (0.101, 1.0)}  # m along the axis
CIRA_FITS = (
    ("coolant.heat_transfer_factor", "coolant.friction_factor"),
    ("coolant.heat_transfer_factor", "coolant.friction_factor", "channels.face_thickness"),
)
_CIRA = {"length": 0.292, "pitch": 3e-3, "start": 0.017}  # m
METALS = (("GRCop-42", "Inconel 625"), ("Copper", "Stainless 316"), ("Inconel 718", "Inconel 718"))


def jpl(test: int, law: str = LAWS[0]) -> dict[str, Any]:
    """Our flux over the measured, in each zone of Back, Massier and Gier's nozzle, with the measured wall."""
    every, contour = columns("back_massier_gier_nozzle.csv"), columns("back_massier_gier_contour.csv")
    run = {name: column[every["test"] == test] for name, column in every.items()}
    points = [(0.0, _INLET_RADIUS), *zip(contour["x_m"], contour["radius_m"], strict=True)]
    document = {
        "concept": "engine",
        "chamber": {
            "pressure": f"{run['total_pressure_Pa'][0]} Pa",
            "temperature": f"{run['total_temperature_K'][0]} K",
        },
        "duct": {
            "diameter": [[f"{x} m", f"{2 * radius} m"] for x, radius in points],
            "run_length": f"{max(run['approach_m'][0], 1e-3)} m",
            "heating_law": law,
            "wall_temperature": f"{run['wall_temperature_K'].mean()} K",
            "outside_pressure": "0 Pa",
        },
    }
    engine = from_document(document)
    (leg,), path = engine.loads(), engine.gas_path
    v = path.solve(places := path.positions())
    v.surface_temperature = np.interp(places, run["x_m"], run["wall_temperature_K"])[None]
    for _ in range(20):
        path.advance(v)
    ratios = np.interp(run["x_m"], places, v.flux[0]) / run["heat_flux_W_m2"]
    zones = {name: ratios[(start <= run["x_m"]) & (run["x_m"] < end)].mean() for name, (start, end) in ZONES.items()}
    return zones | {
        "pressure": run["total_pressure_Pa"][0],
        "flow": leg["air_flow"] / run["mass_flow_kg_s"][0],
        "warns": any("laminar" in warning for warning in leg["warnings"]),
    }


def _cira_block(first: dict[str, float]) -> dict[str, Any]:
    """The face has the resistance of the block down to its thermocouples."""
    flux = first["power_W"] / (_CIRA["length"] * _CIRA["pitch"])
    sizes = {"width": "1 mm", "height": "3 mm", "web_thickness": "2 mm", "face_thickness": "3.09 mm"}
    return {
        "concept": "channel",
        "panel": {"length": f"{_CIRA['length']} m", "width": "3 mm"},
        "load": {"heat_flux": f"{flux} W/m^2", "duration": "1 min"},
        "coolant": {
            "fluid": "methane",
            "inlet_temperature": f"{first['inlet_temperature_K']} K",
            "outlet_pressure": f"{first['channel_exit_cfd_Pa']} Pa",
            "flow_per_channel": f"{first['mass_flow_kg_s']} kg/s",
        },
        "channels": sizes | {"material": {"base": "CuCrZr", "conductivity": "345 W/m/K"}, "roughness": "14.5 um"},
    }


def cira() -> dict[str, Any]:
    """Test 24 of CIRA's methane block."""
    run = columns("cira_mtp_methane.csv")
    first = {name: column[0] for name, column in run.items()}
    result = coolpanel.analyze(from_document(_cira_block(first)))
    profile = result.profiles[0]
    return {
        "places": run["x_m"] - _CIRA["start"],
        "measured": run["metal_temperature_K"],
        "ours": np.interp(run["x_m"] - _CIRA["start"], profile.position, profile.metal_temperature),
        "drop": (result.outputs.inlet_pressure - first["channel_exit_cfd_Pa"])
        / (first["inlet_tap_Pa"] - first["channel_exit_cfd_Pa"]),
    }


def cira_calibrated(*keys: str) -> dict[str, Any]:
    """Factors on these keys, from its three thermocouples and its inlet's tap. Their errors are our own estimates."""
    run = columns("cira_mtp_methane.csv")
    first = {name: column[0] for name, column in run.items()}
    sensors = {
        f"tc{number}": {"quantity": "metal_temperature", "position": f"{x - _CIRA['start']} m", "error": "3 K"}
        for number, x in enumerate(run["x_m"], 1)
    }
    header = ",".join([*(f"{name} [K]" for name in sensors), "tap [Pa]"])
    sensors["tap"] = {"quantity": "coolant_pressure", "position": "0 m", "error": "20 kPa"}
    with TemporaryDirectory() as scratch:
        data = Path(scratch, "readings.csv")
        data.write_text(f"{header}\n{','.join(map(str, [*run['metal_temperature_K'], first['inlet_tap_Pa']]))}\n")
        return dict(coolpanel.calibrate(from_document(_cira_block(first) | {"sensors": sensors}), data, keys))


def tubes() -> np.ndarray:
    """Our critical heat flux over the measured, at each tube's own outlet."""
    run = columns("nrc_subcooled_water_chf.csv")
    flow = run["mass_flux_kg_m2_s"], run["diameter_m"], run["outlet_quality"]
    return nucleate.critical_flux(water.saturated(run["pressure_Pa"]), *flow) / run["chf_W_m2"]


def random_sector(seed: int) -> dict[str, float]:
    """The fast model's errors against finite elements, for a straight round wall drawn from this seed."""
    random, (liner, jacket) = np.random.default_rng(seed), METALS[seed % len(METALS)]
    ranges = {"width": (0.8, 2.5), "height": (1.5, 5), "face_thickness": (0.5, 1.2), "jacket_thickness": (1, 4)}
    sizes, diameter = {key: random.uniform(*ends) for key, ends in ranges.items()}, random.uniform(60, 300)
    count = int(np.pi * diameter / (sizes["width"] + random.uniform(0.6, 2)))
    wall = {"from": "0 mm", "to": "50 mm", "concept": "channel", "panel": {"stations": 5}}
    wall["channels"] = {"material": liner, "jacket_material": jacket, "count": count}
    wall["channels"] |= {key: f"{size} mm" for key, size in sizes.items()}
    pressure = random.uniform(0.4, 1) if liner.startswith("Inconel") else random.uniform(2, 6)
    engine = case(
        "rocket_chamber",
        {
            "chamber.pressure": f"{pressure} MPa",
            "duct.diameter": [[f"{x} mm", f"{y * diameter} mm"] for x, y in ((0, 1), (50, 1), (150, 0.6))],
            "walls": {"liner": wall},
            "coolant.mass_flow": f"{1e-6 * count * sizes['width'] * sizes['height'] * random.uniform(5e3, 1e4)} kg/s",
            "limits": {"hot_streak": False, "flow_stability": False},
        },
    )
    panel, own = engine.panels(values(engine))["liner"]
    return {row["quantity"]: row["error"] for row in compare(panel, [own])[0]}


def _boiling_section(v: SimpleNamespace) -> tuple[float, float]:
    """Finite elements with the boiling curve at each point: the hottest metal's rise, and the roof's flux."""
    fluxes, bulk = np.geomspace(1e3, 1e9, 2000), v.coolant_temperature
    liquid = v.liquid_coefficient, v.mass_flux * v.hydraulic_diameter / v.coolant_viscosity, bulk
    rises = fluxes / v.liquid_coefficient - nucleate.relief(water.saturated(v.coolant_pressure), fluxes, *liquid)
    sizes = v.width, v.height, v.face_thickness, v.web_thickness, v.web_thickness
    mesh, cooling = meshes.channel(*sizes, 0.0, 1, in_time=True), heat.Cooling(v.liquid_coefficient, bulk)
    for _ in range(25):  # of Newton's method
        found = heat.solve_heat(mesh, {"metal": v.face_conductivity}, heat.Heating(v.heating_source, 0.0), cooling)
        rise = np.asarray(found.basis.boundary("wetted").interpolate(found.temperature)) - bulk
        slope = np.interp(rise, rises, np.gradient(fluxes, rises))
        tangent = slope, bulk + rise - np.interp(rise, rises, fluxes) / slope
        cooling = heat.Cooling(*(heat.Varying(lambda _, x=x: x) for x in tangent))
    x, y = found.basis.doflocs
    roof = found.temperature[np.hypot(x - x.max(), y + v.face_thickness).argmin()]
    return found.temperature.max() - bulk, np.interp(roof - bulk, rises, fluxes)


def random_boiling(seed: int) -> dict[str, float]:
    """Ours over the finite elements', for a channel of copper or steel whose wall would be well past saturation."""
    random, conductivity = np.random.default_rng(seed), (350.0, 20.0)[seed % 2]
    ranges = {"width": (1, 4), "height": (1, 5), "face_thickness": (0.6, 2), "web_thickness": (0.6, 2)}
    v = SimpleNamespace(**{name: 1e-3 * random.uniform(*ends) for name, ends in ranges.items()})
    v.coolant_pressure, v.coolant_temperature, film = random.uniform([3e5, 300, 1e4], [4e6, 360, 6e4])
    v.state_enthalpy = v.total_enthalpy = water.enthalpy(v.coolant_temperature, v.coolant_pressure)
    v.face_conductivity = v.fin_conductivity = conductivity
    v.liquid_coefficient = v.coolant_coefficient = film
    v.mass_flux, v.coolant_viscosity, v.heating_source = film / 5, 5e-4, 1e6
    v.heating_coefficient = v.coating_resistance = v.kinetic_energy = 0.0

    def run(*kinds: type) -> None:
        for kind in kinds:
            configure(piece := kind(), {})
            vars(v).update(piece.equations(v))

    run(ChannelPassages, ChannelConduction)
    subcooling = water.boiling_point(v.coolant_pressure) - v.coolant_temperature
    v.heating_source *= random.uniform(1.2, 3) * subcooling / (v.wetted_temperature - v.coolant_temperature)
    run(*40 * (ChannelConduction, NucleateBoiling), Burnout)
    rise, flux = _boiling_section(v)
    return {"metal": (v.metal_temperature - v.coolant_temperature) / rise, "flux": v.wetted_flux / flux}
