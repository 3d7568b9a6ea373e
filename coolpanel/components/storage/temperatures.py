"""From a wall's nodes to the temperatures that its limits are judged at."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.storage.instants import Lag
from coolpanel.components.storage.network import BACK_NODES, FACE_NODES, ROOT, SURFACE, OfAMakeup, steady_rise
from coolpanel.components.variables import SHARED, Variable, field
from coolpanel.numerics.dual import Value
from coolpanel.numerics.smooth import at_least, at_most, ramp
from coolpanel.properties.stored_heat import BACK, FACE, stored_heat

_OWN = {
    "lagged": field("K", 20.0, "rise of the hot surface midway between webs, above its mean"),
    "steady_metal_temperature": field("K", 950.0, "hottest metal, under the trial heating"),
}
# For each temperature of the steady conduction: the part that it moves with, and its share of the rise at midspan.
ANCHORS = {
    "metal": ("surface", 1.0),
    "over_channel": ("surface", 1.0),
    "over_web": ("surface", -1.0),
    "mean_metal": ("surface", 0.0),
    "face": ("face", 0.0),
    "hot_face": ("face", 0.0),
    "ceiling": ("root", 1.0),
    "wetted": ("root", 1.0),
    "root": ("root", -1.0),
    "web": ("web", 0.0),
    "tip": ("back", 0.0),
    "floor": ("back", 0.0),
    "cold_face": ("back", 0.0),
    "mean_wetted": ("coolant", 0.0),
}


def _in_steady_flow(v: Inputs) -> Value:
    """The rise at midspan that the coolant's flux would keep up."""
    return v.coolant_flux * (
        steady_rise(v, v.steady_metal_temperature) - steady_rise(v, v.steady_mean_metal_temperature)
    )


def _stored_beneath(v: Inputs) -> Value:
    """The flux that leaves the hot face and does not reach the coolant."""
    root = getattr(v, ROOT)
    return v.root_link * (root - v.web_0) + v.root_film * (root - v.coolant_temperature) - v.coolant_flux


class MidspanRise(OfAMakeup, Lag):
    """The hot face is hottest midway between its webs: by the steady conduction's rise for the heat that the coolant
    takes, and by a dry fin's for that which the webs and the back store.

    That rise builds up in ρ c L² / 6k, at which midspan starts as a bare face does.
    """

    settings = {**OfAMakeup.settings, **Lag.settings}

    @cached_property
    def variables(self) -> dict[str, Variable]:  # type: ignore[override]
        return self.makeup.variables | _OWN

    def lag(self, v: Inputs) -> tuple[Value, Value, Value]:
        root, across = getattr(v, ROOT), v.face_conductivity * v.face_depth
        gas = v.heating_coefficient / (1 + v.heating_coefficient * v.coating_resistance)
        damped = 1 / (1 + (gas + ramp(v.root_film, 1.0)) * v.reach**2 / (np.pi**2 * across))
        target = _in_steady_flow(v) + damped * _stored_beneath(v) * v.midspan / v.face_conductivity
        capacity = v.face_mass * stored_heat(self.makeup.face, root)[1]
        return target, damped * capacity * v.reach**2 / (6 * across), 0.0


class WallTemperatures(OfAMakeup, Piece):
    """Each of the `named` temperatures is the steady conduction's for the flux that the coolant takes, plus what its
    part of the wall has gained or lost by storing heat.

    `backing_temperature` is the same for the structure, which when steady is as hot as the coolant.
    """

    settings = {**OfAMakeup.settings, "named": ("metal", "mean_metal", "wetted"), "anchors": {}}

    @cached_property
    def variables(self) -> Mapping[str, Variable]:  # type: ignore[override]
        variables = self.makeup.variables | _OWN
        for name in (f"{each}_temperature" for each in self.named):
            shown = SHARED.get(name) or field("K", 750.0, name.replace("_", " "))
            variables.setdefault(f"steady_{name}", replace(shown, desc=f"{shown.desc}, under the trial heating"))
            variables |= {} if name in SHARED else {name: shown}
        return variables | {
            "backing_temperature": field("K", 550.0, "temperature of the structure where it meets the wall"),
            "fouled_temperature": field("K", 720.0, "hottest wetted wall, or the coolant's own while the wall is dry"),
            "surface_flux": field("W/m**2", 1e6, "heat flux from the gas into the wall"),
        }

    def equations(self, v: Inputs) -> Outputs:
        flux, face = v.coolant_flux, [getattr(v, name) for name in FACE_NODES]
        depth = np.cumsum((*FACE.gaps, 0.0)[::-1])[::-1] @ FACE.masses
        web = (v.web_0 + v.web_1) / 2 - flux * v.web_rise
        back = (
            sum(x * getattr(v, name) for x, name in zip(BACK.masses, BACK_NODES, strict=True))
            if self.makeup.back
            else v.web_1
        )
        settled = {  # what the coolant's temperature would be, were the part steady as it is
            "surface": getattr(v, SURFACE) - flux * (v.root_rise + v.face_resistance),
            "face": sum(map(np.multiply, FACE.masses, face)) - flux * (v.root_rise + depth * v.face_resistance),
            "root": face[-1] - flux * v.root_rise,
            "web": web,
            "back": back - flux * v.back_rise,
            "coolant": v.coolant_temperature,
        }
        midspan, outputs = v.lagged - _in_steady_flow(v), {}
        for name in self.named:
            part, share = (ANCHORS | self.anchors).get(name, ("root", 0.0))
            own = flux * steady_rise(v, getattr(v, f"steady_{name}_temperature"))
            outputs[f"{name}_temperature"] = settled[part] + own + share * midspan if share else settled[part] + own
        for name in {"ceiling_temperature", "wetted_temperature"} & outputs.keys():
            outputs[name] = outputs[name] + _stored_beneath(v) * v.ceiling / v.face_conductivity
        # In a quench midspan cools first and the floor last. No wetted wall is hotter than the hottest.
        most = steady_rise(v, v.steady_wetted_temperature)
        for part in ("back", (ANCHORS | self.anchors)["wetted"][0]):
            mean = settled[part] + flux * at_most(getattr(v, f"{part}_rise"), most, 1e-9)
            outputs["wetted_temperature"] = at_least(outputs["wetted_temperature"], mean, 1e-3)
        # While heat comes back up through the webs, the face is hottest over them.
        peak = 2 * ramp(v.lagged, 1e-3) - v.lagged
        outputs["metal_temperature"] = outputs["mean_metal_temperature"] + peak
        outer = getattr(v, self.makeup.names[0])
        if self.makeup.layer:
            shielded = peak / (1 + v.heating_coefficient * v.coating_resistance)
            outputs |= {"mean_surface_temperature": outer, "surface_temperature": outer + shielded}
        return outputs | {
            "backing_temperature": settled["back"],
            "fouled_temperature": v.coolant_temperature
            + v.is_wet * (outputs["wetted_temperature"] - v.coolant_temperature),
            "heat_flux": (face[0] - face[-1]) / v.face_resistance,
            "surface_flux": v.heating_source - v.heating_coefficient * outer,
        }
