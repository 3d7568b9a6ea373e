"""Where the modules and names of earlier releases are now, and the import hook by which they still import."""

import importlib
import inspect
import sys
from collections.abc import Sequence
from functools import partial
from importlib.machinery import ModuleSpec, PathFinder
from operator import attrgetter
from types import ModuleType

MOVED = {
    "cli": "commands.main commands.options commands.solve "
    "commands.studies commands.review commands.verify commands.catalogue",
    "components.balance": "components.conduction.summary",
    "components.beams": "components.beams.i_beams",
    "components.channel_stress": "components.stresses.channel_section",
    "components.channels": "components.conduction.channels",
    "components.coating": "components.coating.layers",
    "components.convection": "components.coolant.convection",
    "components.deposition": "components.conduction.deposition",
    "components.ends": "components.coolant.ends components.coolant.flow",
    "components.fatigue": "components.stresses.fatigue",
    "components.film": "components.film.effectiveness",
    "components.flutter": "components.stresses.flutter",
    "components.fold": "components.coolant.fold",
    "components.gas_side": "components.hot_gas.gas_side",
    "components.in_plane": "components.stresses.in_plane",
    "components.march": "components.coolant.march",
    "components.plate_conduction": "components.conduction.plate_on_tubes",
    "components.plate_fin": "components.conduction.plate_fin components.stresses.containment",
    "components.round_tubes": "components.conduction.round_tubes components.stresses.containment",
    "components.sandwich": "components.stresses.sandwich",
    "components.spacers": "components.beams.spacers",
    "components.tube_plate": "components.conduction.tube_blocks components.stresses.containment",
    "components.vascular": "components.grid_variables",
    "components.vascular_plate": "components.conduction.vascular_plate",
    "components.vessel_flow": "components.coolant.vessel_flow",
    "components.vessel_path": "components.coolant.vessel_path",
    "components.wall": "components.conduction.wall",
    "components.web_core": "components.stresses.web_core",
    "drivers.last_resort": "drivers.searching.loop",
    "drivers.run": "drivers.solve",
    "drivers.searching.search": "drivers.searching.ranking",
    "drivers.slsqp": "drivers.methods.slsqp drivers.searching.local",
    "drivers.switches": "drivers.searching.starts",
    "drivers.valleys": "drivers.searching.starts",
    "groups.bonded": "groups.concepts.bonded",
    "groups.channel": "groups.concepts.channel",
    "groups.concepts.engine.walls": "groups.parts.flutter",
    "groups.cooled": "groups.parts.cooled",
    "groups.exchanger": "groups.parts.exchanger",
    "groups.frame": "groups.parts.frame",
    "groups.hot_side": "groups.parts.hot_side",
    "groups.hydrogen": "groups.parts.hydrogen",
    "groups.integral": "groups.concepts.integral",
    "groups.linear": "groups.assembly.linear",
    "groups.model": "groups.assembly.model groups.assembly.members",
    "groups.plan": "components.names",
    "groups.shingle": "groups.concepts.shingle",
    "groups.solver": "groups.assembly.nonlinear",
    "groups.tube_plate": "groups.concepts.tube_plate",
    "groups.vascular": "groups.concepts.vascular",
    "groups.vessel": "groups.parts.vessel",
    "inputs.schema": "inputs.sections.schema inputs.sections.mission",
    "inputs.substances": "inputs.sections.substances inputs.sections.coolants",
    "inputs.tables": "inputs.files.sheets inputs.files.profiles",
    "properties.dual": "numerics.dual",
    "properties.grid": "numerics.grid",
    "properties.smooth": "numerics.smooth",
    "properties.stations": "numerics.stations",
    "results.glance": "results.tables.terminal",
    "results.result": "results.record.figures",
    "results.summary": "results.tables.summary results.tables.design results.tables.limits results.tables.terminal",
    "terminal": "commands.terminal",
}
"""Each old path, and the modules that hold its names today. An old path may live on, and have lost only some."""

_INTO_FOLDERS = {
    "inputs.files": "axes columns curves fluid_tables headings keyed points profiles references sheets trajectory",
    "inputs.sections": "coolants flight mission uncertainty",
    "results.record": "folder recorder",
    "results.tables": "display listing screen warnings",
    "results.pages": "cutaway loads n2 pictures plots report risk_views solids svg sweeps",
    "drivers.searching": "backends choices edges optimality search sqp",
    "drivers.methods": "genetic",
    "drivers.studies": "pareto sweep",
}
MOVED |= {
    f"{folder.split('.')[0]}.{n}": f"{folder}.{n}" for folder, names in _INTO_FOLDERS.items() for n in names.split()
}

RENAMED = {
    "components.case_inputs": "Source=CaseInput",
    "components.coolant.circuit": "Supply=Tank",
    "components.coolant.supplied": "Supply=GivenInlet",
    "components.sparsity": "Block=JacobianBlock",
    "drivers.searching.edges": "fence=cutting_plane",
    "drivers.sensitivities": "lagrangian_slopes=lagrangian_derivatives",
    "drivers.switches": "explore=explore_switches",
    "drivers.uncertainty.as_built": "AsBuilt.slopes=derivatives",
    "drivers.valleys": "explore=explore_valleys",
    "groups.assembly.members": "Member=Subsystem",
    "groups.assembly.model": "Model.slopes=derivatives Model.weighted_slopes=weighted_derivatives",
    "groups.assembly.totals": "Tangent.slopes=derivatives TotalDerivatives.slopes=derivatives "
    "TotalDerivatives.weighted_slopes=weighted_derivatives",
    "groups.concepts.engine.walls": "InDuct=FlutteringPanel",
    "groups.model": "Member=Subsystem",
    "inputs.files.columns": "Block=DataTable",
    "numerics.dual": "Tap=SparsityEntry Slopes=Derivatives Dual.slopes=derivatives",
    "numerics.seats": "Seat=StationMap",
    "properties.splines": "EnthalpyAxis.warmth=scaled_enthalpy",
    "results.summary": "summary=terminal_summary",
    "results.tables.screen": "Block=TextBlock",
    "results.tables.terminal": "glance=terminal_lines",
}
"""For a module, old or present, each name or member of a class that has changed: old=new."""


def _find(places: list[str], renamed: dict[str, str], old: str, name: str) -> object:
    for place in places if name == "__file__" or not name.startswith("__") else ():
        if (found := renamed.get(name, name)) in (names := vars(importlib.import_module(place))):
            return names[found]
    raise AttributeError(f"module {old!r} has no attribute {name!r}")


class _Forwarder:
    """Finds and loads the old paths. One that moved whole is the very module at its new path."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        package, _, own = name.partition(".")
        if package != "coolpanel" or not (own in MOVED or own in RENAMED):
            return None
        spec = PathFinder.find_spec(name, path) or ModuleSpec(name, None)
        spec.loader, spec.loader_state = self, spec.loader  # type: ignore[assignment]
        return spec

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__
        own, own_loader = module.__name__.removeprefix("coolpanel."), module.__spec__.loader_state
        places = [f"coolpanel.{place}" for place in MOVED.get(own, "").split()]
        renamed = dict(pair.split("=") for pair in RENAMED.get(own, "").split())
        if own_loader:
            module.__loader__ = module.__spec__.loader = own_loader
            own_loader.exec_module(module)
        elif len(places) == 1 and not renamed:
            sys.modules[module.__name__] = importlib.import_module(places[0])
        else:
            for place in places[::-1]:
                names = vars(importlib.import_module(place))
                vars(module).update({name: names[name] for name in names if name[:2] != "__" and name not in renamed})
        for (kind, _, member), new in ((old.partition("."), new) for old, new in renamed.items() if "." in old):
            setattr(vars(module)[kind], member, getattr(vars(module)[kind], new, None) or property(attrgetter(new)))
        vars(module)["__getattr__"] = partial(_find, [module.__name__, *places], renamed, module.__name__)


def regroup(kind: type, released: str, **parts: str) -> None:
    """A dataclass whose fields have moved into its `parts` still has them, and takes its `released` arguments."""
    for part, names in parts.items():
        for name in names.split():
            setattr(kind, name, _forwarded(part, name))
    build, own, order = kind.__init__, inspect.signature(kind).parameters, released.split()  # type: ignore[misc]

    def __init__(self: object, *arguments: object, **named: object) -> None:
        named |= zip(order, arguments, strict=False)
        build(self, **{name: named.pop(name) for name in own if name in named})
        for name, value in named.items():
            if name not in order:
                raise TypeError(f"{kind.__name__} takes no argument {name!r}")
            setattr(self, name, value)

    moved = partial(inspect.Parameter, kind=inspect.Parameter.POSITIONAL_OR_KEYWORD, default=None)
    signature = inspect.Signature([own.get(name) or moved(name) for name in dict.fromkeys([*order, *own])])
    kind.__init__, kind.__signature__ = __init__, signature  # type: ignore[misc, attr-defined]


def _forwarded(part: str, name: str) -> property:
    return property(attrgetter(f"{part}.{name}"), lambda whole, value: setattr(getattr(whole, part), name, value))


def install() -> None:
    sys.meta_path.insert(0, _Forwarder())
