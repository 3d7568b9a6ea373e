"""Fatigue and ratchet of a cooled face, over the cycles of its life. One cycle is a whole flight."""

import numpy as np

from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.stresses.faces import LOADS
from coolpanel.components.variables import field, usage
from coolpanel.numerics.dual import Value, real, take, total
from coolpanel.numerics.smooth import lesser, magnitude, ramp
from coolpanel.properties import library
from coolpanel.properties.face_life import Cycle, allowed_strain_range, ductility

_NO_STRAIN, _SHARPNESS = 1e-6, 200
_FLIGHT = {
    "rise": field("unitless", 4e-3, "sum of every rise in the face's thermal strain, from cold to cold"),
    "reversal": field("unitless", 1e-5, "how far that strain goes the other way in any leg"),
    "most_steering": field("Pa", 3e7, "the most stress of the pressures in any leg"),
}
_IN_LEG = {f"leg_{name}": variable for name, variable in _FLIGHT.items()}


class FlightStrains(Piece):
    """What a mission does at each station that no one leg shows. It is added `over_legs`."""

    once = tuple(_FLIGHT)
    variables = LOADS | _FLIGHT

    def equations(self, v: Inputs) -> Outputs:
        legs, places = self.rows("mismatch"), self.stations.count
        by_place, leg = np.arange(legs * places).reshape(legs, places).T, np.tile(np.arange(legs), (1, places))

        def most(x: Value) -> Value:
            at = real(x).reshape(-1, places, legs).argmax(axis=2)
            return total(x * (leg == at.repeat(legs, axis=1)), places)

        def rounded_most(x: Value) -> Value:
            """Legs that tie share it, so it has no kink. Of two legs, it is within 0.15 % of the greater."""
            shares = (x / real(x).reshape(-1, places, legs).max(axis=2).repeat(legs, axis=1)) ** _SHARPNESS
            return total(x * shares, places) / total(shares, places)

        strains = v.mismatch + v.excess
        now, before = take(strains, by_place.ravel()), take(strains, np.roll(by_place, 1, axis=1).ravel()) * (leg > 0)
        rounding = 0.02 * magnitude(now, _NO_STRAIN) / legs
        rises = ramp(now - before, rounding) + ramp(-now, _NO_STRAIN) * (leg == legs - 1)
        return {
            "rise": total(rises, places),
            "reversal": np.minimum(most(ramp(now, _NO_STRAIN)), most(ramp(-now, _NO_STRAIN))),
            "most_steering": rounded_most(take(v.steering, by_place.ravel())),
        }


class InEveryLeg(Piece):
    once = tuple(_FLIGHT)
    variables = _FLIGHT | _IN_LEG

    def equations(self, v: Inputs) -> Outputs:
        place = np.arange(self.columns("leg_rise")) % self.stations.count
        return {f"leg_{name}": take(getattr(v, name), place) for name in _FLIGHT}


class FaceLife(Piece):
    """The strain range against Manson's curve, and the ratchet against the lesser of `ratchet` and the ductility.

    In a mission each leg is taken as the flight's peak, under the most pressure of any leg, and with any strain of the
    other sign added to its range. The flight's other rises count as further cycles: n of them, in units of that range,
    as 1.1 n² / (n + 0.1), which is no less than a rainflow count would give.
    """

    settings = {"material": library.hastelloy_x, "cycles": 300.0, "ratchet": 0.02, "in_mission": False}
    sums_creep = False
    variables = LOADS | _IN_LEG
    variables |= {
        "strain_range": field("unitless", 5e-3, "range of strain in the cooled face"),
        "ratchet_strain": field("unitless", 1e-5, "strain that the face gains in each cycle"),
        "fatigue_usage": usage("that range, over what the face stands for ten times its cycles", "station"),
        "ratchet_usage": usage("thermal strain, over that at which the face would ratchet too far", "station"),
    }

    def cycle(self, v: Inputs) -> tuple[Cycle, Value]:
        """With how many of it there are."""
        mismatch, count, steering = magnitude(v.mismatch, _NO_STRAIN), self.cycles, v.steering
        if self.in_mission:
            swing = magnitude(v.mismatch + v.excess, 10 * _NO_STRAIN) + v.leg_reversal
            more = np.maximum(v.leg_rise / swing - 1, 0.0)
            mismatch, steering = mismatch + v.leg_reversal, v.leg_most_steering
            count = count * (1 + 1.1 * more**2 / (more + 0.1))
        temperatures = v.mean_temperature, v.coolant_temperature
        return Cycle.of(self.material, temperatures, mismatch, v.excess, steering, v.share, v.web_share), count

    def equations(self, v: Inputs) -> Outputs:
        cycle, count = self.cycle(v)
        strain_range = cycle.strain_range + v.forced_strain
        outputs = {
            "strain_range": strain_range,
            "ratchet_strain": cycle.ratchet,
            "fatigue_usage": strain_range / allowed_strain_range(self.material, v.metal_temperature, count),
        }
        if self.ratchet is not False:
            allowed = lesser(self.ratchet, ductility(self.material, v.mean_temperature))
            outputs["ratchet_usage"] = cycle.driving / cycle.allowed_driving(allowed, count)
        return outputs

    def margins(self, v: Inputs) -> Margins:
        return {
            "fatigue_usage": Margin(self.material, v.metal_temperature, v.strain_range, units=""),
            "ratchet_usage": Margin(self.material, v.mean_temperature, self.cycle(v)[0].driving, units=""),
        }
