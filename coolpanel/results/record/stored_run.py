"""A finished or interrupted run, as its files hold it."""

import fnmatch
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from coolpanel.components.names import choice_variable, usage_of
from coolpanel.errors import InputError, quote, suggest
from coolpanel.inputs.case import load
from coolpanel.results.record import folder
from coolpanel.results.record.figures import ResultRecord
from coolpanel.results.record.recorder import Recorder


@dataclass(frozen=True)
class Panel:
    """A lone panel, which has no name, or one of an engine's walls, with its variables in one leg."""

    name: str
    case: Any
    values: dict[str, Any]
    start: float = 0.0  # along the duct

    @property
    def is_finite(self) -> bool:
        return bool(np.isfinite(np.hstack(list(self.values.values()))).all())


class RunRecord:
    """A run folder, or a bare recorder file."""

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)
        if not self.path.exists():
            raise InputError(f"{path}: no such run folder or recorder file.")
        if self.path.is_dir() and not any((self.path / name).exists() for name in (folder.RESULT, folder.RECORDER)):
            raise InputError(f"{path}: not a run folder, since it holds neither {folder.RESULT} nor {folder.RECORDER}.")

    @cached_property
    def recorder(self) -> Recorder:
        return Recorder(self.path / folder.RECORDER if self.path.is_dir() else self.path)

    @cached_property
    def result(self) -> ResultRecord | None:
        """None for a bare recorder file, and for a run that was killed."""
        path = self.path / folder.RESULT
        return ResultRecord.read(path) if path.is_file() else None

    @cached_property
    def case(self) -> Any:
        """The case, with the alternatives that this run took."""
        if not self.path.is_dir():
            raise InputError(f"{self.path}: this needs a run folder with its {folder.CASE}, not a recorder file alone.")
        case = load(folder.case_in(self.path), stored=True) if "rules_edition" in self._final else self._earlier_case()
        picks = [
            int(self._final.get(choice_variable(key), [0])[0]) % len(options) for key, options in case.choices().items()
        ]
        return case.choose(picks)

    def _earlier_case(self) -> Any:
        """Under the rules that wrote it. Only the recorder can tell which: a killed run has no result."""
        path = folder.case_in(self.path)
        if "full_rules" not in self._final:  # release 0.1 had only the published rules, and no film burnt
            case = load(path, {"limits.rules": "published"}, stored=True)
            can_burn = hasattr(getattr(case, "film", None), "oxygen")
            return case.changed({"film.oxygen": 0}) if can_burn else case
        case = load(path, stored=True)  # what release 0.2 called "full" is "steady"
        tables = [(key, part) for key, part in case.tables() if key.endswith("limits.") and part.rules == "full"]
        steady = {f"{key}rules": "steady" for key, part in tables if key == "limits." or part.given("rules")}
        return case.changed(steady) if steady else case

    @cached_property
    def _final(self) -> dict[str, np.ndarray]:
        return self.recorder.values()

    def value(self, name: str, iteration: int = -1) -> np.ndarray:
        """One variable in SI, by its name or its case key."""
        values = self.recorder.values(iteration)
        return values[self._matching(name, values)[0]]

    @property
    def times(self) -> np.ndarray | None:
        """Of its instants, if it was followed in time."""
        return self._final.get("clock_time")

    @property
    def points(self) -> int:
        """Its legs, or else its instants."""
        return len(self.case.mission or [""]) if self.times is None else len(self.times)

    def _over_points(self, pick: Callable[[np.ndarray], np.ndarray]) -> dict[str, object]:
        points, values = self.points, {}
        for name, array in self._final.items():
            row = pick(array.reshape(points, -1)) if array.size % points == 0 else array.ravel()
            values[name] = row.item() if row.size == 1 else row
        return values

    def point(self, index: int) -> dict[str, object]:
        """The final design's variables in one leg, or at one instant, each a number or a row."""
        return self._over_points(lambda rows: rows[index])

    def leg(self, index: int = 0) -> dict[str, object]:
        """The same in one leg of its mission: in time, at the instant of that leg's hottest metal."""
        if self.times is None:
            return self.point(index)
        is_own = self._final["clock_leg"] == index % len(self.case.mission or [""])
        return self.point(int(np.where(is_own, self._final["peak_metal_temperature"], -np.inf).argmax()))

    def envelope(self) -> dict[str, object]:
        """The same, each at its most in any leg."""
        return self._over_points(lambda rows: rows.max(axis=0))

    def panels(self, values: dict[str, object] | None = None) -> list[Panel]:
        """The panel or an engine's walls, with the variables of one leg: by default, that which sets the mass."""
        if not values:
            heaviest = int(self._final["leg_panel_mass"].argmax())
            values = self.leg(heaviest if self.times is None else int(self._final["clock_leg"][heaviest]))
        return [Panel(name, case, own, case.start) for name, (case, own) in self.case.panels(values).items()]

    def usages(self) -> dict[str, np.ndarray]:
        """Each limit's worst usage in each leg, or at each instant, of the final design."""
        points, found = self.points, {name: self._final[usage_of(name)] for name in self.recorder.limits}
        return {name: x.reshape(points, -1).max(axis=1) for name, x in found.items() if x.size % points == 0}

    def sizes(self) -> dict[str, np.ndarray]:
        """The design from which to carry on: the last one in which every value is finite."""
        for iteration in range(len(self.recorder) - 1, -1, -1):
            values = self.recorder.values(iteration)
            if all(np.isfinite(value).all() for value in values.values()):
                return values
        return {}

    def design(self) -> dict[str, object]:
        """All that a later run takes from this one: `sizes`, and each size and choice under its case key."""
        chosen = {}
        with suppress(InputError):  # a folder whose case no longer reads, or a bare recorder file, has the rest
            chosen = self.result.design if self.result else self.case.chosen
        return self.sizes() | chosen

    def _matching(self, pattern: str, values: dict[str, np.ndarray]) -> list[str]:
        forms = (pattern, pattern.lower().replace(".", "_"))
        found = [name for name in values if name == pattern or any(fnmatch.fnmatchcase(name, form) for form in forms)]
        if not found:
            raise InputError(f"--var {quote(pattern)}: no such variable. {suggest(pattern, values)}")
        return found
