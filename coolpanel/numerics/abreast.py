"""The stations of passages that lie side by side round a nose."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coolpanel.numerics.dual import Value, take
from coolpanel.numerics.stations import Stations

SECTORS = 4  # from the stagnation line to one shoulder. With their mirror images they are seven, of equal width.
DEEPEST = 0.8  # of the radius, that a section may take up
FEWEST = 5  # channels round the nose; fewer are each wider than a sector and a half, and arch
SPACING = np.pi / (2 * SECTORS - 1)
ANGLES = SPACING * np.arange(SECTORS)
SHARES = np.r_[1.0, np.full(SECTORS - 1, 2.0)] * SPACING / np.pi  # of the nose's area


@dataclass(frozen=True, eq=False)
class Abreast(Stations):
    """Each sector's run of stations in turn, from the stagnation line's. A step is a share of its own sector's area."""

    @classmethod
    def of(cls, along: Stations) -> "Abreast":
        return cls(np.tile(along.place, SECTORS), tie=along.tie)

    @property
    def run(self) -> int:
        """The stations of one sector."""
        return self.count // SECTORS

    @cached_property
    def sector(self) -> np.ndarray:
        """Of each station."""
        return np.arange(self.count) // self.run

    @cached_property
    def counts(self) -> dict[str, int]:
        return {"station": self.count, "sector": SECTORS, "span": self.run}

    @cached_property
    def is_first(self) -> np.ndarray:
        return 1.0 * (np.arange(self.count) % self.run == 0)

    @cached_property
    def before(self) -> np.ndarray:
        return np.arange(self.count) - (self.is_first == 0)

    @cached_property
    def after(self) -> np.ndarray:
        return np.arange(self.count) + (self.is_last == 0)

    @cached_property
    def step(self) -> np.ndarray:
        return abs(self.place - self.place[self.before])

    @cached_property
    def travelled(self) -> np.ndarray:
        return abs(self.place - self.place[0])

    @cached_property
    def neighbours(self) -> tuple[np.ndarray, ...]:
        """The stations toward the stagnation line and away from it. That line is a mirror, and the shoulder an end."""
        return tuple(
            np.minimum(abs(self.sector + side), SECTORS - 1) * self.run + np.arange(self.count) % self.run
            for side in (-1, 1)
        )

    @cached_property
    def area_share(self) -> np.ndarray:
        return SHARES[self.sector]

    @cached_property
    def _weights(self) -> np.ndarray:
        return self.area_share * (self.step + self.step_ahead)[None] / 2

    def within(self, sector: int, field: Value) -> Value:
        return take(field, slice(sector * self.run, (sector + 1) * self.run))

    def level_with(self, sector: int, field: Value) -> Value:
        """At each station, the value in that sector at the same place along the span."""
        return take(field, sector * self.run + np.arange(self.count) % self.run)

    def around(self, field: Value) -> Value:
        """At each station, the mean round the nose."""
        return sum(share * self.level_with(sector, field) for sector, share in enumerate(SHARES))


EXAMPLE = Abreast.of(Stations.along(3))
