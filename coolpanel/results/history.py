"""A wall's variables at every instant of a run that was followed in time."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from coolpanel.components.names import variable_name
from coolpanel.groups.lane import in_streak
from coolpanel.results.record.stored_run import RunRecord


@dataclass(frozen=True)
class History:
    """Each variable is an array of (instants, stations), or has one column."""

    values: Mapping[str, np.ndarray]
    is_trajectory: bool = False  # its loads are linear between rows, and not constant in each leg

    @classmethod
    def of(cls, run: RunRecord) -> Self:
        count = run.points
        values = {
            name: x.reshape(count, -1) if x.size % count == 0 else np.broadcast_to(x.ravel(), (count, x.size))
            for name, x in run.recorder.values().items()
        }
        return cls(values, all(getattr(leg, "time", None) is not None for leg in run.case.legs.values()))

    def wall(self, name: str) -> Self:
        """One of an engine's walls, under a lone panel's names. A lone panel has no name."""
        own = variable_name(f"walls.{name}.") if name else ""
        values = {key.removeprefix(own): x for key, x in self.values.items() if key.startswith(own)}
        return type(self)(values, self.is_trajectory)

    def in_streak(self) -> Self:
        return type(self)(in_streak(self.values), self.is_trajectory)

    @property
    def times(self) -> np.ndarray:
        return self.series("clock_time")

    @property
    def is_finite(self) -> bool:
        return all(np.isfinite(x).all() for x in self.values.values())

    @property
    def jumps(self) -> np.ndarray:
        """Whether each instant's loads hold from just after the instant before: a new leg's do, and a purge's."""
        changes = {name: np.diff(x := self.series(name), prepend=x[0]) != 0 for name in ("clock_leg", "clock_has_gas")}
        return changes["clock_has_gas"] | (changes["clock_leg"] & (not self.is_trajectory))

    @property
    def back_temperature(self) -> np.ndarray:
        """The back face's own. That of the backing leaves out its steady rise above the coolant."""
        values = self.values
        if "channels_cold_face_temperature" in values:
            return values["channels_cold_face_temperature"]
        return values["backing_temperature"] + values["storage_coolant_flux"] * values["storage_back_rise"]

    def series(self, name: str, station: int = 0) -> np.ndarray:
        values = self.values[name]
        return values[:, station if values.shape[1] > 1 else 0]

    def at(self, instant: int) -> dict[str, Any]:
        """Each variable as a number or a row."""
        return {name: x[instant].item() if x.shape[1] == 1 else x[instant] for name, x in self.values.items()}


def highest(values: np.ndarray) -> tuple[int, int]:
    """The instant and the station of a variable's highest value."""
    instant, station = np.unravel_index(values.argmax(), values.shape)
    return int(instant), int(station)
