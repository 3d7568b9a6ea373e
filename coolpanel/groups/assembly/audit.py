"""What a converged model rests on, and where it goes beyond that."""

from typing import TYPE_CHECKING

import numpy as np

from coolpanel import notices
from coolpanel.components.names import usage_of
from coolpanel.properties.provenance import Audit, audited, caution

if TYPE_CHECKING:
    from coolpanel.groups.assembly.group import PanelGroup


def audit(group: "PanelGroup") -> Audit:
    """Evaluate every piece once more at the present state, and note each source and caution."""

    def by_point(name: str) -> np.ndarray:
        return group.value(name).real.reshape(group.points, -1)

    with audited() as found, np.errstate(all="ignore"):
        group.run_apply_nonlinear()
        for note in group.plan.notes:
            note()
        for start in range(0, group.points, legs := group.plan.points):
            for review in group.plan.reviews:
                review(lambda name, start=start: by_point(name)[start : start + legs])
        for name, limit in group.plan.advisories.items():
            usage = by_point(usage_of(name)).max()
            caution(notices.broken(name, float(usage), limit.left_out_by or "published"), usage > 1 + 1e-5)
    return found
