"""The benchmark guard's judgement, on made-up timings."""

import json

from benchmarks.__main__ import PAGE, RECORD
from benchmarks.page import table
from benchmarks.ratios import COMPARISONS, ratios, regressions

RECORDED = json.loads(RECORD.read_text())["timings"]


def slowed(factor, *names):
    return RECORDED | {n: RECORDED[n] | {"seconds": RECORDED[n]["seconds"] * factor} for n in names}


def test_a_ratio_fails_from_20_percent_below_the_record():
    assert regressions(slowed(1.24, "call[T_p]"), RECORDED) == []
    (failure,) = regressions(slowed(1.26, "call[T_p]"), RECORDED)
    assert "(T, p), five outputs" in failure


def test_a_machine_that_is_slower_at_everything_passes():
    assert regressions(slowed(3, *RECORDED), RECORDED) == []


def test_the_record_is_complete_and_the_docs_show_it():
    assert list(ratios(RECORDED)) == COMPARISONS
    assert table(RECORDED) in PAGE.read_text("utf-8")
