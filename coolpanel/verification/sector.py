"""Half a pitch of a round wall in finite elements: a liner on a jacket of another metal, between two radial planes.

The axis is at (0, radius), so the metal's hot side passes through the origin, with the gas above it.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple, Self

import numpy as np
from scipy.interpolate import LinearNDInterpolator
from scipy.sparse import eye_array, hstack
from skfem import MeshTri

from coolpanel.groups.concept import Values
from coolpanel.groups.sector import Sector
from coolpanel.verification import meshes, sections
from coolpanel.verification.heat import Conduction, Cooling, Heating, inflow, solve_heat, solve_symmetric
from coolpanel.verification.meshes import Array
from coolpanel.verification.stress import Elastic, TwoMetals, nodal_stress, unsupported, von_mises


def _at(value: Any, station: int) -> float:
    return float(np.ravel(value)[station % np.size(value)])


class Pressures(NamedTuple):
    coolant: float
    gas: float
    along: float = 0.0  # tension along the wall, per length of its hot side's circumference

    @classmethod
    def of(cls, values: Values, station: int) -> Self:
        along = values["axial_force"] * values["secant"] / (np.pi * values["wall_diameter"])
        return cls(*(_at(x, station) for x in (values["coolant_pressure"], values["local_gas_pressure"], along)))


def shape(values: Values, station: int) -> Sector:
    return Sector(**{name: _at(size, station) for name, size in vars(Sector.of(values)).items()})


def _placed(sector: Sector, angle: Array | float, radius: Array | float) -> Array:
    return np.array([radius * np.sin(angle), sector.radius - radius * np.cos(angle)])


def _polar(sector: Sector, points: Array) -> tuple[Array, Array]:
    return np.arctan2(points[0], sector.radius - points[1]), np.hypot(points[0], sector.radius - points[1])


def mesh(sector: Sector, refine: int = 1, in_time: bool = False) -> MeshTri:
    """A flat channel's, bent. Its subdomain "back" is the jacket."""
    (roof, floor, _), radius, face = sector.radii, sector.radius, sector.face_thickness
    width, tip = sector.width * radius / roof, sector.pitch - sector.floor_width * radius / floor
    sizes = width, sector.height, face, sector.pitch - width, tip
    sections.check_channel(*sizes)
    coating = sector.coating * (sector.coating > meshes.NEGLIGIBLE)
    flat = meshes.channel(*sizes, coating, refine, in_time, back=sector.jacket_thickness)
    x, y = flat.p
    bent = MeshTri(_placed(sector, x / radius, radius - y), flat.t)
    parts = flat.subdomains | {"back": np.flatnonzero(y[flat.t].mean(axis=0) < radius - floor)}
    hot_side = np.flatnonzero((y[flat.facets] == 0).all(axis=0))
    return bent.with_subdomains(parts).with_boundaries(flat.boundaries | {"metal": hot_side})


def conduction(case: Any, values: Values, station: int) -> Conduction:
    """Under the fast model's gas and coolant."""
    conductivities = {"metal": case.channels.material.conductivity, "back": case.jacket.conductivity}
    conductivities |= {"coating": case.coating.material.conductivity} if case.coating else {}
    heating = Heating(*(_at(values[f"heating_{name}"], station) for name in ("source", "coefficient")))
    cooling = Cooling(*(_at(values[f"coolant_{name}"], station) for name in ("coefficient", "temperature")))
    return solve_heat(mesh(shape(values, station)), conductivities, heating, cooling)


def stressed(
    heat: Conduction, sector: Sector, metals: tuple[Elastic, Elastic], pressures: Pressures
) -> sections.Solution:
    """With the stress at those points of `sections.channel` that are the liner's. Each side slides along its radius."""
    basis, parts, half = heat.basis, heat.basis.mesh.subdomains, sector.angle / 2
    elastic = TwoMetals(*metals, np.isin(parts["metal"], parts["back"]))
    metal, stiffness, load = unsupported(basis, heat.temperature, elastic, pressures.coolant)
    hot = basis.boundary("metal")
    angles = _polar(sector, np.asarray(hot.global_coordinates()))[0]
    load[:-1] += np.concatenate(
        [inflow.assemble(hot, flux=pressures.gas * x) for x in (np.sin(angles), -np.cos(angles))]
    )
    load[-1] += pressures.along * sector.pitch / 2

    nodes, unit = np.unique(metal.element_dofs), eye_array(len(load), format="csc")
    angle = _polar(sector, basis.doflocs[:, nodes])[0]
    is_left, is_right = angle < 1e-9 * half, angle > (1 - 1e-9) * half
    free, right = np.r_[nodes[~is_left & ~is_right], basis.N + nodes[~is_right], 2 * basis.N], nodes[is_right]
    motions = hstack([unit[:, free], np.sin(half) * unit[:, right] - np.cos(half) * unit[:, basis.N + right]], "csc")
    unknowns = motions @ solve_symmetric(motions.T @ stiffness @ motions, motions.T @ load)
    stress = nodal_stress(metal, unknowns[:-1].reshape(2, -1), unknowns[-1], heat.temperature, elastic)

    (roof, floor, outside), radius = sector.radii, _polar(sector, basis.doflocs)[1]
    places = {1: (0.0, sector.radius), 5: (half, sector.radius), 6: (half, roof), 9: (0.0, (roof + floor) / 2)}
    points = {n: np.hypot(*(basis.doflocs.T - _placed(sector, *place)).T).argmin() for n, place in places.items()}
    hoop = stress[0] * np.cos(half) ** 2 + stress[1] * np.sin(half) ** 2 + stress[3] * np.sin(2 * half)

    def mean_hoop(inner: float, outer: float) -> float:
        """On the plane through the middle of the channel."""
        across = right[(radius[right] > inner - meshes.NEGLIGIBLE) & (radius[right] < outer + meshes.NEGLIGIBLE)]
        across = across[radius[across].argsort()]
        return float(np.trapezoid(hoop[across], radius[across]) / (outer - inner))

    equivalent = von_mises(stress)
    return replace(
        sections.summarise(heat),
        von_mises=equivalent,
        stresses={number: float(equivalent[node]) for number, node in points.items()},
        hoop_stresses={
            "liner_hoop_stress": mean_hoop(sector.radius, roof),
            "elastic_jacket_stress": mean_hoop(floor, outside),
        },
    )


def unrolled(heat: sections.Solution, sector: Sector) -> Callable[[Array, Array], Array]:
    """The temperature at a flat cell's x and y, with x measured along the channels' roofs."""
    angle, radius = _polar(sector, heat.points)
    field = LinearNDInterpolator(np.c_[sector.radii[0] * angle, sector.radius - radius], heat.temperature)
    ends = np.array([[0.0, sector.radius - sector.radii[2]], [sector.radii[0] * sector.angle / 2, 0.0]])
    inset = 1e-3 * sector.face_thickness
    return lambda x, y: field(np.clip(np.c_[x, y], ends[0] + inset, ends[1] - inset))
