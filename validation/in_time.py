"""Walls in time against closed forms, and against the flight of HIFiRE-5a."""

import csv
from collections.abc import Callable
from typing import Any

import numpy as np

from coolpanel.drivers.searching.search import Designs
from coolpanel.inputs.case import from_document
from validation import measured

DENSITY, SPECIFIC_HEAT, CONDUCTIVITY, REST = 8000.0, 500.0, 20.0, 300.0
COEFFICIENT, GAS = 600.0, 1100.0
CONVECTED = {"heat_transfer_coefficient": f"{COEFFICIENT} W/m^2/K", "recovery_temperature": f"{GAS} K"}
LUMP = {"plate.material.conductivity": "100 kW/m/K"}


def dry_plate(thickness: float, load: dict, settings: dict | None = None) -> Any:
    """A tube plate that is all plate, of a metal whose properties are round numbers."""
    metal = {
        "base": "Inconel 718",
        "density": f"{DENSITY} kg/m^3",
        "specific_heat": f"{SPECIFIC_HEAT} J/kg/K",
        "conductivity": f"{CONDUCTIVITY} W/m/K",
    }
    blocks = {"pitch": "10 um", "block_width": "9 um", "block_height": "2 um", "tube_diameter": "1 um"}
    document = {
        "concept": "tube_plate",
        "panel": {"length": "0.1 m", "width": "0.1 m", "stations": 5},
        "load": load,
        "cycle": {"transient": True, "temperature": f"{REST} K"},
        "coolant": {"fluid": "helium", "inlet_temperature": "250 K", "outlet_pressure": "1 MPa", "flow": "0 kg/s/m^2"},
        "plate": {"material": metal, "thickness": f"{thickness} m", **blocks},
        "limits": {"rules": "steady"},
    }
    return from_document(document, settings or {})


def solved(case: Any) -> Callable[[str], np.ndarray]:
    """A function from a variable's name to its values, with a row for each instant."""
    designs = Designs(case)
    designs.run()
    assert designs.model.converged.all()
    return lambda name: designs.model.value(name).reshape(designs.model.plan.points, -1).copy()


def lump(duration: float, refinement: int = 1) -> tuple[int, float]:
    """The steps that a dry wall 1 mm thick takes, and its worst error over the rise of the exponential."""
    get = solved(dry_plate(1e-3, CONVECTED | {"duration": f"{duration} s"}, LUMP | {"cycle.refinement": refinement}))
    exact = GAS - (GAS - REST) * np.exp(-get("clock_time") * COEFFICIENT / (get("exchanger_mass") * SPECIFIC_HEAT))
    return len(exact) - 1, abs(get("peak_metal_temperature") - exact).max() / (exact.max() - REST)


def slab(fourier: float) -> tuple[float, float]:
    """The worst errors of the front and the back, over the front's rise, until this Fourier number.

    The series is Carslaw and Jaeger's, for a constant flux into one face and none out of the other.
    """
    depth, flux = 0.02, 2e5
    crossing = depth**2 * DENSITY * SPECIFIC_HEAT / CONDUCTIVITY
    get = solved(dry_plate(depth, {"heat_flux": f"{flux} W/m^2", "duration": f"{fourier * crossing} s"}))
    time, n = get("clock_time") / crossing, np.arange(1, 2000)
    modes = 2 / (np.pi * n) ** 2 * np.exp(-((np.pi * n) ** 2) * time)
    exact = time.T + np.array([1 / 3 - modes.sum(axis=1), -1 / 6 - modes @ (-1.0) ** n])
    found = np.array([get(name)[:, 0] for name in ("metal_temperature", "backing_temperature")])
    front, back = abs((found - REST) * CONDUCTIVITY / (flux * depth) - exact).max(axis=1) / exact[0, -1]
    return front, back


def hifire() -> dict[str, Any]:
    """20 mm of dry aluminium, 0.3 m along a 7° cone: the measured rise, and each face's errors in kelvins."""
    columns = {"time": "time_s", "freestream.mach": "mach", "freestream.altitude": "altitude_m"}
    aluminium = {"density": "2700 kg/m^3", "specific_heat": "896 J/kg/K", "conductivity": "167 W/m/K"}
    settings = {
        "mission": {"file": str(measured.FOLDER / "hifire5a_trajectory.csv"), "columns": columns},
        "plate.material": {"base": "Al 6061-T6", **aluminium},
        "cycle.temperature": "281.5 K",
    }
    stream = {"cone": "7 deg", "boundary_layer": "natural", "run_length": "0.3 m"}
    case = dry_plate(0.02, {"freestream": stream}, settings)
    get, found = solved(case), {}
    with (measured.FOLDER / "hifire5a_wall_temperature.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for face, name in (("front", "metal_temperature"), ("back", "backing_temperature")):
        time, flown = np.array([[x["time_s"], x["temperature_K"]] for x in rows if x["face"] == face], float).T
        found[face] = np.interp(time, get("clock_time")[:, 0], get(name)[:, 0]) - flown
    rise = max(float(row["temperature_K"]) for row in rows) - 281.5
    return found | {"rise": rise, "rows": len(case.legs), "instants": len(get("clock_time"))}
