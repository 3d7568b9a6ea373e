"""The standard atmosphere, from ambiance, with its derivatives."""

import numpy as np

from coolpanel.numerics.dual import Value, chain, real
from coolpanel.properties.provenance import Source

LOWEST, HIGHEST = -5e3, 80e3  # m: the standard's range
SPACE = 2000e3  # m: the top of low orbits
_VACUUM = 1e-4  # Pa: the standard's pressure at 200 km, below which no heating is left to find
STANDARD = Source("the atmosphere", "ambiance: ICAO 1993, which is the 1976 U.S. standard up to 80 km")


def atmosphere(altitude: Value) -> tuple[Value, Value]:
    """The temperature and pressure at a geometric altitude.

    Above the standard, the temperature stays level and the pressure decays with its last scale height.
    """
    from ambiance import CONST, Atmosphere

    STANDARD.check("altitude", real(altitude) / 1e3, 0.0, HIGHEST / 1e3, "km", real(altitude) > 0)
    shape, above = np.shape(real(altitude)), np.maximum(real(altitude) - HIGHEST, 0.0)
    found = Atmosphere(np.ravel(real(altitude) - above), check_bounds=False)
    lapse = np.array([layer[2] for layer in CONST.LAYER_SPEC_PROP])[found.layer_nums - 1]  # per geopotential metre
    temperature, pressure, warming, height = (
        array.reshape(shape)[()]
        for array in (
            found.temperature,
            found.pressure,
            lapse * found.grav_accel / CONST.g_0,
            found.pressure_scale_height,
        )
    )
    floor = _VACUUM * (above > 0)
    decayed = (pressure - floor) * np.exp(-above / height)
    return chain(temperature, (altitude, warming * (above == 0))), chain(floor + decayed, (altitude, -decayed / height))
