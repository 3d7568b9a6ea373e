"""The keys and the wiring of panel flutter."""

from coolpanel.catalogue import built_in
from coolpanel.groups.parts.cooled import CooledPanel
from coolpanel.groups.plan import Plan
from coolpanel.inputs import keys
from coolpanel.inputs.sections import schema
from coolpanel.inputs.sections.mission import mission as mission_of
from coolpanel.inputs.table import table

_REPORT_MACH = 1.5  # the slowest flow, and so the worst, for which NASA CR-1650 checks flutter
_FLOW = built_in("FlutterFlow")


class Load(schema.Load):
    dynamic_pressure: float | None = keys.quantity(
        "Pa", "the gas's dynamic pressure, which makes flutter a limit; by default the freestream's", None, least=0.0
    )
    mach: float | None = keys.quantity(
        "", "its Mach number, for flutter; by default the freestream's, or 1.5", None, least=1.1
    )

    def flutter_mach(self) -> float:
        return self.mach or (max(self.freestream.mach, 1.1) if self.freestream else _REPORT_MACH)


class FlutteringPanel(CooledPanel):
    load: Load = table(Load, "the flight condition")
    mission: dict[str, schema.Condition] | None = mission_of(Load)

    def wire_flutter(self, plan: Plan, length: str, **rename: str) -> None:
        """The published rules take only a dynamic pressure that the case gives, and warn of any other."""
        legs = self.legs.values()
        is_given = any(leg.dynamic_pressure for leg in legs)
        if is_given and not plan.rules.later_limits:
            self._wire_flow_from_keys(plan, "flutter", follows=False)
            plan.add("stresses.flutter", rename={"length": length, **rename})
            plan.limit("flutter")
        name = "freestream_flutter" if "flutter" in plan.limits else "flutter"
        if name != "flutter" and all(leg.dynamic_pressure is not None or not leg.freestream for leg in legs):
            return
        if self.wire_flutter_flow(plan, name):
            plan.add(f"stresses.{name}", "flutter", rename={"length": length, **rename})
            with plan.beyond_the_papers():
                plan.limit(name)

    def wire_flutter_flow(self, plan: Plan, name: str) -> bool:
        """Give `name`_dynamic_pressure and `name`_mach, which must exceed 1, or return False if they are unknown."""
        if self.source.wire_flutter(plan, name):
            return True
        legs = self.legs.values()
        if is_known := any(leg.freestream if leg.dynamic_pressure is None else leg.dynamic_pressure for leg in legs):
            self._wire_flow_from_keys(plan, name, follows=True)
        return is_known

    def _wire_flow_from_keys(self, plan: Plan, name: str, follows: bool) -> None:
        legs = self.legs.values()
        given = [leg.dynamic_pressure for leg in legs]
        plan.constants |= {
            f"{name}_given_dynamic_pressure": [0.0 if each is None else each for each in given],
            f"{name}_given_mach": [leg.mach or (0.0 if leg.freestream else _REPORT_MACH) for leg in legs],
            f"{name}_follows_pressure": [float(follows and each is None) for each in given],
            f"{name}_follows_mach": [float(bool(leg.freestream and not leg.mach)) for leg in legs],
        }
        plan.add(f"stresses.{name}_flow", _FLOW, name)
