"""Seeded property checks: random designs, random load cases and random starts."""

from typing import Any

import numpy as np

import coolpanel
from coolpanel import plugins
from coolpanel.drivers.searching.ranking import TOLERANCE
from coolpanel.drivers.searching.search import Designs
from coolpanel.drivers.solve import solve
from coolpanel.inputs.case import from_document
from coolpanel.testing import check_designs
from validation import case

CONCEPTS = ("integral", "bonded", "shingle", "channel", "tube_plate", "vascular")

_HYDROGEN = {
    "nominal": {},
    "critical": {"coolant.inlet_temperature": "30 K", "coolant.outlet_pressure": "1.3 MPa"},
    "choked": {"coolant.outlet_pressure": "0.1 MPa", "coolant.flow": {"min": "0.3 kg/s/m^2", "max": "30 kg/s/m^2"}},
    "starved": {"coolant.flow": {"min": "1e-6 kg/s/m^2", "max": "1e-3 kg/s/m^2"}},
}
_KEROSENE = {
    "nominal": {},
    "critical": {
        "coolant.fluid": "n-dodecane",
        "coolant.inlet_temperature": "620 K",
        "coolant.outlet_pressure": "1.85 MPa",
    },
    "choked": _HYDROGEN["choked"] | {"coolant.fluid": "parahydrogen", "coolant.inlet_temperature": "56 K"},
    "starved": _HYDROGEN["starved"] | {"coolant.fluid": "n-dodecane"},
}
_FREE_VESSEL = {"vessel": {}, "plate": {}, "film": {}, "load.gas_velocity": "400 m/s"}
REGIMES = (
    dict.fromkeys(CONCEPTS[:3], _HYDROGEN)
    | dict.fromkeys(CONCEPTS[3:5], _KEROSENE)
    | {
        "vascular": {
            "nominal": _FREE_VESSEL,
            "spline": _FREE_VESSEL | {"vessel": {"path": "spline", "count": 2}, "film": {"model": "mixing"}},
            "choked": _FREE_VESSEL | {"coolant.inlet_pressure": "20 atm"},
            "starved": _FREE_VESSEL | {"coolant.inlet_pressure": "1.0001 atm", "film": {"model": "blasius"}},
        }
    }
)


def starter(concept: str, settings: dict[str, Any] | None = None) -> Any:
    """The case that `coolpanel new` prints, in which nearly every size is free."""
    return from_document({"concept": concept, **plugins.load("concepts", concept).starter}, settings or {})


def random_designs(concept: str, regime: str, count: int, seed: int = 0) -> float:
    """Raises AssertionError unless all are finite, and returns the share whose loops converged."""
    return check_designs(starter(concept, REGIMES[concept][regime]), count, seed)


def random_load_case(seed: int) -> Any:
    """A case of each concept in turn, drawn from across its paper's range."""
    random, concept = np.random.default_rng(seed), CONCEPTS[seed % len(CONCEPTS)]

    def between(low: float, high: float, unit: str) -> str:
        return f"{low * (high / low) ** random.random():.5g} {unit}"

    def perhaps(settings: dict[str, Any]) -> dict[str, Any]:
        return settings if random.random() < 0.5 else {}

    if concept == "vascular":
        settings = {
            "load.heat_transfer_coefficient": between(5, 250, "W/m^2/K"),
            "load.recovery_temperature": between(80, 170, "degC"),
            "load.gas_velocity": between(50, 400, "m/s"),
            "coolant.inlet_pressure": between(1.08, 3, "atm"),
            "optimizer.objective": random.choice(["mean_temperature", "peak_temperature", "total_mass"]).item(),
        }
        return starter(
            concept, settings | perhaps({"film.model": random.choice(["wedge", "blasius", "mixing"]).item()})
        )
    coefficient, recovery, pressure = {
        "integral": ((45, 450), (1700, 3900), (48, 690)),
        "bonded": ((45, 2300), (1700, 3900), (48, 1720)),
        "shingle": ((45, 2300), (1700, 3900), (48, 1720)),
        "channel": ((200, 1000), (1500, 3300), (50, 300)),
        "tube_plate": ((20, 200), (500, 1000), (10, 100)),
    }[concept]
    load = {
        "heat_transfer_coefficient": between(*coefficient, "W/m^2/K"),
        "recovery_temperature": between(*recovery, "K"),
        "pressure": between(*pressure, "kPa"),
        "gas_mass_flux": between(100, 1000, "kg/s/m^2"),
        "duration": between(30, 1200, "s"),
    }
    settings = {"load": load, "panel.length": between(0.5, 1.5, "m")} | perhaps(
        {"film": {}, "coolant.direction": "counterflow"}
    )
    if concept in CONCEPTS[:3]:
        settings |= perhaps({"coolant.outlet_temperature": between(1400, 1900, "degR")})
    else:
        settings |= perhaps({"coolant.fluid": "n-dodecane"})
    return starter(concept, settings | perhaps({"coating.material": "YSZ"}))


def outcome(seed: int) -> str:
    """The status of a random load case. Raises AssertionError if that status is not borne out."""
    result = coolpanel.optimize(random_load_case(seed))
    assert not any("error" in warning for warning in result.warnings), result.warnings
    if result.within_limits:
        assert max(limit.usage for limit in result.limits) <= 1 + TOLERANCE
    assert bool(result.conflicts) == (result.status == "infeasible")
    return result.status


def from_random_start(seed: int) -> float:
    """The combustor wall's least mass from one random start, or infinity if it ends outside its limits."""
    wall = case("combustor_wall")
    random, scales = np.random.default_rng(seed), Designs(wall).model.free
    start = {
        name: scale.size(random.uniform(scale.scaled(scale.lower), scale.scaled(scale.upper)))
        for name, scale in scales.items()
    }
    result = solve(wall, optimise=True, start=start)
    return result.mass.total if result.within_limits else np.inf
