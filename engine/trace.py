"""The trace, whose columns are described in docs/accompanying.md."""

import math
from collections import deque
from typing import TextIO

from .hearing.observation import HOP_SECONDS
from .snapshot import TraceRow

LONGEST_LATENCY_HOPS = 200


class HeardPosition:
    """Where the accompaniment is as the singer hears it: where it was played one latency ago."""

    def __init__(self) -> None:
        self._moves: deque[tuple[float, float] | None] = deque(maxlen=LONGEST_LATENCY_HOPS)

    def after(self, move: tuple[float, float] | None, latency_seconds: float) -> float | None:
        """Take the beats between which the coming hop is played, and give the beat heard now."""
        self._moves.appendleft(move)
        hops = round(max(latency_seconds, 0.0) / HOP_SECONDS, 6)
        age = math.ceil(hops)
        if age >= len(self._moves) or (heard := self._moves[age]) is None:
            return None
        return heard[0] + (age - hops) * (heard[1] - heard[0])


class TraceWriter:
    def __init__(self, file: TextIO) -> None:
        self._file = file
        file.write(",".join(TraceRow._fields) + "\n")

    def write(self, row: TraceRow) -> None:
        self._file.write(
            f"{row.seconds:.3f},{_beat(row.beat)},{row.tempo:.2f},{row.confidence:.3f},"
            f"{_beat(row.accompaniment_beat)}\n"
        )


def _beat(beat: float | None) -> str:
    return "" if beat is None else f"{beat:.4f}"
