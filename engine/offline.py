"""A recording through a Session, as fast as it will go and in constant memory."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from .accompanist.strokes import programs_of
from .controls import Start
from .followers.protocol import Follower
from .hearing.observation import HOP_SECONDS
from .options import DEFAULT_LATENCY_MS, Options
from .score.model import Score
from .session import Session
from .snapshot import TraceRow
from .sound.recording import Recording
from .sound.synth import Synth
from .units import Samples

BLOCK_SECONDS = 0.25
HOP_MS = round(1000 * HOP_SECONDS)


class Stretch(NamedTuple):
    voice: Samples
    accompaniment: Samples  # stereo, as the singer would have heard it
    rows: list[TraceRow]


def accompany(
    score: Score,
    options: Options,
    recording: Recording,
    *,
    sound: bool,
    follower: Follower | None = None,
) -> Iterator[Stretch]:
    """Whatever may be refused is refused here, before the first stretch is asked for."""
    latency_ms = DEFAULT_LATENCY_MS if options.latency_ms is None else options.latency_ms
    # In whole hops, so that the accompaniment really does move evenly between two rows.
    options = replace(options, latency_ms=HOP_MS * math.ceil(latency_ms / HOP_MS))
    rate = recording.rate
    synth = Synth(rate, programs_of(score), options.soundfont) if sound else None
    rows: list[TraceRow] = []
    session = Session(
        score,
        options,
        rate,
        synth=synth,
        follower=follower,
        on_hop=lambda hop: rows.append(hop.row),
        stop_at_end=False,
    )
    session.handle(Start(lead_in=False))

    def stretches() -> Iterator[Stretch]:
        on_its_way = np.zeros((round(session.latency_seconds * rate), 2), np.float32)
        for voice in recording.blocks(round(BLOCK_SECONDS * rate)):
            heard = np.concatenate((on_its_way, session.process(voice)))
            on_its_way = heard[len(voice) :]
            yield Stretch(voice, heard[: len(voice)], rows.copy())
            rows.clear()

    return stretches()


def trace_recording(
    score: Score, options: Options, audio: str | Path, follower: Follower | None = None
) -> Iterator[TraceRow]:
    with Recording(audio) as recording:
        for stretch in accompany(score, options, recording, sound=False, follower=follower):
            yield from stretch.rows
