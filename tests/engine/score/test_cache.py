import subprocess
import sys

import pytest

from collavoce.engine.errors import CollavoceError
from collavoce.engine.score import cache
from collavoce.engine.score.reader import read_score
from support.musicxml import musicxml, sung

IMPORTS_MUSIC21 = """
import sys
from collavoce.engine.score.reader import read_score
print(len(read_score(sys.argv[1], apart=len(sys.argv) > 2).notes), "music21" in sys.modules)
"""


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "My song.musicxml"
    path.write_text(musicxml("{Andante} C4:2/la/mi D4:2/la/mi", "C3:4"))
    return path


def entries(home):
    return list(home.glob("**/collavoce/scores/*"))


def in_a_new_process(*arguments):
    command = [sys.executable, "-c", IMPORTS_MUSIC21, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return done.stdout + done.stderr


def test_a_cached_song_opens_without_music21(path):
    assert repr(read_score(path)) == repr(read_score(path))
    assert in_a_new_process(path) == "4 False\n"


def test_a_song_read_apart_needs_neither_music21_here_nor_a_cache(path, private_home):
    (private_home / "cache").write_text("a file where the folder should be")
    assert in_a_new_process(path, "apart") == "4 False\n"


def test_an_error_comes_back_from_the_other_process(path):
    path.write_bytes(b"%PDF")
    with pytest.raises(CollavoceError, match=r"My song\.musicxml is a PDF"):
        read_score(path, apart=True)


def test_an_edit_a_choice_or_a_new_name_is_never_answered_from_the_cache(path):
    assert read_score(path).title == "My song"
    assert sung(read_score(path, verse=2)) == "mi mi"
    assert read_score(path, part="2").followed == 1
    path.write_text(path.read_text().replace("mi", "so"))
    assert sung(read_score(path)) == "la la so so"
    assert read_score(path.rename(path.with_stem("Ours"))).title == "Ours"


@pytest.mark.parametrize(
    "damage", [lambda b: b"", lambda b: b[:-9], lambda b: b.replace(b'"midi":60', b'"midi":61')]
)
def test_a_damaged_entry_is_rebuilt_without_a_word(path, private_home, capfd, damage):
    score = read_score(path)
    [entry] = entries(private_home)
    whole = entry.read_bytes()
    entry.write_bytes(damage(whole))
    assert read_score(path) == score
    assert entry.read_bytes() == whole
    assert capfd.readouterr() == ("", "")


def test_the_cache_does_not_grow_for_ever(path, private_home, monkeypatch):
    monkeypatch.setattr(cache, "MOST_ENTRIES", 2)
    for verse in (None, 1, 2):
        read_score(path, verse=verse)
    assert len(entries(private_home)) == 2
