"""Where phrases begin: what a singer takes in a breath or two, never split inside a word.

Every gap between words has a strength as a place to breathe. The phrases are the division that
best trades strong gaps against a comfortable length. The weights were set by reading the phrases
of songs in six languages.
"""

import math
import re
from itertools import accumulate, pairwise

from msgspec.structs import replace

from ..language import guess_language
from ..model import BEAT_TOLERANCE, Note, Score
from ..navigation import words_of

_COMFORTABLE_SECONDS = 6.5
_COMFORTABLE_SYLLABLES = 10  # about a line of verse
_WEIGHT_OF_SYLLABLES = 0.35  # against seconds, in how long a phrase feels
_COST_OF_SHORT = 0.55  # times the square of the log of its length over the comfortable one
_COST_OF_LONG = 4.0
_SCRAP_SECONDS, _COST_OF_SCRAP = 2.0, 8.0  # any shorter is too little to rehearse
_INTERLUDE_SECONDS = 1.9  # a rest this long always ends a phrase
_BREATH_SECONDS = 0.45
_MOST_GAPS_IN_PHRASE = 60
_MOST_UPBEAT_NOTES = 3
_LONGEST_UPBEAT = 2.0  # beats
# Strengths of a gap: without a rest, and with one that is long enough to breathe in.
_AFTER_FERMATA = 2.2, 3.5
_AFTER_SENTENCE = 1.2, 3.0
_AFTER_LINE = 0.6, 2.8  # a comma, then a capital
_AFTER_COMMA = -0.6, 2.2
_BEFORE_CAPITAL = -1.2, 2.0
_IN_SENTENCE = -3.4, 1.8
_WITHOUT_WORDS = -2.4, 2.6
_FULL_STOP = re.compile(r"[.!?;:…。！？]\W*$")
_COMMA = re.compile(r"[,—、，]\W*$")


def with_phrases(score: Score, marked: set[int]) -> Score:
    """`marked` holds the notes on which the singer asked for a phrase to begin."""
    score = replace(score, notes=_with_upbeats_in_their_verse(score.notes))
    gaps = _Gaps(score, marked).strengths()
    firm = [0, *(note for note, strength in gaps.items() if strength == math.inf), len(score.notes)]
    starts: list[int] = []
    for first, after in pairwise(firm):
        places = [first, *(note for note in range(first + 1, after) if note in gaps), after]
        starts += _best_division(score, places, gaps)
    return replace(score, phrases=tuple(score.notes[start].beat for start in starts))


def _with_upbeats_in_their_verse(notes: tuple[Note, ...]) -> tuple[Note, ...]:
    """A verse often begins just before the repeat sign, after the last one's rest or full stop."""
    moved = list(notes)
    for index, (last, note) in enumerate(pairwise(notes), 1):
        if last.verse == note.verse or note.beat - last.end > BEAT_TOLERANCE:
            continue
        for start in range(index, max(0, index - 1 - _MOST_UPBEAT_NOTES), -1):
            before = notes[start - 1]
            if note.beat - notes[start].beat > _LONGEST_UPBEAT:
                break
            if (
                _FULL_STOP.search(before.syllable)
                or notes[start].beat - before.end > BEAT_TOLERANCE
            ):
                moved[start:index] = [replace(n, verse=note.verse) for n in notes[start:index]]
                break
    return tuple(moved)


def _best_division(score: Score, places: list[int], gaps: dict[int, float]) -> list[int]:
    seconds_at = score.tempo_map.seconds_at
    begins = [seconds_at(score.notes[note].beat) for note in places[:-1]]
    counts = (sum(bool(n.syllable) for n in score.notes[a:b]) for a, b in pairwise(places))
    syllables = list(accumulate(counts, initial=0))
    costs, came_from = [0.0], [0]
    for stop, note in enumerate(places[1:], 1):
        ends = seconds_at(score.notes[note - 1].end)
        cost, start = min(
            (costs[start] + _cost(ends - begins[start], syllables[stop] - syllables[start]), start)
            for start in range(max(0, stop - _MOST_GAPS_IN_PHRASE), stop)
        )
        costs.append(cost - (gaps[note] if note != places[-1] else 0))
        came_from.append(start)
    chosen = [came_from[-1]]
    while chosen[-1]:
        chosen.append(came_from[chosen[-1]])
    return [places[place] for place in reversed(chosen)]


def _cost(seconds: float, syllables: int) -> float:
    error = math.log(max(seconds, 0.05) / _COMFORTABLE_SECONDS)
    if syllables:
        error += _WEIGHT_OF_SYLLABLES * (math.log(syllables / _COMFORTABLE_SYLLABLES) - error)
    scrap = _COST_OF_SCRAP * max(0.0, 1 - seconds / _SCRAP_SECONDS)
    return scrap + error**2 * (_COST_OF_LONG if error > 0 else _COST_OF_SHORT)


class _Gaps:
    def __init__(self, score: Score, marked: set[int]) -> None:
        self._score = score
        self._marked = marked
        fermatas = (marking for marking in score.markings if marking.kind == "fermata")
        self._held = {score.note_at(fermata.end - 2 * BEAT_TOLERANCE) + 1 for fermata in fermatas}
        self._capitals_open_lines = guess_language(words_of(score.notes).split()) != "de"

    def strengths(self) -> dict[int, float]:
        """Of the gap before each note that may begin a phrase; infinite where one must."""
        seconds_at = self._score.tempo_map.seconds_at
        gaps = {}
        worded = Note(0, 0, 0)
        for index, (before, note) in enumerate(pairwise(self._score.notes), 1):
            worded = before if before.syllable else worded
            if worded.word_continues:
                continue
            rests = note.beat - before.end > BEAT_TOLERANCE
            rest_seconds = seconds_at(note.beat) - seconds_at(before.end) if rests else 0.0
            asked = index in self._marked or before.breath_after or note.verse != before.verse
            if rest_seconds >= _INTERLUDE_SECONDS:
                gaps[index] = math.inf
                worded = Note(0, 0, 0)  # what follows without words is no longer this word
            elif note.syllable or not worded.syllable:
                gaps[index] = math.inf if asked else self._strength(index, worded, rest_seconds)
            elif rests and (asked or self._words_have_ended(index)):
                gaps[index] = math.inf if asked else self._strength(index, note, rest_seconds)
        return gaps

    def _strength(self, index: int, worded: Note, rest_seconds: float) -> float:
        before, note = self._score.notes[index - 1 : index + 1]
        strength, with_breath = self._kind(index, worded.syllable)
        if rest_seconds:
            room = min(1.0, rest_seconds / _BREATH_SECONDS) ** 2
            strength += (with_breath - strength) * (0.55 + 0.45 * room)
        # A line tends to end on a long note, and a tune without words to begin on the barline.
        bar = self._score.bars[self._score.bar_at(note.beat)]
        strength += 0.4 * min(max(math.log2(before.length / min(note.length, bar.pulse)), -1), 2)
        return strength + 0.2 * (not worded.syllable and note.beat == bar.beat)

    def _kind(self, index: int, syllable: str) -> tuple[float, float]:
        coming = [note.syllable for note in self._score.notes[index : index + 4] if note.syllable]
        if index in self._held:
            cadence = syllable[-1:].isalpha() and any(map(_FULL_STOP.search, coming[:3]))
            if not cadence:  # a note held just before the last word is no place to breathe
                return _AFTER_FERMATA
        if not syllable or not coming:
            return _WITHOUT_WORDS
        if _FULL_STOP.search(syllable):
            return _AFTER_SENTENCE
        opens_line = self._capitals_open_lines and coming[0][0].isupper() and coming[0] != "I"
        if _COMMA.search(syllable):
            return _AFTER_LINE if opens_line else _AFTER_COMMA
        return _BEFORE_CAPITAL if opens_line else _IN_SENTENCE

    def _words_have_ended(self, index: int) -> bool:
        """Many scores give only the first words, or go on in a vocalise."""
        return not any(note.syllable for note in self._score.notes[index : index + 8])
