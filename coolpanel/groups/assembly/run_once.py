"""A model's own nonlinear solver."""

from collections.abc import Iterator

import numpy as np
from openmdao.core.system import System

from coolpanel import om
from coolpanel.groups.assembly import adapter
from coolpanel.groups.assembly.stage import Subsystems, may_tape
from coolpanel.groups.assembly.wiring import Wiring


class TapedRunOnce(om.NonlinearRunOnce):
    """Runs what lies outside the loops from tapes, unless a complex step, a recorder or a scaling needs OpenMDAO."""

    def __init__(self, designs: int) -> None:
        super().__init__()
        self.designs = np.arange(designs)
        self.reset()

    def reset(self) -> None:
        """Forget the tapes, since the model is being set up again or has changed."""
        self.stage: Subsystems | None = None
        self._runs, self._needs_openmdao = 0, False

    def begin_again(self) -> None:
        self._runs = 0

    def solve(self) -> None:
        group = adapter.system_of(self)
        is_taped = not (group.under_complex_step or self._needs_openmdao) and may_tape(self._runs, len(self.designs))
        self._runs += 1
        if is_taped and not self.stage:
            self._needs_openmdao = adapter.is_recorded(self) or adapter.is_scaled(group)
            self.stage = (
                None if self._needs_openmdao else Subsystems(Wiring(group), [*_in_turn(group)], len(self.designs))
            )
        if is_taped and self.stage:
            self.stage.run(self.designs)
        else:
            super().solve()


def _in_turn(group: System) -> Iterator[System]:
    """Its components, and the groups that do more than run theirs once."""
    for system in adapter.subsystems(group):
        if type(system) is om.Group and type(system.nonlinear_solver) is om.NonlinearRunOnce:
            yield from _in_turn(system)
        elif not isinstance(system, om.IndepVarComp):
            yield system
