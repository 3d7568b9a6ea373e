"""What the optimiser sees. Sizes, limits and objective are all logarithms, in which a structure is nearly linear."""

from collections.abc import Mapping

import numpy as np

from coolpanel.components.names import excess_of, scaled, usage_of
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import Variable, mass, point
from coolpanel.numerics.dual import Value, first, peak, take, total
from coolpanel.numerics.smooth import soft_peak

USAGE_OFFSET = 0.05  # keeps the logarithm of an unused limit finite
OBJECTIVE_SCALE = 100.0  # so that one unit of the objective is one per cent


def excess(used: Value) -> Value:
    """The constraint that an optimiser holds at or below zero."""
    return np.log(np.maximum(used + USAGE_OFFSET, USAGE_OFFSET / 2) / (1 + USAGE_OFFSET))


def usage(constraint: Value) -> Value:
    return np.exp(constraint) * (1 + USAGE_OFFSET) - USAGE_OFFSET


class _Declared(Piece):
    """A piece whose variables are given by the group that holds it."""

    @property
    def variables(self) -> Mapping[str, Variable]:  # type: ignore[override]
        return self.declared


class Sizes(_Declared):
    """Each free size from its design variable, the same in every leg unless it has one for each."""

    settings = {"declared": {}, "scales": {}}

    def equations(self, v: Inputs) -> Outputs:
        sizes = {name: scale.size(getattr(v, scaled(name))) for name, scale in self.scales.items()}
        return {
            name: take(size, np.arange(self.columns(name)) % self.columns(scaled(name))) for name, size in sizes.items()
        }


class Limits(_Declared):
    """Each limit as a usage, 1 on the limit, and as a constraint. A limit is (variables to add up, bound).

    The bound is a number, the name of a variable, or None for a variable that is a usage already.
    """

    settings = {"declared": {}, "limits": {}}

    def equations(self, v: Inputs) -> Outputs:
        outputs = {}
        for name, (terms, bound) in self.limits.items():
            used = sum((getattr(v, term) for term in terms[1:]), getattr(v, terms[0]))
            if bound is not None:
                used = outputs[usage_of(name)] = used / (getattr(v, bound) if isinstance(bound, str) else bound)
            if excess_of(name) in self.declared:
                outputs[excess_of(name)] = excess(used)
        return outputs


class Peaks(_Declared):
    """Outputs that a result reports under a name of their own: each the largest value of another variable."""

    settings = {"declared": {}, "peaks": {}}

    def equations(self, v: Inputs) -> Outputs:
        return {name: peak(getattr(v, variable)) for name, variable in self.peaks.items()}


class Totals(_Declared):
    """One design over its whole mission. Here a point is a design, and its legs are the columns.

    The panel is as heavy as any leg needs it, fuel is summed, and any other objective is taken at its worst.
    A search drives legs to tie for the heaviest, so that corner may be `rounded` for it. `in_time` it drives
    instants to tie for the worst of any objective, since what is spared at one is owed at the next.
    """

    settings = {"legs": 1, "objective": "total_mass", "worst_of": None, "rounded": False, "penalties": ()}
    settings |= {"in_time": False}

    @property
    def declared(self) -> dict[str, Variable]:
        per_leg = {name: Variable("kg/m**2", 1.0, name.replace("_", " "), self.legs) for name in _LEG_MASSES}
        per_leg |= {name: Variable("unitless", 0.5, name.replace("_", " "), self.legs) for name in self.penalties}
        return (per_leg | ({self.objective: self.worst_of} if self.worst_of else {})) | {
            "panel_mass": mass("the panel"),
            "fuel_mass": mass("fuel over the mission"),
            "total_mass": mass("panel and fuel"),
            "objective_value": point(self.worst_of.units if self.worst_of else "kg/m**2", 1.0, self.objective),
            "objective": point("unitless", 1.0, f"scaled logarithm of {self.objective}, which is minimised"),
        }

    def equations(self, v: Inputs) -> Outputs:
        panel, fuel = peak(v.leg_panel_mass), total(v.leg_fuel_mass)
        masses = {"panel_mass": panel, "fuel_mass": fuel, "total_mass": panel + fuel}
        goal = peak(getattr(v, self.objective)) if self.worst_of else masses[self.objective]
        sought = goal
        if self.rounded and self.objective in ("panel_mass", "total_mass"):
            sought = goal - panel + soft_peak(v.leg_panel_mass, _ROUNDING)
        elif self.in_time and self.worst_of:
            sought = soft_peak(np.maximum(getattr(v, self.objective), 1e-30), _ROUNDING_IN_TIME)
        objective = OBJECTIVE_SCALE * np.log(np.maximum(sought, 1e-30))
        for name in self.penalties:
            objective = objective + _PENALTY * first(getattr(v, name))
        return masses | {"objective_value": goal, "objective": objective}


_PENALTY = 0.02  # per cent of the objective: a size that doubles along the panel costs 0.01
_ROUNDING = 2000.0  # the power of the norm, which for two equal legs is 0.03 % above either
_ROUNDING_IN_TIME = 200.0  # a flight that is level for 20 instants counts as 1.5 % above one that only peaks there
_LEG_MASSES = ("leg_panel_mass", "leg_fuel_mass")
