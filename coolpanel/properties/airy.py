"""In-plane thermal stress of a free rectangular plate whose temperature varies along its length.

Plane stress: ∇⁴φ = -∇²(E α T), with φ and its normal slope zero on every edge. The Ritz solution minimises
∫ (∇²φ)²/2 + E α T ∇²φ over products of B-splines, so the temperature itself need not be smooth.
"""

from functools import lru_cache

import numpy as np
from scipy import linalg
from scipy.interpolate import BSpline

PLACES_ACROSS = 4  # at which the stress is found, from the edge to the middle
PROFILES = {  # the share of the temperature range, against the share of the length (NASA CR-1650, figure 55)
    "linear": lambda x: x,
    "triangular": lambda x: 1 - abs(2 * x - 1),
    "sawtooth": lambda x: 2 * x - (x > 0.5),
}
_DEGREE = 4


class _Axis:
    """Clamped B-splines on the given breaks, with Gauss points and weights."""

    def __init__(self, breaks: np.ndarray) -> None:
        knots = np.r_[[breaks[0]] * _DEGREE, breaks, [breaks[-1]] * _DEGREE]
        self.basis = BSpline(knots, np.eye(len(knots) - _DEGREE - 1)[:, 2:-2], _DEGREE)
        nodes, weights = np.polynomial.legendre.leggauss(_DEGREE + 1)
        half = np.diff(breaks)[:, None] / 2
        self.points, self.weights = (breaks[:-1, None] + half * (nodes + 1)).ravel(), (half * weights).ravel()

    def gram(self, order: int) -> np.ndarray:
        values = self.basis(self.points, order)
        return values.T @ (self.weights[:, None] * values)


class FreePlate:
    """Stresses as a linear map of E α T at `places`, which are shares of the length."""

    def __init__(self, aspect: float) -> None:
        """`aspect` is length over width."""
        along = _Axis(aspect * (1 - np.cos(np.linspace(0, np.pi, 33)) - np.linspace(1, -1, 33) + 1) / 4)
        across = _Axis((1 - np.cos(np.linspace(0, np.pi, 15))) / 2)
        # The load is even across the plate, so only even shapes are needed.
        count = across.basis.c.shape[1]
        across.basis.c = (across.basis.c + across.basis.c[:, ::-1])[:, : count // 2]
        terms = [
            factor * np.kron(along.gram(order), across.gram(2 - order)) for order, factor in ((0, 1), (1, 2), (2, 1))
        ]
        width_integral = across.weights @ across.basis(across.points)
        load = np.kron(along.basis(along.points, 2).T * along.weights, width_integral[:, None])
        stiffness = linalg.cho_factor(sum(terms))
        self._shapes = -linalg.cho_solve(stiffness, load)
        # The three terms go as the aspect to the powers 1, -1 and -3, and the load as its inverse.
        stretching = terms[0] - terms[1] - 3 * terms[2]
        self._stretched = -self._shapes - linalg.cho_solve(stiffness, stretching @ self._shapes)
        self._along, self._across = along, across
        self.aspect, self.places = aspect, along.points / aspect

    def influence(self, x: np.ndarray, y: np.ndarray, slope: bool = False) -> np.ndarray:
        """σx, σy and τ on the grid of x and y, as shares of length and width: shape (3, len(x) len(y), places).

        With `slope`, their derivatives with respect to the aspect.
        """

        def derivative(in_x: int, in_y: int) -> np.ndarray:
            shapes = (self._stretched - in_x * self._shapes) / self.aspect if slope else self._shapes
            return np.kron(self._along.basis(x * self.aspect, in_x), self._across.basis(y, in_y)) @ shapes

        return np.array([derivative(0, 2), derivative(2, 0), -derivative(1, 1)])


@lru_cache(maxsize=8)
def free_plate_with_slope(aspect: float, with_ends: bool = True) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The places at which E α T is needed, the map from it to the stresses over half the plate, and the map's slope."""
    plate, along = FreePlate(aspect), np.linspace(0, 1, 33)
    grid = along if with_ends else along[1:-1], np.linspace(0, 0.5, PLACES_ACROSS)
    return plate.places, plate.influence(*grid), plate.influence(*grid, slope=True)


def free_plate(aspect: float) -> tuple[np.ndarray, np.ndarray]:
    return free_plate_with_slope(aspect)[:2]
