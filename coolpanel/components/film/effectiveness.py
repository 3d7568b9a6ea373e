"""A film of spent coolant, blown from a slot at the panel's upstream edge. Its burning is apart."""

import numpy as np

from coolpanel.components.piece import Inputs, March, Outputs, Piece
from coolpanel.components.variables import field, length, point
from coolpanel.numerics.dual import Value
from coolpanel.numerics.smooth import at_most
from coolpanel.properties import films, library
from coolpanel.properties.provenance import unaudited

_WARMING = 200.0  # K


def _capacity(v: Inputs) -> Value:
    """The film's flow per width times its specific heat."""
    return v.film_fraction * v.coolant_flow * v.panel_length * v.outlet_specific_heat


class FilmSpecificHeat(Piece):
    """The spent coolant's specific heat, or its mean as the gas warms it by some 200 K, if that is less.

    Near its pseudo-critical point a coolant's is ten times its usual, but only over a few kelvin.
    """

    settings = {"fluid": library.parahydrogen}
    variables = {"film_specific_heat": point("J/kg/K", 1.5e4, "specific heat of the film as it mixes with the gas")}

    def equations(self, v: Inputs) -> Outputs:
        own, heat = v.outlet_specific_heat, _WARMING * v.outlet_specific_heat
        with unaudited():
            ends = [self.fluid.state(v.outlet_enthalpy + x, v.outlet_pressure).temperature for x in (0.0, heat)]
        return {"film_specific_heat": at_most(heat / np.maximum(ends[1] - ends[0], 1.0), own, 0.005 * own)}


class MixingFilm(Piece):
    """T_aw = T_recovery - η (T_recovery - T_outlet), with Goldstein's η."""

    def effectiveness(self, v: Inputs, distance: Value) -> Value:
        gas = films.Gas(v.gas_mass_flux, v.gas_specific_heat, v.gas_viscosity, v.gas_prandtl)
        return films.mixing_effectiveness(_capacity(v), distance, gas)

    def equations(self, v: Inputs) -> Outputs:
        effectiveness = self.effectiveness(v, self.stations.place * v.panel_length)
        drop = v.recovery_temperature - v.outlet_temperature
        return {
            "film_effectiveness": effectiveness,
            "adiabatic_temperature": v.recovery_temperature - effectiveness * drop,
        }


class BlasiusFilm(MixingFilm):
    """The same with η = d / (d + δ): the film thickens as a laminar layer does, whatever its flow."""

    variables = {"slot_height": length(1e-3, "thickness of the film at its slot")}
    spreads = False

    def effectiveness(self, v: Inputs, distance: Value) -> Value:
        return films.area_effectiveness(v.slot_height, distance, v.gas_viscosity / v.gas_mass_flux, self.spreads)


class WedgeFilm(BlasiusFilm):
    """A Blasius film that also spreads sideways, at 12° to each side."""

    spreads = True


class FilmHeating(March):
    """A film that pays for the heat that it takes from the wall. Its stations are the centres of equal strips.

    d[(T_film - T_recovery) C / η]/dx = h (T_wall - T_film), from T_outlet at the slot. On an adiabatic wall the
    film is at T_aw. Each strip's heat is taken at its centre, half before and half after unless the film is thin.
    """

    variables = {
        "gas_coefficient": field("W/m**2/K", 9.0, "heat transfer coefficient of the gas"),
        "strip_temperature": field("K", 350.0, "mean temperature of the plate across its width"),
        "film_temperature": field("K", 360.0, "temperature of the gas next to the plate"),
    }

    def equations(self, v: Inputs) -> Outputs:
        previous, is_first = self.stations.previous, self.stations.is_first
        units = v.gas_coefficient * v.panel_length / (self.stations.count * _capacity(v))
        after = units / np.sqrt(4 + (units * v.film_effectiveness) ** 2)
        undiluted, before = 1 / v.film_effectiveness, units - after
        # What the film holds beyond its adiabatic state, as it enters and leaves a strip, is linear in T_film.
        entering = undiluted * v.adiabatic_temperature + before * v.strip_temperature
        leaving = undiluted * v.adiabatic_temperature - after * v.strip_temperature
        own, follows = undiluted + before, 1 - is_first
        carried = follows * previous(undiluted - after) / own
        return {"film_temperature": ((entering - follows * previous(leaving)) / own, [(self.stations.before, carried)])}
