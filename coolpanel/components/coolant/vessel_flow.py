"""An ideal gas in a vessel, with friction and heat. Its flow is whatever its two pressures drive.

With mass flux G, total temperature T₀ and κ = 1 - R/(2 cp), the impulse is I = p + G v = G (R T₀/v + κ v).
Unlike the pressure, it marches smoothly up to a choked exit.
"""

from collections.abc import Mapping

import numpy as np

from coolpanel.components.grid_variables import VASCULAR, OnGrid, VascularPiece
from coolpanel.components.piece import Inputs, March, Outputs, Piece
from coolpanel.components.variables import point
from coolpanel.numerics.dual import Value, peak, real, take, total
from coolpanel.numerics.smooth import at_least
from coolpanel.properties import ducts, library
from coolpanel.properties.gases import IdealGas
from coolpanel.properties.provenance import caution

_COLDEST = 10.0  # K; holds the solver's early passes to where a gas has properties


class _GasPiece(OnGrid):
    settings: Mapping[str, object] = {"gas": IdealGas(287.0, 1005.0, 300.0, 1.85e-5, 0.78, 0.71)}
    gas: IdealGas


class VesselGas(Piece):
    """The ideal gas that stands for the coolant, from its inlet temperature to the hottest gas outside."""

    settings = {"fluid": library.air}
    variables = {
        "constant": point("J/kg/K", 287.0, "gas constant of the coolant"),
        "specific_heat": point("J/kg/K", 1005.0, "its specific heat"),
        "reference_temperature": point("K", 300.0, "temperature at which its viscosity is given"),
        "reference_viscosity": point("Pa*s", 1.85e-5, "its viscosity there"),
        "viscosity_exponent": point("unitless", 0.78, "power of temperature by which its viscosity rises"),
        "prandtl": point("unitless", 0.71, "its Prandtl number"),
    }

    def equations(self, v: Inputs) -> Outputs:
        gas = IdealGas.between(self.fluid, v.inlet_temperature, peak(v.recovery_temperature), v.inlet_pressure)
        return vars(gas) | {"outlet_specific_heat": gas.specific_heat}


class VesselDuct(_GasPiece, VascularPiece):
    """Friction, d(I²)/ds = -(f G²/d) (R T₀ + κ v²), and the conductance to the plate,

    1/g = 1/(π Nu k_gas) + ln(2t / (π d)) / (2π k). A measured coefficient U gives g = U π d instead.
    """

    settings = {**_GasPiece.settings, "measured": False, "heat_transfer_factor": 1.0, "friction_factor": 1.0}
    variables = VASCULAR | {
        "coolant_heat_transfer_coefficient": point("W/m**2/K", 4.0, "a measured coefficient from plate to coolant")
    }

    def equations(self, v: Inputs) -> Outputs:
        grid, gas, bore = self.stations, self.gas, v.vessel_diameter
        flux_of_each = v.vessel_flow / (np.pi / 4 * bore**2)
        flux = take(flux_of_each, grid.vessel)
        temperature = np.maximum((v.vessel_temperature + grid.previous(v.vessel_temperature)) / 2, _COLDEST)
        impulse_squared = np.maximum((v.impulse_squared + grid.previous(v.impulse_squared)) / 2, 1.0)
        speed, viscosity = (gas.speed_at_impulse(impulse_squared, flux, temperature), gas.viscosity(temperature))
        duct = ducts.PlainDuct(flux * bore / viscosity)
        if self.measured:
            conductance = self.heat_transfer_factor * v.coolant_heat_transfer_coefficient * np.pi * bore
        else:
            diameters_in = (1 - grid.place) * take(v.length_of_vessel / bore, grid.vessel)
            nusselt = self.heat_transfer_factor * duct.nusselt(gas.prandtl, ducts.ROUND_NUSSELT, diameters_in)
            solid = at_least(np.log(2 * v.plate_thickness / (np.pi * bore)), 0.0, 0.05) / (2 * v.plate_conductivity)
            conductance = np.pi / (gas.prandtl / (nusselt * viscosity * gas.specific_heat) + solid)
        friction = self.friction_factor * duct.friction(ducts.ROUND_POISEUILLE)
        energy = gas.constant * temperature + gas.kappa * speed**2
        return {
            "vessel_mass_flux": flux_of_each,
            "vessel_reynolds": duct.reynolds,
            "vessel_pressure": np.sqrt(impulse_squared) - flux * speed,
            "vessel_conductance": conductance,
            "impulse_loss": friction * v.segment_length / bore * flux**2 * energy,
        }


class VesselHeating(_GasPiece, March):
    """T₀ closes on the plate's temperature by exp(-g ds / (m cp)) in each segment. Friction does no work."""

    def equations(self, v: Inputs) -> Outputs:
        grid = self.stations
        capacity = take(_capacity(v, self.gas), grid.vessel)
        closed = -np.expm1(-v.vessel_conductance * v.segment_length / capacity)
        gain = grid.is_first * v.inlet_temperature + closed * v.segment_temperature
        return {"vessel_temperature": (gain, [(grid.before, 1 - grid.is_first - closed)])}


class VesselMomentum(_GasPiece, March):
    """I², upstream from the outlet pressure, or from the sonic one if that is higher."""

    def equations(self, v: Inputs) -> Outputs:
        grid, temperature = (self.stations, np.maximum(take(v.vessel_temperature, self.stations.outlets), _COLDEST))
        pressure, speed = self.gas.end_state(v.outlet_pressure, v.vessel_mass_flux, temperature)
        caution(
            "A vessel is choked, so a lower outlet pressure would not raise its flow.",
            real(pressure) > real(v.outlet_pressure),
        )
        at_exit = take((pressure + v.vessel_mass_flux * speed) ** 2, grid.vessel)
        rise = grid.is_last * at_exit + (1 - grid.is_last) * grid.next(v.impulse_loss)
        return {"impulse_squared": (rise, [(grid.after, 1 - grid.is_last)])}


class VesselFlow(_GasPiece, VascularPiece):
    """The flow, corrected in each pass of the solver until the march arrives at the given static inlet pressure."""

    def equations(self, v: Inputs) -> Outputs:
        flux, back = v.vessel_mass_flux, v.outlet_pressure**2
        pressure, speed = self.gas.end_state(v.inlet_pressure, flux, v.inlet_temperature)
        driving = v.inlet_pressure**2 - back
        shortfall = (take(v.impulse_squared, self.stations.inlets) - (pressure + flux * speed) ** 2) / driving
        # Flow goes as the 0.5 to 1 power of what drives it, and less near choking, so this step does not overshoot.
        return {"vessel_flow": flux * np.pi / 4 * v.vessel_diameter**2 * np.maximum(1 + shortfall, 0.01) ** -0.4}


class VesselHeat(_GasPiece, VascularPiece):
    """q = m cp ΔT₀ in each segment, and the vessels' flows mixed at the outlet."""

    variables = VASCULAR | {"exit_mach": point("unitless", 0.2, "highest Mach number at a vessel's exit")}

    def equations(self, v: Inputs) -> Outputs:
        grid, gas, capacity = self.stations, self.gas, _capacity(v, self.gas)
        leaving, area = take(v.vessel_temperature, grid.outlets), v.panel_length * v.panel_width
        _, speed = gas.end_state(v.outlet_pressure, v.vessel_mass_flux, np.maximum(leaving, _COLDEST))
        return {
            "segment_heat": take(capacity, grid.vessel) * (v.vessel_temperature - grid.previous(v.vessel_temperature)),
            "coolant_flow": total(capacity) / (gas.specific_heat * area),
            "outlet_temperature": total(capacity * leaving) / total(capacity),
            "heat_to_coolant": total(capacity * (leaving - v.inlet_temperature)) / area,
            "exit_mach": peak(gas.mach(speed, np.maximum(leaving, _COLDEST))),
        }


def _capacity(v: Inputs, gas: IdealGas) -> Value:
    return v.vessel_mass_flux * np.pi / 4 * v.vessel_diameter**2 * gas.specific_heat
