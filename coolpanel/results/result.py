"""A result that shows itself in a notebook."""

from typing import TYPE_CHECKING

from coolpanel.results.record.figures import LAYOUT, ResultRecord
from coolpanel.results.tables import summary
from coolpanel.results.tables.display import Display
from coolpanel.results.tables.listing import Listing

if TYPE_CHECKING:
    import pandas


class Result(ResultRecord):
    """In SI. See docs/results.md for the keys."""

    def to_pandas(self) -> "pandas.DataFrame":
        """The figures in SI as a DataFrame of one row, so that `pandas.concat` makes a table of several results."""
        figures = self.figures()
        return Listing("", list(figures), [[value for value, _ in figures.values()]]).to_pandas()

    def _repr_html_(self) -> str | None:
        return summary.as_html(self, Display.of(self)) if LAYOUT.keys() <= self.keys() else None
