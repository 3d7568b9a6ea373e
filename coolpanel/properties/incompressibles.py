"""CoolProp's incompressible liquids: glycols and brines in water, and heat-transfer oils."""

import re
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

import numpy as np

from coolpanel.errors import match, quote, respelt
from coolpanel.numerics.dual import Value
from coolpanel.properties.listed import ListedFluid
from coolpanel.properties.provenance import Source

ALIASES = {
    "MEG": ("ethylene glycol", "water ethylene glycol", "ethylene glycol water", "EG", "EGW"),
    "MPG": ("propylene glycol", "water propylene glycol", "propylene glycol water", "PG", "PGW"),
    "T66": ("Therminol 66",),
    "T72": ("Therminol 72",),
    "TVP1": ("Therminol VP-1",),
    "TD12": ("Therminol D-12",),
    "S800": ("Syltherm 800",),
    "XLT": ("Syltherm XLT",),
    "DowJ": ("Dowtherm J",),
    "DowQ": ("Dowtherm Q",),
}
_ALIASES = {alias: name for name, aliases in ALIASES.items() for alias in aliases}
_SHARE = re.compile(r"(\d+(?:\.\d+)?)\s*%|\[(\d*\.?\d+)\]")
_PREFIX = re.compile(r"\s*INCOMP::", re.IGNORECASE)
_NO_COOLANT = re.compile(r"Example|Food|Ice|Air$")
_VOLATILE = re.compile(r"(MEA|MMA|MAM|VMA)2?$")  # alcohols and ammonia, which boil before their water does
_GLYCOL_LIMIT = 450.0  # K: about the most that makers of inhibited glycols allow, from memory
_HOT_OIL = 420.0  # K: a pure liquid whose data run beyond this is an oil, and they end where it starts to break down
_METALS = ("NaK", "LiqNa", "LBE")
_ROWS, _AMBIENT = 40, 1e5  # Pa: their data are for this, or for whatever more keeps them liquid


@dataclass(frozen=True)
class Incompressible(ListedFluid):
    boiling_line: tuple[float, ...] = ()  # 1 / T_sat as a polynomial in ln p, if it is known

    @property
    def can_boil(self) -> bool:
        return bool(self.boiling_line)

    def _boils_at(self, pressure: Value) -> Value:
        (a, b, c), log = self.boiling_line, np.log(pressure)
        return 1 / np.maximum((a * log + b) * log + c, 1 / 3000)

    def boiling_usage(self, wall_temperature: Value, enthalpy: Value, pressure: Value) -> Value:
        return wall_temperature / self._boils_at(pressure) if self.can_boil else 0.0 * wall_temperature

    def boiling_point(self, pressure: float) -> float | None:
        return float(self._boils_at(pressure)) if self.can_boil else None


def is_certain(spelling: str) -> bool:
    """Whether a name can only mean one of these, and not a pure fluid."""
    return bool(_PREFIX.match(spelling) or _SHARE.search(spelling) or match(spelling, _ALIASES))


def _vapour_pressure(state: Any, temperature: float) -> float:
    """0 where it is not known."""
    import CoolProp

    try:
        state.update(CoolProp.QT_INPUTS, 0, temperature)
    except ValueError:
        return 0.0
    return state.p()


def _boiling_line(state: Any, temperatures: np.ndarray) -> tuple[float, ...]:
    rows = [(np.log(pressure), 1 / each) for each in temperatures if (pressure := _vapour_pressure(state, each)) > 100]
    table = np.array(rows)
    return tuple(np.polyfit(table[:, 0], table[:, 1], 2).tolist()) if len(rows) > 4 else ()


def _mixed(state: Any, name: str, share: float | None) -> str:
    """Give a solution its share, and say in words what that is."""
    import CoolProp

    least, most = (state.keyed_output(key) for key in (CoolProp.ifraction_min, CoolProp.ifraction_max))
    by = "volume" if state.using_volu_fractions() else "mass"
    if share is None or not least <= share <= most:
        example = f'"{name}-{50 * (least + most):.0f}%"'
        raise ValueError(
            f"give the share of {name} in its water, from {100 * least:g} to {100 * most:g} % by {by}, as in {example}"
        )
    (state.set_volu_fractions if by == "volume" else state.set_mass_fractions)([share])
    return f"{100 * share:g} % by {by} in water"


def named(spelling: str) -> Incompressible | None:
    """Such as "INCOMP::MEG-30%", "50 % propylene glycol" or "T66". This loads CoolProp. Raises ValueError."""
    import CoolProp
    from CoolProp.CoolProp import get_global_param_string

    pure, solutions = (get_global_param_string(f"incompressible_list_{x}").split(",") for x in ("pure", "solution"))
    known = [name for name in (*pure, *solutions) if not _NO_COOLANT.match(name)]
    bare, written = _SHARE.sub("", _PREFIX.sub("", spelling)).replace("/", " ").strip(" -,"), _SHARE.search(spelling)
    if not (name := _ALIASES.get(match(bare, _ALIASES) or "") or match(bare, known)):
        if not is_certain(spelling) and "glycol" not in spelling.casefold():
            return None
        offer = respelt(bare, [*known, *_ALIASES])
        raise ValueError(f'unknown liquid {quote(spelling)}. {offer}A solution is written as in "30 % ethylene glycol"')
    if name in _METALS:
        raise ValueError(f"{name} is a liquid metal, for which the laws of heat transfer here do not hold")
    state, share = CoolProp.AbstractState("INCOMP", name), None
    if written:
        share = float(written[1]) / 100 if written[1] else float(written[2])
    if name in pure and share is not None:
        raise ValueError(f"{name} is a pure liquid, so it has no share")
    said = f", {_mixed(state, name, share)}" if name in solutions else ""
    return _tabulated(state, name + (f"-{100 * share:g}%" if share is not None else ""), name, said)


def _tabulated(state: Any, title: str, name: str, said: str) -> Incompressible:
    import CoolProp

    coldest, hottest = state.Tmin(), state.Tmax()
    with suppress(ValueError):  # its data may end before it freezes
        coldest = max(coldest, state.keyed_output(CoolProp.iT_freeze) if said else 0.0)
    temperatures, rows = np.linspace(coldest + 0.01, hottest - 0.01, _ROWS), []
    try:
        for temperature in temperatures:
            state.update(CoolProp.PT_INPUTS, _AMBIENT + _vapour_pressure(state, temperature), temperature)
            rows.append([temperature, state.rhomass(), state.cpmass(), state.viscosity(), state.conductivity()])
    except ValueError:
        raise ValueError(f"CoolProp has no viscosity or no conductivity for {title}") from None
    if not (np.min(rows) > 0 and coldest < hottest):
        raise ValueError(f"CoolProp's properties of {title} are not all positive")
    isobar = dict(
        zip(("temperature", "density", "specific_heat", "viscosity", "conductivity"), np.transpose(rows), strict=True)
    )
    traits: dict[str, Any] = {"boiling_line": _boiling_line(state, temperatures), "hot_wall": None}
    if said and not _VOLATILE.match(name):
        traits["heat_of_combustion"] = 0.0
        if not traits["boiling_line"]:
            traits["boiling_line"] = _boiling_line(CoolProp.AbstractState("HEOS", "Water"), np.linspace(300, 600, 20))
            said += ", and taken to boil as water does"
    if name in ("MEG", "MPG", "AEG", "APG", "MEG2", "MPG2") or (not said and hottest > _HOT_OIL):
        traits["coking_temperature"] = _GLYCOL_LIMIT if said else round(hottest)
    source = Source(title, f"CoolProp {version('CoolProp')}'s incompressible {name}{said}")
    return Incompressible.of(source, {0.0: isobar}, **traits)
