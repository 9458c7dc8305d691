"""A plain piano part from chord symbols: the bass on the strong beats, the chord on every pulse."""

import math
from itertools import pairwise

from msgspec.structs import replace

from .. import limits
from ..model import BEAT_TOLERANCE, PlayedNote
from . import notation
from .dynamics import Dynamics
from .grid import Grid
from .written import Harmony, exact

_LOWEST_BASS = 36  # C2
_LOWEST_CHORD = 53  # F3: close chords from here lie under most tunes, and move by small steps
_MOST_CHORD_NOTES = 4
_SOFTER_CHORD, _SOFTER_OFF_BEAT = 10, 6  # MIDI velocity


def accompany(
    harmonies: list[Harmony], part: int, grid: Grid, dynamics: Dynamics, warnings: list[str]
) -> list[PlayedNote]:
    changes = [*sorted(_chords(harmonies, grid, warnings).items()), (grid.starts[-1], ())]
    strokes = [
        (beat, end, (chord, with_bass, dynamics.velocity_at(beat)))
        for (start, chord), (stop, _) in pairwise(changes)
        if chord
        for beat, end, with_bass in _strokes(start, stop, grid)
    ]
    notes: list[PlayedNote] = []
    bass = None
    for beat, end, (chord, with_bass, velocity) in grid.as_played(strokes):
        if with_bass or bass is None:
            bass = len(notes)
            notes.append(PlayedNote(beat, 0, _above(_LOWEST_BASS, chord[0]), part, velocity))
        notes[bass] = replace(notes[bass], length=exact(end - notes[bass].beat))
        limits.UNFOLDED_NOTES.check(len(notes))
        velocity = max(1, velocity - _SOFTER_CHORD - _SOFTER_OFF_BEAT * (not with_bass))
        notes += [
            PlayedNote(beat, exact(end - beat), _above(_LOWEST_CHORD, tone), part, velocity)
            for tone in _voicing(chord)
        ]
    return notes


def _chords(
    harmonies: list[Harmony], grid: Grid, warnings: list[str]
) -> dict[float, tuple[int, ...]]:
    chords: dict[float, tuple[int, ...]] = {}
    for harmony in harmonies:
        chord = notation.chord_of(harmony.element)
        if chord is None:
            warnings.append(f"A chord symbol in bar {grid.numbers[harmony.bar]} cannot be read.")
        sounding = tuple((tone + harmony.semitones) % 12 for tone in chord or ())
        chords.setdefault(grid.beat(harmony), sounding)
    return chords


def _strokes(start: float, stop: float, grid: Grid) -> list[tuple[float, float, bool]]:
    """Where the chord is struck from `start` to `stop`, and whether the bass is struck too."""
    beats = {start: True}
    last_bar = len(grid.lengths) - 1
    for bar in range(grid.bar_at(start), grid.bar_at(stop - BEAT_TOLERANCE) + 1):
        pulse = max(grid.pulse(bar), 0.5)
        pulses = math.ceil(grid.lengths[bar] / pulse - BEAT_TOLERANCE)
        struck = 1 if bar == last_bar and bar else pulses  # the last chord is held
        first, after = (math.ceil((beat - grid.starts[bar]) / pulse) for beat in (start, stop))
        for count in range(max(0, first), min(struck, after)):
            if start < (beat := exact(grid.starts[bar] + count * pulse)) < stop:
                beats[beat] = count == 0 or (pulses == 4 and count == 2)
    return [(beat, end, beats[beat]) for beat, end in pairwise([*beats, stop])]


def _voicing(chord: tuple[int, ...]) -> tuple[int, ...]:
    """A rich chord leaves its lowest note to the bass."""
    return chord if len(chord) <= _MOST_CHORD_NOTES else chord[1 : _MOST_CHORD_NOTES + 1]


def _above(lowest: int, pitch_class: int) -> int:
    return lowest + (pitch_class - lowest) % 12
