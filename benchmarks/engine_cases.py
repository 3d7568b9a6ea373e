"""Seeded engines for the proof: supersonic and dual-mode ducts, with and without edges, and rocket chambers."""

from typing import Any

import numpy as np

from benchmarks.robustness import starter
from coolpanel.inputs.case import from_document
from validation import case

_PROPELLANTS = {  # the range of the mixture ratio, the coolant, and its inlet temperature
    "hydrogen": ((4.5, 6.5), "parahydrogen", "45 K"),
    "methane": ((2.7, 3.5), "methane", "115 K"),
    "kerosene": ((2.0, 2.6), "RP-1", "290 K"),
}


def flight(random: np.random.Generator, slowest: float, fastest: float) -> dict[str, Any]:
    """At a dynamic pressure of 30 to 80 kPa."""
    mach, dynamic_pressure = random.uniform(slowest, fastest), random.uniform(30e3, 80e3)
    return {"mach": round(mach, 2), "altitude": f"{30 - 6.8 * np.log(dynamic_pressure / (838 * mach**2)):.2f} km"}


def scramjet(random: np.random.Generator) -> Any:
    """One or two walls on hydrogen, and perhaps a strut."""
    settings = {f"flight.{key}": value for key, value in flight(random, 8.5, 12).items()}
    document = starter("engine", settings | {"combustion.equivalence_ratio": round(random.uniform(0.4, 1), 2)}).document
    wall = document["walls"]["combustor"] | ({"coating": {"material": "YSZ"}} if random.random() < 0.5 else {})
    document["walls"] = {"combustor": wall}
    if (kind := random.random()) < 0.4:
        document["walls"] = {"combustor": wall | {"to": "0.6 m"}, "nozzle": wall | {"from": "0.6 m"}}
        document["coolant"]["circuit"] = [["combustor", "nozzle"]] if random.random() < 0.5 else ["combustor", "nozzle"]
    elif kind < 0.6:
        nose = {"radius": f"{random.uniform(3, 8):.2g} mm", "sweep": f"{random.uniform(30, 60):.0f} deg"}
        document["walls"]["strut"] = {"at": "0.1 m", "concept": "edge", "edge": nose}
        document["walls"]["strut"]["channels"] = {"material": "GRCop-84"}
        document["coolant"]["circuit"] = [["strut", "combustor"]]
    return from_document(document)


def dual_mode(random: np.random.Generator) -> Any:
    """The shipped JP-7 engine's duct with one wall along it, in one leg."""
    document = case("dual_mode_engine").document
    del document["mission"], document["coolant"]["circuit"]
    document["walls"] = {"duct": document["walls"]["combustor"] | {"from": "0 m", "to": "1.7 m"}}
    document["flight"] = flight(random, 4.8, 6.5) | {"duration": f"{random.uniform(60, 300):.0f} s"}
    document["combustion"]["equivalence_ratio"] = round(random.uniform(0.4, 0.75), 2)
    return from_document(document)


def chamber(random: np.random.Generator) -> Any:
    """The shipped chamber's contour, at another scale and pressure and with another fuel."""
    fuel, scale, pressure = random.choice(list(_PROPELLANTS)).item(), random.uniform(0.8, 2), random.uniform(1.5, 7)
    (ratios, coolant, inlet), rocket = _PROPELLANTS[fuel], case("rocket_chamber")
    contour = [[f"{scale * float(x.split()[0]):.4g} mm" for x in row] for row in rocket.document["duct"]["diameter"]]
    settings = {
        "chamber.fuel": fuel,
        "chamber.mixture_ratio": round(random.uniform(*ratios), 2),
        "chamber.pressure": f"{pressure:.3g} MPa",
        "duct.diameter": contour,
        "coolant": {
            "fluid": coolant,
            "inlet_temperature": inlet,
            "outlet_pressure": f"{max(1.25 * pressure, 5):.3g} MPa",
        },
        "walls.liner.to": contour[-1][0],
        "walls.liner.channels.count": int(scale * random.uniform(80, 120)),
    }
    return rocket.changed(settings | ({"walls.liner.film.fraction": 0.1} if fuel == "kerosene" else {}))
