"""Which column of a trajectory gives which key of a leg."""

import json
import re
from collections.abc import Mapping

from coolpanel.errors import fold, match, quote, suggest
from coolpanel.inputs.files import axes, keyed, vocabulary
from coolpanel.inputs.files.columns import Column
from coolpanel.inputs.files.keyed import Header, Keyed
from coolpanel.inputs.files.sheets import Sheet
from coolpanel.inputs.table import Key, Table

_DOTTED = re.compile(r"[A-Za-z][\w -]*(\.[A-Za-z][\w -]*)+")
_OFFERED = ("time", "mach", "altitude", "heat_flux", "heat_transfer_coefficient")


def flat_keys(schema: type[Table], prefix: str = "") -> dict[str, Key]:
    found: dict[str, Key] = {}
    for name, key in schema.keys().items():
        found |= flat_keys(key.table, f"{prefix}{name}.") if key.table else {prefix + name: key}
    return found


def homes(case: type[Table], leg: type[Table]) -> dict[str, str]:
    """A leg's key for each heading that means it: `load.pressure`, or `pressure` alone."""
    everywhere = {name: key for name, key in flat_keys(case).items() if not name.startswith("mission.")}
    found: dict[str, str] = {}
    for path, key in flat_keys(leg).items():
        names = [name for name in everywhere if name.partition(".")[2] == path]
        # Both [load] and [coolant] have a heat_transfer_coefficient, and a leg's is only one of them.
        same = [name for name in names if everywhere[name].description == key.description]
        found |= dict.fromkeys([*(same or names * (len(names) == 1)), path], path)
    return found


def _offer(header: Header, home_of: Mapping[str, str], kinds: Mapping[str, Key]) -> str:
    """A `columns` table for the user to check and paste."""
    offered = {home_of[key]: column for column in header.columns if (key := match(column.name, home_of))}
    for name in _OFFERED:
        path = max((path for path in kinds if path.rpartition(".")[2] == name), key=len, default=None)
        if path is None or path in offered or (name == "time" and "duration" in offered):
            continue
        named = [column for column in header.columns if vocabulary.names(column, name, kinds[path].unit)]
        if likely := [column for column in named if column.unit(kinds[path].unit) is not None] or named:
            offered = {key: column for key, column in offered.items() if column is not likely[0]} | {path: likely[0]}
    entries = []
    for path, column in sorted((offered or {"time": header.columns[0]}).items(), key=lambda entry: entry[1].number):
        unit, is_unique = kinds[path].unit, [each.title for each in header.columns].count(column.title) == 1
        key = f"{path} [{unit.replace('**', '^')}]" if unit and column.unit(unit) is None else path
        wanted = column.title if column.title and is_unique else column.number
        entries.append(f"{key if key.isidentifier() else json.dumps(key)} = {json.dumps(wanted, ensure_ascii=False)}")
    return f"Name the columns to read, and the rest are skipped: columns = {{ {', '.join(entries)} }}"


def _by_heading(header: Header, home_of: Mapping[str, str], kinds: Mapping[str, Key]) -> dict[str, Column]:
    def is_key(name: str) -> bool:
        return bool(match(name, home_of))

    if not any(column.title for column in header.columns):
        raise ValueError(f"its columns have no headings. {_offer(header, home_of, kinds)}")
    for column in (each for each in header.columns if each.title and not (is_key(each.name) or keyed.is_remarks(each))):
        name = column.name or column.title
        if _DOTTED.fullmatch(name):
            cause = f"is not a key that a leg can change. {suggest(name, [each for each in home_of if '.' in each])}"
        else:
            cause = "is not a case key."
        raise ValueError(f"{header}: the column {quote(name)} {cause} {_offer(header, home_of, kinds)}")
    return {match(name, home_of) or "": column for name, column in keyed.key_columns(header, is_key).items()}


def unit_of(column: Column, si: str) -> str:
    """A heading's own, wherever it stands. One of another kind is kept, so that the mistake quotes it."""
    if column.multiplier and not keyed.stated_unit(column).startswith(column.multiplier):
        raise ValueError(f"{column} has a multiplier, which authors mean both ways. Put it into the unit or the values")
    return (column.unit(si) if si and not column.multiplier else None) or keyed.stated_unit(column)


def read(sheets: list[Sheet], written: Mapping[str, object], home_of: Mapping[str, str], leg: type[Table]) -> Keyed:
    """The table, with each column under a leg's key. `written` is the file's reference."""
    kinds, mapping = flat_keys(leg), written.get("columns")
    if mapping is None:
        header = keyed.find_header(
            sheets, lambda name: match(name, home_of) or _DOTTED.fullmatch(name), written.get("part")
        )
        named = _by_heading(header, home_of, kinds)
    else:
        headings = {fold(each) for _, each in axes.flattened(mapping) if isinstance(each, str)}
        header = keyed.find_header(sheets, lambda name: fold(name) in headings, written.get("part"))
        named = axes.mapped(mapping, header.columns, list(home_of))
    columns = {home_of[name]: column for name, column in named.items()}
    if len(columns) < len(named):
        raise ValueError("two columns name the same key")
    units = {path: unit_of(column, kinds[path].unit) for path, column in columns.items()}
    return keyed.read_columns(header, columns, units, strict=mapping is None)
