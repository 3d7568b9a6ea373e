"""The part of an engine's case that makes its loads."""

from collections.abc import Iterator
from typing import Any, ClassVar

from coolpanel.errors import match
from coolpanel.groups.concept import Concept
from coolpanel.groups.concepts.engine import chambers
from coolpanel.groups.concepts.engine.chamber_path import ChamberPath
from coolpanel.groups.concepts.engine.gas_path import GasPath
from coolpanel.groups.concepts.engine.loads import loads
from coolpanel.groups.concepts.engine.tables import Chamber, Combustion, Condition, Duct, Flight, Inlet, require
from coolpanel.inputs.sections.mission import mission as mission_of
from coolpanel.inputs.sections.schema import Causes
from coolpanel.inputs.table import Unreadable, rule, table
from coolpanel.plain_data import Json
from coolpanel.properties.combustion import FUELS
from coolpanel.properties.shocks import detachment


class DuctCase(Concept):
    load: ClassVar[None] = None  # type: ignore[assignment,misc]
    panel: ClassVar[None] = None  # type: ignore[assignment,misc]

    flight: Flight = table(Flight, "the flight condition", {})
    inlet: Inlet = table(Inlet, "the inlet's shocks", {})
    duct: Duct = table(Duct, "the duct that the walls line")
    combustion: Combustion = table(Combustion, "the fuel and its burning; without it the duct carries air", {})
    chamber: Chamber | None = table(Chamber, "a rocket's or a heater's, in place of flight, inlet and combustion", None)
    mission: dict[str, Any] | None = mission_of(Condition, has_flow=False)  # type: ignore[arg-type]

    @property
    def legs(self) -> dict[str, Condition]:
        require(self.flight, self.combustion, self.duct, *(self.mission or {}).values())
        written = {f"mission.{name}": leg for name, leg in (self.mission or {}).items()}
        if self.chamber is not None:
            require(self.chamber)
            written = written or {"chamber": Condition.model_construct()}
            return {prefix: leg.over(self.chamber) for prefix, leg in written.items()}
        written = written or {"flight": Condition.model_construct()}
        return {prefix: leg.over(self.flight, self.combustion) for prefix, leg in written.items()}

    @property
    def length(self) -> float:
        return self.duct.ends[1]

    @property
    def gas_path(self) -> GasPath:
        require(self.limits)
        if any(chambers.unknown_fuels(self)):
            raise Unreadable
        if self.chamber is not None:
            return ChamberPath(self.duct, (), self.legs)
        is_swapped = bool(match("duct_flow", self.components))  # for a piece that knows no other mode
        return GasPath(self.duct, self.inlet.turns, self.legs, is_swapped or not self.rules.dual_mode)

    def loads(self) -> list[Json]:
        """The loads along the duct between walls at duct.wall_temperature: a table for each leg, in SI."""
        return loads(self.gas_path)

    def each_leg_key(self) -> Iterator[tuple[Any, Condition]]:
        """Each leg, after a function that gives a key's name where it is, or should be, written for that leg."""
        for prefix, leg in self.legs.items():
            own = (self.mission or {}).get(prefix.partition(".")[2])

            def key(name: str, prefix: str = prefix, own: Any = own) -> str:
                shared = "flight" if name in Flight.model_fields else "combustion"
                shared = "chamber" if self.chamber is not None and name in Chamber.model_fields else shared
                is_own = own is not None and (own.given(name) or not getattr(self, shared).given(name))
                return f"{prefix if is_own else shared}.{name}"

            yield key, leg

    @rule
    def is_a_scramjet_or_a_chamber(self) -> Causes:
        yield from chambers.mistakes(self)

    @rule
    def air_has_one_source(self) -> Causes:
        if self.chamber is not None:
            return
        for key, leg in self.each_leg_key():
            for name in ("mach", "altitude"):
                if self.duct.entry is not None and getattr(leg, name) is not None:
                    yield key(name), "not used, since duct.entry gives the air. Keep one of them"
                elif self.duct.entry is None and getattr(leg, name) is None:
                    yield key(name), "missing. Give mach and altitude, or give the air at the duct as duct.entry"
        if self.duct.entry is not None and self.inlet.turns:
            yield "inlet.turns", "not used, since duct.entry gives the air. Keep one of them"

    @rule
    def shocks_are_attached(self) -> Causes:
        for prefix, leg in self.legs.items():
            if self.duct.entry is None and leg.mach is not None and leg.altitude is not None:
                during = f"in {prefix}, " if self.mission else ""
                if cause := detachment(leg.ambient(), self.inlet.turns):
                    yield "inlet.turns", during + cause
                elif (mach := leg.entry(self.duct, self.inlet.turns).mach) < 1.05:
                    yield "inlet.turns", f"{during}the air enters the duct at Mach {mach:.3g}, and must be supersonic"

    @rule
    def fuel_is_placed(self) -> Causes:
        if self.chamber is not None or any(self.duct.has_a_shape()) or any(chambers.unknown_fuels(self)):
            return
        start, end = self.duct.ends
        for key, leg in self.each_leg_key():
            given = [name for name in ("injection", "burnt") if getattr(leg, name) is not None]
            if leg.equivalence_ratio is None and given:
                yield key("equivalence_ratio"), f"missing. It goes with {given[0]}"
            for name in ("injection", "burnt") if leg.equivalence_ratio else ():
                if name not in given:
                    yield key(name), f"missing. Give {Combustion.keys()[name].description}"
            if leg.injection is not None and not start <= leg.injection < end:
                yield key("injection"), f"{leg.injection:g} m is not within the duct, from {start:g} to {end:g} m"
            elif leg.burnt is not None and leg.injection is not None:
                yield from ((key("burnt"), cause) for cause in _burning(leg))

    @rule
    def burns_one_fuel(self) -> Causes:
        if len(fuels := {leg.fuel or "nothing" for leg in self.legs.values()}) > 1:
            yield "mission", f"its legs burn {' and '.join(sorted(fuels))}, but an engine has one fuel"


def _burning(leg: Any) -> Iterator[str]:
    positions, shares = leg.burnt.positions, leg.burnt.values
    if len(positions) > 1 and any(
        share and x < leg.injection - 1e-9 for x, share in zip(positions, shares, strict=True)
    ):
        yield f"fuel burns ahead of its injection at {leg.injection:g} m"
    if list(shares) != sorted(shares):
        yield "the share that has burnt is a running total, so it cannot fall along the duct"
    if (burnt := (leg.equivalence_ratio or 0.0) * max(shares)) > (richest := FUELS[leg.fuel].richest):
        yield f"this burns an equivalence ratio of {burnt:.3g}, and the table for {leg.fuel} ends at {richest:g}"
