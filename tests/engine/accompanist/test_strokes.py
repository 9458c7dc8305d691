import numpy as np
from msgspec.structs import replace
from pytest import approx

from collavoce.engine.accompanist.strokes import programs_of
from collavoce.engine.score.model import Part, Pedal, PlayedNote
from support.duets import PEDAL, Duet, in_time
from support.tunes import tune

INTRODUCTION = tune("r:8 60", tempo=60, piano=True)


def played(*notes, **fields):
    notes = tuple(replace(note, part=note.part or 1) for note in notes)
    return Duet(replace(INTRODUCTION, accompaniment=notes, **fields)).until(5).keys.presses


def test_touch_sets_how_long_a_key_is_down():
    touches = ("staccato", "plain", "tenuto", "slurred")
    keys = played(*(PlayedNote(n, 1, 50 + n, touch=touch) for n, touch in enumerate(touches)))
    staccato, plain, tenuto, slurred = (key.until - key.seconds for key in keys)
    assert staccato < 0.5 < plain < 0.99 < tenuto < 1.01 < slurred


def test_dynamics_and_accents_set_the_velocity():
    soft, accented, loud = played(
        PlayedNote(0, 1, 50, velocity=40),
        PlayedNote(1, 1, 50, velocity=40, accent=True),
        PlayedNote(2, 1, 50, velocity=125, accent=True),
    )
    assert 40 == soft.velocity < accented.velocity < loud.velocity == 127


def test_an_arpeggio_rises_from_the_beat():
    keys = played(*(PlayedNote(1, 1, midi, rolled=True) for midi in (55, 48, 52)))
    assert [key.midi for key in keys] == [48, 52, 55]
    assert keys[0].seconds == approx(1.06, abs=0.01)
    assert np.diff([key.seconds for key in keys]) == approx(0.035, abs=0.002)


def test_grace_notes_come_before_the_beat_unless_the_song_begins_with_them():
    keys = played(PlayedNote(0, 1, 50, graces=(52,)), PlayedNote(2, 1, 55, graces=(59, 57)))
    assert [key.midi for key in keys] == [52, 50, 59, 57, 55]
    assert keys[-1].seconds - keys[0].seconds == approx(2, abs=0.002)


def test_a_trill_alternates_and_a_tremolo_repeats():
    trill = [key.midi for key in played(PlayedNote(0, 1, 50, trill_midi=52))]
    assert trill[:10] == [50, 52] * 5
    tremolo = played(PlayedNote(0, 2, 50, tremolo_beats=0.25))
    assert np.diff([key.seconds for key in tremolo]) == approx([0.25] * 7, abs=0.002)


def test_the_pedal_is_changed_just_after_the_new_chord():
    chords = PlayedNote(0, 2, 50, touch="slurred"), PlayedNote(2, 2, 52)
    old, pedal, new, changed = played(*chords, pedals=(Pedal(0, 2, 1), Pedal(2, 4, 1)))
    assert pedal.midi == changed.midi == PEDAL
    assert pedal.until <= new.seconds < old.until < changed.seconds


def test_two_voices_on_one_key_strike_it_once_and_a_short_one_does_not_cut_a_long_one():
    first, again = played(PlayedNote(0, 4, 50), PlayedNote(0, 1, 50), PlayedNote(2, 1, 50))
    assert again.until - first.seconds == approx(4, abs=0.05)


def test_each_part_plays_its_own_instrument():
    parts = (Part("Voice", 52), Part("Cello", 42), Part("Flute", 73))
    notes = PlayedNote(0, 1, 50, part=1), PlayedNote(1, 1, 80, part=2)
    programs = programs_of(replace(INTRODUCTION, parts=parts, accompaniment=notes))
    assert [programs[key.channel] for key in played(*notes, parts=parts)] == [42, 73]


def test_the_piano_is_softer_under_a_soft_singer():
    score = tune("60 " * 24, tempo=120, piano=True)
    duet = Duet(score, in_time(score, at=1)).until(7)
    full = duet.keys.presses[-1].velocity
    duet.level /= 5
    assert duet.until(11).keys.presses[-1].velocity < full - 8


def test_a_held_chord_is_not_held_for_ever():
    assert not Duet(INTRODUCTION).until(20).keys.down
