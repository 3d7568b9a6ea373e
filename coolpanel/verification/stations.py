"""A finished design at one of its stations, in finite elements."""

from collections.abc import Callable
from typing import Any

import numpy as np

from coolpanel.groups.concept import Values
from coolpanel.plain_data import Json
from coolpanel.properties.materials import Material
from coolpanel.results.run import Panel
from coolpanel.verification import nose, sections, sector
from coolpanel.verification.heat import Conduction


def reader(values: Values, station: int) -> Callable[[str], float]:
    return lambda name: float(at_station(values[name], station))


def at_station(value: object, station: int) -> Any:
    """A graded size, or any other row along the stations, at one of them."""
    return float(value[station]) if isinstance(value, np.ndarray) and value.ndim == 1 else value


def origin(wall: Panel) -> float:
    """Of the distances that are shown: along an engine's duct, but along its own span for an edge."""
    return 0.0 if wall.case.section(wall.values).kind == "nose" else wall.start


def elastic(metal: Material) -> sections.Elastic:
    return sections.Elastic(metal.elastic_modulus, metal.poisson_ratio, thermal_strain=metal.thermal_strain)


def stressed_sector(case: Any, values: Values, station: int, heat: Conduction) -> sections.Solution:
    metals = elastic(case.channels.material), elastic(case.jacket)
    return sector.stressed(heat, sector.shape(values, station), metals, sector.Pressures.of(values, station))


def solve_section(case: Any, values: Values, station: int, with_stress: bool = False) -> sections.Solution:
    """Finite elements under the same gas and the same coolant as the fast model has at one station."""
    section, at = case.section(values), reader(values, station)
    metal, extra = section.material, Json()
    if section.kind == "nose":
        return nose.solve(case, values, station, elastic(metal) if with_stress else None)
    if section.kind == "sector":
        heat = sector.conduction(case, values, station)
        return stressed_sector(case, values, station, heat) if with_stress else sections.summarise(heat)
    if thickness := sum(at_station(layer, station) for _, _, layer in case.layers(values)):
        extra["coating"] = sections.Layer(thickness, thickness / at("coating_resistance"))
    if with_stress:
        extra["elastic"] = elastic(metal)
    return getattr(sections, section.kind)(
        **{name: at_station(size, station) for name, size in section.arguments.items()},
        conductivity=metal.conductivity,
        heating=sections.Heating(section.flux_across or at("heating_source"), at("heating_coefficient")),
        cooling=sections.Cooling(at("coolant_coefficient"), at("coolant_temperature"), at("coolant_pressure")),
        **extra,
    )
