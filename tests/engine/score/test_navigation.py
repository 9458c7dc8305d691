import pytest

from collavoce.engine.errors import CollavoceError
from collavoce.engine.score.navigation import beat_of, phrase_notes, words_of
from support.musicxml import direction, song


@pytest.fixture
def score():
    mark = direction("<rehearsal>B</rehearsal>")
    return song(f"r:4 | |: C4:2/Sing-/Hum- D4/ing/ming E4 | r:4 :| | {mark} F4:4/now")


def test_a_bar_or_a_mark_is_found_on_the_nearest_pass(score):
    assert [beat_of(score, "2"), beat_of(score, "2", 15), beat_of(score, " b")] == [4, 12, 20]


def test_an_unknown_place_lists_the_known_ones(score):
    with pytest.raises(CollavoceError, match="from 1 to 4, or a mark: B"):
        beat_of(score, "9")


def test_a_phrase_reads_as_words(score):
    assert [words_of(phrase_notes(score, n)) for n in range(3)] == ["Singing", "Humming", "now"]
