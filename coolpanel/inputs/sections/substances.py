"""Keys that name a material, override one, or define one whole."""

from contextlib import suppress
from pathlib import PureWindowsPath
from typing import Any

from coolpanel import plugins
from coolpanel.errors import fold, match, quote
from coolpanel.inputs.keys import choosable, measure, pairs
from coolpanel.inputs.table import BAD, REQUIRED, Key, KeyField, Reading
from coolpanel.plain_data import Document
from coolpanel.properties import materials
from coolpanel.properties.materials import Curve, Material
from coolpanel.properties.provenance import Source

THERMAL = ("density", "conductivity")
STRUCTURAL = ("density", "elastic_modulus", "yield_strength")
WALL = (*STRUCTURAL, "conductivity", "expansion", "poisson_ratio")

UNNAMED = "custom"  # the name of a substance defined in a case without one
FROM_CASE = "the case file"
_CEILINGS = {"poisson_ratio": 0.499, "reduction_in_area": 0.999, "expansion": 1e-3, "larson_miller": 100.0}
_FLOORS = {"larson_miller": 10.0}
# From foams to diamond and tungsten: beyond these, a value is a slip of the unit.
_PHYSICAL = {
    "density": (20.0, 23e3),
    "conductivity": (0.01, 3e3),
    "elastic_modulus": (5e8, 1.2e12),
    "poisson_ratio": (0.01, 0.499),
    "expansion": (1e-7, 3e-4),
    "yield_strength": (1e6, 5e9),
    "rupture_strength": (1e6, 5e9),
    "reduction_in_area": (1e-3, 0.999),
    "max_temperature": (300.0, 4300.0),
    "oxidation_temperature": (300.0, 4300.0),
    "specific_heat": (100.0, 4e3),
}
_FAR_FROM_BASE = 10.0  # times more or less than the base's value
_FALL_WITH_HEAT_OR_COLD = ("yield_strength", "rupture_strength", "specific_heat")  # so only their largest is judged
_USUAL_POISSON = Curve("poisson_ratio", Source("Poisson's ratio of 0.3", "usual for metals", "unverified"), (0.3,))


SPELLINGS = {
    "Al 6061-T6": ("6061-T6", "Aluminium 6061-T6", "Aluminum 6061-T6"),
    "C-103": ("Nb C-103", "Niobium C-103", "Nb-10Hf-1Ti"),
    "C/SiC": ("C-SiC", "Cf/SiC"),
    "Copper": ("Cu", "OFHC", "OFHC copper", "OFHC Cu", "Copper OFHC", "Oxygen-free copper", "C10100", "C10200"),
    "CuCrZr": ("C18150", "CuCr1Zr"),
    "Hastelloy X": ("Alloy X",),
    "Haynes 188": ("Alloy 188", "HA188", "H188"),
    "Haynes 230": ("Alloy 230", "HA230", "H230"),
    "Inconel 625": ("Alloy 625", "IN625", "Inco 625", "Inconel alloy 625"),
    "Inconel 718": ("Alloy 718", "IN718", "Inco 718", "Inconel alloy 718"),
    "Inconel X-750": ("Alloy X-750", "X-750"),
    "Stainless 316": (
        "316",
        "SS316",
        "316 SS",
        "AISI 316",
        "316 stainless",
        "316 stainless steel",
        "Stainless steel 316",
    ),
    "Ti-6Al-4V": ("Ti64", "TA6V", "TC4", "Ti grade 5", "Titanium grade 5", "Titanium 6Al-4V"),
}
_ALIASES = {spelling: name for name, spellings in SPELLINGS.items() for spelling in spellings}


def _material_name(name: str) -> str:
    """The library's name for a usual spelling. A plug-in that offers the spelling itself comes first."""
    if match(name, plugins.available("materials")):
        return name
    if "316l" in fold(name):
        raise ValueError(
            f"{quote(name)} is not in the library, and is weaker than 'Stainless 316'. "
            'Give its own strengths: { base = "Stainless 316", yield_strength = ..., rupture_strength = ... }'
        )
    return _ALIASES.get(match(name, _ALIASES) or "", name)


def from_library(kind: str, name: object, expected: type) -> Any:
    if not isinstance(name, str):
        raise ValueError(f"expected a name in quotes or a table of properties, not {quote(name)}")
    found = plugins.load(kind, _material_name(name) if kind == "materials" else name)
    if not isinstance(found, expected):
        raise ValueError(f"the plug-in {quote(name)} gives a {type(found).__name__}, not a {expected.__name__}")
    return found


def name_of(definition: Document) -> str:
    """What a result calls a material or a fluid that the case defines, or overrides."""
    name, base, file = (definition.get(match(key, definition) or "") for key in ("name", "base", "file"))
    if name is None and isinstance(base, str):
        with suppress(ValueError):  # an unknown base is a mistake when it is read
            return from_library("materials", base, Material).name
    return str(
        next((each for each in (name, base, file and PureWindowsPath(str(file)).stem) if each is not None), UNNAMED)
    )


def _source(key: str, owner: str) -> Source:
    return Source(materials.subject(owner, key), FROM_CASE)


def _curve(key: str, raw: object, owner: str, reading: Reading) -> Curve:
    source = _source(key, owner)
    unit, most = materials.UNITS[key], _CEILINGS.get(key, float("inf"))
    if not isinstance(raw, list):
        return Curve(key, source, (measure(raw, reading, unit, _FLOORS.get(key), most),))
    if key in materials.CONSTANTS:
        raise ValueError("this takes one value, not a table against temperature")
    temperatures, values = pairs(raw, reading, "K", unit, most=most)
    return Curve(key, source, values, temperatures)


def _doubt(curve: Curve, base: Material) -> str | None:
    """Why a value that could be used is probably in the wrong unit."""
    (least, most), unit = _PHYSICAL.get(curve.key, (0.0, float("inf"))), materials.UNITS[curve.key]
    largest, usual = max(curve.values), base.curves.get(curve.key)
    for value in [largest] if curve.key in _FALL_WITH_HEAT_OR_COLD else curve.values:
        if not least <= value <= most:
            return f"{value:.4g} {unit} is outside any solid's {least:g} to {most:g}; check its unit"
    if usual and not min(usual.values) / _FAR_FROM_BASE < largest < max(usual.values) * _FAR_FROM_BASE:
        return f"{largest:.4g} {unit} is far from {base.name}'s {max(usual.values):.4g}; check its unit"
    return None


def _define_material(raw: Document, reading: Reading) -> Material:
    mistakes = len(reading.mistakes)
    written = reading.known(raw, ["base", "name", *materials.UNITS, *materials.TRAITS])
    base = Material(UNNAMED, "metal", {"poisson_ratio": _USUAL_POISSON})
    if "base" in written:
        with reading.at("base"):
            base = from_library("materials", written["base"], Material)
    name, curves, traits = str(written.get("name", base.name)), dict(base.curves), dict(base.traits)
    for key in (key for key in written if key in materials.UNITS):
        with reading.at(key):
            curves[key] = _curve(key, written[key], name, reading)
            if doubt := _doubt(curves[key], base):
                reading.warn(doubt)
    for key in (key for key in written if key in materials.TRAITS):
        with reading.at(key):
            if not isinstance(written[key], bool):
                raise ValueError(f"expected true or false, not {quote(written[key])}")
            traits.pop(key, None)
            if written[key]:
                traits[key] = _source(key, name)
    if len(reading.mistakes) > mistakes:
        return BAD
    published = {key: curve for key, curve in base.published.items() if key not in written}
    # The base's constant was checked against the base's own curve.
    own_creep = "rupture_strength" in written or "larson_miller" in written
    if own_creep and "larson_miller" not in written:
        curves.pop("larson_miller", None)
    hours = () if own_creep else base.tested_hours
    recent = base.recent - written.keys()
    return Material(name, base.kind, curves, traits=traits, published=published, tested_hours=hours, recent=recent)


def material(description: str, needs: tuple[str, ...], default: object = REQUIRED) -> KeyField:
    def read(raw: object, reading: Reading) -> Material:
        found = _define_material(raw, reading) if isinstance(raw, dict) else from_library("materials", raw, Material)
        if missing := [key for key in needs if key not in found.curves]:
            raise ValueError(f"{quote(found.name)} lacks {', '.join(missing)}, which this part needs")
        return found

    one = {"$ref": "#/definitions/material"}
    return Key(
        description, default, "a material", choosable(read), is_choice=True, json={"allOf": [one], "items": one}
    ).field()
