"""report.html: one page that works offline, made from a run folder alone."""

import json
from collections import defaultdict
from pathlib import Path
from typing import Any

from coolpanel.errors import InputError
from coolpanel.inputs.text import read_text
from coolpanel.results.pages import calibration_views, cutaway, pictures, risk_views, templates
from coolpanel.results.record import folder
from coolpanel.results.result import Result
from coolpanel.results.run import Panel, Run
from coolpanel.results.tables import design, engine, limits, summary, verification, warnings

_MOST_LEGS_DRAWN = 6


def _framed(n2: Path) -> str:
    """The diagram sets a property on `parent` by mistake, which its sandbox would refuse, so it gets one of its own."""
    page = n2.read_text(encoding="utf-8", errors="replace") if n2.exists() else ""
    return page.replace("<head>", "<head><script>var parent = {};</script>", 1)


def _legs_to_draw(result: Result) -> dict[int, str]:
    """All of a short mission. Of a long one, the leg that takes most heat and the one whose limits cost most.

    A wall that stores heat takes most while it is still cold, so in time the first is the leg of its hottest metal.
    """
    names = [leg.name for leg in result.get("legs", [])] or [""]
    if len(names) <= _MOST_LEGS_DRAWN:
        return dict(enumerate(names))
    hottest = max(result.legs, key=lambda leg: leg.outputs.get("heat_from_gas") or leg.outputs.get("heat_load") or 0)
    if "timeline" in result:
        hottest = max(result.legs, key=lambda leg: leg.outputs.get("peak_metal_temperature") or 0)
    costliest = [limit.leg for limit in limits.by_usage(result)[:1]]
    return {names.index(name): f"leg {name}" for name in (hottest.name, *costliest)}


def _drawn(run: Run, result: Result) -> dict[str, object]:
    """Each gallery of the page by its name. A leg whose figures are not finite is left out."""
    display, drawn = run.display, defaultdict[str, Any](list)
    legs = {name: Panel("", run.case, run.leg(index)) for index, name in _legs_to_draw(result).items()}
    sound = {name: leg for name, leg in legs.items() if leg.is_finite}
    along = [figure for name, leg in sound.items() for figure in pictures.profiles(run, leg, name)]
    if "walls" in result and sound:
        drawn["engine"] = pictures.sections(result, next(iter(sound.values())), display) + along
    else:
        drawn["along"] = along
    if (envelope := Panel("", run.case, run.envelope())).is_finite:
        panels = run.panels()
        for panel, worst in zip(panels, run.panels(envelope.values), strict=True):
            drawn["sections"] += pictures.sections(result, panel, display)
            drawn["places"] += pictures.place_of_sections(result, panel, display)
            drawn["sizes"] += pictures.sizes(result, panel, display)
            drawn["usages"] += pictures.usages(result, worst, display)
        try:
            drawn["cutaways"] = cutaway.scenes(panels)
        except InputError as error:
            drawn["no_cutaway"] = str(error)
    return drawn | {"mission": pictures.mission(run, result), "convergence": pictures.convergence(run)}


def _checked(run: Run) -> dict[str, object] | None:
    """What `coolpanel verify` last found."""
    figures, picture = (run.path / name for name in folder.VERIFICATION)
    if not figures.is_file():
        return None
    try:
        checked = Result(json.loads(read_text(figures)))
        found = {"tables": verification.tables(checked, run.display), "warnings": list(checked.warnings)}
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        return {"tables": [], "warnings": [f"{figures.name} is damaged. `coolpanel verify` writes it again."]}
    return found | {"picture": picture.read_bytes() if checked.comparison and picture.is_file() else b""}


def write_report(run: Run) -> Path:
    result = run.result
    assert result is not None
    try:
        drawn = _drawn(run, result)
    except InputError:
        if result.status != "failed":  # a run that failed at once has no iterations to draw
            raise
        drawn = {}
    page = templates.render(
        "report",
        title=result.get("title") or result.get("concept", ""),
        calibration_views=calibration_views,
        checked=_checked(run),
        result=result,
        display=run.display,
        summary=summary,
        design=design,
        limit_tables=limits,
        engine=engine,
        risk=risk_views.risk_of(run),
        risk_views=risk_views,
        warnings=warnings.ranked(result.as_notices()),
        pictures=drawn | {"sensitivities": pictures.sensitivities(result)},
        case_text=folder.case_in(run.path).read_text(encoding="utf-8", errors="replace"),
        n2=_framed(run.path / folder.N2),
    )
    folder.write(run.path / folder.REPORT, page)
    return run.path / folder.REPORT
