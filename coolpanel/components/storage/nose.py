"""A nose in time: its section, and its nodes, which pass heat from sector to sector."""

from functools import cached_property

import numpy as np

from coolpanel.components.conduction.channels import SIZES
from coolpanel.components.conduction.nose import SPREADING, radii, unrolled
from coolpanel.components.coolant.abreast import AbreastMarch
from coolpanel.components.coolant.march import EnergyMarch
from coolpanel.components.hot_gas.stagnation import NOSE
from coolpanel.components.piece import Inputs, Outputs, Piece, configure
from coolpanel.components.storage.balance import HeatStorage
from coolpanel.components.storage.network import BACK_NODES, FACE_NODES
from coolpanel.components.storage.sections import PARTS, spreading
from coolpanel.components.variables import Variable
from coolpanel.numerics import abreast
from coolpanel.numerics.dual import Value, take
from coolpanel.properties import library
from coolpanel.properties.stored_heat import BACK, FACE


class NoseSection(Piece):
    settings = {"material": library.grcop_84}
    variables = PARTS | SIZES | NOSE

    def equations(self, v: Inputs) -> Outputs:
        radius, pitch, cell, density = v.edge_radius, v.passage_pitch, unrolled(v), self.material.density
        roof, floor, inside = radii(radius, v.face_thickness, v.height)
        return spreading(pitch, cell.web, cell.face) | {
            "face_mass": density * (radius**2 - roof**2) / (2 * radius),
            "web_mass": density * (v.web_thickness + v.tip) * (roof - floor) / (2 * pitch),
            "back_mass": density * (floor**2 - inside**2) / (2 * radius),
            "face_depth": cell.face,
            "face_curve": cell.face / radius,
            "back_depth": cell.back,
            "web_path": 2 * cell.height * pitch / (cell.web + cell.tip),
            "web_perimeter": 2 * (roof - floor) / pitch,
            "back_perimeter": floor / radius - v.tip / pitch,
        }


class NoseStorage(HeatStorage):
    default_stations = abreast.EXAMPLE

    @cached_property
    def variables(self) -> dict[str, Variable]:  # type: ignore[override]
        return super().variables | SPREADING

    @cached_property
    def march(self) -> EnergyMarch:
        configure(march := AbreastMarch(), {"stations": self.stations})
        return march

    def beside(self, v: Inputs) -> list[tuple[np.ndarray, dict[str, Value]]]:
        stations, sides = self.stations, []
        sector = np.tile(stations.sector, self.timeline.count)
        # The stagnation line's mirror image is the next sector again, and the shoulder has none beyond it.
        counts = 1.0 * (sector > 0), 1.0 * (sector == 0) + (sector < abreast.SECTORS - 1)
        for neighbours, count in zip(stations.neighbours, counts, strict=True):
            columns = self.instant * stations.count + np.tile(neighbours, self.timeline.count)
            links: dict[str, Value] = {}
            for names, ladder, along in ((FACE_NODES, FACE, v.face_spreading), (BACK_NODES, BACK, v.back_spreading)):
                whole = count * (along + take(along, columns)) / 2
                links |= {name: share * whole for name, share in zip(names, ladder.masses, strict=True)}
            sides.append((columns, links))
        return sides
