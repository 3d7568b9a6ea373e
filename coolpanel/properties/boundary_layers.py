"""Heating of a flat plate or a sharp cone in a high-speed flow."""

from typing import NamedTuple

import numpy as np

from coolpanel.numerics.dual import Value, real, where
from coolpanel.properties.fluids import State
from coolpanel.properties.library import air
from coolpanel.properties.provenance import Source

ECKERT = Source("flat-plate heating", "Eckert's reference enthalpy, with the Pohlhausen and Colburn relations")
MANGLER = Source("heating of a cone", "Mangler's transformation, and Van Driest's rule if turbulent, from memory")
TRANSITION = Source("natural transition", "Quinn and Gong's criterion, at second hand")
_LAMINAR_CONE, _TURBULENT_CONE = 3.0, 2.0  # a cone is heated as a plate is at its distance from the tip over these
_LOG_TRANSITION, _DELAY_PER_MACH = 5.5, 0.2  # Quinn and Gong: log₁₀ Re_x at transition, and its rise with M_e
_BLEND = 0.05  # of log₁₀ Re_x, to either side of transition
_TURBULENT_RANGE, _LAMINAR_RANGE = (1e5, 1e8), (0.0, 5e6)  # of the Reynolds number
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


def mass_conductance(
    reference: State | Reference, speed: Value, distance: Value, turbulent: bool, is_used: Value = True
) -> Value:
    """ρ u St, with St Pr^(2/3) = 0.0296 Re^-0.2 in turbulent flow and 0.332 Re^-0.5 in laminar flow."""
    reynolds = reference.density * speed * distance / reference.viscosity
    ECKERT.check("Re", reynolds, *(_TURBULENT_RANGE if turbulent else _LAMINAR_RANGE), where=is_used)
    return reference.density * speed * _colburn(reynolds, turbulent) * reference.prandtl ** (-2 / 3)


def _colburn(reynolds: Value, turbulent: bool) -> Value:
    return 0.0296 * reynolds**-0.2 if turbulent else 0.332 * reynolds**-0.5


def intermittency(reynolds: Value, mach: Value) -> Value:
    """How turbulent a natural layer is: a smooth step from 0 to 1 about log₁₀ Re_x = 5.5 + 0.2 M, at the edge."""
    margin = np.log(reynolds) / np.log(10) - _LOG_TRANSITION - _DELAY_PER_MACH * mach
    across = np.minimum(np.maximum(margin / _BLEND, -1.0), 1.0)
    return 0.5 + across * (3 - across * across) / 4


def blended_conductance(
    reference: State, speed: Value, distance: Value, intermittency: Value, is_cone: Value, is_used: Value = True
) -> Value:
    """ρ u St of a layer that is partly turbulent, on a plate or a cone. Each law's range is checked where it counts."""
    MANGLER.cite(is_cone)
    reynolds = reference.density * speed * distance / reference.viscosity
    laminar, turbulent = (reynolds / where(is_cone, ratio, 1.0) for ratio in (_LAMINAR_CONE, _TURBULENT_CONE))
    ECKERT.check("Re", turbulent, *_TURBULENT_RANGE, where=is_used & (real(intermittency) > 0))
    ECKERT.check("laminar Re", laminar, *_LAMINAR_RANGE, where=is_used & (real(intermittency) < 1))
    colburn = intermittency * _colburn(turbulent, True) + (1 - intermittency) * _colburn(laminar, False)
    return reference.density * speed * colburn * reference.prandtl ** (-2 / 3)
