import numpy as np
import pytest

from collavoce.engine.evaluation.singer import Singer, sing
from collavoce.engine.evaluation.training.talk import can_speak, synthetic_talk
from collavoce.engine.takes.hindsight import alignment, passes_of
from collavoce.engine.takes.hindsight.pitch import measure
from collavoce.engine.takes.hindsight.search import Step
from collavoce.engine.takes.store import RATE, TakeEvent
from support.following import hiss
from support.sung_takes import stored, sung_take, three_phrases

SONG = three_phrases()


def routes(take):
    return [[sung.note for sung in one.notes] for one in passes_of(take, SONG)]


@pytest.mark.parametrize(
    "singer",
    [
        Singer(seed=1, tempo=90, rubato=0.15),
        Singer(seed=2, tuning=-12.7, drift=-1, words="la"),
        Singer(seed=3, late_seconds=3, breaths={6: 2.0}, holds={14: 1.5}),
    ],
)
def test_every_note_is_found_when_it_was_sung(singer):
    performance = sing(SONG, singer)
    [found] = passes_of(stored(SONG, performance.audio), SONG)
    errors = np.abs([sung.seconds for sung in found.notes] - performance.seconds)
    assert np.median(errors) < 0.03 and errors.max() < 0.15


def test_going_back_without_a_key_begins_a_new_pass():
    route = [*range(10), *range(6, 18)]
    assert routes(sung_take(SONG, Singer(route=route))) == [route[:10], route[10:]]


@pytest.mark.skipif(not can_speak(), reason="espeak-ng is not installed")
def test_a_teachers_remarks_between_two_attempts_are_not_taken_for_notes():
    attempts = [range(10), range(6, 18)]
    before, after = (sing(SONG, Singer(route=route)).audio for route in attempts)
    talk = synthetic_talk(np.random.default_rng(3)).audio
    sound = np.concatenate([before, 0.08 * talk / talk.std(), after])
    assert routes(stored(SONG, sound)) == [list(route) for route in attempts]


def test_wrong_notes_that_belong_elsewhere_are_no_jump():
    as_in_the_last_phrase = {7: 2, 8: 2, 9: 1}
    assert routes(sung_take(SONG, Singer(off_pitch=as_in_the_last_phrase))) == [list(range(18))]


def test_a_long_take_is_aligned_in_pieces_without_a_seam(monkeypatch):
    monkeypatch.setattr(alignment, "MOST_CELLS", 0)
    monkeypatch.setattr(alignment, "FEWEST_MOMENTS", 16)
    assert routes(sung_take(SONG, Singer())) == [list(range(18))]


@pytest.mark.parametrize("sound", [np.zeros(0), np.zeros(80), np.zeros(3 * RATE), hiss(3, 0.1)])
def test_silence_and_noise_hold_no_notes(sound):
    assert routes(stored(SONG, sound.astype(np.float32))) == []


def test_keys_pressed_in_a_flurry_at_the_very_end_spoil_nothing():
    audio = sing(SONG, Singer(route=range(6))).audio
    end = len(audio) / RATE
    events = [TakeEvent(at, "restart", 99.0, 0) for at in (end - 0.3, end - 0.01, end)]
    assert routes(stored(SONG, audio, [TakeEvent(0, "start", 0, 0), *events])) == [list(range(6))]


def test_a_damaged_alignment_is_worked_out_again():
    take = sung_take(SONG, Singer(route=range(6)))
    found = passes_of(take, SONG)
    kept = take.folder / "alignment.json"
    for damage in ("{", kept.read_text().replace("[\n          5,", "[\n          500,")):
        assert damage != kept.read_text()
        kept.write_text(damage)
        assert passes_of(take, SONG) == found


@pytest.mark.parametrize("hops", [40, 47, 55, 200])
def test_a_pitch_is_heard_through_its_scoop_its_vibrato_and_its_slide(hops):
    midi = 59.6 + 0.7 * np.sin(2 * np.pi * 0.06 * np.arange(hops))
    midi[:6] -= np.linspace(2, 0, 6)
    midi[-9:] += np.linspace(0, 4, 9)
    assert measure(Step(0, 0, hops), 72, midi).cents == pytest.approx(-40, abs=6)
