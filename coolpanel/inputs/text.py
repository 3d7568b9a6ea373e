"""Text files, however an editor or a spreadsheet saved them."""

import codecs
from pathlib import Path

MAX_FILE_BYTES = 10_000_000

_MARKS = [  # UTF-32's marks begin with UTF-16's, so they come first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def read_text(path: Path) -> str:
    """The file's text with plain line ends. Raises ValueError with the cause."""
    return as_text(read_bytes(path))


def read_bytes(path: Path, most: int = MAX_FILE_BYTES) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise ValueError("this is not a file")
        with path.open("rb") as file:
            data = file.read(min(most, path.stat().st_size) + 1)
    except FileNotFoundError:
        raise ValueError("no such file") from None
    except OSError as error:
        raise ValueError(f"cannot be read: {error.strerror}") from None
    if len(data) > most:
        raise ValueError(f"larger than the limit of {most // 10**6} MB")
    return data


def as_text(data: bytes) -> str:
    text = _decode(data)
    if "\0" in text:
        raise ValueError("not a text file; save it as plain text or CSV")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _decode(data: bytes) -> str:
    encodings = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    if not encodings and data[:200].count(0) > len(data[:200]) / 4:  # UTF-16 with no mark
        encodings = ["utf-16-le" if data[1:200:2].count(0) > data[0:200:2].count(0) else "utf-16-be"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            return data.decode(encoding)
        except UnicodeDecodeError as error:
            # Partly sound UTF-8 is a mix of encodings, which Windows-1252 would garble without a word.
            if encoding == "utf-8" and not data.decode(encoding, "ignore").isascii():
                line = data.count(b"\n", 0, error.start) + 1
                raise ValueError(f"line {line} is not UTF-8, though other text is; save it all as UTF-8") from None
    raise ValueError("not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8")
