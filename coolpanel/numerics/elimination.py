"""Gaussian elimination of a block lower triangular matrix, without pivoting and with a fixed pattern.

Only the blocks on the diagonal are factorised, so nothing outside them fills in. The factors lie in compressed rows:
first the row's entries that read earlier blocks, as they were, then those of L, the pivot, and those of U.
`blocks` has the first row of each block, and then the count of rows. These loops are meant to run as `kernels`.
"""

import numpy as np

Array = np.ndarray
Pattern = tuple[Array, Array, Array]  # where each row starts, where its pivot is, and each entry's column


def filled(blocks: Array, given_starts: Array, given_columns: Array) -> Pattern:
    """The pattern of the factors, from the matrix's own compressed rows."""
    size = len(given_starts) - 1
    starts, pivots = np.zeros(size + 1, np.uint32), np.zeros(size, np.uint32)
    columns, end = np.empty(len(given_columns) + 2 * size, np.uint32), 0
    last_row = np.full(size, -1)  # in which each column was found
    for block in range(len(blocks) - 1):
        for row in range(blocks[block], blocks[block + 1]):
            if end + size > len(columns):
                columns = np.concatenate((columns, columns))
            first = reached = end
            columns[end], last_row[row], end = row, row, end + 1
            while reached < end:  # an entry of L brings in its own row of U, which may bring in more
                column, reached = columns[reached], reached + 1
                if column == row:
                    brought = given_columns[given_starts[row] : given_starts[row + 1]]
                elif blocks[block] <= column < row:
                    brought = columns[pivots[column] + 1 : starts[column + 1]]
                else:
                    continue
                for other in brought:
                    if last_row[other] != row:
                        columns[end], last_row[other], end = other, row, end + 1
            columns[first:end].sort()
            while columns[first] != row:
                first += 1
            pivots[row], starts[row + 1] = first, end
    return starts, pivots, columns[:end].copy()


def factorise(blocks: Array, pattern: Pattern, factors: Array, places: Array, values: Array, least: float) -> Array:
    """From the matrix's `values`, which add up at these `places` of the factors. Returns which pivots were lost.

    One below the `least` is lost, unless it is alone in its block and not zero.
    """
    starts, pivots, columns = pattern
    factors[:] = 0.0
    for entry in range(len(values)):
        factors[places[entry]] += values[entry]
    is_lost, place_of = np.zeros(len(pivots), np.bool_), np.empty(len(pivots), np.uint32)
    for block in range(len(blocks) - 1):
        first, stop = blocks[block], blocks[block + 1]
        for row in range(first, stop):
            if row > first:
                for at in range(starts[row], starts[row + 1]):
                    place_of[columns[at]] = at
                for at in range(starts[row], pivots[row]):
                    above = columns[at]
                    if above >= first and factors[at] != 0:
                        multiple = factors[at] / factors[pivots[above]]
                        factors[at] = multiple
                        for other in range(pivots[above] + np.uint32(1), starts[above + 1]):
                            factors[place_of[columns[other]]] -= multiple * factors[other]
            pivot = factors[pivots[row]]
            if pivot == 0 or (abs(pivot) < least and stop - first > 1):
                is_lost[row], factors[pivots[row]] = True, 1.0  # so that the rows below still show their own
    return is_lost


def solve(blocks: Array, pattern: Pattern, factors: Array, x: Array, is_set: Array, transposed: bool) -> None:
    """In place, for a right-hand side in each column. A row that is not set stands for zeros, and costs nothing."""
    starts, pivots, columns = pattern
    count = x.shape[1]

    # As functions of their own, these would take three times as long, in counting their references to the arrays.
    def subtract(row: int, multiple: float, source: int) -> None:
        if multiple != 0 and is_set[source]:
            if not is_set[row]:
                is_set[row] = True
                for k in range(count):
                    x[row, k] = 0.0
            for k in range(count):
                x[row, k] -= multiple * x[source, k]

    def divide(row: int) -> None:
        if is_set[row]:
            inverse = 1 / factors[pivots[row]]
            for k in range(count):
                x[row, k] *= inverse

    if transposed:
        for block in range(len(blocks) - 2, -1, -1):
            for row in range(blocks[block], blocks[block + 1]):
                divide(row)
                for at in range(pivots[row] + np.uint32(1), starts[row + 1]):
                    subtract(columns[at], factors[at], row)
            for row in range(blocks[block + 1] - 1, blocks[block] - 1, -1):
                for at in range(starts[row], pivots[row]):
                    subtract(columns[at], factors[at], row)
    else:
        for block in range(len(blocks) - 1):
            for row in range(blocks[block], blocks[block + 1]):
                for at in range(starts[row], pivots[row]):
                    subtract(row, factors[at], columns[at])
            for row in range(blocks[block + 1] - 1, blocks[block] - 1, -1):
                for at in range(pivots[row] + np.uint32(1), starts[row + 1]):
                    subtract(row, factors[at], columns[at])
                divide(row)
