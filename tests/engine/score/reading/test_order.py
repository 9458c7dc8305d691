"""The order of bars. In these tests `x` is a bar of music, and the piano has no signs at all."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from collavoce.engine.errors import CollavoceError
from support.musicxml import direction, song

SEGNO, CODA = direction("<segno/>"), direction("<coda/>")
FINAL_BARLINE = "«<barline><bar-style>light-heavy</bar-style></barline>»"


def sound(attributes):
    return f"«<sound {attributes}/>»"


def form(signs, in_piano=False):
    """The voice and the piano both tell by their pitch which written bar they are in."""
    bars = signs.split(" | ")
    notes = [f"{'CDEFGAB'[bar % 7]}{3 + bar // 7}:4" for bar in range(len(bars))]
    signed = " | ".join(
        re.sub(r"(?<!\S)x(?!\S)", n, bar) for n, bar in zip(notes, bars, strict=True)
    )
    parts = [signed, " | ".join(notes)][:: -1 if in_piano else 1]
    return song(sound('tempo="90"') + " " + parts[0], parts[1])


def order(score):
    return " ".join(bar.number for bar in score.bars)


CLEAR = {
    "x | |: x | x :| | x": "1 2 3 2 3 4",
    "x | x :| | x": "1 2 1 2 3",
    "|: x :|3 | |: x :|": "1 1 1 2 2",
    "|: x :|1 | x": "1 2",
    "|: x {3x} :| | x": "1 1 1 2",
    "|: x | |: x :| | x :|": "1 2 2 3 1 2 2 3",
    "|: x | [1 x ] :| | [2 x ] | x": "1 2 1 3 4",
    "|: x | [1,2 x ] :| | [3 x ]": "1 2 1 2 1 3",
    "|: x | [1-3 x ] :| | [4 x ]": "1 2 1 2 1 2 1 3",
    "|: x | [1 x ] :| | [3 x ]": "1 2 1 2 1 3",
    "|: x | [1 x ] :| | [2 x ] :| | [3 x ]": "1 2 1 3 1 4",
    "|: x | [1,3 x ] :| | [2 x ] :| | [4 x ]": "1 2 1 3 1 2 1 4",
    "|: x | [1 x ] | x :| | [2 x": "1 2 3 1 4",
    "|: x | [1 x ] :| | x": "1 2 1 3",
    "|: x | [1 x :| | |: [2 x ] | x :|": "1 2 1 3 4 3 4",
    "|: x | [1 x :| | [2 x ] | |: x | [1 x :| | [2 x": "1 2 1 3 4 5 4 6",
    "x {Fine} | x {D.C. al Fine}": "1 2 1",
    "x | x {Da capo}": "1 2 1 2",
    "x | x {D.C.} | x": "1 2 1 2 3",
    "|: x {Fine} :| | |: x {D.C. al Fine} :|": "1 1 2 2 1",
    "|: x {Fine} :| | x {D.C. al Fine con repetizione}": "1 1 2 1 1",
    "|: x | [1 x :| | [2 x {Fine} ] | x {D.C.}": "1 2 1 3 4 1 3",
    "x {Fine} | x {D.C. al Fine} | x {D.C. al Fine}": "1 2 1 3 1",
    "x | [1 x {D.C.} ] | [2 x ]": "1 2 1 3",
    "x | [1,2 x {D.C.} ] | [3 x ]": "1 2 1 2 1 3",
    f"x | {SEGNO} x {{Fine}} | x {{Dal segno al fine}}": "1 2 3 2",
    f"x {SEGNO} | x | x {{D.S.}} | x": "1 2 3 2 3 4",
    "x | {\ue047} x | x {D.S.}": "1 2 3 2 3",
    "x {To Coda} | x {D.C. al Coda} | {Coda} x": "1 2 1 3",
    f"x | {SEGNO} x {CODA} | x {{D.S. al Coda}} | {CODA} |: x :|": "1 2 3 2 4 4",
    f"x | {CODA} x | x {{D.C. al Coda}} | {CODA} x": "1 2 3 1 4",
    "x {rit. al fine} | x {tacet on D.C.} | x {a fine day}": "1 2 3",
    "x " + sound('fine="yes"') + " | x " + sound('dacapo="yes"'): "1 2 1",
    "x | x " + sound('dacapo="no"'): "1 2",
    "x | x " + sound('dacapo="yes" time-only="1,2"'): "1 2 1 2 1 2",
    " | ".join(
        (
            sound('segno="a"') + " x",
            sound('segno="b"') + " x " + sound('tocoda="c"'),
            "x " + sound('dalsegno="a"'),
            sound('coda="c"') + " x",
        )
    ): "1 2 3 1 2 4",
}
DOUBTFUL = {
    "x | |: x | x": "1 2 3",
    "x :| | x :|": "1 1 2 2",
    "|: x | [1 x ] | [2 x ]": "1 2 1 3",
    "x | [2 x ] | x": "1 2 3",
    "|: x | [1 x ] :| | [1 x ]": "1 2 1 3",
    "|: x | [1 x ] :|3 | [2 x ]": "1 2 1 2 1 3",
    "x | x {D.S.}": "1 2 1 2",
    "x {Fine} | x": "1 2",
    "x | x {D.C. al Fine}": "1 2 1 2",
    f"x {FINAL_BARLINE} | x {{D.C. al Fine}}": "1 2 1",
    "x | x {D.C. al Coda} | {Coda} x": "1 2 1 2 3",
    "x {To Coda} | x {D.C. al Coda} | x": "1 2 1 3",
    f"x | {SEGNO} x | x {SEGNO} | x | x": "1 2 3 2 3 4 5",
    f"x | {SEGNO} x | x {SEGNO}": "1 2 3 2 3",
}


@pytest.mark.parametrize(("signs", "played"), CLEAR.items())
def test_signs_give_the_order_without_a_warning(signs, played):
    score = form(signs)
    assert (order(score), score.warnings) == (played, ())


@pytest.mark.parametrize(("signs", "played"), DOUBTFUL.items())
def test_a_doubtful_sign_gives_the_sensible_order_and_a_warning(signs, played):
    score = form(signs)
    assert order(score) == played
    assert score.warnings


def test_signs_in_the_piano_alone_steer_the_voice():
    score = form("|: x | [1 x :| | [2 x {Fine} ] | x {D.C.}", in_piano=True)
    assert order(score) == "1 2 1 3 4 1 3"


def test_a_tie_reaches_into_either_ending():
    score = song("|: C4:4~ | [1 C4:2 D4:2 :| | [2 C4:4", "C3:4~ | C3:4 | C3:4")
    assert [note.length for note in score.notes] == [6, 2, 8]
    assert [note.length for note in score.accompaniment] == [8, 8]


OPENING = ["|:", "[1", "[2", "[3", "[1,2", "[", SEGNO, CODA, sound('coda="c"')]
CLOSING = [
    *(":|", ":|", ":|3", ":|0", "]", "{Fine}", "{To Coda}", "{D.C.}", "{D.S.}", CODA, SEGNO),
    *("{D.C. al Fine}", "{D.S. al Coda}", "{D.C. con rep.}", sound('tocoda="c"')),
    sound('dacapo="yes" time-only="1,2"'),
]
any_bar = st.tuples(*(st.lists(st.sampled_from(signs), max_size=2) for signs in (OPENING, CLOSING)))


@settings(max_examples=150)
@given(st.lists(any_bar, min_size=1, max_size=9), st.booleans())
def test_any_heap_of_signs_ends_with_all_parts_in_the_same_bar(bars, in_piano):
    signs = " | ".join(" ".join([*opening, "x", *closing]) for opening, closing in bars)
    try:
        score = form(signs, in_piano)
    except CollavoceError as error:
        assert "past the limit" in str(error)
        return
    assert [(n.beat, n.midi) for n in score.notes] == [
        (n.beat, n.midi) for n in score.accompaniment
    ]
    assert [note.beat for note in score.notes] == [bar.beat for bar in score.bars]
    unplayed = {str(bar + 1) for bar in range(len(bars))} - {bar.number for bar in score.bars}
    assert not unplayed or score.warnings


section = st.tuples(st.integers(1, 3), st.integers(1, 4), st.booleans())


@given(st.lists(section, min_size=1, max_size=4), st.booleans())
def test_well_formed_repeats_unfold_as_they_were_built(sections, da_capo):
    bars, played, second_time = [], [], []
    for length, passes, endings in sections:
        body = list(range(len(bars) + 1, len(bars) + length + 1))
        bars += ["|: x" if passes > 1 else "x", *["x"] * (length - 1)]
        if passes > 1 and endings:
            bars += [f"[{','.join(map(str, range(1, passes)))} x ] :|", f"[{passes} x ]"]
            played += [*body, len(bars) - 1] * (passes - 1) + [*body, len(bars)]
            second_time += [*body, len(bars)]
        else:
            bars[-1] += f" :|{passes}" * (passes > 1)
            played += body * passes
            second_time += body
    bars[-1] += " {D.C.}" * da_capo
    assert order(form(" | ".join(bars))) == " ".join(map(str, played + second_time * da_capo))
