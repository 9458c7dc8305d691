"""The voice follower against the simulated singer, doing what people do when they practise."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from collavoce.engine.evaluation.singer import Singer, sing
from collavoce.engine.evaluation.training import rooms, talk
from collavoce.engine.followers import make_follower
from collavoce.engine.hearing.ear import observations
from collavoce.engine.hearing.observation import HOP_SECONDS, RATE
from support.following import hiss
from support.tunes import tune

SONG = tune(
    "60 62 64 67 69:0.5 67:0.5 65 64:2 | 72 71 69 65 67:1.5 62:0.5 64:2 |"
    " 59 60 66 67 70:0.5 69:0.5 63 62:2 | 65 64 61 62 57:1.5 59:0.5 60:2",
    tempo=120,
    words="the morn- ing bells are ring- ing a- cross the sleep- ing mea- dow"
    " we take the road to- ge- ther and sing the sun to wak- ing",
)
NOTES = len(SONG.notes)
ROOM = 10 ** (-70 / 20)


def believe(score, audio, pace=1.0, piano=lambda seconds: None):
    follower = make_follower("voice", score)
    follower.start(0.0, pace)
    return [follower.hear(hop, piano(hop.seconds)) for hop in observations(np.float32(audio))]


def notes_of(score, beliefs):
    return np.array([-1 if one.beat is None else score.note_at(one.beat) for one in beliefs])


def on_time(score, performance, beliefs, within=0.1):
    """For each sung note, whether the follower entered it about when it was sung."""
    notes = notes_of(score, beliefs)
    entries = np.flatnonzero(np.diff(notes)) + 1
    seconds = (entries + 1) * HOP_SECONDS
    return np.array(
        [
            np.any((notes[entries] == sung.note) & (np.abs(seconds - sung.seconds) <= within))
            for sung in performance.notes
        ]
    )


def followed(**singer):
    performance = sing(SONG, Singer(**singer))
    return on_time(SONG, performance, believe(SONG, performance.audio))


@pytest.mark.parametrize(
    "singer",
    [
        {},
        {"tuning": -24},
        {"tuning": 12},
        {"tuning": -1.6},
        {"drift": -1.3},
        {"vibrato": 1.0},
        {"words": "hum"},
        {"rubato": 0.2},
        {"off_pitch": {4: 2, 11: -3, 12: 1, 20: 5}},
        {"missed": {9, 17}},
        {"late_seconds": 5},
        {"holds": {3: 3.0}, "breaths": {14: 4.0}},
    ],
    ids=str,
)
def test_a_singer_is_followed_whatever_their_habit(singer):
    assert np.mean([followed(seed=seed, **singer)[1:] for seed in (1, 2)]) >= 0.85


@pytest.mark.parametrize("pace", [0.65, 1.5])
def test_a_wrong_starting_tempo_is_corrected(pace):
    performance = sing(SONG, Singer(seed=3))
    beliefs = believe(SONG, performance.audio, pace)
    assert on_time(SONG, performance, beliefs)[1:].mean() >= 0.9
    assert beliefs[int(performance.seconds[-3] / HOP_SECONDS)].tempo == pytest.approx(120, rel=0.15)


@pytest.mark.parametrize("gain", [0.003, 30])
def test_the_microphone_level_does_not_matter(gain):
    performance = sing(SONG, Singer(seed=4))
    beliefs = believe(SONG, np.clip(performance.audio * gain * 2, -1, 1))
    assert on_time(SONG, performance, beliefs)[1:].mean() >= 0.9


def test_nothing_moves_forward_during_a_long_breath():
    performance = sing(SONG, Singer(seed=1, breaths={14: 6.0}))
    beliefs = believe(SONG, performance.audio)
    before, after = performance.seconds[13:15] / HOP_SECONDS
    breath = slice(int(before) + 20, int(after) - 20)
    assert set(notes_of(SONG, beliefs[breath])) == {13}
    assert beliefs[breath][-50].next_note_seconds == math.inf


@pytest.mark.parametrize(
    ("before", "after"), [(range(18), range(7, NOTES)), (range(7), range(21, NOTES))]
)
def test_the_singer_is_found_within_a_few_notes_of_going_back_or_ahead(before, after):
    performance = sing(SONG, Singer(seed=2, route=[*before, *after]))
    found = on_time(SONG, performance, believe(SONG, performance.audio), within=0.2)
    assert found[len(before) + 2 :].all()


def test_it_stays_in_the_verse_it_is_in_although_all_sound_alike():
    verses = tune(" | ".join(["60 62 64 67 65 62 60:2"] * 4), tempo=140)
    performance = sing(verses, Singer(seed=5, breaths={7: 2.0, 14: 2.0}, off_pitch={16: 2}))
    notes = notes_of(verses, believe(verses, performance.audio))
    assert np.abs(np.diff(notes)).max() <= 2
    assert notes[-1] == len(verses.notes) - 1


def test_words_carry_a_line_of_one_pitch_through_a_missed_syllable():
    words = "ma mi mo me mu mi ma mu me mo ma me mi mu mo ma mi me mu ma"
    chant, bare = tune("62 " * 20, tempo=150, words=words), tune("62 " * 20, tempo=150)
    route = [note for note in range(20) if note != 7]
    performance = sing(chant, Singer(seed=1, route=route, jump_seconds=0.0))
    with_words, without = (
        on_time(score, performance, believe(score, performance.audio))[11:]
        for score in (chant, bare)
    )
    assert with_words.mean() >= 0.85
    assert without.mean() < 0.5


@pytest.mark.parametrize("words", ["la", "hum"])
def test_words_that_are_not_sung_do_no_harm(words):
    bare = replace(SONG, notes=tuple(replace(note, syllable="") for note in SONG.notes))
    takes = [sing(SONG, Singer(seed=seed, words=words, rubato=0.15)) for seed in (3, 4)]
    with_words, without = (
        sum(on_time(score, sung, believe(score, sung.audio)).sum() for sung in takes)
        for score in (SONG, bare)
    )
    assert with_words >= without - 1


def test_coughs_and_doors_do_not_start_the_song():
    noises = 0.05 * rooms.knocks(10 * RATE, np.random.default_rng(1)) + hiss(10, ROOM)
    assert set(notes_of(SONG, believe(SONG, noises))) == {-1}


@pytest.mark.skipif(not talk.can_speak(), reason="needs espeak-ng")
def test_talk_does_not_start_the_song_and_the_singer_is_followed_after_it():
    spoken = 0.3 * talk.synthetic_talk(np.random.default_rng(2025)).audio
    performance = sing(SONG, Singer(seed=1))
    beliefs = believe(SONG, np.append(spoken + hiss(len(spoken) / RATE, ROOM), performance.audio))
    talking = round(len(spoken) / RATE / HOP_SECONDS)
    assert set(notes_of(SONG, beliefs[:talking])) == {-1}
    assert on_time(SONG, performance, beliefs[talking:])[1:].mean() >= 0.9


def test_an_entry_that_the_piano_leads_up_to_is_taken_at_once():
    song = tune("r:8 60 62 64 65 r:12 67 65 64 62", tempo=120)
    performance = sing(song, Singer(seed=1, rubato=0, variation=0))

    def piano(seconds):
        return 2 * seconds if seconds < 4 or 6.3 < seconds < 12 else None

    assert on_time(song, performance, believe(song, performance.audio, piano=piano), 0.06).all()


def test_the_next_note_is_foreseen():
    performance = sing(SONG, Singer(seed=2))
    beliefs = believe(SONG, performance.audio)
    waits = [beliefs[int(at / HOP_SECONDS) - 7].next_note_seconds for at in performance.seconds[4:]]
    assert np.median(np.abs(np.array(waits) - 0.065)) < 0.03


def test_confidence_falls_when_another_tune_is_sung():
    other = tune("66 61 68 58 63:2 70 59:0.5 65 58 71:0.5 61 66:2 56 63 68 61 58", tempo=90)

    def confidence(sung):
        beliefs = believe(SONG, sing(sung, Singer(seed=1)).audio)
        return np.mean([belief.confidence for belief in beliefs[200:-100]])

    assert confidence(SONG) > 0.85
    assert confidence(other) < confidence(SONG) - 0.15


@settings(max_examples=15)
@given(
    st.lists(st.sampled_from([0.0, 1e-4, 0.1, 50.0, math.nan, math.inf]), min_size=1, max_size=6)
)
def test_silence_noise_and_broken_samples_never_make_it_run_ahead(gains):
    sung = sing(SONG, Singer(seed=1))
    opening = sung.audio[: int((sung.seconds[5] + 0.15) * RATE)]
    rubbish = [np.clip(gain * hiss(0.7, 1), -1, 1) if gain else np.zeros(RATE) for gain in gains]
    beliefs = believe(SONG, np.concatenate([opening, *rubbish]))
    assert notes_of(SONG, beliefs).max() == 5
    assert all(0 <= one.confidence <= 1 and math.isfinite(one.tempo) for one in beliefs)
