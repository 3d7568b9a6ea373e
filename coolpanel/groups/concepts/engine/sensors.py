"""Which of an engine's walls each sensor is in."""

from typing import Any

from coolpanel.errors import match, quote, suggest
from coolpanel.inputs.sections.schema import Causes
from coolpanel.inputs.sections.sensors import Sensor


def _walls_of(case: Any, sensor: Sensor) -> list[str]:
    """Those that it could be in. An edge has it only if it says so, since its position is then along the span."""
    named, slack = sensor.wall and match(sensor.wall, case.stretches), case.gas_path.slack
    if named and named not in case.linings:
        return [named]
    ends = {name: wall.ends for name, wall in case.linings.items() if sensor.wall is None or name == named}
    return [name for name, (start, end) in ends.items() if start - slack <= sensor.position <= end + slack]


def mistakes(case: Any) -> Causes:
    for name, sensor in (case.sensors or {}).items():
        if sensor.wall is not None and not match(sensor.wall, case.stretches):
            yield f"sensors.{name}.wall", f"no wall is {quote(sensor.wall)}. {suggest(sensor.wall, case.stretches)}"
        elif not (found := _walls_of(case, sensor)):
            lined = ", ".join(f"{n} from {x.ends[0]:g} to {x.ends[1]:g} m" for n, x in case.linings.items())
            yield (
                f"sensors.{name}.position",
                f"{sensor.position:g} m is not on its wall. The duct has {lined or 'none'}",
            )
        elif len(found) > 1:
            yield f"sensors.{name}.wall", f"missing. {' and '.join(found)} meet here, so say which it is in"


def in_wall(case: Any, wall: str) -> dict[str, Sensor] | None:
    """Its sensors, as it would have them were it a lone panel."""
    found = {}
    for name, sensor in (case.sensors or {}).items():
        if _walls_of(case, sensor) == [wall]:
            start, end = case.linings[wall].ends if wall in case.linings else (0.0, float("inf"))
            position = min(max(sensor.position, start), end) - start
            found[name] = sensor.model_copy(update={"position": position, "wall": None})
    return found or None
