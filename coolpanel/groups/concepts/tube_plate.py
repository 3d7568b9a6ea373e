"""A plate cooled by widely spaced tubes (Hu, Zhong and Chen 2023)."""

import numpy as np

from coolpanel.catalogue import built_in
from coolpanel.groups.concept import Section, Values
from coolpanel.groups.drawing import Drawing, Graph
from coolpanel.groups.parts import face_life, frame
from coolpanel.groups.parts.cooled import WALL, CooledPanel, Wall
from coolpanel.groups.plan import Plan
from coolpanel.inputs import keys
from coolpanel.inputs.keys import Size
from coolpanel.inputs.sections import schema, substances
from coolpanel.inputs.sections.mission import mission as mission_of
from coolpanel.inputs.sections.schema import Causes
from coolpanel.inputs.table import Key, Reading, Table, rule, table
from coolpanel.notices import lacking
from coolpanel.properties.materials import Material
from coolpanel.properties.provenance import caution

_COEFFICIENTS = {"plate_flux_constant": "W/m**2", "plate_flux_slope": "W/m**3", "plate_flux_curvature": "W/m**4"}
# Narrow tubes turn turbulent on less flow the fewer they are, one station after another. Wide ones stay laminar.
_VALLEYS = [{"plate_pitch": pitch, "plate_tube_diameter": 0} for pitch in (0.7, 0.45, 0.2, 0)]
_VALLEYS += [{"plate_pitch": 0, "plate_tube_diameter": 0.5}]


def _read_quadratic(raw: object, reading: Reading) -> tuple[float, ...]:
    if not isinstance(raw, list) or not 1 <= len(raw) <= 3:
        raise ValueError('expected up to three coefficients, such as ["5e3 W/m^2", "0 W/m^3", "6e6 W/m^4"]')
    given = [keys.measure(x, reading, unit, least=-1e12) for x, unit in zip(raw, _COEFFICIENTS.values(), strict=False)]
    return (*given, 0.0, 0.0)[:3]


class Load(schema.Load):
    heat_flux_across: tuple[float, ...] | None = Key(
        "a flux c0 + c1 x + c2 x², with x from midway between two tubes", None, "[c0, c1, c2]", _read_quadratic
    ).field()

    @classmethod
    def ways_of_heating(cls) -> list[tuple[str, ...]]:
        return [*super().ways_of_heating(), ("heat_flux_across",)]


class Plate(Table):
    material: Material = substances.material("the metal of the plate and its blocks", substances.THERMAL)
    model: str = keys.named("our fin model, or the paper's", "fin", "published", choose=False)
    thickness: Size = keys.size("the plate's thickness", "0.5 mm", "2 mm", "6 mm")
    pitch: Size = keys.size("the distance between tubes", "20 mm", "50 mm", "200 mm")
    block_width: Size = keys.size("the width of the block under each tube's line", "5 mm", "10 mm", "13 mm")
    block_height: Size = keys.size("its height", "5 mm", "10 mm", "13 mm")
    tube_diameter: Size = keys.size("the tube's bore", "2 mm", "4 mm", "10 mm")
    roughness: float = keys.quantity("m", "the sand-grain roughness of the passages", "0 m", least=0.0, most=1e-3)

    @rule
    def parts_fit(self) -> Causes:
        if self.tube_diameter.lower >= min(self.block_width.upper, self.block_height.upper):
            yield "tube_diameter", "the tube does not fit inside its block"
        if self.block_width.lower >= self.pitch.upper:
            yield "block_width", "the blocks are wider than their pitch"


class TubePlate(CooledPanel):
    """A plate with a row of widely spaced tubes beneath it."""

    load: Load = table(Load, "the flight condition")
    mission: dict[str, schema.Condition] | None = mission_of(Load)
    plate: Plate = table(Plate, "the plate, its blocks and its tubes")

    starter = {
        "panel": {"length": "0.5 m", "width": "1 m"},
        "load": {"heat_flux": "30 kW/m^2", "duration": "60 s"},
        "coolant": {"fluid": "n-dodecane", "inlet_temperature": "300 K", "outlet_pressure": "3 MPa"},
        "plate": {"material": "Al 2A12"},
    }

    @property
    def _is_heated_across(self) -> bool:
        return any(leg.heat_flux_across is not None for leg in self.legs.values())

    @rule
    def flux_across_stands_alone(self) -> Causes:
        for prefix, leg in self.legs.items() if self._is_heated_across else ():
            if leg.heat_flux_across is None and self.mission:
                yield f"{prefix}.heat_flux_across", "missing. If one leg has it, all must"
            elif leg.emissivity:
                yield f"{prefix}.emissivity", "heat_flux_across is the net flux, so it cannot radiate too"

    def rough_flux(self, leg: "Load", wall_temperature: float) -> float:
        if leg.heat_flux_across is None:
            return super().rough_flux(leg, wall_temperature)
        return float(np.polyval(leg.heat_flux_across[::-1], self.plate.pitch.start / 4))

    def wire_gas_side(self, plan: Plan, wall: Wall) -> None:
        if not self._is_heated_across:
            super().wire_gas_side(plan, wall)
            return
        coefficients = np.transpose([leg.heat_flux_across for leg in self.legs.values()])
        plan.constants |= dict(zip(_COEFFICIENTS, coefficients, strict=True))
        plan.add(f"{WALL}.gas_side", "flux_across", "plate")
        message = "The coating's temperature is found from the mean flux, which heat_flux_across exceeds in places."
        plan.notes.append(lambda: caution(message, self.coating is not None))

    def wire(self, plan: Plan) -> None:
        metal, options = self.plate.material, {"across": self._is_heated_across}
        wall = Wall(
            metal,
            f"plate_{self.plate.model}_model",
            "plate",
            conductivity="plate_conductivity",
            options=options,
            roughness=self.plate.roughness,
        )
        plan.add("passages", "plate_passages", "plate", material=metal)
        plan.parts["exchanger"].append("exchanger_mass")
        plan.usages("plate", "tube_fit", "block_fit")
        plan.hints.valleys += _VALLEYS
        plan.hints.has_narrow_valleys = True
        self.wire_thermal(plan, wall)
        self.wire_thermal_limits(plan, wall)
        if "yield_strength" in metal.curves:
            plan.add("stresses.containment", "plate_containment", "plate", material=metal)
            plan.usages("plate", "hoop")
        else:
            plan.notes.append(lambda: caution(lacking(metal.name, "yield_strength", "containment is not checked")))
        if {"elastic_modulus", "expansion"} <= metal.curves.keys():
            self._wire_thermal_stress(plan, metal)
        else:
            message = lacking(metal.name, "elastic_modulus or expansion", "the plate's thermal stress is not checked")
            plan.notes.append(lambda: caution(message))
        frame.wire_bed(plan)
        self.wire_mass(plan)

    def _wire_thermal_stress(self, plan: Plan, metal: Material) -> None:
        """A hot streak is held back by its neighbours, so the section's mean is always the even wall's."""
        held = {name: f"neighbours_{name}" for name in ("mean_metal_temperature", "wetted_temperature")}
        plan.aliases |= {alias: name for name, alias in held.items()}
        for lane in plan.lanes:
            lane.common |= set(held.values())
        plan.add("stresses.hot_strip", built_in("HotStrip"), "plate", held, material=metal)
        has_strength = "yield_strength" in metal.curves
        with plan.beyond_the_papers():
            plan.usages("plate", "thermal_buckling")
            plan.usages("plate", *["shakedown"] * (has_strength and not face_life.may_yield(plan, metal)))
        if has_strength:
            face_life.wire(plan, self, "PlateFace", "plate", metal, held)

    def _sizes(self, values: Values) -> dict[str, float]:
        names = ("plate_pitch", "plate_thickness", "plate_block", "plate_block_height", "hydraulic_diameter")
        return dict(
            zip(
                ("pitch", "thickness", "block_width", "block_height", "tube_diameter"),
                (values[n] for n in names),
                strict=True,
            )
        )

    def backing(self, wall: Wall) -> tuple[Material, str, str]:
        return wall.material, "mean_metal_temperature", "mean_metal_temperature"

    def draw(self, values: Values) -> list[Drawing]:
        pitch, thickness, width, height, bore = self._sizes(values).values()
        drawing = Drawing("Plate and tubes")
        drawing.box("metal", 0, height, pitch + width, thickness)
        for x in (0.0, pitch):
            drawing.box("metal", x, 0, width, height)
            drawing.disc("coolant", x + width / 2, height / 2, bore)
        drawing.across("pitch", width / 2, height + thickness, pitch)
        drawing.across("block", 0, 0, width)
        drawing.across("bore", pitch + (width - bore) / 2, 0, bore)
        drawing.up("block", pitch + width, 0, height)
        drawing.up("plate", 0, height, thickness)
        for label, role, layer in self.layers(values):
            drawing.box(role, 0, height + thickness, pitch + width, layer)
            drawing.up(label, pitch + width, height + thickness, layer)
        return [drawing]

    def graphs(self, values: Values) -> list[Graph]:
        if (profile := values.get("plate_surface_profile")) is None:  # which only a steady plate has
            return []
        x = np.linspace(0, values["plate_pitch"] / 2, len(profile))
        return [Graph("plate surface at the outlet", "K", "from midway between tubes", {"": (x, profile)})]

    def section(self, values: Values) -> Section:
        across = np.polynomial.Polynomial([values[name] for name in _COEFFICIENTS]) if self._is_heated_across else None
        return Section("tube_plate", self.plate.material, self._sizes(values), across)
