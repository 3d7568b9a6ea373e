"""From the derivatives of a `Dual` to the nonzeros of one block of a Jacobian."""

import numpy as np
from scipy import sparse

from coolpanel.numerics.dual import SparsityEntry, Value


class JacobianBlock:
    """The nonzeros of one output with respect to one input, the same for every point."""

    def __init__(self, taps: list[SparsityEntry], height: int, width: int) -> None:
        if any(tap.sums not in (0, height) for tap in taps):
            raise TypeError("a sum over columns cannot be spread over columns again: split the component")
        self.height, self.width = height, width
        self.only_tap = taps[0] if len(taps) == 1 and not taps[0].sums else None
        starts = np.arange(0, height * width, width)
        if self.only_tap:
            self.entries = starts + self.only_tap.columns
            return
        entries = [(starts + tap.columns.reshape(-1, tap.sums or len(tap.columns))).ravel() for tap in taps]
        self.entries = np.unique(np.concatenate(entries))
        self.positions = {tap: self.entries.searchsorted(each) for tap, each in zip(taps, entries, strict=True)}

    def pattern(self, points: int) -> dict[str, object]:
        """For `declare_partials`, which is much quicker without `rows` and `cols`."""
        count = len(self.entries)
        if self.height == self.width == count and self.entries.tolist() == list(range(0, count**2, count + 1)):
            return {"diagonal": True}
        if points == 1 and count == self.height * self.width:
            return {}
        (rows, columns), point = np.divmod(self.entries, self.width), np.arange(points)[:, None]
        return {"rows": (point * self.height + rows).ravel(), "cols": (point * self.width + columns).ravel()}

    def terms(self, slopes: dict[SparsityEntry, Value], points: int) -> list[tuple[np.ndarray, Value]]:
        """What the nonzeros are sums of: places among them, and values that broadcast to those places' shape."""
        first = np.arange(points)[:, None] * len(self.entries)
        if self.only_tap:
            return [(first + np.arange(self.height), slopes[self.only_tap])]
        return [
            (first + (positions.reshape(-1, 1, tap.sums) if tap.sums else positions), slopes[tap])
            for tap, positions in self.positions.items()
        ]

    def values(self, slopes: dict[SparsityEntry, Value], points: int) -> np.ndarray:
        if self.only_tap and points == 1:
            slope = slopes[self.only_tap]
            return slope.real.ravel() if type(slope) is np.ndarray else slope.real
        values = np.zeros((points, len(self.entries)))
        if self.only_tap:
            values[:] = slopes[self.only_tap].real
            return values.ravel()
        for tap, positions in self.positions.items():
            slope = slopes[tap].real
            if tap.sums:  # the terms of a sum may read one column twice
                np.add.at(values.T, positions, slope.swapaxes(0, 1).reshape(points, -1).T)
            else:
                values[:, positions] += slope
        return values.ravel()


def on_pattern(matrix: sparse.sparray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """The entries of a sparse matrix at these places, which must hold all of them."""
    return np.ravel(sparse.csr_array(matrix)[rows, columns])
