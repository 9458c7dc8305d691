"""Where phrases begin: what a singer takes in a breath or two, never split inside a word.

Every gap between words has a strength as a place to breathe. The phrases are the division that
best trades strong gaps against a comfortable length.
"""

import math
import re
from itertools import pairwise

from ..model import BEAT_TOLERANCE, Note, Score

_COMFORTABLE_SECONDS = 6.5
_COST_OF_SHORT = 0.8  # times the square of the log of a phrase's length over the comfortable one
_COST_OF_LONG = 4.0
_INTERLUDE_SECONDS = 1.9  # a rest this long always ends a phrase
_BREATH_SECONDS = 0.45
_FERMATA_STRENGTH = 4.0
_MOST_GAPS_IN_PHRASE = 80
_FULL_STOP = re.compile(r"[.!?;:…。！？]\W*$")
_COMMA = re.compile(r"[,—、，]\W*$")


def find_phrases(score: Score, marked: set[int]) -> tuple[float, ...]:
    """`marked` holds the notes on which the singer asked for a phrase to begin."""
    gaps = _gaps(score, marked)
    firm = [0, *(note for note, strength in gaps.items() if strength == math.inf), len(score.notes)]
    starts: list[int] = []
    for first, after in pairwise(firm):
        places = [first, *(note for note in range(first + 1, after) if note in gaps), after]
        starts += _best_division(score, places, gaps)
    return tuple(score.notes[note].beat for note in starts)


def _best_division(score: Score, places: list[int], gaps: dict[int, float]) -> list[int]:
    seconds_at = score.tempo_map.seconds_at
    begins = [seconds_at(score.notes[note].beat) for note in places[:-1]]
    costs, came_from = [0.0], [0]
    for stop, note in enumerate(places[1:], 1):
        ends = seconds_at(score.notes[note - 1].end)
        cost, start = min(
            (costs[start] + _cost_of_length(ends - begins[start]), start)
            for start in range(max(0, stop - _MOST_GAPS_IN_PHRASE), stop)
        )
        costs.append(cost - (gaps[note] if note != places[-1] else 0))
        came_from.append(start)
    chosen = [came_from[-1]]
    while chosen[-1]:
        chosen.append(came_from[chosen[-1]])
    return [places[place] for place in reversed(chosen)]


def _cost_of_length(seconds: float) -> float:
    error = math.log(max(seconds, 0.05) / _COMFORTABLE_SECONDS)
    return error**2 * (_COST_OF_LONG if error > 0 else _COST_OF_SHORT)


def _gaps(score: Score, marked: set[int]) -> dict[int, float]:
    """The strength of the gap before each note that may begin a phrase."""
    fermatas = (marking for marking in score.markings if marking.kind == "fermata")
    held = {score.note_at(fermata.end - 2 * BEAT_TOLERANCE) + 1 for fermata in fermatas}
    gaps = {}
    worded = Note(0, 0, 0)
    for index, (before, note) in enumerate(pairwise(score.notes), 1):
        worded = before if before.syllable else worded
        rest = score.tempo_map.seconds_at(note.beat) - score.tempo_map.seconds_at(before.end)
        rests = note.beat - before.end > BEAT_TOLERANCE
        in_melisma = bool(worded.syllable) and not note.syllable
        asked = index in marked or before.breath_after
        if worded.word_continues or (
            in_melisma and rest < _INTERLUDE_SECONDS and not (asked and rests)
        ):
            continue
        if asked or rest >= _INTERLUDE_SECONDS or note.verse != before.verse:
            gaps[index] = math.inf
        else:
            gaps[index] = _strength(score, before, note, worded.syllable, rest if rests else 0)
            gaps[index] += _FERMATA_STRENGTH * (index in held)
    return gaps


def _strength(score: Score, before: Note, note: Note, syllable: str, rest_seconds: float) -> float:
    strength = -2.0
    if rest_seconds:
        strength = 0.6 + 1.6 * min(1.0, rest_seconds / _BREATH_SECONDS) ** 2
    if _FULL_STOP.search(syllable):
        strength += 1.2 if rest_seconds else 3.2
    elif _COMMA.search(syllable):
        strength += 0.3 if rest_seconds else 1.7
    elif syllable and rest_seconds:
        strength -= 0.5  # the sentence runs on
    # A line of verse ends on a long note, and the next begins with a capital.
    bar = score.bars[score.bar_at(note.beat)]
    strength += 0.4 * min(max(math.log2(before.length / min(note.length, bar.pulse)), -1), 2)
    strength += 0.2 * (note.syllable[:1].isupper() and not syllable[-1:].isalpha())
    strength += 0.2 * (not syllable and note.beat == bar.beat)
    return strength - 0.4
