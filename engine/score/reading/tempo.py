"""Tempo marks to one tempo map, and the stretches where time bends."""

import math
from bisect import bisect_right
from itertools import pairwise

from ...options import TEMPO_RANGE
from ..model import Marking
from ..tempo_map import TempoMap
from .grid import Grid
from .tempo_marks import TempoMark, gather_marks
from .tempo_words import Kind, Meaning
from .written import Direction, exact

DEFAULT_TEMPO = 100.0
_RAMP_STEPS = 8
_MOST_BEND = 1.6  # however many rit. or accel. follow one another
_REACH_OF_A_TEMPO = 2  # an effect lasts up to this many times its usual bars if a mark ends it


def read_tempo(
    directions: list[Direction], grid: Grid, warnings: list[str]
) -> tuple[TempoMap, list[Marking]]:
    marks = gather_marks(directions, grid, warnings)
    curve = _Curve(_opening_tempo(marks, grid, warnings), grid)
    passing: dict[Kind, list[tuple[float, float, None]]] = {}
    settings = [mark.beat for mark in marks if mark.sets_tempo and (mark.worded or mark.printed)]
    for mark, following in zip(marks, [*marks[1:], None], strict=False):
        curve.follow(mark)
        for kind in ("ritardando", "accelerando", "free", "strict"):
            if meaning := mark.says.get(kind):
                end = _end_of(mark, meaning, settings, grid)
                _extend(passing.setdefault(kind, []), mark.beat, end)
                if meaning is mark.bend and not mark.is_played_bend:
                    curve.bend(mark.beat, end, meaning.amount)
        curve.run_until(following.beat if following else grid.starts[-1], following)
    markings = [
        Marking(kind, beat, end)
        for kind in ("ritardando", "accelerando", "free", "strict")
        for beat, end, _ in grid.as_played(passing.get(kind, []))
    ]
    return curve.played(), markings


class _Curve:
    """The tempo along the page, so that a repeat takes up the tempo of the bar it goes to."""

    def __init__(self, opening: float, grid: Grid) -> None:
        self._grid = grid
        self._opening = self._steady = opening
        self._tempos = {0.0: opening}
        self._now = opening
        self._named: dict[float, float] = {}  # what each tempo word has meant in this song
        self._ramp: list[tuple[float, float]] = []
        self._bending_until = -1.0
        self._has_figures = False

    def follow(self, mark: TempoMark) -> None:
        if not mark.sets_tempo:
            return
        tempo = mark.figure or self._tempo_in_words(mark)
        if named := mark.says.get("named"):
            self._named.setdefault(named.amount, tempo)
        # Editors play a rit. through hidden figures, and "a tempo" must not come back to those.
        hidden_step = not (mark.worded or mark.printed) and mark.beat < self._bending_until
        if not hidden_step and not mark.is_played_bend:
            self._steady = tempo
        self._has_figures |= bool(mark.figure)
        self._ramp = []
        self._set(mark.beat, tempo)

    def bend(self, beat: float, end: float, ratio: float) -> None:
        start = self._now
        goal = self._near_steady(start * ratio)
        steps = min(_RAMP_STEPS, max(2, math.ceil(end - beat)))
        self._ramp = [
            (exact(beat + (end - beat) * step / steps), start + (goal - start) * step / (steps - 1))
            for step in range(1, steps)
        ]
        self._ramp.append((end, self._steady))
        self._bending_until = end

    def run_until(self, beat: float, following: TempoMark | None) -> None:
        played_by_file = following and following.sounded and not following.worded
        if played_by_file and beat < self._bending_until:
            self._ramp = []
        while self._ramp and self._ramp[0][0] <= beat:
            step = self._ramp.pop(0)
            if step[0] < beat or not (following and following.bend):
                self._set(*step)

    def played(self) -> TempoMap:
        points = [*sorted(self._tempos.items()), (math.inf, 0.0)]
        spans = [(beat, end, tempo) for (beat, tempo), (end, _) in pairwise(points)]
        beats: list[float] = []
        tempos: list[float] = []
        for beat, _, tempo in self._grid.as_played(spans):
            if not tempos or tempo != tempos[-1]:
                beats.append(beat)
                tempos.append(tempo)
        return TempoMap(tuple(beats), tuple(tempos))

    def _set(self, beat: float, tempo: float) -> None:
        self._now = self._tempos[beat] = round(min(max(tempo, TEMPO_RANGE[0]), TEMPO_RANGE[1]), 2)

    def _near_steady(self, tempo: float) -> float:
        return min(max(tempo, self._steady / _MOST_BEND), self._steady * _MOST_BEND)

    def _tempo_in_words(self, mark: TempoMark) -> float:
        tempo = self._opening if "first" in mark.says else self._steady
        if named := mark.says.get("named"):
            guess = _in_metre(named, mark.beat, self._grid)
            # Where tempos come with figures, a word without one is a smaller change.
            guess = self._near_steady(guess) if self._has_figures else guess
            tempo = self._named.get(named.amount, guess)
        if (scale := mark.says.get("scale")) and mark.beat:
            tempo *= scale.amount
        return min(max(tempo, TEMPO_RANGE[0]), TEMPO_RANGE[1])


def _opening_tempo(marks: list[TempoMark], grid: Grid, warnings: list[str]) -> float:
    """The first mark also holds for an upbeat before it, and the first figure for all before it."""
    early = [mark for mark in marks if mark.beat <= grid.starts[min(2, len(grid.lengths))]]
    characters = [mark for mark in early if "character" in mark.says]
    if characters and not any(mark.figure or "named" in mark.says for mark in early):
        characters[0].says["named"] = characters[0].says["character"]
    for mark in marks:
        named = mark.says.get("named")
        if not mark.figure and not named:
            continue
        if mark in early or not (named or "scale" in mark.says or mark.bend):
            return mark.figure or _in_metre(mark.says["named"], mark.beat, grid)
        break
    warnings.append(
        f"No tempo is marked at the start, so it is {DEFAULT_TEMPO:g} quarter notes a minute; "
        "--tempo changes it."
    )
    return DEFAULT_TEMPO


def _in_metre(named: Meaning, beat: float, grid: Grid) -> float:
    """Halfway between counting quarter notes and counting the metre's own pulse."""
    return round(named.amount * math.sqrt(min(grid.pulse(grid.bar_at(beat)), 2)))


def _end_of(mark: TempoMark, meaning: Meaning, settings: list[float], grid: Grid) -> float:
    index = bisect_right(settings, mark.beat)
    ending = settings[index] if index < len(settings) else grid.starts[-1]
    if ending <= grid.bars_on(mark.beat, _REACH_OF_A_TEMPO * meaning.bars):
        return ending
    return min(ending, max(mark.dashed_until, grid.bars_on(mark.beat, meaning.bars)))


def _extend(spans: list[tuple[float, float, None]], beat: float, end: float) -> None:
    if spans and spans[-1][1] >= beat:
        beat, earlier_end, _ = spans.pop()
        end = max(end, earlier_end)
    spans.append((beat, end, None))
