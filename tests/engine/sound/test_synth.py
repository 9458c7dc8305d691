import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from collavoce.engine.sound.limiter import CEILING, Limiter
from collavoce.engine.sound.soundfont import BUILT_IN, find_soundfont
from collavoce.engine.sound.synth import Synth
from collavoce.engine.sound.voicing import CHORD, CHORD_DB

RATE = 48_000
OURS = str(BUILT_IN)
FONTS = pytest.mark.parametrize("font", [OURS, None], ids=["ours", "installed"])


def level_db(sound):
    return 20 * np.log10(sound.std() + 1e-12)


@FONTS
@pytest.mark.parametrize("rate", [16_000, 44_100, 192_000])
def test_a_note_begins_within_five_milliseconds_of_its_place(font, rate):
    synth = Synth(rate, soundfont=font)
    for midi in range(36, 97, 6):
        offset = rate // 100 + 7 * midi
        synth.note_on(0, midi, 80, offset)
        synth.note_off(0, midi, offset + rate // 30)
        sound = np.abs(synth.render(rate)[:, 0])
        assert abs(np.argmax(sound > 0.1 * sound.max()) - offset) < 0.005 * rate


@pytest.mark.parametrize("rate", [22_050, 48_000, 176_400])
def test_the_sound_does_not_depend_on_the_block_size(rate):
    def played(sizes):
        synth = Synth(rate, soundfont=OURS)
        for number, midi in enumerate(range(40, 80, 3)):
            synth.note_on(0, midi, 127, 301 * number)
        synth.volume_db = 12
        return np.concatenate([synth.render(size) for size in sizes])

    whole = played([6000])
    assert whole.shape == (6000, 2)
    assert whole.dtype == np.float32
    np.testing.assert_allclose(played([1, 0, 63, 936, *[500] * 10]), whole, atol=1e-4)


@FONTS
def test_every_soundfont_is_about_as_loud(font):
    synth = Synth(RATE, soundfont=font)
    for midi in CHORD:
        synth.note_on(0, midi, 72)
    assert level_db(synth.render(RATE * 4 // 10)) == pytest.approx(CHORD_DB, abs=2)


def test_the_pedal_holds_a_note_until_it_is_lifted():
    synth = Synth(RATE, soundfont=OURS)
    synth.pedal(0, True)
    synth.note_on(0, 60, 80)
    synth.note_off(0, 60, 1000)
    assert level_db(synth.render(RATE)[-4800:]) > -45
    synth.pedal(0, False)
    assert level_db(synth.render(RATE)[-4800:]) < -80


def test_an_instrument_that_the_soundfont_lacks_is_played_on_the_piano():
    def played(channel):
        synth = Synth(RATE, [40] * 20 + [0], OURS)
        synth.note_on(channel, 60, 80)
        return synth.render(4800)

    assert level_db(played(9)) > -40  # not the drum channel, either
    np.testing.assert_array_equal(played(9), played(20))


def test_a_violin_sustains_where_a_piano_dies_away():
    if find_soundfont() == BUILT_IN:
        pytest.skip("no General MIDI soundfont is installed")
    tails = []
    for channel in range(2):
        synth = Synth(RATE, [0, 40])
        synth.note_on(channel, 72, 80)
        tails.append(level_db(synth.render(3 * RATE)[-RATE:]))
    assert tails[1] > tails[0] + 10


def test_a_fistful_of_loud_notes_never_clips():
    synth = Synth(RATE, soundfont=OURS)
    synth.volume_db = 20
    for midi in range(-5, 140):
        synth.note_on(0, midi, 200)
    assert 0.8 < np.abs(synth.render(RATE // 2)).max() < 0.9


def test_a_change_of_volume_is_prompt_and_makes_no_click():
    sound = Limiter(RATE).process(np.full(RATE // 20, 0.5, np.float32), -20)
    assert sound[-1] == pytest.approx(0.05)
    assert np.abs(np.diff(sound, prepend=0.5)).max() < 0.002


@given(st.lists(st.floats(-50, 50, width=32), min_size=1), st.floats(-60, 20))
def test_the_limiter_holds_its_ceiling(samples, volume_db):
    limited = Limiter(100).process(np.array(samples, np.float32), volume_db)
    assert np.abs(limited).max() <= CEILING * 1.0001


def run_python(code):
    preamble = "from collavoce.engine.sound.synth import Synth\n"
    return subprocess.run(
        [sys.executable, "-c", preamble + code],
        capture_output=True,
        text=True,
        env={**os.environ, "CI": "true"},
    )


def test_nothing_reaches_the_terminal_even_from_a_damaged_soundfont(tmp_path):
    damaged = tmp_path / "damaged.sf2"
    damaged.write_bytes(BUILT_IN.read_bytes()[:-2500] + bytes(2500))
    result = run_python(
        f"synth = Synth(48000, [0, 40], {OURS!r})\n"
        "for midi in range(128): synth.note_on(1, midi, 80)\n"
        "synth.render(480)\n"
        f"try: Synth(48000, soundfont={str(damaged)!r})\n"
        "except Exception as error: print(error)"
    )
    assert result.stderr == ""
    assert result.stdout.startswith(f"The soundfont {damaged} is damaged")
    assert len(result.stdout.splitlines()) == 2


def test_a_missing_library_names_the_package():
    result = run_python(
        "import ctypes.util, sys; ctypes.util.find_library = lambda name: None\n"
        "sys.platform = 'linux'; Synth(48000)"
    )
    assert "CollavoceError: FluidSynth" in result.stderr
    assert "apt install libfluidsynth3" in result.stderr


@FONTS
def test_the_notes_of_a_chord_sound_as_each_does_alone(font):
    def played(*keys):
        synth = Synth(48_000, soundfont=font)
        for midi in keys:
            synth.note_on(0, midi, 70)
        return synth.render(4800)[:, 0]

    chord = (65, 32, 72)
    assert np.abs(played(*chord) - sum(map(played, chord))).max() < 1e-3
