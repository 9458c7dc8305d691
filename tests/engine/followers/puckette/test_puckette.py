import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from collavoce.engine.followers.puckette.follower import PucketteFollower
from collavoce.engine.followers.puckette.matcher import SlowMatcher
from collavoce.engine.followers.puckette.notes import NoteDetector
from collavoce.engine.followers.puckette.pitch import pitch_and_power
from support.following import hiss, lateness, positions, tone
from support.tunes import tune


@given(st.floats(43, 84))
def test_the_instantaneous_pitch_is_finer_than_its_quarter_tone_grid(midi):
    assert pitch_and_power(tone(midi, 0.1))[0] == pytest.approx(midi, abs=0.12)


def test_noise_has_power_but_mostly_no_pitch():
    pitches, powers = zip(*map(pitch_and_power, hiss(10, 0.1).reshape(100, -1)), strict=True)
    assert pitches.count(None) > 60
    assert np.mean(powers) == pytest.approx(0.01, rel=0.05)


def notes_heard(hops):
    """For each note reported: at which hop, and its pitch."""
    detector = NoteDetector()
    reports = [detector.hear(*hop) for hop in [(None, 0.0), *hops]]
    return [(n, heard.midi) for n, heard in enumerate(reports) if heard and heard.midi]


def test_a_deep_vibrato_is_one_note_at_its_centre_after_300_ms():
    pitches = 69 + 1.8 * np.sin(2 * np.pi * 6.5 * np.arange(200) / 100)
    assert notes_heard((midi, 1.0) for midi in pitches) == [(31, pytest.approx(69, abs=0.05))]


def test_a_short_note_is_reported_after_the_fact_at_its_loudest_pitch():
    scoop = [(60 + n / 4, 1.0 + 0.3 * (n == 8)) for n in range(12)]
    assert notes_heard([*scoop, (None, 0.0)]) == [(13, 62.0)]


def test_a_dip_and_a_rise_repeat_a_note_but_a_swell_does_not():
    held = [(60, 1.0)] * 40
    assert len(notes_heard([*held, *[(60, 0.1)] * 5, *held])) == 2
    assert len(notes_heard([*held, *[(60, 9.0)] * 40])) == 1


def places(written, sung, vectorised=False):
    matcher = SlowMatcher([None, *written], np.full(len(written) + 1, 0.5), vectorised)
    return [matcher.match(midi) or matcher.event for midi in sung]


def test_a_missed_note_is_jumped_but_a_wrong_one_moves_nothing():
    assert places([60, 62, 64, 65], [60.2, 70, 63.9]) == [1, 1, 3]


def test_one_note_is_not_worth_a_long_jump():
    assert places([60, 62, 64, 65, 67, 69], [60, 69]) == [1, 1]


def test_a_breath_does_not_jump_to_a_distant_rest():
    assert places([60, 62, 64, None, 65], [60, None, 62, 64, None]) == [1, 1, 2, 3, 4]


def test_only_the_vectorised_matcher_takes_back_a_bad_jump():
    written, sung = [60, 62, 64, 65, 67, 69, 71], [60, 64, 62, 62, 64, 65]
    assert places(written, sung)[2:4] == [3, 3]
    assert places(written, sung, vectorised=True)[2:] == [2, 2, 3, 4]


def test_the_fast_matcher_answers_long_before_the_slow_one_could():
    pitches = (60, 67, 64)
    audio = np.concatenate([hiss(0.5), *(tone(midi, 1.5, vibrato=1) for midi in pitches)])
    found = positions(PucketteFollower(tune("60 67 64", tempo=40)), audio)
    assert np.abs(lateness(found, [0, 1, 2], [0.5, 2.0, 3.5])).max() < 0.12
