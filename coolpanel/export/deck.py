"""The shell model that `verify` runs, as a deck for CalculiX."""

from coolpanel.errors import InputError
from coolpanel.results.run import Run
from coolpanel.verification.shells import model, writer

_ABOUT = (
    "The load-bearing structure, as separate bodies side by side. Each has its own supports, and its share of the "
    "factored gas pressure in its worst leg. There is no thermal load or coolant pressure. An exchanger that is "
    "brazed to a panel is left out, so the panel's face bends more between its webs than the real one does."
)
_BLIND_SPOT = (
    "CalculiX gives the buckling factors nearest to 1, and none below a half. To find the least factor of a weak "
    "design, buckle it at a tenth of the load, and divide the factors by ten."
)


def deck(run: Run) -> str:
    """A static step and a buckling step at the factored load. A design that may be weak gets one more, at a tenth."""
    meshes = [mesh for member in model.members(run) for mesh in model.meshes(member)]
    if not meshes:
        raise InputError(
            f"{run.path}: this design has no structure under a gas pressure, so it has no shell model. "
            "That takes a concept with beams, and load.pressure."
        )
    is_sound = run.case.rules.later_limits and run.result is not None and run.result.status == "optimal"
    steps = {1.0: 10} if is_sound else {1.0: 10, 0.1: 4}
    return writer.write(meshes, [f"Title: {run.case.title}", _ABOUT, _BLIND_SPOT], buckling=steps)
