"""One channel from several, knowing only the past."""

import math

import numpy as np

from ..units import Samples
from ._levels import add_energy, peak

STEP_SECONDS = 0.025
EAGER_STEP_SECONDS = 0.005  # while the chosen channel has given nothing
MEMORY_SECONDS = 1.5
SWITCH_RATIO = 4.0  # in power: channels that hear the same voice never take turns
DEAD_RATIO = 1e-6


class Mixdown:
    """Takes the loudest channel.

    An average would halve a voice that is on one side, and lose one whose sides are in opposite
    phase. It would also add the hiss of an empty input. The result does not depend on block size.
    """

    def __init__(self, rate: int, channels: int) -> None:
        self.channel = 0
        self._rate = rate
        self._energy = np.zeros(channels)
        self._left_in_step = 0
        self._choose()

    def process(self, block: Samples) -> Samples:
        """From shape (frames, channels) to (frames,). Samples that are not numbers become zero."""
        block = np.ascontiguousarray(block, np.float32)
        if peak(block) == math.inf:
            block = np.nan_to_num(block, posinf=0.0, neginf=0.0)
        if block.shape[1] == 1:
            return block[:, 0].copy()
        mono, start = np.empty(len(block), np.float32), 0
        while start < len(block):
            piece = block[start : start + self._left_in_step]
            mono[start : start + len(piece)] = piece[:, self.channel]
            add_energy(piece, self._energy)
            start += len(piece)
            self._left_in_step -= len(piece)
            if not self._left_in_step:
                self._choose()
        return mono

    def warning(self) -> str | None:
        """Words for a channel that carries nothing while another does."""
        dead = np.flatnonzero(self._energy < DEAD_RATIO * self._energy[self.channel])
        if not len(dead):
            return None
        return f"Channel {dead[0] + 1} of the microphone is dead. Using channel {self.channel + 1}."

    def _choose(self) -> None:
        loudest = int(self._energy.argmax())
        if self._energy[loudest] > SWITCH_RATIO * self._energy[self.channel]:
            self.channel = loudest
        seconds = STEP_SECONDS if self._energy[self.channel] else EAGER_STEP_SECONDS
        self._energy *= math.exp(-seconds / MEMORY_SECONDS)
        self._left_in_step = max(1, round(seconds * self._rate))
