"""From each kind of file to rows of cells. What the cells mean is decided elsewhere."""

from dataclasses import dataclass, field

MAX_ROWS = 100_000
MAX_LONG_ROWS, MAX_LONG_BYTES = 1_000_000, 400_000_000  # of a trajectory in delimited text

Rows = dict[int, list[str]]


@dataclass(frozen=True)
class Page:
    """A text file, a workbook's sheet, or a zone of a plot file: the rows that hold anything, by their number."""

    rows: Rows
    name: str = ""
    comments: Rows = field(default_factory=dict)  # split like rows, since a header may stand in one
    delimiter: str = ""  # a space for any white space; none where the cells were never one line of text
    counted: str = "line"  # what a row's number counts
    rest: dict[int, str] = field(default_factory=dict)  # of a long file, the lines after `rows`, not yet split
    decimal: str | None = None  # the mark that was given, or that `rows` proved, for `rest`
