"""A film of fuel burns with the gas's free oxygen."""

import numpy as np

from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import field, point
from coolpanel.numerics.dual import real
from coolpanel.numerics.smooth import at_least, lesser
from coolpanel.properties import library
from coolpanel.properties.provenance import Source, auditing, caution

FAST_CHEMISTRY = Source(
    "burning of the film", "Burke and Schumann's fast chemistry, with the flame at the wall", "inferred"
)
# K. Dissociation holds a flame near this, even in air that is already at 2,000 to 3,000 K and several atmospheres.
FLAME_TEMPERATURE = 3300.0
_TRACE = 1e-14  # keeps logarithms finite where there is no film or no oxygen


class FilmBurning(Piece):
    """ΔT_aw = Q min(Z, (1 - Z) Y/s) / c_mixture, held smoothly below the flame's temperature.

    Z = η c_gas / (η c_gas + (1 - η) c_film) is the film's share of the gas at the wall. η is found from the cooling
    that the inert film gives, so that any film can burn. Y is the free oxygen, s what a unit of fuel needs, and Q
    its heat of combustion.
    """

    settings = {"fuel": library.parahydrogen}
    variables = {
        "film_oxygen": point("unitless", 0.05, "mass fraction of free oxygen in the gas"),
        "inert_temperature": field("K", 1700.0, "adiabatic wall temperature, if the film did not burn"),
    }

    def equations(self, v: Inputs) -> Outputs:
        gap = v.recovery_temperature - v.outlet_temperature
        effectiveness = (v.recovery_temperature - v.inert_temperature) * gap / (gap**2 + 1.0)
        effectiveness = np.minimum(np.maximum(effectiveness, 0.0), 1.0)
        gas, film = v.gas_specific_heat, v.outlet_specific_heat
        share = effectiveness * gas / (effectiveness * gas + (1 - effectiveness) * film)
        burnt = lesser(share + _TRACE, (1 - share) * v.film_oxygen / self.fuel.oxygen_demand + _TRACE)
        rise = self.fuel.heat_of_combustion * burnt / (gas + share * (film - gas))
        room = at_least(FLAME_TEMPERATURE - v.inert_temperature, 100.0, 100.0)
        if auditing() and np.any(real(rise) > 1.0):
            FAST_CHEMISTRY.cite()
            caution("The film is taken to burn at once and at the wall, with no delay in ignition, which is cautious.")
        return {"adiabatic_temperature": v.inert_temperature + rise / (1 + (rise / room) ** 8) ** (1 / 8)}
