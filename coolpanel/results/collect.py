"""Gather a result from a model at its final design."""

import platform
from functools import cache
from importlib.metadata import version

import numpy as np

from coolpanel.components.names import excess_of, usage_of
from coolpanel.groups.assembly.audit import audit as audit_of
from coolpanel.groups.assembly.model import Model
from coolpanel.numerics.number import Computed
from coolpanel.plain_data import Json
from coolpanel.properties.provenance import Audit
from coolpanel.results import instants
from coolpanel.results.instants import by_point
from coolpanel.results.margins import Margins
from coolpanel.results.record.figures import FORMAT
from coolpanel.results.result import Result

_ROUNDING = 1e-9  # of its range, within which a size is zero


def _unit(model: Model, variable: str) -> str:
    units = model.variables[model.known_as(variable)].units
    return "" if units == "unitless" else units


def _design(model: Model) -> tuple[Json, dict[str, str], dict[str, list[float]]]:
    """Every size and choice by its case key, the sizes' units, and the ranges of the free ones."""
    design, units = {}, {}
    ranges: Json = {}
    for name, scale in model.sizes.items():
        variable = name if name in model.variables else model.numbers[scale.key or scale.keys[0]]
        values = np.clip(model.value(variable).real[: len(scale.keys)], scale.lower, scale.upper)
        values = np.where((scale.lower == 0) & (values < _ROUNDING * scale.range), 0.0, values)
        if scale.positions:
            design[scale.key], units[scale.key] = np.c_[scale.positions, values].tolist(), scale.units
            ranges |= {scale.key: [scale.lower.min(), scale.upper.max()]} if scale.is_free else {}
            continue
        for key, value, lower, upper in zip(scale.keys, values, scale.lower, scale.upper, strict=True):
            design[key], units[key] = value, scale.units
            if lower < upper:
                ranges[key] = [lower, upper]
    for scheduled in model.plan.scheduled.values():
        between = scheduled.between_knots(design)
        units |= dict.fromkeys(between, scheduled.units)
        design |= between
        design |= {key: design.pop(key) for key in scheduled.keys if key in design}  # in the order of the rows
    order = {key: index for index, (key, _, _) in enumerate(model.case.entries())}
    design |= {key: name for key, name in model.case.chosen.items() if key in order}
    keys = sorted(design, key=lambda key: order.get(key, order.get(key.rpartition(".")[0], -1)))
    return {key: design[key] for key in keys}, units, ranges


def _limits(model: Model, multipliers: np.ndarray | None) -> list[Json]:
    limits, start, margins = [], 0, Margins(model)
    for name, limit in model.plan.limits.items():
        usage, end = by_point(model, usage_of(name)), start + model.value(excess_of(name)).size
        share = 0.0 if multipliers is None else multipliers[start:end].sum()
        entry = {"name": name, "usage": usage.max(), "price": 0.01 * share * model.value("objective_value").real[0]}
        entry |= margins.of(name)
        if limit.bound is not None:
            bound = (
                by_point(model, limit.bound.key)[usage.argmax()] if isinstance(limit.bound, Computed) else limit.bound
            )
            entry |= {"bound": float(bound), "units": _unit(model, limit.terms[0])}
        limits.append(entry | ({} if limit.is_summed else instants.when(model, usage)))
        start = end
    return limits


def _profiles(model: Model) -> list[Json]:
    def leg(index: int) -> dict[str, list[float]]:
        def get(name: str) -> np.ndarray:
            return model.value(name).real.reshape(model.plan.points, -1)[index]

        return {name: np.asarray(values).tolist() for name, values in model.case.profile(get, model.plan).items()}

    return [found for index in instants.shown_for_each_leg(model) if (found := leg(index))]


def collect(
    model: Model, status: str, multipliers: np.ndarray | None, warnings: list[str], audit: bool = True
) -> Result:
    case, plan, checked = model.case, model.plan, audit_of(model) if audit else Audit()
    design, units, ranges = _design(model)
    outputs = {name: instants.as_reported(model, variable) for name, variable in plan.outputs.items()}
    units |= {name: _unit(model, variable) for name, variable in plan.outputs.items()}
    readings = {name: by_point(model, plan.sensors[name]).tolist() for name in case.sensors or ()}
    units |= {f"sensors.{name}": _unit(model, plan.sensors[name]) for name in readings}
    heaviest, fuel = by_point(model, "leg_panel_mass").argmax(), by_point(model, "leg_fuel_mass")
    limits = _limits(model, multipliers)
    broken = [limit for limit in limits if limit["usage"] > 1 + 1e-5 and status == "infeasible"]
    result = {
        "format": FORMAT,
        "status": status,
        "title": case.title,
        "concept": case.concept,
        "rules": case.limits.rules,
        "objective": {
            "name": model.objective,
            "value": outputs.get(model.objective, model.value("objective_value").real).max(),
            "units": units.get(model.objective, "kg/m**2"),
        },
        "mass": {name: model.value(f"{name}_mass").real[0] for name in ("total", "panel", "fuel")}
        | {
            "parts": {
                part: sum((by_point(model, n)[heaviest] for n in names), 0.0) for part, names in plan.parts.items()
            }
        },
        "area": case.panel.length * case.panel.width if case.panel else None,
        "design": design,
        "ranges": ranges,
        "outputs": {name: plan.worst(name, values) for name, values in outputs.items()},
        "units": units,
        "limits": limits,
        "conflicts": [
            {"name": limit["name"], "move": limit["usage"] - 1}
            | ({"to": limit["bound"] * limit["usage"], "units": limit["units"]} if "bound" in limit else {})
            for limit in sorted(broken, key=lambda limit: -limit["usage"])
        ],
        "legs": [
            {
                "name": name,
                "fuel": fuel[own].sum(),
                "outputs": {key: plan.worst(key, x[own]) for key, x in outputs.items()},
            }
            for name, own in zip(case.mission or [], instants.of_each_leg(model), strict=False)
        ],
        **instants.history(model),
        **({"sensors": readings} if readings else {}),
        "profiles": _profiles(model),
        "choices": [],
        "warnings": [],
        "files": case.files_read,
        "sources": checked.citations(),
        "written_in": case.units,
        "versions": dict(_versions()),
    }
    case.summarize(result, model)
    return Result(result).warned(*warnings, *case.warnings, *checked.warnings())


@cache
def _versions() -> dict[str, str]:
    packages = "coolpanel", "openmdao", "numpy", "scipy"
    return {name: version(name) for name in packages} | {"python": platform.python_version()}
