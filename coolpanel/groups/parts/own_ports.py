"""The ports of a lone panel: the loads and the coolant that its own case gives."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from coolpanel.groups.parts import cracking, grading, hot_side
from coolpanel.groups.parts.circuit import WALL, Wall
from coolpanel.groups.parts.flow import add_flow, add_flow_for_temperature, wet_legs
from coolpanel.groups.parts.schedule import timeline_of
from coolpanel.groups.plan import Plan
from coolpanel.groups.ports import CoolantSupply, LoadSource, Shapes
from coolpanel.inputs.sections.schema import Causes
from coolpanel.numerics.stations import Stations
from coolpanel.numerics.timeline import Timeline
from coolpanel.properties.cracking import Cracking
from coolpanel.properties.provenance import caution

if TYPE_CHECKING:
    from coolpanel.groups.parts.cooled import CooledPanel

_WALLS = (300.0, 800.0)  # K
_NO_HEATING = {"gas_side_given_flux": 0.0, "gas_side_coefficient": 0.0, "recovery_temperature": 0.0}


@dataclass
class GivenLoads(LoadSource):
    """Those of [load] and of a mission's legs, with the heating of any [load_source]."""

    case: "CooledPanel"

    def wire(self, plan: Plan, stations: Stations) -> None:
        case, legs, length = self.case, self.case.legs, self.case.panel.length
        if case.load_source:
            plan.constants |= _NO_HEATING | {"edge_mach": 0.0, "edge_dynamic_pressure": 0.0}
            case.load_source.wire(plan, stations)
        else:
            hot_side.add_loads(plan, legs, length, stations.place * length)
        hot_side.add_pressure(plan, legs, length)
        if case.film is not None:
            hot_side.add_gas_properties(plan, case.film.gas)
            hot_side.add_mass_flux(plan, list(legs.values()))
            message = "The film is taken to leave above the gas pressure, since load.pressure is not given."
            plan.notes.append(lambda: caution(message, any(leg.gas_pressure is None for leg in legs.values())))

    def shapes(self) -> Shapes:
        return hot_side.profiles(self.case.legs, self.case.panel.length)

    def timeline(self) -> Timeline | None:
        case = self.case

        def loads() -> list[list[float]]:
            """The flux on a cool wall and on a hot one."""
            return [[case.rough_flux(leg, wall) for leg in case.legs.values()] for wall in _WALLS]

        return timeline_of(case.cycle, case.legs, loads, wet_legs(case), case.panel.stations)

    def mistakes(self) -> Causes:
        case = self.case
        for prefix, leg in case.legs.items():
            if case.load_source and leg.heating():
                yield f"{prefix}.{leg.heating()[0][0]}", "not used, since load_source heats the panel"
            gaps = leg.gaps_in_time() if case.load_source else leg.gaps()
            yield from ((f"{prefix}.{key}", cause) for key, cause in gaps)
            if case.needs_gas_pressure and leg.gas_pressure is None:
                yield (
                    f"{prefix}.pressure",
                    'missing. Give the gas pressure that the structure carries, such as "100 kPa"',
                )
            if case.film is None or leg.freestream is not None:
                continue
            if leg.recovery_temperature is None and not case.load_source:
                ways = "heat_transfer_coefficient with recovery_temperature, or by a freestream"
                yield "film", f"a film cannot change a given flux. Heat {prefix} by {ways}"
            elif leg.gas_mass_flux is None:
                yield f"{prefix}.gas_mass_flux", "missing. The film needs the gas's density times its speed"


@dataclass
class OwnSupply(CoolantSupply):
    """That of [coolant], with its flow set in whichever way the case asks."""

    case: "CooledPanel"

    @property
    def cracking(self) -> Cracking | None:
        return cracking.of(self.case)

    def wire(self, plan: Plan, stations: Stations, wall: Wall) -> np.ndarray:
        estimate = self.case.rough_flow(wall)
        add_flow(plan, self.case, estimate, grading.pitch(plan))
        return estimate

    def wet_legs(self) -> list[bool]:
        return wet_legs(self.case)

    def wire_return(self, plan: Plan, wall: Wall) -> None:
        add_flow_for_temperature(plan, self.case, WALL, wall.leak)
