"""Boiling at the wall, which starts while the bulk is still a liquid."""

from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import usage
from coolpanel.numerics.dual import first
from coolpanel.properties import library

_STEERING = 15.0  # enough to outweigh a nearly dry station, whose own usage falls with less flow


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
