"""Each kind of wall as the same three parts: a hot face, the webs beneath it, and a back face.

A path is the depth of solid metal that has the same resistance, and a perimeter is the wetted one over the pitch.
"""

import numpy as np

from coolpanel.components.conduction import channels, round_tubes, round_wall, tube_blocks
from coolpanel.components.conduction.plate_fin import sheet_thickness
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.stresses.cells import SIZES as CELL_SIZES
from coolpanel.components.variables import field, length
from coolpanel.numerics.dual import Value
from coolpanel.numerics.smooth import sech
from coolpanel.properties import library
from coolpanel.properties.lag import CoreSection

PARTS = {
    **{
        f"{part}_mass": field("kg/m**2", typical, f"mass of {what} per area")
        for part, typical, what in [
            ("face", 4.0, "the hot face"),
            ("web", 3.0, "the webs"),
            ("cladding", 0.5, "their cladding"),
            ("back", 4.0, "the back face"),
            ("core", 3.0, "the far face of the panel behind, with a sixth of its webs,"),
            ("core_web", 1.0, "the middle of its webs"),
        ]
    },
    "face_depth": field("m", 5e-4, "path through the hot face"),
    "face_curve": field("unitless", 0.1, "that path over the radius, on a nose"),
    "neck": field("m", 4e-4, "path from a face into the webs, for the heat of a whole pitch"),
    "web_path": field("m", 6e-3, "path through the webs"),
    "back_depth": field("m", 5e-4, "path through the back face"),
    "web_perimeter": field("unitless", 1.5, "wetted perimeter of the webs"),
    "back_perimeter": field("unitless", 0.7, "wetted perimeter of the back face"),
    "midspan": field("m", 2e-4, "the surface's rise midway between webs, times conductivity, per flux into the webs"),
    "ceiling": field("m", 1e-4, "the hottest wetted wall's further rise, in the same measure"),
    "reach": field("m", 1e-3, "half of the pitch, over which the hot face spreads heat"),
}
BEHIND = {f"behind_{name}": size for name, size in CELL_SIZES.items()}


def core_behind(v: Inputs, triangular: bool) -> CoreSection:
    return CoreSection(
        v.behind_height, v.behind_web_spacing, v.behind_face_thickness, v.behind_web_thickness, triangular
    )


def spreading(pitch: Value, web: Value, face: Value) -> Outputs:
    """Of a face that is heated evenly and drained through strips: its limits when thin and when thick, blended.

    Over a web the heat also runs along in the web itself, to a depth of its width over π. The underside's rise at
    midspan exceeds the surface's by a Fourier series, whose alternating tail is halved.
    """
    share, slender = web / pitch, 2 * np.pi * face / pitch
    along = (pitch - web) ** 2 / 12 * ((1 - share) / face + share / (face + web / np.pi))
    converging = -pitch * np.log(np.sin(np.pi / 2 * share)) / np.pi
    terms = [(-1) ** (n + 1) * np.sin(n * np.pi * share) * np.tanh(n * slender / 2) / n**2 for n in range(1, 7)]
    return {
        "neck": np.sqrt(along**2 + converging**2 + 1e-20),
        "midspan": pitch**2 * (1 - share**2) / (24 * face) * slender * sech(slender) / np.tanh(slender),
        "ceiling": pitch * (sum(terms) - terms[-1] / 2) / (np.pi**2 * share),
        "reach": pitch / 2,
    }


class _Section(Piece):
    """With `behind`, the wall's back face is that of a web core of this material, which may be `triangular`."""

    settings = {"material": library.hastelloy_x, "cladding": None, "behind": None, "triangular": False, "braze": 0.0}

    def core(self, v: Inputs) -> Outputs:
        """Heat needs time to pass down the core's webs, so their mass is shared out by Simpson's rule."""
        webs = self.behind.density * core_behind(v, self.triangular).web_metal
        face = self.behind.density * v.behind_face_thickness + webs / 6
        return {
            "back_mass": face,
            "core_web_mass": 2 * webs / 3,
            "core_mass": face,
            "back_depth": v.behind_face_thickness,
        }


class ChannelSection(_Section):
    variables = PARTS | channels.SIZES

    def equations(self, v: Inputs) -> Outputs:
        pitch, face, web, density = (
            v.passage_pitch,
            v.face_thickness,
            (v.web_thickness + v.tip) / 2,
            self.material.density,
        )
        return spreading(pitch, v.web_thickness, face) | {
            **dict.fromkeys(("face_mass", "back_mass"), density * face),
            **dict.fromkeys(("face_depth", "back_depth"), face),
            "web_mass": density * web * v.height / pitch,
            "web_path": v.height * pitch / web,
            "web_perimeter": 2 * v.height / pitch,
            "back_perimeter": 1 - v.tip / pitch,
        }


class RoundSection(Piece):
    """Its back face is the jacket."""

    settings = {"material": library.grcop_42, "jacket": library.inconel_625}
    variables = PARTS | round_wall.ROUND

    def equations(self, v: Inputs) -> Outputs:
        pitch, cell = v.passage_pitch, round_wall.unrolled(v)
        webs = (v.web_thickness + v.tip) / (2 * pitch)
        masses = round_wall.masses(v, self.material.density, self.jacket.density, webs)
        return spreading(pitch, cell.web, cell.face) | {
            **dict(zip(("face_mass", "web_mass", "back_mass"), masses, strict=True)),
            "face_depth": cell.face,
            "back_depth": cell.back,
            "web_path": 2 * cell.height * pitch / (cell.web + cell.tip),
            "web_perimeter": 2 * v.height / pitch,
            "back_perimeter": (v.floor_pitch - v.tip) / pitch,
        }


class FinSection(_Section):
    """The braze is counted with the hot face. Without a panel behind, the back face is like the hot one."""

    variables = PARTS | BEHIND

    def equations(self, v: Inputs) -> Outputs:
        pitch, height, face = v.passage_pitch, v.exchanger_fin_height, v.exchanger_face_thickness
        sheet, density = sheet_thickness(pitch, height, v.fin_wall), self.material.density
        parts = spreading(pitch, v.fin_wall, face) | {"web_mass": density * sheet}
        if self.cladding:
            own = v.exchanger_fin_thickness / (v.exchanger_fin_thickness + 2 * v.exchanger_cladding_thickness)
            parts |= {"web_mass": density * sheet * own, "cladding_mass": self.cladding.density * sheet * (1 - own)}
        parts |= self.core(v) if self.behind else {"back_mass": density * face, "back_depth": face}
        return parts | {
            "face_mass": density * face + self.braze,
            "face_depth": face,
            "web_path": (v.passage_height - v.fin_wall) * pitch / v.fin_wall,  # between the crests
            "web_perimeter": 2 * v.passage_height / pitch,
            "back_perimeter": v.passage_width / pitch,
        }


class TubeSection(_Section):
    """The heated half of a round tube is its face, and the other half its webs."""

    variables = PARTS | BEHIND | round_tubes.TUBE_SIZES

    def equations(self, v: Inputs) -> Outputs:
        outside, bore = v.tube_diameter, v.hydraulic_diameter
        wall, quarter = (outside - bore) / 2, np.pi * (bore + outside) / 8
        half, around = self.material.density * 2 * quarter * wall / outside, quarter * outside / (2 * wall)
        return (self.core(v) | {"back_perimeter": 0.0} if self.behind else {}) | {
            "face_mass": half + self.braze,
            "web_mass": half,
            "face_depth": wall * outside / (2 * quarter),
            "neck": around / 3,
            "web_path": around,
            "web_perimeter": np.pi * bore / (2 * outside),
            "midspan": around / 6,
            "ceiling": 0.0,
            "reach": quarter,
        }


class PlateSection(_Section):
    """The blocks are the plate's webs. It has no back face.

    Half of the heat that a block stores passes its tube, whose hole doubles the gradient across itself.
    """

    variables = PARTS | tube_blocks.SIZES

    def equations(self, v: Inputs) -> Outputs:
        return spreading(v.pitch, v.block, v.thickness) | {
            "face_mass": self.material.density * v.thickness,
            "web_mass": self.material.density * (v.block * v.block_height - v.passage_area) / v.pitch,
            "face_depth": v.thickness,
            "web_path": v.block_height * v.pitch / v.block,
            "ceiling": v.hydraulic_diameter * v.pitch / (2 * v.block),
            "web_perimeter": np.pi * v.hydraulic_diameter / v.pitch,
        }


class LumpedSection(_Section):
    """For a plug-in's own conduction: all of the exchanger's mass, at the temperature of its hot surface."""

    variables = PARTS | {"thinnest": length(1e-6, "a path that is too short to matter")}

    def equations(self, v: Inputs) -> Outputs:
        masses = dict.fromkeys(("face_mass", "web_mass"), v.exchanger_mass / 2)
        paths = dict.fromkeys(("face_depth", "neck", "web_path", "reach"), self.variables["thinnest"].typical)
        return masses | paths | {"web_perimeter": 0.0, "midspan": 0.0, "ceiling": 0.0}
