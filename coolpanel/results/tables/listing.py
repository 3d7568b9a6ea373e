"""A table, for the terminal, a spreadsheet, JSON, a notebook or the report. Users' text stays text in each."""

import csv
import html
import io
import json
import re
from dataclasses import dataclass, field
from typing import Any

from rich import box
from rich.table import Table
from rich.text import Text

from coolpanel.errors import printable
from coolpanel.plain_data import Json
from coolpanel.results.record.figures import ResultRecord
from coolpanel.results.tables.display import number


def _cell(value: object) -> Any:
    """A spreadsheet runs text that starts like a formula, unless an apostrophe comes first."""
    if isinstance(value, list):  # a graded size's pairs
        return json.dumps(value)
    if not isinstance(value, str):
        return value if value is None or isinstance(value, int) else f"{value:.12g}"
    text = printable(value)
    return f"'{text}" if re.match(r"\s*[=+\-@]", text) else text


def escaped(text: str) -> str:
    """For a notebook's HTML, in which two dollar signs in one element would also begin mathematics."""
    return html.escape(printable(text)).replace("$", "<span>$</span>")


@dataclass
class Listing:
    title: str
    columns: list[str]
    rows: list[list[Any]] = field(default_factory=list)

    def records(self) -> list[Json]:
        return ResultRecord({"rows": [dict(zip(self.columns, row, strict=True)) for row in self.rows]}).rows

    def to_json(self) -> str:
        return json.dumps(self.records(), indent=2) + "\n"

    def to_csv(self) -> str:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in [self.columns, *self.rows])
        return text.getvalue()

    def to_pandas(self) -> Any:
        """A DataFrame, where pandas is installed."""
        try:
            import pandas
        except ImportError as error:
            raise ImportError("to_pandas needs pandas: `pip install pandas`. records() needs nothing.") from error
        return pandas.DataFrame(self.rows, columns=self.columns)

    def texts(self) -> list[list[str]]:
        return [
            ["" if x is None else number(x, 5) if isinstance(x, float) else printable(x) for x in row]
            for row in self.rows
        ]

    def _repr_html_(self) -> str:
        def row(tag: str, cells: list[str]) -> str:
            return "<tr>" + "".join(f'<{tag} style="text-align: left">{escaped(x)}</{tag}>' for x in cells) + "</tr>"

        rows = [row("th", self.columns), *(row("td", cells) for cells in self.texts())]
        return f"<table><caption><b>{escaped(self.title)}</b></caption>{''.join(rows)}</table>"

    def __rich__(self) -> Table:
        table = Table(
            title=Text(printable(self.title), "bold"), title_justify="left", box=box.SIMPLE_HEAD, show_edge=False
        )
        table.min_width = len(self.title)
        for column in self.columns:
            table.add_column(Text(printable(column)), overflow="fold", header_style="dim")
        for row in self.texts():
            table.add_row(*map(Text, row))
        return table
