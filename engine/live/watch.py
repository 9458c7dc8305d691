"""Faults that stop nothing, and when to give up a sound card that nobody is using."""

import time
from collections import deque

from ..sound.card import Card
from ..sound.checks.meter import ZEROS
from ..sound.checks.readings import delay_warning
from .messages import Alive, Request
from .stage import Stage

ZEROS_SECONDS = 2.0  # some microphones start with a few
DROPOUTS_NOTICED, DROPOUT_SECONDS = 3, 10.0
DROPOUTS = "The sound is dropping out, as this machine is too busy. Close other programs."

SCREEN_AWAY_SECONDS = 10.0
IDLE_SECONDS = {"away": 30.0, "wanted": 60.0, "alone": 900.0}
RESTING = "Nothing was happening, so the sound card was let go. Any control takes it back."


class Watch:
    def __init__(self) -> None:
        self._active_at = self._screen_at = time.monotonic()
        self._beat = 0.0
        self._dropouts = 0
        self._dropped_at: deque[float] = deque(maxlen=DROPOUTS_NOTICED)

    def heard(self, request: Request) -> None:
        self._screen_at = time.monotonic()
        if not isinstance(request, Alive):
            self._active_at = self._screen_at

    def idle(self, stage: Stage, card: Card | None, *, playing_back: bool) -> bool:
        """Nobody has pressed a key, or sung the song onward, for long enough."""
        now, snapshot = time.monotonic(), stage.snapshot
        if playing_back or (snapshot.beat != self._beat and snapshot.midi is not None):
            self._active_at = now
        self._beat = snapshot.beat
        away = now - self._screen_at > SCREEN_AWAY_SECONDS
        case = "away" if away else "wanted" if card and card.wanted() else "alone"
        return now - self._active_at > IDLE_SECONDS[case]

    def warning(self, stage: Stage, card: Card) -> str:
        now = time.monotonic()
        if card.dropouts != self._dropouts:
            self._dropouts = card.dropouts
            if stage.session.running:  # while a song is loading, there is nothing to hear
                self._dropped_at.append(now)
        if gives_zeros(stage):
            return ZEROS
        if sum(now - then < DROPOUT_SECONDS for then in self._dropped_at) == DROPOUTS_NOTICED:
            return DROPOUTS
        return delay_warning(1000 * stage.session.latency_seconds) or card.warning() or ""


def gives_zeros(stage: Stage) -> bool:
    return stage.seconds_of_zeros > ZEROS_SECONDS
