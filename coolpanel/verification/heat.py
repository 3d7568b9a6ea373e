"""Steady conduction in a cross-section, on quadratic triangles.

    div(k(T) grad T) = 0
    k dT/dn = source - coefficient T    on the hot surface
    k dT/dn = h (T_coolant - T)         on the wetted walls

Every other boundary is adiabatic or a plane of symmetry.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.sparse import spmatrix
from scipy.sparse.linalg import splu
from skfem import Basis, BilinearForm, ElementTriP2, LinearForm, MeshTri

from coolpanel.errors import Unsolvable

from .meshes import Array

Property = float | Callable[[Array], Array]

MAX_ITERATIONS = 100
RELATIVE_TOLERANCE = 1e-5  # of the temperature rise

conduction = BilinearForm(lambda u, v, w: w.conductivity * (u.grad[0] * v.grad[0] + u.grad[1] * v.grad[1]))
film = BilinearForm(lambda u, v, w: w.coefficient * u * v)
inflow = LinearForm(lambda v, w: w.flux * v)


@dataclass(frozen=True)
class Varying:
    """A load that is a function of both coordinates."""

    at: Callable[[Array], Array]


@dataclass(frozen=True)
class Heating:
    """A flux of source - coefficient * T into the hot surface. Convection has source = h T_aw."""

    source: Property | Varying  # W/m², or a function of x
    coefficient: float | Varying  # W/(m² K)


@dataclass(frozen=True)
class Cooling:
    """The coolant on every wetted wall."""

    coefficient: float | Varying  # W/(m² K)
    temperature: float | Varying  # K
    pressure: float = 0.0  # Pa


@dataclass(frozen=True)
class Conduction:
    """Temperatures at the nodes of a basis, and the heat flows per metre of section."""

    basis: Basis
    temperature: Array
    heat_in: float
    heat_out: float


def solve_heat(mesh: MeshTri, conductivities: Mapping[str, Property], heating: Heating, cooling: Cooling) -> Conduction:
    """Solve on a mesh with "hot" and "wetted" boundaries, given the conductivity of each subdomain."""
    basis = Basis(mesh, ElementTriP2())
    hot, wetted = basis.boundary("hot"), basis.boundary("wetted")
    outer, inner, cold = on(hot, heating.coefficient), on(wetted, cooling.coefficient), on(wetted, cooling.temperature)
    gas, coolant = film.assemble(hot, coefficient=outer), film.assemble(wetted, coefficient=inner)
    # The unknown is the rise above the coldest coolant, which keeps its digits however small it is.
    datum = cold.min()
    heated = inflow.assemble(hot, flux=on(hot, heating.source) - outer * datum)
    warmed = inflow.assemble(wetted, flux=inner * (cold - datum))

    rise = basis.zeros()
    for _ in range(MAX_ITERATIONS):
        temperature = datum + np.asarray(basis.interpolate(rise))
        conductivity = np.zeros_like(temperature)
        for name, value in conductivities.items():
            conductivity[mesh.subdomains[name]] = evaluate(value, temperature[mesh.subdomains[name]])
        if not np.all(conductivity > 0):
            raise Unsolvable("conductivity must be positive at every temperature in the section")
        stiffness = conduction.assemble(basis, conductivity=conductivity)
        previous, rise = rise, solve_symmetric(stiffness + gas + coolant, heated + warmed)
        settled = abs(rise - previous).max() <= RELATIVE_TOLERANCE * abs(rise).max()
        if settled or not any(map(callable, conductivities.values())):
            heat_in, heat_out = np.sum(heated - gas @ rise), np.sum(coolant @ rise - warmed)
            return Conduction(basis, datum + rise, float(heat_in), float(heat_out))
    raise Unsolvable(f"temperature and conductivity did not settle in {MAX_ITERATIONS} iterations")


def evaluate(value: Property, argument: Array) -> Array:
    """A constant or a function at each entry of `argument`, which the function sees as a flat array."""
    flat = np.ravel(argument)
    return np.full(flat.shape, value(flat) if callable(value) else value, dtype=float).reshape(argument.shape)


def on(boundary: Basis, load: Property | Varying) -> Array:
    """At each of a boundary's quadrature points."""
    points = np.asarray(boundary.global_coordinates())
    return load.at(points) if isinstance(load, Varying) else evaluate(load, points[0])


def solve_symmetric(matrix: spmatrix, load: Array) -> Array:
    return factorise(matrix)(load)


def factorise(matrix: spmatrix) -> Callable[[Array], Array]:
    """The solver of a positive definite system, which needs no pivoting and so keeps its fill-reducing order."""
    options = {"SymmetricMode": True}
    return splu(matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options).solve
