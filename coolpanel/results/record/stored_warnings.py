"""The notices of a result that release 0.1 or 0.2 wrote, which kept only their text."""

import re

from coolpanel import notices
from coolpanel.notices import Notice

_NUMBER = r"-?\d[\d.]*(?:e[+-]?\d+)?"
_EXTRAPOLATED = re.compile(
    rf"(?P<subject>.+?) is extrapolated: (?P<quantity>.+?)(?: down to (?P<least>{_NUMBER})(?: (?!and |up |\()[^ ]+)?)?"
    rf"(?:(?: and)? up to (?P<most>{_NUMBER})(?: [^ (]+)?)? "
    rf"\(valid (?:above )?(?:(?P<low>{_NUMBER})|up)(?: to (?P<high>{_NUMBER}))? ?(?P<units>.*)\)\."
)


def notice_of(text: str) -> Notice:
    if found := re.fullmatch(r"walls\.([^.:]+): (.+)", text):
        return notice_of(found[2]).in_wall(found[1])
    if re.match(r"The (search|analysis) stopped on an error|Its worker was lost", text):
        return notices.stopped(text, "crash")
    if re.match(r"No design was found|The search stopped|.*(was interrupted|cannot be trusted)", text):
        return notices.stopped(text, "")
    if found := re.fullmatch(
        r"The published rules leave out (\S+), which this design breaks: its usage is (\S+)\.", text
    ):
        return notices.broken(found[1], float(found[2]))
    if found := _EXTRAPOLATED.fullmatch(text):
        least, most, low, high = (float(x) if x else None for x in found.group("least", "most", "low", "high"))
        return notices.extrapolated(
            found["subject"], found["quantity"], (least, most), (low or 0.0, high), found["units"]
        )
    if found := re.fullmatch(r"Unverified data: (.+)\.|The (.+) is unverified\.", text):
        return Notice(text, "unverified", subjects=[found[1] or f"the {found[2]}"])
    found = re.fullmatch(r"([^:]+) has no (\w+), so (.+)\.", text)
    return notices.lacking(*found.groups()) if found else Notice(text)
