"""The legs of a mission."""

from functools import cache
from typing import Any

from pydantic import create_model

from coolpanel.errors import fold, match, quote
from coolpanel.inputs import keys
from coolpanel.inputs.files import references
from coolpanel.inputs.files.trajectory import read_legs
from coolpanel.inputs.sections.schema import Condition, Flow, MarchedPanel
from coolpanel.inputs.table import BAD, Key, KeyField, Reading, Table, if_a_table

MAX_LEGS = 1000
MAX_STATIONS_IN_ALL_LEGS = 10_000


class LegName(Table):
    name: str = keys.text("the leg's name")
    time: float | None = keys.quantity("s", "the instant that the leg stands for, for plots", None, least=-1e12)


@cache
def leg_schema(load: type[Condition], has_flow: bool) -> type[Condition]:
    bases: Any = (load, Flow, LegName) if has_flow else (load, LegName)
    return create_model("Leg", __base__=bases)


def _stations(document: object) -> int:
    """As a panel's or an engine's document gives them, before they are read."""

    def at(table: Any, key: str) -> Any:
        return table.get(match(key, table)) if isinstance(table, dict) else None

    if isinstance(walls := at(document, "walls"), dict):
        return sum(map(_stations, walls.values()))
    written = at(at(document, "panel"), "stations")
    return int(written) if str(written).isdecimal() else MarchedPanel.keys()["stations"].default


def _legs_that_fit(reading: Reading) -> int:
    assert reading.root
    case, document = reading.root
    panel = case.keys().get("panel")
    if "walls" not in case.keys() and not (panel and panel.table and "stations" in panel.table.keys()):  # noqa: SIM118
        return MAX_LEGS
    return max(2, min(MAX_LEGS, MAX_STATIONS_IN_ALL_LEGS // max(_stations(document), 1)))


def mission(load: type[Condition], has_flow: bool = True) -> KeyField:
    schema = leg_schema(load, has_flow)

    def read(raw: object, reading: Reading) -> dict[str, Condition]:
        is_file = isinstance(raw, dict) and match("file", raw)
        if is_file:
            raw = read_legs(raw, reading, schema, MAX_LEGS, _legs_that_fit(reading))
        if not isinstance(raw, list) or not raw or not all(isinstance(leg, dict) for leg in raw):
            raise ValueError('expected one or more [[mission]] tables, or { file = "trajectory.csv" }')
        if len(raw) > MAX_LEGS:
            raise ValueError(f"{len(raw)} legs are more than the limit of {MAX_LEGS}")
        legs: dict[str, Condition] = {}
        for number, leg in enumerate(raw, 1):
            name = str(next((value for key, value in leg.items() if fold(key) == "name"), number))
            mistakes = len(reading.mistakes)
            with reading.at(name):
                if name in legs:
                    raise ValueError(f"two legs are named {quote(name)}")
                legs[name] = schema.model_validate(leg, context=reading)
            if is_file and len(reading.mistakes) > mistakes:
                return BAD  # a wrong heading would be the same mistake in every row
        return legs

    json = if_a_table([*references.KEYS, "columns"])
    description = "the flight conditions that one panel must survive, each with the [load] keys that differ"
    return Key(description, None, "[[mission]] tables, or { file }", read, table=schema, json=json).field()
