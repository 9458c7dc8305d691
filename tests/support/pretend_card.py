"""A sound card in a simulated room, which runs as fast as the command that has opened it."""

from contextlib import AbstractContextManager, contextmanager
from unittest import mock

import numpy as np

from support.rooms import convolve

RATE, BLOCK = 16_000, 1600


class PretendCard(AbstractContextManager):
    rate, round_trip_ms, notes = RATE, 33.0, ()

    def __init__(self, voice, response, input, output):
        self.input, self.output = input or "mic", output or "speaker"
        self._coming, self._response = np.pad(voice, (0, 20 * RATE)), response

    def start(self, process):
        self._process = process

    def check(self):
        """Each look at the card lets a block pass."""
        heard, self._coming = self._coming[:BLOCK], self._coming[BLOCK:]
        played = self._process(heard.clip(-1, 1).astype(np.float32))[:, 0]
        if self._response is not None:
            echo = convolve(played, self._response)[BLOCK:]
            self._coming[: len(echo)] += echo

    def warning(self):
        return None

    def __exit__(self, *_):
        pass


@contextmanager
def in_room(voice, response=None):
    def open_card(input=None, output=None, **_):
        return PretendCard(voice, response, input, output)

    with (
        mock.patch("collavoce.engine.sound.card.open_card", open_card),
        mock.patch("collavoce.tui.checking.FRAME_SECONDS", 0),
    ):
        yield
