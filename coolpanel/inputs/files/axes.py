"""Which column of a table is the load, and which its position. Where the file does not tell, the user is asked."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from coolpanel.errors import fold, match, quote, suggest
from coolpanel.inputs import units
from coolpanel.inputs.files import headings, vocabulary
from coolpanel.inputs.files.columns import Column
from coolpanel.inputs.formats.numerals import is_number

_ALONG = {"position", "pos", "distance", "dist", "location", "loc", "station", "length", "arc", "axial", "streamwise"}
_ALONG |= {"direction", "arclength", "abscissa"}
_COORDINATE = {"coordinate", "coordinates", "coord", "points", "centroid", "wall", "cell", "face", "node"}
_ACROSS = {"r", "d", "radius", "radial", "diameter", "dia", "thickness", "width", "height", "depth", "gap", "delta"}
_ACROSS |= {"h", "t", "w", "dh", "dx", "ds", "pitch", "roughness", "displacement", "deflection", "perimeter", "theta"}
_COUNTER = re.compile(r"|#|i|j|n|no\.?|nr\.?|row|index|(point|node|cell|element)?(id|number)?|vtk.*|unnamed.*")
_SHARED_UNITS = ("Pa", "K")  # so many quantities have these that a column among others must say what it is
_SLIGHT = 0.1  # a coordinate that moves this little beside another adds under 0.5 % to the distance


class Absent(ValueError):
    """The table has no such column, so it is not the part that was meant."""


@dataclass(frozen=True)
class Wanted:
    """What the reference says of the columns."""

    name: str  # the key's own, such as heat_flux
    si: str
    column: object = None
    position: object = None
    units: str | None = None
    position_units: str | None = None


def listed(columns: list[Column]) -> str:
    return ", ".join(
        f"{column.number} {quote(column.name or column.title)}".removesuffix(" ''") for column in columns[:20]
    )


def example(key: str, column: Column, columns: list[Column]) -> str:
    is_unique = column.name.isprintable() and column.name and sum(each.is_called(column.name) for each in columns) == 1
    return f'{key} = "{column.name}"' if is_unique else f"{key} = {column.number}"


def named_columns(key: str, wanted: object, columns: list[Column]) -> list[Column]:
    found = []
    if isinstance(wanted, str):  # T and t, or P and p, are often different things
        found = [column for column in columns if wanted in (column.name, column.title)]
        found = found or [column for column in columns if column.is_called(wanted)]
    found = found or [column for column in columns if str(column.number) == str(wanted)]
    if not found:
        names = [column.name for column in columns if column.name]
        offer = suggest(wanted, names) if names and isinstance(wanted, str) else f"It has {listed(columns)}."
        raise Absent(f"{key}: no column {quote(wanted)}. {offer}")
    return found


def _axis(column: Column) -> str | None:
    """x, y or z for a coordinate, s for any other name of a distance along the wall, and None for the rest."""
    name = next((stem for stem, tail in headings.tails(column.name) if tail == column.unit("m")), column.name)
    words = headings.words(headings.without_multiplier(name))
    if not words or "/" in name or _is_across(column) or (vocabulary.is_a_quantity(name) and not column.unit("m")):
        return None
    if words[0] == "points" and words[-1] in "012":
        return "xyz"[int(words[-1])]
    letters = [word for word in words if word in ("x", "y", "z")]
    is_alone = len(words) == 1 or words[-1].isdecimal() or bool(set(words) & (_COORDINATE | _ALONG))
    if letters and (is_alone or column.unit("m") or words[0] == "x"):
        return letters[0]
    return "s" if set(words) & _ALONG or words[0] == "s" or (words[0] == "l" and column.unit("m")) else None


def _is_plainly_named(column: Column) -> bool:
    """As x or z-coordinate is, and x-foo is not."""
    return all(len(word) == 1 or word in _ALONG | _COORDINATE for word in headings.words(column.name))


def _is_across(column: Column) -> bool:
    words = headings.words(column.name)
    if not words or words[0] in {"x", "y", "z", "s", *_ALONG}:
        return False
    return words[0] in _ACROSS or any(len(word) > 2 and word in _ACROSS for word in words)


def _is_bare(column: Column) -> bool:
    """It holds numbers, and the file gives them no unit."""
    stated = any(headings.is_unit(text) and text not in headings.PLAIN for text in column.stated)
    return not stated and _has_numbers(column)


def _has_numbers(column: Column) -> bool:
    return any(map(is_number, column.cells.values()))


def _is_counter(column: Column, columns: list[Column]) -> bool:
    return any(each.title for each in columns) and bool(_COUNTER.fullmatch(fold(column.name)))


def _series(column: Column) -> list[float]:
    """The cells that are numbers, in metres if that can be known."""
    scale = units.conversion(column.unit("m") or "m", "m").scale
    found = (re.match(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", cell) for cell in column.cells.values())
    return [scale * float(number[0]) for number in found if number] or [0.0]


def _is_monotonic(series: list[float]) -> bool:
    return all(a <= b for a, b in pairwise(series)) or all(a >= b for a, b in pairwise(series))


def _like(columns: list[Column], wanted: Wanted) -> list[Column]:
    """The columns that could be the load."""
    stated = [column for column in columns if column.unit(wanted.si) is not None]
    if wanted.si == "m":  # a duct's height, beside its position
        stated = [column for column in stated if not _axis(column)] or [c for c in stated if _axis(c) == "y"]
    if stated and wanted.si:  # and any namesake whose unit could not be read
        stems = [headings.words(column.name)[:1] for column in stated]
        unread = [
            c for c in columns if _is_bare(c) and "/" in "".join(c.stated) and headings.words(c.name)[:1] in stems
        ]
        return [column for column in columns if column in stated or column in unread]
    bare = [c for c in columns if (c in stated or _is_bare(c)) and not _is_counter(c, columns) and not c.unit("m")]
    if wanted.position is not None:
        placed = named_columns("position", wanted.position, columns)
        bare = [column for column in bare if column not in placed]
    if not any(column.title for column in bare) and len(bare) == len(columns) == 2:
        first, second = map(_series, bare)  # with no header, the position comes first, unless the numbers deny it
        return bare if _is_monotonic(second) and not _is_monotonic(first) else bare[1:]
    others = [column for column in bare if not _axis(column)]
    namesakes = [column for column in others if fold(wanted.name) in fold(column.name)]
    if len(namesakes) == 1 and fold(namesakes[0].name).removeprefix("wall") == fold(wanted.name):
        return namesakes
    is_graph = sorted(_axis(c) or "" for c in columns if _has_numbers(c)) == ["x", "y"]
    return others or [column for column in bare if is_graph and _axis(column) == "y"]


def _with_rivals(found: list[Column], columns: list[Column], wanted: Wanted) -> list[Column]:
    """A column is not the load just because its unit fits, or because a neighbour's unit went unread."""
    says = {column.number: vocabulary.names(column, wanted.name, wanted.si) for column in columns}
    kept = [column for column in found if says[column.number] is not False]
    is_by_unit = bool(wanted.si) and all(column.unit(wanted.si) for column in found)
    if len(found) > 1 and not (is_by_unit and all(says[column.number] for column in kept)):
        return found
    placed = [] if wanted.position is None else named_columns("position", wanted.position, columns)
    others = [c for c in columns if c not in found + placed and not (_axis(c) or _is_counter(c, columns))]
    unread = [c for c in others if _is_bare(c) and not (c.unit("m") or set(c.stated) & set(headings.PLAIN))]
    rivals = [column for column in unread if says[column.number] is not False]
    if not kept:
        kept = [column for column in rivals if says[column.number]]
        if found and not kept:
            raise Absent(
                f"{found[0]} does not seem to be the {wanted.name}. If it is, name it, as in "
                f"{example('column', found[0], columns)}"
            )
        return kept
    if all(says[column.number] for column in kept):
        plain = [c for c in rivals if vocabulary.has_unread_unit(c) or len(headings.words(c.name)) == 1]
        rivals = [column for column in plain if says[column.number]]
    elif wanted.si in _SHARED_UNITS and is_by_unit and not rivals and any(_has_numbers(c) for c in others):
        raise ValueError(
            f"only its unit suggests that {kept[0]} is the {wanted.name}. If it is, name it, as in "
            f"{example('column', kept[0], columns)}"
        )
    return [column for column in columns if column in kept or (is_by_unit and column in rivals)]


def value_column(columns: list[Column], wanted: Wanted) -> Column:
    kind, offers = units.KINDS.get(wanted.si, (f"a quantity in {wanted.si}", [wanted.si]))
    if wanted.column is None:
        found = _with_rivals(_like(columns, wanted), columns, wanted)
    else:
        found = named_columns("column", wanted.column, columns)
    if len(found) > 1 and wanted.column is not None:
        found = [column for column in found if column.unit(wanted.si) is not None] or found
    if not found:
        heading = f"value [{offers[0] if offers else '-'}]"
        raise Absent(f"no column gives {kind} with a known unit. It has {listed(columns)}; head one as in '{heading}'")
    if len(found) > 1:
        also = ", and give its units" if wanted.si and not wanted.units and not found[0].unit(wanted.si) else ""
        has_position = any(_axis(column) or column.unit("m") or not column.title for column in columns)
        raise (ValueError if has_position else Absent)(
            f"several columns could give {kind}: {listed(found)}. "
            f"Name one, as in {example('column', found[-1], columns)}{also}"
        )
    return found[0]


def _own_position(value: Column, found: list[Column], columns: list[Column], wanted: Wanted) -> list[Column]:
    """Where each curve has a position of its own, that of this curve."""
    is_bare = value.unit(wanted.si) is None
    loads = [c for c in columns if c not in found and (c is value or (c.unit(wanted.si) is None) == is_bare)]
    runs = [list(run) for _, run in groupby((c for c in columns if c in found or c in loads), found.__contains__)]
    if len(runs) == 2 * len(found):  # positions and loads take turns
        at = next(i for i, run in enumerate(runs) if value in run)
        return runs[at - 1 if runs[0][0] in found else at + 1]
    common = set.intersection(*(set(headings.words(column.name)) for column in found))
    marks = set(headings.words(value.name)) - common - {"x", "y", "z", "wall"}
    marked = [column for column in found if marks & set(headings.words(column.name))]
    return marked if len(marked) == 1 and len({_axis(column) for column in found}) == 1 else found


def _leading(found: list[Column]) -> list[Column]:
    """Without the coordinates that hardly move, or that turn back, while the longest runs on."""
    series = {column.number: _series(column) for column in found}
    spans = {number: max(values) - min(values) for number, values in series.items()}
    longest = max(found, key=lambda column: spans[column.number])
    run, span = series[longest.number], spans[longest.number]

    def is_rival(column: Column) -> bool:
        own = series[column.number]
        if len(own) == len(run) and all(abs(a - b) <= 5e-3 * span for a, b in zip(own, run, strict=True)):
            return False  # the same distance again, perhaps in another unit
        if _axis(column) == _axis(longest) or not _axis(longest):
            return spans[column.number] > 1e-4 * span
        if not _axis(column):
            return False
        return spans[column.number] > _SLIGHT * span and (_is_monotonic(own) or not _is_monotonic(run))

    return [column for column in found if column is longest or is_rival(column)]


def position_column(columns: list[Column], value: Column, wanted: Wanted) -> Column:
    others = [column for column in columns if column is not value]
    if wanted.position is not None:
        found = named_columns("position", wanted.position, others)
    else:
        found = [
            c
            for c in others
            if c.unit("m") and not _is_across(c) and (_axis(c) or not vocabulary.is_a_quantity(c.name))
        ]
        bare = [column for column in others if _is_bare(column) and not _is_counter(column, columns)]
        if not any(_axis(column) and len(set(column.cells.values())) > 1 for column in found):
            named = [c for c in bare if _axis(c) and c not in found and not (found and fold(c.name) == "station")]
            found += [c for c in named if _is_plainly_named(c) and len(set(c.cells.values())) > 1] or named
        if not found and len(others) == 1 and (not others[0].title or others[0].title == "m"):
            found = others
    if len(found) > 1:
        found = _own_position(value, found, columns, wanted)
    if len(found) > 1 and wanted.position is None:
        found = _leading(found)
    if not found:
        raise Absent(
            f"no column is plainly the position, with a known unit. It has {listed(others)}. "
            f"Head one as in 'x [m]', or name it with position, and its unit with position_units"
        )
    if len(found) > 1:
        raise ValueError(
            f"several columns could give the position: {listed(found)}. "
            f"Name one, as in {example('position', found[0], columns)}"
        )
    return found[0]


def flattened(mapping: object, prefix: str = "") -> Iterator[tuple[str, object]]:
    """The entries of a `columns` table, whose dotted keys TOML has nested."""
    if not isinstance(mapping, Mapping):
        raise ValueError('columns must be a table of keys, each with a heading or a number, as in { time = "t [s]" }')
    for key, value in mapping.items():
        yield from flattened(value, f"{prefix}{key}.") if isinstance(value, dict) else [(prefix + key, value)]


def mapped(mapping: object, columns: list[Column], keys: Collection[str]) -> dict[str, Column]:
    """The column that a `columns` table gives each key. A key may bring the unit, as in "altitude [ft]" = 6."""
    found: dict[str, Column] = {}
    for written, wanted in flattened(mapping):
        name, unit = headings.heading(written)
        if not (key := match(name, keys)):
            raise ValueError(f"columns: {quote(name)} is not a key that this table can give. {suggest(name, keys)}")
        if key in found:
            raise ValueError(f"columns: {key} is given twice")
        column, *others = named_columns(f"columns.{key}", wanted, columns)
        if others:
            raise ValueError(f"columns.{key}: {listed([column, *others])} have that heading. Give its number")
        own = next(filter(headings.is_unit, column.stated), None)
        if unit and own not in (None, *headings.PLAIN) and not units.are_alike(own, unit):
            raise ValueError(f"columns.{key}: the file gives {column} in {quote(own)}, not in {quote(unit)}")
        found[key] = replace(column, beneath=(f"[{unit}]", *column.beneath)) if unit else column
    return found
