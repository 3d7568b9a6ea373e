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
        self.values = np.zeros(size)
        self._trace = Trace(designs)

    def add(self, piece: Any, varied: Container[str], needed: Container[str] | None = None) -> bool:
        """A piece's partials with respect to these of its variables. False if it cannot be traced.

        Those of its outputs whose absolute names are not `needed` are left at zero.
        """
        trace, path, points = self._trace, piece.pathname, piece.options["num_points"]
        if points % trace.points:
            return False
        places = {
            (output, name): Place(PARTIALS, start, len(block.entries) * points)
            for (output, name), block in piece.blocks.items()
            if (start := self.starts.get((f"{path}.{output}", f"{path}.{name}"))) is not None
        }
        live = [
            (output, name)
            for output, name in places
            if name in varied and output not in piece.held and (needed is None or f"{path}.{output}" in needed)
        ]

        def terms(v: SimpleNamespace, rows: int) -> list[tuple[Place, np.ndarray, Any]]:
            seeded = {name: Dual.seed(name, x) if name in varied else x for name, x in vars(v).items()}
            results = piece.differentiated(SimpleNamespace(**seeded))
            found = ((pair, piece.blocks[pair].terms(results[pair[0]].derivatives, rows)) for pair in live)
            return [(places[pair], at, trace.symbol(x)) for pair, each in found for at, x in each]

        found = traced(piece, trace, self.wiring.reads(piece) | self.wiring.writes(piece), terms) if live else []
        if found is None:
            return False
        for place, columns, value in found:
            trace.add_to(place, columns, value)
        return True

    def close(self) -> None:
        self._tape = self._trace.tape()
        del self._trace

    def run(self) -> None:
        self.values[:] = 0.0
        self._tape.run(self.designs, *self.wiring.arrays, self.values)
