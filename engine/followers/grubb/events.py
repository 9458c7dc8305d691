"""The score as stretches in which one pitch, one phoneme and one chance of an onset are expected.

Sections 4.4, 5.4 and 6.3. Positions are seconds at the nominal tempo.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...score.model import Note, Score
from ...score.phones import Phone, Sounds
from ...units import Floats, Ints
from .pitch import REST

CONSONANT_SECONDS = 0.115  # table 5-5
TRANSITION_SECONDS = 0.150  # the start of a vowel, in which an onset may be reported
SHORTEST_REST_SECONDS = 0.01

# Table 6-1. A row for 0, 1, 2 and more consonants; a column for how many of them are voiced.
ONSET_AFTER_CONSONANTS = (
    (0.0343,),
    (0.9041, 0.4022),
    (0.9167, 0.8852, 0.4708),
    (0.9677, 0.9677, 0.8873, 0.6744),
)
ONSET_AFTER_REST = 0.9641
ONSET_AT_END_OF_NOTE = 0.0590
ONSET_IN_MIDDLE_OF_NOTE = 0.0001
ONSET_WITHOUT_WORDS = ONSET_AFTER_CONSONANTS[1][1]  # he always has words; we expect "la"

NO_PHONE = len(Phone)  # in a rest, and in a song without words
VOICELESS = (Phone.VOICELESS_STOP, Phone.VOICELESS_FRICATIVE)


class Steps(NamedTuple):
    """`values[i]` holds from `starts[i]` on. The first start is minus infinity."""

    starts: Floats
    values: Floats

    def at(self, positions: Floats) -> Floats:
        return self.values[np.searchsorted(self.starts, positions, "right") - 1]


class Events:
    def __init__(self, score: Score, sounds: Sequence[Sounds], pace: float) -> None:
        seconds_at, notes = score.tempo_map.seconds_at, score.notes
        self.pace = pace
        self.note_starts = np.array([seconds_at(note.beat) / pace for note in notes])
        self.note_ends = np.array([seconds_at(note.end) / pace for note in notes])
        gaps = np.append(self.note_starts[1:], np.inf) - self.note_ends
        self.rest_follows = gaps > SHORTEST_REST_SECONDS
        self._notes, self._sounds = notes, sounds
        self._pitches = _steps(REST, self._pitch_changes())
        self._phones = _steps(NO_PHONE, self._phone_changes())
        self._onsets = _steps(ONSET_IN_MIDDLE_OF_NOTE, self._onset_changes())

    def pitches(self, positions: Floats) -> Ints:
        return self._pitches.at(positions).astype(np.int64)

    def phones(self, positions: Floats) -> Ints:
        return self._phones.at(positions).astype(np.int64)

    def onset_probabilities(self, positions: Floats) -> Floats:
        return self._onsets.at(positions)

    def note_at(self, position: float) -> int:
        """Index of the last note begun, or -1."""
        return int(np.searchsorted(self.note_starts, position, "right")) - 1

    def _pitch_changes(self) -> Iterator[tuple[float, float]]:
        for index, note in enumerate(self._notes):
            yield self.note_starts[index], note.midi
            if self.rest_follows[index]:
                yield self.note_ends[index], REST

    def _phone_changes(self) -> Iterator[tuple[float, float]]:
        """A vowel begins with its note. Consonants are cut from the note or the rest before."""
        for index, sounds in enumerate(self._sounds):
            start, end = self.note_starts[index], self.note_ends[index]
            yield start, NO_PHONE if sounds.vowel is None else sounds.vowel
            lead = self._sounds[index + 1].lead if index + 1 < len(self._sounds) else ()
            between = (*sounds.tail, *lead)
            if not self.rest_follows[index]:
                each = min(CONSONANT_SECONDS, (end - start) / (len(between) + 1))
                yield from _in_a_row(between, end - each * len(between), each)
                continue
            entry = self.note_starts[index + 1] if index + 1 < len(self._sounds) else np.inf
            each = min(CONSONANT_SECONDS, (entry - end) / (len(between) + 1))
            yield from _in_a_row((*sounds.tail, NO_PHONE), end, each)
            yield from _in_a_row(lead, entry - each * len(lead), each)

    def _onset_changes(self) -> Iterator[tuple[float, float]]:
        for index, sounds in enumerate(self._sounds):
            start, end = self.note_starts[index], self.note_ends[index]
            yield start, self._onset_probability(index)
            if start + TRANSITION_SECONDS < end or self.rest_follows[index]:
                yield min(start + TRANSITION_SECONDS, end), ONSET_IN_MIDDLE_OF_NOTE
            if self.rest_follows[index] and sounds.tail:
                entry = self.note_starts[index + 1] if index + 1 < len(self._sounds) else np.inf
                yield end, ONSET_AT_END_OF_NOTE
                closed = min(end + CONSONANT_SECONDS * len(sounds.tail), (end + entry) / 2)
                yield closed, ONSET_IN_MIDDLE_OF_NOTE

    def _onset_probability(self, index: int) -> float:
        before: Note = self._notes[index - 1]
        if index == 0 or self.rest_follows[index - 1] or before.breath_after:
            return ONSET_AFTER_REST
        if self._sounds[index].vowel is None:
            return ONSET_WITHOUT_WORDS
        between = (*self._sounds[index - 1].tail, *self._sounds[index].lead)
        consonants = [phone for phone in between if not phone.is_vowel]
        row = ONSET_AFTER_CONSONANTS[min(len(consonants), 3)]
        return row[min(sum(phone not in VOICELESS for phone in consonants), 3)]


def _in_a_row(phones: Sequence[int], start: float, each: float) -> Iterator[tuple[float, float]]:
    return ((start + n * each, phone) for n, phone in enumerate(phones))


def _steps(first: float, changes: Iterator[tuple[float, float]]) -> Steps:
    return Steps(*np.array([(-np.inf, first), *changes]).T)
