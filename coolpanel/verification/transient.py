"""Conduction in time in a cross-section, on quadratic triangles, with the boundaries of `heat`.

    ρ c(T) dT/dt = div(k(T) grad T)

The steps are Alexander's diagonally implicit rule of two stages. It is of second order and L-stable, and looks back to
no earlier step, so it needs no special start after a jump of the loads.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array, diags_array
from skfem import Basis, ElementTriP2, MeshTri

from coolpanel.errors import Unsolvable

from .heat import MAX_ITERATIONS, Conduction, Cooling, Heating, Property, evaluate, factorise, on
from .meshes import Array

STAGE = 1 - np.sqrt(0.5)  # the share of a step at which its first stage lies
TOLERANCE = 1e-3  # of a stage's change of temperature
_SETTLED = 1e-6  # K
_PATIENCE, _STALE = 5, 0.1  # the iterations, or the change of a step or a film, after which the matrix is renewed


@dataclass(frozen=True)
class Solid:
    conductivity: Property  # W/(m K)
    capacity: Property  # ρ c, in J/(m³ K)


@dataclass(frozen=True)
class Instant:
    """The loads are linear from the instant before, unless they `jump` to these just after it."""

    time: float
    heating: Heating
    cooling: Cooling  # with a coefficient of 0 while the wall is dry
    jump: bool = False


class _Loads(NamedTuple):
    """At the quadrature points of a boundary, and but for the temperature times the length that each stands for."""

    source: Array  # from the gas to a surface at 0 K
    gas: Array  # the two coefficients
    coolant: Array
    coolant_temperature: Array

    def towards(self, other: "_Loads", share: float) -> "_Loads":
        pairs: Any = zip(self, other, strict=True)
        return _Loads(*(own + share * (theirs - own) for own, theirs in pairs))


def _sampling(basis: Basis) -> csr_array:
    """From the nodes to a field's value, d/dx and d/dy at each quadrature point."""
    shapes = np.array([[np.asarray(shape), *shape.grad] for (shape,) in basis.basis])
    rows, columns = np.broadcast_arrays(
        np.arange(shapes[0].size).reshape(shapes.shape[1:]), basis.element_dofs[:, None, :, None]
    )
    return csr_array((shapes.ravel(), (rows.ravel(), columns.ravel())), (shapes[0].size, basis.N))


class _Section:
    """The discrete heat balance. A matrix only speeds the iteration, so it is kept for as long as it does that."""

    def __init__(self, mesh: MeshTri, solids: Mapping[str, Solid]) -> None:
        self.basis, self.solids = Basis(mesh, ElementTriP2()), solids
        self.hot, self.wetted = self.basis.boundary("hot"), self.basis.boundary("wetted")
        self.on_hot, self.on_wetted = (_sampling(side)[: side.dx.size] for side in (self.hot, self.wetted))
        self.from_hot, self.from_wetted = self.on_hot.T.tocsr(), self.on_wetted.T.tocsr()
        self.sampling = _sampling(self.basis)
        self.factorised = np.zeros(3)  # the span and the two coefficients of the matrix that `solve` has
        self.solve: Callable[[Array], Array]

    def loads(self, instant: Instant) -> _Loads:
        heating, cooling = instant.heating, instant.cooling
        films = (self.hot, heating.source), (self.hot, heating.coefficient), (self.wetted, cooling.coefficient)
        source, gas, coolant = ((side.dx * on(side, load)).ravel() for side, load in films)
        return _Loads(source, gas, coolant, on(self.wetted, cooling.temperature).ravel())

    def flows(self, temperature: Array, loads: _Loads) -> tuple[Array, Array]:
        """At each node: the heat from the gas, and that to the coolant."""
        cooled = self.from_wetted @ (loads.coolant * (self.on_wetted @ temperature - loads.coolant_temperature))
        return self.from_hot @ (loads.source - loads.gas * (self.on_hot @ temperature)), cooled

    def field(self, temperature: Array, loads: _Loads) -> Conduction:
        return Conduction(self.basis, temperature, *(float(flow.sum()) for flow in self.flows(temperature, loads)))

    def _sampled(self, temperature: Array) -> Array:
        return (self.sampling @ temperature).reshape(3, *self.basis.dx.shape)

    def _weights(self, temperature: Array, span: float) -> Array:
        """Of the value and of both gradients, at the quadrature points."""
        weights = np.zeros((3, *temperature.shape))
        for name, solid in self.solids.items():
            own = self.basis.mesh.subdomains[name]
            weights[0, own] = evaluate(solid.capacity, temperature[own]) / span
            weights[1:, own] = evaluate(solid.conductivity, temperature[own])
        if not np.all(weights > 0):
            raise Unsolvable("conductivity and specific heat must be positive at every temperature in the section")
        return weights * self.basis.dx

    def stage(self, known: Array, span: float, loads: _Loads, guess: Array) -> Array:
        """Solve T = known + span dT/dt."""
        temperature, before = guess, self._sampled(known)[0]
        wanted = np.array([span, loads.gas.sum(), loads.coolant.sum()])
        for iteration in range(1, MAX_ITERATIONS):
            sampled = self._sampled(temperature)
            weights = self._weights(sampled[0], span)
            if np.any(abs(wanted - self.factorised) > _STALE * wanted) or iteration % _PATIENCE == 0:
                inside = self.sampling.T @ (diags_array(weights.ravel()) @ self.sampling)
                gas = self.from_hot @ diags_array(loads.gas) @ self.on_hot
                self.solve = factorise(inside + gas + self.from_wetted @ diags_array(loads.coolant) @ self.on_wetted)
                self.factorised = wanted
            sampled[0] -= before
            heated, cooled = self.flows(temperature, loads)
            change = self.solve(heated - cooled - self.sampling.T @ (weights * sampled).ravel())
            temperature = temperature + change
            if abs(change).max() <= TOLERANCE * abs(temperature - guess).max() + _SETTLED:
                return temperature
        raise Unsolvable(f"a step in time did not settle in {MAX_ITERATIONS} iterations")


def step_heat(
    mesh: MeshTri, solids: Mapping[str, Solid], instants: Sequence[Instant], start: float, parts: int = 2
) -> Iterator[Conduction]:
    """The field at each instant, from a uniform `start` at the first, with so many steps from each to the next.

    Where subdomains overlap, the later of `solids` holds.
    """
    section = _Section(mesh, solids)
    temperature, loads = np.full(section.basis.N, float(start)), section.loads(instants[0])
    yield section.field(temperature, loads)
    for earlier, instant in pairwise(instants):
        last, loads = loads, section.loads(instant)
        first, span = loads if instant.jump else last, STAGE * (instant.time - earlier.time) / parts
        for part in range(parts if span else 0):
            inner = section.stage(temperature, span, first.towards(loads, (part + STAGE) / parts), temperature)
            known = temperature + (1 - STAGE) / STAGE * (inner - temperature)
            temperature = section.stage(known, span, first.towards(loads, (part + 1) / parts), inner)
        yield section.field(temperature, loads)
