from pathlib import Path

import numpy as np
import pytest

from collavoce.engine.evaluation import metrics
from collavoce.engine.evaluation.take import Take
from support.tunes import tune

SECONDS = np.arange(1, 2001) / 100


def take(beats=range(4), **fields):
    """A beat a second, from the first second."""
    beats = np.array(beats, float)
    return Take("take", Path(), Path(), beats, beats + 1, "tune", **fields)


def test_a_notes_error_is_how_late_the_position_entered_it():
    assert metrics.note_errors(take(), SECONDS, SECONDS - 1.2) == pytest.approx([0.2] * 3)


def test_a_note_stepped_over_is_reached_then_and_one_never_reached_costs_five_seconds():
    beats = np.where(SECONDS < 2.5, np.nan, 2.0)
    assert metrics.note_errors(take(), SECONDS, beats) == pytest.approx([0.5, -0.5, 5])


def test_an_accompaniment_moves_between_rows():
    errors = metrics.note_errors(take(), SECONDS, SECONDS - 1.005, gliding=True)
    assert errors == pytest.approx([0.004] * 3)


def test_after_a_restart_standing_at_the_old_place_earns_nothing():
    again = take(judged_from=0.5)
    assert metrics.note_errors(again, SECONDS, np.full(2000, 2.5)) == pytest.approx([5] * 3)


def test_deviations_are_averaged_over_takes_and_may_leave_out_the_worst():
    found = metrics.summarise([np.array([0.02] * 19 + [2.0]), np.array([-0.4, 0.4] * 10)])
    assert (found.takes, found.notes, found.followed, found.in50) == (2, 40, 50, 47.5)
    assert found.sd == pytest.approx((431.5 + 400) / 2, abs=0.1)
    assert found.sd95 == pytest.approx(200, abs=0.5)
    assert (found.earliest, found.latest) == (-400, 2000)


def test_frames_count_only_where_the_truth_is_known():
    spans = metrics.TrueSpans(take([0, 1, 3, 4]), tune("60 62 64 65 67"))
    assert [spans.at(seconds) for seconds in (0.5, 2.5, 5.5)] == [None] * 3
    assert spans.at(4.5) == pytest.approx((3, 4), abs=0.002)


def test_wobble_is_the_change_from_one_eighth_note_to_the_next():
    eighths = np.arange(40) / 2
    limping = np.interp(SECONDS, eighths + 0.02 * (np.arange(40) % 2), eighths)
    for beats, wobble in ((SECONDS, 0), (limping, 40)):
        changes = metrics.eighth_note_changes(take(range(16)), SECONDS, beats)
        assert metrics.wobble([changes]) == pytest.approx(wobble, abs=0.5)
