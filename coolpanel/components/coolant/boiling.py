"""Boiling at the wall, which starts while the bulk is still a liquid."""

import numpy as np

from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import field, usage
from coolpanel.numerics.dual import Value, first, real
from coolpanel.numerics.smooth import at_least, lesser, ramp
from coolpanel.properties import library, nucleate
from coolpanel.properties.fluids import Fluid
from coolpanel.properties.provenance import caution

_STEERING = 15.0  # enough to outweigh a nearly dry station, whose own usage falls with less flow
_UNUSED = 1e-3  # the usage of a limit that does not apply
_LIQUID = {"liquid_coefficient": field("W/m**2/K", 5e3, "heat transfer coefficient of the liquid, if it did not boil")}


class Boiling(Piece):
    """The hottest wetted wall against saturation, wherever the bulk holds liquid below its critical pressure."""

    settings = {"fluid": library.dodecane}
    variables = {"usage": usage("the wetted wall against the coolant's boiling point", "station")}

    def equations(self, v: Inputs) -> Outputs:
        enthalpy, pressure = v.total_enthalpy - v.kinetic_energy, v.coolant_pressure
        # A liquid that boils away has broken the limit upstream. Saying by how much leads a search back to more flow.
        boiled = self.fluid.liquid_share(first(enthalpy), first(pressure)) * self.fluid.boiled(enthalpy, pressure)
        return {"usage": self.fluid.boiling_usage(v.wetted_temperature, enthalpy, pressure) + _STEERING * boiled}

    def margins(self, v: Inputs) -> Margins:
        """Above the critical pressure there is no boiling point to compare with."""
        wall, can_boil = v.wetted_temperature, self.fluid.boiling_point(float(v.coolant_pressure.min())) is not None
        return {"usage": Margin(None, wall, wall if can_boil else None, units="K")}


def _subcooled_at_the_inlet(fluid: Fluid, v: Inputs) -> Value:
    """1 where a liquid that entered as one is below its critical pressure."""
    return fluid.liquid_share(first(v.total_enthalpy - v.kinetic_energy), v.coolant_pressure)


def _drawn_by_boiling(v: Inputs, peak: Value, boiling_point: Value) -> Value:
    """What the hottest part gains beyond the `peak` of an even film. Once it boils, it takes further heat as fast as
    that comes through the wall, and no longer shares it with the cooler webs."""
    flux = at_least(v.heat_flux, 1.0, 1.0)
    onset = v.liquid_coefficient * (boiling_point - v.coolant_temperature) / peak
    return ramp(1 - at_least(onset, 0.0, 0.01), 0.02) * ramp(flux - peak, 0.02 * flux)


class Burnout(Piece):
    """The wetted wall's peak flux, times a `margin`, against the critical one. The bulk must stay subcooled.

    A wall that is held below saturation is safe too wherever that margin would still not bring it there.
    """

    settings = {"fluid": library.water, "margin": 1.4, "may_boil": True}
    variables = _LIQUID | {
        "wetted_flux": field("W/m**2", 2e6, "peak heat flux into the coolant"),
        "critical_flux": field("W/m**2", 8e6, "heat flux at which the wall would burn out"),
        "critical_heat_flux_usage": usage("the wetted wall's flux and its margin, against burnout", "station"),
        "subcooling_usage": usage("e to the bulk's quality, which must stay below 0", "station"),
    }

    def equations(self, v: Inputs) -> Outputs:
        boiling, share = self.fluid.saturated(v.coolant_pressure), _subcooled_at_the_inlet(self.fluid, v)
        quality = (v.total_enthalpy - v.kinetic_energy - boiling.liquid_enthalpy) / boiling.latent_heat
        rise = at_least(v.wetted_temperature - v.coolant_temperature, 1e-6, 1e-3)
        to_boil = self.margin * rise / at_least(boiling.temperature - v.coolant_temperature, 0.5, 0.5)
        is_used = (real(share) > 0) & (real(to_boil) > 1)
        critical = nucleate.critical_flux(boiling, v.mass_flux, v.hydraulic_diameter, quality, is_used)
        doubt = f"The critical heat flux is that of a law for water, and is unverified for {self.fluid.name}."
        caution(doubt, is_used & (self.fluid.name != library.water.name))
        flux = v.coolant_coefficient * rise
        if self.may_boil:
            flux = flux + _drawn_by_boiling(v, flux, boiling.temperature)
        used = self.margin * flux / critical
        return {
            "wetted_flux": flux,
            "critical_flux": critical,
            "critical_heat_flux_usage": share * (used if self.may_boil else lesser(used, to_boil)) + _UNUSED,
            "subcooling_usage": share * np.exp(np.arcsinh(quality)) + _UNUSED,
        }

    def margins(self, v: Inputs) -> Margins:
        demand = self.margin * v.wetted_flux
        return {"critical_heat_flux_usage": Margin(None, v.wetted_temperature, demand, units="W/m**2")}


class NucleateBoiling(Piece):
    """The coolant's coefficient, with what boiling adds to the liquid's own.

    The section has one coefficient, though its hottest part boils first. That is found at the flux that the last pass
    gave, as the geometric mean of the perimeter's mean and its peak.
    """

    settings = {"fluid": library.water}
    variables = _LIQUID

    def equations(self, v: Inputs) -> Outputs:
        mean = v.heat_flux * v.passage_pitch * v.hydraulic_diameter / (4 * v.passage_area)
        peak, rise = (
            at_least(wall - v.coolant_temperature, 0.5, 0.5)
            for wall in (v.wetted_temperature, v.mean_wetted_temperature)
        )
        flux, own = at_least(mean, 1.0, 1.0) * np.sqrt(peak / rise), v.liquid_coefficient
        reynolds = v.mass_flux * v.hydraulic_diameter / v.coolant_viscosity
        relief = nucleate.relief(self.fluid.saturated(v.coolant_pressure), flux, own, reynolds, v.coolant_temperature)
        share = self.fluid.liquid_share(v.state_enthalpy, v.coolant_pressure)
        return {"coolant_coefficient": own / (1 - share * relief * own / flux)}
