"""Scores that are not ours to ship."""

import csv
import json

import pytest

from collavoce.engine.errors import CollavoceError
from collavoce.engine.score.reader import read_score
from support.musicxml import assert_sound, sung
from support.outside import outside_data


def test_forms_that_other_programs_misread():
    folder = outside_data("scores/forms")
    for name, expected in json.loads((folder / "expected.json").read_text()).items():
        score = read_score(folder / f"{name}.musicxml")
        bars = " ".join(bar.number for bar in score.bars)
        found = {"bars": bars, "syllables": sung(score), "tempo": score.tempo, "beats": score.beats}
        assert {key: found[key] for key in expected} == expected, name


def test_every_file_of_the_test_suite_opens_or_is_refused_for_a_true_reason():
    for path in sorted(outside_data("scores/test-suite").glob("[0-9]*")):
        try:
            assert_sound(read_score(path))
        except CollavoceError as error:
            malformed = path.name.startswith("32ad") and "well-formed" in str(error)
            assert malformed or b"<pitch>" not in path.read_bytes(), path.name


def test_real_songs_have_words_and_phrases_and_an_accompaniment_to_the_end():
    folder = outside_data("scores/songs")
    for row in csv.DictReader((folder / "index.csv").read_text(encoding="utf-8").splitlines()):
        score = read_score(folder / row["file"])
        assert_sound(score)
        if "nolyrics" in row["features"]:
            continue
        assert sum(bool(note.syllable) for note in score.notes) > len(score.notes) / 2, row["file"]
        assert max(note.end for note in score.accompaniment) > score.bars[-2].beat, row["file"]
        assert 3 < len(score.notes) / len(score.phrases) < 35, row["file"]
        for beat in score.phrases[1:]:
            earlier = [note for note in score.notes[: score.note_at(beat)] if note.syllable]
            assert not (earlier and earlier[-1].word_continues), row["file"]


def test_the_takes_scores_have_a_note_on_every_beat_of_their_truth():
    for truth in sorted(outside_data("takes").glob("*/*/truth.csv")):
        score = read_score(truth.with_name("score.musicxml"))
        beats = [note.beat for note in score.followed_chords or score.notes]
        for row in csv.DictReader(truth.read_text(encoding="utf-8").splitlines()):
            nearest = min(beats, key=lambda beat: abs(beat - float(row["beat"])))
            assert nearest == pytest.approx(float(row["beat"]), abs=1e-3), truth
