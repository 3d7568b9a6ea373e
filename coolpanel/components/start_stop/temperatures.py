"""The two states in which a structure lags its wall the most, estimated from the steady wall alone."""

from coolpanel.components.beams import i_beams
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.stresses import cells
from coolpanel.components.variables import field
from coolpanel.numerics.dual import Value
from coolpanel.properties import lag, library
from coolpanel.properties.lag import BeamSection, CoreSection

STATES = ("start", "stop")
_TYPICAL = {"start": (850.0, 450.0), "stop": (300.0, 700.0)}

CORE_TEMPERATURES = {
    f"{state}_{face}_temperature": field("K", typical, f"temperature of the core's {face} face in the {state}")
    for state in STATES
    for face, typical in zip(("front", "back"), _TYPICAL[state], strict=True)
} | {f"{state}_web_temperature": field("K", 570.0, f"mean temperature of its webs in the {state}") for state in STATES}
BEAM_TEMPERATURES = {
    f"{state}_{flange}_temperature": field("K", typical, f"temperature of a beam's {flange} flange in the {state}")
    for state in STATES
    for flange, typical in zip(("top", "bottom"), _TYPICAL[state], strict=True)
} | {
    f"{state}_web_exponent": field(
        "unitless", 3.0, f"power of the height that the web's temperature follows in the {state}"
    )
    for state in STATES
}
_NEAR_THE_END = 0.8  # of a change: a core has come this far by the time that the beam under it lags most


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
    """The beam lies against the cooled wall itself, or else behind a core of the material `core`."""

    settings = _Lag.settings | {"core": None, "triangular": False}
    variables = i_beams.SIZES | BEAM_TEMPERATURES | {f"core_{name}": size for name, size in cells.SIZES.items()}

    def equations(self, v: Inputs) -> Outputs:
        beam = BeamSection(v.height, v.flange_width, v.flange_thickness, v.web_thickness)
        outputs: Outputs = {}
        if self.core:
            sizes = v.core_height, v.core_web_spacing, v.core_face_thickness, v.core_web_thickness
            core = CoreSection(*sizes, self.triangular)
        for state, (first, last, ramp) in self.ramps(v).items():
            change = last - first
            seat = self.core and lag.seat_conductance(
                self.core, core, v.flange_width, last, first + _NEAR_THE_END * change
            )
            constants = lag.beam_time_constants(self.material, beam, first + change / 2, seat)
            outputs |= {
                f"{state}_top_temperature": last,
                f"{state}_bottom_temperature": last - change * lag.beam_lag(constants, ramp),
                f"{state}_web_exponent": lag.web_exponent(beam, constants, ramp),
            }
        return outputs
