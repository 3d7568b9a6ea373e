"""The tables [walls.NAME], and the lone panel that each of them stands for."""

import re
from collections.abc import Callable, Collection, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ConfigDict, create_model

from coolpanel import plugins
from coolpanel.components.names import variable_name
from coolpanel.errors import InputError, match, quote
from coolpanel.groups.concepts.channel import Channel
from coolpanel.groups.concepts.edge import Edge
from coolpanel.groups.concepts.engine import edges
from coolpanel.groups.concepts.engine.ports import CircuitSupply, DuctLoads
from coolpanel.groups.concepts.engine.tables import position
from coolpanel.groups.concepts.round_channel import RoundChannel
from coolpanel.groups.parts.cooled import CooledPanel
from coolpanel.inputs import keys
from coolpanel.inputs.sections.schema import Causes
from coolpanel.inputs.table import BAD, AlreadyRead, Key, KeyField, Reading, Table, rule, table
from coolpanel.numerics.timeline import Timeline

MAX_WALLS = 24
_OWN = {  # of the tables that the engine fills in, the keys that it leaves to each wall
    "panel": lambda name: name not in ("length", "width"),
    "coolant": lambda name: (
        name in ("direction", "routing", "orifice") or name.startswith(("heat_transfer_", "friction_"))
    ),
}
_THE_ENGINES = "title concept load load_source mission cycle optimizer components uncertainty sensors".split()
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_ -]{0,39}")
_TAKEN = ("name", "options", "comm", "cite", "setup", "configure", "connect", "initialize", "promotes", "cleanup")


class Stretch(Table):
    """What a wall has beyond its concept's tables. `from` is added by `wall_schema`, being a keyword."""

    concept: str = keys.plugin("concepts", "the kind of panel")
    share: keys.Size = keys.size(
        "in parallel: its share of the flow that the walls listed before it leave", 0.02, 0.5, 0.98, "", most=0.999
    )

    @rule
    def film_meets_the_ducts_gas(self) -> Causes:
        if (film := getattr(self, "film", None)) is not None and film.given("gas"):
            yield "film.gas", "not used, since the duct gives the gas"

    @property
    def ends(self) -> tuple[float, float]:
        if edges.is_edge(self):
            return edges.ends(self)
        return getattr(self, "from"), self.to  # type: ignore[attr-defined]


def _subset(schema: type[Table], names: Collection[str]) -> dict[str, Any]:
    return {name: (Any, key.field()) for name, key in schema.keys().items() if name in names}


@cache
def wall_schema(kind: type[CooledPanel]) -> type[Stretch]:
    """The concept's own keys, less those that the engine gives. A channel has those of a round wall too."""
    kind = RoundChannel if kind is Channel else kind
    places = {
        "from": (float, position("where the wall starts along the duct")),
        "to": (float, position("where it ends")),
    }
    fields = {
        **(edges.own_fields() if issubclass(kind, Edge) else places),
        **_subset(kind, [name for name in kind.keys() if name not in _THE_ENGINES]),  # noqa: SIM118
    }
    for name, is_own in _OWN.items():
        whole = kind.keys()[name]
        assert whole.table
        own = _subset(whole.table, list(filter(is_own, whole.table.keys())))
        own |= {"length": (Any, edges.span())} if name == "panel" and issubclass(kind, Edge) else {}
        part = create_model(name, __base__=Table, **own)
        fields[name] = Any, table(part, whole.description, {})
    return create_model(f"{kind.__name__}Wall", __base__=Stretch, **fields)


class Walls(Table):
    """Each wall's table under its name."""

    model_config = ConfigDict(extra="allow")

    def replace(self, key: str, value: object) -> Any:
        name, _, rest = key.partition(".")
        return self.model_copy(update={name: dict(iter(self))[name].replace(rest, value)})


def _read_wall(raw: object, reading: Reading) -> Stretch:
    if not isinstance(raw, dict):
        raise ValueError(f"expected a table, [{'.'.join(reading.path)}], not {quote(raw)}")
    kind = None
    with reading.at("concept"):
        if (name := raw.get(match("concept", raw) or "")) is None or isinstance(name, list):
            raise ValueError('give one kind of panel for this wall, such as "bonded" or "channel"')
        found = plugins.load("concepts", str(name))
        if not (isinstance(found, type) and issubclass(found, CooledPanel)):
            raise ValueError(f"{quote(name)} has no coolant that is marched along it, so it cannot be an engine's wall")
        kind = found
    for written in [key for key in raw if match(key, _THE_ENGINES) not in (None, "concept")]:
        with reading.at(written):
            raw = {key: value for key, value in raw.items() if key != written}
            raise ValueError("the engine gives this to all its walls, so a wall has none of its own")
    return wall_schema(kind).model_validate(raw, context=reading) if kind else BAD


def walls() -> KeyField:
    def read(raw: object, reading: Reading) -> Walls:
        if not isinstance(raw, dict) or not 1 <= len(raw) <= MAX_WALLS:
            raise ValueError(f"expected from 1 to {MAX_WALLS} tables, such as [walls.combustor]")
        found: dict[str, Any] = {}
        for name, entry in raw.items():
            with reading.at(name):
                if not _NAME.fullmatch(name) or name in _TAKEN or name in dir(Walls):
                    raise ValueError("choose another name: a plain one, of letters and digits, such as nozzle")
                if clash := next((other for other in found if _clash(name, other) or _clash(other, name)), None):
                    raise ValueError(f"this name is too like {quote(clash)}: their variables would share names")
                found[name] = _read_wall(entry, reading)
        is_whole = len(found) == len(raw) and all(wall is not BAD for wall in found.values())
        return Walls.model_construct(**found) if is_whole else BAD

    description = "the walls: each has `concept`, `from` and `to` or for an edge `at`, and that concept's own tables"
    return Key(description, None, "[walls.NAME] tables", read, by_concept=_schema_for).field()


def _schema_for(kind: type) -> type[Stretch] | None:
    return wall_schema(kind) if issubclass(kind, CooledPanel) else None


def _clash(name: str, other: str) -> bool:
    return any(
        match(name, [other + word])
        for word in ("", "_cold", "_cross", "_mean", "_peak", "_local", "_streak", "_low_flow")
    )


def _as_read(values: Mapping[str, object], schema: type[Table] | None) -> dict[str, AlreadyRead]:
    return {name: AlreadyRead(value) for name, value in values.items() if schema and name in schema.model_fields}


def filled(schema: type[Table], values: Mapping[str, object]) -> Table:
    """A table with those of these values, already read, for which it has a key."""
    return schema.model_validate(_as_read(values, schema), context=Reading(Path()))


def as_panel(
    wall: Stretch,
    shared: Mapping[str, Mapping[str, object]],
    legs: Mapping[str, Mapping[str, object]],
    features: np.ndarray,
    name: str = "wall",
    opening: float = 0.0,
    instants: Callable[[], Timeline | None] = lambda: None,
    supply: CircuitSupply | None = None,
    is_round: bool = False,
) -> CooledPanel:
    """The wall's concept between the engine's ports, with the `shared` keys of its tables where it gives none.

    `legs` has the keys of each leg's load by the leg's name, which is "" without a mission.
    """
    kind, (start, end) = plugins.load("concepts", wall.concept), wall.ends
    kind = RoundChannel if is_round and kind is Channel else kind
    schemas: dict[str, Any] = {table: key.table for table, key in kind.keys().items()}
    document: dict[str, object] = {**_as_read({key: x for key, x in wall if wall.given(key)}, kind)}
    for table_name, common in shared.items():
        own = {key: x for key, x in part if part.given(key)} if (part := getattr(wall, table_name, None)) else {}
        document[table_name] = _as_read({**common, **own}, schemas[table_name])
    document["load"] = _as_read(next(iter(legs.values())), schemas["load"])
    if "" not in legs:
        document["mission"] = AlreadyRead(
            {leg: filled(schemas["mission"], {"name": leg, **load}) for leg, load in legs.items()}
        )
    reading = Reading(Path(), path=["walls", name])
    panel = kind.model_validate(document, context=reading)
    if reading.mistakes:
        raise InputError(*reading.mistakes)
    source = DuctLoads((features - start) / (end - start), start, opening, instants)
    return panel.connected(source, supply or CircuitSupply(panel.coolant.fluid))


def prefix(name: str) -> str:
    """Of a wall's variables."""
    return variable_name(f"walls.{name}.")
