"""Stored takes of the simulated singer."""

from datetime import UTC, datetime, timedelta
from itertools import count
from pathlib import Path

import numpy as np

from collavoce.engine.evaluation.singer import sing
from collavoce.engine.options import Options
from collavoce.engine.takes.store import RATE, TakeEvent, TakeFacts, open_take
from collavoce.engine.takes.writer import TakeWriter
from support.tunes import tune

_minutes = count()


def stored(score, voice, events=None, piano=None, **options):
    """Each is a minute newer than the last."""
    started = datetime(2025, 3, 1, 10, tzinfo=UTC) + timedelta(minutes=next(_minutes))
    facts = TakeFacts(
        song=score.title, score_path=Path("/song.xml"), started=started, options=Options(**options)
    )
    writer = TakeWriter(facts, score)
    events = events or [TakeEvent(0.0, "start", 0.0, facts.options.transpose)]
    writer.write(voice, np.zeros_like(voice) if piano is None else piano, [], events)
    writer.close()
    return open_take(writer.folder)


def sung_take(score, *singers, between="restart", **options):
    """One singer's performance after another, with a key pressed or a loop going round between."""
    performances = [sing(score, singer) for singer in singers]
    events, seconds = [], 0.0
    for performance in performances:
        kind = between if events else "start"
        events.append(TakeEvent(seconds, kind, performance.beats[0], options.get("transpose", 0)))
        seconds += len(performance.audio) / RATE
    return stored(score, np.concatenate([p.audio for p in performances]), events, **options)


def three_phrases(second="67 69 67 65 64 62:2 r", **fields):
    """Twelve seconds of tune. Its phrases are notes 0 to 5, 6 to 11 and 12 to 17."""
    words = "The day is done and gone the birds are all at rest so sleep un- til the dawn"
    music = f"60 62 64 65 67 64:2 r | {second} | 72 71 69 66 62 60:3"
    return tune(music, tempo=120, words=words, **fields)
