"""A wall's section as a chain of nodes, from the gas through any coating, the hot face and the webs to the back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.storage.instants import STEP, WET
from coolpanel.components.storage.sections import BEHIND, PARTS, core_behind
from coolpanel.components.variables import SHARED, Variable, field, length
from coolpanel.numerics.dual import Value
from coolpanel.numerics.smooth import at_least
from coolpanel.properties import library
from coolpanel.properties.buckling import Shape
from coolpanel.properties.lag import core_conductance
from coolpanel.properties.materials import Material
from coolpanel.properties.stored_heat import BACK, FACE, LAYER, stored_heat

TRIAL_FLUX = 1e5  # W/m²; the steady conduction is linear, and is solved for this to find its resistances
_LEAST_RESISTANCE = 1e-9  # m² K/W, of a coating of no thickness

FACE_NODES = [f"face_{number}" for number in range(len(FACE.masses))]
BACK_NODES = [f"back_{number}" for number in range(len(BACK.masses))]
SURFACE, ROOT = FACE_NODES[0], FACE_NODES[-1]

PATHS = {
    **{
        name: field("W/m**2/K", 4e3, f"conductance {where}")
        for name, where in [
            ("root_link", "from the hot face to the upper half of the webs"),
            ("web_link", "between the halves of the webs"),
            ("tip_link", "from the lower half to the back face"),
            ("back_link", "through the back face"),
            ("core_link", "across the panel behind"),
            ("root_film", "from the hot face to the coolant"),
            ("web_film", "from each half of the webs to the coolant"),
            ("back_film", "from the back face to the coolant"),
        ]
    },
    **{
        f"{name}_rise": field("m**2*K/W", 2e-4, f"steady rise above the coolant, per flux, of {where}")
        for name, where in [("root", "the hot face's wetted side"), ("web", "the webs"), ("back", "the back face")]
    },
    "face_resistance": field("m**2*K/W", 3e-5, "resistance through the hot face"),
    "coolant_flux": field("W/m**2", 9e5, "heat flux into the coolant"),
    "layer_thickness": length(2e-4, "thickness of the coating or the insulation"),
    "shield_thickness": length(2.5e-4, "thickness of the shield"),
}
STEADY = {
    "steady_source": field("W/m**2", 5e5, "heating for which the steady conduction is solved"),
    "steady_heat_flux": field("W/m**2", 9e4, "heat flux that the steady wall takes of that"),
    "steady_wall_conductance": SHARED["wall_conductance"],
    "steady_mean_metal_temperature": field("K", 900.0, "mean temperature of the metal's hot surface, under that flux"),
}


class Node(NamedTuple):
    masses: list[tuple[Value, Material]]
    link: Value  # the conductance to the next
    film: Value = 0.0  # and to the coolant


@dataclass(frozen=True)
class Makeup:
    """What a wall is made of."""

    face: Material = library.hastelloy_x
    back: Material | None = library.hastelloy_x
    cladding: Material | None = None
    layer: Material | None = None
    shield: Material | None = None
    core: Shape | None = None  # of the webs of a panel behind, whose near face is the back
    is_curved: bool = False  # round a nose

    @cached_property
    def names(self) -> list[str]:
        """Of its nodes, in order."""
        layer = [f"layer_{number}" for number in range(len(LAYER.gaps)) if self.layer]
        return [
            *layer,
            *FACE_NODES,
            "web_0",
            "web_1",
            *BACK_NODES * bool(self.back),
            *["core_web", "core"] * bool(self.core),
        ]

    @property
    def variables(self) -> dict[str, Variable]:
        nodes = {name: field("K", 700.0, f"temperature of the node {name.replace('_', ' ')}") for name in self.names}
        return nodes | PARTS | BEHIND | PATHS | STEADY | STEP | WET

    def face_links(self, v: Inputs) -> list[Value]:
        between = ((getattr(v, a) + getattr(v, b)) / 2 for a, b in pairwise(FACE_NODES))
        return [self.face.conductivity(at) / (gap * v.face_depth) for at, gap in zip(between, FACE.gaps, strict=True)]

    def face_shares(self, v: Inputs) -> Sequence[Value]:
        """Of its mass. In a ring that has been unrolled, the heat capacity goes with the square of the radius."""
        if not self.is_curved:
            return FACE.masses
        depths = np.cumsum((0.0, *FACE.gaps))
        shares = [x * np.exp(-2 * depth * v.face_curve) for x, depth in zip(FACE.masses, depths, strict=True)]
        whole = sum(shares)
        return [share / whole for share in shares]

    def nodes(self, v: Inputs) -> list[Node]:
        links = [*self.face_links(v), v.root_link]
        nodes = [Node([(x * v.face_mass, self.face)], link) for x, link in zip(self.face_shares(v), links, strict=True)]
        nodes[-1] = nodes[-1]._replace(film=v.root_film)
        if self.layer:
            mass, conductance = self.layer.density * v.layer_thickness, 1 / (v.coating_resistance + _LEAST_RESISTANCE)
            nodes[0].masses.append((LAYER.masses[-1] * mass, self.layer))
            nodes[:0] = [
                Node([(x * mass, self.layer)], conductance / gap)
                for x, gap in zip(LAYER.masses, LAYER.gaps, strict=False)
            ]
        if self.shield:
            nodes[0].masses.append((self.shield.density * v.shield_thickness, self.shield))
        web = [(v.web_mass / 2, self.face), *([(v.cladding_mass / 2, self.cladding)] if self.cladding else [])]
        nodes += [Node(web, v.web_link, v.web_film), Node(web, v.tip_link if self.back else 0.0, v.web_film)]
        if self.back:
            links = [*(v.back_link / gap for gap in BACK.gaps), 2 * v.core_link if self.core else 0.0]
            films = v.back_film, *[0.0] * len(BACK.gaps)
            nodes += [
                Node([(x * v.back_mass, self.back)], *ways) for x, *ways in zip(BACK.masses, links, films, strict=True)
            ]
            if self.core:
                nodes += [Node([(v.core_web_mass, self.back)], 2 * v.core_link), Node([(v.core_mass, self.back)], 0.0)]
        return nodes


def steady_rise(v: Inputs, temperature: Value) -> Value:
    """Above the coolant, per flux. A plate that is given no flux at all is given a resistance that is not zero."""
    return (temperature - v.coolant_temperature + 1e-9) / (v.steady_heat_flux + 1e-6)


class OfAMakeup:
    settings: Mapping[str, Any] = {"makeup": Makeup()}
    makeup: Makeup

    @cached_property
    def variables(self) -> dict[str, Variable]:
        return self.makeup.variables


class TrialHeating(Piece):
    variables = STEADY

    def equations(self, v: Inputs) -> Outputs:
        return {"steady_source": TRIAL_FLUX + v.heating_coefficient * v.coolant_temperature}


class HeatPaths(OfAMakeup, Piece):  # type: ignore[misc]
    """The conductances of the chain. That from the hot face to the coolant is whatever gives the chain the steady
    conduction's own resistance, so a wall that has settled is exactly the steady one.

    `wall_conductance` only weighs the coolant's march, between the steady value and that of a wall too heavy to warm.
    It is found for the steps before their `refinement`, so that a refinement changes nothing but the steps.
    """

    settings = {**OfAMakeup.settings, "refinement": 1}

    def equations(self, v: Inputs) -> Outputs:
        makeup, film = self.makeup, v.coolant_coefficient
        neck, web = v.neck / v.face_conductivity, v.web_path / v.fin_conductivity
        paths = {"root_link": 1 / (neck + web / 4), "web_link": 2 / web}
        films = {"web_film": film * v.web_perimeter / 2}
        drain: Value = 0.0
        if makeup.back:
            conductivity = makeup.back.conductivity(getattr(v, BACK_NODES[1]))
            films["back_film"] = film * v.back_perimeter
            paths |= {"tip_link": paths["root_link"], "back_link": conductivity / v.back_depth}
            drain = films["back_film"]
        if makeup.back and makeup.core:
            core = core_behind(v, makeup.core.triangular)
            paths["core_link"] = core_conductance(makeup.back, core, getattr(v, BACK_NODES[-1]), v.core)
        # From the back to the hot face: what each node drains to the coolant, and the share of a rise that reaches it.
        reaching = []
        for link, own in (
            (paths["root_link"], films["web_film"]),
            (paths["web_link"], films["web_film"]),
            (paths["root_link"], 0.0),
        ):
            reaching.append(link / (link + drain))
            drain = own + drain * reaching[-1]
        whole, face = steady_rise(v, v.steady_mean_metal_temperature), sum(1 / link for link in makeup.face_links(v))
        root = at_least(whole - face, 1e-3 * whole, 1e-3 * whole)
        films["root_film"] = 1 / root - drain
        upper = root * reaching[2]

        wetted = films["root_film"] + 2 * films["web_film"] + films.get("back_film", 0.0)
        capacity = (v.face_mass + v.web_mass) * stored_heat(makeup.face, getattr(v, ROOT))[1]
        held = 1 / (1 + self.refinement * v.time_step * wetted / (2 * capacity))
        return paths | {
            **{name: v.is_wet * each for name, each in films.items()},
            "face_resistance": face,
            "root_rise": root,
            "web_rise": upper * (1 + reaching[1]) / 2,
            "back_rise": upper * reaching[1] * reaching[0],
            "wall_conductance": v.is_wet * (held * wetted + (1 - held) * v.steady_wall_conductance),
        }
