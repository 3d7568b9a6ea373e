"""What an engine plugs into each of its walls."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from coolpanel.catalogue import built_in
from coolpanel.groups.parts import grading
from coolpanel.groups.parts.circuit import Wall
from coolpanel.groups.parts.flow import add_heat_offered
from coolpanel.groups.plan import Plan
from coolpanel.groups.ports import CoolantSupply, LoadSource
from coolpanel.numerics.number import Computed
from coolpanel.numerics.stations import Stations
from coolpanel.numerics.timeline import Timeline
from coolpanel.properties.cracking import Cracking
from coolpanel.properties.fluids import Fluid

MOST_SAG = 0.02  # of the duct's smaller side; a round figure, from no standard


@dataclass
class DuctLoads(LoadSource):
    """The engine's wiring gives the heating and the pressure, from the duct's own stations."""

    features: np.ndarray  # places that must be stations, as shares of the wall's length
    start: float = 0.0
    opening: float = 0.0  # the duct's smaller side there, or its least diameter
    instants: Callable[[], Timeline | None] = lambda: None

    def wire(self, plan: Plan, stations: Stations) -> None:
        plan.constants["gas_side_given_flux"] = 0.0
        plan.graded.append("local_gas_pressure")
        if plan.rules.duct_limits and self.opening:
            plan.usual_bounds["deflection"] = Computed(MOST_SAG * self.opening, "allowed_deflection", "m")

    def timeline(self) -> Timeline | None:
        return self.instants()

    def place(self, stations: Stations) -> Stations:
        place = np.unique(stations.place)
        if self.features.size:
            is_apart = abs(place[:, None] - self.features).min(axis=1) > 0.3 * np.gradient(place)
            place = np.union1d([0.0, 1.0, *self.features], place[is_apart])
        place = place[:: -1 if stations.place[0] else 1]
        return replace(stations, place=np.r_[place, place[::-1]] if stations.passes > 1 else place)

    def wire_flutter(self, plan: Plan, name: str) -> bool:
        plan.aliases |= {f"{name}_{each}": f"edge_{each}" for each in ("dynamic_pressure", "mach")}
        return True

    def wire_return(self, plan: Plan, wall: Wall) -> None:
        heat = built_in("StripHeat")
        plan.add("strip_heat", heat, "", grading.on_mean_width(plan), leak=wall.leak)


@dataclass
class CircuitSupply(CoolantSupply):
    """The engine's wiring gives the flow, and the state in which the wall upstream leaves it."""

    fluid: Fluid
    wet: list[bool] | None = None
    follows_the_heat: bool = False  # its flow is set by an outlet temperature
    cracking: Cracking | None = None
    is_shared = True

    def wet_legs(self) -> list[bool] | None:
        return self.wet

    def wire(self, plan: Plan, stations: Stations, wall: Wall) -> np.ndarray:
        return np.ones(plan.legs)

    def wire_return(self, plan: Plan, wall: Wall) -> None:
        plan.add("inlet_state", built_in("EndTemperature"), "", fluid=self.fluid, cracking=self.cracking)
        if plan.timeline and self.follows_the_heat:
            add_heat_offered(plan, "heat_offered", wall.leak)
