"""The room's noise floor, so that nobody has to set a threshold."""

from collections import deque

from ..units import SILENCE_DB

HOPS_A_SPAN = 20
SPANS_REMEMBERED = 75  # 15 s: nobody sings that long without a breath
STEADY_NOISE_SPANS = 5
STEADY_NOISE_RANGE_DB = 8.0
TONE_ABOVE_FLOOR_DB = 18.0  # a clear pitch is at least this far over the noise
DIGITAL_SILENCE_DB = -100.0  # a muted microphone says nothing about the room


class NoiseFloor:
    """The quietest recent moment. A second of steady noise, such as a fan, raises it at once."""

    def __init__(self) -> None:
        self._quietest: deque[float] = deque(maxlen=SPANS_REMEMBERED)
        self._span: list[float] = []
        self._noise: deque[float] = deque(maxlen=STEADY_NOISE_SPANS * HOPS_A_SPAN)
        self._db: float | None = None

    def update(self, level_db: float, *, tonal: bool) -> float:
        if level_db > DIGITAL_SILENCE_DB:
            if tonal:
                level_db -= TONE_ABOVE_FLOOR_DB
                self._noise.clear()
            else:
                self._noise.append(level_db)
            if self._db is None or level_db < self._db:
                self._db = level_db
            self._span.append(level_db)
            if len(self._span) == HOPS_A_SPAN:
                self._close_span()
        return SILENCE_DB if self._db is None else self._db

    def _close_span(self) -> None:
        noise = self._noise
        if len(noise) == noise.maxlen and max(noise) - min(noise) < STEADY_NOISE_RANGE_DB:
            self._quietest.clear()
        self._quietest.append(min(self._span))
        self._span.clear()
        self._db = min(self._quietest)
