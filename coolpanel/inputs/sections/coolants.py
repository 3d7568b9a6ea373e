"""Keys that name a fluid, or define one whole."""

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from coolpanel import plugins
from coolpanel.errors import match, quote, respelt
from coolpanel.inputs.files import fluid_tables
from coolpanel.inputs.files.columns import Column, one_block
from coolpanel.inputs.files.references import opened
from coolpanel.inputs.keys import choosable, measure
from coolpanel.inputs.sections.substances import FROM_CASE, from_library, name_of
from coolpanel.inputs.table import BAD, REQUIRED, Key, KeyField, Reading
from coolpanel.plain_data import Document
from coolpanel.properties import incompressibles, on_demand
from coolpanel.properties.fluids import ConstantFluid, Fluid
from coolpanel.properties.listed import ListedFluid
from coolpanel.properties.provenance import Source

# Stored liquid hydrogen has turned to the para form, and stored gas has not.
ALIASES = {
    "parahydrogen": ("LH2", "liquid hydrogen", "pH2", "para H2"),
    "normal hydrogen": ("H2", "GH2", "gaseous hydrogen", "nH2"),
    "methane": ("CH4", "LCH4", "GCH4", "liquid methane"),
    "water": ("H2O", "steam"),
    "helium": ("He", "GHe"),
    "nitrogen": ("N2", "LN2", "GN2", "liquid nitrogen"),
    "carbon dioxide": ("CO2", "sCO2"),
    "ammonia": ("NH3",),
    "n-decane": ("decane", "C10H22"),
    "n-dodecane": ("dodecane", "C12H26"),
    "RP-1": ("RP-2",),
    "Jet A": ("Jet A-1", "JP-8", "JP-5"),
    "JP-7": ("kerosene", "kerosine"),
    "oxygen": ("LOX", "LO2", "GOX", "liquid oxygen"),
}
_ALIASES = {alias: name for name, aliases in ALIASES.items() for alias in aliases}
_KEROSENES = ("RP-1", "Jet A", "JP-7")
_FLUID_UNITS = {"density": "kg/m**3", "specific_heat": "J/kg/K", "conductivity": "W/m/K", "viscosity": "Pa*s"}
_TRAITS: dict[str, dict[str, Any]] = {
    "boiling_temperature": {"unit": "K"},
    "heat_of_combustion": {"unit": "J/kg", "least": 0.0, "most": 2e8},
    "oxygen_demand": {"unit": "", "most": 8.0},
}


def _traits(written: Document, reading: Reading) -> Document:
    """What a case says of how its own fluid boils and burns."""
    traits = {}
    for key in filter(written.__contains__, _TRAITS):
        with reading.at(key):
            traits[key] = measure(written[key], reading, **_TRAITS[key])
    with reading.at("oxygen_demand"):
        if traits.get("heat_of_combustion") and "oxygen_demand" not in written:
            raise ValueError("missing. Give the kilograms of oxygen that burn one of this fuel: 3.4 for a kerosene")
        if "oxygen_demand" in written and "heat_of_combustion" not in written:
            raise ValueError("means nothing without heat_of_combustion")
    return traits


def _constant(raw: Document, reading: Reading) -> Fluid:
    mistakes = len(reading.mistakes)
    written = reading.known(raw, ["name", *_FLUID_UNITS, *_TRAITS])
    values = _traits(written, reading)
    for key, unit in _FLUID_UNITS.items():
        with reading.at(key):
            if key not in written:
                raise ValueError(f"missing. A fluid defined here needs {', '.join(_FLUID_UNITS)}")
            values[key] = measure(written[key], reading, unit)
            _, least, most, _ = fluid_tables.QUANTITIES[key]
            if not least <= values[key] <= most:
                reading.warn(
                    f"{quote(written[key])} is outside any fluid's {least:g} to {most:g} {unit}; check its unit"
                )
    if len(reading.mistakes) > mistakes:
        return BAD
    return ConstantFluid(Source(name_of(raw), FROM_CASE), **values)


def _of_one_phase(
    values: dict[str, np.ndarray], lines: Column, traits: Document, reading: Reading
) -> tuple[dict[str, np.ndarray], Column]:
    """The rows that describe the coolant as it flows, and their numbers in the file."""
    if fluid_tables.is_saturated(values):
        reading.warn("this is a saturation table, so its pressures are left out, and the liquid is incompressible")
        values = {name: column for name, column in values.items() if name != "pressure"}
    if (vapour := fluid_tables.vapour_rows(values, traits.get("boiling_temperature", np.inf))).any():
        reading.warn(f"the table's {vapour.sum()} rows of vapour are left out, since it has a boiling_temperature")
    cells = {n: cell for (n, cell), is_vapour in zip(lines.cells.items(), vapour, strict=True) if not is_vapour}
    return {name: column[~vapour] for name, column in values.items()}, replace(lines, cells=cells)


def _listed(
    columns: list[Column], mapping: Any, source: Source, written: Document, reading: Reading
) -> tuple[Fluid, Document, str]:
    """The fluid, its table as a case would write it, and which column became what."""
    traits, (values, found) = _traits(written, reading), fluid_tables.quantities(columns, mapping)
    values, lines = _of_one_phase(values, found["temperature"], traits, reading)
    isobars = fluid_tables.isobars(values, lines)
    for doubt in fluid_tables.doubts(source.subject, isobars):
        reading.warn(doubt)
    listed = ListedFluid.of(source, isobars, **traits)
    return listed, fluid_tables.inlined(values), fluid_tables.description(columns, found)


def _from_table(raw: Document, reading: Reading) -> Fluid:
    if not match("file", raw):
        written = reading.known(raw, ["name", "columns", "rows", *_TRAITS])
        columns = fluid_tables.written_columns(written.get("columns"), written.get("rows"))
        return _listed(columns, {}, Source(name_of(raw), FROM_CASE), written, reading)[0]
    with opened(raw, reading, "name", "columns", *_TRAITS) as (written, sheets):
        columns, source = one_block(sheets, written.get("part")).columns, Source(name_of(raw), written["file"])
        listed, table, said = _listed(columns, written.get("columns", {}), source, written, reading)
    reading.files[id(raw)] = {"name": listed.name} | {key: written[key] for key in _TRAITS if key in written} | table
    reading.note_file(written["file"], f"{len(table['rows'])} rows; {said}")
    return listed


def _registered(spelling: str) -> str | None:
    """The registry's own name comes first, so that a plug-in keeps any name that it offers."""
    known = plugins.available("fluids")
    return match(spelling, known) or match(_ALIASES.get(match(spelling, _ALIASES) or "", ""), known)


@cache
def _from_coolprop(spelling: str) -> Fluid:
    if found := on_demand.cached(spelling):
        return found
    names = on_demand.names()
    known = None if incompressibles.is_certain(spelling) else match(spelling, names)
    if not known and (liquid := incompressibles.named(spelling)):
        return liquid
    if not known:
        offer = respelt(spelling, [*plugins.available("fluids"), *_ALIASES, *dict.fromkeys(names.values())])
        raise ValueError(
            f"unknown fluid {quote(spelling)}. {offer}A fluid is one in `coolpanel list`, a pure or an "
            "incompressible one of CoolProp's, "
            'or a table: { file = "fluid.csv" }'
        )
    if shipped := _registered(names[known]):
        return from_library("fluids", shipped, Fluid)
    return on_demand.fitted(names[known], spelling)


def _named(spelling: object, reading: Reading) -> Fluid:
    if not isinstance(spelling, str):
        return from_library("fluids", spelling, Fluid)
    if not (name := _registered(spelling)):
        return _from_coolprop(_ALIASES.get(match(spelling, _ALIASES) or "", spelling))
    found = from_library("fluids", name, Fluid)
    if name in _KEROSENES and plugins.package(plugins.find("fluids", name)) == "coolpanel":
        reading.warn(
            f"{quote(spelling)} has the properties of its surrogate, n-dodecane, and the coking limit of {name}"
        )
    return found


def fluid(description: str, default: object = REQUIRED) -> KeyField:
    def read(raw: object, reading: Reading) -> Fluid:
        if not isinstance(raw, dict):
            return _named(raw, reading)
        is_table = any(match(key, raw) for key in ("file", "columns", "rows"))
        return _from_table(raw, reading) if is_table else _constant(raw, reading)

    return Key(description, default, "a fluid", choosable(read), is_choice=True).field()
