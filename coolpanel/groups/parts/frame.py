"""What surrounds a panel: beams and clips, manifolds and pipes, and seals. Ranges follow NASA CR-1650, table 10."""

from collections.abc import Collection, Mapping
from functools import partial
from typing import Any

import numpy as np

from coolpanel.catalogue import built_in
from coolpanel.errors import match
from coolpanel.groups.concept import Values
from coolpanel.groups.drawing import Drawing
from coolpanel.groups.in_service import beam_lag
from coolpanel.groups.lane import STREAK
from coolpanel.groups.load_path import Girder
from coolpanel.groups.parts.cooled import CooledLimits
from coolpanel.groups.plan import Plan
from coolpanel.inputs import keys
from coolpanel.inputs.keys import Size
from coolpanel.inputs.sections import substances
from coolpanel.inputs.sections.substances import STRUCTURAL
from coolpanel.inputs.table import Table
from coolpanel.numerics.number import Computed
from coolpanel.properties.fluids import Fluid
from coolpanel.properties.materials import Material
from coolpanel.properties.provenance import caution

_PRESSURE_PART = ("density", "yield_strength")
MOST_DEFLECTION = 0.01  # of the panel's width; a round figure for a wall that must keep its shape, from no standard
THICKEST = 0.8  # the most of its spacing that a web or a flange may fill


class FramedLimits(CooledLimits):
    manifold_pressure_drop: float | bool = keys.limit("Pa", "the pressure lost in the manifolds and pipes", "45 psi")
    structure_temperature: float | bool = keys.limit(
        "K", "the hottest structure or beam; by default their max_temperature"
    )
    deflection: float | bool = keys.limit(
        "m",
        "how far the unfactored pressure may move the surface; by default 1 % of the panel's width, or under the "
        "full rules 2 % of a duct's smaller side",
    )


class Beams(Table):
    material: Material = substances.material("the beams' material", STRUCTURAL, "Inconel 718")
    spacing: Size = keys.size("the distance between beams", "1 in", "5 in", "24 in")
    height: Size = keys.size("the depth of the hottest beam", "0.25 in", "3.5 in", "12 in")
    flange_width: Size = keys.size("the width of its flanges", "0.125 in", "1.25 in", "6 in")
    flange_thickness: Size = keys.size("their thickness", "0.010 in", "0.09 in", "0.6 in")
    web_thickness: Size = keys.size("the thickness of its web", "0.010 in", "0.06 in", "0.4 in")
    least_flange_ratio: float = keys.quantity(
        "", "the least flange width over depth, for lateral stability", 0.3, least=0.0
    )
    sizing: str = keys.named(
        "cooler beams are sized for their own temperature but at least 1600 °R, their own, or the hottest's",
        "report",
        "local",
        "uniform",
    )

    def wire(self, plan: Plan, name: str = "beams", span: str = "panel_width", clips: Material | None = None) -> None:
        rename = {"span": span}
        if plan.rules.warm_beams:
            plan.add(f"{name}_temperature", built_in("BeamTemperature"), name)
            rename["coolant_temperature"] = f"{name}_design_temperature"
        plan.add(
            name,
            "beams",
            rename=rename,
            material=self.material,
            clip_material=clips or self.material,
            sizing=self.sizing,
        )
        plan.usages(name, "bending", "shear", "flange_buckling", "web_buckling", "shear_buckling", "flange_ratio")
        plan.proportions(f"{name}_flange_ratio")
        plan.parts["beams"].append(f"{name}_mass")
        plan.parts["clips"].append(f"{name}_clip_mass")

        plan.add(f"{name}_web", built_in("BeamWeb"), name, rename, material=self.material)
        with plan.beyond_the_papers():
            plan.usages(name, "web_crushing")
        if plan.rules.later_limits:
            plan.add(f"{name}_collapse", built_in("BeamCollapse"), name)
            with plan.advising_unless(plan.rules.beam_collapse):
                plan.usages(name, "collapse")
            plan.mark(f"{name}_collapse", like=f"{name}_bending")
        limit_fits(
            plan,
            name,
            spacing=(f"{name}_spacing", "panel_length" if span == "panel_width" else "panel_width", 1.0),
            flange=(f"{name}_flange_width", f"{name}_spacing", THICKEST),
            web=(f"{name}_web_thickness", f"{name}_flange_width", THICKEST),
            depth=(f"{name}_flange_thickness", f"{name}_height", THICKEST / 2),
        )
        if plan.rules.end_stiffeners:
            plan.add(f"{name}_stiffeners", built_in("Stiffeners"), name, rename, material=self.material)
            plan.parts["beams"].append(f"{name}_stiffener_mass")
            plan.report(f"{name}_stiffener_thickness")
        else:
            message = "The published rules leave out end stiffeners, without which a beam buckles at its seat."
            plan.notes.append(lambda: caution(message))

    def wire_crossings(self, plan: Plan) -> None:
        """The checks of main beams on which cross beams rest."""
        rename = {f"cross_{size}": f"cross_beams_{size}" for size in ("spacing", "flange_width")} | {
            "span": "panel_width"
        }
        rename |= {"coolant_temperature": "beams_design_temperature"} if plan.rules.warm_beams else {}
        plan.add("beams_crossings", built_in("Crossings"), "beams", rename, material=self.material)
        with plan.beyond_the_papers():
            plan.usages("beams", "crossing_buckling", "crossing_bearing")

    def girder(
        self,
        values: Values,
        temperature: str = "coolant_temperature",
        name: str = "beams",
        span: str = "panel_width",
        carries: Girder | None = None,
    ) -> Girder:
        """The hottest beam. Under the published rules, and in a run of 0.1, it has no stiffeners."""
        sizes = ("spacing", "height", "flange_width", "flange_thickness", "web_thickness")
        return Girder(
            name=name,
            material=self.material,
            temperature=np.max(values.get(f"{name}_design_temperature", values[temperature])),
            pressure=values["safety_factor"] * values["gas_pressure"],
            span=values[span],
            stiffener_thickness=values.get(f"{name}_stiffener_thickness"),
            carries=carries,
            lag=beam_lag(values, name),
            **{size: values[f"{name}_{size}"] for size in sizes},
        )

    def draw(self, values: Values, name: str = "beams") -> Drawing:
        height, width, flange, web = (
            values[f"{name}_{size}"] for size in ("height", "flange_width", "flange_thickness", "web_thickness")
        )
        spacing = values[f"{name}_spacing"]
        drawing = Drawing(name.replace("_", " ").capitalize())
        for x in (0.0, spacing):
            drawing.box("structure", x - web / 2, 0, web, height)
            for y in (0.0, height):
                drawing.box("structure", x - width / 2, y - flange / 2, width, flange)
        drawing.across("spacing", 0, height, spacing)
        drawing.across("flange width", -width / 2, 0, width)
        drawing.across("web", spacing - web / 2, 0, web)
        drawing.up("height", -width / 2, 0, height)
        drawing.up("flange", spacing + width / 2, height - flange / 2, flange)
        return drawing


class CrossBeams(Beams):
    spacing: Size = keys.size("the distance between cross beams, which the panel spans", "0.5 in", "3 in", "24 in")
    height: Size = keys.size("the depth of the hottest cross beam", "0.1 in", "1.2 in", "12 in")
    flange_width: Size = keys.size("the width of its flanges", "0.05 in", "0.5 in", "6 in")
    flange_thickness: Size = keys.size("their thickness", "0.010 in", "0.03 in", "0.6 in")
    web_thickness: Size = keys.size("the thickness of its web", "0.010 in", "0.025 in", "0.4 in")


class Manifolds(Table):
    material: Material = substances.material("the manifolds' material", _PRESSURE_PART, "Hastelloy X")
    pipe_material: Material = substances.material("the outlet pipes' material", _PRESSURE_PART, "Inconel 718")
    ports: int = keys.whole("ports in each manifold", 1, 1, 20, choose=True)
    inlet_height: Size = keys.size("the inlet manifold's height", "0.025 in", "0.06 in", "0.25 in")
    inlet_fin_thickness: Size = keys.size("its fins' thickness", "0.003 in", "0.006 in", "0.04 in", most=2e-3)
    inlet_face_thickness: Size = keys.size("its faces' thickness", "0.010 in", "0.013 in", "0.08 in")
    outlet_height: Size = keys.size("the outlet manifold's height", "0.025 in", "0.18 in", "0.25 in")
    outlet_fin_thickness: Size = keys.size("its fins' thickness", "0.003 in", "0.009 in", "0.04 in", most=2e-3)
    outlet_face_thickness: Size = keys.size("its faces' thickness", "0.010 in", "0.016 in", "0.08 in")
    pipe_wall: Size = keys.size("the pipes' wall", "0.030 in", "0.030 in", "0.25 in")

    def wire(self, plan: Plan, name: str = "manifolds", **options: Any) -> None:
        plan.add(
            name, "manifolds", material=self.material, pipe_material=self.pipe_material, ports=self.ports, **options
        )
        plan.usages(
            name, "inlet_fin_tension", "inlet_face_bending", "outlet_fin_tension", "outlet_face_bending", "pipe_hoop"
        )
        plan.parts["manifolds"].append(f"{name}_mass")

    def note_coolant(self, plan: Plan, fluid: Fluid) -> None:
        wetted = self.material, self.pipe_material
        plan.notes += [partial(each.note_environment, 0.0, bare=False, hydrogen=fluid.embrittles) for each in wetted]


class Seals(Table):
    material: Material = substances.material("the seals' material", _PRESSURE_PART, "Hastelloy X")
    hot_end_thickness: Size = keys.size("the seal's thickness at the hot end", "0.005 in", "0.06 in", "0.4 in")
    side_thickness: Size = keys.size("its mean thickness along the sides", "0.005 in", "0.055 in", "0.4 in")
    cold_end_thickness: Size = keys.size("its thickness at the cold end", "0.005 in", "0.05 in", "0.4 in")

    def wire(self, plan: Plan, **options: Any) -> None:
        plan.add("seals", material=self.material, **options)
        plan.usages("seals", "hot_end", "side", "cold_end")
        plan.parts["seals"].append("seals_mass")


def limit_fits(plan: Plan, part: str, **fits: tuple[str, str, float]) -> None:
    """Hold each (size, room, share): the size within that share of its room."""
    named = {f"{part}_{name}_fit": fit for name, fit in fits.items()}
    plan.add(f"fits.{part}_fits", built_in("Fits"), "", fits=named)
    with plan.beyond_the_papers():
        for name in named:
            plan.limit(name)
    plan.proportions(*named)


def limit_deflection(plan: Plan, limits: FramedLimits, *parts: str) -> None:
    """Add up the sags of these parts, which rest on one another."""
    plan.add("deflection", built_in("Deflection"), "", sags=tuple(f"{part}_sag" for part in parts))
    plan.report("deflection")
    with plan.beyond_the_papers():
        if limits.deflection is True and "deflection" in plan.usual_bounds:
            plan.limit("deflection", "local_deflection", bound=plan.usual_bounds["deflection"])
        elif limits.deflection is True:
            plan.limit("deflection", "relative_deflection", bound=MOST_DEFLECTION)
        else:
            plan.limit("deflection", "local_deflection", bound=limits.deflection)


def wire_bed(plan: Plan, advice: str = "") -> None:
    plan.add("bed", built_in("Bed"), advice=advice)


def limit_structure_temperature(plan: Plan, limits: FramedLimits, variable: str, *materials: Material) -> None:
    if limits.structure_temperature is True:
        limit_to_coolest(plan, "structure_temperature", variable, *materials)
    else:
        plan.limit("structure_temperature", variable, bound=limits.structure_temperature)


def limit_to_coolest(plan: Plan, name: str, variable: str, *materials: Material) -> None:
    """Hold a temperature below the max_temperature of each of these materials that has one."""
    rated = {index: each for index, each in enumerate(materials) if "max_temperature" in each.curves}
    if rated:
        plan.add(f"stresses.{name}_bound", built_in("LeastMaxTemperature"), name, materials=rated)
        least = min(each.max_temperature for each in rated.values())
        plan.limit(name, variable, bound=Computed(least, f"{name}_bound", "K"))
        plan.mark(name, material=min(rated.values(), key=lambda each: each.max_temperature).name)


def wire_in_plane(plan: Plan, panel: Any, material: Material, swapped: Collection[str] = (), **options: Any) -> None:
    aspect = panel.length / panel.width  # for a plug-in that takes this piece's place
    by_zone = options.get("profile", "computed") == "computed" and not match("in_plane", swapped)
    plan.add("stresses.in_plane", material=material, aspect=aspect, follows_panel=True, by_zone=by_zone, **options)
    piece, zones = built_in("ZoneShakedown" if by_zone else "Shakedown"), ("zone_strain", "modulus", "hottest")
    if streak := plan.lane(STREAK):
        rename = {name: f"in_plane_{name}" for name in zones}
        rename |= {f"streak_{name}": streak.own(f"in_plane_{name}") for name in zones}
        rename["streak_temperature"] = streak.own(plan.name("coolant_temperature"))
        plan.add_to_lane(streak, "stresses.strip", built_in("StreakStress"), rename, material=material)
        if by_zone:
            plan.add_to_lane(streak, "stresses.strip_zones", built_in("StreakZones"), rename)
        plan.report(streak.own("in_plane_stress"))
        streak.common.add("in_plane_modulus")
    plan.add(
        "stresses.in_plane_shakedown", piece, rename={name: f"in_plane_{name}" for name in zones}, material=material
    )
    plan.report("in_plane_stress")
    with plan.beyond_the_papers():
        plan.limit("in_plane_shakedown")


def limit_collapse(plan: Plan, name: str, material: Material, **rename: str) -> None:
    rename["gas_pressure"] = "local_gas_pressure"
    plan.add(f"stresses.{name}_collapse", built_in("Collapse"), name, rename, material=material)
    with plan.beyond_the_papers():
        plan.usages(name, "collapse")


def note_swaps(plan: Plan, swapped: Mapping[str, str]) -> None:
    """Say that the newer checks know only the built-in shapes of what a plug-in replaces."""
    slots = ("beams", "cross_beams", "structure", "shingle", "sandwich", "spacers")
    if found := [f"components.{slot}" for slot in slots if match(slot, swapped)]:
        message = (
            f"Crushing, fits, deflection and the shell model take the built-in shape of {' and '.join(found)}, "
            "with the case's sizes. If the plug-in's shape is another, they do not check it."
        )
        plan.notes.append(lambda: caution(message))


def limit_manifold_drop(plan: Plan, limits: FramedLimits) -> None:
    plan.limit(
        "manifold_pressure_drop", "inlet_manifold_drop", "outlet_manifold_drop", bound=limits.manifold_pressure_drop
    )
    plan.mark("manifold_pressure_drop", is_supply=True)
