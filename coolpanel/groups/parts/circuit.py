"""The wiring of one exchanger's coolant side and conduction, from its inlet to its outlet."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from coolpanel.catalogue import built_in
from coolpanel.groups.lane import STREAK
from coolpanel.groups.parts import boiling, cracking, grading, uneven_flow
from coolpanel.groups.parts.storage import Storage
from coolpanel.groups.plan import Plan
from coolpanel.properties.materials import Material

if TYPE_CHECKING:
    from coolpanel.groups.parts.cells import CellPanel
    from coolpanel.groups.parts.cooled import CooledPanel
    from coolpanel.inputs.sections.schema import Coolant

WALL = "thermal.heat_transfer"  # the group that holds a wall's gas side, conduction and coolant


@dataclass(frozen=True)
class Wall:
    """How a concept's wall plugs into the thermal loop."""

    material: Material
    conduction: str  # the registry name of its conduction
    prefix: str  # of that piece's own variables
    convection: str = "duct_convection"
    conductivity: str = "wall_conductivity"
    options: dict[str, Any] = field(default_factory=dict)  # for the conduction
    cladding: Material | None = None
    ports: int = 0  # of each manifold; 0 for no manifolds
    exposure: float = 1.0  # the heat that it takes, over a flat wall's
    leak: float = 0.0  # the share of the heat that passes around it, to an exchanger upstream
    roughness: float = 0.0  # of its passages, as sand grain
    behind: "CellPanel | None" = None  # the panel that it is brazed to, which lags it in time
    jacket: Material | None = None  # of a round wall, whose passages are longer than it is


def add_circuit(plan: Plan, case: Any, wall: Wall, group: str, flow: np.ndarray, own: str) -> None:
    """`flow` is a first estimate, and `own` the prefix of a second exchanger's pieces."""
    coolant, path, is_folded = case.coolant, f"{group}.{own}", plan.stations.passes > 1
    stream = {"coolant_temperature": "stream_temperature", "coolant_coefficient": "stream_coefficient"}
    stream = stream if is_folded else {}
    counted = {"passage_pitch": "mean_pitch"} if grading.has_varying_width(plan) else {}
    fuel, cracked, uncracked = {"fluid": coolant.fluid}, {}, {}
    if reaction := case.supply.cracking:
        fuel["cracking"], cracked = reaction, cracking.names(own)
        # What is known of boiling and of a hot wall is the fuel's own, at the mixture's temperature.
        uncracked = dict.fromkeys(("state_enthalpy", "total_enthalpy"), cracked["uncracked_enthalpy"])
        source = {"inlet_conversion": "cold_outlet_conversion"} if wall.leak else {}
        source |= {"passage_area": "swept_area"} if wall.jacket else {}
        cracking.add_march(plan, reaction, path, cracked | counted | source, case.is_fed)
    plan.add(f"{path}coolant_state", "coolant_state", rename=stream | counted | cracked, **fuel)
    given = {"measured_coefficient": "coolant_heat_transfer_coefficient", "offset_length": "exchanger_offset_length"}
    given |= {"pressure_gradient": "path_gradient", "panel_length": "path_length"} if wall.jacket else {}
    if boils := boiling.takes_credit(case):
        given["coolant_coefficient"] = f"{own}liquid_coefficient"
    plan.add(
        f"{path}coolant_side",
        wall.convection,
        f"{own}coolant",
        stream | given | uncracked,
        fluid=coolant.fluid,
        measured=coolant.heat_transfer_coefficient is not None,
        roughness=wall.roughness,
        heat_transfer_factor=coolant.heat_transfer_factor,
        friction_factor=coolant.friction_factor,
    )
    if boils:
        boiling.add_credit(plan, coolant.fluid, path, own, stream | uncracked)
    if wall.jacket:
        plan.add(f"{path}along_the_axis", built_in("AlongTheAxis"), "")
    storage = Storage(plan, case, wall, path, own) if plan.timeline else None
    backing = {"coolant_temperature": f"{own}backing_temperature"} if storage else {}
    materials = {"material": wall.material, "cladding": wall.cladding}
    plan.add(f"{path}conductivity", wall.conductivity, wall.prefix, backing, **materials)
    if is_folded:
        plan.add(f"{group}.fold", prefix="")
    if storage:
        storage.add_conduction()
    else:
        plan.add(f"{path}conduction", wall.conduction, wall.prefix, material=wall.material, **wall.options)
        plan.stand_ins[plan.name("mean_wetted_temperature")] = plan.name("wetted_temperature")

    is_supplied, ends = coolant.inlet_pressure is not None, {"fluid": coolant.fluid, "ports": wall.ports}
    upstream = {"inlet_pressure": "series_pressure", "inlet_enthalpy": "cold_outlet_enthalpy"} if wall.leak else {}
    inlet = built_in("GivenInlet") if is_supplied else "inlet"

    def add_inlet(**options: bool) -> None:
        throttled = uneven_flow.add_orifice(plan, path, own)
        plan.add(f"{path}inlet", inlet, own.rstrip("_"), upstream | throttled, **ends, **options)

    if not case.is_fed:
        add_inlet(in_series=bool(wall.leak))
    taken = storage.add_nodes(stream, upstream) if storage else {}
    if spread := grading.on_mean_width(plan):
        plan.add(f"{path}heat_on_mean_width", built_in("HeatOnMeanWidth"), "", taken)
    march = "folded_energy_march" if is_folded else "energy_march"
    plan.add(f"{path}energy", march, rename=stream | upstream | taken | spread)
    if is_supplied:
        uneven_flow.add_entry(plan, path, own)
        plan.add(f"{path}outlet", built_in("Delivery"), own.rstrip("_"), cracked, **ends | fuel)
        plan.add(f"{path}pressure", built_in("DownstreamMarch"), own.rstrip("_"))
        plan.add(f"{path}choking", built_in("Choking"), own.rstrip("_"), upstream)
        for name in ("choking", "delivery")[: 1 + bool(wall.ports)]:
            plan.limit(own + name)
            plan.mark(own + name, is_supply=True)
    else:
        plan.add(f"{path}outlet", "outlet", own.rstrip("_"), cracked, **ends | fuel)
        plan.add(f"{path}pressure", "pressure_march")
    if case.is_fed:
        add_inlet(in_series=True, last=True)
    uneven_flow.add_balance(plan, case, path, own)
    _add_guesses(plan, coolant, wall, flow, own)
    with plan.renaming(uncracked):
        _add_chemistry(plan, case, wall, own)


def _add_guesses(plan: Plan, coolant: "Coolant", wall: Wall, flow: np.ndarray, own: str) -> None:
    cold, pressure = coolant.inlet_temperature, coolant.pressure
    enthalpy = coolant.fluid.enthalpy(cold, pressure)
    walls = ("metal", "mean_metal", "wetted", "mean_wetted", "mean_surface", "outlet", f"{wall.prefix}_root")
    guesses = {f"{place}_temperature": cold for place in walls} | {
        "total_enthalpy": enthalpy,
        "outlet_enthalpy": enthalpy,
        f"{own}outlet_uncracked_enthalpy": enthalpy,
        f"{own}outlet_conversion": 0.0,
        "outlet_specific_heat": coolant.fluid.state(enthalpy, pressure).specific_heat,
        "outlet_pressure": pressure,
        "pressure_squared": pressure**2,
        "kinetic_energy": 0.0,
        "coolant_flow": flow,
    }
    plan.solver.guesses |= {plan.name(name): value for name, value in guesses.items()}


def _add_chemistry(plan: Plan, case: "CooledPanel", wall: Wall, own: str) -> None:
    """Boiling, and what attacks the wall's metal."""
    fluid = case.coolant.fluid
    boiling.add_limits(plan, case, own)
    metal, is_bare = plan.name("metal_temperature"), not own and "surface_temperature" in plan.aliases
    metal = streak.own(metal) if (streak := plan.lane(STREAK)) and not own else metal
    plan.reviews.append(lambda get: wall.material.note_environment(get(metal), is_bare, fluid.embrittles))
