"""A leading edge against Wieting's cylinder, Kemp's hemispheres and finite elements."""

from typing import Any, NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from coolpanel.inputs.case import from_document
from coolpanel.numerics.abreast import ANGLES, SECTORS
from coolpanel.properties import stagnation
from coolpanel.verification.compare import compare
from validation import case, in_time, measured, values

PRESSURE, FLUX, START = 36.06e3, 670e3, 294.4  # Wieting's, on the stagnation line (NASA TM-100484)
METALS = ("GRCop-84", "CuCrZr", "Haynes 230", "Inconel 718")


class Cylinder(NamedTuple):
    pressure: float
    flux: float  # on the wall as it starts
    surface: np.ndarray  # in each sector, after 5 s


def wieting(heating_factor: float) -> Cylinder:
    """His steel tube is the hot face of a dry edge. In 5 s no heat reaches the channels behind it."""
    steel = {"density": "8030 kg/m^3", "specific_heat": "502.48 J/kg/K", "conductivity": "16.24 W/m/K"}
    sizes = {"face_thickness": "12.7 mm", "height": "1 mm", "width": "2 mm", "web_thickness": "2 mm"}
    document = {
        "concept": "edge",
        "panel": {"length": "0.1 m", "stations": 5},
        "edge": {"radius": "38.1 mm", "heating_factor": heating_factor},
        "load": {"freestream": {"mach": 6.47, "temperature": "241.5 K", "pressure": "648.1 Pa"}, "duration": "5 s"},
        "cycle": {"transient": True, "temperature": f"{START} K"},
        "coolant": {"fluid": "helium", "inlet_temperature": "250 K", "outlet_pressure": "1 MPa", "flow": "0 kg/s/m^2"},
        "channels": {"material": {"base": "Stainless 316", **steel}, **sizes},
        "limits": {"rules": "steady"},
    }
    get = in_time.solved(from_document(document))
    surface = get("mean_metal_temperature")[-1].reshape(SECTORS, -1)[:, 0]
    return Cylinder(get("gas_pressure")[0, 0], get("stagnation_heat_flux")[0, 0], surface)


def rises(cylinder: Cylinder) -> np.ndarray:
    """Ours over the measured, at each thermocouple as far round as the last sector."""
    found = measured.columns("wieting_cylinder_temperature.csv")
    angle, surface = (each[found["angle_rad"] <= ANGLES[-1]] for each in found.values())
    ours = CubicSpline(ANGLES, cylinder.surface, bc_type=("clamped", "not-a-knot"))(angle)
    return (ours - START) / (surface - START)


def kemp() -> np.ndarray:
    """Our flux round a hemisphere less the measured, as shares of the stagnation point's."""
    found = measured.columns("kemp_hemisphere_distribution.csv")
    return stagnation.distribution(found["angle_rad"], sphere=True) - found["heat_flux_ratio"]


def random_section(seed: int) -> dict[str, Any]:
    """The fast model's errors against finite elements, for a nose, a metal and a flow drawn from this seed."""
    random = np.random.default_rng(seed)
    radius, metal = random.uniform(2.5, 10), METALS[seed % len(METALS)]
    face, count = random.uniform(0.4, min(0.15 * radius + 0.1, 1.0)), random.integers(6, 16)
    pitch = np.pi * (radius - face) / count
    web, height = random.uniform(0.25, 0.4) * pitch, random.uniform(0.15, 0.3) * radius
    sizes = {"face_thickness": face, "height": height, "width": pitch - web, "web_thickness": web}
    settings = {
        "panel": {"length": "0.2 m", "stations": 5},
        "edge.radius": f"{radius} mm",
        "channels": {"material": metal} | {key: f"{size} mm" for key, size in sizes.items()},
        "coolant.flow": f"{random.uniform(1, 3)} kg/s/m^2",
        "limits.hot_streak": False,
        "limits.flow_stability": False,
    }
    coating = {"coating": {"material": "YSZ", "thickness": f"{random.uniform(0.03, 0.15)} mm"}}
    design = case("cowl_edge", settings | (coating if seed % 3 == 0 else {}))
    return {row["quantity"]: row["error"] for row in compare(design, [values(design)])[0]} | {"metal": metal}
