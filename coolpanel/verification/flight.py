"""A wall's section in finite elements, flown through a run's own history of gas and coolant."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from coolpanel.results.history import History
from coolpanel.verification import nose
from coolpanel.verification.heat import Conduction, Cooling, Heating, Property
from coolpanel.verification.layup import lay_up
from coolpanel.verification.transient import Instant, step_heat


@dataclass
class Flight:
    """Of one wall. A station is stepped once, and no further than it is asked for."""

    case: Any
    history: History
    refine: int = 1  # multiplies the elements along each side, and the steps
    _flown: dict[int, tuple[list[Conduction], Iterator[Conduction]]] = field(default_factory=dict)

    def at(self, instant: int, station: int) -> Conduction:
        if station not in self._flown:
            layup = lay_up(self.case, self.history.at(0), station, self.refine)
            start = float(self.history.series("cycle_temperature")[0])
            self._flown[station] = [], step_heat(*layup, self._instants(station), start, 2 * self.refine)
        fields, rest = self._flown[station]
        while len(fields) <= instant:
            fields.append(next(rest))
        return fields[instant]

    def _instants(self, station: int) -> list[Instant]:
        history = self.history
        if self.case.section(history.at(0)).kind == "nose":
            instants = enumerate(zip(history.times, history.jumps, strict=True))
            return [Instant(time, *nose.loads(history.at(now), station), jump) for now, (time, jump) in instants]
        source, gas, film, coolant = (
            history.series(name, station)
            for name in ("heating_source", "heating_coefficient", "coolant_coefficient", "coolant_temperature")
        )
        film = film * history.series("clock_is_wet")
        is_even = self.case.section(history.at(0)).flux_across is None
        sources = [float(mean) if is_even else self._across(now, mean) for now, mean in enumerate(source)]
        return [
            Instant(time, Heating(sources[now], gas[now]), Cooling(film[now], coolant[now]), jump)
            for now, (time, jump) in enumerate(zip(history.times, history.jumps, strict=True))
        ]

    def _across(self, instant: int, mean: float) -> Property:
        """A flux that varies across the section keeps its shape while a ramp scales it."""
        section = self.case.section(self.history.at(instant))
        places, weights = np.polynomial.legendre.leggauss(8)
        whole = weights @ section.flux_across((places + 1) * section.arguments["pitch"] / 4) / 2
        return lambda x: section.flux_across(x) * (mean / whole if whole else 0.0)
