"""What a column's heading says: its name, its unit, and any multiplier."""

import re
from collections.abc import Iterator

from coolpanel.inputs import units

_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)|\{([^{}]*)\}")
_MULTIPLIER = re.compile(
    r"""(?:(?<![a-z])x|[×*·/])?\s*(?<![=\d.-])(?<!=\s)
        (?:10\s*(?:\^|\*\*)\s*(?:[({][+-]?\d+[)}]|[+-]?\d+) | 1(?:\.0*)?e[+-]?\d+ | 10-\d\b | \be[+-]\d+)
      | (?:(?<=[\s(\[])x|(?<![*\d])[×*/])\s*\d[\d.,]*(?![\d/])
      | (?<=[(\[])\s*(?:10+|0\.0*1)(?=\s*[a-z]) | ^(?:x\s*)?(?:10{2,}|0\.0*1)\b\s*[×*·]?
      | \b(?:in\s+)?(?:thousands?|millions?)(?:\s+of)?\b""",
    re.IGNORECASE | re.VERBOSE,
)
PLAIN = ("-", "--", "1")  # what heads a column of plain numbers
_LONGEST = 300


def heading(text: str) -> tuple[str, str]:
    """The name and the unit in `x [mm]` or `x (mm)`."""
    last = [found for found in _BRACKETS.finditer(text[:_LONGEST]) if found.end() == len(text)]
    return (text[: last[0].start()].rstrip(), _inside(last[0])) if last else (text, "")


def _inside(found: re.Match[str]) -> str:
    return (found[1] or found[2] or found[3] or "").strip()


def multiplier(text: str) -> str:
    """The `x 10^-6` or `/1000` in a heading, which authors mean both ways."""
    return found[0].strip() if (found := _MULTIPLIER.search(text[:_LONGEST])) else ""


def without_multiplier(text: str) -> str:
    return _MULTIPLIER.sub("", text[:_LONGEST]).strip()


def bracketed(text: str) -> list[str]:
    """What stands in each pair of brackets, the last first."""
    return [inside for found in _BRACKETS.finditer(without_multiplier(text)) if (inside := _inside(found))][::-1]


def tails(text: str) -> Iterator[tuple[str, str]]:
    """Each way to part `q, kW/m2`, `q in kW/m2` or `q_kW_m2` into a name and what may be a unit."""
    text = without_multiplier(text)[:100]
    for gap in re.finditer(r"[\s,_/]+", text):
        yield text[: gap.start()], text[gap.end() :].replace("_", "/")


def is_unit(text: str) -> bool:
    name, inside = heading(without_multiplier(text))
    written = name or inside
    return written in PLAIN or units.is_unit(written)


def words(name: str) -> list[str]:
    """`wallHeatFlux_2` is wall, heat, flux and 2."""
    return re.findall(r"[^\W\d_]+\+?|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())
