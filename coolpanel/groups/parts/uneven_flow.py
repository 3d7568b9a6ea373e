"""The wiring of parallel passages: their orifice, the stability of their flow, and a strip that is heated more."""

from typing import TYPE_CHECKING

from coolpanel.catalogue import built_in
from coolpanel.groups.lane import LOW_FLOW, STREAK, Lane
from coolpanel.groups.plan import Plan, Scale
from coolpanel.inputs.keys import Size

if TYPE_CHECKING:
    from coolpanel.groups.parts.cooled import CooledPanel

FLOW_STEP = -0.01  # the change of flow over which the drop's response is found
LEAST_BALANCED = 0.3  # the stability below which a strip's flow can no longer be trusted to balance
FREE_ORIFICE = Size(0.0, 2.0, 0.0)

_GAS_SIDE = ("gas_side_given_flux", "gas_side_coefficient", "gas_side_factor")
_FLUX_ACROSS = ("plate_flux_constant", "plate_flux_slope", "plate_flux_curvature")
_HEATING = (_GAS_SIDE + _FLUX_ACROSS, ("heating_source", "heating_coefficient"))  # the second, for a plug-in's own
# What the headers hold, or the whole wall's mixed flow sets.
_OF_THE_HEADERS = """
    inlet_enthalpy inlet_pressure inlet_temperature inlet_manifold_drop header_pressure orifice_drop even_mass_flux
    exit_pressure outlet_enthalpy outlet_pressure outlet_temperature outlet_specific_heat outlet_manifold_drop
    delivery_usage heat_to_coolant adiabatic_temperature inert_temperature film_effectiveness
""".split()
_PEAKS = ("peak_metal_temperature", "peak_surface_temperature", "peak_wetted_temperature", "outlet_temperature")


def add_lanes(plan: Plan, case: "CooledPanel") -> None:
    """Before any circuit: the lanes and the orifice that the case and its rules ask for."""
    limits, is_usual = case.limits, plan.rules.uneven_flow
    if is_usual and case.coolant.orifice is None:
        plan.sizes["coolant_orifice"] = Scale({"coolant.orifice": FREE_ORIFICE}, "")
    excess = limits.asked("hot_streak", is_usual)
    if excess or limits.asked("flow_stability", is_usual):
        plan.lanes.append(Lane(LOW_FLOW, (("coolant_flow",),), FLOW_STEP))
    if excess:
        plan.lanes.append(streak := Lane(STREAK, _HEATING, excess, holds_limits=True, wanted=list(_PEAKS)))
        plan.report(*map(streak.own, _PEAKS))


def _names(own: str) -> dict[str, str]:
    names = ("passage_drop", "orifice_drop", "even_mass_flux", "header_pressure", "entry_pressure", "flow_stability")
    return {name: own + name for name in (*names, "throttled_pressure", "throttled_squared")} | {
        "orifice": "coolant_orifice"
    }


def has_orifice(plan: Plan) -> bool:
    return "coolant_orifice" in plan.sizes


def add_orifice(plan: Plan, path: str, own: str) -> dict[str, str]:
    """Once the passages' friction is known. Returns the renames by which the inlet pays for the orifice."""
    names = _names(own)
    plan.aliases[names["even_mass_flux"]] = plan.name("mass_flux")
    if plan.lanes or has_orifice(plan):
        plan.add(f"{path}passage_drop", built_in("PassageDrop"), "", names)
    if not has_orifice(plan):
        return {}
    plan.add(f"{path}orifice", built_in("Orifice"), "", names)
    plan.report(names["orifice_drop"])
    return {
        "coolant_pressure": names["throttled_pressure"],
        "pressure_squared": names["throttled_squared"],
        "entry_pressure": names["header_pressure"],
    }


def add_entry(plan: Plan, path: str, own: str) -> None:
    """After the inlet, where the supply's pressure is known."""
    if has_orifice(plan):
        plan.add(f"{path}entry", built_in("BehindOrifice"), "", _names(own))
    else:
        for lane in plan.lanes:
            lane.common.add(f"{own}entry_pressure")


def add_balance(plan: Plan, case: "CooledPanel", path: str, own: str) -> None:
    """At the end of a circuit: how stable its flow is, and what flow its strip takes."""
    names, options = _names(own), {"has_orifice": has_orifice(plan)}
    for lane in plan.lanes:
        lane.common |= {each for name in _OF_THE_HEADERS for each in (plan.name(name), own + name)}
    if not (low := plan.lane(LOW_FLOW)):
        return
    streak, stability = plan.lane(STREAK), names["flow_stability"]
    least = case.limits.asked("flow_stability", plan.rules.uneven_flow)
    rename = names | {"low_flow_drop": low.own(names["passage_drop"])}
    limits = {stability: least} if least else {}
    if streak and least < LEAST_BALANCED:
        limits[f"{own}strip_balance"] = LEAST_BALANCED
    plan.add_to_lane(low, f"{own}stability", built_in("FlowStability"), rename, step=FLOW_STEP, **options)
    for name, bound in limits.items():
        rename = {"value": stability, "usage": f"{name}_usage"}
        plan.add_to_lane(low, f"{name}_limit", built_in("AtLeast"), rename, least=bound)
        plan.limit(name)
    plan.report(stability)
    plan.least_is_worst.add(stability)
    if streak:
        share = streak.own(f"{own}flow_share")
        rename = names | {
            "mass_flux": streak.own(plan.name("mass_flux")),
            "streak_drop": streak.own(names["passage_drop"]),
            "streak_flow": streak.own(plan.name("coolant_flow")),
            "flow_share": share,
        }
        bounds = {"least": LEAST_BALANCED, "limit": max(limits.values())}
        plan.add_to_lane(streak, f"{path}flow_balance", built_in("StreakFlow"), rename, **bounds, **options)
        plan.report(share)
        plan.least_is_worst.add(share)
