"""The engine's case: its coolant, its walls and their rules."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
from pydantic import model_validator

from coolpanel.errors import InputError
from coolpanel.groups.concept import Concept, Values
from coolpanel.groups.concepts.engine import circuit as circuits
from coolpanel.groups.concepts.engine import edges, round_walls, sensors, views
from coolpanel.groups.concepts.engine.chamber_wiring import ChamberWiring
from coolpanel.groups.concepts.engine.circuit import Circuit
from coolpanel.groups.concepts.engine.duct_case import DuctCase
from coolpanel.groups.concepts.engine.ports import CircuitSupply
from coolpanel.groups.concepts.engine.shared import Coolant, Limits
from coolpanel.groups.concepts.engine.tables import require
from coolpanel.groups.concepts.engine.walls import Stretch, Walls, as_panel, prefix, walls
from coolpanel.groups.concepts.engine.wiring import Wiring
from coolpanel.groups.drawing import Drawing, Graph
from coolpanel.groups.lane import in_streak
from coolpanel.groups.load_path import Member
from coolpanel.groups.parts import cracking, start_stop
from coolpanel.groups.parts.cooled import CooledPanel
from coolpanel.groups.parts.schedule import timeline_of
from coolpanel.groups.plan import Plan
from coolpanel.inputs.keys import Profile
from coolpanel.inputs.sections import schema
from coolpanel.inputs.sections.cycle import Cycle
from coolpanel.inputs.sections.mission import MAX_STATIONS_IN_ALL_LEGS
from coolpanel.inputs.sections.rules import PRESETS
from coolpanel.inputs.sections.schema import Causes
from coolpanel.inputs.table import Unreadable, rule, table
from coolpanel.numerics.timeline import Timeline

if TYPE_CHECKING:
    from coolpanel.groups.assembly.model import Model

_OF_THE_WHOLE = (
    "coolant_flow",
    "cooling_equivalence_ratio",
    "injection_pressure_ratio",
)  # limits that are not passed on to the walls
_FOR_EACH_WALL = (*schema.Supply.model_fields, "orifice")  # keys of the coolant that are


class Engine(DuctCase):
    """A scramjet's duct or a rocket's chamber, lined by walls that share one stream of fuel."""

    coolant: Coolant | None = table(Coolant, "the coolant and its circuit", None)
    walls: Walls | None = walls()
    cycle: Cycle = table(Cycle, "its start and stop, and whether it is followed in time", {})
    limits: Limits = table(Limits, "limits for every wall that lacks its own", {})

    structural: ClassVar[tuple[str, ...]] = ("walls.*.from", "walls.*.to", "walls.*.at", "*.injection", "duct.length")
    """These keys place the stations, so they are no inputs of the model."""

    starter = {
        "flight": {"mach": 9, "altitude": "31 km", "duration": "10 min"},
        "inlet": {"turns": ["6 deg", "7 deg", "13 deg"]},
        "duct": {"width": "0.5 m", "height": [["0 m", "0.06 m"], ["1 m", "0.1 m"]], "run_length": "1 m"},
        "combustion": {"equivalence_ratio": 0.8, "injection": "0 m", "burnt": [["0 m", 0.0], ["1 m", 0.9]]},
        "coolant": {"fluid": "parahydrogen", "inlet_temperature": "56 K", "outlet_pressure": "3 MPa"},
        "walls": {
            "combustor": {"from": "0 m", "to": "1 m", "concept": "bonded", "exchanger": {"material": "Hastelloy X"}}
        },
    }

    @model_validator(mode="after")
    def _name_the_circuit(self) -> Self:
        """Only here are the walls' names known."""
        with suppress(Unreadable):
            if self.walls is not None and self.coolant is not None:
                names, found = list(self.stretches), self.coolant.circuit
                if isinstance(found, Circuit):
                    found = found.spelt_as(names)
                elif found is None:
                    found = Circuit(tuple((name,) for name in names))
                elif len(names) <= circuits.MOST_WALLS_TO_ORDER and found == circuits.BEST:
                    found = circuits.every_circuit(names)
                vars(self.coolant)["circuit"] = found
        return self

    @property
    def stretches(self) -> dict[str, Stretch]:
        """Each wall's table, by its name."""
        return {} if self.walls is None else dict(iter(self.walls))

    @property
    def linings(self) -> dict[str, Stretch]:
        """Those that line the duct, which an edge does not."""
        return {name: wall for name, wall in self.stretches.items() if not edges.is_edge(wall)}

    @property
    def wall_names(self) -> list[str]:
        return list(self.stretches)

    @property
    def is_built_in(self) -> bool:
        return super().is_built_in and all(wall.is_built_in for wall in self.wall_cases().values())

    @property
    def chosen(self) -> dict[str, object]:
        """The duct gives the gas that a wall's film meets."""
        return {key: name for key, name in super().chosen.items() if not key.endswith(".film.gas")}

    @property
    def circuit(self) -> Circuit:
        assert self.coolant
        return self.coolant.circuit

    @property
    def is_fuelled(self) -> bool:
        return any(leg.equivalence_ratio or leg.mixture_ratio for leg in self.legs.values())

    @property
    def is_cooled_by_its_fuel(self) -> bool:
        return bool(self.coolant and self.is_fuelled and self.gas_path.fuel.may_be(self.coolant.fluid))

    @property
    def on_its_fuel(self) -> list[bool]:
        """For each leg, whether it is a chamber's whose coolant has the flow of its fuel."""
        coolant = self.coolant
        if not (coolant and self.chamber is not None and self.is_cooled_by_its_fuel):
            return [False] * len(self.legs)
        return [not (leg.mass_flow or coolant.mass_flow or coolant.outlet_temperature) for leg in self.legs.values()]

    @property
    def burns_its_coolant(self) -> bool:
        return any(leg.equivalence_ratio and leg.fuel_temperature is None for leg in self.legs.values())

    @property
    def wet_legs(self) -> list[bool]:
        flows = (leg.mass_flow or getattr(self.coolant, "mass_flow", None) for leg in self.legs.values())
        is_lit = (
            not follows or leg.pressure for follows, leg in zip(self.on_its_fuel, self.legs.values(), strict=True)
        )
        return [bool(lit) and (flow is None or flow.upper > 0) for flow, lit in zip(flows, is_lit, strict=True)]

    def timeline(self) -> Timeline | None:
        def loads() -> list[list[float]]:
            """The flux in the duct at duct.wall_temperature, on average and at its peak."""
            flux = np.nan_to_num(self.gas_path.solve(self.gas_path.positions()).flux)
            return [flux.mean(axis=1).tolist(), flux.max(axis=1).tolist()]

        return timeline_of(self.cycle, self.legs, loads, self.wet_legs, self.station_count)

    @property
    def station_count(self) -> int:
        return sum(wall.panel.stations for wall in self.stretches.values())  # type: ignore[attr-defined]

    @rule
    def only_stored_heat_cools_a_dry_leg(self) -> Causes:
        for name, leg in self.legs.items() if self.coolant and not self.cycle.transient else ():
            if (flow := leg.mass_flow or self.coolant.mass_flow) and not flow.lower:  # type: ignore[union-attr]
                key = f"{name if leg.mass_flow else 'coolant'}.mass_flow"
                yield key, "must be above 0 in a steady state. For a leg that is dry, set cycle.transient = true"

    @rule
    def walls_have_a_coolant(self) -> Causes:
        if self.walls is None:
            return
        if self.coolant is None:
            yield "coolant", "missing. Give the fluid that cools the walls, its inlet_temperature and outlet_pressure"
        for key, leg in self.each_leg_key():
            if leg.duration is None:
                yield key("duration"), 'missing. Give how long the coolant flows, such as "10 min"'
            if self.coolant and self.coolant.outlet_temperature is not None and leg.mass_flow is not None:
                yield key("mass_flow"), "this is computed from coolant.outlet_temperature. Keep one of them"
            if self.burns_its_coolant and leg.equivalence_ratio and leg.fuel_temperature is not None:
                yield key("fuel_temperature"), "either every leg has one, or every leg burns the spent coolant"
        if self.coolant and self.burns_its_coolant and not (fuel := self.gas_path.fuel).may_be(self.coolant.fluid):
            cause = f"missing. The coolant, {self.coolant.fluid.name}, is not the fuel, {fuel.name}, so cannot give it"
            yield "combustion.fuel_temperature", cause

    @rule
    def walls_lie_in_the_duct(self) -> Causes:
        if any(self.duct.has_a_shape()):
            return
        (start, end), slack = self.duct.ends, self.gas_path.slack
        require(*self.stretches.values())
        yield from edges.mistakes(self)
        yield from round_walls.mistakes(self.duct, self.linings)
        ordered = sorted(self.linings.items(), key=lambda entry: entry[1].ends)
        for name, wall in ordered:
            if wall.ends[1] - wall.ends[0] < 1e-3 * (end - start):
                yield f"walls.{name}.to", f"{wall.ends[1]:g} m must lie well beyond its from, {wall.ends[0]:g} m"
            for key, place in zip(("from", "to"), wall.ends, strict=True):
                if not start - slack <= place <= end + slack:
                    yield f"walls.{name}.{key}", f"{place:g} m is not within the duct, from {start:g} to {end:g} m"
        for (name, wall), (other, behind) in pairwise(ordered):
            if behind.ends[0] < wall.ends[1] - slack:
                yield f"walls.{other}.from", f"it overlaps walls.{name}, which runs to {wall.ends[1]:g} m"

    @rule
    def sensors_lie_on_it(self) -> Causes:
        if self.sensors and not any(self.duct.has_a_shape()):
            require(*self.stretches.values())
            yield from sensors.mistakes(self)

    @rule
    def circuit_passes_each_wall(self) -> Causes:
        if self.walls is None or self.coolant is None:
            return
        names = list(self.stretches)
        if self.circuit == circuits.BEST:
            yield (
                "coolant.circuit",
                f'"best" tries every circuit, and so takes at most {circuits.MOST_WALLS_TO_ORDER} walls',
            )
            return
        yield from (("coolant.circuit", fault) for fault in self.circuit.faults(names))
        for name, wall in self.stretches.items() if "coolant.circuit" not in self.picks else ():
            if wall.given("share") and name not in self.circuit.sharing:
                yield (
                    f"walls.{name}.share",
                    "not used: a wall in series, or the last in parallel, takes all that is left",
                )

    def contradictions(self) -> Iterator[str]:
        """With each wall's own, as a lone panel would have them."""
        found = list(dict.fromkeys(super().contradictions()))
        yield from found
        with suppress(Unreadable):
            if found or self.walls is None:
                return
            panels = self.wall_cases()
            for name, panel in panels.items():
                yield from (f"walls.{name}.{complaint}" for complaint in panel.contradictions())
            used = {*_OF_THE_WHOLE, *(key for panel in panels.values() for key, _ in panel.limits)}
            yield from (f"limits.{key}: no wall has this limit." for key in self.limits.model_fields_set - used)

    def objections(self) -> Iterator[str]:
        count = len(self.legs) * self.station_count
        if count > MAX_STATIONS_IN_ALL_LEGS:
            yield f"walls: {count} stations in all walls and legs are over the limit of {MAX_STATIONS_IN_ALL_LEGS}."

    def wall_cases(self) -> dict[str, CooledPanel]:
        """Each wall as a case of its own concept, which leaves its loads and its supply to the engine."""
        legs = {name: {"duration": leg.duration} for name, leg in self._named_legs()}
        return {name: self._wall_case(name, legs) for name in self.stretches}

    def _named_legs(self) -> Iterator[tuple[str, Any]]:
        return zip(self.mission or [""], self.legs.values(), strict=True)

    def _wall_case(self, name: str, legs: Mapping[str, Mapping[str, object]], **supply: float) -> CooledPanel:
        assert self.coolant
        wall, coolant = self.stretches[name], self.coolant
        require(self, self.limits, self.cycle, coolant, *(part for _, part in wall.tables()))
        shared = {
            "panel": edges.panel_keys(self, wall) if edges.is_edge(wall) else self._panel_keys(wall),
            "coolant": {key: x for key, x in coolant if key in _FOR_EACH_WALL and coolant.given(key)} | supply,
            "cycle": {key: x for key, x in self.cycle if self.cycle.given(key)},
            "limits": {key: x for key, x in self.limits if self.limits.given(key) and key not in _OF_THE_WHOLE},
        }
        features, lowest = self.gas_path.features(*wall.ends), self.duct.heights(*wall.ends)[0]
        opening, is_round = min(self.duct.width or lowest, lowest), self.duct.is_round
        circuit = CircuitSupply(coolant.fluid, self.wet_legs, coolant.outlet_temperature is not None, cracking.of(self))
        panel = as_panel(wall, shared, legs, features, name, opening, self.timeline, circuit, is_round)
        return edges.connected(self, wall, panel.replace("sensors", sensors.in_wall(self, name)))

    def _panel_keys(self, wall: Any) -> dict[str, float]:
        rules, span = PRESETS[(wall.limits if wall.limits.given("rules") else self.limits).rules], self.duct.width
        if self.duct.is_round:
            span = self.duct.girth(*wall.ends)
        elif rules.duct_limits:
            span = max(span, self.duct.heights(*wall.ends)[1])
        return {"length": wall.ends[1] - wall.ends[0], "width": span}

    def panels(self, values: Values) -> dict[str, tuple[Concept, dict[str, object]]]:
        """Each wall as a lone panel, in one leg of a finished design: its case, with that leg's loads, and its values.

        A case's `start` is its place along the duct.
        """
        found: dict[str, tuple[Concept, dict[str, object]]] = {}
        for name in sorted(self.stretches, key=lambda name: self.stretches[name].ends):
            own = {key.removeprefix(prefix(name)): x for key, x in values.items() if key.startswith(prefix(name))}
            if name not in self.linings:
                found[name] = self._wall_case(name, {"": {"duration": values["duration"]}}).panels(own)[""]
                continue
            distance, order = np.unique(own["distance"], return_index=True)
            load = {
                key: Profile(tuple(distance), tuple(own[variable][order]))
                for key, variable in (
                    ("heat_transfer_coefficient", "gas_side_coefficient"),
                    ("recovery_temperature", "recovery_temperature"),
                )
            } | {
                "pressure": own["gas_pressure"],
                "gas_mass_flux": own.get("gas_mass_flux"),
                "duration": values["duration"],
            }
            supply = {key: own[key] for key in ("inlet_temperature", "outlet_pressure")}
            found[name] = self._wall_case(name, {"": load}, **supply), own
        return found

    def wire(self, plan: Plan) -> None:
        if self.walls is None:
            raise InputError("walls: missing. Give a [walls.NAME] table to size; `coolpanel loads` needs none.")
        (Wiring if self.chamber is None else ChamberWiring)(self, plan).wire()

    def verify(self) -> None:
        if self.walls is not None:
            super().verify()
        self.gas_path.refuse_choking()

    def profile(self, get: Callable[[str], np.ndarray], plan: Plan) -> dict[str, np.ndarray]:
        if not self.linings:
            return {}
        return views.profile(self.linings, get, {lane.outer("") for lane in plan.lanes if lane.holds_limits})

    def summarize(self, result: dict[str, object], model: "Model") -> None:
        result["area"] = model.value("wetted_area").real[0]
        start_stop.summarize(self.cycle, result, model.plan)
        views.add_modes(result, model)
        result["walls"] = views.walls(self, result, model)

    def load_path(self, values: Values) -> list[Member]:
        panels = self.panels(values).items()
        return [
            replace(x, name=f"{prefix(n)[6:]}{x.name}")
            for n, (case, own) in panels
            for x in case.load_path(in_streak(own)) or []
        ]

    def draw(self, values: Values) -> list[Drawing]:
        in_section = [round_walls.in_section(self.linings, values)] if self.duct.is_round and self.linings else []
        return [*in_section, views.duct(self, values), views.circuit(self, values)]

    def graphs(self, values: Values) -> list[Graph]:
        return views.graphs(self, values)
