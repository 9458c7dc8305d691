"""A part's notes and pedal in played order, with the marks that say how to play them."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from typing import Literal

from msgspec.structs import replace

from .. import limits
from ..model import BEAT_TOLERANCE, Pedal, PlayedNote
from .dynamics import Dynamics
from .grid import Grid
from .written import Direction, WrittenNote, WrittenPart, exact

_ACCENTS = frozenset({"accent", "strong-accent"})
_SHORT = frozenset({"staccato", "staccatissimo", "spiccato"})
_HELD = frozenset({"tenuto", "detached-legato"})
_LONGEST_TIE_GAP = 4.0  # beats: a broken chord's notes are tied over to the chord that follows


def played_notes(part: WrittenPart, index: int, grid: Grid, dynamics: Dynamics) -> list[PlayedNote]:
    by_bar: dict[int, list[tuple[WrittenNote, PlayedNote]]] = defaultdict(list)
    audible = [note for note in part.notes if not note.cue and not note.silent]
    for written in sorted(_chords_written_out(audible), key=lambda note: (note.bar, note.offset)):
        by_bar[written.bar].append((written, _played(written, index, grid, dynamics)))
    limits.UNFOLDED_NOTES.check(sum(len(by_bar[bar]) for bar in grid.order))
    notes: list[PlayedNote] = []
    latest: dict[int, int] = {}  # from a pitch to its newest note
    open_ties: dict[int, int] = {}
    for place, bar in enumerate(grid.order):
        for written, note in by_bar[bar]:
            beat = exact(grid.played_starts[place] + written.offset)
            joins = open_ties.get(note.midi)
            if joins is not None and _continues(notes[joins], beat, written):
                del open_ties[note.midi]
            elif (joins := latest.get(note.midi)) is None or notes[joins].beat != beat:
                joins = latest[note.midi] = len(notes)
                notes.append(replace(note, beat=beat))
            length = exact(beat + note.length - notes[joins].beat)
            if length > notes[joins].length:  # a tie, or the longer of two voices in unison
                notes[joins] = replace(notes[joins], length=length)
            if written.tied_on:
                open_ties[note.midi] = joins
    return notes


def pedals(part: WrittenPart, index: int, grid: Grid) -> list[Pedal]:
    spans: list[tuple[float, float, None]] = []
    down: float | None = None
    moves = sorted((grid.beat(d), press) for d in part.directions for press in _pedal_moves(d))
    for beat, press in moves:
        if down is not None and beat > down:
            # Engravers leave out the release when it is obvious, so none is held for long.
            spans.append((down, min(beat, grid.bars_on(down, 2)) if press else beat, None))
        down = beat if press else None
    if down is not None:
        spans.append((down, grid.bars_on(down, 2), None))
    return [Pedal(beat, end, index) for beat, end, _ in grid.as_played(spans)]


def _pedal_moves(direction: Direction) -> list[bool]:
    kinds = [pedal.get("type") for pedal in direction.element.iterfind("direction-type/pedal")]
    if not kinds:
        said = [sound.get("damper-pedal") for sound in direction.element.iter("sound")]
        kinds = ["stop" if value in ("no", "0") else "start" for value in said if value]
    moves = {"start": [True], "change": [False, True], "stop": [False]}
    return [press for kind in kinds for press in moves.get(kind or "", [])]


def _continues(earlier: PlayedNote, beat: float, written: WrittenNote) -> bool:
    gap = beat - earlier.end
    if abs(gap) < BEAT_TOLERANCE:
        return True
    return written.tied_from and earlier.beat < beat and gap <= _LONGEST_TIE_GAP


def _played(note: WrittenNote, index: int, grid: Grid, dynamics: Dynamics) -> PlayedNote:
    beat = grid.beat(note)
    return PlayedNote(
        beat=beat,
        length=note.length,
        midi=note.midi,
        part=index,
        velocity=dynamics.velocity_at(beat),
        accent=beat in dynamics.accents or not _ACCENTS.isdisjoint(note.marks),
        touch=_touch(note),
        rolled="arpeggiate" in note.marks,
        graces=note.graces,
        trill_midi=note.trill_midi,
        tremolo_beats=note.tremolo_beats,
    )


def _touch(note: WrittenNote) -> Literal["plain", "slurred", "tenuto", "staccato"]:
    if not _SHORT.isdisjoint(note.marks):
        # Dots under a slur or a line ask only for a slight parting.
        return "plain" if note.slurred or "slur" in note.marks or _HELD & note.marks else "staccato"
    if note.slurred:
        return "slurred"
    return "tenuto" if _HELD & note.marks else "plain"


def _chords_written_out(notes: list[WrittenNote]) -> Iterator[WrittenNote]:
    """A mark on one note of a chord holds for all, and two chords in tremolo take turns."""
    first: list[WrittenNote] = []
    count = 0
    for _, group in groupby(notes, key=lambda note: (note.bar, note.offset, note.voice)):
        chord = _sharing_marks(list(group))
        if first and chord[0].alternates == "stop" and chord[0].bar == first[0].bar:
            for note in _in_turns(first, chord):
                limits.UNFOLDED_NOTES.check(count := count + 1)
                yield note
            first = []
            continue
        yield from first
        first = chord if chord[0].alternates == "start" else []
        yield from [] if first else chord
    yield from first


def _sharing_marks(chord: list[WrittenNote]) -> list[WrittenNote]:
    if len(chord) == 1:
        return chord
    marks = frozenset[str]().union(*(note.marks for note in chord))
    shaken = next((note for note in chord if note.tremolo_beats), chord[0])
    return [
        replace(
            note,
            marks=marks,
            slurred=chord[-1].slurred,
            tremolo_beats=shaken.tremolo_beats,
            alternates=shaken.alternates,
        )
        for note in chord
    ]


def _in_turns(first: list[WrittenNote], second: list[WrittenNote]) -> Iterator[WrittenNote]:
    start, span = first[0].offset, max(second[0].end - first[0].offset, first[0].length)
    turns = 2 * max(1, math.floor(span / (first[0].tremolo_beats or span) / 2 + BEAT_TOLERANCE))
    for turn in range(turns):
        for note in second if turn % 2 else first:
            yield replace(
                note,
                offset=exact(start + turn * span / turns),
                length=exact(span / turns),
                marks=note.marks if turn == 0 else frozenset(),
                graces=note.graces if turn == 0 else (),
                tied_on=False,
                tremolo_beats=None,
            )
