import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from collavoce.engine.hearing.ear import Ear
from collavoce.engine.hearing.observation import HOP, RATE
from collavoce.engine.units import midi_to_hz


def tone(midi, seconds, db=-20):
    phase = 2 * np.pi * midi_to_hz(midi) * np.arange(int(seconds * RATE)) / RATE
    wave = sum(np.sin(n * phase) / n for n in range(1, 6))
    return wave * 10 ** (db / 20) / wave.std()


def noise(seconds, db):
    return np.random.default_rng(0).standard_normal(int(seconds * RATE)) * 10 ** (db / 20)


def last_heard(*pieces):
    ear = Ear()
    return [ear.hear(hop) for hop in np.concatenate(pieces).reshape(-1, HOP)][-1]


@given(st.floats(38, 88), st.floats(-70, -6))
def test_pitch_is_heard_from_bass_to_high_soprano_at_any_level(midi, db):
    assert last_heard(tone(midi, 0.1, db)).midi == pytest.approx(midi, abs=0.12)


@pytest.mark.parametrize("db", [-80, -55, -30])
def test_the_threshold_follows_the_noise_floor(db):
    quiet = last_heard(noise(1, db))
    assert not quiet.sounding
    assert quiet.floor_db == pytest.approx(db, abs=3)
    assert last_heard(noise(1, db), tone(60, 0.1, db + 15)).sounding


def test_a_fan_switched_on_soon_counts_as_silence():
    assert not last_heard(noise(1, -75), noise(1.5, -45)).sounding


def test_a_long_note_never_becomes_the_floor():
    assert last_heard(tone(64, 20)).sounding


def test_mains_hum_is_not_singing():
    hum = 0.01 * np.sin(2 * np.pi * 100 * np.arange(3 * RATE) / RATE)
    assert last_heard(noise(0.5, -42), hum + noise(3, -70)).midi is None


def test_a_microphone_that_starts_with_zeros_does_not_make_the_room_sound_loud():
    assert not last_heard(np.zeros(RATE), noise(0.1, -60)).sounding


def test_hearing_recovers_from_broken_samples():
    broken = np.resize([np.nan, np.inf, -np.inf, 1e30], HOP)
    assert last_heard(tone(60, 0.1), broken, tone(67, 0.1)).midi == pytest.approx(67, abs=0.1)
