from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from collavoce.engine.evaluation.singer import LiveSinger, Singer, plan, sing, voice_of
from collavoce.engine.hearing.ear import observations
from collavoce.engine.hearing.observation import RATE
from collavoce.engine.score.model import Marking
from collavoce.engine.score.phones import Phone
from support.sung_takes import three_phrases
from support.tunes import tune

SONG = three_phrases()
SHORT = tune("60 64 67:2", tempo=120, words="see the moon", language="en")
EXACT = {"rubato": 0, "variation": 0, "intonation": 0}


def spans(score=SONG, **ways):
    return np.diff([note.seconds for note in plan(score, Singer(**ways))])


def loud_from(audio):
    return np.argmax(np.abs(audio) > 0.02) / RATE


@pytest.mark.parametrize("seed", range(4))
def test_each_note_sounds_at_the_pitch_and_time_that_the_truth_gives(seed):
    performance = sing(SHORT, Singer(seed=seed, tuning=-12 * (seed % 2), off_pitch={1: -0.4}))
    midi = np.array([heard.midi for heard in observations(performance.audio)], float)
    for note in performance.notes:
        vowel = midi[round(100 * note.seconds) + 10 : round(100 * note.end) - 12]
        assert np.nanmean(vowel) == pytest.approx(note.midi, abs=0.15)
    assert np.isnan(midi[: round(100 * performance.seconds[0]) - 5]).all()
    assert np.isnan(midi[round(100 * performance.notes[-1].end) + 15 :]).all()


def test_consonants_come_before_the_beat_and_the_vowel_on_it():
    performance = sing(SHORT)
    (_, _, first), (start, _, second) = performance.phones[:2]
    assert (first, second) == (Phone.VOICELESS_FRICATIVE, Phone.I)
    assert start == pytest.approx(performance.seconds[0])


def test_a_seed_and_a_run_give_the_same_sound_and_another_run_does_not():
    first, again, other = (sing(SHORT, Singer(seed=3, run=run)).audio for run in (0, 0, 1))
    assert np.array_equal(first, again) and not np.array_equal(first[:RATE], other[:RATE])


def test_a_singer_keeps_their_own_rubato_from_run_to_run():
    def bends(**ways):
        return np.log(spans(**ways) / spans(**EXACT))

    own, again, anothers = bends(seed=1), bends(seed=1, run=1), bends(seed=2)
    assert 0.01 < np.std(own - again) < 0.7 * np.std(own - anothers)


def test_what_is_asked_for_is_what_changes():
    plain = spans(**EXACT)
    assert plain[0] == pytest.approx(0.5) and spans(**EXACT, tempo=60) == pytest.approx(2 * plain)
    later = spans(**EXACT, holds={2: 1.0}, breaths={6: 0.7}) - plain
    assert (later[2], later[5], later.sum()) == pytest.approx((1.0, 0.7, 1.7))
    assert spans(three_phrases(markings=(Marking("fermata", 0, 1),)), **EXACT)[0] > 0.75
    sung = plan(SONG, Singer(**EXACT, route=[0, 1, 2, 1, 2, 3], missed=[3], drift=-1))
    assert [note.note for note in sung] == [0, 1, 2, 1, 2]
    assert sung[3].seconds - sung[2].end == pytest.approx(1.5) and sung[-1].midi < 63.5


@given(st.integers(0, 1000), st.floats(20, 400), st.floats(0, 0.4), st.floats(0, 0.2))
def test_however_wayward_the_singer_the_notes_come_in_order(seed, tempo, rubato, variation):
    notes = plan(SONG, Singer(seed=seed, tempo=tempo, rubato=rubato, variation=variation))
    assert all(a.seconds < a.end <= b.seconds + 1e-9 for a, b in pairwise(notes))


def test_the_sound_does_not_depend_on_the_size_of_the_blocks():
    def rendered(block):
        voice = voice_of(SHORT, Singer(), 48_000)
        for note in plan(SHORT, Singer()):
            voice.add(note)
        return np.concatenate([voice.render(block) for _ in range(96_000 // block)])

    whole = rendered(96_000)
    assert np.abs(whole).max() > 0.05 and rendered(480) == pytest.approx(whole, abs=2e-3)


def test_the_demos_singer_takes_the_entry_from_the_piano_and_stops_when_told():
    singer = LiveSinger(tune("r:4 60:4 62:4", tempo=120, words="ah ah"), RATE)
    singer.start(0)
    late_piano = (2 * (block / 50 - 0.5) for block in range(150))
    audio = np.concatenate([singer.render(RATE // 50, beat) for beat in late_piano])
    assert loud_from(audio) == pytest.approx(2.5, abs=0.08)
    singer.stop()
    assert np.abs(singer.render(3 * RATE, None)[RATE // 4 :]).max() < 1e-3


def test_the_demos_singer_does_not_wait_for_ever_for_a_silent_piano():
    singer = LiveSinger(SHORT, RATE)
    singer.start(1)
    assert 0.8 < loud_from(np.concatenate([singer.render(320, None) for _ in range(100)])) < 1.5
