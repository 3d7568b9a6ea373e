"""Limits and warnings that every cooled wall shares: coking, its coating, and whether a steady model suits it."""

from collections.abc import Callable
from typing import Any

import numpy as np

from coolpanel.catalogue import built_in
from coolpanel.errors import InputError
from coolpanel.groups.plan import Plan
from coolpanel.notices import Notice, lacking
from coolpanel.properties.fluids import Fluid
from coolpanel.properties.materials import Material
from coolpanel.properties.provenance import Source, caution, unaudited
from coolpanel.properties.stand_ins import OF_A_COATING, with_stand_ins
from coolpanel.properties.stored_heat import stored_heat
from coolpanel.properties.trickle import is_dry

TOUGHNESS = Source(
    "coating toughness of 150 J/m²",
    "several times the 12 to 26 J/m² of blister tests (J. Eng. Mater. Technol. 125, 176), since a compressed "
    "coating fails in shear",
    "unverified",
)
_STEADY = 3.0  # time constants, after which a wall is within 5 % of its steady rise
_NEARLY = 0.9  # of the greatest rise, above which a leg counts among the hottest
_NEVER_SETTLES = 1e4  # K
_USUAL_SPECIFIC_HEAT = 500.0  # J/(kg K), for a metal that gives none


def add_coking(plan: Plan, fluid: Fluid, limit: float | bool) -> None:
    wetted = "fouled_temperature" if plan.timeline else "wetted_temperature"  # a dry wall has no fuel to coke
    if limit is not True:
        plan.limit("coking_temperature", wetted, bound=limit)
        return
    sourced = fluid.coking_limit if plan.rules.sourced_data else None
    if coking := sourced or fluid.coking_temperature:
        plan.limit("coking_temperature", wetted, bound=coking)
        source, limit_of = sourced and fluid.coking_source, f"coking limit of {coking:g} K"
        doubt = Notice(f"The {limit_of} is unverified.", "unverified", f"the {limit_of}", subjects=[f"the {limit_of}"])
        plan.notes.append(source.cite if source else lambda: caution(doubt, not sourced))
    if fluid.coking_limit and not plan.rules.sourced_data:
        with plan.beyond_the_papers():
            plan.limit("coking_deposits", wetted, bound=fluid.coking_limit)


def add_coating(
    plan: Plan, coating: Material, metal: Material, backing: tuple[Material, str, str], limits: Any
) -> None:
    if "expansion" in coating.curves and "expansion" in metal.curves:
        material = coating if plan.rules.sourced_data else coating.as_published()
        plan.add("stresses.coating_strain", prefix="coating", material=material, metal=metal)
        plan.limit("coating_strain", "coating_strain", bound=limits.coating_strain)
        plan.report("coating_strain")
    elif limits.coating_strain:
        raise InputError("limits.coating_strain: both the coating and its metal need an expansion.")

    coating = with_stand_ins(coating, OF_A_COATING) if plan.rules.cautious_data else coating
    needs = [
        (coating, "elastic_modulus"),
        (coating, "poisson_ratio"),
        *((x, "expansion") for x in (coating, metal, backing[0])),
    ]
    if missing := [(material.name, key) for material, key in needs if key not in material.curves]:
        plan.notes.append(
            lambda: caution(lacking(*missing[0], "spalling is not checked"), bool(limits.coating_toughness))
        )
        return
    rename = {"hot_backing": backing[1], "cold_backing": backing[2]}
    spalling = built_in("Spalling")
    plan.add("stresses.spalling", spalling, "coating", rename, material=coating, metal=metal, backing=backing[0])
    plan.report("coating_energy_release_rate")
    # A toughness that the case gives is a limit that its author wants, whatever the rules.
    with plan.advising_unless(plan.rules.later_limits or limits.given("coating_toughness")):
        plan.limit("coating_toughness", "coating_energy_release_rate", bound=limits.coating_toughness)
    plan.mark("coating_toughness", "coating_strain", material=coating.name)
    if not limits.given("coating_toughness"):
        plan.notes.append(TOUGHNESS.cite)


def note_short_flight(plan: Plan, metal: Material) -> None:
    """The time constant is the heat that the wall holds above its coolant's inlet, over the flux that a wall as cold as
    that would take. For a wall of one temperature that is exact, whether it is cooled or dry.

    It is that of the hottest leg, or of the hottest dry one, and is set against the time spent nearly as hot.
    """

    def review(get: Callable[[str], np.ndarray]) -> None:
        dry, durations = is_dry(get("coolant_flow")), get("duration")[:, 0]
        temperature = get("mean_metal_temperature") * (dry if dry.any() else 1.0)
        leg, station = np.unravel_index(temperature.argmax(), temperature.shape)

        def there(name: str) -> Any:
            return np.broadcast_to(get(name), temperature.shape)[leg, station]

        hot, cold = temperature[leg, station], get("coolant_temperature")[leg, 0]
        coefficient = there("heating_coefficient")
        resistance = there("coating_resistance") if plan.parts["coating"] else 0.0
        flux = (there("heating_source") - coefficient * cold) / (1 + coefficient * resistance)
        if not (flux > 0 and hot > cold):
            return
        mass = sum(map(there, plan.parts["exchanger"][:1] + plan.parts["coating"]))
        constant = float(f"{mass * _heat_between(metal, cold, hot) / flux:.2g}")
        is_hot = temperature.max(axis=1) > cold + _NEARLY * (hot - cold)
        part = "" if is_hot.all() else "dry part of the " if dry.any() else "hottest part of the "
        time, what = float(durations[is_hot].sum()), f"{part}flight"
        text = (
            f"The {what} of {time:.3g} s is shorter than {_STEADY:g} of the wall's thermal time constants, of about "
            f"{constant:g} s."
            if coefficient or hot < _NEVER_SETTLES
            else f"With no coolant and a given flux the wall never settles in the {what} of {time:.3g} s."
        )
        advice = " It would store much of the heat, so this steady design is too heavy. Set cycle.transient = true."
        notice = Notice(text + advice, subject="cycle.transient", time=time, time_constant=constant)
        caution(notice, 0 < time < _STEADY * constant)

    if not plan.timeline:
        plan.reviews.append(review)


def _heat_between(metal: Material, cold: float, hot: float) -> float:
    if "specific_heat" not in metal.curves:
        return _USUAL_SPECIFIC_HEAT * (hot - cold)
    with unaudited():  # no figure of the design rests on it
        return stored_heat(metal, np.array(hot))[0] - stored_heat(metal, np.array(cold))[0]
