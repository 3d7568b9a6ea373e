"""The loads of a lone leading edge: its keys, and the source that wires them."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np

from coolpanel.catalogue import built_in
from coolpanel.groups.parts import hot_side
from coolpanel.groups.parts.own_ports import GivenLoads
from coolpanel.groups.plan import Plan
from coolpanel.groups.ports import LoadSource
from coolpanel.inputs import keys
from coolpanel.inputs.keys import Profile
from coolpanel.inputs.sections import schema
from coolpanel.inputs.table import table
from coolpanel.numerics.stations import Stations
from coolpanel.properties import stagnation
from coolpanel.properties.shocks import Stream

MEAN_FLUX = 0.6  # round a nose, over its stagnation line's, for a first estimate


class Approach(schema.Freestream):
    """The boundary layer starts on the edge itself."""

    run_length: ClassVar[float] = 0.0  # type: ignore[misc]
    boundary_layer: ClassVar[str] = "laminar"  # type: ignore[misc]

    @property
    def stream(self) -> Stream:
        return Stream(*map(float, Stream.at(*self.edge)))


class NoseLoad(schema.Load):
    heat_transfer_coefficient: Profile | None = keys.profile("W/m**2/K", "the gas's coefficient on the stagnation line")
    heat_flux: Profile | None = keys.profile(
        "W/m**2", "a heat flux on the stagnation line that the wall's temperature does not change", least=0.0
    )
    freestream: Approach | None = table(Approach, "the air that meets the edge, for Fay and Riddell's law", None)
    pressure: float | Profile | None = keys.profile(
        "Pa", "the gas pressure on the stagnation line; by default the freestream's", level_as_number=True, least=0.0
    )
    gas_mass_flux: ClassVar[None] = None  # type: ignore[misc]


@lru_cache(maxsize=4096)  # a case is planned several times, and may have a thousand legs
def _line(stream: Stream, radius: float, sweep: float) -> stagnation.AttachmentLine:
    return stagnation.attachment_line(stream, radius, sweep, stagnation.Mixture())


@lru_cache(maxsize=4096)
def rough_flux(stream: Stream, radius: float, sweep: float, wall_temperature: float) -> float:
    """On the stagnation line, in air."""
    line = _line(stream, radius, sweep)
    return float(stagnation.heating(line, np.float64(wall_temperature), stagnation.Mixture())[0])


def add_bow_shock(plan: Plan, path: str, stream: dict[str, str], **options: object) -> None:
    """From the variables of the `stream` ahead, give those of the stagnation line."""
    plan.add(path, built_in("BowShock"), "gas_side", stream, **options)


class NoseSource(LoadSource):
    """What heats an edge. It gives the gas's pressures, the inputs of `NoseGasSide`, and `panel_width`."""

    span_axis = 0  # along which the edge's solids run, counted from x

    @property
    def heating(self) -> dict[str, Any]:
        """The settings of `NoseGasSide`."""
        raise NotImplementedError


@dataclass
class StagnationLine(GivenLoads, NoseSource):
    """Those of [load] and of a mission's legs. Any that are given, or a [load_source]'s, are on the stagnation line."""

    @property
    def heating(self) -> dict[str, Any]:
        streams = [bool(leg.freestream) for leg in self.case.legs.values()]
        return {"streamed": any(streams), "given": not all(streams)}

    def wire(self, plan: Plan, stations: Stations) -> None:
        case, legs, length = self.case, self.case.legs, self.case.panel.length
        plan.condition("arc", built_in("NoseArc"))
        if case.load_source:
            super().wire(plan, stations)
            return
        plan.constants["recovery_temperature"] = hot_side.add_given(plan, legs, length, stations.place * length)
        if any(streams := [leg.freestream for leg in legs.values()]):
            add_bow_shock(plan, "conditions.bow_shock", hot_side.add_flight(plan, streams))
        hot_side.add_pressure(plan, legs, length, "gas_side_line_pressure")
