"""The singer's rate, from when the position estimate entered each recent note (section 7.2)."""

from collections import deque
from typing import NamedTuple

PREFERRED_SECONDS = 3.0  # section 7.4
SHORTEST_SECONDS = 1.0
JUMP_NOTES, JUMP_SPEED_UP = 2, 2.0  # a leap beyond both empties the buffer
RATE_RANGE = (0.4, 2.5)  # ours: a lost follower's rate would leave what the grid can hold
MOST_ENTRIES = 64


class Entry(NamedTuple):
    note: int
    position: float
    seconds: float


class RateEstimator:
    def __init__(self, rate: float = 1.0) -> None:
        self.rate = rate
        self._entries: deque[Entry] = deque(maxlen=MOST_ENTRIES)
        self._previous: Entry | None = None

    def forget(self) -> None:
        """Keep the rate, but measure no new one across this moment."""
        self._entries.clear()
        self._previous = None

    def update(self, estimate: Entry) -> None:
        previous, self._previous = self._previous, estimate
        if previous and estimate.note == previous.note:
            return
        if previous and self._is_jump(previous, estimate):
            self._entries.clear()
        while self._entries and self._entries[-1].note >= estimate.note:
            self._entries.pop()
        for earlier in reversed(self._entries):
            seconds = estimate.seconds - earlier.seconds
            if seconds >= SHORTEST_SECONDS:
                rate = (estimate.position - earlier.position) / seconds
                self.rate = min(max(rate, RATE_RANGE[0]), RATE_RANGE[1])
            if seconds >= PREFERRED_SECONDS:
                break
        self._entries.append(estimate)

    def _is_jump(self, previous: Entry, estimate: Entry) -> bool:
        expected = self.rate * (estimate.seconds - previous.seconds)
        return (
            estimate.note - previous.note >= JUMP_NOTES
            and estimate.position - previous.position >= JUMP_SPEED_UP * expected
        )
