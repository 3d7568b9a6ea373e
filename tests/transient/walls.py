"""Walls of a metal whose properties are round numbers, so that closed forms apply."""

import numpy as np

import coolpanel
from coolpanel.drivers.searching.search import Designs
from coolpanel.inputs.case import from_document
from tests.inputs.every_key import small

DENSITY, SPECIFIC_HEAT, CONDUCTIVITY, REST = 8000.0, 500.0, 20.0, 300.0
METAL = {
    "base": "Inconel 718",
    "density": f"{DENSITY} kg/m^3",
    "specific_heat": f"{SPECIFIC_HEAT} J/kg/K",
    "conductivity": f"{CONDUCTIVITY} W/m/K",
}
IN_TIME = {"cycle.transient": True}
CONVECTED = {"heat_transfer_coefficient": "600 W/m^2/K", "recovery_temperature": "1100 K"}


def dry_plate(thickness, load, settings=(), mission=None):
    """A tube plate that is all plate: its blocks are a millionth of its mass."""
    plate = {"pitch": "10 um", "block_width": "9 um", "block_height": "2 um", "tube_diameter": "1 um"}
    document = {
        "concept": "tube_plate",
        "panel": {"length": "0.1 m", "width": "0.1 m", "stations": 5},
        "load": load,
        "cycle": {"transient": True, "temperature": f"{REST} K"},
        "coolant": {"fluid": "helium", "inlet_temperature": "250 K", "outlet_pressure": "1 MPa", "flow": "0 kg/s/m^2"},
        "plate": {"material": METAL, "thickness": f"{thickness} m", **plate},
        "limits": {"rules": "steady"},
    }
    return from_document(document | ({"mission": mission} if mission else {}), dict(settings))


def solved(case):
    """A function from a variable's name to its values, with a row for each instant."""
    designs = Designs(case)
    designs.run()
    assert designs.model.converged.all()
    return lambda name: designs.model.value(name).reshape(designs.model.plan.points, -1).copy()


def history(case):
    return {name: np.array(values) for name, values in coolpanel.analyze(case).timeline.items()}


def starter(concept, settings=()):
    return from_document(small(concept), IN_TIME | dict(settings))
