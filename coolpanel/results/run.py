"""A finished or interrupted run, opened for inspection."""

import fnmatch
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from coolpanel.components.names import EXCESS, choice_variable, scaled, usage_of
from coolpanel.errors import InputError, quote, suggest
from coolpanel.inputs.case import load
from coolpanel.results import folder, summary
from coolpanel.results.display import Display, words
from coolpanel.results.listing import Listing
from coolpanel.results.recorder import Recorder
from coolpanel.results.result import Result

_ABSENT: tuple[Any, str] = (None, "")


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


class Run:
    """A run folder, or a bare recorder file. Each view is a `Listing`, in `units` or else the case's own."""

    def __init__(self, path: str | Path, units: str | None = None) -> None:
        self.path, self._units = Path(path), units
        if not self.path.exists():
            raise InputError(f"{path}: no such run folder or recorder file.")
        if self.path.is_dir() and not any((self.path / name).exists() for name in (folder.RESULT, folder.RECORDER)):
            raise InputError(f"{path}: not a run folder, since it holds neither {folder.RESULT} nor {folder.RECORDER}.")

    @cached_property
    def recorder(self) -> Recorder:
        return Recorder(self.path / folder.RECORDER if self.path.is_dir() else self.path)

    @cached_property
    def result(self) -> Result | None:
        """None for a bare recorder file, and for a run that was killed."""
        path = self.path / folder.RESULT
        return Result.read(path) if path.is_file() else None

    @cached_property
    def case(self) -> Any:
        """The case, with the alternatives that this run took."""
        if not self.path.is_dir():
            raise InputError(f"{self.path}: this needs a run folder with its {folder.CASE}, not a recorder file alone.")
        case = self._first_release_case() if self._is_of_first_release else load(folder.case_in(self.path), stored=True)
        picks = [
            int(self._final.get(choice_variable(key), [0])[0]) % len(options) for key, options in case.choices().items()
        ]
        return case.choose(picks)

    @property
    def _is_of_first_release(self) -> bool:
        """Only the recorder can tell: a killed run has no result, and `report` may have given it a new one since."""
        return "full_rules" not in self._final

    def _first_release_case(self) -> Any:
        """Release 0.1 had only the published rules, and no film burnt. Its case files say neither."""
        case = load(folder.case_in(self.path), {"limits.rules": "published"}, stored=True)
        can_burn = hasattr(getattr(case, "film", None), "oxygen")
        return case.changed({"film.oxygen": 0}) if can_burn else case

    @cached_property
    def _final(self) -> dict[str, np.ndarray]:
        return self.recorder.values()

    @property
    def display(self) -> Display:
        return Display.of(self.result, self._units)

    def value(self, name: str, iteration: int = -1) -> np.ndarray:
        """One variable in SI, by its name or its case key."""
        values = self.recorder.values(iteration)
        return values[self._matching(name, values)[0]]

    def _over_legs(self, pick: Callable[[np.ndarray], np.ndarray]) -> dict[str, Any]:
        legs, values = len(self.case.mission or [""]), {}
        for name, array in self._final.items():
            row = pick(array.reshape(legs, -1)) if array.size % legs == 0 else array.ravel()
            values[name] = row.item() if row.size == 1 else row
        return values

    def leg(self, index: int = 0) -> dict[str, Any]:
        """The final design's variables in one leg of its mission, each a number or a row."""
        return self._over_legs(lambda rows: rows[index])

    def envelope(self) -> dict[str, Any]:
        """The same, each at its most in any leg."""
        return self._over_legs(lambda rows: rows.max(axis=0))

    def panels(self, values: dict[str, Any] | None = None) -> list[Panel]:
        """The panel or an engine's walls, with the variables of one leg: by default, that which sets the mass."""
        values = values or self.leg(int(self._final["leg_panel_mass"].argmax()))
        return [Panel(name, case, own, case.start) for name, (case, own) in self.case.panels(values).items()]

    def usages(self) -> dict[str, np.ndarray]:
        """Each limit's worst usage in each leg of the final design."""
        legs, found = (
            len(self.case.mission or [""]),
            {name: self._final[usage_of(name)] for name in self.recorder.limits},
        )
        return {name: x.reshape(legs, -1).max(axis=1) for name, x in found.items() if x.size % legs == 0}

    def sizes(self) -> dict[str, np.ndarray]:
        """The design from which to carry on: the last one in which every value is finite."""
        for iteration in range(len(self.recorder) - 1, -1, -1):
            values = self.recorder.values(iteration)
            if all(np.isfinite(value).all() for value in values.values()):
                return values
        return {}

    def design(self) -> dict[str, Any]:
        """All that a later run takes from this one: `sizes`, and each size and choice under its case key."""
        chosen = {}
        with suppress(InputError):  # a folder whose case no longer reads, or a bare recorder file, has the rest
            chosen = self.result.design if self.result else self.case.chosen
        return self.sizes() | chosen

    def history(self, most: int | None = None) -> Listing:
        """Every iteration, or at most so many, evenly spread from the first to the last."""
        recorder, display = self.recorder, self.display
        ours = "objective_value" in self._final
        name = "objective_value" if ours else recorder.objective or ""
        label, units = recorder.description(name) if ours else name or "objective", recorder.units(name)
        shown = display.unit(units, label)
        rows, wanted = [], {name, *(usage_of(limit) for limit in recorder.limits)}
        count = len(recorder)
        for iteration in map(round, np.linspace(0, count - 1, min(most or count, count))):
            values = recorder.only(wanted, iteration) if ours else recorder.values(iteration)
            usages = {limit: values[usage_of(limit)].max() for limit in recorder.limits if usage_of(limit) in values}
            worst = max(usages, key=usages.__getitem__, default=None)
            goal = float(display.value(values[name].max(), units, label)) if name in values else None
            rows.append([iteration, goal, float(usages[worst]) if worst else None, worst])
        return Listing("History", ["iteration", f"{words(label)} [{shown or '-'}]", "worst usage", "worst limit"], rows)

    def variables(self, *patterns: str, iteration: int = -1, every_value: bool = True) -> Listing:
        """The variables that match any name or pattern: a row for each value, or else for each variable."""
        values, display = self.recorder.values(iteration), self.display
        names = dict.fromkeys(name for pattern in patterns or ["*"] for name in self._matching(pattern, values))
        rows: list[list[Any]] = []
        for name in names:
            units = self.recorder.units(name)
            shown = np.ravel(display.value(values[name], units, name)).tolist()
            about = [display.unit(units, name) or "-", self.recorder.description(name)]
            if every_value or len(shown) == 1:
                rows += [[name, index if len(shown) > 1 else None, value, *about] for index, value in enumerate(shown)]
            else:
                rows.append([name, f"0-{len(shown) - 1}", f"{min(shown):.5g} to {max(shown):.5g}", *about])
        title = f"Iteration {iteration % len(self.recorder)}"
        return Listing(title, ["variable", "index", "value", "units", "description"], rows)

    def _matching(self, pattern: str, values: dict[str, np.ndarray]) -> list[str]:
        forms = (pattern, pattern.lower().replace(".", "_"))
        found = [name for name in values if name == pattern or any(fnmatch.fnmatchcase(name, form) for form in forms)]
        if not found:
            raise InputError(f"--var {quote(pattern)}: no such variable. {suggest(pattern, values)}")
        return found

    def _figures(self, from_result: bool) -> dict[str, tuple[Any, str]]:
        if not from_result or (result := self.result) is None:
            values = self._final
            return {n: (float(x.max()), self.recorder.units(n)) for n, x in values.items() if not n.endswith(EXCESS)}
        return result.figures()

    def overview(self) -> Listing:
        """The result's figures, or for a recorder alone the last iteration's masses, free sizes and worst limits."""
        figures, display = self._figures(from_result=True), self.display
        title = "Result"
        if self.result is None:
            title = f"The last of {len(self.recorder)} recorded iterations (no result.json, so no verdict)"
            if self.recorder.limits:
                binding = [
                    usage_of(name) for name in self.recorder.limits if figures.get(usage_of(name), [0])[0] > 0.999
                ]
                free = [name for name in figures if scaled(name) in figures]
                masses = [name for name in figures if name.endswith("_mass") and not name.startswith("leg_")]
                figures = {name: figures[name] for name in [*masses, *free, *binding]}
        rows = [
            [name, _plain(display.value(x, units, name)), display.unit(units, name)]
            for name, (x, units) in figures.items()
        ]
        return Listing(title, ["quantity", "value", "units"], rows)

    def to_pandas(self) -> Any:
        """The overview as a DataFrame. Every other view has a `to_pandas` too."""
        return self.overview().to_pandas()

    def _repr_html_(self) -> str:
        return summary.as_html(self.result, self.display) if self.result else self.overview()._repr_html_()

    def difference(self, other: "Run") -> Listing:
        """Every figure that differs between the two runs. A field is compared by its largest value."""
        both, display = self.result is not None and other.result is not None, self.display
        mine, theirs = self._figures(both), other._figures(both)
        rows = []
        for name, (_, units) in (mine | theirs).items():
            a, b = (figures.get(name, _ABSENT)[0] for figures in (mine, theirs))
            numeric = isinstance(a, int | float) and isinstance(b, int | float)
            if a == b or (numeric and abs(b - a) <= 1e-6 * abs(a)):
                continue
            change = f"{100 * (b / a - 1):+.3g} %" if numeric and a else None
            rows.append(
                [name, *(_plain(display.value(x, units, name)) for x in (a, b)), display.unit(units, name), change]
            )
        return Listing(f"From {self.path} to {other.path}", ["quantity", "first", "second", "units", "change"], rows)


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic | np.ndarray) else value
