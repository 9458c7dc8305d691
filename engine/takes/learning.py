"""Learning a singer's timing from a take. timing.py keeps it and applies it."""

import math
from collections.abc import Iterator, Sequence
from statistics import median

from ..score.model import Score
from .attempts import Attempt, Span, attempts_of, spans_of
from .hindsight import Pass, passes_of
from .store import StoredTake
from .timing import (
    LEAST_STRETCH,
    MOST_STRETCH,
    Run,
    Timing,
    habit,
    load_timing,
    log_stretches,
    phrases_of,
    runs_of,
    save_timing,
)

RUNS_KEPT = 5  # of each phrase, so that a new reading replaces an old one
PHRASES_KEPT = 2000  # of each song, its other parts, verses and editions included
LEAST_SUNG_SHARE = 0.75  # of a phrase's notes, each near its pitch
NEAR_CENTS = 150
BREATH_SECONDS = 0.3  # of silence, and of time added for it


def learn(take: StoredTake) -> None:
    """Learning the same take twice changes nothing."""
    score = take.score()
    passes = passes_of(take, score)
    timing = load_timing(score)
    phrases = list(phrases_of(score).items())
    lessons = {phrases[one.phrase]: spans_of(score, one) for one in _instructive(score, passes)}
    earlier = {
        fingerprint: [run for run in runs_of(timing, fingerprint, notes) if run.take != take.name]
        for fingerprint, notes in lessons
    }
    # Against what was already expected, so that drilling a slow phrase does not make it ordinary.
    surprises = [
        math.log(span.seconds / span.marked_seconds)
        - habit(log_stretches(earlier[fingerprint], span.note - notes.start))
        for (fingerprint, notes), spans in lessons.items()
        for span in spans
    ]
    if not surprises:
        return
    slowness = math.exp(median(surprises))
    learnt = {
        fingerprint: (*earlier[fingerprint], _run(take.name, notes, spans, slowness))[-RUNS_KEPT:]
        for (fingerprint, notes), spans in lessons.items()
    }
    untouched = [item for item in timing.phrases.items() if item[0] not in learnt]
    save_timing(score, Timing(score.title, dict([*untouched, *learnt.items()][-PHRASES_KEPT:])))


def _instructive(score: Score, passes: Sequence[Pass]) -> Iterator[Attempt]:
    """Attempts at a whole phrase that went well enough, and that the singer let stand."""
    attempts = attempts_of(score, passes)
    phrases = list(phrases_of(score).values())
    endings = {id(attempt.sung_in): attempt for attempt in attempts}
    for attempt in attempts:
        whole = phrases[attempt.phrase]
        middle = median(sung.cents for sung in attempt.sung_in.notes)
        near = sum(abs(sung.cents - middle) < NEAR_CENTS for sung in attempt.notes)
        sung_well = attempt.due == whole and near >= LEAST_SUNG_SHARE * len(whole)
        if sung_well and whole.stop <= _standing_until(endings[id(attempt.sung_in)]):
            yield attempt


def _standing_until(ending: Attempt) -> float:
    """The first note of a pass that was given up or gone back over, judged by how it ended."""
    following = ending.followed_by
    if following is None:
        return math.inf if ending.finished else 0
    resumed_at = following.notes[0].note
    let_stand = following.looped or (ending.finished and resumed_at not in ending.due)
    return math.inf if let_stand else resumed_at


def _run(take: str, notes: range, spans: Sequence[Span], slowness: float) -> Run:
    stretches: list[float | None] = [None] * len(notes)
    breaths = []
    for span in spans:
        in_tempo = span.marked_seconds * slowness
        stretch = min(max(span.seconds / in_tempo, LEAST_STRETCH), MOST_STRETCH)
        stretches[span.note - notes.start] = round(stretch, 3)
        if min(span.extra_silence, span.seconds - in_tempo) > BREATH_SECONDS:
            breaths.append(span.note - notes.start)
    return Run(take, tuple(stretches), tuple(breaths))
