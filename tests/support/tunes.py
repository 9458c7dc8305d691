"""Small scores written in a line of text."""

import math

from collavoce.engine.score.model import Bar, Note, Part, PlayedNote, Score
from collavoce.engine.score.tempo_map import TempoMap


def tune(text, tempo=100, words="", piano=False, **fields):
    """A Score in 4/4 from "60 62:2 r:1 | 64:0.5": pitch or rest, and beats. "|" starts a phrase.

    `words` has a syllable a note ("_" for none, "sing-" if the word goes on). With `piano`, a low
    note sounds on every beat.
    """
    notes, phrases, beat, opens_phrase = [], [], 0.0, True
    syllables = iter(words.split())
    for token in text.split():
        if token == "|":
            opens_phrase = True
            continue
        pitch, _, beats = token.partition(":")
        length = float(beats or 1)
        if pitch != "r":
            syllable = next(syllables, "")
            notes.append(Note(beat, length, int(pitch), syllable.strip("-_"), "-" in syllable))
            if opens_phrase:
                phrases.append(beat)
            opens_phrase = False
        beat += length
    pulses = range(math.ceil(beat) if piano else 0)
    return Score(
        **{
            "title": "Test tune",
            "parts": (Part("Voice"), Part("Piano"))[: 1 + piano],
            "notes": tuple(notes),
            "accompaniment": tuple(PlayedNote(n, 1, 43 + 5 * (n % 2), 1) for n in pulses),
            "bars": tuple(Bar(str(n + 1), 4.0 * n, 4.0) for n in range(math.ceil(beat / 4))),
            "phrases": tuple(phrases),
            "tempo_map": TempoMap((0.0,), (float(tempo),)),
            **fields,
        }
    )
