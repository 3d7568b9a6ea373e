"""The heat that a solid holds, and the few nodes by which a slab of it is followed in time."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from coolpanel.numerics.dual import Value, chain, real, varies
from coolpanel.numerics.interpolation import looked_up
from coolpanel.properties.materials import Curve, Material
from coolpanel.properties.provenance import auditing, unaudited

_STEP, _HOTTEST = 2.0, 4000.0  # K, of the table of specific heat


class Ladder(NamedTuple):
    """Nodes from a slab's heated face to its back: the shares of its depth between them, and of its mass at each."""

    gaps: tuple[float, ...]
    masses: tuple[float, ...]


# Each is fitted to the exact response of both faces to a step of flux, with the back insulated, cooled or held. Their
# worst errors are 0.75, 1.8 and 3.3 % of the rise, once the Fourier number has reached 0.01, 0.1 and 0.3.
FACE = Ladder((0.0221, 0.0756, 0.2169, 0.3203, 0.3651), (0.0072, 0.0422, 0.1308, 0.3055, 0.3155, 0.1988))
LAYER = Ladder((0.0696, 0.3091, 0.6213), (0.019, 0.1604, 0.481, 0.3396))
BACK = Ladder((0.2204, 0.7796), (0.0606, 0.479, 0.4604))


@lru_cache(maxsize=64)
def _table(curve: Curve) -> np.ndarray:
    """A column for each step of temperature: that, the heat, the specific heat, and its slope up to the next."""
    with unaudited():
        specific = curve(steps := np.arange(0.0, _HOTTEST, _STEP))
    heat = np.r_[0.0, np.cumsum(specific[1:] + specific[:-1]) * _STEP / 2]
    return np.array([steps, heat, specific, np.diff(specific, append=specific[-1]) / _STEP])


def stored_heat(material: Material, temperature: Value) -> tuple[Value, Value]:
    """The integral of the specific heat from 0 K, in J/kg, and the specific heat itself."""
    curve: Any = material.curves["specific_heat"]
    if len(curve.values) == 1:
        return curve(temperature) * temperature, curve(temperature)
    if auditing():
        curve(temperature)
    factor, at = getattr(curve, "factor", 1.0), real(temperature)
    table = _table(getattr(curve, "curve", curve))
    start, heat, specific, slope = looked_up(table, np.searchsorted(table[0, 1:], at, "right"))
    beyond = at - start
    slope = slope * (beyond >= 0)
    heat, specific = heat + beyond * (specific + beyond * slope / 2), specific + beyond * slope
    if varies(temperature):
        heat, specific = chain(heat, (temperature, specific)), chain(specific, (temperature, slope))
    return factor * heat, factor * specific
