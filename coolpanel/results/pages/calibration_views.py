"""Views of a calibration, for the terminal and the report."""

import numpy as np

from coolpanel.results.pages import svg
from coolpanel.results.record.figures import Record
from coolpanel.results.tables.display import Display, number, words
from coolpanel.results.tables.listing import Listing

_MOST_DOTS, _MOST_LINES = 150, 6


def _in_errors(found: Record, residuals: str, names: list[str]) -> float:
    """The root mean square."""
    ratios = np.array([found[residuals][x] for x in names], float) / np.array([found.errors[x] for x in names], float)
    return float(np.sqrt(np.mean(ratios[np.isfinite(ratios)] ** 2))) if np.isfinite(ratios).any() else np.nan


def headline(found: Record) -> str:
    before, after = (_in_errors(found, name, list(found.sensors)) for name in ("residuals_before", "residuals"))
    return f"The model was {before:.3g} sensor errors from the readings, and is now {after:.3g} (root mean square)."


def tables(found: Record, display: Display) -> list[Listing]:
    factors = [
        [
            key,
            number(x.value),
            number(x.deviation, 2),
            " to ".join(number(x.value + z * x.deviation) for z in (-1.96, 1.96)),
        ]
        for key, x in found.factors.items()
    ]
    keys = list(found.factors)
    pairs = [[a, b, f"{found.correlations[a][b]:+.3f}"] for i, a in enumerate(keys) for b in keys[i + 1 :]]
    sensors = []
    for name, sensor in found.sensors.items():
        known = [x for x in found.residuals[name] if x is not None]
        mean = display.text(np.mean(known), sensor.units, "difference") if known else ""
        misfits = (number(_in_errors(found, each, [name]), 3) for each in ("residuals_before", "residuals"))
        sensors.append([name, words(sensor.quantity), len(known), mean, *misfits])
    columns = ["sensor", "reads", "readings", "mean residual", "errors off before", "and after"]
    listings = [
        Listing("Factors", ["key", "factor", "deviation", "95 % interval"], factors),
        Listing("Correlations", ["key", "with", "correlation"], pairs),
        Listing("Residuals: the measured less the model", columns, sensors),
    ]
    return [each for each in listings if each.rows]


def _rows(found: Record, name: str, names: list[str]) -> np.ndarray:
    """As (sensors, rows). A model's reading is the measured less its residual."""
    measured = np.array([found.measured[each] for each in names], float)
    return measured if name == "measured" else measured - np.array([found[name][each] for each in names], float)


def _in_time(found: Record, names: list[str], label: str, display: Display) -> bytes:
    units, times = found.sensors[names[0]].units, np.array(found.times)
    model, measured = (display.value(_rows(found, each, names), units) for each in ("residuals", "measured"))

    def thinned(values: np.ndarray, most: int) -> tuple[np.ndarray, np.ndarray]:
        kept = np.flatnonzero(np.isfinite(values))
        kept = kept[:: -(-len(kept) // most) or 1]
        return times[kept], values[kept]

    lines = {name: thinned(x, 4 * _MOST_DOTS) for name, x in zip(names, model, strict=True)}
    dots = {name: thinned(x, _MOST_DOTS // len(names)) for name, x in zip(names, measured, strict=True)}
    return svg.chart("time, s", label, lines, dots=dots)


def _steady(found: Record, names: list[str], label: str, display: Display) -> bytes:
    """The model against the measured, which lie on the diagonal where they agree."""
    units = found.sensors[names[0]].units
    measured, before, after = (
        display.value(_rows(found, each, names), units).ravel()
        for each in ("measured", "residuals_before", "residuals")
    )
    every = np.r_[measured, before, after]
    ends, none = np.array([np.nanmin(every), np.nanmax(every)]), (np.zeros(0), np.zeros(0))
    dots = {"before the fit": (measured, before), "after it": (measured, after)}
    return svg.chart(
        f"measured {label}", "the model's", dict.fromkeys(dots, none) | {"agreement": (ends, ends)}, dots=dots
    )


def charts(found: Record, display: Display) -> list[tuple[str, bytes]]:
    """One for each quantity, with its caption."""
    by_quantity: dict[str, list[str]] = {}
    for name, sensor in found.sensors.items():
        if any(x is not None for x in found.measured[name]):
            by_quantity.setdefault(words(sensor.quantity), []).append(name)
    figures = []
    for quantity, names in by_quantity.items():
        label = f"{quantity}, {display.unit(found.sensors[names[0]].units)}"
        if "times" not in found:
            figures.append(
                (f"{quantity.capitalize()}: the model against the readings", _steady(found, names, label, display))
            )
        for first in range(0, len(names), _MOST_LINES) if "times" in found else ():
            shown = names[first : first + _MOST_LINES]
            caption = f"{quantity.capitalize()}: the fitted model, and the readings of {', '.join(shown)}"
            figures.append((caption, _in_time(found, shown, label, display)))
    return figures
