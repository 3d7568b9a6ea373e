"""What a finished engine adds to its result and its report."""

from collections.abc import Callable, Container, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from coolpanel.groups.concept import Values
from coolpanel.groups.concepts.engine.walls import Stretch, prefix
from coolpanel.groups.drawing import Drawing, Graph
from coolpanel.groups.lane import STREAK
from coolpanel.groups.parts import cracking
from coolpanel.plain_data import Json
from coolpanel.properties import shock_trains

if TYPE_CHECKING:
    from coolpanel.groups.assembly.model import Model
    from coolpanel.groups.concepts.engine.concept import Engine

_PROFILE = ("heat_flux", "coolant_temperature", "coolant_pressure", "metal_temperature", "surface_temperature")
_STREAK = f"{STREAK}_"
_ALONG = "along the duct"
_FLOWS = {"coolant_mass_flow": "kg/s", "inlet_temperature": "K", "outlet_pressure": "Pa", "area": "m**2"}


def _along(walls: Mapping[str, Stretch], get: Callable[[str], np.ndarray], name: str) -> list[tuple[Any, Any]]:
    """For each wall, in the gas's order: its stations' positions, and a variable there. Folded passes are averaged."""
    found = []
    for key, wall in sorted(walls.items(), key=lambda entry: entry[1].ends):
        distance, place = np.unique(get(f"{prefix(key)}distance"), return_inverse=True)
        found.append((wall.ends[0] + distance, np.bincount(place, get(prefix(key) + name)) / np.bincount(place)))
    return found


def profile(
    walls: Mapping[str, Stretch], get: Callable[[str], np.ndarray], streaked: Container[str] = ()
) -> dict[str, np.ndarray]:
    """`streaked` has the prefixes of the walls with a hot streak. In any other the streak is the even wall."""

    def in_streak(name: str) -> np.ndarray:
        wall = next(each for each in map(prefix, walls) if name.removeprefix(each) in (*_PROFILE, "distance"))
        return get(name if wall not in streaked or name.endswith("distance") else name.replace(wall, wall + _STREAK, 1))

    joined = {name: np.hstack(_along(walls, get, name)) for name in _PROFILE}
    joined |= {_STREAK + name: np.hstack(_along(walls, in_streak, name)) for name in _PROFILE if streaked}
    return {"position": joined["heat_flux"][0]} | {name: values for name, (_, values) in joined.items()}


def _rows(model: "Model", variable: str) -> np.ndarray:
    return model.value(variable).real.reshape(model.plan.points, -1)


def _leg_of(model: "Model") -> np.ndarray:
    """Each point's."""
    return model.plan.timeline.leg if model.plan.timeline else np.arange(model.plan.legs)


def add_modes(result: Json, model: "Model") -> None:
    """To each leg, or without a mission to the result. In time it is that of the leg's instant nearest to unstart."""
    for number, record in enumerate(result["legs"] or [result]):
        record["mode"] = "attached"
        if "unstart" in model.plan.limits and (is_own := _leg_of(model) == number).any():
            point = np.where(is_own, _rows(model, "unstart_usage")[:, 0], -1.0).argmax()
            record["mode"] = shock_trains.mode(*(_rows(model, x)[point, 0] for x in ("least_mach", "duct_separation")))


def _hottest(case: "Engine", model: "Model", own: str, start: float) -> Json:
    """A wall's hottest metal, with its place along the duct, its leg and its instant."""
    temperature, timeline = np.nan_to_num(_rows(model, f"{own}metal_temperature")), model.plan.timeline
    point, column = np.unravel_index(temperature.argmax(), temperature.shape)
    found = {
        "temperature": _rows(model, f"{own}peak_metal_temperature").max(),
        "position": start + _rows(model, f"{own}distance")[point, column],
    }
    found |= {"leg": list(case.mission)[_leg_of(model)[point]]} if case.mission else {}
    return found | ({"time": timeline.time[point]} if timeline else {})


def walls(case: "Engine", result: Json, model: "Model") -> Json:
    """Each wall's own part of the result, under a lone panel's names. Masses are per square metre of that wall."""
    found = {}
    for name, panel in case.wall_cases().items():
        plan, own, key = panel.plan(), prefix(name), f"walls.{name}."

        def by_leg(variable: str, own: str = own) -> np.ndarray:
            return _rows(model, own + variable).max(axis=1)

        heaviest, variables = by_leg("leg_panel_mass").argmax(), plan.outputs | {each: each for each in _FLOWS}
        variables |= {"conversion": "outlet_conversion"} if cracking.of(case) else {}
        names = {*plan.limits, *(lane.own(limit) for lane in plan.lanes for limit in plan.limits)}
        limits = [x for x in result["limits"] if x["name"].startswith(own) and x["name"].removeprefix(own) in names]
        for limit in (each for each in limits if "position" in each and name in case.linings):
            limit["position"] += panel.start
        found[name] = {
            **{key: x for key, x in case.stretches[name] if key in ("from", "to", "at")},
            "concept": panel.concept,
            "area": by_leg("area")[0],
            "mass": {
                "panel": by_leg("leg_panel_mass")[heaviest],
                "parts": {part: sum((by_leg(n)[heaviest] for n in names), 0.0) for part, names in plan.parts.items()},
            },
            "hottest": _hottest(case, model, own, panel.start)
            | ({} if name in case.linings else {"position": panel.start}),
            "design": {k.removeprefix(key): value for k, value in result["design"].items() if k.startswith(key)},
            "outputs": {output: plan.worst(output, by_leg(variable)) for output, variable in variables.items()}
            | {"heat_load": (by_leg("area") * by_leg("heat_from_duct")).max()},
            "limits": [limit | {"name": limit["name"].removeprefix(own)} for limit in limits],
        }
    return found


def graphs(case: "Engine", values: Values) -> list[Graph]:
    def get(name: str) -> np.ndarray:
        """A bare wall's surface is its metal, and a wall without a hot streak is even."""
        return values[name if name in values else name.replace("surface", "metal").replace(_STREAK, "")]

    def line(name: str) -> tuple[np.ndarray, np.ndarray]:
        """Broken between the walls."""
        x, y = np.hstack([np.c_[np.array(each), [np.nan, np.nan]] for each in _along(case.linings, get, name)])
        return x[:-1], y[:-1]

    def gas(name: str) -> tuple[np.ndarray, np.ndarray]:
        return values["duct_position"], values[f"duct_{name}"]

    if not case.linings:
        return [Graph("gas pressure", "Pa", _ALONG, {"": gas("pressure")})]
    temperatures = {place: line(f"{place}_temperature") for place in ("surface", "metal", "coolant")}
    if f"{_STREAK}peak_metal_temperature" in values:
        temperatures |= {f"{x}, hot streak": line(f"{_STREAK}{x}_temperature") for x in ("metal", "coolant")}
    pressures = {"": gas("pressure")}
    if "duct_wall_pressure" in values:
        pressures = {"mean": gas("pressure"), "on the walls": gas("wall_pressure")}
    cracked = (
        [Graph("conversion of the fuel", "", _ALONG, {"": line("coolant_conversion")})] if cracking.of(case) else []
    )
    return [
        Graph("gas pressure", "Pa", _ALONG, pressures),
        Graph("heat flux", "W/m**2", _ALONG, {"": line("heat_flux")}),
        Graph("wall and coolant temperature", "K", _ALONG, temperatures),
        Graph("coolant pressure", "Pa", _ALONG, {"": line("coolant_pressure")}),
        Graph("gas temperature", "K", _ALONG, {"static": gas("temperature"), "recovery": gas("recovery_temperature")}),
        Graph("Mach number", "", _ALONG, {"": gas("mach")}),
        *cracked,
    ]


def duct(case: "Engine", values: Values) -> Drawing:
    """From the side, to scale but for the walls' thickness."""
    x, half = values["duct_position"], values[f"duct_local_{case.duct.shape_key}"] / 2
    drawing = Drawing("The duct, from the side")
    thick = 0.012 * (x[-1] - x[0])
    drawing.shapes.append(("#fbe3d4", [*zip(x, half, strict=True), *zip(x[::-1], -half[::-1], strict=True)]))
    for number, (name, wall) in enumerate(sorted(case.linings.items(), key=lambda entry: entry[1].ends)):
        at = np.unique(np.clip(x, *wall.ends))
        inner = np.interp(at, x, half)
        for side in (1, -1):
            outline = zip(np.r_[at, at[::-1]], side * np.r_[inner, inner[::-1] + thick], strict=True)
            drawing.shapes.append((("metal", "structure")[number % 2], list(outline)))
        drawing.across(name, wall.ends[0], (-1) ** number * (inner[0] + thick), wall.ends[1] - wall.ends[0])
    for name in case.stretches.keys() - case.linings.keys():  # a strut stands across the duct, and a lip ahead of it
        place = max(case.stretches[name].ends[0], x[0] - thick)
        reach = np.interp(place, x, half)
        drawing.box(
            "metal", place - thick / 2, -reach - thick * (place < x[0]), thick, 2 * reach if place >= x[0] else thick
        )
        drawing.labels.append((name, (place, -half.max() - 7 * thick)))
    for place in case.gas_path.injectors[::2]:
        drawing.disc("#c0392b", place, 0.0, thick)
    drawing.up("entry", x[0], -half[0], 2 * half[0])
    drawing.up("exit", x[-1], -half[-1], 2 * half[-1])
    return drawing


def circuit(case: "Engine", values: Values) -> Drawing:
    """From the supply on the left to the injectors on the right, with each wall's share of the flow."""
    drawing, stages, pipe = Drawing("The coolant's circuit"), case.circuit.stages, 0.05
    for column, stage in enumerate(stages):
        rows = 0.8 * ((len(stage) - 1) / 2 - np.arange(len(stage)))
        for x in (2.0 * column + 0.15, 2.0 * column + 1.85):
            drawing.box("#1f6fb2", x - pipe / 2, rows[-1] - pipe / 2, pipe, rows[0] - rows[-1] + pipe)
        for x in (2.0 * column, 2.0 * column + 1.85):
            drawing.box("#1f6fb2", x, -pipe / 2, 0.15, pipe)
        for name, y in zip(stage, rows, strict=True):
            drawing.box("#1f6fb2", 2.0 * column + 0.15, y - pipe / 2, 1.7, pipe)
            drawing.box("coolant", 2.0 * column + 0.3, y - 0.3, 1.4, 0.6)
            share = values[f"{prefix(name)}coolant_mass_flow"] / values["coolant_mass_flow"]
            drawing.labels.append((f"{name}\n{100 * share:.0f} %", (2.0 * column + 1, y)))
    end = 2.0 * len(stages)
    drawing.shapes.append(("#1f6fb2", [(end, -0.12), (end + 0.2, 0.0), (end, 0.12)]))
    drawing.labels += [("supply", (-0.5, 0.0)), ("engine", (end + 0.7, 0.0))]
    return drawing
