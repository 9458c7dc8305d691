"""What an accompanist pencils into the score: where to wait, where to lead, where time is free.

A *place* is a position in seconds at the score's own tempo. At a pace of 1 it moves with the clock.
"""

import math
from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from ..followers.protocol import WAITING_BEATS
from ..score.model import BEAT_TOLERANCE, Marking, Score

LONG_REST_SECONDS = 1.5  # any shorter is a breath, and the singer carries the pulse across it
REHEARSED_SPREAD = 0.7


@dataclass(slots=True)
class Cue:
    """The start of a sung note."""

    place: float
    gate: float  # the place at which to wait for it
    release: float  # the place at which it ends
    entry: bool  # the first note, or one after a long rest
    wait: bool = False  # after a fermata or a breath mark, or marked so
    held: bool = False  # after a fermata
    free: bool = False  # colla voce
    bending: bool = False  # colla voce, or while the tempo is changing
    a_tempo: bool = False  # the tempo is taken up again from here
    strict: bool = False
    spread: float = 1.0  # of the time from the note before

    @property
    def rehearsed(self) -> bool:
        """Whether that time has been learnt, with any breath in it, and is always much the same."""
        return self.spread <= REHEARSED_SPREAD


class Fermata(NamedTuple):
    """One that ends with no sung note to wait for."""

    gate: float
    seconds: float  # as written
    sung: bool


class Chart:
    def __init__(self, score: Score) -> None:
        self.score = score
        self.place_of = score.tempo_map.seconds_at
        self.beat_of = score.tempo_map.beat_at
        self._sung_beats = [note.beat for note in score.notes]
        self._played_beats = sorted({note.beat for note in score.accompaniment})
        self.end_beat = max(score.beats, score.notes[-1].end)
        self.cues = self._plain_cues()
        self._strikes = [*map(self.place_of, self._played_beats), math.inf]
        self._fermatas: list[Fermata] = []
        for marking in score.markings:
            self._pencil_in(marking)
        self._fermatas.sort()
        self._fermata_gates = [fermata.gate for fermata in self._fermatas]
        for cue, following in pairwise(self.cues):
            cue.a_tempo = cue.bending and not following.bending

    def note_from(self, beat: float) -> int:
        """Index of the first sung note at or after `beat`; past the last, the number of notes."""
        return bisect_left(self._sung_beats, beat - BEAT_TOLERANCE)

    def note_at(self, beat: float) -> int:
        """Index of the last sung note begun by `beat`, or -1."""
        return bisect_right(self._sung_beats, beat + BEAT_TOLERANCE) - 1

    def played_from(self, beat: float) -> float:
        """The first beat at or after `beat` on which the accompaniment strikes, or its end."""
        index = bisect_left(self._played_beats, beat - BEAT_TOLERANCE)
        return self._played_beats[index] if index < len(self._played_beats) else self.end_beat

    def strike_after(self, place: float) -> float:
        """The next place at which the accompaniment strikes, or infinity."""
        return self._strikes[bisect_right(self._strikes, place)]

    def gate_after(self, place: float) -> float:
        """Where to wait for that strike."""
        return self._gate(self.beat_of(self.strike_after(place)))

    def fermata_after(self, place: float) -> Fermata | None:
        index = bisect_left(self._fermata_gates, place)
        return self._fermatas[index] if index < len(self._fermatas) else None

    def may_wait_at(self, beat: float) -> bool:
        """Whether a sung note begins at `beat`, or a fermata or the song ends there."""
        fermata = self.fermata_after(self._gate(beat) - BEAT_TOLERANCE)
        held = fermata is not None and fermata.gate < self.place_of(beat)
        return held or self._is_sung(beat) or beat > self.end_beat - BEAT_TOLERANCE

    def piano_alone(self, beat: float) -> bool:
        """Whether `beat` is in an introduction, an interlude or the postlude."""
        last = self.note_at(beat)
        rest = self.score.notes[last].end if last >= 0 else 0.0
        if last >= 0 and beat < rest:
            return False
        if last + 1 == len(self.cues):
            return self.played_from(rest) < self.end_beat
        entry = self._sung_beats[last + 1] - BEAT_TOLERANCE
        return self.cues[last + 1].entry and self.played_from(rest) < entry

    def _is_sung(self, beat: float) -> bool:
        return self.note_from(beat) == self.note_at(beat)

    def _gate(self, beat: float) -> float:
        return self.place_of(beat - WAITING_BEATS)

    def _plain_cues(self) -> list[Cue]:
        notes = self.score.notes
        cues = [
            Cue(
                place=self.place_of(note.beat),
                gate=self._gate(note.beat),
                release=self.place_of(note.end),
                entry=True,
                wait=note.wait,
            )
            for note in notes
        ]
        for note, (before, cue) in zip(notes, pairwise(cues), strict=False):
            cue.entry = cue.place - before.release >= LONG_REST_SECONDS
            cue.spread = note.spread
            cue.wait |= note.breath_after and not cue.rehearsed
        return cues

    def _pencil_in(self, marking: Marking) -> None:
        """A marking bears on the time taken to reach each note after its start, to its end."""
        for cue in self.cues[self.note_at(marking.beat) + 1 : self.note_from(marking.end) + 1]:
            if marking.kind == "fermata":
                cue.wait = cue.held = True
            elif marking.kind == "strict":
                cue.strict = True
            else:
                cue.bending = True
                cue.free |= marking.kind == "free"
        if marking.kind == "fermata" and not self._is_sung(marking.end):
            last = self.note_at(marking.end)
            sung = last >= 0 and self.score.notes[last].end > marking.beat + BEAT_TOLERANCE
            seconds = self.place_of(marking.end) - self.place_of(marking.beat)
            self._fermatas.append(Fermata(self._gate(marking.end), seconds, sung))
