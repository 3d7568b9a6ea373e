"""The wiring of a liquid that may boil: its limits, and the credit for nucleate boiling."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from coolpanel.catalogue import built_in
from coolpanel.groups.plan import Plan
from coolpanel.notices import lacking
from coolpanel.properties.fluids import Fluid
from coolpanel.properties.provenance import caution

if TYPE_CHECKING:
    from coolpanel.groups.parts.cooled import CooledPanel

_LEAST_LEFT = 0.5  # of a given supply pressure: one that is further above the critical is taken to stay there


def _may_be_subcooled(case: "CooledPanel") -> bool:
    coolant, fluid = case.coolant, case.coolant.fluid
    if not fluid.can_burn_out:
        return False
    boiling = fluid.saturated(coolant.pressure * (_LEAST_LEFT if coolant.inlet_pressure else 1.0))
    return bool(boiling.reduced_pressure < 1 and coolant.inlet_temperature < fluid.saturation.critical_temperature)  # type: ignore[attr-defined]


def takes_credit(case: "CooledPanel") -> bool:
    is_asked = case.rules.nucleate_boiling or case.limits.given("critical_heat_flux")
    return is_asked and not case.limits.boiling and _may_be_subcooled(case)


def _names(plan: Plan, own: str) -> dict[str, str]:
    """In time, the flux into the coolant is not that from the gas."""
    flux = f"{own}storage_coolant_flux" if plan.timeline else plan.name("heat_flux")
    return {"liquid_coefficient": f"{own}liquid_coefficient", "heat_flux": flux}


def add_credit(plan: Plan, fluid: Fluid, path: str, own: str, rename: Mapping[str, str]) -> None:
    """Just after the liquid's own coefficient."""
    names = {**rename, **_names(plan, own)}
    plan.add(f"{path}nucleate_boiling", built_in("NucleateBoiling"), "", names, fluid=fluid)
    plan.solver.guesses[names["heat_flux"]] = 0.0


def add_limits(plan: Plan, case: "CooledPanel", own: str) -> None:
    """`own` is the prefix of a second exchanger's variables."""
    fluid, limits = case.coolant.fluid, case.limits
    rename = {"wetted_temperature": f"{own}fouled_temperature"} if plan.timeline else {}
    if fluid.can_boil and limits.boiling:
        plan.add(f"{own}boiling", built_in("Boiling"), rename=rename, fluid=fluid)
        with plan.beyond_the_papers():
            plan.limit(f"{own}boiling")
    elif not fluid.can_boil and not fluid.is_gas and limits.boiling:
        message = lacking(fluid.name, "boiling_temperature", "boiling at the wall is not checked")
        plan.notes.append(lambda: caution(message))
    margin = limits.asked("critical_heat_flux", plan.rules.nucleate_boiling)
    if margin and _may_be_subcooled(case):
        options = {"fluid": fluid, "margin": margin, "may_boil": not limits.boiling}
        plan.add(f"{own}burnout", built_in("Burnout"), own.rstrip("_"), rename | _names(plan, own), **options)
        for name in ("critical_heat_flux", "subcooling")[: 2 - limits.boiling]:
            plan.limit(own + name)
    elif (
        margin
        and not (fluid.can_burn_out or fluid.is_gas)
        and (limits.given("critical_heat_flux") or not limits.boiling)
    ):
        text = f"Burnout is not checked, nor boiling credited, since {fluid.name} has no properties of its vapour."
        plan.notes.append(lambda: caution(text))
