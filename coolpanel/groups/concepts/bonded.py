"""A heat exchanger brazed to a web-core panel on I-beams (NASA CR-1650, concept 2)."""

from coolpanel.groups import in_service
from coolpanel.groups.concept import Section, Values
from coolpanel.groups.drawing import Drawing
from coolpanel.groups.load_path import Member
from coolpanel.groups.parts import frame, start_stop
from coolpanel.groups.parts.cooled import Wall
from coolpanel.groups.parts.hydrogen import STARTER, HydrogenPanel, Structure
from coolpanel.groups.plan import Plan
from coolpanel.inputs.table import table
from coolpanel.properties.materials import Material

# A core may escape its lag by being deep, or shallow on stout webs or on close thin ones. Any may be the lightest.
_CORES = {
    "stout webs": {"structure_height": 0.22, "structure_web_spacing": 0.35, "structure_web_thickness": 0.5},
    "thin webs": {"structure_web_thickness": 0.0},
}


class Bonded(HydrogenPanel):
    """A heat exchanger brazed to a web-core panel on I-beams."""

    structure: Structure = table(Structure, "the load-bearing panel", {})
    cross_beams: frame.CrossBeams | None = table(
        frame.CrossBeams, "lighter beams between the main ones, for a two-way array", None
    )

    starter = STARTER | {
        "load": {"pressure": "400 kPa", "heat_flux": "1500 kW/m^2", "duration": "5 min"},
        "exchanger": {"material": "Hastelloy X", "fins": "offset"},
    }

    def wire(self, plan: Plan) -> None:
        core, structure = self.structure.cells(), self.structure.material
        wall = self.exchanger.wall(ports=self.manifolds.ports, behind=core)
        self.exchanger.wire_passages(plan)
        self.wire_thermal(plan, wall)
        self.wire_exchanger_limits(plan, wall, structure)
        span = "cross_beams_spacing" if self.cross_beams else "beams_spacing"
        self.structure.wire(plan, span, charged=self.limits.in_plane_stress)
        self.structure.wire_thermal_buckling(plan, span)
        if self.exchanger.fins != "tubes":
            self.structure.wire_back_face(plan)
        self.wire_fatigue(plan, structure, start_stop.wire_core(plan, self, core, self.exchanger, span))
        if start_stop.is_limit(self) and not core.shape.triangular:
            plan.hints.other_structures |= _CORES
        self.wire_flutter(plan, "panel_length")
        beams = [self.beams.material]
        if self.cross_beams:
            self.cross_beams.wire(plan, "cross_beams", span="beams_spacing")
            start_stop.wire_beams(plan, self, self.cross_beams.material, core, "cross_beams", "beams_spacing")
            beams.append(self.cross_beams.material)
        self.beams.wire(plan)
        start_stop.wire_beams(plan, self, self.beams.material, core)
        self.structure.wire_seat(plan, self.beams, self.cross_beams)
        frame.limit_deflection(plan, self.limits, "structure", "beams", *(["cross_beams"] if self.cross_beams else []))
        frame.limit_structure_temperature(plan, self.limits, "structure_temperature", structure, *beams)
        self.manifolds.wire(plan, has_slot=self.film is not None)
        self.seals.wire(plan)
        self.wire_mass(plan)

    def backing(self, wall: Wall) -> tuple[Material, str, str]:
        return self.structure.material, "coolant_temperature", "coolant_temperature"

    def draw(self, values: Values) -> list[Drawing]:
        exchanger = self.exchanger.draw(values, self.layers(values), values["structure_face_thickness"])
        cross_beams = [self.cross_beams.draw(values, "cross_beams")] if self.cross_beams else []
        return [exchanger, self.structure.draw(values), *cross_beams, self.beams.draw(values)]

    def load_path(self, values: Values) -> list[Member]:
        passages = in_service.brazed(values, self.exchanger.material, self.exchanger.fins)
        return self.structure.load_path(values, self.beams, self.cross_beams, passages=passages)

    def section(self, values: Values) -> Section | None:
        return self.section_over(values, values["structure_face_thickness"], self.structure.material)
