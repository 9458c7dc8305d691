"""Stored takes of the simulated singer."""

from datetime import UTC, datetime, timedelta
from itertools import count
from pathlib import Path

import numpy as np

from collavoce.engine.evaluation.singer import sing
from collavoce.engine.options import Options
from collavoce.engine.takes.store import RATE, TakeEvent, TakeFacts, open_take
from collavoce.engine.takes.writer import TakeWriter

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
