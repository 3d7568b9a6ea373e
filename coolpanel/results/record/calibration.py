"""What a calibration found."""

import json
from typing import Any, Self

from coolpanel.plain_data import Json
from coolpanel.results.record.figures import Record, ResultRecord


class Calibration(Record):
    """In SI. See docs/calibrating.md for the keys."""

    case: Any
    """With the fitted values, their scatter and their correlations."""
    design: Json
    """The sizes and choices at which it was fitted."""

    @classmethod
    def of(cls, figures: Json, case: Any, design: Json) -> Self:
        found = cls(ResultRecord(figures))
        found.case, found.design = case, design
        return found

    def to_json(self) -> str:
        return json.dumps(self, indent=2) + "\n"
