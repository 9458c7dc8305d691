"""From microphone to loudspeaker, through virtual sound cards."""

import subprocess

import numpy as np
import pytest
from pytest import approx
from scipy.signal import fftconvolve

from collavoce.engine.evaluation.singer import Singer, sing
from collavoce.engine.live.messages import Check, Opened
from collavoce.engine.score.reader import read_score
from collavoce.engine.settings import read_settings
from collavoce.engine.units import midi_to_hz
from support.cards import jack_card, pulse_card
from support.cards_singing import JackRoom
from support.engines import AT_ONCE, Driven, short_song

pytestmark = pytest.mark.card
RATE = 48_000
# No pitch comes twice in the piano, or lies an octave from another, so each can be timed by ear.
PIANO = "C5 F5 A5 D5 | G5 B5 E5 G#5 | C#5 F#5 A#5 D#5"
VOICE = "C4/la E4/mi G4/so E4/fa | F4/ti A4/do G4/re D4/la | E4/mi G4/so D4/fa C4/do"


def struck_seconds(sound, midi):
    seconds = np.arange(len(sound)) / RATE
    shifted = sound * np.exp(-2j * np.pi * midi_to_hz(midi) * seconds)
    strength = abs(fftconvolve(shifted, np.hanning(RATE // 10), "same"))
    return np.argmax(strength > strength.max() / 2) / RATE


def test_the_piano_comes_out_in_time_with_a_singer_who_keeps_their_own(tmp_path):
    song = short_song(tmp_path, VOICE, PIANO)
    score = read_score(song)
    singer = Singer(seed=2, tempo=100, late_seconds=1.0, holds={5: 0.5})
    performance = sing(score, singer, rate=RATE)
    with jack_card(RATE), Driven() as engine:
        engine.open(song, choices={"tempo": 120}, first=AT_ONCE)
        with JackRoom(performance.audio) as room:
            engine.until(room.done)

    struck = np.array([struck_seconds(room.played, note.midi) for note in score.accompaniment])
    assert np.mean(abs(struck - performance.seconds) < 0.15) >= 0.75
    backing_track = performance.seconds[0] + 0.5 * np.arange(len(struck))
    assert np.mean(abs(backing_track - performance.seconds) < 0.15) < 0.5


def test_the_measured_round_trip_is_used_and_remembered_for_those_devices(tmp_path):
    with jack_card(), Driven() as engine:
        engine.open(short_song(tmp_path))
        subprocess.run(["jack_connect", "PortAudio:out_0", "PortAudio:in_0"], check=True)
        engine.send(Check("round trip"))
        engine.until(lambda: engine.status.reading and engine.status.reading.done)
        one_block_ms = 1000 * 512 / RATE
        assert engine.status.latency_ms == approx(one_block_ms, abs=1)
    assert read_settings()[0].round_trip_ms("system", "system") == approx(one_block_ms, abs=1)


def test_a_chosen_device_is_remembered_and_its_absence_stops_nothing(tmp_path):
    song = short_song(tmp_path)
    with jack_card(), Driven() as engine:
        engine.open(song)
        engine.change(input="SYS")
        engine.next(Opened)
        engine.run_for(0.2)
    assert (read_settings()[0].input, read_settings()[0].output) == ("system", None)
    with pulse_card(), Driven() as engine:
        engine.open(song)
        assert 'Using "default"' in engine.told('"system" is not there')
    assert read_settings()[0].input == "system"
