"""Starter cases and the reference of keys, both written from the schemas."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any
from unicodedata import normalize

from coolpanel.inputs.table import REQUIRED, Key, Table
from coolpanel.plain_data import Document

_SPELT = str.maketrans({"°": "deg", "²": "^2", "³": "^3", "µ": "u", "×": "x", "–": "-", "−": "-", "’": "'"})


def toml(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{key} = {toml(each)}' for key, each in value.items())} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(toml, value))}]"
    return json.dumps(value, ensure_ascii=False)


def in_ascii(text: str) -> str:
    """The same case: within quotes by TOML's escapes, and in comments by plain spellings."""

    def plain(found: re.Match[str]) -> str:
        if found[0].startswith('"'):
            return re.sub(r"[^\x00-\x7f]", lambda sign: f"\\U{ord(sign[0]):08X}", found[0])
        return normalize("NFKD", found[0].translate(_SPELT)).encode("ascii", "ignore").decode()

    return re.sub(r'"(?:[^"\\\n]|\\.)*"|#.*', plain, text)


def starter(schema: type[Table], given: Document, path: str = "", active: bool = True) -> Iterator[str]:
    """The lines of a case: the given keys, and every other one as a comment with its default."""
    keys = schema.keys()
    for name, key in keys.items():
        if name in given and not key.table:
            yield f"{name} = {toml(given[name])}  # {key.description}"
        elif not key.table and name != "components":
            default = "..." if key.default is None or key.default is REQUIRED else toml(key.default)
            yield f"# {name} = {default}  # {key.description}"
    for name, key in keys.items():
        if name == "mission":
            yield from ("", f"# [[mission]]  # {key.description}", '# name = "cruise"')
        elif key.table:
            shown = active and (name in given or key.default is not None)
            yield from ("", f"{'' if shown else '# '}[{path}{name}]  # {key.description}")
            yield from starter(key.table, given.get(name, {}), f"{path}{name}.", shown)


def _flat(schema: type[Table], prefix: str = "") -> Iterator[tuple[str, Key]]:
    for name, key in schema.keys().items():
        yield prefix + name, key
        if key.table and name != "mission":
            yield from _flat(key.table, f"{prefix}{name}.")


def _default(key: Key) -> str:
    if key.default is REQUIRED:
        return "required"
    if isinstance(key.default, dict):
        return f"free, {key.default['min']} to {key.default['max']}" if key.default else ""
    return "" if key.default is None else f"`{toml(key.default)}`"


def reference(concepts: Mapping[str, type[Table]], variants: Mapping[str, type[Table]] | None = None) -> str:
    """Markdown: a section for each table, and a row for each key with the concepts that take it so.

    Of `variants`, which extend a concept, only the keys that they add are listed.
    """
    sections: dict[str, dict[tuple[str, str, str, str], list[str]]] = {}
    known = {name for schema in concepts.values() for name, _ in _flat(schema)}
    for concept, schema in {**concepts, **(variants or {})}.items():
        for name, key in _flat(schema):
            if concept not in concepts and name in known:
                continue
            section, _, own = name.rpartition(".")
            row = (f"`{own}`", key.description, key.form, _default(key))
            sections.setdefault(section, {}).setdefault(row, []).append(concept)
    lines = []
    for section, rows in sections.items():
        lines += ["", f"## {f'[{section}]' if section else 'Top level'}", ""]
        lines += ["| Key | Meaning | Form | Default | Concepts |", "|---|---|---|---|---|"]
        order = list(dict.fromkeys(row[0] for row in rows))
        for row, users in sorted(rows.items(), key=lambda item: order.index(item[0][0])):
            lines.append(f"| {' | '.join(row)} | {'all' if len(users) == len(concepts) else ', '.join(users)} |")
    return "\n".join(lines) + "\n"
