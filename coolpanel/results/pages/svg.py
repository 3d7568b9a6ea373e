"""The report's charts and sections, written as SVG. Matplotlib takes thirty times as long over each."""

import base64
import html
import io
import math
from collections.abc import Iterable, Mapping
from itertools import cycle, pairwise

import numpy as np

from coolpanel.errors import printable
from coolpanel.groups.drawing import Drawing, Field
from coolpanel.numerics.dual import Value
from coolpanel.results.tables.display import Display, number

INK, FAINT = "#22303c", "#e6eaee"
COLOURS = ["#c0392b", "#1f6fb2", "#d98b0b", "#2a8c62", "#7b5ea7", "#6b7785"]
_MANY_COLOURS = [*COLOURS, "#8c5a2b", "#3fb4c4", "#d072b0"]
FILLS = {"metal": "#8793a0", "structure": "#4f5d6b", "coating": "#e6b85c", "coolant": "#cfe8fa"}
_WIDTH, _LINE, _LETTER = 460, 15, 6.6  # a picture's width, and the height and mean width of its letters
_LONGEST_LABEL = 56
_COINCIDE = 0.012  # of a chart's height: about the width of a line
_DASHES = ("none", "12 5", "7 10", "4 13", "2 15")


def _picture(height: float, elements: Iterable[str]) -> bytes:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {height:.0f}" width="{_WIDTH}" '
        f'height="{height:.0f}" font-family="system-ui, sans-serif" font-size="12" fill="{INK}">'
        f"{''.join(elements)}</svg>"
    ).encode(errors="replace")


def _text(text: str, x: float, y: float, anchor: str = "middle", upright: bool = False) -> str:
    """Centred on y."""
    place = f"translate({x:.1f} {y:.1f}){' rotate(-90)' * upright}"
    return f'<text transform="{place}" dy="4" text-anchor="{anchor}">{html.escape(printable(text))}</text>'


def _path(points: Value, colour: str = INK, width: float = 0.8, fill: str = "none", dashes: str = "none") -> str:
    return (
        f'<polyline points="{" ".join(f"{x:.5g}" for x in np.ravel(points).tolist())}" fill="{html.escape(fill)}" '
        f'stroke="{html.escape(colour)}" stroke-width="{width}" stroke-dasharray="{dashes}" stroke-linejoin="round"/>'
    )


class _Axis:
    """Takes values to places between two ends of the picture, with round ticks."""

    def __init__(self, values: np.ndarray, start: float, end: float, margin: float = 0.0) -> None:
        low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
        flat = high - low <= 1e-4 * max(abs(low), abs(high))
        spare = (0.05 * abs(high) or 1.0) if flat else margin * (high - low)
        self.range, self.ends = (low - spare, high + spare), (start, end)
        rough = (high - low + 2 * spare) / 7
        step = next(x for x in 10.0 ** math.floor(math.log10(rough)) * np.array([1, 2, 5, 10]) if x >= rough)
        ticks = step * np.arange(math.ceil(self.range[0] / step - 1e-9), math.floor(self.range[1] / step + 1e-9) + 1)
        self.ticks = {f"{tick:.6g}": self(tick) for tick in ticks}

    def __call__(self, values: Value) -> Value:
        return np.interp(values, self.range, self.ends)


def _dashes(curves: list[np.ndarray]) -> list[str]:
    """For curves in the order of drawing. One that would hide others is dashed, the more openly the more it hides."""
    ordered = [x[np.argsort(x[:, 0])] for x in (curve[np.isfinite(curve).all(axis=1)] for curve in curves)]
    every = np.concatenate([np.empty((0, 2)), *ordered])
    if not len(every):
        return ["none"] * len(curves)
    places, near = np.linspace(every[:, 0].min(), every[:, 0].max(), 50), _COINCIDE * np.ptp(every[:, 1])
    heights = [np.interp(places, x[:, 0], x[:, 1], np.nan, np.nan) if len(x) else places * np.nan for x in ordered]
    hidden = [sum(np.mean(abs(y - other) <= near) > 0.3 for other in heights[:i]) for i, y in enumerate(heights)]
    return [_DASHES[min(count, len(_DASHES) - 1)] for count in hidden]


def _legend(labels: list[str], dashes: list[str]) -> tuple[list[str], float]:
    """In rows across the top. Also gives the height that they take."""
    elements, x, y = [], 20.0, _LINE / 2
    for label, pattern, colour in zip((label[:_LONGEST_LABEL] for label in labels), dashes, cycle(_MANY_COLOURS)):
        width = 32 + _LETTER * len(label)
        x, y = (20.0, y + _LINE) if x > 20 and x + width > _WIDTH else (x, y)
        elements += [_path([x, y, x + 16, y], colour, 2.5, dashes=pattern), _text(label, x + 21, y, "start")]
        x += width
    return elements, y + _LINE / 2


def _unbroken(curve: np.ndarray) -> list[np.ndarray]:
    is_finite = np.isfinite(curve).all(axis=1)
    return np.split(curve[is_finite], np.cumsum(is_finite)[~is_finite])


def _grid(across: _Axis, up: _Axis, left: float, right: float, bottom: float, level: float | None) -> list[str]:
    elements = []
    for label, x in across.ticks.items():
        elements += [_path([x, bottom, x, bottom + 4]), _text(label, x, bottom + 14)]
    for label, y in up.ticks.items():
        elements += [_path([left, y, right, y], FAINT), _text(label, left - 6, y, "end")]
    if level is not None:
        elements.append(_path([left, up(level), right, up(level)], dashes="5 3"))
    return elements


def chart(
    x_label: str,
    y_label: str,
    lines: Mapping[str, tuple[Value, Value]],
    level: float | None = None,
    dots: Mapping[str, tuple[Value, Value]] = {},
) -> bytes:
    """Lines against one axis, with a dashed level if one is given. A line breaks where it is not finite.

    `dots` are drawn in the colour of the line that has their label.
    """
    curves = [np.column_stack(line).astype(float) for line in lines.values()]
    spots = {label: np.concatenate(_unbroken(np.column_stack(each).astype(float))) for label, each in dots.items()}
    dashes = _dashes(curves)
    elements, top = _legend(list(lines), dashes) if len(lines) > 1 else ([], 0.0)
    (left, right), top, bottom = (68, _WIDTH - 18), top + 10, top + 210
    every = np.concatenate([piece for curve in curves for piece in _unbroken(curve)] + list(spots.values()))
    across = _Axis(every[:, 0], left, right)
    up = _Axis(np.r_[every[:, 1], [] if level is None else level], bottom, top, 0.04)
    elements += _grid(across, up, left, right, bottom, level)
    for label, curve, pattern, colour in zip(lines, curves, dashes, cycle(_MANY_COLOURS)):
        elements += [
            f'<circle cx="{across(x):.1f}" cy="{up(y):.1f}" r="2.5" fill="white" stroke="{colour}"/>'
            for x, y in spots.get(label, ())
        ]
        for piece in filter(len, _unbroken(curve)):
            points, is_dot = np.c_[across(piece[:, 0]), up(piece[:, 1])], len(piece) == 1
            dot = points[0] + np.array([[-3, 0], [3, 0]])
            elements.append(_path(dot, colour, 6) if is_dot else _path(points, colour, 2, dashes=pattern))
    elements += [
        _path([left, top, left, bottom, right, bottom]),
        _text(x_label, (left + right) / 2, bottom + 32),
        _text(y_label, 9, (top + bottom) / 2, upright=True),
    ]
    return _picture(bottom + 44, elements)


def bars(x_label: str, values: Mapping[str, float]) -> bytes:
    """A bar from zero for each value, beneath its label."""
    bottom, elements = 34 * len(values) + 4, []
    across = _Axis(np.array([0.0, *values.values()]), 20, _WIDTH - 20)
    for label, x in across.ticks.items():
        elements += [_path([x, 0, x, bottom], FAINT), _text(label, x, bottom + 12)]
    for row, (label, value) in enumerate(values.items()):
        y = 34 * row + 9
        elements += [
            _text(f"{label[:_LONGEST_LABEL]}: {number(value, 3)}", 20, y, "start"),
            _path([across(0), y + 14, across(value), y + 14], COLOURS[int(value < 0)], 10),
        ]
    return _picture(bottom + 40, [*elements, _text(x_label, _WIDTH / 2, bottom + 30)])


def stacked_bars(x_label: str, values: Mapping[str, Mapping[str, float]]) -> bytes:
    """For each label, a bar of its parts end to end."""
    parts = list(dict.fromkeys(part for each in values.values() for part, x in each.items() if x))
    elements, top = _legend(parts, ["none"] * len(parts))
    bottom = top + 36 * len(values) + 8
    across = _Axis(np.array([0.0, *(sum(each.values()) for each in values.values())]), 20, _WIDTH - 20)
    for label, x in across.ticks.items():
        elements += [_path([x, top + 4, x, bottom], FAINT), _text(label, x, bottom + 12)]
    for row, (label, each) in enumerate(values.items()):
        y, ends = top + 36 * row + 12, np.cumsum([0.0, *(each.get(part, 0.0) for part in parts)])
        elements.append(_text(f"{label[:_LONGEST_LABEL]}: {number(ends[-1])}", 20, y, "start"))
        for (start, end), colour in zip(pairwise(across(ends)), cycle(_MANY_COLOURS)):
            elements.append(_path([start, y + 15, end, y + 15], colour, 12))
    return _picture(bottom + 40, [*elements, _text(x_label, _WIDTH / 2, bottom + 30)])


def section(drawing: Drawing, display: Display) -> bytes:
    """A drawing to scale, with its dimensions outside it."""
    corners = [(0.0, 0.0), drawing.background.extent] if drawing.background else []
    outlines = [
        *(shape for _, shape in drawing.shapes + drawing.temperatures),
        *drawing.lines,
        [point for _, point in drawing.labels],
    ]
    points = np.array([*corners, *(point for outline in outlines for point in outline)])
    low, high = points.min(axis=0), points.max(axis=0)
    has_margins = drawing.dimensions or drawing.background or drawing.temperatures
    scale = 1 / ((high - low) / [250 if has_margins else 400, 250]).max()
    height = (high - low)[1] * scale + 100

    def placed(points: object) -> np.ndarray:
        return (np.asarray(points) - (low + high) / 2) * [scale, -scale] + [_WIDTH / 2, height / 2]

    frame = placed([(low[0], high[1]), (high[0], low[1])])  # its top left and bottom right
    elements = _field(drawing.background, frame, display) if drawing.background else []
    elements += [_path(placed(shape), "none", fill=FILLS.get(role, role)) for role, shape in drawing.shapes]
    if drawing.temperatures:
        elements += _by_temperature([(x, placed(shape)) for x, shape in drawing.temperatures], frame, display)
    elements += [_path(placed(line), "#5fd4ff", 1.6) for line in drawing.lines]
    for label, point in drawing.labels:
        (x, y), rows = placed(point), label.splitlines()
        elements += [_text(row, x, y + _LINE * (i - (len(rows) - 1) / 2)) for i, row in enumerate(rows)]
    for label, start, end in (each for each in drawing.dimensions if each[1] != each[2]):
        size = display.text(abs(end[0] - start[0]) + abs(end[1] - start[1]), "m")
        elements += _dimension(label, size, placed([start, end]), int(start[1] == end[1]), frame)
    return _picture(height, elements)


def _dimension(label: str, size: str, ends: np.ndarray, out: int, frame: np.ndarray) -> list[str]:
    """Carry two points along the axis `out` to the nearer side of the frame, and label the distance between them."""
    far = int(ends[0, out] >= frame[:, out].mean())
    line, side = ends.copy(), 2 * far - 1
    line[:, out] = frame[far, out] + 10 * side
    x, y = line.mean(axis=0) + ((0, 19 * side) if out else (5 * side, 0))
    anchor = "middle" if out else ("end", "start")[far]
    return [_path([ends[0], *line, ends[1]], width=0.6), _text(label, x, y - 7, anchor), _text(size, x, y + 7, anchor)]


def _by_temperature(shapes: list[tuple[float, np.ndarray]], frame: np.ndarray, display: Display) -> list[str]:
    """Each polygon in the colour of its temperature, and the scale of those colours."""
    from matplotlib import colormaps
    from matplotlib.colors import to_hex

    (_, top), (right, bottom) = frame + np.array([[0, -30], [0, 30]])
    values = np.asarray(display.value([value for value, _ in shapes], "K"))
    axis, levels = _Axis(values, bottom, top), np.linspace(bottom, top, 49)

    def filled(y: float, outline: Value) -> str:
        colour = to_hex(colormaps["turbo"](0.05 + 0.9 * (y - bottom) / (top - bottom)))
        return _path(outline, colour, 0.5, colour)

    bar = [filled(a, [right + 14, a, right + 26, a, right + 26, b, right + 14, b]) for a, b in pairwise(levels)]
    return [
        *(filled(axis(value), outline) for value, (_, outline) in zip(values, shapes, strict=True)),
        *bar,
        *(_text(label, right + 30, y, "start") for label, y in axis.ticks.items()),
        _text(f"temperature, {display.unit('K')}", right + 80, (top + bottom) / 2, upright=True),
    ]


def _field(field: Field, frame: np.ndarray, display: Display) -> list[str]:
    """A field that fills the frame, and its scale of colours."""
    from matplotlib.image import imsave

    def image(values: np.ndarray, x: float, width: float) -> str:
        imsave(data := io.BytesIO(), values, cmap="inferno", origin="lower", format="png")
        return (
            f'<image x="{x:.1f}" y="{top:.1f}" width="{width:.1f}" height="{bottom - top:.1f}" '
            f'preserveAspectRatio="none" href="data:image/png;base64,{base64.b64encode(data.getvalue()).decode()}"/>'
        )

    (left, top), (right, bottom) = frame
    values = np.asarray(display.value(field.values, field.units))
    return [
        image(values, left, right - left),
        image(np.linspace(0, 1, 64)[:, None], right + 14, 12),
        *(_text(label, right + 30, y, "start") for label, y in _Axis(values, bottom, top).ticks.items()),
        _text(f"{field.name}, {display.unit(field.units)}", right + 80, (top + bottom) / 2, upright=True),
    ]
