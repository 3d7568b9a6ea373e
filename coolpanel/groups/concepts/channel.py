"""Coated channels cooled by kerosene or any other fluid (Siva Karthik et al., after Valdevit et al. 2008)."""

from typing import TYPE_CHECKING

from coolpanel.groups import in_service
from coolpanel.groups.concept import Section, Values
from coolpanel.groups.drawing import Drawing
from coolpanel.groups.load_path import Member
from coolpanel.groups.parts import face_life, frame, start_stop
from coolpanel.groups.parts.cells import CellPanel
from coolpanel.groups.parts.cooled import Wall
from coolpanel.groups.parts.flutter import FlutteringPanel
from coolpanel.groups.plan import Plan
from coolpanel.inputs import keys
from coolpanel.inputs.keys import Size
from coolpanel.inputs.sections import substances
from coolpanel.inputs.sections.schema import Causes
from coolpanel.inputs.table import Table, rule, table
from coolpanel.properties.buckling import Shape
from coolpanel.properties.materials import Material

if TYPE_CHECKING:
    from coolpanel.groups.assembly.model import Model

_CHANNELS_AS_CELLS = {"web_spacing": "passage_pitch", "coolant_temperature": "channels_web_temperature"}


class Channels(Table):
    material: Material = substances.material("the liner's metal", substances.WALL)
    shape: str = keys.named("straight webs, or tapered ones", "rectangular", "trapezoidal")
    width: Size = keys.size("a channel's width at the hot face", "1 mm", "2 mm", "5 mm", graded=True)
    height: Size = keys.size("its height", "1 mm", "4 mm", "10 mm", graded=True)
    face_thickness: Size = keys.size("the thickness of each face", "0.4 mm", "1 mm", "4 mm", graded=True)
    web_thickness: Size = keys.size("a web's thickness at the hot face", "0.4 mm", "1 mm", "3 mm", graded=True)
    web_tip_thickness: Size = keys.size("a web's thickness at the cold face", "0.4 mm", "0.75 mm", "3 mm", graded=True)
    roughness: float = keys.quantity("m", "the sand-grain roughness of the passages", "0 m", least=0.0, most=1e-3)

    def idle(self) -> dict[str, str]:
        return {"web_tip_thickness": "the shape is rectangular"} if self.shape == "rectangular" else {}

    @rule
    def is_open(self) -> Causes:
        if self.shape == "trapezoidal" and self.web_tip_thickness.lower >= self.width.upper + self.web_thickness.upper:
            yield "web_tip_thickness", "the webs are thicker than their pitch, so they close the channel"


class Channel(FlutteringPanel):
    """A liner with machined channels, for kerosene or any other coolant."""

    channels: Channels = table(Channels, "the liner")
    beams: frame.Beams | None = table(
        frame.Beams, "I-beams across the flow; without them the liner lies on a bed", None
    )
    manifolds: frame.Manifolds | None = table(frame.Manifolds, "manifolds and outlet pipes", None)
    seals: frame.Seals | None = table(frame.Seals, "sliding seals", None)
    limits: frame.FramedLimits = table(frame.FramedLimits, "limits to move or lift", {})

    starter = {
        "panel": {"length": "0.5 m", "width": "0.5 m"},
        "load": {"heat_transfer_coefficient": "450 W/m^2/K", "recovery_temperature": "2600 K", "duration": "30 s"},
        "coolant": {"fluid": "JP-7", "inlet_temperature": "300 K", "outlet_pressure": "3 MPa"},
        "channels": {"material": "Inconel X-750"},
        "coating": {"material": "YSZ"},
    }

    @property
    def needs_gas_pressure(self) -> bool:
        return self.beams is not None or self.seals is not None

    @property
    def _cells(self) -> CellPanel:
        shape = Shape(tapered=self.channels.shape == "trapezoidal", clear_height=True)
        return CellPanel("channels", self.channels.material, shape, _CHANNELS_AS_CELLS)

    def wire(self, plan: Plan) -> None:
        metal, tapered = self.channels.material, self.channels.shape == "trapezoidal"
        ports = self.manifolds.ports if self.manifolds else 0
        wall = Wall(
            metal,
            "channel_conduction",
            "channels",
            options={"tapered": tapered},
            ports=ports,
            roughness=self.channels.roughness,
        )
        plan.add("passages", "channel_passages", "channels", material=metal, tapered=tapered)
        plan.parts["exchanger"].append("exchanger_mass")
        # Narrow channels: a few small ones, with turbulent flow, or many beneath a thick coating, shallow or deep.
        many = {"channels_width": 0.0, "channels_web_thickness": 0.0, "coating_thickness": 1.0}
        plan.hints.valleys += [
            {"channels_width": 0, "channels_height": 0, "channels_web_thickness": 1},
            many | {"channels_height": 0},
            many | {"channels_height": 1},
        ]
        if tapered:
            plan.usages("channels", "fit")
        self.wire_thermal(plan, wall)
        self.wire_thermal_limits(plan, wall)
        plan.add(
            "stresses.section",
            "channel_stress",
            "channels",
            {"span": "beams_spacing", "gas_pressure": "local_gas_pressure"},
            material=metal,
            on_beams=bool(self.beams),
        )
        plan.usages("channels", "stress")
        plan.report(peak_stress="channels_stress")
        rename = {"span": "beams_spacing", "gas_pressure": "local_gas_pressure"}
        if face_life.may_yield(plan, metal):
            rename["stress_usage"] = face_life.supersede(plan, self, "section", "stress_usage")
        face_life.wire(plan, self, "LinerFace", "channels", metal, rename, on_beams=bool(self.beams), tapered=tapered)
        with plan.renaming({"coolant_temperature": "channels_tip_temperature"}):
            if self.beams:
                self.beams.wire(plan)
                start_stop.wire_beams(plan, self, self.beams.material)
                frame.limit_structure_temperature(plan, self.limits, "beams_temperature", self.beams.material)
            self.wire_manifolds(plan)
            if self.seals:
                self.seals.wire(plan)
        with plan.renaming({"coolant_temperature": "channels_web_temperature"}):
            # As charged, it warns of no key that a liner lacks. Beams or seals show that it is a panel with edges.
            frame.wire_in_plane(
                plan, self.panel, metal, self.components, charged=True, with_ends=self.needs_gas_pressure
            )
        frame.limit_collapse(plan, "channels", metal, web_thickness="channels_tip")
        if self.beams:
            self._cells.wire(plan, "beams", self.beams.material, "beams_spacing", "buckling")
            self.wire_flutter(plan, "panel_length", bending_stiffness="channels_mean_stiffness")
            frame.limit_deflection(plan, self.limits, "channels", "beams")
            frame.note_swaps(plan, self.components)
        else:
            frame.wire_bed(plan, "Add [beams] to size a structure for it.")
        self.wire_mass(plan)

    def wire_manifolds(self, plan: Plan) -> None:
        if self.manifolds:
            self.manifolds.wire(plan, has_slot=self.film is not None)
            self.manifolds.note_coolant(plan, self.coolant.fluid)
            frame.limit_manifold_drop(plan, self.limits)

    def summarize(self, result: dict[str, object], model: "Model") -> None:
        start_stop.summarize(self.cycle, result, model.plan)

    def _sizes(self, values: Values) -> dict[str, float]:
        sizes = {name: values[f"channels_{name}"] for name in ("width", "height", "face_thickness", "web_thickness")}
        return sizes | {"web_tip_thickness": values["channels_tip"]}

    def backing(self, wall: Wall) -> tuple[Material, str, str]:
        return wall.material, "channels_hot_face_temperature", "channels_cold_face_temperature"

    def draw(self, values: Values) -> list[Drawing]:
        width, height, face, web, tip = self._sizes(values).values()
        pitch, drawing = width + web, Drawing("Channels")
        drawing.box("metal", 0, -face, 3 * pitch, height + 2 * face)
        for x in (0.0, pitch, 2 * pitch):
            corners = [
                (x + tip / 2, 0.0),
                (x + pitch - tip / 2, 0.0),
                (x + pitch - web / 2, height),
                (x + web / 2, height),
            ]
            drawing.shapes.append(("coolant", corners))
        drawing.across("width", web / 2, height, width)
        drawing.across("web", 2 * pitch - web / 2, height, web)
        if self.channels.shape == "trapezoidal":
            drawing.across("web tip", 2 * pitch - tip / 2, 0, tip)
        drawing.up("height", 3 * pitch, 0, height)
        drawing.up("face", 0, -face, face)
        drawing.cover(3 * pitch, height + face, self.layers(values))
        return [drawing, *([self.beams.draw(values)] if self.beams else [])]

    def load_path(self, values: Values) -> list[Member]:
        if not self.beams:
            return []
        beam = self.beams.girder(values, "channels_tip_temperature")
        return [self._cells.on(beam, values, in_service.channels(values, self.channels.material)), beam]

    def section(self, values: Values) -> Section:
        stress = "channels_section_stress", "channels_stress_usage"
        return Section("channel", self.channels.material, self._sizes(values), stress=stress)
