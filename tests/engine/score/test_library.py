import pytest

from collavoce.engine.errors import CollavoceError
from collavoce.engine.score.library import find_score, list_songs, song_names, songs_folder
from support.musicxml import musicxml

HEADER = (
    "<work><work-title>Three Songs</work-title></work><movement-title>Élégie</movement-title>"
    '<identification><creator type="composer">Anon.</creator></identification>'
)


@pytest.fixture
def own_song():
    path = songs_folder() / "French" / "Mon élégie.MUSICXML"
    path.parent.mkdir(parents=True)
    path.write_text(musicxml("C4:4", header=HEADER), encoding="utf-8")
    return path


def test_a_score_copied_into_the_songs_folder_is_listed_by_its_title(own_song):
    (songs_folder() / "broken.mxl").write_bytes(b"PK")
    (songs_folder() / "._junk.xml").write_bytes(b"\0")
    (songs_folder() / "notes.txt").write_text("breathe")
    own = [(song.title, song.composer) for song in list_songs() if not song.bundled]
    assert own == [("broken", ""), ("Élégie", "Anon.")]
    assert "Mon élégie" in song_names()


def test_a_song_is_found_by_its_path_or_loosely_by_its_name(own_song):
    assert find_score(own_song) == find_score("mon-elegie") == own_song


def test_a_misspelt_name_gets_a_suggestion(own_song):
    with pytest.raises(CollavoceError, match="such as: Mon élégie"):
        find_score("mon elgie")


@pytest.mark.parametrize("typed", ["songs/gone.mxl", "x" * 5000, "", "~nobody-here/a", "a\0b"])
def test_whatever_else_is_typed_is_refused(typed):
    with pytest.raises(CollavoceError):
        find_score(typed)
