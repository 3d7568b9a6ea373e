"""The coolant march: energy downstream from the inlet, and pressure upstream from the outlet."""

import numpy as np

from coolpanel.components.piece import Inputs, March, Outputs
from coolpanel.numerics.dual import Value, take
from coolpanel.numerics.stations import Stations


def heat_weights(stations: Stations, v: Inputs) -> tuple[Value, Value]:
    """The area that each interval gives to the flux at its upstream and downstream ends.

    These are the trapezoidal rule's, until the flow is so small that one interval holds a whole transfer unit.
    They then lean downstream, so that the coolant cannot overshoot the gas.
    """
    transfer_units = stations.step * v.wall_conductance / (v.coolant_flow * v.coolant_specific_heat)
    upstream = stations.step / np.sqrt(4 + transfer_units**2)
    return upstream, stations.step - upstream


class EnergyMarch(March):
    """flow × dH = q dA, where H is total enthalpy.

    The flux is linearised about the state at which the wall was solved, so the march feels the wall at once.
    At convergence that term vanishes.
    """

    def absorbed(self, v: Inputs) -> Value:
        return v.heat_flux

    def equations(self, v: Inputs) -> Outputs:
        gain, own, links = self.balance(v, v.wall_conductance)
        return {"total_enthalpy": (gain / own, [(others, factor / own) for others, factor in links])}

    def balance(self, v: Inputs, conductance: Value) -> tuple[Value, Value, list]:
        """As `exchange` gives it, for a flux that falls by this much for each kelvin of the coolant."""
        stations = self.stations
        upstream, downstream = (weight / v.coolant_flow for weight in heat_weights(stations, v))
        fall = conductance / v.coolant_specific_heat
        flux = self.absorbed(v) + fall * v.state_enthalpy
        gain = stations.is_first * v.inlet_enthalpy + upstream * stations.previous(flux) + downstream * flux
        kept = 1 - stations.is_first - upstream * stations.previous(fall)
        return self.exchange(v, gain, 1 + downstream * fall, kept)

    def exchange(self, v: Inputs, gain: Value, own: Value, kept: Value) -> tuple[Value, Value, list]:
        """The balance own × H = gain + Σ factor × H elsewhere, with any heat from other streams added."""
        return gain, own, [(self.stations.before, kept)]


class FoldedEnergyMarch(EnergyMarch):
    """Both passes of a folded stream, solved together. Each takes the wall's heat by its share of h."""

    def absorbed(self, v: Inputs) -> Value:
        return (
            2
            * v.heat_flux
            * v.coolant_coefficient
            / (v.coolant_coefficient + take(v.coolant_coefficient, self.stations.beside))
        )

    def exchange(self, v: Inputs, gain: Value, own: Value, kept: Value) -> tuple[Value, Value, list]:
        stations, beside = self.stations, self.stations.beside
        # T = intercept + H / cp, about the current state. Both passes use the same rule, so no heat is lost.
        warming = 1 / v.coolant_specific_heat
        intercept = v.coolant_temperature - warming * v.state_enthalpy
        gap, other_warming = take(intercept, beside) - intercept, take(warming, beside)
        weight = stations.step / (2 * v.coolant_flow)
        here, there = weight * v.exchange_conductance, weight * stations.previous(v.exchange_conductance)
        return (
            gain + here * gap + there * stations.previous(gap),
            own + here * warming,
            [
                (stations.before, kept - there * stations.previous(warming)),
                (beside, here * other_warming),
                (beside[stations.before], there * stations.previous(other_warming)),
            ],
        )


def fall_in_squares(stations: Stations, v: Inputs, is_graded: bool) -> Value:
    """-dp = f G² v / (2 D) ds + G d(G v), times 2p, from each station to the next.

    That is exact for a liquid and for an isothermal gas.
    """
    pressure, distance = v.coolant_pressure, stations.step_ahead * stations.passes * v.panel_length
    friction, speed = pressure * v.pressure_gradient, v.mass_flux / v.coolant_density
    flux = (v.mass_flux + stations.next(v.mass_flux)) / 2 if is_graded else v.mass_flux
    momentum = flux * (pressure + stations.next(pressure)) * (stations.next(speed) - speed)
    return distance * (friction + stations.next(friction)) + momentum


class PressureMarch(March):
    """The square of the pressure, upstream from the exit."""

    def fall(self, v: Inputs) -> Value:
        return fall_in_squares(self.stations, v, bool(self.graded))

    def equations(self, v: Inputs) -> Outputs:
        stations = self.stations
        rise = self.fall(v) + stations.is_last * v.exit_pressure**2
        return {"pressure_squared": (rise, [(stations.after, 1 - stations.is_last)])}
