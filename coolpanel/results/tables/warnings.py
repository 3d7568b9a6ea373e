"""A result's warnings for a reader: those with one cause joined, and the most harmful first.

result.json keeps each warning whole and apart, for programs that search them.
"""

import re
from collections.abc import Iterable

from coolpanel import notices
from coolpanel.notices import Notice
from coolpanel.results.record.stored_warnings import notice_of

_FAR_TOO_HOT = 1.25  # times the highest valid temperature: such data may be wrong by any amount
_PROPERTY = re.compile(r"( [a-z]+)+$")  # what follows a material's name


def _overshoot(notice: Notice, ends: tuple[str, ...] = ("least", "most")) -> float:
    """The factor by which the values reached lie beyond the valid range."""
    x = {name: value for name, value in notice.figures.items() if isinstance(value, int | float)}
    ratios = {"least": ("valid_from", "least"), "most": ("most", "valid_to")}
    return max((x[ratios[end][0]] / max(x[ratios[end][1]], 1e-30) for end in ends if end in x), default=1.0)


def _is_of_temperature(notice: Notice) -> bool:
    return notice.figures.get("quantity") == "temperature"


def _extrapolations(found: list[Notice]) -> tuple[list[str], list[str]]:
    """Those that are far too hot, and the rest: one for each correlation or material, the furthest first."""
    causes: dict[str, list[Notice]] = {}
    for each in sorted(found, key=_overshoot, reverse=True):  # a material's properties share its temperature
        causes.setdefault(_PROPERTY.sub("", each.subject) if _is_of_temperature(each) else each.subject, []).append(
            each
        )
    texts: tuple[list[str], list[str]] = [], []
    for cause, members in causes.items():
        subject = cause if len(members) > 1 else members[0].subject
        details = (
            f"{x.subject.removeprefix(subject).strip() or x.figures['quantity']} {x.figures['extent']}" for x in members
        )
        is_mild = not any(_is_of_temperature(x) and _overshoot(x, ("most",)) > _FAR_TOO_HOT for x in members)
        texts[is_mild].append(f"{subject} is extrapolated: {'; '.join(dict.fromkeys(details))}.")
    return texts


def _cautions(found: list[Notice]) -> list[str]:
    """Those that differ only in their material, or in their wall of an engine, are joined."""
    alike: dict[str, list[Notice]] = {}
    for each in found:
        text = each.removeprefix(f"walls.{each.figures.get('wall')}: ")
        alike.setdefault(text.removeprefix(f"{each.subject} has") if "lacks" in each.figures else text, []).append(each)
    texts = []
    for text, members in alike.items():
        if "lacks" in members[0].figures:
            names = dict.fromkeys(each.subject for each in members)
            text = f"{' and '.join(names)} {'has' if len(names) == 1 else 'have'}{text}"
        walls = dict.fromkeys(f"walls.{each.figures['wall']}" for each in members if "wall" in each.figures)
        texts.append(f"{', '.join(walls)}: {text}" if walls else text)
    return texts


def ranked(warnings: Iterable[str]) -> list[str]:
    """What puts the figures in doubt, broken checks, data far beyond their range, cautions, and last milder doubts."""
    of: dict[str, list[Notice]] = {kind: [] for kind in ("stopped", "broken", "caution", "extrapolated", "unverified")}
    for notice in (each if isinstance(each, Notice) else notice_of(each) for each in dict.fromkeys(warnings)):
        of[notice.kind if notice.figures else "caution"].append(notice)
    usages = sorted(((float(str(each.figures["usage"])), each.subject) for each in of["broken"]), reverse=True)
    listed = ", ".join(f"{name} {usage:.3g}" for usage, name in usages)
    rules = " and ".join(dict.fromkeys(str(each.figures.get("rules", "published")) for each in of["broken"]))
    subjects = [str(name) for each in of["unverified"] if isinstance(x := each.figures["subjects"], list) for name in x]
    grave, mild = _extrapolations(of["extrapolated"])
    return [
        *of["stopped"],
        *[f"This design breaks checks that the {rules} rules leave out. Their usage: {listed}."] * bool(usages),
        *grave,
        *_cautions(of["caution"]),
        *mild,
        *[notices.unverified(list(dict.fromkeys(subjects)))] * bool(subjects),
    ]
