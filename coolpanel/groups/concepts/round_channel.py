"""A `channel` wall of a round duct: a liner with a whole number of channels, closed by a jacket that takes the hoop."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from coolpanel.catalogue import built_in
from coolpanel.groups.concept import Section, Values
from coolpanel.groups.concepts.channel import Channel, Channels
from coolpanel.groups.drawing import Drawing
from coolpanel.groups.parts import face_life, frame, grading
from coolpanel.groups.parts.circuit import Wall
from coolpanel.groups.plan import Plan, Scale
from coolpanel.groups.sector import Sector
from coolpanel.inputs import keys
from coolpanel.inputs.keys import Graded, Size
from coolpanel.inputs.sections import substances
from coolpanel.inputs.sections.schema import Causes
from coolpanel.inputs.table import rule, table
from coolpanel.properties.materials import Material
from coolpanel.properties.provenance import caution

OF_A_ROUND_WALL = ("count", "helix_angle", "jacket_thickness", "jacket_material")
FEWEST, MOST = 3, 5000  # channels
_FREE_JACKET = Size(4e-4, 2e-2, 1.5e-3)
_OF_THE_WALL = ("wall_diameter", "secant", "roof_pitch", "floor_pitch", "axial_force", "outside_pressure")
_OF_THE_PATH = ("path_ratio", "swept_pitch", "swept_area", "path_length", "path_gradient")


class RoundChannels(Channels):
    count: int | None = keys.whole(
        "in a round duct, the channels round it; by default as many as suit its narrowest", None, FEWEST, MOST, True
    )
    helix_angle: Size | None = keys.size(
        "their angle to the axis", "0 deg", "20 deg", "60 deg", "rad", optional=True, least=0.0, most=math.radians(85)
    )
    jacket_thickness: Size | None = keys.size(
        "the jacket's thickness; left out, it is free", "0.4 mm", "1.5 mm", "20 mm", optional=True, graded=True
    )
    jacket_material: Material | None = substances.material("its metal; by default the liner's", substances.WALL, None)

    @property
    def derived(self) -> str:
        """Which of the width and the web follows from the pitch. The web does, unless the case says more of it."""
        if not self.given("width"):
            return "width" if self.given("web_thickness") else "web_thickness"
        is_web_firmer = self.width.is_free and (
            not self.web_thickness.is_free or isinstance(self.web_thickness, Graded)
        )
        return "width" if is_web_firmer else "web_thickness"

    @property
    def chosen(self) -> str:
        return "width" if self.derived == "web_thickness" else "web_thickness"


class RoundChannel(Channel):
    channels: RoundChannels = table(RoundChannels, "the liner and its jacket")

    @property
    def jacket(self) -> Material:
        return self.channels.jacket_material or self.channels.material

    def _girth(self, helix: float, face: float) -> float:
        """Of the channels' roofs where the wall is narrowest, across the channels."""
        return math.pi * (self.source.opening + 2 * face) * math.cos(helix)  # type: ignore[attr-defined]

    @property
    def count(self) -> int:
        sizes = self.channels
        girth = self._girth(sizes.helix_angle.start if sizes.helix_angle else 0.0, sizes.face_thickness.start)
        pitch = sum(min(x.start for x in getattr(y, "points", [y])) for y in (sizes.width, sizes.web_thickness))
        return sizes.count or min(max(int(girth / pitch + 1e-6), FEWEST), MOST)

    @rule
    def channels_fill_the_ring(self) -> Causes:
        sizes = self.channels
        derived, key = getattr(sizes, sizes.derived), f"channels.{sizes.derived}"
        if isinstance(derived, Graded) or (not derived.is_free and sizes.count):
            cause = f"this follows from channels.{sizes.chosen} and the count of channels"
            yield key, f"{cause}. Leave it out, or give only its {{ min, max }}"
        room = self._girth(sizes.helix_angle.lower if sizes.helix_angle else 0.0, sizes.face_thickness.upper)
        if (pitch := sizes.width.lower + sizes.web_thickness.lower) * self.count > 1.02 * room:
            cause = f"a channel and its web need {1e3 * pitch:.3g} mm, and the narrowest part has room for"
            yield "channels.count", f"{cause} {int(room / pitch)} of them, not {self.count}"

    def graded_sizes(self, wall: Wall) -> dict[str, Graded]:
        return {key: size for key, _, size in self.entries() if isinstance(size, Graded)}

    def wire_pitch(self, plan: Plan, graded: Mapping[str, Graded], wall: Wall) -> None:
        grading.add_varying_width(plan, "swept_pitch")
        plan.add("unrolled", built_in("Unrolled"), "")

    def _wire_passages(self, plan: Plan, metals: dict[str, Any]) -> None:
        sizes, tapered = self.channels, self.channels.shape == "trapezoidal"
        derived = getattr(sizes, sizes.derived)
        is_capped = sizes.given(sizes.derived) and derived.is_free and getattr(derived.upper, "key", "")
        options: dict[str, Any] = {
            "derived": sizes.derived,
            "least": float(derived.lower),
            "most": is_capped and float(derived.upper),
        }
        plan.graded += ["wall_diameter", "secant"]
        plan.sizes.pop(f"channels_{sizes.derived}")
        if sizes.jacket_thickness is None:
            plan.sizes["channels_jacket_thickness"] = Scale({"channels.jacket_thickness": _FREE_JACKET}, "m")
        self._narrow_range(plan)
        plan.add("contour", built_in("Contour"), "")
        options |= {"count": self.count, "is_helical": sizes.helix_angle is not None, "tapered": tapered}
        plan.add("passages", built_in("RoundPassages"), "channels", **metals, **options)
        plan.parts["exchanger"].append("exchanger_mass")
        plan.parts["structure"].append("channels_jacket_mass")
        fits = ["room", *["slack"] * bool(is_capped), *["fit"] * tapered]
        plan.usages("channels", *fits)
        plan.proportions(*(f"channels_{name}" for name in fits))
        plan.report(passage_count="channels_passage_count")
        text = (
            f"channels.count is not given, so the wall has {self.count} channels, which suit its narrowest part. "
            f"Its {sizes.derived} follows from that. A list of counts would be a choice."
        )
        plan.notes.append(lambda: caution(text, not sizes.count))

    def _narrow_range(self, plan: Plan) -> None:
        """A size that is the same all along starts where it fits the narrowest part."""
        sizes = self.channels
        size = getattr(sizes, sizes.chosen)
        helix = sizes.helix_angle.start if sizes.helix_angle else 0.0
        room = self._girth(helix, sizes.face_thickness.start) / self.count - getattr(sizes, sizes.derived).lower
        if size.is_free and not isinstance(size, Graded) and not getattr(size.start, "key", "") and size.start > room:
            start = replace(size, start=max(0.9 * room, size.lower))
            plan.sizes[f"channels_{sizes.chosen}"] = Scale({f"channels.{sizes.chosen}": start}, "m")

    def wire(self, plan: Plan) -> None:
        metal, jacket = self.channels.material, self.jacket
        wall = Wall(
            metal,
            built_in("RoundConduction"),
            "channels",
            options={"jacket": jacket},
            ports=self.manifolds.ports if self.manifolds else 0,
            roughness=self.channels.roughness,
            jacket=jacket,
        )
        metals = {"material": metal, "jacket": jacket}
        with plan.renaming({name: name for name in (*_OF_THE_WALL, *_OF_THE_PATH)}):
            self._wire_passages(plan, metals)
            self.wire_thermal(plan, wall)
            self.wire_thermal_limits(plan, wall)
            self._wire_stresses(plan, metals)
        with plan.renaming({"coolant_temperature": "channels_tip_temperature"}):
            self.wire_manifolds(plan)
        self.wire_mass(plan)

    def _wire_stresses(self, plan: Plan, metals: dict[str, Any]) -> None:
        metal, jacket, rename = metals["material"], metals["jacket"], {"gas_pressure": "local_gas_pressure"}
        plan.add("stresses.section", built_in("RoundStress"), "channels", rename, **metals)
        plan.add("stresses.jacket", built_in("Jacket"), "channels", rename, **metals)
        plan.add("stresses.ring_buckling", built_in("RingBuckling"), "channels", rename, **metals)
        plan.usages("channels", "stress", "jacket_strength", "jacket_yield", "buckling")
        plan.report(peak_stress="channels_stress", jacket_hoop_stress="channels_jacket_hoop_stress")
        frame.limit_collapse(plan, "channels", metal, passage_pitch="roof_pitch")
        frame.limit_structure_temperature(plan, self.limits, "channels_tip_temperature", jacket)
        plan.notes.append(partial(jacket.note_environment, np.zeros(1), False, self.coolant.fluid.embrittles))
        if face_life.may_yield(plan, metal):
            rename["stress_usage"] = face_life.supersede(plan, self, "section", "stress_usage")
        face_life.wire(plan, self, "RoundFace", "channels", metal, rename, jacket=jacket)

    def backing(self, wall: Wall) -> tuple[Material, str, str]:
        return self.jacket, "channels_cold_face_temperature", "channels_cold_face_temperature"

    def draw(self, values: Values) -> list[Drawing]:
        return [Sector.of(values).drawing()]

    def section(self, values: Values) -> Section:
        stress = "channels_section_stress", "channels_stress_usage"
        return Section("sector", self.channels.material, Sector.of(values).sizes, stress=stress, bonded=self.jacket)
