"""Seeded load cases over every concept, the coolants, missions, flights in time and engines, under the full rules."""

from typing import Any

import numpy as np

from benchmarks import engine_cases
from benchmarks.robustness import CONCEPTS, random_load_case, starter

MISSIONS, IN_TIME, CRACKING = 0.12, 0.03, 0.15  # shares of the panels that can have each
_SHARES = (0.19, 0.19, 0.1, 0.22, 0.22, 0.08)  # of the rest, in the order of CONCEPTS; the slow ones have fewer
_LIQUIDS = {  # inlet temperature, and the range of the outlet pressure in MPa
    "methane": ("120 K", (5, 10)),
    "water": ("290 K", (1, 6)),
    "RP-1": ("290 K", (2, 6)),
    "Jet A": ("290 K", (2, 6)),
    "n-decane": ("290 K", (1, 5)),
    "ammonia": ("240 K", (2, 6)),
    "carbon dioxide": ("320 K", (8, 12)),
    "nitrogen": ("150 K", (4, 6)),
}
_LINERS = ("Inconel X-750", "Inconel 625", "Haynes 230", "GRCop-42", "CuCrZr", "Stainless 316")


def draw(seed: int) -> Any:
    random = np.random.default_rng([seed, 1])
    for share, family in (
        (0.02, engine_cases.scramjet),
        (0.02, engine_cases.dual_mode),
        (0.04, engine_cases.chamber),
        (0.05, _edge),
    ):
        if random.random() < share:
            return family(random)
    kind = random.choice(len(CONCEPTS), p=_SHARES)
    case, concept = random_load_case(seed * len(CONCEPTS) + kind), CONCEPTS[kind]
    settings: dict[str, Any] = {}
    if concept in ("channel", "tube_plate") and random.random() < 0.7:
        fluid = random.choice(list(_LIQUIDS)).item()
        inlet, pressures = _LIQUIDS[fluid]
        outlet = random.uniform(*pressures)
        settings |= {"coolant.fluid": fluid, "coolant.inlet_temperature": inlet}
        settings |= {"coolant.outlet_pressure": f"{outlet:.3g} MPa", "limits.inlet_pressure": f"{outlet + 4:.3g} MPa"}
    elif concept in CONCEPTS[:3] and random.random() < 0.15:
        settings |= {"coolant.fluid": "helium", "coolant.inlet_temperature": "80 K"}
    if concept == "channel":
        settings["channels.material"] = random.choice(_LINERS).item()
        settings |= {"beams": {}} if random.random() < 0.3 else {}
    if case.film is not None and concept != "vascular":
        settings["film.oxygen"] = random.choice([0.0, 0.01, 0.03, 0.232]).item()
    if random.random() < MISSIONS:
        settings["mission"] = [{"name": "design"}, *(_leg(case, n, random) for n in range(random.integers(1, 4)))]
    if settings.get("coolant.fluid") in ("RP-1", "Jet A", "n-decane") and random.random() < CRACKING:
        settings["limits.coking_temperature"] = f"{random.uniform(850, 1000):.0f} K"
    if concept != "vascular" and random.random() < IN_TIME:
        settings |= {"cycle.transient": True, "panel.stations": 9}
    return case.changed(settings)


def _leg(case: Any, number: int, random: np.random.Generator) -> dict[str, str]:
    coefficient = case.load.heat_transfer_coefficient.values[0] * random.uniform(0.2, 1.1)
    leg = {"name": f"leg {number}", "heat_transfer_coefficient": f"{coefficient:.5g} W/m^2/K"}
    if pressure := getattr(case.load, "pressure", None):
        leg["pressure"] = f"{pressure * random.uniform(0.3, 1.3):.5g} Pa"
    return leg | {"duration": f"{case.load.duration * random.uniform(0.1, 1):.4g} s"}


def _edge(random: np.random.Generator) -> Any:
    settings = {f"load.freestream.{key}": value for key, value in engine_cases.flight(random, 6, 12).items()}
    settings |= {"edge.radius": f"{random.uniform(3, 15):.3g} mm", "edge.sweep": f"{random.uniform(0, 60):.0f} deg"}
    settings |= {"panel.length": f"{random.uniform(0.2, 0.8):.2f} m"}
    return starter("edge", settings | {"channels.material": random.choice(["GRCop-84", "CuCrZr"]).item()})
