"""The order in which the coolant passes an engine's walls."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from coolpanel.errors import match, quote, suggest
from coolpanel.inputs.keys import Options
from coolpanel.inputs.settings import parse_value
from coolpanel.inputs.table import Key, KeyField, Reading

BEST = "best"
MOST_WALLS_TO_ORDER = 4  # they have 75 circuits, and five would have 541


@dataclass(frozen=True)
class Circuit:
    stages: tuple[tuple[str, ...], ...]  # in series, each of walls in parallel

    @property
    def name(self) -> str:
        """As a case writes it."""
        return json.dumps([stage[0] if len(stage) == 1 else stage for stage in self.stages])

    @property
    def sharing(self) -> list[str]:
        """The walls that have a share of their own. The last of a stage takes the rest."""
        return [name for stage in self.stages for name in stage[:-1]]

    def spelt_as(self, names: Sequence[str]) -> "Circuit":
        return Circuit(tuple(tuple(match(each, names) or each for each in stage) for stage in self.stages))

    def faults(self, names: Sequence[str]) -> Iterator[str]:
        listed = Counter(name for stage in self.stages for name in stage)
        for name, count in listed.items():
            if name not in names:
                yield f"there is no wall {quote(name)}. {suggest(name, names).rstrip('.')}"
            elif count > 1:
                yield f"the coolant passes {quote(name)} {count} times, and can pass a wall only once"
        if (missed := [name for name in names if name not in listed]) and set(listed) <= set(names):
            yield f"no coolant reaches {' or '.join(map(quote, missed))}. List every wall"


def _arrangements(names: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], ...]]:
    if not names:
        yield ()
    for count in range(1, len(names) + 1):
        for stage in combinations(names, count):
            yield from ((stage, *rest) for rest in _arrangements(tuple(name for name in names if name not in stage)))


def every_circuit(names: Sequence[str]) -> Circuit | Options:
    found = tuple(map(Circuit, _arrangements(tuple(names))))
    return Options(found) if len(found) > 1 else found[0]


def circuit() -> KeyField:
    def read(raw: object, reading: Reading) -> Circuit | str:
        if isinstance(raw, str) and match(raw, [BEST]):
            return BEST
        written = parse_value(raw) if isinstance(raw, str) else raw  # as a result's design has it
        listed = written if isinstance(written, list) else [written]
        stages = tuple(tuple(stage) if isinstance(stage, list) else (stage,) for stage in listed)
        if not (stages and all(stage and all(isinstance(name, str) for name in stage) for stage in stages)):
            example = '["combustor", ["isolator", "nozzle"]]'
            raise ValueError(f'expected "best", or the names of the walls, as in {example}, not {quote(raw)}')
        return Circuit(stages)

    description = (
        "the walls in the order that the coolant passes them, by default as written; a list within is parallel"
    )
    return Key(description, None, 'a list of names, or "best"', read, is_choice=True).field()
