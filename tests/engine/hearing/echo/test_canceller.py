import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from collavoce.engine.hearing.echo import _kalman
from collavoce.engine.hearing.echo.spectra import BINS
from collavoce.engine.hearing.observation import RATE
from support.loudspeakers import (
    CHANGE_SECONDS,
    CHANGES,
    ECHO_DB,
    ROOMS,
    SECONDS,
    cancelled,
    echo,
    last_mistaken_seconds,
    piano,
    removed_db,
)
from support.rooms import held_note, hiss


@pytest.mark.parametrize("room", ROOMS)
def test_the_piano_is_removed_and_the_rest_is_not_taken_for_a_singer(room):
    sound = ROOMS[room]()
    result = cancelled(sound)
    assert removed_db(sound, result.sound, 3) > 12
    assert last_mistaken_seconds(result) < 2.5


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_in_mid_song_costs_a_few_seconds_and_makes_nothing_louder(change):
    sound = CHANGES[change]()
    result = cancelled(sound)
    assert last_mistaken_seconds(result) < CHANGE_SECONDS + 3
    assert result.sound[-3 * RATE :].std() < max(sound[-3 * RATE :].std() / 4, 3e-4)
    assert np.abs(result.sound).max() < 2 * np.abs(sound).max()
    assert result.has_echo == ("headphones" not in change)


@pytest.mark.parametrize("vibrato", [0.02, 0.5])
def test_a_long_note_on_the_pianos_own_pitch_is_not_eaten(vibrato):
    voice = held_note(RATE, SECONDS, ECHO_DB - 6, midi=72, vibrato=vibrato)
    result = cancelled(voice + echo())
    assert result.sound @ voice / (voice @ voice) > 0.85
    assert np.mean(np.abs(result.midi[200:] - 72) < 0.7) > 0.95


def test_a_singer_who_comes_in_over_the_piano_is_heard_at_once():
    voice = np.pad(held_note(RATE, 2, ECHO_DB - 6, midi=62), (5 * RATE, 3 * RATE))
    heard = np.flatnonzero(np.abs(cancelled(voice + echo()).midi - 62) < 0.7)
    assert 500 <= heard[0] <= 505 and len(heard) > 185


def test_with_headphones_no_sample_is_touched_even_when_the_piano_doubles_the_voice():
    voice = held_note(RATE, SECONDS, -20, midi=72, vibrato=0.02)
    result = cancelled(voice)
    assert not result.has_echo
    assert np.array_equal(result.sound, (voice + hiss(RATE, SECONDS)).astype(np.float32))


def test_it_is_no_worse_after_minutes_of_a_distorting_loudspeaker_in_a_hall():
    played = np.tile(piano(), 12)
    sound = echo(np.tanh(played / played.std() / 3), delay=0.08, reverberation=0.8, reflected=1.5)
    result = cancelled(sound, played)
    assert removed_db(sound, result.sound, 100) > 12
    assert np.isfinite(result.midi[-2000:]).mean() < 0.1


@settings(max_examples=8, phases=[Phase.generate])
@given(st.sampled_from([0.0, 1.0, -15.0, 1e-30]), st.integers(0, 2 * RATE), st.integers(1, RATE))
def test_a_spell_of_nonsense_from_the_microphone_is_got_over(value, start, length):
    sound = echo()[: 7 * RATE]
    broken = sound.copy()
    broken[start : start + length] = value
    result = cancelled(broken, piano()[: len(sound)])
    assert np.isfinite(result.sound).all()
    assert removed_db(sound, result.sound, 6) > 10


def test_the_kernel_refuses_arrays_of_the_wrong_size():
    path, ring = _kalman.new_path(np.ones(24, np.float32)), np.zeros((32, BINS), np.complex64)
    for arguments in (
        (path[1:], ring, 0, ring[0]),
        (path, ring, 32, ring[0]),
        (path, ring, 0, ring),
    ):
        with pytest.raises(ValueError, match="sizes"):
            _kalman.predict(*arguments)
