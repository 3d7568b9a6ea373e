"""Banded systems side by side, and two of them stepped through time together. These loops are meant to be compiled.

Bands are (instants, rows, diagonals, systems), with the main diagonal in the middle. Nothing pivots, so the main
diagonal should outweigh the others.
"""

from typing import NamedTuple

import numpy as np

Array = np.ndarray


def factorise(bands: Array) -> None:
    """In place, as L and U, with the inverse of each pivot."""
    instants, rows, diagonals, systems = bands.shape
    width = diagonals // 2
    for now in range(instants):
        for row in range(rows):
            pivot = bands[now, row, width]
            for k in range(systems):
                pivot[k] = 1 / pivot[k]
            for below in range(1, min(width + 1, rows - row)):
                multiple = bands[now, row + below, width - below]
                for k in range(systems):
                    multiple[k] *= pivot[k]
                for right in range(1, width + 1):
                    changed, above = bands[now, row + below, width - below + right], bands[now, row, width + right]
                    for k in range(systems):
                        changed[k] -= multiple[k] * above[k]


def substitute(factors: Array, x: Array) -> None:
    """Solve one instant's systems in place, from their factors and a right-hand side of (rows, systems)."""
    rows, diagonals, systems = factors.shape
    width = diagonals // 2
    for row in range(rows):
        for other in range(max(row - width, 0), row):
            for k in range(systems):
                x[row, k] -= factors[row, width + other - row, k] * x[other, k]
    for row in range(rows - 1, -1, -1):
        for other in range(row + 1, min(row + width + 1, rows)):
            for k in range(systems):
                x[row, k] -= factors[row, width + other - row, k] * x[other, k]
        for k in range(systems):
            x[row, k] *= factors[row, width, k]


def solve(bands: Array, x: Array) -> None:
    """Every instant's systems, in place. The bands are left as their factors."""
    factorise(bands)
    for now in range(len(bands)):
        substitute(bands[now], x[now])


class Store(NamedTuple):
    """Nodes that store heat, as (instants, nodes, stations)."""

    factors: Array
    right: Array  # of its equations, but for what the past gives
    offset: Array  # a node's heat is offset + capacity × temperature
    capacity: Array
    film: Array  # the flux is the sum of film × temperature
    response: Array  # of the temperature to the stream's warming


class March(NamedTuple):
    """A stream that takes the flux, as (instants, stations). Its rows are the stations in the order of their `rank`."""

    bands: Array
    gain: Array
    upstream: Array  # the weights of the flux at the station `before`, and at its own
    downstream: Array
    warming: Array  # of the coolant, for each unit of the stream's solution there and at the station `beside`
    rank: Array
    before: Array
    beside: Array  # or -1


def step_through(
    store: Store, march: March, heat: Array, rule: Array, found: Array, flux: Array, warming: Array
) -> None:
    """From the first `heat`, fill `found` with the temperatures, and `warming`. The films' flux is added to `flux`.

    The `rule` is (3, instants, stations): how much of the last gain of heat is kept, the time for which the last rate
    counts, and the inverse of that for the new one.
    """
    instants, nodes, stations = found.shape
    gained, rate, known = np.zeros_like(heat), np.zeros_like(heat), np.zeros_like(heat)
    stream = np.empty((stations, 1), heat.dtype)
    factorise(march.bands)
    for now in range(instants):
        for n in range(nodes):
            for s in range(stations):
                known[n, s] = heat[n, s] + rule[0, now, s] * gained[n, s] + rule[1, now, s] * rate[n, s]
                found[now, n, s] = known[n, s] + store.right[now, n, s]
        substitute(store.factors[now], found[now].reshape(store.factors.shape[1], -1))
        for n in range(nodes):
            for s in range(stations):
                flux[now, s] += store.film[now, n, s] * found[now, n, s]

        for s in range(stations):
            taken = march.upstream[now, s] * flux[now, march.before[s]] + march.downstream[now, s] * flux[now, s]
            stream[march.rank[s], 0] = march.gain[now, s] + taken
        substitute(march.bands[now], stream)
        for s in range(stations):
            warming[now, s] = march.warming[now, s] * stream[march.rank[s], 0]
            if march.beside[s] >= 0:
                warming[now, s] += march.warming[now, march.beside[s]] * stream[march.rank[march.beside[s]], 0]

        for n in range(nodes):
            for s in range(stations):
                found[now, n, s] += store.response[now, n, s] * warming[now, s]
                held = store.offset[now, n, s] + store.capacity[now, n, s] * found[now, n, s]
                gained[n, s], rate[n, s], heat[n, s] = held - heat[n, s], (held - known[n, s]) * rule[2, now, s], held
