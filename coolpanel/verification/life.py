"""The rule of life beside CalculiX, at the station, leg and strip where a cooled face is nearest to its limits."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.interpolate import LinearNDInterpolator

from coolpanel.groups.concept import Values
from coolpanel.groups.lane import in_streak
from coolpanel.plain_data import Json
from coolpanel.properties.stand_ins import for_rules
from coolpanel.results.run import Panel
from coolpanel.verification import cyclic
from coolpanel.verification.meshes import Array
from coolpanel.verification.shells import calculix
from coolpanel.verification.stations import at_station, solve_section

_LOW = 0.9  # of CalculiX's range: the fit comes down to 0.93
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


def _strains(case: Any, values: Values, station: int) -> cyclic.Strains:
    section, heat = case.section(values), solve_section(case, values, station)
    sizes = {name: at_station(x, station) for name, x in section.arguments.items()}
    cell, middle = _cell(section.kind, sizes, section.bonded is not None)
    field, (low, high) = LinearNDInterpolator(heat.points.T, heat.temperature), np.sort(heat.points)[:, [0, -1]].T

    def temperature(x: Array, y: Array) -> Array:
        return field(np.clip(np.c_[x + middle, y], low + 1e-10, high - 1e-10))

    metal = for_rules(section.material, case.rules.cautious_data).for_life(case.limits.life)
    cold, pressure = (values[f"coolant_{name}"][station] for name in ("temperature", "pressure"))
    return cyclic.cycle(cell, metal, temperature, cold, pressure, section.bonded)


def check(legs: Sequence[Panel]) -> tuple[list[Json], list[str]]:
    """Of one wall that has a section: a row for each strain, and the warnings."""
    wall, case = legs[0], legs[0].case
    is_asked = "face_strain_range" in wall.values and (case.rules.yielding_face or case.limits.asked("ratchet", False))
    if not is_asked:
        return [], []
    if case.section(wall.values).kind == "tube_plate":
        return [], ["A plate on tubes has no cyclic section, so its fatigue and ratchet are not checked."]
    if not calculix.is_installed():
        return [], [f"Fatigue and ratchet were not checked, since the cyclic section needs ccx. {calculix.HOW_TO_GET}"]
    values = max((each for leg in legs for each in (leg.values, in_streak(leg.values))), key=lambda x: _worst(x).max())
    station = int(_worst(values).argmax())
    try:
        found = _strains(case, values, station)
    except RuntimeError as error:
        return [], [
            f"Fatigue and ratchet were not checked: {error}. A face that collapses under its pressure does that."
        ]
    swing = values["face_strain_range"][station] - values["face_forced_strain"][station]
    gain, allowed = values["face_ratchet_strain"][station], (case.limits.ratchet or np.inf) / case.limits.fatigue_life
    place = {"distance": values["distance"][station] + wall.start, "units": ""} | (
        {"wall": wall.name} if wall.name else {}
    )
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
