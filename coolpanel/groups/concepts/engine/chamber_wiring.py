"""A chamber's plan. Its core takes no notice of the walls, so only its boundary layer lies in their loop."""

import numpy as np

from coolpanel.catalogue import built_in
from coolpanel.components.names import usage_of
from coolpanel.groups.concepts.engine.duct_wiring import NAMES
from coolpanel.groups.concepts.engine.wiring import Wiring
from coolpanel.groups.parts import flow

INJECTOR_RATIO = 1.15  # an injector is usually given 15 to 25 % of the chamber's pressure, so that it does not chug


class ChamberWiring(Wiring):
    def source(self) -> None:
        names = NAMES | {"outside_pressure": "duct_outside_pressure"}
        self.plan.constants |= {names[name]: values for name, values in self.path.by_key().items()}
        self.duct("conditions.expansion", "Expansion", **self.path.options(self.positions))
        self.duct("conditions.nozzle_flow", "NozzleFlow")
        self.plan.report(
            chamber_temperature="duct_total_temperature",
            characteristic_velocity="duct_characteristic_velocity",
            thrust="duct_thrust",
        )

    def injected_fuel(self) -> None:
        """Its enthalpy is the tank's, since the heat that it brings back from the walls was the gas's own."""

    def layer(self) -> None:
        self.duct("engine.gas.boundary_layer", self.path.layer, **self.path.options(self.positions))
        self.duct("engine.gas.effective_length", "EffectiveLength")
        self.plan.solver.guesses["duct_distance"] = self.first.distance

    def march(self) -> None:
        """Nothing is carried along the core."""

    def rough_flow(self) -> np.ndarray:
        return np.where(self.case.on_its_fuel, np.ravel(self.first.fuel_flow), super().rough_flow())

    def flow(self, estimate: np.ndarray) -> None:
        if not any(on_its_fuel := self.case.on_its_fuel):
            super().flow(estimate)
            return
        self.plan.sizes.pop("coolant_mass_flow", None)
        sizes = zip(self.flows(estimate).items(), on_its_fuel, strict=True)
        flow.add_by_leg(self.plan, "mass_flow", {key: None if follows else x for (key, x), follows in sizes}, "kg/s")
        self.plan.constants["follows_fuel"] = list(map(float, on_its_fuel))
        self.plan.add("engine.supply.flow", built_in("FuelsOwnFlow"), "")

    def burnt_flow(self) -> str:
        if any(self.case.on_its_fuel):
            return "burnable_flow"
        if self.case.is_cooled_by_its_fuel:
            return "fuel_flow"
        self.plan.constants["burnable_flow"] = 0.0
        return "burnable_flow"

    def totals(self) -> None:
        super().totals()
        if not self.path.propellants.is_air:
            self.plan.outputs["oxygen_flow"] = self.plan.outputs.pop("air_flow")

    def note_other_coolant(self) -> None:
        """All of it is charged."""

    def add_injection(self, ratio: float) -> None:
        ratio = ratio if self.case.limits.given("injection_pressure_ratio") else INJECTOR_RATIO
        rename = NAMES | {"injection_usage": usage_of("injection_pressure_ratio")}
        self.plan.add("injection", built_in("ChamberInjection"), "duct", rename, ratio=ratio)
