"""A model as plain data: its pieces in order, its constants, its limits and what to report."""

import copy
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from coolpanel import moved
from coolpanel.components.names import points_of, usage_of, variable_name
from coolpanel.components.variables import SHARED
from coolpanel.groups.hints import SearchHints, SolverSettings
from coolpanel.groups.lane import Lane
from coolpanel.inputs.keys import Size
from coolpanel.inputs.sections.rules import FULL, PUBLISHED, Rules
from coolpanel.numerics.dual import Value, where
from coolpanel.numerics.number import Computed, Number
from coolpanel.numerics.schedule import Schedule
from coolpanel.numerics.stations import Stations
from coolpanel.numerics.timeline import Timeline

PARTS = ("exchanger", "coating", "structure", "beams", "clips", "manifolds", "seals")
MASSES = ("total_mass", "panel_mass", "fuel_mass")
CONDITIONS = "conditions"


@dataclass(frozen=True)
class Step:
    """One component in the model."""

    path: str  # through the groups that hold it; its last name is the key by which [components] swaps it
    component: str  # its name in the registry, or "module:Class" for one that only its own concept uses
    prefix: str  # given to the component's own variables
    rename: Mapping[str, str]
    options: Mapping[str, Any]
    outer: Callable[[str], str] = str  # from a name in its own plan to that in the plan which includes it
    is_condition: bool = False  # it follows from the case's numbers alone, so it runs first, and a user may override it
    lane: str = ""  # the lane to which alone it belongs

    @property
    def slot(self) -> str:
        return self.path.rpartition(".")[2]


@dataclass(frozen=True)
class Limit:
    terms: tuple[str, ...]  # variables whose sum is limited
    bound: float | None  # None where the one variable is a usage already
    is_proportion: bool = False  # a rule for drawing a design, which is no failure to break
    is_summed: bool = False  # over all the legs, so that none of them sets it
    is_supply: bool = False  # it bounds what the coolant's supply gives, and says nothing of the wall
    material: str = ""  # whose limit the bound is
    like: str = ""  # a limit with the same demand, on which this one is built
    left_out_by: str = ""  # of an advisory, the name of the rules that leave it out


@dataclass(frozen=True, eq=False)
class Along:
    """A constant that varies along the panel. Values that came from a case are an input under their key."""

    positions: tuple[float, ...]
    values: tuple[float, ...]
    place: np.ndarray  # where it is wanted, as shares of `length`
    length: float

    def at_stations(self) -> np.ndarray:
        return np.interp(self.place * self.length, self.positions, self.values)


@dataclass(frozen=True)
class Scheduled:
    """A size that is free in more of a trajectory's rows than it is sized at."""

    schedule: Schedule
    keys: tuple[str, ...]  # of each row
    units: str

    def between_knots(self, design: Mapping[str, Any]) -> dict[str, float]:
        """The other rows' values by their keys, given the knots'. A leg that has no such key counts as zero."""
        values = self.schedule.filled(np.array([design.get(key, 0.0) for key in self.keys], float))
        return {self.keys[row]: values[row] for row in np.setdiff1d(np.arange(len(values)), self.schedule.knots)}


class Scale:
    """From a design variable to a size: its logarithm, or, if it may be zero or less, its share of the range."""

    def __init__(self, sizes: Mapping[str, Size], units: str, key: str = "") -> None:
        """By their case keys: one size, one for each leg, or one for each column of a variable that has this `key`."""
        self.keys, self.units, self.key = list(sizes), units, key
        self.sizes = list(sizes.values())
        self.positions: tuple[float, ...] = ()  # of each, if they are the points of one size along the panel
        self.lower, self.upper, self.start = np.array([(s.lower, s.upper, s.start) for s in sizes.values()]).T
        self.logarithmic = self.lower > 0
        self.range = np.where(self.upper > self.lower, self.upper - self.lower, 1.0)
        self.is_free = bool((self.upper > self.lower).any())

    def beneath(self, prefix: str) -> "Scale":
        moved = copy.copy(self)
        moved.keys, moved.key = [prefix + key for key in self.keys], self.key and prefix + self.key
        return moved

    def size(self, scaled: Value) -> Value:
        if self.logarithmic.all():
            return np.exp(scaled)
        return where(self.logarithmic, np.exp(scaled * self.logarithmic), scaled * self.range)

    def scaled(self, size: np.ndarray) -> np.ndarray:
        return np.where(self.logarithmic, np.log(np.where(self.logarithmic, size, 1.0)), size / self.range)


@dataclass
class Plan:
    legs: int
    stations: Stations = field(default_factory=lambda: Stations.along(5))
    steps: list[Step] = field(default_factory=list)
    constants: dict[str, Any] = field(default_factory=dict)
    """Each a number, a value for each leg, an array of (legs, columns), or a function that returns one.

    A number that came from the case, alone or in a list, follows the input for its key. So does an `Along`.
    """
    sizes: dict[str, Scale] = field(default_factory=dict)
    aliases: dict[str, str] = field(default_factory=dict)
    """Variables that the model lacks, and those that stand in for them."""
    stand_ins: dict[str, str] = field(default_factory=dict)
    """The same, but only where no component gives the variable, as a plug-in written before it existed does not."""
    graded: list[str] = field(default_factory=list)
    """Sizes that pieces take as one number, but that here vary along the flow."""
    limits: dict[str, Limit] = field(default_factory=dict)
    advisories: dict[str, Limit] = field(default_factory=dict)
    """Limits that the rules leave out. Each is computed, and is a warning if the design breaks it."""
    usual_bounds: dict[str, Computed] = field(default_factory=dict)
    """The defaults of limits that follow from what holds the wall, as a duct's height does."""
    parts: dict[str, list[str]] = field(default_factory=lambda: {part: [] for part in PARTS})
    outputs: dict[str, str] = field(default_factory=dict)
    """The name in result.json of each variable to report."""
    least_is_worst: set[str] = field(default_factory=set)
    """The outputs for which a mission reports its least value, and not its most."""
    objectives: dict[str, str] = field(default_factory=dict)
    """For an output that has kinks, the smooth variable that is minimised in its place."""
    notes: list[Callable[[], object]] = field(default_factory=list)
    """Called in the final audit, to cite and check the data behind the constants."""
    reviews: list[Callable[[Callable[[str], np.ndarray]], object]] = field(default_factory=list)
    """The same, but each is given a function from a variable's name to its final values, as (legs, columns)."""
    rules: Rules = FULL
    lanes: list[Lane] = field(default_factory=list)
    solver: SolverSettings = field(default_factory=SolverSettings)
    hints: SearchHints = field(default_factory=SearchHints)
    included: list[tuple["Plan", Callable[[str], str]]] = field(default_factory=list)
    """Each plan within this one, with the function from its names to those here."""
    _renamed: Mapping[str, str] = field(default_factory=dict)
    timeline: Timeline | None = None
    """With one, the model's points are its instants. Constants, sizes and guesses are still given by leg."""
    scheduled: dict[str, Scheduled] = field(default_factory=dict)
    """The constants of which only some legs' entries count."""
    sensors: dict[str, str] = field(default_factory=dict)
    """The variable that each sensor reads, by its name."""

    @property
    def points(self) -> int:
        """Of each design."""
        return self.timeline.count if self.timeline else self.legs

    def add(
        self,
        path: str,
        component: str | None = None,
        prefix: str | None = None,
        rename: Mapping[str, str] | None = None,
        **options: object,
    ) -> None:
        """Add a component. Its registry name, and the prefix of its own variables, default to its last name.

        With `over_legs=True`, a point of it is a whole design, with the columns of all its legs side by side.
        """
        slot = path.rpartition(".")[2]
        names = {**self._renamed, **(rename or {})}
        own, is_condition = slot if prefix is None else prefix, CONDITIONS in path.split(".")
        self.steps.append(Step(path, component or slot, own, names, options, is_condition=is_condition))

    def condition(
        self,
        name: str,
        component: str,
        prefix: str | None = None,
        rename: Mapping[str, str] | None = None,
        **options: object,
    ) -> None:
        """Add a component that follows from the case's numbers alone. It joins the group `conditions`."""
        self.add(f"{CONDITIONS}.{name}", component, prefix, rename, **options)

    def lane(self, name: str) -> Lane | None:
        return next((each for each in self.lanes if each.name == name), None)

    def add_to_lane(self, lane: Lane, path: str, component: str, rename: Mapping[str, str], **options: object) -> None:
        """Add a component to one lane alone. It runs where it is added, among that lane's copies of the others."""
        self.add(path, component, "", rename, **options)
        self.steps[-1] = replace(self.steps[-1], lane=lane.name)

    @property
    def masses(self) -> set[str]:
        """The variables that are the mass of some part, here or in an included plan."""
        inner = {outer(name) for plan, outer in self.included for name in plan.masses}
        return inner | {name for names in self.parts.values() for name in names}

    def shared_name(self, variable: str) -> str | None:
        """Which of the variables that pieces share this is, in the plan that it came from."""
        found = (name for _, outer in self.included for name in SHARED if outer(name) == variable)
        return variable if variable in SHARED else next(found, None)

    @contextmanager
    def renaming(self, names: Mapping[str, str]) -> Iterator[None]:
        """Rename variables in every component added inside the block."""
        outer, self._renamed = self._renamed, {**self._renamed, **names}
        yield
        self._renamed = outer

    def name(self, variable: str) -> str:
        """What a shared variable is called at this point of the wiring."""
        return self._renamed.get(variable, variable)

    def constant(self, name: str, evaluate: Callable[[], object]) -> None:
        """A constant from property data, whose use is audited with the final design."""
        self.constants[name] = evaluate
        self.notes.append(evaluate)

    def limit(self, name: str, *terms: str, bound: float | bool | None = None) -> None:
        """Hold the sum of the terms below a bound; False lifts it. With no terms, hold `name`_usage below 1."""
        if bound is not False:
            self.limits[name] = Limit(terms or (usage_of(name),), bound)

    @contextmanager
    def advising_unless(self, is_limit: bool) -> Iterator[None]:
        """If not, every limit added inside the block only warns."""
        limits = self.limits
        self.limits = limits if is_limit else {}
        yield
        if not is_limit:
            self.advisories |= {n: replace(x, left_out_by=self.rules.name) for n, x in self.limits.items()}
        self.limits = limits

    def beyond_the_papers(self) -> AbstractContextManager[None]:
        """Under the published rules, every limit added inside the block only warns."""
        return self.advising_unless(self.rules.later_limits)

    def usages(self, prefix: str, *names: str) -> None:
        for name in names:
            self.limit(f"{prefix}_{name}")

    def proportions(self, *names: str) -> None:
        """Mark these limits as rules of proportion."""
        self.mark(*names, is_proportion=True)

    def mark(self, *names: str, **roles: Any) -> None:
        """Set these fields of those of the named limits that the plan has."""
        for limits in (self.limits, self.advisories):
            limits |= {name: replace(limits[name], **roles) for name in names if name in limits}

    def report(self, *names: str, **renamed: str) -> None:
        self.outputs |= {name: name for name in names} | renamed

    def worst(self, output: str, by_leg: np.ndarray) -> float:
        return by_leg.min() if output in self.least_is_worst else by_leg.max()

    def roll_up(self, has_engine: bool = False, has_film: bool = False) -> None:
        parts = tuple(name for names in self.parts.values() for name in names)
        self.add("mass", prefix="", parts=parts, has_engine=has_engine, has_film=has_film)

    def include(self, path: str, prefix: str, inner: "Plan", shared: Mapping[str, str]) -> Callable[[str], str]:
        """Add a whole plan as the group `path`, and return the function from its names to those that they have here.

        Its keys gain `prefix`, such as "walls.nozzle.", and its variables the same with underscores, except those
        that `shared` gives a name in this plan. It must lie in one of this plan's loops. Its parts and outputs
        are the caller's to gather.
        """
        own = variable_name(prefix)

        def outer(name: str) -> str:
            name = name if name in shared else inner.aliases.get(name, name)
            return shared.get(name, own + name)

        for step in inner.steps:
            options = {"stations": inner.stations, "rules": inner.rules, **step.options}
            self.steps.append(replace(step, path=f"{path}.{step.path}", options=options, outer=outer))
        for ours, theirs in ((self.limits, inner.limits), (self.advisories, inner.advisories)):
            for name, limit in theirs.items():
                bound = limit.bound
                bound = Computed(bound, outer(bound.key)) if isinstance(bound, Computed) else bound
                like = limit.like and own + limit.like
                ours[own + name] = replace(limit, terms=tuple(map(outer, limit.terms)), bound=bound, like=like)
        self.sizes |= {own + name: each.beneath(prefix) for name, each in inner.sizes.items() if name not in shared}
        self.constants |= {own + name: x for name, x in inner.constants.items() if name not in shared}
        for name in (name for name in inner.graded if points_of(name) in inner.sizes):
            along = inner.constants[name]
            self.constants[own + name] = replace(
                along, values=tuple(Number(x, prefix + x.key, x.units) for x in along.values)
            )
        self.stand_ins |= {outer(name): outer(other) for name, other in inner.stand_ins.items()}
        self.aliases |= {own + name: outer(name) for name in inner.aliases}
        self.solver.include(inner.solver, lambda name: shared.get(name, own + name))
        self.hints.include(inner.hints, outer)
        self.lanes += [lane.within(path, outer) for lane in inner.lanes]
        self.included.append((inner, outer))
        self.graded += map(outer, inner.graded)
        self.sensors |= {name: outer(variable) for name, variable in inner.sensors.items()}
        self.notes += inner.notes
        self.reviews += [lambda get, review=each: review(lambda n: get(outer(n))) for each in inner.reviews]
        return outer


moved.regroup(
    Plan,
    "legs stations steps constants sizes aliases stand_ins graded switches valleys loops guesses limits full_rules "
    "advisories parts outputs objectives notes reviews damping linear_solver derivative_mode _renamed",
    hints="switches valleys",
    solver="loops guesses damping linear_solver derivative_mode",
)
Plan.full_rules = property(  # type: ignore[attr-defined]
    lambda plan: plan.rules.later_limits, lambda plan, is_full: setattr(plan, "rules", FULL if is_full else PUBLISHED)
)
