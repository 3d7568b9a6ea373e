"""The keys that every `{ file = ... }` has."""

from collections.abc import Iterator
from contextlib import contextmanager

from coolpanel.errors import quote
from coolpanel.inputs.files.sheets import Sheet, read_sheets
from coolpanel.inputs.table import Reading, Unreadable
from coolpanel.plain_data import Document

KEYS = ("file", "part", "decimal")


@contextmanager
def opened(
    reference: object, reading: Reading, *more: str, long: bool = False
) -> Iterator[tuple[Document, list[Sheet]]]:
    """The reference's keys and its file's sheets. A ValueError raised within gains the file's name."""
    mistakes = len(reading.mistakes)
    written = reading.known(reference, [*KEYS, *more])
    if len(reading.mistakes) > mistakes:
        raise Unreadable
    if "file" not in written:
        raise ValueError('expected { file = "name.csv" }')
    if written.get("decimal") not in (None, ".", ","):
        raise ValueError(f'decimal is "." or ",", not {quote(written["decimal"])}')
    name = written["file"] = str(written["file"])
    try:
        yield written, read_sheets(reading.folder / name.replace("\\", "/"), written.get("decimal"), long)
    except ValueError as error:
        raise ValueError(f"{quote(name if len(name) < 70 else '...' + name[-65:])}: {error}") from None
