"""Quantities as engineers type them, read into SI. Pint knows the units; this module knows the spellings."""

import math
import re
from functools import cache, lru_cache
from pathlib import Path
from typing import Any
from unicodedata import normalize

from coolpanel.errors import quote, suggest

# An SI unit: what it measures, and spellings of it to offer.
KINDS = {
    "": ("a plain number", []),
    "m": ("a length", ["mm", "m", "in", "ft", "mil", "um"]),
    "s": ("a time", ["s", "min", "h"]),
    "K": ("a temperature", ["K", "degC", "degF", "degR"]),
    "Pa": ("a pressure or stress", ["kPa", "MPa", "GPa", "Pa", "psi", "ksi", "bar", "atm"]),
    "1/K": ("an expansion coefficient", ["1/K", "1/degF"]),
    "m/s": ("a speed", ["m/s", "ft/s"]),
    "kg/s": ("a mass flow", ["g/s", "kg/s", "lb/s"]),
    "kg/m**3": ("a density", ["kg/m^3", "lb/in^3"]),
    "kg/s/m**2": ("a mass flow per area", ["kg/s/m^2", "lb/s/ft^2"]),
    "W/m**2": ("a heat flux", ["kW/m^2", "W/m^2", "MW/m^2", "Btu/s/ft^2"]),
    "W/m/K": ("a conductivity", ["W/m/K", "Btu/h/ft/degR"]),
    "W/m**2/K": ("a heat transfer coefficient", ["W/m^2/K", "Btu/s/ft^2/degR"]),
    "J/kg/K": ("a specific heat", ["J/kg/K", "Btu/lb/degR"]),
    "J/mol": ("an energy per mole", ["kJ/mol", "kcal/mol"]),
    "1/s": ("a rate", ["1/s"]),
    "rad": ("an angle", ["deg", "rad"]),
    "W": ("a power", ["kW", "MW", "W"]),
    "Pa*s": ("a viscosity", ["Pa*s", "cP"]),
    "m**2/s": ("a kinematic viscosity", ["mm^2/s", "cSt"]),
}

_RUN_TOGETHER = {"mK": "m K", "kgK": "kg K", "Pas": "Pa s", "mPas": "mPa s", "Mpa": "MPa", "MPA": "MPa"}
_RUN_TOGETHER |= {"M": "m", "MM": "mm", "CM": "cm", "S": "s"}  # as in a heading in capitals
_RUN_TOGETHER |= {"mk": "m K", "kgk": "kg K", "Btus": "Btu", "gm": "g", "oC": "degC", "oF": "degF"}
_RUN_TOGETHER |= {"Ns": "N s", "mNs": "mN s", "CP": "cP", "cp": "cP", "cps": "cP", "hrft": "hr ft", "sft": "s ft"}
_RUN_TOGETHER |= {unit + scale: f"{unit} {scale}" for unit in ("m", "cm", "g", "kg") for scale in "KC"}
_RUN_TOGETHER |= {unit + scale: f"{unit} {scale}" for unit in ("lb", "lbm", "ft", "in") for scale in "FR"}
_RESPELT = {  # patterns that data sheets use, in the order in which they are replaced
    r"(?i)(?:°|\bdeg(?:rees?)?\.?)[\s_]*(?=celsius|fahrenheit|rankine|kelvin)": "",
    r"(?i)(?:°|(?<!delta_)deg(?:rees?)?\.?)[\s_]*([CFRK])\b": r" deg\1",
    r"(?i)\bcu\.?\s*(in|ft|m|cm)\b": r"\g<1>3",
    r"(?i)\bsq\.?\s*(in|ft|m|cm|mm)\b": r"\g<1>2",
    r"^t(?=/m\^?3$)": "Mg",
    r"\(\s+": "(",
}
_ANY_CASE = {  # those that mean one thing however they are capitalised; mPa and MPa do not
    name.lower(): name
    for name in """
        Btu psi psia ksi msi psf kPa GPa kW kg km cc cSt kcal mbar bar atm ft in lb lbf lbm sec hr min mil W K J kJ Pa
        meter meters metre metres feet inch inches watt watts pascal kelvin celsius fahrenheit rankine
    """.split()
} | {f"deg{scale.lower()}": f"deg{scale}" for scale in "CFRK"}
_CUSTOMARY = re.compile(r"inch|foot|mile|thou|pound|british|Rankine|Fahrenheit|[pkm]s[if]|fpi")
_NUMBER = re.compile(r"([+-]?(?:\d+(?:_\d+)*\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.DOTALL)
_POWER_OF_TEN = re.compile(r"(?:[x×*·]\s*)?10(?:\^\(?([+-]?\d{1,2})\)?|(-\d{1,2}))(?!\d)\s*")
_FACTOR = re.compile(r"([^\W\d]+|%)(?:(?:\^|\*\*)?\(?(-?\d)\)?)?[\s*·.\-]*")


@cache
def registry() -> Any:
    import pint

    return pint.UnitRegistry(Path(__file__).with_name("units.txt"))


def tidy(text: str) -> str:
    """Plain spellings of superscripts, minus signs, degree signs and odd spaces."""
    if text.isascii() and "deg" not in text:
        return text.strip()
    text = re.sub(r"(?<=\d)(?=[⁻⁺⁰¹²³⁴-⁹])", "^", text)  # or 10⁶ would become 106
    text = normalize("NFKC", re.sub("[º˚]", "°", text)).replace("−", "-").replace("⋅", "·")
    return re.sub(r"(?:°|\bdeg(?:rees?)?\s)\s*(?=[CFRKcfrk]\b)", "deg", text).strip()


def trim(text: str) -> str:
    """Plain digits, minus signs and spaces. A unit keeps its spelling, so that a message can quote it."""
    if text.isascii():
        return text.strip()
    text = re.sub(r"(?<=\d)[⁻⁺⁰¹²³⁴-⁹]+", lambda found: f"^{tidy(found[0])}", text)
    return re.sub("[^⁻⁺⁰¹²³⁴-⁹µº˚℃℉]+", lambda found: normalize("NFKC", found[0]).replace("−", "-"), text).strip()


def is_gauge(written: str) -> bool:
    return bool(re.search(r"(?i)\b(psi|bar|[kM]?Pa)\s?\(?g\b", written))


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    """Of any kind."""
    import pint

    try:
        return len(text) < 60 and bool([registry().get_name(name) for name, _ in _factors(text)])
    except (ValueError, pint.PintError):
        return False


def are_alike(first: str, second: str) -> bool:
    """Whether two spellings are of one unit."""
    if not (is_unit(first) and is_unit(second)):
        return False
    spelt = [sorted((registry().get_name(name), power) for name, power in _factors(each)) for each in (first, second)]
    return spelt[0] == spelt[1]


def _factors(text: str) -> list[tuple[str, int]]:
    """Names and powers. All that follows a slash is below the line, as in W/m2K and Btu/hr-ft-°R."""
    plain = normalize("NFKC", re.sub("[º˚]", "°", text)).replace("−", "-").replace("⋅", "·")
    for pattern, replacement in _RESPELT.items():
        plain = re.sub(pattern, replacement, plain)
    if re.search(r"/\s*\([^)]*/", plain):
        raise ValueError(f"the unit {quote(text)} divides inside brackets; write it as a/b/c")
    factors = []
    for index, part in enumerate(re.sub(r"\s+per\s+", "/", f" {'deg' if plain == '°' else plain}").split("/")):
        part = re.sub(r"^\((.*)\)$", r"\1", part.strip()).strip()
        if index == 0 and part in ("", "1"):
            continue
        if not part or _FACTOR.sub("", part):
            raise ValueError(f"cannot read the unit {quote(text)}")
        for name, power in _FACTOR.findall(part):
            exponent = int(power or 1) * (-1 if index else 1)
            spelling = _RUN_TOGETHER.get(name) or _ANY_CASE.get(name.lower(), name)
            factors += [(each, exponent) for each in spelling.split()]
    return factors


class Conversion:
    """From a written unit to an SI one. Raises ValueError, with the cause and a choice that would do."""

    def __init__(self, written: str, si: str, difference: bool = False) -> None:
        import pint

        units, written = registry(), trim(written)
        kind, offers = KINDS.get(si, (f"a quantity in {si}", [si]))
        if is_gauge(written):
            raise ValueError(
                f"{quote(written)} is a gauge pressure, and the ambient pressure is unknown. "
                "Give the absolute pressure, in psia or kPa"
            )
        try:
            factors = [(units.get_name(name), power) for name, power in _factors(written)]
        except pint.PintError:
            raise ValueError(f"unknown unit {quote(written)}. {suggest(written, offers)}") from None
        self.names = [name for name, _ in factors]
        self.customary = any(_CUSTOMARY.search(name) for name, _ in factors)
        self.offset = 0.0
        is_lone = len(factors) == 1 and factors[0][1] == 1
        if si == "K" and is_lone:
            self.offset = self._zero(factors[0][0], written, difference)
        size = math.prod((self._step(name) ** power for name, power in factors), start=units.Quantity(1.0))
        self.reciprocal = si == "m" and (("count", 1) in factors or ("fpi", 1) in factors)
        if si == "Pa" and ("pound", 1) in factors:  # lb/ft² as a pressure means pounds of force
            size = size * units.standard_gravity
        try:
            self.scale = (1 / size if self.reciprocal else size).m_as(si)
        except pint.PintError:
            offer = f". Use {' or '.join(offers[:4])}" if offers else ""
            raise ValueError(f"the unit {quote(written)} is wrong for {kind}{offer}") from None

    @staticmethod
    def _step(name: str) -> Any:
        quantity = registry().Quantity
        return quantity(1.0, name) - quantity(0.0, name)

    @staticmethod
    def _zero(name: str, written: str, difference: bool) -> float:
        has_offset = name in ("degree_Celsius", "degree_Fahrenheit")
        if difference and has_offset:
            raise ValueError(
                f"this is a temperature difference, and {quote(written)} would be read as an absolute "
                "temperature. Write it in K or degR"
            )
        if not difference and name.startswith("delta_"):
            raise ValueError(f"{quote(written)} is a temperature difference, but this is an absolute temperature")
        return registry().Quantity(0.0, name).m_as("K") if has_offset else 0.0

    def agrees_with(self, other: "Conversion") -> bool:
        return math.isclose(self.scale, other.scale) and math.isclose(self.offset, other.offset)

    def __call__(self, number: float) -> float:
        if self.reciprocal:
            return self.scale / number if number else math.inf
        return number * self.scale + self.offset


conversion = cache(Conversion)


def split(text: str) -> tuple[float, str]:
    """The number and the unit of a written quantity."""
    text = trim(text)
    if re.match(r"[+-]?[\d.]*,\d", text):
        raise ValueError(
            f"the comma in {quote(text)} is ambiguous: it could mark thousands or decimals. "
            "Write a decimal point and no separator"
        )
    if not (found := _NUMBER.fullmatch(text)) or len(text) > 200:
        cause = "is not a finite number" if re.match(r"(?i)[+-]?(nan|inf)", text) else "does not start with a number"
        raise ValueError(f"{quote(text)} {cause}")
    if power := _POWER_OF_TEN.match(found[2]):  # unlike a heading's, this one has a single meaning
        return float(found[1]) * 10.0 ** int(power[1] or power[2]), found[2][power.end() :]
    return float(found[1]), found[2]


def to_si(value: object, si: str, difference: bool = False) -> tuple[float, Conversion]:
    """A written quantity in SI, and its unit."""
    kind, offers = KINDS.get(si, (f"a quantity in {si}", [si]))
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        example = f'"1 {offers[0]}"' if si else "0.5"
        raise ValueError(f"expected {kind}, such as {example}, not {quote(value)}")
    number, written = split(str(value))
    if si and not written:
        raise ValueError(f'{value} needs a unit: write {kind} in quotes, such as "{number:g} {offers[0]}"')
    convert = conversion(written, si, difference)
    if not math.isfinite(result := convert(number)):
        raise ValueError(f"{quote(value)} is not a finite number")
    return result, convert
