"""A fast model that was followed in time, beside the finite elements' flight of the same wall."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from coolpanel.groups.concept import Section
from coolpanel.plain_data import Json
from coolpanel.results.history import History, highest
from coolpanel.verification import nose, sections
from coolpanel.verification.flight import Flight
from coolpanel.verification.heat import Conduction
from coolpanel.verification.stations import elastic, reader, stressed_sector

_NEGLIGIBLE = 1e-6  # K or W/m²


class Trace(NamedTuple):
    """One quantity at each instant."""

    quantity: str
    units: str
    time: np.ndarray
    fast: np.ndarray
    finite_element: np.ndarray
    scale: float  # of which its errors are shares

    @property
    def errors(self) -> np.ndarray:
        return (self.fast - self.finite_element) / (self.scale if self.scale > _NEGLIGIBLE else np.inf)

    def row(self, instant: int) -> Json:
        worst = abs(self.errors).argmax()
        return {
            "quantity": self.quantity,
            "units": self.units,
            "fast": self.fast[instant],
            "finite_element": self.finite_element[instant],
            "error": self.errors[instant],
            "time": self.time[instant],
            "largest_error": self.errors[worst],
            "largest_error_time": self.time[worst],
        }


def _mean(fields: list[Conduction], part: str) -> np.ndarray:
    """Over a subdomain. A quadratic's mean over a triangle is that of its three mid-sides."""
    basis = fields[0].basis
    elements = basis.mesh.subdomains[part]
    nodes, areas = basis.element_dofs[3:, elements], basis.dx[elements].sum(axis=1)
    return np.array([each.temperature[nodes].mean(axis=0) @ areas for each in fields]) / areas.sum()


def _without_a_core(heat: Conduction) -> sections.Solution:
    """To draw. A web core is many times as deep as the exchanger on it."""
    solution, parts = sections.summarise(heat), heat.basis.mesh.subdomains
    core = np.hstack([[], *(parts[name] for name in ("webs", "far_face") if name in parts)]).astype(int)
    quarters = np.delete(solution.triangles.reshape(heat.basis.nelems, -1), core, axis=0)
    nodes, triangles = np.unique(quarters.ravel(), return_inverse=True)
    kept = {"points": solution.points[:, nodes], "temperature": solution.temperature[nodes]}
    return replace(solution, triangles=triangles.reshape(-1, 3), **kept)


def _compared(flight: Flight) -> History:
    history = flight.history
    is_a_nose = flight.case.section(history.at(0)).kind == "nose"
    return replace(history, values=nose.as_a_whole(history.values)) if is_a_nose else history


def traces(flight: Flight, station: int) -> list[Trace]:
    """The rise is from the coldest that the wall or its coolant has been, to the hottest metal or surface."""
    history, times = _compared(flight), flight.history.times
    fields = [flight.at(instant, station) for instant in range(len(times))]
    solutions = [sections.summarise(each) for each in fields]

    def both(fast: str, exact: str) -> tuple[np.ndarray, np.ndarray]:
        return history.series(fast, station), np.array([getattr(each, exact) for each in solutions])

    # What lies behind the hot side is hotter only while it cools, and has rows of its own.
    hot_side = sections.hot_side(fields[0].basis)
    exact = np.array([each.temperature[hot_side].max() for each in fields])
    temperatures = {"peak_metal_temperature": (history.series("metal_temperature", station), exact)}
    temperatures |= {
        f"peak_{name}": both(name, f"peak_{name}")
        for name in ("surface_temperature", "wetted_temperature")
        if name in history.values
    }
    temperatures["back_temperature"] = history.back_temperature[:, station], _mean(fields, "back")
    if "far_face" in fields[0].basis.mesh.subdomains:
        temperatures["far_face_temperature"] = history.series("storage_core", station), _mean(fields, "far_face")
    coolant = history.series("coolant_temperature", station)[history.series("clock_is_wet") > 0]
    coldest = min(coolant.min(initial=np.inf), *(exact.min() for _, exact in temperatures.values()))
    metal = temperatures["peak_metal_temperature"][1].max()
    found = [
        Trace(quantity, "K", times, fast, exact, max(metal, exact.max()) - coldest)
        for quantity, (fast, exact) in temperatures.items()
    ]
    # A wall is hottest just when it takes no net heat, so a flux is judged against the largest of the flight.
    for quantity, fast in (("heat_flux", "surface_flux"), ("heat_to_coolant", "storage_coolant_flux")):
        pair = both(fast, quantity)
        found.append(Trace(quantity, "W/m**2", times, *pair, abs(pair[1]).max()))
    return found


def hottest(flight: Flight) -> tuple[list[Json], sections.Solution, list[Trace]]:
    """At the station of the hottest metal: the rows and the field of that instant, and every instant's figures."""
    instant, station = highest(flight.history.values["metal_temperature"])
    found, distance = traces(flight, station), flight.history.series("distance", station)[instant]
    rows = [trace.row(instant) | {"distance": distance} for trace in found]
    return rows, _without_a_core(flight.at(instant, station)), found


def most_stressed(flight: Flight, section: Section) -> tuple[float, sections.Solution, Json]:
    """At the most used station, in the instant of its highest stress: the fast model's, the field, and the place."""
    assert section.stress
    history, (stress, usage) = _compared(flight), section.stress
    station = highest(history.values[usage])[1]
    instant = int(history.series(stress, station).argmax())
    at, size = reader(history.at(instant), station), reader(section.arguments, station)
    heat, metal = flight.at(instant, station), elastic(section.material)
    if section.kind == "nose":
        solution = nose.stressed(heat, nose.shape(history.at(instant), station), metal, at("coolant_pressure"))
    elif section.kind == "sector":
        solution = stressed_sector(flight.case, history.at(instant), station, heat)
    else:
        solution = sections.stressed(heat, size("height"), size("face_thickness"), metal, at("coolant_pressure"))
    return at(stress), solution, {"distance": at("distance"), "time": at("clock_time")}
