"""The wiring of sizes that vary along the flow."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from coolpanel.catalogue import built_in
from coolpanel.components.names import points_of, variable_name
from coolpanel.groups.plan import Along, Plan, Scale
from coolpanel.inputs.files.profiles import coverage
from coolpanel.inputs.keys import Graded
from coolpanel.numerics.number import Number
from coolpanel.properties.provenance import caution

if TYPE_CHECKING:
    from coolpanel.inputs.case import Case

PIECES = "coolpanel.components.grading"
_EVEN = 1.002  # the most by which a free grading may move the pitch from its mean


def _pitch_keys(table: str) -> tuple[str, str]:
    return f"{table}.width", f"{table}.web_thickness"


def graded_sizes(case: "Case", table: str) -> dict[str, Graded]:
    """By key. If a channel's width or its web is graded freely and the other is left out, that takes up the pitch."""
    sizes = {key: value for key, _, value in case.entries()}
    found = {key: size for key, size in sizes.items() if isinstance(size, Graded)}
    for one, other in (_pitch_keys(table), _pitch_keys(table)[::-1]):
        if one in found and found[one].is_free and not getattr(case, table).given(other.partition(".")[2]):
            found.setdefault(other, Graded.of(len(found[one].points) * [sizes[other]]))
    return found


def features(sizes: Mapping[str, Graded], length: float) -> list[tuple[np.ndarray, object]]:
    """For the stations to follow. A free size may bend at any of its points."""
    return [
        (np.array(size.positions) / length, np.array([point.start for point in size.points]))
        if size.positions
        else (np.linspace(0, 1, len(size.points)), np.arange(len(size.points)) % 2 + 1.0)
        for size in sizes.values()
    ]


def add_graded(plan: Plan, sizes: dict[str, Graded], length: float, most_slope: float | bool) -> None:
    for key, size in sizes.items():
        name, count = variable_name(key), len(size.points)
        plan.sizes.pop(name, None)
        scale = plan.sizes[points_of(name)] = Scale({f"{key}.{n}": x for n, x in enumerate(size.points, 1)}, "m", key)
        scale.positions = size.positions or tuple(np.linspace(0, length, count).tolist())
        values = tuple(Number(point.start, key, "m") for point in size.points)
        shares = tuple(np.linspace(0, 1, count).tolist())
        plan.constants[name] = Along(
            size.positions or shares, values, plan.stations.place, length if size.positions else 1.0
        )
        plan.graded.append(name)
        plan.notes.append(partial(_warn_of_coverage, key, scale.positions, length))
        if size.is_free and plan.rules.smooth_grading:
            plan.add(f"grading.{name}_roughness", built_in("Roughness"), name, count=count)
            plan.hints.penalties.append(f"{name}_roughness")
        if size.is_free and most_slope:
            plan.add(f"grading.{name}_slope", built_in("Slope"), name, {"size": name})
            plan.limit(f"{name}_slope", f"{name}_slope", bound=most_slope)
            plan.proportions(f"{name}_slope")


def add_pitch(plan: Plan, sizes: Mapping[str, Graded], table: str) -> None:
    """A free pitch is held even, or the search would shrink the wall where it is hot."""
    graded = [sizes[key] for key in _pitch_keys(table) if key in sizes]
    if not graded:
        return
    add_varying_width(plan)
    if any(size.is_free for size in graded):
        for end in ("widest", "narrowest"):
            plan.limit(f"pitch_{end}", f"pitch_{end}", bound=_EVEN)
            plan.proportions(f"pitch_{end}")
        message = f"A free grading keeps the pitch even, so grade {' and '.join(_pitch_keys(table))} together."
        plan.notes.append(lambda: caution(message, len(graded) == 1))


def add_varying_width(plan: Plan, pitch: str = "passage_pitch") -> None:
    """`pitch` is the area that a passage cools, per length of panel."""
    plan.add("mean_pitch", built_in("MeanPitch"), "", {"passage_pitch": pitch})
    plan.add("width_share", built_in("WidthShare"), "pitch", {"mean_pitch": "mean_pitch", "passage_pitch": pitch})


def has_varying_width(plan: Plan) -> bool:
    return any(step.path == "width_share" for step in plan.steps)


def pitch(plan: Plan) -> str:
    """The variable by which the passages are counted."""
    return "mean_pitch" if has_varying_width(plan) else "passage_pitch"


def on_mean_width(plan: Plan) -> dict[str, str]:
    """The renames for a piece that sums heat along the panel."""
    names = ("heat_flux", "wall_conductance", "heating_source", "heating_coefficient")
    return {name: f"spread_{name}" for name in names} if has_varying_width(plan) else {}


def _warn_of_coverage(key: str, positions: tuple[float, ...], length: float) -> None:
    for message in coverage(key, positions, length):
        caution(message)
