"""Where each property and correlation comes from, and a record of its use outside its range."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

import numpy as np

from coolpanel import notices
from coolpanel.notices import Notice
from coolpanel.numerics.dual import Value, real

_SLACK = 1e-3  # a value this close to the end of a range counts as inside it


@dataclass(frozen=True)
class Source:
    subject: str
    reference: str
    status: str = "sourced"  # or "inferred", "fitted" or "unverified"
    warning: Notice | None = None  # given wherever it is used

    def cite(self, where: Value = True) -> None:
        """Tell the audit in progress, if any, that the result rests on this source, if `where` holds anywhere."""
        if (audit := _audit.get()) and np.any(where):
            audit.sources.setdefault(self, {})
            audit.cautions += [self.warning] if self.warning else []

    def check(self, quantity: str, value: Value, low: float, high: float, unit: str = "", where: Value = True) -> None:
        """Cite this source, which holds for `quantity` from low to high, as used `where` that is true."""
        if not (audit := _audit.get()):
            return
        uses = audit.sources.setdefault(self, {})
        values, used = np.broadcast_arrays(real(value), where)
        if used.any():
            use = uses.setdefault(quantity, _Use(low, high, unit))
            use.least, use.most = min(use.least, values[used].min()), max(use.most, values[used].max())


@dataclass
class _Use:
    low: float
    high: float
    unit: str
    least: float = np.inf
    most: float = -np.inf

    @property
    def valid(self) -> tuple[float, float | None]:
        return float(self.low), None if np.isinf(self.high) else float(self.high)

    def excursions(self) -> tuple[float | None, float | None]:
        is_low, is_high = self.least < self.low - _SLACK * abs(self.low), self.most > self.high * (1 + _SLACK)
        return float(self.least) if is_low else None, float(self.most) if is_high else None


@dataclass
class Audit:
    sources: dict[Source, dict[str, _Use]] = field(default_factory=dict)
    cautions: list[Notice] = field(default_factory=list)

    def warnings(self) -> list[str]:
        extrapolated = [
            notices.extrapolated(source.subject, quantity, use.excursions(), use.valid, use.unit)
            for source, uses in self.sources.items()
            for quantity, use in uses.items()
            if use.excursions() != (None, None)
        ]
        doubtful = [source.subject for source in self.sources if source.status == "unverified"]
        return list(
            dict.fromkeys(
                [
                    *filter(self._is_worst, self.cautions),
                    *extrapolated,
                    *[notices.unverified(doubtful)] * bool(doubtful),
                ]
            )
        )

    def _is_worst(self, caution: Notice) -> bool:
        """Of those with a `peak`, which several walls and strips may each give of one subject."""
        peaks = [x.figures.get("peak") for x in self.cautions if x.subject == caution.subject]
        return caution.figures.get("peak") in (None, max((x for x in peaks if isinstance(x, float)), default=None))

    def citations(self) -> list[dict[str, str]]:
        return [
            {"subject": source.subject, "reference": source.reference, "status": source.status}
            | {"range": "; ".join(f"{name} {notices.valid_range(*use.valid, use.unit)}" for name, use in uses.items())}
            for source, uses in self.sources.items()
        ]


_audit: ContextVar[Audit | None] = ContextVar("audit", default=None)


@contextmanager
def audited() -> Iterator[Audit]:
    """Record every source used, and every caution raised, inside the block."""
    audit = Audit()
    token = _audit.set(audit)
    try:
        yield audit
    finally:
        _audit.reset(token)


@contextmanager
def unaudited() -> Iterator[None]:
    """Record nothing inside the block: for trial states that the design never meets."""
    token = _audit.set(None)
    try:
        yield
    finally:
        _audit.reset(token)


def auditing() -> bool:
    """Whether an audit is in progress, so that checks which cost time can wait for one."""
    return _audit.get() is not None


def caution(message: str, where: Value = True) -> None:
    """Put a warning in the result if the condition holds anywhere in the final design."""
    if (audit := _audit.get()) and np.any(where):
        audit.cautions.append(Notice.of(message))
