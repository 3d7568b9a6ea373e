"""What coolpanel says when the fault is in its input or surroundings, and not in the program."""

import difflib
import re
from collections import Counter
from collections.abc import Iterable
from functools import cached_property


class Mistake(str):
    """A line that starts with the key, option or file that it concerns."""

    meant: str | None = None
    """None unless the key is unknown. Then it is the key that was probably meant, or "" if none is near."""

    @classmethod
    def at(cls, key: str, cause: str, meant: str | None = None) -> "Mistake":
        mistake = cls(f"{key}: {cause.rstrip('.')}{'' if cause.endswith('?') else '.'}")
        mistake.key, mistake.meant = key, meant
        return mistake

    @cached_property
    def key(self) -> str:
        return self.partition(": ")[0]


class InputError(Exception):
    """One or more mistakes."""

    def __init__(self, *mistakes: str) -> None:
        super().__init__(*mistakes)
        self.mistakes = [each if isinstance(each, Mistake) else Mistake(each) for each in dict.fromkeys(mistakes)]

    def __str__(self) -> str:
        return "\n".join(self.mistakes)


class Unsolvable(ValueError, RuntimeError):
    """A design that the finite elements cannot take, such as one whose parts overlap."""


def fold(name: str) -> str:
    """The form in which names are compared: without case, spaces, hyphens or underscores."""
    return re.sub(r"[\s\-_‐-―]", "", name).casefold()


def match(name: str, choices: Iterable[str]) -> str | None:
    return next((choice for choice in choices if fold(choice) == fold(name)), None)


def _closest(name: str, choices: list[str]) -> tuple[str, bool]:
    """And whether it is close enough to be what was meant."""
    folded, wanted = {fold(choice): choice for choice in choices}, fold(name)[:200]
    found = difflib.get_close_matches(wanted, folded, n=1, cutoff=0)[0]
    return folded[found], difflib.SequenceMatcher(None, wanted, found).ratio() >= 0.7 or len(folded) == 1


def nearest(name: str, choices: list[str]) -> str | None:
    found, is_close = _closest(name, choices) if choices else (None, False)
    return found if is_close else None


def suggest(name: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest valid choice, and the others if none is close."""
    if not (choices := list(dict.fromkeys(choices))):
        return "There are none to choose from."
    found, is_close = _closest(name, choices)
    others = f" Choose from: {', '.join(choices)}." if len(choices) <= 20 else ""
    return f"Did you mean '{found}'?" if is_close else f"The nearest is '{found}'.{others}"


def respelt(name: str, choices: Iterable[str]) -> str:
    """For the name of a substance, where a near one is another substance: an offer only after a slip of the keys."""
    typed = fold(name)[:200]
    swapped = {typed[:i] + typed[i + 1] + typed[i] + typed[i + 2 :] for i in range(len(typed) - 1)}

    def is_meant(choice: str) -> bool:
        shorter, longer = sorted((typed, choice), key=len)
        dropped = {longer[:i] + longer[i + 1 :] for i in range(1, len(longer) - 1) if longer[i].isalpha()}
        return len(shorter) > 4 and (choice in swapped or shorter in dropped)

    return next((f"Did you mean '{choice}'? " for choice in choices if is_meant(fold(choice))), "")


def numbered(names: Iterable[str]) -> list[str]:
    """Names that tell their owners apart: the second to be called `steel` is `steel #2`."""
    seen: Counter[str] = Counter()
    found = []
    for name in names:
        seen[fold(name)] += 1
        found.append(name if seen[fold(name)] == 1 else f"{name} #{seen[fold(name)]}")
    return found


def quote(value: object) -> str:
    """A user's value as it appears in a message: short, and with control characters made visible."""
    text = repr(value)
    return text if len(text) <= 80 else text[:77] + "..."


def printable(text: object) -> str:
    """Without the control characters by which text could drive a terminal or reorder a line."""
    return re.sub("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]", " ", str(text))
