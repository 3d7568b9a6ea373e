"""The heat balance of every node of a wall, at every station and instant."""

from functools import cached_property, partial
from types import SimpleNamespace
from typing import Any

import numpy as np

from coolpanel.components.coolant.march import EnergyMarch, FoldedEnergyMarch, heat_weights
from coolpanel.components.piece import Balance, Inputs, Outputs, configure
from coolpanel.components.storage.instants import REST, OverInstantsAndStations
from coolpanel.components.storage.network import ROOT, Node, OfAMakeup
from coolpanel.components.storage.stepping import Chain, Stream, step_through
from coolpanel.components.variables import SHARED, Variable
from coolpanel.notices import Notice
from coolpanel.numerics.dual import Value, real, take
from coolpanel.properties.provenance import auditing, caution, unaudited
from coolpanel.properties.stored_heat import stored_heat
from coolpanel.tape.primitives import called

TOLERANCE = 0.01  # of the rise in temperature, to which the steps in time are chosen


def _held(node: Node, temperature: Value) -> tuple[Value, Value]:
    """A node's heat and its heat capacity, per area."""
    parts = [(mass, stored_heat(material, temperature)) for mass, material in node.masses]
    heat, capacity = (sum(mass * each[side] for mass, each in parts) for side in (0, 1))
    return heat, capacity


class HeatStorage(OfAMakeup, OverInstantsAndStations, Balance):
    """d(heat)/dt is what a node's neighbours, the gas and the coolant give it. The heat is the integral of the
    specific heat, so none is lost however that varies.

    The coolant is steady at each instant, but carries the past of the stations upstream. So each pass steps the wall
    and the coolant's own march through time together, linearised about the last pass.
    """

    settings = {**OfAMakeup.settings, **OverInstantsAndStations.settings, "varying_width": False}
    iterates = True

    @cached_property
    def variables(self) -> dict[str, Variable]:  # type: ignore[override]
        stream = {f"stream_{name}": SHARED[f"coolant_{name}"] for name in ("temperature", "coefficient")}
        return self.makeup.variables | REST | stream

    @cached_property
    def march(self) -> EnergyMarch:
        configure(
            march := (FoldedEnergyMarch if self.stations.passes > 1 else EnergyMarch)(), {"stations": self.stations}
        )
        return march

    @cached_property
    def _of_the_march(self) -> dict[str, str]:
        """What the march reads, and the name of each here."""
        is_folded = self.stations.passes > 1
        stream = {f"coolant_{name}": f"stream_{name}" for name in ("temperature", "coefficient") if is_folded}
        names = ["width_share"] * self.varying_width + self.march.interface[0]
        return {name: stream.get(name, name) for name in names if name != "heat_flux"}

    def beside(self, v: Inputs) -> list[tuple[np.ndarray, dict[str, Value]]]:
        """For each side on which a column has a neighbour: their columns, and each node's conductance to its like."""
        return []

    def residuals(self, v: Inputs) -> Outputs:
        for name in self._of_the_march.values():  # only `evaluate` needs them, but this makes them inputs
            getattr(v, name)
        names, nodes = self.makeup.names, self.makeup.nodes(v)
        temperatures, earlier = [getattr(v, name) for name in names], self.earlier
        kept, present, past = (each[self.instant] for each in self.timeline.coefficients)
        inflow, outer = v.heating_source - v.heating_coefficient * temperatures[0], v.heating_coefficient
        residuals: Outputs = {}
        cooling: Value = 0.0
        beside = self.beside(v)
        for name, node, own, below in zip(names, nodes, temperatures, [*temperatures[1:], 0.0], strict=True):
            outflow = node.link * (own - below) if name != names[-1] else 0.0
            cooled = node.film * (own - v.coolant_temperature) if np.ndim(real(node.film)) else 0.0
            net, (heat, capacity) = inflow - outflow - cooled, _held(node, own)
            for columns, links in (each for each in beside if name in each[1]):
                net = net + links[name] * (take(own, columns) - own)
            gained = heat - take(heat, earlier)
            given = v.time_step * (present * net + past * take(net, earlier))
            stiffness = real(capacity) + present * real(v.time_step) * (real(outer) + real(node.link) + real(node.film))
            imbalance = (gained - kept * take(gained, earlier) - given) / stiffness
            residuals[name] = imbalance + self.is_first * (own - v.cycle_temperature)
            inflow, outer, cooling = outflow, node.link, cooling + cooled
        if auditing():
            self._check_steps(v)
        return residuals | {"coolant_flux": v.coolant_flux - cooling}

    def evaluate(self, v: Inputs, points: int) -> Outputs:
        """One step of Newton's method, from the nodes' present temperatures."""
        names, nodes, size = self.makeup.names, self.makeup.nodes(v), len(self.instant)
        temperatures = [getattr(v, name) for name in names]
        heats, capacities = zip(*map(_held, nodes, temperatures), strict=True)
        offsets = [heat - capacity * x for heat, capacity, x in zip(heats, capacities, temperatures, strict=True)]
        found = called(
            self._stepped,
            (len(names) + 2) * size,
            flows=[getattr(v, own) for own in self._of_the_march.values()],
            beside=[links.get(name, 0.0) for _, links in self.beside(v) for name in names],
            offset=offsets,
            capacity=list(capacities),
            link=[node.link for node in nodes],
            film=[node.film for node in nodes],
            source=v.heating_source,
            coefficient=v.heating_coefficient,
            coolant=v.coolant_temperature,
            start=v.cycle_temperature,
            step=v.time_step,
        )
        *temperatures, flux, warming = (found[:, n * size : (n + 1) * size] for n in range(len(names) + 2))
        # The march will allow for that warming itself.
        return {"coolant_flux": flux + v.wall_conductance * warming} | dict(zip(names, temperatures, strict=True))

    def _stepped(self, flows: list[np.ndarray], beside: list[np.ndarray], **parts: Any) -> np.ndarray:
        """For each design: every node's temperature, the flux, and the warming. The `parts` are a `Chain`'s."""
        shape, nodes = (self.timeline.count, self.stations.count), len(self.makeup.names)
        lists = (each if isinstance(each, list) else [each] for each in (flows, beside, *parts.values()))
        kind = np.result_type(*(x for each in lists for x in each))
        found = np.empty((len(parts["step"]), nodes + 2, *shape), kind)

        def of(design: int, given: np.ndarray | list[np.ndarray]) -> np.ndarray:
            """As (instants, stations), or with the nodes between them."""
            if not isinstance(given, list):
                return of(design, [given])[:, 0]
            stacked = np.empty((shape[0], len(given), shape[1]), kind)
            for node, x in enumerate(given):
                stacked[:, node] = x[design].reshape(shape) if x.shape[1] > 1 else x[design]
            return stacked

        for design, own in enumerate(found):
            sides = [of(design, beside[first : first + nodes]) for first in range(0, len(beside), nodes)]
            chain = Chain(**{name: of(design, x) for name, x in parts.items()}, beside=sides)
            stream = partial(self._stream, {x: of(design, y) for x, y in zip(self._of_the_march, flows, strict=True)})
            temperatures, own[-2], own[-1] = step_through(chain, self.timeline, stream)
            own[:-2] = temperatures.swapaxes(0, 1)
        return found.reshape(len(found), -1)

    def _stream(self, flows: dict[str, np.ndarray], fall: np.ndarray) -> Stream:
        """The march's equations for the change of enthalpy, when the flux has this `fall` per kelvin of coolant."""
        v, width = SimpleNamespace(**flows), flows.get("width_share", 1.0)
        v.wall_conductance, v.heat_flux = width * v.wall_conductance, 0.0
        gain, own, links = self.march.balance(v, width * fall)
        state = v.state_enthalpy
        gain = gain - own * state + sum(factor * state[:, others] for others, factor in links)
        v.heat_flux = 1.0
        share, weights = self.march.absorbed(v), heat_weights(self.stations, v)
        upstream, downstream = (weight / v.coolant_flow for weight in weights)
        warming = share / (self.stations.passes * v.coolant_specific_heat)
        return Stream(self.stations, gain, own, links, upstream, downstream, share * width, warming)

    def _check_steps(self, v: Inputs) -> None:
        """Solve once more with half the steps. The rule is of second order, so the error is 4/3 of the change."""
        timeline, names, points = self.timeline, self.makeup.names, len(v.time_step)

        def by_instant(value: Value) -> np.ndarray:
            return real(value).reshape(points, -1, self.stations.count).swapaxes(0, 1)

        def finer(name: str) -> np.ndarray:
            values = real(getattr(v.as_given, name)).reshape(points, timeline.count, -1).swapaxes(0, 1)
            values = values[ends] / 2 if name == "time_step" else timeline.sampled(values, 2)
            return values.swapaxes(0, 1).reshape(points, -1)

        configure(halved := type(self)(), dict(self.options.items()) | {"timeline": timeline.refined(2)})
        halved.binders, halved.bound, halved.graded = self.binders, self.bound, self.graded
        ends, share = timeline.between(2)
        with unaudited():
            inputs = SimpleNamespace(**{name: finer(name) for name in [*self.interface[0], *names]})
            found = halved.evaluate(halved.bind(inputs), points)
        shown = names[: names.index(ROOT) + 1]  # the hot face and what covers it
        coarse = np.array([by_instant(getattr(v, name)) for name in shown])
        change = abs(np.array([by_instant(found[name])[share == 1] for name in shown]) - coarse).max()
        error = float(4 / 3 * change / max(abs(coarse - real(v.cycle_temperature).flat[0]).max(), 1.0))
        text = (
            f"The steps in time err by about {100 * error:.2g} % of the rise in temperature. "
            "Raise cycle.refinement, which divides each of them."
        )
        caution(Notice(text, subject="cycle.refinement", peak=error), error > TOLERANCE)
