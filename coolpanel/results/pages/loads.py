"""Views of the loads along a duct. Each leg is a table of plain data in SI, as `coolpanel loads --json` prints it."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from coolpanel.plain_data import Json
from coolpanel.results.tables.display import Display, number, words
from coolpanel.results.tables.listing import Listing

Legs = Sequence[Json]

_SHOWN = {"pressure": "Pa", "heat_flux": "W/m**2", "gas_temperature": "K", "recovery_temperature": "K"}
_SHOWN |= {"mach": "", "oxygen": ""}
_ROWS, _MOST_IN_LEGEND = 15, 12


def _heading(name: str, unit: str, display: Display) -> str:
    return f"{words(name)}, {display.unit(unit)}" if unit else words(name)


def totals(legs: Legs, display: Display) -> Listing:
    rows = [("entry temperature", "temperature", "K"), ("entry pressure", "pressure", "Pa")]
    rows += [("entry velocity", "velocity", "m/s"), ("entry Mach number", "mach", "")]
    table = [[label, *(display.text(leg["entry"][key], unit) for leg in legs)] for label, key, unit in rows]
    for key, unit in (("wall_temperature", "K"), ("air_flow", "kg/s"), ("fuel_flow", "kg/s")):
        table.append([words(key), *(display.text(leg[key], unit, key) for leg in legs)])
    table.append(["heat load", *(display.text(leg["heat_load"], "W") for leg in legs)])
    if "thrust" in legs[0]:
        table[len(rows) + 1][0] = "air or oxygen flow"
        for key, unit in (("chamber_temperature", "K"), ("characteristic_velocity", "m/s"), ("thrust", "N")):
            table.append([words(key), *(display.text(leg[key], unit) for leg in legs)])
        return Listing("Loads", ["", *(leg["name"] for leg in legs)], table)
    table.append(["mode", *(leg["mode"] for leg in legs)])
    table.append(["shock train's length", *(display.text(leg["train_length"], "m") for leg in legs)])
    table += [["usage of unstart", *(number(leg["unstart"]) for leg in legs)]] if "unstart" in legs[0] else []
    return Listing("Loads", ["", *(leg["name"] for leg in legs)], table)


def along(leg: Json, display: Display) -> Listing:
    """At evenly spaced places."""
    places, shown = np.linspace(leg["position"][0], leg["position"][-1], _ROWS), {"position": "m"} | _SHOWN
    columns = [display.value(np.interp(places, leg["position"], leg[key]), unit) for key, unit in shown.items()]
    rows = [[number(value) for value in row] for row in zip(*columns, strict=True)]
    return Listing(f"Along the duct: {leg['name']}", [_heading(*each, display) for each in shown.items()], rows)


def plot(legs: Legs, title: str, display: Display, path: Path) -> None:
    from coolpanel.results.pages import plots

    with plots.figure(10, 6.5, layout="constrained") as picture:
        for axes, (key, unit) in zip(picture.subplots(3, 2, sharex=True).flat, _SHOWN.items(), strict=True):
            for leg in legs:
                axes.plot(display.value(leg["position"], "m"), display.value(leg[key], unit), label=f" {leg['name']}")
            axes.set_ylabel(_heading(key, unit, display))
            if unit != "K":
                axes.set_ylim(bottom=0)
            if axes.get_subplotspec().is_last_row():
                axes.set_xlabel(_heading("position", "m", display))
        if 1 < len(legs) <= _MOST_IN_LEGEND:
            picture.legend(*axes.get_legend_handles_labels(), loc="outside right upper")
        picture.suptitle(f"{title or 'Loads'}, with walls at {display.text(legs[0]['wall_temperature'], 'K')}")
        plots.save(picture, path)
