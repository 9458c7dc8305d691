"""A stored take as its passes: runs of notes that were sung onward without a break."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from ... import storage
from ...errors import CollavoceError
from ...hearing.observation import HOP, HOP_SECONDS, RATE
from ...score.model import BEAT_TOLERANCE, Score
from ...sound.recording import Recording
from ..store import StoredTake, TakeEvent
from .alignment import align
from .pitch import Sung
from .sound import Sound, listen

CACHE = "alignment.json"
MOST_LEFT_OUT = 3  # notes in a row; more is a skip to another place
FEWEST_NOTES = 3  # in a pass that the singer began of their own accord
SHORTEST_SECONDS = 0.2


class Pass(Struct, frozen=True):
    notes: tuple[Sung, ...]  # never empty, and in the score's order
    transpose: int  # at its start
    looped: bool = False  # a loop brought the singer here


class _Cache(Struct):
    seconds: float  # a take that was still being sung has grown since
    passes: list[Pass]


def passes_of(take: StoredTake, score: Score) -> list[Pass]:
    """In the order sung. They are kept in the take's folder, to be worked out only once."""
    path = take.folder / CACHE
    with suppress(CollavoceError):
        cache = storage.load(path, _Cache)
        if cache and cache.seconds == take.seconds and _fit(cache.passes, score):
            return cache.passes
    passes = list(_find_passes(take, score)) if take.seconds >= SHORTEST_SECONDS else []
    with suppress(CollavoceError):
        storage.save(path, _Cache(take.seconds, passes))
    return passes


def _fit(passes: list[Pass], score: Score) -> bool:
    def onward(notes: tuple[Sung, ...]) -> bool:
        ordered = all(a.note < b.note and a.seconds < b.seconds for a, b in pairwise(notes))
        return bool(notes) and ordered and notes[0].note >= 0 and notes[-1].note < len(score.notes)

    return all(onward(one.notes) for one in passes)


def _find_passes(take: StoredTake, score: Score) -> Iterator[Pass]:
    with Recording(take.voice) as recording:
        sound = listen(recording.blocks(RATE // HOP * HOP))
    events = take.events() or [TakeEvent(0.0, "start", 0.0, take.facts.options.transpose)]
    keys = np.zeros(len(sound.midi), np.int64)
    for event in events:
        keys[_hop(event) :] = event.transpose
    beginnings = [event for event in events if event.kind in ("start", "restart", "loop")]
    pace = (take.facts.options.tempo or score.tempo) / score.tempo
    edges = pairwise([*map(_hop, beginnings), len(keys)])
    for event, (first, after) in zip(beginnings, edges, strict=False):
        stretch = Sound((sound.midi - keys)[first:after], sound.onset_odds[first:after])
        if len(stretch.midi) * HOP_SECONDS < SHORTEST_SECONDS:
            continue
        first_note = score.note_at(event.beat - 2 * BEAT_TOLERANCE) + 1
        sung = [
            _later(note, first * HOP_SECONDS) for note in align(score, stretch, first_note, pace)
        ]
        for count, notes in enumerate(_runs(sung, first_note)):
            key = int(keys[round(notes[0].seconds / HOP_SECONDS)])
            yield Pass(tuple(notes), key, looped=event.kind == "loop" and not count)


def _runs(sung: list[Sung], first_note: int) -> list[list[Sung]]:
    """A note sung twice over is a stumble, not a new pass: the second go stands."""
    runs: list[list[Sung]] = []
    for note in sung:
        step = note.note - runs[-1][-1].note if runs else -1
        if step == 0:
            runs[-1][-1] = note
        elif 0 < step <= MOST_LEFT_OUT + 1:
            runs[-1].append(note)
        else:
            runs.append([note])
    return [run for run in runs if len(run) >= FEWEST_NOTES or run[0].note == first_note]


def _hop(event: TakeEvent) -> int:
    return round(event.seconds / HOP_SECONDS)


def _later(note: Sung, seconds: float) -> Sung:
    return replace(note, seconds=round(note.seconds + seconds, 2), end=round(note.end + seconds, 2))
