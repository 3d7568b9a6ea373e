"""An engine's own tables: the mode of each leg, and where each wall is hottest."""

from itertools import groupby

from coolpanel.results.record.figures import Record, ResultRecord
from coolpanel.results.tables import design
from coolpanel.results.tables.display import Display, number
from coolpanel.results.tables.listing import Listing

_MOST_LEGS_LISTED = 8
_OF_A_LEG = {  # each output's heading, and which of several legs' values stands for them
    "train_length": ("shock train", max),
    "least_mach": ("least Mach number", min),
    "cooling_equivalence_ratio": ("cooling equivalence ratio", max),
    "conversion": ("fuel's conversion", max),
    "heat_sink": ("fuel's heat sink", max),
}
_OF_A_CHAMBER = {
    "chamber_temperature": ("temperature", max),
    "characteristic_velocity": ("c*", max),
    "thrust": ("ideal thrust in a vacuum", max),
    "coolant_mass_flow": ("coolant", max),
    "outlet_temperature": ("its outlet", max),
    "conversion": _OF_A_LEG["conversion"],
}


def _runs(result: ResultRecord) -> dict[str, list[Record]]:
    """Each leg by its name. In a long mission, neighbours of one mode stand together."""
    legs = [leg for leg in result.get("legs") or [Record(result, name="flight")] if "mode" in leg]
    if len(legs) <= _MOST_LEGS_LISTED:
        return {leg.name: [leg] for leg in legs}
    runs = [list(run) for _, run in groupby(legs, lambda leg: leg.mode)]
    return {" to ".join(dict.fromkeys([run[0].name, run[-1].name])): run for run in runs}


def modes(result: ResultRecord) -> list[str]:
    """In words, unless the flow is attached throughout."""
    runs = _runs(result)
    is_plain = all(run[0].mode == "attached" for run in runs.values())
    return [] if is_plain else [f"{run[0].mode} in {'leg ' * name[0].isdigit()}{name}" for name, run in runs.items()]


def legs(result: ResultRecord, display: Display) -> Listing:
    is_chamber = "thrust" in result.outputs
    shown = {name: how for name, how in (_OF_A_CHAMBER if is_chamber else _OF_A_LEG).items() if name in result.outputs}

    def text(run: list[Record], name: str) -> str:
        known = [leg.outputs[name] for leg in run if leg.outputs[name] is not None]
        return display.text(shown[name][1](known, default=None), result.units[name], name)

    rows = [[label, run[0].mode, *(text(run, name) for name in shown)] for label, run in _runs(result).items()]
    headings = [heading for heading, _ in shown.values()]
    if is_chamber:
        return Listing("The chamber and its coolant", ["leg", *headings], [[label, *rest] for label, _, *rest in rows])
    return Listing("The duct and the fuel", ["leg", "mode", *headings], rows)


def walls(result: ResultRecord, display: Display) -> Listing:
    """The brief table of the walls, with each one's area, its hottest metal and the fuel that leaves it."""
    brief, every = design.walls(result, display), list(result.get("walls", {}).values())
    if not (every and all("hottest" in wall for wall in every)):  # an older run has none
        return brief
    added = {
        display.unit("m**2", "wetted_area"): [number(display.value(x.area, "m**2", "wetted_area")) for x in every],
        "peak metal": [display.text(x.hottest.temperature, "K") for x in every],
        "at": [display.text(x.hottest.position, "m") for x in every],
    }
    if "leg" in every[0].hottest:
        added["in leg"] = [x.hottest.leg for x in every]
    if "time" in every[0].hottest:
        added["when"] = [display.text(x.hottest.time, "s") for x in every]
    if "conversion" in every[0].outputs:
        added["conversion at outlet"] = [number(x.outputs.conversion, 3) for x in every]
    table = [[heading, *cells] for heading, cells in added.items()]
    header, *rows = (
        [name, area, per_area, whole, *rest, *limit]
        for (name, per_area, whole, *limit), area, *rest in zip([brief.columns, *brief.rows], *table, strict=True)
    )
    return Listing(brief.title, header, rows)
