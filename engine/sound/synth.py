"""Notes in, sound out, block by block.

A *channel* is an index into the `programs` that the Synth was built with. An *offset* counts frames
from the start of the next `render`, and may lie beyond its end. Events at one offset keep their
order. The same calls always give the same samples.
"""

import heapq
import itertools
from collections.abc import Callable, Sequence

import numpy as np

from ..hearing.resample import Resampler
from ..units import Samples
from .fluid import MOST_CHANNELS, PIANO, STEP, Fluid
from .limiter import Limiter
from .soundfont import find_soundfont
from .voicing import voice_piano

# Below these rates FluidSynth's step is too coarse to time a note. Above them it refuses.
_OWN_RATES, _USUAL_RATE = range(32_000, 96_001), 48_000


class Synth:
    """Building one reads the disk. Nothing else does."""

    def __init__(
        self, rate: int, programs: Sequence[int] = (PIANO,), soundfont: str | None = None
    ) -> None:
        self.soundfont = find_soundfont(soundfont)
        self.volume_db = 0.0
        programs = programs[:MOST_CHANNELS] or (PIANO,)
        self._channels = len(programs)
        self._rate = rate
        self._inner_rate = rate if rate in _OWN_RATES else _USUAL_RATE
        self._gain, skips = voice_piano(self.soundfont)
        self._fluid = Fluid(self.soundfont, self._inner_rate, programs, skips)
        self._limiter = Limiter(rate)
        self._resampler = Resampler(self._inner_rate, rate)
        self._spare = np.zeros(0, np.float32)
        self._rendered = 0
        self._inner_frame = 0
        self._order = itertools.count()
        self._events: list[tuple[int, int, Callable[..., None], tuple[int, ...]]] = []

    def note_on(self, channel: int, midi: int, velocity: int, offset: int = 0) -> None:
        self._schedule(offset, self._fluid.note_on, channel, midi, velocity)

    def note_off(self, channel: int, midi: int, offset: int = 0) -> None:
        self._schedule(offset, self._fluid.note_off, channel, midi)

    def pedal(self, channel: int, down: bool, offset: int = 0) -> None:
        self._schedule(offset, self._fluid.pedal, channel, down)

    def render(self, frames: int) -> Samples:
        """The next `frames` of sound, shape (frames, 2), always below full scale.

        Both sides are the same: two loudspeakers then make one echo, which can be removed.
        """
        self._rendered += frames
        mono = self._play_until(-(-self._rendered * self._inner_rate // self._rate))
        if self._inner_rate != self._rate:
            mono = np.concatenate([self._spare, self._resampler.process(mono)])
            mono, self._spare = mono[:frames], mono[frames:]
        mono = self._limiter.process(mono * self._gain, self.volume_db)
        return mono.repeat(2).reshape(frames, 2)

    def _schedule(self, offset: int, act: Callable[..., None], channel: int, *rest: int) -> None:
        frame = (self._rendered + offset) * self._inner_rate // self._rate
        arguments = (channel % self._channels, *rest)
        heapq.heappush(self._events, (frame, next(self._order), act, arguments))

    def _play_until(self, end: int) -> Samples:
        parts = []
        while self._events and (due := self._events[0][0] // STEP * STEP) < end:
            if due > self._inner_frame:
                parts.append(self._fluid.pull(due - self._inner_frame))
                self._inner_frame = due
            _, _, act, arguments = heapq.heappop(self._events)
            act(*arguments)
        rest = self._fluid.pull(end - self._inner_frame)
        self._inner_frame = end
        return np.concatenate([*parts, rest]) if parts else rest
