"""Passages in parallel. All have the same pressure drop, so one that is heated more takes less coolant."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from coolpanel.components.coolant.march import fall_in_squares
from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import SHARED, Variable, field, point, usage
from coolpanel.numerics.dual import first, last, real, total
from coolpanel.numerics.smooth import at_least, at_most, ramp
from coolpanel.properties.provenance import caution

_LEAST_SHARE, _MOST_SHARE = 0.3, 2.0  # of the even flow, that a strip is given

_OWN = {
    "passage_drop": point("Pa", 1e6, "pressure lost along the passages"),
    "orifice": point("unitless", 0.3, "the inlet orifice's drop, over the passages'"),
    "orifice_drop": point("Pa", 3e5, "pressure lost in the inlet orifice"),
    "flow_stability": point("unitless", 0.8, "d ln(drop) / d ln(flow) of a passage with its orifice"),
    "even_mass_flux": replace(SHARED["mass_flux"], desc="coolant mass flux in a passage of the even wall"),
}


class Raised(Piece):
    """A lane's own inputs: each of those `declared`, times 1 + `excess`."""

    settings = {"declared": {"heat_flux": SHARED["heat_flux"]}, "prefix": "streak_", "excess": 0.05}

    @cached_property
    def variables(self) -> Mapping[str, Variable]:  # type: ignore[override]
        return {prefix + name: x for name, x in self.declared.items() for prefix in ("", self.prefix)}

    def equations(self, v: Inputs) -> Outputs:
        return {self.prefix + name: (1 + self.excess) * getattr(v, name) for name in self.declared}


class PassageDrop(Piece):
    """Summed along the passage, since the difference of its end pressures is all rounding error at a small flow.

    A coolant that is chilled slows, and wins pressure back. It is left a tenth of its friction.
    """

    variables = _OWN

    def equations(self, v: Inputs) -> Outputs:
        stations, pressure = self.stations, v.coolant_pressure
        drop = total(fall_in_squares(stations, v, bool(self.graded))) / (first(pressure) + last(pressure))
        least = 0.1 * stations.passes * v.panel_length * stations.mean(v.pressure_gradient)
        return {"passage_drop": at_least(drop, least, least / 2)}


class Orifice(Piece):
    """It drops a share of what the passages do. The inlet is shown the passages' pressures with that added."""

    variables = _OWN | {
        "throttled_pressure": field("Pa", 3e6, "pressure in the passages, plus the orifice's drop"),
        "throttled_squared": field("Pa**2", 9e12, "the square of that"),
    }

    def equations(self, v: Inputs) -> Outputs:
        drop = v.orifice * v.passage_drop
        pressure = np.sqrt(np.maximum(v.pressure_squared, 1.0)) + drop
        return {"orifice_drop": drop, "throttled_pressure": pressure, "throttled_squared": pressure**2}


class BehindOrifice(Piece):
    """Where the supply's pressure is known: what is left of it. An orifice's drop follows the square of its flow."""

    variables = _OWN | {
        "header_pressure": point("Pa", 3.3e6, "pressure at the start of passages that had no orifice"),
        "entry_pressure": point("Pa", 3e6, "static pressure at the start of the passages"),
    }

    def equations(self, v: Inputs) -> Outputs:
        share = first(v.mass_flux) / first(v.even_mass_flux)
        return {"entry_pressure": v.header_pressure - v.orifice_drop * share**2}


class FlowStability(Piece):
    """S = d ln(drop) / d ln(flow) under the same gas, and S' = (S + 2K) / (1 + K) with an orifice that drops K of it.

    Below 0 a passage that loses flow goes on losing it (Ledinegg's instability).
    """

    settings = {"step": -0.01, "has_orifice": True}
    variables = _OWN | {"low_flow_drop": point("Pa", 0.992e6, "the passages' drop, with the flow changed by a step")}

    def equations(self, v: Inputs) -> Outputs:
        stability = np.log(v.low_flow_drop / v.passage_drop) / np.log(1 + self.step)
        return {"flow_stability": (stability + 2 * v.orifice) / (1 + v.orifice) if self.has_orifice else stability}


class AtLeast(Piece):
    """The usage of a value that may be negative: `least` over it, continued along its tangent from a usage of 2."""

    settings = {"least": 0.5}
    variables = {"value": _OWN["flow_stability"], "usage": usage("the least stability of the flow, over what it has")}

    def margins(self, v: Inputs) -> Margins:
        return {"usage": Margin(demand=self.least, capacity=v.value, units="")}

    def equations(self, v: Inputs) -> Outputs:
        short = np.maximum(0.5 - v.value / self.least, 0.0)
        return {"usage": 1 / (v.value / self.least + short) + 4 * short}


class StreakFlow(Piece):
    """The flow at which a hot strip and its orifice drop what the even wall's do: a Newton step in each pass.

    No flow balances a strip that is unstable, and one that is nearly so can lose its balance as its flow falls. So it
    is lent stability below `least`, and more once it has lost a tenth of its flow with the `limit` on stability broken.
    Its figures then stay smooth, and they are exact wherever that limit holds.
    """

    settings = {"least": 0.3, "limit": 0.5, "has_orifice": True}
    variables = _OWN | {
        "streak_drop": replace(_OWN["passage_drop"], desc="pressure lost along the strip's passages"),
        "streak_flow": replace(SHARED["coolant_flow"], desc="coolant flow per area of the strip"),
        "flow_share": point("unitless", 0.95, "the strip's flow over the even wall's"),
    }

    def equations(self, v: Inputs) -> Outputs:
        share, orifice = first(v.mass_flux) / first(v.even_mass_flux), v.orifice if self.has_orifice else 0.0
        lent = ramp(self.least - 0.1 - v.flow_stability, 0.1)
        gap = np.log((v.streak_drop / v.passage_drop + orifice * share**2) / (1 + orifice)) + lent * np.log(share)
        propped = 1.5 * np.tanh(15 * ramp(self.limit - 0.02 - v.flow_stability, 0.02))
        prop = propped * ramp(-np.log(share) - 0.14, 0.04)
        wanted = np.log(share) - (gap - prop) / (lent + propped / 2 + at_least(v.flow_stability, 2.0, 0.5))
        found = np.exp(at_most(at_least(wanted, np.log(_LEAST_SHARE), 0.1), np.log(_MOST_SHARE), 0.1))
        caution(
            "No flow balances the hot streak: it starves, and runs hotter than its figures say.",
            (real(lent + prop) > 0.01) | (real(found) < 1.1 * _LEAST_SHARE),
        )
        return {"streak_flow": found * v.coolant_flow, "flow_share": found}
