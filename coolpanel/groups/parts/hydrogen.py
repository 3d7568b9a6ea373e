"""What the three panels of NASA CR-1650 share, and the web-core panel that two of them rest on."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from coolpanel.catalogue import built_in
from coolpanel.errors import InputError, match
from coolpanel.groups.concept import Section, Values
from coolpanel.groups.drawing import Drawing
from coolpanel.groups.in_service import Passages
from coolpanel.groups.load_path import Member
from coolpanel.groups.parts import face_life, frame, start_stop
from coolpanel.groups.parts.cells import CellPanel
from coolpanel.groups.parts.cooled import WALL, Wall
from coolpanel.groups.parts.exchanger import Exchanger, FinExchanger
from coolpanel.groups.parts.flutter import FlutteringPanel
from coolpanel.groups.parts.flutter import Load as Load
from coolpanel.groups.plan import Plan
from coolpanel.inputs import keys
from coolpanel.inputs.keys import Size
from coolpanel.inputs.sections import schema, substances
from coolpanel.inputs.sections.schema import Causes
from coolpanel.inputs.table import Table, rule, table
from coolpanel.notices import lacking
from coolpanel.properties.buckling import Shape
from coolpanel.properties.materials import Material
from coolpanel.properties.provenance import caution

if TYPE_CHECKING:
    from coolpanel.groups.assembly.model import Model

WEB_CORE_LIMITS = ("bending", "shear", "face_buckling", "web_buckling", "shear_buckling")

STARTER: dict[str, object] = {
    "panel": {"length": "0.6 m", "width": "0.6 m"},
    "coolant": {"fluid": "parahydrogen", "inlet_temperature": "56 K", "outlet_pressure": "1.8 MPa"},
}


class Panel(schema.MarchedPanel):
    temperature_profile: str = keys.named(
        "the field for in-plane stress: the computed one, or one of the report's",
        "computed",
        "linear",
        "triangular",
        "sawtooth",
        choose=False,
    )


class Coolant(schema.Coolant):
    routing: str = keys.named("straight through, or out and back in alternate passages", "single", "folded")


class Limits(frame.FramedLimits):
    shield_temperature: float | bool = keys.limit("K", "the hottest shield over insulation", "2500 degR")
    in_plane_stress: bool = keys.flag("charge in-plane thermal stress against the panel's allowable")


class Insulation(Table):
    material: Material = substances.material("the insulator", substances.THERMAL, "YSZ")
    thickness: Size = keys.size("its thickness", "0.001 in", "0.005 in", "0.5 in")
    shield_material: Material = substances.material("the metal over it", substances.THERMAL, "Cb-752")
    shield_thickness: Size = keys.size("the shield's thickness", "0.010 in", "0.010 in", "0.02 in")


class Structure(Table):
    material: Material = substances.material(
        "the panel's material", (*substances.STRUCTURAL, "expansion"), "Inconel 718"
    )
    core: str = keys.named("upright webs, or a zigzag", "rectangular", "triangular")
    height: Size = keys.size("the distance between its faces", "0.075 in", "0.35 in", "3 in")
    web_spacing: Size = keys.size("the distance between webs along a face", "0.05 in", "0.25 in", "3 in")
    face_thickness: Size = keys.size("the thickness of each face", "0.010 in", "0.012 in", "0.15 in")
    web_thickness: Size = keys.size("the thickness of a web", "0.003 in", "0.007 in", "0.1 in")

    def wire(self, plan: Plan, span: str, name: str = "structure", **options: Any) -> None:
        rename = {"span": span, "hot_face_thickness": "exchanger_face_thickness"}
        plan.add(
            f"stresses.{name}",
            "web_core",
            rename=rename,
            material=self.material,
            triangular=self.core == "triangular",
            **options,
        )
        plan.usages(name, *WEB_CORE_LIMITS)
        plan.parts["structure"].append(f"{name}_mass")
        webs = 2 if self.core == "triangular" else 1
        frame.limit_fits(
            plan,
            name,
            web=(f"{name}_web_thickness", f"{name}_web_spacing", frame.THICKEST / webs),
            face=(f"{name}_face_thickness", f"{name}_height", frame.THICKEST),
            cell=(f"{name}_web_spacing", "panel_length" if span == "cross_beams_spacing" else "panel_width", 0.5),
        )

    def cells(self, name: str = "structure", **renamed: str) -> CellPanel:
        return CellPanel(name, self.material, Shape(triangular=self.core == "triangular"), renamed)

    def wire_seat(self, plan: Plan, beams: frame.Beams, cross_beams: frame.Beams | None) -> None:
        seat, name = (cross_beams, "cross_beams") if cross_beams else (beams, "beams")
        self.cells().wire(plan, name, seat.material, f"{name}_spacing", "face_collapse")
        if cross_beams:
            beams.wire_crossings(plan)

    def wire_thermal_buckling(self, plan: Plan, span: str, name: str = "structure") -> None:
        piece, webs = built_in("FacesInService"), self.cells().shape
        plan.add(f"stresses.{name}_in_service", piece, name, {"span": span}, material=self.material, webs=webs)
        with plan.beyond_the_papers():
            plan.usages(name, "thermal_buckling")

    def wire_back_face(self, plan: Plan, name: str = "structure") -> None:
        piece = built_in("BackFace")
        plan.add(f"stresses.{name}_back_face", piece, name, material=self.material)
        with plan.beyond_the_papers():
            plan.usages(name, "back_face")

    def load_path(
        self,
        values: Values,
        beams: frame.Beams,
        cross_beams: frame.Beams | None,
        temperature: str = "coolant_temperature",
        passages: Passages | None = None,
    ) -> list[Member]:
        """The panel, and the beams under it from the top down."""
        cross = cross_beams.girder(values, temperature, "cross_beams", "beams_spacing") if cross_beams else None
        main = beams.girder(values, temperature, carries=cross)
        core = self.cells(coolant_temperature=temperature).on(cross or main, values, passages)
        return [core, cross, main] if cross else [core, main]

    def draw(self, values: Values, name: str = "structure", title: str = "Load-bearing panel") -> Drawing:
        height, spacing, face, web = (
            values[f"{name}_{size}"] for size in ("height", "web_spacing", "face_thickness", "web_thickness")
        )
        drawing = Drawing(title)
        for y in (0.0, height):
            drawing.box("structure", 0, y - face / 2, 3 * spacing, face)
        for x in (spacing * (i + 0.5) for i in range(3)):
            for lean in (-spacing / 2, spacing / 2) if self.core == "triangular" else (0.0,):
                half = web / 2 * (1 + (lean / height) ** 2) ** 0.5
                drawing.shapes.append(
                    ("structure", [(x - half, 0), (x + half, 0), (x + lean + half, height), (x + lean - half, height)])
                )
        drawing.across("web spacing", spacing / 2, 0, spacing)
        drawing.across("web", 2.5 * spacing - web / 2, 0, web)
        drawing.up("height", 0, 0, height)
        drawing.up("face", 3 * spacing, height - face / 2, face)
        return drawing


def limit_fin_collapse(plan: Plan, name: str, material: Material) -> None:
    clear = {size: plan.name(f"passage_{size}") for size in ("width", "height")}
    frame.limit_collapse(plan, name, material, web_thickness=f"{name}_fin_thickness", **clear)


class HydrogenPanel(FlutteringPanel):
    panel: Panel = table(Panel, "the panel's plan")
    coolant: Coolant = table(Coolant, "the coolant and its flow")
    exchanger: FinExchanger = table(Exchanger, "the heat exchanger under the gas")
    insulation: Insulation | None = table(Insulation, "insulation under a metal shield, in place of a coating", None)
    beams: frame.Beams = table(frame.Beams, "the I-beams across the flow", {})
    manifolds: frame.Manifolds = table(frame.Manifolds, "the manifolds and outlet pipes", {})
    seals: frame.Seals = table(frame.Seals, "the sliding seals", {})
    limits: Limits = table(Limits, "limits to move or lift", {})

    @property
    def is_folded(self) -> bool:
        return self.coolant.routing == "folded"

    @property
    def needs_gas_pressure(self) -> bool:
        return True

    @rule
    def folds_in_plain_fins(self) -> Causes:
        if self.is_folded and self.exchanger.fins != "plain":
            yield "coolant.routing", 'folded streams need exchanger.fins = "plain" to keep them apart'

    @rule
    def one_outer_layer(self) -> Causes:
        if self.insulation is not None and self.coating is not None:
            yield "insulation", "a panel takes [insulation] or [coating], not both"

    def wire_coating(self, plan: Plan, wall: Wall) -> None:
        if self.insulation is None:
            super().wire_coating(plan, wall)
            return
        plan.add(
            f"{WALL}.insulation",
            "shielded_insulation",
            material=self.insulation.material,
            shield=self.insulation.shield_material,
        )
        plan.parts["coating"].append("insulation_mass")
        plan.limit("shield_temperature", "surface_temperature", bound=self.limits.shield_temperature)
        shield = self.insulation.shield_material
        plan.reviews.append(lambda get: shield.note_environment(get("surface_temperature"), bare=True, hydrogen=False))

    def wire_exchanger_limits(self, plan: Plan, wall: Wall, panel: Material) -> None:
        """Thermal limits, containment, and the in-plane stress of the panel that is as hot as this exchanger."""
        self.wire_thermal_limits(plan, wall)
        frame.limit_manifold_drop(plan, self.limits)
        self.exchanger.wire_containment(plan)
        if self.exchanger.fins != "tubes":
            limit_fin_collapse(plan, "exchanger", wall.material)
        profile, charged = self.panel.temperature_profile, self.limits.in_plane_stress
        plan.report("design_wall_temperature")
        frame.wire_in_plane(plan, self.panel, panel, self.components, profile=profile, charged=charged)
        self.manifolds.note_coolant(plan, self.coolant.fluid)
        frame.note_swaps(plan, self.components)
        message = (
            "A folded stream is hottest at its turn, and leaves well below that. "
            "Leave out coolant.outlet_temperature to let the metal's limit set the flow."
        )
        plan.notes.append(lambda: caution(message, self.is_folded and self.coolant.outlet_temperature is not None))

    def wire_fatigue(self, plan: Plan, structure: Material, lag_strain: str | None = None) -> None:
        """`lag_strain` names what a start and a stop add to the face's range of strain."""
        face, lags = self.exchanger.material, lag_strain is not None
        with plan.renaming({"lag_strain": lag_strain} if lag_strain else {}):
            if face.brittle:
                piece = built_in("BrittleFace")
                plan.add("stresses.brittle_face", piece, material=face, structure=structure, lags=lags)
                plan.limit("brittle_face")
            elif not plan.rules.yielding_face or match("fatigue", self.components):
                self._wire_reports_fatigue(plan, structure, lags)
            self.wire_face(plan, bonded=structure, lags=lags)

    def wire_face(self, plan: Plan, rename: Mapping[str, str] = {}, **options: object) -> None:
        face, has_fins = self.exchanger.material, self.exchanger.fins != "tubes"
        if has_fins and face_life.may_yield(plan, face):
            rename = {**rename, "stress_usage": face_life.supersede(plan, self, "containment", "face_bending_usage")}
        face_life.wire(plan, self, "FinFace" if has_fins else "TubeFace", "exchanger", face, rename, **options)

    def _wire_reports_fatigue(self, plan: Plan, structure: Material, lags: bool) -> None:
        face = self.exchanger.material
        if self.limits.fatigue_life and "reduction_in_area" in face.curves:
            plan.add(
                "stresses.fatigue",
                prefix="fatigue_life",
                rename={"cycles": "limits_fatigue_life"},
                material=face,
                structure=structure,
                lags=lags,
            )
            plan.limit("fatigue_life")
        elif self.limits.fatigue_life and self.limits.given("fatigue_life"):
            raise InputError(f"limits.fatigue_life: {face.name} has no reduction_in_area, which fatigue needs.")
        elif self.limits.fatigue_life:
            plan.notes.append(lambda: caution(lacking(face.name, "reduction_in_area", "fatigue is not checked")))

    def summarize(self, result: dict[str, object], model: "Model") -> None:
        start_stop.summarize(self.cycle, result, model.plan)

    def section_over(self, values: Values, back: float, bonded: Material | None = None) -> Section | None:
        """The fins between the hot face and a back face of this thickness. Round tubes have no section."""
        if self.exchanger.fins == "tubes":
            return None
        fin, core = values["fin_wall"], values["exchanger_fin_thickness"]
        sheet, cladding = self.exchanger.material.conductivity, self.exchanger.cladding
        arguments = {
            "pitch": values["exchanger_fin_pitch"],
            "fin_height": values["exchanger_fin_height"],
            "fin_thickness": fin,
            "face_thickness": values["exchanger_face_thickness"],
            "back_thickness": back,
            "fin_conductivity": cladding
            and (lambda t: (core * sheet(t) + (fin - core) * cladding.conductivity(t)) / fin),
        }
        return Section("plate_fin", self.exchanger.material, arguments, bonded=bonded)

    def layers(self, values: Values) -> list[tuple[str, str, float]]:
        if self.insulation:
            return [
                ("insulation", "coating", values["insulation_thickness"]),
                ("shield", "metal", values["insulation_shield_thickness"]),
            ]
        return super().layers(values)
