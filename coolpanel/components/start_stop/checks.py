"""What the limits of a start and a stop share. They compare elastic strains, σ/E, since E differs between states."""

from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple

import numpy as np

from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.numerics.dual import Value
from coolpanel.numerics.smooth import at_least, magnitude, ramp, rounded_peak
from coolpanel.properties import library
from coolpanel.properties.face_life import allowed_strain_range
from coolpanel.properties.materials import ROOM_TEMPERATURE

NO_STRAIN = 1e-5
_TIE = 1e-3  # of a usage, within which two stations share its peak


class Check(NamedTuple):
    strain: Value
    allowed: Value
    temperature: Value


def strain_range(start: Value, stop: Value) -> Value:
    """From the least to the most of these two and zero."""
    return (magnitude(start, NO_STRAIN) + magnitude(stop, NO_STRAIN) + magnitude(start - stop, NO_STRAIN)) / 2


def compression(strain: Value) -> Value:
    """Never zero, so that it has a logarithm."""
    return ramp(-strain, NO_STRAIN) + 1e-3 * NO_STRAIN


def warmest(temperatures: Iterable[Value]) -> Value:
    return reduce(lambda one, other: at_least(one, other, 2.0), temperatures)


class CycleChecks(Piece):
    """Each usage is that of the worst station. The pressure is unfactored."""

    settings = {"material": library.inconel_718, "cycles": 300.0}
    sums_creep = False

    def checks(self, v: Inputs) -> tuple[dict[str, Check], Outputs]:
        """Each by the name of its usage, and any other outputs."""
        raise NotImplementedError

    def elastic_range(self, hot: Value) -> Value:
        """A metal may yield once, and then stays elastic from its hot yield to its cold one. A brittle one may not."""
        ends = (hot,) if self.material.brittle else (hot, ROOM_TEMPERATURE)
        return sum(self.material.yield_strength(each) / self.material.elastic_modulus(each) for each in ends)

    def fatigue(self, strain: Value, hot: Value) -> dict[str, Check]:
        if self.cycles is False:
            return {}
        return {"cycle_fatigue_usage": Check(strain, allowed_strain_range(self.material, hot, self.cycles), hot)}

    def usages(self, v: Inputs) -> Outputs:
        checks, outputs = self.checks(v)
        return outputs | {name: rounded_peak(each.strain / each.allowed, _TIE) for name, each in checks.items()}

    def margins(self, v: Inputs) -> Margins:
        found = {}
        for name, check in self.checks(v)[0].items():
            strain, allowed, temperature = map(np.ravel, np.broadcast_arrays(*check))
            worst = np.argmax(strain / allowed)
            found[name] = Margin(self.material, temperature[worst], strain[worst], units="")
        return found
