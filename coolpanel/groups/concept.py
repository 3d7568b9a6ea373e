"""The base of every concept: a case that can wire its model and draw its design."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from coolpanel import plugins
from coolpanel.components.names import variable_name
from coolpanel.errors import InputError, match, quote, suggest
from coolpanel.groups.drawing import Drawing, Graph
from coolpanel.groups.load_path import Member
from coolpanel.groups.parts.life import wire_life
from coolpanel.groups.plan import MASSES, Plan, Scale
from coolpanel.inputs.case import Case
from coolpanel.inputs.keys import Graded, Size
from coolpanel.numerics.timeline import Timeline
from coolpanel.plain_data import Json
from coolpanel.properties.materials import Material

if TYPE_CHECKING:
    from coolpanel.groups.assembly.model import Model

Values = Mapping[str, Any]
"""A finished design's variables by name, in SI: a number, or an array along the stations."""


@dataclass(frozen=True)
class Section:
    """A cross-section for the finite elements."""

    kind: str  # a solver in verification.sections
    material: Material
    arguments: dict[str, Any]  # its sizes
    flux_across: Callable[[Any], object] | None = None  # the heat flux against the distance across, where it varies
    stress: tuple[str, str] | None = None  # the fast model's stress, and the usage that marks its worst station
    bonded: Material | None = None  # of a stiff panel that is the back of its passages


class Concept(Case):
    """Subclass this, give it tables and `wire`, and register it under `coolpanel.concepts`."""

    starter: ClassVar[dict[str, object]] = {}
    """The keys of a small case that runs, for `coolpanel new`."""

    along: ClassVar[str] = "from the upstream edge"
    """What its `distance` is measured along, for the report."""

    @property
    def start(self) -> float:
        """Its place along whatever holds it, such as an engine's duct."""
        return 0.0

    def timeline(self) -> Timeline | None:
        """Its instants, if it is followed in time."""
        return None

    def panels(self, values: Values) -> dict[str, tuple["Concept", dict[str, Any]]]:
        """Each of its walls as a panel, with its share of a finished design's values. A lone one has no name."""
        return {"": (self, dict(values))}

    def loads(self) -> list[Json]:
        """For `coolpanel loads`: those that the case computes, in a table for each leg."""
        raise InputError(f'concept: a {quote(self.concept)} case has no duct. `loads` needs concept = "engine".')

    @property
    def is_built_in(self) -> bool:
        """Whether all its wiring is coolpanel's own. A plug-in may work a number into its constants."""
        return plugins.package(plugins.find("concepts", self.concept)) == "coolpanel"

    def wire(self, plan: Plan) -> None:
        """Add the components, limits and outputs. Every number in the case is already a variable, `table_key`."""
        raise NotImplementedError

    def draw(self, values: Values) -> list[Drawing]:
        """Sections and fields for the report."""
        return []

    def graphs(self, values: Values) -> list[Graph]:
        """Graphs for the report, beyond those of the shared variables along the panel."""
        return []

    def section(self, values: Values) -> Section | None:
        """The cross-section that `coolpanel verify` solves, if the concept has one."""
        return None

    def load_path(self, values: Values) -> list[Member]:
        """The structure that `coolpanel verify` and `export` model in shells, if the concept has one."""
        return []

    def profile(self, get: Callable[[str], np.ndarray], plan: Plan) -> dict[str, np.ndarray]:
        """One leg's entry in the result's `profiles`, in the order of the gas flow. `get` gives a variable's row."""
        return {}

    def summarize(self, result: dict[str, object], model: "Model") -> None:
        """Add to a result, or change it, while its model is still at the final design."""

    def plan(self) -> Plan:
        if self.choices():
            return self.first_choice().plan()
        plan = Plan(len(self.legs), rules=self.rules, timeline=self.timeline())
        for key, kind, value in self.entries():
            if isinstance(value, Size) and not isinstance(value, Graded):  # which needs the stations
                plan.sizes[variable_name(key)] = Scale({key: value}, kind.unit)
            elif isinstance(value, float):
                plan.constants[variable_name(key)] = value
        plan.constants["duration"] = [leg.duration for leg in self.legs.values()]
        self.wire(plan)
        wire_life(plan, getattr(self.limits, "life", None), self.components)
        return plan

    def each_leg(self, value: Callable[[Any], float]) -> np.ndarray:
        return np.array([value(leg) for leg in self.legs.values()], dtype=float)

    def temperature_limit(self, plan: Plan, name: str, variable: str, material: Material) -> None:
        """A limit that [limits] may move or lift, and that is otherwise the material's max_temperature."""
        bound = getattr(self.limits, name, True)
        if bound is True and "max_temperature" not in material.curves:
            raise InputError(
                f"limits.{name}: {quote(material.name)} has no max_temperature. "
                "Give it one, or set this limit to a temperature or to false."
            )
        if bound is True:
            bound = material.max_temperature
            plan.notes.append(lambda: material.max_temperature)
        plan.limit(name, variable, bound=bound)
        plan.mark(name, material=material.name)

    def objective(self, plan: Plan) -> str:
        names = [*MASSES, *plan.outputs]
        if found := match(self.optimizer.objective, names):
            return found
        wanted = self.optimizer.objective
        raise InputError(f"optimizer.objective: unknown output {quote(wanted)}. {suggest(wanted, names)}")

    def verify(self) -> None:
        plan = self.plan()
        slots = [step.slot for step in plan.steps]
        mistakes = [
            f"components.{slot}: this case has no such piece. {suggest(slot, slots)}"
            for slot in self.components
            if not match(slot, slots)
        ]
        if (self.sensors or {}).keys() - plan.sensors.keys():
            mistakes.append(f"sensors: the concept {quote(self.concept)} does not say what a sensor would read.")
        try:
            self.objective(plan)
        except InputError as error:
            mistakes += error.mistakes
        if mistakes:
            raise InputError(*mistakes)
