"""An engine's plan: the duct and every wall's own plan in one loop, and their totals."""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from coolpanel.catalogue import built_in
from coolpanel.components.names import usage_of, variable_name
from coolpanel.errors import InputError
from coolpanel.groups.concepts.engine.edges import Edges
from coolpanel.groups.concepts.engine.gas_path import FEEDBACK, GasPath
from coolpanel.groups.concepts.engine.ports import MOST_SAG
from coolpanel.groups.concepts.engine.walls import prefix
from coolpanel.groups.lane import STREAK
from coolpanel.groups.parts import cracking, flow, schedule
from coolpanel.groups.plan import Along, Plan, Scale
from coolpanel.inputs.keys import Profile
from coolpanel.numerics.seats import StationMap
from coolpanel.properties.provenance import audited, caution

if TYPE_CHECKING:
    from coolpanel.groups.parts.cooled import CooledPanel

_BARE_STATIONS = 25

# The duct's variables that the whole engine knows, or that would take the name of a key.
_KNOWN = (
    "air_flow",
    "fuel_flow",
    "stoichiometric_flow",
    "fuel_enthalpy",
    "train_length",
    "least_mach",
    "unstart_usage",
)
_NAMES = {name: name for name in _KNOWN} | {
    "height": "duct_local_height",
    "heating_factor": "duct_local_heating_factor",
    "peak_pressure_ratio": "duct_local_peak_pressure_ratio",
    "equivalence_ratio": "combustion_equivalence_ratio",
    "fuel_temperature": "combustion_fuel_temperature",
    "choking_usage": "thermal_choking_usage",
}

# What a wall takes from the duct: for its heating, for its structure, and for a film.
_HEATING = {"gas_side_coefficient": ("coefficient", "along"), "recovery_temperature": ("recovery_temperature", "along")}
_PRESSURES = {
    "gas_pressure": ("pressure", "peak"),
    "local_gas_pressure": ("pressure", "along"),
    "edge_dynamic_pressure": ("dynamic_pressure", "peak"),
    "edge_mach": ("mach", "least"),
}
_OF_A_CORE = {"edge_mach": ("flutter_mach", "least")}
_WITH_PEAKS = {"gas_pressure": ("wall_pressure", "peak"), "local_gas_pressure": ("wall_pressure", "along")}
_FILM = {
    "gas_mass_flux": ("mass_flux", "mean"),
    "gas_specific_heat": ("layer_specific_heat", "mean"),  # the gas recombines as a film cools it
    "gas_viscosity": ("layer_viscosity", "mean"),
    "gas_prandtl": ("layer_prandtl", "mean"),
    "film_oxygen": ("oxygen", "peak"),
}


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


class Wiring:
    """Steps are added in the order of a pass: the gas, the supply, each wall, the delivery, and the duct's march."""

    def __init__(self, case: Any, plan: Plan) -> None:
        self.case, self.plan, self.path, self.panels = case, plan, case.gas_path, case.wall_cases()
        self.plans = {name: _plan_of(name, panel) for name, panel in self.panels.items()}
        self.positions, self.seats = seat(self.path, {name: self.panels[name] for name in case.linings}, self.plans)
        self.edges = Edges(case, plan, self.panels, self.positions)
        self.legs, self.fluid, self.circuit = list(case.legs.values()), case.coolant.fluid, case.circuit
        self.stages = tuple(tuple(map(prefix, stage)) for stage in self.circuit.stages)
        self.cracking = cracking.of(case)
        self.filmed = tuple(prefix(name) for name, panel in self.panels.items() if panel.film is not None)
        plan.stations = self.path.stations(self.positions)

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
        self.lining("engine.duct.heat_loss", "LinedLoss")
        self.edges.add_losses()
        self.duct("engine.duct.duct_march", "DuctMarch")
        self.core()
        self.injection()
        self.totals()

    def duct(self, path: str, kind: str, module: str = "", **options: Any) -> None:
        self.plan.add(path, module + kind if module else built_in(kind), "duct", _NAMES, fuel=self.path.fuel, **options)

    def lining(self, path: str, kind: str) -> None:
        self.plan.add(path, built_in(kind), "", seats=tuple(self.seats.values()))

    def conditions(self) -> None:
        """All that follows from the case's numbers alone."""
        plan, duct, legs, turns = self.plan, self.case.duct, self.legs, self.case.inlet.turns

        def along(profile: Profile | None) -> Along | float:
            return Along(profile.positions, profile.values, self.positions, 1.0) if profile else 0.0

        given = self.path.profiles(self.positions)
        plan.constants |= {
            "duct_position": given["position"],
            "duct_injected": given["injected"],
            "duct_local_height": along(duct.height),
            "duct_burnt_share": [along(leg.burnt) for leg in legs],
            "combustion_equivalence_ratio": [
                leg.equivalence_ratio if leg.injection is not None else 0.0 for leg in legs
            ],
        }
        factors = list(map(along, self.path.by_leg("heating_factor")))
        if self.path.has_peaks:
            plan.constants["duct_given_heating_factor"] = factors
            plan.constants["duct_local_peak_pressure_ratio"] = list(map(along, self.path.by_leg("peak_pressure_ratio")))
            self.duct("conditions.shock_peak", "ShockPeak")
        else:
            plan.constants["duct_local_heating_factor"] = factors
        if duct.entry:
            plan.constants["duct_entry_speed"] = duct.entry.velocity
        else:
            plan.constants |= {f"flight_{key}": [getattr(leg, key) for leg in legs] for key in ("mach", "altitude")}
            plan.constants |= {f"flight_turn_{number}": turn for number, turn in enumerate(turns, 1)}
            entry = {f"edge_{name}": f"duct_entry_{name}" for name in ("temperature", "pressure", "speed", "mach")}
            plan.condition("flight", built_in("Flight"), rename=entry, turns=len(turns))
        self.duct("conditions.intake", "Intake", frozen=duct.entry is None)
        self.lining("conditions.areas", "Areas")
        self.edges.add_areas()
        if self.case.burns_its_coolant:
            plan.condition("fuel", built_in("FuelDatum"), "", fluid=self.fluid, fuel=self.path.fuel)
        else:
            plan.constants["combustion_fuel_temperature"] = [leg.fuel_temperature or 300.0 for leg in legs]
            self.duct("conditions.fuel", "FuelVapour")
        plan.notes.append(self.path.note_coverage)

    def gas(self) -> None:
        self.lining("engine.gas.surface", "Surface")
        self.duct("engine.gas.gas_state", "GasState")
        self.duct("engine.gas.boundary_layer", "BoundaryLayer")
        kinds = {"dual_mode": self.path.is_dual_mode, "has_peaks": self.path.has_peaks}
        self.duct("engine.gas.gas_flow", "GasFlow", "", for_films=bool(self.filmed), **kinds)
        self.first = self.path.solve(self.positions)
        self.plan.solver.guesses |= {f"duct_{name}": getattr(self.first, name) for name in FEEDBACK}

    def core(self) -> None:
        """The gas's state, from its impulse and energy."""
        plan = self.plan
        if not self.path.is_dual_mode:
            self.duct("engine.duct.duct_flow", "DuctFlow")
            plan.limit("thermal_choking")
            plan.notes.append(self.path.note_separation)
            return
        plan.constants["duct_ahead"] = self.path.profiles(self.positions)["ahead"]
        self.duct("conditions.isolator", "Isolator")
        self.duct("engine.duct.plateau", "Plateau")
        self.duct("engine.duct.core_flow", "CoreFlow")
        self.duct("unstart", "Unstart")
        plan.solver.guesses["duct_state_plateau"] = self.first.plateau
        plan.limit("unstart")
        plan.reviews.append(lambda get: get("unstart_usage").max() > 1 + 1e-5 and self.path.note_unstart())
        plan.report("train_length", "least_mach")
        plan.least_is_worst.add("least_mach")

    def supply(self) -> None:
        plan, coolant, estimate = self.plan, self.case.coolant, self.rough_flow()
        plan.constants["outlet_pressure"] = coolant.outlet_pressure
        schedule.add_inlet_temperature(plan, coolant.inlet_temperature)
        if coolant.outlet_temperature is None:
            sizes = {
                f"{key if self.case.mission else 'coolant'}.mass_flow": leg.mass_flow
                or coolant.mass_flow
                or flow.free_about(usual)
                for (key, leg), usual in zip(self.case.legs.items(), estimate, strict=True)
            }
            if flow.is_one_size(plan, sizes):
                plan.sizes["coolant_mass_flow"] = Scale(sizes, "kg/s")
                plan.hints.flows.append("coolant_mass_flow")
            else:
                plan.sizes.pop("coolant_mass_flow", None)
                flow.add_by_leg(plan, "mass_flow", sizes, "kg/s")
                plan.add("engine.supply.flow", built_in("AskedFlow"), "")
        else:
            rename = {"target_temperature": "coolant_outlet_temperature"}
            plan.condition("target", built_in("Target"), "", rename, fluid=self.fluid)
        plan.add("engine.supply.split", built_in("Split"), "", stages=self.stages, filmed=self.filmed)
        plan.add("engine.supply.valves", built_in("Valves"), "", stages=self.stages)
        plan.add("engine.supply.tank", built_in("Tank"), "", walls=self.stages[0], fluid=self.fluid)
        plan.solver.guesses |= {f"{wall}inlet_pressure": coolant.outlet_pressure for wall in sum(self.stages, ())}
        supplied = self.fluid.enthalpy(coolant.inlet_temperature, coolant.outlet_pressure)
        plan.solver.guesses |= {f"{self.stages[0][0]}inlet_enthalpy": supplied, "coolant_mass_flow": estimate}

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
            self.loads(name)
        else:
            self.edges.add_stream(name, _group(name))
        guesses = dict(self.plan.solver.guesses)
        self.plan.include(_group(name), f"walls.{name}.", self.plans[name], {})
        self.plan.solver.guesses |= guesses

    def loads(self, name: str) -> None:
        inner, film = self.plans[name], self.panels[name].film
        pressures = _PRESSURES | (_OF_A_CORE if self.path.is_dual_mode else {})
        wanted = {"heating": _HEATING, "pressures": pressures | (_WITH_PEAKS if self.path.has_peaks else {})}
        if film is not None:
            wanted["film_gas"] = {key: x for key, x in _FILM.items() if key != "film_oxygen" or film.oxygen is None}
        for slot, loads in wanted.items():
            loads = {prefix(name) + key: (f"duct_{source}", how) for key, (source, how) in loads.items()}
            options: dict[str, Any] = {
                "columns_in_duct": self.seats[name].columns,
                "duct_stations": len(self.positions),
                "loads": loads,
            }
            self.plan.add(f"{_group(name)}.{slot}", built_in("WallLoads"), "", stations=inner.stations, **options)
        self.sides(name)

    def sides(self, name: str) -> None:
        if self.plans[name].rules.duct_limits:
            rename = {"span": f"{prefix(name)}panel_width", "allowed_deflection": f"{prefix(name)}allowed_deflection"}
            columns = self.seats[name].columns
            self.plan.condition(
                f"{prefix(name)}sides", built_in("Sides"), "", rename, columns_in_duct=columns, share=MOST_SAG
            )
            return
        height, width = self.case.duct.heights(*self.case.stretches[name].ends)[1], self.case.duct.width
        text = (
            f"walls.{name}: the duct is higher than it is wide, but only the full rules size its sides for that span."
        )
        self.plan.notes.append(lambda: caution(text, height > width))

    def injection(self) -> None:
        plan, limits = self.plan, self.case.limits
        is_asked, is_fuel = limits.given("injection_pressure_ratio"), self.path.fuel.may_be(self.fluid)
        if (
            limits.injection_pressure_ratio
            and self.case.is_fuelled
            and (is_asked or (is_fuel and plan.rules.later_limits))
        ):
            rename = _NAMES | {"injection_usage": usage_of("injection_pressure_ratio")}
            plan.add("injection", built_in("Injection"), "duct", rename, ratio=limits.injection_pressure_ratio)
            with plan.advising_unless(is_asked or plan.rules.duct_limits):
                plan.limit("injection_pressure_ratio")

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
        plan.add("engine_mass", built_in("EngineMass"), "", parts=present, over_legs=True)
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
        other = f"The coolant, {self.fluid.name}, is not the fuel, {self.path.fuel.name}, yet is taken to be burnt."
        plan.notes.append(lambda: caution(other, self.case.is_fuelled and not self.path.fuel.may_be(self.fluid)))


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
