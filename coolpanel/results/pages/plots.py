"""The pictures that are files of their own, drawn with Matplotlib's objects and no global state."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import LogLocator, NullFormatter

from coolpanel.results.pages.svg import COLOURS, FILLS, INK, chart, section
from coolpanel.results.record import folder
from coolpanel.results.tables.display import Display, words
from coolpanel.results.tables.listing import Listing

__all__ = ["COLOURS", "FILLS", "INK", "chart", "figure", "front", "logarithmic", "save", "section", "svg", "winners"]

_STYLE: Any = {
    "font.size": 9,
    "svg.fonttype": "none",
    "svg.hashsalt": "coolpanel",
    "text.parse_math": False,  # a dollar sign in a user's name is a dollar sign
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": f"cycler(color={COLOURS})",
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "legend.fontsize": 8,
    **dict.fromkeys(("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color"), INK),
}


@contextmanager
def figure(width: float, height: float, **options: Any) -> Iterator[Figure]:
    with matplotlib.rc_context(_STYLE):
        yield Figure((width, height), **options)


def svg(picture: Figure) -> bytes:
    data = io.BytesIO()
    picture.savefig(data, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    return data.getvalue()


def save(picture: Figure, path: Path) -> None:
    with folder.replacing(path) as scratch:
        picture.savefig(scratch, format=path.suffix[1:], dpi=130)


def logarithmic(axes: Axes, *names: str) -> None:
    """Make the "x" or "y" axis logarithmic. Its usual labels are mathematical text, which is switched off."""
    for name in names:
        axes.set(**{f"{name}scale": "log"})
        axis = getattr(axes, f"{name}axis")
        axis.set(major_locator=LogLocator(subs=(1, 3)), major_formatter="{x:g}", minor_formatter=NullFormatter())


def front(table: Listing, display: Display, path: Path) -> None:
    """The Pareto front, from its table in SI."""
    rows = table.records()
    flows = display.value([row["coolant_flow"] for row in rows], "kg/s/m**2")
    masses = display.value([row["panel_mass"] for row in rows], "kg/m**2")
    with figure(6, 4, layout="constrained") as picture:
        axes = picture.subplots()
        axes.plot(flows, masses, "o-", color=COLOURS[1])
        axes.set(
            xlabel=f"coolant flow, {display.unit('kg/s/m**2')}",
            ylabel=f"panel mass, {display.unit('kg/m**2')}",
            title=table.title,
        )
        if max(flows) > 10 * min(flows):
            logarithmic(axes, "x")
        save(picture, path)


def winners(
    keys: Sequence[str],
    labels: Sequence[Sequence[str]],
    cases: Sequence[str],
    masses: np.ndarray,
    title: str,
    path: Path,
) -> None:
    """A map of the best case at each pair of values. `masses` is (cases, first key, second key), NaN for none."""
    best = np.where(np.isnan(masses).all(axis=0), np.nan, np.nan_to_num(masses, nan=np.inf).argmin(axis=0))
    with figure(
        max(6, 2.5 + 0.75 * len(labels[0])), max(3.5, 1.5 + 0.45 * len(labels[1])), layout="constrained"
    ) as picture:
        axes = picture.subplots()
        palette = matplotlib.colors.ListedColormap([COLOURS[i % len(COLOURS)] for i in range(len(cases))])
        axes.pcolormesh(best.T, cmap=palette, vmin=-0.5, vmax=len(cases) - 0.5, edgecolors="white")
        for (i, j), case in np.ndenumerate(best):
            found = not np.isnan(case)
            text = f"{masses[int(case), i, j]:.3g}" if found else "none"
            axes.text(i + 0.5, j + 0.5, text, ha="center", va="center", color="white" if found else INK)
        axes.set_xticks(np.arange(len(labels[0])) + 0.5, labels[0], rotation=30, ha="right")
        axes.set_yticks(np.arange(len(labels[1])) + 0.5, labels[1])
        axes.set(xlabel=keys[0], ylabel=keys[1], title=words(title))
        patches = [Patch(color=palette(i)) for i in range(len(cases))]
        picture.legend(patches, [f" {name}" for name in cases], loc="outside right upper")
        save(picture, path)
