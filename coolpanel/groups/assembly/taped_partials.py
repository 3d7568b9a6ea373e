"""The partials of a model's pieces from one tape. It is traced from their equations on `Dual`s of symbols."""

from collections.abc import Container, Mapping
from types import SimpleNamespace
from typing import Any

import numpy as np

from coolpanel.groups.assembly.wiring import Wiring, traced
from coolpanel.numerics.dual import Dual
from coolpanel.tape.trace import PARTIALS, Place, Trace


class TapedPartials:
    """It fills some of a Jacobian's `size` nonzeros. `starts` says where each block's lie, by absolute names."""

    def __init__(self, wiring: Wiring, designs: int, starts: Mapping[tuple[str, str], int], size: int) -> None:
        self.wiring, self.starts, self.designs = wiring, starts, np.arange(designs)
        self.values, self.is_filled = np.zeros(size), np.zeros(size, bool)
        self._trace = Trace(designs)

    def add(self, piece: Any, varied: Container[str]) -> bool:
        """A piece's partials with respect to these of its variables. False if it cannot be traced."""
        trace, path = self._trace, piece.pathname
        if piece.options["num_points"] % trace.points:
            return False

        def terms(v: SimpleNamespace, rows: int) -> list[tuple[Place, np.ndarray, Any]]:
            seeded = {name: Dual.seed(name, x) if name in varied else x for name, x in vars(v).items()}
            results, found = piece.differentiated(SimpleNamespace(**seeded)), []
            for (output, name), block in piece.blocks.items():
                if name in varied and (start := self.starts.get((f"{path}.{output}", f"{path}.{name}"))) is not None:
                    place = Place(PARTIALS, start, len(block.entries) * piece.options["num_points"])
                    each = block.terms(results[output].derivatives, rows)
                    found += [(place, at, trace.symbol(0.0 if output in piece.held else x)) for at, x in each]
            return found

        if (found := traced(piece, trace, self.wiring.reads(piece) | self.wiring.writes(piece), terms)) is None:
            return False
        for place, columns, value in found:
            trace.add_to(place, columns, value)
            self.is_filled[place.start : place.start + place.size] = True
        return True

    def close(self) -> None:
        self._tape = self._trace.tape()
        del self._trace

    def run(self) -> None:
        self.values[:] = 0.0
        self._tape.run(self.designs, *self.wiring.arrays, self.values)
