"""The slot at the panel's upstream edge, from which the film leaves."""

from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import point
from coolpanel.numerics.dual import real, take


class Slot(Piece):
    """The gas pressure that the spent coolant must overcome. Under the full rules a film of zero has no slot."""

    settings = {"optional_film": True}
    ruled = ("optional_film",)
    variables = {"back_pressure": point("Pa", 5e5, "gas pressure at the film's slot")}

    def equations(self, v: Inputs) -> Outputs:
        pressure = take(v.local_gas_pressure, [self.stations.place.argmin()])
        return {"back_pressure": pressure * (real(v.film_fraction) > 0) if self.optional_film else pressure}
