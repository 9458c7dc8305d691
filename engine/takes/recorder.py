"""From a Session's hops to takes on disk. `note` is for the audio thread, the rest for another."""

from collections import deque
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..errors import CollavoceError
from ..hearing.observation import HOP, HOP_SECONDS
from ..hearing.resample import Resampler
from ..options import Options
from ..score.model import Score
from ..snapshot import Event, Hop, TraceRow
from ..units import Samples
from .store import RATE, TakeEvent, TakeFacts, delete_take
from .writer import TakeWriter

SHORTEST_HOPS = 100  # less than a second is a slip of the finger
EARLY_HOPS = 600  # kept in case singing starts the song, which takes a few notes
BREATH_HOPS = 50  # before the first of those notes
MOST_WAITING_BLOCKS = 20_000  # minutes, if the disk hangs; memory must not grow for ever


class _Block(NamedTuple):
    hops: list[Hop]
    played: Samples
    options: Options


class _Moment(NamedTuple):
    row: TraceRow
    voice: Samples
    piano: Samples


class Recorder:
    def __init__(
        self,
        score: Score,
        score_path: Path,
        rate: int,
        on_saved: Callable[[Path, bool], None],
        on_fault: Callable[[str], None],
    ) -> None:
        self.enabled = True
        self.refused = False  # by the disk, until the next run
        self.latency_seconds = 0.0
        self._score, self._score_path = score, score_path
        self._on_saved, self._on_fault = on_saved, on_fault
        self._blocks: deque[_Block] = deque(maxlen=MOST_WAITING_BLOCKS)
        self._resampler = Resampler(rate, RATE)
        self._piano = np.zeros(RATE, np.float32)  # a second already heard, then what is to come
        self._early: deque[_Moment] = deque(maxlen=EARLY_HOPS)
        self._writer: TakeWriter | None = None
        self._moments: list[_Moment] = []
        self._events: list[TakeEvent] = []
        self._hops = self._transpose = 0

    def note(self, hops: list[Hop], played: Samples, options: Options) -> None:
        self._blocks.append(_Block(hops, played, options))

    def write(self) -> None:
        """Put on disk all that has been noted."""
        blocks = [self._blocks.popleft() for _ in range(len(self._blocks))]
        if not blocks:
            return
        played = self._resampler.process(np.concatenate([block.played[:, 0] for block in blocks]))
        piano = np.concatenate([self._piano, played])
        start, delay = RATE, min(round(self.latency_seconds * RATE), RATE)
        for block in blocks:
            for hop in block.hops:
                heard = piano[start - delay : start - delay + HOP]
                self._take(hop, _Moment(hop.row, hop.voice, heard), block.options)
                start += HOP
        self._piano = piano[start - RATE :]
        self._flush()

    def close(self) -> None:
        self.write()
        self._end(finished=False)

    def _take(self, hop: Hop, moment: _Moment, options: Options) -> None:
        event = hop.event
        if event and event.kind == "start":
            self.refused = False
        if not self.enabled:
            self._early.clear()
            self._end(finished=False)
        elif self._writer:
            self._add(moment, event, options.transpose)
        elif hop.running and not self.refused:
            self._begin(moment, event.beat if event else hop.row.beat or 0.0, options)
        elif hop.running:
            self._early.clear()
        else:
            self._early.append(moment)

    def _begin(self, moment: _Moment, beat: float, options: Options) -> None:
        started = datetime.now().astimezone()
        facts = TakeFacts(
            song=self._score.title, score_path=self._score_path, started=started, options=options
        )
        try:
            self._writer = TakeWriter(facts, self._score)
        except CollavoceError as error:
            self._refuse("This run is not being recorded.", error)
            return
        self._moments = [*self._already_sung(), moment]
        self._events = [TakeEvent(0.0, "start", beat, options.transpose)]
        self._hops, self._transpose = 0, options.transpose

    def _already_sung(self) -> list[_Moment]:
        early = list(self._early)
        self._early.clear()
        first = len(early)
        while first and early[first - 1].row.beat is not None:
            first -= 1
        return early[max(0, first - BREATH_HOPS) :] if first < len(early) else []

    def _add(self, moment: _Moment, event: Event | None, transpose: int) -> None:
        seconds = (self._hops + len(self._moments)) * HOP_SECONDS
        self._moments.append(moment)
        if transpose != self._transpose:
            self._transpose = transpose
            self._events.append(TakeEvent(seconds, "transpose", moment.row.beat or 0.0, transpose))
        if event:
            self._events.append(TakeEvent(seconds, event.kind, event.beat, transpose))
            if event.kind in ("stop", "finish"):
                self._end(finished=event.kind == "finish")

    def _flush(self) -> None:
        moments, events = self._moments, self._events
        self._moments, self._events = [], []
        if not (self._writer and moments):
            return
        rows = [
            moment.row._replace(seconds=hops * HOP_SECONDS)
            for hops, moment in enumerate(moments, self._hops + 1)
        ]
        voice = np.concatenate([moment.voice for moment in moments])
        piano = np.concatenate([moment.piano for moment in moments])
        try:
            self._writer.write(voice, piano, rows, events)
            self._hops += len(moments)
        except CollavoceError as error:
            self._refuse("Recording has stopped, and the take so far is kept.", error)
            self._end(finished=False)

    def _end(self, *, finished: bool) -> None:
        self._flush()
        writer, self._writer = self._writer, None
        if writer is None:
            return
        writer.close()
        if self._hops >= SHORTEST_HOPS:
            self._on_saved(writer.folder, finished)
        else:
            with suppress(CollavoceError):
                delete_take(writer.folder)

    def _refuse(self, outcome: str, error: CollavoceError) -> None:
        self.refused = True
        self._on_fault(f"{outcome} {error}")
