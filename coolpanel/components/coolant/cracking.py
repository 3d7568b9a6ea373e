"""The conversion of a fuel that cracks, along its passage."""

import numpy as np

from coolpanel.components.piece import Balance, Inputs, Outputs, Piece, solve_march
from coolpanel.components.variables import field, point
from coolpanel.numerics.dual import Value, possibly, real
from coolpanel.numerics.iteration import iterated
from coolpanel.numerics.smooth import at_most, ramp
from coolpanel.properties.cracking import ENTHALPY_SCALE, Cracking, stepped
from coolpanel.properties.provenance import auditing

CRACKED = {
    "inlet_conversion": point("unitless", 0.1, "cracked share of the fuel's mass as it is supplied"),
    "coolant_conversion": field("unitless", 0.2, "cracked share of the fuel's mass"),
    "outlet_conversion": point("unitless", 0.3, "cracked share of the fuel's mass as it is delivered"),
    "uncracked_enthalpy": field("J/kg", 1.7e6, "total enthalpy of the fuel that has not cracked"),
    "outlet_uncracked_enthalpy": point("J/kg", 1.7e6, "enthalpy of that fuel as it is delivered"),
    "coolant_outlet_temperature": point("K", 950.0, "the given outlet temperature"),
}

_SHUT_OFF = 2e-6  # kg/(s m²): a flow below this only stands for none, and nothing cracks in it
_LEAST_LEFT = 1e-12  # of the fuel, so that its logarithm is finite
_MOST_ITERATIONS, _TOLERANCE = 100, 1e-8  # of the last step, whose square is then the error


class CrackingMarch(Balance):
    """-ln(1 - X) gains k dt from station to station, by the trapezoidal rule, with dt = ρ ds / G.

    Cracking cools the fuel, and 15 K halves its rate. So each pass solves the whole march for the enthalpy that it is
    given, together with the enthalpy of the fuel that is left, and the wall's loop meets no stiffness.
    """

    settings = {"cracking": Cracking()}
    variables = CRACKED
    resumes = True

    def _time_per_density(self, v: Inputs) -> Value:
        """ds / G, for a step over the whole of the panel's area. It fades to nothing as the flow is shut off."""
        flowing = at_most(ramp(v.coolant_flow / _SHUT_OFF - 2, 1.0), 4.0, 1.0) / 4
        return flowing * v.passage_area / (v.coolant_flow * v.passage_pitch)

    def _gain(self, rate: Value) -> Value:
        return self.stations.step / 2 * (self.stations.previous(rate) + rate)

    def residuals(self, v: Inputs) -> Outputs:
        cracking, stations, conversion = self.cracking, self.stations, v.coolant_conversion
        pressure, uncracked = np.sqrt(np.maximum(v.pressure_squared, 1.0)), v.uncracked_enthalpy - v.kinetic_energy
        temperature, density, *_ = cracking.fuel.state(uncracked, pressure)
        volume = (1 - conversion) / density + conversion * cracking.products_volume(temperature, pressure)
        gain = self._gain(cracking.rate_constant(temperature)[0] * self._time_per_density(v) / volume)
        before = stations.is_first * v.inlet_conversion + (1 - stations.is_first) * stations.previous(conversion)
        if auditing():
            cracking.cite(temperature, pressure, conversion)
        enthalpy = cracking.enthalpy(uncracked, temperature, conversion) + v.kinetic_energy
        return {
            "coolant_conversion": conversion - before + (1 - before) * np.expm1(-gain),
            "uncracked_enthalpy": enthalpy - v.total_enthalpy,
        }

    def evaluate(self, v: Inputs, points: int) -> Outputs:
        shape, pressure = (points, self.stations.count), np.sqrt(np.maximum(v.pressure_squared, 1.0))
        enthalpy, time = v.total_enthalpy - v.kinetic_energy, self._time_per_density(v)
        if not (possibly(v.inlet_conversion) or self._reacts(real(enthalpy), real(pressure))):
            return {"coolant_conversion": np.zeros(shape), "uncracked_enthalpy": v.total_enthalpy}

        def converted(extent: Value) -> Value:
            return v.inlet_conversion - (1 - v.inlet_conversion) * np.expm1(-extent)

        def step(extent: Value, uncracked: Value) -> tuple[Value, ...]:
            """Newton's method works on the extent, -ln(1 - X) from the inlet on, in which the rate is convex."""
            conversion, half = converted(extent), self.stations.step / 2
            rate, fall, lacking, cooling = self._linearised(enthalpy, uncracked, pressure, conversion)
            rate, fall = time * rate + real(time) * fall * extent, real(time) * fall
            own, kept = 1 + half * fall, 1 - self.stations.is_first - half * self.stations.previous(fall)
            extent = solve_march(self._gain(rate) / own, [(self.stations.before, kept / own)], shape)
            extent = extent * (real(extent) > 0)
            gained = converted(extent) - conversion
            better = stepped(uncracked, lacking - cooling * gained, enthalpy)
            return abs(gained) + abs(better - uncracked) / (abs(enthalpy) + ENTHALPY_SCALE) > _TOLERANCE, extent, better

        extent, taken = self._start(v)
        extent, uncracked = iterated(step, [extent, enthalpy - taken], _MOST_ITERATIONS)
        return {"coolant_conversion": converted(extent), "uncracked_enthalpy": uncracked + v.kinetic_energy}

    def _start(self, v: Inputs) -> tuple[Value, Value]:
        """The last solution's extent, and the heat that its cracking took. What is not finite is guessed afresh."""
        inlet = real(v.inlet_conversion)
        share = (real(v.coolant_conversion) - inlet) / np.maximum(1 - inlet, _LEAST_LEFT)
        share = np.where(share > 0, np.minimum(share, 1 - _LEAST_LEFT), 0.0)
        usual = (inlet + (1 - inlet) * share) * real(self.cracking.endotherm)
        taken = real(v.total_enthalpy) - real(v.uncracked_enthalpy)
        return -np.log1p(-share), np.where(abs(taken - usual) < usual / 2, taken, usual)

    def _reacts(self, enthalpy: np.ndarray, pressure: np.ndarray) -> bool:
        temperature = self.cracking.fuel.spline.properties(enthalpy, pressure)[0]
        return bool(np.any(self.cracking.rate_constant(temperature)[0]))

    def _linearised(self, enthalpy: Value, uncracked: Value, pressure: Value, conversion: Value) -> tuple[Value, ...]:
        """k ρ, and its fall with the extent. Then what the uncracked fuel's enthalpy lacks for the mixture to have its
        own, and its fall with the conversion."""
        cracking, left = self.cracking, 1 - conversion
        temperature, density, warming, packing = cracking.fuel_and_slopes(uncracked, pressure)
        slope = cracking.enthalpy_slope(uncracked, temperature, warming, conversion)
        lacking = (enthalpy - cracking.enthalpy(uncracked, temperature, conversion)) / slope
        cooling = real(cracking.heat_of_cracking(uncracked, temperature)) / slope
        constant, steepness = cracking.rate_constant(temperature)
        products = cracking.products_volume(temperature, pressure)
        volume = left / density + conversion * products
        rate, swelling = constant / volume, (conversion * products * warming - left / density * packing) / volume
        by_enthalpy = real(steepness * warming / volume - rate * swelling)
        fall = real(left * (by_enthalpy * cooling + rate * (products - 1 / density) / volume))
        rate = rate + by_enthalpy * (stepped(uncracked, lacking, enthalpy) - uncracked)
        return rate, np.maximum(fall, 0.0), lacking, cooling


class HeatSink(Piece):
    """What each kilogram of fuel has taken up, by warming and by cracking."""

    settings = {"cracks": True}
    variables = CRACKED | {
        "conversion": CRACKED["outlet_conversion"],
        "heat_sink": point("J/kg", 2e6, "heat that the fuel has taken up, from its supply to its delivery"),
    }

    def equations(self, v: Inputs) -> Outputs:
        conversion = v.outlet_conversion if self.cracks else 0.0
        return {"conversion": conversion, "heat_sink": v.outlet_enthalpy - v.inlet_enthalpy}
