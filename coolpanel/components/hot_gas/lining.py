"""Between a duct and the walls that line it: loads go to each wall, and its temperature and heat come back."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from coolpanel.components.coolant.circuit import OF_A_WALL, OverWalls
from coolpanel.components.coolant.march import heat_weights
from coolpanel.components.hot_gas.duct import DUCT, DuctPiece, trapezoid
from coolpanel.components.margins import Margin, Margins
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.stresses.flutter import SLOWEST
from coolpanel.components.variables import SHARED, Variable, field, point, usage
from coolpanel.numerics.dual import last, peak, real, take, total
from coolpanel.numerics.seats import StationMap
from coolpanel.numerics.smooth import at_least
from coolpanel.numerics.stations import Stations

_OF_THE_GAS = {
    "mass_flux": field("kg/s/m**2", 500.0, "mass flux of the gas"),
    "dynamic_pressure": field("Pa", 6e5, "dynamic pressure of the gas"),
    "wall_pressure": field("Pa", 1.5e5, "pressure on the walls, with the peaks of shocks"),
    "flutter_mach": field("unitless", 3.0, "Mach number of the gas, or the least at which flutter can be found"),
    "layer_viscosity": field("Pa*s", 8e-5, "viscosity of the gas at its recovery temperature"),
    "layer_prandtl": field("unitless", 0.7, "Prandtl number there"),
    "axial_force": field("N", 1e4, "tension along a duct that is held at its upstream end, with no pressure outside"),
    "local_diameter": DUCT["diameter"],
}
_OF_THE_DUCT = {f"duct_{name}": variable for name, variable in (DUCT | _OF_THE_GAS).items()}
_STRIP_HEAT = field("W/m**2", 1e5, "heat taken from the gas since the station before, over the whole wall's area")


_EXAMPLE = StationMap("wall_", Stations(np.array([1.0, 0.4, 0.0])), np.array([3, 2, 1]))


class _OverSeats(OverWalls):
    """Its stations are the duct's."""

    settings = {"seats": (_EXAMPLE,)}
    own = _OF_THE_DUCT | {"duct_wall_temperature": point("K", 900.0, "temperature of the duct where no wall lines it")}

    @property
    def every_wall(self) -> tuple[str, ...]:
        return tuple(seat.name for seat in self.seats)

    def of_a_wall(self, wall: str) -> Mapping[str, Variable]:
        count = next(seat.stations.count for seat in self.seats if seat.name == wall)
        fields = {"mean_surface_temperature": SHARED["mean_surface_temperature"], "strip_heat": _STRIP_HEAT}
        return OF_A_WALL | {name: replace(variable, per=count) for name, variable in fields.items()}

    def bare(self, by_strip: bool = False) -> np.ndarray:
        """1 at the stations, or strips, that no wall lines."""
        return 1.0 - np.any([seat.spread(1.0, self.stations.count, by_strip) for seat in self.seats], axis=0)


class Areas(_OverSeats):
    """Each wall lines the duct's whole perimeter."""

    own = _OverSeats.own | {"wetted_area": point("m**2", 3.0, "area of all the walls")}

    def equations(self, v: Inputs) -> Outputs:
        areas = {
            f"{seat.name}area": total(v.duct_strip * (seat.spread(1.0, self.stations.count, by_strip=True) > 0))
            for seat in self.seats
        }
        return areas | {"wetted_area": sum(areas.values())}


class Surface(_OverSeats):
    """The temperature that the gas meets."""

    def equations(self, v: Inputs) -> Outputs:
        surface = self._bare * v.duct_wall_temperature if self._bare.any() else 0.0
        for seat in self.seats:
            own = getattr(v, f"{seat.name}mean_surface_temperature") / seat.stations.passes
            surface = surface + seat.spread(own, self.stations.count)
        return {"duct_surface_temperature": surface}

    @cached_property
    def _bare(self) -> np.ndarray:
        return self.bare()


class LinedLoss(_OverSeats):
    """The gas loses, strip by strip, exactly the heat that each wall takes."""

    def equations(self, v: Inputs) -> Outputs:
        lost = self._bare * trapezoid(self.stations, v.duct_flux, v.duct_strip) if self._bare.any() else 0.0
        for seat in self.seats:
            own = getattr(v, f"{seat.name}strip_heat") * getattr(v, f"{seat.name}area")
            lost = lost + seat.spread(own, self.stations.count, by_strip=True)
        return {"duct_lost_heat": lost}

    @cached_property
    def _bare(self) -> np.ndarray:
        return self.bare(by_strip=True) * (self.stations.step > 0)


class StripHeat(Piece):
    """In a wall: the heat that it takes, found from its surface's temperature, with the weights of its own march.

    `leak` is the share of that heat which passes around this exchanger, to another in the same wall.
    """

    settings = {"leak": 0.0}
    variables = {"strip_heat": _STRIP_HEAT, "stream_coefficient": SHARED["coolant_coefficient"]} | OF_A_WALL

    def equations(self, v: Inputs) -> Outputs:
        flux = (v.heating_source - v.heating_coefficient * v.mean_surface_temperature) / (1 - self.leak)
        if self.stations.passes > 1:  # each pass of a folded stream takes its share
            flux = (
                2
                * flux
                * v.stream_coefficient
                / (v.stream_coefficient + take(v.stream_coefficient, self.stations.beside))
            )
        upstream, downstream = heat_weights(self.stations, v)
        heat = upstream * self.stations.previous(flux) + downstream * flux
        return {"strip_heat": heat, "heat_from_duct": total(heat)}


class GasFlow(DuctPiece):
    """What else the walls need of the gas."""

    settings = DuctPiece.settings | {"for_films": False, "dual_mode": False, "has_peaks": False, "is_round": False}
    variables = DUCT | _OF_THE_GAS

    def equations(self, v: Inputs) -> Outputs:
        flux = v.mass_flow / v.area
        outputs = {"mass_flux": flux, "dynamic_pressure": flux * v.speed / 2}
        if self.dual_mode:  # the core may be narrower than the duct, and subsonic
            outputs["dynamic_pressure"] = v.pressure / v.energy_density * v.speed**2 / 2
            outputs["flutter_mach"] = at_least(v.mach, SLOWEST, 0.05)
        if self.has_peaks:
            outputs["wall_pressure"] = v.peak_pressure_ratio * v.pressure
        if self.is_round:
            outputs["axial_force"] = v.impulse - last(v.impulse)
        if self.for_films:
            gas = self.fuel.gas(v.recovery_temperature, v.pressure, v.burnt, v.unburnt)
            outputs |= {"layer_viscosity": gas.viscosity, "layer_prandtl": gas.prandtl}
        return outputs


class WallLoads(Piece):
    """In a wall: each of `loads` is one of its variables, as (the duct's variable, how it is taken from that).

    It is taken "along" the wall, or as the "peak", the "least" or the "mean" over it.
    """

    settings = {
        "columns_in_duct": np.arange(6, 1, -1),
        "duct_stations": 8,
        "loads": {"gas_pressure": ("duct_pressure", "peak")},
    }

    @cached_property
    def variables(self) -> Mapping[str, Variable]:  # type: ignore[override]
        variables = {}
        for name, (source, how) in self.loads.items():
            variables[source] = variable = replace(_OF_THE_DUCT[source], per=self.duct_stations)
            variables[name] = (
                replace(variable, per="station")
                if how == "along"
                else point(variable.units, variable.typical, f"{how} over the wall: {variable.desc}")
            )
        return variables

    def equations(self, v: Inputs) -> Outputs:
        ways = {"along": lambda x: x, "peak": peak, "least": lambda x: -peak(-x), "mean": self.stations.mean}
        return {
            name: ways[how](take(getattr(v, source), self.columns_in_duct))
            for name, (source, how) in self.loads.items()
        }


class Sides(Piece):
    """A wall's four sides share its sizes. So the longer side is its span, and the shorter bounds its deflection."""

    settings = {"columns_in_duct": np.arange(3), "share": 0.02}
    variables = {
        "duct_local_height": DUCT["height"],
        "duct_width": DUCT["width"],
        "span": SHARED["panel_width"],
        "allowed_deflection": point("m", 1e-3, "the most that the wall may move"),
    }

    def equations(self, v: Inputs) -> Outputs:
        height = take(v.duct_local_height, self.columns_in_duct)
        return {
            "span": np.maximum(v.duct_width, peak(height)),
            "allowed_deflection": self.share * np.minimum(v.duct_width, -peak(-height)),
        }


class Injection(Piece):
    """The fuel's pressure against `ratio` times the gas's, just behind the injector of each leg that has fuel."""

    settings = {"ratio": 2.0}
    variables = {name: DUCT[name] for name in ("pressure", "injected", "equivalence_ratio")} | {
        "injection_usage": usage("the pressure that injection needs, over the fuel's")
    }

    def equations(self, v: Inputs) -> Outputs:
        injected = real(v.injected)
        before = (1 - self.stations.is_first) * self.stations.previous(injected)
        injector = (injected - before) * (real(v.equivalence_ratio) > 0)
        return {"injection_usage": self.ratio * total(v.pressure * injector) / v.outlet_pressure}

    def margins(self, v: Inputs) -> Margins:
        return {"injection_usage": Margin(capacity=v.outlet_pressure)}
