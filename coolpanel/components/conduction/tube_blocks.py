"""A plate with a block beneath it every pitch, and a round tube in each block (Hu, Zhong and Chen 2023)."""

from coolpanel.components.conduction.round_tubes import round_passage
from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import field, length, point, usage
from coolpanel.numerics.dual import Value
from coolpanel.numerics.smooth import at_most, lesser
from coolpanel.properties import library

SIZES = {
    "thickness": length(2e-3, "thickness of the plate"),
    "pitch": length(0.06, "distance between tubes"),
    "block_width": length(0.01, "width of a block, as asked for"),
    "block_height": length(0.012, "height of a block"),
    "tube_diameter": length(5e-3, "bore of a tube, as asked for"),
    "block": length(0.01, "width of a block"),
    "flux_constant": point("W/m**2", 5e3, "c0 of the flux across the plate"),
    "flux_slope": point("W/m**3", 6e3, "c1 of the flux across the plate"),
    "flux_curvature": point("W/m**4", 6e6, "c2 of the flux across the plate"),
    "root_temperature": field("K", 740.0, "temperature of the plate where it meets the block"),
}
FULLEST = 0.9  # the most of its block that a tube may span, and of the pitch that a block may


def flux_across(v: Inputs) -> tuple[Value, Value, Value]:
    return v.flux_constant, v.flux_slope, v.flux_curvature


def heat_across(q: tuple[Value, Value, Value], x: Value) -> Value:
    """The flux c₀ + c₁ x + c₂ x², integrated from midway between two tubes."""
    return x * (q[0] + x * (q[1] / 2 + x * q[2] / 3))


class FluxAcross(Piece):
    """The gas side of a plate whose flux is given across the pitch: its mean."""

    variables = SIZES

    def equations(self, v: Inputs) -> Outputs:
        return {"heating_source": heat_across(flux_across(v), v.pitch / 2) / (v.pitch / 2), "heating_coefficient": 0.0}


class PlatePassages(Piece):
    """A tube or a block too big for its room shows as a broken limit, and is held just inside it."""

    settings = {"material": library.al_2a12}
    variables = SIZES | {
        "tube_fit_usage": usage("the tube against the room in its block"),
        "block_fit_usage": usage("the block against the pitch"),
    }

    def equations(self, v: Inputs) -> Outputs:
        block = at_most(v.block_width, 0.95 * v.pitch, 0.04 * v.pitch)
        room = lesser(block, v.block_height)
        bore = at_most(v.tube_diameter, 0.95 * room, 0.04 * room)
        passage = round_passage(bore, v.pitch)
        return passage | {
            "block": block,
            "exchanger_mass": self.material.density
            * (v.thickness + (block * v.block_height - passage["passage_area"]) / v.pitch),
            "tube_fit_usage": v.tube_diameter / (FULLEST * room),
            "block_fit_usage": v.block_width / (FULLEST * v.pitch),
        }

    def margins(self, v: Inputs) -> Margins:
        return {
            "tube_fit_usage": Margin(demand=v.tube_diameter, units="m"),
            "block_fit_usage": Margin(demand=v.block_width, units="m"),
        }


class PlateConductivity(Piece):
    """Each part conducts as it does at the middle of the temperatures that it spans."""

    settings = {"material": library.al_2a12}
    variables = SIZES

    def equations(self, v: Inputs) -> Outputs:
        return {
            "face_conductivity": self.material.conductivity((v.metal_temperature + v.root_temperature) / 2),
            "fin_conductivity": self.material.conductivity((v.root_temperature + v.wetted_temperature) / 2),
        }
