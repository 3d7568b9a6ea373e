"""Where along the panel the equations are evaluated."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

import numpy as np

from coolpanel.numerics.dual import Value, peak, take, total
from coolpanel.numerics.smooth import rounded_peak

_PROFILE_TOLERANCE, _MOST_ADDED = 0.005, 200


@dataclass(frozen=True, eq=False)
class Stations:
    """Stations in the order that the coolant meets them. A folded stream runs out and back over the same places."""

    place: np.ndarray  # the distance from the gas's upstream edge, over the panel's length
    passes: int = 1
    _: KW_ONLY
    tie: float = 0.0  # K: stations whose temperatures are this close share the highest, so that it has no kink

    @classmethod
    def along(
        cls, count: int, counterflow: bool = False, folded: bool = False, profiles: Iterable[tuple[Value, Value]] = ()
    ) -> "Stations":
        """Crowded at both ends, where the flow develops and a film starts, and wherever a load has a feature.

        Each profile is (places, values). Its points join the stations until these follow it within 0.5 %.
        """
        place = (1 - np.cos(np.linspace(0, np.pi, count))) / 2
        for positions, values in profiles:
            inside = np.clip(positions, 0, 1)
            wanted = np.interp(inside, positions, values)
            for _ in range(_MOST_ADDED):
                error = abs(np.interp(inside, place, np.interp(place, positions, values)) - wanted)
                if error.max() <= _PROFILE_TOLERANCE * wanted.max():
                    break
                place = np.union1d(place, inside[error.argmax()])
        # The outlet is at the upstream edge in counterflow. A folded stream leaves at the edge where it entered.
        place = place[::-1] if counterflow != folded else place
        return cls(np.r_[place, place[::-1]], 2) if folded else cls(place)

    @property
    def count(self) -> int:
        return len(self.place)

    @cached_property
    def counts(self) -> dict[str, int]:
        """The columns of a variable, by what it has one value for."""
        return {"station": self.count}

    @cached_property
    def step(self) -> np.ndarray:
        """The share of the panel's area between each station and the one before; none before the first."""
        return abs(np.diff(self.place, prepend=self.place[0])) / self.passes

    @cached_property
    def step_ahead(self) -> np.ndarray:
        return np.roll(self.step, -1)

    @cached_property
    def travelled(self) -> np.ndarray:
        """The distance from the inlet, over the panel's length."""
        return np.cumsum(self.step) * self.passes

    @cached_property
    def before(self) -> np.ndarray:
        return np.maximum(np.arange(self.count) - 1, 0)

    @cached_property
    def after(self) -> np.ndarray:
        return np.minimum(np.arange(self.count) + 1, self.count - 1)

    @cached_property
    def beside(self) -> np.ndarray:
        """The station of a folded stream's other pass at the same place."""
        return np.arange(self.count)[::-1]

    @cached_property
    def is_first(self) -> np.ndarray:
        return 1.0 * (np.arange(self.count) == 0)

    @cached_property
    def is_last(self) -> np.ndarray:
        return self.is_first[::-1]

    @cached_property
    def _weights(self) -> np.ndarray:
        return (self.step + self.step_ahead)[None] / 2

    def previous(self, field: Value) -> Value:
        return take(field, self.before)

    def next(self, field: Value) -> Value:
        return take(field, self.after)

    def hottest(self, temperature: Value) -> Value:
        return rounded_peak(temperature, self.tie) if self.tie else peak(temperature)

    def mean(self, field: Value) -> Value:
        """The mean over the panel, by the trapezoidal rule."""
        return total(field * self._weights)
