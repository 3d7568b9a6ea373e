"""An engine's duct in one dimension, with friction, heat loss and combustion in equilibrium.

    d(p A + m u) = p dA - τ P dx        d(m H) = -q P dx + h_fuel dm

The pieces form a loop, in the order of this file. A pass takes one Newton step toward each temperature at every station
at once, so a whole duct costs a few look-ups of the gas's table.
"""

import numpy as np

from coolpanel.components.piece import Inputs, March, Outputs, Piece
from coolpanel.components.variables import field, length, point
from coolpanel.numerics.dual import Value, first, peak, real
from coolpanel.numerics.smooth import at_least
from coolpanel.numerics.stations import Stations
from coolpanel.properties import boundary_layers, shock_trains
from coolpanel.properties.combustion import FUELS, UNLIT, air

_LONGEST_STEP = 1.17  # as a ratio of temperatures; a longer one could leap to and fro over a dissociation
_SONIC = 1e-3  # the margin, as `Roots` has it, at which the flow counts as choked: about Mach 1.04

DUCT = {
    "entry_temperature": point("K", 900.0, "static temperature at the duct's entry"),
    "entry_pressure": point("Pa", 5e4, "static pressure there"),
    "entry_speed": point("m/s", 2800.0, "speed there"),
    "entry_impulse": point("N", 5.6e4, "p A + m u of the air there"),
    "entry_energy": point("W", 9e7, "flow of total enthalpy in the air there"),
    "width": length(0.6, "width of the duct"),
    "run_length": length(1.0, "length of boundary layer ahead of the duct"),
    "equivalence_ratio": point("unitless", 0.6, "fuel burnt by the engine, over the stoichiometric flow"),
    "air_flow": point("kg/s", 19.0, "flow of air through the duct"),
    "fuel_flow": point("kg/s", 0.4, "flow of fuel that the engine burns"),
    "stoichiometric_flow": point("kg/s", 0.56, "flow of fuel that would burn all the air"),
    "fuel_temperature": point("K", 800.0, "temperature of the fuel as it is injected"),
    "fuel_enthalpy": point("J/kg", 7e6, "its enthalpy, heat of formation included"),
    "position": field("m", 1.0, "position along the duct"),
    "height": field("m", 0.06, "height of the duct"),
    "diameter": field("m", 0.1, "diameter of a round duct"),
    "heating_factor": field("unitless", 1.0, "factor on the heating of the walls"),
    "given_heating_factor": field("unitless", 1.0, "that factor, before any shock's peak"),
    "peak_pressure_ratio": field("unitless", 1.5, "a shock's peak over the mean pressure"),
    "injected": field("unitless", 0.7, "share of the fuel that has entered"),
    "burnt_share": field("unitless", 0.5, "share of the fuel that has burnt"),
    "burnt": field("unitless", 0.4, "equivalence ratio of the fuel in equilibrium with the air"),
    "unburnt": field("unitless", 0.2, "equivalence ratio of the inert fuel"),
    "area": field("m**2", 0.036, "flow area"),
    "strip": field("m**2", 0.04, "area of wall between this station and the one before"),
    "distance": field("m", 1.5, "length of the boundary layer"),
    "mass_flow": field("kg/s", 19.4, "flow of gas"),
    "temperature": field("K", 1800.0, "static temperature of the gas"),
    "pressure": field("Pa", 1e5, "static pressure of the gas"),
    "speed": field("m/s", 2600.0, "speed of the gas"),
    "mach": field("unitless", 3.0, "Mach number of the gas"),
    "enthalpy": field("J/kg", 1.2e6, "static enthalpy of the gas, heat of formation included"),
    "energy_density": field("J/kg", 6e5, "pressure over density"),
    "specific_heat": field("J/kg/K", 1700.0, "specific heat of the gas, as its equilibrium shifts"),
    "intercept": field("J/kg", -1.8e6, "enthalpy less specific heat times temperature"),
    "exponent": field("unitless", 1.27, "isentropic exponent of the gas"),
    "oxygen": field("unitless", 0.1, "mass fraction of free oxygen"),
    **{
        f"{when}_temperature": field("K", typical, desc)
        for when, typical, desc in (
            ("state", 1800.0, "temperature at which the gas's properties were found"),
            ("reference", 2300.0, "temperature at Eckert's reference enthalpy"),
            ("state_reference", 2300.0, "reference temperature from which this pass starts"),
            ("recovery", 3400.0, "recovery temperature of the gas"),
            ("state_recovery", 3400.0, "recovery temperature from which this pass starts"),
            ("surface", 900.0, "temperature of the surface that the gas touches"),
        )
    },
    "layer_specific_heat": field("J/kg/K", 2200.0, "mean specific heat from the surface to the recovery temperature"),
    "coefficient": field("W/m**2/K", 1200.0, "heat flux over the recovery temperature's excess"),
    "flux": field("W/m**2", 3e6, "heat flux into the walls"),
    "shear": field("Pa", 1200.0, "shear stress on the walls"),
    "lost_heat": field("W", 1e5, "heat lost between this station and the one before"),
    "impulse": field("N", 5.6e4, "p A + m u"),
    "energy": field("W", 9e7, "flow of total enthalpy"),
    "sonic_margin": field("unitless", 0.4, "((M² - 1) / (γ M² + 1))², and negative where the flow cannot pass"),
    "choking_usage": point("unitless", 0.7, "usage: how near the gas comes to choking"),
}


class DuctPiece(Piece):
    settings = {"fuel": FUELS["hydrogen"]}
    variables = DUCT


def _toward(wanted: Value, temperature: Value) -> Value:
    """A Newton step, held to a safe length."""
    return np.minimum(np.maximum(wanted, temperature / _LONGEST_STEP), temperature * _LONGEST_STEP)


def slant(stations: Stations, v: Inputs) -> Value:
    """The length of a round duct's wall from the station before."""
    step, rise = v.position - stations.previous(v.position), (v.diameter - stations.previous(v.diameter)) / 2
    return np.sqrt(step**2 + rise**2 + 1e-40)


def round_outline(stations: Stations, v: Inputs) -> tuple[Value, Value]:
    """The flow's area, and that of each strip of wall, which is the frustum of a cone."""
    return np.pi / 4 * v.diameter**2, trapezoid(stations, np.pi * v.diameter, slant(stations, v))


class Intake(DuctPiece):
    """The duct's shape, and what flows into it. Air that comes straight from shocks has had no time to react."""

    settings = DuctPiece.settings | {"frozen": True, "is_round": False}

    def outline(self, v: Inputs) -> tuple[Value, Value]:
        if self.is_round:
            return round_outline(self.stations, v)
        perimeter, previous = 2 * (v.width + v.height), self.stations.previous
        return v.width * v.height, (perimeter + previous(perimeter)) / 2 * (v.position - previous(v.position))

    def equations(self, v: Inputs) -> Outputs:
        area, strip = self.outline(v)
        if self.frozen:
            enthalpy, constant = air.enthalpy(v.entry_temperature), air.constant
        else:
            enthalpy, constant, *_ = self.fuel.gas(v.entry_temperature, v.entry_pressure, 0.0, 0.0)
        flow = v.entry_pressure / (constant * v.entry_temperature) * v.entry_speed * first(area)
        stoichiometric, entered = self.fuel.stoichiometric * flow, v.equivalence_ratio * v.injected
        return {
            "area": area,
            "strip": strip,
            "distance": v.run_length + v.position - first(v.position),
            "air_flow": flow,
            "stoichiometric_flow": stoichiometric,
            "fuel_flow": v.equivalence_ratio * stoichiometric,
            "mass_flow": flow + entered * stoichiometric,
            "burnt": entered * v.burnt_share,
            "unburnt": entered * (1 - v.burnt_share),
            "entry_impulse": v.entry_pressure * first(area) + flow * v.entry_speed,
            "entry_energy": flow * (enthalpy + v.entry_speed**2 / 2),
        }


class FuelVapour(DuctPiece):
    def equations(self, v: Inputs) -> Outputs:
        return {"fuel_enthalpy": self.fuel.vapour.enthalpy(v.fuel_temperature)}


class ShockPeak(DuctPiece):
    """The boundary layer's law follows the mean pressure. A shock that strikes the wall adds its peak over that."""

    def equations(self, v: Inputs) -> Outputs:
        return {"heating_factor": v.given_heating_factor * shock_trains.peak_heating(v.peak_pressure_ratio)}


class GasState(DuctPiece):
    """The gas's properties where the last pass left it."""

    def equations(self, v: Inputs) -> Outputs:
        gas = self.fuel.gas(v.temperature, v.pressure, v.burnt, v.unburnt)
        return {
            "enthalpy": gas.enthalpy,
            "energy_density": gas.constant * v.temperature,
            "specific_heat": gas.specific_heat,
            # Passed on apart, h and T would each close a loop of gain 1, on which a diagonal LU cannot pivot.
            "intercept": gas.enthalpy - gas.specific_heat * v.temperature,
            "exponent": gas.exponent,
            "mach": v.speed / np.sqrt(gas.exponent * gas.constant * v.temperature),
            "oxygen": gas.oxygen,
            "state_temperature": v.temperature,
            "state_reference_temperature": v.reference_temperature,
            "state_recovery_temperature": v.recovery_temperature,
        }


class BoundaryLayer(DuctPiece):
    """q = ρ* u St* (h_aw - h_wall), and τ = ρ* u² St* Pr*^(2/3) by the Reynolds-Colburn analogy.

    The layer is turbulent, so h_aw = h + Pr*^(1/3) u²/2. Properties are the local mixture's, at Eckert's reference
    enthalpy, h* = 0.28 h + 0.5 h_wall + 0.22 h_aw. The wall is catalytic: the gas on it is in equilibrium.
    """

    def coefficient(self, v: Inputs, own: Value, surface: Value) -> Value:
        """For another law to take the place of its `own`."""
        return own

    def more(self, v: Inputs, density: Value, viscosity: Value, drive: Value) -> Outputs:
        """Further outputs, from the reference state and h_aw - h_wall."""
        return {}

    def equations(self, v: Inputs) -> Outputs:
        mixture, surface = (v.pressure, v.burnt, v.unburnt), np.maximum(v.surface_temperature, 20.0)
        old_reference, old_recovery = v.state_reference_temperature, v.state_recovery_temperature
        gas = self.fuel.gas(old_reference, *mixture)
        (wall, _), (recovered, slope) = (self.fuel.enthalpy(t, *mixture) for t in (surface, old_recovery))
        adiabatic = v.enthalpy + gas.prandtl ** (1 / 3) * v.speed**2 / 2
        wanted = 0.28 * v.enthalpy + 0.5 * wall + 0.22 * adiabatic
        reference = _toward(old_reference + (wanted - gas.enthalpy) / gas.specific_heat, old_reference)
        recovery = _toward(old_recovery + (adiabatic - recovered) / slope, old_recovery)
        state = boundary_layers.Reference(v.pressure / (gas.constant * reference), gas.viscosity, gas.prandtl)
        conductance = boundary_layers.mass_conductance(state, v.speed, v.distance, True, real(v.pressure) > UNLIT)
        excess = old_recovery - surface  # the mean specific heat across it becomes the derivative as it vanishes
        specific_heat = ((recovered - wall) * excess + 1e-4 * slope) / (excess**2 + 1e-4)
        coefficient = v.heating_factor * self.coefficient(v, conductance * specific_heat, surface)
        return self.more(v, state.density, state.viscosity, adiabatic - wall) | {
            "layer_specific_heat": specific_heat,
            "reference_temperature": reference,
            "recovery_temperature": recovery,
            "coefficient": coefficient,
            "flux": coefficient * (recovery - surface),
            "shear": conductance * v.speed * gas.prandtl ** (2 / 3),
        }


def trapezoid(stations: Stations, flux: Value, strip: Value) -> Value:
    return strip * (flux + stations.previous(flux)) / 2


def push(stations: Stations, pressure: Value, area: Value) -> Value:
    """The force along the duct that each strip's pressure puts on the gas."""
    return trapezoid(stations, pressure, area - stations.previous(area))


class HeatLoss(DuctPiece):
    """The heat that each strip takes, where the duct has no cooled walls."""

    def equations(self, v: Inputs) -> Outputs:
        return {"lost_heat": trapezoid(self.stations, v.flux, v.strip)}


class DuctMarch(March):
    """Impulse and energy from station to station. The fuel enters with no axial momentum."""

    variables = DUCT

    def equations(self, v: Inputs) -> Outputs:
        previous, is_first = self.stations.previous, self.stations.is_first
        drag = trapezoid(self.stations, v.shear, v.strip)
        fuel = v.fuel_flow * (v.injected - (1 - is_first) * previous(v.injected))
        links = [(self.stations.before, 1 - is_first)]
        return {
            "impulse": (is_first * v.entry_impulse + push(self.stations, v.pressure, v.area) - drag, links),
            "energy": (is_first * v.entry_energy + fuel * v.fuel_enthalpy - v.lost_heat, links),
        }


class Roots:
    """The two speeds that have a station's impulse and energy, in a flow that fills the duct.

    With j = I/m = u + p/(ρ u), and dh = k d(p/ρ) about the present state, where k = γ/(γ - 1), the energy is a
    quadratic in u. Its roots are (1 ± `spread`) times the speed at which they meet, at Mach 1. Beyond that the `margin`
    is negative, and the flow is held near sonic.
    """

    def __init__(self, v: Inputs, impulse: Value) -> None:
        self.v, self.thrust, self.total = v, impulse / v.mass_flow, v.energy / v.mass_flow
        self.k = k = v.exponent / (v.exponent - 1)
        self.margin = 1 - (4 * k - 2) * (self.total - v.enthalpy + k * v.energy_density) / (k * self.thrust) ** 2
        self.sonic = k * self.thrust / (2 * k - 1)

    @property
    def spread(self) -> Value:
        return np.sqrt(np.minimum(at_least(self.margin, _SONIC / 2, _SONIC / 4), 0.999 * (1 - 1 / self.k) ** 2))

    def offset(self, pressure: Value) -> Value:
        """The share by which the speed at this pressure is above the sonic one."""
        return (self.thrust - pressure * self.v.area / self.v.mass_flow) / self.sonic - 1

    def speed(self, offset: Value) -> Value:
        return self.sonic * (1 + offset)

    def pressure(self, speed: Value) -> Value:
        return np.maximum(self.v.mass_flow * (self.thrust - speed) / self.v.area, 1e-3)

    def state(self, speed: Value) -> Outputs:
        v = self.v
        return {
            "speed": speed,
            "pressure": self.pressure(speed),
            "temperature": _toward((self.total - speed**2 / 2 - v.intercept) / v.specific_heat, v.state_temperature),
            "sonic_margin": self.margin,
        }


class DuctFlow(DuctPiece):
    """The supersonic state that has the station's impulse and energy. Where there is none, `choking_usage` passes 1."""

    def equations(self, v: Inputs) -> Outputs:
        roots = Roots(v, v.impulse)
        return roots.state(roots.speed(roots.spread)) | {"choking_usage": choking(roots.margin)}


def choking(sonic_margin: Value) -> Value:
    return peak(1 + _SONIC - sonic_margin)


def is_choked(sonic_margin: np.ndarray) -> np.ndarray:
    return ~(sonic_margin >= _SONIC)
