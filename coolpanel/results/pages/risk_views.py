"""Views of a design's risk, for the terminal and the report."""

import json

from coolpanel.errors import InputError
from coolpanel.inputs.text import read_text
from coolpanel.results.pages import svg
from coolpanel.results.record import folder
from coolpanel.results.record.figures import Record
from coolpanel.results.result import Result
from coolpanel.results.run import Run
from coolpanel.results.tables.listing import Listing
from coolpanel.results.tables.summary import risk_headline as headline

_MOST_ROWS = 12


def risk_of(run: Run) -> Record | None:
    """What `coolpanel risk` last found, or else the sampling that sized the run."""
    path = run.path / folder.RISK
    if not path.is_file():
        return run.result and run.result.get("risk")
    try:
        risk = Result({"risk": json.loads(read_text(path))}).risk
        headline(risk), tables(risk), charts(risk), list(risk.warnings)
    except (ValueError, TypeError, KeyError, AttributeError, IndexError, RecursionError) as error:
        raise InputError(f"{path}: damaged ({error!r}). `coolpanel risk` writes it again.") from None
    return risk


def _breaking(risk: Record) -> dict[str, float]:
    """In per cent, likeliest first."""
    chances = {limit.name: limit.probability for limit in risk.limits} | {"(not converged)": risk.not_converged}
    return {name: 100.0 * x for name, x in sorted(chances.items(), key=lambda item: -item[1]) if x}


def _first(title: str, columns: list[str], rows: list[list[str]]) -> Listing:
    more = f": the first {_MOST_ROWS} of {len(rows)}" * (len(rows) > _MOST_ROWS)
    return Listing(title + more, columns, rows[:_MOST_ROWS])


def tables(risk: Record) -> list[Listing]:
    breaking = [[name, f"{chance:.3g} %"] for name, chance in _breaking(risk).items()]
    causes = [[key, risk.scatter[key], f"{100 * share:.1f} %"] for key, share in risk.causes.items()]
    found = [
        _first(f"Limits that break, in {risk.samples} samples", ["limit", "chance"], breaking),
        _first("Causes", ["key", "scatter", "share"], causes),
    ]
    return [listing for listing in found if listing.rows]


def charts(risk: Record) -> list[tuple[str, bytes]]:
    """Each with its caption."""
    usages = risk.get("worst_moved_usage", risk.worst_usage)
    curve = [(usage, 100.0 * share) for share, usage in usages if usage is not None]
    breaking, causes = (
        dict(list(values.items())[:_MOST_ROWS])
        for values in (_breaking(risk), {key: 100.0 * share for key, share in risk.causes.items() if share})
    )
    found = []
    if curve:
        lines = {"samples": ([x for x, _ in curve], [y for _, y in curve])}
        label = "the worst usage" + ", of the limits that the scatter moves" * ("worst_moved_usage" in risk)
        picture = svg.chart(label, "samples at or below it, %", lines, 100 * risk.reliability)
        found.append(("How near the samples come to failing. The dashed line is the reliability.", picture))
    if breaking:
        found.append(("Each limit's chance of breaking. Many can break at once.", svg.bars("chance, %", breaking)))
    if causes:
        found.append(("Each scatter's share as the cause.", svg.bars("share, %", causes)))
    return found
