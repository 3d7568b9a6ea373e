"""The tables in a sheet, and their columns."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate, groupby, pairwise

from coolpanel.errors import fold, quote
from coolpanel.inputs import units
from coolpanel.inputs.files import headings
from coolpanel.inputs.files.headings import heading
from coolpanel.inputs.files.sheets import Sheet, ask_for_part, pick
from coolpanel.inputs.formats import Rows, numerals
from coolpanel.inputs.formats.workbook import UNCALCULATED

NO_NUMBER = re.compile(r"(?i)[+-]?(nan|inf\w*|n/?a|null|none|#.*|\?+|a formula with.*)")
_SUMMARY = re.compile(r"(?i)(total|sum|mean|average|avg|min|max)(imum)?\b")
_MISLEADING = {"m", "M", "in", "IN", "R", "cp", "CP"}  # also a mean, a Mach number, an inlet and so on
_PLACE = re.compile(r"(?i)(^|[\W_])([xyzsl]\d*|pos|position|distance|dist|location|loc|station|length|axial)($|[\W_])")


@dataclass(frozen=True)
class Column:
    number: int  # from 1
    title: str  # the heading, with its unit if that stands in the same cell
    cells: dict[int, str]
    above: tuple[str, ...] = ()  # from rows above the names, the nearest first
    beneath: tuple[str, ...] = ()  # from a row of units
    counted: str = "line"

    @cached_property
    def name(self) -> str:
        return heading(self.title)[0]

    def __str__(self) -> str:
        return quote(self.title) if self.title else f"column {self.number}"

    def is_called(self, name: str) -> bool:
        stems = [stem for stem, tail in headings.tails(self.title) if units.is_unit(tail)]
        joined = [f"{text} {own}" for text in self.above[:1] for own in (self.name, self.title)]
        others = [heading(text)[0] for text in self.above]
        bare = heading(headings.without_multiplier(self.title))[0]
        spellings = [self.title, self.name, bare, *stems, *joined, *others]
        return fold(units.tidy(name)) in (fold(units.tidy(each)) for each in spellings)

    @cached_property
    def stated(self) -> list[str]:
        """What stands where a unit would: in the cells, in a row of units, or in brackets."""
        first = next((cell for cell in self.cells.values() if numerals.is_number(cell)), "")
        own = re.sub(r"^[+-]?[\d.,]+([eE][+-]?\d+)?\s*", "", first)
        bare = [headings.without_multiplier(text) for text in self.beneath]
        inside = [each for text in (*self.beneath, self.title, *self.above) for each in headings.bracketed(text)]
        return [text for text in (*inside, *bare, own) if text]

    @cached_property
    def multiplier(self) -> str:
        above = [text for text in self.above if headings.bracketed(text) or not headings.without_multiplier(text)]
        return next(filter(None, map(headings.multiplier, (*self.beneath, self.title, *above))), "")

    def unit(self, si: str) -> str | None:
        """The unit that the file gives this column, if it is of the same kind as `si`."""
        if known := [text for text in self.stated if headings.is_unit(text)]:
            return next(("" if text in headings.PLAIN else text for text in known if _fits(text, si)), None)
        for stem, tail in (each for text in (self.title, *self.above) for each in headings.tails(text)):
            if tail and tail not in headings.PLAIN and not _is_subscript(stem, tail) and _fits(tail, si):
                return tail
        return self.title if len(self.title) > 1 and self.title not in _MISLEADING and _fits(self.title, si) else None

    def numbers(self, unit: str, si: str) -> dict[int, float]:
        """Each row's number in `unit`, which a cell without its own is taken to have."""
        found, convert = {}, units.conversion(unit, si)
        for line, cell in self.cells.items():
            try:
                if not cell:
                    raise ValueError("a cell is empty")
                if cell == UNCALCULATED:
                    raise ValueError(f"{self} has {UNCALCULATED}. Open the workbook and save it again")
                if re.match(r"[+-]?\d+,\d{3}(?!\d)", cell):
                    raise ValueError(
                        f"the comma in {quote(cell)} could mark thousands or decimals, and no other cell tells which. "
                        + numerals.ASK
                    )
                found[line], own = units.split(cell)
                if own and own != unit:
                    found[line] = (units.to_si(cell, si)[0] - convert.offset) / convert.scale
                if not math.isfinite(found[line]):
                    raise ValueError(f"{quote(cell)} is not a finite number")
            except ValueError as error:
                raise ValueError(f"{self.counted} {line}: {error}") from None
        return found

    def in_si(self, si: str) -> list[float]:
        """Each row's number, by the unit that the file states."""
        if self.multiplier:
            raise ValueError(
                f"{self} has a multiplier, which authors mean both ways. Put it into the unit or the values"
            )
        if (unit := self.unit(si)) is None and si:
            raise ValueError(f"{self} has no known unit like {si}. Put it in the header, in brackets")
        return list(map(units.conversion(unit or "", si), self.numbers(unit or "", si).values()))


def _is_subscript(stem: str, tail: str) -> bool:
    """T_in is at an inlet, T_m a mean and T_R a recovery temperature, but x_in and Abstand_m have units."""
    if tail == "R":
        return fold(stem) == "t"
    if fold(tail) == "cp":
        return tail != "cP" and "vis" not in fold(stem)
    is_word = tail in "mM" and re.fullmatch(r"(?!t|p[^o]|rho|vel|speed|mach|mass)[^\W\d_]{4,}", stem.lower())
    return tail in _MISLEADING and not (is_word or _PLACE.search(stem) or stem.lower().startswith(("x", "z")))


def _fits(written: str, si: str) -> bool:
    try:
        return not units.conversion("" if written in headings.PLAIN else written, si).reciprocal
    except ValueError:
        return False


@dataclass(frozen=True)
class DataTable:
    """The rows beneath one header."""

    name: str
    columns: list[Column]
    gaps: dict[int, str] = field(default_factory=dict)  # the rows that follow a blank line or a label, with the label
    fault: str = ""  # which matters only if this block is the one that is read


def one_block(sheets: list[Sheet], part: object = None) -> DataTable:
    """The file's only table, or the one that `part` names."""
    found = [block for sheet in sheets for block in blocks(sheet, side_by_side=False)]
    names, filled = [block.name for block in found], [i for i, block in enumerate(found) if block.columns]
    if part is None and len(filled) > 1:
        raise ask_for_part(names, filled)
    block = found[next(iter(filled), 0) if part is None else pick(part, names)]
    if block.fault:
        raise ValueError(block.fault)
    return block


def blocks(sheet: Sheet, side_by_side: bool = True) -> list[DataTable]:
    """At least one, so that every sheet has a number."""
    found: list[DataTable] = []
    for label, header, rows, gaps in _sections(sheet):
        is_preamble = not header and not any(numerals.is_number(row[0]) for row in rows.values())
        if len(rows) > 1 and not (is_preamble and max(rows) < max(sheet.rows)):
            name = ": ".join(filter(None, (sheet.name, label)))
            block = DataTable(name, _columns(header, rows, sheet.counted), gaps, _fault(sheet, header, rows))
            found += map(_spread, _side_by_side(block, sheet.name) if side_by_side else [block])
    if len(found) == 1 and sheet.name:
        return [replace(found[0], name=sheet.name)]
    return found or [DataTable(sheet.name, [], fault="needs at least two rows, each with two or more numbers")]


def _numbers_in(row: list[str]) -> int:
    return sum(map(numerals.is_number, row))


def _has_unit(row: list[str]) -> bool:
    return any(headings.is_unit(inside) for cell in row for inside in headings.bracketed(cell))


def _data_lines(rows: Rows) -> set[int]:
    """Rows of numbers, and with them any neighbour that is such a row but for a bad cell."""
    counts = {n: _numbers_in(row) for n, row in rows.items()}

    def may_be_data(n: int) -> bool:
        return counts[n] > 1 or (not _has_unit(rows[n]) and (counts[n] > 0 or any(map(NO_NUMBER.fullmatch, rows[n]))))

    found = set()
    for is_data, group in groupby(rows, may_be_data):
        lines = list(group)
        while lines and _SUMMARY.match(next(filter(None, rows[lines[-1]]))):
            lines.pop()
        if is_data and any(counts[n] > 1 for n in lines) and not (len(lines) == 1 and _names_curves(rows[lines[0]])):
            found.update(lines)
    return found


def _sections(sheet: Sheet) -> Iterator[tuple[str, list[list[str]], Rows, dict[int, str]]]:
    """The label, header, rows and gaps of each table. Text among the rows starts a new one only if it is a header."""
    data, everything = _data_lines(sheet.rows), dict(sorted((sheet.rows | sheet.comments).items()))
    section: tuple[str, list[list[str]], Rows, dict[int, str]] = ("", [], {}, {})
    text: Rows = {}
    previous = None
    for n, row in everything.items():
        if n not in data:
            text[n] = row
            continue
        if previous is None or n > previous + 1:
            header = _header(text, sheet, len(row), is_first=previous is None)
            labels = [_label(cells) for m, cells in text.items() if m not in header and not _is_data(cells)]
            label, new = next(reversed(labels), ""), list(header.values())
            if previous is None or (new and (label or new != section[1])):
                yield section
                section = (label, new, {}, {})
            section[3][n] = label
        section[2][n], text, previous = row, {}, n
    yield section


def _names_curves(row: list[str]) -> bool:
    """As in `300 K,,900 K,`, whose cells look like numbers."""
    return len(row) > 2 and all(re.search(r"[^\W\deE]", cell) for cell in row[::2]) and not any(row[1::2])


def _is_data(row: list[str]) -> bool:
    return _numbers_in(row) > 1


def _label(row: list[str]) -> str:
    return " ".join(filter(None, row))[:60]


def _is_units_row(row: list[str]) -> bool:
    filled = [cell for cell in row if cell]
    named = any(
        all(heading(cell)) and headings.is_unit(heading(cell)[1]) for cell in filled if not headings.is_unit(cell)
    )
    known = sum(
        headings.is_unit(cell) or not headings.without_multiplier(cell) or not heading(cell)[0] for cell in filled
    )
    return not named and 2 * known > len(filled)


def _is_surely_header(row: list[str]) -> bool:
    return _has_unit(row) or _is_units_row(row) or any(map(_PLACE.search, row))


def _header(text: Rows, sheet: Sheet, width: int, is_first: bool) -> Rows:
    """Those of the rows above some numbers that head their columns. A comment does if nothing else names them."""
    spread = {n: row for n, row in text.items() if any(row[1:]) or (len(row) > 1 and _is_units_row(row))}
    spread = {n: row for n, row in spread.items() if not _numbers_in(row) or _has_unit(row) or _names_curves(row)}
    plain = {n: row for n, row in spread.items() if n in sheet.rows}
    if sheet.delimiter == " " and not is_first and not any(map(_is_surely_header, plain.values())):
        plain = {}  # a label, such as `lower wall`
    fitting = {n: row for n, row in spread.items() if n in sheet.comments and len(row) == width}
    if plain:  # a header that is wrapped over lines may start in a comment
        whole = dict(sorted((plain | {n: row for n, row in fitting.items() if n < min(plain)}).items())[-4:])
        if sheet.delimiter == "\t" or any(_unwrapped(list(stack)) for stack in zip(*whole.values(), strict=False)):
            return whole
    if not all(map(_is_units_row, plain.values())):
        return dict(list(plain.items())[-4:])
    names = [n for n, row in fitting.items() if not _is_units_row(row)]
    likely = [n for n in names if (_is_surely_header if is_first else _has_unit)(fitting[n])]
    start = (likely or names * is_first or [0])[-1]
    chosen = {n: row for n, row in fitting.items() if n == start or (n > start and _is_units_row(row))}
    return dict(sorted((chosen | plain).items()))


def _unwrapped(pieces: list[str]) -> str | None:
    """One heading from pieces such as `Total heat`, `flux, kW/` and `m^2`, if its unit runs on to a later line."""
    for i, piece in enumerate(pieces[:-1]):
        found, rest = re.match(r"(.*)[,\[]([^\]]*)$", piece), "".join(pieces[i + 1 :])
        if found and rest and units.is_unit(unit := (found[2] + rest).strip(" ]")):
            return f"{' '.join([*pieces[:i], found[1]]).strip()} [{unit}]"
    return None


def _columns(header: list[list[str]], rows: Rows, counted: str) -> list[Column]:
    width = max(map(len, header or rows.values()))
    header = [row + [""] * (width - len(row)) for row in header]
    stacks = [list(stack) for stack in zip(*header, strict=True)]
    if any(wrapped := list(map(_unwrapped, stacks))):
        header = [[whole or " ".join(filter(None, stack)) for whole, stack in zip(wrapped, stacks, strict=True)]]
    named = [i for i, row in enumerate(header) if not _is_units_row(row)]
    if not named and header and not _is_units_alone(header):
        named = [0]
    at = named[-1] if named else -1
    upper = header[: max(at, 0)][::-1]
    return [
        Column(
            i + 1,
            header[at][i] if named else "",
            {n: row[i] if i < len(row) else "" for n, row in rows.items()},
            tuple(row[i] for row in upper),
            tuple(row[i] for row in header[at + 1 :] if row[i]),
            counted,
        )
        for i in range(width)
    ]


def _is_units_alone(header: list[list[str]]) -> bool:
    """`s, h` and `M, P` could be units, but are names unless something longer stands with them."""
    return len(header) == 1 and all(map(headings.is_unit, filter(None, header[0]))) and max(map(len, header[0])) > 1


def _spread(block: DataTable) -> DataTable:
    """A cell above the names heads every column up to the next such cell."""
    heads = accumulate((column.above for column in block.columns), lambda left, own: tuple(map(_either, own, left)))
    columns = [
        replace(column, above=tuple(filter(None, head))) for column, head in zip(block.columns, heads, strict=True)
    ]
    return replace(block, columns=columns)


def _either(first: str, second: str) -> str:
    return first or second


def _fault(sheet: Sheet, header: list[list[str]], rows: Rows) -> str:
    """A row that does not line up with the header would put its numbers under the wrong names."""
    width = max(map(len, header or [next(iter(rows.values()))]))
    for n, row in rows.items():
        if any(map(numerals.is_number, row[width:])):
            hint = "; do commas mark its decimals or thousands?" if sheet.delimiter == "," else ""
            return f"{sheet.counted} {n} has more cells than the {'header' if header else 'first row'}{hint}"
        if sheet.delimiter == " " and len(row) < width:
            return f"line {n} has {len(row)} cells for {width} columns, and spaces do not show which is missing"
    return ""


def _side_by_side(block: DataTable, sheet: str) -> list[DataTable]:
    """Curves that each have their own copy of a column, as in X, Y, X, Y. Each ends where its cells do."""
    columns = [column for column in block.columns if any(column.cells.values())]
    titles = [(column.title, column.beneath) for column in columns]
    starts = [i for i, title in enumerate(titles) if title == titles[0] and any(title)]
    if len(starts) < 2:  # the repeated column may come last in each curve
        starts = [0, *(i + 1 for i, title in enumerate(titles[:-1]) if title == titles[-1] and any(title))]
    groups = [columns[start:end] for start, end in pairwise([*starts, len(columns)])]
    if len(groups) < 2 or min(map(len, groups)) < 2:
        return [replace(block, columns=columns)]
    found = []
    for group in groups:
        lines = [n for n in group[0].cells if any(column.cells[n] for column in group)]
        own = [column.name for column in group if titles.count((column.title, column.beneath)) == 1]
        labels = [text for column in group for text in column.above[:1] if text]
        name = ": ".join(filter(None, (sheet, next(iter([*labels, *own]), ""))))
        kept = [replace(column, cells={n: column.cells[n] for n in lines}) for column in group]
        found.append(replace(block, name=name, columns=kept))
    return found
