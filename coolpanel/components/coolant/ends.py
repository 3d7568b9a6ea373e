"""The two ends of the coolant's path, where the pressure at which it is delivered is known."""

import numpy as np

from coolpanel.components.coolant.cracking import CRACKED
from coolpanel.components.manifolds import manifold_drop
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import point
from coolpanel.numerics.dual import Value, first, last, real
from coolpanel.properties import library
from coolpanel.properties.fluids import State
from coolpanel.properties.provenance import caution

CHOKING_MACH = 0.75  # an exit this fast holds its pressure above the back pressure; see Outlet


class Inlet(Piece):
    """The supply pressure, and the enthalpy at which the coolant has its given temperature there.

    That enthalpy takes one Newton step in each pass of the solver. `ports = 0` means that there is no manifold.
    With `dynamic_head` the supply also gives the flow its speed, G² / 2ρ, which the outlet does not recover.
    One that runs `last`, after the march, passes a change of pressure to the wall upstream a pass sooner.
    """

    settings = {"fluid": library.parahydrogen, "ports": 0, "in_series": False, "dynamic_head": False, "last": False}
    ruled = ("dynamic_head",)

    def losses(self, v: Inputs) -> tuple[Value, Value]:
        """In the manifold, and the dynamic head."""
        drop = 0.0
        if self.ports:
            state = first(v.coolant_density), first(v.coolant_viscosity), first(v.coolant_sound_speed)
            drop = manifold_drop(v, v.manifolds_inlet_height, self.ports, *state, collecting=False)
        return drop, first(v.mass_flux) ** 2 / (2 * first(v.coolant_density)) if self.dynamic_head else 0.0

    def equations(self, v: Inputs) -> Outputs:
        drop, head = self.losses(v)
        start = np.sqrt(np.maximum(first(v.pressure_squared), 1.0)) if self.last else first(v.coolant_pressure)
        outputs = {"inlet_manifold_drop": drop, "inlet_pressure": start + drop + head}
        if not self.in_series:
            enthalpy = first(v.state_enthalpy)
            supply = self.fluid.state(enthalpy, outputs["inlet_pressure"])
            outputs["inlet_enthalpy"] = enthalpy + supply.specific_heat * (v.inlet_temperature - supply.temperature)
        return outputs


class Outlet(Piece):
    """The delivered state, and the pressure at the end of the passages.

    That is the back pressure, unless the flow would choke. Then it rises smoothly to keep the passages subsonic,
    and the exit Mach number shows how far the design is beyond its limit.
    """

    settings = {"fluid": library.parahydrogen, "ports": 0, "cracking": None}
    variables = CRACKED | {
        "exit_mach": point("unitless", 0.2, "Mach number at the end of the passages, at the back pressure")
    }

    def delivered(self, v: Inputs, pressure: Value) -> tuple[State, Outputs]:
        """The state at rest at this pressure, and the outputs that describe it."""
        enthalpy = last(v.total_enthalpy)
        outputs = {"outlet_enthalpy": enthalpy, "heat_to_coolant": v.coolant_flow * (enthalpy - v.inlet_enthalpy)}
        if self.cracking:
            conversion = last(v.coolant_conversion)
            uncracked = self.cracking.uncracked_enthalpy(enthalpy, pressure, conversion)
            state = self.cracking.mixed(self.fluid.state(uncracked, pressure), pressure, conversion)
            outputs |= {"outlet_conversion": conversion, "outlet_uncracked_enthalpy": uncracked}
        else:
            state = self.fluid.state(enthalpy, pressure)
        return state, outputs | {"outlet_temperature": state.temperature, "outlet_specific_heat": state.specific_heat}

    def equations(self, v: Inputs) -> Outputs:
        state, outputs = self.delivered(v, v.outlet_pressure)
        drop = 0.0
        if self.ports:
            properties = state.density, state.viscosity, state.sound_speed
            drop = manifold_drop(v, v.manifolds_outlet_height, self.ports, *properties, collecting=True)
        back = v.outlet_pressure + drop
        mach_at_rest = last(v.mass_flux) / (state.density * state.sound_speed) * v.outlet_pressure / back
        choking = (1 + (mach_at_rest / CHOKING_MACH) ** 16) ** (1 / 16)
        caution("The coolant is at or near choking, where its pressures are approximate.", real(choking) > 1.002)
        return outputs | {
            "outlet_manifold_drop": drop,
            "exit_pressure": back * choking,
            "exit_mach": choking * last(v.mass_flux / (v.coolant_density * v.coolant_sound_speed)),
        }
