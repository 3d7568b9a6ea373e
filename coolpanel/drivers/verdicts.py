"""How a result says that its search broke, for those who read results and need no model."""

from coolpanel.notices import Notice, stopped
from coolpanel.results.result import Result

CRASHED = "The search stopped on an error"
LOST = "Its worker was lost"


def crashed(what: str, error: BaseException) -> Notice:
    return stopped(f"{what}: {type(error).__name__}: {error}", "crash")


def failure(warning: str) -> Result:
    """The result of a case that gave no design."""
    return Result({"status": "failed", "warnings": []}).warned(warning)


def crashes(result: Result) -> list[str]:
    return [notice for notice in result.as_notices() if notice.figures.get("cause") == "crash"]
