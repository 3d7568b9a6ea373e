"""The front of panel mass against coolant flow, by least panel mass under a moving limit on the flow."""

import numpy as np

from coolpanel.drivers.searching.search import Progress
from coolpanel.drivers.solve import solve
from coolpanel.drivers.verdicts import crashes
from coolpanel.groups.concept import Concept
from coolpanel.groups.parts.flow import WAYS
from coolpanel.results.pages.sweeps import warnings_cell
from coolpanel.results.result import Result
from coolpanel.results.tables.listing import Listing

_NEAR = 1.001  # the ends of the front stand this far from each single optimum, where the other goal is still defined


def with_free_flow(case: Concept) -> tuple[Concept, list[str]]:
    """The case without the keys that fix its flow, and those keys."""
    sizes = ((key, value) for key, _, value in case.entries() if key.removeprefix("coolant.") in WAYS)
    fixed = [key for key, size in sizes if not size.is_free]
    fixed += ["coolant.outlet_temperature"] * (
        getattr(getattr(case, "coolant", None), "outlet_temperature", None) is not None
    )
    return (case.without(*fixed), fixed) if fixed else (case, [])


def pareto(case: Concept, count: int = 9, progress: Progress | None = None) -> list[Result]:
    """Up to `count` designs, none of which is both lighter and thriftier than another, by rising flow.

    If no design exists, the list holds the least-violating one alone. Any search that crashed comes last.
    """
    case, _ = with_free_flow(case)

    def best(label: str, objective: str, most_flow: float | None = None, start: Result | None = None) -> Result:
        settings: dict[str, object] = {"optimizer.objective": objective}
        if most_flow:
            settings["limits.coolant_flow"] = f"{most_flow} kg/s/m^2"
        return solve(
            case.changed(settings),
            True,
            start=start and start.design,
            progress=progress and (lambda line: progress(f"{label}: {line}")),
        )

    thriftiest = best("least flow", "coolant_flow")
    if not thriftiest.within_limits:
        return [thriftiest]
    lightest = best("least panel mass", "panel_mass")
    ends = [result.outputs.coolant_flow for result in (thriftiest, lightest if lightest.within_limits else thriftiest)]
    # The mass falls fastest near the least flow, so the points crowd there.
    flows = ends[0] * _NEAR * (max(ends[1] / (ends[0] * _NEAR), 1.0)) ** (np.linspace(0, 1, count)[:-1] ** 2)
    found = [thriftiest]
    for number, flow in enumerate(np.unique(flows), 1):
        found.append(best(f"point {number} of {count}", "panel_mass", flow, found[-1]))
    front: list[Result] = []
    feasible = [result for result in [*found[1:], lightest] if result.within_limits] or [thriftiest]
    for result in sorted(feasible, key=lambda result: result.outputs.coolant_flow):
        if not front or result.mass.panel < front[-1].mass.panel * (1 - 1e-6):
            front.append(result)
    return front + [result for result in [*found, lightest] if crashes(result)]


def front_table(front: list[Result]) -> Listing:
    """In SI, with every size, so that any point can be pinned."""
    keys = list(dict.fromkeys(key for result in front for key in result.design))
    rows = [
        [
            result.outputs.coolant_flow,
            result.mass.panel,
            result.mass.total,
            result.status,
            *map(result.design.get, keys),
            warnings_cell(result),
        ]
        for result in front
    ]
    return Listing(
        front[0].title or front[0].concept,
        ["coolant_flow", "panel_mass", "total_mass", "status", *keys, "warnings"],
        rows,
    )
