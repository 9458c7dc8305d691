"""Where a song's notes stand on the roll: a column for each beat and a row for each pitch."""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from rich.cells import cell_len

from ...engine.score.model import BEAT_TOLERANCE, Note, Score

# Slower is too cramped to read ahead in; faster is tiring to watch, and costs a slow link more.
COLUMNS_A_SECOND = (6.0, 12.0)
NARROWEST_NOTE, NARROWEST_BAR, WIDEST_REST = 2, 5, 30
WIDEST_SYLLABLE = 24  # recitation puts whole lines under one note
SHARE_UNSTRETCHED = 0.7  # of the syllables, which fit under their note as it is


class Columns:
    """Space is in proportion to time, but as in print a note is widened to hold its syllable, and
    a long rest is drawn short, so that the entry after it is in sight."""

    def __init__(self, score: Score) -> None:
        notes = score.notes
        untils = [*(note.beat for note in notes[1:]), notes[-1].end]
        self._score, self._a_beat = score, _columns_a_beat(score, untils)
        self._beats, self._columns = [0.0], [0]
        self._rest_until(notes[0].beat)
        self.starts: list[int] = []
        for note, until in zip(notes, untils, strict=True):
            self.starts.append(self._columns[-1])
            rest = self._rest_width(note.end, until)
            self._reach(note.end, max(round(note.length * self._a_beat), _room_for(note) - rest, 1))
            self._reach(until, rest)
        self._rest_until(score.beats)

    def at(self, beat: float) -> int:
        return math.floor(_between(beat, self._beats, self._columns, self._a_beat) + 1e-3)

    def _rest_until(self, beat: float) -> None:
        self._reach(beat, self._rest_width(self._beats[-1], beat))

    def _rest_width(self, beat: float, end: float) -> int:
        bars = self._score.bar_at(end) - self._score.bar_at(beat)
        return min(round((end - beat) * self._a_beat), max(WIDEST_REST, NARROWEST_BAR * bars))

    def _reach(self, beat: float, width: int) -> None:
        if beat > self._beats[-1] + BEAT_TOLERANCE:
            self._beats.append(beat)
            self._columns.append(self._columns[-1] + width)


class Rows:
    """A row for each semitone where there is room, else for each pitch that the song uses.

    Where even that is too many, the rarest share a neighbour's row, as accidentals do on a staff.
    """

    def __init__(self, score: Score, height: int) -> None:
        beats_sung: Counter[int] = Counter()
        for note in score.notes:
            beats_sung[note.midi] += math.ceil(note.length)
        self.used = set(beats_sung)
        low, high = min(self.used), max(self.used)
        if (spare := height - (high - low + 1)) >= 0:
            self.pitches = list(range(low - spare // 2, low - spare // 2 + height))
        else:
            self.pitches = _thinned(beats_sung, height)
        self._heights = range(len(self.pitches))

    def at(self, midi: float) -> int:
        """The row, counted from the top. What is out of range keeps to the edge."""
        top = len(self.pitches) - 1
        return top - min(max(round(_between(midi, self.pitches, self._heights, 1.0)), 0), top)


def _thinned(beats_sung: Counter[int], height: int) -> list[int]:
    pitches = sorted(beats_sung)
    while len(pitches) > height:
        low, high = min(pairwise(pitches), key=lambda pair: _cost_of_sharing(pair, beats_sung))
        pitches.remove(min(low, high, key=beats_sung.__getitem__))
    while len(pitches) < height:  # spare rows go into the widest leaps
        low, high = max(pairwise(pitches), key=lambda pair: pair[1] - pair[0])
        pitches.insert(pitches.index(high), (low + high) // 2)
    return pitches


def _cost_of_sharing(pair: tuple[int, int], beats_sung: Counter[int]) -> tuple[int, int]:
    return pair[1] - pair[0], min(beats_sung[pitch] for pitch in pair)


def _room_for(note: Note) -> int:
    """The syllable, and a cell for the hyphen or space that follows it."""
    return max(NARROWEST_NOTE, min(cell_len(note.syllable), WIDEST_SYLLABLE) + 1)


def _columns_a_beat(score: Score, untils: list[float]) -> float:
    spans = zip(score.notes, untils, strict=True)
    wanted = sorted(_room_for(note) / max(until - note.beat, 1e-3) for note, until in spans)
    beats_a_second = score.beats / score.tempo_map.seconds_at(score.beats)
    slowest, fastest = (columns / beats_a_second for columns in COLUMNS_A_SECOND)
    return min(max(wanted[int(SHARE_UNSTRETCHED * len(wanted))], slowest), fastest)


def _between(x: float, xs: Sequence[float], ys: Sequence[float], slope_outside: float) -> float:
    after = bisect_right(xs, x)
    if after in (0, len(xs)):
        end = max(after - 1, 0)
        return ys[end] + (x - xs[end]) * slope_outside
    share = (x - xs[after - 1]) / (xs[after] - xs[after - 1])
    return ys[after - 1] + share * (ys[after] - ys[after - 1])
