"""The score as one chain of chords: any note's start or end opens a new one (section 2.1.1)."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ...score.model import Note, PlayedNote, Score
from ...units import Floats, Ints
from ..progress import marked_seconds
from ..protocol import WAITING_BEATS

KEYS = 128
DECIMALS = 4  # of a beat: triplets do not add up exactly
SILENCE = 0  # the kind of chord that has no notes


class Kinds(NamedTuple):
    """A row for each different chord in the score, and a column for each MIDI key."""

    sounding: NDArray[np.bool_]
    struck: NDArray[np.bool_]  # not held over from the chord before


class Chords(NamedTuple):
    """Chord 0 is the silence before the music, and the last is the silence after it."""

    edges: Floats  # the beat on which each begins, and the end of the last
    seconds: Floats  # each one's length at the marked tempo
    kinds: Ints  # rows of Kinds
    onsets: NDArray[np.bool_]  # whether a note begins with it

    def from_beat(self, beat: float) -> Self:
        """Silence, then the chords from the first onset at or after `beat`."""
        onsets = np.flatnonzero(self.onsets)
        later = int(np.searchsorted(self.edges[onsets], beat - 10.0**-DECIMALS))
        first = onsets[min(later, len(onsets) - 1)]
        return type(self)(
            np.append(self.edges[first] - WAITING_BEATS, self.edges[first:]),
            np.append(0.0, self.seconds[first:]),
            np.append(SILENCE, self.kinds[first:]),
            np.append(False, self.onsets[first:]),
        )


def read_chords(score: Score) -> tuple[Chords, Kinds]:
    """Both hands of a keyboard part, or else the sung line."""
    notes: Sequence[Note | PlayedNote] = score.followed_chords or score.notes
    spans = np.round([(note.beat, max(note.end, note.beat + 0.01)) for note in notes], DECIMALS)
    starts = np.unique(spans)
    roll = np.zeros((1 + len(starts), 2, KEYS), bool)
    for note, (first, last) in zip(notes, 1 + np.searchsorted(starts, spans), strict=True):
        if 0 <= note.midi < KEYS:
            roll[first:last, 0, note.midi] = roll[first, 1, note.midi] = True
    packed, kinds = np.unique(
        np.packbits(roll.reshape(-1, 2 * KEYS), 1), return_inverse=True, axis=0
    )
    distinct = np.unpackbits(packed, 1).reshape(-1, 2, KEYS).astype(bool)

    edges = np.concatenate(([starts[0] - WAITING_BEATS], starts, [starts[-1] + 2 * WAITING_BEATS]))
    seconds = marked_seconds(score, edges)
    onsets = np.append(False, np.isin(starts, spans[:, 0]))
    return Chords(edges, seconds, kinds.ravel(), onsets), Kinds(distinct[:, 0], distinct[:, 1])
