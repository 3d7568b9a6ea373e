"""Leading edges on an engine's circuit: the cowl's lip, and struts in the duct. They line none of it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from coolpanel.catalogue import built_in
from coolpanel.components.names import variable_name
from coolpanel.errors import match, quote
from coolpanel.groups.concepts.edge import Edge
from coolpanel.groups.concepts.engine.tables import require
from coolpanel.groups.parts import stagnation_line
from coolpanel.groups.parts.circuit import Wall
from coolpanel.groups.parts.cooled import CooledPanel
from coolpanel.groups.parts.stagnation_line import NoseSource
from coolpanel.groups.plan import Plan
from coolpanel.inputs import keys
from coolpanel.inputs.sections.schema import Causes
from coolpanel.inputs.table import REQUIRED, Key, KeyField, Reading
from coolpanel.numerics.stations import Stations
from coolpanel.numerics.timeline import Timeline
from coolpanel.properties.combustion import Fuel
from coolpanel.properties.provenance import caution
from coolpanel.properties.shocks import Stream

COWL = "cowl"
_OF_THE_STREAM = ("temperature", "pressure", "mach", "speed", "burnt", "unburnt")
_USUAL_WALL = 600.0  # K


def place() -> KeyField:
    def read(raw: object, reading: Reading) -> float | str:
        if isinstance(raw, str) and match(raw, [COWL]):
            return COWL
        if isinstance(raw, str) and not any(map(str.isdigit, raw)):
            raise ValueError(f'expected "cowl", or a place along the duct such as "0.5 m", not {quote(raw)}')
        return float(keys.measure(raw, reading, "m", -1e3))

    meaning = 'where a strut stands in the duct, or "cowl" for the lip, in the air ahead of the last shock'
    return Key(meaning, REQUIRED, 'a length, or "cowl"', read, "m").field()


def own_fields() -> dict[str, Any]:
    """An edge has these in place of `from` and `to`. It is small, and so is its usual share of the flow."""
    meaning = "in parallel: its share of the flow that the walls listed before it leave"
    return {"at": (Any, place()), "share": (Any, keys.size(meaning, 1e-4, 0.02, 0.98, "", most=0.999))}


def span() -> KeyField:
    return keys.quantity("m", "the span; by default it crosses the duct's width, or a strut its height", None)


def is_edge(wall: Any) -> bool:
    """Of a wall's table."""
    return "at" in type(wall).model_fields


def ends(wall: Any) -> tuple[float, float]:
    return (-np.inf, -np.inf) if wall.at == COWL else (wall.at, wall.at)


def mistakes(case: Any) -> Causes:
    (start, end), slack = case.duct.ends, case.gas_path.slack
    for name, wall in (each for each in case.stretches.items() if is_edge(each[1])):
        is_reversed = wall.coolant.direction != "parallel"  # a result lists the default, so that may be given
        if is_reversed and not any(isinstance(size, keys.Graded) for *_, size in wall.entries()):
            yield f"walls.{name}.coolant.direction", "not used, since this edge is the same all along its span"
        if wall.at == COWL and case.chamber is not None:
            yield f"walls.{name}.at", "a chamber has no cowl. Give a place along it"
        elif wall.at == COWL and case.duct.entry is not None:
            yield f"walls.{name}.at", "duct.entry says nothing of the air at the cowl. Give [flight] and [inlet]"
        elif wall.at != COWL and not start - slack <= wall.at <= end + slack:
            yield f"walls.{name}.at", f"{wall.at:g} m is not within the duct, from {start:g} to {end:g} m"


@dataclass
class EngineStream(NoseSource):
    """The engine's wiring gives the stream ahead: air at the cowl, or with a `fuel` the duct's gas."""

    start: float = 0.0
    fuel: Fuel | None = None
    instants: Callable[[], Timeline | None] = lambda: None

    @property
    def span_axis(self) -> int:  # type: ignore[override]
        return 2 if self.fuel else 1

    @property
    def heating(self) -> dict[str, Any]:
        return {"streamed": True, "fuel": self.fuel}

    def timeline(self) -> Timeline | None:
        return self.instants()

    def wire(self, plan: Plan, stations: Stations) -> None:
        plan.constants |= {"gas_side_factor": 1.0, "gas_side_in_stream": 1.0}
        plan.aliases |= dict.fromkeys(("gas_pressure", "local_gas_pressure"), "gas_side_line_pressure")
        stagnation_line.add_bow_shock(plan, "bow_shock", {}, fuel=self.fuel)

    def wire_return(self, plan: Plan, wall: Wall) -> None:
        plan.aliases["heat_from_duct"] = "heat_from_gas"


def panel_keys(case: Any, wall: Any) -> dict[str, float]:
    """What the engine gives to an edge's [panel], unless it has its own."""
    require(wall, wall.edge)
    lip = np.pi * case.duct.shape.values[0] if case.duct.is_round else case.duct.width
    across = lip if wall.at == COWL else case.duct.heights(wall.at, wall.at)[0]
    return {"length": float(across / np.cos(min(wall.edge.sweep, 1.5)))}


def connected(case: Any, wall: Any, panel: CooledPanel) -> CooledPanel:
    """The wall's case with the stream that meets it, if it is an edge."""
    if not is_edge(wall):
        return panel
    start, fuel = (case.duct.ends[0], None) if wall.at == COWL else (wall.at, case.gas_path.fuel)
    return panel.connected(EngineStream(start, fuel, case.timeline), panel.supply)


def _prefix(name: str) -> str:
    return variable_name(f"walls.{name}.")


class Edges:
    """Their part of an engine's wiring."""

    def __init__(self, case: Any, plan: Plan, panels: Mapping[str, CooledPanel], positions: np.ndarray) -> None:
        self.case, self.plan, self.positions = case, plan, positions
        self.panels = {name: panel for name, panel in panels.items() if isinstance(panel, Edge)}
        self.struts = [name for name in self.panels if case.stretches[name].at != COWL]

    def _weights(self, name: str) -> np.ndarray | None:
        """Of the duct's stations at a strut. One that stands at an injector meets the gas ahead of it."""
        if name not in self.struts:
            return None
        x, at, weights = self.positions, self.panels[name].start, np.zeros(len(self.positions))
        after = int(np.clip(np.searchsorted(x, at - self.case.gas_path.slack), 1, len(x) - 1))
        share = np.clip((at - x[after - 1]) / (x[after] - x[after - 1]), 0.0, 1.0)
        weights[after - 1 : after + 1] = 1 - share, share
        return weights

    def _rename_last(self, names: Mapping[str, str]) -> None:
        step = self.plan.steps[-1]
        self.plan.steps[-1] = replace(step, rename={**step.rename, **names})

    def add_areas(self) -> None:
        """Just after the areas of the walls that line the duct."""
        if not self.panels:
            return
        self._rename_last({"wetted_area": "lined_area"})
        for name in self.panels:
            own = _prefix(name)
            if not self.case.stretches[name].panel.given("length"):
                rename = {"sweep": f"{own}edge_sweep", "span": f"{own}panel_length"}
                options = {"weights": self._weights(name), "is_round": self.case.duct.is_round}
                self.plan.condition(f"{own}span", built_in("EdgeSpan"), "", rename, **options)
            rename = {"edge_radius": f"{own}edge_radius", "panel_width": f"{own}panel_width"}
            self.plan.condition(f"{own}arc", built_in("NoseArc"), "", rename)
        self.plan.condition("edge_areas", built_in("EdgeAreas"), "", walls=tuple(map(_prefix, self.panels)))

    def add_stream(self, name: str, group: str) -> None:
        """Ahead of the edge's own plan."""
        own = {each: f"{_prefix(name)}gas_side_{each}" for each in _OF_THE_STREAM}
        if name in self.struts:
            self.plan.add(f"{group}.stream", built_in("StrutStream"), "", own, weights=self._weights(name))
            text = f"walls.{name}: a strut takes its heat from the gas, but its drag and its blockage are left out."
            self.plan.notes.append(lambda: caution(text))
            return
        rename, turns = {f"edge_{each}": x for each, x in own.items()}, max(len(self.case.inlet.turns) - 1, 0)
        self.plan.condition(f"{_prefix(name)}flight", built_in("Flight"), "flight", rename, turns=turns)

    def add_losses(self) -> None:
        """Just after the heat that the lining takes."""
        if not self.struts:
            return
        self._rename_last({"duct_lost_heat": "duct_lost_to_lining"})
        places = np.array([self.panels[name].start for name in self.struts]) + self.case.gas_path.slack
        strips = tuple(np.minimum(np.searchsorted(self.positions, places), len(self.positions) - 1).tolist())
        struts = tuple(map(_prefix, self.struts))
        self.plan.add("engine.duct.strut_loss", built_in("StrutLoss"), "", walls=struts, strips=strips)

    def rough_heat(self) -> np.ndarray:
        """Of them all, in each leg, as if each stood in the air at the duct's entry."""
        case, heat = self.case, np.zeros(self.plan.legs)
        for panel in self.panels.values():
            edge, area = panel.edge, panel.panel.length * panel.panel.width
            streams = [Stream(*map(float, case.gas_path.entry(leg))) for leg in case.legs.values()]
            fluxes = [stagnation_line.rough_flux(each, edge.radius, edge.sweep, _USUAL_WALL) for each in streams]
            heat += stagnation_line.MEAN_FLUX * edge.heating_factor * edge.shock_factor * area * np.maximum(fluxes, 0.0)
        return heat
