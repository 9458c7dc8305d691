import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from collavoce.engine.evaluation.singer import Singer, sing
from collavoce.engine.followers.grubb.detector import Detector
from collavoce.engine.followers.grubb.envelope import spectral_envelope
from collavoce.engine.followers.grubb.events import NO_PHONE, Events
from collavoce.engine.followers.grubb.follower import VARIANTS, GrubbFollower
from collavoce.engine.followers.grubb.pitch import BLOCK, REST, detect_pitch
from collavoce.engine.followers.grubb.tempo import Entry, RateEstimator
from collavoce.engine.hearing.ear import observations
from collavoce.engine.hearing.observation import WINDOW
from collavoce.engine.score.phones import Phone, Sounds
from support.following import hiss, lateness, positions, tone
from support.tunes import tune

T, N, S = Phone.VOICELESS_STOP, Phone.NASAL, Phone.VOICELESS_FRICATIVE


def reports(*pieces):
    detector = Detector()
    return [r for heard in observations(np.concatenate(pieces)) if (r := detector.hear(heard))]


@given(st.floats(41, 84))
def test_the_filter_bank_finds_the_fundamental_from_bass_to_soprano(midi):
    assert detect_pitch(tone(midi, 0.2)[-WINDOW:]) == pytest.approx(midi, abs=0.3)


def test_a_held_note_is_reported_ten_times_a_second_with_one_onset():
    found = reports(hiss(0.5), tone(62, 2.05), hiss(0.5))
    assert [report.midi for report in found] == [62] * 20
    assert [report.onset for report in found] == [True] + [False] * 19


@pytest.mark.parametrize(("gap", "onsets"), [(0.015, 1), (0.05, 2)])
def test_only_a_gap_of_30_ms_makes_an_onset(gap, onsets):
    found = reports(hiss(0.5), tone(62, 0.5), hiss(gap), tone(62, 0.5))
    assert sum(report.onset for report in found) == onsets


def test_the_envelope_has_fifteen_values_that_ignore_loudness():
    block = (tone(57, 0.1) + hiss(0.1))[-BLOCK:]
    assert spectral_envelope(block / 50) == pytest.approx(spectral_envelope(block), abs=1e-3)
    assert len(spectral_envelope(block)) == 15


def test_consonants_are_cut_from_the_note_or_the_rest_before_their_vowel():
    sounds = [Sounds((), Phone.A, (N,)), Sounds((T,), Phone.I, (S,)), Sounds((N,), Phone.O)]
    events = Events(tune("60 62 r 64", tempo=60), sounds, 1.0)
    at = np.array([0.76, 0.78, 0.9, 1.99, 2.05, 2.5, 2.9, 3.01])
    assert list(events.phones(at)) == [Phone.A, N, T, Phone.I, S, NO_PHONE, N, Phone.O]
    assert list(events.pitches(at)) == [60, 60, 60, 62, REST, REST, REST, 64]


@pytest.mark.parametrize(
    ("lead", "probability"),
    [((), 0.0343), ((T,), 0.9041), ((N,), 0.4022), ((N, T), 0.8852), ((N, N, N, N), 0.6744)],
)
def test_the_chance_of_an_onset_is_that_of_table_6_1(lead, probability):
    events = Events(tune("60 62", tempo=60), [Sounds((), Phone.A), Sounds(lead, Phone.A)], 1.0)
    found = events.onset_probabilities(np.array([0.1, 0.5, 1.14, 1.16]))
    assert list(found) == [0.9641, 0.0001, probability, 0.0001]


def worst_error(variant, text, words):
    score = tune(text, tempo=110, words=words)
    performance = sing(score, Singer(seed=2))
    follower = GrubbFollower(score, "it", variant)
    follower.start(0.0, 1.2)
    found = positions(follower, performance.audio)
    return np.abs(lateness(found, performance.beats, performance.seconds))[4:].max()


@pytest.mark.parametrize(
    ("needed", "text", "words"),
    [
        ("pitch", "60 64 67 62 69 65 60", "a _ _ _ _ _ _"),
        ("envelope", "57 57 57 57 57 57 57", "a i u a i u a"),
        ("onset", "60 60 60 60 60 60 60", "ta ta ta ta ta ta ta"),
    ],
)
def test_each_observation_alone_corrects_a_wrong_tempo_where_another_is_deaf(needed, text, words):
    other = "pitch" if needed != "pitch" else "envelope"
    assert {needed, other} <= set(VARIANTS)
    assert worst_error(needed, text, words) < 0.3 < worst_error(other, text, words)


def test_a_faint_rumble_before_the_entry_does_not_use_up_the_first_notes():
    sung = [tone(midi, 0.5) for midi in (60, 64, 67, 62)]
    audio = np.concatenate((hiss(0.5), tone(41, 0.3, level=0.003), hiss(1.2), *sung))
    found = positions(GrubbFollower(tune("60 64 67 62", tempo=120)), audio)
    assert np.abs(lateness(found[220:], [1, 2, 3], [0.3, 0.8, 1.3])).max() < 0.2


def test_after_a_long_rest_he_expects_the_entry_even_if_the_last_note_went_unsung():
    audio = np.concatenate((hiss(0.5), tone(60, 0.5), hiss(4), tone(64, 0.5)))
    found = positions(GrubbFollower(tune("60 64 r:8 64 67", tempo=120)), audio)
    assert 10 <= found[-20] < 11


def test_the_rate_is_taken_over_the_last_three_seconds():
    estimator = RateEstimator()
    for note, seconds in enumerate([0, 1, 2, 3, 4, 5.5, 7]):
        estimator.update(Entry(note, note, seconds))
    assert estimator.rate == pytest.approx(2 / 3)


def test_a_leap_ahead_is_not_taken_for_speed():
    estimator = RateEstimator()
    for note, seconds in [(0, 0), (1, 1), (2, 2), (6, 2.1), (7, 3.1)]:
        estimator.update(Entry(note, note, seconds))
    assert estimator.rate == pytest.approx(1)
