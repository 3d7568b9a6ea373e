"""The few instants of a long trajectory that stand for all of it."""

import heapq
from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from coolpanel.properties.atmosphere import atmosphere

TOLERANCE = 0.01
_SMALL = 0.01  # of a column's peak: below this, a value is held as closely as one of this size
_SMALL_HEATING = 0.1  # the same for what follows from a flight, which spans many decades


def spread(times: np.ndarray) -> np.ndarray:
    """Instants that rounding made equal, spaced evenly within the finest step of the clock."""
    distinct, first, counts = np.unique(times, return_index=True, return_counts=True)
    rank = np.arange(len(times)) - np.repeat(first, counts)
    return times + rank * np.diff(distinct).min() / counts.max()


def _of_the_flight(columns: Mapping[str, np.ndarray]) -> list[np.ndarray]:
    """In proportion to the static pressure, the dynamic pressure and turbulent heating, which is ρ^0.8 u³.

    One per cent of an altitude of 30 km is nearly five per cent of each.
    """
    mach, altitude = (
        next((x for key, x in columns.items() if key.endswith(name)), None) for name in ("mach", "altitude")
    )
    temperature, pressure, found = 1.0, 1.0, []
    if altitude is not None:
        grid = np.linspace(altitude.min(), altitude.max(), 4000)
        temperature, pressure = (np.exp(np.interp(altitude, grid, np.log(x))) for x in atmosphere(grid))
        found.append(np.asarray(pressure))
    if mach is not None:
        found += [pressure * mach**2, pressure**0.8 * temperature**0.7 * mach**3]
    return found


def _simplify(
    times: np.ndarray, series: np.ndarray, scales: np.ndarray, kept: set[int], most: int
) -> tuple[list[int], float]:
    """Douglas and Peucker's method, worst stretch first. Gives the instants, and the error that they leave."""

    def stretch(start: int, end: int) -> tuple[float, int, int, int]:
        share = (times[start:end] - times[start]) / (times[end] - times[start])
        line = series[:, start, None] + share * (series[:, end] - series[:, start])[:, None]
        errors = (abs(line - series[:, start:end]) / scales[:, start:end]).max(axis=0)
        return -errors.max(), start, start + int(errors.argmax()), end

    kept, heap = set(kept), [stretch(*ends) for ends in pairwise(sorted(kept))]
    heapq.heapify(heap)
    while -heap[0][0] > 0.95 * TOLERANCE and len(kept) < most:  # with room for the rounding of what is written
        _, start, worst, end = heapq.heappop(heap)
        kept.add(worst)
        heapq.heappush(heap, stretch(start, worst))
        heapq.heappush(heap, stretch(worst, end))
    return sorted(kept), float(-heap[0][0])


def thin(times: np.ndarray, columns: Mapping[str, np.ndarray], needed: set[int], most: int) -> tuple[list[int], float]:
    """Rows between which every load is linear to within 1 %, and the largest error if `most` rows are too few.

    The error is against the load at that instant. Where noise makes that take too many rows, it is against the peak.
    The first and last rows, those `needed`, and each load's extremes are always kept.
    """
    flight = _of_the_flight(columns)
    series = np.array([*columns.values(), *flight, np.ones_like(times)])
    kept = {0, len(times) - 1, *needed, *series.argmax(axis=1).tolist(), *series.argmin(axis=1).tolist()}
    peaks = np.maximum(abs(series).max(axis=1, keepdims=True), 1e-300)
    floors = np.array([_SMALL] * len(columns) + [_SMALL_HEATING] * (len(flight) + 1))[:, None]
    for scales in (np.maximum(abs(series), floors * peaks), np.broadcast_to(peaks, series.shape)):
        rows, error = _simplify(times, series, scales, kept, most)
        if error <= TOLERANCE:
            break
    return rows, error
