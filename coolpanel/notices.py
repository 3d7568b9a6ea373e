"""Warnings as data. Each is still a string, the sentence that a reader sees."""

from collections.abc import Mapping
from typing import Literal, Self

Kind = Literal["stopped", "broken", "caution", "extrapolated", "unverified"]
Figure = float | str | bool | list[str] | None


class Notice(str):
    """`subject` is what it concerns, such as a key, a limit or a source, and `figures` are the facts in its text."""

    kind: Kind
    subject: str
    figures: dict[str, Figure]

    def __new__(cls, text: str, kind: Kind = "caution", subject: str = "", **figures: Figure) -> Self:
        notice = super().__new__(cls, text)
        notice.kind, notice.subject, notice.figures = kind, subject, figures
        return notice

    @classmethod
    def of(cls, warning: str, record: Mapping[str, Figure] | None = None) -> "Notice":
        """With the `record` that a result keeps of it. Text alone is a caution."""
        return warning if isinstance(warning, Notice) else cls(warning, **record or {})  # type: ignore[arg-type]

    def record(self) -> dict[str, Figure]:
        return {"kind": self.kind, "subject": self.subject, **self.figures}

    def in_wall(self, name: str) -> "Notice":
        return Notice(f"walls.{name}: {self}", self.kind, self.subject, **self.figures | {"wall": name})


def stopped(text: str, cause: str) -> Notice:
    """`cause` is "crash", "interrupt", "budget", "edge", "convergence" or "reliability"."""
    return Notice(text, "stopped", "search", cause=cause)


def broken(limit: str, usage: float, rules: str = "published") -> Notice:
    text = f"The {rules} rules leave out {limit}, which this design breaks: its usage is {usage:.3g}."
    return Notice(text, "broken", limit, usage=usage, rules=rules)


def lacking(substance: str, what: str, consequence: str) -> Notice:
    return Notice(f"{substance} has no {what}, so {consequence}.", "caution", substance, lacks=what, so=consequence)


def stands_in(substance: str, what: str, value: str) -> Notice:
    notice = lacking(substance, what, f"{value} stands in")
    notice.figures["stand_in"] = value
    return notice


def unverified(subjects: list[str]) -> Notice:
    return Notice(f"Unverified data: {', '.join(subjects)}.", "unverified", ", ".join(subjects), subjects=subjects)


def span(*values: float, units: str) -> str:
    return f"{' to '.join(f'{value:.5g}' for value in values)} {units}".strip()


def valid_range(low: float, high: float | None, units: str) -> str:
    if high is None:
        return f"above {span(low, units=units)}"
    return span(low, high, units=units) if low > 0 else f"up to {span(high, units=units)}"


def extrapolated(
    subject: str,
    quantity: str,
    reached: tuple[float | None, float | None],
    valid: tuple[float, float | None],
    units: str,
) -> Notice:
    """`reached` has the least and the most value, each only if it lies outside the `valid` range."""
    ends = " and ".join(
        f"{way} to {span(x, units=units)}" for way, x in zip(("down", "up"), reached, strict=True) if x is not None
    )
    extent = f"{ends} (valid {valid_range(*valid, units)})"
    figures = dict(zip(("least", "most", "valid_from", "valid_to"), (*reached, *valid), strict=True))
    text = f"{subject} is extrapolated: {quantity} {extent}."
    return Notice(text, "extrapolated", subject, quantity=quantity, units=units, extent=extent, **figures)


NOT_CONVERGED = stopped("The analysis did not converge, so its figures cannot be trusted.", "convergence")
