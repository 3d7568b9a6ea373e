"""The wiring of a film, whatever gives its effectiveness, and of its burning."""

from typing import Any

from coolpanel.catalogue import built_in
from coolpanel.groups.plan import Plan
from coolpanel.notices import lacking
from coolpanel.numerics.number import Number
from coolpanel.properties.fluids import Fluid
from coolpanel.properties.provenance import caution


def add_film(plan: Plan, path: str, component: str, film: Any, coolant: Fluid, **options: Any) -> None:
    """Add the film at `path`, and beside it its burning if the coolant is a fuel. `options` are `Plan.add`'s."""
    oxygen = Number(film.gas.oxygen, "film.oxygen") if film.oxygen is None else film.oxygen
    if coolant.heat_of_combustion is None or (coolant.heat_of_combustion and not coolant.oxygen_demand):
        message = lacking(coolant.name, "heat_of_combustion and oxygen_demand", "its film is taken not to burn")
        plan.notes.append(lambda: caution(message, oxygen > 0))
    if not (coolant.heat_of_combustion and coolant.oxygen_demand):
        plan.add(path, component, **options)
        return
    rename = {**options.pop("rename", {}), "adiabatic_temperature": "inert_temperature"}
    plan.add(path, component, rename=rename, **options)
    plan.constants["film_oxygen"] = oxygen
    options |= {"prefix": "", "fuel": coolant}
    plan.add(f"{path}_burning", built_in("FilmBurning"), **options)
