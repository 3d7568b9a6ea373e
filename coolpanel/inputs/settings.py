"""Changes to a case's document, as --set and --vary make them."""

import copy
import re
import tomllib
from collections.abc import Iterable, Mapping
from typing import Any

from coolpanel.errors import InputError, fold, match, numbered, quote
from coolpanel.inputs.sections.substances import UNNAMED, name_of
from coolpanel.plain_data import Document

Settings = Mapping[str, Any] | Iterable[str]
"""Changes to a case: {"load.pressure": "50 psi"}, or ["load.pressure=50 psi"]."""

MAX_DEPTH = 32  # of dotted keys and nested tables; no case needs ten

# Setting one of these takes the place of the others, so that any design can be pinned again.
FLOW_KEYS = ("outlet_temperature", "flow", "flow_per_channel", "mass_flow")

_PART = r"""\s*+(?:[\w-]++|"(?:[^"\\]|\\.)*+"|'[^']*+')\s*+"""
_DEEP_KEY = re.compile(rf"(?:^|[\[{{,])(?:{_PART}\.){{{MAX_DEPTH}}}")


def parse_toml(text: str) -> Document:
    """Raises RecursionError for deep nesting. A long dotted key is caught first: tomllib takes its length squared."""
    if any(line.count(".") > MAX_DEPTH and _DEEP_KEY.search(line) for line in text.split("\n")):
        raise RecursionError
    document = tomllib.loads(text)
    level: list[object] = [document]
    for _ in range(MAX_DEPTH):
        level = [
            x
            for each in level
            if isinstance(each, dict | list)
            for x in (each.values() if isinstance(each, dict) else each)
        ]
    if level:
        raise RecursionError
    return document


def parse_value(text: str) -> Any:
    """A value from the command line: TOML if it is that, and otherwise plain text."""
    try:
        return parse_toml(f"value = {text}")["value"]
    except (tomllib.TOMLDecodeError, RecursionError):
        return text.strip()


def split_setting(setting: str, option: str = "--set") -> tuple[str, str]:
    key, equals, value = setting.partition("=")
    if not equals or not key.strip():
        raise InputError(f"{option} {quote(setting)}: expected KEY=VALUE, as in 'load.pressure=50 psi'.")
    return key.strip(), value


def as_mapping(settings: Settings) -> dict[str, object]:
    if isinstance(settings, Mapping):
        return dict(settings)
    return {key: parse_value(text) for key, text in map(split_setting, settings)}


def _apply(document: Document, key: str, value: object) -> None:
    """Set one dotted key. A leg is reached by its name, and a named material becomes the base of an override."""
    here, names = document, key.split(".")
    if len(names) > MAX_DEPTH:
        raise InputError(f"{quote(key)}: nested too deeply to be a key.")
    mission = document.get(match("mission", document) or "")
    if fold(names[0]) == "mission" and len(names) > 2 and fold(names[1]) != "columns":
        if isinstance(mission, dict):
            raise InputError(f"{key}: the legs come from a file. Change that, or a run folder's case.toml.")
        legs = [leg for leg in (mission if isinstance(mission, list) else []) if isinstance(leg, dict)]
        named = [leg for leg in legs if key.startswith(f"{names[0]}.{leg.get('name')}.")]
        if not named:
            raise InputError(f"{key}: the mission has no such leg.")
        here = max(named, key=lambda leg: len(str(leg["name"])))
        names = key.removeprefix(f"{names[0]}.{here['name']}.").split(".")
    for name in names[:-1]:
        name = match(name, here) or name
        if isinstance(here.get(name), str) and "material" in name:
            here[name] = {"base": here[name]}
        elif not isinstance(here.get(name), dict):
            here[name] = {}
        here = here[name]
    if match(names[-1], FLOW_KEYS) and fold(key.split(".")[0]) in ("coolant", "mission"):
        for other in [written for written in here if match(written, FLOW_KEYS)]:
            del here[other]
    name = match(names[-1], here) or names[-1]
    here[name] = _as_defined(value, here.get(name))


def _as_defined(value: object, present: object) -> Any:
    """Naming a substance as the case's result names it keeps the case's definition."""
    if isinstance(value, str):
        listed = present if isinstance(present, list) else [present]
        entries = [each for i, each in enumerate(listed) if each not in listed[:i]]
        names = numbered(name_of(each if isinstance(each, dict) else {"base": str(each)}) for each in entries)
        if found := match(value, names):
            return entries[names.index(found)]
        for entry in (each for each in entries if isinstance(each, dict)):
            if match(value, [str(entry.get("name", entry.get("base", UNNAMED)))]):
                return entry
    return copy.deepcopy(value)


def remove(document: Document, key: str) -> None:
    """Take a dotted key out of the document, if it is there."""
    name, _, rest = key.partition(".")
    if (found := match(name, document)) and not rest:
        del document[found]
    elif found and isinstance(document[found], dict):
        remove(document[found], rest)


def apply_settings(document: Document, settings: Settings) -> list[str]:
    """Change the document in place, and return the keys that were set."""
    settings = as_mapping(settings)
    flows = [key for key in settings if key.startswith("coolant.") and match(key[8:], FLOW_KEYS)]
    if len(flows) > 1:
        raise InputError(f"{flows[1]}: this is computed from {flows[0]}, which is set too. Keep one of them.")
    for key, value in settings.items():
        _apply(document, key, value)
    return list(settings)
