"""The coolant's state at each station, and the heat transfer and friction that follow from it."""

from functools import cached_property, partial

import numpy as np

from coolpanel.components.coolant.cracking import CRACKED
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import field, length, point
from coolpanel.numerics.dual import Value
from coolpanel.properties import ducts, hot_walls, library
from coolpanel.properties.fluids import State
from coolpanel.properties.provenance import auditing


class CoolantState(Piece):
    """Properties from static enthalpy and pressure. Those of a fuel that cracks are its mixture's."""

    settings = {"fluid": library.parahydrogen, "cracking": None}
    variables = CRACKED

    def equations(self, v: Inputs) -> Outputs:
        pressure = np.sqrt(np.maximum(v.pressure_squared, 1.0))
        enthalpy = v.uncracked_enthalpy if self.cracking else v.total_enthalpy
        state = self.fluid.state(enthalpy - v.kinetic_energy, pressure)
        if self.cracking:
            state = self.cracking.mixed(state, pressure, v.coolant_conversion)
        return {
            "mass_flux": v.coolant_flow * v.panel_length * self.stations.passes * v.passage_pitch / v.passage_area,
            "state_enthalpy": v.total_enthalpy,
            "coolant_pressure": pressure,
            "coolant_temperature": state.temperature + v.kinetic_energy / state.specific_heat,
            "coolant_density": state.density,
            "coolant_specific_heat": state.specific_heat,
            "coolant_viscosity": state.viscosity,
            "coolant_conductivity": state.conductivity,
            "coolant_sound_speed": state.sound_speed,
        }


class DuctConvection(Piece):
    """A plain passage, from developing laminar flow to turbulent flow, which a hot or a rough wall changes.

    A hot wall acts through the fluid's own model, at the mean temperature of the wetted perimeter. Without
    `fluids_hot_wall` it acts only on a gas, through Taylor's factor at the hottest wetted point.
    """

    settings = {
        "fluid": library.parahydrogen,
        "measured": False,
        "fluids_hot_wall": False,
        "roughness": 0.0,
        "heat_transfer_factor": 1.0,
        "friction_factor": 1.0,
    }
    ruled = ("fluids_hot_wall",)
    variables = {
        "reynolds": field("unitless", 5e3, "Reynolds number of the coolant"),
        "measured_coefficient": point("W/m**2/K", 1500.0, "a measured coefficient, used in place of the correlation"),
    }

    @cached_property
    def is_rough(self) -> bool:
        return self.options["roughness"] > 0

    @cached_property
    def is_published(self) -> bool:
        return not self.options["fluids_hot_wall"]

    @cached_property
    def hot_wall(self) -> hot_walls.HotWall | None:
        return None if self.is_published else hot_walls.model_for(self.options["fluid"])

    def diameter(self, v: Inputs) -> Value:
        return v.hydraulic_diameter

    def wall_factor(self, v: Inputs, reynolds: Value, diameters_in: Value, kinetic_energy: Value) -> Value:
        """What the wall's heat does to turbulent heat transfer, or None."""
        if self.hot_wall:
            feels = 1 - self.fluid.liquid_share(v.state_enthalpy, v.coolant_pressure)
            state = static_state(v, kinetic_energy), v.state_enthalpy - kinetic_energy, v.coolant_pressure
            wall = v.mean_wetted_temperature
            if auditing():
                wall = np.where(feels > 0, wall, v.coolant_temperature)  # a liquid's properties there are not used
                used = (reynolds > ducts.LAMINAR_END) & (feels > 0)
                self.hot_wall.cite(reynolds, used)
                self.hot_wall.warn_of_a_hotter_wall(*state, wall, used)
            return self.hot_wall.factor(*state, wall) ** feels
        if self.fluid.is_gas:
            wall = v.wetted_temperature if self.is_published else v.mean_wetted_temperature
            return ducts.wall_to_bulk_factor(wall / v.coolant_temperature, diameters_in, reynolds)
        return None

    def unheated(self, v: Inputs, reynolds: Value, prandtl: Value, gnielinski: Value) -> Value:
        """The turbulent Nusselt number that the wall factor multiplies. A liquid that can boil keeps Gnielinski's."""
        if not self.hot_wall:
            return ducts.taylors_base(reynolds, prandtl, gnielinski)
        own = self.hot_wall.unheated(reynolds, prandtl, gnielinski)
        return own + self.fluid.liquid_share(v.state_enthalpy, v.coolant_pressure) * (gnielinski - own)

    def correlate(self, v: Inputs, reynolds: Value, diameters_in: Value, wall_factor: Value) -> tuple[Value, Value]:
        """The friction factor and the Nusselt number."""
        duct = ducts.PlainDuct(reynolds, self.roughness / self.diameter(v) if self.is_rough else None)
        nusselt = None
        if not self.measured:
            nusselt = duct.nusselt(prandtl(v), v.laminar_nusselt, diameters_in, wall_factor, partial(self.unheated, v))
        return duct.friction(v.poiseuille_number), nusselt

    def equations(self, v: Inputs) -> Outputs:
        diameter, speed = self.diameter(v), v.mass_flux / v.coolant_density
        # The exit holds a converged flow subsonic; this cap only steadies the solver on its way there.
        kinetic_energy = np.minimum(speed, v.coolant_sound_speed) ** 2 / 2
        reynolds = v.mass_flux * diameter / v.coolant_viscosity
        diameters_in = self.stations.travelled * (v.panel_length / diameter)
        wall_factor = None if self.measured else self.wall_factor(v, reynolds, diameters_in, kinetic_energy)
        friction, nusselt = self.correlate(v, reynolds, diameters_in, wall_factor)
        coefficient = v.measured_coefficient if self.measured else nusselt * v.coolant_conductivity / diameter
        coefficient, friction = self.heat_transfer_factor * coefficient, self.friction_factor * friction
        if auditing() and self.hot_wall and not self.measured:
            loading = coefficient * (v.mean_wetted_temperature - v.coolant_temperature) / (v.mass_flux * friction)
            hot_walls.warn_of_deterioration(self.fluid, v.state_enthalpy - kinetic_energy, v.coolant_pressure, loading)
        return {
            "reynolds": reynolds,
            "coolant_coefficient": coefficient,
            "pressure_gradient": friction * speed * (v.mass_flux / (2 * diameter)),
            "kinetic_energy": kinetic_energy,
        }


class OffsetFinConvection(DuctConvection):
    """Offset strip fins, by Manglik and Bergles: Nu = j Re Pr^(1/3).

    Each strip starts a new, laminar boundary layer, so only the unbroken faces take the wall-to-bulk correction.
    """

    variables = DuctConvection.variables | {"offset_length": length(1.3e-3, "length of each offset strip")}

    def diameter(self, v: Inputs) -> Value:
        return ducts.offset_diameter(v.passage_width, v.passage_height, v.fin_wall, v.offset_length)

    def correlate(self, v: Inputs, reynolds: Value, diameters_in: Value, wall_factor: Value) -> tuple[Value, Value]:
        friction, colburn = ducts.offset_fins(
            reynolds, v.passage_width / v.passage_height, v.fin_wall / v.offset_length, v.fin_wall / v.passage_width
        )
        if wall_factor is not None:
            unbroken = v.passage_width / (v.passage_width + v.passage_height)
            colburn = colburn * (1 + unbroken * ducts.turbulent_share(reynolds) * (wall_factor - 1))
        return friction, colburn * reynolds * prandtl(v) ** (1 / 3)


def prandtl(v: Inputs) -> Value:
    return v.coolant_specific_heat * v.coolant_viscosity / v.coolant_conductivity


def static_state(v: Inputs, kinetic_energy: Value) -> State:
    temperature = np.maximum(v.coolant_temperature - kinetic_energy / v.coolant_specific_heat, 1.0)
    transport = v.coolant_viscosity, v.coolant_conductivity, v.coolant_sound_speed
    return State(temperature, v.coolant_density, v.coolant_specific_heat, *transport)
