"""How designs compare, and the starts that led to them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coolpanel.components.goals import OBJECTIVE_SCALE, excess
from coolpanel.numerics.dual import Value

TOLERANCE = 1e-5  # a limit is broken when its usage passes 1 by more than this
ALLOWED_EXCESS = float(excess(1 + TOLERANCE))
DISTINCT = 0.3  # per cent: a smaller gain is the same optimum, found more closely
NEAR_TIE = 0.005  # of the scaled objective, in which 1 is one per cent
_SAFER = 20.0  # the same: the most that is paid for an optimum, over a design near a jump to another steady state
INFEASIBLE = 1e6  # above any scaled objective
BEFORE_A_POLISH = {"patience": 15, "least_gain": 2.0}  # evolution need only come near, since SLSQP finishes


class Rank(NamedTuple):
    """Designs compare as these tuples do: by feasibility first."""

    violation: float  # the sum of the squared excesses, or 0 within the limits
    objective: float


@dataclass
class Attempt:
    """What came of one start."""

    label: str
    status: str
    design: np.ndarray
    rank: Rank
    objective: float  # in its own units
    worst_excess: float
    obstacle: str
    is_near_a_jump: bool  # to another steady state, in which it breaks its limits
    tie: float = NEAR_TIE  # see `Optimality`
    analyses: int = 0

    @property
    def standing(self) -> Rank:
        """An optimum is worth as much as the limits' tolerance could gain. One near a jump is worth less."""
        handicap = _SAFER * self.is_near_a_jump - self.tie * (self.status == "optimal")
        return Rank(self.rank.violation, self.rank.objective + handicap)

    def record(self) -> dict[str, object]:
        return {"label": self.label, "status": self.status, "objective": self.objective, "analyses": self.analyses}


def rank(objective: np.ndarray, excesses: np.ndarray, converged: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The two parts of each design's rank, from its excesses in a row."""
    violation = (np.maximum(excesses, 0) ** 2).sum(axis=1) * (excesses > ALLOWED_EXCESS).any(axis=1)
    sound = converged & np.isfinite(objective) & np.isfinite(excesses).all(axis=1)
    return np.where(sound, violation, np.inf), np.where(sound, objective, np.inf)


def merit(violation: Value, objective: Value) -> Value:
    """A rank as one number, in which every feasible design comes before every other."""
    return np.where(violation > 0, INFEASIBLE + np.sqrt(np.minimum(violation, 1e12)), objective)


def has_stalled(bests: list[float], patience: int = 40, least_gain: float = 0.01) -> bool:
    """Whether so many generations have gained less than this, in per cent of the objective."""
    if len(bests) <= patience:
        return False
    # Outside the limits the merit is a logarithm that lacks the objective's scale.
    return (OBJECTIVE_SCALE if bests[-1] >= INFEASIBLE else 1.0) * (bests[-patience - 1] - bests[-1]) < least_gain
