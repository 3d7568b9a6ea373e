"""Blocks of text, shortened until together they fit one screen of a terminal."""

from dataclasses import dataclass, field

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from coolpanel.errors import printable

COLUMNS = 80
GLUE = "\ue000"  # printed as a space, but no line breaks at it; Rich would break at a no-break space
_RULER = Console(width=COLUMNS)


def shortened(text: str, width: int) -> str:
    """Padded to the width, or cut to it."""
    line = Text(printable(text))
    line.truncate(width, overflow="ellipsis", pad=True)
    return line.plain


def paragraph(lead: str, text: str, most: int = 2, style: str = "") -> list[Text]:
    """At most so many lines, the first after its lead and the rest beneath."""
    room = COLUMNS - cell_len(lead)
    wrapped = Text(printable(text)[: 2 * most * COLUMNS]).wrap(_RULER, room, overflow="fold")
    lines = [line.plain.rstrip() for line in wrapped]
    if len(lines) > most:  # whole words give way, since a part of a number would mislead
        last = lines[most - 1] if cell_len(lines[most - 1]) <= room - 2 else lines[most - 1].rpartition(" ")[0]
        lines[most - 1 :] = [f"{last} …" if last else shortened(f"{lines[most - 1]}…", room)]
    lines = [line.replace(GLUE, " ") for line in lines]
    leads = [lead, *[" " * cell_len(lead)] * most]
    return [Text.assemble(start, (line, style)) for start, line in zip(leads, lines, strict=False)]


def columns(rows: list[list[str]]) -> list[Text]:
    """Rows in aligned columns, of which the widest give way until they fit."""
    widths = [max(cell_len(printable(cell)) for cell in column) for column in zip(*rows, strict=True)]
    while sum(widths) + 2 * len(widths) > COLUMNS and max(widths) > 1:
        widths[widths.index(max(widths))] -= 1
    lines = ("  ".join(["", *map(shortened, row, widths)]) for row in rows)
    return [Text(shortened(line, COLUMNS).rstrip()) for line in lines]


@dataclass
class TextBlock:
    """Entries of one or more lines under a heading, the least important last."""

    heading: str
    entries: list[list[Text]]
    share: int = 1  # its claim on the screen, in lines
    style: str = "bold"
    header: list[Text] = field(default_factory=list)
    omitted: int = 0

    def lines(self) -> list[Text]:
        if not self.entries and not self.omitted:
            return []
        more = f" (and {self.omitted} more)" if self.omitted else ""
        heading = [Text.assemble((shortened(self.heading, COLUMNS - len(more)).rstrip(), self.style), (more, "dim"))]
        return (heading if self.heading else []) + self.header + [line for entry in self.entries for line in entry]


def fitted(blocks: list[TextBlock], most: int) -> list[Text]:
    """Drop the last entry of whichever block is furthest over its share, until the rest fit."""

    def lines() -> list[Text]:
        return [line for block in blocks for line in block.lines()]

    dropped = []
    while len(lines()) > most:
        longest = max(
            (block for block in blocks if block.entries),
            key=lambda block: (len(block.entries) > 1, len(block.lines()) / block.share),
        )
        dropped.append((longest, len(longest.entries) - 1, longest.entries.pop()))
        longest.omitted += 1
    for block, place, entry in reversed(dropped):  # a long entry may have left room for a short one
        if place == len(block.entries) and len(lines()) + len(entry) <= most:
            block.entries.append(entry)
            block.omitted -= 1
    return lines()
