"""The sung line as the beam reads it."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ...hearing.observation import HOP_SECONDS
from ...score.model import BEAT_TOLERANCE, Score
from ...score.phones import Phone, Sounds

# `Note` in beam.h.
ROW = np.dtype(
    [(name, np.float32) for name in ("midi", "span", "length", "spread")]
    + [(name, np.int32) for name in ("opens_phrase", "vowel", "later_phones", "breathed", "slot")]
    + [("best", np.float32)]
)
NO_VOWEL = -1
SHORTEST_HOPS = 4.0
PHRASE_END_SPREAD = 1.5
MARKED_SPREAD = {"fermata": 4.0, "free": 2.5, "ritardando": 1.8, "accelerando": 1.8, "strict": 1.0}


def note_table(score: Score, sounds: Sequence[Sounds]) -> NDArray[np.void]:
    """A row for the time before the song, then a row a note."""
    beats = np.array([note.beat for note in score.notes])
    onsets = np.array([score.tempo_map.seconds_at(beat) for beat in beats]) / HOP_SECONDS
    ends = np.array([score.tempo_map.seconds_at(note.end) for note in score.notes]) / HOP_SECONDS
    table = np.zeros(len(beats) + 1, ROW)
    table[0] = (0, SHORTEST_HOPS, SHORTEST_HOPS, 1, 0, NO_VOWEL, 0, 0, 0, 0)
    rows = table[1:]
    rows["midi"] = [note.midi for note in score.notes]
    rows["span"] = np.maximum(np.diff(onsets, append=ends[-1]), SHORTEST_HOPS)
    rows["length"] = ends - onsets
    rows["opens_phrase"][[max(0, score.note_at(beat)) for beat in score.phrases]] = 1
    rows["breathed"][1:] = [note.breath_after for note in score.notes[:-1]]
    rows["vowel"] = [NO_VOWEL if sound.vowel is None else sound.vowel for sound in sounds]
    rows["later_phones"] = [
        _bits((*sound.tail, *following.lead))
        for sound, following in zip(sounds, [*sounds[1:], Sounds()], strict=True)
    ]

    spread = np.ones(len(beats))
    spread[:-1][(rows["opens_phrase"] | rows["breathed"])[1:] > 0] = PHRASE_END_SPREAD
    for marking in score.markings:
        first = max(0, score.note_at(marking.beat))
        marked = slice(first, int(np.searchsorted(beats, marking.end - BEAT_TOLERANCE)))
        spread[marked] = np.maximum(spread[marked], MARKED_SPREAD[marking.kind])
    rows["spread"] = spread * [note.spread for note in score.notes]
    return table


def _bits(phones: Sequence[Phone]) -> int:
    return sum(1 << phone for phone in set(phones))
