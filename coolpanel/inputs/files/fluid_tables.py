"""A fluid's properties as a table: from a file, or as the `columns` and `rows` that a run folder keeps of one."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from coolpanel.errors import quote
from coolpanel.inputs.files import axes, vocabulary
from coolpanel.inputs.files.columns import Column
from coolpanel.properties.listed import Isobar

MAX_PRESSURES = 200

# Each quantity's unit, the range outside which that unit is surely wrong, and what else its column may be called.
QUANTITIES = {
    "temperature": ("K", 1.0, 1e4, ("T", "temp")),
    "pressure": ("Pa", 1.0, 1e9, ("p", "press")),
    "density": ("kg/m**3", 1e-6, 3e4, ("rho", "ρ", "dens")),
    "specific_heat": ("J/kg/K", 50.0, 1e7, ("cp", "heat capacity", "specific heat capacity", "isobaric heat capacity")),
    "conductivity": ("W/m/K", 1e-3, 500.0, ("k", "lambda", "λ", "thermal conductivity", "therm. cond.")),
    "viscosity": ("Pa*s", 1e-7, 1e3, ("mu", "μ", "eta", "η", "visc", "dynamic viscosity")),
    "enthalpy": ("J/kg", -1e9, 1e9, ("h", "specific enthalpy")),
    "sound_speed": ("m/s", 10.0, 1e4, ("a", "c", "w", "speed of sound", "sound spd.")),
}
_NEEDED = ("temperature", "density", "specific_heat", "conductivity", "viscosity")
_NAMED_ONLY = ("pressure", "specific_heat", "enthalpy", "sound_speed")  # other quantities share these units
_KINEMATIC = "m**2/s"
_COLLAPSE = 2.5  # of density times temperature, from one row to the next: more than any one phase loses


def written_columns(titles: object, rows: object) -> list[Column]:
    if not (isinstance(titles, list) and all(isinstance(title, str) for title in titles)):
        raise ValueError('columns must be a list of headings, such as ["temperature [K]", "density [kg/m^3]"]')
    if not (isinstance(rows, list) and all(isinstance(row, list) and len(row) == len(titles) for row in rows)):
        raise ValueError(f"rows must be a list of rows, each with a number for all {len(titles)} columns")
    return [
        Column(i + 1, title, {n: str(row[i]) for n, row in enumerate(rows, 1)}, counted="row")
        for i, title in enumerate(titles)
    ]


def _unit(column: Column, name: str) -> str | None:
    """The SI unit in which a column could give this quantity."""
    offers = [QUANTITIES[name][0], *[_KINEMATIC] * (name == "viscosity")]
    return next((si for si in offers if column.unit(si) is not None), None)


def _find(columns: list[Column], name: str) -> Column | None:
    """By its name. Failing that, by a unit that no other property has, if no other column could be meant."""
    unit, _, _, others = QUANTITIES[name]
    says = {each.number: vocabulary.names(each, name, _unit(each, name) or unit) for each in columns}
    plain = [column for column in columns if any(map(column.is_called, (name, *others)))]
    named = [column for column in columns if says[column.number]]
    unread = [column for column in columns if not any(_unit(column, other) for other in QUANTITIES)]
    fitting = [column for column in columns if _unit(column, name)]
    found = [column for column in plain if column in fitting] or [column for column in named if column in fitting]
    if not found and (name in _NEEDED or name == "pressure"):
        # One that has the name and no other quantity's unit is refused when it is read, with the cause.
        found = [c for c in unread if c in plain] or [c for c in unread if c in named and vocabulary.has_unread_unit(c)]
    if not found and name not in _NAMED_ONLY:
        found = [column for column in fitting if says[column.number] is None and _unit(column, name) == unit]
        found += [c for c in unread if found and says[c.number] is None and vocabulary.has_unread_unit(c)]
    if len(found) > 1:  # a dynamic viscosity is enough beside a kinematic one
        found = [column for column in found if _unit(column, name) != _KINEMATIC] or found
    if len(found) > 1:
        raise ValueError(
            f"both {found[0]} and {found[1]} could give the {name}. Keep one, or name it, as in "
            f"columns = {{ {axes.example(name, found[0], columns)} }}"
        )
    return next(iter(found), None)


def _mapped(columns: list[Column], mapping: Mapping[str, object]) -> dict[str, Column]:
    """The columns that the case names. If it names only some of those needed, the rest are found by their headings."""
    found = axes.mapped(mapping, columns, list(QUANTITIES))
    if set(_NEEDED) <= set(found):
        return found
    rest = [column for column in columns if column.number not in {each.number for each in found.values()}]
    return found | {name: column for name in QUANTITIES if name not in found and (column := _find(rest, name))}


def quantities(
    columns: list[Column], mapping: Mapping[str, object] = {}
) -> tuple[dict[str, np.ndarray], dict[str, Column]]:
    """Each quantity that the table gives, in SI, and the column that gave it. `mapping` is the case's `columns`."""
    given = _mapped(columns, mapping)
    found = {name: given[name] for name in QUANTITIES if name in given}
    if missing := [name for name in _NEEDED if name not in found]:
        offers = ", ".join(f"'{name} [{QUANTITIES[name][0].replace('**', '^')}]'" for name in missing)
        raise ValueError(
            f"no column gives the {' or '.join(missing)}. Head it with a name and a unit, as in {offers}, or name "
            f"it, as in columns = {{ {missing[0]} = 2 }}. It has {axes.listed(columns)}"
        )
    values: dict[str, np.ndarray] = {}
    for name, column in found.items():
        unit, least, most, _ = QUANTITIES[name]
        if _unit(column, name) == _KINEMATIC:
            values[name] = np.array(column.in_si(_KINEMATIC)) * values["density"]
        else:
            values[name] = np.array(column.in_si(unit))
        for line, value in zip(column.cells, values[name], strict=True):
            if not least <= value <= most:
                raise ValueError(
                    f"{column.counted} {line}: a {name} of {quote(column.cells[line])} is {value:g} {unit}, "
                    f"outside {least:g} to {most:g}; check the unit of {column}"
                )
    return values, found


def description(columns: list[Column], found: Mapping[str, Column]) -> str:
    """Which column became what."""
    taken = ", ".join(f"{name} from {column}" for name, column in found.items())
    skipped = [str(each) for each in columns if each.number not in {column.number for column in found.values()}]
    return taken + f"; skipped {', '.join(skipped[:20])}" * bool(skipped)


def is_saturated(values: Mapping[str, np.ndarray]) -> bool:
    """Whether each row is a liquid at its own vapour pressure, whose logarithm falls in a line with 1/T."""
    pressure, count = values.get("pressure"), len(values["temperature"])
    if pressure is None or count < 3 or not len(set(pressure)) == len(set(values["temperature"])) == count:
        return False
    on_a_line = np.corrcoef(1 / values["temperature"], np.log(pressure))[0, 1] < -0.995
    return bool(on_a_line and np.corrcoef(values["temperature"], values["density"])[0, 1] < 0)


def vapour_rows(values: Mapping[str, np.ndarray], boiling: float) -> np.ndarray:
    """Marks the rows beyond a change of phase, at each pressure, if the table reaches the boiling point."""
    temperature, density = values["temperature"], values["density"]
    pressure, is_vapour = values.get("pressure", 0 * density), np.zeros(len(density), bool)
    for each in np.unique(pressure) if temperature.max(initial=0.0) > boiling else ():
        rows = np.flatnonzero(pressure == each)
        rows = rows[np.lexsort((-density[rows], temperature[rows]))]
        packing = (density * temperature)[rows]
        is_vapour[rows[1:]] = np.maximum.accumulate(packing[:-1] / packing[1:] > _COLLAPSE)
    return is_vapour


def isobars(values: dict[str, np.ndarray], temperature: Column) -> dict[float, Isobar]:
    """The rows at each pressure, by rising temperature. A row that stands twice counts once."""
    table = np.c_[values.get("pressure", 0 * values["temperature"]), np.transpose(list(values.values()))]
    table, kept = np.unique(table, axis=0, return_index=True)
    lines, found = np.array(list(temperature.cells))[kept], {}
    pressures = np.unique(table[:, 0])
    if len(pressures) > MAX_PRESSURES or not len(table):
        raise ValueError(f"needs from 1 to {MAX_PRESSURES} pressures, each with several temperatures")
    for pressure in pressures:
        chosen = table[:, 0] == pressure
        isobar = dict(zip(values, table[chosen, 1:].T, strict=True))
        if chosen.sum() < 2:
            raise ValueError(
                f"{temperature.counted} {lines[chosen][0]} is the only temperature at its pressure. Give several at "
                "each pressure, or for a liquid leave the pressure out"
            )
        for i, pair in enumerate(pairwise(lines[chosen])):
            where = f"{temperature.counted}s {min(pair)} and {max(pair)}"
            if isobar["temperature"][i + 1] < isobar["temperature"][i] * (1 + 1e-9):
                raise ValueError(f"{where} have one temperature. Give one phase, and name any column of pressure 'p'")
            if "enthalpy" in isobar and isobar["enthalpy"][i + 1] <= isobar["enthalpy"][i]:
                raise ValueError(f"{where}: the enthalpy must rise with the temperature")
        found[float(pressure)] = isobar
    return found


def doubts(name: str, found: dict[float, Isobar]) -> list[str]:
    """What a table that can be used may still get wrong."""
    messages: list[str] = []
    for isobar in found.values():
        temperature, packing = isobar["temperature"], isobar["density"] * isobar["temperature"]
        if (falls := packing[:-1] / packing[1:]).max() > _COLLAPSE and not messages:
            low, high = temperature[falls.argmax() :][:2]
            messages.append(
                f"The density of {name} collapses between {low:.0f} and {high:.0f} K. If it boils there, give "
                "boiling_temperature; if not, add rows there, since heat capacity peaks between them"
            )
    density = next(iter(found.values()))["density"]
    if len(found) == 1 and density.min() < max(density.max() / 2, 100.0):
        messages.append(
            f"{name} is listed at one pressure and so taken as incompressible, though it is gas-like. "
            "List more pressures, or its pressure drop and choking may be wrong"
        )
    return messages


def inlined(values: dict[str, np.ndarray]) -> dict[str, object]:
    titles = [f"{name} [{QUANTITIES[name][0].replace('**', '^')}]" for name in values]
    return {"columns": titles, "rows": np.transpose(list(values.values())).tolist()}
