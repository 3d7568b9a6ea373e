"""The rule of life beside CalculiX, at the station, leg and strip where a cooled face is nearest to its limits."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.interpolate import LinearNDInterpolator

from coolpanel.groups.concept import Values
from coolpanel.groups.lane import in_streak
from coolpanel.plain_data import Json
from coolpanel.properties.materials import Material
from coolpanel.properties.stand_ins import for_rules
from coolpanel.results.history import highest
from coolpanel.results.run import Panel
from coolpanel.verification import cyclic, nose, sector
from coolpanel.verification.flight import Flight
from coolpanel.verification.meshes import Array
from coolpanel.verification.sections import Solution, summarise
from coolpanel.verification.shells import calculix
from coolpanel.verification.stations import at_station, origin, reader, solve_section

_LOW = 0.9  # of CalculiX's range: the fit comes down to 0.93
_SLIGHT = 0.01  # a reversal of less than this share of the strain is not worth stepping on to
_USAGES = ("fatigue_life_usage", "face_fatigue_usage", "ratchet_usage")


def _cell(kind: str, sizes: dict[str, float], is_bonded: bool) -> tuple[cyclic.Cell, float]:
    """With the x of the web's middle in the thermal section. A fin is a web, without its crests.

    Both faces of a panel that it is bonded to hold the hot face back.
    """
    if kind == "channel":
        return cyclic.Cell(**sizes, back_thickness=sizes["face_thickness"]), 0.0
    pitch, fin = sizes["pitch"], sizes["fin_thickness"]
    height, face = sizes["fin_height"] - fin, sizes["face_thickness"]
    return cyclic.Cell(pitch - fin, height, face, fin, fin, sizes["back_thickness"] * (1 + is_bonded)), pitch / 2


def _worst(values: Values) -> Array:
    return np.max([values[name] for name in _USAGES if name in values], axis=0)


def _temperatures(heat: Solution, middle: float) -> cyclic.Field:
    field, (low, high) = LinearNDInterpolator(heat.points.T, heat.temperature), np.sort(heat.points)[:, [0, -1]].T
    return lambda x, y: field(np.clip(np.c_[x + middle, y], low + 1e-10, high - 1e-10))


def _on_a_nose(
    values: Values, station: int, fields: Sequence[Solution], metal: Material, cold: float
) -> cyclic.Strains:
    """The stagnation line's cell is laid flat, and held along the span to the strain of the whole nose."""
    shape = nose.shape(values, station)
    sizes = shape.width, shape.height, shape.face_thickness, shape.web_thickness, shape.web_tip_thickness
    hot, *other = (nose.unrolled(heat, shape) for heat in fields)
    spans = [nose.span_strain(heat, shape, metal) - metal.thermal_strain(cold) for heat in fields]
    cell, pressure = cyclic.Cell(*sizes, shape.face_thickness), nose.around(values, "coolant_pressure", station)[0]
    return cyclic.cycle(cell, metal, hot, cold, pressure, None, other[0] if other else None, [*spans, 0.0][:2])


def _in_a_ring(
    values: Values, station: int, fields: Sequence[Solution], metals: tuple[Material, Material], cold: float
) -> cyclic.Strains:
    """The cell is laid flat on its jacket, under the coolant's pressure less the gas's."""
    shape, pressures = sector.shape(values, station), sector.Pressures.of(values, station)
    web, tip = (shape.angle * r - w for r, w in zip(shape.radii, (shape.width, shape.floor_width), strict=False))
    tip *= shape.radii[0] / shape.radii[1]
    cell = cyclic.Cell(shape.width, shape.height, shape.face_thickness, web, tip, shape.jacket_thickness)
    hot, *other = (sector.unrolled(heat, shape) for heat in fields)
    net = pressures.coolant - pressures.gas
    return cyclic.cycle(cell, metals[0], hot, cold, net, metals[1], other[0] if other else None)


def _strains(case: Any, values: Values, station: int, fields: Sequence[Solution]) -> cyclic.Strains:
    """From the first field to the second, or else to an even temperature: the coolant's, if there is any."""
    section, at = case.section(values), reader(values, station)
    metal = for_rules(section.material, case.rules.cautious_data).for_life(case.limits.life)
    cold = at("coolant_temperature" if values.get("clock_is_wet", 1.0) else "cycle_temperature")
    if section.kind == "nose":
        return _on_a_nose(values, station, fields, metal, cold)
    if section.kind == "sector":
        return _in_a_ring(values, station, fields, (metal, case.jacket), cold)
    sizes = {name: at_station(x, station) for name, x in section.arguments.items()}
    cell, middle = _cell(section.kind, sizes, section.bonded is not None)
    hot, *other = (_temperatures(heat, middle) for heat in fields)
    return cyclic.cycle(cell, metal, hot, cold, at("coolant_pressure"), section.bonded, other[0] if other else None)


def _in_a_leg(legs: Sequence[Panel]) -> tuple[Values, int, list[Solution]]:
    values = max((each for leg in legs for each in (leg.values, in_streak(leg.values))), key=lambda x: _worst(x).max())
    station = int(_worst(values).argmax())
    return values, station, [solve_section(legs[0].case, values, station)]


def _in_time(flight: Flight) -> tuple[Values, int, list[Solution]]:
    """The field of the worst instant, and that in which the face is strained furthest the other way, if it ever is."""
    streak = flight.history.in_streak()
    if _worst(streak.values).max() > _worst(flight.history.values).max():
        flight = Flight(flight.case, streak)
    instant, station = highest(_worst(flight.history.values))
    mismatch = flight.history.series("face_mismatch", station)
    along = mismatch * np.sign(mismatch[instant])
    instants = [instant, int(along.argmin())] if along.min() < -_SLIGHT * along[instant] else [instant]
    return flight.history.at(instant), station, [summarise(flight.at(each, station)) for each in instants]


def check(legs: Sequence[Panel], flight: Flight | None = None) -> tuple[list[Json], list[str]]:
    """Of one wall that has a section, with its `flight` if it is in time: a row for each strain, and the warnings."""
    wall, case = legs[0], legs[0].case
    is_asked = "face_strain_range" in wall.values and (case.rules.yielding_face or case.limits.asked("ratchet", False))
    if not is_asked:
        return [], []
    if case.section(wall.values).kind == "tube_plate":
        return [], ["A plate on tubes has no cyclic section, so its fatigue and ratchet are not checked."]
    if not calculix.is_installed():
        return [], [f"Fatigue and ratchet were not checked, since the cyclic section needs ccx. {calculix.HOW_TO_GET}"]
    values, station, fields = _in_time(flight) if flight else _in_a_leg(legs)
    try:
        found = _strains(case, values, station, fields)
    except RuntimeError as error:
        return [], [
            f"Fatigue and ratchet were not checked: {error}. A face that collapses under its pressure does that."
        ]
    swing = values["face_strain_range"][station] - values["face_forced_strain"][station]
    gain, allowed = values["face_ratchet_strain"][station], (case.limits.ratchet or np.inf) / case.limits.fatigue_life
    place = {"distance": values["distance"][station] + origin(wall), "units": ""} | (
        {"wall": wall.name} if wall.name else {}
    )
    place |= {"time": values["clock_time"]} if flight else {}
    rows = [
        {"quantity": "strain_range", "fast": swing, "finite_element": found.strain_range} | place,
        {"quantity": "ratchet_strain", "fast": gain, "finite_element": found.ratchet_strain} | place,
    ]
    doubts = {
        f"The face's strain range is {found.strain_range / swing:.2f} of the rule's.": swing
        < _LOW * found.strain_range,
        f"In cycle {cyclic.CYCLES} the face still gains {100 * found.ratchet_strain:.2g} % of strain: more than "
        "the rule says and than limits.ratchet allows.": found.ratchet_strain > max(gain, allowed) / _LOW,
    }
    return rows, [text for text, holds in doubts.items() if holds]
