"""How far a structure that no coolant touches lags the wall in front of it. docs/start-and-stop.md has the checks."""

from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import pairwise

import numpy as np
from scipy.constants import Stefan_Boltzmann

from coolpanel.numerics.dual import Value, real
from coolpanel.numerics.smooth import at_least, greater
from coolpanel.properties.materials import Material
from coolpanel.properties.provenance import Source

LAG = Source(
    "lag of a structure in a start and a stop", "fitted to transient networks; see docs/start-and-stop.md", "fitted"
)
CORE_EMISSIVITY = 0.7
OXIDISED = Source(f"emissivity of {CORE_EMISSIVITY:g} inside a core", "usual for an oxidised superalloy", "unverified")
_INSTANT = 1e-4  # of a time constant, added to a ramp so that a step has derivatives
_SHARPNESS = 40  # the power of their strains by which steps share the worst instant
_STEPS = (0.0, 0.12, 0.38, 0.68, 0.9, 1.0)  # of a ramp: short at its ends, near one of which a slow one lags most


@dataclass(frozen=True)
class CoreSection:
    """Two faces `height` apart, on webs that meet each face `spacing` apart: upright ones, or a zigzag."""

    height: Value
    spacing: Value
    face: Value
    web: Value
    triangular: bool = False

    @cached_property
    def web_length(self) -> Value:
        return np.sqrt(self.height**2 + self.spacing**2 / 4) if self.triangular else self.height

    @cached_property
    def web_share(self) -> Value:
        """The webs' cross-section per plan area."""
        return (1 + self.triangular) * self.web / self.spacing

    @cached_property
    def web_metal(self) -> Value:
        """The webs' volume per plan area."""
        return self.web_share * self.web_length

    @cached_property
    def settled_web(self) -> Value:
        """How far the webs' mean temperature lies from the back's toward the front's, once a ramp has settled."""
        return (self.face / 2 + self.web_metal / 6) / (self.face + self.web_metal / 2)

    def settled_web_temperature(self, front: Value, back: Value) -> Value:
        return back + self.settled_web * (front - back)

    @cached_property
    def exchange_factor(self) -> Value:
        """Of grey faces, between webs that give off all they take in. A zigzag hides each face from the other."""
        OXIDISED.cite()
        surface = 1 / CORE_EMISSIVITY - 1
        if self.triangular:
            return 1 / (2 + surface * (2 + self.spacing / self.web_length))
        depth = self.height / self.spacing
        view = np.sqrt(1 + depth**2) - depth  # by crossed strings
        return 1 / (2 * surface + 2 / (1 + view))


def core_conductance(material: Material, core: CoreSection, front: Value, back: Value) -> Value:
    """W/(m² K) between faces at these temperatures: along the webs, and by radiation across the cells."""
    webs = material.conductivity((front + back) / 2) * core.web_share / core.web_length
    return webs + Stefan_Boltzmann * core.exchange_factor * (front * front + back * back) * (front + back)


def core_capacity(material: Material, core: CoreSection, temperature: Value) -> Value:
    """J/(m² K) of the back face and half of the webs, which is exact once a steady ramp has settled."""
    return material.density * material.specific_heat(temperature) * (core.face + core.web_metal / 2)


def core_time_constant(material: Material, core: CoreSection, front: Value, back: Value) -> Value:
    return core_capacity(material, core, (front + back) / 2) / core_conductance(material, core, front, back)


def web_time_constant(material: Material, core: CoreSection, temperature: Value) -> Value:
    """L² / 12α, by which the webs' mean temperature lags that which their faces would give them."""
    capacity = material.density * material.specific_heat(temperature)
    return core.web_length**2 * capacity / (12 * material.conductivity(temperature))


def ramp_lag(ramp: Value, time_constant: Value) -> Value:
    """The share of a change by which one lump lags at the end of a ramp: (τ/t)(1 − exp(−t/τ)), and 1 for a step."""
    ratio = ramp / time_constant + _INSTANT
    return -np.expm1(-ratio) / ratio


def overshoot(chill: Value, ramp: Value) -> Value:
    """K by which a wall passes its steady state, if its coolant has first to `chill` a structure by so many kelvin.

    The coolant brings that structure's heat along for some seconds. The share and the time are fitted.
    """
    LAG.cite()
    return 0.5 * at_least(chill, 0.0, 1.0) * ramp_lag(ramp, 2.0)


def core_lag(material: Material, core: CoreSection, first: Value, last: Value, ramp: Value) -> tuple[Value, Value]:
    """The front's temperature when the faces' strains differ most, and the most by which the back face lags.

    That lag is a share of the front's change, from `first` to `last` in `ramp`. The back is one lump, whose time
    constant is found again for each step. Heat needs time to pass down a web, which a lump leaves out, so the share
    1 − s that has arrived is cut by (1 − 0.1 s − 0.9 s³)(1 − s⁸), which is fitted.
    """
    LAG.cite()
    change, lag, lags, strains = last - first, 0.0, [], []
    time_constant = core_time_constant(material, core, first, first)
    for begin, end in pairwise(_STEPS):
        step = end - begin
        front = first + change * (begin + step / 2)
        midway = _advanced(lag, step / 2, ramp / time_constant)
        time_constant = core_time_constant(material, core, front, front - change * midway)
        lags.append(lag := _advanced(lag, step, ramp / time_constant))
        strains.append(lag * material.tangent_expansion(first + change * (end - lag / 2)))
    share, scale = reduce(greater, lags), reduce(np.maximum, (abs(real(each)) for each in strains))
    weights = [(each / scale) ** _SHARPNESS for each in strains]
    when = sum(weight * end for weight, end in zip(weights, _STEPS[1:], strict=True)) / sum(weights)
    arrived = (1 - share) * (1 - 0.1 * share - 0.9 * share**3) * (1 - share**8)
    return first + change * at_least(when, share, 0.002), 1 - arrived


def _advanced(lag: Value, step: float, ramp_over_constant: Value) -> Value:
    """A lump's lag after a further share `step` of the ramp."""
    settled = 1 / (ramp_over_constant + _INSTANT)
    return lag + (lag - settled) * np.expm1(-step / settled)
