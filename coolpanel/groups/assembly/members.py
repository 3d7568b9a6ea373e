"""A plan's steps as components, each with its variables under the names that the model knows them by."""

import pkgutil
from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
from openmdao.core.system import System

from coolpanel import om, plugins
from coolpanel.catalogue import built_in
from coolpanel.components.binding import binder, numbers_read_by
from coolpanel.components.names import variable_name
from coolpanel.components.piece import Balance, Piece, configure
from coolpanel.components.variables import SHARED, Variable
from coolpanel.errors import InputError, match
from coolpanel.groups.assembly.signatures import Signer
from coolpanel.groups.plan import CONDITIONS, Plan, Step
from coolpanel.numerics.number import Computed, Number

_MOST_INTERFACES = 600  # which is those of a few engines
_interfaces: dict[bytes, tuple[Any, frozenset[str], object]] = {}


@dataclass
class Subsystem:
    step: Step
    component: Any
    inputs: dict[str, Variable]  # by the component's own names
    outputs: dict[str, Variable]
    names: dict[str, str]  # from those to the model's
    numbers: dict[str, Number]  # of the case, in its settings, by the model's names
    wired: dict[str, str] = field(default_factory=dict)  # from its own names to its plan's, before any alias
    again: Callable[[], "Subsystem"] | None = None  # makes another like it
    signature: bytes = b""  # only our own pieces have one, since there is no telling what others keep

    def promoted(self, side: dict[str, Variable]) -> dict[str, str]:
        return {local: self.names[local] for local in side}

    def known(self, side: dict[str, Variable]) -> dict[str, Variable]:
        return {self.names[local]: variable for local, variable in side.items()}


def interface(component: System) -> tuple[dict[str, Variable], dict[str, Variable]]:
    """The inputs and outputs of a piece, or of any OpenMDAO component with `num_points`, before it is set up."""
    if isinstance(component, Piece | Balance):
        inputs, outputs = (
            {
                name: replace(component.variable(name), per=component.columns(name) // component.rows(name))
                for name in side
            }
            for side in component.interface
        )
        return inputs, outputs
    probe = om.Problem(reports=False)
    copy = probe.model.add_subsystem("piece", type(component)(**dict(component.options.items())))
    probe.setup()
    points = component.options["num_points"]
    found = [
        {
            name: Variable(
                meta["units"] or "unitless",
                float(np.mean(meta["val"])),
                meta["desc"],
                meta["size"] // points,
                len(meta["shape"]) == 1,
            )
            for name, meta in copy.get_io_metadata(side, ["units", "val", "desc", "shape", "size"]).items()
        }
        for side in ("input", "output")
    ]
    return found[0], found[1]


def _check_units(variables: dict[str, Variable]) -> None:
    """Constants, limits and results are all in SI, and nothing converts them."""
    for name, variable in variables.items():
        wanted = SHARED[name].units if name in SHARED else variable.units
        if variable.units != wanted and not np.allclose(om.unit_conversion(variable.units, wanted), (1, 0)):
            raise ValueError(f"{name} is in {variable.units}, and must be in {wanted}")


def in_running_order(steps: list[Step]) -> list[Step]:
    """A group runs where its first step was added, with all the steps that were added to it later.

    The group that holds the conditions runs before those beside it.
    """
    first: dict[tuple[str, ...], int] = {}

    def place(step: Step) -> list[int]:
        path = tuple(step.path.split("."))
        holder = path.index(CONDITIONS) if step.is_condition else -1
        return [-1 if n == holder else first.setdefault(path[: n + 1], len(first)) for n in range(len(path))]

    return sorted(steps, key=place)


def make_members(plan: Plan, swaps: Mapping[str, str], designs: int, signer: Signer | None = None) -> list[Subsystem]:
    """In the order in which they run. `swaps` are the case's [components].

    A part whose size varies along the flow weighs its mean, so that no piece need know of grading.
    """
    members: list[Subsystem] = []
    made: dict[str, Variable] = {}
    graded, graded_masses = set(plan.graded), set[str]()
    masses, signer = plan.masses, signer or Signer()
    for step in in_running_order(plan.steps):
        swap = swaps.get(match(step.slot, swaps) or "")
        in_lanes = {lane.in_model(name) for lane in plan.lanes if step.lane for name in graded}
        make = partial(make_member, step, swap, plan, designs, made, graded | in_lanes, signer)
        member = replace(make(), again=make)
        for mass in sorted(graded_masses & set(member.known(member.inputs))):
            graded_masses.remove(mass)
            members.append(make_member(_averaging(mass, step, made), None, plan, designs, made, (), signer))
        for local in (local for local in member.outputs if local in getattr(member.component, "graded", ())):
            if member.names[local] in masses:
                graded_masses.add(member.names[local])
                member.names[local] += "_along"
            graded.add(member.names[local])
        members.append(member)
        made |= member.known(member.outputs)
    plan.aliases |= {name: other for name, other in plan.stand_ins.items() if name not in made}
    for member in members:
        member.names = {local: plan.aliases.get(name, name) for local, name in member.names.items()}
    return members


def _averaging(mass: str, reader: Step, made: Container[str]) -> Step:
    rename = {"along": f"{mass}_along", "mean": mass, "width_share": reader.outer("width_share")}
    options = {key: value for key, value in reader.options.items() if key == "stations"}
    options["varying_width"] = rename["width_share"] in made
    return Step(f"{reader.path}_of_{mass}", built_in("MeanMass"), "", rename, options)


def make_member(
    step: Step,
    swap: str | None,
    plan: Plan,
    designs: int,
    made: Mapping[str, Variable],
    graded: Container[str],
    signer: Signer,
) -> Subsystem:
    """`swap` names a component to take the step's place. Of the variables so far `made`, some are `graded`."""
    name = swap or step.component
    is_ours = not swap and (":" in name or plugins.package(plugins.find("components", name)) == "coolpanel")
    over_legs = {"num_points": designs, "over_legs": plan.points} if step.options.get("over_legs") else {}
    offered = {"num_points": designs * plan.points, "stations": plan.stations, "rules": plan.rules}
    offered |= {**step.options, **over_legs}

    def outer(variable: str) -> str:
        return plan.aliases.get(step.outer(variable), step.outer(variable))

    try:
        kind = pkgutil.resolve_name(name) if ":" in name else plugins.load("components", name)
        try:
            return _member(kind(), step, offered, outer, made, graded, signer, binds=True)
        except (TypeError, ValueError):
            if kind.__module__.startswith("coolpanel."):
                raise
            # A plug-in may do with a setting what can be done only with a float. Its settings then stay fixed.
            return _member(kind(), step, offered, outer, made, graded, signer, binds=False)
    except Exception as error:  # a plug-in may fail in any way, and must be named when it does
        if is_ours:
            raise
        cause = error if isinstance(error, plugins.PluginError) else f"'{name}' failed: {error!r}"
        raise InputError(f"components.{step.slot}: {cause}") from error


def _member(
    component: System,
    step: Step,
    offered: dict[str, object],
    outer: Callable[[str], str],
    made: Mapping[str, Variable],
    graded: Container[str],
    signer: Signer,
    binds: bool,
) -> Subsystem:
    accepted = configure(component, offered)
    numbers: dict[str, Any] = {}
    names, own = {}, getattr(component, "variables", ())

    def wired(local: str) -> str:
        is_shared = local in SHARED and local not in own
        return step.rename.get(local, local if is_shared or not step.prefix else f"{step.prefix}_{local}")

    def promoted(local: str) -> str:
        return outer(wired(local))

    if isinstance(component, Piece | Balance):
        component.graded = (
            frozenset(name for name in [*own, *SHARED] if promoted(name) in graded) if graded else frozenset()
        )
        component.binders = {key: found for key, value in accepted.items() if binds and (found := binder(value))}
        component.remembers = step.is_condition
        component.bound = bound = {}
        for number in (number for each in component.binders.values() for number in numbers_read_by(each)):
            local = variable_name(number.key)
            units = made[outer(local)].units if isinstance(number, Computed) and outer(local) in made else number.units
            bound[number.key] = local, Variable(units or "unitless", float(number), number.key)
            names[local] = outer(local) if isinstance(number, Computed) else local
            numbers |= {} if isinstance(number, Computed) else {local: number}
    signature = (
        _share_interface(component, accepted, signer) if type(component).__module__.startswith("coolpanel.") else b""
    )
    inputs, outputs = interface(component)
    _check_units(inputs | outputs)
    names = {local: names.get(local) or promoted(local) for local in [*inputs, *outputs]}
    return Subsystem(
        step, component, inputs, outputs, names, numbers, {local: wired(local) for local in names}, signature=signature
    )


def forget_interfaces() -> None:
    _interfaces.clear()


def _share_interface(piece: Any, options: Mapping[str, object], signer: Signer) -> bytes:
    """Running a piece's equations to find its variables takes as long as its set-up, so pieces alike do it once."""
    if not isinstance(piece, Piece | Balance):
        return b""
    signature = signer.of((type(piece), piece.graded, {name: signer.of_setting(x) for name, x in options.items()}))
    if known := _interfaces.get(signature):
        piece.interface, piece.graded, _ = known
    else:
        if len(_interfaces) >= _MOST_INTERFACES:
            forget_interfaces()
        inputs, outputs = piece.interface
        pattern = {name: dict.fromkeys(entries, 0.0) for name, entries in outputs.items()}
        _interfaces[signature] = (inputs, pattern), piece.graded, signer.compared_by_identity
    return signature
