"""Each member in service: a slice through it at the run's temperatures, under its coolant's pressure.

These are bricks and not shells, since a passage's walls are thick for its width, and its hot face is hotter on top.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from coolpanel.groups.in_service import Passages, Temperatures
from coolpanel.groups.load_path import Core, Girder, Member
from coolpanel.properties.materials import Material
from coolpanel.verification.shells.bricks import ABOVE, BELOW, LEFT, RIGHT, Slice

Span: TypeAlias = tuple[float, float]
_PASSAGES = 2  # so that one web is whole
_UP_A_WEB, _ACROSS_A_GAP, _AROUND_HALF_A_TUBE = 12, 6, 12  # elements


def of_structure(member: Member, when: str = "") -> Slice:
    """A beam or a dry core, as it lags its wall. Where the run has no lag, it is at one temperature."""
    heat = member.lag or Temperatures((member.temperature,) * 2, member.temperature)
    return _beam(member, heat, when) if isinstance(member, Girder) else _core(member, heat, when)


def of_passages(core: Core, passages: Passages, when: str = "") -> Slice:
    """A brazed exchanger has its panel's metal behind it, against which its hot face pushes."""
    heat, is_own, is_round = passages.temperatures, passages.kind == "own", passages.kind == "brazed tubes"
    what = "half of a tube" if is_round else f"{_PASSAGES} passages"
    far = passages.far_temperature or heat.back
    panel = "" if is_own else f" The panel's webs and its far face, at {far:.0f} K, are beneath it and grow with it."
    about = (
        f"{what}, held flat and free to grow{when}. The coolant is at {passages.pressure / 1e6:.4g} MPa, "
        f"the hot face at {heat.front:.0f} K and the back at {heat.back:.0f} K.{panel}"
    )
    body = Slice(f"{core.name}_passages", about, passages.face_thickness, pressure=passages.pressure)
    width = passages.pitch * (0.5 if is_round else _PASSAGES)
    face = passages.face_thickness if is_own else core.face_thickness
    if is_round:
        _sheet(body, "panel_front", core.material, width, (-face, 0.0), heat.back)
    else:
        _fins(body, passages, core.material, face)
    if not is_own:
        clear = _clear(core.height, core.face_thickness)
        leaning = np.hypot(2, core.web_spacing / core.height) if core.triangular else 1.0
        # Webs are stiff only along their length, so theirs is a strip that does not reach the far side.
        strip = width * min(core.web_thickness * leaning / core.web_spacing, 0.99)
        _sheet(body, "panel_webs", core.material, strip, (-face - clear, -face), (heat.back + far) / 2)
        _sheet(body, "panel_back", core.material, width, (-2 * face - clear, -face - clear), far)
    body.far_side = body.find("y", width)
    if is_round:
        _tube(body, passages)
    return body


def _fins(body: Slice, passages: Passages, back: Material, back_thickness: float) -> None:
    width, centres = _PASSAGES * passages.pitch, passages.pitch * np.arange(_PASSAGES + 1)
    feet, tops = (
        [(max(y - thickness / 2, 0.0), min(y + thickness / 2, width)) for y in centres]
        for thickness in (passages.tip_thickness, passages.web_thickness)
    )
    heat, height = passages.temperatures, passages.height
    _face(body, "cold_face", back, width, (-back_thickness, 0.0), (heat.back, heat.back), feet, ABOVE)
    for index, ends in enumerate(zip(feet, tops, strict=True)):
        wetted = [LEFT] * (index > 0) + [RIGHT] * (index < _PASSAGES)
        _web(body, "webs", passages.material, *ends, height, heat, wetted)
    levels = height, height + passages.face_thickness
    _face(body, "hot_face", passages.material, width, levels, (heat.web[-1], heat.surface), tops, BELOW)
    body.flow_area = _PASSAGES * height * (passages.pitch - (passages.web_thickness + passages.tip_thickness) / 2)


def _tube(body: Slice, passages: Passages) -> None:
    outer, wall = passages.height / 2, passages.face_thickness

    def place(u: float, v: float) -> tuple[float, float, float]:
        radius, angle = outer - wall * (1 - u), np.pi * v
        heat = _along(passages.temperatures, (1 - np.cos(angle)) / 2)
        return radius * np.sin(angle), outer - radius * np.cos(angle), heat

    body.block("tube", passages.material, place, (2, _AROUND_HALF_A_TUBE), [LEFT], piece="tube")
    body.flow_area = np.pi * (outer - wall) ** 2 / 2


def _core(core: Core, heat: Temperatures, when: str) -> Slice:
    skin = core.passages
    about = (
        f"half of a cell in the middle of a wide panel, held flat and free to grow{when}. "
        f"Its front is at {heat.front:.0f} K and its back at {heat.back:.0f} K."
    ) + (" The exchanger's skin is above it, at the front's temperature, and grows with it." if skin else "")
    body = Slice(f"{core.name}_slice", about, core.face_thickness)
    width, clear, face = core.web_spacing / 2, _clear(core.height, core.face_thickness), core.face_thickness
    foot = top = (0.0, core.web_thickness / 2)
    if core.triangular:
        level = min(core.web_thickness * np.hypot(1, width / core.height), 0.9 * width)
        foot, top = (0.0, level), (width - level, width)
    _face(body, "cold_face", core.material, width, (-face, 0.0), (heat.back, heat.back), [foot])
    _web(body, "webs", core.material, foot, top, clear, heat)
    _face(body, "hot_face", core.material, width, (clear, clear + face), (heat.web[-1], heat.surface), [top])
    if skin:
        # Tubes are stiff only along their length, so theirs is a strip that does not reach the far side.
        share, depth = (0.5, 2 * np.pi) if skin.kind == "brazed tubes" else (1.0, 1.0)
        above = clear + face + skin.height
        _sheet(body, "skin", skin.material, share * width, (above, above + depth * skin.face_thickness), heat.front)
    body.far_side = body.find("y", width)
    return body


def _beam(beam: Girder, heat: Temperatures, when: str) -> Slice:
    about = (
        f"half of the section, free to grow and to bow{when}. "
        f"Its top flange is at {heat.front:.0f} K and its bottom one at {heat.back:.0f} K."
    )
    flange, edge, web = beam.flange_thickness, beam.flange_width / 2, (0.0, beam.web_thickness / 2)
    body, clear = Slice(f"{beam.name}_slice", about, flange, bows=True), _clear(beam.height, flange)
    _face(body, "bottom_flange", beam.material, edge, (-flange, 0.0), (heat.back, heat.back), [web])
    _web(body, "web", beam.material, web, web, clear, heat)
    _face(body, "top_flange", beam.material, edge, (clear, clear + flange), (heat.web[-1], heat.surface), [web])
    return body


def _clear(height: float, face: float) -> float:
    """Between faces whose mid-planes are `height` apart. In a design that breaks its limits, they may overlap."""
    return max(height - face, height / 10)


def _between(span: Span, share: float) -> float:
    return span[0] + share * (span[1] - span[0])


def _along(heat: Temperatures, share: float) -> float:
    return float(np.interp(share, np.linspace(0, 1, len(heat.web)), heat.web))


def _face(
    body: Slice,
    part: str,
    material: Material,
    width: float,
    levels: Span,
    temperatures: Span,
    joints: Sequence[Span],
    wetted: int | None = None,
) -> None:
    """Divided to meet the webs at their `joints`, and `wetted` between them."""
    for index, span in enumerate(pairwise([0.0, *(y for joint in joints for y in joint), width])):

        def place(u: float, v: float, span: Span = span) -> tuple[float, float, float]:
            return _between(span, u), _between(levels, v), _between(temperatures, v)

        if index % 2:
            body.block(part, material, place, (1, 2))
        elif span[1] > span[0]:
            body.block(part, material, place, (_ACROSS_A_GAP, 2), [wetted] if wetted else [])


def _web(
    body: Slice,
    part: str,
    material: Material,
    foot: Span,
    top: Span,
    height: float,
    heat: Temperatures,
    wetted: Sequence[int] = (),
) -> None:
    def place(u: float, v: float) -> tuple[float, float, float]:
        return _between((_between(foot, u), _between(top, u)), v), v * height, _along(heat, v)

    body.block(part, material, place, (1, _UP_A_WEB), wetted)


def _sheet(body: Slice, part: str, material: Material, width: float, levels: Span, temperature: float) -> None:
    """A piece of its own, which lends the slice its stiffness."""
    body.block(part, material, lambda u, v: (u * width, _between(levels, v), temperature), (1, 1), piece=part)
