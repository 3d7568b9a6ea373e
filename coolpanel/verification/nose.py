"""A leading edge's section in finite elements: half of the nose, with each of its channels and their own coolant.

The origin is on the nose's axis, and y points into the flow.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline, LinearNDInterpolator
from skfem import MeshTri

from coolpanel.errors import Unsolvable
from coolpanel.groups.concept import Values
from coolpanel.groups.nose import AROUND, Nose
from coolpanel.numerics.abreast import ANGLES, SECTORS, SHARES
from coolpanel.properties.materials import Material
from coolpanel.properties.stagnation import distribution
from coolpanel.verification import meshes, sections
from coolpanel.verification.heat import Conduction, Cooling, Heating, Varying, solve_heat
from coolpanel.verification.meshes import Array
from coolpanel.verification.stress import Elastic, solve_stress, von_mises

_MEANS = ("heat_flux", "surface_flux", "storage_coolant_flux", "channels_cold_face_temperature")
_PEAKS = ("metal_temperature", "surface_temperature", "wetted_temperature", "channels_section_stress")
_LEAST_COLUMNS = 48  # of elements from the stagnation line to the shoulder, so that the outline is round
_MOST_FINE, _MOST = 30, 1000  # channels, that are meshed finely and at all


def around(values: Values, name: str, station: int) -> Array:
    """In each sector, at a station's place along the span."""
    by_sector = np.reshape(values.get(AROUND + name, values[name]), (SECTORS, -1))
    return by_sector[:, station % by_sector.shape[1]]


def as_a_whole(values: Values) -> dict[str, Any]:
    """With each figure that is compared taken round the nose, as the finite elements' is: its mean, or its peak."""

    def over(name: str, reduce: Callable[[Array], Array]) -> Array:
        every = values.get(AROUND + name, values[name])
        found = reduce(every.reshape(*every.shape[:-1], SECTORS, -1))
        return np.tile(found, values[name].shape[-1] // found.shape[-1])

    means = {name: over(name, lambda x: SHARES @ x) for name in _MEANS if name in values}
    return {**values, **means, **{name: over(name, lambda x: x.max(axis=-2)) for name in _PEAKS if name in values}}


def shape(values: Values, station: int) -> Nose:
    sizes = vars(Nose.of(values))
    nose = Nose(**{name: float(np.ravel(x)[station % np.size(x)]) for name, x in sizes.items()}).whole()
    if nose.radii[2] <= 0 or nose.web_tip_thickness >= np.pi * nose.radii[1] / nose.count:
        raise Unsolvable("its channels do not fit in its nose")
    if nose.count > _MOST:
        raise Unsolvable(f"its nose has {nose.count:.0f} channels, and at most {_MOST} can be meshed")
    return nose


def _polar(points: Array) -> tuple[Array, Array]:
    return np.arctan2(points[0], points[1]), np.hypot(*points)


def mesh(nose: Nose, refine: int = 1, in_time: bool = False) -> MeshTri:
    """Half a pitch of a flat channel, mirrored from the shoulder to the stagnation line, and bent."""
    (roof, floor, _), radius, halves = nose.radii, nose.radius, round(nose.count)
    web, tip = nose.web_thickness * radius / roof, nose.web_tip_thickness * radius / floor
    half, coating = np.pi * radius / (2 * halves), nose.coating * (nose.coating > meshes.NEGLIGIBLE)
    sizes = 2 * half - web, nose.height, nose.face_thickness, web, tip
    columns = max(-(-_LEAST_COLUMNS // halves), 3)
    flat = meshes.channel(*sizes, coating, refine, in_time, columns, coarse=halves > _MOST_FINE)
    (x, y), count = flat.p, flat.nvertices
    depth = np.tile(y, halves)
    arc = np.concatenate([half * (n + np.round(x / half if n % 2 == 0 else 1 - x / half, 11)) for n in range(halves)])
    unrolled, index = np.unique(np.round(arc / half, 9) + 1j * depth, return_inverse=True)
    turn, ring = unrolled.real * half / radius, radius + unrolled.imag
    triangles = index[np.hstack([flat.t + n * count for n in range(halves)])]
    bent = MeshTri(ring * np.array([np.cos(turn), np.sin(turn)]), np.ascontiguousarray(triangles))

    def facets(of_a_half: np.ndarray) -> np.ndarray:
        ends = np.sort(index[np.hstack([flat.facets[:, of_a_half] + n * count for n in range(halves)])], axis=0)
        return np.flatnonzero(np.isin([1, 1j] @ bent.facets, [1, 1j] @ ends))

    sides = {name: facets(each) for name, each in flat.boundaries.items()}
    sides["metal"] = facets(np.flatnonzero((y[flat.facets] == 0).all(axis=0)))
    level = unrolled.imag[triangles].mean(axis=0)
    parts = {"metal": level < 0, "coating": level > 0, "back": level < floor - radius}
    return bent.with_subdomains({name: np.flatnonzero(x) for name, x in parts.items()}).with_boundaries(sides)


def _between_sectors(values: Array) -> Callable[[Array], Array]:
    """Level on the stagnation line and at the shoulder."""
    angles = np.r_[-ANGLES[:0:-1], ANGLES, np.pi - ANGLES[-1]]
    return CubicSpline(angles, np.r_[values[:0:-1], values, values[-1]])


def loads(values: Values, station: int) -> tuple[Heating, Cooling]:
    """The fast model's gas and coolant. Between sectors the gas follows Lees's law. A channel has one coolant."""
    nose = shape(values, station)

    def of_the_gas(name: str) -> Varying:
        level = _between_sectors(around(values, name, station) / distribution(ANGLES))
        blunting = nose.radius / (nose.radius + nose.coating)
        return Varying(lambda points: blunting * level(_polar(points)[0]) * distribution(_polar(points)[0]))

    def of_the_coolant(name: str, factor: float = 1.0) -> Varying:
        logarithm, webs = _between_sectors(np.log(around(values, name, station))), nose.web_angles
        middles = abs(webs[1:] + webs[:-1]) / 2
        return Varying(lambda points: factor * np.exp(logarithm(middles))[np.searchsorted(webs, _polar(points)[0]) - 1])

    film = of_the_coolant("coolant_coefficient", values.get("clock_is_wet", 1.0))
    cooling = Cooling(film, of_the_coolant("coolant_temperature"), around(values, "coolant_pressure", station)[0])
    return Heating(of_the_gas("heating_source"), of_the_gas("heating_coefficient")), cooling


def solve(case: Any, values: Values, station: int, elastic: Elastic | None = None) -> sections.Solution:
    nose, (heating, cooling) = shape(values, station), loads(values, station)
    conductivities = {"metal": case.channels.material.conductivity}
    conductivities |= {"coating": case.coating.material.conductivity} if case.coating else {}
    heat = solve_heat(mesh(nose), conductivities, heating, cooling)
    return stressed(heat, nose, elastic, cooling.pressure) if elastic else sections.summarise(heat)


def stressed(heat: Conduction, nose: Nose, elastic: Elastic, pressure: float) -> sections.Solution:
    """Held straight and round, with the stress at the points of `sections.channel` in every half of a pitch."""
    stress = von_mises(solve_stress(heat.basis, heat.temperature, elastic, pressure, None))
    (roof, floor, inside), turns = nose.radii, np.linspace(np.pi / 2, 0, round(nose.count) + 1)
    rings = (nose.radius, (roof + floor) / 2, inside), (nose.radius, roof, floor, inside)  # of a web, and of a channel
    places = [ring * np.array([np.sin(x), np.cos(x)]) for n, x in enumerate(turns) for ring in rings[n % 2]]
    nodes = [np.hypot(*(heat.basis.doflocs.T - place).T).argmin() for place in places]
    return replace(sections.summarise(heat), von_mises=stress, stresses=dict(enumerate(map(float, stress[nodes]))))


def unrolled(heat: sections.Solution, nose: Nose) -> Callable[[Array, Array], Array]:
    """The temperature in the half of a pitch beside the stagnation line, at a flat cell's x and y."""
    halves, (roof, _, inside) = round(nose.count), nose.radii
    web, way = (np.pi / (2 * halves), -1) if halves % 2 else (0.0, 1)
    angle, ring = _polar(heat.points)
    field = LinearNDInterpolator(np.c_[nose.radius * angle, ring], heat.temperature)
    lowest, highest = (1e-9, 1.001 * inside), (np.pi / 2 * nose.radius - 1e-9, 0.9999 * nose.radius)
    return lambda x, y: field(np.clip(np.c_[nose.radius * (web + way * x / roof), nose.radius + y], lowest, highest))


def span_strain(heat: sections.Solution, nose: Nose, metal: Material) -> float:
    """That at which the metal of the whole section pulls as much as it pushes."""
    corners = heat.points[:, heat.triangles]
    (ax, ay), (bx, by) = (corners[..., n] - corners[..., 0] for n in (1, 2))
    area = abs(ax * by - ay * bx) * (_polar(corners.mean(axis=-1))[1] < nose.radius)
    temperature = heat.temperature[heat.triangles].mean(axis=1)
    return float(np.average(metal.thermal_strain(temperature), weights=area * metal.elastic_modulus(temperature)))
