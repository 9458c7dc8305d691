import math

import numpy as np
import pytest
from msgspec.structs import replace
from pytest import approx

from collavoce.engine.score.model import Marking, PlayedNote
from collavoce.engine.score.tempo_map import TempoMap
from support.duets import Duet, Sung, in_time
from support.tunes import tune

SCALE = "60 62 64 65 67 69 71 72 "
PLAIN = tune(SCALE * 3, tempo=120, piano=True)
WITH_INTERLUDE = tune("r:4 " + SCALE + "r:8 | " + SCALE + "r:4", tempo=120, piano=True)


def with_semiquavers(score):
    run = (PlayedNote(n / 4, 0.25, 40 + n % 30, 1) for n in range(int(4 * score.beats)))
    return replace(score, accompaniment=tuple(run))


def lateness(duet, score, sung):
    return np.array([duet.reaches(score.notes[one.note].beat) - one.seconds for one in sung])


@pytest.mark.parametrize("accompanist", ["pianist", "grubb"])
class TestEitherAccompanist:
    def test_plays_the_introduction_in_time_and_waits_for_a_singer_who_never_comes(
        self, accompanist
    ):
        duet = Duet(WITH_INTERLUDE, accompanist=accompanist).until(1)
        assert duet.state == "introduction"
        duet.until(6)
        assert np.diff(duet.times()) == approx([0.5] * 3, abs=0.002)
        assert duet.rows[-1].accompaniment_beat <= 4 - 0.01
        assert (duet.state, duet.session.snapshot().waiting_for) == ("waiting", 0)
        assert duet.keys.down, "the harmony is held"

    def test_waits_for_a_late_entry_after_an_interlude(self, accompanist):
        sung = in_time(WITH_INTERLUDE, at=2, late={8: 2.0})
        duet = Duet(WITH_INTERLUDE, sung, accompanist=accompanist).until(8)
        assert duet.state == "interlude"
        assert duet.follower.piano_beat == approx(16, abs=0.3)
        duet.until(14)
        assert 0 < lateness(duet, WITH_INTERLUDE, sung)[8] < 0.1

    def test_plays_every_note_once_and_ends_with_no_key_down(self, accompanist):
        duet = Duet(WITH_INTERLUDE, in_time(WITH_INTERLUDE, at=2), accompanist=accompanist).until(
            18
        )
        written = [note.midi for note in WITH_INTERLUDE.accompaniment]
        assert [key.midi for key in duet.keys.presses] == written
        assert (duet.state, duet.keys.down) == ("finished", {})
        assert [event.kind for event in duet.events] == ["start", "finish"]


@pytest.mark.parametrize("pace", [0.8, 1.0, 1.25])
def test_is_with_a_singer_whose_tempo_was_told_wrong(pace):
    sung = in_time(PLAIN, at=1, pace=pace)
    duet = Duet(PLAIN, sung).until(17)
    assert np.abs(lateness(duet, PLAIN, sung)[8:]).max() < 0.04


def test_semiquavers_stay_even_under_a_singer_who_is_not():
    score = with_semiquavers(tune(SCALE * 4, tempo=120, piano=True))
    jitter = np.random.default_rng(1).normal(0, 0.025, 32)
    sung = [Sung(one.seconds + jitter[one.note], *one[1:]) for one in in_time(score, at=1)]
    lengths = np.diff(Duet(score, sung).until(18).times())
    assert len(lengths) == 127
    assert np.percentile(np.abs(np.diff(lengths[32:])), 90) < 0.015


def test_joins_a_singer_who_comes_in_early_without_dumping_the_notes_it_missed():
    score = with_semiquavers(WITH_INTERLUDE)
    sung = in_time(score, at=0.8)
    duet = Duet(score, sung).until(3)
    assert 0 < lateness(duet, score, sung[:1])[0] < 0.1
    assert np.diff(duet.times()).min() > 0.05


def test_keeps_time_under_a_long_note():
    score = with_semiquavers(tune(SCALE + "60:8 62", tempo=120, piano=True))
    times = Duet(score, in_time(score, at=1)).until(10).times()
    assert np.diff(times[33:64]) == approx(0.125, abs=0.008)


def test_plays_an_interlude_at_the_singers_tempo():
    score = tune(SCALE * 2 + "r:8 | 60", tempo=120, piano=True)
    times = Duet(score, in_time(score, at=1, pace=0.8)).until(17).times()
    assert np.diff(times[17:24]) == approx(0.5 / 0.8, rel=0.04)


def test_stops_within_a_note_of_a_singer_who_stops_and_goes_on_with_them():
    sung = in_time(PLAIN, at=1, late={12: 3.0})
    duet = Duet(PLAIN, sung).until(9.5)
    assert duet.rows[-1].accompaniment_beat < 13
    assert duet.state == "waiting"
    duet.until(17)
    assert np.abs(lateness(duet, PLAIN, sung)[13:]).max() < 0.1
    assert len(duet.times()) == 24


def test_goes_back_with_the_singer():
    again = in_time(PLAIN, at=9, first=4)
    duet = Duet(PLAIN, in_time(PLAIN, at=1, last=11) + again).until(9)
    duet.rows.clear()
    duet.until(9.3)
    duet.rows.clear()
    assert np.abs(lateness(duet.until(14), PLAIN, again[1:8])).max() < 0.1


def test_does_not_go_back_on_a_guess_and_says_it_is_finding_the_singer():
    duet = Duet(PLAIN, in_time(PLAIN, at=1, last=11) + in_time(PLAIN, at=7, first=2)).until(6.9)
    duet.follower.sure = 0.2
    assert duet.until(8.5).rows[-1].accompaniment_beat > 11
    assert duet.state == "finding"


@pytest.mark.parametrize(
    "marked",
    [
        {"markings": (Marking("fermata", 15, 16),)},
        {"markings": (Marking("free", 14, 18),)},
        {"notes": tuple(replace(note, breath_after=note.beat == 15) for note in PLAIN.notes)},
        {"notes": tuple(replace(note, wait=note.beat == 16) for note in PLAIN.notes)},
    ],
    ids=["fermata", "colla voce", "breath", "wait"],
)
def test_waits_where_it_is_marked_to_even_for_a_steady_singer(marked):
    score = replace(PLAIN, **marked)
    sung = in_time(score, at=1, late={16: 0.8})
    duet = Duet(score, sung).until(9.7)
    assert duet.keys.down
    assert np.abs(lateness(duet.until(15), score, sung)[16:]).max() < 0.1


def test_holds_a_fermata_before_an_interlude_as_long_as_the_singer_does():
    score = replace(WITH_INTERLUDE, markings=(Marking("fermata", 11, 12),))
    *sung, held = in_time(score, at=2, last=7)
    duet = Duet(score, [*sung, held._replace(until=8.5)]).until(8)
    assert duet.state == "holding"
    assert 8.5 < duet.until(10).reaches(12) < 8.9


def test_lingers_on_its_own_fermata():
    score = replace(WITH_INTERLUDE, markings=(Marking("fermata", 1, 2),))
    assert np.diff(Duet(score).until(4).times()) == approx([0.5, 1.0, 0.5], abs=0.05)


def test_plays_a_written_change_of_tempo_without_being_shown():
    score = replace(PLAIN, tempo_map=TempoMap((0.0, 12.0), (120.0, 80.0)))
    sung = in_time(score, at=1)
    assert np.abs(lateness(Duet(score, sung).until(17), score, sung)[8:]).max() < 0.04


def test_takes_up_the_tempo_again_after_a_ritardando():
    score = with_semiquavers(tune(SCALE * 2 + "60:4 62", tempo=120, piano=True))
    score = replace(score, markings=(Marking("ritardando", 12, 16),))
    sung = in_time(score, at=1, late={13: 0.08, 14: 0.16, 15: 0.24, 16: 0.3})
    times = Duet(score, sung).until(13).times()
    assert np.diff(times[65:78]) == approx(0.125, rel=0.08)


def test_steady_holds_the_tempo_where_flexible_follows_and_free_waits_for_every_note():
    sung = in_time(PLAIN, at=1, pace=0.93)
    played = {
        mode: Duet(PLAIN, sung, follow=mode).until(15) for mode in ("steady", "flexible", "free")
    }
    assert np.diff(played["steady"].times()[1:16]) == approx(0.5, rel=0.03)
    assert np.diff(played["flexible"].times()[8:]) == approx(0.5 / 0.93, rel=0.03)
    assert 0 < lateness(played["free"], PLAIN, sung).min() < 0.1


def test_steady_still_stops_for_a_singer_who_has_stopped():
    duet = Duet(PLAIN, in_time(PLAIN, at=1, last=7), follow="steady").until(12)
    assert duet.reaches(13) == math.inf


def test_holds_the_last_chord_until_the_singer_lets_go():
    score = tune(SCALE, tempo=120, piano=True)
    *sung, last = in_time(score, at=1)
    duet = Duet(score, [*sung, last._replace(until=7)]).until(6.8)
    assert duet.keys.down
    assert duet.until(7.5).state == "finished"


def test_plays_the_postlude_for_a_singer_who_leaves_out_the_last_note():
    sung = in_time(WITH_INTERLUDE, at=2, last=14)
    assert Duet(WITH_INTERLUDE, sung, follow="free").until(24).state == "finished"


def test_steady_waits_at_an_entry():
    duet = Duet(WITH_INTERLUDE, in_time(WITH_INTERLUDE, at=2, last=7), follow="steady").until(13)
    assert duet.rows[-1].accompaniment_beat == approx(20, abs=0.05)
    assert duet.reaches(20) == math.inf


def test_steady_starts_again_with_a_singer_whom_it_had_left_behind():
    sung = in_time(PLAIN, at=1, late={8: 3.0})
    duet = Duet(PLAIN, sung, follow="steady").until(17)
    assert np.abs(lateness(duet, PLAIN, sung)[12:]).max() < 0.08


def test_steady_joins_a_singer_who_skips_to_the_last_note():
    sung = in_time(PLAIN, at=1, last=20) + in_time(PLAIN, at=11.2, first=23)
    assert Duet(PLAIN, sung, follow="steady").until(14).state == "finished"


def test_does_not_wait_out_a_breath_that_it_has_learnt():
    def late_by(spread):
        notes = (replace(one, breath_after=one.beat == 15, spread=spread) for one in PLAIN.notes)
        score = replace(PLAIN, notes=tuple(notes))
        sung = in_time(score, at=1)
        return lateness(Duet(score, sung, latency_ms=100).until(10), score, sung)[16]

    assert abs(late_by(0.5)) < 0.03 < 0.1 < late_by(1.0)
