"""The wiring of a start and a stop, for the core and the beams behind a wall."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from coolpanel.catalogue import built_in
from coolpanel.groups.parts import lagging
from coolpanel.groups.parts.cells import CellPanel
from coolpanel.groups.plan import Plan
from coolpanel.inputs.sections.cycle import Cycle
from coolpanel.properties.materials import Material
from coolpanel.properties.stand_ins import OF_A_FACE, OF_A_STRUCTURE, with_stand_ins

if TYPE_CHECKING:
    from coolpanel.groups.parts.cooled import CooledPanel
    from coolpanel.groups.parts.exchanger import FinExchanger

KEYS = ("temperature", "start", "stop", "purge")  # those of [cycle] that describe a start and a stop
_CORE_SIZES = ("height", "web_spacing", "face_thickness", "web_thickness")


def is_limit(case: "CooledPanel") -> bool:
    """Under rules that leave the cycle out, a case asks for it by describing it."""
    return case.rules.start_and_stop or any(map(case.cycle.given, KEYS))


def is_wired(plan: Plan) -> bool:
    """Whether any wall of the plan has a structure that lags."""
    return any(name.endswith("_cycle_shakedown") for name in plan.limits | plan.advisories)


def summarize(cycle: Cycle, result: dict[str, object], plan: Plan) -> None:
    """Say in a result which cycle was assumed, if any was."""
    if is_wired(plan):
        start, stop = cycle.ramps if cycle.transient else (cycle.start, 0.0 if cycle.purge else cycle.stop)
        result["cycle"] = {name: getattr(cycle, name) for name in (*KEYS, "transient")} | {
            "start": start,
            "stop": stop,
            "is_limit": any(name.endswith("_cycle_shakedown") for name in plan.limits),
        }


def wire_temperatures(
    plan: Plan, case: "CooledPanel", path: str, kind: str, name: str, rename: Mapping[str, str] = {}, **options: object
) -> None:
    """Add the estimate of one part's temperatures in the two states. The limits read nothing else of the cycle."""
    cycle = case.cycle
    stop: dict[str, Any] = {"purge": case.coolant.inlet_temperature} if cycle.purge else {"stop": cycle.stop}
    plan.add(path, built_in(kind), name, rename, temperature=cycle.temperature, start=cycle.start, **stop, **options)


def wire_core(
    plan: Plan,
    case: "CooledPanel",
    core: CellPanel,
    exchanger: "FinExchanger",
    span: str,
    in_plane: bool = True,
    upstream: float | None = None,
) -> str | None:
    """Returns the name of the strain that the lag forces on the exchanger, if that is to count in its life.

    See `CoreLag` for `upstream`.
    """
    if not _is_checked(case, core.material):
        return None
    name, tubes = core.name, exchanger.fins == "tubes"
    options: dict[str, Any] = {"material": _completed(core.material), "triangular": core.shape.triangular}
    states = {}
    if plan.timeline:
        states = lagging.wire_core(plan, f"stresses.{name}_lag", name, **options)
    else:
        wire_temperatures(plan, case, f"stresses.{name}_lag", "CoreLag", name, upstream=upstream, **options)
    rename = states | {
        "span": span,
        "width": "panel_length" if span == "cross_beams_spacing" else "panel_width",
        "skin_thickness": plan.name("exchanger_tube_wall" if tubes else "exchanger_face_thickness"),
    }
    options |= {"skin": exchanger.material, "tubes": tubes, "in_plane": in_plane}
    limits = [
        "front_buckling",
        "back_buckling",
        "web_buckling",
        "shakedown",
        *([] if core.shape.triangular else ["lean"]),
    ]
    _wire_limits(plan, case, f"stresses.{name}_cycle", "CoreCycle", name, rename, limits, **options)
    return f"{name}_lag_strain" if is_limit(case) else None


def wire_beams(
    plan: Plan,
    case: "CooledPanel",
    material: Material,
    core: CellPanel | None = None,
    name: str = "beams",
    span: str = "panel_width",
) -> None:
    """After the beams' steady checks. Beams under cross beams are taken to touch the core too, which is cautious."""
    if not _is_checked(case, material, *([core.material] if core else [])):
        return
    material = _completed(material)
    behind: dict[str, Any] = {"core": _completed(core.material), "triangular": core.shape.triangular} if core else {}
    sizes = {f"core_{size}": f"{core.name}_{size}" for size in _CORE_SIZES} if core else {}
    rename = {"span": span}
    if plan.timeline:
        lagging.wire_beams(plan, f"{name}_lag", name, sizes, material=material, **behind)
    else:
        wire_temperatures(plan, case, f"{name}_lag", "BeamLag", name, sizes, material=material, **behind)
        rename |= {
            f"{state}_web_{n}_strain": f"{name}_{state}_web_strain" for state in ("start", "stop") for n in (1, 2, 3)
        }
    limits = ["buckling", "shakedown"]
    _wire_limits(plan, case, f"{name}_cycle", "BeamCycle", name, rename, limits, material=material)


def _is_checked(case: "CooledPanel", *materials: Material) -> bool:
    """A mere warning is not worth a guess at missing data."""
    return is_limit(case) or all(OF_A_STRUCTURE.keys() <= each.curves.keys() for each in materials)


def _completed(material: Material) -> Material:
    return with_stand_ins(material, OF_A_STRUCTURE)


def _wire_limits(
    plan: Plan,
    case: "CooledPanel",
    path: str,
    kind: str,
    name: str,
    rename: Mapping[str, str],
    limits: list[str],
    material: Material,
    **options: object,
) -> None:
    can_tire = not material.brittle and (is_limit(case) or "reduction_in_area" in material.curves)
    cycles = can_tire and case.limits.fatigue_life
    material = with_stand_ins(material, OF_A_FACE) if cycles else material
    plan.add(path, built_in(kind), name, rename, material=material, cycles=cycles, **options)
    with plan.advising_unless(is_limit(case)):
        plan.usages(f"{name}_cycle", *limits, *["fatigue"] * bool(cycles))
