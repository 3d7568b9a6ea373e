"""A result's record: the contents of result.json, with its keys also as attributes."""

import json
import math
from pathlib import Path
from typing import Any, Self

from coolpanel.errors import InputError
from coolpanel.inputs.text import read_text
from coolpanel.notices import Notice
from coolpanel.plain_data import Json
from coolpanel.results.record.stored_warnings import notice_of

FORMAT = 1
LAYOUT = {"status": str, "mass": dict, "design": dict, "outputs": dict, "units": dict, "limits": list, "warnings": list}


class Record(Json):
    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None


def _records(value: object) -> Any:
    """Plain data, with None for a number that JSON cannot hold."""
    if isinstance(value, dict):
        return Record({key: _records(each) for key, each in value.items()})
    if isinstance(value, list | tuple):
        return [_records(each) for each in value]
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return value


class ResultRecord(Record):
    """In SI. See docs/results.md for the keys."""

    def __init__(self, data: Json) -> None:
        super().__init__(_records(data))

    @property
    def within_limits(self) -> bool:
        return self.status in ("optimal", "feasible")

    def as_notices(self) -> list[Notice]:
        """Each warning with its kind, subject and figures."""
        if len(self.get("notices", ())) != len(self.warnings):
            return list(map(notice_of, self.warnings))
        return list(map(Notice.of, self.warnings, self.get("notices", ())))

    def warned(self, *warnings: str, first: bool = False) -> Self:
        """The same result with these warnings too."""
        added, present = list(map(Notice.of, warnings)), self.as_notices()
        found = list(dict.fromkeys(added + present if first else present + added))
        return type(self)(self | {"warnings": list(map(str, found)), "notices": [each.record() for each in found]})

    def to_json(self) -> str:
        return json.dumps(self, indent=2) + "\n"

    def figures(self) -> dict[str, tuple[object, str]]:
        """The status, masses, design, outputs and usages by name, each with its SI unit."""
        masses = {name: self.mass[name] for name in ("total", "panel", "fuel")} | self.mass.parts
        figures = {"status": (self.status, "")} | {f"mass.{name}": (x, "kg/m**2") for name, x in masses.items()}
        for key, value in (self.design | self.outputs).items():
            places = {f"{key} at {x:.4g} m": size for x, size in value} if isinstance(value, list) else {key: value}
            figures |= {name: (x, self.units.get(key, "")) for name, x in places.items()}
        return figures | {f"usage of {limit.name}": (limit.usage, "") for limit in self.limits}

    @classmethod
    def read(cls, path: Path) -> Self:
        try:
            data = json.loads(read_text(path))
            if not isinstance(data, dict) or not isinstance(data.get("format"), int):
                raise ValueError("it has no format number")
            if data["format"] > FORMAT:
                raise InputError(
                    f"{path}: format {data['format']} is newer than this coolpanel's {FORMAT}. Upgrade it."
                )
            if broken := [key for key, kind in LAYOUT.items() if not isinstance(data.get(key), kind)]:
                raise ValueError(f"it lacks {', '.join(broken)}")
        except (ValueError, RecursionError) as error:
            raise InputError(f"{path}: damaged: {error}. `coolpanel show` still reads cases.sql beside it.") from None
        return cls(data)
