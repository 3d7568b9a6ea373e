"""A panel under construction: layers rise from z = 0 toward the gas, and what carries them hangs beneath."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from coolpanel.groups.concept import Values
from coolpanel.groups.geometry.solids import Extent, Geometry, Outline, Solid, rectangle
from coolpanel.numerics.dual import Value
from coolpanel.properties.materials import Material

if TYPE_CHECKING:
    from coolpanel.inputs.case import Case

_EVEN = 0.005  # a pitch that varies by less is drawn as even
_SLIVER = 0.004  # of a member; a smaller share is not drawn


def repeats(extent: float, pitch: float) -> tuple[np.ndarray, float]:
    """Where members stand at a pitch, and the share of one more that lies on the edge at 0.

    The model weighs extent / pitch of them, as in a wall that goes on beyond the panel. The member on the edge is
    shared with the next panel, and only this one's share of its thickness is drawn.
    """
    count = int(extent / pitch + _SLIVER)
    share = extent / pitch - count
    return pitch * np.arange(1, count + 1), share if share > _SLIVER else 0.0


class Stack:
    """Its width is a whole number of the coolant's passages, so that it has the model's mass per area."""

    def __init__(self, case: "Case", values: Values, extent: Extent) -> None:
        self.values, self.extent = values, extent
        self.x, self._order = np.unique(values["distance"], return_index=True)
        self.pitch = pitch = float(values.get("mean_pitch", np.mean(values["passage_pitch"])))
        spread = self["passage_pitch"] / pitch
        self.spread: Value = spread if np.ptp(spread) > _EVEN else 1.0  # where the pitch varies, so does the width
        every = max(round(case.panel.width / pitch), 1)
        self.passages = min(every, extent.passages or every)
        self.is_whole = self.passages == every
        self.length, self.width = float(case.panel.length), self.passages * pitch
        self.geometry = Geometry(self.length, self.width, is_strip=not self.is_whole)
        self.top: Value = 0.0
        self.bottom: Value = 0.0
        if not self.is_whole:
            self.note(f"This is a strip of the panel's whole length: {self.passages} of its {every} passages.")
        elif abs(self.width / case.panel.width - 1) > 0.01:
            share = self.width / case.panel.width
            self.note(f"It is {every} whole pitches wide, which is {100 * share:.0f} % of the panel's width.")

    def __getitem__(self, name: str) -> Value:
        """A variable: one number, or where it varies, its value at each `x`."""
        value = self.values[name]
        if not np.ndim(value):
            return value
        return value[self._order] if np.ptp(value) else value[0]

    def note(self, text: str) -> None:
        if text not in self.geometry.notes:
            self.geometry.notes.append(text)

    def allow(self, part: str, what: str, mass: float) -> None:
        if mass:
            self.geometry.allowances.append((part, what, float(mass)))

    def add(self, name: str, part: str, material: Material, sections: list[tuple[float, Outline]], **more: Any) -> None:
        if len(more.get("copies", [0])):
            self.geometry.solids.append(Solid(name, part, material.name, float(material.density), sections, **more))

    def lofted(self, outline: Callable[..., Outline], *sizes: Value) -> list[tuple[float, Outline]]:
        """The outline of these sizes at both ends of the panel, and at each station where one of them bends."""
        table = np.array(np.broadcast_arrays(self.x, *sizes))[1:]
        slopes = np.diff(table) / np.diff(self.x)
        bends = (abs(np.diff(slopes)) * self.length > 1e-6 * abs(table).max(axis=1, keepdims=True)).any(axis=0)
        return [(self.x[i], outline(*table[:, i])) for i in np.flatnonzero(np.r_[True, bends, True])]

    def across(self, y: float) -> Value:
        """Where a place on the mean width lies at each `x`."""
        return self.width / 2 + (y - self.width / 2) * self.spread

    def _slab(
        self, name: str, part: str, material: Material, bottom: float | np.ndarray, thickness: float | np.ndarray
    ) -> None:
        if np.max(thickness) > 0:
            least = np.maximum(thickness, 1e-6)  # a graded coating may run out, and a solid may not
            sections = self.lofted(rectangle, self.across(0.0), bottom, self.width * self.spread, least)
            self.add(name, part, material, sections)

    def above(self, name: str, part: str, material: Material, thickness: float | np.ndarray) -> None:
        self._slab(name, part, material, self.top, thickness)
        self.top = self.top + thickness

    def below(self, name: str, part: str, material: Material, thickness: float | np.ndarray) -> None:
        self.bottom = self.bottom - thickness
        self._slab(name, part, material, self.bottom, thickness)
