"""When a duct's boundary layer separates, how long its shock train is, and what a shock does where it strikes."""

import numpy as np

from coolpanel.numerics.dual import Value, real
from coolpanel.properties.provenance import Source, auditing

KORKEGI = Source("separation in a duct", "Korkegi's pressure for a turbulent layer, from memory", "unverified")
WALTRUP_BILLIG = Source("length of a shock train", "Waltrup and Billig's correlation, at second hand")
SEPARATED_BURNER = Source(
    "dual-mode combustion",
    "Heiser and Pratt's separated burner at constant pressure, from memory, under a closure of our own. "
    "We have no measurement of a burning dual-mode duct, or of the heating in a shock train",
    "unverified",
)
PEAK_HEATING = Source(
    "heating where a shock strikes",
    "the peak's pressure ratio to the power 0.85, which meets 12 turbulent peaks of NASA TM-2013-216604 within 15 %",
    "fitted",
)
_PEAK_EXPONENT, _HIGHEST_PEAK = 0.85, 34.0
_KORKEGI, _FASTEST = 0.3, 4.5  # the factor on M², and the Mach number to which it holds
_BAND = 0.2  # of that pressure, to either side, over which the layer separates. It is ours, and removes a real jump
_TOE = 0.05  # below this the step is flattened, so that a layer well short of that pressure feels nothing
_LINEAR, _QUADRATIC = 50.0, 170.0  # Waltrup and Billig's
_NOTICEABLE = 0.01  # the separation from which a result rests on these


def separation_ratio(mach: Value) -> Value:
    """The pressure that separates the layer, over that ahead of it."""
    return 1 + _KORKEGI * mach**2


def separation(ratio: Value) -> Value:
    """A smooth step from 0 to 1, in the pressure over that which separates the layer."""
    across = np.minimum(np.maximum((ratio - 1 + _BAND) / (2 * _BAND), 0.0), 1.0)
    step = across**3 * (10 - 15 * across + 6 * across**2)
    return step**3 * (1 + _TOE**2) / (step**2 + _TOE**2)


def scale(mach: Value, side: Value, momentum_thickness: Value, reynolds: Value) -> Value:
    """The unit of `length` in a rectangular duct. The Reynolds number is that of the momentum thickness."""
    return np.sqrt(side * momentum_thickness) / ((mach**2 - 1) * reynolds**0.2)


def length(rise: Value) -> Value:
    """Of a train that raises the pressure by this share of that ahead of it."""
    return rise * (_LINEAR + _QUADRATIC * rise)


def share_of_rise(rise: Value, along: Value) -> Value:
    """That the pressure has made, at a share of the train's length: the inverse of `length`."""
    root = np.sqrt(_LINEAR**2 + 4 * _QUADRATIC * along * length(rise))
    return 2 * along * (_LINEAR + _QUADRATIC * rise) / (_LINEAR + root)


def mode(least_mach: float, separation: float) -> str:
    """Only a label: nothing jumps where it changes."""
    return "subsonic" if least_mach < 1 else "shock train" if separation > 0.5 else "attached"


def check(mach: Value, separation: Value) -> None:
    """Cite what a separated flow rests on."""
    if auditing() and np.any(is_separated := real(separation) > _NOTICEABLE):
        SEPARATED_BURNER.cite()
        KORKEGI.check("entry Mach number", mach, 1.0, _FASTEST, where=is_separated)
        WALTRUP_BILLIG.cite()


def peak_heating(pressure_ratio: Value) -> Value:
    """The heat flux where a shock strikes a turbulent layer, over the mean flux there."""
    if auditing() and np.any(real(pressure_ratio) > 1):
        PEAK_HEATING.check("peak pressure ratio", pressure_ratio, 1.0, _HIGHEST_PEAK)
    return pressure_ratio**_PEAK_EXPONENT
