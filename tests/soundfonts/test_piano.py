import numpy as np
import pytest

from collavoce.engine.sound.fluid import Fluid
from collavoce.engine.sound.soundfont import BUILT_IN
from collavoce.engine.units import midi_to_hz
from collavoce.soundfonts import make_piano

RATE = 48_000


def struck(midi, velocity=80, seconds=1.0):
    piano = Fluid(BUILT_IN, RATE, [0], dry=True)
    piano.note_on(0, midi, velocity)
    return piano.pull(round(seconds * RATE))


def spectrum(sound):
    size = 1 << 18
    return np.fft.rfftfreq(size, 1 / RATE), np.abs(
        np.fft.rfft(sound * np.hanning(len(sound)), size)
    )


def cents_off(sound, expected_hz):
    hz, sizes = spectrum(sound)
    near = np.abs(hz / expected_hz - 1) < 0.03
    return 1200 * np.log2(hz[near][sizes[near].argmax()] / expected_hz)


@pytest.mark.parametrize("midi", range(36, 109, 5))
def test_it_is_in_tune(midi):
    assert abs(cents_off(struck(midi), midi_to_hz(midi))) < 3


def test_its_upper_partials_are_sharp_like_a_stiff_strings():
    assert 15 < cents_off(struck(60), 10 * midi_to_hz(60)) < 40


def test_a_note_falls_quickly_and_then_lingers():
    db = 20 * np.log10(struck(60, seconds=6).reshape(6, -1).std(axis=1))
    assert db[0] - db[1] > 2 * (db[4] - db[5]) > 2


def test_a_harder_blow_is_brighter():
    def centre_hz(velocity):
        hz, sizes = spectrum(struck(60, velocity, 0.3))
        return np.average(hz, weights=sizes)

    assert centre_hz(120) > 1.3 * centre_hz(40)


@pytest.mark.parametrize("midi", [23, 59, 95])
def test_the_loop_has_no_click(midi):
    sound, _, loop = make_piano.note(midi)
    np.testing.assert_allclose(sound[loop.stop :][:4], sound[loop.start :][:4], atol=1e-3)


def test_the_file_is_small_and_is_what_the_script_makes():
    shipped, made = (np.frombuffer(b, "<i2") for b in (BUILT_IN.read_bytes(), make_piano.piano()))
    assert shipped.nbytes < 2_000_000
    np.testing.assert_allclose(made, shipped, atol=1)
