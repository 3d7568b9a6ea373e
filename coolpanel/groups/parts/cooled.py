"""What every concept with a marched coolant shares: its tables, its rules and its thermal loop."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, Self

import numpy as np

from coolpanel.catalogue import built_in
from coolpanel.groups.concept import Concept, Values
from coolpanel.groups.lane import STREAK
from coolpanel.groups.parts import (
    circuit,
    cracking,
    grading,
    hot_side,
    load_sources,
    schedule,
    sensors,
    uneven_flow,
    wall_limits,
)
from coolpanel.groups.parts.circuit import WALL, Wall
from coolpanel.groups.parts.film import add_film
from coolpanel.groups.parts.own_ports import GivenLoads, OwnSupply
from coolpanel.groups.parts.storage import on_the_backing
from coolpanel.groups.plan import Plan
from coolpanel.groups.ports import CoolantSupply, LoadSource
from coolpanel.inputs import keys
from coolpanel.inputs.keys import Graded
from coolpanel.inputs.sections import schema
from coolpanel.inputs.sections.cycle import Cycle
from coolpanel.inputs.sections.mission import MAX_STATIONS_IN_ALL_LEGS
from coolpanel.inputs.sections.mission import mission as mission_of
from coolpanel.inputs.sections.schema import Causes
from coolpanel.inputs.table import rule, table
from coolpanel.numerics.number import Computed
from coolpanel.numerics.stations import Stations
from coolpanel.numerics.timeline import Timeline
from coolpanel.properties.fluids import ConstantFluid
from coolpanel.properties.materials import Material
from coolpanel.properties.stand_ins import for_rules

_TIE = 0.05  # K


class CooledLimits(schema.Limits):
    life: float | None = keys.quantity(
        "s", "the time at load that creep rupture must allow; left out, 100 h in each leg", None
    )
    safety_factor: float = keys.quantity("", "the factor on all pressure loads", 1.5, least=1.0, most=10.0)
    coating_temperature: float | bool = keys.limit("K", "the hottest coating; by default its max_temperature")
    coating_strain: float | bool = keys.limit("", "the coating's expansion mismatch with its metal", False)
    coating_toughness: float | bool = keys.limit(
        "J/m**2", "the energy release rate at which the coating spalls; the default is unverified", "150 J/m^2"
    )
    boiling: bool = keys.flag("hold the wetted wall below a liquid's boiling point; false lets it boil", True)
    critical_heat_flux: float | bool = keys.limit(
        "", "the least margin to burnout of a subcooled liquid; a default of the full rules", 1.4, least=1.0, most=100.0
    )
    slope: float | bool = keys.limit("", "the most that a freely graded size may change, per length of panel", 0.05)
    coking_temperature: float | bool = keys.limit("K", "the hottest wetted wall; by default the fuel's own limit")
    wall_difference: float | bool = keys.limit("K", "the hot face's rise above the coolant", False, difference=True)
    inlet_pressure: float | bool = keys.limit("Pa", "the highest supply pressure", "1000 psi")
    exit_mach: float | bool = keys.limit("", "the Mach number at the end of the passages", 0.5, most=1.0)
    hot_streak: float | bool = keys.limit(
        "",
        "every limit holds in a strip that is heated this much more; a default of the full rules",
        "5 %",
        least=0.0,
        most=1.0,
    )
    flow_stability: float | bool = keys.limit(
        "", "the least d ln(drop) / d ln(flow), with the orifice; a default of the full rules", 0.5, most=1.9
    )
    fatigue_life: float | bool = keys.limit("", "the flights or firings that the cooled face must survive", 300)
    ratchet: float | bool = keys.limit(
        "", "the strain that the face may gain in them; a default of the full rules", "2 %", most=10.0
    )


class CooledPanel(Concept):
    panel: schema.MarchedPanel = table(schema.MarchedPanel, "the panel's plan")
    load: schema.Load = table(schema.Load, "the flight condition")
    mission: dict[str, schema.Condition] | None = mission_of(schema.Load)
    coolant: schema.Coolant = table(schema.Coolant, "the coolant and its flow")
    coating: schema.Coating | None = table(schema.Coating, "a thermal barrier coating", None)
    film: schema.Film | None = table(schema.Film, "a film of spent coolant from the upstream edge", None)
    cycle: Cycle = table(Cycle, "its start and stop, and whether it is followed in time", {})
    limits: CooledLimits = table(CooledLimits, "limits to move or lift", {})
    load_source: load_sources.HeatSource | None = load_sources.load_source()

    _ports: tuple[LoadSource, CoolantSupply] | None = None

    def connected(self, source: LoadSource, supply: CoolantSupply) -> Self:
        """The same wall with other ports, as an engine makes of each of its walls."""
        wall = self.model_copy()
        wall._ports = source, supply
        return wall

    @property
    def source(self) -> LoadSource:
        return self._ports[0] if self._ports else GivenLoads(self)

    @property
    def supply(self) -> CoolantSupply:
        return self._ports[1] if self._ports else OwnSupply(self)

    @property
    def start(self) -> float:
        return self.source.start

    @property
    def is_built_in(self) -> bool:
        return super().is_built_in and self.load_source is None

    @property
    def is_folded(self) -> bool:
        return False

    @property
    def is_fed(self) -> bool:
        """Whether a larger plan gives `inlet_enthalpy`, `inlet_temperature` and `outlet_pressure`."""
        return self.supply.is_shared

    @property
    def needs_gas_pressure(self) -> bool:
        return False

    @rule
    def whole_legs(self) -> Causes:
        yield from self.loads_suffice()

    def loads_suffice(self) -> Causes:
        yield from self.source.mistakes()

    @rule
    def is_tractable(self) -> Causes:
        if (count := self.panel.stations * len(self.legs)) > MAX_STATIONS_IN_ALL_LEGS:
            yield "panel.stations", f"{count} in all legs are more than the limit of {MAX_STATIONS_IN_ALL_LEGS}"

    @rule
    def gas_is_hotter(self) -> Causes:
        """In one leg at least: a flight may have others that are cold."""
        key = "inlet_temperature" if self.coolant.outlet_temperature is None else "outlet_temperature"
        gases = {prefix: leg.recovery_temperature for prefix, leg in self.legs.items()}
        if all(gas and max(gas.values) <= getattr(self.coolant, key) for gas in gases.values()):
            yield f"coolant.{key}", f"must be colder than the gas, {next(iter(gases))}.recovery_temperature"

    def plan(self) -> Plan:
        case = self
        for key, _, value in self.entries():
            if isinstance(value, Material) and (ruled := for_rules(value, self.rules.cautious_data)) is not value:
                case = case.replace(key, ruled)
        plan = super(CooledPanel, case).plan()
        plan.steps = list(map(on_the_backing, plan.steps)) if plan.timeline else plan.steps
        sensors.wire_wall(plan, self.sensors, self.panel.length)
        return plan

    def timeline(self) -> Timeline | None:
        return self.source.timeline()

    def stations(self, graded: Mapping[str, Graded] = {}) -> Stations:
        """Placed to follow the loads, and these sizes."""
        varying = self.source.shapes() + grading.features(graded, self.panel.length)
        is_counterflow = self.coolant.direction == "counterflow"
        return self.source.place(Stations.along(self.panel.stations, is_counterflow, self.is_folded, varying))

    def wire_thermal(self, plan: Plan, wall: Wall) -> None:
        """The film, and within its loop the gas side, coating, conduction and coolant."""
        coolant, graded = self.coolant, self.graded_sizes(wall)
        plan.stations = self.stations(graded) if graded else self.stations()
        plan.stations = replace(plan.stations, tie=_TIE * plan.rules.smooth_peaks)
        plan.solver.loops.append("thermal")
        plan.constants |= {
            "inlet_pressure" if coolant.inlet_pressure else "outlet_pressure": coolant.pressure,
            "safety_factor": self.limits.safety_factor,
        }
        if plan.timeline:
            schedule.add_clock(plan, self.supply.wet_legs() or [True] * plan.legs)
        if not self.is_fed:
            schedule.add_inlet_temperature(plan, coolant.inlet_temperature)
        grading.add_graded(plan, graded, self.panel.length, self.limits.slope)
        self.wire_pitch(plan, graded, wall)
        uneven_flow.add_lanes(plan, self)
        self.wire_loads(plan)
        estimate = self.wire_flow(plan, wall)
        self._wire_film(plan)
        self._wire_heating(plan, wall)
        self.wire_coating(plan, wall)
        self.wire_circuit(plan, wall, WALL, estimate)
        self.source.wire_return(plan, wall)
        self.supply.wire_return(plan, wall)

    def graded_sizes(self, wall: Wall) -> dict[str, Graded]:
        return grading.graded_sizes(self, wall.prefix)

    def wire_pitch(self, plan: Plan, graded: Mapping[str, Graded], wall: Wall) -> None:
        grading.add_pitch(plan, graded, wall.prefix)

    def wire_loads(self, plan: Plan) -> None:
        """The gas's recovery temperature and pressure, and what a film needs of it."""
        self.source.wire(plan, plan.stations)

    def wire_flow(self, plan: Plan, wall: Wall) -> np.ndarray:
        """Returns a first estimate of the flow for each leg."""
        return self.supply.wire(plan, plan.stations, wall)

    def rough_flow(self, wall: Wall) -> np.ndarray:
        coolant, hottest = self.coolant, self.limits.metal_temperature
        if isinstance(hottest, bool):
            hottest = wall.material.max_temperature if "max_temperature" in wall.material.curves else 1000.0
        rise = max(0.6 * (hottest - coolant.inlet_temperature), 10.0)
        if self.rules.later_limits:  # a wall that may neither coke nor boil needs much more flow
            ceilings = ((0.6, coolant.fluid.coking_limit), (0.3, coolant.fluid.boiling_point(coolant.pressure)))
            rises = [share * (ceiling - coolant.inlet_temperature) for share, ceiling in ceilings if ceiling]
            rise = min([rise, *(each for each in rises if each > 1.0)])
        outlet = coolant.outlet_temperature or coolant.inlet_temperature + rise
        delivered, supplied = (coolant.fluid.enthalpy(t, coolant.pressure) for t in (outlet, coolant.inlet_temperature))
        heat = self.each_leg(lambda leg: self.rough_flux(leg, 0.7 * outlet))
        return np.maximum(heat / (delivered - supplied), 1e-6)

    def rough_flux(self, leg: Any, wall_temperature: float) -> float:
        if self.load_source:
            return self.load_source.rough_flux(wall_temperature)
        return hot_side.rough_flux(leg, self.panel.length, wall_temperature)

    def wire_circuit(self, plan: Plan, wall: Wall, group: str, flow: np.ndarray, own: str = "") -> None:
        """One exchanger's coolant side and conduction. `own` is the prefix of a second exchanger's pieces."""
        circuit.add_circuit(plan, self, wall, group, flow, own)

    def _wire_film(self, plan: Plan) -> None:
        if self.film is None:
            plan.aliases["adiabatic_temperature"] = "recovery_temperature"
            return
        fluid, rename = self.coolant.fluid, {}
        if plan.rules.mixed_film and not isinstance(fluid, ConstantFluid):
            uncracked = {"outlet_enthalpy": "outlet_uncracked_enthalpy"} if self.supply.cracking else {}
            plan.add("thermal.film_heat", built_in("FilmSpecificHeat"), "", uncracked, fluid=fluid)
            rename = {"outlet_specific_heat": "film_specific_heat"}
        with plan.renaming(rename):
            add_film(plan, "thermal.film", "mixing_film", self.film, fluid)
        plan.add("film_slot", built_in("Slot"), "film")
        plan.limit(
            "film_pressure", "film_back_pressure", bound=Computed(self.coolant.pressure, "outlet_pressure", "Pa")
        )
        fraction = plan.sizes["film_fraction"]
        if plan.rules.optional_film and fraction.is_free and not fraction.lower.any():
            plan.hints.switches.append("film_fraction")

    def _wire_heating(self, plan: Plan, wall: Wall) -> None:
        if not schedule.has_ramps(plan):
            self.wire_gas_side(plan, wall)
            return
        with plan.renaming(schedule.FULLY_LIT):
            self.wire_gas_side(plan, wall)
        plan.add(f"{WALL}.gas_ramp", built_in("GasRamp"), "", schedule.from_the_clock("lit", "has_gas"))

    def wire_gas_side(self, plan: Plan, wall: Wall) -> None:
        share = hot_side.heat_share(plan, wall.exposure, wall.leak)
        hot_side.add_gas_side(plan, f"{WALL}.gas_side", list(self.legs.values()), share)

    def wire_coating(self, plan: Plan, wall: Wall) -> None:
        if self.coating is None:
            plan.constants["coating_resistance"] = 0.0
            plan.aliases |= {f"{mean}surface_temperature": f"{mean}metal_temperature" for mean in ("", "mean_")}
            return
        plan.add(f"{WALL}.coating", material=self.coating.material)
        plan.parts["coating"].append("coating_mass")
        self.temperature_limit(plan, "coating_temperature", "surface_temperature", self.coating.material)

    def backing(self, wall: Wall) -> tuple[Material, str, str]:
        """What holds a coating in its plane: a material, and the temperatures of its warmer and cooler halves."""
        return wall.material, "face_temperature", "coolant_temperature"

    def wire_thermal_limits(self, plan: Plan, wall: Wall) -> None:
        limits, fluid = self.limits, self.coolant.fluid
        plan.add("thermal_summary", prefix="", rename=grading.on_mean_width(plan), leak=wall.leak)
        plan.report("coolant_flow", "inlet_pressure", "outlet_temperature", "heat_from_gas", "heat_to_coolant")
        plan.report("peak_metal_temperature", "peak_surface_temperature", "peak_wetted_temperature")
        plan.report("core_pressure_drop", *["outlet_pressure"] * bool(self.coolant.inlet_pressure))
        if not isinstance(fluid, ConstantFluid):
            plan.report("exit_mach")
        self.temperature_limit(plan, "metal_temperature", "metal_temperature", wall.material)
        wall_limits.add_coking(plan, fluid, limits.coking_temperature)
        plan.mark("coking_temperature", material=fluid.name)
        if plan.rules.cracking or self.supply.cracking:
            cracking.note_raised_coking(plan, fluid, limits.coking_temperature)
        if not self.is_fed:
            cracking.add_outputs(plan, self)
        for name in ("wall_difference", "inlet_pressure", "exit_mach", "coolant_flow"):
            # The usual limit on the supply is for a search to respect. One that the case fixes is the user's affair.
            if name != "inlet_pressure" or not self.coolant.inlet_pressure or limits.given(name):
                plan.limit(name, name, bound=getattr(limits, name))
        plan.mark("inlet_pressure", "exit_mach", "coolant_flow", is_supply=True)
        if self.coating:
            wall_limits.add_coating(plan, self.coating.material, wall.material, self.backing(wall), limits)
        wall_limits.note_short_flight(plan, wall.material)

    def wire_mass(self, plan: Plan) -> None:
        given = ((getattr(leg, "engine_flow", None), self.coolant.engine_flow, 0.0) for leg in self.legs.values())
        plan.constants["engine_flow"] = flows = [next(flow for flow in each if flow is not None) for each in given]
        plan.roll_up(has_engine=any(flows), has_film=self.film is not None)

    def layers(self, values: Values) -> list[tuple[str, str, float]]:
        """What lies on the metal, for drawings: (label, role, thickness)."""
        return [("coating", "coating", values["coating_thickness"])] if self.coating else []

    def profile(self, get: Callable[[str], np.ndarray], plan: Plan) -> dict[str, np.ndarray]:
        """A folded stream's two passes are averaged."""
        order = np.argsort(plan.stations.place, kind="stable").reshape(-1, plan.stations.passes)
        names: tuple[str, ...] = (
            "heat_flux",
            "coolant_temperature",
            "coolant_pressure",
            "metal_temperature",
            "surface_temperature",
        )
        if streak := plan.lane(STREAK):
            names += tuple(map(streak.own, names))
        return {name: get(name)[order].mean(axis=1) for name in names} | {"position": get("distance")[order[:, 0]]}
