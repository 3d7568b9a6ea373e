"""Nucleate boiling of a subcooled liquid in a passage, and the flux at which it burns out."""

import numpy as np

from coolpanel.numerics.dual import Value, real
from coolpanel.numerics.smooth import at_least, at_most, ramp
from coolpanel.properties.provenance import Source
from coolpanel.properties.saturation import Saturated

HALL_MUDAWAR = Source(
    "critical heat flux", "Hall and Mudawar's law of local conditions (2000), for water in tubes, at second hand"
)
LIU_WINTERTON = Source(
    "nucleate boiling", "Liu and Winterton (1991), at second hand, and compared with no measurement", "unverified"
)
_ONSET = 0.5  # K, over which boiling sets in


def critical_flux(
    boiling: Saturated, mass_flux: Value, diameter: Value, quality: Value, is_used: Value = True
) -> Value:
    """q / (G h_fg) = 0.0722 We^-0.312 R^-0.644 (1 - 0.9 R^0.724 x), with R = ρ_f / ρ_g and We = G² D / (ρ_f σ).

    It would fall to nothing soon after the bulk boils, so its last factor is held above 0.2.
    """
    HALL_MUDAWAR.check("mass flux", mass_flux, 300.0, 3e4, "kg/(s m²)", is_used)
    HALL_MUDAWAR.check("diameter", 1e3 * real(diameter), 0.25, 15.0, "mm", is_used)
    HALL_MUDAWAR.check("reduced pressure", boiling.reduced_pressure, 0.0045, 0.91, where=is_used)
    HALL_MUDAWAR.check("quality", quality, -1.0, 0.0, where=is_used)
    ratio = boiling.liquid_density / boiling.vapour_density
    weber = mass_flux**2 * diameter / (boiling.liquid_density * boiling.surface_tension)
    subcooled = at_least(1 - 0.9 * ratio**0.724 * quality, 0.2, 0.2)
    return mass_flux * boiling.latent_heat * 0.0722 * weber**-0.312 * ratio**-0.644 * subcooled


def relief(boiling: Saturated, flux: Value, coefficient: Value, reynolds: Value, bulk: Value) -> Value:
    """By how much boiling cools a wall that gives this flux to a liquid with this `coefficient` of its own.

    q² = (h (T_wall - T_bulk))² + (S h_pool (T_wall - T_sat))², with Cooper's h_pool. At a given flux that is a
    quadratic in the wall's superheat.
    """
    reduced = at_most(boiling.reduced_pressure, 0.95, 0.02)
    pool = (
        55 * reduced**0.12 * (-np.log(reduced) / np.log(10)) ** -0.55 * (1e3 * boiling.molar_mass) ** -0.5 * flux**0.67
    )
    gain = 1 + (pool / (1 + 0.055 * reynolds**0.16) / coefficient) ** 2
    subcooling = at_least(boiling.temperature - bulk, _ONSET, _ONSET)
    unboiled = ramp(flux / coefficient - subcooling, _ONSET)
    LIU_WINTERTON.cite(real(unboiled) > 0)
    excess = unboiled * (unboiled + 2 * subcooling)
    return unboiled - excess / (subcooling + np.sqrt(subcooling**2 + gain * excess))
