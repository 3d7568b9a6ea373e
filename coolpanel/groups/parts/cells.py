"""The checks of any panel of two faces and webs that rests on beams, and its place in the shell model."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from coolpanel.catalogue import built_in
from coolpanel.groups.concept import Values
from coolpanel.groups.in_service import Passages, core_lag
from coolpanel.groups.load_path import Core, Girder
from coolpanel.groups.plan import Plan
from coolpanel.properties.buckling import Shape
from coolpanel.properties.materials import Material


@dataclass(frozen=True)
class CellPanel:
    name: str  # the prefix of its sizes and its limits
    material: Material
    shape: Shape = field(default_factory=Shape)
    renamed: Mapping[str, str] = field(default_factory=dict)  # the model's names for its sizes and its temperature

    def wire(self, plan: Plan, seat: str, seat_material: Material, span: str, *also: str) -> None:
        """Over beams whose sizes have the prefix `seat`. `also` names those limits of a bay that nothing else has."""
        name, options = self.name, {"material": self.material, "webs": self.shape}
        rename = {f"seat_{size}": f"{seat}_{size}" for size in ("flange_width", "flange_thickness", "web_thickness")}
        rename |= {"span": span, **self.renamed}
        plan.add(f"stresses.{name}_bay", built_in("Bay"), name, rename, **options)
        crushing = built_in("Crushing")
        plan.add(f"stresses.{name}_crushing", crushing, name, rename, seat_material=seat_material, **options)
        with plan.beyond_the_papers():
            plan.usages(name, "crushing", "bearing", *([] if self.shape.triangular else ["racking"]), *also)

    def on(self, seat: Girder, values: Values, passages: Passages | None = None) -> Core:
        """The panel on its beam, at the station that is nearest to crushing."""
        temperature = values[self.renamed.get("coolant_temperature", "coolant_temperature")]
        station = np.argmax(values.get(f"{self.name}_crushing_usage", temperature))

        def size(name: str) -> float:
            value = values[self.renamed.get(name, f"{self.name}_{name}")]
            return np.broadcast_to(value, np.shape(temperature))[station]

        face, web = size("face_thickness"), size("web_thickness")
        return Core(
            name=self.name,
            material=self.material,
            temperature=temperature[station],
            pressure=seat.pressure,
            height=size("height") + face * self.shape.clear_height,
            web_spacing=size("web_spacing"),
            face_thickness=face,
            web_thickness=min(web, size("tip")) if self.shape.tapered else web,
            seat=seat,
            triangular=self.shape.triangular,
            offset_length=self.shape.offset_length,
            lag=core_lag(values, self.name, self.renamed.get("coolant_temperature", "coolant_temperature")),
            passages=passages,
        )
