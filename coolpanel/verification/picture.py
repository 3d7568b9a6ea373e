"""verify.png: the fields of the hottest wall's section and, for a run in time, both models' histories."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import FigureBase
from matplotlib.ticker import MaxNLocator

from coolpanel.results.pages import plots
from coolpanel.results.tables.display import Display, words
from coolpanel.verification.in_time import Trace
from coolpanel.verification.sections import Solution

_HEIGHT, _OF_HISTORIES = 5.0, (10.0, 3.6)  # inches


def _fields(picture: FigureBase, solutions: Sequence[Solution], display: Display) -> None:
    # Each scale stops just past what is compared: a coating is far hotter, and the corners' stress is singular.
    fields: list[tuple] = [
        (solutions[0], solutions[0].temperature, solutions[0].peak_metal_temperature, "temperature", "K", "inferno")
    ]
    fields += [
        (each, each.von_mises, max(each.stresses.values()), "von Mises stress", "Pa", "viridis")
        for each in solutions[1:]
    ]
    for axes, (solution, values, most, name, units, colours) in zip(
        np.atleast_1d(picture.subplots(1, len(fields))), fields, strict=True
    ):
        shown = display.value(values, units)
        levels = MaxNLocator(20).tick_values(shown.min(), display.value(most, units))
        contours = axes.tricontourf(
            *display.value(solution.points, "m"), solution.triangles, shown, levels, cmap=colours, extend="max"
        )
        axes.set(aspect="equal", xlabel=display.unit("m"), ylabel=display.unit("m"))
        picture.colorbar(contours, ax=axes, label=f"{name}, {display.unit(units)}")


def _histories(picture: FigureBase, traces: Sequence[Trace], display: Display) -> None:
    both, errors = picture.subplots(1, 2)
    for trace, colour in zip((each for each in traces if each.units == "K"), plots.COLOURS, strict=False):
        label = words(trace.quantity).removesuffix(" temperature")
        both.plot(trace.time, display.value(trace.finite_element, "K"), color=colour, label=label)
        both.plot(trace.time, display.value(trace.fast, "K"), ".", color=colour, markersize=4)
        errors.plot(trace.time, 100 * trace.errors, color=colour)
    both.set(xlabel="time, s", ylabel=f"temperature, {display.unit('K')}")
    both.set_title("Finite elements (lines) and the fast model (dots)", fontsize=9)
    errors.axhline(0, color=plots.INK, linewidth=0.6)
    errors.set(xlabel="time, s", ylabel="the fast model's error, % of the rise")
    picture.legend(loc="outside lower center", ncols=len(traces))


def draw(solutions: Sequence[Solution], traces: Sequence[Trace], display: Display, path: Path) -> None:
    x, y = solutions[0].points
    width = len(solutions) * float(np.clip(1.8 + 4.2 * np.ptp(x) / np.ptp(y), 3.2, 9))
    least, below = _OF_HISTORIES if traces else (0.0, 0.0)
    with plots.figure(max(width, least), _HEIGHT + below, layout="constrained") as picture:
        if traces:
            above, beneath = np.asarray(picture.subfigures(2, height_ratios=[_HEIGHT, below]))
            _histories(beneath, traces, display)
        _fields(above if traces else picture, solutions, display)
        plots.save(picture, path)
