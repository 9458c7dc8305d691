import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace
from pytest import approx

from collavoce.engine import controls as c
from collavoce.engine.errors import CollavoceError
from collavoce.engine.options import ACCOMPANISTS, FOLLOW_MODES
from collavoce.engine.score.model import Marking, Pedal, PlayedNote
from support.duets import Duet, in_time
from support.tunes import tune

PHRASES = "60 62 64 65 | 67 69 71 72 | 74 72 71 69 | 67 65 64 62"
SONG = tune(PHRASES, tempo=120, piano=True)
INTRODUCED = tune("r:4 " + PHRASES, tempo=120, piano=True)


def under_way(seconds=5.7, **options):
    """Part of the way through the third phrase."""
    return Duet(SONG, in_time(SONG, at=1), **options).until(seconds)


def test_a_lead_in_gives_the_note_and_a_bar_of_pulses_and_then_waits():
    duet = Duet(SONG, start=c.Start()).until(1)
    assert (duet.state, duet.session.snapshot().beat) == ("lead-in", approx(-2, abs=0.1))
    duet.until(4)
    note = duet.keys.presses[0]
    assert note.midi == 60
    assert 1 < note.until < 1.7, "it leaves time to breathe"
    assert np.diff(duet.times(84)) == approx([0.5] * 3, abs=0.002)
    assert (duet.state, duet.keys.down) == ("waiting", {})


def test_a_lead_in_to_an_upbeat_counts_in_step_with_the_bar():
    duet = Duet(tune("r:3.5 60:0.5 62", tempo=120), start=c.Start()).until(3)
    assert [key.velocity > 70 for key in duet.keys.presses[1:]] == [True, False, False, False]


def test_a_song_with_an_introduction_needs_no_lead_in():
    assert Duet(INTRODUCED, start=c.Start()).until(0.5).state == "introduction"


def test_trying_the_note_in_the_lead_in_does_not_start_the_song():
    duet = Duet(SONG, in_time(SONG, at=0.3, last=0), start=c.Start()).until(4)
    assert duet.reaches(0) == math.inf


def test_a_singer_who_does_not_wait_for_the_lead_in_is_joined():
    duet = Duet(SONG, in_time(SONG, at=0.2), start=c.Start()).until(1.5)
    assert duet.rows[-1].accompaniment_beat == approx(2.6, abs=0.2)


def test_restart_leads_into_this_phrase_and_twice_into_the_one_before():
    duet = under_way()
    duet.follower.sung = []
    assert duet.send(c.RestartPhrase())[0].midi == 74
    assert duet.send(c.RestartPhrase(), then=3)[0].midi == 67
    assert duet.send(c.RestartPhrase())[0].midi == 67
    assert [event.beat for event in duet.events] == [0, 8, 4, 4]


def test_stop_is_silent_at_once_and_start_takes_up_the_phrase():
    duet = under_way()
    duet.follower.sung = []
    duet.send(c.Stop(), then=0.02)
    assert (duet.state, duet.keys.down) == ("ready", {})
    assert duet.until(7).send(c.Start())[0].midi == 74


def test_stepping_while_stopped_moves_silently_and_stays_in_the_song():
    duet = Duet(INTRODUCED, start=None)
    beats = []
    for by in (1, 1, 9, -1, -9):
        assert not duet.send(c.StepPhrase(by))
        beats.append(duet.session.snapshot().beat)
    assert beats == [4, 8, 16, 12, 0]


def test_from_a_bar():
    assert Duet(SONG, start=None, from_bar="3").send(c.Start())[0].midi == 74
    with pytest.raises(CollavoceError, match="from 1 to 4"):
        Duet(SONG, from_bar="9")


def test_the_song_can_be_sung_again_once_it_has_finished():
    duet = under_way(11)
    assert duet.state == "finished"
    assert duet.send(c.Start())[0].midi == 60


@pytest.mark.parametrize("accompanist", ACCOMPANISTS)
def test_a_loop_goes_round_by_itself_and_plays_nothing_beyond_its_end(accompanist):
    passes = [in_time(SONG, at=at, first=4, last=7) for at in (2.1, 6.6)]
    duet = Duet(SONG, passes[0] + passes[1], accompanist=accompanist)
    duet.send(c.Loop((4.0, 8.0)), then=9.5)
    assert [event.kind for event in duet.events] == ["start", "loop", "loop"]
    assert sum(key.channel == 1 for key in duet.keys.presses) == 8
    assert duet.state == "lead-in"


def test_leaving_a_loop_ends_it():
    duet = under_way()
    duet.send(c.Loop((4.0, 8.0)))
    duet.send(c.GoTo(12.0))
    assert duet.session.snapshot().loop is None


def test_once_armed_the_first_notes_start_the_song_and_one_alone_does_not():
    sung = in_time(INTRODUCED, at=1, last=0) + in_time(INTRODUCED, at=5)
    duet = Duet(INTRODUCED, sung, start=c.Arm(True)).until(5)
    assert (duet.state, duet.keys.presses) == ("ready", [])
    duet.until(7.2)
    assert duet.state == "following"
    assert duet.times() == approx([6.05, 6.5, 7], abs=0.1)
    assert [event.kind for event in duet.events] == ["start"]


def test_a_singer_who_sings_on_after_a_stop_does_not_start_it_again_until_they_have_paused():
    duet = Duet(SONG, in_time(SONG, at=1) + in_time(SONG, at=11, first=4), start=c.Arm(True))
    duet.until(3.7).send(c.Stop(), then=7)
    assert duet.state == "ready"
    assert duet.until(12.5).state == "following"


def test_a_loop_in_which_nothing_is_struck_takes_its_time():
    score = tune("60 r:11 | 62 64", tempo=120, accompaniment=(PlayedNote(0, 12, 48, 0),))
    score = replace(score, accompaniment=(*score.accompaniment, PlayedNote(9, 1, 50, 0)))
    duet = Duet(score)
    duet.send(c.Loop((4.0, 8.0)), then=3)
    assert [event.kind for event in duet.events] == ["start", "loop"]


def test_unarmed_singing_starts_nothing_but_is_heard():
    duet = Duet(SONG, in_time(SONG, at=1), start=None).until(4)
    assert not duet.keys.presses
    assert duet.session.snapshot().midi == approx(57, abs=0.1)


def test_a_change_of_tempo_is_heard_in_the_introduction():
    duet = Duet(INTRODUCED).until(0.5)
    duet.send(c.SetTempo(60), then=4)
    assert np.diff(duet.times())[-2:] == approx(1.0, abs=0.002)


def test_transposing_moves_the_chord_that_is_sounding_and_tells_the_follower():
    duet = under_way()
    held = duet.keys.presses[-1].midi
    assert [key.midi for key in duet.send(c.Transpose(-2))] == [held - 2]
    assert duet.follower.semitones == -2


def test_my_note_is_the_one_to_come_in_on():
    duet = Duet(INTRODUCED, start=None, transpose=3)
    assert [key.midi for key in duet.send(c.GiveNote(), then=3)] == [63]
    assert not duet.keys.down


def test_my_line_is_played_from_the_note_being_sung_until_it_is_turned_off():
    duet = under_way()
    assert [key.midi for key in duet.send(c.PlayMyLine(True))] == [72]
    assert 71 in [key.midi for key in duet.until(6.2).keys.presses]
    assert all(key.channel == 1 for key in duet.send(c.PlayMyLine(False), then=2))


def test_the_volume_reaches_the_synthesizer():
    duet = under_way(2)
    duet.send(c.SetVolume(-9), then=0.01)
    assert duet.keys.volume_db == -9


BEATS = st.floats(-4, 24) | st.sampled_from([0.0, 4.0, 20.0, math.nan, math.inf])
CONTROLS = st.one_of(
    st.sampled_from([c.Stop(), c.RestartPhrase(), c.GiveNote(), c.Loop(None)]),
    *(st.builds(control, st.booleans()) for control in (c.Start, c.Arm, c.PlayMyLine)),
    *(st.builds(control, st.integers(-99, 99)) for control in (c.StepPhrase, c.Transpose)),
    *(st.builds(control, st.floats()) for control in (c.SetTempo, c.SetVolume)),
    st.builds(c.GoTo, BEATS),
    st.builds(c.Loop, st.tuples(BEATS, BEATS)),
    st.builds(c.SetFollow, st.sampled_from(FOLLOW_MODES)),
)
ORNAMENTS = (
    PlayedNote(2, 6, 126, 1, trill_midi=127),
    PlayedNote(4, 8, 1, 1, tremolo_beats=0.125, graces=(3, 5)),
    PlayedNote(8, 4, 43, 1, rolled=True, touch="slurred"),
)
ORNATE = replace(
    INTRODUCED,
    accompaniment=tuple(sorted(INTRODUCED.accompaniment + ORNAMENTS, key=lambda note: note.beat)),
    pedals=(Pedal(0, 9, 1), Pedal(9, 20, 1)),
    markings=(Marking("fermata", 1, 2), Marking("free", 6, 9), Marking("fermata", 19, 20)),
)


@given(
    st.sampled_from(ACCOMPANISTS),
    st.lists(st.tuples(CONTROLS, st.sampled_from([0, 0.01, 0.1, 1.2])), min_size=10, max_size=40),
)
def test_mashed_keys_leave_no_note_stuck_or_doubled(accompanist, mashed):
    duet = Duet(ORNATE, in_time(ORNATE, at=2) + in_time(ORNATE, at=10), accompanist=accompanist)
    for control, seconds in mashed:
        duet.send(control, then=seconds)
        snapshot = duet.session.snapshot()
        assert math.isfinite(snapshot.beat + snapshot.tempo + snapshot.volume_db)
    duet.send(c.Arm(False), then=0)
    duet.send(c.Stop(), then=1.6)
    assert not duet.keys.down
    running = False
    for event in duet.events:
        assert running != (event.kind == "start")
        running = event.kind in ("start", "restart", "loop")
    assert not running
