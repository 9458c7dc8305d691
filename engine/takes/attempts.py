"""A take's passes cut into attempts at each phrase, and the tempo that they were sung at."""

from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from ..score.model import Score
from .hindsight import Pass, Sung
from .timing import marked_seconds, phrases_of

LONGEST_COUNTED_REST_SECONDS = 1.2  # as marked; through a longer one the piano sets the time
LONGEST_BREATH_SECONDS = 1.5  # more silence than that, beyond the written rest, is a stop


class Span(NamedTuple):
    """From the start of one note to the start of the next."""

    note: int
    beats: float
    seconds: float
    marked_seconds: float
    extra_silence: float  # seconds, beyond the written rest


class Attempt(NamedTuple):
    phrase: int
    notes: tuple[Sung, ...]
    due: range  # the notes that should have been sung, between where it began and where it ended
    finished: bool
    sung_in: Pass
    followed_by: Pass | None  # set if the pass ended here and another came after it


def attempts_of(score: Score, passes: Sequence[Pass]) -> list[Attempt]:
    """In the order sung."""
    phrases = list(phrases_of(score).values())
    phrase_of = [number for number, notes in enumerate(phrases) for _ in notes]
    attempts = []
    for one, following in zip(passes, [*passes[1:], None], strict=False):
        first, last = one.notes[0].note, one.notes[-1].note
        for phrase, group in groupby(one.notes, lambda sung: phrase_of[sung.note]):
            whole = phrases[phrase]
            due = range(max(first, whole.start), min(last + 1, whole.stop))
            after = following if last in whole else None
            attempts.append(Attempt(phrase, tuple(group), due, due.stop == whole.stop, one, after))
    return attempts


def spans_of(score: Score, attempt: Attempt) -> list[Span]:
    """Those whose length the singer chose: not across a missed note, an interlude or a stop."""
    spans = []
    for sung, following in pairwise(attempt.sung_in.notes):
        if sung.note not in attempt.due or following.note != sung.note + 1:
            continue
        note, next_note = score.notes[sung.note], score.notes[following.note]
        rest = marked_seconds(score, note.end, next_note.beat)
        silence = following.seconds - sung.end - rest
        if rest <= LONGEST_COUNTED_REST_SECONDS and silence <= LONGEST_BREATH_SECONDS:
            beats, seconds = next_note.beat - note.beat, following.seconds - sung.seconds
            marked = marked_seconds(score, note.beat, next_note.beat)
            spans.append(Span(sung.note, beats, seconds, marked, silence))
    return spans


def tempo_of(spans: Sequence[Span]) -> float | None:
    seconds = sum(span.seconds for span in spans)
    return round(60 * sum(span.beats for span in spans) / seconds, 1) if seconds else None
