"""Two small instruments: the microphone's level, and the tempo's recent history."""

import math
from collections import deque

from .cells import Line, block

QUIETEST_DB, TOO_LOUD_DB = -60.0, -3.0
FALL_DB_A_FRAME = 2.5
NOTICED_DB = 2.0
ROOM_NOISE_DB = 8.0  # above the floor: the flutter of a quiet room, which is not worth drawing
SECONDS_A_SAMPLE = 1.0
WIDEST_SWING_OCTAVES = 0.4  # of tempo, each way: a third faster fills the cell


class LevelGauge:
    """It rises at once, falls slowly, and stands still in a quiet room."""

    def __init__(self) -> None:
        self.db = self._falling_db = -math.inf

    def hear(self, level_db: float, floor_db: float) -> None:
        quiet = level_db < floor_db + ROOM_NOISE_DB
        heard_db = floor_db if quiet else level_db
        self._falling_db = max(heard_db, self._falling_db - FALL_DB_A_FRAME)
        if abs(self._falling_db - self.db) >= NOTICED_DB:
            self.db = self._falling_db

    def line(self, width: int) -> Line:
        db = self.db
        lit = min(max(round(width * (1 - db / QUIETEST_DB)), 0), width)
        loud = db > TOO_LOUD_DB
        return (
            ("mic ", "faint"),
            ("█" * lit, "bad" if loud else "good"),
            ("·" * (width - lit), "faint"),
            ("  LOUD!", "bad") if loud else (f"{max(db, -99):4.0f} dB", "faint"),
        )


class TempoGauge:
    def __init__(self) -> None:
        self._paces: deque[float] = deque(maxlen=60)
        self._seconds = -math.inf

    def hear(self, seconds: float, pace: float) -> None:
        """`pace` is the tempo over the one that was asked for."""
        if abs(seconds - self._seconds) >= SECONDS_A_SAMPLE and pace > 0:
            self._seconds = seconds
            self._paces.append(pace)

    def line(self, width: int) -> Line:
        recent = list(self._paces)[-width:]
        cells = "".join(
            block(0.5 + 0.5 * math.log2(pace) / WIDEST_SWING_OCTAVES) for pace in recent
        )
        return ((cells, "density"),)
