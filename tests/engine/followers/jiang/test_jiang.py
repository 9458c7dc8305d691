import numpy as np
import pytest

from collavoce.engine.followers import make_follower
from collavoce.engine.followers.jiang.chords import read_chords
from collavoce.engine.followers.jiang.spectrum import Templates, magnitudes
from collavoce.engine.followers.jiang.timbre import NO_BAND, Bands
from collavoce.engine.hearing.observation import RATE, WINDOW
from collavoce.engine.score.model import PlayedNote
from support.following import beliefs, hiss, lateness, positions, tone
from support.tunes import tune

NAMES = ["jiang-hmm", "jiang-timbre", "jiang-tempo"]
LEFT_HAND = [48, 55, 52, 57, 53, 50, 55, 47, 48, 52, 45, 50]


def piano_score(*notes):
    last = max(beat + length for beat, length, _ in notes)
    chords = tuple(PlayedNote(*note) for note in sorted(notes))
    return tune(f"76:{last}", tempo=120, followed_chords=chords)


# Only the left hand moves, so a follower of the top line alone would learn nothing.
PIECE = piano_score((0, 12, 76), *((beat, 1, midi) for beat, midi in enumerate(LEFT_HAND)))


def played(score, seconds_a_beat):
    audio = hiss(1 + seconds_a_beat * score.beats)
    for note in score.followed_chords:
        sound = tone(note.midi, note.length * seconds_a_beat)
        start = round((0.5 + note.beat * seconds_a_beat) * RATE)
        audio[start : start + len(sound)] += sound * np.exp(-np.arange(len(sound)) / RATE)
    return audio


def test_any_start_or_end_of_a_note_opens_a_chord():
    chords, kinds = read_chords(piano_score((0, 2, 60), (0, 1, 67), (1.5, 0.5, 69), (3, 1, 60)))
    assert list(chords.edges[1:-1]) == [0, 1, 1.5, 2, 3, 4]
    sounding = [list(np.flatnonzero(kinds.sounding[kind])) for kind in chords.kinds]
    assert sounding == [[], [60, 67], [60], [60, 69], [], [60], []]
    assert list(chords.onsets) == [False, True, False, True, False, True, False]


def test_a_chord_fits_its_own_template_best_and_noise_fits_a_rest():
    chords, kinds = read_chords(piano_score((0, 2, 60), (0, 1, 64), (1, 1, 65)))
    templates = Templates(kinds, 0)
    for sound, best in ((tone(60, 0.1) + tone(65, 0.1), 2), (hiss(0.1), 0)):
        assert templates.likelihoods(magnitudes(sound[-WINDOW:]), chords.kinds).argmax() == best


def test_a_bright_low_note_is_not_taken_for_a_rest():
    chords, kinds = read_chords(piano_score((0, 1, 45)))
    phase = 2 * np.pi * 110 * np.arange(WINDOW) / RATE
    bright = sum(np.sin(n * phase) / np.sqrt(n) for n in range(1, 25))
    assert Templates(kinds, 0).likelihoods(magnitudes(bright), chords.kinds).argmax() == 1


def test_a_held_partial_goes_on_unless_a_new_one_overlaps_it():
    chords, kinds = read_chords(piano_score((0, 2, 69), (1, 1, 81)))
    sources = Bands(kinds, 0).sources(chords.kinds[1:2], chords.kinds[2:3])[0]
    assert list(sources[:4]) == [0, NO_BAND, 2, NO_BAND]  # the octave covers every second partial


@pytest.mark.parametrize("name", NAMES)
def test_both_hands_are_heard(name):
    found = positions(make_follower(name, PIECE), played(PIECE, 0.65))
    beats = np.arange(len(LEFT_HAND))
    assert np.abs(lateness(found, beats, 0.5 + 0.65 * beats)).max() < 0.25


@pytest.mark.parametrize("tempo", [85, 160])
def test_the_tempo_tracker_learns_the_tempo(tempo):
    heard = beliefs(make_follower("jiang-tempo", PIECE), played(PIECE, 60 / tempo))
    assert heard[0].tempo == pytest.approx(120)
    assert heard[-1].tempo == pytest.approx(tempo, rel=0.1)
