"""Published figures beside computed ones. `python -m validation` runs them all and rewrites docs/validation.md."""

from pathlib import Path
from typing import Any

import jinja2
import numpy as np
from scipy.constants import foot, lb

import coolpanel

ROOT = Path(__file__).parents[1]
CASES = ROOT / "cases"
POUND_PER_SQUARE_FOOT, RANKINE = lb / foot**2, 1 / 1.8


def case(name: str, settings: dict | None = None) -> Any:
    return coolpanel.load(CASES / f"{name}.toml", settings or {})


def values(design: Any) -> dict[str, Any]:
    """Every variable of a case's analysis, each a number or a row."""
    problem = coolpanel.problem(design)
    problem.run_model()
    found = {name: problem.get_val(name).ravel() for name in problem.model.variables}
    return {name: row.item() if row.size == 1 else row for name, row in found.items()}


def rendered(template: str, **figures: Any) -> str:
    """A template, by its path from the project's root, filled with these figures."""
    environment = jinja2.Environment(
        trim_blocks=True, lstrip_blocks=True, keep_trailing_newline=True, undefined=jinja2.StrictUndefined
    )
    environment.globals["np"] = np
    environment.filters |= {
        "f": lambda value, digits=2: f"{value:.{digits}f}",
        "percent": lambda share, digits=1, sign="": f"{100 * share:{sign}z.{digits}f} %",
    }
    return environment.from_string((ROOT / template).read_text(encoding="utf-8")).render(figures)


def write_page(folder: str, name: str, **figures: Any) -> None:
    """Fill a folder's page.md, and write it into docs/."""
    (ROOT / "docs" / name).write_text(rendered(f"{folder}/page.md", **figures), encoding="utf-8")
