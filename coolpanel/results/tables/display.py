"""Numbers in the units that a reader wants. This is the only place where results leave SI."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np

from coolpanel.inputs.units import conversion
from coolpanel.plain_data import Json

MASS = "kg/m**2"
LEAST_CONVERSION = 1e-3  # of a fuel, that is worth a plot or a place on the screen
_SHOWN = {  # an SI unit, as it is shown in SI and in US units
    "m": ("mm", "in"),
    "m**2": ("mm²", "in²"),
    "Pa": ("MPa", "psi"),
    "Pa/m": ("kPa/m", "psi/ft"),
    "m/s": ("m/s", "ft/s"),
    "W": ("kW", "Btu/s"),
    "rad": ("deg", "deg"),
    "kg": ("kg", "lb"),
    "kg/s": ("g/s", "lb/s"),
    "kg/m**2": ("kg/m²", "lb/ft²"),
    "kg/m**3": ("kg/m³", "lb/ft³"),
    "kg/s/m**2": ("kg/s/m²", "lb/s/ft²"),
    "J/m**2": ("J/m²", "lbf/in"),
    "J/kg": ("kJ/kg", "Btu/lb"),
    "J/kg/K": ("J/kg/K", "Btu/lb/°R"),
    "W/m**2": ("kW/m²", "Btu/s/ft²"),
    "W/m/K": ("W/m/K", "Btu/h/ft/°R"),
    "W/m**2/K": ("W/m²/K", "Btu/h/ft²/°R"),
}
_SHOWN_OF_A_WHOLE = {"kg/s": ("kg/s", "lb/s"), "m**2": ("m²", "ft²")}  # as against those of one passage
_WHOLES = ("air_flow", "oxygen_flow", "fuel_flow", "mass_flow", "wetted_area")


def number(value: float | None, digits: int = 4) -> str:
    if value is None:
        return "n/a"
    return f"{value:.0f}" if 10**digits <= abs(value) < 1e7 else f"{value:.{digits}g}"


def beside(value: float | None, whole: float | None, digits: int = 4) -> str:
    """A part of a sum, to no more decimals than the sum has, and one."""
    if not value or not whole:
        return number(value)
    decimals = max(digits - int(np.floor(np.log10(abs(whole)))), 0)
    return number(rounded, digits) if (rounded := round(float(value), decimals)) else f"< {10.0**-decimals:g}"


def circuit(written: str) -> str:
    """From the list that a case writes, in which an inner list is in parallel."""
    try:
        stages = [each if isinstance(each, str) else f"({' beside '.join(each)})" for each in json.loads(written)]
    except (ValueError, TypeError):
        return written
    return ", then ".join(stages)


def words(name: str) -> str:
    return name.replace("_", " ")


@dataclass(frozen=True)
class Display:
    system: str = "si"
    temperature: str = "K"

    @classmethod
    def of(cls, result: Json | None, system: str | None = None) -> "Display":
        """The units in which the case was written, unless a system is asked for."""
        if system:
            return cls(system, "°R" if system == "us" else "K")
        written = (result or {}).get("written_in", {})
        return cls(written.get("system", "si"), written.get("temperature", "K"))

    def unit(self, si: str, name: str = "") -> str:
        """The unit to show. A quantity named as a difference or a deviation takes a scale with no offset."""
        if si != "K":
            shown = _SHOWN | _SHOWN_OF_A_WHOLE if name.endswith(_WHOLES) else _SHOWN
            return shown[si][self.system == "us"] if si in shown else si
        if "difference" in name or "deviation" in name:
            return "°R" if self.temperature in ("°R", "°F") else "K"
        return self.temperature

    def value(self, value: object, si: str, name: str = "") -> Any:
        if value is None or isinstance(value, str) or (shown := self.unit(si, name)) == si:
            return value
        to_si = conversion(shown, si)
        return (np.asarray(value) - to_si.offset) / to_si.scale

    def text(self, value: object, si: str = "", name: str = "") -> str:
        if isinstance(value, str):
            return circuit(value) if name.endswith("coolant.circuit") else value
        return f"{number(self.value(value, si, name))} {self.unit(si, name)}".strip()
