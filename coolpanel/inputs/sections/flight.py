"""The keys of a flight condition, which a panel's freestream and an engine share."""

import math

from coolpanel.errors import quote
from coolpanel.inputs import keys, units
from coolpanel.inputs.table import BAD, Key, KeyField, Reading
from coolpanel.numerics.number import Number
from coolpanel.properties.atmosphere import LOWEST, SPACE

MAX_TURNS = 12
SLENDEREST = 0.5  # deg, of a cone


def altitude(highest: float = SPACE) -> KeyField:
    def read(raw: object, reading: Reading) -> float:
        height, written = units.to_si(raw, "m")  # far longer than any other length may be
        reading.units.append(written)
        if not LOWEST <= height <= highest:
            raise ValueError(
                f"{quote(raw)} is outside the standard atmosphere, from {LOWEST / 1e3:g} to {highest / 1e3:g} km"
            )
        return Number(height, ".".join(reading.path), "m")

    return Key("the geometric altitude, in the 1976 standard atmosphere", None, "a length", read, "m").field()


def turns() -> KeyField:
    """Angles in radians, each under its own key: turns.1, turns.2 and so on."""

    def read(raw: object, reading: Reading) -> tuple[float, ...]:
        written = raw if isinstance(raw, list) else [raw]
        if len(written) > MAX_TURNS:
            raise ValueError(f"{len(written)} turns are more than the limit of {MAX_TURNS}")
        angles = []
        for number, each in enumerate(written, 1):
            with reading.at(str(number)):
                angle = keys.measure(each, reading, "rad", least=-math.inf)
                if not 0 <= angle < math.pi / 2:
                    raise ValueError(
                        f"{quote(each)} must be from 0 to 90 deg: every turn compresses, whichever way it goes"
                    )
                angles.append(angle)
        return tuple(angles) if len(angles) == len(written) else BAD

    return Key("the flow's turn at each oblique shock, in order", [], "a list of angles", read, "rad").field()


def cone() -> KeyField:
    def read(raw: object, reading: Reading) -> float:
        angle = keys.measure(raw, reading, "rad", least=-math.inf)
        if not SLENDEREST <= round(math.degrees(angle), 9) < 90:
            raise ValueError(
                f"{quote(raw)} must be a half-angle from {SLENDEREST:g} to 90 deg. For a flat plate, leave it out"
            )
        return angle

    meaning = "the half-angle of a sharp cone that the wall lies on; run_length is then from its tip"
    return Key(meaning, None, "an angle", read, "rad").field()
