"""A cooled shingle on spacers, over a cold structure with its own exchanger (NASA CR-1650, concept 3)."""

import numpy as np

from coolpanel.catalogue import built_in
from coolpanel.groups import in_service
from coolpanel.groups.concept import Section, Values
from coolpanel.groups.drawing import Drawing
from coolpanel.groups.load_path import Girder, Member
from coolpanel.groups.parts import frame, start_stop
from coolpanel.groups.parts.cooled import WALL, Wall
from coolpanel.groups.parts.exchanger import FinExchanger
from coolpanel.groups.parts.hydrogen import STARTER, HydrogenPanel, Structure, limit_fin_collapse
from coolpanel.groups.plan import Plan
from coolpanel.inputs import keys
from coolpanel.inputs.keys import Size
from coolpanel.inputs.sections import schema, substances
from coolpanel.inputs.table import Table, table
from coolpanel.properties.materials import Material
from coolpanel.properties.sections import SPACER

_INCH = 0.0254

# Everything that the second exchanger has of its own.
_COLD = {
    name: f"cold_{name}"
    for name in """
        exchanger_fin_pitch exchanger_fin_height exchanger_fin_thickness exchanger_face_thickness exchanger_mass
        exchanger_cladding_thickness fin_wall passage_width passage_height passage_pitch passage_area
        hydraulic_diameter poiseuille_number laminar_nusselt heating_source heating_coefficient coating_resistance
        heat_flux wall_conductance metal_temperature mean_metal_temperature face_temperature wetted_temperature
        mean_wetted_temperature
        face_conductivity fin_conductivity mass_flux total_enthalpy state_enthalpy kinetic_energy pressure_squared
        coolant_pressure coolant_temperature coolant_density coolant_specific_heat coolant_viscosity
        coolant_conductivity coolant_sound_speed coolant_coefficient pressure_gradient outlet_temperature
        outlet_enthalpy outlet_specific_heat exit_pressure inlet_manifold_drop outlet_manifold_drop
        heat_to_coolant coolant_flow manifolds_inlet_height manifolds_outlet_height bending_strain bending_stiffness
    """.split()
} | {"outlet_pressure": "series_pressure"}


class Mounting(Table):
    support_material: Material = substances.material(
        "the material of the support panel and spacers", (*substances.STRUCTURAL, "expansion"), "Inconel 718"
    )
    pressure: float = keys.quantity("Pa", "the pressure difference across the unsealed shingle", "2000 lbf/ft^2")
    heat_leak: float = keys.quantity("", "the share of the heat that reaches the cold structure", 0.1, most=0.9)
    spacing: Size = keys.size("the distance between spacers, which hold the shingle flat", "6 in", "6 in", "6 in")
    height: Size = keys.size("the distance between the support panel's faces", "0.075 in", "0.1 in", "1 in")
    web_spacing: Size = keys.size("the distance between its webs", "0.05 in", "0.25 in", "1 in")
    face_thickness: Size = keys.size("the thickness of each of its faces", "0.010 in", "0.010 in", "0.05 in")
    web_thickness: Size = keys.size("the thickness of its webs", "0.003 in", "0.003 in", "0.03 in")

    @property
    def panel(self) -> Structure:
        return Structure.model_construct(material=self.support_material, core="rectangular")


class ColdExchanger(FinExchanger):
    material: Material = substances.material("its material", substances.WALL, "Al 6061-T6")
    fins: str = keys.named("the kind of fin", "plain")
    fin_thickness: Size = keys.size("the thickness of the folded sheet", "0.004 in", "0.004 in", "0.010 in")
    face_thickness: Size = keys.size("the thickness of its face", "0.016 in", "0.016 in", "0.04 in")
    braze: float = keys.quantity("kg/m**2", "the braze alloy's mass per panel area", "0.03 lb/ft^2", least=0.0)


class ColdStructure(Structure):
    material: Material = substances.material("the panel's material", substances.STRUCTURAL, "Al 6061-T6")
    height: Size = keys.size("the distance between its faces", "0.075 in", "1.1 in", "3 in")
    web_spacing: Size = keys.size("the distance between webs along a face", "0.05 in", "0.6 in", "3 in")
    face_thickness: Size = keys.size("the thickness of each face", "0.016 in", "0.025 in", "0.15 in")
    web_thickness: Size = keys.size("the thickness of a web", "0.004 in", "0.025 in", "0.1 in")


class ColdManifolds(frame.Manifolds):
    material: Material = substances.material("the manifolds' material", substances.STRUCTURAL, "Al 6061-T6")
    pipe_material: Material = substances.material("the pipes' material", substances.STRUCTURAL, "Al 6061-T6")
    inlet_fin_thickness: Size = keys.size("its fins' thickness", "0.004 in", "0.008 in", "0.04 in", most=2e-3)
    inlet_face_thickness: Size = keys.size("its faces' thickness", "0.016 in", "0.016 in", "0.08 in")
    outlet_fin_thickness: Size = keys.size("its fins' thickness", "0.004 in", "0.008 in", "0.04 in", most=2e-3)
    outlet_face_thickness: Size = keys.size("its faces' thickness", "0.016 in", "0.016 in", "0.08 in")


class Shingle(HydrogenPanel):
    """An unsealed cooled shingle on spacers, over a cold structure that carries the load."""

    coolant: schema.Coolant = table(schema.Coolant, "the coolant, which passes through the cold structure first")  # type: ignore[assignment]
    shingle: Mounting = table(Mounting, "the shingle's support panel and spacers", {})
    cold_exchanger: ColdExchanger = table(ColdExchanger, "the cold structure's own exchanger", {})
    structure: ColdStructure = table(ColdStructure, "the cold load-bearing panel", {})
    cross_beams: frame.CrossBeams | None = table(
        frame.CrossBeams, "lighter beams between the main ones, for a two-way array", None
    )
    cold_manifolds: ColdManifolds = table(ColdManifolds, "the cold exchanger's manifolds and pipes", {})

    starter = STARTER | {
        "load": {"pressure": "1200 kPa", "heat_flux": "2500 kW/m^2", "duration": "2 min"},
        "exchanger": {"material": "Hastelloy X", "fins": "offset"},
        "beams": {"material": "Ti-5Al-2.5Sn"},
        "seals": {"material": "Al 6061-T6"},
    }

    @property
    def is_folded(self) -> bool:
        return False

    def wire(self, plan: Plan) -> None:
        mounting, support = self.shingle, self.shingle.support_material
        behind = mounting.panel.cells("shingle")
        hot = self.exchanger.wall(ports=self.manifolds.ports, leak=mounting.heat_leak, behind=behind)
        cold = self.cold_exchanger.wall(ports=self.cold_manifolds.ports, behind=self.structure.cells())
        self.exchanger.wire_passages(plan)
        with plan.renaming(_COLD):
            self.cold_exchanger.wire_passages(plan, own="cold_")
        self.wire_thermal(plan, hot)
        plan.add(f"{WALL}.heat_leak", rename={"flux": "cold_heating_source"}, leak=mounting.heat_leak)
        plan.aliases["cold_coolant_flow"] = "coolant_flow"  # but a hot strip takes its own share in each exchanger
        plan.constants |= {"cold_heating_coefficient": 0.0, "cold_coating_resistance": 0.0}
        with plan.renaming(_COLD):
            self.wire_circuit(plan, cold, WALL, np.asarray(plan.solver.guesses["coolant_flow"]), own="cold_")
        plan.solver.guesses["inlet_enthalpy"] = plan.solver.guesses["total_enthalpy"]

        self.wire_exchanger_limits(plan, hot, support)
        with plan.renaming({"gas_pressure": "shingle_pressure"}):
            mounting.panel.wire(
                plan, "shingle_spacing", "shingle", charged=self.limits.in_plane_stress, restrains_face=hot.material
            )
            mounting.panel.wire_thermal_buckling(plan, "shingle_spacing", "shingle")
            supply = self.coolant.inlet_temperature
            lag_strain = start_stop.wire_core(plan, self, behind, self.exchanger, "shingle_spacing", upstream=supply)
            self._wire_spacers(plan)
        if self.exchanger.fins != "tubes":
            mounting.panel.wire_back_face(plan, "shingle")
        self.wire_fatigue(plan, support, lag_strain)
        self.wire_flutter(plan, "shingle_spacing")
        with plan.renaming(_COLD):
            self.cold_exchanger.wire_containment(plan, own="cold_")
            limit_fin_collapse(plan, "cold_exchanger", cold.material)
            self.structure.wire_back_face(plan)
            span = "cross_beams_spacing" if self.cross_beams else "beams_spacing"
            self.structure.wire(plan, span)
            start_stop.wire_core(plan, self, self.structure.cells(), self.cold_exchanger, span, in_plane=False)
        plan.add("spacers", rename={"span": "shingle_spacing"}, material=support, cold_material=self.structure.material)
        plan.parts["structure"].append("spacers_mass")
        plan.parts["clips"].append("spacers_clip_mass")
        self._wire_frame(plan)
        self.wire_mass(plan)

    def _wire_spacers(self, plan: Plan) -> None:
        support, piece = self.shingle.support_material, built_in("SpacerWeb")
        plan.constants |= {f"spacers_{size}": value for size, value in SPACER.items()}
        self.shingle.panel.cells("shingle").wire(plan, "spacers", support, "shingle_spacing", "face_collapse")
        plan.add("spacers_web", piece, "spacers", {"span": "shingle_spacing"}, material=support)
        with plan.beyond_the_papers():
            plan.usages("spacers", "web_buckling")
        frame.limit_fits(
            plan,
            "spacers",
            spacing=("shingle_spacing", "panel_length", 1.0),
            flange=("spacers_flange_width", "shingle_spacing", frame.THICKEST),
        )

    def _wire_frame(self, plan: Plan) -> None:
        """The unsealed shingle has shorter manifolds. The cold structure moves less, so its seals are narrower."""
        structure, core = self.structure.material, self.structure.cells()
        with plan.renaming(_COLD):
            if self.cross_beams:
                self.cross_beams.wire(plan, "cross_beams", span="beams_spacing", clips=structure)
                start_stop.wire_beams(plan, self, self.cross_beams.material, core, "cross_beams", "beams_spacing")
            self.beams.wire(plan, clips=structure)
            start_stop.wire_beams(plan, self, self.beams.material, core)
            self.structure.wire_seat(plan, self.beams, self.cross_beams)
            self.cold_manifolds.wire(plan, "cold_manifolds")
            self.cold_manifolds.note_coolant(plan, self.coolant.fluid)
            self.seals.wire(plan, width=1.0 * _INCH, loaded_width=0.8 * _INCH)
        with plan.renaming({"inlet_temperature": "cold_outlet_temperature"}):
            self.manifolds.wire(plan, has_slot=self.film is not None, margin=0.5 * _INCH)
        beams = ["beams", "cross_beams"] if self.cross_beams else ["beams"]
        frame.limit_deflection(plan, self.limits, "shingle", "structure", *beams)
        if not plan.rules.warm_beams:  # these take the beams to be as cold as the coolant
            with plan.beyond_the_papers():
                for name in beams:
                    plan.usages(name, "warm_bending")
        frame.limit_structure_temperature(plan, self.limits, "shingle_temperature", self.shingle.support_material)
        cold = [structure, self.cold_exchanger.material, self.beams.material]
        cold += [self.cross_beams.material] if self.cross_beams and plan.rules.later_limits else []
        frame.limit_to_coolest(plan, "cold_structure_temperature", "cold_metal_temperature", *cold)
        plan.limit(
            "cold_manifold_pressure_drop",
            "cold_inlet_manifold_drop",
            "cold_outlet_manifold_drop",
            bound=self.limits.manifold_pressure_drop,
        )
        plan.mark("cold_manifold_pressure_drop", is_supply=True)

    def backing(self, wall: Wall) -> tuple[Material, str, str]:
        return self.shingle.support_material, "coolant_temperature", "coolant_temperature"

    def draw(self, values: Values) -> list[Drawing]:
        return [
            self.exchanger.draw(values, self.layers(values), values["shingle_face_thickness"]),
            self.shingle.panel.draw(values, "shingle", "Shingle's support panel"),
            self.cold_exchanger.draw(values, [], values["structure_face_thickness"], own="cold_"),
            self.structure.draw(values),
            *([self.cross_beams.draw(values, "cross_beams")] if self.cross_beams else []),
            self.beams.draw(values),
        ]

    def load_path(self, values: Values) -> list[Member]:
        spacer = Girder(
            name="spacers",
            material=self.shingle.support_material,
            temperature=max(values["coolant_temperature"]),
            pressure=values["safety_factor"] * values["shingle_pressure"],
            span=values["panel_width"],
            spacing=values["shingle_spacing"],
            **SPACER,
        )
        hot = in_service.brazed(values, self.exchanger.material, self.exchanger.fins)
        chiller = in_service.fins(values, self.cold_exchanger.material, own="cold_")
        cold = self.structure.load_path(values, self.beams, self.cross_beams, "cold_coolant_temperature", chiller)
        return [self.shingle.panel.cells("shingle").on(spacer, values, hot), *cold]

    def section(self, values: Values) -> Section | None:
        return self.section_over(values, values["shingle_face_thickness"], self.shingle.support_material)
