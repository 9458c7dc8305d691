import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from collavoce.engine.sound.checks.meter import Meter
from support.rooms import held_note, hiss, in_a_room

RATE = 48_000


def levels_of(sound, rate=RATE):
    meter = Meter(rate)
    assert not in_a_room(meter.process, sound).any()
    return meter.reading().levels


def sung(db, noise=2e-4, rate=RATE):
    return np.pad(held_note(rate, 1.5, db), (rate // 2, 0)) + hiss(rate, 2, noise)


@pytest.mark.parametrize("rate", [16_000, 44_100, 96_000])
def test_a_sung_note_shows_its_level_its_name_and_the_noise_under_it(rate):
    sound = sung(-20, rate=rate)[: -rate // 10]
    levels = levels_of(sound, rate)
    assert levels.verdict == "good"
    assert levels.level_db == pytest.approx(-20, abs=1.5)
    assert levels.peak_db == pytest.approx(20 * np.log10(np.abs(sound).max()), abs=0.5)
    assert levels.floor_db == pytest.approx(-74 + 10 * np.log10(16_000 / rate), abs=3)
    assert round(levels.midi) == 57
    assert not levels.clipping


@pytest.mark.parametrize(
    ("sound", "verdict", "words"),
    [
        (sung(-55), "too quiet", "Turn the microphone up"),
        (sung(-25, noise=0.035), "too quiet", "noise"),
        (hiss(RATE, 2, 0.1), "too quiet", "noise"),
        (sung(0), "clipping", "Turn the microphone down"),
        (0.3 * sung(0).clip(-1, 1), "clipping", "Turn the microphone down"),
        (hiss(RATE, 2), "silent", "No voice"),
        (hiss(RATE, 2, 1e-5) + 0.2, "silent", "No voice"),
        (np.zeros(2 * RATE), "silent", "only zeros"),
        (np.zeros(RATE // 2), "listening", "Sing"),
        (held_note(RATE, 2, -20), "good", "well"),
        (0.5 * np.sin(np.arange(2 * RATE) * 0.02), "good", "well"),
    ],
)
def test_verdicts(sound, verdict, words):
    levels = levels_of(sound)
    assert levels.verdict == verdict
    assert words in levels.advice


def test_a_knock_is_neither_a_voice_nor_clipping():
    sound = hiss(RATE, 2)
    sound[RATE : RATE + 100] = 1
    assert levels_of(sound).verdict == "silent"


def test_the_verdict_recovers_once_the_microphone_is_turned_down():
    sound = np.concatenate([sung(0), *[sung(-20)] * 3])
    assert levels_of(sound).verdict == "good"


@given(st.lists(arrays(np.float32, st.integers(0, 700), elements=st.floats(width=32)), max_size=4))
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_any_blocks_give_finite_levels(blocks):
    meter = Meter(RATE)
    for block in blocks:
        assert meter.process(block).shape == (len(block), 2)
    levels = meter.reading().levels
    assert np.isfinite([levels.level_db, levels.peak_db, levels.floor_db]).all()


def test_a_screen_can_read_the_readings_without_numpy():
    code = "import sys, collavoce.engine.sound.checks.readings; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
