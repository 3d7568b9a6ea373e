"""The shell model that `verify` runs, and a slice of each member in service, as a deck for CalculiX."""

from collections.abc import Iterator, Sequence

import numpy as np

from coolpanel.errors import InputError
from coolpanel.groups.in_service import Temperatures
from coolpanel.groups.load_path import Core, Member
from coolpanel.results.run import Run
from coolpanel.verification.shells import model, service_step, slices, writer
from coolpanel.verification.shells.bricks import Slice

_ABOUT = (
    "The load-bearing structure, as separate bodies of shells side by side. Each has its own supports, and its share "
    "of the factored gas pressure in its worst leg or at its worst instant. An exchanger that is brazed to a panel "
    "is left out of these, so the panel's face bends more between its webs than the real one does."
)
_IN_SERVICE = (
    "The last step, in service, loads other bodies, at negative y: slices in bricks, named ..._PASSAGES and "
    "..._SLICE. Each has the run's temperatures where its faces or flanges differ most, and the coolant's pressure "
    "there, unfactored. They take no gas pressure, whose stresses are those of the first step."
)
_BLIND_SPOT = (
    "CalculiX gives the buckling factors nearest to 1, and none below a half. To find the least factor of a weak "
    "design, buckle it at a tenth of the load, and divide the factors by ten."
)


def deck(run: Run) -> str:
    """A static step and a buckling step at the factored load, and then a static step in service.

    A design that may be weak gets one more buckling step, at a tenth. The temperatures come last, since CalculiX
    would carry them into the buckling factors.
    """
    histories = model.histories(run)
    meshes = [mesh for member in model.most_loaded(histories) for mesh in model.meshes(member)]
    if not meshes:
        raise InputError(
            f"{run.path}: this design has no structure under a gas pressure, so it has no shell model. "
            "That takes a concept with beams, and load.pressure."
        )
    is_sound = run.case.rules.later_limits and run.result is not None and run.result.status == "optimal"
    steps = {1.0: 10} if is_sound else {1.0: 10, 0.1: 4}
    bodies, step = service_step.write([body for history in histories for body in in_service(run, history)], meshes)
    notes = [f"Title: {run.case.title}", _ABOUT, _IN_SERVICE, _BLIND_SPOT]
    return writer.write(meshes, notes, buckling=steps, more_model=bodies, more_steps=step)


def in_service(run: Run, history: Sequence[Member]) -> Iterator[Slice]:
    """One member's passages and its dry structure, each in the leg or at the instant that is worst for it."""
    cooled = [(each, each.passages) for each in history if isinstance(each, Core) and each.passages]
    if cooled:
        point = int(np.argmax([passages.temperatures.difference for _, passages in cooled]))
        core, passages = cooled[point]
        yield slices.of_passages(core, passages, _when(run, point, passages.temperatures))
        if passages.kind == "own":
            return
    point = int(np.argmax([each.lag.difference if each.lag else each.temperature for each in history]))
    yield slices.of_structure(history[point], _when(run, point, history[point].lag))


def _when(run: Run, point: int, temperatures: Temperatures | None) -> str:
    if run.times is not None:
        return f", at {run.times[point]:.5g} s"
    state = f", in the {temperatures.state}" if temperatures and temperatures.state else ", when steady"
    return state + (f", in leg {point + 1}" if run.points > 1 else "")
