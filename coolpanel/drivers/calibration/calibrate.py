"""Fit a factor on each of some keys to a test's readings, and write the case that follows."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from coolpanel.drivers.calibration import doubts
from coolpanel.drivers.calibration.article import Article
from coolpanel.drivers.calibration.estimate import Estimate, estimate
from coolpanel.drivers.calibration.fitted_case import fitted_values, with_scatter
from coolpanel.drivers.calibration.rows import Rows, rows_of
from coolpanel.drivers.searching.restart import picks_for
from coolpanel.drivers.searching.search import Progress
from coolpanel.drivers.solve import solve
from coolpanel.errors import InputError, printable
from coolpanel.groups.concept import Concept
from coolpanel.inputs.files.readings import Readings, read_readings
from coolpanel.inputs.sections.sensors import Sensor
from coolpanel.results.record import folder
from coolpanel.results.record.calibration import Calibration

_FAINTEST = 0.05  # of a sensor's largest reading: the least to which an error in per cent applies
_UNFELT = 1e-4  # errors, for a factor of e


def _errors(sensor: Sensor, values: np.ndarray) -> np.ndarray:
    deviation, is_relative = sensor.deviation
    return deviation * (np.maximum(abs(values), _FAINTEST * np.nanmax(abs(values))) if is_relative else 0 * values + 1)


class Fit:
    """Of one article to one set of readings."""

    def __init__(self, article: Article, sensors: Mapping[str, Sensor], readings: Readings, rows: Rows) -> None:
        self.article, self.rows, self.names = article, rows, list(readings.values)
        self._columns = [list(sensors).index(name) for name in self.names]
        self.measured = np.array([readings.values[name][rows.kept] for name in self.names])
        self.errors = np.array([_errors(sensors[name], readings.values[name])[rows.kept] for name in self.names])
        self.is_read = np.isfinite(self.measured) & (self.errors > 0)
        self.progress: Progress | None = None

    def _by_sensor(self, by_point: np.ndarray) -> np.ndarray:
        return self.rows.sampled(by_point[:, self._columns]).swapaxes(0, 1)

    def predicted(self, logarithms: np.ndarray) -> np.ndarray:
        """As (sensors, rows)."""
        return self._by_sensor(self.article.readings(logarithms))

    def _misfit(self, logarithms: np.ndarray) -> np.ndarray:
        found = (self.predicted(logarithms) - self.measured)[self.is_read] / self.errors[self.is_read]
        if self.progress:
            self.progress(f"the model is {np.sqrt(np.mean(found**2)):.4g} errors from the readings")
        return found

    def _in_errors(self, derivatives: np.ndarray) -> np.ndarray:
        if not derivatives.size:
            return np.empty((self.is_read.sum(), 0))
        return self._by_sensor(derivatives)[self.is_read] / self.errors[self.is_read][:, None]

    def first_look(self) -> tuple[np.ndarray, list[str]]:
        """The readings of the case as it stands, and the sizes that they feel and that nothing gave."""
        article = self.article
        if not np.isfinite(before := self.predicted(np.zeros(len(article.fitted)))).all():
            raise InputError("calibrate: the case as it stands has no answer. `coolpanel analyze` says why.")
        by_size, by_factor = (np.linalg.norm(self._in_errors(each), axis=0) for each in article.derivatives())
        if unfelt := [key for key, felt in zip(article.fitted, by_factor, strict=True) if not felt > _UNFELT]:
            raise InputError(
                *(f"--fit {key}: none of the readings feels this, so they cannot fit it." for key in unfelt)
            )
        felt = [key for key, x in zip(article.keys, by_size, strict=True) if x > _UNFELT]
        return before, [key for key in article.missed if any(each.startswith(key) for each in felt)]

    def solve(self) -> Estimate:
        def jacobian() -> np.ndarray:
            return self._in_errors(self.article.derivatives()[1])

        return estimate(self._misfit, jacobian, np.nonzero(self.is_read)[0], self.article.bounds())


def _read(case: Concept, data: Path, part: object, decimal: str | None) -> tuple[Readings, Rows]:
    if not case.sensors:
        raise InputError("sensors: missing. Give a [sensors.NAME] table for each column of the readings.")
    if decimal not in (None, ".", ","):
        raise InputError('--decimal: expected "." or ",".')
    try:
        readings = read_readings(data, {name: each.units for name, each in case.sensors.items()}, part, decimal)
        rows = rows_of(readings, case)
        if not any(np.isfinite(each[rows.kept]).any() for each in readings.values.values()):
            raise ValueError("it has no readings within the case's time")
    except ValueError as error:
        raise InputError(f"--data {data}: {str(error).rstrip('.')}.") from None
    if unrated := [name for name in readings.values if case.sensors[name].error is None]:
        raise InputError(*(f"sensors.{x}.error: missing. A fit needs one standard deviation." for x in unrated))
    return readings, rows


def calibrate(
    case: Concept,
    data: Path,
    keys: Sequence[str],
    design: Mapping[str, Any] | None = None,
    progress: Progress | None = None,
    part: object = None,
    decimal: str | None = None,
) -> Calibration:
    """`design` gives the sizes that the case leaves free, and `part` and `decimal` say how to read the file."""
    if not keys:
        raise InputError("--fit: give at least one key, such as coolant.heat_transfer_factor.")
    chosen = case.choose(picks_for(case, design or {})[0])
    readings, rows = _read(chosen, data, part, decimal)
    sensors = chosen.sensors or {}
    with threadpool_limits(1, "blas"):
        article = Article(chosen, keys, design or {})
        fit = Fit(article, sensors, readings, rows)
        (before, guessed), fit.progress = fit.first_look(), progress
        found = fit.solve()
        residuals = fit.measured - fit.predicted(found.logarithms)

    keys, values, widening = article.fitted, np.exp(found.logarithms), found.widening(rows.times is not None)
    covariance = found.covariance(widening)
    shares, correlations = np.sqrt(np.diag(covariance)), doubts.correlations_of(covariance)
    moved = {
        key: x for each, x in zip(article.scatters, values, strict=True) for key in each.keys if key in article.inputs
    }
    fitted, replaced = with_scatter(case.changed(fitted_values(chosen, moved)), keys, shares, correlations)
    warnings = [
        *doubts.of_the_fit(found, keys, article.bounds(), widening),
        *doubts.of_sensors(found, fit.names, keys),
        *doubts.of_factors(keys, covariance),
        *_notes(guessed, [name for name in sensors if name not in fit.names], replaced),
        *rows.warnings,
    ]

    def by_sensor(table: np.ndarray) -> dict[str, list[float]]:
        return dict(zip(fit.names, table.tolist(), strict=True))

    record = {
        "factors": {key: {"value": x, "deviation": x * s} for key, x, s in zip(keys, values, shares, strict=True)},
        "correlations": {key: dict(zip(keys, row, strict=True)) for key, row in zip(keys, correlations, strict=True)},
        "residuals": by_sensor(residuals),
        "residuals_before": by_sensor(fit.measured - before),
        "measured": by_sensor(fit.measured),
        "errors": by_sensor(fit.errors),
        "sensors": {
            name: {"quantity": x.quantity, "units": x.units, "position": x.position}
            for name, x in sensors.items()
            if name in fit.names
        },
        **({"legs": rows.legs} if rows.times is None else {"times": rows.times.tolist()}),
        "chi_square": found.chi_square,
        "degrees_of_freedom": found.freedom,
        "data": printable(f"readings from {data.name}: {readings.text}"),
        "warnings": warnings,
    }
    return Calibration.of(record, fitted, {**chosen.chosen, **(design or {}), **article.sizes})


def _notes(guessed: list[str], unread: list[str], replaced: list[str]) -> list[str]:
    notes = {
        "free, and taken at a start value. Fix the sizes as built, or give them with --from": guessed,
        "no readings in the file, so no part in the fit": [f"sensors.{name}" for name in unread],
        "the test's scatter replaces the case's own": [f"uncertainty.scatter.{key}" for key in replaced],
    }
    return [f"{', '.join(keys[:12])}: {note}." for note, keys in notes.items() if keys]


def refuse_folder(out: Path, force: bool) -> None:
    """Before the work, and not after it."""
    with folder.claimed(out, folder.RUN_FILES, force):
        if (out / folder.CASE).exists() and not (out / folder.RESULT).exists():
            raise InputError(
                f"--out {out}: its {folder.CASE} is not that of a run, so it stays. Choose another folder."
            )


def publish(found: Calibration, out: Path, force: bool = False, units: str | None = None) -> None:
    """A run folder of the fitted case at the article's sizes, whose result holds the calibration."""
    solve(found.case, False, out, found.design, force=force, units=units, added={"calibration": found})
