"""The brazed heat exchanger of the hydrogen panels. Ranges follow NASA CR-1650, table 10."""

from typing import Any

from coolpanel.groups.concept import Values
from coolpanel.groups.drawing import Drawing
from coolpanel.groups.parts.cooled import Wall
from coolpanel.groups.plan import Plan
from coolpanel.inputs import keys
from coolpanel.inputs.keys import Size
from coolpanel.inputs.sections import substances
from coolpanel.inputs.sections.schema import Causes
from coolpanel.inputs.table import Table, rule
from coolpanel.properties.materials import Material
from coolpanel.properties.provenance import Source

OFFSET_LENGTH = Source("offset length of 0.05 in", "fitted to NASA CR-1650, table 13, which gives none", "fitted")
_FIN_KEYS = ("fin_pitch", "fin_height", "fin_thickness", "face_thickness", "cladding", "cladding_thickness")


class FinExchanger(Table):
    material: Material = substances.material("the material of the fins and the hot face", substances.WALL)
    fins: str = keys.named("the kind of fin", "plain", "offset")
    fin_pitch: Size = keys.size("the distance between fins", "0.025 in", "0.04 in", "0.1 in")
    fin_height: Size = keys.size("the height of the folded sheet", "0.025 in", "0.05 in", "0.15 in", graded=True)
    fin_thickness: Size = keys.size("the thickness of that sheet", "0.003 in", "0.004 in", "0.010 in")
    face_thickness: Size = keys.size("the thickness of the hot face", "0.010 in", "0.010 in", "0.04 in")
    offset_length: float = keys.quantity("m", "the length of each offset strip; the default is fitted", "0.05 in")
    cladding: Material | None = substances.material(
        "a conductor, such as copper, on both sides of the fins", substances.THERMAL, None
    )
    cladding_thickness: Size = keys.size("its thickness on each side", "0.0005 in", "0.0015 in", "0.003 in")
    braze: float = keys.quantity("kg/m**2", "the braze alloy's mass per panel area", "0.089 lb/ft^2", least=0.0)
    roughness: float = keys.quantity("m", "the sand-grain roughness of the passages", "0 m", least=0.0, most=1e-3)

    def idle(self) -> dict[str, str]:
        idle = (
            {"roughness": "the correlations of offset fins take none"}
            if self.fins == "offset"
            else {"offset_length": "the fins are not offset"}
        )
        return idle | ({"cladding_thickness": "there is no cladding"} if self.cladding is None else {})

    @rule
    def fins_fit(self) -> Causes:
        for key in ("fin_pitch", "fin_height"):
            if self.fins != "tubes" and self.fin_thickness.lower >= getattr(self, key).upper:
                yield ("fin_thickness", f"the fins are thicker than their {key[4:]}, {key}, so no passage is left")

    def wall(self, **options: Any) -> Wall:
        convection = "offset_fin_convection" if self.fins == "offset" else "duct_convection"
        return Wall(
            self.material,
            "fin_conduction",
            "exchanger",
            convection,
            cladding=self.cladding,
            roughness=self.roughness,
            **options,
        )

    def wire_passages(self, plan: Plan, faces: int = 1, own: str = "") -> None:
        name = f"{own}exchanger"
        plan.add(
            f"{own}passages",
            "fin_passages",
            name,
            material=self.material,
            cladding=self.cladding,
            faces=faces,
            braze=self.braze,
        )
        plan.parts["exchanger"].append(f"{name}_mass")
        thickest = self.fin_thickness.upper + (2 * self.cladding_thickness.upper if self.cladding else 0.0)
        if thickest > min(self.fin_pitch.lower, self.fin_height.lower) / 2:
            plan.usages(name, "fit")
        if self.fins == "offset" and not self.given("offset_length"):
            plan.notes.append(OFFSET_LENGTH.cite)

    def wire_containment(self, plan: Plan, own: str = "") -> None:
        plan.add(f"stresses.{own}containment", "fin_containment", f"{own}exchanger", material=self.material)
        plan.usages(f"{own}exchanger", "fin_tension", "face_bending")

    def draw(self, values: Values, layers: list[tuple[str, str, float]], back: float, own: str = "") -> Drawing:
        """Four passages between the hot face and a back face, under layers of (label, role, thickness)."""
        pitch, height, face = (
            values[f"{own}exchanger_{size}"] for size in ("fin_pitch", "fin_height", "face_thickness")
        )
        fin = values[f"{own}fin_wall"]
        drawing = Drawing(f"{own.replace('_', ' ')}heat exchanger".capitalize())
        drawing.box("structure", 0, -back, 4 * pitch, back)
        drawing.box("metal", 0, 0, 4 * pitch, height + face)
        for i in range(4):
            drawing.box("coolant", i * pitch + fin / 2, fin * (i % 2), pitch - fin, height - fin)
        drawing.across("pitch", 0, -back, pitch)
        drawing.across("fin", 3 * pitch - fin / 2, -back, fin)
        drawing.up("height", 0, 0, height)
        drawing.up("face", 4 * pitch, height, face)
        drawing.cover(4 * pitch, height + face, layers)
        return drawing


class Exchanger(FinExchanger):
    """Fins under a hot face, or round tubes with no face at all."""

    fins: str = keys.named("the kind of fin, or round tubes in place of fins and face", "offset", "plain", "tubes")
    tube_diameter: Size = keys.size("the outside diameter of a tube", "0.05 in", "0.06 in", "0.2 in")
    tube_wall: Size = keys.size("its wall", "0.010 in", "0.010 in", "0.018 in")
    tube_exposure: float = keys.quantity(
        "", "the tubes' heat over a flat face's; the default is the report's highest", 1.19, least=1.0, most=1.571
    )

    def idle(self) -> dict[str, str]:
        if self.fins == "tubes":
            return super().idle() | dict.fromkeys(_FIN_KEYS, "tubes have no fins or face")
        return super().idle() | dict.fromkeys(("tube_diameter", "tube_wall", "tube_exposure"), 'fins is not "tubes"')

    @rule
    def tubes_are_open(self) -> Causes:
        if self.fins == "tubes" and 2 * self.tube_wall.lower >= self.tube_diameter.upper:
            yield "tube_wall", "the wall is half of tube_diameter or more, so no passage is left"

    def wall(self, **options: Any) -> Wall:
        if self.fins != "tubes":
            return super().wall(**options)
        return Wall(
            self.material,
            "tube_conduction",
            "exchanger",
            exposure=self.tube_exposure,
            roughness=self.roughness,
            **options,
        )

    def wire_passages(self, plan: Plan, faces: int = 1, own: str = "") -> None:
        if self.fins != "tubes":
            super().wire_passages(plan, faces, own)
            return
        plan.add("passages", "tube_passages", "exchanger", material=self.material, braze=self.braze)
        plan.parts["exchanger"].append("exchanger_mass")
        plan.usages("exchanger", "fit")
        plan.aliases["exchanger_face_thickness"] = "exchanger_tube_wall"

    def wire_containment(self, plan: Plan, own: str = "") -> None:
        if self.fins != "tubes":
            super().wire_containment(plan, own)
            return
        plan.add("stresses.containment", "tube_containment", "exchanger", material=self.material)
        plan.usages("exchanger", "tube_hoop")

    def draw(self, values: Values, layers: list[tuple[str, str, float]], back: float, own: str = "") -> Drawing:
        if self.fins != "tubes":
            return super().draw(values, layers, back, own)
        diameter, wall = values["exchanger_tube_diameter"], values["exchanger_tube_wall"]
        drawing = Drawing("Heat exchanger")
        drawing.box("structure", 0, -back, 4 * diameter, back)
        for i in range(4):
            drawing.disc("metal", (i + 0.5) * diameter, diameter / 2, diameter)
            drawing.disc("coolant", (i + 0.5) * diameter, diameter / 2, diameter - 2 * wall)
        drawing.across("diameter", 0, -back, diameter)
        drawing.across("wall", 3 * diameter, -back, wall)
        drawing.cover(4 * diameter, diameter, layers)
        return drawing
