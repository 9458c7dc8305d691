import numpy as np
import pytest
from msgspec.structs import replace

from collavoce.engine.evaluation.singer import Singer, sing
from collavoce.engine.score.library import find_score
from collavoce.engine.score.reader import read_score
from collavoce.engine.takes.review import review
from collavoce.engine.takes.store import TakeEvent
from support.musicxml import song
from support.sung_takes import stored, sung_take, three_phrases

SONG = three_phrases()


def faults(report):
    return {note.note: note.verdict for phrase in report.phrases for note in phrase.faults}


@pytest.mark.parametrize(
    ("seed", "name"), [(0, "amazing-grace"), (1, "au-clair-de-la-lune"), (2, "sakura")]
)
def test_the_notes_sung_40_cents_flat_are_the_ones_named(seed, name):
    score = read_score(find_score(name))
    flat = dict.fromkeys(np.random.default_rng(seed).choice(24, 5, replace=False).tolist(), -0.4)
    singer = Singer(seed=seed, route=range(24), off_pitch=flat, intonation=0.03)
    report = review(sung_take(score, singer))
    assert faults(report) == dict.fromkeys(flat, "flat")
    cents = [note.cents for phrase in report.phrases for note in phrase.faults]
    assert cents == pytest.approx([-40] * 5, abs=14)


@pytest.mark.parametrize(("seed", "name"), [(1, "au-clair-de-la-lune"), (2, "sakura")])
def test_a_note_left_out_is_missed_though_its_neighbours_reach_into_its_time(seed, name):
    score = read_score(find_score(name))
    singer = Singer(seed=seed, route=range(18), missed=[4, 8, 12], intonation=0)
    assert faults(review(sung_take(score, singer))) == dict.fromkeys([4, 8, 12], "missed")


def test_a_good_take_has_no_weakest_phrase():
    report = review(sung_take(SONG, Singer(intonation=0, tuning=-12)))
    assert (faults(report), report.weakest, report.restarts) == ({}, None, ())
    assert report.phrases[1].words == "the birds are all at rest"


def test_sharp_wrong_and_missed_notes_are_told_apart_and_make_the_weakest_phrase():
    report = review(sung_take(SONG, Singer(off_pitch={2: 0.5, 14: -2}, missed=[16])))
    assert faults(report) == {2: "sharp", 14: "wrong", 16: "missed"}
    assert report.weakest == 2
    wrong = report.phrases[2].faults[0]
    assert (wrong.bar, wrong.count, wrong.name, wrong.sung_name) == ("5", 3, "A4", "G4")


def test_an_upbeat_is_counted_back_from_its_barline():
    score = song("G4/A | C5:2/new E5/day | D5:3/dawns", metre="3/4")
    notes = review(sung_take(score, Singer())).phrases[0].notes
    assert [note.count for note in notes] == [3, 1, 3, 1]


def test_a_transposed_take_is_judged_in_its_own_key():
    report = review(sung_take(SONG, Singer(tuning=-2, off_pitch={7: -0.5}), transpose=-2))
    assert (faults(report), report.key_semitones) == ({7: "flat"}, 0)
    assert report.phrases[0].notes[0].name == "Bb3"


def test_a_key_changed_in_the_middle_counts_from_there():
    performance = sing(SONG, Singer(off_pitch=dict.fromkeys(range(6, 18), 1)))
    change = TakeEvent(performance.seconds[6] - 0.3, "transpose", 8, 1)
    assert not faults(
        review(stored(SONG, performance.audio, [TakeEvent(0, "start", 0, 0), change]))
    )


def test_a_take_in_another_key_is_said_to_be_so_once():
    report = review(sung_take(SONG, Singer(tuning=2)))
    assert (faults(report), report.key_semitones) == ({}, 2)


def test_the_tempo_stands_beside_the_marked_one_and_an_earlier_takes():
    earlier = sung_take(SONG, Singer(tempo=100, rubato=0))
    sung_take(replace(SONG, title="Another"), Singer(route=range(6)))
    report = review(sung_take(SONG, Singer(tempo=135, rubato=0)))
    assert report.earlier_takes == (earlier.name,)
    for phrase in report.phrases:
        tempos = (phrase.tempo, phrase.marked_tempo, phrase.earlier_tempo)
        assert tempos == pytest.approx((135, 120, 100), rel=0.06)
    assert review(earlier).earlier_takes == ()


def test_a_damaged_earlier_take_does_not_spoil_the_review():
    (sung_take(SONG, Singer(route=range(6))).folder / "score.json.gz").write_text("?")
    assert review(sung_take(SONG, Singer(route=range(6)))).earlier_takes == ()


def test_a_restart_is_shown_and_the_second_attempt_is_the_one_judged():
    spoilt = Singer(route=range(10), off_pitch={8: -0.6})
    report = review(sung_take(SONG, spoilt, Singer(route=range(6, 18))))
    assert [(restart.from_bar, restart.to_bar) for restart in report.restarts] == [("3", "3")]
    assert [phrase.attempts for phrase in report.phrases] == [1, 2, 1]
    assert (faults(report), report.weakest) == ({}, 1)


def test_a_phrase_taken_up_again_in_the_middle_is_reviewed_whole():
    report = review(sung_take(SONG, Singer(route=range(16)), Singer(route=range(14, 18))))
    last = report.phrases[-1]
    assert last.finished and [note.note for note in last.notes] == list(range(12, 18))
    assert not last.faults and last.tempo == pytest.approx(120, rel=0.15)


def test_a_loop_going_round_is_no_restart():
    phrase = Singer(route=range(6, 12))
    report = review(sung_take(SONG, phrase, phrase, between="loop"))
    assert [(one.phrase, one.attempts) for one in report.phrases] == [(1, 2)]
    assert report.restarts == ()


def test_notes_after_the_singer_stopped_are_not_missed():
    report = review(sung_take(SONG, Singer(route=range(9))))
    assert [phrase.finished for phrase in report.phrases] == [True, False]
    assert not faults(report)
