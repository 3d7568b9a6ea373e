"""The chance that a design holds, by quasi-Monte Carlo."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy.special import betaincinv, logsumexp, ndtri
from scipy.stats import qmc

from coolpanel.components.goals import usage
from coolpanel.drivers.searching.ranking import ALLOWED_EXCESS
from coolpanel.drivers.searching.search import Progress
from coolpanel.drivers.tape_check import disagreement
from coolpanel.drivers.uncertainty.as_built import AsBuilt
from coolpanel.errors import InputError
from coolpanel.groups.assembly.stage import untaped
from coolpanel.groups.concept import Concept
from coolpanel.inputs.settings import Settings, as_mapping
from coolpanel.results.record.figures import Record
from coolpanel.results.result import Result
from coolpanel.results.run import Run

MAX_SAMPLES = 10_000_000
_BATCH_VALUES, _MOST_IN_BATCH = 1_500_000, 512  # of all the model's variables in one call, and of samples
_UNCONVERGED = "not converged"
_STILL = 2e-3  # a limit whose usage moves by less than this share does not feel the scatter
_ENDS = np.minimum, np.maximum
_SHARES = np.r_[0.001, 0.005, np.linspace(0.01, 0.99, 50), 0.995, 0.999]  # at which the worst usage is kept

Mixture = tuple[np.ndarray, np.ndarray]
"""The centres about which to draw, in rows, and the share of the samples for each."""


def batch_for(case: Concept, values_per_design: int, samples: int) -> AsBuilt:
    """Sobol' points come in powers of two."""
    most = min(_MOST_IN_BATCH, max(_BATCH_VALUES // values_per_design, 1), max(samples // 2, 1))
    return AsBuilt(case, 2 ** int(np.log2(most)))


def _draws(built: AsBuilt, count: int, seed: Any, mixture: Mixture | None) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Batches of draws, and each one's weight: its likelihood over that of drawing it."""
    sobol = qmc.Sobol(len(built.scatters) + 1, rng=np.random.default_rng(seed))
    centres, shares = mixture or (np.zeros((1, len(built.scatters))), np.ones(1))
    for start in range(0, count, built.count):
        points = sobol.random(built.count) + 2.0**-31  # the middle of each cell, which is never 0
        picks = np.minimum(np.cumsum(shares).searchsorted(points[:, -1]), len(shares) - 1)
        draws = ndtri(points[:, :-1]) + centres[picks]
        weights = np.exp(-logsumexp(draws @ centres.T - (centres**2).sum(axis=1) / 2, axis=1, b=shares))
        yield draws, weights[: count - start]


class _Tally:
    """Sums over the samples, so that memory holds only three numbers for each."""

    def __init__(self, built: AsBuilt) -> None:
        names = built.limit_of_row[built.is_failure]
        self.starts = np.flatnonzero(np.r_[True, names[1:] != names[:-1]][: len(names)])
        self.built, self.names = built, [*names[self.starts].tolist(), _UNCONVERGED]
        self.broken, self.blamed = np.zeros((2, len(self.names)))
        size = len(built.scatters) + 1
        self.moments, self.products = np.zeros((size, size)), np.zeros((size, len(self.names)))
        self.lost_draws = np.zeros(size - 1)
        self.worst: list[np.ndarray] = []
        self.worst_moved: list[np.ndarray] = []
        self.ranges = np.full((2, len(self.names) - 1), np.inf) * [[1], [-1]]  # each limit's least and most excess
        self.weights: list[np.ndarray] = []
        self.unconverged = self.clipped = 0

    def add(self, sizes: np.ndarray, draws: np.ndarray, weights: np.ndarray) -> None:
        built, count = self.built, len(weights)
        rows = built.excesses(sizes, draws)[:count, built.is_failure]
        draws, sound = draws[:count], built.sound[:count]
        limits = np.maximum.reduceat(rows, self.starts, axis=1) if rows.size else rows
        excesses = np.c_[np.where(sound[:, None], limits, -np.inf), np.where(sound, -np.inf, np.inf)]
        broken = excesses > ALLOWED_EXCESS
        self.broken += weights @ broken
        np.add.at(self.blamed, excesses.argmax(axis=1), weights * broken.any(axis=1))
        terms = np.c_[draws, np.ones(count)][sound]
        self.moments += terms.T @ terms
        self.products[:, :-1] += terms.T @ limits[sound]
        self.lost_draws += weights[~sound] @ draws[~sound]
        self.worst.append(excesses.max(axis=1))
        self.ranges = np.array(
            [f.reduce(np.vstack([x, limits[sound]])) for f, x in zip(_ENDS, self.ranges, strict=True)]
        )
        moved = self.ranges[1] - self.ranges[0] > _STILL
        self.worst_moved.append(excesses[:, np.r_[moved | ~moved.any(), True]].max(axis=1))
        self.weights.append(weights)
        self.unconverged += int((~sound).sum())
        self.clipped += int(built.clipped[:count].sum())

    def causes(self) -> np.ndarray:
        """Each input's share of the variance of a limit, by a linear fit, averaged over the limits as they fail."""
        fit = np.linalg.lstsq(self.moments, self.products)[0]
        fit[:-1, -1] = self.lost_draws
        variances = np.where(abs(fit[:-1]) > 1e-7, fit[:-1] ** 2, 0.0)
        spread = np.sqrt(variances.sum(axis=0))
        weights = self.blamed
        if not weights.any() and spread.any():  # nothing failed, so it is the limit that came nearest
            weights = np.eye(len(spread))[np.where(spread > 0, fit[-1] / (spread + 1e-300), -np.inf).argmax()]
        shares = variances / (spread**2 + 1e-300) @ weights
        return shares / (shares.sum() or 1.0)


def _interval(failures: np.ndarray, weights: np.ndarray) -> list[float]:
    """Of the chance of failing, at 95 %: Clopper and Pearson's, for as many plain samples as have this variance."""
    chance, count = min(np.mean(failures * weights), 1.0), len(weights)
    if np.ptp(weights) > 1e-9:
        variance = np.var(failures * weights) / count
        count = chance * (1 - chance) / variance if 0 < chance < 1 else count / weights.max()
    broke, held = chance * count, (1 - chance) * count
    return [betaincinv(broke, held + 1, 0.025) if broke else 0.0, betaincinv(broke + 1, held, 0.975) if held else 1.0]


def _distribution(excesses: np.ndarray, weights: np.ndarray) -> list[list[float]]:
    """Rows of a share of the samples, and the usage that they stay below."""
    order, count = np.argsort(-excesses), len(weights)
    places = np.minimum(np.cumsum(weights[order] / count).searchsorted(1 - _SHARES), count - 1)
    return np.c_[_SHARES, usage(excesses[order][places])].tolist()


def _notes(built: AsBuilt, tally: _Tally, samples: int) -> Iterator[str]:
    factors = {f"{source.values[0]:g}" for key, source in built.model.sources.items() if key.endswith("safety_factor")}
    if factors:
        yield (
            f"The safety_factor of {' and '.join(sorted(factors))} still applies: a sample fails when it breaks a "
            "limit at the factored load, so this is not the chance that the panel breaks."
        )
    if tally.unconverged:
        yield f"{tally.unconverged} of {samples} samples did not converge, and count as failures."
    if tally.clipped:
        yield f"{tally.clipped} of {samples} samples left a quantity's physical range, and were moved to its edge."
    for rules in dict.fromkeys(limit.left_out_by or "published" for limit in built.model.plan.advisories.values()):
        yield f"The checks that the {rules} rules leave out are not counted."
    yield from (f"{each.key} plays no part in this model, so its scatter does nothing." for each in built.idle)


def unfelt_notes(built: AsBuilt, sizes: np.ndarray) -> list[str]:
    """A warning, if any scatter moves no limit. It takes only a few draws, so a small batch is quickest."""
    unfelt = [each.key for each in built.unfelt(sizes) if each not in built.idle]
    return [f"The scatter of {', '.join(unfelt)} moves no limit of this design."] * bool(unfelt)


def assess(
    built: AsBuilt,
    sizes: np.ndarray,
    samples: int,
    seed: object,
    mixture: Mixture | None = None,
    progress: Progress | None = None,
) -> Record:
    """See docs/uncertainty.md for the keys."""
    risk = sample(built, sizes, samples, seed, mixture, progress)
    risk.warnings.extend(unfelt_notes(built, sizes))
    return risk


def sample(
    built: AsBuilt, sizes: np.ndarray, samples: int, seed: object, mixture: Mixture | None, progress: Progress | None
) -> Record:
    """`assess`, without `unfelt_notes`."""
    tally = _Tally(built)
    for number, (draws, weights) in enumerate(_draws(built, samples, seed, mixture)):
        if progress:
            progress(f"{number * built.count} of {samples} samples done")
        tally.add(sizes, draws, weights)
    worst, weights = np.concatenate(tally.worst), np.concatenate(tally.weights)
    failures = worst > ALLOWED_EXCESS
    chances = dict(zip(tally.names, np.minimum(tally.broken / samples, 1.0), strict=True))
    unconverged, causes = chances.pop(_UNCONVERGED), zip(built.scatters, tally.causes(), strict=True)
    risk = {
        "reliability": max(1 - np.mean(failures * weights), 0.0),
        "interval": [1 - end for end in _interval(failures, weights)[::-1]],
        "limits": [{"name": n, "probability": x} for n, x in sorted(chances.items(), key=lambda item: -item[1])],
        "causes": {each.key: share for each, share in sorted(causes, key=lambda item: -item[1])},
        "not_converged": unconverged,
        "samples": samples,
        "scatter": {each.key: each.written for each in built.scatters},
        "worst_usage": _distribution(worst, weights),
        "worst_moved_usage": _distribution(np.concatenate(tally.worst_moved), weights),
        "warnings": list(_notes(built, tally, samples)),
    }
    return Result({"risk": risk}).risk


def _checked(built: AsBuilt, assessed: Callable[[], Record]) -> Record:
    """If it ran from tapes, the components analyse its last batch again."""
    risk = assessed()
    if not built.model.run_once.stage:
        return risk
    with untaped():
        built.model.forget_solution()
        built.run()
    if warning := disagreement(built, "sampling"):
        with untaped():
            risk = assessed()
        risk.warnings.insert(0, warning)
    return risk


def assess_run(run: Run, settings: Settings = (), samples: int = 10_000, progress: Progress | None = None) -> Record:
    if not 16 <= samples <= MAX_SAMPLES:
        raise InputError(f"--samples: {samples} is not from 16 to the limit of {MAX_SAMPLES}.")
    case = run.case
    if settings:
        picks, case = case.picks, case.changed(settings)
        case = case.choose(picks.get(key, 0) % len(options) for key, options in case.choices().items())
    if not (case.uncertainty and case.uncertainty.scatters(case)):
        raise InputError(
            f"{run.path}: nothing in its case scatters. Give a standard deviation, as in "
            "--set 'uncertainty.scatter.load.pressure=5 %'."
        )
    recorded = run.sizes()
    built = batch_for(case, max(sum(value.size for value in recorded.values()), 1), samples)
    if missing := [scale.keys[0] for name, scale in built.model.free.items() if name not in recorded]:
        raise InputError(f"{run.path}: its design has no {', '.join(missing)}. Give each a value with --set.")
    sizes = built.sizes_in(recorded.__getitem__)
    risk = _checked(built, lambda: assess(built, sizes, samples, case.optimizer.seed, progress=progress))
    if settings and (changed := [key for key in as_mapping(settings) if not key.startswith("uncertainty")]):
        risk.warnings.append(f"This is for the run's design with a changed {', '.join(changed)}.")
    return risk
