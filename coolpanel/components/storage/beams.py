"""A beam through a whole flight, in the form that the limits of a start and a stop read.

Each instant takes the place of the start, and each strain's least that of the stop. A beam lags furthest some minutes
after a stop, so it is followed for longer than its wall. The extremes of that time count at the last instant. The web's
middle only buckles, and has no range, so its least is that of this time alone.
"""

from functools import cached_property
from itertools import pairwise

import numpy as np

from coolpanel.components.piece import Balance, Inputs, Outputs, Piece
from coolpanel.components.start_stop.temperatures import BEAM_PARTS, BEAM_SIZES, BEAM_STRAINS, beam_and_core
from coolpanel.components.storage.instants import REST, STEP, AtColumns, OverInstants, OverInstantsAndStations
from coolpanel.components.variables import field
from coolpanel.numerics.dual import Value, real, take
from coolpanel.numerics.smooth import soft_most
from coolpanel.numerics.timeline import STOP, Timeline
from coolpanel.properties import library
from coolpanel.properties.beam_lag import DEPTHS, BeamSection, Strains, seat_conductance, web_mean
from coolpanel.properties.lag import core_time_constant

_NODES = {f"node_{n}": field("K", 600.0 - 30 * n, "temperature of a beam's node") for n in range(len(DEPTHS))}
_TIES = {"strain": 1e-5, "temperature": 1.0}  # instants that are this close share an extreme, so that it has no kink
_EXTREMES = {
    f"{which}_{place}": field("unitless", 1e-3, f"a beam's strain at its {place}: {what}")
    for which, what in {"least": "the least of the flight", "last": "the most once its wall has stopped"}.items()
    for place in Strains._fields
} | {"most_top": field("K", 800.0, "the most that its top flange reaches")}
_NOW = {f"now_{place}": field("unitless", 1e-3, f"a beam's strain at its {place}") for place in Strains._fields}


class _OfNodes(OverInstantsAndStations):
    """Its instants are those of the nodes, which outlast the flight's."""

    settings = OverInstants.settings | {"material": library.inconel_718}

    @cached_property
    def followed(self) -> Timeline:
        return self.timeline.then_at_rest()

    @cached_property
    def instant(self) -> np.ndarray:
        return np.repeat(np.arange(self.followed.count), self.stations.count)

    def rows(self, name: str) -> int:
        return self.followed.count if name in _NODES else super().rows(name)

    def columns_taken(self, name: str) -> np.ndarray | None:
        if name in _NODES:
            return None
        flown, places = np.minimum(self.instant, self.timeline.count - 1), self.stations.count
        return flown if self.columns(name) == self.rows(name) else flown * places + np.arange(len(flown)) % places


class BeamInTime(_OfNodes, Balance):
    """The temperatures of its nodes. It lies against the wall, or else behind a core of the material `core`.

    A step has the properties of the instant before it.
    """

    settings = _OfNodes.settings | {"core": None, "triangular": False}
    variables = BEAM_SIZES | _NODES | STEP | REST
    variables |= {
        "front": field("K", 800.0, "temperature of the wall"),
        "back": field("K", 700.0, "temperature of the core's back face, away from the beam"),
    }

    def _history(self, v: Inputs) -> tuple[Value, Value, Value]:
        """Each column's step, the wall's temperature, and that above the beam.

        What the wall has still to fall when a stop ends, it falls at once, which is cautious. After a purge it stays.
        """
        is_over = self.instant >= self.timeline.count
        step = ~is_over * v.time_step + is_over * self.followed.step[self.instant]
        wall = v.front + is_over * (self.timeline.phase[-1] == STOP) * (v.cycle_temperature - v.front)
        if not (core := beam_and_core(self, v)[1]):
            return step, wall, wall
        since = is_over * (self.followed.time[self.instant] - self.timeline.time[-1])
        return step, wall, wall + (v.back - wall) * np.exp(-since / core_time_constant(self.core, core, wall, v.back))

    def _chain(
        self, v: Inputs, wall: Value, above: Value, temperatures: list[Value]
    ) -> tuple[list[Value], list[Value]]:
        """Each node's heat capacity, and its link to the one above."""
        (beam, core), metal = beam_and_core(self, v), self.material
        seat = core and seat_conductance(self.core, core, v.flange_width, wall, (above + temperatures[0]) / 2)
        held = [metal.density * area * metal.specific_heat(x) for area, x in zip(beam.areas, temperatures, strict=True)]
        return held, beam.links(metal, temperatures, seat)

    def residuals(self, v: Inputs) -> Outputs:
        (step, wall, above), now, earlier = self._history(v), [getattr(v, name) for name in _NODES], self.earlier
        before = [take(x, earlier) for x in now]
        held, links = self._chain(v, wall, above, before)
        kept, present, past = (each[self.instant] for each in self.followed.coefficients)
        gains = _gains(links, [present * x + past * take(x, earlier) for x in (above, *now)])
        residuals = {}
        for name, x, last, capacity, gain, link in zip(_NODES, now, before, held, gains, links, strict=True):
            imbalance = capacity * (x - last - kept * (last - take(last, earlier))) - step * gain
            start = self.is_first * (x - v.cycle_temperature)
            residuals[name] = imbalance / real(capacity + step * link) + start
        return residuals

    def evaluate(self, v: Inputs, points: int) -> Outputs:
        (step, wall, above), places = self._history(v), self.stations.count
        history = [[take(v.cycle_temperature, slice(places)) + np.zeros((points, places))] * len(_NODES)] * 2
        for number, (kept, present, past) in list(enumerate(zip(*self.followed.coefficients, strict=True)))[1:]:
            earlier, own = (slice(n * places, (n + 1) * places) for n in (number - 1, number))
            now = Balance.bind(self, AtColumns(v, own))
            held, links = self._chain(now, take(wall, own), take(above, own), history[-1])
            links = [take(step, own) * link for link in links]
            given = _gains(links, [past * x for x in (take(above, earlier), *history[-1])])
            known = [c * (x + kept * (x - y)) + g for c, y, x, g in zip(held, *history[-2:], given, strict=True)]
            history.append(_solved(held, [present * link for link in links], known, take(above, own)))
        return {name: np.concatenate(x, axis=1) for name, x in zip(_NODES, zip(*history[1:], strict=True), strict=True)}


def _gains(links: list[Value], temperatures: list[Value]) -> list[Value]:
    """Of each node. The first temperature is that above the beam."""
    flows = [link * (a - b) for link, (a, b) in zip(links, pairwise(temperatures), strict=True)]
    return [a - b for a, b in pairwise([*flows, 0.0])]


def _solved(held: list[Value], links: list[Value], known: list[Value], above: Value) -> list[Value]:
    """The temperatures at which `held` times each, less its gain, is `known`, by Thomas's algorithm."""
    beneath, heat, followers = 0.0, 0.0, []
    for capacity, link, own in zip(held[::-1], links[::-1], known[::-1], strict=True):
        whole = capacity + beneath + link
        followers.append((free := (own + heat) / whole, share := link / whole))
        beneath, heat = link * (1 - share), link * free
    return [above := free + share * above for free, share in followers[::-1]]


class BeamStrains(_OfNodes, Piece):
    once = tuple(_EXTREMES)
    variables = BEAM_SIZES | _NODES | _NOW | _EXTREMES
    variables |= {
        f"{part}_temperature": field("K", 600.0, f"temperature of a beam's {what}") for part, what in BEAM_PARTS.items()
    }

    def equations(self, v: Inputs) -> Outputs:
        nodes, places, flight = [getattr(v, name) for name in _NODES], self.stations.count, self.timeline.count
        beam = BeamSection(v.height, v.flange_width, v.flange_thickness, v.web_thickness)
        strains = beam.strains([self.material.thermal_strain(x) for x in nodes])._asdict()
        by_place = np.arange(len(self.instant)).reshape(-1, places).T
        whole, last = by_place.ravel(), by_place[:, flight - 1 :].ravel()
        now = {"top_temperature": nodes[0], "bottom_temperature": nodes[-1], "web_temperature": web_mean(nodes)}
        now |= {f"now_{place}": x for place, x in strains.items()}
        outputs = {name: take(x, np.arange(flight * places)) for name, x in now.items()}
        for place, x in strains.items():
            among = last if place == "mid_web" else whole
            outputs[f"least_{place}"] = -soft_most(-take(x, among), _TIES["strain"], places)
            outputs[f"last_{place}"] = soft_most(take(x, last), _TIES["strain"], places)
        return outputs | {"most_top": soft_most(take(nodes[0], whole), _TIES["temperature"], places)}


class BeamStates(OverInstants, Piece):
    once = tuple(_EXTREMES)
    variables = _NOW | _EXTREMES | BEAM_STRAINS

    def equations(self, v: Inputs) -> Outputs:
        instant, place = np.divmod(np.arange(self.timeline.count * self.stations.count), self.stations.count)
        is_last, outputs = instant == instant[-1], {"warmest_temperature": take(v.most_top, place)}
        for name in Strains._fields:
            last = take(getattr(v, f"last_{name}"), place)
            outputs[f"start_{name}_strain"] = ~is_last * getattr(v, f"now_{name}") + is_last * last
            outputs[f"stop_{name}_strain"] = take(getattr(v, f"least_{name}"), place)
        return outputs | {"stop_mid_web_strain": is_last * outputs["stop_mid_web_strain"]}
