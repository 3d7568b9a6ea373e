"""The wiring of a wall that stores heat. Its own steady conduction stays, and gives it its resistances."""

import pkgutil
from dataclasses import replace
from typing import TYPE_CHECKING

from coolpanel import plugins
from coolpanel.catalogue import built_in
from coolpanel.errors import InputError, match, quote
from coolpanel.groups.parts import grading
from coolpanel.groups.parts.schedule import from_the_clock
from coolpanel.groups.plan import Plan, Step
from coolpanel.properties.materials import Material

if TYPE_CHECKING:
    from coolpanel.groups.parts.cells import CellPanel
    from coolpanel.groups.parts.circuit import Wall
    from coolpanel.groups.parts.cooled import CooledPanel

_SECTIONS = {
    "channel_conduction": "ChannelSection",
    built_in("NoseConduction"): "NoseSection",
    built_in("RoundConduction"): "RoundSection",
    "fin_conduction": "FinSection",
    "tube_conduction": "TubeSection",
    "plate_fin_model": "PlateSection",
    "plate_published_model": "PlateSection",
}
_OF_A_PLATE = {"wetted": ("web", 0.0), "root": ("web", 0.0), "face": ("surface", 1.0)}  # see `temperatures.ANCHORS`
_OF_EVERY_WALL = ("metal", "mean_metal", "face", "wetted", "mean_wetted")
_OF_A_CORE = ("height", "web_spacing", "face_thickness", "web_thickness")
_COOLANT, _BACKING = "coolant_temperature", "backing_temperature"


class Storage:
    """Of one exchanger. `path` leads the names of its steps, and `own` those of a second exchanger's variables."""

    def __init__(self, plan: Plan, case: "CooledPanel", wall: "Wall", path: str, own: str) -> None:
        self.plan, self.case, self.wall, self.path, self.own = plan, case, wall, path, own
        self.prefix, self.section = f"{own}storage", _SECTIONS.get(wall.conduction, "LumpedSection")
        self.outputs = self._conduction_outputs()
        self.names = from_the_clock("time_step", "is_wet") | {
            name: own + name for name in (_BACKING, "fouled_temperature", "surface_flux")
        }
        if match("energy", case.components):
            raise InputError(
                "components.energy: with cycle.transient the wall and the built-in march are solved as one."
            )

    def _conduction_outputs(self) -> dict[str, str]:
        """Each temperature that the conduction gives, with its name in the plan."""
        from coolpanel.components.piece import Piece, configure

        name, prefix = self.wall.conduction, self.wall.prefix
        kind = pkgutil.resolve_name(name) if ":" in name else plugins.load("components", name)
        found = {f"{each}_temperature": self.plan.name(f"{each}_temperature") for each in _OF_EVERY_WALL}
        if issubclass(kind, Piece):
            configure(piece := kind(), {"material": self.wall.material, **self.wall.options})
            made = [name for name in piece.interface[1] if name in piece.variables and name.endswith("_temperature")]
            found |= {name: f"{prefix}_{name}" for name in made}
        return found

    def steady(self, name: str) -> str:
        return f"{self.prefix}_steady_{name}"

    def add_conduction(self) -> None:
        """Under a trial heating, and with its outputs set aside."""
        plan, wall = self.plan, self.wall
        plan.add(f"{self.path}trial_heating", built_in("TrialHeating"), self.prefix)
        aside = {
            name: self.steady(name) for name in (*self.outputs, "heat_flux", "wall_conductance", "surface_profile")
        }
        aside["heating_source"] = self.steady("source")
        plan.add(f"{self.path}conduction", wall.conduction, wall.prefix, aside, material=wall.material, **wall.options)
        plan.stand_ins[self.steady("mean_wetted_temperature")] = self.steady("wetted_temperature")

    def add_nodes(self, stream: dict[str, str], upstream: dict[str, str]) -> dict[str, str]:
        """Once the inlet is known, with the march's own renames. Returns those by which it takes the coolant's flux."""
        from coolpanel.components.storage.network import Makeup

        plan, wall, prefix, timeline = self.plan, self.wall, self.prefix, self.plan.timeline
        panel = wall.behind if self.section != "LumpedSection" else None
        behind, core = (panel.material, panel.shape) if panel else (wall.jacket, None)
        sizes = {f"behind_{size}": f"{panel.name}_{size}" for size in _OF_A_CORE} if panel else {}
        has_back = self.section in ("ChannelSection", "NoseSection", "FinSection")
        layers, names = self._layers()
        makeup = Makeup(wall.material, behind or (wall.material if has_back else None), wall.cladding, *layers, core)
        makeup = replace(makeup, is_curved=self.section == "NoseSection")
        self._require_specific_heat(*filter(None, (wall.material, behind, wall.cladding, *layers)))
        self._add_section(panel, sizes)
        names |= (
            self.names
            | sizes
            | {f"stream_{name}": f"stream_{name}" for name in ("temperature", "coefficient") if stream}
        )
        plan.add(
            f"{self.path}heat_paths",
            built_in("HeatPaths"),
            prefix,
            names,
            makeup=makeup,
            refinement=self.case.cycle.refinement,
        )
        over_time = {"makeup": makeup, "timeline": timeline, "over_legs": True}
        spread = grading.has_varying_width(plan)
        storage = built_in("NoseStorage" if makeup.is_curved else "HeatStorage")
        names |= {f"{face}_spreading": f"{wall.prefix}_{face}_spreading" for face in ("face", "back")}
        plan.add(f"{self.path}heat_storage", storage, prefix, names | upstream, varying_width=spread, **over_time)
        plan.add(f"{self.path}midspan_rise", built_in("MidspanRise"), prefix, names, **over_time)
        plan.add(
            f"{self.path}wall_temperatures",
            built_in("WallTemperatures"),
            prefix,
            names | self.outputs,
            makeup=makeup,
            named=tuple(name.removesuffix("_temperature") for name in self.outputs),
            anchors=_OF_A_PLATE if self.section == "PlateSection" else {},
        )
        nodes = [*(f"{prefix}_{node}" for node in makeup.names), self.own + _BACKING]
        plan.solver.guesses |= dict.fromkeys(nodes, float(self.case.cycle.temperature))
        return {"heat_flux": f"{prefix}_coolant_flux"}

    def _add_section(self, panel: "CellPanel | None", sizes: dict[str, str]) -> None:
        from coolpanel.components.storage.sections import PARTS

        wall, rename = self.wall, {name: f"{self.prefix}_{name}" for name in PARTS} | sizes
        passages = (step for step in self.plan.steps if step.slot == f"{self.own}passages")
        options = {"braze": next((step.options.get("braze", 0.0) for step in passages), 0.0)}
        options |= {"behind": panel.material, "triangular": panel.shape.triangular} if panel else {}
        section, materials = built_in(self.section), {"material": wall.material, "cladding": wall.cladding}
        materials |= {"jacket": wall.jacket} if wall.jacket else {}
        self.plan.add(f"{self.path}section_parts", section, wall.prefix, rename, **materials, **options)

    def _layers(self) -> tuple[tuple[Material | None, Material | None], dict[str, str]]:
        """The coating or insulation and any shield, whose surface the nodes now give, and their thicknesses."""
        for index, step in enumerate(self.plan.steps):
            if step.path in (f"{self.path}coating", f"{self.path}insulation"):
                aside = {name: self.steady(name) for name in ("surface_temperature", "mean_surface_temperature")}
                self.plan.steps[index] = replace(step, rename={**step.rename, **aside})
                sizes = {"layer_thickness": "thickness", "shield_thickness": "shield_thickness"}
                materials = step.options["material"], step.options.get("shield")
                return materials, {name: f"{step.prefix}_{size}" for name, size in sizes.items()}
        return (None, None), {}

    def _require_specific_heat(self, *materials: Material) -> None:
        for material in (each for each in materials if "specific_heat" not in each.curves):
            named = (
                key
                for key, _, value in self.case.entries()
                if isinstance(value, Material) and value.name == material.name
            )
            raise InputError(
                f"{next(named, 'material')}: {quote(material.name)} has no specific_heat, which cycle.transient needs."
            )


def on_the_backing(step: Step) -> Step:
    """A steady structure is as hot as the coolant. One in time is as hot as the back of the wall."""
    if step.path.startswith("thermal."):
        return step
    rename = {_COOLANT: _COOLANT, **step.rename}
    backed = {
        local: name.removesuffix(_COOLANT) + _BACKING for local, name in rename.items() if name.endswith(_COOLANT)
    }
    return replace(step, rename=rename | backed)
