"""Inputs that a case gives and that move nothing, so that none is ignored in silence."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np

from coolpanel.components.names import usage_of
from coolpanel.drivers.searching.search import Search
from coolpanel.errors import InputError
from coolpanel.groups.assembly.inputs import written_numbers
from coolpanel.groups.concept import Concept
from coolpanel.groups.parts import start_stop
from coolpanel.inputs.keys import Size
from coolpanel.inputs.sections.legs import is_shadowed
from coolpanel.notices import Notice

_FACTORS = (0.3, 3.0)  # far enough to reach past a minimum gauge or another kink
_SAME = 1e-7  # the loops converge more closely than this
_ASKED_FOR = (".time", "chamber.duration")  # which only label a row, or cannot be left out
_MOST_TRIED_ALONE, _MOST_NAMED = 12, 12


def _reported(search: Search) -> list[str]:
    return [*search.model.reported, *map(usage_of, search.model.plan.advisories)]


def _without_derivative(search: Search, keys: list[str], reported: list[str]) -> list[str]:
    """One adjoint solve, for a random sum of these variables, sees every input at once."""
    model, values = search.model, search.rows(reported)
    weights = np.random.default_rng(0).uniform(1, 2, values.shape) / (abs(values) + 1e-30) * (values != 0)
    names = [model.numbers[key] for key in keys]
    derivatives = model.weighted_derivatives(reported, weights, names)
    moves = (
        abs(slope.ravel() * model.value(name).ravel()).max() for slope, name in zip(derivatives, names, strict=True)
    )
    return [key for key, move in zip(keys, moves, strict=True) if move < 1e-10]


def _moves_anything(search: Search, keys: list[str], usual: np.ndarray) -> bool:
    state = search.model.get_nonlinear_vectors()[1].asarray()
    kept = state.copy()
    for factor in _FACTORS:
        for key in keys:
            search.model.value(search.model.numbers[key])[:] *= factor
        search.run()
        found, state[:] = search.rows(_reported(search)), kept
        if not np.allclose(found, usual, rtol=_SAME, atol=1e-12):
            return True
    return False


def _idle_numbers(search: Search) -> list[str]:
    """Parts that the design does without are put back first, since their inputs decided that. A zero asks nothing."""
    model = search.model
    given = dict.fromkeys(getattr(values[0], "key", "") for values in written_numbers(search.case) if any(values))
    keys = [key for key in given if key in model.numbers and not key.endswith(_ASKED_FOR)]
    if (absent := search.switched_off).any():
        search.analyze(np.where(absent, (search.lower + search.upper) / 2, search.design))
    usual = search.rows(_reported(search))
    suspects = keys if np.isfinite(usual).all() else []
    for reported in (model.reported, [*map(usage_of, model.plan.advisories)]):  # the first's partials may be at hand
        suspects = _without_derivative(search, suspects, reported) if suspects and reported else suspects
    if not suspects or not _moves_anything(search, suspects, usual):
        return suspects
    kinds: dict[str, list[str]] = {}  # the same key in every leg is tried at once
    for key in suspects:
        kinds.setdefault(key.rpartition(".")[2] if key.startswith("mission.") else key, []).append(key)
    tried = list(kinds.values())[:_MOST_TRIED_ALONE]
    return [key for kind in tried if not _moves_anything(search, kind, usual) for key in kind]


def _stands_for_the_legs(case: Any, key: str) -> bool:
    """A trajectory's legs copy the keys of [load.freestream] that have no column, and slow ones have no shocks."""
    legs = list((case.mission or {}).values())
    if key.startswith("mission."):
        is_shock = ".freestream.turns." in key or key.endswith(".freestream.cone")
        return is_shock and any(leg.time is not None for leg in legs)
    if not (legs and key.startswith("load.freestream.")):
        return False
    name = key.split(".")[2]
    return all(getattr(leg.freestream, name, None) == getattr(case.load.freestream, name) for leg in legs)


def _idle_switches(case: Concept) -> Iterator[str]:
    """Limits that the case lifts or asks for, and that its model would have, or lack, in any event."""

    def limits(other: Concept) -> Any:
        plan = other.plan()
        steps = [(step.path, {n: x for n, x in step.options.items() if isinstance(x, bool)}) for step in plan.steps]
        return plan.limits, plan.advisories, plan.aliases, steps

    usual = cache(lambda: limits(case))
    for prefix, part in (each for each in case.tables() if each[0].endswith("limits.")):
        for name in (name for name, value in part if part.given(name) and isinstance(value, bool)):
            value, kind = getattr(part, name), part.keys()[name]
            other = (not value) if kind.form == "true or false" or value or kind.default is True else 1.0
            try:
                if limits(case.replace(prefix + name, other)) == usual():
                    yield prefix + name
            except InputError:  # as when the limit would need data that a material lacks
                continue


def _idle_cycle(search: Search) -> list[str]:
    """A step and a purge are no numbers that a derivative could find. Nor is a count of rows."""
    cycle, plan = getattr(search.case, "cycle", None), search.model.plan
    if cycle is None:
        return []
    idle: tuple[str, ...]
    if plan.timeline:
        has_free_rows = plan.timeline.trajectory and any(name in search.model.free for name in plan.hints.flows)
        idle = () if has_free_rows else ("flow_points",)
    else:
        idle = ("stop",) * cycle.purge if start_stop.is_wired(plan) else start_stop.KEYS
    return [f"cycle.{name}" for name in idle if cycle.given(name)]


def _idle_sizes(case: Concept) -> Iterator[str]:
    for key, _, value in case.entries():
        if isinstance(value, Size) and value.is_free and is_shadowed(case, key):
            yield key


def idle_inputs(search: Search) -> list[str]:
    """A warning, if any input moves nothing at the design last analysed. The model is left as it was."""
    if not (case := search.case).is_built_in:
        return []
    with search.aside():
        numbers = [key for key in _idle_numbers(search) if not _stands_for_the_legs(case, key)]
    if not (keys := list(dict.fromkeys([*numbers, *_idle_cycle(search), *_idle_sizes(case), *_idle_switches(case)]))):
        return []
    more = f" and {len(keys) - _MOST_NAMED} more" * (len(keys) > _MOST_NAMED)
    text = f"{', '.join(keys[:_MOST_NAMED])}{more}: given, but without effect on any mass, output or limit here."
    return [Notice(text, subject=keys[0], keys=keys)]


def idle_settings(case: Concept, optimise: bool) -> list[str]:
    """The same for the keys of the search."""
    settings = case.optimizer
    if not optimise:
        is_asked = case.uncertainty and case.uncertainty.reliability
        return ["uncertainty.reliability: not checked by an analysis. `coolpanel risk` finds it."] * bool(is_asked)
    unused = {"slsqp": ("population", "generations", "polish"), "genetic": ("starts",)}.get(settings.method, ())
    keys = [f"optimizer.{name}" for name in unused if settings.given(name)]
    return [f"{', '.join(keys)}: not used by the {settings.method} driver."] * bool(keys)
