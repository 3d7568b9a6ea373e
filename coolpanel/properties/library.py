"""The built-in materials and fluids, each read from its data file when an entry point names it."""

import tomllib
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from coolpanel.properties.fluids import ConstantFluid, DiluteVapour, TabulatedFluid
from coolpanel.properties.materials import Material
from coolpanel.properties.provenance import Source

DATA = Path(__file__).parent / "data"

KEROSENE_COKING = 975.0  # K at the wetted wall, under the published rules; as unverified as the JP-7 constants

_ROBACK = "Roback, Szetela and Spadaccini 1981 (NTRS 19810021741)"
_RP1_COKING = Source(
    "RP-1's coking limit of 728 K",
    f"NASA SP-8087, as others quote it, for firings of minutes. {_ROBACK} found deposits on copper from 600 K",
    "inferred",
)
_JP7_COKING = Source(
    "JP-7's coking limit of 728 K",
    f"RP-1's, for firings of minutes: in the heated tubes of {_ROBACK} deoxygenated JP-7 did no better",
    "inferred",
)
_ALKANE_COKING = Source("a pure alkane's coking limit of 728 K", "taken as RP-1's, for firings of minutes", "inferred")
_JET_A_COKING = Source(
    "Jet A's coking limit of 533 K", "the heated tube that ASTM D1655 has the fuel pass, for 2.5 hours", "unverified"
)
_METHANE_COKING = Source(
    "methane's coking limit of 873 K",
    "the lowest wall at which tests for KTH's MERiT programme report steady pyrolysis on nickel-base metals. "
    "They state no time, so it is taken as an onset",
    "inferred",
)


def _shipped(name: str, file: str, formulation: str, coldest: float, hottest: float, **traits: Any) -> TabulatedFluid:
    source = Source(name, f"CoolProp ({formulation}), fitted as a spline table")
    usual: dict[str, Any] = {"heat_of_combustion": 0.0, "hot_wall": "Jackson"}
    return TabulatedFluid(source, DATA / f"{file}.npz", coldest, hottest, **usual | traits)


def _kerosene(name: str, coking_limit: float, coking_source: Source, **traits: Any) -> TabulatedFluid:
    source = Source(name, f"n-dodecane as its surrogate, from {dodecane.source.reference}", "inferred")
    return replace(dodecane, source=source, coking_limit=coking_limit, coking_source=coking_source, **traits)


# Heats of combustion are the lower ones, of the vapour.
_HYDROGEN: dict[str, object] = {"heat_of_combustion": 120.0e6, "oxygen_demand": 7.94}
_HYDROGEN |= {"is_gas": True, "embrittles": True, "hot_wall": "Hess and Kunz"}
_ALKANE: dict[str, Any] = {"heat_of_combustion": 44.5e6, "oxygen_demand": 3.48}
_ALKANE |= {"coking_limit": 728.0, "coking_source": _ALKANE_COKING}

parahydrogen = _shipped("parahydrogen", "parahydrogen", "Leachman et al. 2009", 23.0, 1000.0, **_HYDROGEN)
hydrogen = _shipped("normal hydrogen", "hydrogen", "Leachman et al. 2009", 23.0, 1000.0, **_HYDROGEN)
air = _shipped(
    "air",
    "air",
    "Lemmon et al. 2000; an ideal gas below 145 K and above 2000 K, with no dissociation",
    40.0,
    3500.0,
    is_gas=True,
    oxygen=0.232,
    ideal_below=145.0,
    hot_wall=None,
)
helium = _shipped("helium", "helium", "Ortiz-Vega et al. 2023", 20.0, 2000.0, is_gas=True, hot_wall=None)
nitrogen = _shipped("nitrogen", "nitrogen", "Span et al. 2000", 64.0, 2000.0, is_gas=True)
carbon_dioxide = _shipped("carbon dioxide", "carbon_dioxide", "Span and Wagner 1996", 225.0, 2000.0, is_gas=True)
water = _shipped("water", "water", "Wagner and Pruss 2002", 273.2, 1500.0)
ammonia = _shipped(
    "ammonia", "ammonia", "Gao et al. 2023; no cracking", 196.0, 725.0, heat_of_combustion=18.6e6, oxygen_demand=1.41
)
methane = _shipped(
    "methane",
    "methane",
    "Setzmann and Wagner 1991",
    91.0,
    625.0,
    is_gas=True,
    heat_of_combustion=50.0e6,
    oxygen_demand=3.99,
    coking_temperature=873.0,
    coking_limit=873.0,
    coking_source=_METHANE_COKING,
)
# Each ideal gas is a least-squares fit to CoolProp's enthalpy, and within 1.5 kJ/kg of it from 400 to 1300 K.
decane = _shipped(
    "n-decane",
    "decane",
    "Lemmon and Span 2006; uncracked",
    244.0,
    675.0,
    coking_temperature=728.0,
    ideal_gas=DiluteVapour(-406.4e3, 1046.5, 3750.0, 625.3),
    **_ALKANE,
)
dodecane = _shipped(
    "n-dodecane",
    "dodecane",
    "Lemmon and Huber 2004; uncracked",
    275.0,
    700.0,
    coking_temperature=KEROSENE_COKING,
    ideal_gas=DiluteVapour(-513.3e3, 992.5, 3713.7, 603.1),
    **_ALKANE,
)
jp_7 = _kerosene("JP-7", 728.0, _JP7_COKING)
rp1 = _kerosene("RP-1", 728.0, _RP1_COKING, coking_temperature=728.0)
jet_a = _kerosene("Jet A", 533.0, _JET_A_COKING, coking_temperature=533.0)
jp7 = ConstantFluid(  # the hot fuel, as the coated channels' paper takes it. A case that names JP-7 gets `jp_7`
    Source("JP-7", "constants attributed to Valdevit et al. 2008, not checked against it", "unverified"),
    density=800.0,
    specific_heat=2575.0,
    conductivity=0.11,
    viscosity=1.984e-4,
    coking_temperature=KEROSENE_COKING,
    **_ALKANE,
)


def __getattr__(name: str) -> Material:
    return _read(name)


@cache
def _read(name: str) -> Material:
    path = DATA / "materials" / f"{name}.toml"
    if not path.is_file():
        raise AttributeError(name)
    return Material.from_table(tomllib.loads(path.read_text(encoding="utf-8")))
