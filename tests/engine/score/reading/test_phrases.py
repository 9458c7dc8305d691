import pytest

from support.musicxml import song

LINE = "C4/la D4/la E4/la F4/la"


@pytest.mark.parametrize(
    "end_of_line",
    [
        "C4/la D4/la E4/la r",
        "C4/la D4/la E4/la F4/la.",
        "C4/la D4/la E4/la F4+breath-mark/la",
        "C4/la D4/la E4/la F4+fermata/la",
        f"{LINE} {{phrase}}",
    ],
)
@pytest.mark.parametrize("bars_before", [1, 2])
def test_a_phrase_ends_where_a_singer_would_breathe(end_of_line, bars_before):
    more = f"{LINE} | " * bars_before
    assert song(f"{more}{end_of_line} | {more}{LINE}").phrases == (0, 4 + 4 * bars_before)


def test_a_word_is_never_split_even_by_a_rest_or_a_breath():
    score = song("C4:2/Al- D4:2+breath-mark | r:4 | E4:4/le- | F4:4/lu- | G4:2/ia r:2 | C4:4/Sing")
    assert set(score.phrases) <= {0, 20}


def test_short_rests_do_not_chop_a_line_into_scraps():
    assert song("C4:0.5/ha r:0.5 " * 4 + "| " + "C4:0.5/ha r:0.5 " * 4).phrases == (0,)


@pytest.mark.parametrize("bar", [LINE, "C4 D4 E4 F4"])
def test_a_line_that_never_rests_is_still_divided(bar):
    score = song(" | ".join([bar] * 24))
    ends = [*score.phrases[1:], score.beats]
    assert all(6 <= end - start <= 32 for start, end in zip(score.phrases, ends, strict=True))


def test_the_upbeat_of_a_verse_belongs_to_its_first_phrase():
    score = song("G3/The | |: C4:4/first/next | [1 D4:2/one. r G3/The :| | [2 D4:4/one.")
    assert score.phrases == (0, 8)
    assert [note.verse for note in score.notes] == [1, 1, 1, 2, 2, 2]


def test_a_cry_of_two_syllables_is_no_phrase_of_its_own():
    score = song(f"r C4/My D4/son, r | {LINE} | C4/la D4:2/la. r | {LINE} | {LINE}")
    assert score.phrases == (1, 12)
