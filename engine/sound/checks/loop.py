"""What went out and what came back, side by side at the rate of hearing."""

import numpy as np

from ...hearing.observation import RATE
from ...hearing.resample import Resampler
from ...units import Samples


class Loop:
    def __init__(self, rate: int, frames: int) -> None:
        self._resamplers = Resampler(rate, RATE), Resampler(rate, RATE)
        self._frames = frames
        self._waiting = np.zeros((2, 0), np.float32)

    def pieces(self, heard: Samples, played: Samples) -> list[Samples]:
        """The pieces that these blocks complete, each of shape (2, frames): heard, then played."""
        heard = np.nan_to_num(heard, posinf=0.0, neginf=0.0)
        both = [self._resamplers[0].process(heard), self._resamplers[1].process(played)]
        samples = np.concatenate([self._waiting, both], axis=1)
        *whole, self._waiting = np.split(
            samples, range(self._frames, samples.shape[1] + 1, self._frames), axis=1
        )
        return whole
