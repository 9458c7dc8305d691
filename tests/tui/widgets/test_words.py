from msgspec.structs import replace

from collavoce.tui.widgets import big_type
from collavoce.tui.widgets.gauges import LevelGauge
from collavoce.tui.widgets.words import Words
from support.screens import SONG, STILL
from support.tunes import tune


def drawn(score, size, **fields):
    words = Words(score)
    words.show(replace(STILL, **fields))
    return words.draw(*size)


def texts(lines):
    return ["".join(text for text, _ in line).strip() for line in lines]


def test_the_syllable_being_sung_stands_out_with_the_next_line_below():
    lines = drawn(SONG, (60, 2), beat=5.2)
    assert texts(lines) == ["over hills", "wakes the sleeping"]
    assert [run for run in lines[0] if run[1]] == [
        ("o", "sung"),
        ("ver", "singing"),
        ("hills", "to-sing"),
    ]


def test_in_a_rest_the_next_line_moves_up():
    assert texts(drawn(SONG, (60, 1), beat=7.5)) == ["wakes the sleeping"]


def test_a_long_phrase_is_broken_between_words():
    assert texts(drawn(SONG, (12, 2), beat=8)) == ["wakes the", "sleeping"]


def test_words_are_large_only_in_an_alphabet_that_we_can_set():
    assert len(drawn(tune("60 62", words="Schö- ne,"), (150, 8))) == big_type.HEIGHT
    assert texts(drawn(tune("60 62", words="さ- く"), (150, 8))) == ["さく"]
    assert len({big_type.set_big(letter) for letter in "oöô"}) == 3


def test_the_level_stands_still_in_a_quiet_room():
    gauge, lines = LevelGauge(), set()
    for level_db in (-58, -52, -60, -54):
        gauge.hear(level_db, floor_db=-59)
        lines.add(gauge.line(10))
    gauge.hear(-1, floor_db=-59)
    assert len(lines) == 1 and "LOUD" in texts([gauge.line(10)])[0]


def test_at_the_end_every_syllable_has_been_sung():
    [line] = drawn(SONG, (60, 1), state="finished", beat=16.0)
    assert {ink for _, ink in line} == {"sung", ""}
