"""Thermal and pressure stress in a cross-section, in generalised plane strain on quadratic triangles.

    div sigma = 0,    sigma = lambda tr(e) I + 2 mu e,    e = strain - thermal strain I

The panel is held flat and is free to grow. The section's left side is a plane of symmetry; its right side
moves in x as one, under a given membrane force; and the strain in z is uniform, with no net force in z.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.sparse import block_array, eye_array, spmatrix
from skfem import Basis, BilinearForm, LinearForm

from coolpanel.errors import Unsolvable

from .heat import Property, evaluate, inflow, solve_symmetric
from .meshes import TOLERANCE, Array

gradients = BilinearForm(lambda u, v, w: w.weight * u.grad[w.trial] * v.grad[w.test])
gradient = LinearForm(lambda v, w: w.weight * v.grad[w.test])


@dataclass(frozen=True)
class Elastic:
    """An isotropic metal, with either a constant `expansion` or a `thermal_strain` against temperature.

    A uniform strain causes no stress here, so neither needs a reference temperature.
    """

    modulus: Property  # Pa
    poisson_ratio: float
    expansion: float | None = None  # 1/K
    thermal_strain: Callable[[Array], Array] | None = None

    def __post_init__(self) -> None:
        if (self.expansion is None) == (self.thermal_strain is None):
            raise ValueError("give either expansion or thermal_strain")
        if not -1 < self.poisson_ratio < 0.5:
            raise Unsolvable(f"poisson_ratio must lie between -1 and 0.5, not {self.poisson_ratio}")

    def at(self, temperature: Array) -> tuple[Array, Array, Array]:
        """Lamé's lambda and mu, and the pressure that would suppress the thermal strain."""
        shear = evaluate(self.modulus, temperature) / (2 * (1 + self.poisson_ratio))
        if not np.all(shear > 0):
            raise Unsolvable("modulus must be positive at every temperature in the section")
        lame = 2 * shear * self.poisson_ratio / (1 - 2 * self.poisson_ratio)
        strain = evaluate(self.thermal_strain or 0, temperature) + (self.expansion or 0) * temperature
        return lame, shear, (3 * lame + 2 * shear) * strain


@dataclass(frozen=True)
class TwoMetals:
    """`is_second` marks elements of the "metal" subdomain, in its order."""

    first: Elastic
    second: Elastic
    is_second: np.ndarray

    def at(self, temperature: Array) -> Array:
        return np.where(self.is_second[:, None], self.second.at(temperature), self.first.at(temperature))


def unsupported(
    basis: Basis, temperature: Array, elastic: Elastic | TwoMetals, pressure: float
) -> tuple[Basis, spmatrix, Array]:
    """The metal's own basis, its stiffness, and the load of its heat and of the coolant's pressure."""
    metal, wetted = basis.with_elements("metal"), basis.boundary("wetted")
    lame, shear, thermal = elastic.at(np.asarray(metal.interpolate(temperature)))

    def block(weight: Array, test: int, trial: int) -> spmatrix:
        return gradients.assemble(metal, weight=weight, test=test, trial=trial)

    # The unknowns are the displacements in x, those in y, and the strain in z.
    axial = lame + 2 * shear
    xx, yy = block(axial, 0, 0) + block(shear, 1, 1), block(axial, 1, 1) + block(shear, 0, 0)
    xy = block(lame, 0, 1) + block(shear, 1, 0)
    xz, yz = (gradient.assemble(metal, weight=lame, test=axis)[:, None] for axis in (0, 1))
    stiffness = block_array([[xx, xy, xz], [xy.T, yy, yz], [xz.T, yz.T, [[np.sum(axial * metal.dx)]]]])
    forces = [
        gradient.assemble(metal, weight=thermal, test=axis)
        - inflow.assemble(wetted, flux=pressure * wetted.normals[axis])
        for axis in (0, 1)
    ]
    return metal, stiffness, np.concatenate([*forces, [np.sum(thermal * metal.dx)]])


def solve_stress(
    basis: Basis, temperature: Array, elastic: Elastic, pressure: float, membrane_force: float | None
) -> Array:
    """The stresses xx, yy, zz and xy (4 x N) at the nodes. Only the "metal" subdomain carries any.

    With no membrane force the section is a quarter of a ring, whose bottom is a plane of symmetry too.
    """
    metal, stiffness, load = unsupported(basis, temperature, elastic, pressure)
    nodes = np.unique(metal.element_dofs)
    x, y = basis.doflocs[:, nodes]
    left, right = x < x.min() + TOLERANCE, x > x.max() - TOLERANCE
    # Each column is a motion that the supports allow. One node is pinned in y, where it takes no force.
    unit = eye_array(len(load), format="csc")
    if membrane_force is None:
        motions = unit[:, np.concatenate([nodes[~left], basis.N + nodes[y > y.min() + TOLERANCE], [2 * basis.N]])]
    else:
        load[nodes[right][0]] += membrane_force
        free = np.concatenate([nodes[~left & ~right], basis.N + nodes[1:], [2 * basis.N]])
        motions = block_array([[unit[:, free], unit[:, nodes[right]].sum(axis=1)[:, None]]], format="csc")
    unknowns = motions @ solve_symmetric(motions.T @ stiffness @ motions, motions.T @ load)
    return nodal_stress(metal, unknowns[:-1].reshape(2, -1), unknowns[-1], temperature, elastic)


def nodal_stress(
    metal: Basis, displacement: Array, strain_z: float, temperature: Array, elastic: Elastic | TwoMetals
) -> Array:
    """Hooke's law at each element's own nodes, averaged over the elements that share a node."""
    nodes = metal.element_dofs.T
    quadrature = metal.elem.doflocs.T, np.ones(nodes.shape[1])
    at_nodes = Basis(metal.mesh, metal.elem, elements=metal.tind, quadrature=quadrature)
    u, v = (at_nodes.interpolate(component).grad for component in displacement)
    lame, shear, thermal = elastic.at(temperature[nodes])
    mean = lame * (u[0] + v[1] + strain_z) - thermal
    stress = [*(mean + 2 * shear * strain for strain in (u[0], v[1], strain_z)), shear * (u[1] + v[0])]
    sharing = np.bincount(nodes.ravel(), minlength=metal.N).clip(min=1)
    return np.array([np.bincount(nodes.ravel(), part.ravel(), metal.N) for part in stress]) / sharing


def von_mises(stress: Array) -> Array:
    """The equivalent of the stresses xx, yy, zz and xy."""
    xx, yy, zz, xy = stress
    return np.sqrt(((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 3 * xy**2)
