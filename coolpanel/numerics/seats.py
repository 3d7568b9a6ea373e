"""Where one set of stations lies among another's, as a wall's do in its duct."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coolpanel.numerics.dual import Value, take
from coolpanel.numerics.stations import Stations


@dataclass(frozen=True, eq=False)
class StationMap:
    name: str  # the prefix of its variables
    stations: Stations  # its own
    columns: np.ndarray  # for each of those, the duct's station at the same place

    def spread(self, values: Value, count: int, by_strip: bool = False) -> Value:
        """From the wall's stations to the duct's, adding up a folded stream's passes, and zero beyond the wall.

        With `by_strip`, each value belongs to the interval from the station before.
        """
        spread: Value = 0.0
        for source, mask in self._gathering(count, by_strip):
            spread = spread + mask * take(values, source)
        return spread

    def _gathering(self, count: int, by_strip: bool) -> list[tuple[np.ndarray, np.ndarray]]:
        if (count, by_strip) not in self._known:
            before, found = self.columns[self.stations.before], []
            columns = np.maximum(self.columns, before) if by_strip else self.columns
            for own in np.split(np.arange(self.stations.count), self.stations.passes):
                own = own[before[own] != self.columns[own]] if by_strip else own
                source, mask = np.zeros(count, int), np.zeros(count)
                source[columns[own]], mask[columns[own]] = own, 1.0
                found.append((source, mask))
            self._known[count, by_strip] = found
        return self._known[count, by_strip]

    @cached_property
    def _known(self) -> dict[tuple[int, bool], list[tuple[np.ndarray, np.ndarray]]]:
        return {}
