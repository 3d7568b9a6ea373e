"""An I-beam as a chain of nodes, from its top flange down its web to its bottom flange, and the strains of its lag."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from coolpanel.numerics.dual import Value
from coolpanel.numerics.interpolation import interpolated
from coolpanel.properties.lag import CoreSection, core_conductance
from coolpanel.properties.materials import Material

DEPTHS = np.array([0.0, 0.035, 0.15, 0.35, 0.64, 1.0])  # of the nodes, as shares of the web's height
_GAPS = np.diff(DEPTHS)
WEB_SHARES = (np.r_[0.0, _GAPS] + np.r_[_GAPS, 0.0]) / 2
_BETWEEN_NODES = 1.05  # the web's strain may peak this much higher there
_IN_A_BUCKLE = WEB_SHARES * (DEPTHS * (1 - DEPTHS)) ** 2


class Strains(NamedTuple):
    """Elastic strains. Each is positive while the top flange is the hotter."""

    flange: Value  # compression of the top flange
    web_1: Value  # tension at each of the web's upper nodes
    web_2: Value
    web_3: Value
    mid_web: Value  # the web's mean tension, weighed as a clamped plate's buckle weighs it


Shares = dict[str, Value]


@dataclass(frozen=True)
class BeamSection:
    height: Value
    flange_width: Value
    flange: Value
    web: Value

    @cached_property
    def areas(self) -> list[Value]:
        """Of the nodes."""
        flange, web = self.flange_width * self.flange, self.height * self.web
        return [share * web + flange if depth in (0, 1) else share * web for share, depth in _NODES]

    def strains(self, free: Sequence[Value]) -> Strains:
        """Of nodes that would grow by these strains, in a beam that is free to grow and to bow.

        The section stays plane, so what is left is the departure from the straight line of the same force and moment.
        """
        area = sum(self.areas)
        centroid = _weighted(self.areas, DEPTHS) / area
        arms = [depth - centroid for depth in DEPTHS]
        moments = [each * arm for each, arm in zip(self.areas, arms, strict=True)]
        mean, slope = _weighted(self.areas, free) / area, _weighted(moments, free) / _weighted(moments, arms)
        tension = [mean + slope * arm - own for arm, own in zip(arms, free, strict=True)]
        first, second, third = (_BETWEEN_NODES * each for each in tension[1:4])
        return Strains(-tension[0], first, second, third, _weighted(_IN_A_BUCKLE / _IN_A_BUCKLE.sum(), tension))

    def links(self, material: Material, temperatures: Sequence[Value], seat: Value | None) -> list[Value]:
        """W/(m K) to each node from the one above it. The first is from the wall, through any core's `seat`.

        The joint under the clips is taken as perfect, and the beam takes no radiation. Both steepen its temperatures,
        which is cautious.
        """
        between = (material.conductivity((a + b) / 2) for a, b in pairwise(temperatures))
        along = [each * self.web / (gap * self.height) for each, gap in zip(between, _GAPS, strict=True)]
        return [self.joint(material, temperatures[0], seat), *along]

    def joint(self, material: Material, top: Value, seat: Value | None) -> Value:
        into_flange = 2 * material.conductivity(top) * self.flange_width / self.flange
        return into_flange if seat is None else 1 / (1 / into_flange + 1 / seat)

    def peaks(self, material: Material, temperature: Value, joint: Value, ramp: Value) -> tuple[Shares, Shares]:
        """How far each part has come when the flanges differ most, and each strain's most, as shares of a change.

        What the `joint` leads to changes at a constant rate in `ramp`. The properties stay those of this temperature.
        """
        along = material.conductivity(temperature) * self.web / self.height
        web = self.height * self.web
        crossing = material.density * material.specific_heat(temperature) * web / along  # H² / α
        numbers = self.flange_width * self.flange / web, joint / along, ramp / crossing + _AXES[2][0]
        top, web, bottom, *logarithms = interpolated(_peaks(), *map(np.log, numbers))
        strains = dict(zip(("flange", "web", "mid_web"), map(np.exp, logarithms), strict=True))
        return {"top": top, "web": web, "bottom": bottom}, strains


_NODES = list(zip(WEB_SHARES, DEPTHS, strict=True))


def _weighted(weights: Any, values: Any) -> Value:
    return sum(weight * value for weight, value in zip(weights, values, strict=True))


def web_mean(temperatures: Sequence[Value]) -> Value:
    return _weighted(WEB_SHARES, temperatures)


def seat_conductance(material: Material, core: CoreSection, flange_width: Value, front: Value, back: Value) -> Value:
    """W/(m K) from a core's front to a flange under it. The back face gathers heat from each side, as a fin does."""
    across = core_conductance(material, core, front, back)
    fin = material.conductivity(back) * (core.face + core.web_metal / 2)
    return across * flange_width + 2 * np.sqrt(fin * across)


# A flange's area over the web's, the joint's conductance over the web's, and the ramp over H² / α.
_AXES = np.geomspace(0.01, 30, 8), np.geomspace(0.01, 1e5, 14), np.geomspace(1e-5, 1e3, 16)


@cache
def _peaks() -> Any:
    """With constant properties the chain depends on those three numbers alone, and its modes give its history."""
    from scipy.interpolate import NdBSpline, make_interp_spline

    flange, joint, ramp = (each[..., None] for each in np.meshgrid(*_AXES, indexing="ij", sparse=True))
    beam = BeamSection(1.0, 1.0, flange, 1.0)
    roots = np.sqrt(np.concatenate(np.broadcast_arrays(*beam.areas), axis=-1))
    differences = np.eye(len(DEPTHS)) - np.eye(len(DEPTHS), k=-1)
    links = np.concatenate(np.broadcast_arrays(joint, *1 / _GAPS), axis=-1)
    scaled = differences / roots[..., None, :]
    rates, modes = np.linalg.eigh(scaled.swapaxes(-1, -2) @ (links[..., None] * scaled))
    shares = modes / roots[..., None] * (roots[..., None] * modes).sum(axis=-2, keepdims=True)  # of a node, by mode

    in_ramp = np.linspace(0.1, 1, 10) * np.minimum(ramp, 20 / rates[..., :1])
    times = np.concatenate([in_ramp, ramp + np.geomspace(2e-5, 3, 50) / rates[..., :1]], axis=-1)
    ramped, rates = np.minimum(times, ramp)[..., None, :], rates[..., None]
    behind = -np.expm1(-rates * ramped) * np.exp(-rates * (times[..., None, :] - ramped)) / rates
    rises = list(np.moveaxis((ramped - shares @ behind) / ramp[..., None], -2, 0))
    lag = rises[0] - rises[-1]
    at_most = (lag / lag.max(axis=-1, keepdims=True)) ** 40 * (times > ramp)
    parts = [np.average(each, -1, at_most) for each in (rises[0], web_mean(rises), rises[-1])]
    flange, *in_web, mid_web = (each.max(axis=-1) for each in beam.strains(rises))
    table = np.stack([*parts, *np.log([flange, np.max(in_web, axis=0), mid_web])], axis=-1)
    knots = []
    for number, axis in enumerate(_AXES):
        spline = make_interp_spline(np.log(axis), table, axis=number)
        table = np.moveaxis(spline.c, 0, number)
        knots.append(spline.t)
    return NdBSpline(tuple(knots), table, 3)
