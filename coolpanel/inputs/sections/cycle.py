"""The table [cycle]: how a wall starts and stops, and whether it is followed through time."""

from coolpanel.inputs import keys
from coolpanel.inputs.table import Table


class Cycle(Table):
    temperature: float = keys.quantity("K", "the whole wall's temperature before it starts", "293 K", most=3000.0)
    start: float = keys.quantity(
        "s",
        "the time in which the gas and the inlet warm from it; with `transient`, none by default",
        "30 s",
        least=0.0,
    )
    stop: float = keys.quantity(
        "s", "the time in which they fall back; with `transient`, none by default", "30 s", least=0.0
    )
    purge: bool = keys.flag("at the stop the gas ends at once, and the coolant runs on cold")
    transient: bool = keys.flag("follow the mission in time, with walls that store heat")
    refinement: int = keys.whole("the parts into which each step in time is divided", 1, 1, 16)
    flow_points: int = keys.whole(
        "the rows of a trajectory at which a free flow is sized; it is linear in time between them", 16, 2, 1000
    )

    @property
    def ramps(self) -> tuple[float, float]:
        """The times that a start and a stop add to a mission that is followed in time."""
        return self.start * self.given("start"), self.stop * (self.given("stop") or self.purge)

    def idle(self) -> dict[str, str]:
        return {} if self.transient else dict.fromkeys(("refinement", "flow_points"), "cycle.transient is false")
