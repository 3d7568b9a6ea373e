"""A lane: one more strip of a wall, which shares the wall's sizes and headers but has its own coolant."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

STREAK, LOW_FLOW = "streak", "low_flow"


def in_streak(values: Mapping[str, Any]) -> dict[str, Any]:
    """A wall's variables, with those of its hot streak in place of the even wall's."""
    own = f"{STREAK}_"
    return {**values, **{name.removeprefix(own): x for name, x in values.items() if name.startswith(own)}}


@dataclass
class Lane:
    """Whatever follows from its `raised` inputs, or from its own steps, is solved again under the lane's name.

    A step of its own that gives "streak_coolant_flow" takes the place of `coolant_flow` in the lane "streak".
    """

    name: str
    raised: tuple[tuple[str, ...], ...]  # alternatives, of which the first that the wall reads is taken
    excess: float  # the share by which they are raised
    holds_limits: bool = False
    common: set[str] = field(default_factory=set)  # variables that it takes from the even wall, as a header's are
    wanted: list[str] = field(default_factory=list)  # variables to solve for, beyond those that its limits need
    path: str = ""  # of the group that holds the wall
    outer: Callable[[str], str] = str  # as a step's

    def own(self, variable: str) -> str:
        """Its own copy of a variable, as the wall's plan names both."""
        return f"{self.name}_{variable}"

    def in_model(self, variable: str) -> str:
        """The same, as the whole model names both."""
        wall = self.outer("")
        return wall + self.own(variable.removeprefix(wall))

    def within(self, path: str, outer: Callable[[str], str]) -> "Lane":
        return replace(self, path=f"{path}.", outer=outer)
