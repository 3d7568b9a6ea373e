"""Passages side by side between two headers, each heated by its own amount. They share a drop, and not a flow."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.linalg import get_lapack_funcs

from coolpanel.components.coolant.cracking import CRACKED
from coolpanel.components.coolant.march import EnergyMarch, fall_in_squares
from coolpanel.components.coolant.parallel import BehindOrifice
from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import SHARED, Variable, field, point, usage
from coolpanel.numerics import abreast
from coolpanel.numerics.dual import Value, first, real, take, total
from coolpanel.numerics.smooth import at_least, ramp
from coolpanel.properties.provenance import caution

LEAST_SHARE = 0.25  # of the mean flow; a passage that has less is taken to starve
_PROPPED = 0.2  # the share below which it is lent stability, so that a design beyond that limit still has a solution

_OWN = {
    "flow_shares": field("unitless", 1.0, "each sector's flow per area, over the mean", "sector"),
    "passage_flow": field("kg/s/m**2", 1.0, "coolant flow per area of each station's own sector"),
    "sector_drops": field("Pa", 1e6, "pressure lost along each sector's passages", "sector"),
}


class _Abreast(Piece):
    default_stations = abreast.EXAMPLE
    variables = BehindOrifice.variables | _OWN

    def at_inlets(self, field: Value) -> Value:
        return take(field, np.flatnonzero(self.stations.is_first))


class PassageFlow(_Abreast):
    variables = _Abreast.variables | {
        "stagnation_flow_share": point("unitless", 0.6, "flow on the stagnation line, over the mean"),
        "starving_usage": usage("the least share of the flow that is trusted, over each sector's", "sector"),
    }

    def equations(self, v: Inputs) -> Outputs:
        shares = v.flow_shares / _mean(v.flow_shares)
        return {
            "passage_flow": v.coolant_flow * take(shares, self.stations.sector),
            "stagnation_flow_share": first(shares),
            "starving_usage": LEAST_SHARE / shares,
        }

    def margins(self, v: Inputs) -> Margins:
        return {"starving_usage": Margin(demand=LEAST_SHARE, units="")}


def _mean(by_sector: Value) -> Value:
    """A sum of columns that can be spread over them again."""
    return sum(share * take(by_sector, np.full(abreast.SECTORS, n)) for n, share in enumerate(abreast.SHARES))


class SectorDrops(_Abreast):
    """As `PassageDrop`, for each sector."""

    def equations(self, v: Inputs) -> Outputs:
        stations, pressure = self.stations, v.coolant_pressure
        ends = self.at_inlets(pressure) + take(pressure, np.flatnonzero(stations.is_last))
        drop = total(fall_in_squares(stations, v, True), abreast.SECTORS) / ends
        friction = total((stations.step + stations.step_ahead) / 2 * v.pressure_gradient, abreast.SECTORS)
        least = 0.1 * v.panel_length * friction
        return {"sector_drops": at_least(drop, least, least / 2)}


class StagnationDrop(_Abreast):
    """The orifice, the stability of the flow and the hot streak are all those of the stagnation line's passage."""

    def equations(self, v: Inputs) -> Outputs:
        return {"passage_drop": first(v.sector_drops)}


class FlowSplit(_Abreast):
    """The shares at which every sector, behind a like orifice, drops the same: a Newton step in each pass."""

    settings = {"has_orifice": True}

    def equations(self, v: Inputs) -> Outputs:
        shares, ahead = self.at_inlets(v.passage_flow) / v.coolant_flow, np.zeros(abreast.SECTORS, int)
        drop = v.sector_drops
        if self.has_orifice:
            drop = drop + v.orifice * take(drop, ahead) * (shares / take(shares, ahead)) ** 2
        lent = ramp(np.log(_PROPPED / shares), 0.1)
        caution("A passage of the nose starves, and runs hotter than its figures say.", real(lent) > 0.01)
        gap = np.log(drop) - 2 * lent
        wanted = shares * np.exp(-np.tanh((gap - _mean(gap)) / 2))
        return {"flow_shares": wanted / _mean(wanted)}


class BehindOrifices(_Abreast):
    """As `BehindOrifice`, for each sector."""

    variables = _Abreast.variables | {"entry_pressure": field("Pa", 3e6, "pressure at the start of each sector")}

    def equations(self, v: Inputs) -> Outputs:
        return {"entry_pressure": v.header_pressure - v.orifice_drop * (v.mass_flux / first(v.even_mass_flux)) ** 2}


class AbreastMarch(EnergyMarch):
    """The wall passes heat from one sector's coolant to the next. Its flux has that already, so these terms vanish at
    convergence, but without them a small flow would not converge."""

    default_stations = abreast.EXAMPLE

    def exchange(self, v: Inputs, gain: Value, own: Value, kept: Value) -> tuple[Value, Value, list]:
        gain, own, links = super().exchange(v, gain, own, kept)
        weight, warming = self.stations.step * v.exchange_conductance / v.coolant_flow, 1 / v.coolant_specific_heat
        for beside in self.stations.neighbours:
            gain = gain + weight * (warming * v.state_enthalpy - take(warming * v.state_enthalpy, beside))
            own, links = own + weight * warming, [*links, (beside, weight * take(warming, beside))]
        return gain, own, links

    def evaluate(self, v: Inputs, points: int) -> Outputs:
        """With the sectors of each place together, the links lie in a narrow band."""
        (gain, links), count = self.equations(v)["total_enthalpy"], abreast.SECTORS
        rank = np.arange(self.stations.count).reshape(-1, count).T.ravel()
        band = np.zeros((points, len(rank), 3 * count + 1), np.result_type(gain, *(factor for _, factor in links)))
        band[..., 2 * count] = 1.0
        for others, factor in links:
            band[:, rank[others], 2 * count + rank - rank[others]] -= factor
        right = gain[:, np.argsort(rank)].astype(band.dtype)
        spoilt = ~np.isfinite(band.sum(axis=(1, 2)) + right.sum(axis=1))  # it must not spoil the points that follow
        band[spoilt], right[spoilt] = np.arange(3 * count + 1) == 2 * count, 0.0
        found = get_lapack_funcs("gbsv", (band,))(count, count, band.reshape(right.size, -1).T, right.ravel())[2]
        return {"total_enthalpy": np.where(spoilt[:, None], np.nan, found.reshape(right.shape)[:, rank])}


class OutletHeader(_Abreast):
    """What the outlet reads, as at one last station: the `mixed` variables of all the sectors' flow, and the
    `fastest` ones of the stagnation line's, whose coolant is nearest to choking."""

    settings = {"mixed": ("total_enthalpy",), "fastest": ("mass_flux",)}

    @cached_property
    def variables(self) -> Mapping[str, Variable]:  # type: ignore[override]
        known = SHARED | CRACKED
        given = {name: replace(known[name], per="station", flat=False) for name in (*self.mixed, *self.fastest)}
        return _OWN | given | {f"header_{name}": replace(x, per=1, flat=True) for name, x in given.items()}

    def equations(self, v: Inputs) -> Outputs:
        stations = self.stations
        weights = stations.is_last * stations.area_share * v.passage_flow / v.coolant_flow
        outputs = {f"header_{name}": total(weights * getattr(v, name)) for name in self.mixed}
        return outputs | {f"header_{name}": take(getattr(v, name), [stations.run - 1]) for name in self.fastest}
