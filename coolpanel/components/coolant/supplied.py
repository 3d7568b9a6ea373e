"""The coolant's pressure where that of its supply is known: it marches downstream, and may run out."""

import numpy as np

from coolpanel.components.coolant.ends import Inlet, Outlet
from coolpanel.components.coolant.march import PressureMarch
from coolpanel.components.manifolds import manifold_drop
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import field, point, usage
from coolpanel.numerics.dual import last
from coolpanel.numerics.smooth import at_least, greater, magnitude

SONIC = 0.85  # the Mach number that counts as choked: from there a duct chokes within a few diameters
SPENT = 0.05  # of the supply pressure; a liquid that falls to this has none left

_OWN = {
    "entry_pressure": point("Pa", 3e6, "static pressure at the start of the passages"),
    "marched_squared": field("Pa**2", 9e12, "square of the pressure, were there nothing to stop its fall"),
    "choking_usage": usage("the supply pressure that is spent, over what can be before the flow chokes", "station"),
}


class GivenInlet(Inlet):
    variables = _OWN

    def equations(self, v: Inputs) -> Outputs:
        drop, head = self.losses(v)
        outputs = {"inlet_manifold_drop": drop, "entry_pressure": v.inlet_pressure - drop - head}
        if not self.in_series:
            outputs["inlet_enthalpy"] = self.fluid.enthalpy(v.inlet_temperature, v.inlet_pressure)
        return outputs


class DownstreamMarch(PressureMarch):
    variables = _OWN

    def equations(self, v: Inputs) -> Outputs:
        stations, entry = self.stations, v.entry_pressure * magnitude(v.entry_pressure, 1.0)
        rise = stations.is_first * entry - (1 - stations.is_first) * stations.previous(self.fall(v))
        return {"marched_squared": (rise, [(stations.before, 1 - stations.is_first)])}


class Choking(Piece):
    """The pressure is held where the flow would choke, and the usage says how much more was asked of it."""

    variables = _OWN

    def equations(self, v: Inputs) -> Outputs:
        mach = v.mass_flux / (v.coolant_density * v.coolant_sound_speed)
        floor = greater(v.coolant_pressure * mach / SONIC, SPENT * v.inlet_pressure) ** 2
        return {
            "pressure_squared": at_least(v.marched_squared, floor, 0.1 * floor),
            "choking_usage": 1 + (1.1 * floor - v.marched_squared) / v.inlet_pressure**2,
        }


class Delivery(Outlet):
    """The delivered state. `delivery_usage` is the share of what is left that the outlet manifold takes."""

    variables = Outlet.variables | {"delivery_usage": usage("pressure lost in the outlet manifold, over what is left")}

    def equations(self, v: Inputs) -> Outputs:
        leaving = last(v.coolant_pressure)
        density, sound_speed, drop = last(v.coolant_density), last(v.coolant_sound_speed), 0.0 * leaving
        if self.ports:
            state = density, last(v.coolant_viscosity), sound_speed
            # That drop is for a state at the far end. Here the state is at the near one, and a gas thins beyond it.
            drop = manifold_drop(v, v.manifolds_outlet_height, self.ports, *state, collecting=True)
            drop = drop * (1 + np.minimum(drop / (density * sound_speed**2), 1.0))
        delivered = at_least(leaving - drop, SPENT * leaving, SPENT * leaving)
        return self.delivered(v, delivered)[1] | {
            "outlet_manifold_drop": drop,
            "outlet_pressure": delivered,
            "delivery_usage": drop / ((1 - 2 * SPENT) * leaving),
            "exit_mach": last(v.mass_flux) / (density * sound_speed),
        }
