"""The tables [walls.NAME], and the lone panel that each of them stands for."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from pydantic import ConfigDict, create_model

from coolpanel import plugins
from coolpanel.components.names import variable_name
from coolpanel.errors import match, quote
from coolpanel.groups.concepts.engine.tables import position
from coolpanel.groups.parts import grading
from coolpanel.groups.parts.cooled import CooledPanel, Wall
from coolpanel.groups.plan import Plan
from coolpanel.inputs import keys
from coolpanel.inputs.schema import Causes
from coolpanel.inputs.table import BAD, Key, Reading, Table, rule, table
from coolpanel.numerics.stations import Stations

MAX_WALLS = 24
_OWN = {  # of the tables that the engine fills in, the keys that it leaves to each wall
    "panel": lambda name: name not in ("length", "width"),
    "coolant": lambda name: name in ("direction", "routing") or name.startswith(("heat_transfer_", "friction_")),
}
_THE_ENGINES = ("title", "concept", "load", "mission", "optimizer", "components", "uncertainty")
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
        return getattr(self, "from"), self.to  # type: ignore[attr-defined]


def _subset(schema: type[Table], names: Collection[str]) -> dict[str, Any]:
    return {name: (Any, key.field()) for name, key in schema.keys().items() if name in names}


@cache
def wall_schema(kind: type[CooledPanel]) -> type[Stretch]:
    """The concept's own keys, less those that the engine gives."""
    fields = {
        "from": (float, position("where the wall starts along the duct")),
        "to": (float, position("where it ends")),
        **_subset(kind, [name for name in kind.keys() if name not in _THE_ENGINES]),  # noqa: SIM118
    }
    for name, is_own in _OWN.items():
        whole = kind.keys()[name]
        assert whole.table
        part = create_model(name, __base__=Table, **_subset(whole.table, list(filter(is_own, whole.table.keys()))))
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


def walls() -> Any:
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

    description = "the walls: each has `from`, `to` and `concept`, and that concept's own tables"
    return Key(description, None, "[walls.NAME] tables", read, by_concept=_schema_for).field()


def _schema_for(kind: type) -> type[Stretch] | None:
    return wall_schema(kind) if issubclass(kind, CooledPanel) else None


def _clash(name: str, other: str) -> bool:
    return any(match(name, [other + word]) for word in ("", "_cold", "_cross", "_mean", "_peak", "_local"))


class InDuct:
    """Mixed into a concept, this leaves its loads and its coolant's supply to the engine. All else is the concept's."""

    _ends: tuple[float, float]
    _features: tuple[float, ...]  # places that must be stations, as shares of its length

    @property
    def is_fed(self) -> bool:
        return True

    @property
    def start(self) -> float:
        """Along the duct."""
        return self._ends[0]

    def stations(self, *arguments: Any) -> Stations:
        usual: Stations = super().stations(*arguments)  # type: ignore[misc]
        place, features = np.unique(usual.place), np.array(self._features)
        if features.size:
            is_apart = abs(place[:, None] - features).min(axis=1) > 0.3 * np.gradient(place)
            place = np.union1d([0.0, 1.0, *features], place[is_apart])
        place = place[:: -1 if usual.place[0] else 1]
        return replace(usual, place=np.r_[place, place[::-1]] if usual.passes > 1 else place)

    def wire_loads(self, plan: Plan) -> None:
        plan.constants["gas_side_given_flux"] = 0.0
        plan.graded.append("local_gas_pressure")

    def wire_flow(self, plan: Plan, wall: Wall) -> np.ndarray:
        return np.ones(plan.legs)

    def wire_flutter_flow(self, plan: Plan, name: str) -> bool:
        plan.aliases |= {f"{name}_{each}": f"edge_{each}" for each in ("dynamic_pressure", "mach")}
        return True

    def wire_thermal(self, plan: Plan, wall: Wall) -> None:
        super().wire_thermal(plan, wall)  # type: ignore[misc]
        heat = "coolpanel.components.hot_gas.lining:StripHeat"
        plan.add("strip_heat", heat, "", grading.on_mean_width(plan), leak=wall.leak)
        fluid = self.coolant.fluid  # type: ignore[attr-defined]
        plan.add("inlet_state", "coolpanel.components.coolant.circuit:EndTemperature", fluid=fluid)


@cache
def _in_duct(kind: type[CooledPanel]) -> Any:
    private = {"_ends": (0.0, 1.0), "_features": ()}
    return type(kind.__name__, (InDuct, kind), {"__module__": __name__, "__doc__": kind.__doc__, **private})


@cache
def _blank(schema: type[Table]) -> Table:
    """With every key at its default, and any that has none unreadable."""
    return schema.model_validate({}, context=Reading(None))  # type: ignore[arg-type]


def filled(schema: Any, values: Mapping[str, Any]) -> Any:
    """A table with those of these values, already read, for which it has a key."""
    known = {name: value for name, value in values.items() if name in schema.model_fields}
    return _blank(schema).model_copy(update=known)


def as_panel(
    wall: Stretch, shared: Mapping[str, Mapping[str, Any]], legs: Mapping[str, Mapping[str, Any]], features: np.ndarray
) -> Any:
    """The wall's concept, with the `shared` keys of its tables wherever it gives none itself.

    `legs` has the keys of each leg's load by the leg's name, which is "" without a mission.
    """
    kind = _in_duct(plugins.load("concepts", wall.concept))
    schemas, (start, end) = {name: key.table for name, key in kind.keys().items()}, wall.ends
    tables = {name: value for name, value in wall if name in kind.model_fields}
    for name, common in shared.items():
        own = tables[name]
        values = {**common, **{key: value for key, value in own if own.given(key) or key not in common}}
        tables[name] = filled(schemas[name], values)
        tables[name].model_fields_set.intersection_update({*common, *own.model_fields_set})
    tables["load"] = filled(schemas["load"], next(iter(legs.values())))
    tables["mission"] = None if "" in legs else {name: filled(schemas["mission"], leg) for name, leg in legs.items()}
    rest = {name: value for name, value in _blank(kind) if name not in tables}
    panel = kind.model_construct({*wall.model_fields_set, "load"} & set(tables), **tables, **rest)
    panel._ends, panel._features = wall.ends, tuple((features - start) / (end - start))
    return panel


def prefix(name: str) -> str:
    """Of a wall's variables."""
    return variable_name(f"walls.{name}.")
