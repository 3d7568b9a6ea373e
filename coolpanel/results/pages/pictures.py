"""What the report draws of a run, each as its caption and its SVG."""

from itertools import groupby
from typing import Any

import numpy as np

from coolpanel.components.names import usage_of
from coolpanel.groups.drawing import Graph
from coolpanel.groups.lane import STREAK
from coolpanel.results.history import History
from coolpanel.results.pages import svg, time_chart
from coolpanel.results.result import Result
from coolpanel.results.run import Panel, Run
from coolpanel.results.tables import design, limits
from coolpanel.results.tables.display import LEAST_CONVERSION, Display, words

Figures = list[tuple[str, bytes]]

_CONVERSION = "conversion of the fuel"
# What to plot along the panel, by the names that pieces share. A concept that lacks one simply has no such line.
_ALONG = {
    "temperature": {
        "surface_temperature": "surface",
        "metal_temperature": "metal",
        "wetted_temperature": "wetted wall",
        "coolant_temperature": "coolant",
        "stream_temperature": "each stream",
        "cold_coolant_temperature": "cold structure",
    },
    "temperature: the hot streak beside the even wall": {
        "streak_metal_temperature": "metal in the streak",
        "streak_coolant_temperature": "coolant in the streak",
        "metal_temperature": "metal",
        "coolant_temperature": "coolant",
    },
    "coolant pressure": {"coolant_pressure": "hot wall", "cold_coolant_pressure": "cold structure"},
    "heat flux": {"heat_flux": "heat flux"},
    _CONVERSION: {"coolant_conversion": "even wall", "streak_coolant_conversion": "hot streak"},
    "film effectiveness": {"film_effectiveness": "film"},
}
_FLOWS = ("coolant_flow", "cooling_equivalence_ratio")
_IN_TIME = {
    "temperature": {
        "peak_metal_temperature": "metal",
        "outlet_temperature": "outlet",
        "back_temperature": "back",
        "peak_surface_temperature": "surface",
    },
    "heat": {"heat_from_gas": "from the gas", "heat_to_coolant": "to the coolant"},
    "coolant flow": {"coolant_flow": ""},
}
_SETTLED, _BRIEF = 0.95, 0.25  # shares of the rise, and of the flight
_WORST_USAGE = "Worst usage, of the limits that vary"
_MOST_LINES, _MOST_BARS, _MOST_MARKS = 5, 12, 9
_HIGHEST_USAGE = 3.0  # of the search's first guesses, which would flatten its end
_MOST_ITERATIONS = 40  # reading each of a long mission's would be most of the report's cost


def _caption(text: str, *names: str) -> str:
    return f"{text[:1].upper()}{text[1:]}: {', '.join(filter(None, names))}".removesuffix(": ")


def _label(name: str, units: str, display: Display) -> str:
    return f"{name}, {display.unit(units)}".rstrip(", ")


def _chart(graph: Graph, display: Display, level: float | None = None) -> bytes:
    lines = {label: (display.value(x, "m"), display.value(y, graph.units)) for label, (x, y) in graph.lines.items()}
    return svg.chart(
        _label(graph.distance, "m", display), _label(graph.name.partition(": ")[0], graph.units, display), lines, level
    )


def _fields(panel: Panel) -> dict[str, np.ndarray]:
    """The variables that have a value at each station."""
    shape = np.shape(panel.values.get("distance", 0.0))
    return {name: x for name, x in panel.values.items() if shape and np.shape(x) == shape}


def _own(result: Result, panel: Panel) -> Any:
    return result.walls[panel.name] if panel.name else result


def _graded(result: Result, panel: Panel) -> dict[str, str]:
    """The case key and the variable of each size that varies along the panel."""
    keys = [key for key, value in _own(result, panel).design.items() if design.is_graded(value)]
    names = {key: key.removeprefix(f"walls.{panel.name}.").replace(".", "_") for key in keys}
    return {key: name for key, name in names.items() if name in _fields(panel)}


def _varies(result: Result, panel: Panel) -> bool:
    return bool(_graded(result, panel)) or "wall_diameter" in panel.values


def _failure(result: Result, panel: Panel) -> Any:
    """The most broken of its limits that have a place, if any."""
    broken = [x for x in _own(result, panel).limits if (x.usage or 0) > limits.BROKEN and x.get("position") is not None]
    return max(broken, key=lambda limit: limit.usage, default=None) if "distance" in _fields(panel) else None


def _drawn_station(result: Result, panel: Panel) -> int:
    if failure := _failure(result, panel):
        start = 0.0 if panel.case.along == "along the span" else panel.start
        return int(np.argmin(abs(panel.values["distance"] + start - failure.position)))
    return int(np.argmax(panel.values["metal_temperature"]))


def _drawn_values(result: Result, panel: Panel) -> dict[str, Any]:
    """A concept draws one number for each size, so a graded panel is drawn where it fails, or else is hottest."""
    if not _varies(result, panel):
        return panel.values
    station = _drawn_station(result, panel)
    return panel.values | {name: x[station] for name, x in _fields(panel).items()}


def sections(result: Result, panel: Panel, display: Display) -> Figures:
    drawings = panel.case.draw(_drawn_values(result, panel))
    return [(_caption(each.title, panel.name), svg.section(each, display)) for each in drawings]


def place_of_sections(result: Result, panel: Panel, display: Display) -> list[str]:
    if not ((failure := _failure(result, panel)) or _varies(result, panel)):
        return []
    place = f"{display.text(panel.values['distance'][_drawn_station(result, panel)], 'm')} {panel.case.along}"
    of = f" of {panel.name}" * bool(panel.name)
    if failure:
        return [f"The section{of} is drawn where it fails, {place}: {words(failure.name)} is {failure.usage:.3g}."]
    return [f"The graded sizes{of} are drawn at the hottest metal, {place}."]


def sizes(result: Result, panel: Panel, display: Display) -> Figures:
    figures = []
    for key, name in _graded(result, panel).items():
        graph = Graph(key, "m", panel.case.along, {"": (panel.values["distance"], panel.values[name])})
        figures.append((_caption(words(name), panel.name), _chart(graph, display)))
    return figures


def profiles(run: Run, panel: Panel, leg: str) -> Figures:
    graphs, fields = [], _fields(panel if run.case.wall_names else run.panels(panel.values)[0])
    for title, labels in _ALONG.items():
        is_absent = next(iter(labels)).startswith(STREAK) and next(iter(labels)) not in fields
        is_absent |= title == _CONVERSION and all(np.max(fields.get(name, 0.0)) < LEAST_CONVERSION for name in labels)
        if not is_absent and (names := [name for name in labels if name in fields]):
            lines = {labels[name]: (fields["distance"], fields[name]) for name in names}
            graphs.append(Graph(title, run.recorder.units(names[0]), panel.case.along, lines))
    graphs += panel.case.graphs(panel.values)
    whose = "its" if leg else "the"
    instant = "" if run.times is None else f"at {panel.values['clock_time']:.4g} s, {whose} hottest instant"
    return [(_caption(graph.name, leg, instant), _chart(graph, run.display)) for graph in graphs]


def usages(result: Result, panel: Panel, display: Display) -> Figures:
    """Each limit that is checked station by station, the nearest first, in the strip where it is worse."""
    fields = _fields(panel)
    names = [limit.name for limit in limits.governing(_own(result, panel)) if usage_of(limit.name) in fields]
    figures = []
    for group in np.array_split(names, -(-len(names) // _MOST_LINES)) if names else []:
        worst = {name: fields[usage_of(name)] for name in group}
        lines = {words(name): (fields["distance"], x) for name, x in worst.items()}
        title = "Usage" if len(lines) > 1 else f"Usage of {words(group[0])}"
        over = "the worst of all legs" * (len(result.get("legs", [])) > 1)
        caption = _caption(title, panel.name, "the worst of all instants" if "timeline" in result else over)
        figures.append((caption, _chart(Graph("usage", "", panel.case.along, lines), display, level=1.0)))
    return figures


def _worst_usage(run: Run) -> np.ndarray | None:
    used = list(run.usages().values())
    varying = [x for x in used if np.ptp(x) > 1e-9] or used
    return np.max(varying, axis=0) if varying else None


def _bands(history: History, legs: list[str]) -> list[time_chart.Band]:
    """The legs, the ramps and the dry spells. A trajectory's rows are instants, so they have none of their own."""
    times, lit = history.times, np.diff(history.series("clock_lit"))
    leg, has_gas, is_wet = (history.series(f"clock_{name}")[1:] for name in ("leg", "has_gas", "is_wet"))

    def name(step: int) -> str:
        flown = "" if history.is_trajectory or not legs else legs[int(leg[step])]
        ramp = "purge" if not has_gas[step] else "start" if lit[step] > 0 else "stop" if lit[step] < 0 else ""
        return ", ".join(filter(None, (ramp or flown, "" if is_wet[step] else "dry")))

    runs = [(text, list(steps)) for text, steps in groupby(np.flatnonzero(np.diff(times)).tolist(), name)]
    return [time_chart.Band(text, times[steps[0]], times[steps[-1] + 1]) for text, steps in runs]


def _marks(result: Result) -> list[time_chart.Mark]:
    """The instant of each limit that binds or is broken, or else of the nearest."""
    timed = [limit for limit in limits.governing(result) if limit.get("time") is not None and limit.usage is not None]
    return [
        time_chart.Mark(f"{words(limit.name.removeprefix('walls_'))}, at {limit.time:.4g} s", limit.time, limit.usage)
        for limit in [limit for limit in timed if limits.binds(limit)][:_MOST_MARKS] or timed[:1]
    ]


def _close_ups(history: History, temperature: np.ndarray) -> dict[str, np.ndarray]:
    """The instants of a start and of a stop, where either is too short to be seen beside the whole flight."""
    times, moved = history.times - history.times[0], abs(temperature - temperature[0])
    settled = 2 * times[np.argmax(moved >= _SETTLED * moved.max())]
    lit = np.flatnonzero(history.series("clock_lit") * history.series("clock_has_gas") == 1)
    spans = {"the start, close up": times <= settled, "the stop, close up": times >= times[lit[-1]]}
    return {name: shown for name, shown in spans.items() if 0 < np.ptp(times[shown]) < _BRIEF * times[-1]}


def _in_time(run: Run, result: Result) -> Figures:
    history, display = History.of(run), run.display
    series = {name: np.array(values, float) for name, values in result.timeline.items()}
    backs = [history.wall(name).back_temperature for name in result.get("walls", [""])]
    series["back_temperature"] = np.hstack(backs).max(axis=1)
    series["outlet_temperature"][history.series("clock_is_wet") == 0] = np.nan  # nothing leaves a dry wall
    if np.allclose(series["peak_surface_temperature"], series["peak_metal_temperature"]):
        del series["peak_surface_temperature"]
    times, bands, figures = history.times, _bands(history, [leg.name for leg in result.get("legs", [])]), []
    for title, labels in _IN_TIME.items():
        units = result.units[next(iter(labels))]
        lines = {label: display.value(series[name], units) for name, label in labels.items() if name in series}
        spans = {"": np.ones(len(times), bool)}
        if title == "temperature":
            spans = {"the highest anywhere on the wall": spans[""]} | _close_ups(history, series["back_temperature"])
        for about, shown in spans.items():
            first, last = times[shown][[0, -1]]
            within = [band for band in bands if band.start < last and band.end > first]
            parts = {label: values[shown] for label, values in lines.items()}
            figures.append(
                (_caption(title, about), time_chart.chart(times[shown], _label(title, units, display), parts, within))
            )
    if (worst := _worst_usage(run)) is not None:
        figures.append((_WORST_USAGE, time_chart.chart(times, "usage", {"": worst}, bands, 1.0, _marks(result))))
    return figures


def _leg_bands(names: list[str], times: list[Any], is_trajectory: bool) -> list[time_chart.Band]:
    """A band for each leg, or for each run of a trajectory's rows that share the name of a phase."""
    if not is_trajectory:
        spans = zip(names, times[::2], times[1::2], strict=True)
        return [time_chart.Band(f"leg {name}" if name.isdecimal() else name, *ends) for name, *ends in spans]
    edges = np.r_[times[0], np.convolve(times, [0.5, 0.5], "valid"), times[-1]]
    runs = [(name, list(rows)) for name, rows in groupby(range(len(names)), lambda i: names[i].rstrip("0123456789 "))]
    return [time_chart.Band(name, edges[rows[0]], edges[rows[-1] + 1]) for name, rows in runs]


def mission(run: Run, result: Result) -> Figures:
    """Against time: a line through a trajectory's instants, or a step for each leg."""
    legs, display = result.get("legs", []), run.display
    if "timeline" in result:
        return _in_time(run, result)
    if len(legs) < 2:
        return []
    times = [getattr(leg, "time", None) for leg in run.case.legs.values()]
    steps = 2 if None in times else 1
    if steps == 2:
        times = np.repeat(np.cumsum([0, *(leg.duration for leg in run.case.legs.values())]), 2)[1:-1].tolist()

    bands = _leg_bands([leg.name for leg in legs], times, steps == 1)

    def chart(label: str, lines: dict[str, Any], level: float | None = None) -> bytes:
        return time_chart.chart(
            np.array(times), label, {n: np.repeat(y, steps) for n, y in lines.items()}, bands, level
        )

    figures = []
    temperatures = [name for name in legs[0].outputs if name.startswith("peak_") and name.endswith("temperature")]
    for title, names in (*((words(name), [name]) for name in _FLOWS), ("peak temperature", temperatures)):
        if names and names[0] in legs[0].outputs:
            units = result.units[names[0]]
            series = {name: np.array([leg.outputs[name] for leg in legs], float) for name in names}
            lines = {words(name).split()[1]: display.value(x, units) for name, x in series.items()}
            figures.append((_caption(title), chart(_label(title, units, display), lines)))
    if (worst := _worst_usage(run)) is not None:
        figures.append((_WORST_USAGE, chart("usage", {"": worst}, 1.0)))
    return figures


def sensitivities(result: Result) -> Figures:
    strongest = dict(design.sensitivities(result)[:_MOST_BARS])
    label = f"per cent of {words(result.get('objective', {}).get('name', ''))}, for one per cent more"
    return [("The numbers of the case that move the optimum most", svg.bars(label, strongest))] if strongest else []


def convergence(run: Run) -> Figures:
    if len(run.recorder) < 3:
        return []
    history = run.history(_MOST_ITERATIONS)
    steps, objective, worst = np.array([row[:3] for row in history.rows], dtype=float).T
    label, highest = history.columns[1].replace(" [", ", ").rstrip("]"), max(_HIGHEST_USAGE, 1.5 * worst[-1])
    usage = "usage" + f", cut off at {highest:.3g}" * bool((worst > highest).any())
    return [
        ("Objective", svg.chart("iteration", label, {"": (steps, objective)})),
        ("Worst limit", svg.chart("iteration", usage, {"": (steps, worst.clip(max=highest))}, 1.0)),
    ]
