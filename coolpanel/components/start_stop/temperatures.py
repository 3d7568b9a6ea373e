"""The two states in which a structure lags its wall the most, estimated from the steady wall alone."""

import numpy as np

from coolpanel.components.beams import i_beams
from coolpanel.components.piece import Equations, Inputs, Outputs, Piece
from coolpanel.components.stresses import cells
from coolpanel.components.variables import field
from coolpanel.numerics.dual import Value
from coolpanel.numerics.smooth import at_least
from coolpanel.properties import lag, library
from coolpanel.properties.beam_lag import BeamSection, Strains, seat_conductance
from coolpanel.properties.lag import CoreSection

STATES = ("start", "stop")
_TYPICAL = {"start": (850.0, 450.0), "stop": (300.0, 700.0)}

CORE_TEMPERATURES = {
    f"{state}_{face}_temperature": field("K", typical, f"temperature of the core's {face} face in the {state}")
    for state in STATES
    for face, typical in zip(("front", "back"), _TYPICAL[state], strict=True)
} | {f"{state}_web_temperature": field("K", 570.0, f"mean temperature of its webs in the {state}") for state in STATES}
BEAM_PARTS = {"top": "top flange", "bottom": "bottom flange", "web": "web, on average,"}
BEAM_SIZES = i_beams.SIZES | {f"core_{name}": size for name, size in cells.SIZES.items()}
BEAM_STRAINS = {
    f"{state}_{place}_strain": field("unitless", typical, f"a beam's strain at its {place} in the {state}")
    for state, typical in zip(STATES, (2e-3, -1e-3), strict=True)
    for place in ("web", *Strains._fields)
} | {"warmest_temperature": field("K", 850.0, "the most that a beam's top flange reaches")}
_TOP_AT_PEAK = 0.8  # of a change: a top flange has come about this far when its beam lags most
_MARGIN = 1.05  # on a beam's strains, for the most by which constant properties fall short


class _Lag(Piece):
    """The wall follows its coolant at once: from `temperature` to the steady state in `start`, and back in `stop`.

    With a `purge`, which is the temperature of the coolant's supply, it falls to that in a step. Each state has the
    most lag of any instant.
    """

    settings = {"material": library.inconel_718, "temperature": 293.0, "start": 30.0, "stop": 30.0, "purge": None}

    def ramps(self, v: Inputs) -> dict[str, tuple[Value, Value, Value]]:
        """The wall's first and last temperature in each state, and the time between."""
        end, stop = (self.temperature, self.stop) if self.purge is None else (self.purge, 0.0)
        steady = v.coolant_temperature
        return {"start": (self.temperature, steady, self.start), "stop": (steady, end, stop)}


class CoreLag(_Lag):
    """`upstream` is the temperature of the coolant's supply, if that chills a structure on its way to this wall."""

    settings = _Lag.settings | {"triangular": False, "upstream": None}
    variables = cells.SIZES | CORE_TEMPERATURES

    def ramps(self, v: Inputs) -> dict[str, tuple[Value, Value, Value]]:
        ramps = super().ramps(v)
        if self.upstream is None:
            return ramps
        signs = {"start": 1.0, "stop": -1.0 if self.purge is None else 0.0}
        return {
            state: (first, last + signs[state] * lag.overshoot(self.temperature - self.upstream, ramp), ramp)
            for state, (first, last, ramp) in ramps.items()
        }

    def equations(self, v: Inputs) -> Outputs:
        core = CoreSection(v.height, v.web_spacing, v.face_thickness, v.web_thickness, self.triangular)
        outputs: Outputs = {}
        for state, (first, last, ramp) in self.ramps(v).items():
            front, share = lag.core_lag(self.material, core, first, last, ramp)
            back = front - (last - first) * share
            settled = core.settled_web_temperature(front, back)
            behind = lag.ramp_lag(ramp, lag.web_time_constant(self.material, core, settled))
            outputs |= {
                f"{state}_front_temperature": front,
                f"{state}_back_temperature": back,
                f"{state}_web_temperature": settled - behind * (settled - first),
            }
        return outputs


class BeamLag(_Lag):
    """The beam lies against the cooled wall itself, or else behind a core of the material `core`.

    Such a core's own lag counts as a longer ramp, with the same spread in time.
    """

    settings = _Lag.settings | {"core": None, "triangular": False}
    variables = BEAM_SIZES | BEAM_STRAINS
    variables |= {
        f"{state}_{part}_temperature": field("K", 600.0, f"temperature of a beam's {what} in the {state}")
        for state in STATES
        for part, what in BEAM_PARTS.items()
    }

    def equations(self, v: Inputs) -> Outputs:
        lag.LAG.cite()
        beam, core = beam_and_core(self, v)
        outputs, metal = {"warmest_temperature": at_least(v.coolant_temperature, self.temperature, 2.0)}, self.material
        for state, (first, last, ramp) in self.ramps(v).items():
            change, seat = last - first, None
            top = first + _TOP_AT_PEAK * change
            if core:
                seat = seat_conductance(self.core, core, v.flange_width, last, top)
                ramp = np.sqrt(ramp**2 + 12 * lag.core_time_constant(self.core, core, last, top) ** 2)
            shares, strains = beam.peaks(metal, first + change / 2, beam.joint(metal, top, seat), ramp)
            mismatch = _MARGIN * (metal.thermal_strain(top) - metal.thermal_strain(first)) / _TOP_AT_PEAK
            outputs |= {f"{state}_{part}_temperature": first + change * share for part, share in shares.items()}
            outputs |= {f"{state}_{place}_strain": mismatch * share for place, share in strains.items()}
        return outputs


def beam_and_core(piece: Equations, v: Inputs) -> tuple[BeamSection, CoreSection | None]:
    beam = BeamSection(v.height, v.flange_width, v.flange_thickness, v.web_thickness)
    if not piece.core:
        return beam, None
    sizes = v.core_height, v.core_web_spacing, v.core_face_thickness, v.core_web_thickness
    return beam, CoreSection(*sizes, piece.triangular)
