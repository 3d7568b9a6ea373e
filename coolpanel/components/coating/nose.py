"""A coating round a nose, which it makes blunter."""

import numpy as np

from coolpanel.components.coating.layers import Coating
from coolpanel.components.hot_gas.stagnation import NOSE
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.numerics.dual import Value


class NoseCoating(Coating):
    variables = Coating.variables | NOSE

    def as_flat(self, v: Inputs, thickness: Value) -> tuple[Value, Value]:
        return v.edge_radius * np.log(1 + thickness / v.edge_radius), thickness * (1 + thickness / (2 * v.edge_radius))


class CoatedRadius(Piece):
    variables = NoseCoating.variables

    def equations(self, v: Inputs) -> Outputs:
        return {"outer_radius": v.edge_radius + v.thickness}
