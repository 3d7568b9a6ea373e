"""The lightest design for which all limits hold at once with a stated probability.

Each limit is held at its most probable point of failure: a draw in the direction that raises it fastest, at a radius
that the search chooses. Limits with nearly one direction share a point. The radii together must give the reliability,
so a limit that is cheap to ease gets a larger one. That sum takes the limits for planes, and sampling corrects it.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy.special import ndtr, ndtri
from scipy.stats import chi, qmc

from coolpanel.components.goals import OBJECTIVE_SCALE
from coolpanel.drivers.searching.optimality import Optimality, stationarity
from coolpanel.drivers.searching.ranking import ALLOWED_EXCESS
from coolpanel.drivers.searching.search import Search
from coolpanel.drivers.searching.sqp import minimise
from coolpanel.drivers.sensitivities import in_bounds, lagrange_weights, lagrangian_derivatives, ranked
from coolpanel.drivers.uncertainty.as_built import AsBuilt
from coolpanel.drivers.uncertainty.risk import Mixture, batch_for, sample, unfelt_notes
from coolpanel.groups.concept import Concept
from coolpanel.notices import stopped
from coolpanel.results.record.figures import Record

_MOST_POINTS, _ALIKE = 10, 0.98  # limits share a point if the cosine between their directions is above this
_STILL = 1e-4  # a limit that one standard deviation moves by less than this share gets no point of its own
_LEAST_RADIUS, _SPARE_RADIUS = 0.01, 2.0  # the most is so far beyond the index that is asked for
_DEAREST = 500.0  # per cent of the objective per unit of the index: beyond this price a reliability is out of reach
_SAMPLES, _ROUNDS = 2048, 6
_ROUGHLY = 1e-2  # how closely each start is solved, and so how far over a limit it may be left
_SAME = 1e-9  # in scaled sizes
_AIM, _WASTEFUL = 0.9, 0.8  # of the chance of failure that is allowed
_WORTHWHILE = 0.05  # per cent of the objective, to be saved by another round


class _Union:
    """The reliability index of a set of planes, from the chance of meeting one along each of many rays."""

    _RAYS, _SHARPNESS = 4096, 40  # the nearest plane is picked by a smooth norm of this power

    def __init__(self, directions: np.ndarray) -> None:
        basis = np.linalg.qr(directions.T, mode="r")
        rays = ndtri(qmc.Sobol(len(basis), rng=0).random(self._RAYS) + 2.0**-31)
        self.cosines = np.maximum(rays / np.linalg.norm(rays, axis=1, keepdims=True) @ basis, 1e-6)
        self.length = chi(len(basis))

    def index(self, radii: np.ndarray) -> tuple[float, np.ndarray]:
        """And its derivative in each plane's distance from the nominal point."""
        nearness = self.cosines / radii
        nearest = nearness.max(axis=1)
        terms = (nearness / nearest[:, None]) ** self._SHARPNESS
        distance = terms.sum(axis=1) ** (-1 / self._SHARPNESS) / nearest
        index = -ndtri(np.clip(self.length.sf(distance).mean(), 1e-300, 1 - 1e-9))
        derivatives = (self.length.pdf(distance) * distance / terms.sum(axis=1)) @ terms / radii / self._RAYS
        return index, derivatives * np.sqrt(2 * np.pi) * np.exp(index**2 / 2)


@dataclass
class Sized:
    """What sizing for a reliability adds to a result."""

    design: np.ndarray
    sizes: np.ndarray  # the same in SI, with any flow that follows from it
    objective: float
    risk: Record
    shortfall: float  # of the reliability that sampling found; 0 if it is enough
    check: Optimality | None = None  # if the design is a least one
    sensitivities: dict[str, float] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


class _Problem:
    """Its variables are the scaled sizes, each point's radius, and how far the index falls short."""

    def __init__(self, search: Search, points: AsBuilt, design: np.ndarray, index: float) -> None:
        self.search, self.points, self.index, self.reach = search, points, index, index + _SPARE_RADIUS
        self.design, self.radii, self.short = design, np.zeros(0), 0.0
        self.directions = np.zeros((0, len(points.scatters)))
        self.rows = np.flatnonzero(points.is_failure)
        self.owners = np.zeros(len(self.rows), int)  # the point at which each of those rows is held
        self.size_names = list(points.model.free)

    @property
    def draws(self) -> np.ndarray:
        draws = np.zeros((self.points.count, self.directions.shape[1]))
        draws[: len(self.radii)] = self.radii[:, None] * self.directions
        return draws

    @property
    def sizes(self) -> np.ndarray:
        return self.points.sizes_in(self.search.model.value)

    @property
    def mixture(self) -> Mixture:
        """Most samples are drawn about the points of failure, where they tell most, and the rest as they come."""
        chances = ndtr(-self.radii)
        shares = 0.6 * chances / chances.sum() + 0.15 / len(chances)
        return np.vstack([0 * self.directions[:1], self.draws[: len(shares)]]), np.r_[0.25, shares]

    def aim(self) -> None:
        """Turn the points to where the limits now rise fastest. Those nearest to failing get points first."""
        self.search.analyze(self.design)
        draws = self.draws
        excesses = self.points.excesses(self.sizes, draws)[self.owners, self.rows]
        derivatives = np.nan_to_num(self.points.derivatives()[1][self.owners, self.rows])
        spread = np.linalg.norm(derivatives, axis=1)
        normals = derivatives / np.maximum(spread, 1e-300)[:, None]
        distances = np.nan_to_num(
            ((derivatives * draws[self.owners]).sum(axis=1) - excesses) / np.maximum(spread, 1e-300)
        )
        leaders: list[int] = []
        for row in np.lexsort((-spread, np.clip(distances, 0, 1e3).round(1))):
            is_new = spread[row] > _STILL and (normals[leaders] @ normals[row] < _ALIKE).all()
            if is_new and len(leaders) < self.points.count and (not leaders or distances[row] < 3 * self.reach):
                leaders.append(row)
        is_first = not len(self.radii)
        self.directions = normals[leaders] if leaders else np.eye(1, derivatives.shape[1])
        self.radii = np.clip(distances[leaders] if leaders else [self.reach], _LEAST_RADIUS, self.reach)
        if is_first:
            self.radii = np.maximum(self.radii, self.index)
        self.owners = (normals @ self.directions.T).argmax(axis=1)
        # A limit whose direction is not quite its point's is moved on by the difference, taken as linear.
        self.shifts = spread - (derivatives * self.directions[self.owners]).sum(axis=1)
        self.union = _Union(self.directions)

    def values(self, variables: np.ndarray) -> np.ndarray:
        search = self.search
        self.design, self.radii, (self.short,) = np.split(variables.copy(), [len(search.lower), -1])
        search.record(self.design, "reliability")
        held = self.points.excesses(self.sizes, self.draws)[self.owners, self.rows]
        self.found = np.r_[
            search.objective + _DEAREST * self.short,
            search.excesses,
            held + self.shifts * self.radii[self.owners],
            self.index - self.union.index(self.radii)[0] - self.short,
        ]
        return self.found

    def _size_rows(self) -> np.ndarray:
        """Where the sizes as built stand among the values of their variables."""
        sizes = [self.search.model.value(name).size for name in self.size_names]
        counts = [len(scale.keys) for scale in self.points.model.free.values()]
        return np.concatenate([np.zeros(0, bool), *(np.arange(n) < k for n, k in zip(sizes, counts, strict=True))])

    def derivatives(self) -> np.ndarray:
        search, count = self.search, len(self.design)
        own = 1 + len(search.excesses)
        nominal = search.model.derivatives(["objective", *search.constraints, *self.size_names], search.variables)[0]
        self.by_size, by_draw = (each[self.owners, self.rows] for each in self.points.derivatives())
        matrix = np.zeros((len(self.found), count + len(self.radii) + 1))
        matrix[:own, :count] = nominal[:own]
        matrix[own:-1, :count] = self.by_size @ nominal[own:][self._size_rows()]
        outward = (by_draw * self.directions[self.owners]).sum(axis=1) + self.shifts
        matrix[own + np.arange(len(self.rows)), count + self.owners] = outward
        matrix[-1, count:-1] = -self.union.index(self.radii)[1]
        matrix[[0, -1], -1] = _DEAREST, -1.0
        return matrix

    @property
    def variables(self) -> np.ndarray:
        return np.r_[self.design, self.radii, self.short]

    def bounds(self) -> tuple[np.ndarray, np.ndarray]:
        """A part that is left out stays out."""
        search, ones = self.search, np.ones(len(self.radii))
        upper = np.where(search.switched_off, 0.0, search.upper)
        return np.r_[search.lower, _LEAST_RADIUS * ones, 0.0], np.r_[upper, self.reach * ones, 20.0]

    def solve(self, accuracy: float) -> None:
        iterations = self.search.settings.iterations
        minimise(self.values, self.derivatives, self.variables, self.bounds(), accuracy, iterations)
        if not np.isfinite(self.found).all() and self.search.last_sound is not None:
            self.values(np.r_[self.search.last_sound, self.radii, self.short])

    def optimality(self) -> Optimality | None:
        """None for a design that breaks a limit at one of the points."""
        if not (self.found[1:] <= ALLOWED_EXCESS).all():
            return None
        lower, upper = self.bounds()
        free = lower < upper
        return stationarity(self.derivatives()[:, free], self.found[1:], self.variables[free], lower[free], upper[free])

    def explain(self, sized: Sized, check: Optimality) -> None:
        """Give a least design its prices and sensitivities. The points' directions are stationary, so they stay."""
        search, points = self.search, self.points
        nominal, held = np.split(check.multipliers[:-1], [len(search.excesses)])
        sized.check = Optimality(check.residual, nominal.copy())
        sized.check.multipliers[self.rows] += held
        at_points = np.zeros((points.count, len(points.is_failure)))
        at_points[self.owners, self.rows] = lagrange_weights(held)
        is_size = self._size_rows()
        through_sizes = np.zeros(len(is_size))
        through_sizes[is_size] = lagrange_weights(held) @ self.by_size
        of = ["objective", *search.constraints, *self.size_names]
        weights = np.r_[1 / OBJECTIVE_SCALE, lagrange_weights(nominal), through_sizes]
        in_numbers, in_sizes = lagrangian_derivatives(search, of, weights[None])
        scattered = lagrangian_derivatives(points, points.constraints, at_points, points.per_share())[0]
        sized.sensitivities = ranked(in_numbers, in_bounds(search, in_sizes), scattered)


def _best_start(search: Search, points: AsBuilt, index: float) -> _Problem:
    """From the nominal optimum, and from that with each optional part switched: scatter can change which is better."""
    first = search.best
    others = [np.where(each, 0.0 if first[each].any() else search.upper, first) for each in search.switches.values()]
    problems = [_Problem(search, points, design, index) for design in (first, *others)]
    for problem in problems:
        problem.aim()
        problem.solve(_ROUGHLY)
    return min(
        problems,
        key=lambda each: np.nan_to_num(each.found[0] + 1e4 * (each.found[1:] - _ROUGHLY).max(initial=0), nan=np.inf),
    )


def _out_of_reach(wanted: float, risk: Record, is_flow_tied: bool) -> str:
    blamed = [f"{key} ({100 * share:.0f} %)" for key, share in risk.causes.items() if share > 0.1]
    limits = [each.name for each in risk.limits[:3] if each.probability > 0.1 * (1 - risk.reliability)]
    return (
        f"No design was found with a reliability of {wanted:g}. This one reaches {risk.reliability:.4g}. "
        f"The scatter to blame is that of {', '.join(blamed) or 'many numbers alike'}; "
        f"what fails is {', '.join(limits) or 'the analysis itself'}."
    ) + is_flow_tied * " coolant.outlet_temperature fixes the flow: leave it out, and the flow can give the margin."


def points_for(case: Concept) -> AsBuilt:
    """The model of the points of failure. Raises InputError for a scatter that it cannot take."""
    scatters = case.uncertainty.scatters(case) if case.uncertainty else []
    return AsBuilt(case, min(2 * len(scatters) + 1, _MOST_POINTS))


def size(search: Search, points: AsBuilt | None = None) -> Sized | None:
    """Move `search.best` from the nominal optimum to the design that sampling bears out, or else the most reliable.

    `points` is the case's `points_for`, if that is already built.
    """
    case = search.case
    if not search.variables:
        search.analyze(search.best)
    if search.best_rank.violation > 0:
        return None
    assert case.uncertainty and case.uncertainty.reliability
    wanted, allowed = case.uncertainty.reliability, 1 - case.uncertainty.reliability
    aim, samples = -ndtri(_AIM * allowed), batch_for(case, search.values_per_design, _SAMPLES)
    if not samples.scatters:  # none of them plays a part with these alternatives
        return None
    search.stage = "reliability,"
    problem = _best_start(search, points or points_for(case), aim)
    tried: list[Sized] = []
    for number in range(1, _ROUNDS + 1):
        search.stage = f"reliability, round {number},"
        problem.aim()
        for accuracy in (1e-6, 1e-9):
            problem.solve(accuracy)
            if (check := problem.optimality()) and check.holds:
                break
        is_borne_out = tried and not tried[-1].shortfall and np.allclose(problem.design, tried[-1].design, 0, _SAME)
        if is_borne_out and not (check and check.holds):  # more samples would not make it a least one
            break
        # These samples are fresh: no earlier round saw them, so they had no part in this design.
        seed = [case.optimizer.seed, number]
        risk = sample(samples, problem.sizes, _SAMPLES, seed, problem.mixture, search.report)
        risk["target"], chance = wanted, 1 - risk.reliability
        tried.append(sized := Sized(problem.design, problem.sizes, search.objective, risk, max(chance - allowed, 0.0)))
        spare = np.clip(-ndtri(np.clip(chance, 1e-12, 1 - 1e-12)) - aim, -1.0, 1.0)
        if not sized.shortfall and check:
            saving = spare * OBJECTIVE_SCALE * lagrange_weights(check.multipliers[-1])
            if check.holds and (chance >= _WASTEFUL * allowed or saving < _WORTHWHILE):
                problem.explain(sized, check)
                break
        elif problem.short > 1e-3 and number > 1:
            break
        problem.index -= problem.short + spare if spare > 0 else spare
        problem.reach = max(problem.reach, problem.index + _SPARE_RADIUS / 2)
    best = tried[-1] if tried[-1].check else min(tried, key=lambda each: (each.shortfall, each.objective))
    best.risk.warnings.extend(unfelt_notes(problem.points, best.sizes))
    is_flow_tied = samples.keys != search.keys
    best.warnings = [
        *[stopped(_out_of_reach(wanted, best.risk, is_flow_tied), "reliability")] * bool(best.shortfall),
        *best.risk.warnings,
    ]
    search.best = best.design
    return best
