"""Marks meant for an accompanist: fermatas, <sync>, unmeasured bars, and a singer's own words."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import pairwise
from typing import Literal

from msgspec.structs import replace

from ..model import BEAT_TOLERANCE, Marking, Note
from .grid import Grid
from .written import Direction, Rest, WrittenNote, WrittenPart, exact

_SYNC: dict[str, Literal["free", "strict"]] = {
    "none": "strict",
    "tempo": "strict",
    "event": "free",
    "always-event": "free",
}
_Span = tuple[float, float, None]


def fermatas(parts: list[WrittenPart], followed: int, grid: Grid) -> list[Marking]:
    """Parts hold together on notes of different lengths: the singer's counts, or else the last."""
    held = sorted(
        (span[0], span[1], index == followed and sung)
        for index, part in enumerate(parts)
        for span, sung in _held(part, grid)
    )
    spans: list[_Span] = []
    is_singers = False
    for beat, end, sung in held:
        if not spans or beat >= spans[-1][1]:
            spans.append((beat, end, None))
            is_singers = sung
        elif not is_singers:
            spans[-1] = beat, end if sung else min(end, spans[-1][1]), None
            is_singers = sung
    return [Marking("fermata", beat, end) for beat, end, _ in grid.as_played(spans)]


def synchronised(directions: list[Direction], grid: Grid) -> list[Marking]:
    """Each <sync> holds until the next."""
    said = {
        grid.beat(direction): _SYNC.get(sync.get("type", ""))
        for direction in directions
        for sync in direction.element.iter("sync")
    }
    points = [*sorted(said.items()), (grid.starts[-1], None)]
    spans = [(beat, end, kind) for (beat, kind), (end, _) in pairwise(points) if kind]
    return [Marking(kind, beat, end) for beat, end, kind in grid.as_played(spans)]


def cadenzas(parts: list[WrittenPart], followed: int, grid: Grid) -> list[Marking]:
    """Bars marked senza misura, and bars that the singer alone overfills by much."""
    spans: list[_Span] = []
    unmeasured = False
    for bar, measure in enumerate(parts[followed].measures):
        count, unit = grid.metres[bar]
        unmeasured = not count and (unmeasured or measure.metre is not None)
        overfull = count and measure.sounding_end >= 4 * count / unit + 1
        alone = any(part.measures[bar].sounding_end < measure.sounding_end for part in parts)
        if unmeasured or (overfull and alone):
            spans.append((grid.starts[bar], grid.starts[bar + 1], None))
    return [Marking("free", beat, end) for beat, end, _ in grid.as_played(spans)]


def notes_marked(word: str, notes: list[Note], directions: list[Direction], grid: Grid) -> set[int]:
    """The notes that a text such as "wait" stands over, or just before."""
    beats = sorted({grid.beat(d) for d in directions if d.words.strip("[]().! ") == word})
    spans = [(beat, beat + 2 * BEAT_TOLERANCE, None) for beat in beats]
    marked = {
        bisect_left(notes, beat - BEAT_TOLERANCE, key=lambda note: note.beat)
        for beat, _, _ in grid.as_played(spans)
    }
    return marked - {len(notes)}


def with_singers_marks(notes: list[Note], directions: list[Direction], grid: Grid) -> list[Note]:
    """Few editors can write <wait>, but all can write a word."""
    notes = list(notes)
    for index in notes_marked("wait", notes, directions, grid):
        notes[index] = replace(notes[index], wait=True)
    for index in notes_marked("breath", notes, directions, grid) - {0}:
        notes[index - 1] = replace(notes[index - 1], breath_after=True)
    return notes


def _held(part: WrittenPart, grid: Grid) -> Iterator[tuple[tuple[float, float], bool]]:
    """Each written span under a fermata, and whether a note sounds in it."""
    items: list[WrittenNote | Rest] = [rest for rest in part.rests if rest.fermata]
    items += [note for note in part.notes if "fermata" in note.marks and not note.cue]
    for item in items:
        beat = grid.beat(item)
        end = min(exact(beat + item.length), grid.starts[item.bar + 1])
        yield (beat, end), isinstance(item, WrittenNote)
