"""Sound that does not come from the microphone: a recording, the demo's singer, a take."""

from collections import deque
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from ..hearing.resample import Resampler
from ..score.model import Score
from ..snapshot import Hop, Snapshot
from ..sound.recording import Recording
from ..takes.store import RATE, StoredTake
from ..units import Samples

AHEAD_SECONDS = 3.0  # read before it is needed, so that a slow disk is not heard
PIECES_A_SECOND = 20


class Feed:
    """A file on its way to the audio thread, which only ever takes what is already in memory."""

    def __init__(self, pieces: Iterator[Samples], rate_in: int, rate: int) -> None:
        self._pieces: Iterator[Samples] | None = pieces
        self._resampler = Resampler(rate_in, rate)
        self._rate = rate
        self._ready: deque[Samples] = deque()
        self._rest = np.zeros(0, np.float32)
        self._frames_read = self._frames_taken = 0
        self.read_ahead()

    @property
    def seconds(self) -> float:
        return self._frames_taken / self._rate

    @property
    def ended(self) -> bool:
        return self._pieces is None and self._frames_taken == self._frames_read

    def read_ahead(self) -> None:
        while self._pieces and self._frames_read / self._rate < self.seconds + AHEAD_SECONDS:
            pieces, self._pieces = self._pieces, None  # a damaged file ends here
            if (piece := next(pieces, None)) is not None:
                self._ready.append(ready := self._resampler.process(piece))
                self._frames_read += len(ready)
                self._pieces = pieces

    def take(self, frames: int) -> Samples:
        while len(self._rest) < frames and self._ready:
            self._rest = np.concatenate([self._rest, self._ready.popleft()])
        block, self._rest = self._rest[:frames], self._rest[frames:]
        self._frames_taken += len(block)
        return block if len(block) == frames else np.pad(block, (0, frames - len(block)))


class RecordedVoice:
    """In place of the microphone. It begins when something first listens, and then never waits."""

    audible = False

    def __init__(self, path: Path, rate: int) -> None:
        recording = Recording(path)
        self.feed = Feed(_pieces(recording), recording.rate, rate)
        self.begun = False

    def sing(self, frames: int) -> Samples:
        return self.feed.take(frames) if self.begun else np.zeros(frames, np.float32)

    def listen(self, hop: Hop, snapshot: Snapshot) -> None:
        """A recording does not."""


class DemoVoice:
    """The simulated singer, who starts, stops and goes back when the piano does."""

    audible = True

    def __init__(self, score: Score, rate: int, tempo: float | None) -> None:
        from ..evaluation.singer import LiveSinger, Singer

        self._singer = LiveSinger(score, rate, Singer(tempo=tempo))
        self._piano_beat: float | None = None

    def sing(self, frames: int) -> Samples:
        return self._singer.render(frames, self._piano_beat)

    def listen(self, hop: Hop, snapshot: Snapshot) -> None:
        self._singer.transpose = snapshot.transpose
        counting = snapshot.state == "lead-in"
        self._piano_beat = snapshot.beat if counting else hop.row.accompaniment_beat
        if hop.event and hop.running:
            self._singer.start(hop.event.beat)
            self._piano_beat = None
        elif hop.event:
            self._singer.stop()


class Playback:
    """A take with its piano."""

    def __init__(self, take: StoredTake, from_seconds: float, rate: int) -> None:
        skipped = round(min(max(from_seconds, 0.0), take.seconds) * PIECES_A_SECOND)
        self._from_seconds = skipped / PIECES_A_SECOND
        both = zip(_pieces(Recording(take.voice)), _pieces(Recording(take.piano)), strict=False)
        mixed = (a[: len(b)] + b[: len(a)] for a, b in islice(both, skipped, None))
        self.feed = Feed(mixed, RATE, rate)

    @property
    def seconds(self) -> float:
        return self._from_seconds + self.feed.seconds

    def process(self, microphone: Samples) -> Samples:
        return self.feed.take(len(microphone)).repeat(2).reshape(-1, 2)


def _pieces(recording: Recording) -> Iterator[Samples]:
    with recording:
        yield from recording.blocks(recording.rate // PIECES_A_SECOND)
