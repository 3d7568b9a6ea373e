"""The wiring of a case's sensors. They read the even wall, and nothing reads them."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial

import numpy as np

from coolpanel.catalogue import built_in
from coolpanel.errors import InputError
from coolpanel.groups.plan import Plan
from coolpanel.inputs.sections.sensors import Sensor
from coolpanel.numerics.grid import Grid
from coolpanel.properties.provenance import caution

Places = tuple[tuple[float, tuple[int, ...]], ...]
_OF_A_CHANNEL = (
    *("face_thickness", "height", "web_thickness", "tip"),
    *(f"{place}_temperature" for place in ("over_web", "root", "web", "tip")),
)
# For each conduction of a wall whose fins are too thin to hold a thermocouple: the thickness of its hot face.
_FACES = {"fin_conduction": "exchanger_face_thickness", "tube_conduction": "exchanger_tube_wall"}
_WITH_WEBS = ("channel_conduction", built_in("RoundConduction"), built_in("NoseConduction"))
_NO_DEPTH = "this concept's wall is not resolved through its thickness. Leave it out, for the hottest metal there"


def between(places: np.ndarray, place: float) -> Places:
    """The linear interpolation of a field at these places. Columns at one place, as in a fold, are averaged."""
    known, which = np.unique(places, return_inverse=True)
    weights = np.array([np.interp(place, known, unit) for unit in np.eye(len(known))]) / np.bincount(which)
    return tuple((float(weights[each]), (column,)) for column, each in enumerate(which) if weights[each])


def _numbered(sensors: Mapping[str, Sensor] | None) -> Iterable[tuple[str, str, Sensor]]:
    """With the prefix of each one's variables, since its name may be any text."""
    return ((name, f"sensor_{number}", each) for number, (name, each) in enumerate((sensors or {}).items(), 1))


def _add_reading(plan: Plan, name: str, own: str, sensor: Sensor, field: str, places: Places, **options: str) -> None:
    rename = {"field": field}
    plan.add(f"sensors.{own}", built_in("Reading"), own, rename, quantity=sensor.quantity, places=places, **options)
    plan.sensors[name] = f"{own}_reading"


def wire_wall(plan: Plan, sensors: Mapping[str, Sensor] | None, length: float) -> None:
    """Of a wall whose coolant is marched. Those of an edge lie on its stagnation line."""
    places = plan.stations.place[: plan.stations.counts.get("span")]
    for name, own, sensor in _numbered(sensors):
        field, at = sensor.quantity, between(places, sensor.position / length)
        if sensor.depth is not None:
            field = _add_depth(plan, name, own, sensor.depth, at)
        elif field == "heat_flux":
            plan.add(f"sensors.{own}_flux", built_in("GasFlux"), own)
            field = f"{own}_flux"
        _add_reading(plan, name, own, sensor, field, at)


def _add_depth(plan: Plan, name: str, own: str, depth: float, at: Places) -> str:
    conduction = next((step.component for step in plan.steps if step.slot == "conduction"), "")
    if has_webs := conduction in _WITH_WEBS:
        rename = {each: f"channels_{each}" for each in _OF_A_CHANNEL}
        layers = ["channels_face_thickness", "channels_height", "channels_face_thickness"]
        layers[2] = "channels_jacket_thickness" if conduction == built_in("RoundConduction") else layers[2]
    elif conduction in _FACES:
        rename, layers = {"face_thickness": _FACES[conduction]}, [_FACES[conduction]]
    else:
        raise InputError(f"sensors.{name}.depth: {_NO_DEPTH}.")
    rename |= {f"face_{node}": f"storage_face_{node}" for node in range(6)} | {"is_wet": "clock_is_wet"}
    plan.constants[f"{own}_depth"] = depth
    options = {"has_webs": has_webs, "in_time": plan.timeline is not None}
    plan.add(f"sensors.{own}_depth", built_in("BuriedTemperature"), own, rename, **options)
    plan.reviews.append(partial(_note_depth, name, depth, layers, at[0][1][0]))
    return f"{own}_temperature"


def _note_depth(name: str, depth: float, layers: list[str], station: int, get: Callable[[str], np.ndarray]) -> None:
    deepest = sum(get(layer)[0].take(station, mode="clip") for layer in layers)
    part = "wall" if len(layers) > 1 else "hot face"
    text = f"sensors.{name}.depth: {1e3 * depth:.3g} mm is below the {part}, so it reads at {1e3 * deepest:.3g} mm."
    caution(text, depth > 1.001 * deepest)


def wire_plate(plan: Plan, sensors: Mapping[str, Sensor] | None, length: float, grid: Grid) -> None:
    """Of a vascular plate: the hottest cell across it, and the mean of its vessels."""
    for name, own, sensor in _numbered(sensors):
        place, quantity = sensor.position / length, sensor.quantity
        if sensor.depth is not None:
            raise InputError(f"sensors.{name}.depth: {_NO_DEPTH}.")
        if quantity.startswith("coolant"):
            _add_reading(plan, name, own, sensor, quantity.replace("coolant", "vessel"), between(grid.place, place))
        elif quantity == "heat_flux":
            rename = {each: each for each in ("gas_coefficient", "film_temperature", "strip_temperature")}
            plan.add(f"sensors.{own}_flux", built_in("PlateFlux"), own, rename, stations=grid.centres)
            _add_reading(plan, name, own, sensor, f"{own}_flux", between(grid.centres.place, place), per="strip")
        else:
            strips = between(grid.centres.place, place)
            cells = tuple((weight, tuple(np.flatnonzero(grid.strip == strip).tolist())) for weight, (strip,) in strips)
            _add_reading(plan, name, own, sensor, "plate_temperature", cells, per="cell")
