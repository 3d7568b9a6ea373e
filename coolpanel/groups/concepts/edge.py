"""A cooled leading edge: a half round whose channels run along its span."""

import math
from collections.abc import Callable, Mapping
from typing import Any, ClassVar, Self, cast

import numpy as np
from pydantic import model_validator

from coolpanel.catalogue import built_in
from coolpanel.components.names import usage_of
from coolpanel.groups.concept import Concept, Section, Values
from coolpanel.groups.concepts.channel import Channels
from coolpanel.groups.drawing import Drawing, Graph
from coolpanel.groups.nose import AROUND, Nose
from coolpanel.groups.parts import abreast, face_life, frame, hot_side, stagnation_line
from coolpanel.groups.parts.circuit import WALL, Wall
from coolpanel.groups.parts.cooled import CooledPanel
from coolpanel.groups.parts.stagnation_line import NoseLoad, NoseSource, StagnationLine
from coolpanel.groups.plan import Plan, Scale
from coolpanel.inputs import keys
from coolpanel.inputs.keys import Graded, Size
from coolpanel.inputs.sections import schema
from coolpanel.inputs.sections.mission import mission as mission_of
from coolpanel.inputs.sections.schema import Causes
from coolpanel.inputs.table import BAD, Table, rule, table
from coolpanel.numerics.abreast import ANGLES, DEEPEST, FEWEST, SECTORS, Abreast
from coolpanel.numerics.stations import Stations
from coolpanel.properties import stagnation
from coolpanel.properties.materials import Material

MOST_SWEEP = 80.0  # deg
_OF_THE_NOSE = ("edge_radius", "edge_sweep", "edge_heating_factor", "edge_shock_factor", "outer_radius", "roof_pitch")


class Span(schema.MarchedPanel):
    length: float = keys.quantity("m", "the span: the length of the edge itself, which the coolant runs along")
    stations: int = keys.whole("stations along the coolant's path", 15, 5, schema.MAX_STATIONS // SECTORS)
    width: ClassVar[Any] = property(lambda self: self._arc)  # type: ignore[misc]

    _arc: float = 0.0


class Shape(Table):
    radius: float = keys.quantity("m", "the nose's radius, beneath any coating")
    sweep: float = keys.quantity("rad", "the angle by which the edge leans back from the flow", "0 deg", least=0.0)
    heating_factor: float = keys.quantity(
        "", "a factor on Fay and Riddell's law; the default is fitted to Wieting's cylinder", 1.3, most=100.0
    )
    shock_factor: float = keys.quantity(
        "", "a factor on all the heating, for a shock that strikes the edge", 1.0, least=1.0, most=100.0
    )

    @rule
    def faces_the_flow(self) -> Causes:
        if self.sweep > math.radians(MOST_SWEEP + 1e-9):
            yield "sweep", f"{math.degrees(self.sweep):.4g} deg is more than the limit of {MOST_SWEEP:g} deg"


class NoseChannels(Channels):
    """Nothing that sets the pitch may be graded, since the nose is as wide all along."""

    width: Size = keys.size("a channel's width at the hot face", "0.5 mm", "1 mm", "5 mm")
    height: Size = keys.size("its height", "0.5 mm", "1 mm", "10 mm", graded=True)
    face_thickness: Size = keys.size("the thickness of each face", "0.4 mm", "0.5 mm", "4 mm")
    web_thickness: Size = keys.size("a web's thickness at the hot face", "0.4 mm", "0.5 mm", "3 mm")
    web_tip_thickness: Size = keys.size("a web's thickness at the cold face", "0.4 mm", "0.4 mm", "3 mm", graded=True)


class Edge(CooledPanel):
    """A cowl's lip or a strut's nose, with channels along its span."""

    panel: Span = table(Span, "the edge's span")
    edge: Shape = table(Shape, "the nose, and its heating")
    load: NoseLoad = table(NoseLoad, "the flight condition")
    mission: dict[str, schema.Condition] | None = mission_of(NoseLoad)
    channels: NoseChannels = table(NoseChannels, "the passages, which lie side by side round the nose")
    film: ClassVar[None] = None  # type: ignore[misc]

    along = "along the span"
    starter = {
        "panel": {"length": "0.3 m"},
        "edge": {"radius": "6 mm"},
        "load": {"freestream": {"mach": 8, "altitude": "30 km"}, "duration": "5 min"},
        "coolant": {"fluid": "parahydrogen", "inlet_temperature": "60 K", "outlet_pressure": "3 MPa"},
        "channels": {"material": "GRCop-84"},
    }

    @model_validator(mode="after")
    def _unroll_the_nose(self) -> Self:
        if self.panel is not BAD and self.edge is not BAD and self.edge.radius is not BAD:
            self.panel._arc = math.pi * self.edge.radius
        return self

    @property
    def source(self) -> NoseSource:
        return cast(NoseSource, self._ports[0]) if self._ports else StagnationLine(self)

    @rule
    def channels_fit_the_nose(self) -> Causes:
        depth = 2 * self.channels.face_thickness.lower + self.channels.height.lower
        if depth > DEEPEST * self.edge.radius:
            yield (
                "edge.radius",
                f"the two faces and the channels are at least {1e3 * depth:.3g} mm deep, and need a radius of "
                f"{1e3 * depth / DEEPEST:.3g} mm. Raise it, or lower channels.face_thickness and channels.height",
            )

    def stations(self, graded: Mapping[str, Graded] = {}) -> Stations:
        return Abreast.of(super().stations(graded))

    def rough_flux(self, leg: Any, wall_temperature: float) -> float:
        edge, share = self.edge, stagnation_line.MEAN_FLUX * self.edge.shock_factor
        if not leg.freestream:
            return share * super().rough_flux(leg, wall_temperature)
        flux = stagnation_line.rough_flux(leg.freestream.stream, edge.radius, edge.sweep, wall_temperature)
        return share * edge.heating_factor * leg.freestream.heat_transfer_factor * max(flux, 1.0)

    def _narrow_ranges(self, plan: Plan) -> None:
        """A size that the case leaves out is searched only as far as it could fit in the nose."""
        sizes, depth = self.channels, DEEPEST * self.edge.radius
        pitch = math.pi * (self.edge.radius - sizes.face_thickness.lower) / FEWEST
        for key, room in {
            "face_thickness": (depth - sizes.height.lower) / 2,
            "height": depth - 2 * sizes.face_thickness.lower,
            "width": pitch - sizes.web_thickness.lower,
            "web_thickness": pitch - sizes.width.lower,
        }.items():
            size, most = getattr(sizes, key), 1.05 * room  # so that a limit binds, and not this bound
            if not sizes.given(key) and size.lower < most < size.upper:
                narrowed = Size(size.lower, most, min(size.start, math.sqrt(size.lower * most)))
                plan.sizes[f"channels_{key}"] = Scale({f"channels.{key}": narrowed}, "m")

    def wire(self, plan: Plan) -> None:
        metal, tapered = self.channels.material, self.channels.shape == "trapezoidal"
        wall = Wall(
            metal,
            built_in("NoseConduction"),
            "channels",
            options={"spreads": not plan.timeline},
            roughness=self.channels.roughness,
        )
        self._narrow_ranges(plan)
        with plan.renaming({name: name for name in (*_OF_THE_NOSE, "clock_is_wet")}):
            plan.add("passages", built_in("NosePassages"), "channels", material=metal, tapered=tapered)
            if self.coating:
                plan.add("coated_radius", built_in("CoatedRadius"), "coating")
            else:
                plan.aliases["outer_radius"] = "edge_radius"
            plan.parts["exchanger"].append("exchanger_mass")
            plan.usages("channels", "fit", "depth")
            if self.channels.width.is_free or self.channels.web_thickness.is_free:
                plan.usages("channels", "count")
            plan.proportions("channels_fit", "channels_depth", "channels_count")
            self.wire_thermal(plan, wall)
            abreast.change(plan, "coating", "NoseCoating")
            self.wire_thermal_limits(plan, wall)
            abreast.change(plan, "thermal_summary", "NoseSummary", abreast.OWN_FLOW)
            plan.report("stagnation_heat_flux", passage_count="channels_passage_count")
            self._wire_stresses(plan, metal)
        self.wire_mass(plan)

    def wire_gas_side(self, plan: Plan, wall: Wall) -> None:
        options = self.source.heating | {"radiates": hot_side.add_radiation(plan, list(self.legs.values()))}
        plan.add(f"{WALL}.gas_side", built_in("NoseGasSide"), "gas_side", {}, **options)
        if options["streamed"] and not self.edge.given("heating_factor"):
            plan.notes.append(stagnation.WIETING.cite)

    def wire_circuit(self, plan: Plan, wall: Wall, group: str, flow: np.ndarray, own: str = "") -> None:
        super().wire_circuit(plan, wall, group, flow, own)
        abreast.share_headers(plan, cracks=self.supply.cracking is not None)

    def _wire_stresses(self, plan: Plan, metal: Material) -> None:
        rename = {"passage_pitch": "roof_pitch", "gas_pressure": "local_gas_pressure"}
        plan.add("stresses.restraint", built_in("NoseRestraint"), "channels", rename, material=metal)
        plan.add("stresses.section", "channel_stress", "channels", rename, material=metal, on_a_nose=True)
        plan.add("stresses.shell", built_in("NoseShell"), "channels", rename, material=metal)
        plan.usages("channels", "stress", "shell_stress", "shell_buckling")
        plan.report(peak_stress="channels_stress")
        frame.limit_collapse(plan, "channels", metal, web_thickness="channels_tip", passage_pitch="roof_pitch")
        if face_life.may_yield(plan, metal):
            rename["stress_usage"] = face_life.supersede(plan, self, "section", "stress_usage")
        tapered = self.channels.shape == "trapezoidal"
        face_life.wire(plan, self, "LinerFace", "channels", metal, rename, tapered=tapered, on_a_nose=True)

    def backing(self, wall: Wall) -> tuple[Material, str, str]:
        return wall.material, "channels_hot_face_temperature", "channels_cold_face_temperature"

    def profile(self, get: Callable[[str], np.ndarray], plan: Plan) -> dict[str, np.ndarray]:
        """Along the stagnation line."""
        run = plan.stations.counts["span"]
        line = Plan(plan.legs, Stations(plan.stations.place[:run]), lanes=plan.lanes)
        return super().profile(lambda name: get(name)[:run], line)

    def panels(self, values: Values) -> dict[str, tuple[Concept, dict[str, Any]]]:
        """Its views show the stagnation line, with each usage at its worst round the nose."""
        shape = np.shape(values["distance"])
        around = {name: x.reshape(SECTORS, -1) for name, x in values.items() if np.shape(x) == shape}
        line = {name: x.max(axis=0) if name.endswith(usage_of("")) else x[0] for name, x in around.items()}
        return {"": (self, {**values, **line, **{AROUND + name: x.ravel() for name, x in around.items()}})}

    def graphs(self, values: Values) -> list[Graph]:
        """Round the nose, where along the span its metal is hottest."""

        def around(name: str) -> np.ndarray:
            return values.get(AROUND + name, values[name]).reshape(SECTORS, -1)

        arc, station = values["edge_radius"] * ANGLES, around("metal_temperature")[0].argmax()
        surface = around("mean_surface_temperature" if self.coating else "mean_metal_temperature")
        gas = around("heating_source") - around("heating_coefficient") * surface
        graphs = {
            ("temperature: round the nose", "K"): {x: around(f"{x}_temperature") for x in ("metal", "coolant")},
            ("heat flux: round the nose", "W/m**2"): {"from the gas": gas, "into the coolant": around("heat_flux")},
            ("coolant flow: round the nose", "kg/s/m**2"): {"": around("passage_flow")},
        }
        return [
            Graph(*named, "from the stagnation line", {k: (arc, x[:, station]) for k, x in lines.items()})
            for named, lines in graphs.items()
        ]

    def draw(self, values: Values) -> list[Drawing]:
        return [Nose.of(values).drawing()]

    def section(self, values: Values) -> Section:
        stress = "channels_section_stress", "channels_stress_usage"
        return Section("nose", self.channels.material, Nose.of(values).sizes, stress=stress)
