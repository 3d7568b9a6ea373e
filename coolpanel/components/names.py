"""Every affix by which one variable of a model is named after another."""

import re

USAGE, EXCESS, SCALED, POINTS = "_usage", "_excess", "scaled_", "_points"


def variable_name(key: str) -> str:
    """What a model calls the input for a case key."""
    return re.sub(r"\W", "_", key, flags=re.ASCII)


def choice_variable(key: str) -> str:
    """Where a model, and so its recorder file, keeps the alternative taken for a key."""
    return f"choice_of_{variable_name(key)}"


def usage_of(limit: str) -> str:
    return limit + USAGE


def excess_of(limit: str) -> str:
    """The constraint that a search holds at or below zero."""
    return limit + EXCESS


def scaled(size: str) -> str:
    """The design variable."""
    return SCALED + size


def points_of(size: str) -> str:
    """The values between which a graded size is interpolated."""
    return size + POINTS
