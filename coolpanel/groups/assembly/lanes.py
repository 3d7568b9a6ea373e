"""Each lane of a plan as copies of the components that it changes, a plug-in's among them."""

from collections.abc import Iterator
from dataclasses import replace

from coolpanel.catalogue import built_in
from coolpanel.components.piece import Equations
from coolpanel.groups.assembly.members import Subsystem, make_member
from coolpanel.groups.assembly.signatures import Signer
from coolpanel.groups.lane import Lane
from coolpanel.groups.plan import Limit, Plan, Step

_LOOP = "thermal"  # the group of a wall that feeds back


def _read_for(member: Subsystem, output: str) -> list[str]:
    """The inputs from which an output follows. A balance's may follow them by way of its other outputs."""
    if not isinstance(member.component, Equations):
        return list(member.inputs)
    entries, reached = member.component.interface[1], [output]
    for name in reached:
        reached += {entry.name for entry in entries.get(name, ())}.difference(reached)
    return [name for name in reached if name in member.inputs]


class _Copies:
    """Variables go by the model's names for the even wall, until `own` gives the lane's."""

    def __init__(self, lane: Lane, plan: Plan, members: list[Subsystem], designs: int, signer: Signer) -> None:
        self.lane, self.plan, self.prefix = lane, plan, lane.outer("")
        self.own = lane.in_model
        self.members = [each for each in members if each.step.outer is lane.outer and each.step.lane in ("", lane.name)]
        self.wall = [each for each in self.members if not each.step.lane]
        self.added = [self._raising(designs, signer), *(each for each in self.members if each.step.lane)]
        self.common = {self.prefix + name for name in lane.common}
        given = [name for each in self.added for name in each.known(each.outputs) if name.startswith(self.own(""))]
        self.given = {self.prefix + name.removeprefix(self.own("")) for name in given}
        self.changed = set(self.given)
        while found := set(self._reached()) - self.changed - self.common:
            self.changed |= found

    def _raising(self, designs: int, signer: Signer) -> Subsystem:
        lane, read = self.lane, {name: x for each in self.wall for name, x in each.known(each.inputs).items()}
        found = ({name: read[lane.outer(name)] for name in names if lane.outer(name) in read} for names in lane.raised)
        options = {"declared": next(filter(None, found), {}), "prefix": lane.own(""), "excess": lane.excess}
        step = Step(f"{lane.path}raised", built_in("Raised"), "", {}, options, lane.outer, lane=lane.name)
        return make_member(step, None, self.plan, designs, {}, (), signer)

    def _source(self, member: Subsystem, local: str) -> str | None:
        """What an input reads, if the lane changes that."""
        names = self.prefix + member.wired.get(local, local), member.names[local]
        return None if names[0] in self.common else next((name for name in names if name in self.changed), None)

    def _reached(self) -> Iterator[str]:
        for member in self.wall:
            moved = {local for local in member.inputs if self._source(member, local)}
            yield from (member.names[x] for x in member.outputs if moved and not moved.isdisjoint(_read_for(member, x)))

    def limits(self, limits: dict[str, Limit]) -> dict[str, Limit]:
        """The lane's own, of those that it changes. The flow as a whole is the even wall's affair."""
        found = {}
        for name, limit in limits.items() if self.lane.holds_limits else ():
            terms = [self.plan.aliases.get(term, term) for term in limit.terms]
            if not (self.changed - self.given).isdisjoint(terms):
                own = tuple(self.own(term) if term in self.changed else term for term in terms)
                found[self.own(name)] = replace(limit, terms=own, like=limit.like and self.own(limit.like))
        return found

    def subsystems(self, wanted: set[str]) -> list[Subsystem]:
        """In running order, those that the `wanted` variables of the lane need."""
        wanted |= {name for each in self.added for name in each.known(each.inputs)}
        wanted |= {self.own(name) for name in self.lane.wanted}
        copied: dict[int, dict[str, str]] = {}
        count = -1
        while count < len(copied):
            count = len(copied)
            for member in (each for each in self.wall if id(each) not in copied):
                made = {local: self.own(name) for local, name in member.promoted(member.outputs).items()}
                if any(own in wanted and member.names[local] not in self.given for local, own in made.items()):
                    read = {x: self.own(source) for x in member.inputs if (source := self._source(member, x))}
                    copied[id(member)] = member.names | made | read
                    wanted |= set(read.values())
        found = [self.added[0]]
        for member in self.members:
            if member.step.lane:
                found.append(member)
            elif id(member) in copied and member.again:
                found.append(replace(member.again(), names=copied[id(member)]))
        return [replace(x, step=replace(x.step, path=f"{self.lane.name}.{x.step.path}")) for x in found]


def with_lanes(members: list[Subsystem], plan: Plan, designs: int, signer: Signer) -> list[Subsystem]:
    """The even walls, their lanes, and last what reads a lane. The plan gains the lanes' limits and loops."""
    added: list[Subsystem] = []
    for lane in plan.lanes:
        copies, wanted = _Copies(lane, plan, members, designs, signer), set[str]()
        for limits in (plan.limits, plan.advisories):
            limits |= (own := copies.limits(limits))
            wanted |= {term for limit in own.values() for term in limit.terms}
        added += copies.subsystems(wanted)
        plan.solver.loops.append(f"{lane.name}.{lane.path}{_LOOP}")
        made = {name for each in added for name in each.known(each.outputs)}
        even = {copies.own(name): plan.aliases.get(name, name) for name in copies.changed | copies.common}
        plan.solver.starts_from |= even
        plan.aliases |= {
            copies.own(alias): copies.own(name)
            for alias, name in plan.aliases.items()
            if copies.own(name) in made and copies.own(alias) not in made and alias.startswith(copies.prefix)
        }
    made = {name for each in added for name in each.known(each.outputs)}
    even_walls = [each for each in members if not each.step.lane]
    is_late = {id(each): not made.isdisjoint(each.known(each.inputs)) for each in even_walls}
    return [*(x for x in even_walls if not is_late[id(x)]), *added, *(x for x in even_walls if is_late[id(x)])]
