"""Each instant's share of the time, and the loads of a start and a stop."""

import numpy as np

from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.storage.instants import REST, STEP, WET, OverInstants
from coolpanel.components.variables import SHARED, point
from coolpanel.numerics.dual import Value, take
from coolpanel.numerics.timeline import FLIGHT, PURGE, START, STOP

_LIT = {
    "lit": point("unitless", 0.7, "how far the gas and the inlet have come from the temperature at rest"),
    "has_gas": point("unitless", 1.0, "0 in a purge, and otherwise 1"),
}


class Clock(OverInstants, Piece):
    """The steps stretch with the durations that they divide, which were `nominal` when the steps were chosen.

    `wet` is 1 for each leg that has a flow.
    """

    settings = OverInstants.settings | {"nominal": np.ones(2), "wet": np.ones(2)}
    variables = STEP | WET | _LIT
    variables |= {
        "leg_duration": point("s", 1.0, "duration of the leg that the instant lies in"),
        "cycle_start": point("s", 30.0, "time that the start takes"),
        "cycle_stop": point("s", 30.0, "time that the stop takes"),
        "duration": point("s", 0.5, "the time that the instant stands for, by the trapezoidal rule"),
        "time": point("s", 100.0, "time on the mission's clock"),
        "leg": point("unitless", 0.0, "number of the instant's leg, from 0"),
    }

    def equations(self, v: Inputs) -> Outputs:
        timeline, nominal = self.timeline, self.timeline.interpolated(self.nominal)
        stretch = 1 + (v.leg_duration - nominal) / np.where(nominal, nominal, np.inf)
        step: Value = timeline.step * (timeline.phase == FLIGHT) * stretch
        for phase, name in ((START, "cycle_start"), (STOP, "cycle_stop"), (PURGE, "cycle_stop")):
            if (own := timeline.step * (timeline.phase == phase)).any():
                step = step + own / own.sum() * getattr(v, name)
        count = timeline.count
        later = take((1 - timeline.own_share) * step, np.minimum(np.arange(count) + 1, count - 1))
        return {
            "time_step": step,
            "duration": timeline.own_share * step + later * (np.arange(count) < count - 1),
            "time": timeline.time,
            "leg": 1.0 * timeline.leg,
            "lit": timeline.lit,
            "has_gas": 1.0 * (timeline.phase != PURGE),
            "is_wet": 1.0 * (timeline.interpolated(self.wet) > 0),
        }


class InletRamp(Piece):
    """In a start and a stop the inlet's temperature is on its way from that at rest. A purge keeps it cold."""

    variables = REST | _LIT | {"supply_temperature": SHARED["inlet_temperature"]}

    def equations(self, v: Inputs) -> Outputs:
        return {"inlet_temperature": v.cycle_temperature + v.lit * (v.supply_temperature - v.cycle_temperature)}


class GasRamp(Piece):
    """The same for the gas, whose coefficient stays as it is. A purge has no gas at all."""

    variables = REST | _LIT
    variables |= {f"lit_{name}": SHARED[f"heating_{name}"] for name in ("source", "coefficient")}

    def equations(self, v: Inputs) -> Outputs:
        at_rest = v.lit_coefficient * v.cycle_temperature
        source = at_rest + v.lit * (v.lit_source - at_rest)
        return {"heating_source": v.has_gas * source, "heating_coefficient": v.has_gas * v.lit_coefficient}


class GasHeat(Piece):
    """The heat that the gas would give, were it fully lit. An outlet temperature sets the flow by this."""

    settings = {"leak": 0.0, "varying_width": False}
    variables = {"heat_offered": point("W/m**2", 1e6, "heat that the lit gas gives the surface as it is")}

    def equations(self, v: Inputs) -> Outputs:
        flux = (v.heating_source - v.heating_coefficient * v.mean_surface_temperature) / (1 - self.leak)
        return {"heat_offered": self.stations.mean(flux * v.width_share if self.varying_width else flux)}
