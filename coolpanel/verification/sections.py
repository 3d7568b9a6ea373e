"""Finite-element solutions of the panels' cross-sections, to check the analytic models against.

    div(k(T) grad T) = 0    and, for a channel,    div sigma = 0

All values are SI. A conductivity is a number or a function of an array of temperatures. `refine` multiplies
the number of elements along each side; at 1, temperatures are within 0.1 % of the rise above the coolant.
"""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray
from skfem import Basis

from coolpanel.errors import Unsolvable

from . import meshes
from .heat import Conduction, Cooling, Heating, Property, Varying, solve_heat
from .meshes import Array
from .stress import Elastic, solve_stress, von_mises

__all__ = ["Cooling", "Elastic", "Heating", "Layer", "Solution", "channel", "plate_fin", "tube_plate"]

# A quadratic triangle as four linear ones: its vertices are nodes 0 to 2, and its mid-sides 3 to 5.
QUARTERS = [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]


@dataclass(frozen=True)
class Layer:
    """A coating on the hot surface. It carries no stress, and one of no thickness is left out."""

    thickness: float
    conductivity: Property


@dataclass(frozen=True, eq=False)
class Solution:
    """The peaks and fields of one repeating cell, with y = 0 on the metal's hot side.

    To draw a field: `tricontourf(*solution.points, solution.triangles, solution.temperature)`.
    """

    peak_metal_temperature: float
    peak_surface_temperature: float  # of the coating, if there is one
    peak_wetted_temperature: float
    heat_flux: float  # through the hot surface, per area of panel
    heat_to_coolant: float  # through the wetted walls, per area of panel
    points: Array = field(repr=False)  # 2 x N
    triangles: NDArray[np.integer] = field(repr=False)  # M x 3
    temperature: Array = field(repr=False)
    von_mises: Array | None = field(default=None, repr=False)  # zero in a coating
    stresses: dict[int, float] = field(default_factory=dict)  # von Mises, by point number
    point_temperatures: dict[int, float] = field(default_factory=dict)
    hoop_stresses: dict[str, float] = field(default_factory=dict)  # of a round wall, by the fast model's names


def channel(
    width: float,
    height: float,
    face_thickness: float,
    web_thickness: float,
    web_tip_thickness: float,
    conductivity: Property,
    heating: Heating,
    cooling: Cooling,
    coating: Layer | None = None,
    elastic: Elastic | None = None,
    refine: int = 1,
) -> Solution:
    """Half a pitch of a rectangular or trapezoidal channel between equal faces, with an adiabatic back.

    `width` and `web_thickness` are taken at the hot face. With `elastic`, the panel is held flat, is free to
    grow, and has closed edges. Stress is reported at these points; 2 and 3 are singular corners.

        1 ------------- 5    hot face
        |   2 --------- 6
        9   |
        |   3 --------- 7
        4 ------------- 8    back face
    """
    check_channel(width, height, face_thickness, web_thickness, web_tip_thickness)
    coating = checked(coating, cooling, refine)
    mesh = meshes.channel(width, height, face_thickness, web_thickness, web_tip_thickness, coating.thickness, refine)
    heat = solve_heat(mesh, {"metal": conductivity, "coating": coating.conductivity}, heating, cooling)
    if elastic is None:
        return summarise(heat)
    return stressed(heat, height, face_thickness, elastic, cooling.pressure)


def stressed(heat: Conduction, height: float, face_thickness: float, elastic: Elastic, pressure: float) -> Solution:
    """A channel at these temperatures, with the stress at the points that `channel` shows."""
    stress = von_mises(solve_stress(heat.basis, heat.temperature, elastic, pressure, pressure * height))
    depth, middle = height + 2 * face_thickness, heat.basis.doflocs[0].max()
    places = {
        1: (0, 0),
        4: (0, -depth),
        5: (middle, 0),
        6: (middle, -face_thickness),
        7: (middle, face_thickness - depth),
        8: (middle, -depth),
        9: (0, -depth / 2),
    }
    nodes = {point: np.hypot(*(heat.basis.doflocs.T - place).T).argmin() for point, place in places.items()}
    return replace(
        summarise(heat),
        von_mises=stress,
        stresses={point: float(stress[node]) for point, node in nodes.items()},
        point_temperatures={point: float(heat.temperature[node]) for point, node in nodes.items()},
    )


def plate_fin(
    pitch: float,
    fin_height: float,
    fin_thickness: float,
    face_thickness: float,
    back_thickness: float,
    conductivity: Property,
    heating: Heating,
    cooling: Cooling,
    fin_conductivity: Property | None = None,
    coating: Layer | None = None,
    refine: int = 1,
) -> Solution:
    """One pitch of a folded-sheet fin, perfectly brazed between a hot face and an adiabatic back.

    A passage is (pitch - fin_thickness) wide and (fin_height - fin_thickness) high. The sheet's crests lie
    against each face in turn, and the sheet conducts like the faces unless `fin_conductivity` is given.
    """
    check_plate_fin(pitch, fin_height, fin_thickness, face_thickness, back_thickness)
    coating = checked(coating, cooling, refine)
    mesh = meshes.plate_fin(pitch, fin_height, fin_thickness, face_thickness, back_thickness, coating.thickness, refine)
    fin = conductivity if fin_conductivity is None else fin_conductivity
    conductivities = {"metal": conductivity, "fin": fin, "coating": coating.conductivity}
    return summarise(solve_heat(mesh, conductivities, heating, cooling))


def tube_plate(
    pitch: float,
    thickness: float,
    block_width: float,
    block_height: float,
    tube_diameter: float,
    conductivity: Property,
    heating: Heating,
    cooling: Cooling,
    coating: Layer | None = None,
    refine: int = 1,
) -> Solution:
    """Half a pitch of a plate on a block with a round tube at its centre. x starts midway between tubes."""
    check_tube_plate(pitch, thickness, block_width, block_height, tube_diameter)
    coating = checked(coating, cooling, refine)
    mesh = meshes.tube_plate(pitch, thickness, block_width, block_height, tube_diameter, coating.thickness, refine)
    conductivities = {"metal": conductivity, "coating": coating.conductivity}
    return summarise(solve_heat(mesh, conductivities, heating, cooling))


def check_channel(width: float, height: float, face: float, web: float, web_tip: float) -> None:
    require_positive(width=width, height=height, face_thickness=face, web_thickness=web)
    require_positive(web_tip_thickness=web_tip, width_at_back_face=width + web - web_tip)


def check_plate_fin(pitch: float, height: float, sheet: float, face: float, back: float) -> None:
    require_positive(fin_thickness=sheet, face_thickness=face, back_thickness=back)
    require_positive(passage_width=pitch - sheet, gap_between_crests=height - 2 * sheet)


def check_tube_plate(pitch: float, plate: float, width: float, height: float, diameter: float) -> None:
    require_positive(thickness=plate, tube_diameter=diameter, pitch=pitch)
    require_positive(wall_round_tube=(min(width, height) - diameter) / 2)
    if width > pitch + meshes.NEGLIGIBLE:
        raise Unsolvable(f"blocks {width:g} m wide overlap at a pitch of {pitch:g} m")


def require_positive(**values: float) -> None:
    for name, value in values.items():
        if not 0 < value < np.inf:
            raise Unsolvable(f"{name.replace('_', ' ')} must be positive, not {value:g}")


def checked(coating: Layer | None, cooling: Cooling, refine: int) -> Layer:
    """Check the arguments that all sections share, and stand in an empty layer for a missing coating."""
    require_positive(refine=refine)
    if not isinstance(cooling.coefficient, Varying):
        require_positive(cooling_coefficient=cooling.coefficient)
    if coating is None or abs(coating.thickness) < meshes.NEGLIGIBLE:
        return Layer(0.0, 0.0)
    require_positive(coating_thickness=coating.thickness)
    return coating


def hot_side(basis: Basis) -> NDArray[np.integer]:
    """The nodes on the metal's hot side. A curved section names it "metal"."""
    is_curved = "metal" in basis.mesh.boundaries
    return basis.get_dofs("metal").all() if is_curved else np.flatnonzero(abs(basis.doflocs[1]) < meshes.TOLERANCE)


def summarise(heat: Conduction) -> Solution:
    basis, temperature = heat.basis, heat.temperature
    x, y = basis.doflocs
    is_metal, width = y < meshes.TOLERANCE, float(np.ptp(x))
    if "metal" in basis.mesh.boundaries:
        is_metal, width = basis.element_dofs[:, basis.mesh.subdomains["metal"]], basis.boundary("metal").dx.sum()
    return Solution(
        peak_metal_temperature=float(temperature[is_metal].max()),
        peak_surface_temperature=float(temperature[basis.get_dofs("hot")].max()),
        peak_wetted_temperature=float(temperature[basis.get_dofs("wetted")].max()),
        heat_flux=heat.heat_in / width,
        heat_to_coolant=heat.heat_out / width,
        points=basis.doflocs,
        triangles=basis.element_dofs.T[:, QUARTERS].reshape(-1, 3),
        temperature=temperature,
    )
