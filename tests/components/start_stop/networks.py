"""Transient networks of a core and of a beam, which share nothing with the model but its materials."""

from itertools import pairwise

import numpy as np
from scipy.constants import Stefan_Boltzmann
from scipy.integrate import solve_ivp

EMISSIVITY, SEGMENTS = 0.7, 10


def _exchange(strips):
    """The matrix from σT⁴ to the heat that each strip of a closed cell gains, by crossed strings and radiosities."""
    a, b = np.array(strips, float).transpose(1, 0, 2)

    def between(p, q):
        return np.linalg.norm(p[:, None] - q[None], axis=2)

    widths = np.linalg.norm(a - b, axis=1)
    views = abs(between(a, a) + between(b, b) - between(a, b) - between(b, a)) / (2 * widths[:, None])
    np.fill_diagonal(views, 0)
    assert np.allclose(views.sum(axis=1), 1)
    one = np.eye(len(widths))
    return widths[:, None] * (views - one) @ np.linalg.solve(one - (1 - EMISSIVITY) * views, EMISSIVITY * one)


def _radiation(height, spacing, triangular):
    """The same for one period of a core, whose nodes are the front, the web's segments and the back."""
    count, found = SEGMENTS + 2, np.zeros((SEGMENTS + 2, SEGMENTS + 2))

    def web(top, bottom):
        points = np.linspace((top, height), (bottom, 0), SEGMENTS + 1)
        return [(1 + i, (points[i], points[i + 1])) for i in range(SEGMENTS)]

    front, back = (0, ((0, height), (spacing, height))), (count - 1, ((0, 0), (spacing, 0)))
    cells = [[front, back, *web(0, 0), *web(spacing, spacing)]]
    if triangular:
        middle = spacing / 2
        cells = [[front, *web(0, middle), *web(spacing, middle)], [back, *web(middle, 0), *web(middle, spacing)]]
    for cell in cells:
        nodes, strips = zip(*cell, strict=True)
        pick = np.eye(count)[list(nodes)]
        found += pick.T @ _exchange(strips) @ pick
    return Stefan_Boltzmann * found / spacing


def _chain(material, temperatures, shapes):
    """The heat that each node of a chain gains, where a link conducts k times its shape."""
    flows = material.conductivity((temperatures[:-1] + temperatures[1:]) / 2) * shapes * -np.diff(temperatures)
    return np.r_[0, flows] - np.r_[flows, 0]


class Core:
    def __init__(self, material, height, spacing, face, web, triangular=False):
        length = np.hypot(height, spacing / 2) if triangular else height
        section, step = (1 + triangular) * web / spacing, length / SEGMENTS
        self.material, self.radiation = material, _radiation(height, spacing, triangular)
        self.shapes = section / (step * np.r_[0.5, np.ones(SEGMENTS - 1), 0.5])
        self.metal = np.r_[face, np.full(SEGMENTS, section * step), face]

    def gains(self, temperatures):
        return _chain(self.material, temperatures, self.shapes) + self.radiation @ temperatures**4

    def capacities(self, temperatures):
        return self.material.density * self.material.specific_heat(temperatures) * self.metal


def _follow(rates, count, first, last, ramp, end):
    """Each node's history in a column, after the front's own."""

    def front(time):
        return first + (last - first) * (min(time / ramp, 1) if ramp else 1)

    times = np.unique(np.r_[np.linspace(0, ramp, 60), ramp + np.geomspace(1e-4, end, 120)])
    found = solve_ivp(
        lambda time, nodes: rates(np.r_[front(time), nodes]),
        (0, times[-1]),
        np.full(count, float(first)),
        "BDF",
        times,
        rtol=1e-5,
    )
    return np.c_[list(map(front, times)), found.y.T]


def core_history(core, first, last, ramp):
    return _follow(lambda x: (core.gains(x) / core.capacities(x))[1:], SEGMENTS + 1, first, last, ramp, 30.0)


def back_face(core, times, fronts):
    def rates(time, nodes):
        x = np.r_[np.interp(time, times, fronts), nodes]
        return (core.gains(x) / core.capacities(x))[1:]

    found = [np.full(SEGMENTS + 1, fronts[0])]
    for span in pairwise(times):
        found.append(solve_ivp(rates, span, found[-1], "BDF", rtol=1e-5).y[:, -1])
    return np.array(found)[:, -1]


def beam_history(material, height, width, flange, web, first, last, ramp, core=None):
    """The top flange, the web's nodes and the bottom flange, with each one's area and depth.

    On a core, the flange is joined to the back face above it, from which that face runs on as a fin to each side.
    """
    edges = height * np.linspace(0, 1, 25) ** 2
    depths = np.r_[0, (edges[:-1] + edges[1:]) / 2, height]
    areas = np.r_[width * flange, web * np.diff(edges), width * flange]
    strips = np.r_[width, 2e-3 * 1.5 ** np.arange(7)] if core else []  # each but the first counts both sides
    size = (SEGMENTS + 1) * len(strips)

    def rates(x):
        front, beam = x[0], x[1 + size :]
        gains, top = _chain(material, beam, web / np.diff(depths)), front
        found = np.empty(0)
        if core:
            columns = np.c_[np.full(len(strips), front), x[1 : 1 + size].reshape(len(strips), -1)]
            heat = np.array([core.gains(each) for each in columns]) * strips[:, None]
            apart = (np.r_[0, strips[1:-1]] + strips[1:]) / 4
            heat[:, -1] += _chain(core.material, columns[:, -1], 2 * core.metal[-1] / apart)
            top = columns[0, -1]
        into_beam = material.conductivity(beam[0]) * width / (flange / 2) * (top - beam[0])
        gains[0] += into_beam
        if core:
            heat[0, -1] -= into_beam
            found = (heat / (core.capacities(columns) * strips[:, None]))[:, 1:].ravel()
        return np.r_[found, gains / (material.density * material.specific_heat(beam) * areas)]

    return _follow(rates, size + len(depths), first, last, ramp, 2000.0)[:, 1 + size :], areas, depths
