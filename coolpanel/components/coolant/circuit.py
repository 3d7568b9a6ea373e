"""One stream of coolant through several walls: stages in series, each of walls in parallel.

A wall is named by the prefix of its variables, such as "walls_nozzle_".
"""

from collections.abc import Mapping
from functools import cached_property, reduce

import numpy as np

from coolpanel.components.coolant.cracking import CRACKED
from coolpanel.components.coolant.flow import wanted_rise
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import SHARED, Variable, point
from coolpanel.numerics.dual import Value
from coolpanel.numerics.smooth import greater, ramp
from coolpanel.properties import library
from coolpanel.properties.combustion import FUELS
from coolpanel.properties.trickle import MASS_TRICKLE

_MATCHED = 700.0  # K: where a coolant is a gas, and takes the enthalpy of the fuel's vapour
_DILUTE = 1e5  # Pa: where a liquid fuel is then an ideal gas, like that vapour. At 4 MPa kerosene has 140 kJ/kg less.

CIRCUIT = CRACKED | {
    "coolant_mass_flow": point("kg/s", 0.5, "flow of coolant into the circuit"),
    "spent_flow": point("kg/s", 0.5, "flow of coolant out of it, less what the films have taken"),
    "fuel_flow": point("kg/s", 0.5, "flow of fuel that the engine burns"),
    "fuel_datum": point("J/kg", -4e5, "from the coolant's enthalpy to the fuel's, which has its heat of formation"),
    "fuel_enthalpy": point("J/kg", 7e6, "enthalpy of the fuel as it is injected, heat of formation included"),
    "target_temperature": point("K", 800.0, "outlet temperature that sets the flow"),
    "target_enthalpy": point("J/kg", 1.2e7, "enthalpy at that temperature"),
}
OF_A_WALL = {
    "area": point("m**2", 1.0, "wetted area"),
    "heat_from_duct": point("W/m**2", 2e6, "heat that the wall takes from the duct's gas"),
    "heat_offered": point("W/m**2", 2e6, "heat that the lit gas gives the surface as it is"),
    "share": point("unitless", 0.5, "share of its stage's flow, of what the walls listed before it leave"),
    "coolant_mass_flow": point("kg/s", 0.3, "flow of coolant into the wall"),
    "spent_flow": point("kg/s", 0.3, "flow of coolant out of it, less its film"),
}


class OverWalls(Piece):
    """A piece that reads or writes, for each of its `walls`, any variable of a lone panel."""

    settings = {"walls": ("first_", "second_")}
    own: Mapping[str, Variable] = CIRCUIT

    @property
    def every_wall(self) -> tuple[str, ...]:
        return self.walls

    def of_a_wall(self, wall: str) -> Mapping[str, Variable]:
        return SHARED | OF_A_WALL | CRACKED

    @cached_property
    def variables(self) -> Mapping[str, Variable]:  # type: ignore[override]
        return {**self.own, **{wall + n: x for wall in self.every_wall for n, x in self.of_a_wall(wall).items()}}


class _OverStages(OverWalls):
    settings = {"stages": (("first_",), ("second_", "third_"))}

    @property
    def every_wall(self) -> tuple[str, ...]:
        return sum(self.stages, ())


class Split(_OverStages):
    """Each wall's flow. The last wall of a stage takes what the others leave, and a film leaves the circuit."""

    settings = _OverStages.settings | {"filmed": ()}

    def equations(self, v: Inputs) -> Outputs:
        outputs: Outputs = {}
        flow = v.coolant_mass_flow
        for stage in self.stages:
            left, flow = flow, 0.0
            for wall in stage:
                taken = left if wall == stage[-1] else left * getattr(v, f"{wall}share")
                kept = np.maximum(1 - getattr(v, f"{wall}film_fraction"), 1e-6) if wall in self.filmed else 1.0
                left, flow = left - taken, flow + kept * taken
                outputs |= {f"{wall}coolant_mass_flow": taken, f"{wall}spent_flow": kept * taken}
                outputs[f"{wall}coolant_flow"] = taken / getattr(v, f"{wall}area")
        return outputs | {"spent_flow": flow}


class Valves(_OverStages):
    """Each stage is supplied at the highest pressure that one of its walls needs, and the others are throttled.

    A valve stands ahead of its wall and keeps the enthalpy. Where two walls need the same, both lose 0.5 %.
    """

    def equations(self, v: Inputs) -> Outputs:
        outputs: Outputs = {}
        pressure = v.outlet_pressure
        for stage in reversed(self.stages):
            outputs |= {f"{wall}outlet_pressure": pressure for wall in stage}
            pressure = reduce(greater, (getattr(v, f"{wall}inlet_pressure") for wall in stage))
        return outputs | {"inlet_pressure": pressure}


class Tank(OverWalls):
    """The enthalpy at which the coolant has its given temperature at the supply pressure: a Newton step a pass."""

    settings = OverWalls.settings | {"fluid": library.parahydrogen}

    def equations(self, v: Inputs) -> Outputs:
        enthalpy = getattr(v, f"{self.walls[0]}inlet_enthalpy")
        state = self.fluid.state(enthalpy, v.inlet_pressure)
        return {"inlet_enthalpy": enthalpy + state.specific_heat * (v.inlet_temperature - state.temperature)}


class Junction(_OverStages):
    """The streams of one stage mix, and feed the next. With none before it is the supply; none after, the outlet."""

    settings = _OverStages.settings | {"cracking": None}

    def equations(self, v: Inputs) -> Outputs:
        outputs = self._mixed(v, "enthalpy", None if self.stages[0] else v.inlet_enthalpy)
        return outputs | self._mixed(v, "conversion", 0.0) if self.cracking else outputs

    def _mixed(self, v: Inputs, name: str, supplied: Value) -> Outputs:
        """By mass."""
        before, after = self.stages
        if len(before) > 1:
            flows = [getattr(v, f"{wall}spent_flow") for wall in before]
            carried = (flow * getattr(v, f"{wall}outlet_{name}") for flow, wall in zip(flows, before, strict=True))
            mixed = sum(carried) / sum(flows)
        else:
            mixed = getattr(v, f"{before[0]}outlet_{name}") if before else supplied
        return {f"{wall}inlet_{name}": mixed for wall in after} or {f"outlet_{name}": mixed}


class EndTemperature(Piece):
    """At the "inlet" or the "outlet"."""

    settings = {"fluid": library.parahydrogen, "end": "inlet", "cracking": None}
    variables = CRACKED

    def equations(self, v: Inputs) -> Outputs:
        enthalpy, pressure = getattr(v, f"{self.end}_enthalpy"), getattr(v, f"{self.end}_pressure")
        if self.cracking:
            enthalpy = self.cracking.uncracked_enthalpy(enthalpy, pressure, getattr(v, f"{self.end}_conversion"))
        return {f"{self.end}_temperature": self.fluid.state(enthalpy, pressure).temperature}


class Target(Piece):
    settings = {"fluid": library.parahydrogen}
    variables = CIRCUIT

    def equations(self, v: Inputs) -> Outputs:
        return {"target_enthalpy": self.fluid.enthalpy(v.target_temperature, v.outlet_pressure)}


class FlowForTarget(OverWalls):
    """The flow that takes the same heat with the wanted rise in enthalpy. Its `walls` are the first stage.

    The walls that are `storing` heat count all that the gas offers them, and not only what they pass on.
    """

    settings = OverWalls.settings | {"storing": (), "cracking": None}

    @property
    def every_wall(self) -> tuple[str, ...]:
        return self.walls + self.storing

    def equations(self, v: Inputs) -> Outputs:
        flow = sum(getattr(v, f"{wall}coolant_mass_flow") for wall in self.walls)
        heat = flow * (v.outlet_enthalpy - v.inlet_enthalpy)
        for wall in self.storing:
            withheld = getattr(v, f"{wall}heat_offered") - getattr(v, f"{wall}heat_to_coolant")
            heat = heat + getattr(v, f"{wall}area") * withheld
        return {"coolant_mass_flow": np.maximum(heat / wanted_rise(v, self.cracking), MASS_TRICKLE)}


class AskedFlow(Piece):
    """The flow of each leg. In one that is dry it is a trickle."""

    variables = CIRCUIT | {"asked_mass_flow": CIRCUIT["coolant_mass_flow"]}

    def equations(self, v: Inputs) -> Outputs:
        return {"coolant_mass_flow": np.maximum(v.asked_mass_flow, MASS_TRICKLE)}


class FuelsOwnFlow(AskedFlow):
    """In a leg that `follows_fuel` the coolant is all of the fuel. None of it is surplus, not even by a rounding."""

    variables = AskedFlow.variables | {
        "follows_fuel": point("unitless", 1.0, "1 in a leg whose coolant's flow is the fuel's, and otherwise 0"),
        "burnable_flow": point("kg/s", 0.5, "flow of coolant beyond which it is charged"),
    }

    def equations(self, v: Inputs) -> Outputs:
        flow = np.maximum(v.asked_mass_flow + v.follows_fuel * v.fuel_flow, MASS_TRICKLE)
        return {"coolant_mass_flow": flow, "burnable_flow": (1 + v.follows_fuel) * v.fuel_flow}


def surplus(v: Inputs) -> Value:
    """The spent coolant that the engine cannot burn, rounded within 0.2 % of the fuel's flow."""
    return ramp(v.spent_flow - v.fuel_flow, np.maximum(0.002 * v.fuel_flow, 1e-12))


class FuelDatum(Piece):
    settings = {"fluid": library.parahydrogen, "fuel": FUELS["hydrogen"]}
    variables = CIRCUIT

    def equations(self, v: Inputs) -> Outputs:
        pressure = v.outlet_pressure if self.fluid.is_gas else np.minimum(v.outlet_pressure, _DILUTE)
        return {"fuel_datum": self.fuel.vapour.enthalpy(_MATCHED) - self.fluid.enthalpy(_MATCHED, pressure)}


class FuelReturn(Piece):
    """The engine burns the spent coolant. If that is too little, the rest comes straight from the supply."""

    variables = CIRCUIT

    def equations(self, v: Inputs) -> Outputs:
        warmed = (v.spent_flow - surplus(v)) / np.maximum(v.fuel_flow, 1e-9)
        return {"fuel_enthalpy": v.fuel_datum + v.inlet_enthalpy + warmed * (v.outlet_enthalpy - v.inlet_enthalpy)}
