from pathlib import Path

import numpy as np
import pytest

from collavoce.engine.evaluation.singer import Singer, sing
from collavoce.engine.score.library import list_songs
from collavoce.engine.score.pronunciation import pronounce
from collavoce.engine.score.reader import read_score
from support.musicxml import assert_sound
from support.rehearsals import lateness_with

SONGS = [song for song in list_songs() if song.bundled]
each_song = pytest.mark.parametrize("song", SONGS, ids=lambda song: song.name)


@each_song
def test_it_reads_without_a_warning_and_lies_well_for_any_voice(song):
    score = read_score(song.path)
    assert_sound(score)
    assert not score.warnings and score.title and score.composer
    assert [part.name for part in score.parts] == ["Voice", "Piano"]
    assert all(59 <= note.midi <= 76 for note in score.notes)
    assert all(sounds.vowel is not None for sounds in pronounce(score))
    assert max(note.end for note in score.accompaniment) >= score.notes[-1].end


@each_song
def test_its_origin_is_stated_in_the_file_and_in_the_manual(song):
    assert "public domain. Piano part written for collavoce." in song.path.read_text("utf-8")
    assert f"`{song.name}`" in (Path(__file__).parents[2] / "docs/songs.md").read_text("utf-8")


@each_song
def test_the_piano_stays_with_the_simulated_singer_to_the_end(song):
    score = read_score(song.path)
    together = np.abs(lateness_with(score, sing(score, Singer(seed=SONGS.index(song))))) < 0.3
    assert together.mean() > 0.9 and together[-1]
