"""How a wall that is much hotter than the coolant changes turbulent heat transfer.

Each model is a power law for an unheated wall, times a factor. A wall colder than the coolant is given no credit.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cache

import numpy as np

from coolpanel.notices import Notice
from coolpanel.numerics.dual import Value, real
from coolpanel.numerics.smooth import at_least, at_most, lesser, ramp
from coolpanel.properties.fluids import Fluid, State, TabulatedFluid
from coolpanel.properties.provenance import Source, audited, auditing, caution
from coolpanel.properties.splines import EnthalpyAxis, PropertySpline

HESS_KUNZ = Source(
    "hydrogen at a hot wall",
    "Hess and Kunz, as quoted in NASA TN D-4332, with no stated range. "
    "Checked from 36 to 220 K, 4.6 to 9 MPa and Re 8e4 to 4e6",
)
JACKSON = Source("supercritical heat transfer", "Jackson 2002, for water at 23 to 29 MPa")
JACKSON_ELSEWHERE = Source("Jackson's correlation beyond water", "not checked against this fluid", "unverified")
DETERIORATION = 0.187  # of q β / (cp G f); attributed to Urbano and Nasuti, for methane, and unverified
_COLDEST_FILM = 65.0  # K: twice hydrogen's critical temperature
_GAS_PRESSURES = np.geomspace(2e4, 25e6, 50)
_CEILING = 1.1  # of a power law over Gnielinski's value, which follows the Prandtl number far better


@dataclass(frozen=True)
class HotWall(ABC):
    fluid: Fluid

    @abstractmethod
    def power_law(self, reynolds: Value, prandtl: Value) -> Value: ...

    @abstractmethod
    def factor(self, bulk: State, enthalpy: Value, pressure: Value, wall_temperature: Value) -> Value:
        """The Nusselt number on bulk properties, over the power law."""

    @abstractmethod
    def cite(self, reynolds: Value, where: Value) -> None: ...

    def warn_of_a_hotter_wall(self, bulk: State, enthalpy: Value, pressure: Value, wall: Value, where: Value) -> None:
        rises = [(wall - bulk.temperature) * more for more in (1.0, 1.05, 1.15, 1.3, 1.6)]
        with audited():  # these trial states are no part of the design
            own, *hotter = (rise * self.factor(bulk, enthalpy, pressure, bulk.temperature + rise) for rise in rises)
        caution(
            f"The wall is near the pseudo-critical temperature of {self.fluid.name}, where a much hotter wall can "
            "carry the same flux. Raise the pressure or cool the wall.",
            where & (own > 0) & (np.min(hotter, axis=0) < own),
        )

    def unheated(self, reynolds: Value, prandtl: Value, gnielinski: Value) -> Value:
        return lesser(self.power_law(reynolds, prandtl), _CEILING * gnielinski)


class HessKunz(HotWall):
    """Nu_f = 0.0208 Re_f^0.8 Pr_f^0.4 (1 + 0.01457 ν_wall/ν_bulk), with f midway between wall and bulk.

    A film near the pseudo-critical point would give a sharp peak of heat transfer, which the checked data do not reach
    and which lets one flux have two walls. So the wall is taken as hot enough for its film to be a gas.
    """

    def power_law(self, reynolds: Value, prandtl: Value) -> Value:
        return 0.0208 * 1.01457 * reynolds**0.8 * prandtl**0.4

    def factor(self, bulk: State, enthalpy: Value, pressure: Value, wall_temperature: Value) -> Value:
        hot = at_least(_no_colder(wall_temperature, bulk.temperature), 2 * _COLDEST_FILM - bulk.temperature, 20.0)
        if auditing():
            self.fluid.at(hot, pressure)  # for its range
        film_group, wall_kinematic = _gas_splines(self.fluid)
        (film,), (wall,) = (
            film_group.properties((hot + bulk.temperature) / 2, pressure),
            wall_kinematic.properties(hot, pressure),
        )
        return film / _film_group(bulk) * (1 + 0.01457 * wall * bulk.density / bulk.viscosity) / 1.01457

    def cite(self, reynolds: Value, where: Value) -> None:
        HESS_KUNZ.cite(where)


class Jackson(HotWall):
    """Nu = 0.0183 Re^0.82 Pr^0.5 (ρ_wall/ρ)^0.3 (mean cp / cp)^n.

    n is 0.4, and more as the wall passes the pseudo-critical temperature while the bulk is below or near it. It is held
    below 0.5, beyond which the flux can fall as the wall heats.
    """

    def power_law(self, reynolds: Value, prandtl: Value) -> Value:
        return 0.0183 * reynolds**0.82 * prandtl**0.5

    def factor(self, bulk: State, enthalpy: Value, pressure: Value, wall_temperature: Value) -> Value:
        bulk = self.fluid.state(enthalpy, pressure)  # the quotient below needs this enthalpy's own temperature
        hot = _no_colder(wall_temperature, bulk.temperature)
        wall_enthalpy = self.fluid.enthalpy(hot, pressure)
        capacity = (wall_enthalpy - enthalpy) / ((hot - bulk.temperature) * bulk.specific_heat)
        exponent: Value = 0.4
        if isinstance(self.fluid, TabulatedFluid) and self.fluid.can_boil:
            pseudo_critical = self.fluid.saturation.temperature(pressure)
            nearness = ramp(1 - 5 * ramp(bulk.temperature / pseudo_critical - 1, 0.005), 0.02)
            exponent = 0.4 + 0.2 * nearness * at_most(ramp(hot / pseudo_critical - 1, 0.005), 0.5, 0.1)
        # These bounds act only inside the dome and beyond the table.
        capacity = np.minimum(np.maximum(capacity, 1e-3), 10.0)
        return (self.fluid.state(wall_enthalpy, pressure).density / bulk.density) ** 0.3 * capacity**exponent

    def cite(self, reynolds: Value, where: Value) -> None:
        if auditing() and np.any(where):
            JACKSON.check("Re", reynolds, 8e4, 5e5, where=where)
            if self.fluid.name != "water":
                JACKSON_ELSEWHERE.cite()


def model_for(fluid: Fluid) -> HotWall | None:
    """None for a fluid that has only the released treatment: Taylor's factor for a gas, and none for a liquid."""
    models: dict[str | None, type[HotWall]] = {"Hess and Kunz": HessKunz, "Jackson": Jackson}
    return models[fluid.hot_wall](fluid) if fluid.hot_wall else None


def _film_group(state: State) -> Value:
    return state.conductivity * (state.density / state.viscosity) ** 0.8 * state.prandtl**0.4


@cache
def _gas_splines(fluid: Fluid) -> list[PropertySpline]:
    """What Hess and Kunz need of the film and of the wall, over temperature: inverting the table is far slower."""
    axis, scaled_enthalpy, pressures = (
        EnthalpyAxis(0.0, 0.0, 1.0),
        np.arcsinh(np.geomspace(50, 1500, 50)),
        _GAS_PRESSURES,
    )
    with audited():  # these states are no part of any design
        state = fluid.at(np.sinh(scaled_enthalpy), pressures[:, None])
    groups = _film_group(state), state.viscosity / state.density
    return [PropertySpline.through(axis, scaled_enthalpy, pressures, np.log(group)[..., None]) for group in groups]


def _no_colder(wall: Value, bulk: Value) -> Value:
    return bulk * at_least(wall / bulk, 1.001, 0.002)


def warn_of_deterioration(fluid: Fluid, enthalpy: Value, pressure: Value, loading: Value) -> None:
    """`loading` is q / (G f), with the flux on the wetted wall and Darcy's factor."""
    if not (auditing() and isinstance(fluid, TabulatedFluid) and fluid.can_boil):
        return
    density = fluid.spline.properties(real(enthalpy) + 1e-20j, real(pressure))[1]
    swelling = -1e20 * density.imag / density.real  # β / cp
    index = real(loading) * swelling * (real(pressure) > fluid.saturation.critical_pressure)
    text = (
        f"Heat transfer to {fluid.name} may deteriorate: q β / (cp G f) reaches {np.max(index):.2f}, "
        f"past an unverified threshold of {DETERIORATION}. Raise the mass flux or the roughness."
    )
    caution(Notice(text, subject="deterioration", peak=float(np.max(index))), index > DETERIORATION)
