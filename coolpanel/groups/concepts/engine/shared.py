"""The tables that an engine gives to all its walls: its coolant and its limits."""

from coolpanel.groups.concepts.engine import circuit as circuits
from coolpanel.groups.concepts.engine.circuit import Circuit
from coolpanel.groups.concepts.engine.tables import mass_flow
from coolpanel.groups.parts import hydrogen
from coolpanel.inputs import keys
from coolpanel.inputs.keys import Size
from coolpanel.inputs.sections import schema
from coolpanel.inputs.sections.schema import Causes
from coolpanel.inputs.table import rule


class Coolant(schema.MarchedSupply):
    circuit: Circuit = circuits.circuit()
    mass_flow: Size | None = mass_flow()
    outlet_temperature: float | None = keys.quantity("K", "fixes the flow, in place of mass_flow", None)
    orifice: Size | None = schema.orifice()

    @rule
    def has_one_flow(self) -> Causes:
        if self.outlet_temperature is not None and self.mass_flow is not None:
            yield "mass_flow", "this is computed from outlet_temperature, which is given too. Keep one of them"
        if self.outlet_temperature is not None and self.outlet_temperature <= self.inlet_temperature:
            yield "outlet_temperature", f"must be warmer than inlet_temperature ({self.inlet_temperature:.5g} K)"


class Limits(hydrogen.Limits):
    cooling_equivalence_ratio: float | bool = keys.limit("", "the most coolant, over the stoichiometric fuel", False)
    injection_pressure_ratio: float | bool = keys.limit(
        "", "the least outlet pressure of the fuel, over the gas's at its injector; 1.15 in a chamber", 2.0
    )
