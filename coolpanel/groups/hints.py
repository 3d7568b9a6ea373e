"""What a plan tells its solvers and its search. Each can be moved beneath a prefix, as an engine's walls are."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

Rename = Callable[[str], str]
Guess = float | np.ndarray | Callable[[], np.ndarray]


@dataclass
class SolverSettings:
    loops: list[str] = field(default_factory=list)
    """Groups whose feedback is converged, starting from `guesses`."""
    guesses: dict[str, Guess] = field(default_factory=dict)
    starts_from: dict[str, str] = field(default_factory=dict)
    """For a variable that feeds back, one that is solved before it and is a better guess."""
    damping: dict[str, float] = field(default_factory=dict)
    """For a variable whose feedback overshoots, the share of its change to take. The solver then remembers longer."""
    linear_solver: Callable[[], object] | None = None
    """Makes the model's linear solver, where a direct one does not suit."""
    derivative_mode: str = "auto"

    def include(self, inner: "SolverSettings", outer: Rename) -> None:
        self.guesses |= {outer(name): guess for name, guess in inner.guesses.items()}
        self.damping |= {outer(name): share for name, share in inner.damping.items()}


@dataclass
class SearchHints:
    switches: list[str] = field(default_factory=list)
    """Free sizes whose part is gone when they are zero. That is a step in the mass, so a search tries zero too."""
    valleys: list[dict[str, float]] = field(default_factory=list)
    """Starting points for local optima of other kinds: some sizes, each as a share of its range."""
    has_narrow_valleys: bool = False
    """A first free step would leap out of one. So its sizes are held until the others have been roughly fitted."""
    flows: list[str] = field(default_factory=list)
    """The sizes that set the coolant's flow. A search that ends outside the limits tries more."""
    penalties: list[str] = field(default_factory=list)
    """Variables of which a trace is added to the objective, to choose among designs that weigh the same."""
    other_structures: dict[str, dict[str, float]] = field(default_factory=dict)
    """More such starting points, by name. A structure hardly moves the coolant, so all walls try theirs at once."""

    def include(self, inner: "SearchHints", outer: Rename) -> None:
        self.switches += map(outer, inner.switches)
        self.has_narrow_valleys |= inner.has_narrow_valleys
        self.penalties += map(outer, inner.penalties)
        for kind, each in inner.other_structures.items():
            self.other_structures.setdefault(kind, {}).update({outer(name): share for name, share in each.items()})
        self.valleys += [{outer(name): share for name, share in each.items()} for each in inner.valleys]
