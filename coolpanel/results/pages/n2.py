"""OpenMDAO's N2 diagram of a model."""

import html
from pathlib import Path

from coolpanel import om
from coolpanel.errors import printable
from coolpanel.results.record import folder

_MOST_LEGS_WITH_VALUES = 6  # beyond that they are too many to read there, and double the page's size and cost


def write_n2(problem: om.Problem, path: Path) -> None:
    case = problem.model.case
    # The title passes through OpenMDAO's own templating, so its brackets are escaped as well as its HTML.
    title = html.escape(printable(case.title or case.concept)).replace("{", "&#123;")
    values = len(case.mission or [""]) <= _MOST_LEGS_WITH_VALUES
    options = {"values": values, "title": title, "show_browser": False, "display_in_notebook": False}
    with folder.replacing(path) as scratch:
        om.n2(problem, outfile=str(scratch.resolve()), **options)
