"""A linear chain of nodes at each station, and the stream that passes them, stepped through time.

Arrays are (instants, designs, stations), and then nodes. Each step is a few banded solves, so the cost goes with the
number of steps.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import get_lapack_funcs

from coolpanel.numerics.abreast import SECTORS
from coolpanel.numerics.dual import Value
from coolpanel.numerics.stations import Stations
from coolpanel.numerics.timeline import Timeline

Solver = Callable[[int | slice, np.ndarray], np.ndarray]


class Chain(NamedTuple):
    offset: np.ndarray  # a node's heat is offset + capacity × temperature
    capacity: np.ndarray
    link: np.ndarray  # to the next node; the last has none
    film: np.ndarray  # to the coolant
    source: np.ndarray  # the first node takes source - coefficient × temperature
    coefficient: np.ndarray
    coolant: np.ndarray  # its temperature, before it warms
    start: np.ndarray
    step: np.ndarray


class Stream(NamedTuple):
    """own × ΔH = gain + Σ factor × ΔH elsewhere + the weights × share × flux, as (instants and designs, stations)."""

    stations: Stations
    gain: np.ndarray
    own: np.ndarray
    links: list[tuple[np.ndarray, Value]]
    upstream: np.ndarray
    downstream: np.ndarray
    share: Value
    warming: np.ndarray  # of the coolant that the wall feels, for each J/kg of this pass


class _Marches:
    """The stream at each instant as a banded system. A folded one's stations are taken side by side."""

    def __init__(self, stream: Stream, shape: tuple[int, ...], kind: np.dtype) -> None:
        self.stations = stations = stream.stations
        self.order = np.argsort(stations.place, kind="stable")
        self.rank = rank = np.argsort(self.order)
        self.width = width = max(abs(rank - rank[others]).max() for others, _ in stream.links)
        band = np.zeros((*stream.own.shape, 3 * width + 1), kind)
        band[:, rank, 2 * width] = stream.own
        for others, factor in stream.links:
            band[:, rank[others], 2 * width + rank - rank[others]] -= factor
        parts = stream.gain, stream.upstream, stream.downstream, stream.share, stream.warming
        self.parts = np.array([np.broadcast_to(each, stream.own.shape).reshape(shape) for each in parts], kind)
        self.band, self.solve = band.reshape(*shape, -1), get_lapack_funcs("gbsv", dtype=kind)

    def warming(self, instant: int, flux: np.ndarray) -> np.ndarray:
        (gain, upstream, downstream, share, warming), width = self.parts[:, instant], self.width
        flux = share * flux
        right = (gain + upstream * flux[:, self.stations.before] + downstream * flux)[:, self.order]
        found = self.solve(width, width, self.band[instant].reshape(right.size, -1).T, right.ravel())[2]
        warmed = warming * found.reshape(right.shape)[:, self.rank]
        return warmed + warmed[:, self.stations.beside] if self.stations.passes > 1 else warmed


def _spoilt(*arrays: np.ndarray) -> np.ndarray:
    """The designs that have overflowed. They are solved as something harmless, or they would spoil the others."""
    return ~np.isfinite(sum(each.sum(axis=(0, *range(2, each.ndim))) for each in arrays))


def _side_by_side(diagonal: np.ndarray, link: np.ndarray, beside: list[np.ndarray]) -> Solver:
    """For chains that pass heat to those of the next sector. The sectors of a node lie together, in one band."""

    def in_band(values: np.ndarray) -> np.ndarray:
        return np.moveaxis(values.reshape(*values.shape[:-2], SECTORS, -1, values.shape[-1]), -3, -1)

    inward, outward = (in_band(each) for each in beside)
    band = np.zeros((*inward.shape, 3 * SECTORS + 1), np.result_type(diagonal, *beside))
    band[..., 2 * SECTORS] = in_band(diagonal) + inward + outward
    band[..., 1:, 2 * SECTORS - 1], band[..., :-1, 2 * SECTORS + 1] = -outward[..., :-1], -inward[..., 1:]
    band[..., 1:, :, SECTORS] = band[..., :-1, :, 3 * SECTORS] = in_band(link)[..., :-1, :]

    def solved(at: int | slice, known: np.ndarray) -> np.ndarray:
        right, banded = in_band(known), get_lapack_funcs("gbsv", (band, known))
        found = banded(SECTORS, SECTORS, band[at].reshape(right.size, -1).T, right.ravel())[2]
        return np.moveaxis(found.reshape(right.shape), -1, -3).reshape(known.shape)

    return solved


def step_through(
    chain: Chain, timeline: Timeline, stream_for: Callable[[np.ndarray], Stream], beside: Sequence[np.ndarray] = ()
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The nodes' temperatures, the flux into the coolant, and how much that warms the coolant.

    `stream_for` is given the fall of that flux for each kelvin of the warming. On a nose, `beside` has each node's
    conductances to its like in the sectors before and after.
    """
    spoilt, kind = _spoilt(*chain, *beside), np.result_type(*chain, *beside)
    if spoilt.any():
        chain = Chain(*(np.where(spoilt.reshape(-1, *[1] * (x.ndim - 2)), 1.0, x) for x in chain))
        beside = [np.where(spoilt[:, None, None], 0.0, x) for x in beside]
    kept, present, past = timeline.coefficients
    span = (present[:, None, None] * chain.step)[..., None]
    diagonal, right = chain.link + chain.film, chain.film * chain.coolant[..., None]
    diagonal, right, link = diagonal.astype(kind), right.astype(kind), -span * chain.link
    diagonal[..., 1:] += chain.link[..., :-1]
    diagonal[..., 0] += chain.coefficient
    right[..., 0] += chain.source
    link[..., -1] = 0.0
    diagonal, right = chain.capacity + span * diagonal, span * right - chain.offset
    tridiagonal, shape = get_lapack_funcs("gtsv", dtype=kind), right.shape

    def apart(at: int | slice, known: np.ndarray) -> np.ndarray:
        below = link[at].ravel()[:-1]
        return tridiagonal(below, diagonal[at].ravel(), below, known.ravel())[3].reshape(known.shape)

    solved = _side_by_side(diagonal, link, [span * each for each in beside]) if beside else apart
    response = solved(slice(None), span * chain.film)
    wetted = chain.film.sum(axis=-1)
    fall = wetted - (chain.film * response).sum(axis=-1)
    stream = stream_for(fall)
    marches = _Marches(stream, shape[:-1], np.result_type(kind, stream.gain, stream.own))
    spoilt |= _spoilt(marches.band, marches.parts.sum(axis=0))
    marches.band[:, spoilt], marches.parts[:, :, spoilt] = (
        1.0 * (np.arange(3 * marches.width + 1) == 2 * marches.width),
        0.0,
    )

    found = np.empty(shape, marches.band.dtype)
    flux, warming = np.empty((2, *shape[:-1]), found.dtype)
    tridiagonal, unwarmed = get_lapack_funcs("gtsv", dtype=found.dtype), wetted * chain.coolant
    heat = chain.offset[0] + chain.capacity[0] * chain.start[0, ..., None]
    gained = rate = 0.0 * heat
    per_span = 1 / np.where(span.real > 0, span, np.inf)
    for now in range(timeline.count):
        known = heat + kept[now] * gained + past[now] * chain.step[now, ..., None] * rate
        temperature = solved(now, known + right[now])
        flux[now] = np.einsum("dsn,dsn->ds", chain.film[now], temperature) - unwarmed[now]
        warming[now] = marches.warming(now, flux[now])
        found[now] = temperature + response[now] * warming[now, ..., None]
        last, heat = heat, chain.offset[now] + chain.capacity[now] * found[now]
        gained, rate = heat - last, (heat - known) * per_span[now]
    found[:, spoilt] = np.nan
    return found, flux - fall * warming, warming
