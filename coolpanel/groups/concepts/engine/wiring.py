"""An engine's plan: the duct and every wall's own plan in one loop, and their totals."""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from coolpanel.catalogue import built_in
from coolpanel.components.names import variable_name
from coolpanel.errors import InputError
from coolpanel.groups.concepts.engine.duct_wiring import DuctWiring
from coolpanel.groups.concepts.engine.gas_path import GasPath
from coolpanel.groups.concepts.engine.walls import prefix
from coolpanel.groups.lane import STREAK
from coolpanel.groups.parts import cracking, flow, schedule
from coolpanel.groups.plan import Plan, Scale
from coolpanel.inputs.keys import Size
from coolpanel.numerics.seats import StationMap
from coolpanel.properties.provenance import audited, caution

if TYPE_CHECKING:
    from coolpanel.groups.parts.cooled import CooledPanel

_BARE_STATIONS = 25


def seat(
    path: GasPath, panels: Mapping[str, Any], plans: Mapping[str, Plan]
) -> tuple[np.ndarray, dict[str, StationMap]]:
    """The duct's stations, which are its walls' own and more wherever it has none, and each wall's place in them."""
    (reached, end), runs, seats = path.duct.ends, [], {}

    def add(start: float, stop: float, place: np.ndarray) -> None:
        runs.append(np.r_[start, start + place[1:-1] * (stop - start), stop])

    def add_bare(start: float, stop: float) -> None:
        features = (path.features(start, stop) - start) / (stop - start)
        add(start, stop, np.union1d(np.linspace(0, 1, _BARE_STATIONS), features))

    for name, panel in sorted(panels.items(), key=lambda entry: entry[1].start):
        if panel.start > reached + path.slack:
            add_bare(reached, panel.start)
            reached = panel.start
        place, columns = np.unique(plans[name].stations.place, return_inverse=True)
        seats[name] = StationMap(prefix(name), plans[name].stations, columns + sum(map(len, runs)))
        add(reached, reached := panel.start + panel.panel.length, place)
    if end > reached + path.slack:
        add_bare(reached, end)
    return np.concatenate(runs), seats


class Wiring(DuctWiring):
    """Steps are added in the order of a pass: the gas, the supply, each wall, the delivery, and the duct's march."""

    def __init__(self, case: Any, plan: Plan) -> None:
        panels = case.wall_cases()
        plans = {name: _plan_of(name, panel) for name, panel in panels.items()}
        super().__init__(case, plan, panels, plans, *seat(case.gas_path, {n: panels[n] for n in case.linings}, plans))
        self.circuit, self.cracking = case.circuit, cracking.of(case)
        self.stages = tuple(tuple(map(prefix, stage)) for stage in self.circuit.stages)

    def wire(self) -> None:
        self.plan.solver.loops.append("engine")
        if self.plan.timeline:
            schedule.add_clock(self.plan, self.case.wet_legs)
        self.conditions()
        self.gas()
        self.supply()
        for before, stage in pairwise([list[str](), *self.circuit.stages]):
            stages = tuple(map(prefix, before)), tuple(map(prefix, stage))
            self.plan.add(
                f"{_group(stage[0])}.junction", built_in("Junction"), "", stages=stages, cracking=self.cracking
            )
            for name in stage:
                self.wall(name)
        self.delivery()
        self.march()
        self.injection()
        self.totals()

    def supply(self) -> None:
        plan, coolant, estimate = self.plan, self.case.coolant, self.rough_flow()
        plan.constants["outlet_pressure"] = coolant.outlet_pressure
        schedule.add_inlet_temperature(plan, coolant.inlet_temperature)
        if coolant.outlet_temperature is None:
            self.flow(estimate)
        else:
            rename = {"target_temperature": "coolant_outlet_temperature"}
            plan.condition("target", built_in("Target"), "", rename, fluid=self.fluid)
        plan.add("engine.supply.split", built_in("Split"), "", stages=self.stages, filmed=self.filmed)
        plan.add("engine.supply.valves", built_in("Valves"), "", stages=self.stages)
        plan.add("engine.supply.tank", built_in("Tank"), "", walls=self.stages[0], fluid=self.fluid)
        plan.solver.guesses |= {f"{wall}inlet_pressure": coolant.outlet_pressure for wall in sum(self.stages, ())}
        supplied = self.fluid.enthalpy(coolant.inlet_temperature, coolant.outlet_pressure)
        plan.solver.guesses |= {f"{self.stages[0][0]}inlet_enthalpy": supplied, "coolant_mass_flow": estimate}

    def flows(self, estimate: np.ndarray) -> dict[str, Size]:
        """Each leg's, by its key."""
        return {
            f"{key if self.case.mission else 'coolant'}.mass_flow": leg.mass_flow
            or self.case.coolant.mass_flow
            or flow.free_about(usual)
            for (key, leg), usual in zip(self.case.legs.items(), estimate, strict=True)
        }

    def flow(self, estimate: np.ndarray) -> None:
        plan, sizes = self.plan, self.flows(estimate)
        if flow.is_one_size(plan, sizes):
            plan.sizes["coolant_mass_flow"] = Scale(sizes, "kg/s")
            plan.hints.flows.append("coolant_mass_flow")
        else:
            plan.sizes.pop("coolant_mass_flow", None)
            flow.add_by_leg(plan, "mass_flow", sizes, "kg/s")
            plan.add("engine.supply.flow", built_in("AskedFlow"), "")

    def rough_flow(self) -> np.ndarray:
        """For each leg: what would carry off the heat of walls at duct.wall_temperature, and stay well below theirs."""
        coolant = self.case.coolant
        limits = [
            plan.limits.get(name)
            for plan in self.plans.values()
            for name in ("metal_temperature", "coking_temperature")
        ]
        hottest = min((limit.bound for limit in limits if limit and limit.bound), default=1000.0)
        cold = coolant.inlet_temperature
        outlet = coolant.outlet_temperature or cold + max(0.7 * (hottest - cold), 10.0)
        rise = np.diff(self.fluid.enthalpy(np.array([cold, outlet]), coolant.outlet_pressure))
        heat = self.edges.rough_heat() + sum(
            self.first.lost_heat[:, each.columns.min() + 1 : each.columns.max() + 1].sum(axis=1)
            for each in self.seats.values()
        )
        return np.maximum(np.nan_to_num(heat / rise), 1e-5)

    def wall(self, name: str) -> None:
        if name in self.seats:
            self.loads(name, _group(name))
        else:
            self.edges.add_stream(name, _group(name))
        guesses = dict(self.plan.solver.guesses)
        self.plan.include(_group(name), f"walls.{name}.", self.plans[name], {})
        self.plan.solver.guesses |= guesses

    def delivery(self) -> None:
        plan, group = self.plan, "engine.delivery"
        plan.add(f"{group}.junction", built_in("Junction"), "", stages=(self.stages[-1], ()), cracking=self.cracking)
        plan.add(
            f"{group}.outlet_state",
            built_in("EndTemperature"),
            "",
            fluid=self.fluid,
            end="outlet",
            cracking=self.cracking,
        )
        if self.case.coolant.outlet_temperature is not None:
            storing = sum(self.stages, ()) if plan.timeline else ()
            plan.add(
                f"{group}.flow_for_target",
                built_in("FlowForTarget"),
                "",
                walls=self.stages[0],
                storing=storing,
                cracking=self.cracking,
            )
        if self.case.burns_its_coolant:
            plan.add(f"{group}.fuel_return", built_in("FuelReturn"), "")

    def totals(self) -> None:
        plan, limits = self.plan, self.case.limits
        plan.add("engine_summary", built_in("EngineSummary"), "", walls=sum(self.stages, ()))
        parts = {
            prefix(name): {part: tuple(prefix(name) + n for n in names) for part, names in inner.parts.items() if names}
            for name, inner in self.plans.items()
        }
        present = tuple(dict.fromkeys(part for each in parts.values() for part in each))
        plan.add("wall_masses", built_in("WallMasses"), "", parts=parts, over_legs=True)
        burnt = {"fuel_flow": self.burnt_flow()}
        plan.add("engine_mass", built_in("EngineMass"), "", burnt, parts=present, over_legs=True)
        plan.parts |= {part: [f"{part}_mass"] for part in present}
        plan.report(
            "cooling_equivalence_ratio", "coolant_mass_flow", "fuel_flow", "air_flow", "heat_load", "wetted_area"
        )
        plan.report("coolant_flow", "inlet_pressure", "outlet_temperature", "heat_from_gas", "heat_to_coolant")
        plan.report("peak_metal_temperature", "peak_surface_temperature", "peak_wetted_temperature")
        cracking.add_outputs(plan, self.case)
        for name in ("coolant_flow", "cooling_equivalence_ratio"):
            plan.limit(name, name, bound=getattr(limits, name))
            plan.mark(name, is_supply=True)
        if streaks := tuple(f"{prefix(name)}{STREAK}_" for name, inner in self.plans.items() if inner.lane(STREAK)):
            plan.add("streak_summary", built_in("StreakSummary"), "", walls=streaks)
            plan.report(
                "streak_peak_metal_temperature", "streak_peak_surface_temperature", "streak_peak_wetted_temperature"
            )
        lined = sum(self.panels[name].panel.length for name in self.seats)
        bare = f"No wall lines {self.path.length - lined:.3g} m of the duct. It is held at duct.wall_temperature there"
        plan.notes.append(lambda: caution(f"{bare}, and its heat is not counted.", lined < 0.9999 * self.path.length))
        plan.notes.append(self.note_other_coolant)

    def burnt_flow(self) -> str:
        """The variable beyond which the coolant's flow is charged."""
        return "fuel_flow"

    def note_other_coolant(self) -> None:
        other = f"The coolant, {self.fluid.name}, is not the fuel, {self.path.fuel.name}, yet is taken to be burnt."
        caution(other, self.case.is_fuelled and not self.path.fuel.may_be(self.fluid))


def _plan_of(name: str, panel: "CooledPanel") -> Plan:
    """A wall's own plan, with its name on its mistakes and its warnings."""
    try:
        plan: Plan = panel.plan()
    except InputError as error:
        raise InputError(*(f"walls.{name}.{mistake}" for mistake in error.mistakes)) from None
    plan.notes = [partial(_signed, name, note) for note in plan.notes]
    plan.reviews = [partial(_signed, name, review) for review in plan.reviews]
    return plan


def _signed(name: str, note: Callable[..., object], *arguments: object) -> None:
    with audited() as audit:
        note(*arguments)
    for message in audit.cautions:
        caution(message.in_wall(name))
    for source, uses in audit.sources.items():
        source.cite()
        for quantity, use in uses.items():
            source.check(quantity, np.array([use.least, use.most]), use.low, use.high, use.unit)


def _group(wall: str) -> str:
    return f"engine.walls.{variable_name(wall)}"
