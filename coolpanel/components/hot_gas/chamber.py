"""A chamber and its nozzle. The core expands in equilibrium, and only its boundary layer loses heat."""

import numpy as np

from coolpanel.components.hot_gas.duct import DUCT, BoundaryLayer, DuctPiece, round_outline, slant
from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Inputs, March, Outputs, Piece
from coolpanel.components.variables import field, point, usage
from coolpanel.numerics.dual import Value, last, real, take
from coolpanel.numerics.smooth import at_least
from coolpanel.properties.combustion import UNLIT
from coolpanel.properties.propellants import ROCKET_FUELS
from coolpanel.properties.provenance import Source, caution

EFFECTIVE_LENGTH = Source("heating of a nozzle", "the flat plate's law on Ambrok's effective length, from memory")
BARTZ = Source("heating of a nozzle", "Bartz's equation (1957), with the chamber's frozen properties, from memory")
_BARELY_LIT = 1e3  # Pa
_LAMINARISING = 2e-6  # of (ν / u²) du/ds
_SEPARATING = 0.4  # of the pressure outside: Summerfield's criterion
_LEAST_DRIVE = 2e4  # J/kg; a wall as hot as its gas still has a boundary layer

CHAMBER = DUCT | {
    "chamber_pressure": point("Pa", 6e6, "total pressure in the chamber"),
    "chamber_temperature": point("K", 1500.0, "total temperature of heated air"),
    "mixture_ratio": point("unitless", 3.2, "flow of oxygen over that of fuel"),
    "outside_pressure": point("Pa", 1e5, "pressure outside the duct"),
    "total_temperature": point("K", 3500.0, "temperature in the chamber"),
    "characteristic_velocity": point("m/s", 1850.0, "c*: the chamber's pressure over the mass flux at the throat"),
    "thrust": point("N", 2e4, "thrust in a vacuum, of flow in one dimension without losses"),
    "growth": field("unitless", 1.0, "Ambrok's rate of growth of the thermal layer, in SI over 10⁸"),
}


class Expansion(DuctPiece):
    """The throat, at the station `throat`, sets the flow: ṁ = p₀ A* / c*. Ahead of it the gas is subsonic."""

    settings = {"propellants": ROCKET_FUELS["methane"], "throat": 2}
    variables = CHAMBER

    def equations(self, v: Inputs) -> Outputs:
        products, (area, strip) = self.propellants.products, round_outline(self.stations, v)
        pressure, throat = np.maximum(v.chamber_pressure, UNLIT), take(area, [self.throat])
        burnt = 0.0 if self.propellants.is_air else 1 / (products.stoichiometric * v.mixture_ratio)
        side = np.sign(np.arange(self.stations.count) - self.throat)
        state = v.chamber_temperature if self.propellants.is_air else burnt
        gas = self.propellants.expanded(state, pressure, area / throat, side)
        velocity = last(gas.characteristic_velocity)
        flow = pressure * throat / velocity
        oxidiser, impulse = flow / (1 + products.stoichiometric * burnt), gas.pressure * area + flow * gas.speed
        return {
            "area": area,
            "strip": strip,
            "total_temperature": last(gas.total_temperature),
            "characteristic_velocity": velocity,
            "air_flow": oxidiser,
            "fuel_flow": products.stoichiometric * burnt * oxidiser,
            "stoichiometric_flow": products.stoichiometric * oxidiser,
            "mass_flow": flow,
            "burnt": burnt,
            "unburnt": 0.0,
            "temperature": gas.temperature,
            "pressure": gas.pressure,
            "speed": gas.speed,
            "impulse": impulse,
            "thrust": last(impulse),
        }


class NozzleLayer(BoundaryLayer):
    """The duct's own law, at an effective `distance`. That follows from F = ρ* u μ*^¼ (r (h_aw - h_wall))^(5/4)."""

    settings = {"fuel": ROCKET_FUELS["methane"].products}
    law = EFFECTIVE_LENGTH
    variables = CHAMBER

    def more(self, v: Inputs, density: Value, viscosity: Value, drive: Value) -> Outputs:
        drive = at_least(drive, _LEAST_DRIVE, _LEAST_DRIVE)
        self.law.cite()
        return {"growth": 1e-8 * density * v.speed * viscosity**0.25 * (v.diameter / 2 * drive) ** 1.25}


class BartzLayer(NozzleLayer):
    """h = 0.026 D*^-0.2 (μ^0.2 c_p / Pr^0.6)₀ (p₀/c*)^0.8 (D*/r_c)^0.1 (A*/A)^0.9 σ

    σ = (t T_wall / 2T₀ + ½)^-0.68 t^-0.12, with t = 1 + (γ - 1) M²/2. The throat's radius of curvature, r_c, is that of
    a parabola through it and the stations of its `shoulders`.
    """

    settings = NozzleLayer.settings | {"throat": 2, "shoulders": (1, 3)}
    law = BARTZ

    def sharpness(self, v: Inputs) -> Value:
        """D* / r_c, which is held above 0.1."""
        throat, place = (take(x, [self.throat]) for x in (v.diameter, v.position))
        runs = [np.sign(n - self.throat) * (take(v.position, [n]) - place) for n in self.shoulders]
        slopes = [(take(v.diameter, [n]) - throat) / run for n, run in zip(self.shoulders, runs, strict=True)]
        return at_least(throat * sum(slopes) / sum(runs), 0.1, 0.05)

    def coefficient(self, v: Inputs, own: Value, surface: Value) -> Value:
        pressure, throat = np.maximum(v.chamber_pressure, UNLIT), take(v.diameter, [self.throat])
        gas = self.fuel.gas(v.total_temperature, pressure, last(v.burnt), 0.0)
        properties = gas.viscosity**0.2 * gas.frozen_specific_heat / gas.prandtl**0.6
        at_throat = 0.026 * throat**-0.2 * properties * (pressure / v.characteristic_velocity) ** 0.8
        rise = 1 + (v.exponent - 1) * v.mach**2 / 2
        correction = (rise * surface / (2 * v.total_temperature) + 0.5) ** -0.68 * rise**-0.12
        return at_throat * self.sharpness(v) ** 0.1 * (throat / v.diameter) ** 1.8 * correction


class EffectiveLength(March):
    """x = ∫ F ds / F, from `run_length` at the entry. In a straight duct with an even wall it is the distance run."""

    variables = CHAMBER

    def equations(self, v: Inputs) -> Outputs:
        stations, kept = self.stations, self.stations.previous(v.growth) / v.growth
        gained = stations.is_first * v.run_length + slant(stations, v) * (1 + kept) / 2
        return {"distance": (gained, [(stations.before, (1 - stations.is_first) * kept)])}


class NozzleFlow(DuctPiece):
    """Two signs that the boundary layer is not the attached and turbulent one that is assumed."""

    settings = NozzleLayer.settings
    variables = CHAMBER | {
        "acceleration": field("unitless", 1e-6, "(ν / u²) du/ds, from the station before"),
        "exit_pressure_ratio": point("unitless", 1.0, "the exit's pressure over that outside"),
    }

    def equations(self, v: Inputs) -> Outputs:
        viscosity = self.fuel.gas(v.temperature, v.pressure, v.burnt, v.unburnt).viscosity
        gained = np.log(v.speed / self.stations.previous(v.speed)) / np.maximum(slant(self.stations, v), 1e-9)
        acceleration, is_lit = viscosity * v.area / v.mass_flow * gained, real(v.chamber_pressure) > _BARELY_LIT
        ratio = last(v.pressure) / np.maximum(v.outside_pressure, UNLIT)
        caution(
            "The gas accelerates so fast that its boundary layer may turn laminar, and heat the throat much less. "
            "No credit is taken for that.",
            (real(acceleration) > _LAMINARISING) & is_lit,
        )
        caution(
            f"The nozzle's exit is below {_SEPARATING:g} of duct.outside_pressure, so its flow would separate. The "
            "loads are those of a nozzle that flows full.",
            (real(ratio) < _SEPARATING) & is_lit,
        )
        return {"acceleration": acceleration, "exit_pressure_ratio": ratio}


class ChamberInjection(Piece):
    """The fuel's pressure against `ratio` times the chamber's."""

    settings = {"ratio": 1.15}
    variables = CHAMBER | {"injection_usage": usage("the pressure that injection needs, over the fuel's")}

    def equations(self, v: Inputs) -> Outputs:
        return {"injection_usage": self.ratio * v.chamber_pressure / v.outlet_pressure}

    def margins(self, v: Inputs) -> Margins:
        return {"injection_usage": Margin(capacity=v.outlet_pressure)}
