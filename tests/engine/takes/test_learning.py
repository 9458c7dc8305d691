from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from msgspec.structs import replace

from collavoce.engine import places
from collavoce.engine.errors import CollavoceError
from collavoce.engine.evaluation.singer import Singer
from collavoce.engine.score.tempo_map import TempoMap
from collavoce.engine.takes.learning import RUNS_KEPT, learn
from collavoce.engine.takes.timing import expect, load_timing, marked_seconds
from collavoce.tui.cli import main
from support.damage import damaged
from support.rehearsals import first_and_third
from support.sung_takes import sung_take, three_phrases
from support.tunes import tune

SONG = three_phrases()
SAMPLE = next((Path(__file__).parents[2] / "samples" / "learnt-1").iterdir())
LINGERING = {2: 0.25, 8: 0.25, 14: 0.25}  # half as long again


def singer(run=0, **ways):
    return Singer(**{"run": run, "rubato": 0, "holds": LINGERING, **ways})


def lingered(score):
    """The notes that are expected to last clearly longer than written."""
    expected = expect(score)
    spans = [(note.beat, note.end) for note in score.notes]
    ratios = [marked_seconds(expected, *span) / marked_seconds(score, *span) for span in spans]
    return [index for index, ratio in enumerate(ratios) if ratio > 1.17]


@pytest.fixture
def sample():
    """What version 1 learnt from two takes of `singer`, with a breath before the last phrase."""
    places.learnt_folder().mkdir(parents=True)
    path = places.learnt_folder() / SAMPLE.name
    path.write_bytes(SAMPLE.read_bytes())
    return path


def test_the_third_rehearsal_has_at_most_60_percent_of_the_first_ones_error():
    """For a singer whose rubato is strong and sure. docs/review.md has the figures for others."""
    songs = ("amazing-grace", "au-clair-de-la-lune", "greensleeves", "sakura", "santa-lucia")
    ways = {"rubato": 0.2, "variation": 0.015}
    errors = [first_and_third(name, seed, 40, **ways) for seed, name in enumerate(songs)]
    first, third = (np.concatenate(rehearsal) for rehearsal in zip(*errors, strict=True))
    assert np.median(third) <= 0.6 * np.median(first)
    assert third.mean() <= 0.7 * first.mean()


def test_lingering_and_breathing_are_learnt_whatever_the_tempo_of_the_day():
    assert expect(SONG) is SONG
    learn(sung_take(SONG, singer(breaths={12: 0.8})))
    learn(sung_take(SONG, singer(1, tempo=100, breaths={12: 0.8})))
    expected = expect(SONG)
    assert lingered(SONG) == [2, 8, 11, 14]
    assert [index for index, note in enumerate(expected.notes) if note.breath_after] == [11]
    assert expected.tempo == SONG.tempo and expected.notes[1].spread < 1


def test_one_long_hesitation_is_not_taken_for_a_habit():
    for run, holds in enumerate(({}, {8: 1.2}, {})):
        learn(sung_take(SONG, singer(run, holds=holds, route=range(6, 12))))
    expected = expect(SONG)
    assert marked_seconds(expected, 10, 11) < 0.6 and expected.notes[8].spread > 1


def test_a_new_reading_replaces_an_old_one(sample):
    for run in range(RUNS_KEPT - 1):
        learn(sung_take(SONG, singer(run, holds={3: 0.25}, route=range(6))))
    assert lingered(SONG) == [3, 8, 11, 14]


def test_learning_a_take_twice_changes_nothing():
    take = sung_take(SONG, singer(route=range(6)))
    learn(take)
    once = load_timing(SONG)
    learn(take)
    assert load_timing(SONG) == once and once.phrases


@pytest.mark.parametrize(
    ("attempts", "between", "learnt"),
    [
        ([singer(route=range(10))], "", []),
        ([singer(route=range(12))], "", [2, 8]),
        ([singer(route=range(10)), singer(route=range(6, 18), holds={})], "restart", [2]),
        ([singer(route=range(6, 12)), singer(route=range(6, 9))], "restart", []),
        ([singer(route=range(6, 12)), singer(route=range(6, 9))], "loop", [8]),
        ([singer(route=range(6, 12), off_pitch={7: 3, 9: -3})], "", []),
    ],
    ids=["given up", "stopped at an end", "restarted", "gone back over", "looped", "sung wrong"],
)
def test_abandoned_attempts_teach_nothing(attempts, between, learnt):
    learn(sung_take(SONG, *attempts, between=between))
    assert lingered(SONG) == learnt


def test_the_sample_of_version_1_is_understood(sample):
    assert lingered(SONG) == [2, 8, 11, 14] and expect(SONG).notes[11].breath_after


def test_an_edited_phrase_starts_afresh_and_the_others_keep_their_timing(sample):
    assert lingered(three_phrases("67 69:0.5 67:1.5 65 64 62:2 r")) == [2, 14]
    assert lingered(three_phrases("67 71 67 65 64 62:2 r")) == [2, 14]


def test_timing_moves_with_its_notes_when_bars_are_put_in(sample):
    moved = [replace(note, beat=note.beat + 8) for note in SONG.notes]
    longer = replace(
        SONG,
        notes=(*tune("55 57 59 57 55 59:2").notes, *moved),
        phrases=(0, *(beat + 8 for beat in SONG.phrases)),
    )
    assert lingered(longer) == [8, 14, 17, 20]


def test_a_new_key_or_opening_tempo_keeps_the_timing_and_another_song_has_none(sample):
    lower = tuple(replace(note, midi=note.midi - 3) for note in SONG.notes)
    assert lingered(replace(SONG, notes=lower, tempo_map=TempoMap((0,), (90,)))) == lingered(SONG)
    assert lingered(replace(SONG, title="Another")) == []


def test_one_command_forgets(sample):
    sung_take(SONG, singer(route=range(3)))
    assert main(["takes", "test tune", "--forget"]) == 0
    assert expect(SONG) is SONG


@pytest.mark.parametrize(
    ("content", "complaint"), [("{", "is damaged"), ('{"version": 2}', "a newer collavoce")]
)
def test_a_damaged_or_newer_file_is_reported_and_left_in_place(sample, content, complaint):
    sample.write_text(content)
    with pytest.raises(CollavoceError, match=complaint):
        expect(SONG)
    with pytest.raises(CollavoceError, match=complaint):
        learn(sung_take(SONG, singer(route=range(6))))
    assert sample.read_text() == content


@given(content=damaged(SAMPLE.read_bytes()))
def test_any_damage_is_reported_or_harmless(sample, content):
    sample.write_bytes(content)
    try:
        assert all(10 < tempo < 1000 for tempo in expect(SONG).tempo_map.tempos)
    except CollavoceError as error:
        assert "is left as it is" in str(error)
