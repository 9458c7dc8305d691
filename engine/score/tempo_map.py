"""Beats to seconds and back, at the tempo the score asks for."""

from bisect import bisect_right
from functools import cached_property
from itertools import accumulate, pairwise

from msgspec import Struct


class TempoMap(Struct, frozen=True, dict=True):
    """`tempos[i]` holds from `beats[i]` on. The first beat is 0; its tempo extends before it."""

    beats: tuple[float, ...]
    tempos: tuple[float, ...]

    @cached_property
    def _seconds(self) -> list[float]:
        spans = zip(pairwise(self.beats), self.tempos, strict=False)
        return [0.0, *accumulate(60 * (end - start) / tempo for (start, end), tempo in spans)]

    def tempo_at(self, beat: float) -> float:
        return self.tempos[max(0, bisect_right(self.beats, beat) - 1)]

    def seconds_at(self, beat: float) -> float:
        span = max(0, bisect_right(self.beats, beat) - 1)
        return self._seconds[span] + 60 * (beat - self.beats[span]) / self.tempos[span]

    def beat_at(self, seconds: float) -> float:
        span = max(0, bisect_right(self._seconds, seconds) - 1)
        return self.beats[span] + (seconds - self._seconds[span]) * self.tempos[span] / 60
