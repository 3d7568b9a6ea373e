"""The JSON Schema of case files, for editors. It is strict about keys, and about a value where its form is plain."""

import re
from collections.abc import Mapping

from coolpanel.inputs.table import REQUIRED, Key, Table, if_a_table
from coolpanel.plain_data import Json
from coolpanel.properties import materials


def json_schema(concepts: Mapping[str, type[Table]]) -> Json:
    writer = _Writer(concepts)
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "A coolpanel case",
        **writer.by_concept(concepts),
        "definitions": writer.definitions,
    }


class _Writer:
    def __init__(self, concepts: Mapping[str, type[Table]]) -> None:
        self.concepts = concepts
        self.definitions: Json = {"material": if_a_table(["base", "name", *materials.UNITS, *materials.TRAITS])}
        self.names: dict[type[Table], str] = {}

    def by_concept(self, schemas: Mapping[str, type[Table]]) -> Json:
        """A table whose own `concept` says which keys it has."""
        return {
            "type": "object",
            "required": ["concept"],
            "properties": {"concept": {"description": "the kind of panel", "enum": list(schemas)}},
            "allOf": [
                {
                    "if": {"required": ["concept"], "properties": {"concept": {"const": name}}},
                    "then": self.table(schema),
                }
                for name, schema in schemas.items()
            ],
        }

    def table(self, schema: type[Table]) -> Json:
        if schema not in self.names:
            name = self.names[schema] = re.sub(r"\W", "", f"{schema.__name__}_{len(self.names)}")
            keys = schema.keys()
            self.definitions[name] = _closed({each: self.key(key, schema) for each, key in keys.items()})
            if required := [each for each, key in keys.items() if key.default is REQUIRED]:
                self.definitions[name]["required"] = required
        return {"$ref": f"#/definitions/{self.names[schema]}"}

    def key(self, key: Key, owner: type[Table]) -> Json:
        described: Json = {"description": f"{key.description} ({key.form})"}
        if key.default is not REQUIRED and isinstance(key.default, str | int | float | list):
            described["default"] = key.default
        if key.by_concept:
            found = {name: schema for name, kind in self.concepts.items() if (schema := key.by_concept(kind))}
            return described | {"type": "object", "additionalProperties": self.by_concept(found)}
        if key.table and key.json:  # a list of such tables, or else a file
            either = {"type": ["array", "object"], "items": self.leg(key.table, owner)}
            return described | dict(key.json) | either
        return described | ({"allOf": [self.table(key.table)]} if key.table else dict(key.json))

    def leg(self, schema: type[Table], case: type[Table]) -> Json:
        """A leg that draws its keys from several of the case's tables may also write them under those tables' names."""
        drawn = {name: key.table for name, key in case.keys().items() if key.table in schema.__mro__[1:]}
        nested = {name: self.table(table) for name, table in drawn.items() if table and len(drawn) > 1}
        return _closed(nested | {name: self.key(key, schema) for name, key in schema.keys().items()})


def _closed(properties: Json) -> Json:
    return {"type": "object", "properties": properties, "additionalProperties": False}
