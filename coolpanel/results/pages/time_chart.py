"""A chart against time, with a band for each part of the flight and numbered marks, as SVG."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import NamedTuple

import numpy as np

from coolpanel.results.pages.svg import (
    _LETTER,
    _LINE,
    _WIDTH,
    COLOURS,
    INK,
    _Axis,
    _dashes,
    _grid,
    _legend,
    _path,
    _picture,
    _text,
    _unbroken,
)

_SHADE = "#e9eff5"
_LONGEST_NAME, _LONGEST_NOTE = 24, 66  # letters
_MOST_NOTES = 8


class Band(NamedTuple):
    name: str
    start: float
    end: float


class Mark(NamedTuple):
    note: str
    time: float
    value: float


def _bands(bands: Sequence[Band], across: _Axis, top: float, bottom: float) -> tuple[list[str], list[str], list[str]]:
    """Every other one is shaded. Each name is above its band, or in a note if others leave it no room there."""
    shades, names, notes, free = [], [], [], 0.0
    for number, band in enumerate(bands):
        left, right, name = across(band.start), across(band.end), band.name[:_LONGEST_NAME]
        if number % 2 == 0 and len(bands) > 1:
            shades.append(_path([left, top, right, top, right, bottom, left, bottom], _SHADE, 1, _SHADE))
        width = _LETTER * len(name)
        x = max(min((left + right - width) / 2, _WIDTH - width - 2), free)
        if name and x < right and x + width <= _WIDTH:
            names.append(_text(name, x + width / 2, top - 8))
            free = x + width + _LETTER
        elif name:
            notes.append(f"{name}: {band.start:.5g} to {band.end:.5g} s")
    return shades, names, notes * (len(notes) <= _MOST_NOTES)


def _marks(marks: Sequence[Mark], across: _Axis, up: _Axis, below: float) -> list[str]:
    """Marks that lie too close to tell apart share a label."""
    elements, labels = [], dict[tuple[float, float], list[int]]()
    for number, mark in enumerate(marks, 1):
        x, y = across(mark.time), up(mark.value)
        near = (place for place in labels if abs(place[0] - x) < 3 * _LINE and abs(place[1] - y) < _LINE)
        labels.setdefault(next(near, (x, y)), []).append(number)
        elements += [
            f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3.5" fill="white" stroke="{INK}" stroke-width="1.5"/>',
            _text(f"{number}: {mark.note}"[:_LONGEST_NOTE], 20, below + _LINE * number, "start"),
        ]
    for (x, y), numbers in labels.items():
        side = -1 if x > sum(across.ends) / 2 else 1
        elements.append(_text(", ".join(map(str, numbers)), x + 5 * side, y - 10, "start" if side > 0 else "end"))
    return elements


def chart(
    times: np.ndarray,
    y_label: str,
    lines: Mapping[str, np.ndarray],
    bands: Sequence[Band],
    level: float | None = None,
    marks: Sequence[Mark] = (),
) -> bytes:
    """A line breaks where it is not finite. The marks' notes are listed beneath."""
    dashes = _dashes([np.c_[times, values] for values in reversed(list(lines.values()))])[::-1]
    legend, top = _legend(list(lines), dashes) if len(lines) > 1 else ([], 0.0)
    (left, right), top = (68, _WIDTH - 18), top + 10 + _LINE * any(band.name for band in bands)
    bottom, every = top + 200, np.hstack([*lines.values(), [] if level is None else level])
    across, up = _Axis(times, left, right), _Axis(every[np.isfinite(every)], bottom, top, 0.1 if marks else 0.04)
    elements, names, notes = _bands(bands, across, top, bottom)
    elements += _grid(across, up, left, right, bottom, level)
    for values, pattern, colour in reversed(list(zip(lines.values(), dashes, cycle(COLOURS)))):  # the first on top
        pieces = filter(len, _unbroken(np.c_[times, values]))
        elements += [_path(np.c_[across(piece[:, 0]), up(piece[:, 1])], colour, 2, dashes=pattern) for piece in pieces]
    elements += [
        _path([left, top, left, bottom, right, bottom]),
        _text("time, s", (left + right) / 2, bottom + 32),
        _text(y_label, 9, (top + bottom) / 2, upright=True),
    ]
    names += [_text(note, 20, bottom + 34 + _LINE * row, "start") for row, note in enumerate(notes, len(marks) + 1)]
    elements += [*legend, *names, *_marks(marks, across, up, bottom + 34)]
    return _picture(bottom + 44 + _LINE * (len(marks) + len(notes)), elements)
