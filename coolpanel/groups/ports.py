"""A wall's two ports. A lone panel and an engine's wall differ only in what is plugged into them."""

from typing import Protocol

import numpy as np

from coolpanel.groups.parts.circuit import Wall
from coolpanel.groups.plan import Plan
from coolpanel.inputs.sections.schema import Causes
from coolpanel.numerics.stations import Stations
from coolpanel.numerics.timeline import Timeline
from coolpanel.properties.cracking import Cracking

Shapes = list[tuple[np.ndarray, tuple[float, ...]]]
"""Quantities that vary along a wall, each against the share of its length."""


class LoadSource(Protocol):
    """Whatever heats a wall and presses on it. A class that derives from this need only write `wire`."""

    start: float = 0.0  # the wall's place along whatever holds it

    def wire(self, plan: Plan, stations: Stations) -> None:
        """Give `gas_side_coefficient`, `recovery_temperature` and `gas_side_given_flux` at the stations,
        `gas_pressure` and `local_gas_pressure`, and what a film needs of the gas."""

    def mistakes(self) -> Causes:
        """What the wall's case lacks for it."""
        yield from ()

    def shapes(self) -> Shapes:
        """For the stations to follow."""
        return []

    def timeline(self) -> Timeline | None:
        """The instants at which it gives its loads, if the wall is followed in time."""
        return None

    def place(self, stations: Stations) -> Stations:
        """These, with any that the source needs."""
        return stations

    def wire_flutter(self, plan: Plan, name: str) -> bool:
        """Give `name`_dynamic_pressure and `name`_mach and say so, if the source has a flow of its own."""
        return False

    def wire_return(self, plan: Plan, wall: Wall) -> None:
        """After the wall: whatever the source needs back from it."""
        return


class CoolantSupply(Protocol):
    """Where a wall's coolant comes from."""

    is_shared: bool = False  # then it gives `inlet_enthalpy`, `inlet_temperature` and `outlet_pressure` within a loop

    @property
    def cracking(self) -> Cracking | None:
        """How its fuel cracks, if it does. One that is shared then gives `inlet_conversion` too."""
        return None

    def wire(self, plan: Plan, stations: Stations, wall: Wall) -> np.ndarray:
        """Give `coolant_flow`, and return a first estimate of it for each leg."""

    def wet_legs(self) -> list[bool] | None:
        """For each leg, whether it has a flow. None if all have."""
        return None

    def wire_return(self, plan: Plan, wall: Wall) -> None:
        """After the wall: whatever the supply needs back from it."""
