"""One sandwich that carries both the coolant and the load (NASA CR-1650, concept 1)."""

from coolpanel.errors import match
from coolpanel.groups import in_service
from coolpanel.groups.concept import Section, Values
from coolpanel.groups.drawing import Drawing
from coolpanel.groups.load_path import Member
from coolpanel.groups.parts import face_life, frame, start_stop
from coolpanel.groups.parts.cells import CellPanel
from coolpanel.groups.parts.exchanger import FinExchanger
from coolpanel.groups.parts.hydrogen import STARTER, WEB_CORE_LIMITS, HydrogenPanel, Limits
from coolpanel.groups.plan import Plan
from coolpanel.inputs import keys
from coolpanel.inputs.table import table
from coolpanel.properties.buckling import Shape

_FINS_AS_CELLS = {
    "height": "exchanger_fin_height",
    "web_spacing": "exchanger_fin_pitch",
    "face_thickness": "exchanger_face_thickness",
    "web_thickness": "exchanger_fin_thickness",
    "coolant_temperature": "wetted_temperature",
}


class SandwichLimits(Limits):
    first_yield: bool = keys.flag("forbid any yielding under pressure plus thermal stress, not only repeated yielding")


class Integral(HydrogenPanel):
    """One sandwich on I-beams that carries both the coolant and the load."""

    exchanger: FinExchanger = table(FinExchanger, "the sandwich")
    limits: SandwichLimits = table(SandwichLimits, "limits to move or lift", {})

    starter = STARTER | {
        "load": {"pressure": "50 kPa", "heat_flux": "150 kW/m^2", "duration": "10 min"},
        "exchanger": {"material": "Waspaloy", "fins": "plain"},
    }

    @property
    def _cells(self) -> CellPanel:
        strip = self.exchanger.offset_length if self.exchanger.fins == "offset" else None
        shape = Shape(offset_length=strip, clear_height=True)
        return CellPanel("sandwich", self.exchanger.material, shape, _FINS_AS_CELLS)

    def wire(self, plan: Plan) -> None:
        wall = self.exchanger.wall(ports=self.manifolds.ports)
        self.exchanger.wire_passages(plan, faces=2)
        # The deepest core, which spans furthest but slows the flow, with close fins or with open ones.
        deep = {"exchanger_fin_height": 1.0, "exchanger_fin_thickness": 0.0}
        plan.hints.valleys += [deep | {"exchanger_fin_pitch": pitch} for pitch in (0.1, 0.6)]
        self.wire_thermal(plan, wall)
        self.wire_exchanger_limits(plan, wall, wall.material)
        offset, charged = self.exchanger.fins == "offset", self.limits.in_plane_stress
        is_elastic = charged or self.limits.first_yield or match("sandwich", self.components)
        may_cycle = face_life.may_yield(plan, wall.material) and not is_elastic
        plan.add(
            "stresses.sandwich",
            rename={"span": "beams_spacing", "gas_pressure": "local_gas_pressure"},
            material=wall.material,
            offset=offset,
            charged=charged,
            elastic=self.limits.first_yield,
            may_cycle=may_cycle,
        )
        plan.usages("sandwich", *WEB_CORE_LIMITS)
        rename = {"axial_stress": "sandwich_axial_stress"}
        if may_cycle:
            rename["loaded_usage"] = face_life.supersede(plan, self, "sandwich", "bending_usage")
        self.wire_face(plan, rename, loaded=not match("sandwich", self.components))
        self.wire_flutter(plan, "panel_length")
        self.beams.wire(plan)
        start_stop.wire_beams(plan, self, self.beams.material)
        self._cells.wire(plan, "beams", self.beams.material, "beams_spacing", *(["strip_bending"] if offset else []))
        frame.limit_deflection(plan, self.limits, "sandwich", "beams")
        frame.limit_structure_temperature(plan, self.limits, "beams_temperature", self.beams.material)
        self.manifolds.wire(plan, has_slot=self.film is not None)
        self.seals.wire(plan)
        self.wire_mass(plan)

    def draw(self, values: Values) -> list[Drawing]:
        sandwich = self.exchanger.draw(values, self.layers(values), values["exchanger_face_thickness"])
        return [sandwich, self.beams.draw(values)]

    def load_path(self, values: Values) -> list[Member]:
        beam = self.beams.girder(values)
        passages = in_service.fins(values, self.exchanger.material, is_brazed=False)
        return [self._cells.on(beam, values, passages), beam]

    def section(self, values: Values) -> Section | None:
        return self.section_over(values, values["exchanger_face_thickness"])
