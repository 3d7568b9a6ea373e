"""Heating of a flat plate in a high-speed flow."""

from typing import NamedTuple

import numpy as np

from coolpanel.numerics.dual import Value
from coolpanel.properties.fluids import State
from coolpanel.properties.library import air
from coolpanel.properties.provenance import Source

ECKERT = Source("flat-plate heating", "Eckert's reference enthalpy, with the Pohlhausen and Colburn relations")
_PRANDTL = 0.71  # of air, for the recovery factor
_AT_REST = 1e-6  # a Mach number that heats nothing, and keeps the Reynolds number above zero


class Edge(NamedTuple):
    enthalpy: float
    speed: float
    mass_flux: float
    recovery_temperature: float


def edge(mach: float, temperature: float, pressure: float, turbulent: bool) -> Edge:
    """The flow outside the boundary layer, with h_aw = h + r u²/2 and r = Pr^(1/3), or Pr^(1/2) if laminar."""
    enthalpy = air.enthalpy(temperature, pressure)
    state = air.state(enthalpy, pressure)
    speed = np.maximum(mach, _AT_REST) * state.sound_speed
    recovered = enthalpy + _PRANDTL ** (1 / 3 if turbulent else 1 / 2) * speed**2 / 2
    return Edge(enthalpy, speed, state.density * speed, air.state(recovered, pressure).temperature)


class Reference(NamedTuple):
    """All that the heating needs of the gas at the reference enthalpy."""

    density: Value
    viscosity: Value
    prandtl: Value


def mass_conductance(reference: State | Reference, speed: Value, distance: Value, turbulent: bool) -> Value:
    """ρ u St, with St Pr^(2/3) = 0.0296 Re^-0.2 in turbulent flow and 0.332 Re^-0.5 in laminar flow."""
    reynolds = reference.density * speed * distance / reference.viscosity
    ECKERT.check("Re", reynolds, *((1e5, 1e8) if turbulent else (0.0, 5e6)))
    colburn = 0.0296 * reynolds**-0.2 if turbulent else 0.332 * reynolds**-0.5
    return reference.density * speed * colburn * reference.prandtl ** (-2 / 3)
