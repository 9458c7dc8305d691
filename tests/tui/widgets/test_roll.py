import re

from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace
from rich.cells import cell_len

from collavoce.tui.widgets.cells import Row, width_of
from collavoce.tui.widgets.engraving import Columns, Rows
from collavoce.tui.widgets.roll import Roll
from support.screens import SONG, STILL
from support.tunes import tune

tunes = st.lists(
    st.tuples(
        st.sampled_from(["r", *map(str, range(40, 90))]),
        st.sampled_from([0.0625, 1 / 3, 0.5, 1, 4, 40]),
        st.sampled_from(["_", "a-", "strengths", "さくら", "e\u0301‿a", "x" * 40]),
    ),
    max_size=30,
).map(
    lambda notes: tune(
        " ".join(["60", *(f"{pitch}:{beats}" for pitch, beats, _ in notes)]),
        words=" ".join(syllable for *_, syllable in notes),
    )
)


def drawn(score, size=(100, 16), **fields):
    roll = Roll(score)
    roll.show(replace(STILL, **fields))
    return ["".join(text for text, _ in line) for line in roll.draw(*size)]


def row(lines, label):
    return next(line for line in lines if line[:6].strip() == label)


def column(line, text):
    return cell_len(line[: line.index(text)])


def test_syllables_of_any_width_begin_under_their_notes():
    words = ["さく", "strengths", "e‿il", "ら"]
    lines = drawn(tune("60:0.25 62:0.25 64:0.25 65", words=" ".join(words)))
    for pitch, word in zip(["C4", "D4", "E4", "F4"], words, strict=True):
        assert column(lines[-2], word) == column(row(lines, pitch), "█")


def test_a_word_is_joined_by_hyphens_and_a_melisma_drawn_out_by_a_line():
    lyrics = drawn(tune("60 62 64 65 67", words="Glo- _ ry _ be"))[-2]
    assert re.fullmatch(r" +Glo *- +- +ry_{4,} be +", lyrics)


def test_the_voice_is_drawn_in_the_tunes_octave_and_key_and_says_when_it_is_flat():
    assert "●" in row(drawn(SONG, beat=0.3, midi=50.1, transpose=2), "D4")
    assert "●" in row(drawn(SONG, beat=0.3, midi=64), "E4")
    assert "▾" in row(drawn(SONG, (100, 9), beat=0.3, midi=59.3), "C4")


def test_the_density_stands_under_the_note_it_speaks_of_or_points_to_it():
    lines = drawn(SONG, density_beat=2.0, density=(1.0,))
    assert column(lines[-1], "█") == column(row(lines, "E4"), "█")
    assert drawn(SONG, (40, 16), density_beat=14.0, density=(1.0,))[-1].endswith("▸")


def test_the_entry_is_in_sight_through_an_introduction():
    assert "Come" in drawn(tune("r:16 60", tempo=60, words="Come"), (78, 15))[-2]


@given(tunes, st.floats(-8, 200), st.integers(1, 170), st.integers(2, 40))
def test_every_line_fills_the_width_exactly(score, beat, width, height):
    lines = drawn(score, (width, height), beat=beat, midi=61.0, loop=(1, 9), density=(0.1, 0.9))
    assert [cell_len(line) for line in lines] == [width] * height


@given(tunes, st.integers(1, 40))
def test_later_is_never_further_left_nor_higher_lower(score, height):
    columns, rows = Columns(score), Rows(score, height)
    assert [columns.at(note.beat) for note in score.notes] == sorted(set(columns.starts))
    heights = [rows.at(midi) for midi in range(30, 100)]
    assert heights == sorted(heights, reverse=True) and set(heights) <= set(range(height))


@given(st.lists(st.tuples(st.integers(-5, 12), st.text("aさ\u0301 ", max_size=6))))
def test_painting_over_wide_characters_keeps_the_width(strokes):
    painted = Row(10)
    for x, text in strokes:
        painted.put(x, text, text)
    assert width_of(painted.line()) == 10
