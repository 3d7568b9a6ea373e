"""What a calibration found."""

import json
from typing import Any, Self

from coolpanel.plain_data import Json
from coolpanel.results.record.figures import Record, ResultRecord


class Calibration(Record):
    """In SI. See docs/calibrating.md for the keys."""

    case: Any
    """With the fitted values, their scatter and their correlations."""

    @classmethod
    def of(cls, figures: Json, case: Any) -> Self:
        found = cls(ResultRecord(figures))
        found.case = case
        return found

    def to_json(self) -> str:
        return json.dumps(self, indent=2) + "\n"
