"""A finished or interrupted run, opened for inspection."""

from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from coolpanel.components.names import EXCESS, scaled, usage_of
from coolpanel.errors import InputError
from coolpanel.results.record.stored_run import Panel as Panel
from coolpanel.results.record.stored_run import RunRecord
from coolpanel.results.result import Result
from coolpanel.results.tables import limits, summary
from coolpanel.results.tables.display import Display, words
from coolpanel.results.tables.listing import Listing

_ABSENT: tuple[Any, str] = (None, "")


class Run(RunRecord):
    """Each view is a `Listing`, in `units` or else the case's own."""

    def __init__(self, path: str | Path, units: str | None = None) -> None:
        super().__init__(path)
        self._units = units

    @cached_property
    def result(self) -> Result | None:
        stored = super().result
        return Result(stored) if stored else None

    @property
    def display(self) -> Display:
        return Display.of(self.result, self._units)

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

    def margins(self) -> Listing:
        """Each limit's margin of safety, demand, capacity, material, temperature, place and leg."""
        if self.result is None:
            raise InputError(f"{self.path}: margins need a run's result.json. `coolpanel report` writes a missing one.")
        return limits.margins(self.result, self.display)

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


def _plain(value: object) -> Any:
    return value.item() if isinstance(value, np.generic | np.ndarray) else value
