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
        read = [tap.columns.reshape(-1, tap.sums or len(tap.columns)) for tap in taps]
        entries = [(np.arange(height) * width + columns).ravel() for columns in read]
        self.only_tap = taps[0] if len(taps) == 1 and not taps[0].sums else None
        if self.only_tap:
            self.entries = entries[0]
            return
        self.entries, positions = np.unique(np.concatenate(entries), return_inverse=True)
        ends = np.cumsum([len(each) for each in entries])[:-1]
        self.positions = dict(zip(taps, np.split(positions, ends), strict=True))

    def pattern(self, points: int) -> dict[str, object]:
        """For `declare_partials`, which is much quicker without `rows` and `cols`."""
        rows, columns = np.divmod(self.entries, self.width)
        if self.height == self.width == len(rows) and (rows == columns).all():
            return {"diagonal": True}
        if points == 1 and len(rows) == self.height * self.width:
            return {}
        point = np.arange(points)[:, None]
        return {"rows": (point * self.height + rows).ravel(), "cols": (point * self.width + columns).ravel()}

    def values(self, slopes: dict[SparsityEntry, Value], points: int) -> np.ndarray:
        if self.only_tap and points == 1:
            slope = slopes[self.only_tap]
            return slope.real.ravel() if type(slope) is np.ndarray else slope.real
        values = np.zeros((points, len(self.entries)))
        if self.only_tap:
            values[:] = slopes[self.only_tap].real
            return values.ravel()
        for tap, positions in self.positions.items():
            slope = np.real(slopes[tap])
            if tap.sums:  # the terms of a sum may read one column twice
                np.add.at(values.T, positions, slope.swapaxes(0, 1).reshape(points, -1).T)
            else:
                values[:, positions] += slope
        return values.ravel()


def on_pattern(matrix: sparse.sparray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """The entries of a sparse matrix at these places, which must hold all of them."""
    return np.ravel(sparse.csr_array(matrix)[rows, columns])
