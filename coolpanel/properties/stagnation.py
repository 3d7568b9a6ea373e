"""Heating of a round leading edge: the gas behind its bow shock, and its laminar boundary layer."""

from typing import NamedTuple

import numpy as np

from coolpanel.numerics.dual import Value, real, where
from coolpanel.properties.combustion import FUELS, Fuel, Gas
from coolpanel.properties.provenance import Source, auditing, caution, unaudited
from coolpanel.properties.shocks import Stream

FAY_RIDDELL = Source("heating of a stagnation line", "Fay and Riddell's law at a Lewis number of one, at second hand")
LEES = Source("heating round a nose", "Lees's laminar distribution, from memory, with a fitted pressure", "fitted")
WIETING = Source("edge.heating_factor of 1.3", "fitted to Wieting's cylinder, NASA TM-100484", "fitted")
SWEEP = Source("the effect of sweep", "an infinite swept cylinder, from memory, and checked on no data", "unverified")
SLOW_FLOW = Source("a nose's heating below Mach 1.5", "potential flow round a cylinder, blended", "unverified")

_CYLINDER = 0.57
_SHOULDER_PRESSURE = 0.12  # of the stagnation line's; chosen after seeing Wieting's shoulder
_EXPONENT = 1.4  # of the isentrope round the nose, which hardly moves the distribution
_TURBULENT_LINE = 245.0  # Poll's Reynolds number, from memory, above which a disturbed attachment line is turbulent
_THIN_LAYER = 100.0  # the least ρ u R / μ, on the stream's mass flux and the shocked gas's viscosity
_BLEND_MACH = 0.85
_MOST_STEPS, _LONGEST_STEP = 40, 1.3  # of Newton's method; the second is a ratio of temperatures


class Mixture(NamedTuple):
    """Air in equilibrium, with these equivalence ratios of a fuel in it."""

    fuel: Fuel = FUELS["hydrogen"]
    burnt: Value = 0.0
    unburnt: Value = 0.0

    def at(self, temperature: Value, pressure: Value) -> Gas:
        return self.fuel.gas(temperature, pressure, self.burnt, self.unburnt)


class AttachmentLine(NamedTuple):
    pressure: Value
    recovery_enthalpy: Value
    conductance: Value  # ρ u St, were ρ μ the same at the wall as outside the layer
    density_viscosity: Value  # ρ μ outside it


def _pitot_ratio(mach_squared: Value, k: Value) -> Value:
    """Rayleigh's, of a gas whose enthalpy is k p/ρ. Below Mach 1 there is no shock, and the two meet smoothly."""
    ratio = k / (k - 1)
    shocked = np.maximum(mach_squared, 1.0)
    jump = 1 + 2 * ratio / (ratio + 1) * (shocked - 1)
    behind = where(real(mach_squared) > 1, (2 + (ratio - 1) * shocked) / (jump * (ratio + 1)), mach_squared)
    return jump * (1 + (ratio - 1) / 2 * behind) ** k


def _brought_to_rest(stream: Stream, mixture: Mixture) -> tuple[Value, Value, Gas]:
    """Its temperature, pressure and state. The shock is that of the perfect gas which joins its two ends."""
    ahead, kinetic = mixture.at(stream.temperature, stream.pressure), stream.speed**2 / 2
    energy, faint = ahead.constant * stream.temperature, ahead.specific_heat * stream.temperature / 1e3

    def improved(temperature: Value, pressure: Value, plain: bool) -> tuple[Value, Value]:
        own = real if plain else lambda x: x
        gas = Mixture(mixture.fuel, own(mixture.burnt), own(mixture.unburnt)).at(temperature, pressure)
        gained, before = gas.enthalpy - own(ahead.enthalpy), own(energy)
        k = (gained + own(faint)) / (gas.constant * temperature - 0.999 * before)
        k = np.maximum(k, 2.0)
        step = (own(kinetic) - gained) / (gas.specific_heat * temperature)
        step = np.minimum(np.maximum(1 + step, 1 / _LONGEST_STEP), _LONGEST_STEP)
        return temperature * step, own(stream.pressure) * _pitot_ratio(2 * own(kinetic) * (k - 1) / (k * before), k)

    with unaudited():
        rise = real(kinetic) / real(ahead.specific_heat)
        state = (
            real(stream.temperature) + rise / np.sqrt(1 + rise / 4e3),
            real(stream.pressure * (1 + 2 * kinetic / energy)),
        )
        for _ in range(_MOST_STEPS):
            last, state = state, improved(*state, plain=True)
            if not np.any(abs(state[0] / last[0] - 1) + abs(state[1] / last[1] - 1) > 1e-9):
                break
        for _ in range(4):  # steps from the root carry its derivatives
            state = improved(*state, plain=False)
    return *state, mixture.at(*state)


def attachment_line(
    stream: Stream, radius: Value, sweep: Value, mixture: Mixture, is_used: Value = True
) -> AttachmentLine:
    """q = 0.57 Pr^-0.6 (ρ_w μ_w)^0.1 (ρ_e μ_e)^0.4 √(du/dx) (h_aw - h_w), with du/dx = √(2 (p_e - p) / ρ_e) / R.

    The shock sees only the speed across the span, and √Pr of the rest is recovered. That gradient is Newton's, and a
    slow stream's is twice as much.
    """
    across, along = np.sqrt((stream.speed * np.cos(sweep)) ** 2 + 1.0), stream.speed * np.sin(sweep)
    temperature, pressure, gas = _brought_to_rest(stream._replace(speed=across), mixture)
    density, mach = (
        pressure / (gas.constant * temperature),
        across / np.sqrt(_EXPONENT * gas.constant * stream.temperature),
    )
    gradient = np.sqrt(2 * (pressure - stream.pressure) / density) / radius * (1 + np.exp(-((mach / _BLEND_MACH) ** 3)))
    if auditing() and np.any(is_used):
        flux = (
            stream.pressure / (mixture.at(stream.temperature, stream.pressure).constant * stream.temperature) * across
        )
        FAY_RIDDELL.check("the nose's Re", flux * radius / gas.viscosity, _THIN_LAYER, np.inf, where=is_used)
        for source, applies in ((SWEEP, real(sweep) > 0), (SLOW_FLOW, real(mach) < 1.5)):
            source.cite(applies & is_used)
        caution(
            "The swept edge's attachment line may be turbulent, and would then take more heat than this laminar one.",
            (real(along * np.sqrt(density / (gas.viscosity * gradient))) > _TURBULENT_LINE) & is_used,
        )
    conductance = _CYLINDER * gas.prandtl**-0.6 * np.sqrt(density * gas.viscosity * gradient)
    recovered = gas.enthalpy + np.sqrt(gas.prandtl) * along**2 / 2
    return AttachmentLine(pressure, recovered, conductance, density * gas.viscosity)


def heating(line: AttachmentLine, wall_temperature: Value, mixture: Mixture) -> tuple[Value, Value]:
    """The flux into a catalytic wall on the attachment line, and its fall for each kelvin of that wall."""
    wall = mixture.at(wall_temperature, line.pressure)
    density = line.pressure / (wall.constant * wall_temperature)
    conductance = line.conductance * (density * wall.viscosity / line.density_viscosity) ** 0.1
    return conductance * (line.recovery_enthalpy - wall.enthalpy), conductance * wall.specific_heat


def pressure_round(angle: Value) -> Value:
    """Over the stagnation line's."""
    return np.cos(angle) ** 2 + _SHOULDER_PRESSURE * np.sin(angle) ** 2


def distribution(angle: Value, sphere: bool = False) -> np.ndarray:
    """The flux over the stagnation line's: Lees's q ∝ p u r / √(∫ p u r² ds), where a cylinder has r = 1."""
    places, weights = np.polynomial.legendre.leggauss(16)

    def flux(angle: np.ndarray) -> np.ndarray:
        upstream = angle[..., None] * np.r_[(places + 1) / 2, 1.0]
        pressure, ring = pressure_round(upstream), np.sin(upstream) if sphere else np.ones_like(upstream)
        flow = pressure * np.sqrt(1 - pressure ** (1 - 1 / _EXPONENT)) * ring
        return flow[..., -1] / np.sqrt(angle * ((flow * ring)[..., :-1] @ weights))

    least = np.array(1e-3)
    return flux(np.maximum(np.abs(angle), least)) / flux(least)
