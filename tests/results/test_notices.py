"""Warnings as data, and their order by harm."""

import json
import pickle

import coolpanel
from coolpanel import notices
from coolpanel.results.record.stored_warnings import notice_of
from coolpanel.results.result import Result
from coolpanel.results.tables import terminal, warnings
from coolpanel.results.tables.display import Display
from validation import case

TOO_HOT = notices.extrapolated("JP-7", "temperature", (None, 1272.0), (250.0, 700.0), "K")


def test_a_result_has_a_notice_for_each_warning_that_its_text_alone_would_also_give():
    result = coolpanel.analyze(case("combustor_wall", {"limits.rules": "published", "coolant.flow": "0.03 kg/s/m^2"}))
    stored = Result(json.loads(result.to_json()))
    assert {notice.kind for notice in stored.notices} == {"broken", "caution", "extrapolated", "unverified"}
    assert [notice.kind for notice in stored.notices] == [notice_of(text).kind for text in stored.warnings]
    assert list(map(len, warnings.ranked(stored.as_notices()))) == list(map(len, warnings.ranked(stored.warnings)))


def test_an_extrapolation_keeps_its_figures():
    assert TOO_HOT == "JP-7 is extrapolated: temperature up to 1272 K (valid 250 to 700 K)."
    assert notice_of(str(TOO_HOT)).record() == TOO_HOT.record() == pickle.loads(pickle.dumps(TOO_HOT)).record()


def test_data_far_beyond_their_range_are_not_hidden_behind_cautions(wall):
    crowded = wall.warned(*(f"Caution {number}: {'words ' * 30}" for number in range(8)), TOO_HOT)
    assert "JP-7 is extrapolated" in "\n".join(line.plain for line in terminal.terminal_lines(crowded, Display()))
