"""The core and the beams behind a wall through a whole flight, in the form that a start's and a stop's limits read.

Each instant takes the place of the start. The instant at which the structure is furthest the other way takes that of
the stop, so that every instant has its whole range of strain.
"""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from coolpanel.components.beams import i_beams
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.storage.instants import Lag, OverInstants
from coolpanel.components.stresses import cells
from coolpanel.components.variables import Variable, field
from coolpanel.numerics.dual import Value, real, take, total
from coolpanel.properties import lag, library
from coolpanel.properties.lag import BeamSection, CoreSection

_TIE = 1.0  # K: instants whose lags are this close share the furthest, so that it has no kink
_FACES = {
    "front": field("K", 800.0, "temperature of the structure at the wall"),
    "back": field("K", 500.0, "temperature of its far side"),
}
_BEAM = i_beams.SIZES | _FACES | {f"core_{name}": size for name, size in cells.SIZES.items()}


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


class BeamInTime(Piece):
    """A beam's two time constants as it is now, behind any core of the material `core`.

    The shape of its web's temperatures is that of a `ramp` so long.
    """

    settings = {"material": library.inconel_718, "core": None, "triangular": False, "ramp": 0.0}
    variables = _BEAM | {
        "start": Lag.variables["start"],
        "top_time": field("s", 10.0, "time constant of the top flange behind the wall"),
        "bottom_time": field("s", 900.0, "time constant of the bottom flange behind the top one"),
        "web_exponent": field("unitless", 3.0, "power of the height that the web's temperature follows"),
    }

    def equations(self, v: Inputs) -> Outputs:
        beam, seat = BeamSection(v.height, v.flange_width, v.flange_thickness, v.web_thickness), None
        if self.core:
            sizes = v.core_height, v.core_web_spacing, v.core_face_thickness, v.core_web_thickness
            seat = lag.seat_conductance(
                self.core, CoreSection(*sizes, self.triangular), v.flange_width, v.front, v.back
            )
        top, bottom = constants = lag.beam_time_constants(self.material, beam, (v.front + v.start) / 2, seat)
        return {"top_time": top, "bottom_time": bottom, "web_exponent": lag.web_exponent(beam, constants, self.ramp)}


class _OfParts(OverInstants):
    settings = OverInstants.settings | {"parts": ("front", "back")}

    @cached_property
    def once(self) -> tuple[str, ...]:  # type: ignore[override]
        return tuple(f"furthest_{part}" for part in self.parts)

    @cached_property
    def variables(self) -> Mapping[str, Variable]:  # type: ignore[override]
        states = {"": "now", "furthest_": "when the wall is coldest against it", "stop_": "then, for each instant"}
        return {
            state + part: field("K", 600.0, f"temperature of the structure's {part}, {when}")
            for state, when in states.items()
            for part in self.parts
        }


class FurthestLag(_OfParts, Piece):
    """At each station, the temperatures when the first of the `parts` is coldest against the second."""

    def equations(self, v: Inputs) -> Outputs:
        instants, places = self.timeline.count, self.stations.count
        by_place = np.arange(instants * places).reshape(instants, places).T.ravel()
        parts = [take(getattr(v, part), by_place) for part in self.parts]
        behind = (parts[1] - parts[0]) / _TIE
        weights = np.exp(behind - real(behind).reshape(-1, places, instants).max(axis=2).repeat(instants, axis=1))
        means = (total(weights * part, places) / total(weights, places) for part in parts)
        return dict(zip(self.once, means, strict=True))


class AtEveryInstant(_OfParts, Piece):
    def equations(self, v: Inputs) -> Outputs:
        place = np.tile(np.arange(self.stations.count), self.timeline.count)
        return {f"stop_{part}": take(getattr(v, f"furthest_{part}"), place) for part in self.parts}
