"""A linear chain of nodes at each station, and the stream that passes them, stepped through time.

Arrays are (instants, stations) or (instants, nodes, stations). Each step is two banded solves, so the cost goes with
the number of steps.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from coolpanel.numerics import STEPPING_KERNELS, banded
from coolpanel.numerics.abreast import SECTORS
from coolpanel.numerics.dual import Value
from coolpanel.numerics.stations import Stations
from coolpanel.numerics.timeline import Timeline
from coolpanel.tape.compiling import compiled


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
    beside: list[np.ndarray]  # on a nose, each node's conductances to its like in the sectors before and after


class Stream(NamedTuple):
    """own × ΔH = gain + Σ factor × ΔH elsewhere + the weights × share × flux"""

    stations: Stations
    gain: np.ndarray
    own: np.ndarray
    links: list[tuple[np.ndarray, Value]]
    upstream: np.ndarray
    downstream: np.ndarray
    share: Value
    warming: np.ndarray  # of the coolant that the wall feels, for each J/kg of this pass


def _march(stream: Stream, kind: np.dtype) -> banded.March:
    """A folded stream's stations are taken side by side, which keeps its band narrow."""
    stations, shape = stream.stations, stream.own.shape
    rank = np.argsort(np.argsort(stations.place, kind="stable"))
    width = max(abs(rank - rank[others]).max() for others, _ in stream.links)
    bands = np.zeros((*shape, 2 * width + 1), kind)
    bands[:, rank, width] = stream.own
    for others, factor in stream.links:
        bands[:, rank, width + rank[others] - rank] -= factor
    share, parts = np.broadcast_to(stream.share, shape), np.empty((4, *shape), kind)
    parts[0], parts[1] = stream.gain, stream.upstream * share[:, stations.before]
    parts[2], parts[3] = stream.downstream * share, stream.warming
    beside = stations.beside if stations.passes > 1 else np.full(stations.count, -1)
    order = np.array([rank, stations.before, beside], np.int64)
    return banded.March(bands.reshape(*bands.shape, 1), *parts, *order)


def _bands(chain: Chain, span: np.ndarray) -> np.ndarray:
    """Of the nodes' heat balances. On a nose, the sectors of a node are rows that follow each other."""
    (instants, nodes, stations), width = chain.link.shape, SECTORS if chain.beside else 1
    bands = np.zeros((instants, nodes, width, 2 * width + 1, stations // width), chain.link.dtype)

    def by_sector(values: np.ndarray) -> np.ndarray:
        return values.reshape(instants, -1, width, stations // width)

    outflow = sum(chain.beside, chain.link + chain.film)
    outflow[:, 1:] += chain.link[:, :-1]
    outflow[:, 0] += chain.coefficient
    bands[..., width, :] = by_sector(chain.capacity + span * outflow)
    bands[:, 1:, :, 0] = bands[:, :-1, :, -1] = by_sector(-span * chain.link[:, :-1])
    if chain.beside:
        inward, outward = (by_sector(-span * each) for each in chain.beside)
        bands[:, :, 1:, width - 1], bands[:, :, :-1, width + 1] = inward[:, :, 1:], outward[:, :, :-1]
    return bands.reshape(instants, nodes * width, *bands.shape[3:])


def step_through(
    chain: Chain, timeline: Timeline, stream_for: Callable[[np.ndarray], Stream]
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The nodes' temperatures, the flux into the coolant, and how much that warms the coolant.

    The chain's arrays are all real, or all complex. `stream_for` is given the fall of that flux for each kelvin of the
    warming.
    """
    kernels, kind = compiled(STEPPING_KERNELS) or banded, chain.link.dtype
    kept, present, past = (each[:, None] for each in timeline.coefficients)
    span = present * chain.step
    bands, response = _bands(chain, span[:, None]), span[:, None] * chain.film
    right = response * chain.coolant[:, None] - chain.offset
    right[:, 0] += span * chain.source
    kernels.solve(bands, response.reshape(*bands.shape[:2], -1))
    wetted = chain.film.sum(axis=1)
    fall = wetted - (chain.film * response).sum(axis=1)

    store = banded.Store(bands, right, chain.offset, chain.capacity, chain.film, response)
    heat = chain.offset[0] + chain.capacity[0] * chain.start[0]
    rule = np.array([kept + 0 * span, past * chain.step, 1 / np.where(span.real > 0, span, np.inf)])
    found, flux, warming = np.empty_like(right), -wetted * chain.coolant, np.empty_like(fall)
    kernels.step_through(store, _march(stream_for(fall), kind), heat, rule, found, flux, warming)
    return found, flux - fall * warming, warming
