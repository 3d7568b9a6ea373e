"""The ways of setting the coolant's flow."""

import numpy as np

from coolpanel.components.coolant.cracking import CRACKED
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import SHARED, point
from coolpanel.numerics.dual import Value, real, where
from coolpanel.properties import library
from coolpanel.properties.cracking import Cracking
from coolpanel.properties.provenance import caution
from coolpanel.properties.trickle import TRICKLE


class TargetEnthalpy(Piece):
    settings = {"fluid": library.parahydrogen}
    variables = {
        "target_temperature": point("K", 800.0, "the given outlet temperature"),
        "target_enthalpy": point("J/kg", 1.2e7, "enthalpy at the given outlet temperature"),
    }

    def equations(self, v: Inputs) -> Outputs:
        return {"target_enthalpy": self.fluid.enthalpy(v.target_temperature, v.outlet_pressure)}


def wanted_rise(v: Inputs, cracking: Cracking | None) -> Value:
    """From the inlet's enthalpy to that at the given outlet temperature, with whatever has cracked by then."""
    target = v.target_enthalpy
    if cracking:
        target = cracking.enthalpy(target, v.coolant_outlet_temperature, v.outlet_conversion)
    # At extreme supply pressures the inlet's enthalpy can pass the outlet's.
    return np.maximum(target - v.inlet_enthalpy, 1e3)


class FlowForTemperature(Piece):
    """flow = heat / (h_outlet - h_inlet), for a given outlet temperature. If `mixed`, some legs give a flow."""

    settings = {"mixed": False, "cracking": None}
    variables = (
        TargetEnthalpy.variables
        | CRACKED
        | {"given": point("kg/s/m**2", 0.1, "the flow, in a leg that gives it; or 0")}
    )
    least = 1e-8  # kg/(s m²)

    def equations(self, v: Inputs) -> Outputs:
        flow = v.heat_to_coolant / wanted_rise(v, self.cracking)
        is_given = self.mixed and real(v.given) > 0
        caution(
            "The load cannot bring the coolant to its outlet temperature.",
            (real(flow) < 100 * self.least) & ~np.bool(is_given),
        )
        flow = np.maximum(flow, self.least)
        return {"coolant_flow": where(is_given, v.given, flow) if self.mixed else flow}


class FlowFromChannels(Piece):
    variables = {"flow_per_channel": point("kg/s", 2e-3, "coolant flow in one passage")}

    def equations(self, v: Inputs) -> Outputs:
        return {"coolant_flow": v.flow_per_channel / (v.passage_pitch * v.panel_length * self.stations.passes)}


class GivenFlow(FlowFromChannels):
    """The flow per area, from whichever of its `ways` each leg uses. The others are 0 there."""

    settings = {"ways": ("flow", "flow_per_channel", "mass_flow")}
    variables = FlowFromChannels.variables | {
        "flow": SHARED["coolant_flow"],
        "mass_flow": point("kg/s", 0.04, "coolant flow of the whole panel"),
        "is_given": point("unitless", 1.0, "1 in a leg that gives its flow, and 0 where an outlet temperature sets it"),
    }

    def equations(self, v: Inputs) -> Outputs:
        flow: Value = v.flow if "flow" in self.ways else 0.0
        if "flow_per_channel" in self.ways:
            flow = flow + super().equations(v)["coolant_flow"]
        if "mass_flow" in self.ways:
            flow = flow + v.mass_flow / (v.panel_length * v.panel_width)
        return {"coolant_flow": np.maximum(flow, TRICKLE) * v.is_given}
