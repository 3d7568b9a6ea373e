"""Each limit as a stress report has it: demand, capacity, material, temperature and place, where it is worst."""

from types import SimpleNamespace

import numpy as np

from coolpanel.components.margins import Margin
from coolpanel.components.names import usage_of
from coolpanel.components.piece import Equations
from coolpanel.groups.assembly.members import Subsystem
from coolpanel.groups.assembly.model import Model
from coolpanel.numerics.dual import Value
from coolpanel.numerics.number import Computed
from coolpanel.plain_data import Json


class Margins:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.makers = {x.names[local]: (x, local) for x in model.members for local in x.outputs}

    def rows(self, variable: str) -> np.ndarray:
        return self.model.value(variable).real.reshape(self.model.plan.points, -1)

    def of(self, name: str) -> Json:
        """A limit that is built on another has that one's demand, where it is itself worst."""
        plan, usages = self.model.plan, self.rows(usage_of(name))
        limit, usage = plan.limits[name], usages.max()
        if not np.isfinite(usages).all():
            return {"margin": None}
        basis = plan.limits.get(limit.like, limit)
        leg, column = divmod(int(usages.argmax()), usages.shape[1])
        if limit.is_summed:
            leg = int(self.rows(usage_of(limit.like))[:, column].argmax())
        member, local = self.makers.get(self.model.known_as(basis.terms[0]), (None, ""))
        margin = self._bounded(name, leg) if basis.bound is not None else self._declared(member, local, leg)
        distance = self._distance(member, leg)
        if usages.shape[1] != len(distance):
            column = int(np.argmax(margin.temperature)) if np.size(margin.temperature) == len(distance) > 1 else -1

        def at(value: Value) -> float:
            values = np.ravel(value)
            return float(values[column] if len(values) > 1 else values[0])

        found: Json = {"margin": 1 / usage - 1 if usage > 0 else None}
        capacity = margin.capacity
        if margin.demand is None and capacity is None and margin.material:
            capacity = margin.material.strength(margin.temperature)
        if capacity is not None:
            demand = usage * at(capacity) if margin.demand is None else at(margin.demand)
            found |= {"demand": demand, "capacity": at(capacity), "units": margin.units}
        elif margin.demand is not None:
            demand = at(margin.demand)
            found |= {"demand": demand, "capacity": demand / usage if usage > 0 else None, "units": margin.units}
        if material := (margin.material.name if margin.material else limit.material):
            found["material"] = material
        if margin.temperature is not None:
            found["temperature"] = at(margin.temperature)
        return found | ({"position": distance[column]} if column >= 0 and len(distance) > 1 else {})

    def _bounded(self, name: str, leg: int) -> Margin:
        limit = self.model.plan.limits[name]
        demand = sum(self.rows(term)[leg] for term in limit.terms)
        bound = self.rows(limit.bound.key)[leg] if isinstance(limit.bound, Computed) else limit.bound
        units = self.model.variables[self.model.known_as(limit.terms[0])].units.replace("unitless", "")
        return Margin(None, demand if units == "K" and limit.material else None, demand, bound, units)

    def _declared(self, member: Subsystem | None, local: str, leg: int) -> Margin:
        if not member or not isinstance(piece := member.component, Equations) or piece.options["over_legs"] > 1:
            return Margin()
        v = SimpleNamespace(**{own: self.rows(name)[leg : leg + 1] for own, name in member.names.items()})
        with np.errstate(all="ignore"):
            return piece.margins(piece.bind(v)).get(local, Margin())

    def _distance(self, member: Subsystem | None, leg: int) -> np.ndarray:
        """Of the stations of the wall that a component belongs to."""
        name = member.step.outer("distance") if member else ""
        return self.rows(name)[leg] if name in self.model.variables else np.empty(0)
