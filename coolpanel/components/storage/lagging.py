"""The core behind a wall through a whole flight, in the form that a start's and a stop's limits read.

Each instant takes the place of the start. The instant at which the structure is furthest the other way takes that of
the stop, so that every instant has its whole range of strain.
"""

import numpy as np

from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.storage.instants import Lag, OverInstants
from coolpanel.components.stresses import cells
from coolpanel.components.variables import field
from coolpanel.notices import Notice
from coolpanel.numerics.dual import Value, real, take, total
from coolpanel.numerics.smooth import soft_weights
from coolpanel.numerics.timeline import STOP
from coolpanel.properties import lag, library
from coolpanel.properties.lag import CoreSection
from coolpanel.properties.provenance import auditing, caution

_TIE = 1.0  # K: instants whose lags are this close share the furthest, so that it has no kink
_STILL_TO_FALL = 0.2  # of a wall's rise, with which a stop is taken to be over
_PARTS = ("front", "back", "web")
_STATES = {"": "now", "furthest_": "when the wall is coldest against it", "stop_": "then, for each instant"}
_FACES = {
    "front": field("K", 800.0, "temperature of the structure at the wall"),
    "back": field("K", 500.0, "temperature of its far side"),
}


class CoreWebs(Lag):
    """The webs' mean temperature follows that which their faces would give them."""

    settings = Lag.settings | {"material": library.inconel_718, "triangular": False}
    variables = Lag.variables | cells.SIZES | _FACES

    def lag(self, v: Inputs) -> tuple[Value, Value, Value]:
        core, metal = (
            CoreSection(v.height, v.web_spacing, v.face_thickness, v.web_thickness, self.triangular),
            self.material,
        )
        settled = core.settled_web_temperature(v.front, v.back)
        return settled, lag.web_time_constant(metal, core, settled), v.start


class _OfParts(OverInstants):
    once = tuple(f"furthest_{part}" for part in _PARTS)
    variables = {
        state + part: field("K", 600.0, f"temperature of the core's {part}, {when}")
        for state, when in _STATES.items()
        for part in _PARTS
    }


class FurthestLag(_OfParts, Piece):
    """At each station, the temperatures when the front is coldest against the back."""

    def equations(self, v: Inputs) -> Outputs:
        instants, places = self.timeline.count, self.stations.count
        by_place = np.arange(instants * places).reshape(instants, places).T.ravel()
        parts = [take(getattr(v, part), by_place) for part in _PARTS]
        weights = soft_weights(parts[1] - parts[0], _TIE, places)
        means = (total(weights * part, places) / total(weights, places) for part in parts)
        if auditing() and self.timeline.phase[-1] == STOP:
            self._check_stop(real(v.front).reshape(-1, instants, places))
        return dict(zip(self.once, means, strict=True))

    def _check_stop(self, front: np.ndarray) -> None:
        rise = abs(front - front[:, :1]).max(axis=(0, 2))
        left = float(rise[-1] / max(rise.max(), 1.0))
        text = (
            f"The flight ends with {100 * left:.0f} % of the wall's rise still to fall, so its core has yet to lag "
            "furthest. In place of cycle.stop, end the mission with a leg of cold gas."
        )
        caution(Notice(text, subject="cycle.stop", peak=left), left > _STILL_TO_FALL)


class AtEveryInstant(_OfParts, Piece):
    def equations(self, v: Inputs) -> Outputs:
        place = np.tile(np.arange(self.stations.count), self.timeline.count)
        return {f"stop_{part}": take(getattr(v, f"furthest_{part}"), place) for part in _PARTS}
