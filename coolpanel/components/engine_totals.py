"""An engine's walls taken together. Masses and fluxes are per square metre of them all."""

from collections.abc import Mapping
from functools import cached_property, reduce

import numpy as np

from coolpanel.components.coolant.circuit import CIRCUIT, OF_A_WALL, OverWalls, surplus
from coolpanel.components.piece import Inputs, Outputs, Piece
from coolpanel.components.variables import SHARED, Variable, mass, point
from coolpanel.numerics.dual import first, real, total

_WETTED = {"wetted_area": point("m**2", 3.0, "area of all the walls")}
_PEAKS = {
    f"peak_{place}_temperature": point("K", 900.0, desc)
    for place, desc in (("metal", "hottest metal"), ("surface", "hottest surface"), ("wetted", "hottest wetted wall"))
}


class EngineSummary(OverWalls):
    """The cooling equivalence ratio is the coolant's flow over the flow of fuel that would burn all the air."""

    own = {
        **CIRCUIT,
        **_WETTED,
        **_PEAKS,
        "heat_from_gas": point("W/m**2", 1e6, "heat given up by the gas"),
        "stoichiometric_flow": point("kg/s", 0.56, "flow of fuel that would burn all the air"),
        "cooling_equivalence_ratio": point("unitless", 1.0, "flow of coolant over the stoichiometric flow of fuel"),
        "heat_load": point("W", 8e6, "heat that the gas gives to all the walls"),
    }

    def of_a_wall(self, wall: str) -> Mapping[str, Variable]:
        return SHARED | OF_A_WALL | _PEAKS

    def equations(self, v: Inputs) -> Outputs:
        given, taken = (
            sum(getattr(v, f"{wall}area") * getattr(v, wall + name) for wall in self.walls)
            for name in ("heat_from_duct", "heat_to_coolant")
        )
        return {
            "cooling_equivalence_ratio": v.coolant_mass_flow / v.stoichiometric_flow,
            "coolant_flow": v.coolant_mass_flow / v.wetted_area,
            "heat_load": given,
            "heat_from_gas": given / v.wetted_area,
            "heat_to_coolant": taken / v.wetted_area,
            **{name: reduce(np.maximum, (getattr(v, wall + name) for wall in self.walls)) for name in _PEAKS},
        }


class StreakSummary(OverWalls):
    """Its `walls` are the prefixes of their hot streaks."""

    own = {f"streak_{name}": variable for name, variable in _PEAKS.items()}

    def of_a_wall(self, wall: str) -> Mapping[str, Variable]:
        return _PEAKS

    def equations(self, v: Inputs) -> Outputs:
        return {f"streak_{n}": reduce(np.maximum, (getattr(v, wall + n) for wall in self.walls)) for n in _PEAKS}


class WallMasses(Piece):
    """Over a whole mission: each part's mass in all the walls, with each wall as heavy as any leg needs it.

    `parts` gives, for each wall, the variables that make up each of its parts.
    """

    settings = {"parts": {"wall_": {"exchanger": ("wall_exchanger_mass",)}}}

    @cached_property
    def once(self) -> tuple[str, ...]:  # type: ignore[override]
        return tuple(dict.fromkeys(f"all_{part}_mass" for parts in self.parts.values() for part in parts))

    @cached_property
    def variables(self) -> Mapping[str, Variable]:  # type: ignore[override]
        names = [name for parts in self.parts.values() for terms in parts.values() for name in terms]
        masses = {name: mass(name.removesuffix("_mass").replace("_", " ")) for name in (*names, *self.once)}
        return masses | _WETTED | {f"{wall}area": OF_A_WALL["area"] for wall in self.parts}

    def equations(self, v: Inputs) -> Outputs:
        outputs: Outputs = dict.fromkeys(self.once, 0.0)
        for wall, parts in self.parts.items():
            masses = {part: sum(getattr(v, name) for name in terms) for part, terms in parts.items()}
            whole = np.atleast_2d(real(sum(masses.values())))
            is_heaviest = np.arange(whole.shape[1]) == whole.argmax(axis=1)[:, None]
            share = first(getattr(v, f"{wall}area") / v.wetted_area)
            for part, value in masses.items():
                outputs[f"all_{part}_mass"] += total(share * value * (is_heaviest if whole.shape[1] > 1 else 1.0))
        return outputs


class EngineMass(Piece):
    """Over a whole mission. The vehicle is charged for its films, and for the coolant that the engine cannot burn."""

    settings = {"parts": ("exchanger",)}

    @cached_property
    def once(self) -> tuple[str, ...]:  # type: ignore[override]
        return tuple(f"all_{part}_mass" for part in self.parts)

    @cached_property
    def variables(self) -> Mapping[str, Variable]:  # type: ignore[override]
        return {
            **CIRCUIT,
            **_WETTED,
            **{f"{every}{part}_mass": mass(f"the walls' {part}") for part in self.parts for every in ("", "all_")},
            "duration": point("s", 600.0, "how long the coolant flows"),
            "leg_panel_mass": mass("all the walls"),
            "leg_fuel_mass": mass("the fuel charged to this leg"),
        }

    def equations(self, v: Inputs) -> Outputs:
        parts = {f"{part}_mass": getattr(v, f"all_{part}_mass") for part in self.parts}
        charged = v.coolant_mass_flow - v.spent_flow + surplus(v)
        return parts | {"leg_panel_mass": sum(parts.values()), "leg_fuel_mass": charged * v.duration / v.wetted_area}
