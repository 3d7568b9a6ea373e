"""The gas's part of an engine's plan: its duct, and the loads that this gives to the walls."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from coolpanel.catalogue import built_in
from coolpanel.components.names import usage_of
from coolpanel.groups.concepts.engine.edges import Edges
from coolpanel.groups.concepts.engine.gas_path import FEEDBACK
from coolpanel.groups.concepts.engine.ports import MOST_SAG
from coolpanel.groups.concepts.engine.walls import prefix
from coolpanel.groups.plan import Along, Plan
from coolpanel.inputs.keys import Profile
from coolpanel.numerics.seats import StationMap
from coolpanel.properties.provenance import caution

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
NAMES = {name: name for name in (*_KNOWN, "chamber_pressure", "chamber_temperature")} | {
    "mixture_ratio": "chamber_mixture_ratio",
    "diameter": "duct_local_diameter",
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


class DuctWiring:
    def __init__(
        self,
        case: Any,
        plan: Plan,
        panels: Mapping[str, Any],
        plans: Mapping[str, Plan],
        positions: np.ndarray,
        seats: Mapping[str, StationMap],
    ) -> None:
        self.case, self.plan, self.panels, self.plans = case, plan, panels, plans
        self.path, self.legs, self.fluid = case.gas_path, list(case.legs.values()), case.coolant.fluid
        self.positions, self.seats, self.edges = positions, seats, Edges(case, plan, panels, positions)
        self.filmed = tuple(prefix(name) for name, panel in panels.items() if panel.film is not None)
        self.first = self.path.solve(positions)
        plan.stations = self.path.stations(positions)

    def duct(self, path: str, kind: str, module: str = "", **options: Any) -> None:
        known = {"fuel": self.path.fuel, "is_round": self.case.duct.is_round}
        self.plan.add(path, module + kind if module else built_in(kind), "duct", NAMES, **known, **options)

    def lining(self, path: str, kind: str) -> None:
        self.plan.add(path, built_in(kind), "", seats=tuple(self.seats.values()))

    def along(self, profile: Profile | None) -> Along | float:
        return Along(profile.positions, profile.values, self.positions, 1.0) if profile else 0.0

    def conditions(self) -> None:
        """All that follows from the case's numbers alone."""
        plan, duct, along = self.plan, self.case.duct, self.along
        plan.constants["duct_position"] = self.path.profiles(self.positions)["position"]
        plan.constants[NAMES[duct.shape_key]] = along(duct.shape)
        factors = list(map(along, self.path.by_leg("heating_factor")))
        if self.path.has_peaks:
            plan.constants["duct_given_heating_factor"] = factors
            plan.constants["duct_local_peak_pressure_ratio"] = list(map(along, self.path.by_leg("peak_pressure_ratio")))
            self.duct("conditions.shock_peak", "ShockPeak")
        else:
            plan.constants["duct_local_heating_factor"] = factors
        self.source()
        self.lining("conditions.areas", "Areas")
        self.edges.add_areas()
        self.injected_fuel()
        plan.notes.append(self.path.note_coverage)

    def source(self) -> None:
        """What feeds the duct."""
        plan, duct, legs, turns = self.plan, self.case.duct, self.legs, self.case.inlet.turns
        plan.constants |= {
            "duct_injected": self.path.profiles(self.positions)["injected"],
            "duct_burnt_share": [self.along(leg.burnt) for leg in legs],
            "combustion_equivalence_ratio": [
                leg.equivalence_ratio if leg.injection is not None else 0.0 for leg in legs
            ],
        }
        if duct.entry:
            plan.constants["duct_entry_speed"] = duct.entry.velocity
        else:
            plan.constants |= {f"flight_{key}": [getattr(leg, key) for leg in legs] for key in ("mach", "altitude")}
            plan.constants |= {f"flight_turn_{number}": turn for number, turn in enumerate(turns, 1)}
            entry = {f"edge_{name}": f"duct_entry_{name}" for name in ("temperature", "pressure", "speed", "mach")}
            plan.condition("flight", built_in("Flight"), rename=entry, turns=len(turns))
        self.duct("conditions.intake", "Intake", frozen=duct.entry is None)

    def injected_fuel(self) -> None:
        plan, legs = self.plan, self.legs
        if self.case.burns_its_coolant:
            plan.condition("fuel", built_in("FuelDatum"), "", fluid=self.fluid, fuel=self.path.fuel)
        else:
            plan.constants["combustion_fuel_temperature"] = [leg.fuel_temperature or 300.0 for leg in legs]
            self.duct("conditions.fuel", "FuelVapour")

    def gas(self) -> None:
        self.lining("engine.gas.surface", "Surface")
        self.duct("engine.gas.gas_state", "GasState")
        self.layer()
        kinds = {"dual_mode": self.path.is_dual_mode, "has_peaks": self.path.has_peaks}
        self.duct("engine.gas.gas_flow", "GasFlow", for_films=bool(self.filmed), **kinds)
        self.plan.solver.guesses |= {f"duct_{name}": getattr(self.first, name) for name in FEEDBACK}

    def layer(self) -> None:
        self.duct("engine.gas.boundary_layer", "BoundaryLayer")

    def march(self) -> None:
        """After the walls."""
        self.lining("engine.duct.heat_loss", "LinedLoss")
        self.edges.add_losses()
        self.duct("engine.duct.duct_march", "DuctMarch")
        self.core()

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

    def loads(self, name: str, group: str) -> None:
        """Ahead of a wall's own plan."""
        inner, film = self.plans[name], self.panels[name].film
        pressures = _PRESSURES | (_OF_A_CORE if self.path.is_dual_mode else {})
        wanted = {"heating": _HEATING, "pressures": pressures | (_WITH_PEAKS if self.path.has_peaks else {})}
        if self.case.duct.is_round:
            wanted["pressures"] |= {"axial_force": ("axial_force", "along")}
            wanted = {"diameter": {"wall_diameter": ("local_diameter", "along")}} | wanted
        if film is not None:
            wanted["film_gas"] = {key: x for key, x in _FILM.items() if key != "film_oxygen" or film.oxygen is None}
        for slot, loads in wanted.items():
            loads = {prefix(name) + key: (f"duct_{source}", how) for key, (source, how) in loads.items()}
            options: dict[str, Any] = {
                "columns_in_duct": self.seats[name].columns,
                "duct_stations": len(self.positions),
                "loads": loads,
            }
            self.plan.add(f"{group}.{slot}", built_in("WallLoads"), "", stations=inner.stations, **options)
        self.sides(name)

    def sides(self, name: str) -> None:
        if self.case.duct.is_round:
            self.plan.constants[f"{prefix(name)}outside_pressure"] = self.path.outside_pressures
            return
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
            self.add_injection(limits.injection_pressure_ratio)
            with plan.advising_unless(is_asked or plan.rules.duct_limits):
                plan.limit("injection_pressure_ratio")

    def add_injection(self, ratio: float) -> None:
        rename = NAMES | {"injection_usage": usage_of("injection_pressure_ratio")}
        self.plan.add("injection", built_in("Injection"), "duct", rename, ratio=ratio)
