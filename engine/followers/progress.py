"""What the papers' methods need in order to accompany, where they only say which note it is.

The position glides through each event at Grubb's estimate of the tempo, and stops short of the
next one. None of this feeds back into a method's own decisions.
"""

import math

import numpy as np

from ..errors import CollavoceError
from ..score.model import BEAT_TOLERANCE, Score
from ..units import Floats
from .grubb.tempo import Entry, RateEstimator
from .protocol import WAITING_BEATS, Belief


def require_single_line(score: Score, follower: str) -> None:
    if score.followed_chords:
        raise CollavoceError(
            f"{follower} follows one note at a time, and the part "
            f'"{score.parts[score.followed].name}" has chords.\n'
            "Use --follower jiang-tempo, or choose a sung part with --part."
        )


def first_note_from(score: Score, beat: float) -> int:
    """Index of the first note at or after `beat`; the last, if there is none."""
    return min(score.note_at(beat - 2 * BEAT_TOLERANCE) + 1, len(score.notes) - 1)


def line_events(score: Score, beat: float) -> tuple[Floats, list[int | None]]:
    """The wait, then each note from `beat` on and each rest: their edges, and their pitches."""
    notes = score.notes[first_note_from(score, beat) :]
    events: list[tuple[float, int | None]] = [(notes[0].beat - WAITING_BEATS, None)]
    for note, following in zip(notes, [*(note.beat for note in notes[1:]), math.inf], strict=True):
        events.append((note.beat, note.midi))
        if following > note.end + BEAT_TOLERANCE:
            events.append((note.end, None))
    edges = [*(start for start, _ in events), notes[-1].end + WAITING_BEATS]
    return np.array(edges), [midi for _, midi in events]


def marked_seconds(score: Score, edges: Floats) -> Floats:
    """The length of each event at the marked tempo."""
    return np.diff([score.tempo_map.seconds_at(beat) for beat in edges.tolist()])


def median_event(first: int, probabilities: Floats) -> int:
    return first + int(np.searchsorted(np.cumsum(probabilities), 0.5))


class Progress:
    """Event 0 is the wait before the entry. Event k lasts from `edges[k]` to `edges[k + 1]`."""

    def __init__(self, score: Score, edges: Floats, pace: float) -> None:
        self._tempo_map, self._edges, self._pace = score.tempo_map, edges, pace
        self._rate = RateEstimator()
        self._event = 0
        self._entered = 0.0
        self._first, self._probabilities = 0, np.ones(1)

    def weigh(self, first: int, probabilities: Floats) -> None:
        """Take the probability of each event from `first` on."""
        self._first, self._probabilities = first, probabilities

    def move_to(self, event: int, seconds: float, *, onset: bool = True) -> None:
        if event == self._event:
            return
        self._entered = seconds if event > self._event else -math.inf
        self._event = event
        if onset and event and self._entered == seconds:
            position = self._tempo_map.seconds_at(self._edges[event]) / self._pace
            self._rate.update(Entry(event, position, seconds))

    def belief(self, seconds: float, pace: float | None = None) -> Belief:
        """`pace` is for a method that has its own estimate of it."""
        start, end = self._edges[self._event : self._event + 2].tolist()
        pace = pace or self._pace * self._rate.rate
        if not self._event:
            return Belief(None, self._tempo_map.tempo_at(end) * pace, 0.0)
        tempo = self._tempo_map.tempo_at(start) * pace
        beat = start + (seconds - self._entered) * tempo / 60
        inside = self._event - self._first
        known = 0 <= inside < len(self._probabilities)
        confidence = min(1.0, float(self._probabilities[inside])) if known else 0.0
        return Belief(max(start, min(beat, end - WAITING_BEATS)), tempo, confidence)

    def density(self, edges: Floats) -> Floats:
        """Each event's probability is spread evenly over it."""
        own = self._edges[self._first : self._first + len(self._probabilities) + 1]
        before: Floats = np.interp(edges, own, np.append(0.0, np.cumsum(self._probabilities)))
        return np.diff(before)
