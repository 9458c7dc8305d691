"""MusicXML written in a line of text.

    C4  F#4:2  r:0.5      a note or rest, and its beats      &E4        joins the chord
    C4/sing-/la           a syllable for each line           C4~        tied on
    C4+fermata+cue        marks                              <<         the next voice
    |  |:  :|  :|3        barlines and repeats               [1,2  ]    an ending's bracket
    {rit.}                words                              «<xml/>»   anything else

Bars are as long as their notes; only `|` starts a new one.
"""

import re
import tempfile
from itertools import groupby, pairwise
from pathlib import Path
from xml.sax.saxutils import escape

from collavoce.engine.options import TEMPO_RANGE
from collavoce.engine.score.model import BEAT_TOLERANCE
from collavoce.engine.score.reader import read_score

DIVISIONS = 48
_MARKS = {
    "fermata": "<notations><fermata/></notations>",
    "arpeggiate": "<notations><arpeggiate/></notations>",
    "slur": '<notations><slur type="start"/></notations>',
    "unslur": '<notations><slur type="stop"/></notations>',
    "tremolo": '<notations><ornaments><tremolo type="single">2</tremolo></ornaments></notations>',
    "shake": '<notations><ornaments><tremolo type="start">2</tremolo></ornaments></notations>',
    "unshake": '<notations><ornaments><tremolo type="stop">2</tremolo></ornaments></notations>',
    "trill": "<notations><ornaments><trill-mark/></ornaments></notations>",
    "mordent": "<notations><ornaments><mordent/></ornaments></notations>",
    "small": '<type size="cue">quarter</type>',
    "wait": "<listen><wait/></listen>",
    "cue": "<cue/>",
    "grace": "<grace/>",
}
_NOTE = re.compile(r"(&?)(r|[A-G])([#b]?)(\d?)(?::([\d.]+))?(~?)((?:\+[\w-]+)*)((?:/[^/]*)*)")


def musicxml(*parts, metre="4/4", header=""):
    """Each part is "Name: music". Without a name the first is Voice and the second Piano."""
    listed = written = ""
    for place, part in enumerate(parts):
        named = re.match(r"([^|{«:]+): (.*)", part, re.DOTALL)
        name, music = named.groups() if named else (("Voice", "Piano")[place], part)
        listed += f'<score-part id="P{place}"><part-name>{escape(name)}</part-name></score-part>'
        written += f'<part id="P{place}">\n{_measures(music, metre)}</part>\n'
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<score-partwise version="4.0">\n'
        f"{header}<part-list>{listed}</part-list>\n{written}</score-partwise>\n"
    )


def read_xml(text, **choices):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "song.musicxml")
        path.write_text(text, encoding="utf-8")
        return read_score(path, **choices)


def song(*parts, metre="4/4", **choices):
    return read_xml(musicxml(*parts, metre=metre), **choices)


def direction(inside="", sound=""):
    kind = f"<direction-type>{inside}</direction-type>"
    return f"«<direction>{kind}{f'<sound {sound}/>' * bool(sound)}</direction>»"


def sung(score):
    return " ".join(note.syllable or "_" for note in score.notes)


def pitches(notes):
    return [note.midi for note in notes]


def assert_sound(score):
    """What model.py promises of every Score."""
    assert score.notes and score.phrases[0] == score.notes[0].beat
    assert set(score.phrases) <= {note.beat for note in score.notes}
    assert all(a.end <= b.beat + BEAT_TOLERANCE for a, b in pairwise(score.notes))
    for notes in (score.notes, score.accompaniment, score.followed_chords):
        assert all(a.beat <= b.beat for a, b in pairwise(notes))
        assert all(0 <= n.beat < n.end <= score.beats + BEAT_TOLERANCE for n in notes)
        assert all(0 <= note.midi < 128 for note in notes)
    assert all(abs(a.beat + a.length - b.beat) < BEAT_TOLERANCE for a, b in pairwise(score.bars))
    assert all(bar.length > 0 for bar in score.bars)
    assert score.tempo_map.beats[0] == 0
    assert all(a < b for a, b in pairwise(score.tempo_map.beats))
    assert all(TEMPO_RANGE[0] <= tempo <= TEMPO_RANGE[1] for tempo in score.tempo_map.tempos)


def _measures(music, metre):
    count, unit = metre.split("/")
    opening = (
        f"<attributes><divisions>{DIVISIONS}</divisions>"
        f"<time><beats>{count}</beats><beat-type>{unit}</beat-type></time></attributes>"
    )
    tokens = re.findall(r"«.*?»|\{.*?\}|[^ \n]+", music, re.DOTALL)
    bars = [list(bar) for is_line, bar in groupby(tokens, key="|".__eq__) if not is_line]
    return "".join(
        f'<measure number="{number}">{opening * (number == 1)}{_bar(bar)}</measure>\n'
        for number, bar in enumerate(bars, 1)
    )


def _bar(tokens):
    xml, voice, filled = "", 1, 0
    for token in tokens:
        if token == "<<":
            xml += f"<backup><duration>{filled}</duration></backup>"
            voice, filled = voice + 1, 0
        elif note := _NOTE.fullmatch(token):
            moves = not note[1] and "grace" not in note[7]
            duration = round(float(note[5] or 1) * DIVISIONS)
            xml += _note(note, duration, voice)
            filled += duration * moves
        else:
            xml += _sign(token)
    return xml


def _note(note, duration, voice):
    chord, step, accidental, octave, _, tie, marks, words = note.groups()
    alter = {"#": 1, "b": -1, "": 0}[accidental]
    head = f"<pitch><step>{step}</step><alter>{alter}</alter><octave>{octave}</octave></pitch>"
    xml = "<chord/>" * bool(chord) + ("<rest/>" if step == "r" else head)
    xml += f"<duration>{duration}</duration>" * ("grace" not in marks)
    xml += '<tie type="start"/>' * bool(tie) + f"<voice>{voice}</voice>"
    for mark in marks.split("+")[1:]:
        xml += _MARKS.get(mark, f"<notations><articulations><{mark}/></articulations></notations>")
    for line, text in enumerate(words.split("/")[1:], 1):
        kind = "begin" if text.endswith("-") else "single"
        inside = f"<syllabic>{kind}</syllabic><text>{escape(text.removesuffix('-'))}</text>"
        xml += f'<lyric number="{line}">{inside}</lyric>' * bool(text)
    return f"<note>{xml}</note>"


def _sign(token):
    if token[0] == "«":
        return token[1:-1]
    if token[0] == "{":
        return direction(f"<words>{escape(token[1:-1])}</words>")[1:-1]
    if token[0] == "[":
        return f'<barline location="left"><ending number="{token[1:]}" type="start"/></barline>'
    if token == "]":
        return '<barline><ending number="" type="stop"/></barline>'
    if token == "|:":
        return '<barline location="left"><repeat direction="forward"/></barline>'
    if token.startswith(":|"):
        times = f' times="{token[2:]}"' * bool(token[2:])
        return f'<barline><repeat direction="backward"{times}/></barline>'
    raise ValueError(f"not music: {token}")
